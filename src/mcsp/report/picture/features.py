"""What is drawn on a track besides its blocks: genes, and DNA without a partner."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from mcsp.problem.genome import Gene, Record
from mcsp.report.picture.arranging import Panels
from mcsp.report.picture.scene import Feature, Panel, split_at_cuts
from mcsp.results.result import Result

_LONGEST_LABEL, _LONGEST_NAME = 26, 120  # characters
_SAYS_NOTHING = re.compile(r"hypothetical|uncharacteri[sz]ed|unknown function", re.IGNORECASE)
_RNA_SYMBOL = re.compile(r"(trn|rrn)\S{1,6}")


class _Fate(NamedTuple):
    """Whether a gene or segment is matched, and where. `block` and `match` are 0 if it has no partner."""

    kind: str
    block: int = 0
    match: int = 0


_UNMATCHED = _Fate("unmatched")


def _fates(result: Result, g: int) -> list[list[_Fate]]:
    genome = result.genomes[g]
    fates = [_UNMATCHED] * len(genome)
    for i in result.orders.lone[g] if result.orders.lone else ():
        fates[i] = _Fate("repeat")
    rows = ((block, row) for block, own in enumerate(result.members, 1) for row in own)
    for match, (block, row) in enumerate(rows, 1):
        fates[row[g]] = _Fate("matched", block, match)
    return [fates[first:stop] for first, stop in pairwise(accumulate(map(len, genome.records), initial=0))]


def gene_label(gene: Gene) -> str:
    """A gene's short label: its name, or its family if that is an RNA gene's symbol and the name is a description."""
    name = gene.family if gene.start is None and not gene.name else gene.name
    if _SAYS_NOTHING.search(name):
        return ""
    if (" " in name or name.startswith("tRNA-")) and _RNA_SYMBOL.fullmatch(gene.family):
        return gene.family
    name = name.replace("ribosomal RNA", "rRNA")
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1].rstrip() + "…"


def find_features(result: Result, g: int, panels: Panels, in_bases: bool, with_matched: bool) -> list[Feature]:
    """The genes or segments of genome `g` as features, from left to right. Matched ones only if `with_matched`."""
    genome, fates = result.genomes[g], _fates(result, g)
    features: list[Feature] = []
    for record, panel in panels.items():
        found = []
        for i, gene in enumerate(genome.records[record].genes):
            if fates[record][i].block and not with_matched:
                continue
            start, end = (gene.start or 0, gene.end or 0) if in_bases else (i, i + 1)
            found.append(_feature(gene, genome.records[record], fates[record][i], start, end))
        if result.unit.in_bases:
            found = _joined(found)
        features += [part for feature in found for part in _placed(feature, panel)]
    return sorted(features)


def find_annotation(result: Result, g: int, panels: Panels) -> list[Feature]:
    """The annotated genes of genome `g`, when segments are compared, from left to right."""
    genome, fates = result.genomes[g], _fates(result, g)
    features: list[Feature] = []
    for number, panel in panels.items():
        record = genome.records[number]
        starts = [segment.start or 0 for segment in record.genes]
        for gene in record.annotation:
            start, end = gene.start or 0, gene.end or 0
            i = bisect_right(starts, (start + end) // 2) - 1  # -1 is the last segment, which may span the origin.
            is_inside = starts and (start + end) // 2 + (panel.length if i < 0 else 0) < (record.genes[i].end or 0)
            fate = fates[number][i]._replace(match=0) if is_inside else _UNMATCHED
            features += _placed(_feature(gene, record, fate, start, end), panel)
    return sorted(features)


def _feature(gene: Gene, record: Record, fate: _Fate, start: int, end: int) -> Feature:
    name, tag, product = (
        each[:_LONGEST_NAME] for each in (gene.name, gene.locus_tag, record.products.get(gene.name, ""))
    )
    return Feature(
        0, 0, gene.strand, fate.kind, fate.block, gene_label(gene), name, tag, start, end, fate.match, product
    )


def _joined(segments: list[Feature]) -> list[Feature]:
    """Merge adjacent segments of the same kind into stretches without a direction."""
    stretches: list[Feature] = []
    for segment in segments:
        if stretches and stretches[-1].kind == segment.kind and stretches[-1].end == segment.start:
            stretches[-1] = stretches[-1]._replace(end=segment.end)
        else:
            stretches.append(segment._replace(head=0))
    return stretches


def _placed(feature: Feature, panel: Panel) -> Iterator[Feature]:
    """Place a feature on the track. If the panel's cut splits a gene, only one part gets the arrowhead."""
    stretch = (feature.end, feature.start) if feature.head < 0 else (feature.start, feature.end)
    parts = [panel.project(part) for (part,) in split_at_cuts([stretch], [panel])]
    for number, (tail, tip) in enumerate(parts, 1):
        head = 0
        if feature.head and number == len(parts):
            head = 1 if tip > tail else -1
        yield feature._replace(left=min(tail, tip), right=max(tail, tip), head=head)
