"""events.vcf: the events as structural variants of the first genome, with a sample for each later one."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from urllib.parse import quote

from mcsp.events.event import Event, cuts_in, rows_of_each
from mcsp.events.kinds import DELETION, INSERTION, INVERSION, KINDS, REPLACEMENT
from mcsp.outputs.tables import as_word, safe_names
from mcsp.problem.positions import length_in_bases
from mcsp.results.result import Result

Line = tuple[str, int, str, str, dict[str, object]]  # a record, a position from 1, an id, ALT and INFO
# The symbolic alleles, in the order of the header.
_ALTS = {kind.name: kind.allele for kind in (INVERSION, DELETION, *KINDS.values()) if kind.allele not in ("", "BND")}
_INFO = (
    ("SVTYPE", "1", "String", "Type of structural variant"),
    ("END", "1", "Integer", "Last base of the stretch"),
    ("SVLEN", ".", "Integer", "Bases inverted or gained, or minus those lost"),
    ("INSLEN", "1", "Integer", "Bases that replace the stretch"),
    ("MATEID", ".", "String", "The other breakend of this adjacency"),
    ("EVENT", "1", "String", "Its number in events.tsv"),
    ("KIND", "1", "String", "Its kind in events.tsv"),
    ("AMBIGUOUS", "0", "Flag", "Other histories are as short"),
    ("REPEAT", "1", "Integer", "Bases of a repeat at all its cuts"),
    ("GENES", ".", "String", "Genes that it holds, cuts or borders"),
)
_NOT_IN_A_NAME = re.compile(r"^[*=#]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]")


def format_vcf(result: Result) -> str:
    """The VCF of genomes that have positions in bases. The reference's bases are not kept, so each is N."""
    records = result.genomes[0].records
    lengths = {record.name: length_in_bases(record) for record in records}
    contigs = dict(zip(lengths, safe_names(lengths, lambda name: _NOT_IN_A_NAME.sub("_", name)), strict=True))
    rank = {name: i for i, name in enumerate(lengths)}
    samples = [_Sample(pair) for pair in result.pairs or [result]]
    lines = []
    for first, *others in rows_of_each(result.events):
        carriers = {event.genome for event in (first, *others)}
        common = {"EVENT": first.event, "KIND": first.kind, "AMBIGUOUS": first.ambiguous, "REPEAT": first.repeat}
        common["GENES"] = ",".join(quote(name, safe="()'/+") for name in first.genes)
        for record, position, name, alt, own in _lines(first, lengths, contigs):
            info = [key if value is True else f"{key}={value}" for key, value in (own | common).items() if value]
            calls = ["1" if sample.name in carriers else sample.call(record, position) for sample in samples]
            cells = [contigs[record], str(position), name, "N", alt, ".", "PASS", ";".join(info), "GT", *calls]
            lines.append((rank[record], position, "\t".join(cells)))
    names = safe_names((sample.name for sample in samples), as_word)
    header = [
        "##fileformat=VCFv4.3",
        "##source=mcsp",
        *(f"##contig=<ID={contigs[name]},length={length}>" for name, length in lengths.items()),
        *(f'##ALT=<ID={alt},Description="{kind.capitalize()}">' for kind, alt in _ALTS.items()),
        *('##INFO=<ID={},Number={},Type={},Description="{}">'.format(*each) for each in _INFO),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="1 if it has the event, and . where that cannot be told">',
        "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *names]),
    ]
    return "\n".join([*header, *(line for *_, line in sorted(lines))]) + "\n"


def _lines(event: Event, lengths: dict[str, int], contigs: dict[str, str]) -> Iterator[Line]:
    record, start, end = event.record_a or "", event.start_a or 0, event.end_a or 0
    length, name = lengths[record], f"event{event.event}"
    kind = KINDS[event.kind]
    if kind.allele == "BND" or len({cut.record for cut in cuts_in(event, 0)}) > 1:
        yield from _breakends(event, lengths, contigs)
        return
    spans = [(start, end)]
    if end > length:  # On a circle, inverting all the rest is the same event.
        spans = [(end - length, start)] if kind is INVERSION else [(start, length), (0, end - length)]
    for part, (start, end) in enumerate(spans, 1):
        size = {INVERSION: end - start, INSERTION: event.lengths[1]}.get(kind, start - end)
        info: dict[str, object] = {"SVTYPE": kind.allele[:3], "END": max(end, 1), "SVLEN": size}
        if kind is REPLACEMENT and part == 1:
            info["INSLEN"] = event.lengths[1]
        yield record, max(start, 1), f"{name}_{part}" if len(spans) > 1 else name, f"<{kind.allele}>", info


def _breakends(event: Event, lengths: dict[str, int], contigs: dict[str, str]) -> Iterator[Line]:
    """Two breakends for each new adjacency, each at the outermost base of its block."""
    for number, ends in enumerate(event.joins, 1):
        bases = [(end.position - end.is_right) % lengths[end.record] + 1 for end in ends]
        names = [f"event{event.event}_{number}{side}" for side in "ab"]
        for own, other in ((0, 1), (1, 0)):
            bracket = "]" if ends[other].is_right else "["
            mate = f"{bracket}{contigs[ends[other].record]}:{bases[other]}{bracket}"
            alt = f"N{mate}" if ends[own].is_right else f"{mate}N"
            yield ends[own].record, bases[own], names[own], alt, {"SVTYPE": "BND", "MATEID": names[other]}


class _Sample:
    """A later genome, and the stretches of the first for which it has no data."""

    def __init__(self, pair: Result) -> None:
        self.name = pair.genomes[1].name
        self._is_listed = pair.has_event_list
        unknown = [each for each in pair.events if not each.counts and each.record_a is not None]
        self._spans: Sequence[tuple] = sorted((each.record_a, each.start_a, each.end_a) for each in unknown)
        self._reach = list(accumulate(((record, end) for record, _, end in self._spans), max))

    def call(self, record: str, position: int) -> str:
        """The genotype for an event that this genome does not have."""
        i = bisect_right(self._spans, (record, position + 1))
        return "0" if self._is_listed and not (i and self._reach[i - 1] >= (record, position)) else "."
