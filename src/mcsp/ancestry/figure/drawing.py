"""The figure: the tree with its rearrangements on the left, and each row's order of blocks on the right.

A *view* is a tree of rows. A row of several genomes holds a view of its own, which the page shows under it on a click.
Each part of a view states its y, so that the page can move down whatever lies below an opened row.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from mcsp.ancestry.changes import Change
from mcsp.ancestry.figure.folding import Twig, closed_twigs, joined, outline, walk
from mcsp.ancestry.figure.strips import HEIGHT, SPAN, Strips
from mcsp.ancestry.result import History
from mcsp.ancestry.summary import describe_rearrangements, describe_structures
from mcsp.notes import counted
from mcsp.problem.positions import has_positions
from mcsp.report.picture import axes, svg
from mcsp.report.picture.labels import Line
from mcsp.report.picture.legend import draw_key

# In pixels.
_SIZE, _MARGIN, _INDENT, _WEDGE, _WIDEST_NAME = 12, 10, 8, 12, 230
_ROW, _TALL_ROW, _NARROW_ROW = 20, 32, 36
_SYMBOL, _BAR, _LEAST_BRANCH = 13, 6, 2  # the room of a site's symbol and of a plain mark
_PADDING = 7  # above and below an opened row's view, for the marks between two rows
_MOST_INDENTS, _MOST_TALL_ROWS = 3, 20
_SHAPES = (
    "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0z",
    "M-4.5 -4.5h9v9h-9z",
    "M0 -6L6 0L0 6L-6 0z",
    "M0 -5.5L5.8 4.5H-5.8z",
    "M0 5.5L5.8 -4.5H-5.8z",
)
_COLOURS = ("#d62728", "#1f77b4", "#2ca02c", "#e08214", "#9467bd", "#17a5b5", "#e358b0")
_PLAIN = "M-1.8 -6h3.6v12h-3.6z"


class _Columns(NamedTuple):
    """The x of the figure's parts, and the height of a row. In a narrow figure, a name stands above its strip."""

    tips: float
    names: float
    name_room: float
    strips: float
    right: float
    row: int
    strip: int = HEIGHT  # its height
    is_narrow: bool = False


