// One square of a dot plot.

function drawSquare(layout, number, [across, up]) {
  const [left, top, side] = layout.squares[number],
    links = scene.dots[number];
  const lengths = links.map((link) => Math.abs(link.a1 - link.a0)).sort((a, b) => a - b);
  const chance = scene.symbol === "letter" ? 1.5 * lengths[lengths.length >> 1] : 0;
  const seen = links.filter((link) => inSight(across, link.a0, link.a1) && inSight(up, link.b0, link.b1));
  const strokes = groupedBy(seen, (link) => link.block).map(([block, own]) => {
    const data = own.map((link) => {
      // Clip the line to the visible x range, so that its slope stays true at any zoom.
      const ends = [link.a0, link.a1].map((a) => clamp(a, across.start, lensEnd(across)));
      const b = (a) => link.b0 + ((a - link.a0) * (link.b1 - link.b0)) / (link.a1 - link.a0);
      return `M${ends.map((a) => `${pixel(across, a)} ${-pixel(up, b(a))}`).join("L")}`;
    });
    const opacity = Math.abs(own[0].a1 - own[0].a0) > chance ? faded(block) : 0.5;
    const stroke = scene.colours[own[0].colour].fill;
    return path(data.join(""), { stroke, opacity, class: "stroke", "data-block": block });
  });
  const axis = (track, lens, outward) => {
    const borders = track.panels.slice(1).filter((panel) => inSight(lens, panel.left, panel.left));
    const data = borders.map((panel) => `M${pixel(lens, panel.left)} 0v${-outward * side}`).join("");
    const lines = borders.length < layout.mostBorders ? path(data, { stroke: RULE, "stroke-width": 0.6 }) : "";
    const bands = chosenOn(track)
      .filter(({ left, right }) => inSight(lens, left, right))
      .map(({ left, right }) => cropped(lens, left, right))
      .map(([left, right]) => rectangle(left - 1, right + 1, (-outward * side) / 2, side / 2));
    const chosen = path(bands.join(""), { fill: YELLOW, opacity: 0.35, class: "chosen" });
    return chosen + lines + drawAxis(track, lens, 5 * outward, outward, layout.margin);
  };
  const content = `<g stroke-width="2.4" stroke-linecap="round">${strokes.join("")}</g>`;
  return (
    `<g transform="translate(${left} ${top + side})"><g class="labels">${axis(scene.tracks[0], across, 1)}` +
    `<g transform="rotate(-90)">${axis(scene.tracks[number + 1], up, -1)}</g></g>` +
    `${clipped(`square-${number}`, rectangle(-1, side + 1, -side / 2, side / 2 + 1), content)}</g>`
  );
}
