// The events on a track, with their numbered badges.

let chosenEvent = null,
  exchanged = new Set(), // the blocks on the arms of a chosen translocation
  foundGene = null,
  isListed = () => true;

function drawBadge(x, y, { role, event }, layout) {
  const { radius, size } = layout,
    colour = layout.colours[role],
    half = Math.max(textWidth(event, size) / 2 + 2.5, radius);
  const [fill, ink] = role === "cut" ? [colour, "white"] : ["white", colour];
  const shape = { x: x - half, y: y - radius, width: 2 * half, height: 2 * radius, rx: radius, fill, stroke: colour };
  const words = text(event, size, { x, y: y + 0.36 * size, fill: ink });
  return `<g class="badge" data-event="${event}"><rect${attributes(shape)}/>${words}</g>`;
}

// The stretches of a track that belong to the chosen event or to the found gene.
function chosenOn(track) {
  const marks = track.marks.filter(({ event, role }) => event === chosenEvent && !["repeat", "arm"].includes(role));
  const arms = marks.length ? track.boxes.filter(({ block }) => exchanged.has(block)) : [];
  return [...marks, ...arms, ...(track.genes[foundGene?.index] === foundGene ? [foundGene] : [])];
}

const faded = (block) => (exchanged.size && !exchanged.has(block) ? 0.25 : 1);

// Highlights those stretches, behind the rest of the track.
function drawChosen(track, { box }, { y, lens }) {
  const around = ({ left, right }) => rectangle(pixel(lens, left) - 2, pixel(lens, right) + 2, y, box + 5);
  return path(chosenOn(track).map(around).join(""), { fill: YELLOW, class: "chosen", "pointer-events": "none" });
}

// `take` reserves room for each badge on a line of text.
function drawMarks(all, { box, marks: layout }, { y, side: outer, lens }, take) {
  const side = -outer,
    marks = all.filter(({ event }) => event === chosenEvent || isListed(event));
  const repeats = marks.filter(({ role }) => role === "repeat");
  const bars = repeats.map(({ left, right }) =>
    rectangle(...cropped(lens, left, right), y + side * box, layout.repeat / 2),
  );
  let lines = path(bars.join(""), { fill: scene.colours.repeat.fill, class: "repeat" }),
    badges = "";
  const ranked = marks
    .map((mark, i) => ({ ...mark, i, x: cropped(lens, mark.left, mark.right).reduce((a, b) => a + b) / 2 }))
    .sort((a, b) => (b.event === chosenEvent) - (a.event === chosenEvent));
  const shown = [];
  for (const [role, most] of Object.entries(layout.most)) {
    const own = ranked.filter((mark) => mark.role === role);
    const ticks = own.slice(most).map(({ x }) => `M${x} ${y + side * box}v${side * layout.tick}`);
    lines += path(ticks.join(""), { stroke: layout.colours[role], "stroke-width": 0.6, class: "ticks" });
    shown.push(...own.slice(0, most));
  }
  shown.sort((a, b) => (b.event === chosenEvent) - (a.event === chosenEvent));
  const pitch = Math.max(2 * layout.radius, ...shown.map(({ event }) => textWidth(event, layout.size) + 5)) + 2;
  const places = new Map(spread(shown, pitch, layout.reach).map(({ i, place }) => [i, place]));
  for (const mark of shown) {
    let data = `M${mark.x} ${y - side * box}v${side * (2 * box + 2)}`;
    const x = places.get(mark.i) ?? Infinity;
    if (take(x, pitch - 1)) {
      data += `L${x} ${y + side * (box + layout.distance - layout.radius)}`;
      badges += drawBadge(x, y + side * (box + layout.distance), mark, layout);
    }
    const width = mark.role === "cut" ? 1.2 : 0.6;
    lines += path(data, { fill: "none", stroke: layout.colours[mark.role], "stroke-width": width });
  }
  return lines + badges;
}
