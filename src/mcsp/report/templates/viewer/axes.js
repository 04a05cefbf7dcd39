// A track's axis, which gives positions as the input counts them.

function tickStep(scale) {
  const least = Math.max(64 / scale, 1);
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => power * factor).find((step) => step >= least);
}

function formatPosition(position, step) {
  if (scene.unit === "bases" && position && step >= 1e5) return `${commas(position / 1e6)} Mb`;
  if (scene.unit === "bases" && position && step >= 1e3) return `${commas(position / 1e3)} kb`;
  return commas(position);
}

// A record's visible ticks. The record is drawn in two parts: from its cut to its end, and from 0 to its cut.
function* ticksOf(panel, lens, step) {
  const [first, last] = [lens.start - panel.left, lensEnd(lens) - panel.left];
  const [low, high] = panel.reversed ? [panel.length - last, panel.length - first] : [first, last];
  for (const [from, to, shift] of [
    [0, panel.cut, panel.length - panel.cut],
    [panel.cut, panel.length, -panel.cut],
  ]) {
    let position = Math.ceil(Math.max(from, low - shift) / step) * step;
    for (; position < to && position + shift <= high; position += step) {
      const along = panel.reversed ? panel.length - position - shift : position + shift;
      yield { position: position + 0, x: pixel(lens, panel.left + along) };
    }
  }
}

function recordNames(panels, lens) {
  const names = [],
    numbers = [];
  for (const panel of panels) {
    const [left, right] = cropped(lens, panel.left, panel.left + panel.length);
    if (right - left < 6) continue;
    let name = panel.name;
    for (let keep = 40; right - left > 100 && textWidth(name, 11) > right - left && keep > 1; keep--) {
      if (panel.name.length > 2 * keep) name = `${panel.name.slice(0, keep)}…${panel.name.slice(-keep)}`;
    }
    if (textWidth(name, 11) <= right - left) names.push([(left + right) / 2, name]);
    else if (/^[A-Z]+$/.test(panel.shortName) && textWidth(panel.shortName, 11) <= right - left + 4)
      names.push([(left + right) / 2, panel.shortName]);
    if (panel.shortName && textWidth(panel.shortName, 11) <= right - left)
      numbers.push([(left + right) / 2, panel.shortName]);
  }
  return numbers.length > 1.5 * names.length + 2 ? numbers : names;
}

function drawAxis(track, lens, y, side, margin) {
  const panels = track.panels.filter((panel) => inSight(lens, panel.left, panel.left + panel.length));
  const step = tickStep(lens.scale),
    [take, takeName] = [textLine(lens, margin), textLine(lens, margin)];
  let lines = "",
    heads = "",
    origins = "",
    labels = "",
    baseline = y + 4 + side * 12;
  for (const panel of panels) {
    const [left, right] = cropped(lens, panel.left, panel.left + panel.length);
    const size = Math.min(8, right - left);
    const origin = panel.left + (panel.reversed ? panel.cut : panel.length - panel.cut);
    lines += `M${left} ${y}H${right}`;
    if (panel.reversed) heads += `M${left} ${y}l${size} ${-0.4 * size}v${0.8 * size}z`;
    if (panel.cut && inSight(lens, origin, origin)) {
      origins += `<circle cx="${pixel(lens, origin)}" cy="${y}" r="3.2" fill="white" stroke="${INK}"/>`;
    }
  }
  const long = panels.filter((panel) => panel.length >= 1.5 * step || track.panels.length === 1);
  const lengthOf = (some) => some.reduce((sum, panel) => sum + panel.length, 0);
  for (const panel of lengthOf(long) >= lengthOf(panels) / 2 ? long : []) {
    for (const { position, x } of ticksOf(panel, lens, step)) {
      const words = formatPosition(position, step);
      if (!take(x, textWidth(words, 11) + 6)) continue;
      lines += `M${x} ${y}v${5 * side}`;
      labels += text(words, 11, { x, y: baseline, fill: FAINT, class: "tick" });
    }
  }
  if (labels) baseline += 14 * side;
  for (const [x, name] of track.panels.length > 1 ? recordNames(panels, lens) : []) {
    if (takeName(x, textWidth(name, 11))) labels += text(name, 11, { x, y: baseline, "font-style": "italic" });
  }
  return labels + path(lines, { stroke: FAINT, "stroke-width": 0.8 }) + path(heads, {}) + origins;
}

function drawScaleBar(lens, y) {
  const step = tickStep(lens.scale),
    left = lens.width - step * lens.scale;
  let words = formatPosition(step, step);
  if (!words.endsWith("b"))
    words += scene.unit === "bases" ? " bp" : ` ${step === 1 ? scene.unit.slice(0, -1) : scene.unit}`;
  const bar = path(`M${left} ${y - 3}v6m0 -3H${lens.width}m0 -3v6`, { fill: "none", stroke: INK });
  return bar + text(words, 11, { x: left - 6, y: y + 4, "text-anchor": "end" });
}
