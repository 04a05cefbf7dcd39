"""Tables of gene families: two columns, or a pangenome with a row for each family and a column for each genome."""

import re
from collections.abc import Set
from pathlib import Path

from mcsp.formats.decoding import Source
from mcsp.formats.tables import Rows, count_split_rows, ways_to_read, without_comments

Families = dict[str, str]  # from a gene's id or name to its family
ALL_GENOMES = ""  # stands for a genome's name in a table that names none

_FAMILY_HEADINGS = ("family", "genefamily", "orthogroup")
_LOOSE_FAMILY_HEADINGS = ("familyid", "familyname", "families", "fam", "cluster", "clusterid", "group", "og")
_GENE_HEADINGS = ("locustag", "proteinid", "geneid", "gene", "id", "locus", "protein", "genename", "name", "genes")
_NO_FAMILY = ("na", "n/a", "#n/a", "nan", "none", "null", "-", ".", "?")
# The columns of Roary, Panaroo, OrthoFinder and PIRATE that are not genomes.
_NOT_GENOMES = (
    *("nonuniquegenename", "annotation", "noisolates", "nosequences", "avgsequencesperisolate", "genomefragment"),
    *("orderwithinfragment", "accessoryfragment", "accessoryorderwithfragment", "qc", "mingroupsizenuc"),
    *("maxgroupsizenuc", "avggroupsizenuc", "og", "genetreeparentclade", "allelename", "consensusgenename"),
    *("consensusproduct", "threshold", "allelesatmaximumthreshold", "numbergenomes", "averagedose", "mindose"),
    *("maxdose", "genomescontainingfissions", "genomescontainingduplications", "numberfissionloci", "noloci"),
    *("numberduplicatedloci", "products", "genenames", "minlengthbp", "maxlengthbp", "averagelengthbp", "cluster"),
    "clusterorder",
)
# How these programs and NCBI wrap an id. Panaroo marks doubtful genes, and Roary numbers repeated ids.
_WRAPPED_ID = re.compile(r"(?:lcl\|\S+_prot_(\S+)_[0-9]+)|(?:\S*\|)?([^|]+?)(?:_len|_stop|_pseudo|___[0-9]+)*")


class PirateTable(dict[str, Families]):
    """PIRATE gives the genes new ids, FILE_00001 and so on, which may look like the locus tags of other genes."""


def read_families(path: Path, known: Set[str] = frozenset(), max_mb: float = 200) -> dict[str, Families]:
    """The families of each genome that the table names, or else of ALL_GENOMES.

    `known` holds what the genes are called, in lower case; it tells the columns of a table without a header apart.
    Raises InputError if a row is faulty.
    """
    source = Source(str(path), "")
    ways = []
    for delimiter, rows in ways_to_read(path, "\t,; ", max_mb):
        # Under the wrong delimiter, a comment such as '# gene family' could pass for a header.
        splits_rows = count_split_rows(rows) > min(1, len(without_comments(rows)) - 1)
        for i, (_, cells) in enumerate(rows if splits_rows else []):
            if delimiter != " " and (column := _pangenome_column(cells)) is not None:
                return _read_pangenome(source, cells, without_comments(rows[i + 1 :]), column)
            if _family_column(cells) is not None and (delimiter != " " or _is_terse_header(cells)):
                return {ALL_GENOMES: _read_headed(source, rows, i, known, delimiter)}
        ways.append((delimiter, [row for row in rows if not row[1][0].startswith("#")]))
    delimiter, rows = max(ways, key=lambda way: count_split_rows(way[1]), default=("", []))
    return {ALL_GENOMES: _read_headless(source, rows, known, delimiter)}


def _headings(cells: list[str]) -> list[str]:
    return [re.sub("[^a-z0-9]", "", cell.lower()) for cell in cells]


def _pangenome_column(cells: list[str]) -> int | None:
    """The column that names the families, if the row is the header of a pangenome."""
    if not any(cell.lower() in ("gene", "hog", "orthogroup", "gene_family", "gene family") for cell in cells):
        return None
    headings = _headings(cells)
    for name, companion in (("gene", "nonuniquegenename"), ("hog", "og"), ("genefamily", "allelename")):
        if name in headings and companion in headings:
            return headings.index(name)
    if "orthogroup" in headings and len(headings) > 2 and set(headings).isdisjoint(_GENE_HEADINGS):
        return headings.index("orthogroup")
    return None


def _is_terse_header(cells: list[str]) -> bool:
    """Whether a row split at spaces is a header, and not a sentence with the word 'family'."""
    return len(cells) == 2 or set(_headings(cells[:2])) == {"gene", "family"}


def _family_column(cells: list[str]) -> int | None:
    """The column of families, or None unless the row is a header. A word such as 'group' may also name a family."""
    if not 2 <= len(cells) <= 50:
        return None
    headings = _headings(cells)
    names_genes = not set(headings).isdisjoint(_GENE_HEADINGS)
    for heading in _FAMILY_HEADINGS + _LOOSE_FAMILY_HEADINGS:
        if heading in headings and (names_genes or (heading in _FAMILY_HEADINGS and heading in headings[:2])):
            return headings.index(heading)
    return None


