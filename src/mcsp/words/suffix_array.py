"""Suffix sorting in linear time by induced sorting (SA-IS; Nong, Zhang and Chan, 2009).

Libraries sort bytes, while gene orders have alphabets of any size. A suffix *rises* if it is smaller than the
next one, and a *valley* is a rising suffix after a falling one.
"""

import numpy as np

from mcsp.problem.strings import offsets
from mcsp.runtime.arrays import Flags, Ints
from mcsp.runtime.compiled import kernel


def suffix_array(text: Ints) -> Ints:
    """The starts of the suffixes in sorted order. The text must end with its only 0."""
    order = np.zeros(len(text), np.int32)
    if len(text) == 1:
        return order
    rises = np.ones(len(text), np.bool_)
    _mark_rising(text, rises)
    valleys = (np.flatnonzero(rises[1:] > rises[:-1]) + 1).astype(np.int32)
    buckets = offsets(np.bincount(text))
    _induce(text, rises, buckets, valleys, order, np.empty_like(buckets))
    names = np.empty(len(text), np.int32)
    _name_valleys(text, rises, order, names)
    names = names[valleys]
    rank = np.argsort(names) if names.max() + 1 == len(names) else suffix_array(names)
    _induce(text, rises, buckets, valleys[rank], order, np.empty_like(buckets))
    return order


@kernel
def _mark_rising(text: Ints, rises: Flags) -> None:
    for i in range(len(text) - 2, -1, -1):
        rises[i] = text[i] < text[i + 1] or (text[i] == text[i + 1] and rises[i + 1])


@kernel
def _induce(text: Ints, rises: Flags, buckets: Ints, valleys: Ints, order: Ints, cursor: Ints) -> None:
    """Place the valleys, then derive the order of the falling suffixes, and from them that of the rising."""
    for i in range(len(order)):
        order[i] = 0
    for symbol in range(len(buckets) - 1):
        cursor[symbol] = buckets[symbol + 1]
    for i in range(len(valleys) - 1, -1, -1):
        symbol = text[valleys[i]]
        cursor[symbol] -= 1
        order[cursor[symbol]] = valleys[i]
    for symbol in range(len(buckets) - 1):
        cursor[symbol] = buckets[symbol]
    for i in range(len(order)):
        before = order[i] - 1
        if before >= 0 and not rises[before]:
            order[cursor[text[before]]] = before
            cursor[text[before]] += 1
    for symbol in range(len(buckets) - 1):
        cursor[symbol] = buckets[symbol + 1]
    for i in range(len(order) - 1, -1, -1):
        before = order[i] - 1
        if before >= 0 and rises[before]:
            cursor[text[before]] -= 1
            order[cursor[text[before]]] = before


@kernel
def _name_valleys(text: Ints, rises: Flags, order: Ints, names: Ints) -> None:
    """Number the stretches from one valley to the next in sorted order, equal ones alike."""
    name = 0
    previous = order[0]
    names[previous] = 0
    for i in range(1, len(order)):
        start = order[i]
        if start == 0 or not rises[start] or rises[start - 1]:
            continue
        step = 0
        while True:
            if text[start + step] != text[previous + step] or rises[start + step] != rises[previous + step]:
                name += 1
                break
            if step > 0 and rises[start + step] and not rises[start + step - 1]:
                break
            step += 1
        names[start] = name
        previous = start


@kernel
def common_prefixes(text: Ints, order: Ints, by_start: Ints) -> None:
    """Per start of a suffix, the length it shares with the suffix sorted just before it."""
    by_start[order[0]] = 0
    for i in range(1, len(order)):
        by_start[order[i]] = order[i - 1]
    length = 0
    for start in range(len(text) - 1):
        before = by_start[start]
        while text[start + length] == text[before + length]:
            length += 1
        by_start[start] = length
        length = max(length - 1, 0)
