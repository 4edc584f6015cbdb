// Predictions that a reader can answer, and the veils over whatever would give them away.
// tools/predictions.py and tools/bets.py write the marks that this looks for. Without this script
// a page has no veils, and each answer is in a plain fold.
(() => {
  const STORE = "assign-book-bets"; // docs/building.md describes what it holds.
  const VERSION = 1;
  const SHORT_CHOICE = 9; // Characters. Choices no longer than this stand side by side.
  const HEADING = ":is(h2, h3, h4, h5, h6)";
  const bets = [];
  let answers = {};
  let review = null;
  let labels = 0;

  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  const button = (className, text, onclick) => make("button", { type: "button", className, onclick }, text);

  const copy = (element) => {
    const twin = element.cloneNode(true);
    for (const named of all("[id]", twin)) named.removeAttribute("id");
    return twin;
  };

  const focus = (element) => {
    element.tabIndex = -1;
    element.focus({ preventScroll: true });
  };

  // fit.js measures tables and formulas again when it hears this.
  const refit = () => dispatchEvent(new Event("refit"));

  // ---- The stored answers. If the browser refuses to store them, they last as long as the page.

  const stored = () => {
    try {
      const data = JSON.parse(localStorage.getItem(STORE));
      if (data?.version !== VERSION) return {};
      return Object.fromEntries(Object.entries(data.answers).filter(([, entry]) => Array.isArray(entry?.tries)));
    } catch {
      return {};
    }
  };

  // Make the same change here and in the store, which another tab may have added to meanwhile.
  const change = (edit) => {
    const kept = stored();
    edit(answers);
    edit(kept);
    try {
      if (Object.keys(kept).length) localStorage.setItem(STORE, JSON.stringify({ version: VERSION, answers: kept }));
      else localStorage.removeItem(STORE);
    } catch {
      // Storage is forbidden or full.
    }
  };

  const entryOf = (bet) => answers[bet.key] ?? { tries: [], missed: false };
  const remember = (bet, entry) => change((table) => (table[bet.key] = entry));

  // ---- Veils

  const setVeils = (bet, down) => {
    for (const part of bet.parts) {
      // The browser's find still searches what is hidden "until-found".
      if (down) part.setAttribute("hidden", "until-found");
      else part.removeAttribute("hidden");
    }
    for (const notice of bet.notices) notice.hidden = !down;
    for (const { link, title } of bet.contents) {
      link.replaceChildren(...(down ? [make("em", {}, "Veiled until you predict")] : title));
    }
  };

  const lift = (bet) => {
    setVeils(bet, false);
    refit();
  };

  const showMe = (bet) => {
    remember(bet, entryOf(bet));
    lift(bet);
    review.update();
  };

  const addVeil = (bet, part) => {
    bet.parts.push(part);
    part.addEventListener("beforematch", () => lift(bet));
    if (part.querySelector(`:scope > ${HEADING}`)) {
      // A veiled heading would give as much away in the side contents.
      for (const link of all(`.bd-sidebar-secondary a[href="#${CSS.escape(part.parentElement.id)}"]`)) {
        bet.contents.push({ link, title: [...link.childNodes] });
      }
    }
    if (!part.matches(".veil-start")) return;
    const back = make("a", { href: `#${bet.box.id}` }, "the prediction above");
    const notice = make(
      "div",
      { className: "veil-notice" },
      make("span", {}, "This part is veiled until you answer ", back, "."),
      button("bet-pill", "Show me", () => {
        showMe(bet);
        focus(part);
      }),
    );
    bet.notices.push(notice);
    part.before(notice);
  };

  // Lift the veil over an element, or over its heading if it is a section. Says whether there was one.
  const uncover = (element) => {
    const heading = element?.querySelector(`:scope > .veiled > ${HEADING}`);
    const part = (heading ?? element)?.closest(".veiled[hidden]");
    if (part) lift(bets.find((bet) => bet.parts.includes(part)));
    return Boolean(part);
  };

  const named = (hash) => {
    try {
      return document.getElementById(decodeURIComponent(hash.slice(1)));
    } catch {
      return null; // The address has a stray "%".
    }
  };

  const followAddress = () => {
    const target = named(location.hash);
    if (uncover(target)) target.scrollIntoView({ behavior: "instant" });
  };

  // Show the words that highlight.js has marked. An answer opens only for a word that is nowhere else.
  const followSearch = () => {
    const marks = all("article .highlighted");
    const word = (mark) => mark.dataset.stem;
    const outside = new Set(marks.filter((mark) => !mark.closest(".bet > details")).map(word));
    for (const mark of marks) {
      uncover(mark);
      if (!outside.has(word(mark))) mark.closest(".bet > details").open = true;
    }
  };

  // ---- Choices

  // The letter and the words of a choice such as "(a) One half". A link in it could not be pressed.
  const wordsOf = (line) => {
    const letter = line.removeChild(line.querySelector("strong")).textContent[1];
    for (const link of all("a", line)) link.replaceWith(...link.childNodes);
    return [letter, make("span", {}, ...line.childNodes)];
  };

  // Fill `choices` with a button for each of `wording`, and put a place for the verdict below. Gives a
  // function that marks the choices tried so far and explains the last. Only the letter is inside the
  // button, which the style sheet stretches over its row, so the words and maths stay ordinary text.
  const ballot = (bet, choices, wording, onchoice) => {
    const verdict = make("div", { className: "bet-verdict" });
    verdict.setAttribute("role", "status");
    choices.after(verdict);
    const rows = [...wording].map(([choice, words]) => {
      words.id = `bet-label-${++labels}`;
      const press = button("", `(${choice})`, () => onchoice(choice));
      const result = make("span", { id: `${words.id}-result`, className: "bet-result" });
      press.id = `${words.id}-letter`;
      press.setAttribute("aria-labelledby", `${press.id} ${words.id} ${result.id}`);
      return { row: make("li", {}, press, words, result), choice, result };
    });
    choices.replaceChildren(make("ul", {}, ...rows.map(({ row }) => row)));
    choices.className = `bet-choices bet-live ${bet.isShort ? "bet-short" : ""}`;
    choices.setAttribute("role", "group");
    choices.setAttribute("aria-label", "Your prediction");

    return (tries) => {
      const judged = (choice) => (choice === bet.right ? "right" : "wrong");
      for (const { row, choice, result } of rows) {
        row.dataset.result = result.textContent = tries.includes(choice) ? judged(choice) : "";
      }
      const last = tries.at(-1);
      const reason = bet.reasons.find((reason) => reason.dataset.choice === last);
      verdict.dataset.result = reason ? judged(last) : "";
      if (!reason) return verdict.replaceChildren();
      const why = copy(reason);
      why.querySelector("strong").textContent = last === bet.right ? `Yes, (${last}) is right.` : `No, not (${last}).`;
      verdict.replaceChildren(...why.childNodes);
    };
  };

  const withTry = (tries, choice) => [...tries.filter((tried) => tried !== choice), choice];

  const addBet = (box) => {
    const [choices, fold] = [box.querySelector(".bet-choices"), box.querySelector("details")];
    const { key, right } = choices.dataset;
    const bet = { box, fold, key, right, reasons: all(".bet-reason", fold), parts: [], notices: [], contents: [] };
    box.id = `prediction-${bets.push(bet)}`;
    bet.words = new Map(all("li > p", choices).map(wordsOf));
    bet.isShort = [...bet.words.values()].every((words) => words.textContent.length <= SHORT_CHOICE);

    // The first choice is the bet. The reader may then try the others, to hear about them too.
    const show = ballot(bet, choices, bet.words, (choice) => {
      const { tries, missed } = entryOf(bet);
      remember(bet, { tries: withTry(tries, choice), missed: tries.length ? missed : choice !== right });
      bet.draw();
      refit();
      review.update();
    });
    const summary = fold.querySelector("summary");
    bet.draw = () => {
      const { tries } = entryOf(bet);
      show(tries);
      summary.textContent = tries.length ? "The full answer" : "Show me";
      setVeils(bet, !(key in answers));
    };
    summary.addEventListener("click", () => showMe(bet));
    fold.addEventListener("toggle", () => fold.open && lift(bet));
  };

  // ---- The chapter's end

  // A missed question again, with no trace of the earlier choice.
  const secondChance = (bet) => {
    const choices = make("div");
    const wording = [...bet.words].map(([choice, words]) => [choice, copy(words)]);
    const back = make("p", { className: "bet-back" }, make("a", { href: `#${bet.box.id}` }, "Find it in the text"));
    const card = make("div", { className: "bet-again" }, copy(bet.box.querySelector(".bet-question")), choices, back);
    let tries = [];
    const show = ballot(bet, choices, wording, (choice) => {
      show((tries = withTry(tries, choice)));
      if (choice === bet.right) {
        remember(bet, { tries: withTry(entryOf(bet).tries, choice), missed: false });
        bet.draw();
        review.update();
      }
      refit();
    });
    return card;
  };

  const tally = () => {
    const answered = bets.filter((bet) => entryOf(bet).tries.length).length;
    const missed = bets.filter((bet) => entryOf(bet).missed).length;
    const total = `${bets.length} prediction${bets.length > 1 ? "s" : ""}`;
    if (!answered) return `This page asks for ${total}. Any that you miss will come back here, for another try.`;
    const left = missed ? `Here ${missed > 1 ? `are the ${missed}` : "is the one"} that you missed.` : "None needs another try.";
    return `You have answered ${answered} of this page’s ${total}. ${left}`;
  };

  const addReview = () => {
    const [count, cards] = [make("p"), make("div")];
    const offered = new Set();
    const forget = (keysOf) => () => {
      change((table) => keysOf(table).forEach((key) => delete table[key]));
      offered.clear();
      cards.replaceChildren();
      for (const bet of bets) {
        bet.fold.open = false;
        bet.draw();
      }
      update();
      count.prepend("Forgotten. ");
      count.scrollIntoView({ block: "center", behavior: "instant" });
      focus(count);
    };
    const foot = make(
      "p",
      { className: "bet-forget" },
      make("span", {}, "Your answers stay in this browser."),
      button("", "Forget this page’s", forget(() => bets.map((bet) => bet.key))),
      button("", "Forget the whole book’s", forget(Object.keys)),
    );
    const update = () => {
      count.textContent = tally();
      foot.hidden = !Object.keys(answers).length;
      for (const bet of bets.filter((bet) => entryOf(bet).missed && !offered.has(bet))) {
        offered.add(bet);
        cards.append(secondChance(bet));
        refit();
      }
    };
    const title = make("p", { className: "admonition-title" }, "Your predictions");
    const box = make("div", { id: "your-predictions", className: "statement predict admonition" }, title, count, cards, foot);
    document.querySelector("article.bd-article").append(box);
    update();
    return { update };
  };

  const start = () => {
    document.documentElement.classList.remove("bets-loading");
    // In the page's order, so each veil goes to the nearest bet before it.
    for (const element of all("article :is(.bet, .veiled)")) {
      if (element.matches(".bet")) addBet(element);
      else addVeil(bets.at(-1), element);
    }
    if (!bets.length) return;
    answers = stored();
    for (const bet of bets) bet.draw();
    review = addReview();

    followAddress();
    addEventListener("hashchange", followAddress);
    // A link to the address that the page has already causes no "hashchange".
    addEventListener("click", ({ target }) => {
      if (target.closest?.("a")?.href === location.href) followAddress();
    });
    addEventListener("highlighted", followSearch);
    addEventListener("load", async () => {
      await window.MathJax?.startup?.promise;
      // Tab goes from one choice to the next, and does not stop at their formulas.
      for (const formula of all(".bet-choices [tabindex]")) formula.tabIndex = -1;
    });
  };

  // The style sheet hides the veiled parts until `start` runs, so that none flashes by. That is as
  // soon as the page is read, and before MathJax, which then sets the maths in our copies too.
  document.documentElement.classList.add("bets-loading");
  document.addEventListener("readystatechange", start, { once: true });
})();
