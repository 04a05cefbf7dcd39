"""Names such as 1, 2, 3 or orf11, orf12, which only count the genes along their genome."""

from collections import defaultdict
from itertools import pairwise

from mcsp.formats.gene_names import COUNTING_WORD, NUMBERED, UNNAMED, is_numbered, may_be_serial
from mcsp.homology.copies import Copy
from mcsp.notes import Note

Numbered = list[tuple[float, Copy]]


def distrust_serial_numbers(copies: list[Copy], sizes: list[int]) -> list[Note]:
    """Match genes by product if their names are only serial numbers. Returns at most one note that says so.

    Where the genes of each number are alike, as in two versions of one genome, the numbers stay.
    """
    notes = []
    for prefix, numbered in _by_prefix(copies).items():
        series = [_series(prefix, numbered, genome, size) for genome, size in enumerate(sizes)]
        counting = sum(_rises(numbers) or _rises(numbers[::-1]) for numbers in series if numbers)
        if not counting and not any(map(_has_runs, filter(None, series))):
            continue
        by_name = defaultdict(list)
        for _, copy in numbered:
            by_name[copy.gene.name.lower()].append(copy)
        shared = [same for same in by_name.values() if len({copy.genome for copy in same}) > 1]
        trusted = bool(shared) and sum(_are_alike(same, counting) for same in shared) >= 0.95 * len(shared)
        for name, same in by_name.items():
            confirmed = _have_one_protein(same)
            for copy in same:
                _rename(copy, name, trusted, confirmed)
        examples = ", ".join(copy.gene.name[:40] for _, copy in numbered[:3])
        start = f"Gene names such as {examples} look like serial numbers"
        if not trusted:
            notes.append(
                f"{start}, so these genes were matched by product. To match them by sequence, use --unit proteins."
            )
        elif counting > 1 and any(copy.named_by == "number" for _, copy in numbered):
            notes.append(f"{start}. Equal numbers were taken for the same gene. To check that, use --unit proteins.")
    return [Note("serial_numbers", text) for text in notes[:1]]


def _by_prefix(copies: list[Copy]) -> dict[str, Numbered]:
    numbered = defaultdict(list)
    for copy in copies:
        is_free = copy.named_by != "table" and (copy.details.kind or copy.is_from_gene_order)
        if is_free and (match := NUMBERED.fullmatch(copy.gene.name)) and may_be_serial(copy.gene.name):
            numbered[match[1].lower()].append((float(match[2]), copy))
    return {prefix: some for prefix, some in numbered.items() if len(some) >= 3}


def _series(prefix: str, numbered: Numbered, genome: int, size: int) -> list[float]:
    """The numbers along one annotated genome; none if they are too few to tell."""
    numbers = [number for number, copy in numbered if copy.genome == genome and not copy.is_from_gene_order]
    # A genome's own prefix, as in L5_1, L5_2, is on most of its genes, whereas ATG22_1, ATG22_2 are copies.
    least = 3 if COUNTING_WORD.fullmatch(prefix) else max(5, size // 2 + 1)
    return numbers if len(numbers) >= least else []


def _rises(numbers: list[float]) -> bool:
    """Whether the numbers mostly rise in small steps. Around a circle they fall once, wherever the record starts."""
    steps = [second - first for first, second in pairwise([*numbers, numbers[0]])]
    small = sum(0 < step <= 10 for step in steps)
    return sum(step < 0 for step in steps) <= 1 + len(steps) // 20 and small >= 0.75 * (len(steps) - 1)


def _has_runs(numbers: list[float]) -> bool:
    """Whether most neighbours are consecutive, which holds even if contigs are reordered or each counts from 1."""
    return sum(0 < abs(second - first) <= 1 for first, second in pairwise(numbers)) >= 0.75 * (len(numbers) - 1)


def _are_alike(same: list[Copy], counting_genomes: int) -> bool:
    annotated = [copy for copy in same if not copy.is_from_gene_order]
    lengths = [(copy.gene.end or 0) - (copy.gene.start or 0) for copy in annotated]
    products = {_product(copy) for copy in annotated} - {""}
    if len(products) > 1 or min(lengths, default=0) < 0.8 * max(lengths, default=0):
        return False
    # Numbers that are out of order in a genome were assigned by homology, not by position.
    if counting_genomes < 2 or all(map(_product, annotated)):
        return True
    return len({copy.details.fingerprint for copy in annotated} - {0}) <= 1


def _have_one_protein(same: list[Copy]) -> bool:
    return len(same) > 1 and all(copy.details.fingerprint == same[0].details.fingerprint != 0 for copy in same)


def _product(copy: Copy) -> str:
    product = copy.details.product
    return "" if is_numbered(product) or product == copy.gene.name.lower() else product


def _rename(copy: Copy, name: str, trusted: bool, confirmed: bool) -> None:
    """Reassign a family that came from a serial number. Others stay: a tRNA named 7 has its product's family."""
    if copy.is_from_gene_order or not copy.named_by or copy.family not in (name, name.rpartition("_")[0]):
        return
    if trusted or (confirmed and not _product(copy)):
        copy.family, copy.named_by = name, "number"
    elif _product(copy):
        copy.family, copy.named_by = _product(copy), "product"
    else:
        copy.family, copy.named_by = f"{UNNAMED}{copy.genome + 1}:{name}:{copy.gene.start}-{copy.gene.end}", ""
