"""Small histories whose answers are plain."""

import random

import pytest
from Bio.Seq import reverse_complement

import mcsp
from mcsp.formats.decoding import Source
from mcsp.formats.gene_orders import UNIMOG
from mcsp.units import unit_of
from planted import random_dna
from populations import Plan, Population

_PLAIN, _TURNED = "1 2 3 4 5", "1 -3 -2 4 5"
_PIECES = {name: random_dna(1200 if name.isupper() else 3000, seed) for seed, name in enumerate("abcdefgIXY")}
_PIECES |= {"n": "N" * 100, "s": random_dna(600, 50), "h": random_dna(80_000, 51)}


def of_orders(tree, *orders, **options):
    text = "".join(f">{name}\n{order}\n" for name, order in zip("abcdefgh", orders, strict=False))
    return mcsp.history(*UNIMOG.read(Source("orders", text), unit_of("genes")), tree=tree, **options)


def dna(name, layout):
    """Records are parted by |. A piece after − is reversed."""
    records = (
        "".join(reverse_complement(_PIECES[p[1]]) if p[0] == "-" else _PIECES[p] for p in record.split())
        for record in layout.split("|")
    )
    return mcsp.Genome(name, tuple(mcsp.Record(f"{name}{i}", text) for i, text in enumerate(records)))


def of_dna(tree, *layouts, **options):
    return mcsp.history(*map(dna, "ABCDEF", layouts), tree=tree, **options)


def rows(history):
    return sorted((each.node, each.kind, each.ambiguous) for each in history.changes)


def test_one_inversion_on_two_branches_is_one_site():
    history = of_orders("(((a,b),(c,d)),e);", _TURNED, _PLAIN, _TURNED, _PLAIN, _PLAIN, reference="e")
    assert rows(history) == [("a", "inversion", False), ("c", "inversion", False)]
    assert {(each.site, each.times, each.start, each.end) for each in history.changes} == {("R1", 2, 1, 3)}
    assert (history.status, history.structures, history.blocks, history.notes) == ("optimal", 2, 3, ())


@pytest.mark.parametrize("tree", ["((a,c,b,d,e),f);", "((((a:1,b:1):0,(c:1,d:1):0):1,e:1):1,f:1);"])
def test_a_change_that_repeats_at_one_fork_is_no_recurrence(tree):
    history = of_orders(tree, _TURNED, _PLAIN, _TURNED, _PLAIN, _PLAIN, _PLAIN)
    assert rows(history) == [("a", "inversion", True), ("c", "inversion", True)]
    assert sum(each.is_evidence for each in history.changes) == 1


def test_a_change_at_the_root_has_no_direction():
    assert rows(of_orders("(a,(b,c));", _TURNED, _PLAIN, _PLAIN)) == [("a", "inversion", True)]


def test_a_draft_that_hides_both_junctions_fits_two_structures_and_leaves_the_branch_open():
    history = of_orders("((((a,b)ab,c),d),e);", _TURNED, "1 | 2 3 | 4 5", _PLAIN, _PLAIN, _PLAIN)
    assert (history.members[1], rows(history)) == (("b", None, ("a", "c")), [("ab", "inversion", True)])


def test_a_draft_that_shows_one_junction_settles_both():
    history = of_orders("((((a,b)ab,c),d),e);", _TURNED, "1 -3 | -2 | 4 5", _PLAIN, _PLAIN, _PLAIN)
    assert (history.members[1], rows(history)) == (("b", "a", ("a",)), [("ab", "inversion", False)])


def test_a_fusion_counts_only_between_whole_chromosomes_and_a_note_says_so():
    orders = "1 2 3 4", "1 2 | 3 4", "1 2 | 3 4", "1 2 | 3 4"
    loose, whole = (of_orders("(((a,b),c),d);", *orders, whole_chromosomes=each) for each in (False, True))
    assert (rows(loose), "--whole-chromosomes" in dict(loose.notes)["draft"]) == ([], True)
    assert (rows(whole), whole.notes) == ([("a", "fusion", False)], ())


def test_two_contigs_among_drafts_are_no_reason_for_that_note():
    assert of_orders("((a,b),c);", "1 2 3 4", "1 2 | 3 4", "1 | 2 | 3 | 4").notes == ()


def test_without_a_tree_nothing_has_a_direction():
    history = of_orders(None, _TURNED, _PLAIN, "1 2 3 9 4 5", _TURNED)
    assert [(each.kind, each.ambiguous, each.times) for each in history.changes] == [("inversion", True, None)]
    assert [note.code for note in history.notes] == ["no_tree"]


def test_a_stranger_is_left_out_by_name():
    history = of_orders("(((a,b),c),d);", _TURNED, _PLAIN, _PLAIN, "1 7 8 9 6")
    assert ([each.genome for each in history.members], history.coverage) == (["a", "b", "c"], 1)
    assert ": d." in dict(history.notes)["left_out"]
    with pytest.raises(mcsp.McspError, match="No stretch of the reference"):
        of_orders(None, "1 2", "3 4")


def test_a_stranger_does_not_become_the_reference_by_being_longest():
    history = of_dna(None, "a b c", "a -b c", "a b c", "d e f s")
    assert (history.reference, history.structures, ": D." in dict(history.notes)["left_out"]) == ("A", 2, True)


