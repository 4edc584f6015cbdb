"""The book's pages, which come with the package, and the edition of them that Jupyter opens.

`files` finds the pages and copies them, `contents` gives their order, and `patterns` recognises
statements and figures in them. `links` and `edition` make of them a reader's notebooks.
"""
