"""Reads and checks what any release stored. The modules `earlier_*` convert what earlier releases wrote."""
