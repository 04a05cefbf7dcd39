// Handlers for the mouse, the keyboard, the buttons and the table of blocks.

element("figures").addEventListener(
  "wheel",
  (event) => {
    const at = pointOf(event),
      plot = plotAt(at);
    // Let the wheel scroll the page if it is already scrolling, or if the picture cannot zoom out further.
    if (!plot || event.timeStamp - lastScroll < 300 || (plot.zoom === 1 && event.deltaY >= 0)) return;
    event.preventDefault();
    const unit = event.deltaMode ? 30 : 1,
      pixels = plot.pixelsAt(at);
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      plot.show(plot.zoom, plot.positionsAt(plot.pixelsAt({ x: at.x + unit * event.deltaX, y: at.y })), pixels);
    } else plot.zoomBy(2 ** (-clamp(unit * event.deltaY * (event.ctrlKey ? 4 : 1), -400, 400) / 200), pixels);
    point({});
  },
  { passive: false },
);
document.addEventListener("scroll", (event) => {
  lastScroll = event.timeStamp;
  element("tooltip").hidden = true;
});

element("figures").addEventListener("pointerdown", (event) => {
  const at = pointOf(event),
    plot = plotAt(at);
  if (!plot || event.button) return;
  drag = { plot, at, positions: plot.positionsAt(plot.pixelsAt(at)), subject: subjectOf(event.target), moved: false };
  element("figures").setPointerCapture(event.pointerId);
});
element("figures").addEventListener("pointermove", (event) => {
  if (!drag) return point(subjectOf(event.target), event);
  const at = pointOf(event);
  drag.moved ||= Math.hypot(at.x - drag.at.x, at.y - drag.at.y) > 4;
  if (!drag.moved) return;
  point({});
  drag.plot.show(drag.plot.zoom, drag.positions, drag.plot.pixelsAt(at));
});
element("figures").addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) {
    if (drag.subject.event) chooseEvent(drag.subject.event);
    if (drag.subject.block) drag.plot.clickBlock(drag.subject.block, drag.at);
    point(drag.subject, event);
  }
  drag = null;
});
element("figures").addEventListener("pointercancel", () => (drag = null));
element("figures").addEventListener("pointerleave", (event) => event.pointerType === "touch" || point({}));

const zoomBy = (factor) => view.plots.forEach((plot) => plot.zoomBy(factor));
element("zoom-in").onclick = () => zoomBy(2);
element("zoom-out").onclick = () => zoomBy(0.5);
element("reset").onclick = () => {
  markEvent(null);
  zoomBy(0);
};
element("figures").addEventListener("keydown", (event) => {
  const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
  const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (factor !== undefined) zoomBy(factor);
  if (!step || (step[1] && view.plots[0] instanceof Tracks)) return;
  event.preventDefault();
  for (const plot of view.plots) {
    plot.show(
      plot.zoom,
      plot.positionsAt(plot.pixelsAt({ x: 100 * step[0], y: 100 * step[1] })),
      plot.pixelsAt({ x: 0, y: 0 }),
    );
  }
});

offerSaving(() => {
  const gene = foundGene && (foundGene.locusTag || foundGene.name).replace(/[^\w.-]+/g, "_");
  const subject = gene || (chosenEvent && `event-${chosenEvent}`);
  return [scene.stem, view.drawing.layout.view === "dots" && "dot-plot", subject].filter(Boolean).join("_");
});

const BLOCK_LINK = 'a[href^="#block-"]';
const blockOfRow = (target) => +target.closest("tr")?.querySelector(BLOCK_LINK)?.textContent || undefined;
const blockRows = document.querySelector(BLOCK_LINK)?.closest("tbody");
blockRows?.addEventListener("pointerover", ({ target }) => point({ block: blockOfRow(target) }));
blockRows?.addEventListener("pointerleave", () => point({}));
function chooseBlock(block) {
  for (const plot of view.plots) plot.showBlock(block);
  element("viewer").scrollIntoView({ block: "nearest" });
}

document.addEventListener("click", (event) => {
  if (event.target.matches("[data-view]")) {
    chooseView(+event.target.dataset.view);
    if (chosenEvent) chooseEvent(chosenEvent);
  }
  if (!event.target.matches(BLOCK_LINK)) return;
  event.preventDefault();
  chooseBlock(blockOfRow(event.target));
});

chooseView(0);
addEventListener("resize", () => chooseView(view.number));
followAddress((kind, number) => {
  if (kind === "block" && scene.details[+number]) chooseBlock(+number);
  if (kind !== "event" || !rowsOfEvents.has(+number)) return;
  chooseEvent(+number);
  element("viewer").scrollIntoView({ block: "nearest" });
});
