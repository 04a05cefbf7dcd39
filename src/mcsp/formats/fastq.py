"""FASTQ. The qualities are not used."""

import io
import re

from mcsp.formats.circles import entry_of, marked_record
from mcsp.formats.decoding import Source
from mcsp.formats.fasta import first_word
from mcsp.formats.format import Format, Wanted
from mcsp.formats.letters import clean_letters
from mcsp.problem.genome import Genome


def _read(source: Source, unit: Wanted) -> list[Genome]:
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    first = re.search("(?m)^@", source.text)
    position = first.start() if first else 0
    genomes: list[Genome] = []
    try:
        for title, letters, _ in FastqGeneralIterator(io.StringIO(source.text[position:].strip())):
            position = source.text.index("\n", source.text.index(f"@{title}", position)) + 1
            name = first_word(title)
            genomes.append(entry_of(marked_record(name, title, clean_letters(source, letters, position, name)), source))
    except ValueError as error:
        raise source.error(
            f"FASTQ record {len(genomes) + 1} is cut short or damaged ({str(error).rstrip('.')}). Fetch it again."
        ) from None
    return genomes


FASTQ = Format("FASTQ", _read, landmark=r"^@.*\n(?:[A-Za-z.\-]*[ \t]*\n)+\+", has_letters=True)
