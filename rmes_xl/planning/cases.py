"""Each group made ready to be judged: its times, its trend, and what is worked out for all groups at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.decisions.renewals import failures_of_each
from rmes_xl.errors import Message, RmesError
from rmes_xl.life.batch import fit_samples
from rmes_xl.life.data import LifeData
from rmes_xl.life.result import LifeFit
from rmes_xl.life.ties import tied
from rmes_xl.planning.modes import Mode, commonest_modes
from rmes_xl.planning.options import ENOUGH
from rmes_xl.records.groups import Group
from rmes_xl.repairable.grp import GrpFit, fit_each
from rmes_xl.repairable.history import History
from rmes_xl.repairable.trend import trend_of


@dataclass(frozen=True, eq=False)
class Case:
    """`group` has lost the open interval of a silent asset, and `times` are its times with no gap of zero.

    `history` is None unless they are one machine's. The last three fields are None unless a batch has filled them.
    """

    group: Group
    failures: int
    suspensions: int
    times: Array
    notes: tuple[Message, ...]
    mtbf: float | None = None
    trend: str | None = None
    history: History | None = None
    modes: Sequence[Mode] = ()
    modes_left_out: int = 0
    fit: LifeFit | None = None
    process: GrpFit | None = None
    expected_failures: float | None = None

    @property
    def running(self) -> float:
        """A machine's time since its last repair."""
        return 0.0 if self.group.failed[-1] else float(self.times[-1])

    @property
    def trending(self) -> bool:
        return self.trend in ("worsening", "improving")


def prepare(
    groups: Sequence[Group], repaired: bool, in_order: bool, method: str | None, horizon: float | None
) -> list[Case]:
    """`repaired` says that a group's times are one machine's history; `in_order`, that they may be."""
    cases = _with_weibulls([_case(group, repaired, in_order) for group in groups], method)
    cases = _with_processes(cases)
    return _with_forecasts(cases, horizon) if horizon else cases


def units_in(group: Group) -> int:
    return group.failed.size if group.counts is None else int(group.counts.sum())


def _case(group: Group, repaired: bool, in_order: bool) -> Case:
    failures = int(group.failed.sum() if group.counts is None else group.counts[group.failed].sum())
    suspensions, notes = units_in(group) - failures, group.notes
    if not failures:
        return Case(
            group, 0, suspensions, group.times, (*notes, Message("one_event" if group.events else "no_failures"))
        )
    watched = group.times if group.entry is None else group.times - group.entry
    mtbf = float(watched.sum() if group.counts is None else watched @ group.counts) / failures
    if group.silent:
        labels = None if group.modes is None else group.modes[:-1]
        group = replace(group, times=group.times[:-1], failed=group.failed[:-1], modes=labels)

    times, trend, history = group.times, None, None
    testable = failures >= ENOUGH and group.counts is None
    if repaired:
        try:
            history, adjusted = History.of(times, group.failed).without_zero_gaps()
        except RmesError as error:
            notes = (*notes, error.message)
        else:
            times, notes = history.gaps, (*notes, *adjusted)
            trend = _trend(history) if testable else None
    elif in_order and testable:
        with suppress(RmesError):
            trend = _trend(History.of(times, group.failed))
    modes, left_out = ([], 0) if group.modes is None else commonest_modes(group.modes, group.failed, group.counts)
    return Case(group, failures, suspensions, times, notes, mtbf, trend, history, modes, left_out)


def _trend(history: History) -> str:
    trend, gaps = trend_of(history), history.gaps
    # An open interval longer than any other may be a machine that has left service.
    if trend == "improving" and not history.failed[-1] and gaps[-1] > gaps[:-1].max():
        return trend_of(History.of(gaps[:-1]))
    return trend


def _samples(case: Case) -> list[LifeData]:
    """The whole and then each mode; none for a group that a batch cannot take."""
    group = case.group
    if not case.failures or group.counts is not None or group.entry is not None or group.upper is not None:
        return []
    times = tied(case.times)
    parts = [(group.failed, case.failures), *((mode.failed, mode.failures) for mode in case.modes)]
    # Not checked here: the batch leaves a sample with a bad time to be fitted alone.
    return [LifeData(times, failed, counts=None, failures=failures, units=times.size) for failed, failures in parts]


def _with_weibulls(cases: list[Case], method: str | None) -> list[Case]:
    samples = [_samples(case) for case in cases]
    fits = iter(fit_samples([sample for own in samples for sample in own], method))

    def fitted(case: Case) -> Case:
        whole = next(fits)
        modes = [Mode(mode.name, mode.failed, mode.failures, next(fits)) for mode in case.modes]
        return replace(case, fit=whole, modes=modes)

    return [fitted(case) if own else case for case, own in zip(cases, samples)]


def _with_processes(cases: list[Case]) -> list[Case]:
    """For the machines with a trend."""
    histories = {case: case.history for case in cases if case.history and case.trending}
    processes = dict(zip(histories, fit_each(list(histories.values()))))
    return [replace(case, process=processes[case]) if case in processes else case for case in cases]


def _with_forecasts(cases: list[Case], horizon: float) -> list[Case]:
    """For the machines in service that each repair renews."""
    units = {
        case: (case.fit.beta, case.fit.alpha, case.running)
        for case in cases
        if case.fit and case.history and not case.trending and not case.group.silent
    }
    betas, alphas, ages = np.reshape(list(units.values()), (-1, 3)).T
    failures = failures_of_each(betas, alphas, ages, horizon).tolist()
    known = {case: max(mean, 0.0) for case, mean in zip(units, failures) if math.isfinite(mean)}
    return [replace(case, expected_failures=known[case]) if case in known else case for case in cases]
