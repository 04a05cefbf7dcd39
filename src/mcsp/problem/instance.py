"""One instance of the problem: genomes, the rules for comparing them, and their encoding as integers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from mcsp.errors import InputError, TooLargeError
from mcsp.options import Options
from mcsp.problem.genome import Gene, Genome, distinct_names
from mcsp.problem.orders import Orders
from mcsp.problem.strings import Strings, is_in_every_genome, offsets, select
from mcsp.runtime.arrays import Ints

COMPLEMENT = dict(zip("ACGTRYKMBVDHSWN", "TGCAYRMKVBHDSWN", strict=True))
_NOT_NUCLEOTIDE = re.compile(f"[^{''.join(COMPLEMENT)}U]")
_UPPER_CASE = {code: code - 32 for code in range(ord("a"), ord("z") + 1)}
_SHORTEST_DNA = 500  # bases; less has no room for segments


@dataclass(frozen=True)
class Instance:
    """Genomes, and the strings of integers that the methods get in their place."""

    genomes: tuple[Genome, ...]
    strings: Strings
    symbol_names: list[str]  # per code
    origin: Ints  # per position, its index in the record as given
    orders: Orders


def with_names_and_topology(genomes: Sequence[Genome], options: Options) -> tuple[Genome, ...]:
    """The genomes with distinct names and the chosen topology. Raises InputError unless they are two or more alike."""
    if len(genomes) < 2:
        raise InputError(
            f"A partition needs two or more genomes, but the input holds {len(genomes)}. "
            "Give one file per genome, or one file with an entry for each."
        )
    has_genes = genomes[0].has_genes
    for genome in genomes:
        if not len(genome):
            raise InputError(f"Genome '{genome.name}' is empty. Give it a sequence or leave it out.")
        if any(isinstance(record.symbols, str) == has_genes for record in genome.records):
            raise mixing_error(genomes[0], genome)
    settled = []
    for genome, name in zip(genomes, distinct_names(genome.name for genome in genomes), strict=True):
        genome = with_topology(genome, options)
        settled.append(genome if name == genome.name else replace(genome, name=name))
    return tuple(settled)


def mixing_error(one: Genome, other: Genome) -> InputError:
    return InputError(
        f"'{one.name}' and '{other.name}' mix letters with genes. "
        "Give the same kind of input for all. To read the genes of annotated files, use --unit genes."
    )


def with_topology(genome: Genome, options: Options) -> Genome:
    if options.topology == "auto":
        return genome
    return replace(genome, records=tuple(replace(r, circular=options.topology == "circular") for r in genome.records))


def standardise(genomes: Sequence[Genome], options: Options) -> tuple[Genome, ...]:
    """The genomes with their symbols as they are compared: upper case, RNA as DNA, and final families."""
    _require_few_symbols(genomes, options)
    if genomes[0].has_genes:
        return _with_variants_resolved(genomes)
    convert = _letter_standard(genomes, options.strand == "both")
    return tuple(
        Genome(genome.name, tuple(replace(record, symbols=convert(record.symbols)) for record in genome.records))
        for genome in genomes
    )


def _require_few_symbols(genomes: Sequence[Genome], options: Options) -> None:
    total = sum(map(len, genomes))
    if total > options.max_symbols:
        remedy = "Raise" if genomes[0].has_genes else "For real DNA use --unit segments; or raise"
        raise TooLargeError(
            f"The genomes have {total:,} letters, genes or segments; the limit is {options.max_symbols:,}. "
            f"{remedy} --max-symbols (max_symbols in a config)."
        )


def _with_variants_resolved(genomes: Sequence[Genome]) -> tuple[Genome, ...]:
    """Splits a family by variant if none of its copies lacks one, and otherwise forgets the variants."""
    genes = [gene for genome in genomes for gene in genome.genes]
    if not any(gene.variant for gene in genes):
        return tuple(genomes)
    whole = {gene.family for gene in genes if not gene.variant}

    def resolve(gene: Gene) -> Gene:
        family = gene.family if gene.family in whole else f"{gene.family}-{gene.variant}"
        return gene._replace(family=family, variant="")

    return tuple(genome.with_genes(list(map(resolve, genome.genes))) for genome in genomes)


def is_dna(genome: Genome) -> bool:
    """Whether the genome is long enough for segments, and nearly all A, C, G, T and N."""
    if genome.has_genes or len(genome) < _SHORTEST_DNA:
        return False
    sample = "".join(str(record.symbols[:10_000]) for record in genome.records[:100])
    return sum(map(sample.count, "ACGTN")) >= 0.95 * len(sample)


def _letter_standard(genomes: Sequence[Genome], both_strands: bool) -> Callable[[Any], str]:
    """A function that turns letters to upper case, and also U to T if all records are DNA or RNA."""
    u_is_t = True
    for genome in genomes:
        for record in genome.records:
            text = cast(str, record.symbols).translate(_UPPER_CASE)
            stray = _NOT_NUCLEOTIDE.search(text)
            if stray and both_strands:
                raise InputError(
                    f"Record '{record.name}' of '{genome.name}' has '{stray[0]}' at position {stray.end()}, "
                    "which has no complement. Only DNA and RNA have two strands: use --strand forward."
                )
            if stray or ("T" in text and "U" in text and not both_strands):
                u_is_t = False
    table = _UPPER_CASE | (str.maketrans("Uu", "TT") if u_is_t else {})
    return lambda text: text.translate(table)


def reads_both_strands(genomes: Sequence[Genome], options: Options) -> bool:
    return genomes[0].has_genes if options.strand == "auto" else options.strand == "both"


def encode(orders: Orders, options: Options) -> Instance:
    _require_few_symbols(orders.genomes, options)
    genomes = orders.partitioned
    both_strands = reads_both_strands(genomes, options)
    records = [record for genome in genomes for record in genome.records]
    if genomes[0].has_genes:
        encoded = _encode_genes([gene for genome in genomes for gene in genome.genes], both_strands)
    else:
        encoded = _encode_letters("".join(cast(str, record.symbols) for record in records), both_strands)
    codes, complement, symbol_names = encoded
    lengths = np.array([len(record) for record in records])
    strings = Strings(
        codes=codes,
        complement=np.array(complement if both_strands else range(len(symbol_names)), np.int32),
        both_strands=both_strands,
        genomes=len(genomes),
        record_start=offsets(lengths),
        record_genome=np.array([g for g, genome in enumerate(genomes) for _ in genome.records], np.int32),
        circular=np.array([record.circular for record in records], np.bool_),
        record=np.repeat(np.arange(len(records), dtype=np.int32), lengths),
    )
    origin = np.arange(len(codes), dtype=np.int32) - strings.record_start[strings.record]
    if options.drop_private:
        keep = is_in_every_genome(strings)
        strings, origin = select(strings, keep), origin[keep]
    return Instance(orders.genomes, strings, symbol_names, origin, orders)


def _encode_genes(genes: list[Gene], both_strands: bool) -> tuple[Ints, list[int], list[str]]:
    number: dict[str, int] = {}
    codes = [2 * number.setdefault(gene.family, len(number)) + (gene.strand < 0) for gene in genes]
    names = [sign + family for family in number for sign in ("" if both_strands else "+", "-")]
    return np.array(codes, np.int32), [code ^ 1 for code in range(len(names))], names


def _encode_letters(text: str, both_strands: bool) -> tuple[Ints, list[int], list[str]]:
    points = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
    letters = sorted(COMPLEMENT) if both_strands else [chr(p) for p in np.flatnonzero(np.bincount(points))]
    code_of = np.zeros(ord(letters[-1]) + 1, np.int32)
    code_of[[ord(letter) for letter in letters]] = np.arange(len(letters))
    if not both_strands:
        return code_of[points], [], letters
    names = ["/".join(sorted({letter, COMPLEMENT[letter]})) for letter in letters]
    return code_of[points], [letters.index(COMPLEMENT[letter]) for letter in letters], names
