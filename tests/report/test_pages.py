"""What a reader does with the pages of pairs, collections and the workflow: at a desk, and on a phone."""

import re
from dataclasses import replace

import pytest
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from playwright.sync_api import expect

import mcsp
from browsing import assert_legible, brightness, gene, middle, press, settle, show
from mcsp.errors import TooLargeError
from mcsp.options import Options
from mcsp.problem.generate import random_pair
from mcsp.report.event_words import events_headline
from mcsp.report.page import write_report
from planted import random_dna
from report_inputs import annotated, backwards, summarise, with_events


def span(first, last):
    return list(range(first, last + 1))


def inverted(order, first, last):
    """The order with what lies from the one gene to the other inverted."""
    i, j = sorted(map([abs(each) for each in order].index, (first, last)))
    return order[:i] + backwards(order[i : j + 1]) + order[j + 1 :]


def row_of(page, text):
    return page.locator("#event-list tbody tr", has_text=text).first


def test_the_picture_is_drawn_for_the_width_at_hand_and_in_the_dark(device, tmp_path):
    picture = show(device, with_events(), tmp_path)
    assert {"Escherichia coli", "Escherichia coli first"} & set(assert_legible(picture))
    press(device, device.get_by_role("button", name="Zoom in"))
    for width in (320, 600, 900, 390):
        device.set_viewport_size({"width": width, "height": 900})
        device.wait_for_function("view.drawing === fitting(scene.views[0])")
        expect(device.locator("#zoom")).to_have_text("2×")
        assert device.evaluate("document.documentElement.scrollWidth") <= width
        assert_legible(picture)
    press(device, device.get_by_role("button", name="Dot plot"))
    assert_legible(picture)
    device.emulate_media(color_scheme="dark")
    assert brightness(device, "body", "backgroundColor") == brightness(device, "#figure svg > rect", "fill") < 0.2
    assert min(brightness(device, "body", "color"), brightness(device, "#figure svg > text", "fill")) > 0.8


def test_a_translocation_shows_its_arms_and_chromosomes_have_colours(device, tmp_path):
    before = [span(1, 30), span(31, 60), span(61, 80)]
    after = [span(1, 22) + span(55, 60), span(31, 54) + span(23, 30), span(61, 80)]
    result = mcsp.solve(annotated("a", before), annotated("b", after))
    show(device, result, tmp_path)
    colours = [device.locator(f'.ribbon[data-block="{block}"]').get_attribute("fill") for block in range(1, 6)]
    assert [colours.index(colour) for colour in colours] == [0, 0, 2, 2, 4]
    press(device, row_of(device, "translocation"))
    for view, kind in (("Tracks", "ribbon"), ("Dot plot", "stroke")):
        press(device, device.get_by_role("button", name=view))
        settle(device)
        strong = device.locator(f'.{kind}[opacity="1"]')
        assert sorted(each.get_attribute("data-block") for each in strong.all()) == ["2", "4"]
        bands = [each.bounding_box() for each in device.locator("#figure path.chosen").all()]
        assert [max(band["width"], band["height"]) > 50 for band in bands] == [True, True]


@pytest.mark.parametrize("owner", [0, 1])
def test_a_gene_of_one_genome_is_shown_at_its_site_in_the_other(device, owner, tmp_path):
    orders = [span(1, 200), span(1, 20) + span(301, 360) + span(21, 100) + span(401, 403) + span(101, 200)]
    genomes = [annotated(name, [order]) for name, order in zip("ab", orders[:: 1 if owner else -1], strict=True)]
    show(device, mcsp.solve(*genomes, unrelated="match"), tmp_path)
    device.get_by_label("Find a gene").fill("gene402")
    device.keyboard.press("Enter")
    settle(device)
    left, right = (middle(gene(device, 1 - owner, number))[0] for number in (100, 101))
    assert left < middle(device.locator(".gene.found"))[0] < right
    expect(device.locator("#chosen")).to_contain_text(re.compile("gene402.*(insertion|deletion)"))
    with device.expect_download() as download:
        press(device, device.get_by_role("button", name="Save as SVG"))
    assert download.value.suggested_filename == "a_vs_b_gene402.svg"


