"""The peer's end of Peer: named arrays of doubles in the folder that is the script's one argument."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def read(name: str) -> Array:
    """A flat array; a table with a row per time is read(name).reshape(rows, series)."""
    return np.fromfile(Path(sys.argv[1]) / f"{name}.in", dtype=np.float64)


def read_matrix(name: str, rows: int) -> Array:
    """A matrix that was sent in column-major order."""
    return read(name).reshape((rows, -1), order="F")


def read_integer(name: str) -> int:
    return int(read(name)[0])


def write(name: str, values: ArrayLike) -> None:
    """Sends a number, or an array in row-major order."""
    np.asarray(values, dtype=np.float64).tofile(Path(sys.argv[1]) / f"{name}.out")


def best_seconds(work: Callable[[], object], budget: float = 1.0) -> float:
    """The best time of calls made for about `budget` seconds: four or more, unless they take over a second in all."""
    times: list[float] = []
    while sum(times) < budget or (len(times) < 4 and sum(times) < 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
