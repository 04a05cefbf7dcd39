"""How assemblers mark a circle in a header, and which of them let its ends overlap."""

import re
from dataclasses import replace

from mcsp.formats.decoding import Source
from mcsp.formats.organisms import organism_in_title
from mcsp.notes import Note
from mcsp.problem.genome import Genome, Record
from mcsp.problem.overlaps import overlap_of

_MAY_OVERLAP = "|".join(
    [
        r"suggestCircular=yes",  # Canu
        r"_type_circular\b",  # SPAdes, for plasmids and viruses
        r"^k[0-9]+_[0-9]+ flag=3\b",  # MEGAHIT
    ]
)
_CIRCULAR = "|".join(
    [
        _MAY_OVERLAP,
        r"topology=circular",  # NCBI, SKESA, Bakta
        r"circular=(true|y)",  # Unicycler, Autocycler, Hybracter, metaMDBG
        r"\(circular\)",  # GetOrganelle
        r"_circular-yes",  # myloasm
        r"\bXO:i:1\b",  # Raven
        r"^(s[0-9]+\.)?(p|u|c|a|h[12])tg[0-9]{6}c(\s|$)",  # hifiasm, miniasm
    ]
)
_TRIM = re.compile(r"\blen=([0-9]{1,12}) .*\btrim=([0-9]{1,12})-([0-9]{1,12})")


def marked_record(name: str, title: str, letters: str) -> Record:
    """A record with the topology and organism that its header gives. A circle whose ends overlap is trimmed."""
    start, end = 0, len(letters)
    if re.search(_MAY_OVERLAP, title, re.IGNORECASE):
        trim = _TRIM.search(title)
        if trim and int(trim[2]) < int(trim[3]) <= int(trim[1]) == end:  # Polishing changes the length.
            start, end = int(trim[2]), int(trim[3])
        else:
            end -= overlap_of(letters)
    circular = bool(re.search(_CIRCULAR, title, re.IGNORECASE))
    return one_turn(Record(name, letters, circular, organism=organism_in_title(title)), start, end)


def one_turn(record: Record, start: int, end: int) -> Record:
    """Trim a circle to its letters from `start` to `end`, rotated so that the positions stay those of the file."""
    if end - start == len(record):
        return record
    turn, shift = str(record.symbols[start:end]), -start % (end - start)
    return replace(record, symbols=turn[shift:] + turn[:shift], circular=True, untrimmed=str(record.symbols))


def entry_of(record: Record, source: Source) -> Genome:
    remark = (
        f"the ends of the circle '{record.name}' overlap by {len(record.untrimmed) - len(record):,} bases. The "
        f"overlap was trimmed, which leaves {len(record):,} bases."
    )
    return Genome(record.name, (record,), (Note("ends_trimmed", source.remark(remark)),) if record.untrimmed else ())
