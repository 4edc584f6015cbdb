"""The released path to the organiser's tool, which lives in `assign_organiser`."""

from assign_organiser import (
    Draw,
    FileError,
    Seal,
    draw,
    read_instance,
    repeat,
    seal,
    solve,
    write_chances,
    write_matching,
)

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
