"""How to read the floats of a linear program's solution, before they are confirmed in fractions.

These thresholds only choose what to try to confirm. A wrong choice fails the exact check, and the
verdict is then undecided. Each lies a few digits above a float's own error, of about 1e-16.
"""

#: A matching whose weight is below this is not in the lottery.
ZERO_WEIGHT = 1e-13

#: A constraint with less room than this is met with equality.
ZERO_ROOM = 1e-12

TOO_CLOSE = "the answer lies within the solver's rounding error"
