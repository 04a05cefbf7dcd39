"""Gene orders in the UniMoG, GRIMM and CREx formats."""

import re
from functools import partial

from mcsp.errors import InputError
from mcsp.formats.decoding import Source
from mcsp.formats.format import Format, Wanted
from mcsp.formats.sniffing import is_comment
from mcsp.problem.genome import Gene, Genome, Record, signed_gene

_ENDS_CIRCLE = {"|": False, ")": True, "$": False, "@": True}
# A name may hold a closed pair of brackets, as in trnL(UUR), or a bar between two letters.
_TOKEN = re.compile(r"[|)$@]|(?:\([^\s()]*\)|[^\s|)$@,;]|\|(?=[A-Za-z]))+")


def _read(source: Source, unit: Wanted, circular_by_default: bool) -> list[Genome]:
    entries: list[tuple[str, list[tuple[int, str]]]] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.lstrip().startswith(">"):
            entries.append((line.strip()[1:].strip(), []))
        elif not is_comment(line):
            tokens = _TOKEN.findall(re.split("#|//", line)[0])
            if entries:
                entries[-1][1].extend((number, token) for token in tokens)
            elif len(tokens) > 1 and all(re.fullmatch(r"[+-]?[0-9]+|[|)$@]", token) for token in tokens):
                raise source.error("these genes belong to no genome. Put a line '>name' above them.", number)
    return [Genome(name, _chromosomes(source, tokens, circular_by_default)) for name, tokens in entries]


def _chromosomes(source: Source, tokens: list[tuple[int, str]], circular_by_default: bool) -> tuple[Record, ...]:
    chromosomes: list[tuple[list[Gene], bool]] = []
    genes: list[Gene] = []
    for number, token in tokens:
        if token in _ENDS_CIRCLE:
            chromosomes.append((genes, _ENDS_CIRCLE[token]))
            genes = []
        elif ">" in token:
            raise source.error("'>' stands among the genes. Start the next genome on a line of its own.", number)
        elif token.count("(") > token.count(")") or '"' in token:
            raise source.error(f"'{token}' has a stray bracket or quote. Remove it.", number)
        else:
            try:
                genes.append(signed_gene(token))
            except InputError as error:
                raise source.error(str(error), number) from None
    chromosomes.append((genes, circular_by_default))
    filled = [(genes, circular) for genes, circular in chromosomes if genes]
    return tuple(Record(str(number), tuple(genes), circular) for number, (genes, circular) in enumerate(filled, 1))


# They start as FASTA does, so they have no landmark: `sniffing` tells them apart by what stands under '>name'.
UNIMOG = Format("UniMoG", partial(_read, circular_by_default=False), has_genes=True, is_gene_order=True)
GRIMM = Format("GRIMM", partial(_read, circular_by_default=False), has_genes=True, is_gene_order=True)
CREX = Format("CREx", partial(_read, circular_by_default=True), has_genes=True, is_gene_order=True)
