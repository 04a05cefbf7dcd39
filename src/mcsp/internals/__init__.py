"""All that we use of other projects' private parts. Each use fails safe, and tests/test_internals.py names it."""
