"""Seeded properties of the parsers that are our own."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzing import TARGETS, fuzz
from mcsp.formats.decoding import decode
from mcsp.formats.reading import read_entries
from mcsp.outputs.layout import folder_names
from mcsp.outputs.tables import escape_formula, unescape_formula
from mcsp.problem.generate import format_fasta
from mcsp.units import unit_of

seeded = settings(derandomize=True, deadline=None, database=None)
gene = st.tuples(st.from_regex(r"[A-Za-z0-9][A-Za-z0-9_.]{0,6}", fullmatch=True), st.sampled_from([1, -1]))
chromosomes = st.lists(st.tuples(st.lists(gene, min_size=2, max_size=6), st.booleans()), min_size=1, max_size=3)


@seeded
@given(st.lists(chromosomes, min_size=1, max_size=3), st.sampled_from(["|)", "$@"]), st.sampled_from([" ", "\n", "\t"]))
def test_a_written_gene_order_reads_back(genomes, ends, space):
    text = "".join(
        f">g{g}\n"
        + "".join(
            space.join([*("-" * (sign < 0) + name for name, sign in genes), ends[circular]]) + "\n"
            for genes, circular in genome
        )
        for g, genome in enumerate(genomes)
    )
    _, entries = read_entries(decode("x", text.encode()), unit_of("letters"))
    assert [
        [([gene[:2] for gene in record], record.circular) for record in entry.records] for entry in entries
    ] == genomes


@seeded
@given(st.lists(st.text("ACGTNMKLE", min_size=1, max_size=300), min_size=1, max_size=4))
def test_a_written_fasta_reads_back(sequences):
    text = format_fasta({f"s{i}": letters for i, letters in enumerate(sequences)})
    assert [
        entry.records[0].symbols for entry in read_entries(decode("x", text.encode()), unit_of("letters"))[1]
    ] == sequences


@seeded
@given(st.text("='+-@1a\t"))
def test_escaping_a_formula_can_be_undone(text):
    assert unescape_formula(escape_formula(text)) == text
    assert not escape_formula(text).startswith(("=", "@", "\t", "+a", "-a"))


@seeded
@given(st.lists(st.text("aA./%~ 4é", min_size=1, max_size=60), unique=True))
def test_every_id_gets_a_safe_folder_of_its_own(ids):
    names = list(folder_names(ids).values())
    assert len({name.lower() for name in names}) == len(ids)
    assert all("/" not in name and name[0] != "." and len(name) <= 120 for name in names)


@pytest.mark.parametrize("target", TARGETS)
def test_damaged_files_are_read_or_refused(target, tmp_path):
    read, refused = fuzz(target, range(300), tmp_path)
    assert read > 0
    assert refused > 0
