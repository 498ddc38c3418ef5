"""Times rounded to a coarse step pile up, and a pile looks like a population. Read as intervals, it does not."""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import LifeData
from rmes_xl.life.fitting import fit_intervals
from rmes_xl.life.mixtures.curves import WeibullMix
from rmes_xl.numerics import quiet

_TIED = 1.5  # failures per distinct time, from which rounding matters


def gain_if_rounded(curve: WeibullMix, data: LifeData) -> float:
    """The gain in ln L over one Weibull, each under the rounding that suits it best. Infinite with few ties."""
    data = data.beyond(0.0)
    distinct = np.unique(data.times[data.failed])
    if distinct.size < 2 or data.failures < _TIED * distinct.size:
        return math.inf
    # Two piles far apart are not neighbours on one grid: no step exceeds the first time.
    step = min(float(np.diff(distinct).min()), float(distinct[0]))
    mixed, single = [], []
    for back in (0.0, 0.5, 1.0):  # rounded down, to the nearest, or up
        lower = np.where(data.failed, data.times - back * step, data.times)
        upper = lower + step
        with quiet():
            chances = curve.reliability(lower) - curve.reliability(upper) * data.failed
            mixed.append(float(np.log(np.maximum(chances, 1e-300)) @ data.weights))
        try:
            single.append(fit_intervals(lower, np.where(data.failed, upper, np.inf), data.weights).loglik)
        except NoEstimateError:
            return math.inf
    return max(mixed) - max(single)
