"""The likelihood of `likelihood` with a vector for a: z = b·y − a·x, which is concave in (a, b) as before."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.families import ExtremeValue, Family

_FLAT = 1e-11  # a direction with less than this share of the sum of squares is no direction at all


@dataclass(frozen=True, eq=False)
class FactorLikelihood:
    """z = theta @ rows. The rows are standardised: −1, minus each term, and y. Failures come first in each."""

    family: Family
    rows: Array
    weights: Array
    exact: int  # how many observations are failures
    failures: float  # the same, weighted
    centres: Array  # of each row
    spreads: Array
    constant: float  # turns densities of y into densities of time

    @classmethod
    def of(cls, family: Family, terms: Array, times: Array, failed: Array, weights: Array) -> FactorLikelihood:
        order, exact = np.argsort(~failed, kind="stable"), int(np.count_nonzero(failed))
        rows = np.empty((len(terms) + 2, times.size))
        rows[0], rows[1:-1], rows[-1] = 1.0, terms[:, order], family.to_axis(times[order])
        weights = weights[order]
        failures = float(weights[:exact].sum())
        stretch = float(rows[-1, :exact] @ weights[:exact]) if family.logged else 0.0
        centres = rows.sum(axis=1) / times.size
        centres[0] = 0.0
        rows -= centres[:, None]
        spreads = np.abs(rows).max(axis=1)
        if family.parameters == 1 or spreads[-1] <= 1e-12 * abs(centres[-1]):
            spreads[-1] = max(abs(centres[-1]), 1.0) if family.parameters == 2 else 1.0
        rows /= spreads[:, None]
        rows[:-1] *= -1
        constant = -stretch - failures * math.log(spreads[-1])
        return cls(family, rows, weights, exact, failures, centres, spreads, constant)

    @property
    def free(self) -> int:
        """How many of theta are estimated: the exponential has no b."""
        return len(self.rows) - (self.family.parameters == 1)

    def require_maximum(self, owners: Sequence[str]) -> None:
        """Say why there is no single finite maximum, if so. `owners` names the factor of each term."""
        if not _flat_directions(self.rows[: self.free, : self.exact]).size:
            return

        def involved(direction: Array) -> list[str]:
            moved = np.abs(direction[1:]) > 1e-4 * np.abs(direction).max()
            return list(dict.fromkeys(owner for owner, counts in zip(owners, moved) if counts))

        terms = self.rows[:-1]
        if self.weights.size < len(terms):
            raise NoEstimateError("factor_few_rows", rows=self.weights.size, terms=len(terms))
        if (flat := _flat_directions(terms)).size:
            raise NoEstimateError("factor_collinear", factors=involved(flat[0]))
        if (direction := _endless_climb(terms[:, : self.exact], -terms[:, self.exact :])) is not None:
            raise NoEstimateError("factor_separated", factors=involved(direction))
        if self.family.parameters == 2:
            gains = np.column_stack((-self.rows[:, self.exact :], np.eye(self.free)[-1]))  # a larger b gains too
            if _endless_climb(self.rows[:, : self.exact], gains) is not None:
                raise NoEstimateError("factor_perfect", factors=list(dict.fromkeys(owners)))

    def terms(self, theta: Array) -> tuple[float, Array, Array]:
        """The log-likelihood, its gradient and the information."""
        law, exact, b = self.family.law, self.exact, float(theta[-1])
        z = theta @ self.rows
        curve = np.empty((3, z.size))
        curve[0, :exact], curve[1, :exact], curve[2, :exact] = law.log_density(z[:exact])
        if exact < z.size:
            curve[:, exact:] = law.log_survival(z[exact:])
        curve *= self.weights
        gradient, information = self.rows @ curve[1], (self.rows * -curve[2]) @ self.rows.T
        gradient[-1] += self.failures / b
        information[-1, -1] += self.failures / (b * b)
        free = self.free
        return float(curve[0].sum()) + self.failures * math.log(b), gradient[:free], information[:free, :free]

    def maximise(self) -> tuple[Array, float, Array]:
        """Theta at the maximum, the log-likelihood there, and the information."""
        theta, step = self._start(), np.zeros(len(self.rows))
        value, gradient, information = self.terms(theta)
        for _ in range(300):
            try:
                step[: self.free] = np.linalg.solve(information, gradient)
            except np.linalg.LinAlgError:
                break
            gain = float(gradient @ step[: self.free])
            if abs(gain) < 1e-13 * self.failures:  # the next error is the square of this step
                return theta + step, value + gain / 2 + self.constant, information
            floor = value - 1e-10 * (1 + abs(value))
            for _ in range(60):
                trial = theta + step
                if trial[-1] > 0 and (reached := self.terms(trial))[0] >= floor:
                    break
                step /= 2
            else:
                break
            theta, (value, gradient, information) = trial, reached
        raise NoEstimateError("no_convergence")

    def _start(self) -> Array:
        """Least squares, as if every unit had failed."""
        products = self.rows[:-1] @ self.rows.T
        theta = np.ones(len(self.rows))
        theta[:-1] = -np.linalg.solve(products[:, :-1], products[:, -1])
        z = theta @ self.rows
        if self.family.parameters == 2:
            b = 1 / max(math.sqrt(z @ z / z.size), float(z.max()) / 4)
            theta, z = theta * b, z * b
        if isinstance(self.family.law, ExtremeValue):  # its best intercept has a closed form
            top = float(z.max())
            theta[0] += top + math.log(np.exp(z - top) @ self.weights / self.failures)
        return theta

    def natural(self, theta: Array, information: Array) -> tuple[Array, float, Array]:
        """The coefficients, sigma, and a matrix whose rows' dot products are the covariances of these and ln sigma."""
        a, b = theta[:-1], float(theta[-1])
        sigma = float(self.spreads[-1]) / b
        unscale = np.diag(sigma / self.spreads[:-1])
        unscale[0, 1:] = -sigma * self.centres[1:-1] / self.spreads[1:-1]
        coefficients = unscale @ a
        jacobian = np.zeros((theta.size, theta.size))
        jacobian[:-1, :-1], jacobian[:-1, -1], jacobian[-1, -1] = unscale, -coefficients / b, -1 / b
        coefficients[0] += self.centres[-1]
        try:
            root = np.linalg.inv(np.linalg.cholesky(information))
        except np.linalg.LinAlgError:
            raise NoEstimateError("no_convergence") from None
        return coefficients, sigma, jacobian[:, : self.free] @ root.T