def test_a_genome_that_is_no_dna_costs_no_other():
    history = mcsp.history(dna("A", "a b"), dna("B", "a -b"), dna("C", "a b"), "MKLVE" * 1300)
    assert (history.structures, "'d' has 'L' at position 3" in dict(history.notes)["left_out"]) == (2, True)


@pytest.mark.parametrize("reference", "ABCDE")
def test_gains_and_losses_fall_on_their_branches_whichever_is_the_reference(reference):
    layouts = "a X b c e f", "a X b c d e f", "a b c d e Y f", "a b c d e f", "a b c d e f"
    history = of_dna("((((A,B)AB,C),D),E);", *layouts, reference=reference)
    assert rows(history) == [("A", "loss", False), ("AB", "gain", False), ("C", "gain", False)]


@pytest.mark.parametrize("reference", "AC")
def test_two_insertions_at_one_site_are_two_characters(reference):
    history = of_dna("(((A,B),C),D);", "a X b", "a Y b", "a b", "a b", reference=reference)
    assert rows(history) == [("A", "gain", False), ("B", "gain", False)]


def test_a_contig_that_ends_at_a_site_says_nothing_of_it():
    history = of_dna("((((A,B),C)ABC,D),E);", "a X b c", "a | b c", "a X b c", "a b c", "a b c", reference="E")
    assert rows(history) == [("ABC", "gain", False)]
    assert history.workings.characters.states[:, 0].tolist() == [1, 0, 1, -1, -1]


def test_a_moved_piece_that_one_genome_lacks_is_a_loss_and_a_gain():
    layouts = "a c d b e", "a b c d e", "a b c d e", "a c d e", "a b c d e", "a b c d e"
    history = of_dna("((((A,B),C),(D,E)),F);", *layouts, reference="F")
    assert rows(history) == [("A", "gain", False), ("A", "loss", False), ("D", "loss", False)]


def test_an_element_has_one_label_in_gains_and_between_the_cuts_of_an_inversion():
    plain = "a I b c -I d I e f"
    history = of_dna("(((A,B),C),D);", "a I -c -b -I d I e f", "a I b c -I d I e I f", plain, plain, reference="D")
    assert [(each.kind, each.element) for each in history.changes] == [("inversion", "E1"), ("gain", "E1")]


def test_a_scaffolds_guess_is_no_rearrangement():
    assert of_dna("((A,B),C);", "a n -b n c", "a b c", "a b c").rearrangements == 0


def test_what_a_draft_lost_between_its_contigs_stays_in_the_blocks():
    history = of_dna("(((A,B),C),D);", "a -s c", "a | c", "a s c", "a s c")
    assert (history.coverage > 0.99, history.rearrangements, history.members[1].fits) == (True, 1, ("A", "C"))


def test_a_short_block_between_two_breakpoints_stays_though_an_element_lies_beside_it():
    layouts = "h -b I X -c d I e I", "h b X c d I e I", "h b X c d I e I"
    pair = mcsp.solve(dna("B", layouts[1]), dna("A", layouts[0]), unit="segments")
    history = of_dna("((A,B),C);", *layouts, reference="B")
    assert pair.indels > 1
    assert (history.blocks, rows(history)) == (5, [("A", "gain", False), *[("A", "inversion", False)] * 2])


def _respelt(genome, chance):
    records = []
    for record in chance.sample(genome.records, len(genome.records)):
        cut = chance.randrange(len(record)) * record.circular
        text = record.symbols[cut:] + record.symbols[:cut]
        records.append(mcsp.Record(record.name, chance.choice([text, reverse_complement(text)]), record.circular))
    return mcsp.Genome(genome.name, tuple(records))


@pytest.mark.parametrize("seed", range(4))
def test_a_planted_history_is_found_however_the_genomes_are_written(seed):
    population, chance = Population(random_dna(120_000, seed), Plan(12, 6, 1, 2, 0.4, 4), seed), random.Random(seed)
    genomes = [
        each if len(each.records) > 1 else mcsp.Genome(each.name, (mcsp.Record("r", each.records[0].symbols, True),))
        for each in population.genomes()
    ]
    one = mcsp.history(*genomes, tree=population.newick)
    other = mcsp.history(*(_respelt(each, chance) for each in chance.sample(genomes, 12)), tree=population.newick)
    assert (one.rearrangements, one.status) == (population.rearrangements, "optimal")
    for of_indels in (False, True):
        score = population.score(one.changes, one.reference, of_indels)
        assert score.or_marked >= score.planted - of_indels

    def answer(history):
        changes = [(c.node, c.kind, c.site, c.times, c.ambiguous, c.end - c.start) for c in history.changes]
        return history.reference, history.blocks, history.coverage, history.members, sorted(changes)

    assert answer(one) == answer(other)


def test_a_draft_that_no_structure_fits_in_the_end_founds_one():
    orders = "1 2 3 4 | 5 | 6 | 7", "1 -2 3 4 | 5 | 6 | 7", "1 | 2 | 3 4 | 5 6 7", "1 2 | 3 | 4 | 5 -6 | 7"
    history = of_orders(None, *orders, "1 -2 | 3 | 4 | 5 7 | 6")
    assert [each.structure for each in history.members] == [None, None, "c", "d", "e"]


def test_an_empty_genome_is_refused():
    with pytest.raises(mcsp.McspError, match="'b' is empty"):
        mcsp.history(_PIECES["a"], "")
