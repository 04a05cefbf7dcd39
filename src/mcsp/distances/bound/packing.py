"""A part as a packing of cycles and paths: the choices of its genes, and the rows of the linear program.

A choice gives a gene a partner, or leaves it unmatched. The rows, each with a limit and a price, are in this order:

links     one per end, though a link uses only the row of its lower end; a link lies in at most one component
holders   one per gene, which takes one choice; then one per family, for the copies that it leaves unmatched
maxima    the Aa, Ba, Ab and Bb paths, against the two maxima of the formula
edges     two per choice, at the tails and at the heads; components use an edge only as far as the choice is taken
"""

from typing import NamedTuple

import numpy as np

from mcsp.distances.graph import NOBODY, PATH_COST, PATH_ENTRY, TELOMERE_B, UNMATCHED_A, UNMATCHED_B, Array, Graph
from mcsp.runtime.arrays import Ints, Longs, Table

UNIT = 2**24  # A price of 1, which is half an event, as a whole number.


class Packing(NamedTuple):
    link: Ints
    group: Ints
    link_row: Ints  # per end
    choices: Table[Ints]  # per choice: a gene of the genome with more copies, and its partner or NOBODY
    holder_rows: Table[Ints]  # per choice: the two holders that it uses
    first_option: Ints  # per gene: where its entries in `options` begin
    options: Table[Ints]  # per gene and choice that involves it: the choice, and the partner or NOBODY
    limits: Longs  # per row before the edge rows, whose limits are all 0
    path_worth: Table[Longs]  # per pair of terminals: the allowance, less the path's cost outside the maxima
    base_cost: int  # a matching costs this, less the worth of its components, plus its maxima and lost circles


def count_choices(starts: Array) -> int:
    copies = np.diff(starts).astype(np.int64).reshape(-1, 2)
    more, fewer = copies.max(axis=1), copies.min(axis=1)
    return int((more * (fewer + (more > fewer))).sum())


def build_packing(part: Graph, starts: Array) -> Packing:
    link, group = part.link, part.group
    genes = len(group)
    copies = np.diff(starts).reshape(-1, 2)
    surplus = np.abs(copies[:, 0] - copies[:, 1])
    richer_groups = 2 * np.arange(len(copies)) + (copies[:, 1] > copies[:, 0])

    choosers = np.flatnonzero(group == richer_groups[group >> 1])
    counts = (copies.min(axis=1) + (surplus > 0))[group[choosers] >> 1]
    chooser = np.repeat(choosers, counts)
    theirs = group[chooser] ^ 1
    partner = starts[theirs] + np.arange(len(chooser)) - np.repeat(np.cumsum(counts) - counts, counts)
    is_pair = partner < starts[theirs + 1]
    holders = np.column_stack([chooser, np.where(is_pair, partner, genes + (theirs >> 1))])
    partner[~is_pair] = NOBODY

    pairs = np.flatnonzero(is_pair)
    owner = np.concatenate([chooser, partner[pairs]])
    options = np.column_stack([np.append(np.arange(len(chooser)), pairs), np.append(partner, chooser[pairs])])

    ends = np.arange(2 * genes)
    link_row = np.where(link < 0, ends, np.minimum(ends, link))
    plain, aa, ba, ab, bb = part.tally.tolist()
    slack = [max(aa, ba) - aa, max(aa, ba) - ba, max(ab, bb) - ab, max(ab, bb) - bb]

    # Where paths can have a positive cost, all get an allowance, so that no component has a negative worth.
    terminals = set(link[link < 0].tolist())
    terminals |= {UNMATCHED_B if richer & 1 else UNMATCHED_A for richer in richer_groups[surplus > 0].tolist()}
    allowance = int(len(terminals) > 1 and min(terminals) < TELOMERE_B)
    kinds = np.isin(~np.arange(4), list(terminals))
    paths = int((link < 0).sum()) // 2 + int(surplus.sum())
    return Packing(
        link=link,
        group=group,
        link_row=link_row.astype(np.int32),
        choices=np.column_stack([chooser, partner]).astype(np.int32),
        holder_rows=(2 * genes + holders).astype(np.int32),
        first_option=np.append(0, np.cumsum(np.bincount(owner))).astype(np.int32),
        options=options[np.argsort(owner, kind="stable")].astype(np.int32),
        limits=np.concatenate([link_row == ends, np.ones(genes), surplus, slack]).astype(np.int64),
        path_worth=np.where(np.outer(kinds, kinds), allowance - np.where(PATH_ENTRY == 0, PATH_COST, 0), 0),
        base_cost=plain + max(aa, ba) + max(ab, bb) + allowance * paths,
    )
