"""The pages, as Chromium shows them without a network."""

import json
import re
import shlex
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

import mcsp
from browsing import OVERFLOW, TEXTS, assert_legible, gene, middle, show
from mcsp.collection.outputs import COLUMNS
from mcsp.errors import InputError
from mcsp.options import Options
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.problem.generate import random_pair
from mcsp.report.page import write_report
from mcsp.report.paper import write_paper
from report_inputs import (
    NAME,
    annotated,
    backwards,
    summarise,
    with_events,
    with_insertion_repeat_and_isomer,
    with_inversion,
)


def test_a_result_gives_its_answer_and_details_on_hover(page, tmp_path):
    result = with_insertion_repeat_and_isomer()
    show(page, result, tmp_path)
    expect(page.locator("h1 + p")).to_have_text("1 inversion between repeats, and 2 indels.")
    expect(page.locator(".headline")).to_have_text("3 blocks, proven optimal for these segments.")
    expect(page.locator(".warning")).to_have_text(result.message)
    expect(page.locator(".warning")).to_be_in_viewport()
    expect(page.locator("body")).to_contain_text(re.compile("DCJ-indel distance, as pling.*: 3, proven"))
    events, blocks = page.locator("tbody").all()
    expect(events.locator("td:nth-child(2)")).to_have_text(["inversion", "insertion", "insertion"])
    expect(blocks.locator("td:last-child")).to_have_text(["same direction", "perhaps an isomer", "same direction"])
    tooltip = page.get_by_role("tooltip")
    expect(tooltip).to_be_hidden()
    page.locator('.ribbon[data-block="3"]').hover()
    start, end = page.locator("tbody tr").last.locator("td").all_inner_texts()[3:5]
    expect(tooltip).to_contain_text(re.compile(f"Block 3.*{start}–{end}"))
    expect(page.locator("tr.lit td").first).to_have_text("3")
    page.locator('[data-track="1"] [data-feature="0"]').hover()
    expect(tooltip).to_contain_text(re.compile("No match in the other genome.*inside block 1"))
    page.mouse.move(5, 5)
    expect(tooltip).to_be_hidden()


def test_zooming_shows_genes_and_keeps_the_place_under_the_pointer(page, tmp_path):
    picture = show(page, with_inversion(400), tmp_path)
    expect(page.locator("h1")).to_have_text(f"first and {NAME}")
    expect(page.locator(".gene")).to_have_count(0)
    inversion = page.locator('.box[stroke="#9c4a00"]')
    (x, y), width = middle(inversion), inversion.bounding_box()["width"]
    page.mouse.move(x, y)
    for _ in range(3):
        page.mouse.wheel(0, -200)
    expect(page.locator("#zoom")).to_have_text("8×")
    assert middle(inversion)[0] == pytest.approx(x, abs=8)
    assert inversion.bounding_box()["width"] == pytest.approx(8 * width, rel=0.2)
    assert "gene15" in assert_legible(picture)
    gene(page, 1, 18).hover()
    expect(page.get_by_role("tooltip")).to_contain_text(re.compile(f"gene18{re.escape(NAME)}.*Block"))
    expect(page.locator(".gene.lit")).to_have_count(2)
    # A click puts the gene's match over it, and a drag moves both.
    gene(page, 1, 18).click()
    page.wait_for_function("!view.plots[0].frame")
    x, y = middle(gene(page, 1, 18))
    assert middle(gene(page, 0, 18))[0] == pytest.approx(x, abs=3)
    page.mouse.down()
    page.mouse.move(x + 200, y, steps=2)
    page.mouse.up()
    page.wait_for_function("!view.plots[0].frame")
    assert middle(gene(page, 0, 18))[0] == pytest.approx(x + 200, abs=3)
    page.get_by_role("button", name="Reset").click()
    expect(page.locator("#zoom")).to_have_text("1×")
    assert inversion.bounding_box()["width"] == pytest.approx(width)
    page.get_by_label("Find a gene").fill("GENE333")
    page.keyboard.press("Enter")
    expect(picture.locator("text", has_text="gene333")).to_have_count(2)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as SVG").click()
    assert "gene333" in ElementTree.parse(download.value.path()).getroot().itertext()


