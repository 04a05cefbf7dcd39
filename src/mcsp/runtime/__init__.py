"""What a process needs whatever it computes: atomic writes, the clock, and the cache of compiled kernels."""
