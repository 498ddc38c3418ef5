"""Each group made ready to be judged: its times, its trend, and the fits that all groups make together."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from rmes_xl.checks import Array
from rmes_xl.errors import Message, RmesError
from rmes_xl.life.ties import tied
from rmes_xl.planning.fits import Sample, SoundFit, fit_samples
from rmes_xl.planning.modes import Mode, commonest_modes
from rmes_xl.planning.options import ENOUGH
from rmes_xl.records.groups import Group
from rmes_xl.repairable.grp import GrpFit
from rmes_xl.repairable.grp_batch import fit_each
from rmes_xl.repairable.history import History
from rmes_xl.repairable.trend import trend_of


@dataclass(frozen=True, eq=False)
class Case:
    """`group` has lost the open interval of a silent asset, and `times` are its times with no gap of zero.

    `history` is None unless they are one machine's. `fit` and `process` are None unless a batch has made them.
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
    fit: SoundFit | None = None
    process: GrpFit | None = None

    @property
    def trending(self) -> bool:
        return self.trend in ("worsening", "improving")


def prepare(groups: Sequence[Group], repaired: bool, in_order: bool, method: str | None) -> list[Case]:
    """`repaired` says that a group's times are one machine's history; `in_order`, that they may be."""
    cases = [_case(group, repaired, in_order) for group in groups]
    samples = [_samples(case) for case in cases]
    fits = iter(fit_samples([sample for own in samples for sample in own], method))
    trending = {case: case.history for case in cases if case.history and case.trending}
    processes = dict(zip(trending, fit_each(list(trending.values()))))
    return [_with_fits(case, [next(fits) for _ in own], processes.get(case)) for case, own in zip(cases, samples)]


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


def _samples(case: Case) -> list[Sample]:
    """The whole and then each mode; none for a group that a batch cannot take."""
    group = case.group
    if not case.failures or group.counts is not None or group.entry is not None or group.upper is not None:
        return []
    times = tied(case.times)
    return [Sample(times, group.failed), *(Sample(times, mode.failed) for mode in case.modes)]


def _with_fits(case: Case, fits: list[SoundFit | None], process: GrpFit | None) -> Case:
    if not fits:
        return case
    modes = [Mode(mode.name, mode.failed, mode.failures, fit) for mode, fit in zip(case.modes, fits[1:])]
    return replace(case, fit=fits[0], modes=modes, process=process)
