"""Checks a stored result against its input.

Its blocks and its matching are verified as a new result's are. All else is computed again from them, and compared with
what is stored. So a key that result.json gains is checked without a line here. An earlier revision may have found other
events: its rearrangements are replayed, and the rest is reported as unchecked.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from mcsp.distances.least import LeastDistance
from mcsp.errors import InputError, NotValidError
from mcsp.events.kinds import KINDS
from mcsp.notes import Note, counted
from mcsp.options import Options
from mcsp.outputs.result_json import describe_result
from mcsp.problem.genome import Genome
from mcsp.problem.instance import reads_both_strands, with_names_and_topology
from mcsp.problem.orders import Orders
from mcsp.problem.partition import Block
from mcsp.problem.positions import has_positions
from mcsp.results.measures import MEASURES
from mcsp.results.origin import Origin
from mcsp.results.remarks import remarks_on
from mcsp.results.result import Result
from mcsp.stored.earlier_readings import has_other_genes, stand_ins, with_circles_as_then, with_loops_as_then
from mcsp.stored.earlier_results import REVISIONS, without_corrected_claims
from mcsp.stored.result_file import blocks_of
from mcsp.units import find_orders, unit_of
from mcsp.verify.distance import verify_distance
from mcsp.verify.partition import verify, verify_pairings
from mcsp.verify.scenario import verify_scenario
from mcsp.version import __version__

Document = dict[str, Any]
_OF_THE_RUN = ("seconds", "cpu_seconds", "time_first", "time_best", "variables", "constraints", "interrupted")
_MADE_BY = ("method", "solver", "min_move", "whole_chromosomes")
_NOT_COMPARED = (*_OF_THE_RUN, "options", "versions", "sha256")
_LABELS = ("name", "genes")  # A file may be renamed, or annotated.
_NAMES = ("genome", "record", "record_a", "record_b")  # in events
_FINDINGS = ("events", "backbone", "rearrangements", *(each.name for each in MEASURES if each.counts_kinds))
_OF_BLOCKS_ALONE = ("breakpoints", "dcj")
# Phrases for a result that is valid in part: what holds for its blocks, what was corrected, and what is unchecked.
_OTHER_NAMES = "with equal genes paired, but its checksums differ", "Gene names have", ""
_OTHER_GENES = (
    "on this input's records and without overlap, but other genes are read from it now",
    "The reading of annotations has",
    "which genes its blocks pair; ",
)


def verify_stored(
    document: Document, blocks: tuple[Block, ...], origin: Origin, genomes: Sequence[Genome], options: Options
) -> list[str]:
    """Sentences on what is valid and what was not checked. Raises NotValidError, naming the first fault."""
    if document["size"] is None:
        raise NotValidError(f"The result holds no partition: its status is {document.get('status')}.")
    if document["genomes"] and len(genomes) != len(document["genomes"]):
        raise NotValidError(f"It compares {len(document['genomes'])} genomes, but {len(genomes)} were given.")
    try:
        today = then = with_names_and_topology(genomes, options)
        if document["genomes"]:
            as_then = with_circles_as_then if origin.release in REVISIONS else with_loops_as_then
            then = with_names_and_topology(list(map(as_then, genomes, document["genomes"])), options)
    except (KeyError, TypeError) as error:
        raise NotValidError(f"Some of it is damaged ({error!r}).") from None
    lines = _verify_against(document, blocks, origin, then, options)
    remark = (
        f"Not checked against today's reading of this input: mcsp {origin.release} mistook which sequences are "
        "circular, or left a circle's ends overlapping. Solve it again."
    )
    return lines + [remark] * (then != today)


def _verify_against(
    document: Document, blocks: tuple[Block, ...], origin: Origin, genomes: tuple[Genome, ...], options: Options
) -> list[str]:
    unit = unit_of(options.unit, genomes)
    orders = Orders(genomes) if unit.found else find_orders(genomes, options)
    checksums = tuple(map(unit.checksum, orders.genomes))
    pairs = zip(document["genomes"], checksums, genomes, strict=False)
    differing = [genome.name for stored, checksum, genome in pairs if stored.get("sha256", checksum) != checksum]
    try:
        # A release may have corrected how an annotation is read, and so its checksum.
        is_corrected = origin.revision < unit.revision and unit.reads_genes and any(map(has_positions, genomes))
        if is_corrected and any(has_other_genes(each, g, document, blocks) for g, each in enumerate(orders.genomes)):
            orders = Orders(stand_ins(orders.genomes, document, blocks, by_name=not unit.found))
            return _verify_in_part(document, _claimed(document, blocks, orders, options), origin, _OTHER_GENES)
        if differing and not (is_corrected and _have_shape(orders.genomes, document)):
            raise NotValidError(f"'{differing[0]}' differs from the genome that the result was made from.")
        orders = replace(unit.restore(document, genomes, options) if unit.found else orders, checksums=checksums)
        result = _claimed(document, blocks, orders, options)
        if document.get("pairs"):
            later = zip(document["pairs"], genomes[1:], strict=True)
            result.pairs = tuple(_claimed_pair(pair, (genomes[0], other), result) for pair, other in later)
        if differing:
            return _verify_in_part(document, result, origin, _OTHER_NAMES)
        return _verify_whole(document, result, origin)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError, InputError) as error:
        raise NotValidError(f"Some of it is damaged ({error!r}).") from None


def _have_shape(genomes: Sequence[Genome], document: Document) -> bool:
    stored = [[(each["length"], each["circular"]) for each in genome["records"]] for genome in document["genomes"]]
    return stored == [[(len(each), each.circular) for each in genome.records] for genome in genomes]


def _claimed(document: Document, blocks: tuple[Block, ...], orders: Orders, options: Options) -> Result:
    """The result that has the document's blocks, matching, bounds and notes."""
    size, bound, lp_bound = len(blocks), document["lower_bound"], document.get("lp_bound")
    if document["size"] != size:
        raise NotValidError(f"Its size is {document['size']}, but it lists {counted(size, 'block')}.")
    if not 0 <= (bound or 0) <= size or (lp_bound or 0) > size + 1e-4:
        raise NotValidError(f"Its lower bound, {bound}, or its lp_bound does not fit its size, {size}.")
    if bound is not None:  # The gap keeps what rounding took from the bound.
        bound = min(max(size * (1 - (document.get("gap_pct") or 0) / 100), bound - 1 + 1e-9), bound)
    made_by = {name: document["options"][name] for name in _MADE_BY if document["options"].get(name) is not None}
    result = Result(replace(options, **made_by), orders, blocks, bound=bound, lp_bound=lp_bound)
    result.command = tuple(document.get("command", ()))
    result.notes = tuple(Note(**note) for note in document.get("notes", ()))
    if "dcj_indel" in (claims := document.get("distances") or {}):
        result.least = LeastDistance(claims["dcj_indel"], claims["dcj_indel_bound"], claims["matching"])
    return result