class Figure:
    def __init__(self, history: History) -> None:
        self.history, self.strips, self._tree = history, Strips(history), history.workings.tree
        self._changes: dict[int, list[Change]] = defaultdict(list)
        rows = [change for change in history.changes if change.steps]
        for change in rows:
            self._changes[self._tree.node_of[change.node]].append(change)
        self._kinds = {change.site: change.kind for change in reversed(rows)}
        self._counts = Counter(change.site for change in rows)
        repeated = [site for site, count in self._counts.most_common(len(_SHAPES) * len(_COLOURS)) if count > 1]
        self._symbols = {site: number for number, site in enumerate(repeated)}
        self._structures = {self._tree.node_of[each.genome]: each.structure for each in history.members}
        self._root = outline(self._tree, set(self._changes))
        self._closed = closed_twigs(self._root)
        self._tips = [each for each in walk(self._root, self._closed) if each.genomes or each in self._closed]

    def symbol(self, site: str, is_hollow: bool = False) -> str:
        """A site's symbol, around the origin. The numbers of shapes and of colours have no common factor."""
        number = self._symbols.get(site)
        shape = _PLAIN if number is None else _SHAPES[number % len(_SHAPES)]
        colour = svg.INK if number is None else _COLOURS[number % len(_COLOURS)]
        return svg.path(shape, fill="white" if is_hollow else colour, stroke=colour, stroke_width=1.2)

    def definitions(self, with_all: bool) -> str:
        """The strips that the figure shows, or else all."""
        shown = {self.strips.reference, *(self._order(tip) for tip in self._tips)}
        numbers = range(self.strips.count) if with_all else sorted(shown)
        return "\n".join(["<defs>", self.strips.draw_colours(), *map(self.strips.draw, numbers), "</defs>"])

    def draw(self, room: int = svg.WIDTH, for_page: bool = False) -> str:
        """The figure as SVG. A page gets the views inside the rows, and adds the definitions itself."""
        columns = self._columns(room)
        top = _MARGIN + 32 + columns.strip
        view, height = self._view(self._root, self._closed, columns, 0, for_page)
        key, bottom = draw_key(self._key(), " ".join(self._notes(for_page)), _MARGIN, 14, columns.right)
        elements = [
            "" if for_page else self.definitions(with_all=False),
            *self._heading(columns, top),
            f'<g transform="translate(0 {top})"><g class="view" data-height="{height + bottom:g}">{view}',
            _at(height, "".join(key)) + "</g></g>",
        ]
        return svg.document(room, top + height + bottom + _MARGIN, describe_structures(self.history), elements)

    def _columns(self, room: int) -> _Columns:
        right = room - _MARGIN
        if room < svg.NARROW:
            names = round(0.4 * room)
            return _Columns(names - 5, names, right - names, names, right, _NARROW_ROW, is_narrow=True)
        labels = [self._tree.names[leaf] for leaf in self._tree.leaves]
        labels += ["".join(self._label(tip, tip in self._closed)) for tip in self._tips]
        name_room = min(max(90, *(svg.text_width(each, _SIZE) for each in labels)), _WIDEST_NAME, 0.26 * room)
        names = round(0.32 * room)
        row = _TALL_ROW if len(self._tips) <= _MOST_TALL_ROWS else _ROW
        return _Columns(names - 5, names, name_room, round(names + name_room + 10), right, row, round(0.7 * row))

    def _leaves(self, twig: Twig) -> list[int]:
        return [leaf for each in walk(twig) for leaf in each.genomes]

    def _is_clade(self, twig: Twig) -> bool:
        return len(self._leaves(twig)) == self._tree.sizes[twig.node]

    def _order(self, twig: Twig) -> int:
        return self.strips.of_node[twig.genomes[0] if twig.genomes else twig.node]

    def _label(self, twig: Twig, is_closed: bool) -> tuple[str, str]:
        """A row's label in two parts, of which the second may be shortened."""
        leaves = self._leaves(twig)
        if len(leaves) == 1:
            return "", self._tree.names[leaves[0]]
        structures = Counter(filter(None, map(self._structures.get, leaves)))
        if is_closed:
            return f"{len(leaves):,} genomes, ", counted(len(structures), "structure")
        return f"{len(leaves):,} like ", structures.most_common(1)[0][0] if structures else self._tree.names[leaves[0]]

    def _marks(self, twig: Twig) -> list[Change]:
        return [] if twig.is_pool else self._changes.get(twig.node, [])

    def _room_for(self, change: Change) -> int:
        return _SYMBOL if change.site in self._symbols else _BAR

    def _view(self, root: Twig, closed: set[Twig], columns: _Columns, depth: int, for_page: bool) -> tuple[str, float]:
        """A view's elements and its height. The marks on its root's branch belong to the view around it."""
        twigs = list(walk(root, closed))
        below = {twig: [] if twig in closed else twig.children for twig in twigs}
        marks = {twig: [] if twig is root else self._marks(twig) for twig in twigs}
        tips = [twig for twig in twigs if not below[twig]]
        ys = {twig: (row + 0.5) * columns.row for row, twig in enumerate(tips)}
        for twig in (each for each in reversed(twigs) if below[each]):
            ys[twig] = (ys[below[twig][0]] + ys[below[twig][-1]]) / 2
        left = _MARGIN + _INDENT * min(depth, _MOST_INDENTS)
        needs = {twig: sum(map(self._room_for, own)) for twig, own in marks.items()}
        branches = _branches(below, needs, left, columns.tips - _WEDGE)
        forks, parts = [], []
        for twig in twigs:
            start, end = branches[twig]
            if below[twig]:
                top, bottom = ys[below[twig][0]], ys[below[twig][-1]]
                place = f'x1="{end:.1f}" x2="{end:.1f}" y1="{top:g}" y2="{bottom:g}" data-ends="{top:g} {bottom:g}"'
                forks.append(f'<line {place} stroke="{svg.FAINT}"/>')
            is_leaf = len(twig.genomes) == 1
            reach = columns.tips if is_leaf else end
            style = {"stroke_dasharray": "2 2"} if twig.is_pool else {}
            drawn = svg.path(f"M{start:.1f} 0H{reach:.1f}", stroke=svg.FAINT, **style, class_="branch")
            drawn += "".join(self._draw_marks(marks[twig], start, end))
            attributes = f' data-node="{twig.node}"' * (not twig.is_pool) + ' class="leaf"' * is_leaf
            if not below[twig]:
                drawn = self._row(twig, twig in closed, columns, depth > 0) + drawn
                if for_page and not is_leaf:
                    drawn += self._inside(twig, columns, depth + 1)
            parts.append(_at(ys[twig], drawn, attributes))
        return "\n".join(forks + parts), len(tips) * columns.row

    def _draw_marks(self, changes: list[Change], start: float, end: float) -> Iterator[str]:
        """The marks, in the middle of their branch. Where it is too short, they overlap."""
        need = sum(map(self._room_for, changes))
        squeeze = min((end - start) / (need or 1), 1)
        x = (start + end - squeeze * need) / 2
        for change in changes:
            room = squeeze * self._room_for(change)
            title = f"<title>Change {change.change}: {change.kind} at site {change.site}</title>"
            place = f'data-change="{change.change}" transform="translate({x + room / 2:.1f})"'
            yield f"<g {place}>{title}{self.symbol(change.site, change.ambiguous)}</g>"
            x += room

    def _strip(self, number: int, columns: _Columns, y: float, is_pale: bool = False, is_hidden: bool = False) -> str:
        """A hidden strip gets its address when its row is opened, since a browser would copy it at once."""
        scales = f"{(columns.right - columns.strips) / SPAN:.5f} 0 0 {columns.strip / HEIGHT:.2f}"
        stretch = f"matrix({scales} {columns.strips:g} {y - columns.strip / 2:g})"
        return (
            f'<use {"data-" * is_hidden}href="#order-{number}" transform="{stretch}"'
            + ' opacity="0.45"' * is_pale
            + "/>"
        )

    def _row(self, twig: Twig, is_closed: bool, columns: _Columns, is_hidden: bool) -> str:
        (count, name), is_narrow = self._label(twig, is_closed), columns.is_narrow
        label = count + svg.fitted(name, _SIZE, columns.name_room - svg.text_width(count, _SIZE) + 0.01)
        band = svg.box(columns.tips - _WEDGE, -columns.row / 2, columns.right - columns.tips + _WEDGE + 4, columns.row)
        is_inferred = is_closed or not any(map(self._structures.get, twig.genomes))
        parts = [
            f"<title>{svg.escape(count + name)}</title>" * (label != count + name),
            svg.path(band, fill="#ffd84d", fill_opacity=0, class_="band"),
            svg.text(columns.names, -4 if is_narrow else 4, label, _SIZE),
            self._strip(self._order(twig), columns, 8 * is_narrow, is_inferred, is_hidden),
        ]
        if count:
            parts.append(_wedge(columns.tips - _WEDGE, self._is_clade(twig)))
        return f'<g class="{"row opens" if count else "row"}">{"".join(parts)}</g>'

    def _inside(self, twig: Twig, columns: _Columns, depth: int) -> str:
        root = joined(self._tree, [[leaf] for leaf in twig.genomes]) if twig.genomes else twig
        view, height = self._view(root, set() if twig.genomes else closed_twigs(root), columns, depth, for_page=True)
        left = _MARGIN + _INDENT * min(depth, _MOST_INDENTS) - 4
        frame = f'x="{left}" width="{columns.right + 6 - left:g}" rx="4" fill="white" stroke="{svg.FAINT}"'
        place = f'transform="translate(0 {columns.row / 2 + _PADDING:g})" display="none"'
        place += f' data-height="{height:g}" data-top="{columns.row / 2:g}" data-padding="{2 * _PADDING}"'
        return f'<g class="view" {place}><rect {frame} stroke-width="0.5"/>{view}</g>'

    def _heading(self, columns: _Columns, top: float) -> Iterator[str]:
        """The reference's strip, under the names of its records or its positions. It is the key to the colours."""
        strips, is_narrow, y = self.strips, columns.is_narrow, top - columns.strip / 2 - 10
        room = columns.strips - _MARGIN - 10
        name = svg.fitted(self.history.reference, _SIZE, room - 66 * (not is_narrow))
        for i, words in enumerate([name, "Reference:"] if is_narrow else [f"Reference: {name}"]):
            yield svg.text(columns.strips - 10, y + 4 - 15 * i, words, _SIZE, "end", fill=svg.FAINT)
        yield self._strip(strips.reference, columns, y)
        scale, line = (columns.right - columns.strips) / SPAN, Line(columns.strips - 6, columns.right + _MARGIN)
        for x, words in self._axis(scale):
            if line.take(x := columns.strips + scale * x, svg.text_width(words, 11) + 4):
                yield svg.text(x, y - columns.strip / 2 - 8, words, 11, "middle", fill=svg.FAINT)
                yield svg.path(f"M{x:.1f} {y - columns.strip / 2 - 5:g}v4", stroke=svg.FAINT)
        yield svg.path(f"M{_MARGIN} {top - 4:g}H{columns.right:g}", stroke=svg.FAINT, stroke_width=0.4)

    def _axis(self, scale: float) -> list[tuple[float, str]]:
        strips = self.strips
        if len(strips.slots) > 1:
            names = [strips.records[slot] for slot in strips.slots]
            extents = zip(names, axes.short_names(names), map(strips.extent, strips.slots), strict=True)
            placed = [
                (name, short or name, sum(span) / 2, scale * (span[1] - span[0]))
                for name, short, span in extents
                if span
            ]
            has_room = all(svg.text_width(name, 11) <= room + 8 for name, _, _, room in placed)
            placed.sort(key=lambda each: -each[3])
            return [(x, name if has_room else svg.fitted(short, 11, max(room, 30))) for name, short, x, room in placed]
        unit = "bases" if self.is_in_bases else "genes"
        step = axes.tick_step(scale * SPAN / strips.last_position())
        positions = range(0, strips.last_position(), step)
        places = strips.locate(strips.reference, [(strips.records[strips.slots[0]], each) for each in positions])
        return [(x, axes.format_position(each, step, unit)) for x, each in zip(places, positions, strict=True)]

    @property
    def is_in_bases(self) -> bool:
        reference = self.history.workings.setting.pairs.axis.reference
        return not reference.has_genes or has_positions(reference)

    def _key(self) -> Iterator[tuple[str, float, str]]:
        def entry(symbol: str, words: str) -> tuple[str, float, str]:
            return f'<g transform="translate(6)">{symbol}</g>', 12, words

        for site in self._symbols:
            yield entry(self.symbol(site), f"site {site}: {counted(self._counts[site], self._kinds[site])}")
        if rest := [count for site, count in self._counts.items() if site not in self._symbols]:
            yield entry(
                self.symbol(""), "a rearrangement " + ("that happened once" if max(rest) == 1 else "at another site")
            )
        if any(change.ambiguous for own in self._changes.values() for change in own):
            yield entry(self.symbol("", is_hollow=True), "hollow: its branch or order is uncertain")
        kinds = {self._is_clade(tip) for tip in self._tips if len(tip.genomes) != 1}
        for is_clade in sorted(kinds, reverse=True):
            yield _wedge(0, is_clade), _WEDGE, "a clade" if is_clade else "part of a clade"

    def _notes(self, for_page: bool) -> Iterator[str]:
        if not for_page:
            yield from (describe_structures(self.history), describe_rearrangements(self.history)[0])
        colours = (
            "chromosomes, each from light to dark"
            if self.strips.has_chromosomes
            else "positions" + ", in genes" * (not self.is_in_bases)
        )
        yield f"Each strip shows the common blocks in their order, to scale. Colours are the reference's {colours}."
        yield "Inverted blocks are drawn lower. Branches are not to scale."
        if not self.history.workings.setting.tree:
            yield "No tree was given. This one only joins similar structures, and is not a phylogeny."
        if self._closed:
            yield "A row with several structures shows only their ancestor, in pale colours, and not their changes."
        if any(tip.genomes and not any(map(self._structures.get, tip.genomes)) for tip in self._tips):
            yield "A draft that fits several structures is drawn pale, in the order that the tree suggests."


