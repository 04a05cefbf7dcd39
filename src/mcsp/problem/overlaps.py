"""Some assemblers write more than one turn of a circle, so that its letters end as they began."""

_WORD, _WORDS = 20, 10


def overlap_of(letters: str) -> int:
    """How many letters at the end repeat the start, give or take some errors. 0 for a whole number of turns."""
    for start in range(0, 2 * _WORD * _WORDS, 2 * _WORD):
        word = letters[start : start + _WORD]
        again = letters.rfind(word, len(letters) // 2) if len(set(word)) > 2 else -1
        overlap = len(letters) - again + start
        if again > start and _ends_as_it_begins(letters, overlap):
            return 0 if abs(letters.count(word) * overlap - len(letters)) < _WORD else overlap
    return 0


def _ends_as_it_begins(letters: str, overlap: int) -> bool:
    """Whether most words from all over the end lie at about their places in the start."""
    end, slack = letters[-overlap:], overlap // 50
    places = [i * (overlap - _WORD) // (_WORDS - 1) for i in range(_WORDS)]
    return sum(end[i : i + _WORD] in letters[max(i - slack, 0) : i + _WORD + slack] for i in places) > 0.7 * _WORDS
