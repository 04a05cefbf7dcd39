"""The two formats of the published instances, in which digits are letters.

One is two lines, a string each. The other has a line `FILE: name`, some lines of one number, then both strings.
"""

import re

from mcsp.formats.decoding import Source
from mcsp.formats.format import Format, Wanted
from mcsp.formats.sniffing import is_comment
from mcsp.problem.genome import Genome, Record


def _read(source: Source, unit: Wanted) -> list[Genome]:
    lines = [(number, line) for number, line in enumerate(source.text.split("\n"), 1) if not is_comment(line)]
    header = next((i for i, (_, line) in enumerate(lines) if line.lstrip().startswith("FILE:")), None)
    words = [(number, word) for number, line in lines[0 if header is None else header + 1 :] for word in line.split()]
    if header is not None:
        if len(words) not in (5, 8) or not all(re.fullmatch(r"[0-9.eE+-]+", word) for _, word in words[:-2]):
            raise source.error(
                "after 'FILE:' there must be three or six numbers, then two strings. "
                "The file may be cut short: fetch it again."
            )
        words = words[-2:]
    if not 1 <= len(words) <= 2:
        raise source.error(f"a benchmark pair has two strings, not {len(words)}. Write each on one line.")
    for number, word in words:
        if stray := re.search("[^A-Za-z0-9]", word):
            raise source.error(f"{stray[0]!r} is neither a letter nor a digit. Remove it.", number)
    names = ("a", "b") if len(words) == 2 else ("",)
    return [Genome(name, (Record(name, word.upper()),)) for name, (_, word) in zip(names, words, strict=True)]


BENCHMARK = Format("a benchmark pair", _read, landmark=r"^[ \t]*FILE:", has_letters=True)
