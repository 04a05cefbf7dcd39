"""Finds a genome by its name or by its file's, also as tree programs respell them."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from mcsp.ancestry.members import Member
from mcsp.errors import InputError
from mcsp.formats.decoding import COMPRESSED_ENDING


class Names:
    def __init__(self, members: Sequence[Member]) -> None:
        self._tables: list[dict[str, set[Member]]] = [defaultdict(set) for _ in range(3)]
        for member in members:
            self._tables[0][member.name].add(member)
            for name in filter(None, _other_names(member)):
                self._tables[1][name].add(member)
                self._tables[2][_respelt(name)].add(member)

    def find(self, label: str) -> tuple[int, Member] | None:
        """How far the label is from a genome's own name, and that genome. None if it fits none, or several."""
        keys = label, label, _respelt(label.removesuffix(".ref"))  # Parsnp marks its reference so.
        for rank, (table, key) in enumerate(zip(self._tables, keys, strict=True)):
            if len(found := table.get(key, ())) == 1:
                return rank, next(iter(found))
        return None

    def require(self, label: str, role: str) -> Member:
        if found := self.find(label):
            return found[1]
        raise InputError(f"The {role} '{label}' is not among the genomes.{_nearest([label], self._tables[0])}")


def _other_names(member: Member) -> list[str]:
    files = [Path(file) for file in member.genome.files]
    unpacked = [Path(re.sub(f"{COMPRESSED_ENDING}$", "", file.name)) for file in files]
    folders = [file.parent for file in files]  # NCBI's downloads have one for each accession.
    return [member.name, *(path.name for path in folders + files + unpacked), *(file.stem for file in unpacked)]


def _respelt(name: str) -> str:
    return re.sub(r"[^\w.-]", "_", name)


def nearest_to(member: Member, labels: Iterable[str]) -> str:
    return _nearest([member.name, _other_names(member)[-1]], labels)


def _nearest(names: Sequence[str], labels: Iterable[str]) -> str:
    """A sentence with the labels that are most like one of these names."""
    ranked = sorted(labels, key=lambda label: -max(difflib.SequenceMatcher(None, n, label).ratio() for n in names))
    return f" The nearest names are {', '.join(repr(label) for label in ranked[:3])}." if ranked else ""
