"""The likelihood of the generalized renewal process, with alpha profiled out.

For a given q it is concave in beta, since Σ(B^β − A^β)/β is an integral of x^(β−1).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.numerics import chunks, newton, zoom
from rmes_xl.repairable.history import History

MODELS = ("kijima1", "kijima2")
LOG_BETA = (-14.0, 30.0)  # the range searched, far wider than any estimate that exists
_TINY = -200.0  # ln of the smallest ratio gap/age kept as a number; the rest goes into an exponent
_LONG = 400  # intervals, from which a history gains nothing by company
_SPLIT_CELLS = 15_000  # values of q × intervals; sizes that were measured to be quickest
_JOINED_CELLS = 45_000


def log_start_ages(history: History, q: Array, model: str) -> Array:
    """ln of the virtual age at the start of each row, for each q. Logs, since Kijima II grows as q^n."""
    log_q = np.log(q)[:, None]
    if model == "kijima1":
        return log_q + np.log(history.clock_before)
    ages = np.full((q.size, history.gaps.size), -np.inf)
    log_gaps, safe = np.log(history.gaps), np.where(q[:, None] > 0, log_q, 0.0)
    for span in history.spans:
        powers = np.arange(span.stop - span.start - 1) * safe
        sums = np.logaddexp.accumulate(log_gaps[span][:-1] - powers, axis=1)
        ages[:, span.start + 1 : span.stop] = sums + powers + log_q
    return ages


@dataclass(frozen=True, eq=False)
class Sections:
    """The likelihood along beta, with a row for each value of q. The rows may be of different histories."""

    failures: Array
    top: Array  # ln of the greatest age reached
    end: Array  # ln(B) − top, for each interval from age A to age B
    length: Array  # ln(B/A)
    exponent: Array | None  # what `length` lacks where it would underflow
    failure_sum: Array  # Σ `end` over failures
    cancels: bool  # whether B^β − A^β needs expm1

    @classmethod
    def at(cls, history: History, q: Array, model: str) -> Sections:
        """Of one history."""
        used = history.used
        gaps, failed = history.gaps[used], history.failed[used]
        exponent = None
        if model == "kijima1":
            start = q[:, None] * history.clock_before[used]
            end, length = np.log(start + gaps), np.log1p(gaps / start)
        else:
            log_start = log_start_ages(history, q, model)[:, used]
            ratio = np.log(gaps) - log_start
            end = np.logaddexp(log_start, np.log(gaps))
            if (small := (ratio < _TINY) & (gaps > 0)).any():
                exponent, ratio = np.where(small, ratio - _TINY, 0.0), np.where(small, _TINY, ratio)
            length = np.logaddexp(0.0, ratio)
        top = end.max(axis=1)
        end -= top[:, None]
        return cls(
            failures=np.full(q.size, float(history.failures)),
            top=top,
            end=end,
            length=np.minimum(length, 1e100),
            exponent=exponent,
            failure_sum=end @ failed.astype(float),
            cancels=q.max() > 1,
        )

    @classmethod
    def joined(cls, parts: Sequence[Sections]) -> Sections:
        """The rows of all, none of which has an `exponent`. Intervals of no length pad them, and add nothing."""
        if len(parts) == 1:
            return parts[0]
        top = np.concatenate([part.top for part in parts])
        end, length = np.zeros((2, top.size, max(part.end.shape[1] for part in parts)))
        for part, rows in zip(parts, spans_of([part.top for part in parts])):
            width = part.end.shape[1]
            end[rows, :width], length[rows, :width] = part.end, part.length
        return cls(
            failures=np.concatenate([part.failures for part in parts]),
            top=top,
            end=end,
            length=length,
            exponent=None,
            failure_sum=np.concatenate([part.failure_sum for part in parts]),
            cancels=any(part.cancels for part in parts),
        )

    def repeat(self, times: int) -> Sections:
        """Each row that many times."""
        return Sections(
            failures=self.failures.repeat(times),
            top=self.top.repeat(times),
            end=self.end.repeat(times, axis=0),
            length=self.length.repeat(times, axis=0),
            exponent=None if self.exponent is None else self.exponent.repeat(times, axis=0),
            failure_sum=self.failure_sum.repeat(times),
            cancels=self.cancels,
        )

    def terms(self, log_beta: Array, derivatives: bool = True) -> tuple[Array, ...]:
        """ln L, ln alpha, and then the slope and the bend of ln L in ln beta.

        The bend is beta² times the second derivative in beta. That is right at the peak and negative everywhere,
        so Newton's method takes fewer steps from afar.
        """
        beta, r = np.exp(log_beta), self.failures
        power, shift = beta[:, None] * self.end, 0.0
        if self.exponent is not None:
            power += self.exponent
            shift = power.max(axis=1)
            power -= shift[:, None]
        np.exp(power, out=power)
        drop = -beta[:, None] * self.length
        gained = power * (-np.expm1(drop) if self.cancels else 1 - np.exp(drop, out=drop))
        total = gained.sum(axis=1)
        log_mean = np.log(total / r) + shift
        height = r * (log_beta - log_mean - 1 - self.top) + (beta - 1) * self.failure_sum
        if not derivatives:
            return height, self.top + log_mean / beta
        power -= gained
        power *= self.length
        gained *= self.end
        gained += power
        first = gained.sum(axis=1) / total
        gained += power
        second = (np.einsum("ij,ij->i", gained, self.end) - np.einsum("ij,ij->i", power, self.length)) / total
        slope = r + beta * (self.failure_sum - r * first)
        bend = -r - r * beta * beta * (second - first * first)
        return height, self.top + log_mean / beta, slope, bend

    def best(self, start: Array | None = None, tolerance: float = 1e-5) -> tuple[Array, Array]:
        """The highest ln L of each row, and its ln beta."""
        last: tuple[Array, ...] = ()

        def score(log_beta: Array) -> tuple[Array, Array]:
            nonlocal last
            last = self.terms(log_beta)
            return last[2], last[3]

        if start is None:
            start = np.minimum(np.log(-self.failures / np.minimum(self.failure_sum, -1e-9)) + 0.2, 20.0)
        log_beta = newton(score, start, *LOG_BETA, tolerance)
        # The last, small step is credited to the height instead of being evaluated.
        value, _, slope, bend = last
        height = value + slope * np.minimum(np.maximum(-slope / bend, -tolerance), tolerance) / 2
        return np.where(np.isnan(height), -np.inf, height), log_beta

    def beta_range(self, level: float) -> tuple[Array, Array]:
        """Both values of ln beta at which ln L falls to `level`; they meet where it never reaches it."""
        height, centre = self.best()
        both, sides = self.repeat(2), np.tile([-1.0, 1.0], centre.size)
        room, middle = np.repeat(np.maximum(height - level, 1e-9), 2), np.repeat(centre, 2)

        def above(distance: Array) -> tuple[Array, Array]:
            value, _, slope, _ = both.terms(middle + sides * distance)
            return value - np.repeat(height, 2) + room, slope * sides

        ends = middle + sides * newton(above, np.sqrt(2 * room / both.failures), 0.0, 14.0, 1e-6)
        return ends[::2], ends[1::2]

    def extreme(self, level: float, quantity: Callable[[Array, Array], Array], side: float) -> Array:
        """The least (`side` −1) or greatest of quantity(ln beta, ln alpha), times `side`, above `level`."""
        low, high = self.beta_range(level)

        def on_contour(angle: Array) -> Array:
            log_beta = (low + high)[:, None] / 2 + (high - low)[:, None] / 2 * np.cos(angle)
            repeated = self.repeat(angle.shape[1])
            height, log_alpha = repeated.terms(log_beta.ravel(), derivatives=False)
            # Moving beta·ln(alpha) by −x costs r·(e^x − 1 − x) of ln L.
            room = np.maximum(height - level, 1e-14) / repeated.failures
            x = np.sqrt(2 * room) * np.array([[-1.0], [1.0]])
            for _ in range(8):
                x -= (np.expm1(x) - x - room) / np.expm1(x)
            values = side * quantity(log_beta.ravel(), log_alpha - x * np.exp(-log_beta.ravel()))
            return np.broadcast_to(values, x.shape).max(axis=0).reshape(angle.shape)

        return zoom(on_contour, np.zeros(low.size), np.full(low.size, np.pi), rounds=1)[1]


class Profile(NamedTuple):
    """The highest ln L of one history at each q, and the ln beta that gives it."""

    q: Array
    height: Array
    log_beta: Array

    def log_beta_near(self, q: Array) -> Array:
        """A start for the search at other values of q."""
        order = self.q.argsort()
        return np.interp(q, self.q[order], self.log_beta[order])


def profiles(
    histories: Sequence[History], qs: Sequence[Array], model: str, start: Array | None = None, tolerance: float = 1e-5
) -> list[Profile]:
    """Of each history at its own values of q. `start` has a ln beta for each of them all, end to end."""
    found, done = [], 0
    for sections in batches(histories, qs, model):
        rows = slice(done, done + sections.top.size)
        found.append(sections.best(None if start is None else start[rows], tolerance))
        done = rows.stop
    height, log_beta = np.concatenate(found, axis=1)
    return [Profile(q, height[span], log_beta[span]) for q, span in zip(qs, spans_of(qs))]


def batches(histories: Sequence[History], qs: Sequence[Array], model: str) -> Iterator[Sections]:
    """The sections of each history at its own values of q, in turn: long histories split, and short ones joined."""
    waiting: list[Sections] = []
    cells = 0
    for history, q in zip(histories, qs):
        for rows in chunks(q.size, history.gaps.size, _SPLIT_CELLS):
            part = Sections.at(history, q[rows], model)
            waiting.append(part)
            cells += part.end.size
            # Kijima II goes alone, since padding would swamp its `exponent`.
            if model == "kijima2" or history.gaps.size > _LONG or cells >= _JOINED_CELLS:
                yield Sections.joined(waiting)
                waiting, cells = [], 0
    if waiting:
        yield Sections.joined(waiting)


def spans_of(parts: Sequence[Array]) -> list[slice]:
    """Where each part lies when all are put end to end."""
    ends = accumulate(part.size for part in parts)
    return [slice(end - part.size, end) for part, end in zip(parts, ends)]