def _claimed_pair(document: Document, genomes: tuple[Genome, Genome], whole: Result) -> Result:
    orders = whole.unit.restore(document, genomes, whole.options)
    return _claimed(document | {"options": {}}, blocks_of(document), orders, whole.options)


def _replay(document: Document, result: Result) -> list[str]:
    """Replay the stored operations on the stored backbone, and check the stored counts of events against the rows."""
    total, claims = 0, document.get("distances") or {}
    pairs = zip(document.get("pairs") or [document], result.pairs or [result], strict=True)
    for (stored, pair), later in zip(pairs, document["genomes"][1:], strict=False):
        if "events" in document and pair.backbone:
            own = [row for row in document["events"] if not result.pairs or row["genome"] == later["name"]]
            rows = [(row["kind"], row["operations"]) for row in own if KINDS[row["kind"]].role == "rearrangement"]
            kept = {number for number, block in enumerate(stored["blocks"], 1) if block["backbone"]}
            is_listed = bool(own) or pair.has_event_list
            if is_listed or not result.pairs:
                count = sum(len(operations) for _, operations in rows) if result.pairs else claims["rearrangements"]
                are_whole = pair.options.whole_chromosomes
                verify_scenario(pair.genomes, pair.blocks, kept, rows if is_listed else None, count, are_whole)
            for each in MEASURES if is_listed and not result.pairs else ():
                if each.counts_kinds and claims[each.name] != sum(row["kind"] in each.counts_kinds for row in own):
                    raise NotValidError(f"Its {each.name}, {claims[each.name]}, is not the number of such events.")
            total += len(rows)
    return [f"Its rearrangements, {total:,} in all, were replayed."] if total else []


def _without_findings(claims: Document) -> Document:
    """The claims, less all that depends on how events are found."""
    rest = {key: value for key, value in claims.items() if key not in _FINDINGS}
    for key in {"blocks", "pairs"} & rest.keys():
        rest[key] = list(map(_without_findings, rest[key]))
    return rest | ({"distances": _without_findings(rest["distances"])} if rest.get("distances") else {})


