"""A scene is read back against the result that it shows."""

import dataclasses
import itertools
import random
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from Bio.Seq import complement, reverse_complement

import mcsp
from helpers import DATA, needs_data
from mcsp.report.picture import arranging, axes, draw_scene, staging
from mcsp.report.picture.features import gene_label
from mcsp.report.picture.labels import spread
from mcsp.report.picture.staging import stage
from mcsp.report.picture.svg import COLOURS
from mcsp.report.result_page import format_result_page
from naive import SHAPES, random_genomes, rules, shape_id
from planted import plant, random_dna
from report_inputs import annotated, backwards, with_events, with_insertion_repeat_and_isomer, with_inversion


def in_input(track, x):
    """The record and the position that are drawn at a point of a track."""
    (panel,) = [panel for panel in track.panels if panel.left < x < panel.left + panel.length]
    along = x - panel.left
    return panel.name, (panel.cut - along if panel.reversed else panel.cut + along) % panel.length


def words_of(picture):
    return " ".join(" ".join(ElementTree.fromstring(picture).itertext()).split())


def are_parallel(links):
    return not any(link.inverted for link in links) and sorted(links, key=lambda link: link.a_first) == sorted(
        links, key=lambda link: link.b_first
    )


@pytest.mark.parametrize("shape", SHAPES, ids=shape_id)
def test_ribbons_join_exactly_the_symbols_that_are_matched(shape):
    for seed in range(4):
        result = mcsp.solve(*random_genomes(seed, length=16, **shape), method="greedy", **rules(shape, seed % 2 == 1))
        scene = stage(result)
        homes = [[(record.name, i) for record in each.records for i in range(len(record))] for each in result.genomes]
        for g, links in enumerate(scene.ribbons):
            drawn = []
            for link in links:
                count = round(abs(link.a_last - link.a_first))
                for share in ((i + 0.5) / count for i in range(count)):
                    above = in_input(scene.tracks[g], link.a_first + share * (link.a_last - link.a_first))
                    below = in_input(scene.tracks[g + 1], link.b_first + share * (link.b_last - link.b_first))
                    drawn.append((link.block, (above[0], int(above[1])), (below[0], int(below[1]))))
            matched = [
                (block, homes[g][row[g]], homes[g + 1][row[g + 1]])
                for block, rows in enumerate(result.members, 1)
                for row in rows
            ]
            assert sorted(drawn) == sorted(matched)
        for genome, track in zip(result.genomes, scene.tracks, strict=True):
            symbols = {record.name: record.symbols for record in genome.records}
            for panel in track.panels:
                for i, letter in enumerate(panel.letters):
                    given = symbols[panel.name][int(in_input(track, panel.left + i + 0.5)[1])]
                    assert letter == (complement(given) if panel.reversed else given)


@pytest.mark.parametrize("seed", range(8))
def test_a_circle_that_starts_elsewhere_or_runs_the_other_way_lines_up(seed):
    order = list(range(1, 31))
    turned = order[3 * seed + 1 :] + order[: 3 * seed + 1]
    second = annotated("b", [backwards(turned) if seed % 2 else turned], True)
    scene = stage(mcsp.solve(annotated("a", [order], True), second))
    assert are_parallel(scene.ribbons[0])
    assert [track.changes for track in scene.tracks] == ["", "reversed and rotated" if seed % 2 else "rotated"]
    first, other = ([(gene.label, gene.left, gene.right, gene.head) for gene in each.genes] for each in scene.tracks)
    assert first == other


@pytest.mark.parametrize("draft_first", [False, True])
def test_contigs_are_ordered_and_turned_along_the_finished_genome(draft_first):
    order, chance = list(range(1, 61)), random.Random(0)
    contigs = [order[i : i + 6] if i % 18 else backwards(order[i : i + 6]) for i in range(0, 60, 6)]
    chance.shuffle(contigs)
    genomes = [annotated("finished", [order]), annotated("draft", [[99], *contigs])]
    scene = stage(mcsp.solve(*(genomes[::-1] if draft_first else genomes), unrelated="match"))
    tracks = {track.name: track for track in scene.tracks}
    assert are_parallel(scene.ribbons[0])
    assert (tracks["finished"].changes, tracks["draft"].changes) == ("", "reordered, 4 reversed")
    assert tracks["draft"].panels[-1].name == "contig_1"


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(("over", "first"), [([58, 59, 60, 1], "gene2"), (backwards([60, 1, 2, 3]), "gene60")])
def test_a_contig_over_the_origin_gets_no_ribbon_across_the_picture(circular, over, first):
    order = list(range(1, 61))
    rest = [gene for gene in order if gene not in map(abs, over)]
    result = mcsp.solve(annotated("finished", [order], circular), annotated("draft", [rest[30:], over, rest[:30]]))
    scene = stage(result)
    assert result.rearrangements == 0
    assert are_parallel(scene.ribbons[0])
    assert (scene.tracks[0].changes, scene.tracks[0].genes[0].label) == ("rotated", first)