def test_positions_sort_as_numbers(device, tmp_path):
    order = span(1, 2000)
    changed = [each for each in order if each not in (5, 90, 450, 1900)]
    show(device, mcsp.solve(annotated("a", [order]), annotated("b", [changed]), unrelated="match"), tmp_path)
    press(device, device.locator("#event-list").get_by_role("button", name="in a"))
    cells = device.locator("#event-list tbody td:nth-child(4)").all_text_contents()
    starts = [int(cell.split("-")[0].replace(",", "")) for cell in cells]
    assert starts == sorted(starts)
    assert cells != sorted(cells)


def test_the_headline_counts_the_repeats_that_the_rows_show(device, tmp_path):
    a, b, c, d, e, f, g, repeat = (random_dna(3000, seed) for seed in range(8))
    mirror, middle_part = reverse_complement(repeat[:1000]), reverse_complement(b)

    def genome(name, *texts):
        return mcsp.Genome(name, tuple(mcsp.Record(f"chr{i}", text) for i, text in enumerate(texts)))

    first = genome("a", a + repeat[:1000] + b + mirror + c, d + e, f + g)
    second = genome("b", a + repeat[:1000] + middle_part + mirror + c, d + g, f + e)
    show(device, mcsp.solve(first, second, unit="segments"), tmp_path)
    expect(device.locator(".events")).to_contain_text("1 inversion (1 between repeats) and 1 translocation, and no")
    expect(device.locator("#event-list tbody tr", has_text="between")).to_have_count(1)

    # A later genome may share an inversion, though its own pair shows no repeat there.
    several = mcsp.solve(first, second, replace(second, name="c"), unit="segments")
    several.events = tuple(replace(each, repeat=None) if each.genome == "c" else each for each in several.events)
    assert "1 inversion (1 between repeats)" in events_headline(several)


def with_prophage():
    """Two annotated lines. The second has 12 genes of its own, which have a product and no symbol."""
    left, right, own = random_dna(8000, 1), random_dna(8000, 2), random_dna(12_000, 3)
    genomes = []
    for name, letters in (("a", left + right), ("b", left + own + right)):
        genes = [{"gene": ["lacZ"], "product": ["beta-galactosidase"]}]
        genes += [{"product": [f"phage protein {i}"], "locus_tag": [f"P{i}"]} for i in range(12) if name == "b"]
        starts = [1000, *range(8100, 20_000, 1000)]
        features = [
            SeqFeature(SimpleLocation(start, start + 800, 1), "CDS", qualifiers=names)
            for start, names in zip(starts, genes, strict=False)
        ]
        genomes.append(SeqRecord(Seq(letters), name, features=features))
    return mcsp.solve(*genomes, unit="segments")


def test_a_search_says_what_it_found_and_an_indel_lists_its_products(device, tmp_path):
    show(device, with_prophage(), tmp_path)
    status = device.locator("#found")
    for words in ("LACZ", "galactosidase"):
        device.get_by_label("Find a gene").fill(words)
        expect(status).to_have_text("2 found. Press Enter.")
        for number in (1, 2, 1):
            device.keyboard.press("Enter")
            expect(status).to_contain_text(f"{number} of 2")
            expect(device.locator(f'[data-track="{number - 1}"] .gene.found')).to_be_visible()
    device.get_by_label("Find a gene").fill("absent")
    expect(status).to_contain_text("No gene")
    row = row_of(device, "phage protein 0 (P0)")
    row.scroll_into_view_if_needed()
    expect(row).to_contain_text(re.compile("and 9 more$"), use_inner_text=True)
    press(device, row.get_by_text("and 9 more"))
    expect(row).to_contain_text("phage protein 11 (P11)", use_inner_text=True)


def test_six_genomes_are_drawn_alike_and_none_is_left_out(device, tmp_path):
    order = span(1, 200)
    shared = inverted(order, 11, 100)
    orders = [order, shared, inverted(shared, 121, 180), inverted(shared, 111, 190), inverted(shared, 31, 50)]
    orders.append([each for each in order if each % 7])
    genomes = [annotated(f"g{i}", [own], circular=True) for i, own in enumerate(orders)]
    show(device, mcsp.solve(*genomes, unrelated="match"), tmp_path)
    heads = device.evaluate("scene.tracks.map(track => track.genes.find(gene => gene.name === 'gene15').head)")
    assert heads == [1, -1, -1, -1, -1, 1]
    assert device.locator(".badge rect[fill=white]").count() >= 10
    expect(device.locator("#figure .ticks")).to_have_count(2)
    press(device, device.get_by_text("Blocks and other distances"))
    expect(device.get_by_role("columnheader", name="g5", exact=True)).to_be_attached()
    outer = row_of(device, "g1, g2, g3, g4").locator("td").first.text_content()
    expect(device.locator("#event-list tbody tr", has_text=re.compile(f"inside inversion {outer}gene"))).to_have_count(
        1
    )


