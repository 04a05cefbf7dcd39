"""Finished pairs, kept by the content of their genomes, so that no later run repeats them.

journal/NAME.origin.json says what made the entries in journal/NAME/. There, each process appends lines of JSON to a
file of its own. A line that a kill cut short is simply done again.
"""

import hashlib
import json
import time
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mcsp.collection.entries import Layout, read_entries
from mcsp.collection.table import NUMBERS, SIZES, Entries, PairTable
from mcsp.errors import McspError
from mcsp.options import Options, Stage, is_secret
from mcsp.results.measures import measures_of
from mcsp.results.origin import Origin, read_origin, write_origin
from mcsp.stored.earlier_journals import find_journals
from mcsp.units.unit import Unit

_EFFORT = {"time_limit", "exact_distance"}  # More of these cannot improve on a proof.


class Journal:
    """The journal in a collection's folder, as a run with these options sees it."""

    def __init__(self, outdir: Path, options: Options, unit: Unit) -> None:
        self.root, self.unit = outdir / "journal", unit
        parameters = {name: value for name, value in options.solver_options.items() if not is_secret(name)}
        # The files' names and sizes do not count: the genomes' keys stand for them.
        deciding = replace(options, solver_options=parameters, max_input_mb=Options.max_input_mb).up_to(Stage.SOLVE)
        self._options = deciding | ({"families": True} if options.families else {})
        self._origin = Origin({"options": self._options}, unit.name, unit.revision, measures_of(unit))
        self.layout = Layout([*SIZES, *measures_of(unit)])
        self.folder = self.root / hashlib.sha256(json.dumps(self._origin, sort_keys=True).encode()).hexdigest()[:16]

    def create(self) -> None:
        """Make the folder for new entries, and say what they are."""
        self.folder.mkdir(parents=True, exist_ok=True)
        write_origin(self.folder, self._origin)

    def new_file(self, label: str) -> Path:
        """A name that no other process has. Names sort by age, and a later entry replaces an earlier one."""
        return self.folder / f"{time.time_ns():020}-{label}-{uuid.uuid4().hex[:8]}.jsonl"

    def files_labelled(self, label: str) -> list[Path]:
        return sorted(self.folder.glob(f"*-{label}-*.jsonl"))

    def entries_in(self, paths: Iterable[Path]) -> Iterator[Entries]:
        return (entries for path in paths for entries in read_entries(path, self.layout))

    def complete(self, table: PairTable, paths: Iterable[Path]) -> None:
        """Enter the files that this run wrote. Raises McspError if pairs are still missing."""
        for entries in self.entries_in(paths):
            table.put(entries)
        if count := len(table.missing()):
            raise McspError(f"The journal has lost {count:,} pairs during the run. Delete it, and run again.")

    def recall(self, table: PairTable) -> list[Path]:
        """Enter every stored pair that is valid for this run in the table. Returns the files that were read."""
        folders = [(path, origin, None) for path in self.root.glob("*/") if (origin := read_origin(path))]
        files: dict[Path, tuple[Layout, bool]] = {}
        for folder, origin, convert in [*folders, *find_journals(self.root, self._options, self.unit)]:
            then = origin.job["options"]
            differences = {name for name in then | self._options if then.get(name) != self._options.get(name)}
            # Entries are kept by their genomes' content, so a corrected reader voids none.
            if origin.unit == self.unit.name and self.unit.solves_as_in(origin.revision):
                origin = origin._replace(revision=self.unit.revision)
            if origin.is_current() and differences <= _EFFORT:
                layout = Layout([*SIZES, *(origin.measures or ())], convert)
                files |= dict.fromkeys(folder.glob("*.jsonl"), (layout, bool(differences)))
        in_order = sorted(files, key=lambda path: path.name.rpartition("-")[0])  # A name without a time is oldest.
        for path in in_order:
            layout, only_proofs = files[path]
            for entries in read_entries(path, layout):
                table.put(entries, self._holds(entries, only_proofs))
        return in_order

    def _holds(self, entries: Entries, only_proofs: bool) -> np.ndarray:
        """Per entry, whether this run may use it. A pair with a provisional verdict is always solved again."""
        verdicts, place = entries.verdicts, entries.verdict_of
        holds = np.array([not verdict.is_provisional for verdict in verdicts])[place]
        if only_proofs:
            holds &= np.array([verdict.status not in ("feasible", "no_solution") for verdict in verdicts])[place]
            if "exact_distance" in self._options:
                found, bound = (entries.measures[:, NUMBERS.index(name)] for name in ("dcj_indel", "dcj_indel_bound"))
                holds &= np.isnan(found) | (found == bound)
        return holds
