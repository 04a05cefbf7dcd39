"""The amino acid and the anticodon of a tRNA, from the many ways to write them."""

import re

INITIATOR = "fMet"  # marks the initiator, whose real anticodon is that of the other methionine tRNA

_THREE_LETTERS = "ala arg asn asp cys gln glu gly his ile leu lys met phe pro ser thr trp tyr val sec pyl asx glx xle"
# The full names that do not start with their abbreviation come first, so that asparagine is not read as Asp.
_AMINO_ACIDS = {
    "asparagine": "N",
    "glutamine": "Q",
    "isoleucine": "I",
    "tryptophan": "W",
    "selenocysteine": "U",
    "pyrrolysine": "O",
} | dict(zip(_THREE_LETTERS.split(), "ARNDCQEGHILKMFPSTWYVUOBZJ", strict=True))
_WORD = f"({'|'.join(_AMINO_ACIDS)})"
_LETTER = "([ac-ik-np-wy])"
_REST = "[0-9]?(?:[^a-z].*)?"
# Matched in this order against a name in lower case. The later patterns are more prone to false matches.
_SPELLINGS = (
    f".*?(?:trna?|transfer rna)[-_: (]*(?:initiator )?[fie]?{_WORD}.*",
    f"(?:trna[-_ ]|trn(?!a)|t)f?{_LETTER}{_REST}",
    r"trn(a)[0-9]?[-_( ]+[acgtu]gc(?![a-z]).*",
    f"[fi]?{_WORD}(?:[a-z]*[-_ ](?:trna|transfer rna).*|{_REST})",
    f"f?{_LETTER}[12]?(?:[-_( ]+[acgtunry]{{3}}\\)?)?",
)
# The amino acid of each codon, in the order UUU, UUC, UUA, UUG, UCU, …
_STANDARD_CODE = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"
_OTHER_ANTICODONS = {"I": "CAU", "M": "UAU", "W": "UCA", "G": "UCU", "U": "UCA", "O": "CUA"}
# The two leucine and the two serine tRNAs of a mitochondrion, by the start of the codons that they read.
_ANTICODON_FOR = {"L": {"UU": "UAA", "CU": "UAG"}, "S": {"UC": "UGA", "AG": "GCU"}}
_ANTICODON_ENDS = {"L": ("AA", "AG"), "S": ("GA", "CU")}


def amino_acid(labels: list[str], qualifiers: dict[str, str]) -> str:
    """The letter of the amino acid that a tRNA's names or else its other qualifiers give; empty if none does."""
    labels = [re.sub("(?i)^mt[-:_]", "", label) for label in labels]
    # Only its case tells alanine's trnA from the word tRNA.
    spellings = ["trna-ala" if re.fullmatch(f"(trnA|TrnA){_REST}|TRNA", label) else label.lower() for label in labels]
    if "TRNA" in labels[:-1]:
        spellings.reverse()
    for patterns in (_SPELLINGS[:3], _SPELLINGS[3:]):
        for spelling in spellings:
            for pattern in patterns:
                if match := re.fullmatch(pattern, spelling):
                    return _AMINO_ACIDS.get(match[1], match[1].upper())
    for key, before in (("isotype", "^[fi]?"), ("anticodon", "aa:[fi]?"), ("note", "^trna[-_ ][fi]?")):
        if match := re.search(before + _WORD, qualifiers.get(key, "").lower()):
            return _AMINO_ACIDS[match[1]]
    return ""


def anticodon(letter: str, qualifiers: dict[str, str]) -> str:
    """The anticodon in RNA letters; empty if the annotation does not give it. A number, as in trnL1, never does."""
    words = " ".join(qualifiers.get(key, "") for key in ("gene", "product", "label", "Name", "isotype", "note"))
    if letter == "M" and re.search(r"(?i)trnfm|(?<![a-z])[fi]-?met|^fm\b|initiator|formyl", words):
        return INITIATOR

    def triplets(key: str, before: str) -> list[str]:
        text = qualifiers.get(key, "").upper()
        return [found.replace("T", "U") for found in re.findall(f"{before}([ACGTU]{{2}}[ACGTURYN])(?![A-Z])", text)]

    stated = triplets("anticodon", "(?:SEQ:|^)") + triplets("note", "ANTICODON[ :=]*")
    stated += [found for key in ("gene", "product", "label", "Name") for found in triplets(key, "[-_( ]")]
    if letter not in _ANTICODON_FOR:
        return next((triplet for triplet in stated if _is_anticodon_for(letter, triplet)), "")
    codons = triplets("codon_recognized", "^") + triplets("note", "CODONS? RECOGNI[SZ]ED[ :=]*")
    for found, may_be_anticodon in ((stated, True), (codons, False), (triplets("note", "(?:LEU|SER)[-_( ]"), True)):
        for triplet in found:
            if may_be_anticodon and triplet.endswith(_ANTICODON_ENDS[letter]):
                return "GCU" if triplet == "UCU" else triplet  # The same gene, as many invertebrates have it.
            if triplet[:2] in _ANTICODON_FOR[letter]:
                return _ANTICODON_FOR[letter][triplet[:2]]
    return ""


def _is_anticodon_for(letter: str, triplet: str) -> bool:
    """Whether the triplet is an anticodon of this amino acid. Some annotators write the codon instead."""
    if not set(triplet) <= set("ACGU"):
        return False
    third, second, first = ("AGUC".index(base) for base in triplet)  # the complements' places in U, C, A, G
    return _STANDARD_CODE[16 * first + 4 * second + third] == letter or _OTHER_ANTICODONS.get(letter) == triplet
