"""The expected failures under Kijima I, solved rather than simulated. Time is in units of alpha.

A repair at x leaves an age that depends on x alone. So the chance that the last failure before t came at x,
summed over x, is the chance of any failure by t:

    ∫ survival(x → t) · rate(x) dx = 1 − survival(now → t)

The rate is found panel by panel, as the polynomial that meets this at the panel's Radau points. A panel is
narrowed until its error estimate passes. The panels never depend on the horizon, so neither does an answer.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from rmes_xl.checks import Array

_TERMS = 12  # of each panel's polynomial
_ROUGH, _FINE = 28, 40  # nodes of the two quadratures, whose difference estimates the error
_TOLERANCE = 2e-5  # of each panel, relative to the failures so far
_RARE = 1e-5  # up to this chance of a failure, a second one is ignored
_ATTEMPTS = 1500  # panels tried before giving up


class Curve(NamedTuple):
    """The expected failures and their rate at ascending times, and an estimate of the error in the failures."""

    time: Array
    failures: Array
    rate: Array
    error: Array

    @classmethod
    def joined(cls, panels: Sequence[Curve]) -> Curve:
        return cls(*map(np.concatenate, zip(*panels)))

    def failures_at(self, t: Array) -> Array:
        """A cubic between neighbouring points, with its slopes limited so that it never falls."""
        k = np.maximum(self.time.searchsorted(t), 1) - 1
        width, gain = self.time[k + 1] - self.time[k], self.failures[k + 1] - self.failures[k]
        left, right = (np.minimum(self.rate[end] * width, 3 * gain) for end in (k, k + 1))
        u = (t - self.time[k]) / width
        risen = u * (left + u * (3 * gain - 2 * left - right + u * (left + right - 2 * gain)))
        return np.minimum(self.failures[k] + risen, self.failures[k + 1])


@dataclass(frozen=True, eq=False)
class _Rule:
    """What every panel shares, on a panel from 0 to 1. Each last axis runs over Legendre's polynomials."""

    points: Array  # where the equation is met
    lags: Array  # from each point back to its quadrature nodes
    rough: Array  # the quadratures' weights times the polynomials, by point and node
    fine: Array
    nodes: Array  # of the quadrature over a finished panel
    masses: Array
    shown: Array  # where the curve is tabulated
    values: Array
    integrals: Array


@cache
def _rule() -> _Rule:
    def polynomials(x: Array) -> Array:
        return legendre.legvander(2 * x - 1, _TERMS - 1)

    def crowded(size: int) -> tuple[Array, Array]:
        """Gauss's rule, crowded at short lags: only there is survival likely when failures come fast."""
        nodes, weights = legendre.leggauss(size)
        u = (nodes + 1) / 2
        return u**3, 1.5 * u**2 * weights

    def weighted(lags: Array, weights: Array) -> Array:
        return (points[:, None] * weights)[:, :, None] * polynomials(points[:, None] * (1 - lags))

    points = (np.sort(legendre.legroots([0] * (_TERMS - 1) + [-1, 1]).real) + 1) / 2
    rough, fine = crowded(_ROUGH), crowded(_FINE)
    lags = points[:, None] * np.concatenate((rough[0], fine[0]))
    nodes = 1 - fine[0]
    shown = (1 - np.cos(np.linspace(0, math.pi, 97)[1:])) / 2
    integrals = legendre.legval(2 * shown - 1, legendre.legint(np.eye(_TERMS), lbnd=-1)).T / 2
    masses = fine[1][:, None] * polynomials(nodes)
    return _Rule(points, lags, weighted(*rough), weighted(*fine), nodes, masses, shown, polynomials(shown), integrals)


def _hazard(beta: float, age: Array | float, lag: Array) -> Array:
    """The cumulative hazard from `age` to `age + lag`, in a form that does not cancel."""
    return (age + lag) ** beta * -np.expm1(-beta * np.log1p(lag / age))


def _quiet_time(beta: float, age: float) -> float:
    """How long a failure stays rare, from `age`."""
    used = np.float64(age) ** beta
    if used < _RARE * 1e-9:
        return float((used + _RARE) ** (1 / beta) - age)
    return float(age * np.expm1(np.log1p(_RARE / used) / beta))


def panels(beta: float, q: float, age: float = 0.0, running: float = 0.0) -> Iterator[Curve]:
    """The curve, piece by piece. It ends only where it cannot be trusted. Call it under `quiet`.

    The first piece is one point, before which the expected failures are the chance of one.
    """
    rule, now, repaired = _rule(), age + running, age + q * running
    start = min(_quiet_time(beta, now), _quiet_time(beta, repaired) / (1 + q))
    if not 1e-250 < start < math.inf:
        return
    first = np.array([start])
    # `past` holds the failures expected at each of `past_times`. One lump meets the equation at `start`.
    past_times = first / 2
    past = -np.expm1(-_hazard(beta, now, first)) * np.exp(_hazard(beta, repaired + q * past_times, past_times))
    total, error = float(past[0]), _RARE * float(past[0])
    if not total > 0:
        return
    yield Curve(first, past, beta * (now + first) ** (beta - 1), np.array([error]))

    width = start * min(8 / beta, 3)
    for _ in range(_ATTEMPTS):
        t, lags = start + width * rule.points, width * rule.lags
        survived = np.exp(-_hazard(beta, repaired + q * past_times, t[:, None] - past_times))
        unexplained = -np.expm1(-_hazard(beta, now, t)) - survived @ past
        survival = np.exp(-_hazard(beta, repaired + q * (t[:, None] - lags), lags))[:, None, :]
        rough, fine = (survival[:, :, :_ROUGH] @ rule.rough)[:, 0], (survival[:, :, _ROUGH:] @ rule.fine)[:, 0]
        try:
            terms = np.linalg.solve(fine, unexplained)
        except np.linalg.LinAlgError:  # so wide that nothing survives to a node
            width /= 4
            continue
        truncation = (abs(terms[-1]) + abs(terms[-2])) / _TERMS
        quadrature = abs(terms[0]) * np.abs(rough[:, 0] / fine[:, 0] - 1).max()
        excess = float((truncation + quadrature) / (_TOLERANCE * total))
        if excess <= 1:
            failures = np.maximum.accumulate(total + np.maximum(rule.integrals @ terms, 0.0))
            error += truncation + quadrature
            rate = np.maximum(rule.values @ terms, 0.0) / width
            yield Curve(start + width * rule.shown, failures, rate, np.full(rate.size, error))
            matters = survived[-1] > 1e-14
            past_times = np.concatenate((past_times[matters], start + width * rule.nodes))
            past = np.concatenate((past[matters], rule.masses @ terms))
            # A panel may grow with the time elapsed, and more where its error was small.
            growth = min(1 + width / start, 4.0) * min(0.7 * (excess + 1e-12) ** (-1 / _TERMS), 2.5)
            start, total, width = start + width, float(failures[-1]), width * growth
        else:
            width *= 0.5 if excess < 1e3 else 0.25
        if not start * 1e-6 < width < 1e250:
            return
