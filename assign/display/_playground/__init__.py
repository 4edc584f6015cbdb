"""The market editor, and the chapters' tasks that are made from its parts.

The front end, in `front/`, edits a `state` and asks `engine` for every number. `hosts` joins the
two: through a kernel in Jupyter, and through Pyodide workers on the site. A worker imports only
`engine`, which needs nothing but NumPy until a verdict needs SciPy.
"""
