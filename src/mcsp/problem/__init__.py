"""Genomes, partitions and what can be said about them without solving anything."""
