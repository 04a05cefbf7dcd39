"""A genome's DNA in canonical form, as one array."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from mcsp.errors import InputError, TooLargeError
from mcsp.problem.canonical import Form, Turn, turn_records
from mcsp.problem.genome import Genome, Record

UNKNOWN, STOP, _NOT_DNA = 4, 8, 16  # after A, C, G and T, whose complement is code ^ 3
_CODES = np.full(256, _NOT_DNA, np.uint8)
for _letters, _code in (("A", 0), ("C", 1), ("G", 2), ("TU", 3), ("NRYKMBVDHSWX", UNKNOWN)):
    _CODES[list((_letters + _letters.lower()).encode())] = _code
_COMPLEMENTS = bytes.maketrans(bytes([0, 1, 2, 3]), bytes([3, 2, 1, 0]))
_LONGEST = 2**30 - 1  # A diagonal, the sum or difference of two positions, must fit in 32 bits of a hit.
_MARGIN = 3  # in least segment lengths: the longest gap that a chain can bridge, plus one segment


class Text(NamedTuple):
    """A genome's records, between runs of STOP. A circle has a margin on each side that wraps around its origin.

    A record that is too short for a segment is left out.
    """

    codes: np.ndarray
    key: tuple  # the genome's sort key
    turns: tuple[Turn, ...]  # of all records; the records in `codes` come first, since they are the longest
    start: np.ndarray  # per record, without its margin
    end: np.ndarray
    border: np.ndarray  # per record, a position among the STOPs that follow it
    circular: np.ndarray
    digests: tuple[bytes, ...]
    strong: float  # the share of C and G


def base_codes(letters: str) -> bytes:
    """Encode the bases as 0 to 3, and any other letter as UNKNOWN or more."""
    return letters.encode("ascii", "replace").translate(_CODES.tobytes())


def turn_dna(genome: Genome, both_strands: bool) -> tuple[tuple, list[tuple[Turn, np.ndarray]]]:
    """The genome's sort key and canonical records, as from `turn_records`. Raises InputError if it is not DNA."""
    records = []
    for record in genome.records:
        letters = cast(str, record.symbols)
        codes = base_codes(letters)
        if (stray := codes.find(_NOT_DNA)) >= 0:
            raise InputError(
                f"Record '{record.name}' of '{genome.name}' has '{letters[stray]}' at position {stray + 1}, so it is "
                "not DNA. --unit segments compares DNA; for other strings use --unit letters."
            )
        strands = [codes, codes.translate(_COMPLEMENTS)[::-1]] if both_strands else [codes]
        records.append(([np.frombuffer(strand, np.uint8) for strand in strands], record.circular))
    return turn_records(records)


def form_of_segments(form: Form, genomes: Sequence[Genome]) -> Form:
    """Convert a canonical form whose turns count bases into one whose turns count the segments of `genomes`."""

    def in_segments(turn: Turn, record: Record) -> Turn:
        edges = [(each.start or 0) if turn.step > 0 else (each.end or 0) - 1 for each in record.genes]
        ahead = [turn.step * (edge - turn.first) % (record.bases or 1) for edge in edges]
        return turn._replace(first=ahead.index(min(ahead)) if ahead else 0)

    return tuple((g, tuple(in_segments(turn, genomes[g].records[turn.record]) for turn in turns)) for g, turns in form)


def lay_out(genome: Genome, least: int, both_strands: bool) -> Text:
    """Build the genome's text for segments of at least `least` bases. Raises InputError if it is not DNA."""
    stops = np.full(least, STOP, np.uint8)
    parts, size = [stops], least
    rows, digests = [], []
    key, turned = turn_dna(genome, both_strands)
    for (turn, codes), (*_, digest) in zip(turned, key[1:], strict=True):
        record = genome.records[turn.record]
        if len(codes) < least:
            continue
        margin = min(_MARGIN * least, len(codes)) if record.circular else 0
        parts += [codes[len(codes) - margin :], codes, codes[:margin], stops]
        start, size = size + margin, size + len(codes) + 2 * margin + least
        rows.append((turn.record, start, start + len(codes), size - least // 2))
        digests.append(digest)
    if size > _LONGEST:
        raise TooLargeError(f"'{genome.name}' is too long for segments. Compare some of its records (--pick).")
    numbers, starts, ends, borders = np.array(rows, np.int64).reshape(-1, 4).T.copy()
    circular = np.array([genome.records[number].circular for number in numbers], np.bool_)
    codes = np.concatenate(parts)
    strong = int(np.count_nonzero(codes == 1) + np.count_nonzero(codes == 2)) / max(
        int(np.count_nonzero(codes < UNKNOWN)), 1
    )
    return Text(codes, key, tuple(turn for turn, _ in turned), starts, ends, borders, circular, tuple(digests), strong)