def _read_pangenome(source: Source, header: list[str], rows: Rows, family: int) -> dict[str, Families]:
    if header[-1] == "Total" and all(cells[-1].isdigit() for _, cells in rows):
        raise source.error("this table counts genes and does not name them. Give Orthogroups.tsv.")
    headings = _headings(header)
    columns = {i: name for i, name in enumerate(header) if name and i != family and headings[i] not in _NOT_GENOMES}
    # PIRATE writes the pieces of one gene as (a:b), and a spreadsheet keeps the inner quotes of PPanGGOLiN.
    separators = re.compile(r'[\s,;"():]' if "allelename" in headings else r'[\s,;"]')
    genomes: dict[str, Families] = {name: {} for name in columns.values()}
    for number, cells in rows:
        listed = [(genomes[columns[i]], cell) for i, cell in enumerate(cells) if cell and i in columns]
        if cells == header or not listed:
            continue
        if not family < len(cells) <= len(header) or not cells[family]:
            raise source.error(
                f"a row must have a family's name and at most the header's {len(header)} cells. "
                "Give the table as its program wrote it.",
                number,
            )
        for families, cell in listed:
            for gene in filter(None, separators.split(cell)):
                families[gene] = cells[family]
                if not gene[-1].isdigit() or "|" in gene or "___" in gene:
                    families.setdefault(_unwrapped(gene), cells[family])
    return PirateTable(genomes) if "allelename" in headings else genomes


def _unwrapped(gene: str) -> str:
    match = _WRAPPED_ID.fullmatch(gene) if len(gene) < 200 else None
    return (match[1] or match[2]) if match else gene


def _read_headed(source: Source, rows: Rows, first_header: int, known: Set[str], delimiter: str) -> Families:
    """Read a table with headers. Tables are often concatenated, so each header applies to the rows below it."""
    # Above the first header, rows that name no gene are a title.
    above = without_comments(rows[:first_header])
    above = [row for row in above if len(row[1]) > 1 and any(cell.lower() in known for cell in row[1][:2])]
    families = _read_headless(source, above, known, delimiter)
    sections: list[tuple[list[str], int, Rows]] = []
    for row in [rows[first_header], *without_comments(rows[first_header + 1 :])]:
        column = _family_column(row[1])
        if column is not None and not (sections and _names_a_gene(row[1], known)):
            sections.append((row[1], column, []))
        else:
            sections[-1][2].append(row)
    for header, family, body in sections:
        headings = _headings(header)
        others = [i for i in range(len(header)) if i != family]
        named = [headings.index(heading) for heading in _GENE_HEADINGS if heading in headings]
        gene = next((i for i in named if _count_known(body, i, known)), None)
        if gene is None:
            gene = max(named + others, key=lambda i: _count_known(body, i, known))
        _add_rows(source, families, body, gene, family, len(header) if delimiter == " " else None)
    return families


def _names_a_gene(cells: list[str], known: Set[str]) -> bool:
    return any(cell.lower() in known and cell.lower() not in _GENE_HEADINGS for cell in cells)


def _read_headless(source: Source, rows: Rows, known: Set[str], delimiter: str) -> Families:
    """Read a table without a header. The gene comes first, unless only the other order makes sense."""
    if len(rows) > 1 and len(rows[1][1]) > 2 and all(set(cells[1:]) <= {"0", "1"} for _, cells in rows[1:]):
        raise source.error("this table only says which genes are present. Give gene_presence_absence.csv.")
    found = [_count_known(rows, column, known) for column in (0, 1)]
    if _count_known(rows, 2, known) > max(found):  # PPanGGOLiN: a family, its own id of a gene, and the annotation's
        rows = [(number, [next(filter(None, cells[2:0:-1]), ""), cells[0]]) for number, cells in rows]
        found = [1, 0]
    swapped = found[1] > found[0] and _is_key(rows, 1) and (found[0] == 0 or not _is_key(rows, 0))
    gene, family = (1, 0) if swapped else (0, 1)
    families: Families = {}
    _add_rows(source, families, rows, gene, family, 2 if delimiter == " " else None)
    return families


def _count_known(rows: Rows, column: int, known: Set[str]) -> int:
    return len({cells[column].lower() for _, cells in rows if column < len(cells)} & known)


def _is_key(rows: Rows, column: int) -> bool:
    """Whether each value in this column, one of the first two, has a single value in the other."""
    pairs = {tuple(cells[:2]) for _, cells in rows if len(cells) > 1}
    return len({pair[column] for pair in pairs}) == len(pairs)


def _add_rows(source: Source, families: Families, rows: Rows, gene: int, family: int, widest: int | None) -> None:
    """Add the rows to `families`. With spaces as delimiters, more than `widest` cells mean that a name was split."""
    for number, cells in rows:
        is_split = widest is not None and len(cells) > widest
        if is_split or len(cells) <= max(gene, family) or not cells[gene] or not cells[family]:
            raise source.error("a row must have two cells, a gene and its family. Put a tab between them.", number)
        name, given = cells[gene], cells[family]
        if given.lower() not in _NO_FAMILY and families.setdefault(name, given) != given:
            raise source.error(f"'{name}' is in both '{families[name]}' and '{given}'. Keep one.", number)
