"""The results folders of 1.0.0 and 1.1.0, which have no origins. Most of their results for letters still hold."""

import itertools
import json
import os
from collections.abc import Iterator
from gzip import GzipFile
from pathlib import Path
from typing import Any

from mcsp.errors import InputError, LicenceLimitError
from mcsp.options import Options, Stage
from mcsp.results.origin import Job, Origin

_STAGES = {".tsv": Stage.COMPARE, ".gz": Stage.MODEL, ".csv": Stage.SOLVE}


def genomes_of_1_0(lengths: list[int], file: GzipFile) -> Iterator[dict[str, Any]]:
    """The header and the genomes of a genomes.json.gz that has the lengths on one line, and all genomes on the next."""
    genomes = json.load(file)
    yield {"lengths": lengths, "bytes": lengths, "has_genes": not isinstance(genomes[0][1][0][1], str)}
    for name, records in genomes:
        yield {
            "name": name,
            "records": [dict(zip(("name", "symbols", "circular"), each, strict=True)) for each in records],
        }


def note_of_1_1(text: str) -> list[str]:
    """Give a stored genome's note its code. 1.1 stored only `gene_per_line` for letters."""
    return ["gene_per_line", text]


def origin_of(output: Path, folder: Path, job: Job) -> Origin | None:
    """The origin of a file in the folder of a pair of letters, or None if the file is no longer right.

    Only result.json tells the options, so the files before it take those of the pair's latest run.
    """
    from mcsp.stored.earlier_results import MEASURES_OF_1_0, notes_of, with_todays_limits

    origin = Origin(job, "letters", 2, MEASURES_OF_1_0)
    results = sorted(
        output.parent.glob("*/result.json" if output.parent == folder else "result.json"), key=os.path.getmtime
    )
    if not results or output.name == "genomes.json.gz":
        return origin
    try:
        result = _without_blocks(results[-1])
        stage, then, asked = _STAGES[output.suffix], with_todays_limits(result["options"]), Options.of(job["options"])
        if then["strand"] == "forward" and asked.strand == "auto":
            then["strand"] = "auto"
        if stage < Stage.SOLVE:
            return origin._replace(job={"options": Options.of(then | {"method": asked.method}).up_to(stage)})
        status, message, release = result["status"], result["message"], result["versions"]["mcsp"]
        cut = {}
        if "The time limit was cut" in message:
            wanted = {"time_limit": status in ("feasible", "no_solution"), "lp_time_limit": result["lp_bound"] is None}
            cut = {name: then[name] for name in wanted if wanted[name] and then[name] < getattr(asked, name)}
            then |= {name: getattr(asked, name) for name in wanted}
        job = job | {"options": Options.of(then).up_to(stage)}
    except (ValueError, KeyError, TypeError, InputError):
        return None
    # Corrected since: `distance` under drop_private, the zeros for nothing in common, and a misspelt solver parameter.
    is_corrected = then["drop_private"] or result["shared"] == 0 or status == "invalid"
    if release != "1.1.0" and (release != "1.0.0" or is_corrected):
        return None
    limited = status != "optimal" and LicenceLimitError.code in dict(notes_of(status, message))
    return origin._replace(job=job, cut=cut, licence_limited=limited)


def _without_blocks(path: Path) -> dict[str, Any]:
    """A result.json up to its blocks, which may be many megabytes."""
    with path.open(encoding="utf-8") as file:
        head = "".join(itertools.takewhile(lambda line: not line.startswith('  "blocks"'), file))
    return dict(json.loads(head.rstrip(",\n") + "}"))
