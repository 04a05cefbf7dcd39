"""Upper bounds on the joins of any partition, by Lagrangian relaxation."""
