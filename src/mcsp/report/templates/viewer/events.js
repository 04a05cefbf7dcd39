// The list of events, and the one that is chosen.

const rowsOfEvents = new Map(
  [...document.querySelectorAll("#event-list tbody tr")].map((row) => [+row.cells[0].textContent, row]),
);
const marksOf = (event, ...roles) =>
  scene.tracks.map((track) => track.marks.filter((mark) => mark.event === event && roles.includes(mark.role)));
const LONGEST = Math.max(...scene.tracks.map((track) => track.length));
const CONTEXT = scene.unit === "bases" ? 12000 : 12; // positions that are shown around the smallest event

function describeEvent(event) {
  const [, kind, size, ...more] = [...rowsOfEvents.get(event).cells].map((cell) => escaped(cell.textContent));
  const headings = [...document.querySelectorAll("#event-list th")].map((cell) => escaped(cell.textContent));
  const facts = [size === "–" ? kind : `${kind} of ${size} ${headings[2]}`, more[2]].filter(Boolean);
  const places = [0, 1].map((i) => `<span>${headings[3 + i]}</span><span>${more[i]}</span>`);
  return `<p><b>Event ${event}</b>: ${facts.join("; ")}</p><div class="places">${places.join("")}</div>`;
}

function showMarks(marks, margin) {
  const width = Math.max(...marks.map((mark) => (mark ? mark.right - mark.left : 0)));
  for (const plot of view.plots) plot.showMarks(marks, LONGEST / (margin * width + CONTEXT));
}

// Zooms to show all of an event's marks on each track.
function showWhole(event) {
  const hull = (own) => ({
    left: Math.min(...own.map((mark) => mark.left)),
    right: Math.max(...own.map((mark) => mark.right)),
  });
  showMarks(
    marksOf(event, "cut", "indel").map((own) => own.length && hull(own)),
    1.3,
  );
}

// Zooms to one cut of an event. Each later track shows the cut nearest to the backbone's match of its left flank.
function showCut(event, number) {
  const [own, ...later] = marksOf(event, "cut"),
    cut = own.sort((a, b) => a.left - b.left)[number];
  let position = cut.left - CONTEXT / 24;
  const others = later.map((cuts, g) => {
    position = onNextTrack(g, position);
    const distance = ({ left, right }) => Math.max(left - position, position - right);
    return cuts.sort((a, b) => distance(a) - distance(b))[0];
  });
  showMarks([cut, ...others], 1.5);
}

function chooseEvent(event) {
  rowsOfEvents.get(chosenEvent)?.classList.remove("chosen");
  chosenEvent = event;
  element("chosen").hidden = !event;
  if (!event) return;
  rowsOfEvents.get(event).classList.add("chosen");
  const cuts = marksOf(event, "cut")[0].map((_, i) => `<button data-cut="${i}">Cut ${i + 1}</button>`);
  const genes = scene.indelGenes[event];
  element("chosen").innerHTML =
    describeEvent(event) +
    (genes ? `<p>Genes: ${escaped(genes)}</p>` : "") +
    (cuts.length ? `<p><button data-cut="">Whole</button>${cuts.join("")}</p>` : "");
  if (marksOf(event, "cut", "indel")[0].length) showWhole(event);
}

function filterEvents() {
  const kinds = element("event-kind").value.split(" "),
    least = +element("event-size").value;
  for (const row of rowsOfEvents.values()) {
    // A translocation has no size, so it passes any size filter.
    const size = +(row.cells[2].dataset.value || Infinity);
    row.hidden = size < least || !(kinds[0] === "" || kinds.includes(row.cells[1].textContent));
  }
  const shown = [...rowsOfEvents.values()].filter((row) => !row.hidden).length;
  element("events-shown").value = shown < rowsOfEvents.size ? `${commas(shown)} of ${commas(rowsOfEvents.size)}` : "";
  for (const plot of view.plots) plot.redraw();
}

// A range of positions should not wrap at its hyphen, unless it is too long for a line.
for (const row of rowsOfEvents.values())
  for (const cell of [row.cells[3], row.cells[4]]) cell.classList.toggle("place", cell.textContent.length < 40);
isListed = (event) => !rowsOfEvents.get(event).hidden;
element("event-list")?.addEventListener("input", filterEvents);
element("event-list")?.addEventListener("click", (click) => {
  const row = click.target.closest("tbody tr");
  if (!row) return;
  click.preventDefault();
  chooseEvent(+row.cells[0].textContent);
  element("viewer").scrollIntoView({ block: "nearest" });
});
element("chosen").addEventListener("click", ({ target }) => {
  if (target.dataset.cut) showCut(chosenEvent, +target.dataset.cut);
  else if (target.matches("button")) showWhole(chosenEvent);
});
