// Places labels so that none touches another.

// Returns a function that reserves room on a line of text, if it is free. It may pass a lens by `margin`.
function textLine(lens, margin) {
  const taken = [];
  return (middle, width) => {
    if (middle - width / 2 < -margin || middle + width / 2 > lens.width + margin) return false;
    if (taken.some(([other, otherWidth]) => Math.abs(other - middle) < (width + otherWidth) / 2)) return false;
    taken.push([middle, width]);
    return true;
  };
}

function pushed(places, pitch) {
  let last = -Infinity;
  return places.map((place) => (last = Math.max(place, last + pitch)));
}

// Returns the labels that fit, each with a `place` near its wanted `x`. Earlier labels have priority.
function spread(labels, pitch, reach) {
  let chosen = [];
  for (const label of labels) {
    const tried = [...chosen, label].sort((a, b) => a.x - b.x);
    if (
      pushed(
        tried.map(({ x }) => x),
        pitch,
      ).every((x, i) => x - tried[i].x <= 2 * reach)
    )
      chosen = tried;
  }
  const toRight = pushed(
    chosen.map(({ x }) => x),
    pitch,
  );
  const toLeft = pushed(chosen.map(({ x }) => -x).reverse(), pitch).reverse();
  return chosen.map((label, i) => ({ ...label, place: (toRight[i] - toLeft[i]) / 2 }));
}
