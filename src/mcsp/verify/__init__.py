"""The checks of a partition, of a distance and of a stored result. They share no code with the methods."""
