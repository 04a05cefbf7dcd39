"""Each genome's pair with the reference, kept in a folder by the content of both, so that no later run repeats it."""

import contextlib
import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from mcsp.ancestry.axis import Axis
from mcsp.ancestry.comparison import Comparison, condensed, with_itself
from mcsp.ancestry.members import Member, whole
from mcsp.collection.compare import compare_pairs
from mcsp.collection.members import STAND_INS, renamed
from mcsp.errors import InputError, SettingError
from mcsp.options import Options, Stage
from mcsp.problem.genome import Genome
from mcsp.problem.instance import with_topology
from mcsp.results.origin import Origin, read_origin, write_origin
from mcsp.runtime.files import write_text
from mcsp.solving import solve_for_history
from mcsp.units import unit_of

_LAYOUT = 1  # of a stored Comparison


def kept_reference(outdir: Path, members: Sequence[Member]) -> Member | None:
    """The reference of the folder's last run, if a genome still has its content or its name."""
    kept = origin.job if (origin := read_origin(outdir / "pairs" / "reference")) else {}
    likeness = {each: (each.checksum == kept.get("checksum"), each.name == kept.get("name")) for each in members}
    best = max(members, key=likeness.__getitem__)
    return best if any(likeness[best]) else None


def keep_reference(outdir: Path, reference: Member) -> None:
    write_origin(outdir / "pairs" / "reference", Origin({"name": reference.name, "checksum": reference.checksum}))


class Pairs:
    """The pairs with one reference under one set of options, in pairs/NAME/ beside pairs/NAME.origin.json."""

    with_distance = False

    def __init__(self, outdir: Path, reference: Member, options: Options, format: str | None = None) -> None:
        self.reference, self.unit, self._format = reference, unit_of(options.unit), format
        self.options = replace(options, threads=1)
        # The genomes' keys stand for all that reading decides. A solver's parameters may hold a password.
        read = replace(options, solver_options={}, max_input_mb=Options.max_input_mb, families=None)
        job = {"options": read.up_to(Stage.SOLVE), "reference": reference.key, "layout": _LAYOUT}
        self._origin = Origin(job, self.unit.name, self.unit.revision)
        digest = hashlib.sha256(json.dumps(self._origin[:3], sort_keys=True).encode()).hexdigest()
        self._folder = outdir / "pairs" / digest[:16]

    @cached_property
    def axis(self) -> Axis:
        genome = whole(self.reference.genome, self.options, self._format)
        return Axis(with_topology(genome, self.options), self.options)

    def _path(self, key: str) -> Path:
        return self._folder / key[:2] / f"{key}.json"

    def recall(self, member: Member) -> Comparison | None:
        """The member's stored comparison, unless that is missing or damaged."""
        if member.key == self.reference.key:
            return with_itself(self.axis)
        with contextlib.suppress(OSError, ValueError, TypeError):
            return Comparison(**json.loads(self._path(member.key).read_bytes()))
        return None

    def comparison(self, member: Member) -> Comparison:
        if found := self.recall(member):
            return found
        raise SettingError(f"{self._path(member.key)} was lost during the run. Run again.")

    def distinct(self, members: Sequence[Member]) -> list[Member]:
        """One member of each content but the reference's."""
        return list({member.key: member for member in members if member.key != self.reference.key}.values())

    def missing(self, members: Sequence[Member]) -> list[Member]:
        return [member for member in self.distinct(members) if not self.recall(member)]

    def solve(self, members: Sequence[Member], processes: int = 1) -> Iterator[int]:
        """Compare and store these members, yielding the number that each step has finished."""
        if members:
            write_origin(self._folder, self._origin)
            keys, genomes = [each.key for each in members], {each.key: each.genome for each in members}
            yield from compare_pairs(self, np.arange(len(keys)).repeat(2).reshape(-1, 2), keys, genomes, processes)

    def compare(self, pairs: Sequence[tuple[str, str]], genomes: Mapping[str, Genome]) -> int:
        """The reference is this object's own, so each pair names one genome twice."""
        for key, _ in pairs:
            comparison = self._compared(whole(genomes[key], self.options, self._format))
            write_text(self._path(key), json.dumps(comparison._asdict(), separators=(",", ":")))
        return len(pairs)

    def _compared(self, genome: Genome) -> Comparison:
        axis = self.axis
        try:
            pair = solve_for_history(list(map(renamed, (axis.reference, genome), STAND_INS)), self.options)
        except SettingError:
            raise
        except InputError as error:
            return Comparison(refusal=str(error))
        if pair.has_too_many_events or not pair.has_partition:
            return Comparison(refusal=pair.message)
        return condensed(pair, pair.backbone, axis) if pair.backbone else Comparison()
