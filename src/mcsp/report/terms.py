"""The terms that a page explains, each where it first uses it."""

import re
from dataclasses import replace

from mcsp.report.table import Table

# The pattern by which a term is found, and its explanation. An explanation may use the terms below it.
_TERMS = {
    "partition": "A partition cuts the genomes into the same blocks, and its size is the number of blocks.",
    "optimal": "'Optimal' means that no fewer blocks will do.",
    "structure": "A structure is an order of the common blocks.",
    "common block": "A common block is a stretch that every genome has once.",
    "the reference": "The reference is the genome in which positions are given.",
    "(?<!DCJ-)indel": "An indel is an insertion, a deletion or a replacement.",
    r"moves?\b": "A move takes a stretch to another place.",
    "repeat element": "A repeat element has three or more separate copies, as a transposon does. E1 has the most.",
    "isomer": "Isomers are the two forms of a molecule that flips back and forth between inverted repeats.",
    "DCJ-indel": "The DCJ-indel distance is the fewest DCJs, insertions and deletions between two genomes.",
    "DCJ": "A DCJ (double cut and join) is one inversion, translocation, fusion or fission. A move takes two.",
    "breakpoint": "A breakpoint lies between two blocks that are neighbours in only one genome.",
    "(?<!common )block": "A block is a stretch that the genomes share, with no rearrangement inside it.",
    "segment": "A segment is a stretch of DNA that is matched as a whole.",
    "record": "A record is one sequence of the input: a chromosome, plasmid or contig.",
    "bound|at least$": "A bound ('at least') is a size that no partition can be below.",
    r"first \(s\)": "'First' is the time to the first partition.",
    r"best \(s\)": "'Best' is the time to the best partition.",
    "^gap %": "The gap is (size − bound) / size.",
    "LP gap": "The LP gap takes the model's linear relaxation as the bound. "
    "It is a dash if that was not solved within lp_time_limit.",
    "cs over cb": "'cs over cb' is (size of cb − size of cs) / size of cs.",
}


class Terms:
    """The terms that one page has not yet explained."""

    def __init__(self, *known: str) -> None:
        self._left = dict(_TERMS)
        self.explain(*known)

    def explain(self, *texts: str) -> str:
        """The explanations of the terms that these texts are the first to use."""
        text, found = "\n".join(texts), []
        for pattern in list(self._left):
            if re.search(rf"\b(?:{pattern})", text, re.IGNORECASE | re.MULTILINE):
                explanation = self._left.pop(pattern)
                is_column_explained = re.search(rf"'(?:{pattern})s' is", text, re.IGNORECASE)
                found += [explanation] * (not is_column_explained)
                text += f"\n{explanation}"
        return " ".join(found)

    def explained(self, table: Table, *cells: str) -> Table:
        """The table with the new terms of its headings, its note and these cells explained in its note."""
        texts = table.title, table.note, *(name for column in table.columns for name in column if name), *cells
        return replace(table, note=f"{table.note} {self.explain(*texts)}".strip())
