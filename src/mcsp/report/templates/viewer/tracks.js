// Genomes as tracks, with a ribbon for each block.

function withoutGaps(links, widest) {
  const joined = [];
  for (const link of links) {
    const last = joined.at(-1);
    if (last?.block === link.block && Math.abs(link.a0 - last.a1) <= widest && Math.abs(link.b0 - last.b1) <= widest) {
      Object.assign(last, { a1: link.a1, b1: link.b1 });
    } else joined.push({ ...link });
  }
  return joined;
}

function drawRibbons(links, layout, above, below) {
  const [start, end] = [above.y + layout.box, below.y - layout.box],
    middle = (above.bottom + below.top) / 2;
  const seen = links.filter((link) => inSight(above.lens, link.a0, link.a1) || inSight(below.lens, link.b0, link.b1));
  const ribbons = groupedBy(seen, (link) => link.block).map(([block, own]) => {
    const width = own.reduce((sum, link) => sum + Math.abs(link.a1 - link.a0), 0) * above.lens.scale;
    const wide = own.filter((link) => Math.abs(link.a1 - link.a0) * above.lens.scale >= layout.sliver);
    const outlines = (wide.length ? wide : own).map((link) => {
      const [a, b] = [link.a0, link.a1].map((position) => pixel(above.lens, position));
      const [c, d] = [link.b0, link.b1].map((position) => pixel(below.lens, position));
      return (
        `M${a} ${start}V${above.bottom}C${a} ${middle} ${c} ${middle} ${c} ${below.top}V${end}` +
        `H${d}V${below.top}C${d} ${middle} ${b} ${middle} ${b} ${above.bottom}V${start}z`
      );
    });
    const colour = scene.colours[own[0].colour].fill;
    const edge = seen.length <= layout.mostEdged || width < layout.thinRibbon ? 0.5 : 0;
    const style = { fill: colour, "fill-opacity": scene.opacities[block], stroke: colour, "stroke-width": edge };
    const svg = path(outlines.join(""), { ...style, opacity: faded(block), class: "ribbon", "data-block": block });
    return { width, svg, isAside: own[0].colour === "aside" };
  });
  return ribbons
    .sort((a, b) => b.isAside - a.isAside || b.width - a.width)
    .map(({ svg }) => svg)
    .join("");
}

function drawArrows(track, genes, layout, { y, lens }) {
  return [...genes]
    .sort((a, b) => b.right - b.left - (a.right - a.left))
    .map((gene) => {
      const [left, right] = [pixel(lens, gene.left), pixel(lens, gene.right)];
      const [tail, tip] = gene.head < 0 ? [right, left] : [left, right];
      const neck = tip - gene.head * Math.min(layout.genes.head, right - left);
      const colour = track.colours.get(gene.block) ?? scene.colours[gene.kind === "repeat" ? "repeat" : "unmatched"];
      const style = { fill: colour.fill, stroke: colour.dark, "stroke-width": 0.5, "stroke-linejoin": "round" };
      const marks = { class: "gene", "data-feature": gene.index, "data-match": gene.match };
      if (gene === foundGene)
        Object.assign(marks, { class: "gene found", fill: YELLOW, stroke: RED, "stroke-width": 2 });
      return path(`M${tail} ${y - layout.bar}H${neck}L${tip} ${y}L${neck} ${y + layout.bar}H${tail}z`, {
        ...style,
        ...marks,
      });
    })
    .join("");
}

