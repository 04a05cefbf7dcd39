"""The figure of a history, and its page.

`folding` chooses the rows, `strips` lines up the orders of blocks, and `drawing` lays both out as SVG. The page has
that same layout at several widths; templates/history.js only opens rows and marks what the reader chooses.
"""
