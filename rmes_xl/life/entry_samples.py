"""Bootstrap samples and refits where units came under observation at an age."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import ExtremeValue, Family
from rmes_xl.life.likelihood import Likelihood
from rmes_xl.numerics import chunks, special


def refit_entered(
    family: Family, data: LifeData, mu: float, sigma: float, runs: int, rng: np.random.Generator
) -> Array:
    """Rows mu and sigma, on the standard axis, of samples in which every unit keeps its entry age.

    A suspended unit keeps its time too. A failed one would have been watched for longer, by a span drawn
    from the Kaplan-Meier estimate of the spans watched. NaN for a sample that has no maximum.
    """
    entry = np.zeros(data.times.size) if data.entry is None else data.entry
    order = np.lexsort((entry, ~data.failed, data.times - entry))
    order = order.repeat(data.weights[order].astype(int))
    times, failed, entry = data.times[order], data.failed[order], entry[order]
    unsuspended = np.where(failed, 1.0, 1 - 1 / np.arange(times.size, 0, -1)).cumprod()
    spans = np.append(times - entry, np.inf)

    def standard(ages: Array) -> Array:
        return (family.to_axis(ages) - mu) / sigma

    late = entry > 0
    entered, counts = np.unique(standard(entry[late]), return_counts=True)
    survived = np.where(late, family.law.log_survival(standard(entry))[0], 0.0)
    fits = []
    for rows in chunks(runs, times.size):
        size = rows.stop - rows.start
        lives = _score_at(family, survived - rng.standard_exponential((size, times.size)))
        stops = np.tile(standard(times), (size, 1))
        draws = -unsuspended[failed] * rng.random((size, data.failures))
        stops[:, failed] = standard(entry[failed] + spans[np.searchsorted(-unsuspended, draws)])
        fits.append(_fit_rows(family, np.minimum(lives, stops), lives <= stops, (entered, -counts)))
    return np.concatenate(fits, axis=1)


def _score_at(family: Family, log_survival: Array) -> Array:
    return np.log(-log_survival) if isinstance(family.law, ExtremeValue) else -special.ndtri_exp(log_survival)


def _fit_rows(family: Family, z: Array, failed: Array, entered: tuple[Array, Array]) -> Array:
    """Newton's method from the true values, in short steps, since the likelihood need not be concave in b."""
    # Failures first, so that neither group of the likelihood spans the whole row.
    order = np.argsort(~failed, axis=1, kind="stable")
    z, failed = np.take_along_axis(z, order, 1), np.take_along_axis(failed, order, 1)
    failures = failed.sum(axis=1)
    most, fewest = failures.max(), failures.min()
    a, b, found = np.zeros(len(z)), np.ones(len(z)), np.zeros(len(z), dtype=bool)
    rows = np.flatnonzero(failures)
    for _ in range(25):
        if not rows.size:
            break
        exact, running = (z[rows, :most], failed[rows, :most]), (z[rows, fewest:], ~failed[rows, fewest:])
        _, ga, gb, aa, ab, bb = Likelihood(family, 0.0, 1.0, exact, running, entered=entered).terms(a[rows], b[rows])
        db = np.zeros(rows.size)
        if family.parameters == 2:
            db = np.clip((gb - ab * ga / aa) / np.abs(bb - ab * ab / aa), -b[rows] / 3, b[rows])
        da = np.clip(-(ga + ab * db) / aa, -2, 2)
        a[rows] += da
        b[rows] += db
        found[rows] = (np.abs(da) < 3e-3) & (np.abs(db) < 3e-3 * b[rows])
        rows = rows[~found[rows]]
    return np.where(found, [a / b, 1 / b], np.nan)
