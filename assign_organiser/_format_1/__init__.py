"""FROZEN. This package exists only so that a record of format 1, from version 0.2.0, repeats.

Such a record names its files and options, but does not say what each column was taken for. The only
sure way to get the same market again is to read the files as 0.2.0 did, so this is that version's
reader, mistakes and all. It takes a column of ages for an assessor, for example, because 0.2.0 did.
To mend that here would change a draw that has been held. New draws use `assign_organiser.reading`.

Three things follow.

- Change nothing here that could change a market, or the order in which random numbers are used.
- Import only the standard library, other people's libraries, and names that `assign` has released.
  That is why some code here has a twin in `reading`: the twin is free to change.
- The files were accepted once, and their digests have been checked. So the advice that 0.2.0 gave
  on a bad file is left out. What is still refused can come only from an edited record.

tests/cli/test_format_1.py checks the imports, and repeats records that 0.2.0 wrote.
"""

from .draw import repeat_draw

__all__ = ["repeat_draw"]
