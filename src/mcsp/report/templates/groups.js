// A collection may have tens of thousands of groups, so each is drawn only when it is opened.
{
  const { names, lengths, lengthUnit, groups: rows, pairs, unlisted, minContainment, maxEvents, mostInMap, mostDrawn } = JSON.parse(document.getElementById("groups-data").textContent);
  const [list, search, status, more] = ["groups", "find-genome", "found", "more-groups"].map((id) => document.getElementById(id));
  const AT_ONCE = 50, PREVIEWED = 6, CELL = 24, LETTER = 8, LONGEST_LABEL = 40, NEIGHBOURS = 8;
  const lowered = names.map((name) => name.toLowerCase());
  const commas = (number) => number.toLocaleString("en");

  // The genomes of a group, and those of a community, have consecutive numbers from `start` up to `end`.
  const communities = new Map();
  let reached = 0;
  const groups = rows.map(([name, size, isHub, command]) => {
    if (!communities.has(name)) communities.set(name, { name, start: reached });
    const community = communities.get(name);
    const group = { community, start: reached, end: reached + size, size, isHub, command };
    community.end = reached += size;
    return group;
  });
  const groupOf = groups.flatMap((group) => Array(group.size).fill(group));
  groups.sort((a, b) => b.size - a.size || b.isHub - a.isHub);

  function make(tag, attributes, ...children) {
    const isSvg = ["svg", "rect", "text", "title"].includes(tag);
    const element = document.createElementNS(`http://www.w3.org/${isSvg ? "2000/svg" : "1999/xhtml"}`, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    for (const child of children) element.append(child);
    return element;
  }

  // Why two genomes are linked or not. `events` is −1 without a link, and `perMille` is −1 if the pair was not solved.
  function explain(a, b, pair) {
    const start = `${names[a]} and ${names[b]}`, least = `${minContainment}%`;
    if (!pair) return `${start} are not linked: under ${least} of the shorter is in the other${unlisted}.`;
    const [events, perMille] = pair, shared = `${perMille / 10}% of the shorter is in the other`;
    if (perMille < 0) return `${start} are not linked, since their pair was not solved.`;
    if (events < 0) return `${start} are not linked: only ${shared}, and a link needs ${least}.`;
    const linked = `${start} are linked, since ${shared}. Their DCJ-indel distance of ${events} is`;
    const isClose = events <= maxEvents, isTogether = groupOf[a] === groupOf[b];
    if (isClose === isTogether) return `${linked} ${isClose ? "within" : "above"} the ${maxEvents} that a group allows.`;
    if (!isClose) return `${linked} above ${maxEvents}, but other genomes join them in one group.`;
    const why = groupOf[a].isHub || groupOf[b].isHub ? "a hub stands alone" : "their other links put them in different groups";
    return `${linked} within ${maxEvents}, but ${why}.`;
  }

  // The group comes first, then the genomes that are closest to it or, if `isWhole`, the rest of its community.
  function heatMap(own, isWhole) {
    const { community } = own;
    const start = Math.max(community.start, Math.min(own.start, community.end - mostInMap));
    const near = Array.from({ length: Math.min(community.end - start, mostInMap) }, (_, i) => start + i);
    const known = new Map();
    for (let k = 0; k < pairs.length; k += 4) {
      if (pairs[k] >= start && pairs[k + 1] < start + near.length) known.set(`${pairs[k]} ${pairs[k + 1]}`, pairs.slice(k + 2, k + 4));
    }
    const pairOf = (a, b) => known.get(`${Math.min(a, b)} ${Math.max(a, b)}`);
    const members = near.filter((genome) => groupOf[genome] === own);
    const distance = (genome) => Math.min(...members.map((member) => pairOf(member, genome)?.[0]).filter((events) => events >= 0));
    const others = near.filter((genome) => groupOf[genome] !== own);
    const closest = others.filter((genome) => distance(genome) < Infinity).sort((a, b) => distance(a) - distance(b));
    const shown = [...members, ...(isWhole ? others : closest.slice(0, NEIGHBOURS).sort((a, b) => a - b))];

    const longest = Math.min(LONGEST_LABEL, Math.floor((0.45 * list.clientWidth) / LETTER)), half = longest >> 1;
    const labels = shown.map((genome) => names[genome]).map((name) => (name.length > longest ? `${name.slice(0, half - 1)}…${name.slice(-half)}` : name));
    const margin = LETTER * Math.max(...labels.map((label) => label.length)) + 12;
    const side = margin + CELL * shown.length + 2, at = (i) => margin + CELL * i;
    const map = make("svg", { width: side, height: side, class: "inverts", role: "img", "aria-label": `Heat map of the group ${names[own.start]}` });
    const reason = make("p", { class: "reason", role: "status" }, "Choose a cell to see why its two genomes are linked or not.");
    shown.forEach((a, i) => {
      const kind = groupOf[a] === own ? "own" : "", middle = at(i) + CELL / 2, title = () => make("title", {}, names[a]);
      map.append(make("text", { x: margin - 5, y: middle, class: `name row ${kind}` }, labels[i], title()));
      map.append(make("text", { transform: `translate(${middle} ${margin - 5}) rotate(-90)`, class: `name ${kind}` }, labels[i], title()));
      shown.forEach((b, j) => {
        if (a === b) return;
        const [events] = pairOf(a, b) ?? [-1], kind = events < 0 ? "apart" : events <= maxEvents ? "close" : "far";
        map.append(make("rect", { x: at(j), y: at(i), width: CELL - 1, height: CELL - 1, class: kind, "data-pair": `${a} ${b}` }));
        if (events >= 0) map.append(make("text", { x: at(j) + CELL / 2 - 0.5, y: middle, class: `events-in ${kind}` }, events > 999 ? "…" : String(events)));
      });
    });
    shown.forEach((genome, i) => {
      const group = groupOf[genome], size = CELL * shown.filter((other) => groupOf[other] === group).length;
      if (groupOf[shown[i - 1]] !== group) map.append(make("rect", { x: at(i) - 0.5, y: at(i) - 0.5, width: size, height: size, class: group.isHub ? "frame hub" : "frame" }));
    });
    map.onpointerover = ({ target }) => {
      if (!target.dataset.pair) return;
      const [a, b] = target.dataset.pair.split(" ").map(Number);
      map.querySelector(".pointed-at")?.classList.remove("pointed-at");
      target.classList.add("pointed-at");
      reason.textContent = explain(a, b, pairOf(a, b));
    };
    const count = community.end - community.start;
    const part = shown.length < count ? `, of which these are ${shown.length}` : "";
    const caption = `The community ${community.name} has ${commas(count)} genomes${part}. This group comes first. A blue cell shows the DCJ-indel distance of two linked genomes, and is dark if that is ${maxEvents} or less. Each group has a frame, and a hub is orange on the diagonal.`;
    const figure = make("figure", {}, make("figcaption", { class: "note" }, caption), make("div", { class: "scroll" }, map), reason);
    if (shown.length < near.length) {
      figure.append(make("button", {}, `Show ${commas(near.length - shown.length)} more of the community`));
      figure.lastChild.onclick = () => figure.replaceWith(heatMap(own, true));
    }
    return figure;
  }

  function fill(details, group, wanted) {
    const members = make("ul", { class: "members" });
    for (let i = group.start; i < group.end; i++) {
      const name = make(wanted && lowered[i].includes(wanted) ? "mark" : "span", {}, names[i]);
      members.append(make("li", {}, name, make("span", { class: "note" }, ` ${commas(lengths[i])} ${lengthUnit}`)));
    }
    details.append(members);
    if (group.command) {
      const which = group.size > mostDrawn ? `its first ${mostDrawn} genomes` : "it";
      details.append(make("p", { class: "note" }, `To draw ${which}, run this in the folder where you started mcsp:`), make("pre", {}, group.command));
    }
    if (group.community.end - group.community.start > 1) details.append(heatMap(group));
  }

  function row(group, wanted) {
    const kind = group.isHub ? "a hub" : group.size > 1 ? `${commas(group.size)} genomes` : "1 genome";
    const others = names.slice(group.start + 1, group.end).filter((name) => name.toLowerCase().includes(wanted));
    const preview = others.length ? `with ${others.slice(0, PREVIEWED).join(", ")}${others.length > PREVIEWED ? ", …" : ""}` : "";
    const summary = make("summary", {}, make("b", {}, names[group.start]), `, ${kind} `, make("span", { class: "note" }, preview));
    const details = make("details", { class: "pair group" }, summary);
    details.addEventListener("toggle", () => fill(details, group, wanted), { once: true });
    return details;
  }

  function show() {
    const wanted = search.value.trim().toLowerCase();
    const found = groups.filter((group) => lowered.slice(group.start, group.end).some((name) => name.includes(wanted)));
    status.textContent = wanted ? `${commas(found.length)} of ${commas(groups.length)} groups` : "";
    list.replaceChildren();
    more.onclick = () => {
      list.append(...found.slice(list.children.length, list.children.length + AT_ONCE).map((group) => row(group, wanted)));
      more.hidden = list.children.length === found.length;
    };
    more.onclick();
    if (found.length === 1 || (found.length && !wanted)) list.firstChild.open = true;
  }

  search.addEventListener("input", show);
  show();
}
