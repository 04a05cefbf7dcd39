"""The figure of a history, and its page at a desk and on a phone."""

import random
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import mcsp
from browsing import assert_legible, brightness, middle, press
from helpers import EXAMPLES
from mcsp.ancestry.figure import folding
from mcsp.ancestry.figure.drawing import Figure
from mcsp.ancestry.figure.strips import SPAN
from mcsp.ancestry.files import history_files
from mcsp.runtime.files import write_text
from report_inputs import NAME, annotated, backwards

ORDER = list(range(1, 61))


def turned(order, start, end):
    return order[:start] + backwards(order[start:end]) + order[end:]


def random_history(genomes, changes, seed, circular=True, chromosomes=1):
    """Each change is an inversion or, between lines, a translocation. The leaves are g0, g1 and so on."""
    chance, size = random.Random(seed), len(ORDER) // chromosomes
    chosen = set(chance.sample(range(2 * genomes - 2), changes))
    branches, leaves = iter(range(2 * genomes)), []

    def changed(records):
        records, (i, j) = list(records), (chance.randrange(chromosomes) for _ in range(2))
        start, end = sorted(chance.sample(range(1, min(len(records[i]), len(records[j])) + 1), 2))
        if i == j:
            records[i] = turned(records[i], start, end)
        else:
            records[i], records[j] = records[i][:end] + records[j][end:], records[j][:end] + records[i][end:]
        return records

    def grown(count, records):
        if count == 1:
            leaves.append(annotated(f"g{len(leaves)}", records, circular))
            return leaves[-1].name
        first = chance.randrange(1, count)
        sides = (
            grown(own, changed(records) if next(branches) in chosen else records) for own in (first, count - first)
        )
        return f"({','.join(sides)})"

    tree = grown(genomes, [ORDER[i : i + size] for i in range(0, len(ORDER), size)])
    return mcsp.history(*leaves, tree=f"{tree};", whole_chromosomes=True)


@pytest.fixture(scope="module")
def forty():
    """Two clades of 20. The first has an inversion, which one genome undoes and one of the second clade repeats."""
    once = turned(ORDER, 10, 30)
    orders = {f"a{i}": once for i in range(20)} | {f"b{i}": ORDER for i in range(19)} | {NAME: ORDER}
    orders |= {"a5": ORDER, "b7": once, "b12": [*ORDER[:45], 99, *ORDER[45:]]}
    names = [f"'{name}'" for name in orders]
    clades = ["(" * 19 + own[0] + "".join(f",{name})" for name in own[1:]) for own in (names[:20], names[20:])]
    genomes = [annotated(name, [order], True) for name, order in (orders | {"out": ORDER, "out2": ORDER}).items()]
    return mcsp.history(*genomes, tree="(out,(out2,({}A,{}B)));".format(*clades))


def show(device, history, folder, address=""):
    for name, text in history_files(history).items():
        write_text(folder / name, text)
    device.goto((folder / "report.html").as_uri() + address)
    return device.locator("#figure > svg")


def boxes_of(figure, order):
    """Per box of a strip: where it starts in the reference, where it is drawn, and whether it is inverted."""
    boxes = []
    for box in ElementTree.fromstring(figure.strips.draw(order)):
        way, *_, shift, _ = map(float, box.get("transform")[7:-1].split())
        left, width = float(box.get("x")), float(box.get("width"))
        boxes.append((left, min(shift + way * left, shift + way * (left + width)), width, way < 0))
    return boxes


@pytest.mark.parametrize(("circular", "chromosomes"), [(True, 1), (False, 1), (False, 3)])
@pytest.mark.parametrize("seed", range(3))
def test_strips_follow_the_changes_and_hold_every_block_once(circular, chromosomes, seed):
    history = random_history(10, 8, seed, circular, chromosomes)
    figure, tree = Figure(history), history.workings.tree
    strips = figure.strips
    for node, name in enumerate(tree.names[1:], 1):
        reached = strips.of_node[tree.parents[node]]
        for before, after in (strips.of_change[each.change] for each in history.changes if each.node == name):
            assert before == reached != after
            reached = after
        assert reached == strips.of_node[node]
    whole = sum(box[2] for box in boxes_of(figure, strips.reference))
    for order in range(strips.count):
        drawn = sorted((left, left + width) for _, left, width, _ in boxes_of(figure, order))
        assert all(one[1] <= other[0] + 0.3 for one, other in zip([(0, 0), *drawn], [*drawn, (SPAN, 0)], strict=True))
        assert sum(right - left for left, right in drawn) == pytest.approx(whole, abs=30)


