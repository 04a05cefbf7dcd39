"""Figures on published instances and real genomes, which are not part of this repository."""

import itertools
import re

import pytest

import mcsp
from helpers import DATA, needs_data, read_rows, strings_of
from mcsp.formats.family_tables import read_families
from mcsp.ilp.formulations import build_model
from mcsp.ilp.solving import solve_formulation
from mcsp.options import Options
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.runtime.clock import Clock

pytestmark = needs_data
REAL = DATA / "real"
ANNOTATIONS = DATA / "annotations"
MISPRINTS = {("group1", "4"): 4229, ("group1", "9"): 4581, ("real", "10"): 69849}


def variables(strings, formulation):
    return len(build_model(strings, Options(method=formulation)).cost)


@pytest.mark.parametrize("row", read_rows(PUBLISHED / "set1.tsv"), ids=lambda row: f"{row['group']}_{row['id']}")
def test_set_1_has_the_published_counts_and_relaxation(row):
    strings = strings_of(mcsp.read(DATA / "paper/set1" / row["file"]))
    assert variables(strings, "cb") == MISPRINTS.get((row["group"], row["id"]), int(row["cb_variables"]))
    assert variables(strings, "cs") == int(row["cs_variables"])
    (reference,) = [each for each in read_rows(PUBLISHED / "reference.tsv") if each["file"] == row["file"]]
    options = Options(method="cs", lp_time_limit=300)
    lp_bound = solve_formulation(strings, options, Clock()).lp_bound
    assert lp_bound == pytest.approx(float(reference["lp_bound"]), abs=1e-3)


@pytest.mark.parametrize("row", read_rows(PUBLISHED / "set2.tsv"), ids=lambda row: f"n{row['n']}_a{row['alphabet']}")
def test_set_2_has_the_published_mean_counts(row):
    files = (DATA / "paper/set2").glob(f"n_{row['n']}_sigma_{row['alphabet']}_linear.*")
    instances = [strings_of(mcsp.read(file)) for file in files]
    for model in ("cb", "cs"):
        assert sum(variables(strings, model) for strings in instances) / 10 == float(row[f"{model}_variables"])


@pytest.mark.parametrize(
    ("file", "pick", "drop", "size"),
    [
        *(("human_mouse.unimog", [], drop, 1033) for drop in (False, True)),
        ("plasmid_pair_1.unimog", [], False, 12),
        ("plasmid_pair_1.unimog", [], True, 9),
        ("plasmid_pair_6.unimog", [], False, 20),
        ("plasmid_pair_6.unimog", [], True, 4),
        ("mammal_xchr.txt", ["M", "H"], False, 200),
        ("mammal_xchr.txt", ["M", "H"], True, 66),
        ("mammal_xchr.txt", [], True, 79),
    ],
)
def test_known_optima_of_gene_orders(file, pick, drop, size):
    result = mcsp.solve(*mcsp.read(REAL / "gene_orders" / file, pick=pick), unrelated="match", drop_private=drop)
    assert (result.size, result.optimal) == (size, True)


def test_animal_mitochondria_share_37_genes():
    files = [REAL / "genbank" / name for name in ("mito_human.gbk", "mito_zebrafish.gb", "mito_drosophila.gb")]
    genomes = mcsp.read(*files, unit="genes")
    assert mcsp.solve(*genomes).shared == 37
    assert mcsp.solve(*genomes[:2]).size == 1


def test_every_pair_of_plastids_shares_most_genes():
    for pair in itertools.combinations(mcsp.read(*REAL.glob("genbank/plastid_*"), unit="genes"), 2):
        assert mcsp.solve(*pair, unrelated="match").shared > 0.75 * min(map(len, pair))


@pytest.mark.parametrize("unit", ["letters", "genes", "proteins"])
@pytest.mark.parametrize("twins", ["contigs_prokka.gff contigs_prokka.gbk", "contigs_bakta.gff3 contigs_bakta.gbff"])
def test_a_gff3_gives_what_its_genbank_twin_does(twins, unit):
    first, second = (mcsp.read(ANNOTATIONS / name, unit=unit) for name in twins.split())
    assert first == second


def test_a_gff3_from_ncbi():
    (genome,) = mcsp.read(ANNOTATIONS / "ncbi_NC_013668.gff3", unit="genes")
    assert (len(genome), genome.records[0].bases, genome.genes[0][4:6]) == (133, 248526, (792, 4171))


