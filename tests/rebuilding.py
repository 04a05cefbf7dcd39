"""Rebuilds a genome from the first one, events.vcf and indels.fasta. It uses nothing of mcsp.

A *side* is a record, a position between two bases, and whether the DNA meant lies to the left of it.
"""

import re
from collections import defaultdict
from itertools import pairwise

from Bio.Seq import reverse_complement

BREAKEND = re.compile(r"(\w?)([\[\]])(.+):(\d+)([\[\]])(\w?)")


def rebuild(records, vcf, inserted):
    """The chromosomes, each as its DNA and whether it is a circle. `records` has the first genome's by name."""

    def side(name, position, is_left):
        dna, circular = records[name]
        return name, position % len(dna) if circular else position, is_left

    links, lost, mates, parts, inversions = {}, {}, {}, defaultdict(list), []

    def link(one, other, dna=""):
        for own, value in ((one, (other, dna)), (other, (one, reverse_complement(dna)))):
            assert links.setdefault(own, value) == value or own is None

    for line in vcf.splitlines():
        if line.startswith("#"):
            continue
        name, position, label, ref, alt, _, _, info, *_ = line.split("\t")
        position, info = int(position), dict(each.partition("=")[::2] for each in info.split(";"))
        assert ref == records[name][0][max(position - 1, 0)]
        if alt == "<INV>":
            inversions.append((name, position, int(info["END"])))
        elif alt.startswith("<"):
            parts[info["EVENT"]].append((name, position, int(info["END"]), int(info["SVLEN"]), "BREAKPOINT" in info))
        else:
            before, bracket, other, place, same, after = BREAKEND.fullmatch(alt).groups()
            assert (bracket, before + after) == (same, ref)
            is_telomere = not 0 < int(place) <= len(records[other][0])
            assert not is_telomere or bracket == "[]"[place == "0"]
            mate = None if is_telomere else side(other, int(place) - (bracket == "["), bracket == "]")
            event, _, strand = info.get("INSID", "").partition(":")
            dna = inserted[event] if event else ""
            dna = reverse_complement(dna) if event and (strand == "-") == bool(before) else dna
            link(side(name, position - (not before), bool(before)), mate, dna)
            mates[label] = label if is_telomere else info["MATEID"]
    assert all(mates.get(mate) == label for label, mate in mates.items())
    assert {name[5:-2] for name in inserted} == set(parts)

    for event, own in parts.items():
        own.sort(reverse=True)  # A deletion over the origin goes on at 0.
        (name, start, *_, at_breakpoint), end = own[0], own[-1][2]
        gone, new = "".join(records[name][0][low:high] for _, low, high, *_ in own), inserted.get(f"event{event}_b", "")
        assert (gone, len(new) - len(gone)) == (inserted.get(f"event{event}_a", ""), sum(each[3] for each in own))
        if gone:
            lost |= {side(name, start, False): side(name, end, False), side(name, end, True): side(name, start, True)}
        if not at_breakpoint:
            link(side(name, start, True), side(name, end, False), new)
    for name, start, end in inversions:
        for inner, outer in (((end, True), (start, True)), ((start, False), (end, False))):
            flank = side(name, *outer)
            link(side(name, *inner), lost.get(flank, flank))
    return list(_walk(records, links, lost, "SUBTYPE=tip" in vcf))


def _walk(records, links, lost, has_tips):
    """Cut the records at every side that has a link or borders lost DNA, and follow the links."""
    pieces = {}  # by the side at which one enters: the side at which one leaves, and the DNA
    for name, (dna, circular) in records.items():
        cuts = sorted({each[1] for each in (*links, *lost) if each and each[0] == name} | {0, len(dna)})
        for start, end in pairwise(cuts):
            left, right = (name, start, False), (name, end % len(dna) if circular else end, True)
            pieces |= {left: (right, dna[start:end]), right: (left, reverse_complement(dna[start:end]))}
    for entry, stop in lost.items():
        while entry != stop and entry in pieces:
            far = pieces.pop(entry)[0]
            entry = (*far[:2], not far[2])

    def following(end):
        neighbour = (*end[:2], not end[2])
        return links.get(end, (None if neighbour in links else neighbour, ""))

    # Only a sliver between two blocks, or what lies beside a tip, may be cut loose without a line of its own.
    assert has_tips or all(end in links or following(end)[0] or len(dna) < 200 for end, (_, dna) in pieces.items())

    for entry in sorted(pieces, key=lambda end: following(end)[0] in pieces):
        if entry in pieces:
            is_circle = following(entry)[0] in pieces
            dna = "" if is_circle else reverse_complement(following(entry)[1])
            while entry in pieces:
                far, own = pieces.pop(entry)
                del pieces[far]
                entry, between = following(far)
                dna += own + between
            yield dna, is_circle
