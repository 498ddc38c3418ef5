"""Which solver finds the maximum of the likelihood."""

from __future__ import annotations

from rmes_xl.life.data import SHORT, LifeData
from rmes_xl.life.estimation import truncated
from rmes_xl.life.estimation.likelihood import maximum_likelihood
from rmes_xl.life.estimation.profile import WeibullProfile, short_maximum
from rmes_xl.life.families import WEIBULL, Family


def likeliest(family: Family, data: LifeData, gamma: float) -> tuple[float, float]:
    """(mu, sigma) of exact times and suspensions. Only a Weibull has a `gamma`."""
    if family is WEIBULL:
        plain = data.counts is None and data.entry is None and not gamma
        if plain and data.units <= SHORT and (found := short_maximum(data.times.tolist(), data.failed.tolist())):
            return found
        return weibull_maximum(WeibullProfile.of(data.beyond(gamma)))
    rows = data.intervals()
    if rows.entry is None or family.parameters == 1:  # concave
        return maximum_likelihood(family, rows)
    return truncated.maximum(family, rows)


def weibull_maximum(profile: WeibullProfile) -> tuple[float, float]:
    mu, sigma = profile.maximum()
    if profile.watched is not None:
        truncated.require_scale(mu - float(profile.top))
    return mu, sigma