def test_a_line_with_a_long_inversion_keeps_its_direction():
    order = list(range(1, 31))
    scene = stage(
        mcsp.solve(annotated("a", [order]), annotated("b", [order[:4] + backwards(order[4:26]) + order[26:]]))
    )
    assert [link.inverted for link in scene.ribbons[0]] == [False, True, False]


def test_crossings_are_those_counted_pair_by_pair():
    chance = random.Random(0)
    anchors = [arranging._Anchor(0, chance.randint(1, 9), target, True) for target in chance.sample(range(99), 12)]
    turns = [anchors[i:] + anchors[:i] for i in range(len(anchors))]
    assert arranging._crossings(anchors) == [
        sum(a.weight * b.weight for a, b in itertools.combinations(turn, 2) if a.target > b.target) for turn in turns
    ]


def test_an_axis_gives_the_positions_of_the_input():
    track = stage(with_inversion(40)).tracks[1]
    ticks = axes.ticks(track, 0.02, "bases")
    assert len(ticks) > 5
    for offset, words in ticks:
        assert in_input(track, offset / 0.02 - 0.25)[1] == pytest.approx(1000 * int(words.split()[0]) + 0.25)


def test_no_ribbon_claims_an_insertion_or_a_repeat_without_a_partner():
    scene = stage(with_insertion_repeat_and_isomer())
    features = scene.tracks[1].unmatched
    assert [feature.kind for feature in features] == ["unmatched", "repeat"]
    ends = [end for feature in features for end in (feature.left, feature.right)]
    assert ends == pytest.approx([4000, 5500, 9500, 10500], abs=30)
    for feature, link in itertools.product(features, scene.ribbons[0]):
        assert max(link.b_first, link.b_last) <= feature.left or min(link.b_first, link.b_last) >= feature.right
    first_block = scene.tracks[1].boxes[0]
    assert first_block.left < features[0].left < features[1].right < first_block.right
    for entry in ("no match found", "repeat without a match", "perhaps an isomer"):
        assert entry in words_of(draw_scene(scene))


@pytest.mark.parametrize("seed", range(10))
def test_labels_keep_their_distance_and_their_order(seed):
    chance = random.Random(seed)
    wanted = [chance.uniform(0, 40 * (seed + 1)) for _ in range(30)]
    places = spread(wanted, pitch=10, reach=15)
    assert {0, 1, 2, 3} <= set(places)
    assert all(abs(place - wanted[i]) <= 15 + 1e-9 for i, place in places.items())
    ordered = [places[i] for i in sorted(places, key=wanted.__getitem__)]
    assert all(right - left >= 10 - 1e-9 for left, right in itertools.pairwise(ordered))


@pytest.mark.parametrize(
    ("name", "family", "label"),
    [("16S ribosomal RNA", "rrnS", "rrnS"), ("hypothetical protein", "7", ""), ("DNA ligase", "7", "DNA ligase")],
)
def test_a_label_is_short_and_says_something(name, family, label):
    assert gene_label(mcsp.Gene(family, 1, name, "", 0, 9)) == label


def test_what_is_left_out_is_said(monkeypatch):
    monkeypatch.setattr(staging, "MOST_TRACKS", 3)
    monkeypatch.setattr(staging, "_MOST_BOXES", 6)
    result = mcsp.solve("AAAACCGT", "TGCCAAAA", "GTCCAAAA", "CCAAAATG")
    scene = stage(result)
    assert sorted(result.blocks[number - 1].length for number in scene.blocks) == [2, 4]
    assert "The first 3 of 4 genomes are shown. The 2 longest blocks are shown." in words_of(draw_scene(scene))
    assert "These are the 2 longest of 4 blocks." in format_result_page(result, scene)


