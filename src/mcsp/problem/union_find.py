"""Disjoint sets in a list or an array of parents. Kernels compile this as a routine of their own."""

from typing import Any


def find_root(parent: Any, member: int) -> int:
    """The root of this member's set, with path halving."""
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = parent[member]
    return member
