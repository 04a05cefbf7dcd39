"""The index of common words, which every method reads."""
