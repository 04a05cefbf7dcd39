"""The protein of a CDS."""

import functools
import re

from mcsp.formats.features import Feature

_COMPLEMENT = str.maketrans("ACGTU", "TGCAA")
_BACTERIAL_CODE = 11  # It differs from the standard code only in having more start codons.


def stated_protein(feature: Feature) -> str:
    """The qualifier `translation`, in upper case and without a final stop; empty if there is none."""
    return re.sub("[^A-Z*]", "X", "".join(feature.qualifiers.get("translation", "").split()).upper().rstrip("*"))


def translate(feature: Feature, letters: str) -> str:
    """The protein by the feature's genetic code and frame, with * for a stop inside it."""
    coding = "".join(
        letters[start:end] if strand > 0 else letters[start:end].translate(_COMPLEMENT)[::-1]
        for start, end, strand in feature.parts
    ).replace("U", "T")
    amino_acids, starts = _genetic_code(feature.qualifiers.get("transl_table", "").strip())

    def read(frame: int) -> str:
        return "".join([amino_acids.get(coding[i : i + 3], "X") for i in range(frame, len(coding) - 2, 3)])

    frame = {"2": 1, "3": 2}.get(feature.qualifiers.get("codon_start", "").strip(), 0)
    # GeSeq gives whole genes the phase 1. A true phase leaves no whole number of codons up to the stop.
    if frame and len(coding) % 3 == 0 and re.fullmatch(r"[^*]+\*", read(0)):
        frame = 0
    protein = read(frame).rstrip("X*")
    return "M" + protein[1:] if frame == 0 and coding[:3] in starts else protein


@functools.lru_cache(64)
def _genetic_code(number: str) -> tuple[dict[str, str], list[str]]:
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    tables = {str(key): table for key, table in unambiguous_dna_by_id.items()}
    table = tables.get(number, unambiguous_dna_by_id[_BACTERIAL_CODE])
    return dict.fromkeys(table.stop_codons, "*") | table.forward_table, table.start_codons