def test_an_address_chooses_its_event_and_nothing_covers_the_picture(device, tmp_path):
    picture = show(device, with_events(), tmp_path)
    device.goto("about:blank")
    device.goto(f"{(tmp_path / 'report.html').as_uri()}#event-1")
    expect(device.locator("#chosen")).to_contain_text("Event 1: inversion")
    device.evaluate("location.hash = 'event-3'")
    expect(device.locator("tr.chosen td").first).to_have_text("3")
    picture.evaluate("svg => svg.scrollIntoView()")
    tools = device.locator("#viewer .tools").bounding_box()
    assert tools["y"] + tools["height"] <= picture.bounding_box()["y"] + 0.5
    with device.expect_download() as download:
        press(device, device.get_by_role("button", name="Save as PNG"))
    assert download.value.suggested_filename == "first_vs_script_b_x_b_event-3.png"


def test_a_collection_warns_first_and_a_small_group_explains_its_cells(device, cli, write, tmp_path):
    """The genomes are lines that start at two sites of a circle. The two last are far from the rest, but linked."""
    core, far = span(1, 40), [gene for i in range(1, 29, 2) for gene in (i + 1, i)] + span(101, 112)
    orders = {f"a_long_name_of_a_plasmid_{i:02}": core[i % 2 * 9 :] + core[: i % 2 * 9] for i in range(30)}
    orders |= {"pair_1": far, "pair_2": far, "distant": span(201, 208) + span(101, 112)[::-1]}
    records = (f">{name}\n{''.join(random_dna(500, piece) for piece in own)}\n" for name, own in orders.items())
    cli("matrix", write("all.fa", "".join(records)), "--unit", "segments", "--min-move", "0", "-o", tmp_path / "out")
    device.goto((tmp_path / "out/report.html").as_uri())
    warning = device.locator(".warning", has_text="can change the groups")
    expect(warning).to_be_in_viewport()
    assert warning.bounding_box()["y"] < device.locator("#groups").bounding_box()["y"]
    device.fill("#find-genome", "pair_1")
    expect(device.locator(".name.row")).to_have_count(10)
    own, reason = device.locator("rect.close").first, device.locator(".reason")
    assert own.bounding_box()["x"] + 24 < device.viewport_size["width"]
    press(device, own)
    expect(reason).to_contain_text(re.compile("pair_1 and pair_2 are linked, since 100%.* 0 is within the 4"))
    press(device, device.locator("rect.far").first)
    expect(reason).to_contain_text(re.compile(r"pair_1 and .* are linked, since (69|70).* is above the 4"))
    press(device, device.get_by_role("button", name="Show 23 more"))
    press(device, device.locator("rect.apart").first)
    expect(reason).to_contain_text("are not linked: only 0% of the shorter is in the other, and a link needs 50%")


def test_the_workflows_page_explains_its_runs_and_leads_to_each(device, tmp_path):
    pair = random_pair(20, 4, 0)
    runs = [
        ("p", "", replace(mcsp.solve(*pair, method=name), time_best=0.0123, time_first=None, cpu_seconds=None))
        for name in ("auto", "cb", "cs")
    ]
    runs += [("q", "", runs[0][2]), ("q", "", mcsp.Result.refused(TooLargeError("Too large."), Options(method="cb")))]
    write_report(tmp_path / "report.html", summarise(tmp_path, runs), tmp_path / "pairs")
    device.goto((tmp_path / "report.html").as_uri())
    expect(device.locator("#runs ~ ul b")).to_have_text(["auto", "cb", "cs", "highs"])
    assert device.locator(".pair img").first.bounding_box()["width"] >= 620
    link = device.get_by_role("link", name="Comparison of methods")
    expect(link).to_be_in_viewport()
    press(device, link)
    expect(device.locator("#methods h2").first).to_be_in_viewport()
    expect(device.locator("#methods td", has_text="0.012")).to_have_count(4)
    refused, not_asked = device.locator("#methods abbr").all()
    assert "not asked" in not_asked.get_attribute("title")
    press(device, refused)
    assert "too large" in refused.evaluate("cell => getComputedStyle(cell, '::after').content")
    press(device, device.locator("#methods a[href*='cb.highs']"))
    expect(device.locator("footer")).to_contain_text("method cb with highs")
