"""Genes matched by name and by protein."""

import multiprocessing
import random
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import mcsp
from contenders import peak_megabytes
from inputs import data
from mcsp.homology.genes import match_genes

MYCOPLASMA = ("real/genbank/mycoplasma_GCF_000023685.1.gbff.gz", "real/genbank/mycoplasma_GCF_000800785.1.gbff.gz")
PAIRS = {
    "one assembly by Prokka and by Bakta": ("annotations/contigs_prokka.gbk", "annotations/contigs_bakta.gbff"),
    "one phage by NCBI and by pharokka": ("annotations/phage_ncbi.gbk", "annotations/phage_pharokka.gbk"),
    "phages L5 and Trixie": ("annotations/phage_L5.gb", "annotations/phage_Trixie.gb"),
    "L5 and the unrelated Alice": ("annotations/phage_L5.gb", "annotations/phage_Alice.gb"),
    "two fungal clusters": ("annotations/cluster_alliaceus.gbk", "annotations/cluster_burnettii.gbk"),
    "two *Mycoplasma*": MYCOPLASMA,
    "two chromosomes by DFAST": ("annotations/dfast_AP027078.gb.gz", "annotations/dfast_AP027131.gb.gz"),
    "human and *Drosophila* mitochondria": ("real/genbank/mito_human.gbk", "real/genbank/mito_drosophila.gb"),
}
_AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def proteins() -> Iterator[tuple[object, ...]]:
    """Matched genes and blocks with `--drop-private`. CPU seconds are those of finding the protein families."""
    yield "pair", "by name", "by protein", "of which CDS", "seconds"
    for title, files in PAIRS.items():
        cells = []
        for unit in ("genes", "proteins"):
            genomes = _read(files, unit)
            started = time.process_time()
            matched, _ = match_genes(genomes, unit == "proteins")
            seconds = time.process_time() - started
            result = mcsp.solve(*genomes, unit=unit, unrelated="match", drop_private=True)
            cells.append(f"{result.shared} in {result.size}")
        yield title, *cells, _matched_cds(matched), f"{seconds:.2f}"


def proteome_size() -> Iterator[tuple[object, ...]]:
    """Protein families of the two *Mycoplasma*, with copies of each that differ from it in 30% of their amino acids."""
    yield "copies", "proteins", "matched", "seconds", "peak MB"
    for copies in (1, 3, 10):
        with multiprocessing.get_context("spawn").Pool(1) as pool:  # Each has its own imports and peak of memory.
            yield pool.apply(_measure, (copies,))


def _read(files: tuple[str, ...], unit: str) -> list[mcsp.Genome]:
    return mcsp.read(*(data() / file for file in files), unit=unit)


def _matched_cds(genomes: list[mcsp.Genome]) -> int:
    first, second = (
        Counter(
            gene.family
            for record in genome.records
            for gene, details in zip(record.symbols, record.details, strict=True)
            if isinstance(gene, mcsp.Gene) and details.kind == "CDS"
        )
        for genome in genomes
    )
    return (first & second).total()


def _measure(copies: int) -> tuple[object, ...]:
    chance = random.Random(1)
    genomes = [
        replace(genome, records=(*genome.records, *(_diverged(genome.records[0], chance) for _ in range(copies - 1))))
        for genome in _read(MYCOPLASMA, "proteins")
    ]
    count = sum(bool(each.translation) for genome in genomes for record in genome.records for each in record.details)
    started = time.process_time()
    matched, _ = match_genes(genomes, by_protein=True)
    seconds = time.process_time() - started
    return copies, f"{count:,}", f"{_matched_cds(matched):,}", f"{seconds:.2f}", round(peak_megabytes())


def _diverged(record: mcsp.Record, chance: random.Random) -> mcsp.Record:
    def mutated(protein: str) -> str:
        return "".join(chance.choice(_AMINO_ACIDS) if chance.random() < 0.3 else letter for letter in protein)

    return replace(
        record, details=tuple(each._replace(translation=mutated(each.translation)) for each in record.details)
    )


SUITES = (proteins, proteome_size)
