"""Trees in Newick or Nexus."""

import io
import re
from typing import NamedTuple

from mcsp.formats.decoding import Source

_QUOTED = r"""'(?:[^']|'')*'|"[^"]*\""""
_COMMENT = re.compile(rf"(?<![^\s(),=\]])({_QUOTED})|\[[^\]]*\]")  # A quote opens a label only at the label's start.
_LABEL = rf"{_QUOTED}|[^\s(),:;](?:[^(),:;]*[^\s(),:;])?"
_PART = re.compile(rf":([^(),;]*)|({_LABEL})")
_STATEMENT = re.compile(rf"(?:(?<![^\s(),=])(?:{_QUOTED})|[^;])+")
_NEXUS_TREE = re.compile(rf"(?is)\s*u?tree\s(?:{_QUOTED}|[^=])*=(.*)")
_TRANSLATION = re.compile(rf"([^\s,]+)\s+({_LABEL})")
_REMEDY = "Give a tree in Newick or Nexus, such as ((a,b),c);"


class PlainTree(NamedTuple):
    """Nodes in preorder. The root comes first, and its parent is −1."""

    parents: list[int]
    labels: list[str]
    lengths: list[float | None]


def read_trees(source: Source) -> tuple[PlainTree, int]:
    """The first tree, and the number of trees in the text. Raises InputError if it has none, or a damaged one."""
    text = _COMMENT.sub(lambda match: match[1] or "", source.text).strip()
    trees = statements = [each for each in _STATEMENT.findall(text) if each.strip()]
    names: dict[str, str] = {}
    if text[:6].upper() == "#NEXUS":
        trees = [match[1] for each in statements if (match := _NEXUS_TREE.fullmatch(each))]
        for table in (each.strip()[9:] for each in statements if re.match(r"(?i)\s*translate\s", each)):
            names |= {key: _unquoted(name) for key, name in _TRANSLATION.findall(table)}
    if not trees or not trees[0].lstrip().startswith("("):
        raise source.error(f"there is no tree in it. {_REMEDY}")
    parents, labels, lengths = _parse(trees[0], source)
    inner = set(parents)
    labels = [label if node in inner else names.get(label, label) for node, label in enumerate(labels)]
    return PlainTree(parents, labels, lengths), len(trees)


def _unquoted(label: str) -> str:
    is_quoted = re.fullmatch(_QUOTED, label)
    return (label[1:-1].replace("''", "'") if is_quoted else label).strip()


def _parse(text: str, source: Source) -> PlainTree:
    from Bio.Phylo import NewickIO

    labels: dict[str | None, str] = {None: ""}

    # Biopython would keep only the last word of a label, and skip what it cannot read.
    def plain(match: re.Match[str]) -> str:
        if match[2] is None:
            return f":{float(''.join(match[1].split()))!r}" if match[1].strip() else ""
        labels[key := f"n{len(labels)}"] = _unquoted(match[2].replace("\n", ""))
        return f" {key} "

    try:
        text = _PART.sub(plain, text)
        if re.search(r"[^\s(,]\s*\(|n\d+\s+n\d", text):
            raise ValueError("a comma is missing, or a name has a bracket and no quotes")
        stack = [(next(NewickIO.parse(io.StringIO(text))).root, -1)]
    except (NewickIO.NewickError, ValueError) as error:
        raise source.error(f"the tree is damaged or cut short ({str(error).rstrip('.')}). {_REMEDY}") from None
    tree = PlainTree([], [], [])
    while stack:  # Biopython's own walks recurse, which a ladder of thousands of leaves would not survive.
        clade, parent = stack.pop()
        stack += [(child, len(tree.parents)) for child in reversed(clade.clades)]
        tree.parents.append(parent)
        tree.labels.append(labels.get(clade.name, ""))
        tree.lengths.append(clade.branch_length)
    return tree


def format_newick(tree: PlainTree) -> str:
    """The tree with all its labels. A label is quoted unless every reader takes it as it stands."""
    parts, path = [], list[int]()

    def labelled(node: int) -> str:
        label, length = tree.labels[node], tree.lengths[node]
        word = label if re.fullmatch(r"[\w.|/+#-]+", label) else "'" + label.replace("'", "''") + "'"
        return word if length is None else f"{word}:{length:.10g}"

    inner = set(tree.parents)
    for node, parent in enumerate([*tree.parents, -1]):
        while path and path[-1] != parent:
            parts.append(")" + labelled(path.pop()))
        if node < len(tree.parents):
            parts.append("," * (parent != node - 1) + ("(" if node in inner else labelled(node)))
            path += [node] * (node in inner)
    return "".join(parts) + ";\n"