@pytest.mark.parametrize(("circular", "start", "end"), [(True, 10, 30), (False, 10, 30), (False, 4, 56)])
def test_what_an_inversion_leaves_alone_stands_still_however_the_genome_was_written(circular, start, end):
    changed = turned(ORDER, start, end)
    written = backwards(changed[20:] + changed[:20] if circular else changed)
    genomes = annotated("a", [ORDER], circular), annotated("b", [written], circular)
    figure = Figure(mcsp.history(*genomes, tree="(a,b);", reference="a", whole_chromosomes=True))
    reference, other = (boxes_of(figure, figure.strips.of_node[leaf]) for leaf in (1, 2))
    assert [box for box in other if not box[3]] == [box for box in reference if box in other] != []
    assert sum(box[3] for box in other) == 1


def test_a_strip_inverts_what_its_change_does_though_the_rest_of_the_line_is_shorter():
    genomes = annotated("a", [ORDER]), annotated("b", [turned(ORDER, 0, 55)])
    history = mcsp.history(*genomes, tree="(a,b);", reference="a", whole_chromosomes=True)
    (change,), figure = history.changes, Figure(history)
    (width,) = [width for *_, width, is_inverted in boxes_of(figure, figure.strips.of_node[2]) if is_inverted]
    assert width / SPAN == pytest.approx((change.end - change.start) / genomes[0].records[0].bases, abs=0.01)


def test_after_a_translocation_each_chromosome_keeps_a_place_of_its_own():
    """Both new chromosomes have more of the first than of the second."""
    before, after = [ORDER[:50], ORDER[50:]], [ORDER[:20] + ORDER[55:], ORDER[50:55] + ORDER[20:50]]
    figure = Figure(mcsp.history(annotated("a", before), annotated("b", after), tree="(a,b);", reference="a"))
    reference, other = (boxes_of(figure, figure.strips.of_node[leaf]) for leaf in (1, 2))
    assert [box in other for box in reference] == [False, True, False, True]


@pytest.mark.parametrize(("changes", "most_rows"), [(2, 80), (30, 80), (30, 10)])
def test_folding_loses_no_genome_and_no_rearrangement(changes, most_rows, monkeypatch):
    monkeypatch.setattr(folding, "_MOST_ROWS", most_rows)
    monkeypatch.setattr(folding, "_SCREEN", min(most_rows, 36))
    history = random_history(90, changes, 1)
    figure, tree = Figure(history), history.workings.tree
    drawing = ElementTree.fromstring(figure.draw(for_page=True))
    assert sorted(int(each.get("data-node")) for each in drawing.iterfind(".//*[@class='leaf']")) == tree.leaves
    marks = {
        int(mark.get("data-change")): tree.names[int(branch.get("data-node"))]
        for branch in drawing.iterfind(".//*[@data-node]")
        for mark in branch.iterfind("*[@data-change]")
    }
    assert marks == {each.change: each.node for each in history.changes}
    assert figure.draw().count('class="row') <= min(most_rows, 36)


def test_a_clade_opens_and_names_stay_text(device, forty, tmp_path):
    picture = show(device, forty, tmp_path)
    expect(device.locator(".headline")).to_contain_text("42 genomes have 2 structures: 22 are like")
    assert "5 like a0" in assert_legible(picture)
    row, height = device.get_by_role("button", name="5 like a0"), picture.bounding_box()["height"]
    expect(picture.get_by_text("a3", exact=True)).to_be_hidden()
    press(device, row)
    expect(picture.get_by_text("a3", exact=True)).to_be_visible()
    assert picture.locator(".leaf .row", has_text="a3").locator("use").bounding_box()["width"] > 150
    assert picture.bounding_box()["height"] > height
    press(device, device.get_by_role("button", name="Open all"))
    assert {NAME, "a3", "b0"} <= set(assert_legible(picture))
    press(device, device.get_by_role("button", name="Close all"))
    assert picture.bounding_box()["height"] == height
    device.get_by_label("Find a genome").fill("b3")
    device.keyboard.press("Enter")
    expect(picture.get_by_text("b3", exact=True)).to_be_in_viewport()
    assert device.evaluate("document.documentElement.scrollWidth") <= device.viewport_size["width"]
    device.emulate_media(color_scheme="dark")
    assert brightness(device, "#figure svg > rect", "fill") < 0.2 < 0.8 < brightness(device, ".row text", "fill")


