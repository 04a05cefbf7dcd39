// The scene, and what every part of the viewer uses. The viewer redraws the moving part of a picture at any zoom, as
// mcsp.report.picture drew it whole. A lens says which part of a track is in view: from position `start`, at `scale`
// pixels per position, for `width` pixels.

const scene = JSON.parse(document.getElementById("scene").textContent);
const INK = "#222222",
  FAINT = "#555555",
  RULE = "#d5d5d5";
const FAR = 1e5; // pixels; browsers draw badly far beyond this

scene.hasGenes = scene.tracks.some((track) => track.genes.length);
const named = (rows, ...fields) => rows.map((row) => Object.fromEntries(fields.map((field, i) => [field, row[i]])));
for (const track of scene.tracks) {
  track.panels = named(track.panels, "name", "length", "circular", "left", "cut", "reversed", "shortName", "letters");
  track.boxes = named(track.boxes, "block", "left", "right", "inverted", "colour");
  const fields = ["left", "right", "head", "kind", "block", "label", "name", "locusTag", "start", "end", "match"];
  const features = named([...track.genes, ...track.unmatched], ...fields, "product");
  track.features = features.map((feature, index) => ({ ...feature, index, isGene: index < track.genes.length }));
  track.genes = track.features.filter((feature) => feature.isGene);
  track.marks = named(track.marks, "event", "role", "left", "right");
  track.colours = new Map(track.boxes.map((box) => [box.block, scene.colours[box.colour]]));
}
const asLinks = (rows) => named(rows, "block", "a0", "a1", "b0", "b1", "colour");
scene.dots = scene.dots.map(asLinks);
scene.ribbons = [scene.dots[0], ...scene.ribbons.map(asLinks)];

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const pixel = (lens, position) => Math.round(100 * clamp((position - lens.start) * lens.scale, -FAR, FAR)) / 100;
const lensEnd = (lens) => lens.start + lens.width / lens.scale;
const inSight = (lens, a, b) => Math.max(a, b) >= lens.start && Math.min(a, b) <= lensEnd(lens);
// The visible part of an interval, in pixels.
const cropped = (lens, left, right) => [Math.max(pixel(lens, left), 0), Math.min(pixel(lens, right), lens.width)];
const attributes = (style) =>
  Object.entries(style)
    .map(([name, value]) => ` ${name}="${value}"`)
    .join("");
const path = (data, style) => (data ? `<path d="${data}"${attributes(style)}/>` : "");
const rectangle = (left, right, y, half) => `M${left} ${y - half}H${right}v${2 * half}H${left}z`;
const text = (words, size, style) =>
  `<text font-size="${size}"${attributes({ "text-anchor": "middle", ...style })}>${escaped(words)}</text>`;
const clipped = (id, data, content) =>
  `<clipPath id="${id}"><path d="${data}"/></clipPath><g clip-path="url(#${id})">${content}</g>`;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "100px Helvetica, Arial, sans-serif";
const textWidth = (words, size) => (1.04 * size * ruler.measureText(words).width) / 100;

function groupedBy(items, key) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(key(item))) groups.set(key(item), []);
    groups.get(key(item)).push(item);
  }
  return [...groups];
}
