"""Fit each group, and say what to do about it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

import rmes_xl as core
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError, RmesError
from rmes_xl.life.fleet import number_labels
from rmes_xl.numerics import quiet
from rmes_xl.plan.findings import Finding, Plan, PlanOptions
from rmes_xl.reading.dataset import Dataset
from rmes_xl.records.groups import Group
from rmes_xl.repairable.history import History

ENOUGH = 5  # failures, below which neither a trend nor a policy is claimed
MODES = 10  # fitted per group; a column of free text would give one per row
_YEAR = {"h": 8760.0, "d": 365.0, "weeks": 52.0, "months": 12.0, "years": 1.0}
RUNS = 2000


def analyse(data: Dataset, options: PlanOptions, track: Callable[[list[Group]], Iterable[Group]] = iter) -> Plan:
    horizon = options.horizon or _default_horizon(data)
    with quiet():
        findings = [_study(group, data, options, horizon) for group in track(data.groups)]
    return Plan(data, options, horizon, findings)


def _default_horizon(data: Dataset) -> float | None:
    """A year where the unit is known; otherwise a round number near the typical time."""
    times = np.concatenate([group.times for group in data.groups])
    if data.unit in _YEAR or not times.any():
        return _YEAR.get(data.unit)
    return float(f"{np.median(times[times > 0]):.0e}")


@contextmanager
def _noting(finding: Finding) -> Iterator[None]:
    """What one group cannot give is a note, not a stop."""
    try:
        yield
    except RmesError as error:
        finding.notes.append(error.message)


def _counted(group: Group, failed: Array, mode: str | None = None) -> Finding:
    weights = np.ones(failed.size) if group.counts is None else group.counts
    finding = Finding(group, int(weights[failed].sum()), int(weights[~failed].sum()), mode)
    if finding.failures and group.upper is None:
        watched = group.times if group.entry is None else group.times - group.entry
        finding.mtbf = float(weights @ watched) / finding.failures
    return finding


def _study(group: Group, data: Dataset, options: PlanOptions, horizon: float | None) -> Finding:
    finding = _counted(group, group.failed)
    finding.notes += group.notes
    if not finding.failures:
        finding.notes.append(Message("no_failures" if not finding.events else "one_event"))
        return finding
    if group.silent:
        modes = None if group.modes is None else group.modes[:-1]
        group = finding.group = replace(group, times=group.times[:-1], failed=group.failed[:-1], modes=modes)
        horizon = None
    times, repaired = group.times, data.layout == "events"
    with _noting(finding):
        if repaired:
            history, adjusted = History.of(times, group.failed).without_zero_gaps()
            times = history.gaps
            finding.notes += adjusted
        if (repaired or data.in_order) and finding.failures >= ENOUGH and group.counts is None:
            with suppress(RmesError):
                finding.trend = core.trend_test(times, group.failed).trend
                if finding.trend == "improving" and not group.failed[-1] and times[-1] > times[:-1].max():
                    finding.trend = core.trend_test(times[:-1]).trend
        trending = finding.trend in ("worsening", "improving")
        if trending and repaired:
            _as_repairable(finding, times, options, horizon)
        else:
            finding.notes += [Message("trend_in_list")] * trending
            _as_renewed(finding, times, repaired, options, horizon)
    if group.modes is not None:
        _by_mode(finding, times, group.modes, options)
    if group.silent:
        finding.advice = Message("advice_silent")
    finding.advice.facts["unit"] = data.unit_name
    return finding


def _fit(finding: Finding, times: Array, failed: Array, options: PlanOptions) -> core.LifeFit:
    group = finding.group
    if group.upper is None:
        fit = core.fit_weibull(times, failed, group.counts, method=options.method, entry=group.entry)
    else:
        fit = core.fit_intervals(times, group.upper, group.counts)
        finding.mtbf = fit.mttf
    finding.model, finding.beta, finding.alpha, finding.r2 = "weibull", fit.beta, fit.alpha, fit.r2
    finding.time_to_target = float(fit.life(options.reliability))
    finding.notes += fit.notes
    with suppress(NoEstimateError):
        finding.phase = fit.phase()
    return fit


def _as_renewed(finding: Finding, times: Array, repaired: bool, options: PlanOptions, horizon: float | None) -> None:
    group = finding.group
    fit = _fit(finding, times, group.failed, options)
    running = ~group.failed
    with _noting(finding):
        if horizon and repaired:
            now = float(times[running].sum())
            forecast = core.expected_failures(horizon, fit.beta, fit.alpha, 0.0, running=now, runs=RUNS)
            finding.expected_failures = float(forecast.mean)
        elif horizon and finding.suspensions:
            counts = None if group.counts is None else group.counts[running]
            finding.expected_failures = core.failure_forecast(horizon, times[running], fit.beta, fit.alpha, counts).mean
    if options.costs:
        best = core.optimal_replacement(*options.costs, fit.beta, fit.alpha)
        finding.replace_at, finding.saving = best.time, best.saving
    finding.advice = _advice(finding, options)


def _advice(finding: Finding, options: PlanOptions) -> Message:
    if finding.failures < ENOUGH:
        return Message("advice_more_data")
    if finding.phase == "early":
        return Message("advice_early")
    if finding.phase != "wear-out":
        return Message("advice_random" if finding.replace_at is None else "advice_unproven")
    if not options.costs:
        return Message("advice_target", time=finding.time_to_target, percent=100 * options.reliability)
    if finding.replace_at is None or (finding.saving or 0.0) < 0.01:
        return Message("advice_run_to_failure")
    return Message("advice_replace", time=finding.replace_at, percent=round(100 * (finding.saving or 0.0)))


def _as_repairable(finding: Finding, times: Array, options: PlanOptions, horizon: float | None) -> None:
    fit = core.fit_grp(times, finding.group.failed)
    finding.model, finding.beta, finding.alpha, finding.q = "grp", fit.beta, fit.alpha, fit.q
    finding.notes += fit.notes
    worsening = finding.trend == "worsening"
    finding.phase = "wear-out" if worsening else "early"
    finding.advice = Message("advice_worsening" if worsening else "advice_improving")
    age, running = fit.virtual_age or 0.0, fit.running or 0.0
    finding.time_to_target = float(core.replacement_time(options.reliability, fit.beta, fit.alpha, age=age + running))
    process = fit.beta, fit.alpha, fit.q
    with _noting(finding):
        if horizon:
            forecast = core.expected_failures(horizon, *process, virtual_age=age, running=running, runs=RUNS)
            finding.expected_failures = float(forecast.mean)
    if options.costs and worsening:
        best = core.optimal_overhaul(options.costs[1], options.costs[0], *process, runs=RUNS // 2)
        finding.replace_at = best.time
        if best.time is not None and math.isfinite(best.time):
            finding.advice = Message("advice_overhaul", time=best.time, run=float(times.sum()))


def _by_mode(finding: Finding, times: Array, modes: Array, options: PlanOptions) -> None:
    """Each mode alone, with the other modes' failures as suspensions."""
    group = finding.group
    names, codes = number_labels(modes)
    weights = group.failed * (1.0 if group.counts is None else group.counts)
    totals = np.bincount(codes, weights, len(names))
    frequent = [k for k in np.argsort(-totals, kind="stable") if totals[k]]
    for k in frequent[:MODES]:
        failed = group.failed & (codes == k)
        mode = _counted(group, failed, str(names[k]) or str(Message("mode_unstated")))
        with _noting(mode):
            _fit(mode, times, failed, options)
        mode.notes += [Message("mode_under_trend")] * (finding.model == "grp")
        finding.modes.append(mode)
    if len(frequent) > MODES:
        finding.notes.append(Message("modes_left_out", count=len(frequent) - MODES, kept=MODES))
