const collator = new Intl.Collator(undefined, { numeric: true });
const THOUSANDS = /(?<=\d),(?=\d{3})/g; // The collator would read 431,227 as two numbers.

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = Array.from(body.rows, (row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, value: cell.dataset.value, text: cell.textContent.replace(THOUSANDS, "") };
  });
  // Missing values come last in either direction.
  keyed.sort((a, b) => {
    if (a.value === "" || b.value === "") return (a.value === "") - (b.value === "");
    return sign * (a.value && b.value ? a.value - b.value : collator.compare(a.text, b.text));
  });
  body.replaceChildren();
  for (const { row } of keyed) body.append(row);
}

function unpacked(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

async function unpack(image) {
  const { packed } = image.dataset;
  delete image.dataset.packed;
  image.src = "data:image/svg+xml," + encodeURIComponent(await unpacked(packed));
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("th button")) sortBy(target.parentNode);
  if (target.matches("abbr")) target.classList.toggle("spelt-out"); // A finger cannot point.
  if (target.matches("td a[href^='#pair-']")) document.querySelector(target.hash).open = true;
});
document.addEventListener("toggle", ({ target }) => target.querySelectorAll("[data-packed]").forEach(unpack), true);
