// The search for genes. Enter goes to the next gene that has the text in its name, product or locus tag.

let hits = [],
  hit = -1;

element("find").addEventListener("input", ({ target }) => {
  const words = target.value.trim().toLowerCase();
  const names = (gene) => [gene.name, gene.label, gene.product, gene.locusTag].map((name) => name.toLowerCase());
  // A gene over an origin is drawn in two parts, of which one has its head.
  const fits = (gene) => words && gene.head && names(gene).some((name) => name.includes(words));
  hits = scene.tracks.flatMap((track, g) => track.genes.filter(fits).map((gene) => ({ g, gene })));
  hits.sort((a, b) => names(b.gene).includes(words) - names(a.gene).includes(words));
  hit = -1;
  const found = hits.length ? `${commas(hits.length)} found. Press Enter.` : "No gene has this name or product.";
  element("found").textContent = words && found;
});

element("find").addEventListener("keydown", ({ key, shiftKey }) => {
  if (key !== "Enter" || !hits.length) return;
  hit = (shiftKey ? Math.max(hit, 0) + hits.length - 1 : hit + 1) % hits.length;
  const { g, gene } = hits[hit],
    track = scene.tracks[g];
  const mayBeInIndel = !gene.block || track.colours.get(gene.block) === scene.colours.aside;
  const holds = ({ role, left, right }) => role === "indel" && left < middleOf(gene) && middleOf(gene) < right;
  const indel = mayBeInIndel ? track.marks.find(holds)?.event : undefined;
  markEvent(indel);
  foundGene = gene;
  element("chosen").hidden = false;
  element("chosen").innerHTML = describeFeature(track, gene) + (indel ? describeEvent(indel, true) : "");
  view.plots[0].showGene(g, gene, indel);
  element("found").textContent =
    `${commas(hit + 1)} of ${commas(hits.length)}${hits[1] ? ". Enter for the next." : ""}`;
});
