"""A lower bound from packing cycles and paths: a linear program, and the proof that its dual prices give."""
