"""FASTG as SPAdes and MEGAHIT write it: FASTA with headers like >EDGE:NEXT,NEXT; where EDGE' is the other strand."""

import re

from mcsp.formats.assembly_graph import Join, graph_entries
from mcsp.formats.decoding import Source
from mcsp.formats.fasta import fasta_records
from mcsp.formats.format import Format, Wanted
from mcsp.formats.sniffing import ENTRY
from mcsp.problem.genome import Genome, Record

_HEADER = re.compile(r"([^\s:,;]+)(?::([^\s:;]*))?;?")


def _read(source: Source, unit: Wanted) -> list[Genome]:
    """Each edge once, on the strand that is written without a prime if there is one."""
    records: dict[str, Record] = {}
    joins, seen, line, position = [], set(), 1, 0
    for match, record in zip(re.finditer(f"(?m){ENTRY}(.*)", source.text), fasta_records(source), strict=True):
        line, position = line + source.text.count("\n", position, match.start()), match.start()
        if not (header := _HEADER.fullmatch(match[1].strip())):
            raise source.error("this is not a FASTG header, such as >EDGE_1:EDGE_2';. Try --format fasta.", line)
        edge, name = header[1], header[1].removesuffix("'")
        if edge in seen:
            raise source.error(f"two edges are named {edge}. Give each assembly as a file of its own.", line)
        seen.add(edge)
        if name in records and len(records[name]) != len(record):
            raise source.error(f"the two strands of {name} differ in length. Fetch the file again.", line)
        if edge == name or name not in records:
            records[name] = Record(name, record.untrimmed or record.symbols)
        following = filter(None, (header[2] or "").split(","))
        joins += [Join(line, (name, other.removesuffix("'")), other == edge) for other in following]
    # The other strand repeats each link.
    distinct = {(frozenset(join.segments), join.is_loop): join for join in reversed(joins)}
    return graph_entries(source, records, list(distinct.values()))


# It starts as FASTA does, so `sniffing` knows it by the header of a second strand.
FASTG = Format("FASTG", _read, has_letters=True)
