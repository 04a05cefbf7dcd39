// What the pages of a result and of a history share: a figure that fits the width at hand, and can be saved.

const element = (id) => document.getElementById(id);
const commas = (number) => number.toLocaleString("en-US");
const escaped = (words) => String(words).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const YELLOW = "#ffd84d",
  RED = "#e8262d"; // of what the reader has chosen
const PNG_SCALE = 3; // 300 dots an inch across a page

// The widest of the drawings that fits. They are sorted by the `room` that they need.
const fitting = (drawings) => drawings.findLast(({ room }) => room <= element("figures").clientWidth) ?? drawings[0];

function showDrawing(drawing) {
  element("figure").innerHTML = drawing.svg;
  const svg = element("figure").firstElementChild,
    title = svg.querySelector("title");
  // The browser would show the title as a tooltip.
  svg.setAttribute("aria-label", title.textContent);
  title.remove();
  // A drawing grows until the next one fits, so its text is never smaller than it was laid out.
  const width = svg.viewBox.baseVal.width;
  element("figure").style.width = `min(${(100 * width) / drawing.room}%, ${width * (drawing.room < 1000 ? 1.5 : 1)}px)`;
  return svg;
}

// `stem` gives the name of the saved file.
function offerSaving(stem) {
  const save = (file, suffix) =>
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: stem() + suffix }).click();
  const asText = () => new XMLSerializer().serializeToString(element("figure").firstElementChild);
  element("save-svg").onclick = () => save(new Blob([asText()], { type: "image/svg+xml" }), ".svg");
  element("save-png").onclick = async () => {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(asText())}` });
    await image.decode();
    const scale = Math.min(PNG_SCALE, 32000 / image.height); // No browser makes a taller canvas.
    const [width, height] = [scale * image.width, scale * image.height];
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0, width, height);
    canvas.toBlob((file) => save(file, ".png"));
  };
  for (const tools of document.querySelectorAll(".tools")) tools.hidden = false;
}

// Calls `choose` with the two parts of an address such as #event-1: at once, and whenever it changes.
function followAddress(choose) {
  const follow = () => choose(...location.hash.slice(1).split("-"));
  addEventListener("hashchange", follow);
  follow();
}

const setAddress = (part) => history.replaceState(null, "", location.href.split("#")[0] + (part ? `#${part}` : ""));
