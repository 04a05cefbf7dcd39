"""Reads and checks what any release stored. The modules `earlier_*` convert what 1.0.0 and 1.1.0 wrote."""
