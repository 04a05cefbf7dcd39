"""Snakemake reads a config itself, and only as clean UTF-8."""

import hashlib
from pathlib import Path

import yaml

from mcsp.errors import InputError
from mcsp.files import write_text
from mcsp.formats.decoding import decode


def readable_config(path: str) -> str:
    """The path, or that of a clean copy if the file is saved in some other way."""
    data = Path(path).read_bytes()
    text = decode(path, data, names_matter=True).text
    try:
        yaml.safe_load(text)
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{place}: this is not valid YAML ({getattr(error, 'problem', error)}). Correct it.") from None
    if text.rstrip().encode() == data.rstrip():
        return path
    copy = Path(".snakemake", "mcsp", f"{hashlib.sha256(data).hexdigest()[:16]}.yaml").absolute()
    write_text(copy, text)
    return str(copy)
