"""Keeps pydivsufsort to one thread. Its threads would ignore `--threads`, and hang a process that forks later."""

import contextlib

import numpy as np
import pydivsufsort


def suffix_array(text: np.ndarray) -> np.ndarray:
    with contextlib.suppress(AttributeError):  # Not every build has OpenMP. The setting holds for this thread only.
        pydivsufsort.dll.libdivsufsort.omp_set_num_threads(1)
    return np.asarray(pydivsufsort.divsufsort(text), np.int32)
