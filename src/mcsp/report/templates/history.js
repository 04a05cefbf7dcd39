// A history's figure comes laid out. This opens its rows, and marks what the reader chooses.
// Nodes are numbered in preorder, so a clade is the nodes from its root to `last[root]`.

(async () => {
  let data = JSON.parse(element("history-data").textContent);
  if (typeof data === "string") data = JSON.parse(await unpacked(data));
  const { names, last, changes, sites } = data;
  const REACH = 16,
    LISTED = 12; // A finger may miss a mark by REACH pixels.
  const rows = new Map(
    [...document.querySelectorAll("#changes tbody tr")].map((row) => [+row.cells[0].textContent, row]),
  );
  const leaves = names.map((_, node) => node).filter((node) => last[node] === node);
  const isBelow = (node, top) => top <= node && node <= last[top];
  const all = (selector, within = svg) => [...within.querySelectorAll(selector)];
  const insideOf = (row) => row.parentNode.querySelector(":scope > .view");
  const isOpen = (row) => row.getAttribute("aria-expanded") === "true";
  let svg,
    drawing,
    chosen = { branches: [], genomes: new Set() };

  // Moves down whatever lies below an open row, and returns the view's height.
  function arrange(view) {
    const open = all(":scope > g > .opens", view)
      .filter(isOpen)
      .map(insideOf)
      .map((inside) => {
        const { top, padding } = inside.dataset;
        return [+inside.parentNode.dataset.y + +top - 1, arrange(inside) + +padding];
      });
    const moved = (y) => open.reduce((sum, [at, height]) => sum + (at < y ? height : 0), +y);
    for (const part of all(":scope > [data-y]", view))
      part.setAttribute("transform", `translate(0 ${moved(part.dataset.y)})`);
    for (const fork of all(":scope > line", view))
      fork.dataset.ends.split(" ").forEach((y, i) => fork.setAttribute(`y${i + 1}`, moved(y)));
    view.querySelector(":scope > rect")?.setAttribute("height", moved(view.dataset.height));
    return moved(view.dataset.height);
  }

  function setOpen(some, wanted) {
    for (const row of some) {
      row.setAttribute("aria-expanded", wanted);
      insideOf(row).setAttribute("display", wanted ? "inline" : "none");
      for (const strip of wanted ? all(":scope > g > .row > use", insideOf(row)) : [])
        strip.setAttribute("href", strip.dataset.href);
    }
    const view = svg.querySelector(".view");
    const height = drawing.height + arrange(view) - view.dataset.height;
    svg.setAttribute("viewBox", `0 0 ${drawing.room} ${height}`);
    svg.setAttribute("height", height);
  }

  // Opens the rows that hide these parts.
  const reveal = (parts) =>
    setOpen(
      all(".opens").filter((row) => parts.some((part) => insideOf(row).contains(part))),
      true,
    );

  function draw() {
    if (drawing === fitting(data.drawings)) return;
    const wasOpen = svg ? all(".opens").map(isOpen) : [];
    drawing = fitting(data.drawings);
    svg = showDrawing(drawing);
    svg.setAttribute("role", "group");
    svg.insertAdjacentHTML("afterbegin", data.definitions);
    drawing.height = svg.viewBox.baseVal.height;
    for (const row of all(".opens"))
      Object.entries({ role: "button", tabindex: 0, "aria-expanded": false }).forEach((each) =>
        row.setAttribute(...each),
      );
    setOpen(
      all(".opens").filter((_, i) => wasOpen[i]),
      true,
    );
    paint();
  }

  // The drawn branches that hold the branch to a node: the first part below that node, in each view that reaches above it.
  function branchesTo(node) {
    return all(".view").flatMap((view, i) => {
      const parts = all(":scope > [data-node]", view),
        top = parts.find((part) => isBelow(+part.dataset.node, node));
      return top && (i === 0 || top !== parts[0]) ? [top] : [];
    });
  }

  // The highlights are attributes, so that a saved figure has them too.
  function paint() {
    for (const old of all(".marker")) old.remove();
    for (const part of chosen.branches.flatMap(branchesTo)) {
      const path = part.querySelector(":scope > .branch").getAttribute("d");
      part.insertAdjacentHTML("afterbegin", `<path class="marker" d="${path}" stroke="${YELLOW}" stroke-width="7"/>`);
    }
    for (const mark of chosen.marks?.flatMap((change) => all(`[data-change="${change}"]`)) ?? [])
      mark.insertAdjacentHTML(
        "beforeend",
        `<circle class="marker" r="9" fill="none" stroke="${RED}" stroke-width="2"/>`,
      );
    for (const row of all(".row")) {
      const own = row.matches(".opens") ? all(".leaf", insideOf(row)) : [row.parentNode];
      const count = own.filter((leaf) => chosen.genomes.has(+leaf.dataset.node)).length;
      row.classList.toggle("carrier", count > 0);
      row.querySelector(".band").setAttribute("fill-opacity", count === own.length ? 0.35 : count ? 0.13 : 0);
    }
  }

  function choose(what, words, address) {
    chosen = { branches: [], genomes: new Set(), ...what, address };
    for (const [change, row] of rows) row.classList.toggle("chosen", Boolean(chosen.marks?.includes(change)));
    element("chosen").hidden = !words;
    element("chosen").innerHTML = `<button id="close" aria-label="Close">×</button>${words}`;
    setAddress(address);
    paint();
  }

  function bringIntoView(part) {
    const { top, bottom } = part.querySelector(":scope > .branch").getBoundingClientRect();
    if (top < 20 || bottom > 0.5 * innerHeight) scrollBy(0, top - 0.3 * innerHeight);
  }

  function listing(nodes) {
    const [first, rest] = [nodes.slice(0, LISTED), nodes.slice(LISTED)].map((some) =>
      escaped(some.map((node) => names[node]).join(", ")),
    );
    return (
      first +
      (rest && ` <details class="more"><summary>and ${commas(nodes.length - LISTED)} more</summary> ${rest}</details>`)
    );
  }

  function strip([caption, order, words, cuts]) {
    const lines = cuts.map(
      (x) => `<path d="M${x} -1v16" stroke="${RED}" stroke-width="2" vector-effect="non-scaling-stroke"/>`,
    );
    const picture = `<svg viewBox="${data.strip}" preserveAspectRatio="none"><use href="#order-${order}"/>${lines.join("")}</svg>`;
    return `<div class="order"><p>${caption}${words ? `: <span class="note">${words}</span>` : "."}</p>${picture}</div>`;
  }

  function chooseChange(change) {
    const { node, site, orders } = changes[change];
    const [, kind, , branch, , place, length, remarks, genes] = [...rows.get(change).cells].map(
      (cell) => cell.innerHTML,
    );
    const below = leaves.filter((leaf) => isBelow(leaf, node));
    const later = sites[site].filter((other) => other !== node && isBelow(other, node));
    const carriers = below.filter((leaf) => !later.some((other) => isBelow(leaf, other)));
    const again = below.length - carriers.length;
    const isAlike = (other) => other.node === node && other.orders.length === orders.length;
    const siblings = Object.keys(changes).filter((other) => isAlike(changes[other]) && +other !== change);
    const links = siblings.slice(0, 3 * LISTED).map((other) => `<a href="#change-${other}">${other}</a>`);
    const facts = [
      `${kind}${length === "–" ? "" : ` of ${length}`} at ${place} (site ${site}), on the branch to ${branch}`,
      remarks,
    ];
    const words = [
      `<p><b>Change ${change}</b>: ${facts.filter(Boolean).join("; ")}.</p>`,
      `<div>${carriers.length === 1 ? "1 genome has it" : `${commas(carriers.length)} genomes have it`}: ${listing(carriers)}</div>`,
      again ? `<p>The same site changed again later, for ${commas(again)} more below this branch.</p>` : "",
      ...orders.map(strip),
      genes && `<div>${orders[1] ? "Genes at the cuts" : "Genes"}: ${genes}</div>`,
      links.length
        ? `<p class="note">Other ${orders[1] ? "rearrangements" : "gains and losses"} on this branch: ${links.join(", ")}${siblings[links.length] ? ", …" : ""}</p>`
        : "",
    ];
    choose({ branches: [node], marks: [change], genomes: new Set(carriers) }, words.join(""), `change-${change}`);
    reveal(branchesTo(node));
    bringIntoView(branchesTo(node)[0]);
  }

  function chooseSite(site) {
    const marks = Object.keys(changes)
      .map(Number)
      .filter((change) => changes[change].site === site);
    const links = marks.map((change) => `<a href="#change-${change}">${escaped(names[changes[change].node])}</a>`);
    choose(
      { branches: sites[site], marks },
      `<p><b>Site ${site}</b> changed on the branches to ${links.join(", ")}.</p>`,
      `site-${site}`,
    );
    reveal(sites[site].flatMap(branchesTo));
    bringIntoView(branchesTo(sites[site][0])[0]);
  }

  element("figure").addEventListener("click", ({ target, clientX, clientY }) => {
    const distance = (mark) => {
      const { x, y, width, height } = mark.querySelector("path").getBoundingClientRect();
      return width ? Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY) : Infinity;
    };
    const [nearest] = all("[data-change]")
      .map((mark) => [distance(mark), +mark.dataset.change])
      .sort(([a], [b]) => a - b);
    const row = target.closest(".opens");
    if (row) setOpen([row], !isOpen(row));
    else if (nearest?.[0] <= REACH) chooseChange(nearest[1]);
  });
  element("figure").addEventListener("keydown", (event) => {
    if (!event.target.matches(".opens") || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    setOpen([event.target], !isOpen(event.target));
  });
  element("open-all").onclick = () => setOpen(all(".opens"), true);
  element("close-all").onclick = () => setOpen(all(".opens"), false);
  element("chosen").addEventListener("click", ({ target }) => target.id === "close" && choose({}, ""));
  element("genomes").append(...leaves.map((leaf) => new Option(names[leaf])));
  element("find").addEventListener("change", ({ target }) => {
    const words = target.value.trim().toLowerCase(),
      lower = (leaf) => names[leaf].toLowerCase();
    const exact = leaves.filter((leaf) => lower(leaf) === words);
    const found = exact.length || !words ? exact : leaves.filter((leaf) => lower(leaf).includes(words));
    choose(
      { genomes: new Set(found) },
      words && `<div>${found.length ? `Found: ${listing(found)}` : "No genome has this in its name."}</div>`,
    );
    const first = found.slice(0, 1).flatMap(branchesTo);
    reveal(first);
    first.forEach(bringIntoView);
  });

  function follow(kind, name) {
    if (kind === "change" && rows.has(+name)) chooseChange(+name);
    if (kind === "site" && Object.hasOwn(sites, name)) chooseSite(name);
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("#changes tbody tr, #sites tbody tr")?.querySelector("a");
    if (!link || event.target.closest("details")) return;
    event.preventDefault();
    follow(...link.hash.slice(1).split("-"));
  });
  draw();
  element("opening").hidden = !svg.querySelector(".opens");
  offerSaving(() => [data.stem, chosen.address].filter(Boolean).join("_"));
  addEventListener("resize", draw);
  followAddress(follow);
})();
