"""Checks a stored history against its input."""

from collections.abc import Sequence
from typing import Any

from mcsp.ancestry.members import Member, members_of
from mcsp.errors import NotValidError
from mcsp.notes import counted, some_of
from mcsp.options import Options
from mcsp.problem.genome import Genome
from mcsp.verify.history import verify_history


def verify_stored_history(document: dict[str, Any], genomes: Sequence[Genome], options: Options) -> list[str]:
    """Lines that say what holds, and what was not checked. Raises NotValidError if the history does not hold."""
    members = {member.name: member for member in members_of(genomes, options)[0]}
    try:
        own = _members_in(document, members)
        verify_history(document, {name: member.records for name, member in own.items()})
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise NotValidError(f"The history is damaged ({type(error).__name__}: {error}).") from None
    total, bound = document["rearrangements"], document["lower_bound"]
    fewest = (
        "No history on this tree has fewer." if total == bound else f"Any history on this tree has {bound:,} or more."
    )
    lines = [f"Valid: {counted(total, 'rearrangement')} explain the structures of all {len(own):,} genomes. {fewest}"]
    if others := sorted(members.keys() - own.keys()):
        lines.append(f"Not in this history: {some_of(others, 10)}.")
    return [*lines, "Not checked: the homology of the blocks, the gains and losses, and which rows are ambiguous."]


def _members_in(document: dict[str, Any], members: dict[str, Member]) -> dict[str, Member]:
    """The input's genome for each stored one. It may have another name, if it has the same content."""
    by_content, found = {member.checksum: member for member in members.values()}, {}
    for stored in document["genomes"]:
        member = members.get(name := stored["name"]) or by_content.get(stored["checksum"])
        if member is None:
            raise NotValidError(f"The input lacks the genome '{name}'.")
        if member.checksum != stored["checksum"]:
            raise NotValidError(f"The genome '{name}' is not the one that this history was made from.")
        found[name] = member
    return found
