"""The family that a gene's name gives it: one for all the spellings of an organelle gene."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from mcsp.formats.trna_names import amino_acid, anticodon

UNNAMED = "unnamed:"  # starts the family of a gene that can match no other by name

_NUMERALS = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6"}
_NUMBER = "(iii|ii|iv|vi|v|i|[0-9])"
# Matched against a name or product in lower case, with only its letters and digits.
_PROTEINS = (
    (f"(?:cox?|cytochromec?oxidase(?:subunit)?){_NUMBER}", "cox{}"),
    (f"(?:nd|nad|nadh|nadhdehydrogenase(?:subunit)?|nadhubiquinoneoxidoreductasechain){_NUMBER}(l?)", "nad{}"),
    (f"(?:atp|atpase(?:subunit)?|atpsynthase(?:f[0o])?(?:subunit)?){_NUMBER}", "atp{}"),
    ("cob|cytb|cyb|(?:apo)?cytochromeb", "cob"),
)
_LETTER_IS_NO_NUMERAL = ("atpi", "atpv", "nadi", "nadv")  # Bacteria and plastids count atpA, atpB, … atpI.
_RENAMED = {
    "clpp1": "clpp",
    "pafi": "ycf3",
    "pafii": "ycf4",
    "pbf1": "psbn",
    "lhba": "psbz",
    "ycf9": "psbz",
    "ycf5": "ccsa",
    "ycf6": "petn",
    "ycf10": "cema",
}
SIXTEEN_S = re.compile(r"(?i)16 ?s|rrn16")
_RIBOSOMAL = (
    (r"4\.5", "rrn4.5"),
    (r"5\.8", "rrn5.8"),
    (r"(?<![0-9])5s|rrn5", "rrn5"),
    (r"(12|18) ?s|rrn(12|18)|rnr1|rrns|\brns|\bs-?rrna|small|ssu", "rrnS"),
    (r"(23|26|28) ?s|rrn(23|26|28)|rnr2|rrnl|\brnl|\bl-?rrna|large|lsu", "rrnL"),
)
_UNINFORMATIVE = re.compile(
    r"hypothetical|unknown|unnamed|uncharacteri[sz]ed|^(orf|gene|gp|cds)[ _-]?[0-9]*$|"
    r"^((putative|predicted|conserved|phage) )*"
    r"(protein|gene product|[tr]rna(-(xxx|xaa|other|undet|\?+)(\(.*\))?)?|none|na|n/a|[-.?]*)$"
)
# What sequence editors call a feature that nobody has named.
_EDITOR_LABEL = re.compile(r"(?i)(new |misc.)?feature\b|untitled|translation\b|orf frame|(cds|[tr]rna)[ _(]*[0-9]")
_FAMILY_WORDS = "group|cluster|family|fam|og|cog|orthogroup|pham|phrog"
_NUMBERED_WORDS = f"{_FAMILY_WORDS}|orf|gene|gp|cds|peg|protein|hyp|locus|contig"
NUMBERED = re.compile(r"(.*?)(?<![0-9])([0-9]{1,9}(?:\.[0-9]{1,3})?)(?:[A-Za-z]|(?i: protein))?")
COUNTING_WORD = re.compile(r"(?i)(?:(?:[a-z ]+ )?(?:orf|gp|gene|cds|peg|gene product)|g|p|protein)?[ _.-]?")
_FAMILY_WORD = re.compile(f"(?i)(?:{_FAMILY_WORDS})[ _.-]?")


class Compartment(Enum):
    """The organelle that a record is from, as far as gene names depend on it."""

    UNKNOWN = 0
    MITOCHONDRION = 1  # Its 16S is the large rRNA, and the products of its few genes are as good as symbols.
    MITOCHONDRION_WITH_23S = 2  # As some protists have: the 16S is the small one.
    OTHER = 3


class Naming(NamedTuple):
    """What a gene is called. The last three fields are those of GeneDetails."""

    name: str  # as the annotator wrote it
    family: str  # empty if the annotation does not say what the gene is
    variant: str = ""
    named_by: str = ""
    product: str = ""
    anticodon: str = ""


def tell_compartment(organelle: str, genes: Sequence[tuple[str, dict[str, str]]]) -> Compartment:
    """The compartment, from the file's name for the organelle, or else from the record's genes."""
    ribosomal = " ".join(" ".join(_labels(qualifiers)) for kind, qualifiers in genes if kind == "rRNA").lower()
    has_23s = re.search("23 ?s|rrn23", ribosomal)
    if "mitochondri" in organelle.lower() or re.search("12s|rrn12", ribosomal):
        return Compartment.MITOCHONDRION_WITH_23S if has_23s else Compartment.MITOCHONDRION
    if has_23s or re.search("(?i)plast", organelle):
        return Compartment.OTHER
    first_labels = [label for kind, qualifiers in genes if kind == "CDS" for label in _labels(qualifiers)[:1]]
    spellings = [spelling for spelling in map(_spelling, first_labels) if _is_informative(spelling)]
    if not spellings:
        return Compartment.UNKNOWN
    respiratory = sum(bool(_respiratory_protein(spelling)) for spelling in spellings)
    return Compartment.MITOCHONDRION if 2 * respiratory >= len(spellings) else Compartment.OTHER


def name_gene(kind: str, qualifiers: dict[str, str], compartment: Compartment) -> Naming:
    """Name a gene by its symbol, or else its product, or else a label. `kind` is CDS, tRNA or rRNA."""
    symbol, product = (qualifiers.get(key, "").strip() for key in ("gene", "product"))
    labels = _labels(qualifiers)
    name = symbol or product or next(iter(labels), qualifiers.get("locus_tag", ""))
    if kind == "tRNA" and (letter := amino_acid(labels, qualifiers)):
        triplet = anticodon(letter, qualifiers)
        # The numbers of leucine and serine (trnL1, trnS2) mean opposite things to different annotators.
        return Naming(name, f"trn{letter}", triplet if letter in "LS" else "", "symbol", anticodon=triplet)
    informative = [label for label in labels if _is_informative(_spelling(label))]
    if not informative:
        return Naming(name, "")
    if informative[0] not in (symbol, product):
        name = informative[0]
    by_product = _family(kind, product, compartment) if product in informative else ""
    in_mitochondrion = compartment in (Compartment.MITOCHONDRION, Compartment.MITOCHONDRION_WITH_23S)
    # Elsewhere a product can mislead: a plastid's ndhA is also "NADH dehydrogenase subunit 1".
    if in_mitochondrion or kind != "CDS":
        for label in informative:
            if family := _standard_family(kind, label, compartment):
                return Naming(name, family, named_by="symbol", product=by_product)
    label = informative[0]
    is_tag = label == qualifiers.get("locus_tag") and not has_symbol_shape(label.partition("_")[0])
    family = _family(kind, label, compartment, may_be_copy=not is_tag)
    is_symbol = (label == symbol or label != product) and " " not in label and not is_tag
    return Naming(name, family, named_by="symbol" if is_symbol else "product", product=by_product)


def is_numbered(name: str) -> bool:
    """Whether a name is no more than a number, which says nothing of a protein."""
    match = NUMBERED.fullmatch(name)
    return bool(match and COUNTING_WORD.fullmatch(match[1]))


def may_be_serial(name: str) -> bool:
    """Whether a name may be a serial number. Copies (tnpA_1, tnpA_2) and conventional names (UL1, virB2) are not."""
    match = NUMBERED.fullmatch(name)
    if not match:
        return False
    prefix, number = match.groups()
    is_tag = (prefix.endswith("_") and not has_symbol_shape(prefix[:-1])) or re.match("0[0-9]", number)
    return bool(COUNTING_WORD.fullmatch(prefix) or (is_tag and not _FAMILY_WORD.fullmatch(prefix)))


def has_symbol_shape(name: str) -> bool:
    """Whether the name is written like a bacterial gene symbol: tnp, tnpA, virB4."""
    return bool(re.fullmatch("[a-z]{3}(?:[A-Z][A-Za-z0-9]?[0-9]?)?", name))


def _labels(qualifiers: dict[str, str]) -> list[str]:
    """The qualifier values that may name a gene, the most trusted first."""
    labels = [qualifiers.get(key, "").strip() for key in ("gene", "product")]
    ids = [qualifiers.get(key) for key in ("locus_tag", "protein_id")]
    for key in ("label", "Name", "name", "standard_name", "gene_name"):
        label = re.sub(" (CDS|gene)$", "", qualifiers.get(key, "").strip())
        is_id = label in ids or (label == qualifiers.get("ID") and re.search("[0-9]{2}|[._][0-9]", label))
        if not is_id and not _EDITOR_LABEL.match(label):
            labels.append(label)
    return [label for label in labels if label]


def _spelling(label: str) -> str:
    return re.sub(r"^mt[-:_]", "", label.lower())


def _is_informative(spelling: str) -> bool:
    """Whether a name identifies a gene. One like orf25 does, since its number may be a length or a convention."""
    return not _UNINFORMATIVE.search(spelling) or bool(re.fullmatch(r"orf[0-9]{2,}", spelling))


def _family(kind: str, label: str, compartment: Compartment, may_be_copy: bool = True) -> str:
    spelling = _spelling(_without_copy_number(label) if may_be_copy else label)
    return _standard_family(kind, label, compartment) or _RENAMED.get(spelling, spelling)


def _without_copy_number(label: str) -> str:
    """Strip a copy number: tnpA_2 is a copy of tnpA, but group_101 and ABC_0012 are names of their own."""
    stem, _, number = label.rpartition("_")
    if not stem or not re.fullmatch("[0-9]+", number) or re.fullmatch(f"(?i){_NUMBERED_WORDS}|[0-9_]+", stem):
        return label
    if len(number) > 1 and number.startswith("0"):
        return label
    return stem if len(number) <= 2 or has_symbol_shape(stem) else label


def _standard_family(kind: str, label: str, compartment: Compartment) -> str:
    """The family of an rRNA, or of one of the proteins that mitochondria encode; empty for any other gene."""
    spelling = _spelling(label)
    if kind != "rRNA":
        return _respiratory_protein(spelling) or _respiratory_protein(_without_copy_number(spelling))
    if SIXTEEN_S.search(spelling):
        return "rrnL" if compartment is Compartment.MITOCHONDRION else "rrnS"
    return next((family for pattern, family in _RIBOSOMAL if re.search(pattern, spelling)), "")


def _respiratory_protein(spelling: str) -> str:
    if spelling in _LETTER_IS_NO_NUMERAL:
        return ""
    bare = re.sub("[^a-z0-9]", "", spelling)
    for pattern, family in _PROTEINS:
        if match := re.fullmatch(pattern, bare):
            return family.format("".join(_NUMERALS.get(part, part) for part in match.groups()))
    return ""
