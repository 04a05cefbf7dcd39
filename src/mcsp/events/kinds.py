"""Every kind of event, declared once. The measures, the sentences, the picture and the VCF follow."""

from typing import Literal, NamedTuple


class Kind(NamedTuple):
    name: str  # in events.tsv
    role: Literal["rearrangement", "indel", "uncounted"]  # An uncounted row may be only a limit of the assembly.
    allele: str  # in the VCF: a symbolic allele, or BND for breakends. Only an uncounted kind has none.
    opposite: str = ""  # its name if the genomes are swapped, where that differs
    noun: str = ""  # in sentences, where that is not its name
    has_stretch: bool = True  # and so a size; otherwise it has only cuts


# Sentences and filters list them in this order.
_ALL = (
    INVERSION := Kind("inversion", "rearrangement", "INV"),
    MOVE := Kind("move", "rearrangement", "BND"),
    TRANSLOCATION := Kind("translocation", "rearrangement", "BND", has_stretch=False),
    FUSION := Kind("fusion", "rearrangement", "BND", opposite="fission"),
    FISSION := Kind("fission", "rearrangement", "BND", opposite="fusion"),
    INSERTION := Kind("insertion", "indel", "INS", opposite="deletion"),
    DELETION := Kind("deletion", "indel", "DEL", opposite="insertion"),
    REPLACEMENT := Kind("replacement", "indel", "DEL:REPLACEMENT"),
    RECORD_END := Kind("record_end", "uncounted", "", noun="chromosome or contig end"),
    GAP := Kind("gap", "uncounted", "", noun="assembly gap"),
    UNMATCHED_RECORD := Kind("unmatched_record", "uncounted", "", noun="unmatched sequence"),
)
KINDS = {kind.name: kind for kind in _ALL}
REARRANGEMENTS, INDELS, UNCOUNTED = (
    tuple(kind.name for kind in _ALL if kind.role == role) for role in ("rearrangement", "indel", "uncounted")
)

# The subtypes, which say more of an indel or a record's end.
TANDEM, ELEMENT, COPY, TIP = "tandem", "element", "copy", "tip"

# What an indel is on a branch of a tree, which gives it a direction.
GAIN, LOSS = "gain", "loss"
