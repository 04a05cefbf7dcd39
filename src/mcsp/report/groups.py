"""A collection's groups in words, and as the data that templates/groups.js shows."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mcsp.notes import counted, in_words
from mcsp.options import UNITS, Options, Stage
from mcsp.units import unit_of

Memberships = Sequence[tuple[str, str, bool]]  # per genome: its community, its group, and whether it is a hub
MOST_IN_MAP = 120  # genomes of a community that one heat map shows
_MOST_DRAWN, _MOST_NAMED = 20, 5
_NOT_DRAWN_WITH = ("solver_options", "lp_time_limit")


class Study(NamedTuple):
    """How a collection was read and compared."""

    files: Mapping[str, Sequence[str]]  # by the genomes' names
    options: Options
    format: str | None


def describe_groups(memberships: Memberships) -> str:
    """A sentence on the number and sizes of the groups, and on which genomes are hubs."""
    sizes = sorted(Counter(group for _, group, is_hub in memberships if not is_hub).values(), reverse=True)
    hubs = sorted(group for _, group, is_hub in memberships if is_hub)
    several, communities = [f"{size:,}" for size in sizes if size > 1], {community for community, _, _ in memberships}
    parts = []
    if several:
        size = "sizes" if several[1:] else "size"
        parts.append(f"{counted(len(several), 'group')} of several genomes ({size} {_first_few(several)})")
    if alone := len(sizes) - len(several):
        parts.append(counted(alone, "single genome"))
    if hubs:
        parts.append(f"{counted(len(hubs), 'hub')} ({_first_few(hubs)})")
    groups = counted(len(sizes) + len(hubs), "group")
    return f"{groups} in {counted(len(communities), 'community', 'communities')}: {in_words(parts)}."


def describe_rule(options: Options) -> str:
    return (
        f"Genomes that share {100 * options.min_containment:g}% or more form a community, and those within "
        f"{counted(options.max_events, 'event')} form a group."
    )


def _first_few(words: list[str]) -> str:
    return ", ".join(words[:_MOST_NAMED] + ["…"] * (len(words) > _MOST_NAMED))


def page_data(
    rows: Sequence[tuple[str, int, str, str, bool]], pairs: Iterable[np.ndarray], study: Study, has_unsolved: bool
) -> dict[str, Any]:
    """The data for templates/groups.js.

    A row is a genome's name, length and membership. A row of `pairs` has two row numbers, their DCJ-indel distance if
    they are linked, and their containment in thousandths; either is −1 if there is none.

    Genomes are numbered community by community and group by group, the larger first.
    """
    members, in_community = defaultdict(list), Counter(row[2] for row in rows)
    for number, (_, _, community, group, _) in enumerate(rows):
        members[community, group].append(number)
    is_hub = {key: rows[own[0]][4] for key, own in members.items()}
    groups = sorted(members, key=lambda key: (-in_community[key[0]], key[0], -len(members[key]), -is_hub[key], key[1]))
    in_order = [number for key in groups for number in members[key]]
    places, near = np.argsort(in_order), []
    for part in pairs:
        ends = np.sort(places[part[:, :2]], axis=1)
        near += np.column_stack([ends, part[:, 2:]])[ends[:, 1] - ends[:, 0] < MOST_IN_MAP].ravel().tolist()
    genomes_in = Counter(files[0] for files in study.files.values())
    return {
        "names": [rows[number][0] for number in in_order],
        "lengths": [rows[number][1] for number in in_order],
        "lengthUnit": "bp" * unit_of(study.options.unit).in_bases,  # For genes, a length may count bases or genes.
        "groups": [
            [key[0], len(members[key]), is_hub[key], _command([rows[i][0] for i in members[key]], study, genomes_in)]
            for key in groups
        ],
        "pairs": near,
        "unlisted": ", or their pair was not solved" * has_unsolved,
        "minContainment": round(100 * study.options.min_containment, 6),
        "maxEvents": study.options.max_events,
        "mostInMap": MOST_IN_MAP,
        "mostDrawn": _MOST_DRAWN,
    }


def _command(names: list[str], study: Study, genomes_in: Mapping[str, int]) -> str:
    """The `mcsp solve` command that draws the first genomes of a group. Empty for a group of one."""
    if len(names) == 1:
        return ""
    names = names[:_MOST_DRAWN]
    files = dict.fromkeys(file for name in names for file in study.files[name])
    words = ["mcsp", "solve", *(f"./{file}" if file.startswith("-") and file != "-" else file for file in files)]
    if any(genomes_in.get(file, 0) > 1 for file in files):
        words += [f"--pick={name}" for name in names]
    options = study.options.up_to(Stage.SOLVE) | ({"format": study.format} if study.format else {})
    for name, value in options.items():
        if name not in (*_NOT_DRAWN_WITH, *UNITS[study.options.unit]):
            words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    return shlex.join([*words, "-o", "group"])
