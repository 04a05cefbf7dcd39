"""From a file as people save it to clean text: compression, encodings and line ends."""

import contextlib
import io
import logging
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from mcsp.errors import InputError, McspError, TooLargeError

COMPRESSED_ENDING = r"\.(?:b?gz|bz2|xz|zst)"
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be")
# Sequences are ASCII in every legacy code page, so reading another one as this can only garble a name.
_CODE_PAGE = "Windows-1252"
_GARBLED = re.compile("[^\0-\x7f]{2}.?[^\0-\x7f]|\ufffd")
_EDITORS = {
    rb"\t\0\0\0\x0eSnapGene": "SnapGene's",
    rb"(?s)(<\?xml[^>]*>)?\s*<geneious|PK\x03\x04.{26}[^\0]{0,255}?\.geneious": "Geneious'",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an Office document",
    b"\xd0\xcf\x11\xe0": "an old Office document",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
}
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a]")
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u3000\x0b\x0c]")
_WEB_PAGE = re.compile(r"\s*<(!doctype|html|head|body|\?xml)", re.IGNORECASE)
_DAMAGED = "this is not a text file, or it is cut short or damaged. Fetch it again, or save it as plain text."
_CHUNK = 1 << 20
_MOST_REMARKS = 3
_LONG_WORD = re.compile(r"(\S{100})\S{20,}(\S{10})")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Source:
    """Decoded text, in which every line ends in a line feed."""

    name: str
    text: str
    _logged: list[int] = field(default_factory=list)  # the level of each line logged so far

    def remark(self, problem: str, line: int | None = None) -> str:
        """The problem with its file and line, shortened if it quotes long text."""
        problem = _LONG_WORD.sub(r"\1…\2", problem)
        if len(problem) > 600:
            problem = f"{problem[:300]} … {problem[-250:]}"
        return f"{self.name}, line {line}: {problem}" if line else f"{self.name}: {problem}"

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(self.remark(problem, line))

    def log(self, level: int, problem: str) -> None:
        """Log a problem that thousands of records may share. Only the first few of a file are shown."""
        if self._logged.count(level) < _MOST_REMARKS:
            self._logged.append(level)
            log.log(level, "%s", self.remark(problem))

    def line_at(self, position: int) -> int:
        """The number of the line that holds this character. It counts from the top, so it is slow."""
        return self.text.count("\n", 0, position) + 1


@contextlib.contextmanager
def without_warnings() -> Iterator[None]:
    """Silence the readers, for files that have been read before or will be."""
    level = (ours := logging.getLogger("mcsp")).level
    ours.setLevel(logging.ERROR)
    try:
        yield
    finally:
        ours.setLevel(level)


def display_name(path: str | Path) -> str:
    return "standard input" if path == "-" else str(path)


def read_source(path: str | Path, max_mb: float) -> Source:
    """The text of a file, a pipe or `-`. Raises InputError if it is no text, or longer than `max_mb`."""
    return decode(display_name(path), read_bytes(path, max_mb))


def read_bytes(path: str | Path, max_mb: float) -> bytes:
    """The content of a file, a pipe or `-`, unpacked if it is compressed."""
    from xopen import xopen

    name = display_name(path)
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            data = _read_up_to(file, max_mb, name)
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{name}: {error.strerror}. Check the path.") from None
    try:  # Browsers may compress a download a second time. Without a file's name, xopen goes by the content.
        return _read_up_to(xopen(xopen(io.BytesIO(data), "rb", threads=0), "rb", threads=0), max_mb, name)
    except (McspError, MemoryError):
        raise
    except Exception:  # Each decompressor has its own errors.
        raise InputError(f"{name}: the compressed data is cut short or damaged. Fetch it again.") from None


def _read_up_to(file: IO[bytes], max_mb: float, name: str) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(_CHUNK):
        data.write(chunk)
        if data.tell() > max_mb * 1e6:
            raise TooLargeError(
                f"{name}: it holds more than {max_mb:g} MB of text, which is the limit. "
                "Extract the records that you need, or raise --max-input-mb (max_input_mb in a config)."
            )
    return data.getvalue()


def decode(name: str, data: bytes, names_matter: bool = False) -> Source:
    """The text in these bytes. Raises InputError if they hold none.

    With `names_matter`, as in a table of ids and paths, text whose names come out garbled is refused.
    """
    import chardet

    _refuse_other_kinds(name, data)
    # All of it is looked at, since the only typographic minus may be on the last line.
    encoding = chardet.detect(data, include_encodings=(*_UNICODE, _CODE_PAGE), max_bytes=len(data) + 1)["encoding"]
    try:
        text = data.decode(encoding or "utf-8", "replace" if encoding == _CODE_PAGE else "strict")
    except UnicodeDecodeError:
        raise InputError(f"{name}: {_DAMAGED}") from None
    if encoding == _CODE_PAGE and not text.isascii():
        if names_matter and _GARBLED.search(text):
            raise InputError(f"{name}: the text's encoding is not known. Save it as UTF-8.")
        log.warning("%s: some text is not Unicode, and was read as Windows-1252. Check the names in the output.", name)
    if "\r\r" in text[:_CHUNK]:  # Line ends that were converted twice.
        text = re.sub("\r+\n|\r", "\n", text)
    elif "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii() or any(control in text for control in "\x0b\x0c\x1a"):
        text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text))
    source = Source(name, text if text.endswith("\n") else text + "\n")
    if "\0" in text:
        raise source.error(_DAMAGED)
    if _WEB_PAGE.match(text):
        raise source.error("this is a web page or XML, perhaps an error from a download. Fetch the raw file.")
    if not text or text.isspace():
        raise source.error("the file is empty. Check the step that made it.")
    return source


def _refuse_other_kinds(name: str, data: bytes) -> None:
    """Raise InputError, naming the kind of file, for an editor's own format, a document or an archive."""
    for opening, program in _EDITORS.items():
        if re.match(opening, data):
            raise InputError(f"{name}: this is in {program} own format. Export it as GenBank.")
    is_tar = data[257:262] == b"ustar" and b"\0" in data[:257]
    if kind := next((kind for magic, kind in _NOT_TEXT.items() if data.startswith(magic)), "a tar archive" * is_tar):
        raise InputError(f"{name}: this is {kind}. Unpack it, or save it as plain text.")
