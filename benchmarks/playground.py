"""Time the playground against its targets: python benchmarks/playground.py

It needs Chromium, and a site built with PYODIDE_DIST. Every start is in a fresh browser context.
"""

import functools
import http.server
import shutil
import sys
import threading
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright
from run import report

import assign
from assign.display._playground.links import link_to

SITE = Path(__file__).resolve().parents[1] / "_build" / "html"
STARTS, EDITS = 3, 30
#: How long a reader looks at the page before the first edit, in milliseconds.
LOOKING = 8000
#: A browser that asks to save data starts no Python before the first edit.
SAVE_DATA = "Object.defineProperty(navigator.connection, 'saveData', {value: true})"

BARE = """async () => {
    const folder = new URL('../lite/static/pyodide/', location.href).href;
    const source = `
        const { loadPyodide } = await import('${folder}pyodide.mjs');
        const python = await loadPyodide({ packages: ['numpy'] });
        python.runPython('import numpy');
        postMessage('ready');`;
    const start = performance.now();
    const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    await new Promise(done => (new Worker(url, { type: 'module' }).onmessage = done));
    return performance.now() - start;
}"""

# Milliseconds from a press of Shuffle until the new figures are laid out, and until all verdicts.
EDIT = """async () => {
    const root = document.querySelector('.assign-playground > div').shadowRoot;
    const until = test => new Promise(done => {
        const look = () => test() && (watcher.disconnect(), done(root.host.offsetHeight));
        const watcher = new MutationObserver(look);
        watcher.observe(root, { attributes: true, childList: true, subtree: true });
        look();
    });
    const start = performance.now();
    [...root.querySelectorAll('button')].find(b => b.textContent === 'Shuffle').click();
    await until(() => root.querySelector('[data-figures=fresh]'));
    const figures = performance.now() - start;
    await until(() => !root.querySelector('.pending'));
    return [figures, performance.now() - start];
}"""


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


def start_up(browser: Browser, url: str) -> None:
    # Only the figures are awaited, since a shuffled market may go on to need SciPy.
    first_edit = EDIT.replace("'.pending'", "'.late'")
    bare, cold, warm = [], [], []
    for _ in range(STARTS):
        with browser.new_page() as page:
            page.add_init_script(SAVE_DATA)
            page.goto(url)
            bare.append(page.evaluate(BARE))
        with browser.new_page() as page:
            page.add_init_script(SAVE_DATA)
            page.goto(url)
            cold.append(page.evaluate(first_edit)[0])
        with browser.new_page() as page:
            page.goto(url)
            page.wait_for_timeout(LOOKING)
            warm.append(page.evaluate(first_edit)[0])
    report(
        f"first edit to its figures, after a look of {LOOKING // 1000} s", median(warm) / 1000, 0.5
    )
    report("bare Pyodide with NumPy", median(bare) / 1000)
    report("first edit to its figures, when saving data", median(cold) / 1000)
    report("the third over the second", median(cold) / median(bare), 1.3, "times")


def edits(page: Page, url: str) -> None:
    market = assign.examples.random_instance(6, 6)
    marks = assign.RandomPriority.from_marks({i: 80 - 2 * i for i in range(6)}, noise=3)
    kinds = {"3 orders": market.priority, "marks": marks, "uniform": None}
    for kind, priority in kinds.items():
        page.goto(url + link_to(assign.Instance(market.preferences, priority)))
        page.wait_for_selector("[data-figures=fresh]")
        times = [page.evaluate(EDIT) for _ in range(5 + EDITS)][5:]  # The first few load SciPy.
        figures, verdicts = zip(*times)
        report(f"edit to figures, 6 agents, {kind}, median", median(figures), 100, "ms")
        report(f"  slowest of {EDITS}", max(figures), unit="ms")
        report("  to the last verdict, median", median(verdicts), unit="ms")


def main() -> None:
    if not (SITE / "lite" / "static" / "pyodide").is_dir():
        sys.exit("Build the site first, with PYODIDE_DIST set: make book")
    handler = functools.partial(Handler, directory=str(SITE))
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}/chapters/playground.html"
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        start_up(browser, url)
        edits(browser.new_page(), url)


if __name__ == "__main__":
    main()
