"""Looking at pages in Chromium."""

import itertools

from mcsp.report.result_files import write_result

TEXTS = """svg => [...svg.querySelectorAll("text")]
.filter(text => text.getBoundingClientRect().width).map(text => {
    const { a, b } = text.getScreenCTM(), size = parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b);
    const box = text.getBoundingClientRect(), frame = svg.getBoundingClientRect();
    const inside = box.left >= frame.left && box.right <= frame.right
        && box.top >= frame.top && box.bottom <= frame.bottom;
    return {words: text.textContent, inside, size, ...box.toJSON()};
})"""
OVERFLOW = "[document.documentElement, ...document.querySelectorAll('.scroll')].map(e => e.scrollWidth - e.clientWidth)"


def show(page, result, folder):
    write_result(result, folder)
    page.goto((folder / "report.html").as_uri())
    return page.locator("figure:visible svg")


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def gene(page, track, number):
    """Of a genome made by `annotated`."""
    index = page.evaluate(f"scene.tracks[{track}].features.findIndex(gene => gene.name === 'gene{number}')")
    return page.locator(f'[data-track="{track}"] [data-feature="{index}"]')


def assert_legible(picture):
    """No label is cut, overlapped or under 10 pixels. Returns the labels."""
    texts = picture.evaluate(TEXTS)
    assert [text["words"] for text in texts if not text["inside"] or text["size"] < 9.99] == []
    for a, b in itertools.combinations(texts, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 0.5, (a, b)
    return [text["words"] for text in texts]


def press(page, locator):
    """With a finger on a phone, and else with the mouse."""
    return locator.tap() if page.evaluate("navigator.maxTouchPoints") else locator.click()


def settle(page):
    page.wait_for_function("view.plots.every(plot => !plot.frame)")


def brightness(page, selector, quality):
    red, green, blue = page.locator(selector).first.evaluate(f"e => getComputedStyle(e).{quality}")[4:-1].split(",")
    return (int(red) + int(green) + int(blue)) / 765
