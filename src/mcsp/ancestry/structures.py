"""Which genomes have the same order of blocks, and a tree of these orders where the user has none."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcsp.ancestry.dcj import distances
from mcsp.ancestry.orders import UNKNOWN, adjacencies_in, presence
from mcsp.collection.tree import neighbour_joining
from mcsp.formats.decoding import Source
from mcsp.formats.trees import PlainTree, read_trees


class Membership(NamedTuple):
    """A row of structures.tsv. A genome that fits several structures, as a draft may, has none."""

    genome: str
    structure: str | None
    fits: tuple[str, ...]


def find_structures(names: Sequence[str], orders: np.ndarray) -> list[Membership]:
    """The genomes must be sorted by name. Those with most adjacencies found the structures, and others add to them."""
    states = presence(orders, adjacencies_in(orders))
    has, lacks = ([int.from_bytes(np.packbits(row == state).tobytes()) for row in states] for state in (1, -1))
    structures: list[int] = []  # Each is a set of adjacencies, in bits.
    founders = []

    def fitting(genome: int) -> list[int]:
        return [number for number, own in enumerate(structures) if not own & lacks[genome]]

    waiting = np.argsort((orders == UNKNOWN).sum(axis=1), kind="stable").tolist()
    while waiting:  # A genome that fitted several may fit none once these have grown.
        for genome in waiting:
            if not (found := fitting(genome)):
                structures.append(has[genome])
                founders.append(genome)
            elif len(found) == 1:
                structures[found[0]] |= has[genome]
        fits = list(map(fitting, range(len(names))))
        waiting = [genome for genome in waiting if not fits[genome]]
    owners = [own[0] if len(own) == 1 else None for own in fits]
    for number in set(range(len(structures))) - set(owners):
        owners[founders[number]] = number  # Each of its genomes fits another too, though no other fits them all.
    labels = dict(zip(owners[::-1], names[::-1], strict=True))
    return [
        Membership(name, None if owner is None else labels[owner], tuple(sorted(labels[each] for each in own)))
        for name, owner, own in zip(names, owners, fits, strict=True)
    ]


def tree_of_structures(members: Sequence[Membership], orders: np.ndarray) -> PlainTree:
    """The structures by neighbour joining, each with its genomes. A leaf's label is its genome's place in `members`."""
    groups: dict[str, list[int]] = {each.structure: [] for each in members if each.structure}
    merged = {name: np.full(orders.shape[1], UNKNOWN, np.int32) for name in groups}
    for genome, (member, order) in enumerate(zip(members, orders, strict=True)):
        groups[member.structure or member.fits[0]].append(genome)
        if member.structure:
            own = merged[member.structure]
            is_new = (order != UNKNOWN) & (own == UNKNOWN) & (own[order] == UNKNOWN)
            own[is_new] = order[is_new]
    clades = ["(" + ",".join(f"{genome}:0" for genome in own) + ")" for own in groups.values()]
    table = np.array(list(merged.values()))
    text = neighbour_joining(clades, distances(table, table)) if len(clades) > 1 else clades[0]
    return read_trees(Source("", text.replace("'", "")))[0]
