"""How to read the floats of a linear program's solution, before they are confirmed in fractions.

These thresholds only choose what to try to confirm. A wrong choice fails the exact check, and the
verdict is then undecided. Each lies a few digits above a float's own error, of about 1e-16.
"""

#: A matching whose weight is below this is not in the lottery.
ZERO_WEIGHT = 1e-13

#: An inequality whose two sides are closer than this is taken to be an equation.
ZERO_ROOM = 1e-12

#: The reason that such an undecided verdict gives.
TOO_CLOSE = "the answer lies within the solver's rounding error"
