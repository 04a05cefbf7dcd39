"""The result.json of 1.0.0 and 1.1.0, which has a message but no notes, and no revision."""

from typing import Any

from mcsp.errors import LicenceLimitError
from mcsp.notes import Note
from mcsp.options import Options
from mcsp.problem.partition import Place, kept_indices
from mcsp.results.origin import Origin
from mcsp.results.remarks import USE_SEGMENTS
from mcsp.results.result import Result

REVISIONS = {"1.0.0": 1, "1.1.0": 2}
MEASURES_OF_1_0 = ["breakpoints", "dcj", "distance"]
_LIMITS_THEN = {"max_input_mb": 200, "max_bases": 150_000_000}  # the defaults that have risen since
_CODES = {"licence is too small": LicenceLimitError.code, "nothing in common": "nothing_in_common"}


def with_todays_limits(options: dict[str, Any]) -> dict[str, Any]:
    """These releases stored every option. A limit that was left at its default then takes today's."""
    return options | {name: getattr(Options, name) for name, then in _LIMITS_THEN.items() if options.get(name) == then}


def notes_of(status: str, message: str) -> list[Note]:
    """Convert a message to notes. Only the notes that a later step acts on get their own codes."""
    text = message.removesuffix(USE_SEGMENTS.text).strip()
    usual = "earlier_release" if status in ("optimal", "feasible") else status
    code = next((code for phrase, code in _CODES.items() if phrase in text), usual)
    return [Note(code, text)] * bool(text) + [USE_SEGMENTS] * message.endswith(USE_SEGMENTS.text)


def without_corrected_claims(document: dict[str, Any], origin: Origin, result: Result) -> dict[str, Any]:
    """The document with its measures as they are defined today. `result` has its blocks."""
    if origin.release not in REVISIONS:
        return document
    document = {key: value for key, value in document.items() if key != "message"}
    if origin.release != "1.0.0" or not (claims := document.get("distances")):
        return document
    if not result.blocks:
        claims = claims | {name: None for name in ("breakpoints", "dcj") if claims.get(name) == 0}
    elif result.kinds_kept is not None:  # `distance` did not count the adjacencies of dropped symbols.
        records = [record for genome in result.genomes for record in genome.records]
        kept = [len(kept_indices(each, Place(0, 0, len(each), "+"), result.kinds_kept)) for each in records]
        then, now = (
            sum(length - (not each.circular) for each, length in zip(records, lengths, strict=True) if length)
            for lengths in (kept, map(len, records))
        )
        claims = claims | {"distance": 1 - (1 - claims["distance"]) * then / now if now else claims["distance"]}
    return document | {"distances": claims}
