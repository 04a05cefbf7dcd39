// The highlight and the tooltip for whatever is under the pointer.

function highlight() {
  for (const old of document.querySelectorAll(".lit")) old.classList.remove("lit");
  for (const each of view.svg.querySelectorAll(`[data-block="${lit.block}"], [data-match="${lit.match || ""}"]`))
    each.classList.add("lit");
  document.querySelector(`a[href="#block-${lit.block}"]`)?.closest("tr").classList.add("lit");
  view.svg.classList.toggle("pointed", Boolean(lit.block));
}

// The event, or the block and the gene or insertion, that an element of the picture stands for.
function subjectOf(target) {
  const badge = target.closest("[data-event]");
  if (badge) return { event: +badge.dataset.event };
  const { block, feature: index } = target.dataset ?? {};
  if (index === undefined) return block ? { block: +block } : {};
  const track = scene.tracks[target.closest("[data-track]").dataset.track],
    feature = track.features[index];
  return { track, feature, block: feature.block, match: feature.match };
}

function describeBlock(block) {
  const [size, remark, ...places] = scene.details[block];
  const rows = places.map((place, g) => `<span>${escaped(scene.tracks[g].name)}</span><span>${escaped(place)}</span>`);
  return `<p><b>Block ${block}</b>: ${size}</p><p>${escaped(remark)}</p><div class="places">${rows.join("")}</div>`;
}

function describeFeature(track, feature) {
  const middle = (feature.left + feature.right) / 2,
    holds = (left, right) => left <= middle && middle <= right;
  const panel = track.panels.find(({ left, length }) => holds(left, left + length));
  const around = track.boxes.find(({ left, right }) => holds(left, right));
  let name = [feature.name || feature.label || "Gene", feature.product, feature.locusTag]
    .filter((each, i, all) => each && all.indexOf(each) === i)
    .join(", ");
  if (scene.symbol === "segment" && !feature.isGene) {
    name = scene.isPair ? "No match in the other genome" : "Not found in every genome";
    if (feature.kind === "repeat") name = "Repeat without a match";
  }
  const facts = [
    `${track.name}${track.panels.length > 1 && panel ? ` ${panel.name}` : ""}`,
    `${commas(feature.start)}–${commas(feature.end)}`,
  ];
  if (scene.unit === "bases") facts.push(`${commas(feature.end - feature.start)} bp`);
  if (!feature.block && scene.symbol === "gene") facts.push("no match");
  if (!feature.block && around) facts.push(`inside block ${around.block}`);
  return `<p><b>${escaped(name)}</b></p><p class="feature">${escaped(facts.join(", "))}</p>`;
}

function point(subject, event) {
  if (subject.block !== lit.block || subject.match !== lit.match) {
    lit = subject;
    highlight();
  }
  const tooltip = element("tooltip");
  tooltip.hidden = !event || !(subject.block || subject.feature || subject.event);
  if (tooltip.hidden) return;
  tooltip.innerHTML =
    (subject.event ? describeEvent(subject.event) : "") +
    (subject.feature ? describeFeature(subject.track, subject.feature) : "") +
    (subject.block ? describeBlock(subject.block) : "");
  const { clientWidth, clientHeight } = document.documentElement,
    { offsetWidth, offsetHeight } = tooltip;
  const below = event.clientY + 18;
  tooltip.style.left = `${clamp(event.clientX + 14, 4, clientWidth - offsetWidth - 4)}px`;
  tooltip.style.top = `${below + offsetHeight < clientHeight ? below : Math.max(4, event.clientY - offsetHeight - 12)}px`;
}
