"""Integer programs: formulations, MPS files and one adapter per solver."""
