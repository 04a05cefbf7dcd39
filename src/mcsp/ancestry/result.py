"""The outcome of a history, and history.json."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mcsp.ancestry.blocks import Blocks
from mcsp.ancestry.changes import COLUMNS, Change
from mcsp.ancestry.comparison import END, LOW, RECORD, START, STRAND
from mcsp.ancestry.indels import Characters
from mcsp.ancestry.members import Member
from mcsp.ancestry.orders import chromosomes, signed_ends
from mcsp.ancestry.setting import Setting
from mcsp.ancestry.structures import Membership
from mcsp.ancestry.tree import Tree
from mcsp.notes import Note
from mcsp.outputs.result_json import describe_options
from mcsp.results.result import FORMAT
from mcsp.version import __version__


@dataclass(frozen=True)
class Workings:
    """What the files are made from. None of it is public."""

    setting: Setting
    genomes: Sequence[Member]  # by name, without those that were left out
    blocks: Blocks
    numbers: np.ndarray  # per block, as the files have it
    characters: Characters
    tree: Tree
    orders: np.ndarray  # per node
    paths: list[list[int]]  # of the bound


@dataclass(frozen=True)
class History:
    """The verified history of many genomes. docs/python.md describes the attributes."""

    rearrangements: int
    lower_bound: int
    structures: int
    blocks: int
    reference: str
    coverage: float
    extra_circles: int
    notes: tuple[Note, ...] = field(repr=False)
    changes: tuple[Change, ...] = field(repr=False)
    members: tuple[Membership, ...] = field(repr=False)
    workings: Workings = field(repr=False, compare=False)
    format = FORMAT

    @property
    def status(self) -> str:
        return "optimal" if self.rearrangements == self.lower_bound else "feasible"


def describe_history(history: History) -> dict[str, Any]:
    """The content of history.json."""
    work, figures = history.workings, "rearrangements lower_bound structures blocks reference coverage extra_circles"
    tree, names, unit = work.tree, signed_ends(work.numbers), work.setting.pairs.unit
    distinct: dict[bytes, int] = {}
    nodes = [
        {"name": name, "parent": parent, "order": distinct.setdefault(order.tobytes(), len(distinct)) if own else None}
        for name, parent, own, order in zip(tree.names, tree.parents, tree.children, work.orders, strict=True)
    ]
    return {
        "format": history.format,
        "status": history.status,
        **{name: getattr(history, name) for name in figures.split()},
        "notes": [note._asdict() for note in history.notes],
        "options": describe_options(work.setting.pairs.options),
        "versions": {"mcsp": __version__, "revision": unit.revision},
        "genomes": [
            {"name": genome.name, "checksum": genome.checksum, "structure": member.structure}
            | {"places": np.column_stack([signed_blocks(places, work.numbers), places[:, [RECORD, START, END]]])}
            for genome, member, places in zip(work.genomes, history.members, work.blocks.places, strict=True)
        ],
        "nodes": nodes,
        "orders": [chromosomes(np.frombuffer(order, work.orders.dtype), names) for order in distinct],
        "changes": [{name: getattr(each, name) for name in (*COLUMNS, "length", "steps")} for each in history.changes],
        "paths": work.paths,
    }


def signed_blocks(places: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    return np.asarray(numbers[places[:, LOW]] * places[:, STRAND], np.int32)
