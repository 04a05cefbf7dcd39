"""Adjusts the families that gene names give, by comparing the names across genomes."""

import re
from collections import Counter, defaultdict

from mcsp.formats.gene_names import SIXTEEN_S, UNNAMED, Compartment, name_gene, tell_compartment
from mcsp.formats.trna_names import INITIATOR
from mcsp.homology.copies import Copy, by_family
from mcsp.problem.genome import Gene
from mcsp.problem.union_find import find_root

# How gene orders write RNA genes: trnF, MT-TF, F, L2, L(UUR), Phe; rrnS, RNR1, l-rRNA, 16S.
_TRNA = re.compile(r"(?i:(mt[-:_])?(trn|t[a-z][12]?$))|f?[A-Z]([a-z]{2})?[12]?($|[-(])")
_RRNA = re.compile(r"(?i)(mt[-:_])?(rrn|rnr[12]|rn[ls]$|[ls]-?r?rna|[ls]su$|[0-9.]+s(?![a-qs-z]))")


def normalise_gene_orders(copies: list[Copy]) -> None:
    """Normalise the names in gene orders like those in annotations, so that the two can match."""
    typed = [copy for copy in copies if copy.is_from_gene_order and copy.named_by != "table"]
    annotated = [copy for copy in copies if not copy.is_from_gene_order]
    if not typed or not annotated:
        return
    families = {copy.family for copy in annotated}
    as_written = {copy.gene.name.lower(): copy for copy in annotated}
    names = {copy.family for copy in typed}
    compartment = tell_compartment("", [(_kind(name), {"gene": name}) for name in names])
    if any(copy.family == "rrnL" and SIXTEEN_S.search(copy.gene.name) for copy in annotated):
        compartment = Compartment.MITOCHONDRION
    namings = {}
    for name in names:
        # F is phenylalanine's tRNA, unless the annotation has a protein of that name.
        as_protein = name_gene("CDS", {"gene": name}, compartment)
        is_protein = as_protein.family in families
        namings[name] = as_protein if is_protein else name_gene(_kind(name), {"gene": name}, compartment)
    for copy in typed:
        name, naming = copy.family, namings[copy.family]
        copy.named_by = "symbol"
        if name in families:
            continue
        if naming.family in families or name.lower() not in as_written:
            copy.family, copy.variant = naming.family or name, copy.variant or naming.variant
            copy.details = copy.details._replace(anticodon=naming.anticodon)
        elif as_written[name.lower()].named_by:
            copy.family = as_written[name.lower()].family


def _kind(name: str) -> str:
    if _TRNA.match(name):
        return "tRNA"
    return "rRNA" if _RRNA.match(name) else "CDS"


def join_unnamed(copies: list[Copy]) -> None:
    """Genes without a name are one family if they share a mark: a protein, or its id."""
    unnamed = [copy for copy in copies if copy.family.startswith(UNNAMED) and copy.details.marks]
    marks = sorted({mark for copy in unnamed for mark in copy.details.marks})
    index = {mark: i for i, mark in enumerate(marks)}
    leader = list(range(len(marks)))
    for copy in unnamed:
        roots = [find_root(leader, index[mark]) for mark in copy.details.marks]
        for root in roots:
            leader[root] = min(roots)
    groups = defaultdict(list)
    for copy in unnamed:
        groups[find_root(leader, index[copy.details.marks[0]])].append(copy)
    for root, group in groups.items():
        for copy in group if len({copy.genome for copy in group}) > 1 else ():
            copy.family = UNNAMED + marks[root]


def place_lone_16s(copies: list[Copy]) -> None:
    """Take a 16S for the large rRNA if its genome otherwise has only tRNAs, and another 16S is mitochondrial."""
    sixteens = [copy for copy in copies if copy.details.kind == "rRNA" and SIXTEEN_S.search(copy.gene.name)]
    if not any(copy.family == "rrnL" for copy in sixteens):
        return
    for copy in sixteens:
        others = (other for other in copies if other.genome == copy.genome and other is not copy)
        if copy.family == "rrnS" and copy.named_by != "table" and all(each.details.kind == "tRNA" for each in others):
            copy.family = "rrnL"


def split_trnas(copies: list[Copy]) -> None:
    """Split an amino acid's tRNAs by anticodon, if some genome has two kinds and every copy states its kind.

    Where each genome has one, it is the same gene even if its anticodon has changed, as trnK's has in many animals.
    """
    trnas = by_family(copy for copy in copies if re.fullmatch("trn[^LS]", copy.family))
    for family, members in trnas.items():
        kinds = [copy.details.anticodon if copy.named_by != "table" else "" for copy in members]
        if family == "trnM" and INITIATOR in kinds:
            kinds = _methionine_kinds(members)
        in_genome = {(copy.genome, kind) for copy, kind in zip(members, kinds, strict=True)}
        has_two_kinds = len(in_genome) > len({copy.genome for copy in members})
        if all(kinds) and has_two_kinds and not _is_mislabelled(members):
            for copy, kind in zip(members, kinds, strict=True):
                copy.variant = kind


def spans_an_intron(gene: Gene) -> bool:
    """Whether the gene is too long for a tRNA without an intron."""
    return (gene.end or 0) - (gene.start or 0) > 200


def _is_mislabelled(members: list[Copy]) -> bool:
    """Whether one genome gives one anticodon to genes with and without an intron, as plastids' trnG often have."""
    labels = {(copy.genome, copy.details.anticodon, spans_an_intron(copy.gene)) for copy in members}
    return len(labels) > len({(genome, anticodon) for genome, anticodon, _ in labels})


def _methionine_kinds(members: list[Copy]) -> list[str]:
    """Each copy's kind, initiator or CAU. All are empty if a genome has several copies and marks no initiator."""
    marked = {copy.genome for copy in members if copy.details.anticodon == INITIATOR}
    counts = Counter(copy.genome for copy in members)
    if any(count > 1 and genome not in marked for genome, count in counts.items()):
        return [""] * len(members)
    return [INITIATOR if copy.details.anticodon == INITIATOR else "CAU" for copy in members]


def join_by_product(copies: list[Copy], genomes: int) -> None:
    """Merge a symbol's family with its product's, if a genome without the symbol has a spare gene of that product."""
    families = by_family(copies)
    symbols_of = defaultdict(list)
    for symbol, members in families.items():
        lacking = set(range(genomes)) - {copy.genome for copy in members}
        if not lacking or any(copy.named_by not in ("symbol", "product") for copy in members):
            continue
        for product in sorted({copy.details.product for copy in members} - {"", symbol}):
            bare = families.get(product, [])
            counts = Counter(copy.genome for copy in bare)
            is_spare = any(counts[genome] > min(counts[g] for g in range(genomes)) for genome in lacking)
            if is_spare and all(copy.named_by != "table" and copy.details.product == product for copy in bare):
                symbols_of[product].append(symbol)
                break
    for product, symbols in symbols_of.items():
        for family in (product, *symbols):
            for copy in families[family]:
                copy.family = symbols[0] if len(symbols) == 1 else product
