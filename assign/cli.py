"""The released path to the ``assign`` command, which lives in `assign_organiser`."""

from assign_organiser._command import main

__all__ = ["main"]
