"""Reliability with no distribution assumed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.life.data import LifeData
from rmes_xl.numerics import normal_score, quiet


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """One element per distinct failure time. Where R is 0, `se` and the bounds are NaN."""

    time: Array
    at_risk: Array
    failures: Array
    R: Array
    se: Array
    lower: Array
    upper: Array


def kaplan_meier(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    confidence: float = checks.CONFIDENCE,
) -> KaplanMeier:
    """Greenwood's variance, with bounds on ln(−ln R) so that they stay within 0 and 1."""
    z = normal_score(checks.probability(confidence))
    data = LifeData.of(times, failed, counts)
    data.require_failure()
    time, row = np.unique(data.times, return_inverse=True)
    failures = np.bincount(row, data.weights * data.failed)
    at_risk = np.bincount(row, data.weights)[::-1].cumsum()[::-1]
    time, at_risk, failures = (column[failures > 0] for column in (time, at_risk, failures))
    survival = (1 - failures / at_risk).cumprod()
    with quiet():
        error = np.sqrt((failures / (at_risk * (at_risk - failures))).cumsum())
        widen = np.exp(-z * error / np.log(survival))
        lower, upper = survival**widen, survival ** (1 / widen)
        return KaplanMeier(time, at_risk, failures, survival, survival * error, lower, upper)
