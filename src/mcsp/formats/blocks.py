"""Synteny blocks with positions: blocks_coords.txt of maf2synteny and Sibelia, and the format of inferCARs."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from mcsp.formats.decoding import Source
from mcsp.formats.format import Format, Wanted
from mcsp.formats.sniffing import INFERCARS, is_comment
from mcsp.notes import Note
from mcsp.problem.genome import MINUS_SIGNS, Gene, Genome, Record, bases_of, shared_families

_NUMBER, _STRAND = "([0-9]{1,12})", f"([+{re.escape(MINUS_SIGNS)}])"
_COORDS = r'^[ \t"]*Seq_id\W+Size\W+Description'
_SEQUENCE = re.compile(rf"{_NUMBER} {_NUMBER} (.+)")
_BLOCK = re.compile(r"Block ?#? ?(\S+)")
_COPY = re.compile(rf"{_NUMBER} {_STRAND} {_NUMBER} {_NUMBER} {_NUMBER}")
_INFERCARS_COPY = re.compile(rf"(.+):{_NUMBER}-{_NUMBER} {_STRAND}(?: .*)?")
_NAME_PART = re.compile(r"[^.]*[A-Z]_?[0-9]{5,}\.[0-9]{1,3}(?![0-9A-Za-z])[^.]*|[^.]+")  # with an accession's version


class _Sequence(NamedTuple):
    length: int  # 0 if unknown
    blocks: list[Gene]


def _read(source: Source, unit: Wanted) -> list[Genome]:
    header = re.search(f"(?m){_COORDS}", source.text)
    sequences = _read_coords(source, header.start()) if header else _read_infercars(source)
    genomes = []
    for name, members in _group(sequences, always_has_records=not header).items():
        records = []
        for member in members:
            length, blocks = sequences[member]
            blocks.sort(key=lambda block: (block.start, block.end, block.family, block.strand))
            record = Record(member.removeprefix(f"{name}."), tuple(blocks), is_gene_order=True)
            records += [replace(record, bases=length or record.last_base)] if blocks else []
        genomes.append(Genome(name, tuple(records)))
    filled = [genome for genome in genomes if len(genome)]
    is_ungrouped = len(filled) > 2 and len(genomes) == len(sequences)
    if is_ungrouped and not shared_families(filled):
        remark = (
            f"each of its {len(filled):,} sequences was taken for a genome, but no block is in all of them. If some "
            "are chromosomes or contigs of one genome, name them genome.record, as in K12.chr and K12.plasmid."
        )
        genomes = [replace(genome, notes=(Note("records_as_genomes", source.remark(remark)),)) for genome in genomes]
    return genomes


def _lines(source: Source, start: int) -> Iterator[tuple[int, str]]:
    """The numbered lines from this position on, with single spaces between their cells."""
    for number, line in enumerate(source.text[start:].split("\n"), source.line_at(start)):
        if (cells := line.replace('"', "").split()) and not is_comment(cells[0]):
            yield number, " ".join(cells)


def _block(source: Source, name: str, sign: str, start: int, end: int, line: int) -> Gene:
    if not 0 <= start < end:
        raise source.error(f"this copy of block {name} has no bases. Correct it, or remove the line.", line)
    return Gene(name, 1 if sign == "+" else -1, name, start=start, end=end)


def _read_coords(source: Source, start: int) -> dict[str, _Sequence]:
    """A table of sequences, and then one for each block. Each ends with a line of dashes."""
    by_id: dict[int, _Sequence] = {}
    sequences: dict[str, _Sequence] = {}
    block, line = "", ""
    for number, line in _lines(source, start):
        if re.fullmatch("-+", line) or (line.startswith("Seq_id") and not (block and "Size" in line)):
            continue
        if match := _BLOCK.fullmatch(line):
            block = match[1]
        elif not block and (match := _SEQUENCE.fullmatch(line)):
            name = match[3].split()[0]
            if name in sequences or int(match[1]) in by_id:
                raise source.error(f"two sequences have the name '{name}' or its id. Name each genome.record.", number)
            sequences[name] = by_id[int(match[1])] = _Sequence(int(match[2]), [])
        elif block and (match := _COPY.fullmatch(line)) and int(match[1]) in by_id:
            sequence, (low, high) = by_id[int(match[1])], sorted(map(int, match.group(3, 4)))
            # Sibelia counts from 1 with both ends included, and maf2synteny from 0. The length tells which.
            if int(match[5]) - (high - low) not in (0, 1) or 0 < sequence.length < high:
                raise source.error("this block does not fit its length or its sequence. Fetch the file again.", number)
            sequence.blocks.append(_block(source, block, match[2], high - int(match[5]), high, number))
        else:
            wanted = "a listed Seq_id, + or -, a start, an end and a length" if block else "an id, a size and a name"
            raise source.error(f"this line must have {wanted}. Correct it, or fetch the file again.", number)
    if not re.fullmatch("-+", line):
        raise source.error("the file is cut short: it does not end with a line of dashes. Fetch it again.")
    return sequences


def _read_infercars(source: Source) -> dict[str, _Sequence]:
    """Under a line '>block', each copy is genome.record:start-end and a strand, counted from 0."""
    sequences: dict[str, _Sequence] = defaultdict(lambda: _Sequence(0, []))
    first, block = re.search(f"(?m){INFERCARS}", source.text), ""
    for number, line in _lines(source, first.start() if first else 0):
        if line.startswith(">") and line[1:].split():
            block = line[1:].split()[0]
        elif block and (match := _INFERCARS_COPY.fullmatch(line)):
            start, end = sorted(map(int, match.group(2, 3)))
            sequences[match[1]].blocks.append(_block(source, block, match[4], start, end, number))
        else:
            raise source.error("under a line '>block', each line must be like hg19.chr1:100-900 +. Correct it.", number)
    return sequences


def _group(sequences: dict[str, _Sequence], always_has_records: bool) -> dict[str, list[str]]:
    """Each genome's sequences. They are named genome.record, but both of those names may hold dots too.

    A name is cut at the first dot that gives several genomes, of which none has most of its blocks in two records.
    """
    parts = {name: _NAME_PART.findall(name) or [name] for name in sequences}
    deepest = max(map(len, parts.values()), default=0)
    for depth in range(1, deepest):
        groups = defaultdict(list)
        for name, own in parts.items():
            groups[tuple(own[:depth])].append(name)
        is_last_chance = always_has_records and depth == deepest - 1
        if is_last_chance or (len(groups) > 1 and not any(_is_several(each, sequences) for each in groups.values())):
            if not always_has_records and len(groups) == len(sequences):
                break
            stems = {name: own[: max(len(own) - 1, depth)] for name, own in parts.items()}
            return {_shared_start([stems[name] for name in own]): own for own in groups.values()}
    return {name: [name] for name in sequences}


def _shared_start(names: list[list[str]]) -> str:
    columns = takewhile(lambda column: len(set(column)) == 1, zip(*names, strict=False))
    return ".".join(column[0] for column in columns)


def _is_several(names: Collection[str], sequences: dict[str, _Sequence]) -> bool:
    """Whether these sequences are several genomes: most of their blocks' bases are in blocks that two of them have."""
    owners = Counter(family for name in names for family in {block.family for block in sequences[name].blocks})
    blocks = [block for name in names for block in sequences[name].blocks]
    return 2 * sum(bases_of(block) for block in blocks if owners[block.family] > 1) > sum(map(bases_of, blocks))


BLOCKS = Format("blocks with positions", _read, landmark=f"{_COORDS}|{INFERCARS}", has_genes=True, is_gene_order=True)
