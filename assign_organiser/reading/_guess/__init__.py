"""The one step that decides what each column is.

Its evidence is the cells, the other files, and last the headings. What the user states is never
doubted. If the evidence conflicts or runs out, it stops and gives the options that settle it. All
that it decides goes into a `Reading`, so nothing here is used when a stored reading is obeyed.
"""

from .guesser import Guesser

__all__ = ["Guesser"]
