"""Reads the result.json or history.json of any release."""

import json
from typing import Any

from mcsp.errors import InputError
from mcsp.formats.decoding import Source
from mcsp.problem.partition import Block, Place
from mcsp.results.origin import Origin
from mcsp.results.result import FORMAT
from mcsp.stored.earlier_results import REVISIONS


def read_history(source: Source) -> dict[str, Any] | None:
    """The content of a history.json, or None if the file is none. Raises InputError if it is damaged, or too new."""
    if '"structures":' not in source.text:
        return None
    try:
        document = dict(json.loads(source.text))
        if "nodes" not in document:
            return None
        _require_known_format(document, source)
        return document | {"options": dict(document["options"])}
    except (ValueError, KeyError, TypeError, RecursionError):
        raise source.error("this history is damaged or cut short. Run mcsp history again.") from None


def _require_known_format(document: dict[str, Any], source: Source) -> None:
    if document["format"] > FORMAT:
        raise source.error(f"this result has format {document['format']}, from a later mcsp. Upgrade mcsp.")


def read_result(source: Source) -> tuple[dict[str, Any], tuple[Block, ...], Origin]:
    """The document, its blocks and its origin. Raises InputError if the file is no result that we can read."""
    try:
        document = json.loads(source.text)
        _require_known_format(document, source)
        blocks = blocks_of(document)
        for key in ("size", "lower_bound"):
            _whole(document.setdefault(key, None) or 0)
        document["options"] = dict(document.get("options", {}))
        document["genomes"] = [dict(genome) for genome in document.get("genomes", [])]
        versions = dict(document.get("versions", {}))
        release = str(versions.get("mcsp"))
        origin = Origin({}, revision=REVISIONS.get(release) or _whole(versions.get("revision", 2)), release=release)
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        problem = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{source.name}: this is not a result of mcsp solve ({problem}). Give its result.json, or a history.json."
        ) from None
    return document, blocks, origin


def blocks_of(document: dict[str, Any]) -> tuple[Block, ...]:
    return tuple(Block(_whole(block["length"]), tuple(map(_place, block["places"]))) for block in document["blocks"])


def _place(place: dict[str, Any]) -> Place:
    return Place(_whole(place["record"]), _whole(place["start"]), _whole(place["end"]), place["strand"])


def _whole(value: object) -> int:
    if type(value) is not int:
        raise TypeError(f"{value!r} is not a whole number")
    return value
