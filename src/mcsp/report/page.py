"""report.html of the workflow, a collection or the paper's experiment: one file that works offline."""

import base64
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2
import pandas as pd
from markupsafe import Markup

from mcsp.report.fitting import split_to_fit
from mcsp.report.groups import Study
from mcsp.report.pairs_section import describe_pairs
from mcsp.report.summary import read_frame
from mcsp.report.table import Table, to_html
from mcsp.report.terms import Terms
from mcsp.runtime.files import write_text
from mcsp.version import __version__

if TYPE_CHECKING:
    from mcsp.report.paper import Paper


def write_report(
    path: Path,
    summary: Path | None = None,
    pair_folders: Path = Path(),
    matrix: Path | None = None,
    paper: "Paper | None" = None,
    study: Study | None = None,
    figures: Path | None = None,
    with_history: bool = False,
) -> None:
    """Write the page, with a section for each of `summary` (summary.csv), `matrix` (pairs.tsv) and `paper` given."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["commas"] = "{:,.0f}".format
    terms = Terms()
    environment.filters["tables"] = lambda table: _as_tables(table, terms)
    frame = read_frame(summary) if summary else pd.DataFrame()
    collection = None
    if matrix:
        from mcsp.report.collection_section import describe_collection  # It imports matplotlib.

        collection = describe_collection(matrix, study)
    page = environment.get_template("report.html").render(
        version=__version__,
        explain=terms.explain,
        pairs=describe_pairs(frame, pair_folders, path.parent, paper is None, figures) if len(frame) else None,
        collection=collection,
        paper=paper,
        with_history=with_history,
    )
    write_text(path, page)


def _as_tables(table: Table, terms: Terms) -> Markup:
    return Markup("\n".join(to_html(terms.explained(part)) for part in split_to_fit(table)))
