"""A quick look at whether one Weibull fits, so that a report searches only where there may be something to find."""

from __future__ import annotations

import numpy as np

from rmes_xl.life.data import LifeData
from rmes_xl.life.result import LifeFit


def misfit(single: LifeFit, data: LifeData) -> float:
    """Anderson and Darling's statistic, on the share of all the fitted hazard that is spent by each failure.

    Under one Weibull those shares are uniform, whatever the suspensions.
    """
    times, row = np.unique(data.times, return_inverse=True)
    units, failures = np.bincount(row, data.weights), np.bincount(row, data.weights * data.failed)
    hazard = np.minimum((times / single.alpha) ** single.beta, 1e200)
    spent = (units * hazard).cumsum() + hazard * (units.sum() - units.cumsum())
    seen, count = failures > 0, data.failures
    shares = np.clip(spent[seen] / spent[-1], 1e-12, 1 - 0.5 / count)
    middle = (failures.cumsum() - failures / 2)[seen] / count
    terms = middle * np.log(shares) + (1 - middle) * np.log1p(-shares)
    return float(-count - 2 * failures[seen] @ terms)