@pytest.mark.parametrize(
    ("modules", "heavy"),
    [
        ("mcsp.report.result_files", {"jinja2", "matplotlib", "pandas"}),
        ("mcsp.pipeline.jobs.pair, mcsp.formats.reading, mcsp.units.letters", {"numpy"}),
    ],
)
def test_a_job_imports_nothing_heavy_to_write_its_result_or_to_parse(modules, heavy):
    code = f"import sys, {modules}; print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"


@needs_data
def test_the_two_plastids_are_no_knot():
    files = [DATA / "real/genbank" / name for name in ("plastid_tobacco.gbk", "plastid_artemisia.gb.gz")]
    scene = stage(mcsp.solve(*mcsp.read(*files, unit="segments"), unit="segments"))
    assert scene.tracks[1].changes == "reversed and rotated"
    assert {box.block for box in scene.tracks[1].boxes if box.inverted} > set(scene.isomers) != set()
    inverted = [link for link in scene.ribbons[0] if link.inverted and link.block not in scene.isomers]
    assert sum(abs(link.a_last - link.a_first) for link in inverted) == pytest.approx(19_000, abs=4000)


def test_marks_lie_where_the_events_do_and_a_block_that_was_set_aside_is_faint():
    result = with_events()
    scene, (inversion, *indels) = stage(result), result.events
    for g, track in enumerate(scene.tracks):
        spans = {
            role: sorted(mark[2:] for mark in track.marks if mark.role == role) for role in ("cut", "repeat", "indel")
        }
        assert spans["cut"] == [(cut.start, cut.end) for cut in inversion.cuts[2 * g : 2 * g + 2]]
        assert [right - left for left, right in spans["repeat"]] == pytest.approx([1000, 1000], abs=30)
        assert spans["indel"] == sorted(each.stretches[g][1:] for each in indels)
        (aside,) = scene.aside[g]
        assert [gene.block for gene in track.genes].count(aside) == 2
    assert f'fill="{COLOURS["aside"].fill}"' in draw_scene(scene)


@pytest.mark.parametrize(("copy", "is_faint"), [(2, False), (5, True)])
def test_among_several_genomes_a_repeat_is_faint_if_it_is_paired_otherwise_than_in_its_pair(copy, is_faint):
    """The third genome lets one of two copies be matched. Any choice gives as few blocks."""
    twins, third = [1, 2, 99, 3, 4, 99, 5, 6], [1, 2, 3, 4, 5, 6, 7, 99]
    genomes = annotated("a", [twins]), annotated("twin", [twins]), annotated("c", [third])
    result = mcsp.solve(*genomes, unrelated="match")
    (number,) = [number for number, block in enumerate(result.blocks, 1) if block.length == 1]
    blocks = list(result.blocks)
    places = (mcsp.Place(0, start, start + 1, "+") for start in (2, copy, 7))
    blocks[number - 1] = blocks[number - 1]._replace(places=tuple(places))
    assert stage(dataclasses.replace(result, blocks=tuple(blocks))).aside[1] == ({number} if is_faint else set())


def test_a_ribbon_is_paler_where_identity_is_lower():
    a, b = random_dna(5000, 1), random_dna(5000, 2)
    result = mcsp.solve(a + b, a + reverse_complement(plant(b, 0, 0.1, 0).letters), unit="segments")
    ribbons = [each for each in ElementTree.fromstring(draw_scene(stage(result))).iter() if each.get("fill-opacity")]
    opacities = {each.get("fill"): float(each.get("fill-opacity")) for each in ribbons}
    assert opacities[COLOURS["inverted"].fill] < 0.7 * opacities[COLOURS["same"].fill]


def test_a_circle_that_was_opened_elsewhere_and_read_as_a_line_is_drawn_without_a_crossing():
    letters = random_dna(20_000, 3)
    result = mcsp.solve(letters, letters[8000:] + letters[:8000], unit="segments")
    scene = stage(result)
    assert (result.rearrangements, scene.tracks[1].changes) == (0, "rotated")
    assert all(abs(link.a_first - link.b_first) < 20 for link in scene.ribbons[0])
