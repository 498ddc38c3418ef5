"""The failure modes of some lives, each taken alone with the others' failures as suspensions."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.labels import number_labels
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import fit_data
from rmes_xl.life.result import LifeFit
from rmes_xl.planning.options import ENOUGH

MODES = 10  # fitted per group; a column of free text would give one per row


class Mode(NamedTuple):
    """`fit` is None unless a batch has made it."""

    name: str
    failed: Array
    failures: int
    fit: LifeFit | None = None


class WearingMode(NamedTuple):
    name: str
    beta: float
    age: float  # at the target reliability
    fit: LifeFit


def commonest_modes(labels: Array, failed: Array, counts: Array | None = None) -> tuple[list[Mode], int]:
    """The commonest first; and how many more there are."""
    names, codes = number_labels(labels)
    totals = np.bincount(codes, failed if counts is None else failed * counts, len(names)).tolist()
    found = sorted((k for k, total in enumerate(totals) if total), key=totals.__getitem__, reverse=True)
    modes = [Mode(str(names[k]), failed & (codes == k), int(totals[k])) for k in found[:MODES]]
    return modes, len(found) - len(modes)


def wearing_mode(data: LifeData, modes: Sequence[Mode], method: str | None, reliability: float) -> WearingMode | None:
    """The commonest mode that wears. Each one tried raises the bar."""
    tried = [mode for mode in modes if mode.name and ENOUGH <= mode.failures < data.failures]
    for mode in tried:
        with suppress(NoEstimateError):
            fit = mode.fit or fit_data(WEIBULL, replace(data, failed=mode.failed, failures=mode.failures), method)
            if fit.phase(1 - 0.02 / len(tried)) == "wear-out" and not fit.contradicted:
                return WearingMode(mode.name, fit.beta, float(fit.life(reliability)), fit)
    return None
