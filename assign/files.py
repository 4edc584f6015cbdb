"""The released path to the organiser's tool, which lives in `assign_organiser`.

Here each step takes a function `note`, and calls it with the sentences that the command prints.
"""

from assign_organiser import FileError, read_instance, write_chances, write_matching
from assign_organiser._released import Draw, Seal, draw, repeat, seal, solve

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
