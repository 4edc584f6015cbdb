"""The one step that decides where a table starts, and what each of its columns is.

It goes by these, in order.

1. What the user states, which is never doubted (`draft`).
2. The layouts that the manual prints, which are known by their headings (`printed`).
3. Evidence from the cells and the other files (`evidence`), and last from words in the headings
   (`words`). If it conflicts or runs out, the step stops and gives the options that settle it.

`guesser` takes the files in turn. For each, `header` and `totals` find the rows of data, and then:

- the capacities go to `capacities`;
- the preferences go to `preferences`, which finds the `agents` and tries `choices`, `lists`, `long`
  and `grids`. Then `scales` says which end is best, and `repeats` deals with forms sent twice;
- the scores go to `scores`. It finds the agents by `matching`, or else as `applicants`, sets the
  `facts` aside, and leaves the rest to `assessors`;
- a priority goes to `orders`, and a PrefLib file to `preflib`.

All that is decided goes into a `Reading`, so nothing here is used when a stored reading is obeyed.
This code may therefore change, but a file that a release read rightly must still be read rightly.
"""

from .guesser import Guesser

__all__ = ["Guesser"]