def _at(y: float, content: str, attributes: str = "") -> str:
    return f'<g data-y="{y:g}" transform="translate(0 {y:g})"{attributes}>{content}</g>'


def _wedge(x: float, is_clade: bool) -> str:
    return svg.path(f"M{x:.1f} 0l{_WEDGE} -6v12z", fill=svg.FAINT if is_clade else "white", stroke=svg.FAINT)


def _branches(
    below: dict[Twig, list[Twig]], needs: dict[Twig, int], left: float, right: float
) -> dict[Twig, tuple[float, float]]:
    """The x at which each branch starts and ends. It has room for its marks, and the rest is shared out evenly."""
    root = next(iter(below))
    reach = {root: (0, 0)}  # per twig, the branches and the room for marks from the root down to its end
    for twig, children in below.items():
        reach |= {child: (reach[twig][0] + 1, reach[twig][1] + needs[child]) for child in children}
    room, others = right - left - _LEAST_BRANCH, [each for each in reach.values() if each[0]]
    plain = max(min(((room - need) / count for count, need in others), default=0), _LEAST_BRANCH)
    scale = room / max((count * plain + need for count, need in others), default=room)
    ends = {twig: left + _LEAST_BRANCH + scale * (count * plain + need) for twig, (count, need) in reach.items()}
    starts = {root: left} | {child: ends[twig] for twig, children in below.items() for child in children}
    return {twig: (starts[twig], ends[twig] if below[twig] else right) for twig in below}
