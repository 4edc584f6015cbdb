"""For someone with real seats to give out: from the files that people have to a public draw.

There are four steps, each a command of the same name: :func:`solve`, :func:`seal`, :func:`draw` and
:func:`repeat`. A step returns data. If it cannot go on, it raises a :class:`Refusal`, whose
questions carry their possible answers.
"""

from ._output import write_chances, write_matching
from ._results import Drawn, Sealed, Solved
from ._steps import draw, repeat, seal, solve
from .reading._errors import FileError, Refusal
from .reading._instance import read_instance
from .reading._messages import Answer, Message, Option

__all__ = [
    "Answer",
    "Drawn",
    "FileError",
    "Message",
    "Option",
    "Refusal",
    "Sealed",
    "Solved",
    "draw",
    "read_instance",
    "repeat",
    "seal",
    "solve",
    "write_chances",
    "write_matching",
]
