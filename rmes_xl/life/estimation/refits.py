"""Newton's method on many samples that were drawn on the standard axis, where z = b·y − a starts at the truth.

It has no line search, and computes only the derivatives: `likelihood` is slower, and sure to converge.
This second statement of the sums takes 1.4 s off a lognormal bootstrap of 2,000 rows, and 0.3 s off a Weibull one.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.families import Family, Gaussian
from rmes_xl.numerics import dots

Group = tuple[Array, Array]  # places and their weights: a row for each sample, or one row that all share


def refit_standard(
    family: Family, y: Array, failed: Array, weights: Array | None, tolerance: float, entered: Group | None = None
) -> Array:
    """Rows mu and sigma; NaN where it does not converge. The error is about the square of `tolerance`.

    `entered` holds entry ages, weighted negatively. With them the likelihood need not be concave, so steps are short.
    """
    derivatives = _derivatives(family, y, failed, weights, entered)
    a, b, found = np.zeros(len(y)), np.ones(len(y)), np.zeros(len(y), dtype=bool)
    rows = np.flatnonzero(failed.any(axis=1))
    for _ in range(25):
        if not rows.size:
            break
        ga, gb, aa, ab, bb = derivatives(slice(None) if rows.size == len(y) else rows, a[rows], b[rows])
        db = np.zeros(rows.size)
        if family.parameters == 2:
            db = np.clip((gb - ab * ga / aa) / np.abs(bb - ab * ab / aa), -b[rows] / 3, b[rows])
        da = np.clip(-(ga + ab * db) / aa, -2, 2)
        a[rows] += da
        b[rows] += db
        found[rows] = (np.abs(da) < tolerance) & (np.abs(db) < tolerance * b[rows])
        rows = rows[~found[rows]]
    return np.where(found, [a / b, 1 / b], np.nan)


def _derivatives(
    family: Family, y: Array, failed: Array, weights: Array | None, entered: Group | None
) -> Callable[[Array | slice, Array, Array], Array]:
    """Of ln L in a, b, aa, ab and bb, for some of the rows. The failures' own part needs only three sums."""
    at_failures = y * failed
    sums = np.array([failed.sum(axis=1), at_failures.sum(axis=1), dots(at_failures, y)])
    normal = isinstance(family.law, Gaussian)
    # An extreme-value density is exp(z) times the survival, so there the failures survive too.
    places, units = _suspensions(y, failed, weights) if normal else (y, weights)

    def survival(z: Array, units: Array | None, a: Array, b: Array) -> Array:
        hazard, growth = family.law.hazard(b[:, None] * z - a[:, None])
        if units is not None:
            hazard, growth = hazard * units, growth * units
        moved = growth * z
        parts = hazard.sum(axis=1), -dots(hazard, z), -growth.sum(axis=1), moved.sum(axis=1), -dots(moved, z)
        return np.array(parts)

    def derivatives(rows: Array | slice, a: Array, b: Array) -> Array:
        count, first, second = sums[:, rows]
        total = survival(places[rows], None if units is None else units[rows], a, b)
        if entered is not None:
            total += survival(*entered, a, b)
        if normal:
            total += (b * first - a * count, a * first - b * second, -count, first, -second)
        else:
            total[:2] += (-count, first)
        total[1] += count / b
        total[4] -= count / (b * b)
        return total

    return derivatives


def _suspensions(y: Array, failed: Array, weights: Array | None) -> Group:
    """Each row's suspensions, with equal neighbours as one place, padded with places of no weight."""
    flat = np.flatnonzero(~failed)
    if not flat.size:
        return np.zeros((len(y), 0)), np.zeros((len(y), 0))
    row, values = flat // y.shape[1], y.ravel()[flat]
    starts = np.flatnonzero(np.append(True, (values[1:] != values[:-1]) | (row[1:] != row[:-1])))
    sizes = np.bincount(row[starts], minlength=len(y))
    filled = np.arange(sizes.max()) < sizes[:, None]
    places, units = np.zeros(filled.shape), np.zeros(filled.shape)
    places[filled] = values[starts]
    units[filled] = (
        np.diff(starts, append=flat.size) if weights is None else np.add.reduceat(weights.ravel()[flat], starts)
    )
    return places, units
