"""One line that says why a student lost marks, from what went wrong at each step."""

import re
from collections import defaultdict

MOST_LENGTH = 1_000
#: How the first line of a test's message is told apart, and what is said of it.
CAUSES = {
    r".*still running after (\S+) seconds": r"still running after \1 seconds (an endless loop?)",
    r"Your code (crashed|needed over .* memory)": r"\1",
    r"(`\w+` (is missing|has been overwritten|has no value yet))": r"\1",
    r"Your function returns nothing": "the function returns nothing",
    r"Write this yourself: your code (calls .*)\.": r"\1",
    r"It stopped at (\w+)": r"raised \1",
}


def cause(problem: str) -> str:
    matches = ((re.match(pattern, problem), words) for pattern, words in CAUSES.items())
    return next((found.expand(words) for found, words in matches if found), "a wrong answer")


def summary(problems: dict[str, str]) -> str:
    """The questions come first, and then the cells that did not run to their end."""
    lost: dict[str, list[str]] = defaultdict(list)
    for step, problem in problems.items():
        if problem and step.startswith("q"):
            lost[step.partition(":")[0]].append(cause(problem))
    parts = []
    for name, causes in lost.items():
        again = problems.get(f"set again: {name}")
        parts.append(f"{name}: {', '.join(dict.fromkeys(causes))}" + f" [{again}]" * bool(again))
    parts += [f"{k} {why[:200]}" for k, why in problems.items() if why and k.startswith("cell")]
    return " ".join("; ".join(parts).split())[:MOST_LENGTH]
