"""A function's own code, for a chapter to show beside the definition that it carries out."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class _Code:
    """It shows as Markdown, which Jupyter, the site and print each highlight in their own style."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        fence = "```" + max(re.findall("`+", self.text), key=len, default="")
        return f"{fence}python\n{self.text}\n{fence}"


def source(*functions: Callable[..., Any]) -> object:
    """The code of some functions, highlighted, with each docstring cut to its first line.

    Examples
    --------
    >>> from assign import definitions
    >>> source(definitions.prefers)  # doctest: +ELLIPSIS
    def prefers(choices: list, a: Any, b: Any) -> bool:
    ...
        return any(a in top and b not in top for top in tops)
    """
    return _Code("\n\n\n".join(map(_shortened, functions)))


def _shortened(function: Callable[..., Any]) -> str:
    if not inspect.isfunction(function):
        raise TypeError(f"source takes functions, as in source(definitions.sef), not {function!r}")
    code = textwrap.dedent(inspect.getsource(function))
    lines, statement = code.splitlines(), ast.parse(code).body[0]
    if isinstance(statement, ast.FunctionDef) and (words := ast.get_docstring(statement)):
        docstring = statement.body[0]
        if docstring.end_lineno != docstring.lineno:
            first_line = f'{" " * docstring.col_offset}"""{words.splitlines()[0]}"""'
            lines[docstring.lineno - 1 : docstring.end_lineno] = [first_line]
    return "\n".join(lines)
