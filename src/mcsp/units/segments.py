"""Stretches of DNA, which match by similarity."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from mcsp.errors import InputError, NotValidError, TooLargeError
from mcsp.options import Options
from mcsp.problem.canonical import form_of
from mcsp.problem.genome import Gene, Genome, Record, shared_families, with_segments
from mcsp.problem.orders import Orders
from mcsp.units.unit import Unit


class Segments(Unit):
    name, symbol, content, found = "segments", "segment", "DNA", "segments"
    revision, rereadings = 6, (5,)
    to_save_memory = "compare fewer genomes or chromosomes at a time (--pick). A base takes 6 to 16 bytes."
    needs_letters = in_bases = True

    def find_orders(self, genomes: Sequence[Genome], options: Options) -> Orders:
        from mcsp.homology.segments.steps import find_segments
        from mcsp.units.lone_copies import find_lone_copies

        if genomes[0].has_genes:
            raise InputError("--unit segments needs sequences of DNA, not genes. For gene orders use --unit genes.")
        for genome in genomes:
            if len(genome) > options.max_bases:
                raise TooLargeError(
                    f"'{genome.name}' has {len(genome):,} bases; the limit is {options.max_bases:,}. Compare single "
                    "chromosomes (--pick), or raise --max-bases (max_bases in a config)."
                )
        return find_segments(genomes, options, find_lone_copies)

    def checksum(self, genome: Genome) -> str:
        return genome.dna_checksum()

    def store(self, orders: Orders) -> dict[str, Iterable[Any]]:
        return {"segments": _rows(orders)}

    def restore(self, document: dict[str, Any], genomes: Sequence[Genome], options: Options) -> Orders:
        from mcsp.homology.segments.text import form_of_segments, turn_dna

        segments: list[list[list[Gene]]] = [[[] for _ in genome.records] for genome in genomes]
        is_lone: list[list[bool]] = [[] for _ in genomes]
        identities: list[list[float | None]] = [[] for _ in genomes]
        for row in sorted(document["segments"], key=lambda row: (row["genome"], row["record"])):
            g, strand = row["genome"], {"+": 1, "-": -1}[row["strand"]]
            segments[g][row["record"]].append(Gene(str(row["family"]), strand, start=row["start"], end=row["end"]))
            is_lone[g].append(row["lone"])
            identities[g].append(row.get("identity"))
        orders = tuple(
            replace(genome, records=tuple(map(_checked_record, genome.records, own)))
            for genome, own in zip(genomes, segments, strict=True)
        )
        lone = tuple(tuple(i for i, flag in enumerate(flags) if flag) for flags in is_lone)
        shared = shared_families(orders)
        for genome, indices in zip(orders, lone, strict=True):
            if private := [genome.genes[i] for i in indices if genome.genes[i].family not in shared]:
                raise NotValidError(
                    f"In '{genome.name}', the segment at {private[0].start} is marked as a copy, but has no homologue."
                )
        keys, turned = zip(*(turn_dna(genome, options.strand != "forward") for genome in genomes), strict=True)
        form = form_of(keys, [[turn for turn, _ in own] for own in turned])
        return Orders(orders, lone=lone, form=form_of_segments(form, orders), identities=tuple(map(tuple, identities)))

    def most_symbols(self, length: float, options: Options) -> float:
        return length / options.min_segment

    def costs(self, lengths: Sequence[int]) -> tuple[float, float]:
        """The time grows with the number of genomes too, since each is compared with every other."""
        return 1.5e-5 * sum(lengths), 3e-6 * sum(lengths) * (len(lengths) - 1)


def _rows(orders: Orders) -> Iterator[dict[str, Any]]:
    for g, (genome, lone) in enumerate(zip(orders.genomes, map(set, orders.lone), strict=False)):
        records = [number for number, record in enumerate(genome.records) for _ in record]
        for i, (record, each) in enumerate(zip(records, genome.genes, strict=True)):
            place = {"genome": g, "record": record, "start": each.start, "end": each.end, "strand": each.sign}
            yield place | {"family": each.family, "lone": i in lone, "identity": orders.identity(g, i)}


def _checked_record(record: Record, segments: list[Gene]) -> Record:
    reached = 0
    furthest = len(record) + (segments[0].start or 0) if record.circular and segments else len(record)
    for segment in segments:
        start, end = segment.start or 0, segment.end or 0
        if not (reached <= start < len(record) and start < end <= furthest):
            raise NotValidError(
                f"In '{record.name}', the segment from {start} to {end} overlaps another or leaves the record."
            )
        reached = end
    return with_segments(record, segments)


UNIT = Segments()
