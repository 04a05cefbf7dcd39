// Zooming and panning of the tracks and the dot plots.

const CLOSEST = scene.symbol === "letter" ? 30 : scene.unit === "bases" ? 2 : 120; // pixels per position

// A part of a picture that zooms by itself, with a lens for each track in it.
class Plot {
  // `whole` has, for each lens, its width in pixels and the length that it spans when zoomed out.
  constructor(group, whole) {
    Object.assign(this, { group, whole, zoom: 1 });
    this.most = Math.max(4, (CLOSEST * whole[0].length) / whole[0].width);
    this.lenses = whole.map(({ width, length }) => ({ width, start: 0, scale: width / length }));
  }

  // Sets the zoom, and pans each lens so that `positions[i]` lies at `pixels[i]`.
  show(zoom, positions, pixels) {
    this.zoom = clamp(zoom, 1, this.most);
    this.lenses.forEach((lens, i) => {
      const { width, length } = this.whole[i],
        span = length / this.zoom;
      const slack = 0.9 * span * Math.min(1, this.zoom - 1);
      lens.scale = width / span;
      lens.start = clamp(positions[i] - pixels[i] / lens.scale, -slack, length - span + slack);
    });
    this.frame ??= requestAnimationFrame(() => this.redraw());
  }

  redraw() {
    this.frame = null;
    this.group.innerHTML = this.draw();
    showZoom();
    highlight();
  }

  positionsAt(pixels) {
    return this.lenses.map((lens, i) => lens.start + pixels[i] / lens.scale);
  }

  get middle() {
    return this.lenses.map((lens) => lens.width / 2);
  }

  zoomBy(factor, pixels = this.middle) {
    this.show(this.zoom * factor, this.positionsAt(pixels), pixels);
  }

  // Fills the view with one stretch for each lens.
  frameStretches(stretches, margin) {
    const zoom = Math.min(...stretches.map(([a, b], i) => this.whole[i].length / (margin * Math.abs(b - a))));
    this.show(
      zoom,
      stretches.map(([a, b]) => (a + b) / 2),
      this.middle,
    );
  }
}

const widest = (stretches) =>
  stretches.reduce((best, each) => (each.right - each.left > best.right - best.left ? each : best));
const boxOf = (track, block) => widest(track.boxes.filter((box) => box.block === block));
const ends = ({ left, right }) => [left, right];

// Where a position's match is on the next track (`from` is "a") or the one before ("b").
function matchOf(links, block, position, from) {
  const to = from === "a" ? "b" : "a";
  const nearest = (link) =>
    clamp(position, Math.min(link[from + 0], link[from + 1]), Math.max(link[from + 0], link[from + 1]));
  const own = links.filter((link) => link.block === block);
  const link = own.sort((a, b) => Math.abs(nearest(a) - position) - Math.abs(nearest(b) - position))[0];
  const share = (nearest(link) - link[from + 0]) / (link[from + 1] - link[from + 0]);
  return link[to + 0] + share * (link[to + 1] - link[to + 0]);
}

// The position on the next track (`from` is "a") or the one before that the nearest backbone link matches with this.
function beside(links, position, from) {
  const distance = ({ [from + 0]: one, [from + 1]: other }) =>
    Math.max(Math.min(one, other) - position, position - Math.max(one, other));
  const [nearest] = links.filter((link) => link.colour !== "aside").sort((a, b) => distance(a) - distance(b));
  return nearest ? matchOf([nearest], nearest.block, position, from) : position;
}

// A position on every track. One that has none in `known` follows its neighbour, outward from `track`.
function spreadFrom(track, known, follow = beside) {
  const positions = [...known];
  for (let g = track + 1; g < scene.tracks.length; g++)
    positions[g] ??= follow(scene.ribbons[g - 1] ?? [], positions[g - 1], "a");
  for (let g = track - 1; g >= 0; g--) positions[g] ??= follow(scene.ribbons[g], positions[g + 1], "b");
  return positions;
}

const middleOf = (stretch) => (stretch ? (stretch.left + stretch.right) / 2 : undefined);

class Tracks extends Plot {
  constructor(group, layout) {
    const length = Math.max(...scene.tracks.map((track) => track.length));
    super(
      group,
      scene.tracks.map(() => ({ width: layout.width, length })),
    );
    this.layout = { ...layout, rows: named(layout.rows, "y", "side", "axis", "top", "bottom") };
  }

