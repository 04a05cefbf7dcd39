"""Places labels so that none touches another."""

from bisect import bisect_left, insort
from collections.abc import Sequence


class Line:
    """A line of text on which labels reserve room, first come, first served."""

    def __init__(self, left: float, right: float) -> None:
        self._taken = [(left - 1e6, left), (right, right + 1e6)]

    def take(self, middle: float, width: float) -> bool:
        """Reserve the room, if it is free."""
        wanted = (middle - width / 2, middle + width / 2)
        i = bisect_left(self._taken, wanted)
        if i == len(self._taken) or self._taken[i - 1][1] > wanted[0] or self._taken[i][0] < wanted[1]:
            return False
        self._taken.insert(i, wanted)
        return True


def spread(wanted: Sequence[float], pitch: float, reach: float) -> dict[int, float]:
    """Positions at least `pitch` apart for as many labels as fit, by their index. Earlier labels have priority.

    The labels keep their order from left to right, and none moves further than `reach` from where it is wanted.
    """
    chosen: list[tuple[float, int]] = []
    for i, x in enumerate(wanted):
        insort(chosen, (x, i))
        places = [place for place, _ in chosen]
        if any(pushed - place > 2 * reach for pushed, place in zip(_pushed(places, pitch), places, strict=True)):
            chosen.remove((x, i))
    places = [place for place, _ in chosen]
    to_right = _pushed(places, pitch)
    to_left = [-place for place in reversed(_pushed([-place for place in reversed(places)], pitch))]
    return {i: (left + right) / 2 for (_, i), left, right in zip(chosen, to_left, to_right, strict=True)}


def _pushed(places: list[float], pitch: float) -> list[float]:
    """Move each position right, just far enough to be `pitch` beyond the one before."""
    pushed: list[float] = []
    for place in places:
        pushed.append(max(place, pushed[-1] + pitch) if pushed else place)
    return pushed