def _verify_whole(document: Document, result: Result, origin: Origin) -> list[str]:
    genomes, options, found = result.orders.partitioned, result.options, result.unit.found
    both_strands = reads_both_strands(genomes, options)
    for each in (result, *result.pairs):
        verify(each.orders.partitioned, each.blocks, both_strands=both_strands, drop_private=options.drop_private)
    lines = [f"Valid: a partition{found and f' of the stored {found}'} into {counted(len(result.blocks), 'block')}."]
    if least := result.least:
        a, b = result.genomes
        verify_distance(a, b, least.matching, least.dcj_indel)
        if not 0 <= least.bound <= least.dcj_indel:
            raise NotValidError(f"Its dcj_indel_bound, {least.bound}, is negative or exceeds its dcj_indel.")
        lines.append(f"Its matching gives the DCJ-indel distance {least.dcj_indel:,}.")
    result.add_events()
    lines += _replay(document, result)
    is_earlier = origin.revision < result.unit.revision and not result.unit.solves_as_in(origin.revision)
    if origin.release == __version__ and not is_earlier and "notes" in document:
        codes = {note.code for note in result.notes}
        for note in remarks_on(result):
            if note.code not in codes:
                raise NotValidError(f"It lacks the note {note.code}: {note.text}")
    names = [[each["name"], *(record["name"] for record in each["records"])] for each in document["genomes"]]
    is_renamed = names != [[each.name, *(record.name for record in each.records)] for each in result.genomes]
    claims, labels = without_corrected_claims(document, origin, result), _LABELS + _NAMES * is_renamed
    try:
        unchecked = list(_compare(claims, describe_result(result), labels))
    except NotValidError:
        if not is_earlier:
            raise
        unchecked = list(_compare(_without_findings(claims), describe_result(result), labels))
        lines.append(
            "Not checked: which blocks count as moved, the indels, and the events' positions. An earlier release of "
            "mcsp found them, and this one finds others. Solve it again to get those."
        )
    if unchecked:
        lines.append(f"Not compared, since each is unknown or only a label: {', '.join(dict.fromkeys(unchecked))}.")
    homology = f"; the homology of its {found}" + (
        ", and which copies of repeats were left unmatched" if result.orders.lone else ""
    )
    return [
        *lines,
        f"Not checked: its bounds, and so whether it is optimal; its times and how it was run{found and homology}.",
    ]


def _verify_in_part(document: Document, result: Result, origin: Origin, words: tuple[str, ...]) -> list[str]:
    """Check as much as is possible of a result whose input is now read in another way, or has changed."""
    holding, changed, unknown = words
    corrected = f"{changed} been corrected since mcsp {origin.release} made this result"
    try:
        both_strands = reads_both_strands(result.genomes, result.options)
        verify_pairings(result.genomes, result.blocks, both_strands=both_strands, skipping=result.options.drop_private)
    except NotValidError as fault:
        raise NotValidError(
            f"{fault} {corrected}, and it pairs genes that are now known to differ (or the input has changed). "
            "Solve it again."
        ) from None
    claims = without_corrected_claims(document, origin, result).get("distances") or {}
    measures = [each for each in MEASURES if each.name in claims]
    own: Document = {each.name: each.compute(result) for each in measures if each.name in _OF_BLOCKS_ALONE}
    own |= {"status": result.status, "shared": result.shared}
    list(_compare(document | claims, own))
    unchecked = [each.name for each in measures if each.name not in own] + ["events"] * ("events" in document)
    return [
        f"Valid in part: it has {counted(len(result.blocks), 'block')}, {holding}.",
        f"{corrected}, which may be why. Solving again may match more.",
        f"Not checked: that this is its input; {unknown}that its blocks cover all that is shared; its positions in "
        f"bases, {''.join(f'{name}, ' for name in unchecked)}bounds and times.",
    ]


def _compare(stored: Any, true: Any, labels: Sequence[str] = (), path: str = "") -> Iterator[str]:
    """Raises NotValidError at the first value that differs. Yields the keys that are unknown, and names that differ."""
    if isinstance(stored, dict) and isinstance(true, dict):
        for key, value in stored.items():
            is_label = key in labels and isinstance(true.get(key), str | tuple)
            if key not in true or (is_label and (tuple(value) if isinstance(value, list) else value) != true[key]):
                yield key
            elif key not in _NOT_COMPARED:
                yield from _compare(value, true[key], labels, f"{path}.{key}".lstrip("."))
    elif isinstance(stored, list) and isinstance(true, list | tuple | Iterator):
        if len(true := list(true)) != len(stored):
            raise NotValidError(f"Its {path} has {len(stored):,} entries, but the input gives {len(true):,}.")
        for i, values in enumerate(zip(stored, true, strict=True)):
            yield from _compare(*values, labels, f"{path}[{i}]")
    elif isinstance(true, float) and type(stored) in (int, float):
        if not math.isclose(stored, true, abs_tol=1e-6):
            raise NotValidError(f"Its {path} is {stored}, but the input gives {true:.6f}.")
    elif stored != true or isinstance(stored, bool) != isinstance(true, bool):
        raise NotValidError(f"Its {path} is {stored!r:.60}, but the input gives {true!r:.60}.")
