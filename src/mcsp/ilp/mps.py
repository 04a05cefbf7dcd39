"""MPS files, written by HiGHS."""

import contextlib
import errno
import gzip
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from mcsp.errors import McspError
from mcsp.ilp.model import Model
from mcsp.runtime.children import exit_when_input_closes, start_child_within
from mcsp.runtime.files import replacing

# Readers disagree on the sign of an objective's constant in MPS, so it is the cost of a last variable, fixed at 1.
CONSTANT = "constant"
_MANY_VARIABLES = 100_000  # A model with fewer variables is written within a second.


def write_plain(model: Model, path: Path) -> None:
    import highspy

    names, cost, (values, rows, starts) = list(model.column_names), model.cost, model.matrix
    least = np.zeros(len(cost))
    if model.offset:
        names.append(CONSTANT)
        cost, starts, least = np.append(cost, model.offset), np.append(starts, starts[-1]), np.append(least, 1)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = len(model.lower), len(cost)
    lp.model_name_, lp.col_names_, lp.row_names_ = model.name, names, list(model.row_names)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = cost, least, np.ones(len(cost))
    lp.integrality_ = [highspy.HighsVarType.kInteger] * len(cost)
    lp.row_lower_, lp.row_upper_ = model.lower, model.upper
    lp.a_matrix_.start_, lp.a_matrix_.index_ = starts, rows
    lp.a_matrix_.value_ = values.astype(np.float64)
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(lp)
    highs.writeModel(str(path))
    # HiGHS does not notice a full disk.
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 16))
        if b"ENDATA" not in file.read():
            raise OSError(errno.ENOSPC, "The model could not be written in full", str(path))


def _write_apart(model: Model, path: Path) -> None:
    """Write the model in a child process, which can be killed: while HiGHS writes, it blocks Ctrl-C and all threads."""
    with path.with_suffix(".pickle").open("wb") as file:
        pickle.dump(model, file)
    with contextlib.ExitStack() as cleanup:
        writer = start_child_within(cleanup, __name__, str(path))
        assert writer.stdout
        answer = writer.stdout.read()
    if not answer:
        raise McspError("The process that wrote the model was killed, perhaps for lack of memory.")
    if failure := pickle.loads(answer):
        raise failure


def main(path: str) -> None:
    """The child process of `_write_apart`. It pickles its exception, or None, to standard output."""
    exit_when_input_closes(True)
    failure = None
    try:
        write_plain(pickle.loads(Path(path).with_suffix(".pickle").read_bytes()), Path(path))
    except (OSError, MemoryError) as error:
        failure = error
    sys.stdout.buffer.write(pickle.dumps(failure))


def write_mps(model: Model, path: Path) -> None:
    """Write free-format MPS, compressed if the name ends in .gz."""
    with tempfile.TemporaryDirectory(prefix="mcsp-") as folder:
        plain = Path(folder) / "model.mps"
        (_write_apart if len(model.cost) > _MANY_VARIABLES else write_plain)(model, plain)
        with replacing(path) as partial, plain.open("rb") as source, partial.open("wb") as target:
            if path.suffix == ".gz":
                with gzip.GzipFile("", "wb", 3, target, mtime=0) as packed:
                    shutil.copyfileobj(source, packed)
            else:
                shutil.copyfileobj(source, target)


def plain_file(model: Model | Path, folder: Path) -> Path:
    """The model as an uncompressed file, made in `folder` if need be: some solvers cannot unpack one themselves."""
    plain = folder / "model.mps"
    if isinstance(model, Model):
        write_plain(model, plain)
    elif model.suffix == ".gz":
        with gzip.open(model) as source, plain.open("wb") as target:
            shutil.copyfileobj(source, target)
    else:
        return model
    return plain
