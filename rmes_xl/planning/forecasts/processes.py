"""Fitted processes, which may take the place of a steady rate. Each gives None where the log shows no such process."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.decisions.renewals import renewal_function
from rmes_xl.life.curves import Weibull
from rmes_xl.planning.forecasts.past import Past
from rmes_xl.planning.forecasts.rates import in_service
from rmes_xl.planning.options import ENOUGH

Process = Callable[[Past, Array, Array], Array | None]  # from each asset's rate and time ahead, its failures

_LIVES = 6.0  # mean lives, past which the renewal function is a straight line
_QUANTILES = (np.arange(16) + 0.5) / 16
_SHAPE_BORROWS, _SCALE_BORROWS = 10.0, 1.0  # failures at the fleet's shape, and at its scale
_STEEPEST = 4.0
_REACH = 0.5  # lengths of the log for which a trend is followed; no trial looks much further


def renewal(past: Past, rates: Array, ahead: Array) -> Array | None:
    """Each repair renews. Gaps are Weibull, with one shape for the fleet and each asset's own rate."""
    if (beta := past.wear) is None:
        return None
    # Times are in mean lives, so that one renewal function serves every asset.
    alpha = 1 / math.gamma(1 + 1 / beta)
    lives, from_new = renewal_function(Weibull(beta, alpha), _LIVES)
    age = (rates * (past.until - past.last))[:, None]
    end = age + (rates * ahead)[:, None]
    worn = (age / alpha) ** beta
    fails = -np.expm1(worn - (end / alpha) ** beta)
    left = end - alpha * (worn - np.log1p(-fails * _QUANTILES)) ** (1 / beta)
    repeats = np.interp(left, lives, from_new) + np.maximum(left - _LIVES, 0.0)
    return (fails * (1 + repeats)).mean(axis=1)


def power_law(past: Past, rates: Array, ahead: Array) -> Array | None:
    """No repair renews: the GRP with q = 1, from the log's start. Each asset leans on the fleet."""
    ages, run = past.times - past.start, past.until - past.start
    counted = ages > 0
    if counted.sum() < ENOUGH or run.min() <= 0:
        return None
    failures, watched = past.by_asset(counted), run[past.asset]
    lateness = past.by_asset(np.log(watched / np.where(counted, ages, watched)))
    usual = lateness.sum() / failures.sum()
    beta = np.minimum((failures + _SHAPE_BORROWS) / (lateness + _SHAPE_BORROWS * usual), _STEEPEST)
    exposure = (run / past.span) ** beta
    scale = (past.counts + _SCALE_BORROWS) / (exposure + _SCALE_BORROWS * exposure.sum() / past.counts.sum())
    followed = np.minimum(ahead / run, _REACH)
    while_followed = (1 + followed) ** beta - 1
    afterwards = beta * (1 + followed) ** (beta - 1) * (ahead / run - followed)
    return in_service(past) * scale * exposure * (while_followed + afterwards)


PROCESSES: dict[str, Process] = {"renewal": renewal, "power_law": power_law}