  draw() {
    return drawTracks(this.layout, this.lenses);
  }

  contains() {
    return true;
  }

  pixelsAt({ x }) {
    return this.lenses.map(() => x - this.layout.left);
  }

  showBlock(block) {
    this.frameStretches(
      scene.tracks.map((track) => ends(boxOf(track, block))),
      1.3,
    );
  }

  // Aligns a position of one track vertically with its matches in a block on the other tracks.
  lineUp(track, position, block, zoom, pixels) {
    const follow = (links, at, from) => matchOf(links, block, at, from);
    this.show(zoom, spreadFrom(track, Object.assign([], { [track]: position }), follow), pixels);
  }

  clickBlock(block, point) {
    if (this.zoom === 1) return this.showBlock(block);
    const distances = this.layout.rows.map(({ y }) => Math.abs(y - point.y));
    const track = distances.indexOf(Math.min(...distances)),
      pixels = this.pixelsAt(point);
    this.lineUp(track, this.positionsAt(pixels)[track], block, this.zoom, pixels);
  }

  // Centres each track on its mark in `marks`. A track without a mark follows the one above it.
  showMarks(marks, zoom) {
    this.show(zoom, spreadFrom(0, marks.map(middleOf)), this.middle);
  }

  // The other tracks show the gene's partner; or else the site of its indel, or what lies beside it.
  showGene(track, gene, indel) {
    const zoom = Math.max(this.zoom, scene.tracks[track].genes.length / clamp(this.layout.width / 45, 10, 20));
    if (gene.block && !indel) return this.lineUp(track, middleOf(gene), gene.block, zoom, this.middle);
    const known = marksOf(indel, "indel").map(([mark], g) => middleOf(g === track ? gene : mark));
    this.show(zoom, spreadFrom(track, known), this.middle);
  }
}

class Square extends Plot {
  constructor(group, layout, number) {
    const tracks = [scene.tracks[0], scene.tracks[number + 1]],
      [left, top, side] = layout.squares[number];
    super(
      group,
      tracks.map(({ length }) => ({ width: side, length })),
    );
    Object.assign(this, { layout, number, tracks, left, top, side });
  }

  draw() {
    return drawSquare(this.layout, this.number, this.lenses);
  }

  contains(point) {
    return this.pixelsAt(point).every((pixels) => pixels >= 0 && pixels <= this.side);
  }

  pixelsAt({ x, y }) {
    return [x - this.left, this.top + this.side - y];
  }

  showBlock(block) {
    this.frameStretches(
      this.tracks.map((track) => ends(boxOf(track, block))),
      3,
    );
  }

  clickBlock(block) {
    this.showBlock(block);
  }

  showMarks(marks, zoom) {
    const own = [marks[0], marks[this.number + 1]];
    if (own.every(Boolean)) this.show(zoom, own.map(middleOf), this.middle);
  }
}

let view,
  lit = {},
  drag = null,
  lastScroll = -Infinity;

// Shows a view at the width at hand. It keeps its zoom when only the width changes.
function chooseView(number) {
  const drawing = fitting(scene.views[number]);
  if (drawing === view?.drawing) return;
  const before = view?.number === number ? view.plots : [];
  const svg = showDrawing(drawing),
    { layout } = drawing;
  const plots = [...svg.querySelectorAll(".plot")].map((group, i) =>
    layout.view === "tracks" ? new Tracks(group, layout) : new Square(group, layout, i),
  );
  view = { number, drawing, svg, plots };
  before.forEach((old, i) => plots[i].show(old.zoom, old.positionsAt(old.middle), plots[i].middle));
  for (const tab of document.querySelectorAll("[data-view]"))
    tab.setAttribute("aria-pressed", +tab.dataset.view === number);
  element("finder").hidden = !(scene.hasGenes && layout.view === "tracks");
  for (const plot of plots) plot.redraw();
}

function showZoom() {
  const zoom = Math.max(...view.plots.map((plot) => plot.zoom));
  element("zoom").value = `${commas(+zoom.toPrecision(2))}×`;
  element("figures").classList.toggle("zoomed", zoom > 1);
}

const pointOf = ({ clientX, clientY }) =>
  new DOMPoint(clientX, clientY).matrixTransform(view.svg.getScreenCTM().inverse());
const plotAt = (point) => view.plots.find((plot) => plot.contains(point));