function drawGeneNames(genes, layout, { y, side, lens }) {
  const { size, pitch, leader, head } = layout.genes;
  const isInner = (gene, i) => gene.block && genes[i - 1]?.block === gene.block && genes[i + 1]?.block === gene.block;
  const rank = (gene, i) => (gene === foundGene ? 0 : isInner(gene, i) ? 2 : 1);
  const claims = genes.map((gene, i) => ({ ...gene, rank: rank(gene, i) })).filter((gene) => gene.label);
  claims.sort((a, b) => a.rank - b.rank || b.right - b.left - (a.right - a.left));
  const slant = (label) => ({ "font-style": label.includes(" ") || label.endsWith("…") ? "normal" : "italic" });
  const [take, takeOutside] = [textLine(lens, 0), textLine(lens, layout.margin)],
    outside = [],
    edge = y + side * layout.box;
  let names = "",
    leaders = "";
  for (const { label, ...gene } of claims) {
    const [left, right] = cropped(lens, gene.left, gene.right),
      width = textWidth(label, size);
    const x = (left + right) / 2,
      middle = x - (gene.head * head) / 4;
    if (width + head > right - left) outside.push({ x, label });
    else if (take(middle, width))
      names += text(label, size, { x: middle, y: y + 0.35 * size, class: "on-bar", ...slant(label) });
  }
  const reach = outside.length <= layout.genes.fewNames ? layout.genes.longReach : layout.genes.reach;
  // If every name fits its arrow in the unzoomed picture, the layout has no room for names outside the arrows.
  const hasRoom = Math.abs(layout.rows.find((row) => row.y === y).axis - edge) > leader;
  for (const { x, place, label } of hasRoom ? spread(outside, pitch, reach) : []) {
    if (!takeOutside(place, pitch - 0.1)) continue;
    leaders += `M${x} ${edge}v${2 * side}L${place} ${edge + side * (leader - 2)}v${2 * side}`;
    const transform = `translate(${place + 0.33 * size} ${edge + side * (leader + 2)}) rotate(-90)`;
    names += text(label, size, { transform, "text-anchor": side < 0 ? "start" : "end", ...slant(label) });
  }
  return names + path(leaders, { fill: "none", stroke: FAINT, "stroke-width": 0.5 });
}

// `matched` has a block and two ends for each stretch that a ribbon leaves from.
function drawBars(track, features, matched, half, { y, lens }) {
  const bar = (a, b) => rectangle(pixel(lens, Math.min(a, b)), pixel(lens, Math.max(a, b)), y, half);
  let bars = "";
  if (scene.symbol === "letter" && scene.hasUnmatched) {
    const records = track.panels.map((panel) => bar(panel.left, panel.left + panel.length));
    bars += path(records.join(""), { fill: scene.colours.unmatched.fill, "pointer-events": "none" });
  }
  for (const [block, own] of groupedBy(
    matched.filter(([, a, b]) => inSight(lens, a, b)),
    ([block]) => block,
  )) {
    bars += path(own.map(([, a, b]) => bar(a, b)).join(""), {
      fill: track.colours.get(block).fill,
      "data-block": block,
    });
  }
  // Features too narrow to hover over share one path for each kind.
  const unmatched = features.filter((feature) => !feature.block && !(feature.isGene && scene.symbol === "segment"));
  const key = (feature) => ((feature.right - feature.left) * lens.scale < 1.5 ? feature.kind : feature.index);
  for (const [index, own] of groupedBy(unmatched, key)) {
    const marks = typeof index === "number" ? { "data-feature": index } : { "pointer-events": "none" };
    bars += path(own.map(({ left, right }) => bar(left, right)).join(""), {
      fill: scene.colours[own[0].kind].fill,
      ...marks,
    });
  }
  return bars;
}

function drawLetters(track, { y, lens }) {
  const size = Math.min(13, Math.round(lens.scale));
  let letters = "";
  for (const panel of track.panels) {
    const last = Math.min(panel.letters.length, lensEnd(lens) - panel.left - 0.5);
    for (let i = Math.max(0, Math.ceil(lens.start - panel.left - 0.5)); i < last; i++) {
      letters += text(panel.letters[i], size, {
        x: pixel(lens, panel.left + i + 0.5),
        y: y + 0.36 * size,
        class: "on-bar",
      });
    }
  }
  return letters;
}

