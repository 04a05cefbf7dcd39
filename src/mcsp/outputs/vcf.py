"""events.vcf: the events as structural variants of the first genome, with a sample for each later one."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple
from urllib.parse import quote

from mcsp.events.event import Breakend, Event, rows_of_each
from mcsp.events.kinds import DELETION, INDELS, INVERSION, KINDS, REPLACEMENT
from mcsp.outputs.tables import as_word, safe_names
from mcsp.problem.positions import length_in_bases
from mcsp.results.result import Result

# The symbolic alleles, in the order of the header.
_ALTS = {kind.name: kind.allele for kind in (INVERSION, DELETION, *KINDS.values()) if kind.allele not in ("", "BND")}
_INFO = (
    ("SVTYPE", "1", "String", "Type of structural variant"),
    ("END", "1", "Integer", "Last base of the stretch"),
    ("SVLEN", ".", "Integer", "Bases inverted, or those gained minus those lost"),
    ("INSLEN", "1", "Integer", "Bases that replace the stretch, or that lie in the junction"),
    ("INSID", "1", "String", "The DNA in the junction: its name in indels.fasta, and its strand as ALT reads"),
    ("MATEID", ".", "String", "The other breakend of this adjacency"),
    ("IMPRECISE", "0", "Flag", "A repeat hides where the cuts lie"),
    ("CIPOS", "2", "Integer", "Where the cut may lie, counted from POS"),
    ("CIEND", "2", "Integer", "Where the cut may lie, counted from END"),
    ("BREAKPOINT", "0", "Flag", "The indel lies at a rearrangement's cut, so its flanks are not joined"),
    ("EVENT", "1", "String", "Its number in events.tsv"),
    ("KIND", "1", "String", "Its kind in events.tsv"),
    ("SUBTYPE", "1", "String", "tandem, element, copy or tip"),
    ("ELEMENT", "1", "String", "The element that it is, or that lies at its cuts"),
    ("SOURCE", "1", "String", "The stretch that it is a copy of, as in events.tsv"),
    ("COPIES_A", "1", "Integer", "Tandem copies in the first genome"),
    ("COPIES_B", "1", "Integer", "Tandem copies in the later genome"),
    ("AMBIGUOUS", "0", "Flag", "Another order of events fits equally well"),
    ("REPEAT", "1", "Integer", "Length of the repeat that lies at all its cuts"),
    ("GENES", ".", "String", "Genes in the indel, or near the cuts"),
)
_COPIED = ("event", "kind", "subtype", "element", "source", "copies_a", "copies_b", "ambiguous", "repeat")
_NOT_IN_A_NAME = re.compile(r"^[*=#]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]")

Site = tuple[str, int]  # a record, and a position between two bases


class _Line(NamedTuple):
    record: str
    position: int  # from 1, or 0 before a record's start
    id: str
    alt: str  # where {} stands for REF
    info: dict[str, object]
    sites: list[Site]  # A genome must have these to show that it lacks the event.


def format_vcf(result: Result) -> str:
    """The VCF of genomes that have positions in bases."""
    records, margin = result.genomes[0].records_by_name, result.options.min_segment // 2 * result.unit.in_bases
    rank = {name: i for i, name in enumerate(records)}
    samples, writer = [_Sample(pair, margin) for pair in result.pairs or [result]], _Writer(result)
    lines = []
    for rows in [*rows_of_each(result.events), *([row] for row in result.events if row.joins and not row.counts)]:
        carriers, common = {row.genome for row in rows}, {name.upper(): getattr(rows[0], name) for name in _COPIED}
        common["SOURCE"] = quote(rows[0].source or "", safe="()'/+:|")
        common["GENES"] = ",".join(quote(name, safe="()'/+") for name in rows[0].genes)
        for record, position, name, alt, own, sites in writer.lines(rows[0]):
            fields = ((key, value) for key, value in (own | common).items() if value or key in ("END", "SVLEN"))
            info = ";".join(key if value is True else f"{key}={value}" for key, value in fields)
            base = (records[record].untrimmed or records[record].dna)[max(position, 1) - 1 : max(position, 1)].upper()
            base = base if base and base in "ACGT" else "N"
            calls = ["1" if sample.name in carriers else sample.call(sites) for sample in samples]
            cells = [writer.contigs[record], str(position), name, base, alt.replace("{}", base), ".", "PASS", info]
            lines.append((rank[record], position, "\t".join([*cells, "GT", *calls])))
    names = safe_names((sample.name for sample in samples), as_word)
    header = [
        "##fileformat=VCFv4.3",
        "##source=mcsp",
        *(f"##contig=<ID={writer.contigs[name]},length={length}>" for name, length in writer.in_file.items()),
        *(f'##ALT=<ID={alt},Description="{kind.capitalize()}">' for kind, alt in _ALTS.items()),
        *('##INFO=<ID={},Number={},Type={},Description="{}">'.format(*each) for each in _INFO),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="1 if the genome has the event, and . if that is unknown">',
        "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *names]),
    ]
    return "\n".join([*header, *(line for *_, line in sorted(lines))]) + "\n"


class _Writer:
    def __init__(self, result: Result) -> None:
        records = result.genomes[0].records_by_name
        self._lengths = {name: length_in_bases(record) for name, record in records.items()}
        self.in_file = {name: len(record.untrimmed) or self._lengths[name] for name, record in records.items()}
        self.contigs = dict(zip(records, safe_names(records, lambda name: _NOT_IN_A_NAME.sub("_", name)), strict=True))
        gains = (row for row in result.events if row.at_breakpoint and row.lengths[1])
        self._gains = {(row.genome, *row.stretches[1]): row for row in gains}

    def lines(self, event: Event) -> Iterator[_Line]:
        gains = [self._gains.get((event.genome, *junction.between)) for junction in event.joins]
        if event.kind in INDELS:
            yield from self._indel(event)
        elif event.inverts and not any(gains):
            left, right = event.inverts
            info = {"SVTYPE": "INV", "END": right.position, "SVLEN": right.position - left.position}
            info |= _doubt("CIPOS", left) | _doubt("CIEND", right)
            yield _Line(left.record, left.position, f"event{event.event}", "<INV>", info, [left[:2], right[:2]])
        else:
            for number, (junction, gain) in enumerate(zip(event.joins, gains, strict=True), 1):
                yield from self._breakends(f"event{event.event}_{number}", junction.ends, gain)

    def _indel(self, event: Event) -> Iterator[_Line]:
        record, start, end = event.record_a or "", event.start_a or 0, event.end_a or 0
        length, name, allele = self._lengths[record], f"event{event.event}", KINDS[event.kind].allele
        spans = [(start, length), (0, end - length)] if end > length else [(start, end)]
        for part, (low, high) in enumerate(spans, 1):
            gained = event.lengths[1] * (part == 1)
            info = {"SVTYPE": allele[:3], "END": high, "SVLEN": gained - high + low, "BREAKPOINT": event.at_breakpoint}
            info["INSLEN"] = gained * (event.kind == REPLACEMENT.name)
            sites = [(record, spans[0][0]), (record, spans[-1][1])]
            yield _Line(record, low, f"{name}_{part}" if len(spans) > 1 else name, f"<{allele}>", info, sites)

    def _breakends(self, name: str, ends: tuple[Breakend, ...], gain: Event | None) -> Iterator[_Line]:
        """A line for each end, at the outermost base of its block. An end alone is joined to a telomere."""
        for end, other, side, mate in zip(ends, ends[::-1], "ab", "ba", strict=False):
            info: dict[str, object] = {"SVTYPE": "BND", "MATEID": f"{name}{mate}" * (len(ends) > 1)}
            telomere = self.in_file[end.record] * end.is_right, not end.is_right
            edge, is_right = telomere if len(ends) == 1 else (other.position, other.is_right)
            bracket = "]" if is_right else "["
            place = f"{bracket}{self.contigs[other.record]}:{edge + (not is_right)}{bracket}"
            if gain:
                strand = "+" if gain.is_reversed == end.is_reversed else "-"
                info |= {"INSLEN": gain.lengths[1], "INSID": f"event{gain.event}_b:{strand}"}
            position, alt = (end.position, "{}" + place) if end.is_right else (end.position + 1, place + "{}")
            yield _Line(
                end.record, position, name + side, alt, info | _doubt("CIPOS", end), [each[:2] for each in ends]
            )


def _doubt(key: str, end: Breakend) -> dict[str, object]:
    _, low, high = end.joint
    return {"IMPRECISE": True, key: f"{low - end.position},{high - end.position}"} if end.is_hidden else {}


class _Sample:
    """A later genome, and the stretches of the first that it has lost, or for which it has no data."""

    def __init__(self, pair: Result, margin: int) -> None:
        self.name = pair.genomes[1].name
        self._is_listed = pair.has_event_list
        spans = []
        for row in (each for each in pair.events if not each.cuts and each.record_a is not None):
            inward = margin + 1 if row.counts else -1  # The ends of a deletion are still there.
            for turn in {0, length_in_bases(pair.genomes[0].records_by_name[row.record_a or ""])}:
                spans.append((row.record_a, (row.start_a or 0) + inward - turn, (row.end_a or 0) - inward - turn))
        self._spans = sorted(spans)
        self._reach = list(accumulate(((record, end) for record, _, end in self._spans), max))

    def call(self, sites: Iterable[Site]) -> str:
        """The genotype for an event that this genome does not have."""
        following = ((site, bisect_right(self._spans, (site[0], site[1] + 1))) for site in sites)
        return "0" if self._is_listed and not any(i and self._reach[i - 1] >= site for site, i in following) else "."
