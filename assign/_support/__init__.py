"""What every part of the package uses. Only `view` is needed to follow a rule or a check.

============  ==================================================================
`view`        A market and its results as arrays, which is how the parts talk.
`names`       Checking the names of agents and items, and numbering them.
`numbers`     Fractions, floats and tickets.
`frames`      Reading and making pandas objects.
`coins`       The chance in a public draw, from its seed.
`tables`      How objects print.
`progress`    Progress bars.
`version`     The package's version.
============  ==================================================================
"""
