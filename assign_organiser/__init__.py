"""Reading a market from the files that people have, and holding a public draw on it."""

from ._output import write_chances, write_matching
from ._steps import Draw, Seal, draw, repeat, seal, solve
from .reading._errors import FileError
from .reading._market import read_instance

__all__ = [
    "Draw",
    "FileError",
    "Seal",
    "draw",
    "read_instance",
    "repeat",
    "seal",
    "solve",
    "write_chances",
    "write_matching",
]
