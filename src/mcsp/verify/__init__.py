"""Checks a partition, a distance or a scenario. It takes plain data, and shares no code with readers or methods."""
