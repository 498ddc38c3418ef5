"""Batches of resamples are worked out side by side: numpy lets go of the interpreter while it calculates."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import TypeVar

import numpy as np

from rmes_xl.numerics import quiet

T = TypeVar("T")
R = TypeVar("R")

# A browser has no threads. More than four would wait for the one that draws.
WORKERS = 1 if sys.platform == "emscripten" else min(os.cpu_count() or 1, 4)
_FEW = 8  # batches, which end before threads would pay


def each_batch(work: Callable[[T], R], batches: Iterable[T]) -> list[R]:
    """The results in order. The batches are drawn one by one in this thread, so a seed gives the same numbers."""

    def quietly(batch: T) -> R:
        with quiet():  # each thread has its own setting
            return work(batch)

    rest = iter(batches)
    first = list(islice(rest, _FEW))
    if WORKERS == 1 or len(first) < _FEW:
        return [quietly(batch) for batch in chain(first, rest)]
    from concurrent.futures import ThreadPoolExecutor

    # Once it has freed a large block, glibc stops handing each batch's memory back: a fifth of the time.
    np.empty(2_000_000)
    with ThreadPoolExecutor(WORKERS) as pool:
        jobs = []
        for batch in chain(first, rest):
            jobs.append(pool.submit(quietly, batch))
            if len(jobs) > _FEW:
                jobs[-_FEW].result()  # so that few batches wait in memory
        return [job.result() for job in jobs]
