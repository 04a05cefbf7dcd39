"""Checks a history as history.json holds it. It shares nothing with the code that finds one.

Ends and operations are named as in scenario.py. A genome's order follows from where its blocks lie.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from mcsp.errors import NotValidError
from mcsp.problem.genome import Record
from mcsp.verify.history_bound import UNKNOWN, bound_by_ends, bound_by_paths
from mcsp.verify.scenario import Partners, apply_rows, partners_in


def verify_history(document: Mapping[str, Any], genomes: Mapping[str, Sequence[Record]]) -> None:
    """Raise NotValidError unless the rows give every genome, in the stated number of operations, and the bound holds.

    Of a record, this needs its topology, and its length and gaps in letters or genes, as `bases` and `gaps`.
    """
    count, nodes = document["blocks"], document["nodes"]
    parents, number_of = [node["parent"] for node in nodes], {node["name"]: i for i, node in enumerate(nodes)}
    _require_tree(nodes, [genome["name"] for genome in document["genomes"]])
    known = np.full((len(nodes), 2 * count + 1), UNKNOWN, np.int32)
    for genome in document["genomes"]:
        partners = _partners_of(genome, genomes[genome["name"]], count, document["options"]["whole_chromosomes"])
        known[number_of[genome["name"]], list(partners)] = list(partners.values())

    total = _replay(document, known)
    if total != document["rearrangements"]:
        raise NotValidError(f"The changes have {total} operations, not {document['rearrangements']}.")
    claimed = document["lower_bound"]
    if claimed > total or (document["status"] == "optimal") != (claimed == total):
        raise NotValidError(
            f"The status {document['status']} does not fit {total} operations and a bound of {claimed}."
        )
    by_ends = math.ceil(bound_by_ends(parents, known) / 4)
    if claimed > by_ends and claimed > (by_paths := bound_by_paths(parents, known, document["paths"], claimed)):
        raise NotValidError(f"The lower bound comes to {max(by_ends, by_paths)}, not {claimed}.")


def _require_tree(nodes: Sequence[Mapping[str, Any]], genomes: list[str]) -> None:
    path, inner = [-1], {node["parent"] for node in nodes}
    for number, node in enumerate(nodes):
        while path and path[-1] != node["parent"]:
            path.pop()
        if not path or (node["parent"] < 0) != (number == 0) or (node["order"] is None) == (number in inner):
            raise NotValidError(f"The nodes are no tree in preorder, with an order at each fork: see '{node['name']}'.")
        path.append(number)
    leaves = [node["name"] for node in nodes if node["order"] is None]
    if len({node["name"] for node in nodes}) < len(nodes) or sorted(leaves) != sorted(genomes):
        raise NotValidError("The tree does not have one leaf for each genome.")


def _partners_of(genome: Mapping[str, Any], records: Sequence[Record], blocks: int, are_whole: bool) -> Partners:
    """The adjacencies that a genome's records show. One across a run of N is only a guess."""
    by_record = defaultdict(list)
    for block, number, start, end in np.asarray(genome["places"]).tolist():
        length = records[number].bases or 0
        if not (0 < abs(block) <= blocks and 0 <= start <= end <= length + start * records[number].circular):
            raise NotValidError(f"In '{genome['name']}', block {abs(block)} does not lie within its record.")
        by_record[number].append((start, end, block))
    pairs = []
    for number, places in by_record.items():
        record, turn = records[number], records[number].bases or 0
        places.sort()
        if record.circular:
            places.append((places[0][0] + turn, 0, places[0][2]))
        elif are_whole:
            pairs += [(-places[0][2], 0), (places[-1][2], 0)]
        gaps = [
            (end + shift, start + shift) for shift in (0, turn)[: 1 + record.circular] for start, end in record.gaps
        ]
        for (_, stop, one), (start, _, other) in pairwise(places):
            if stop > start:
                raise NotValidError(f"In '{genome['name']}', blocks {abs(one)} and {abs(other)} overlap.")
            if all(first > start for _, first in gaps[bisect_left(gaps, (stop, 0)) :][:1]):
                pairs += [(one, -other), (-other, one)]
    if len(partners := dict(pairs)) < len(pairs):
        raise NotValidError(f"In '{genome['name']}', the end of a block has two neighbours.")
    return partners


def _replay(document: Mapping[str, Any], known: np.ndarray) -> int:
    """Apply each branch's rows to its upper end, compare with its lower end, and return the number of operations."""
    blocks, rows, total = range(1, document["blocks"] + 1), defaultdict(list), 0
    for change in document["changes"]:
        if change["operations"] != len(change["steps"]):
            raise NotValidError(f"Change {change['change']} does not have the operations that it counts.")
        if change["steps"]:
            rows[change["node"]].append((change["kind"], change["steps"]))
    for order in document["orders"]:
        if sorted(abs(block) for own, _ in order for block in own) != list(blocks):
            raise NotValidError("An ancestor does not have each block once.")
    for number, node in enumerate(document["nodes"][1:], 1):
        name, above = node["name"], document["nodes"][node["parent"]]["order"]
        if name not in rows and node["order"] == above:
            continue
        now = partners_in(document["orders"][above])
        try:
            total += apply_rows(now, rows.pop(name, ()), blocks, set(), set())
        except NotValidError as fault:
            raise NotValidError(f"On the branch to '{name}': {fault}") from None
        if node["order"] is not None:
            is_reached = now == partners_in(document["orders"][node["order"]])
        else:
            reached = np.zeros_like(known[number])
            reached[list(now)] = list(now.values())
            is_reached = bool(((known[number] == reached) | (known[number] == UNKNOWN)).all())
        if not is_reached:
            raise NotValidError(f"The changes on the branch to '{name}' do not give its order of blocks.")
    if rows:
        raise NotValidError(f"The tree has no branch to '{min(rows)}'.")
    return total
