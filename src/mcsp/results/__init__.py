"""A result, with its measures, its notes and its origin."""
