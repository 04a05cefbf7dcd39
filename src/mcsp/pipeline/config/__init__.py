"""Reads and checks the config and the sample sheet."""