def _flat_directions(rows: Array) -> Array:
    """Each combination of the rows that is zero at every observation."""
    sizes, directions = np.linalg.eigh(rows @ rows.T)
    return directions.T[sizes < _FLAT * sizes[-1]]


def _endless_climb(fixed: Array, gains: Array) -> Array | None:
    """A direction that moves no column of `fixed`, lowers none of `gains` and raises some; None if there is none.

    By Stiemke's lemma there is none just when positive weights balance the gains; what is left over is one.
    """
    flat = _flat_directions(fixed)
    gains = flat @ gains
    lengths = np.linalg.norm(gains, axis=0)
    moved = lengths > 1e-5
    if not moved.any():
        return None
    from scipy.optimize import nnls  # slow to load

    gains = gains[:, moved] / lengths[moved]
    total = gains.sum(axis=1)
    # The suspensions of one category all pull one way, and one column serves for them.
    distinct = gains[:, np.unique(gains.round(9), axis=1, return_index=True)[1]]
    # Without a slight cost on the weights, vast ones on two opposite columns would balance anything by their rounding.
    costed = np.vstack((distinct, np.full(distinct.shape[1], 1e-8)))
    left = total + distinct @ nnls(costed, np.append(-total, 0.0), maxiter=30 * sum(costed.shape))[0]
    return left @ flat if np.linalg.norm(left) > 1e-6 else None
