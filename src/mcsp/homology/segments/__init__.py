"""From DNA to orders of homologous segments. docs/segments.md has the method, and `steps.py` runs its steps.

Positions count through a genome's `Text`. In the second genome of a match they are *signed*: the stretch [v, v + n)
with v < 0 is the reverse complement of [−v − n, −v). So a match runs upward in both genomes on either strand.
"""
