"""The conventions of docs/writing.md that both the site and the Jupyter edition recognise."""

import re

KIND = "Definition|Theorem|Lemma|Proposition|Corollary|Example|Algorithm|Exercise"
NUMBER = r"\d+\.\d+"

#: The start of a statement's cell. Its groups are the whole title, the kind and the number.
STATEMENT = re.compile(rf"\*\*(({KIND}) ({NUMBER})(?: \(.*?\))?)\.\*\*\s*", re.DOTALL)
#: A statement named in the text, or several, as in "Theorems 2.1 and 2.3". Its group is the kind.
MENTION = re.compile(rf"\b({KIND})(?:\s{NUMBER}|s\s{NUMBER}(?:(?:,\s|,?\s(?:and|to)\s){NUMBER})*)")

#: Code that is folded: a cell that shows a figure or a table, and one that starts with this comment.
FIGURE = re.compile(r"\bdisplay\.(explore|show|proof_steps|table)\(")
FOLDED = re.compile(r"# (Setup|Check)\b")


def label(kind: str, number: str) -> str:
    """Name the anchor of a statement, such as "theorem-2-3"."""
    return f"{kind.lower()}-{number.replace('.', '-')}"