def test_a_change_shows_its_branch_carriers_orders_and_genes(device, forty, tmp_path):
    picture = show(device, forty, tmp_path)
    (change,) = [each for each in forty.changes if each.node == "A"]
    symbols = picture.locator("[data-change] path").evaluate_all("all => all.map(e => e.getAttribute('d'))")
    assert symbols == symbols[:1] * 3
    mark = picture.locator(f'[data-change="{change.change}"]')
    mark.scroll_into_view_if_needed()
    x, y = middle(mark)
    (device.touchscreen.tap if device.evaluate("navigator.maxTouchPoints") else device.mouse.click)(x + 3, y + 9)
    chosen = device.locator("#chosen")
    expect(chosen).to_be_in_viewport()
    expect(chosen).to_contain_text(re.compile("branch to A.*19 genomes have it: a0.*for 1 more.*gene10.*gene31"))
    expect(chosen.locator(".order p")).to_have_text(["Before: (| 1 | 2)", "After: (| −1 | 2)"])
    assert [each.bounding_box()["width"] > 300 for each in chosen.locator("use").all()] == [True, True]
    expect(picture.locator("path.marker")).to_have_count(1)
    expect(picture.locator(".carrier:visible text")).to_have_text(["5 like a0", *(f"a{i}" for i in range(6, 20))])
    with device.expect_download() as download:
        press(device, device.get_by_role("button", name="Save as SVG"))
    assert re.fullmatch(rf"history_\w+_change-{change.change}\.svg", download.value.suggested_filename)
    assert "5 like a0" in ElementTree.parse(download.value.path()).getroot().itertext()

    press(device, device.get_by_role("button", name="Close", exact=True))
    site = device.locator("#sites tbody tr")
    expect(site.locator("td").nth(1)).to_have_text("3")
    press(device, site.get_by_role("link").first)
    expect(picture.locator("circle.marker")).to_have_count(3)


def test_a_packed_page_opens_at_the_gain_in_its_address(device, tmp_path, monkeypatch):
    monkeypatch.setattr("mcsp.ancestry.figure.page._MOST_UNPACKED", 0)
    genomes = [annotated(f"g{i}", [ORDER[:30] + [99] * (i == 17) + ORDER[30:]]) for i in range(40)]
    tree = "(" * 39 + "g0" + "".join(f",g{i})" for i in range(1, 40))
    picture = show(device, mcsp.history(*genomes, tree=f"{tree};", reference="g0"), tmp_path, "#change-1")
    expect(device.locator("#chosen")).to_contain_text(re.compile("gain of .*1 genome has it: g17.*gene99"))
    expect(picture.locator(".leaf .carrier text")).to_have_text("g17")
    expect(picture.locator(".leaf .carrier")).to_be_in_viewport()
    assert_legible(picture)  # The key has moved below the last row's genomes.


def long_names():
    names = ["W" * 90, "名" * 40, "x", "i" * 200]
    halves = [[ORDER[:i] + ORDER[30 + i :], ORDER[30 : 30 + i] + ORDER[i:30]] for i in (5, 9, 9, 20)]
    return mcsp.history(*map(annotated, names, halves), whole_chromosomes=True)


def example():
    return mcsp.history(*mcsp.read(*sorted((EXAMPLES / "strains").iterdir())), tree=str(EXAMPLES / "strains.nwk"))


@pytest.mark.parametrize("make", [long_names, example, lambda: random_history(12, 20, 0, False, 3)])
def test_no_label_is_cut_overlapped_or_small_at_any_width(page, make, tmp_path):
    picture = show(page, make(), tmp_path)
    for width in (320, 390, 600, 900, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        page.evaluate("dispatchEvent(new Event('resize'))")
        on_page = assert_legible(picture)
    page.goto((tmp_path / "history.svg").as_uri())
    assert on_page[:-2] == assert_legible(page.locator("svg"))[: len(on_page) - 2]