function drawNumbers(boxes, layout, { y, side, lens }, take) {
  return [...boxes]
    .sort((a, b) => b.right - b.left - (a.right - a.left))
    .map((box) => {
      const [left, right] = cropped(lens, box.left, box.right),
        x = (left + right) / 2,
        width = textWidth(box.block, 11);
      const fits = width <= (box.colour === "aside" ? 1 : 3) * (right - left) && take(x, width + 4);
      return fits ? text(box.block, 11, { x, y: y - side * (layout.box + 8) + 4, "font-weight": "bold" }) : "";
    })
    .join("");
}

function drawTracks(layout, lenses) {
  const rows = layout.rows.map((row, g) => ({ ...row, lens: lenses[g] }));
  const pairs = scene.ribbons.map((links) => withoutGaps(links, layout.unseenGap / lenses[0].scale));
  const seen = (items, g) => items.filter((item) => inSight(lenses[g], item.left, item.right));
  const features = scene.tracks.map((track, g) => seen(track.features, g));
  const genes = features.map((own) => own.filter((feature) => feature.isGene));
  const hasArrows = genes.every((own) => own.length <= layout.genes.most);
  let shapes = pairs.map((links, g) => drawRibbons(links, layout, rows[g], rows[g + 1])).join(""),
    labels = "";
  // The ribbons fade behind the text of the tracks in the middle.
  const veils = rows.slice(1, -1).map(({ y, top }) => `M-1 ${top}h${layout.width + 2}V${y - layout.box}H-1z`);
  shapes += path(veils.join(""), { fill: "white", opacity: 0.55, "pointer-events": "none" });
  scene.tracks.forEach((track, g) => {
    const row = rows[g],
      { y, lens } = row,
      boxes = seen(track.boxes, g),
      marks = seen(track.marks, g),
      withArrows = hasArrows && track.genes.length > 0,
      take = textLine(lens, layout.overhang);
    const outline = (box) => rectangle(pixel(lens, box.left), pixel(lens, box.right), y, layout.box);
    const colour = (box) => track.colours.get(box.block);
    const lines = track.panels.map(
      (panel) => `M${pixel(lens, panel.left)} ${y}H${pixel(lens, panel.left + panel.length)}`,
    );
    const matched = g ? pairs[g - 1].map((l) => [l.block, l.b0, l.b1]) : pairs[0].map((l) => [l.block, l.a0, l.a1]);
    shapes += `<g data-track="${g}">${drawChosen(track, layout, row)}`;
    shapes += boxes
      .map((box) => path(outline(box), { fill: colour(box).pale, class: "pale", "data-block": box.block }))
      .join("");
    shapes += path(lines.join(""), { stroke: FAINT, "pointer-events": "none" });
    if (scene.symbol === "segment" || !withArrows)
      shapes += drawBars(track, features[g], matched, withArrows ? layout.thinBar : layout.bar, row);
    if (withArrows) shapes += drawArrows(track, genes[g], layout, row);
    const edge = { fill: "none", "stroke-width": 0.8, class: "box" };
    shapes += boxes
      .map((box) => path(outline(box), { ...edge, stroke: colour(box).dark, "data-block": box.block }))
      .join("");
    shapes += "</g>";
    if (withArrows) labels += drawGeneNames(genes[g], layout, row);
    if (lens.scale >= layout.narrowestLetter) labels += drawLetters(track, row);
    labels +=
      drawMarks(marks, layout, row, take) +
      drawNumbers(boxes, layout, row, take) +
      drawAxis(track, lens, withArrows ? row.axis : y + row.side * layout.toAxis, row.side, layout.margin);
  });
  if (layout.scaleBar) labels += drawScaleBar(lenses[0], layout.scaleBar);
  const window = rectangle(-0.5, layout.width + 0.5, 0, FAR);
  return `<g transform="translate(${layout.left})">${clipped("tracks", window, shapes)}<g class="labels">${labels}</g></g>`;
}