def test_mitochondria_in_other_spellings():
    turtle = mcsp.read(ANNOTATIONS / "mito_turtles.gb.gz", unit="genes", pick="AB012104")
    result = mcsp.solve(*turtle, *mcsp.read(REAL / "genbank/mito_zebrafish.gb", unit="genes"))
    assert (result.size, result.shared) == (1, 37)
    order, human = mcsp.read(ANNOTATIONS / "mitos2.geneorder", REAL / "genbank/mito_human.gbk", unit="genes")
    assert mcsp.solve(order, human, unrelated="match").shared == len(order) == 18


@pytest.mark.parametrize("table", ["gene_presence_absence.csv", "Orthogroups.tsv"])
def test_real_pangenome_tables(table):
    assert len({family for column in read_families(ANNOTATIONS / table).values() for family in column.values()}) == 39


def by_protein(*patterns):
    paths = [path for pattern in patterns for path in sorted(DATA.glob(pattern))]
    return mcsp.solve(*mcsp.read(*paths, unit="proteins"), unit="proteins", drop_private=True)


@pytest.mark.parametrize(
    ("patterns", "matched", "blocks"),
    [
        (["annotations/contigs_*.gb*"], 90, 2),
        (["annotations/phage_*.gbk"], 9, 1),
        (["annotations/phage_[LT]*.gb"], 66, 7),
        (["annotations/cluster_*"], 9, 3),
        (["real/genbank/mycoplasma_*"], 700, 74),
        (["annotations/dfast_*"], 318, 111),
        (["real/genbank/mito_human.gbk", "real/genbank/mito_drosophila.gb"], 37, 21),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_related_genomes_match_by_protein(patterns, matched, blocks):
    result = by_protein(*patterns)
    assert result.shared >= matched
    assert result.shared / result.size >= 0.9 * matched / blocks


def test_unrelated_phages_share_few_proteins():
    first, second = by_protein("annotations/phage_[LA]*.gb").genomes
    shared = {gene.family for gene in first.genes} & {gene.family for gene in second.genes}
    assert sum(not family.startswith("trn") for family in shared) <= 4


@pytest.mark.parametrize("strand", ["forward", "both"])
def test_two_mitochondria_by_letter(strand):
    pair = mcsp.read(*REAL.glob("fasta/MT-*"))
    result = mcsp.solve(*pair, unrelated="match", strand=strand, method="search", restarts=1)
    assert result.size < 0.9 * mcsp.solve(*pair, unrelated="match", strand=strand, method="greedy").size


@pytest.mark.filterwarnings("ignore::Bio.BiopythonParserWarning")
@pytest.mark.parametrize("path", sorted(REAL.glob("*/*")), ids=lambda path: path.name)
def test_every_real_file_is_read_as_biopython_reads_it(path):
    import gzip

    from Bio import SeqIO

    from mcsp.formats.decoding import read_source
    from mcsp.formats.reading import READERS
    from mcsp.formats.sniffing import sniff

    if path.suffix == ".dcj" or path.name in ("DS830848.gb", "bad_origin_wrap.gb"):
        with pytest.raises(mcsp.McspError, match=r"none of FASTA|has no sequence"):
            mcsp.read(path)
        return
    genomes, kind = mcsp.read(path), sniff(read_source(path, 100), READERS)
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        if path.parent.name == "gene_orders":
            words = [word for line in file if line[0] not in ">#" for word in line.split() if word not in "|)$@"]
            assert sum(map(len, genomes)) == len(words)
            return
        dialect = {"aster_blast.pro": "fasta-blast", "aster_pearson.pro": "fasta-pearson"}.get(path.name, kind)
        assert [genome.records[0].symbols for genome in genomes] == [
            str(r.seq).upper() for r in SeqIO.parse(file, dialect)
        ]


def test_the_summary_of_two_e_coli_is_short_and_has_one_count_of_rearrangements(cli):
    done = cli("solve", *(DATA / f"chromosomes/ecoli_{name}.gbk.gz" for name in ("K12", "O157")), "--unit", "segments")
    lines = (done.out + done.err).splitlines()
    assert (len(lines) <= 15, max(map(len, lines)) <= 100) == (True, True)
    assert re.findall(r"rearrangement|breakpoint|DCJ|\d blocks", done.out + done.err) == ["rearrangement"]
