// A collection may have tens of thousands of groups, so each is drawn only when it is opened.
{
  const { names, lengths, lengthUnit, groups: rows, links, maxEvents, mostInMap, mostDrawn } = JSON.parse(document.getElementById("groups-data").textContent);
  const [list, search, status, more] = ["groups", "find-genome", "found", "more-groups"].map((id) => document.getElementById(id));
  const AT_ONCE = 50, PREVIEWED = 6, CELL = 18, LETTER = 8, LONGEST_LABEL = 40;
  const lowered = names.map((name) => name.toLowerCase());
  const commas = (number) => number.toLocaleString("en");

  // The genomes of a group, and those of a community, have consecutive numbers from `start` up to `end`.
  const communities = new Map();
  let reached = 0;
  const groups = rows.map(([name, size, isHub, command]) => {
    if (!communities.has(name)) communities.set(name, { name, start: reached, groups: [] });
    const community = communities.get(name);
    const group = { community, start: reached, end: reached + size, size, isHub, command };
    community.end = reached += size;
    community.groups.push(group);
    return group;
  });
  groups.sort((a, b) => b.size - a.size || b.isHub - a.isHub);

  function make(tag, attributes, ...children) {
    const isSvg = ["svg", "rect", "text", "title"].includes(tag);
    const element = document.createElementNS(`http://www.w3.org/${isSvg ? "2000/svg" : "1999/xhtml"}`, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    for (const child of children) element.append(child);
    return element;
  }

  function heatMap(own) {
    const { community } = own;
    const start = Math.max(community.start, Math.min(own.start, community.end - mostInMap));
    const shown = names.slice(start, Math.min(community.end, start + mostInMap));
    const labels = shown.map((name) => (name.length > LONGEST_LABEL ? `${name.slice(0, 19)}…${name.slice(-20)}` : name));
    const margin = LETTER * Math.max(...labels.map((label) => label.length)) + 12;
    const side = margin + CELL * shown.length + 2;
    const at = (genome) => margin + CELL * (genome - start);
    const map = make("svg", { width: side, height: side, role: "img", "aria-label": `Heat map of the community ${community.name}` });
    labels.forEach((label, i) => {
      const kind = own.start <= start + i && start + i < own.end ? "own" : "", middle = at(start + i) + CELL / 2;
      const title = () => make("title", {}, shown[i]);
      map.append(make("text", { x: margin - 5, y: middle, class: `name row ${kind}` }, label, title()));
      map.append(make("text", { transform: `translate(${middle} ${margin - 5}) rotate(-90)`, class: `name ${kind}` }, label, title()));
    });
    for (let k = 0; k < links.length; k += 3) {
      if (links[k] < start || links[k + 1] >= start + shown.length) continue;
      const [a, b, events] = links.slice(k, k + 3), kind = events <= maxEvents ? "close" : "far";
      for (const [x, y] of [[at(a), at(b)], [at(b), at(a)]]) {
        const title = make("title", {}, `${names[a]} and ${names[b]}: DCJ-indel distance ${events}`);
        map.append(make("rect", { x, y, width: CELL - 1, height: CELL - 1, class: kind }, title));
        map.append(make("text", { x: x + CELL / 2 - 0.5, y: y + CELL / 2, class: `events-in ${kind}` }, events > 99 ? "…" : String(events)));
      }
    }
    for (const group of community.groups) {
      const first = Math.max(group.start, start), size = CELL * (Math.min(group.end, start + shown.length) - first);
      if (size > 0) map.append(make("rect", { x: at(first) - 0.5, y: at(first) - 0.5, width: size, height: size, class: group.isHub ? "frame hub" : "frame" }));
    }
    const count = community.end - community.start;
    const part = shown.length < count ? `, of which these are ${shown.length}` : "";
    const caption = `The community ${community.name} has ${commas(count)} genomes${part}. A cell is a link, with its DCJ-indel distance, and is dark for ${maxEvents} or less. Groups are framed, and hubs are orange on the diagonal.`;
    return make("figure", {}, make("figcaption", { class: "note" }, caption), make("div", { class: "scroll" }, map));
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
      details.append(make("p", { class: "note" }, `To draw ${which}, run this where the collection was run:`), make("pre", {}, group.command));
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
