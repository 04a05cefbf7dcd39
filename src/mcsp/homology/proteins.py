"""Families from the similarity of proteins."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from mcsp.formats.gene_names import UNNAMED, is_numbered
from mcsp.homology.copies import Copy
from mcsp.homology.similarity import similar_pairs
from mcsp.problem.union_find import find_root


def group_proteins(copies: list[Copy]) -> None:
    """Give each CDS the family of its protein, unless a table has given it one. RNA genes keep theirs."""
    rna = {copy.family for copy in copies if copy.details.kind in ("tRNA", "rRNA")}
    coding = [
        copy
        for copy in copies
        if copy.details.kind == "CDS" or (copy.is_from_gene_order and copy.named_by and copy.family not in rna)
    ]
    if all(copy.named_by == "table" for copy in coding):
        return
    groups = [[copy for copy in group if copy.named_by != "table"] for group in _similar_groups(coding)]
    groups = _join_by_symbol([group for group in groups if group])
    renamed = {id(copy) for group in groups for copy in group}
    _name_groups(groups, rna, {copy.family for copy in copies if id(copy) not in renamed})


def _similar_groups(coding: list[Copy]) -> list[list[Copy]]:
    """The connected groups of close relatives. A gene without a protein is a group by itself."""
    equal: dict[object, list[Copy]] = defaultdict(list)
    proteins_of = defaultdict(set)
    for copy in coding:
        if copy.has_protein:
            equal[copy.details.translation].append(copy)
            proteins_of[copy.genome].add(copy.details.translation)
        else:  # An unnamed gene still matches itself.
            equal[copy.family if copy.family.startswith(UNNAMED) else id(copy)].append(copy)
    index = {key: i for i, key in enumerate(equal)}
    links = [
        (index[first[i]], index[second[j]])
        for first, second in itertools.combinations([tuple(sorted(each)) for each in proteins_of.values()], 2)
        for i, j in similar_pairs(first, second)
    ]
    return _merged(list(equal.values()), links)


def _merged(groups: list[list[Copy]], links: Iterable[tuple[int, int]]) -> list[list[Copy]]:
    """Merge linked groups. SciPy's connected components take longer to import than a phage takes to align."""
    leader = list(range(len(groups)))
    for i, j in links:
        leader[find_root(leader, i)] = find_root(leader, j)
    merged: dict[int, list[Copy]] = defaultdict(list)
    for i, group in enumerate(groups):
        merged[find_root(leader, i)] += group
    return list(merged.values())


def _symbols(group: list[Copy]) -> Counter[str]:
    return Counter(copy.family for copy in group if copy.named_by == "symbol" and not is_numbered(copy.family))


def _join_by_symbol(groups: list[list[Copy]]) -> list[list[Copy]]:
    """Merge groups that share a gene symbol, if similarity left them without a partner in each other's genomes."""
    with_symbol = defaultdict(list)
    for index, group in enumerate(groups):
        for symbol in _symbols(group):
            with_symbol[symbol].append(index)
    genomes = [{copy.genome for copy in group} for group in groups]
    links: list[tuple[int, int]] = []
    for indices in with_symbol.values():
        # A group that spans several genomes takes part only if no other group has the symbol in any of them.
        groups_in = Counter(genome for index in indices for genome in genomes[index])
        free = [i for i in indices if len(genomes[i]) == 1 or all(groups_in[genome] == 1 for genome in genomes[i])]
        if len({genome for index in free for genome in genomes[index]}) > 1:
            links += itertools.pairwise(free)
    return _merged(groups, links)


def _name_groups(groups: list[list[Copy]], rna: set[str], others: set[str]) -> None:
    """Name each family by its commonest symbol, or else by an id; .2, .3, … are added where names would repeat.

    A symbol may be the name of one of the `others`, from a table, and the group then joins that family.
    """
    taken = set(rna)
    uses: Counter[str] = Counter()
    for stem, group in sorted(((_stem(group), group) for group in groups), key=lambda each: _rank(each[1])):
        may_join = bool(_symbols(group))
        name = stem
        while name in taken or (name in others and not may_join):
            uses[stem] += 1
            name, may_join = f"{stem}.{uses[stem] + 1}", False
        taken.add(name)
        for copy in group:
            copy.family, copy.variant = name, ""


def _stem(group: list[Copy]) -> str:
    if symbols := _symbols(group):
        return min(symbols, key=lambda symbol: (-symbols[symbol], symbol))
    tags = [copy.gene.locus_tag for copy in group if copy.gene.locus_tag]
    ids = tags or [copy.details.ids[0] for copy in group if copy.details.ids]
    return re.sub(r"[^\w.]", "_", min(ids, default="protein"))[:40]


def _rank(group: list[Copy]) -> tuple[int, str, int]:
    """Sort key: the group in most genomes gets the name without a number. The genomes' order plays no part."""
    protein, start = min((copy.details.translation, copy.gene.start or 0) for copy in group)
    return -len({copy.genome for copy in group}), protein, start