def test_the_list_of_events_is_filtered_and_leads_to_each_in_the_picture(page, tmp_path):
    result = with_events()
    picture = show(page, result, tmp_path)
    assert {"Escherichia coli", "first", "gene30"} <= set(assert_legible(picture))
    kinds = page.locator("#event-list tbody tr:visible td:nth-child(2)")
    expect(kinds).to_have_text(["inversion", "insertion", "insertion", "deletion", "insertion"])
    expect(page.locator(".badge")).to_have_count(2 * (2 + 4))
    page.get_by_label("Kind").select_option("insertion")
    page.get_by_label("At least").fill("1000")
    expect(kinds).to_have_text(["insertion"] * 2)
    expect(page.locator("#events-shown")).to_have_text("2 of 5")
    expect(page.locator(".badge")).to_have_count(2 * 2)
    kinds.last.click()
    expect(page.locator("#chosen")).to_contain_text("Genes: gene5, gene6, gene7")
    page.wait_for_function("!view.plots[0].frame")
    point, stretch = page.locator("path.chosen").all()
    assert middle(point)[0] == pytest.approx(middle(stretch)[0], abs=2)
    assert stretch.bounding_box()["width"] > 100

    page.get_by_label("Kind").select_option("")
    kinds.first.click()
    expect(page.locator("#chosen")).to_contain_text(re.compile(r"Event 1: inversion.*between repeats.*gene2\d"))
    page.get_by_role("button", name="Cut 2").click()
    page.wait_for_function("!view.plots[0].frame")
    above, below = page.locator("path.repeat").all()
    assert middle(above)[0] == pytest.approx(middle(below)[0], abs=5)
    assert "gene30" in assert_legible(picture)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as PNG").click()
    pixels = imread(download.value.path(), format="png")
    assert pixels.shape[1] == 3300
    assert 0.1 < (pixels[..., :3].min(axis=2) < 0.95).mean() < 0.9

    page.get_by_role("button", name="Reset").click()
    expect(page.locator("#chosen")).to_be_hidden()
    page.wait_for_function("!view.plots[0].frame")
    page.locator('.badge[data-event="1"]').first.click()
    expect(page.locator("tr.chosen td").first).to_have_text("1")
    page.get_by_role("button", name="Dot plot").click()
    kinds.nth(1).click()
    expect(page.locator("#zoom")).not_to_have_text("1×")


def test_a_dot_plot_zooms_to_a_block_of_the_table(page, tmp_path):
    picture = show(page, mcsp.solve(*random_pair(1200, 4, 0), method="greedy"), tmp_path)
    assert page.locator(".stroke").count() > 300
    page.get_by_role("link", name="7", exact=True).click()
    expect(page.locator("#zoom")).not_to_have_text("1×")
    assert page.locator(".stroke").count() < 30
    page.mouse.move(*middle(page.locator('.stroke[data-block="7"]')))
    expect(page.get_by_role("tooltip")).to_contain_text("Block 7")
    assert_legible(picture)


def crowded_stack():
    order = list(range(1, 121))
    contigs = [backwards(order[i : i + 8]) for i in range(0, 120, 8)]
    orders = [[order], [order[70:] + order[:70]], contigs, [order[:30] + order[60:] + order[30:60]], [[*order, 130]]]
    label = ["{}", "trnW{}", "a very long product, number {}", "WWW{}", "名{}"]
    genomes = [annotated("W" * 30 * g + str(g), orders[g], g == 1, label[g].format) for g in range(5)]
    return mcsp.solve(*genomes, unrelated="match")


@pytest.mark.parametrize(
    "make", [crowded_stack, with_events, lambda: with_inversion(60), lambda: mcsp.solve("AGACTG", "ACTAGG")]
)
def test_labels_never_collide_and_the_page_draws_what_the_file_does(page, tmp_path, make):
    picture = show(page, make(), tmp_path)
    on_page = assert_legible(picture)
    assert not any(page.evaluate(OVERFLOW))
    for zoom in ("2×", "4×"):
        page.get_by_role("button", name="Zoom in").click()
        expect(page.locator("#zoom")).to_have_text(zoom)
        assert_legible(picture)
    page.goto((tmp_path / "blocks.svg").as_uri())
    in_file = assert_legible(page.locator("svg"))
    # The file estimates the width of a label and the page measures it, so a few labels may differ.
    assert len(set(in_file) & set(on_page)) >= 0.9 * len(set(in_file) | set(on_page))


