"""Which solver finds the maximum of the likelihood of exact times and suspensions."""

from __future__ import annotations

from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation import truncated
from rmes_xl.life.estimation.likelihood import maximum_likelihood, weibull_likelihood
from rmes_xl.life.families import WEIBULL, Family


def likeliest(family: Family, data: LifeData, gamma: float) -> tuple[float, float]:
    """(mu, sigma). Only a Weibull has a `gamma`."""
    if family is WEIBULL:
        data = data.beyond(gamma)
        if data.entry is None:
            return weibull_likelihood(data)
        return truncated.weibull_maximum(data.times, data.failed, data.weights, data.entry)
    rows = data.intervals()
    if rows.entry is None or family.parameters == 1:  # concave
        return maximum_likelihood(family, rows)
    return truncated.maximum(family, rows)
