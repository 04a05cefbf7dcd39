"""Trees as programs write them, and how their leaves find the genomes."""

import dendropy
import pytest

import mcsp
from mcsp.ancestry.tree import pruned, rooted_at
from mcsp.formats.decoding import Source
from mcsp.formats.trees import PlainTree, format_newick, read_trees

_NEXUS = "#NEXUS\n[by a program; with care]\nbegin taxa;\n taxlabels a 'b c' d;\nend;\nbegin trees;\n{}\nend;\n"


def read(text):
    return read_trees(Source("t.nwk", text))[0]


def genomes(*names):
    orders = ([1, 2, 3], [1, -2, 3])
    return [
        mcsp.Genome(name, (mcsp.Record("r", tuple(mcsp.Gene(str(abs(g)), g // abs(g)) for g in orders[i == 0])),))
        for i, name in enumerate(names)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "((a,'b c'),d);",
        "((a,b c),d)",
        "((a:0.1,'b c':1e-06)95:0.3,d:2.):0.0;",
        "((a:0.1,'b c':0.2)98.5/100:0.3,d:2E-3);\n",
        "((a:[a note]0.1,'b c'[it's (odd); yes]:0.2):0.3[100],d:2);",
        '[&R] (\n  (a : 1,\n   "b c" : 1),\n  d\n);',
        "((a,'b c'),d);\n((a,d),'b c');\n",
        _NEXUS.format("tree tree_1 = [&R] ((a[&!color=#ff0000]:1,'b c':1)[&label=95,range={1,2}]:1,d:2);"),
        _NEXUS.format("Translate\n 1 a,\n 2 'b c',\n 3 d\n;\nTREE * 'my = tree' [&lnP=-3] = [&U] ((1,2)3,3);"),
    ],
)
def test_every_spelling_gives_the_same_tree(text):
    tree = read(text)
    assert (tree.parents, tree.labels[2:]) == ([-1, 0, 1, 1, 0], ["a", "b c", "d"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (">a\nACGT\n", "there is no tree"),
        (_NEXUS.format(""), "there is no tree"),
        ("((a,b),(c", "cut short"),
        ("(a,b)),c;", "damaged"),
        ("((a,b)(c,d));", "a comma is missing"),
        ("(a:x,b);", "damaged"),
    ],
)
def test_a_damaged_tree_is_refused(text, cause):
    with pytest.raises(mcsp.McspError, match=f"t.nwk: .*{cause}"):
        read(text)


def test_other_programs_read_back_any_name():
    names = ["a b", "it's", "x:y,(z)", "[w]", "under_score", "é"]
    text = format_newick(PlainTree([-1, *[0] * 6], ["root", *names], [None, *[0.5] * 6]))
    theirs = dendropy.Tree.get(data=text, schema="newick", preserve_underscores=True)
    assert read(text).labels[1:] == [leaf.taxon.label for leaf in theirs.leaf_node_iter()] == names


def test_rooting_and_pruning_keep_the_lengths_and_the_names_that_still_hold():
    tree = read("((a:1,b:2)ab:3,(c:4,d:5)cd:6,(e:1,x:1)100:1)top;")
    tree = rooted_at(tree, tree.labels.index("a"))
    tree = pruned(tree, {node: label for node, label in enumerate(tree.labels) if label in set("abcde")})
    text = format_newick(PlainTree(tree.parents, tree.names, tree.lengths))
    assert text == "(a:0.5,(b:2,((c:4,d:5)cd:6,e:2)N3:3)N2:0.5)N1;\n"


def test_a_ladder_of_5000_leaves():
    names = [f"g{i}" for i in range(5000)]
    text = "(" * 4999 + "g0," + ",".join(f"{name})" for name in names[1:])
    history = mcsp.history(*genomes(*names), tree=text, outgroup="g2500")
    assert [(each.node, each.ambiguous) for each in history.changes] == [("g0", False)]


def test_leaves_are_respelt_or_pruned():
    history = mcsp.history(*genomes("E. coli (K12)", "b c", "d"), tree="((E._coli__K12_,b_c),(d.ref,spare));")
    assert history.changes[0].node == "E. coli (K12)"
    assert [(note.code, "spare" in note.text) for note in history.notes] == [("pruned_leaves", True)]


def test_a_leaf_without_a_genome_can_root_the_tree():
    unrooted, rooted = (mcsp.history(*genomes(*"abc"), tree="(b,c,(a,x));", outgroup=each) for each in (None, "x"))
    assert ["unrooted" in dict(each.notes) for each in (unrooted, rooted)] == [True, False]
    assert [each.changes[0].ambiguous for each in (unrooted, rooted)] == [False, True]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"tree": "((strain_l,b),(c,other));"}, "'strain1' has no leaf. The nearest names are 'strain_l', 'other'"),
        ({"tree": "((strain1,b),(c,b));"}, "'b' has two leaves"),
        ({"reference": "strain"}, "reference 'strain' is not among the genomes. The nearest names are 'strain1'"),
        ({"outgroup": "z"}, "outgroup 'z' is not among"),
    ],
)
def test_names_that_do_not_fit_are_refused(more, message):
    with pytest.raises(mcsp.McspError, match=message):
        mcsp.history(*genomes("strain1", "b", "c"), **more)
