// The events on a track, with their numbered badges.

let chosenEvent = null,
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

// Highlights the chosen event's stretch, behind the rest of the track.
function drawChosen(marks, { box }, { y, lens }) {
  const own = marks.filter(({ event, role }) => event === chosenEvent && role !== "repeat");
  const data = own.map(({ left, right }) => rectangle(pixel(lens, left) - 2, pixel(lens, right) + 2, y, box + 5));
  return path(data.join(""), { fill: "#ffd84d", class: "chosen", "pointer-events": "none" });
}

// `take` reserves room for each badge on a line of text.
function drawMarks(all, { box, overhang, marks: layout }, { y, side: outer, lens }, take) {
  const side = -outer,
    marks = all.filter(({ event }) => event === chosenEvent || isListed(event));
  const repeats = marks.filter(({ role }) => role === "repeat");
  const bars = repeats.map(({ left, right }) =>
    rectangle(...cropped(lens, left, right), y + side * box, layout.repeat / 2),
  );
  let lines = path(bars.join(""), { fill: scene.colours.repeat.fill, class: "repeat" }),
    badges = "";
  const shown = Object.entries(layout.most)
    .flatMap(([role, most]) => {
      const own = marks.filter((mark) => mark.role === role);
      return own.length <= most ? own : own.filter(({ event }) => event === chosenEvent);
    })
    .sort((a, b) => (b.event === chosenEvent) - (a.event === chosenEvent))
    .map((mark, i) => ({ ...mark, i, x: cropped(lens, mark.left, mark.right).reduce((a, b) => a + b) / 2 }));
  const pitch = Math.max(2 * layout.radius, ...shown.map(({ event }) => textWidth(event, layout.size) + 5)) + 2;
  const places = new Map(spread(shown, pitch, layout.reach).map(({ i, place }) => [i, place]));
  for (const mark of shown) {
    let data = `M${mark.x} ${y - side * box}v${side * (2 * box + 2)}`;
    const x = places.get(mark.i) ?? Infinity;
    if (Math.abs(x - lens.width / 2) + pitch / 2 <= lens.width / 2 + overhang && take(x, pitch - 1)) {
      data += `L${x} ${y + side * (box + layout.distance - layout.radius)}`;
      badges += drawBadge(x, y + side * (box + layout.distance), mark, layout);
    }
    const width = mark.role === "cut" ? 1.2 : 0.6;
    lines += path(data, { fill: "none", stroke: layout.colours[mark.role], "stroke-width": width });
  }
  return lines + badges;
}
