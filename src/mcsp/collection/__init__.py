"""Every pair of a collection of genomes."""
