// The list of events, and the one that is chosen.

const rowsOfEvents = new Map(
  [...document.querySelectorAll("#event-list tbody tr")].map((row) => [+row.cells[0].textContent, row]),
);
const marksOf = (event, ...roles) =>
  scene.tracks.map((track) => track.marks.filter((mark) => mark.event === event && roles.includes(mark.role)));
const LONGEST = Math.max(...scene.tracks.map((track) => track.length));
const CONTEXT = scene.unit === "bases" ? 12000 : 12; // positions that are shown around the smallest event

// The words of an event's row. With `inFull`, its genes too.
function describeEvent(event, inFull) {
  const [, kind, size, ...more] = [...rowsOfEvents.get(event).cells].map((cell) => cell.innerHTML);
  const headings = [...document.querySelectorAll("#event-list th")].map((cell) => escaped(cell.textContent));
  const facts = [size === "–" ? kind : `${kind} of ${size} ${headings[2]}`, more[2]].filter(Boolean);
  const places = [0, 1].map((i) => `<span>${headings[3 + i]}</span><span>${more[i]}</span>`);
  const label = marksOf(event, "cut")[0].length ? "Genes at the cuts" : "Genes";
  const genes = inFull && more[3] ? `<div>${label}: ${more[3]}</div>` : "";
  return `<p><b>Event ${event}</b>: ${facts.join("; ")}</p><div class="places">${places.join("")}</div>${genes}`;
}

function showMarks(marks, margin) {
  const width = Math.max(...marks.map((mark) => (mark ? mark.right - mark.left : 0)));
  for (const plot of view.plots) plot.showMarks(marks, LONGEST / (margin * width + CONTEXT));
}

// Zooms to show all of the chosen event on each track.
function showWhole() {
  const hull = (own) => ({
    left: Math.min(...own.map((mark) => mark.left)),
    right: Math.max(...own.map((mark) => mark.right)),
  });
  const hulls = scene.tracks.map(chosenOn).map((own) => own.length && hull(own));
  if (hulls[0]) showMarks(hulls, 1.3);
}

// Zooms to one cut of an event. Each later track shows the cut nearest to the backbone's match of its left flank.
function showCut(event, number) {
  const [own, ...later] = marksOf(event, "cut"),
    cut = own.sort((a, b) => a.left - b.left)[number];
  let position = cut.left - CONTEXT / 24;
  const others = later.map((cuts, g) => {
    position = beside(scene.ribbons[g] ?? [], position, "a");
    const distance = ({ left, right }) => Math.max(left - position, position - right);
    return cuts.sort((a, b) => distance(a) - distance(b))[0];
  });
  showMarks([cut, ...others], 1.5);
}

// Marks an event, or none, and describes it under the picture.
function markEvent(event) {
  rowsOfEvents.get(chosenEvent)?.classList.remove("chosen");
  [chosenEvent, foundGene] = [event, null];
  const isOnArm = (box) => arms.some(({ left, right }) => left <= middleOf(box) && middleOf(box) <= right);
  const [arms] = marksOf(event, "arm");
  exchanged = new Set(
    scene.tracks[0].boxes.filter((box) => box.colour !== "aside" && isOnArm(box)).map((box) => box.block),
  );
  element("chosen").hidden = !event;
  setAddress(event && `event-${event}`);
  if (!event) return;
  rowsOfEvents.get(event).classList.add("chosen");
  const cuts = marksOf(event, "cut")[0].map((_, i) => `<button data-cut="${i}">Cut ${i + 1}</button>`);
  element("chosen").innerHTML =
    describeEvent(event, true) +
    (exchanged.size ? "<p>The arms that were exchanged are marked in yellow.</p>" : "") +
    (cuts.length ? `<p><button data-cut="">Whole</button>${cuts.join("")}</p>` : "");
}

function chooseEvent(event) {
  markEvent(event);
  showWhole();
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
  if (!row || click.target.closest("details")) return;
  click.preventDefault();
  chooseEvent(+row.cells[0].textContent);
  element("viewer").scrollIntoView({ block: "nearest" });
});
element("chosen").addEventListener("click", ({ target }) => {
  if (target.dataset.cut) showCut(chosenEvent, +target.dataset.cut);
  else if (target.matches("button")) showWhole();
});
