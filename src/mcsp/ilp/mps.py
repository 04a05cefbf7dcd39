"""MPS files, written by HiGHS."""

import contextlib
import errno
import gzip
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import highspy
import numpy as np

from mcsp.files import replacing

if TYPE_CHECKING:
    from mcsp.ilp.formulations import Model


@contextlib.contextmanager
def _scratch_file() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="mcsp-") as folder:
        yield Path(folder) / "model.mps"


@contextlib.contextmanager
def temporary_mps(model: "Model") -> Iterator[Path]:
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.matrix.shape
    lp.model_name_, lp.col_names_, lp.row_names_ = model.name, model.column_names, model.row_names
    lp.col_cost_, lp.offset_ = model.cost, model.offset
    lp.col_lower_, lp.col_upper_ = np.zeros(lp.num_col_), np.ones(lp.num_col_)
    lp.integrality_ = [highspy.HighsVarType.kInteger] * lp.num_col_
    lp.row_lower_, lp.row_upper_ = model.lower, model.upper
    lp.a_matrix_.start_, lp.a_matrix_.index_ = model.matrix.indptr, model.matrix.indices
    lp.a_matrix_.value_ = model.matrix.data.astype(np.float64)
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(lp)
    with _scratch_file() as path:
        highs.writeModel(str(path))
        del highs, lp
        # HiGHS does not notice a full disk.
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - 16))
            if b"ENDATA" not in file.read():
                raise OSError(errno.ENOSPC, "The model could not be written in full", str(path))
        yield path


def write_mps(model: "Model", path: Path) -> None:
    """Write free-format MPS, compressed if the name ends in .gz."""
    with (
        temporary_mps(model) as plain,
        replacing(path) as partial,
        plain.open("rb") as source,
        partial.open("wb") as file,
        gzip.GzipFile("", "wb", 3, file, mtime=0) if path.suffix == ".gz" else contextlib.nullcontext(file) as target,
    ):
        shutil.copyfileobj(source, target)


@contextlib.contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """A compressed model as a plain file, since some solvers leave unpacking to an outside program."""
    with _scratch_file() as plain:
        with gzip.open(path) as source, plain.open("wb") as target:
            shutil.copyfileobj(source, target)
        yield plain
