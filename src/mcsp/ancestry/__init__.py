"""The history of many genomes on a tree. `inference.py` has the steps, and docs/history.md the method."""