def test_a_result_without_a_partition_says_why(page, tmp_path):
    show(page, mcsp.Result.refused(InputError(NAME), Options()), tmp_path)
    expect(page.locator(".headline")).to_have_text("No partition.")
    expect(page.locator(".warning")).to_have_text(NAME)


def test_the_page_of_the_workflow(page, tmp_path):
    runs = [(f"p{n}" if n > 6 else NAME, "g", mcsp.solve(*random_pair(n, 4, 0))) for n in range(6, 60, 3)]
    runs.append(("50% #1", "g", with_inversion(30)))
    runs.append(("broken", "g", mcsp.Result.refused(InputError("<script>alert(1)</script>"), Options())))
    write_report(tmp_path / "report.html", summarise(tmp_path, runs), tmp_path / "pairs")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".failures").first).to_contain_text("<script>alert(1)</script>")
    table = page.locator("table").first
    expect(table.locator("tbody td").first).to_have_text(NAME)
    sizes = sorted(result.size for _, _, result in runs[:-1])
    for expected in (sizes, sizes[::-1]):
        table.get_by_role("button", name="blocks").click()
        expect(table.locator("tbody td:nth-child(4)")).to_have_text([*map(str, expected), "–"])
    expect(page.locator("table").nth(1).locator("td")).to_have_text(["50% #1", "1, proven", "100%", "1", "0", "0"])
    table.get_by_role("link", name="p57").click()
    page.wait_for_function("[...document.querySelectorAll('details[open] img')].every(image => image.naturalWidth)")
    assert page.locator("details[open] img").count() == 13
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    table.locator("tr", has_text="50% #1").get_by_role("link", name="open").click()
    expect(page.locator("h1")).to_have_text(f"first and {NAME}")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_no_table_scrolls_sideways(page, tmp_path):
    solved = replace(mcsp.solve("AGACTG", "ACTAGG"), lp_bound=2.5, variables=12_345_678)
    slow = replace(solved, time_first=1234.5, time_best=3456.7, cpu_seconds=3600.0)
    methods = [Options(method=m, solver=s) for m in ("cb", "cs", "reduced", "auto") for s in ("highs", "gurobi")]
    pairs = [("real_1", "real"), ("n1000_a4_1", "n1000_a4"), ("W" * 100, "a_long_group_" * 5)]
    summary = summarise(tmp_path, [(*pair, replace(slow, options=options)) for pair in pairs for options in methods])
    row = [c * 80 for c in "WM"] + ["feasible", *["123456"] * (len(COLUMNS) - 3)]
    (tmp_path / "pairs.tsv").write_text("\t".join(COLUMNS) + "\n" + "\t".join(row))
    (tmp_path / "notes.tsv").write_text("code\tpairs\ta\tb\ttext\n")
    for extra in ({"matrix": tmp_path / "pairs.tsv"}, {"paper": write_paper(summary, tmp_path / "pairs", PUBLISHED)}):
        write_report(tmp_path / "report.html", summary, tmp_path / "pairs", **extra)
        page.goto((tmp_path / "report.html").as_uri())
        overflow = page.evaluate(OVERFLOW)
        assert len(overflow) > 8
        assert not any(overflow)


def test_a_collections_page_finds_a_genome_and_shows_its_group(page, cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    odd = "-</script><b>x y"
    orders = {
        f"p{family}_{i}": f"a{family} {'-' * (i % 2)}b{family} c{family} )" for family in range(70) for i in range(3)
    }
    write("all.txt", "".join(f">{name}\n{order}\n" for name, order in (orders | {odd: "a69 b69 c69 )"}).items()))
    cli("matrix", "all.txt", "--screen", "-o", "out")
    page.goto((tmp_path / "out/report.html").as_uri())
    expect(page.locator(".headline")).to_contain_text("70 groups in 70 communities")
    expect(page.locator(".group")).to_have_count(50)
    page.click("#more-groups")
    expect(page.locator(".group")).to_have_count(70)
    page.fill("#find-genome", "P69_1")
    expect(page.locator(".members li > :first-child")).to_have_text([odd, "p69_0", "p69_1", "p69_2"])
    expect(page.locator("mark")).to_have_text("p69_1")
    expect(page.locator("rect.close")).to_have_count(12)
    assert all(text["inside"] for text in page.locator(".group svg").evaluate(TEXTS))
    assert cli(*shlex.split(page.locator(".group pre").text_content())[1:]).status == 0
    assert json.loads((tmp_path / "group/result.json").read_text())["genomes"][0]["name"] == odd
