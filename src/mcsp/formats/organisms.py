"""The organism and strain that a file names. They only label a picture, so what is unclear is left out."""

import re
from collections.abc import Mapping

_STRAIN = ("strain", "isolate", "cultivar", "ecotype")
_PLACEHOLDERS = ("", ".", "genus species", "strain", "unknown", "unknown.", "unknown organism", "unidentified", "none")
_TAG = re.compile(r"\[(\w+)=([^][]*)\]")
_QUALIFIER = re.compile(r'/(\w+)="([^"]*)"')
_SOURCE = re.compile(r"(?m)^(?:FT| ) {1,10}source +\S.*((?:\n(?:FT| ) {13}.*)*+)")
_ORGANISM_LINE = re.compile(r"(?m)^(?: +ORGANISM|OS) +([^\n(]*)")
# As the archives word it: a genus and a species, perhaps a strain, and then what kind of sequence it is.
_DESCRIPTION = re.compile(
    r"(?:[A-Z_]+: )?([A-Z][a-z]+ [a-z]{2,}\b.*?)(?: DNA)?,? (?:complete (?:genome|sequence)|whole genome shotgun"
    r"|genome assembly|chromosome|plasmid|chloroplast|plastid|mitochondri(?:on|al)|(?:super)?contig|scaffold)"
)
_MOST_CHARACTERS = 300


def with_strain(qualifiers: Mapping[str, str]) -> str:
    known = {key: " ".join(text.split()) for key, text in qualifiers.items()}
    organism, *strains = (
        "" if (text := known.get(key, "")).lower() in _PLACEHOLDERS else text for key in ("organism", *_STRAIN)
    )
    strain = next(filter(None, strains), "")
    return (organism if strain in organism else f"{organism} {strain}").strip()[:_MOST_CHARACTERS]


def organism_in_title(title: str) -> str:
    description = "".join(title[: 10 * _MOST_CHARACTERS].split(maxsplit=1)[1:])
    described = _DESCRIPTION.match(description[:_MOST_CHARACTERS])
    return with_strain({"organism": described[1] if described else ""} | dict(_TAG.findall(description)))


def organism_in_head(head: str) -> str:
    line, source = _ORGANISM_LINE.search(head[:100_000]), _SOURCE.search(head[:100_000])
    qualifiers = _QUALIFIER.findall(re.sub(r"\n(FT)?", " ", source[1])) if source else []
    return with_strain({"organism": line[1] if line else ""} | dict(qualifiers))
