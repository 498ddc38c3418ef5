"""Validated failure histories of one or several machines."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.labels import number_labels

Labels = Iterable[Hashable] | None


@dataclass(frozen=True, eq=False)
class History:
    """Rows machine by machine, each in the order of events. `rows` holds their places in the input."""

    gaps: Array
    failed: Array
    machine: Array
    rows: Array

    @classmethod
    def of(cls, tbf: ArrayLike, failed: ArrayLike | None = None, system: Labels = None) -> History:
        """From the arguments of `fit_grp`, once they are checked."""
        gaps = checks.column(checks.non_negatives(tbf, "tbf"), "tbf")
        flags = checks.failed_beside(failed, gaps, "tbf")
        machine = np.zeros(gaps.size, dtype=int)
        if system is not None:
            machine = checks.beside(number_labels(system)[1], "system", gaps, "tbf")
        rows = machine.argsort(kind="stable")
        history = cls(gaps[rows], flags[rows], machine[rows], rows)
        history._refuse(~history.failed & ~history.is_last, "open_in_middle", "status")
        history._refuse((history.gaps > 0) & (history.gaps < 1 / limits.LARGEST), "not_positive", "tbf")
        return history

    @cached_property
    def failures(self) -> int:
        """The number of failures, over all machines."""
        return int(np.count_nonzero(self.failed))

    @property
    def systems(self) -> int:
        """The number of machines."""
        return int(self.machine[-1]) + 1

    @cached_property
    def is_last(self) -> Array:
        """Whether each row is its machine's last."""
        return np.append(self.machine[1:] != self.machine[:-1], True)

    @cached_property
    def is_first(self) -> Array:
        """Whether each row is its machine's first."""
        return np.concatenate(([True], self.is_last[:-1]))

    @cached_property
    def spans(self) -> list[slice]:
        """The rows of each machine."""
        starts = np.flatnonzero(self.is_first).tolist()
        return [slice(*ends) for ends in zip(starts, [*starts[1:], self.gaps.size])]

    @cached_property
    def clock(self) -> Array:
        """The machine's total running time at the end of each row."""
        if self.systems == 1:
            return self.gaps.cumsum()
        return np.concatenate([self.gaps[span].cumsum() for span in self.spans])

    @cached_property
    def clock_before(self) -> Array:
        """The same at the start of each row."""
        return np.where(self.is_first, 0.0, np.concatenate(([0.0], self.clock[:-1])))

    @cached_property
    def used(self) -> Array | slice:
        """The rows that enter a likelihood: all but open intervals of no length."""
        rows = self.failed | (self.gaps > 0)
        return slice(None) if rows.all() else rows

    def require_failures(self, least: int) -> None:
        """Refuse a history with fewer."""
        if self.failures < least:
            raise NoEstimateError("needs_failures", least=least, failures=self.failures)

    def refuse_failure_at_zero(self) -> None:
        """Refuse a failure that comes before any running time."""
        self._refuse(self.failed & (self.clock == 0), "failure_at_zero", "tbf")

    def without_zero_gaps(self) -> tuple[History, list[Message]]:
        """Two failures on one date make the likelihood unbounded: take half the smallest positive gap."""
        zero = self.failed & (self.gaps == 0)
        if not zero.any():
            return self, []
        positive = self.gaps[self.failed & ~zero]
        if not positive.size:
            raise NoEstimateError("no_running_time")
        half = float(positive.min()) / 2
        note = Message("zero_gaps", count=int(zero.sum()), value=half)
        return replace(self, gaps=np.where(zero, half, self.gaps)), [note]

    def order_notes(self) -> list[Message]:
        """Gaps in strict order are a sign of a sorted or a cumulative column, once chance is below 1 in 100."""
        gaps, machine = self.gaps[self.failed], self.machine[self.failed]
        steps = np.diff(gaps)[machine[1:] == machine[:-1]]
        if np.count_nonzero(steps) < 4:
            return []
        if steps.min() >= 0:
            return [Message("looks_cumulative")]
        return [Message("looks_sorted")] if steps.max() <= 0 else []

    def _refuse(self, bad: Array, key: str, name: str) -> None:
        if bad.any():
            back = self.rows.argsort()
            checks.refuse_rows(bad[back], key, name, self.gaps[back])
