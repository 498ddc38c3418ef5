"""What each asset's history, or each group's lives, show taken whole."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.decisions.overhaul import optimal_overhaul
from rmes_xl.decisions.renewals import demand
from rmes_xl.decisions.replacement import replacement_time
from rmes_xl.decisions.spares import failure_forecast
from rmes_xl.errors import Message, NoEstimateError, RmesError
from rmes_xl.life.curves import Weibull
from rmes_xl.life.data import LifeData
from rmes_xl.life.fitting import fit_intervals
from rmes_xl.life.mixtures.fitting import MixFit
from rmes_xl.life.result import LifeFit
from rmes_xl.planning.cases import Case, prepare, units_in
from rmes_xl.planning.evidence import Evidence
from rmes_xl.planning.modes import MODES, WearingMode, wearing_mode
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.policy import TOO_FEW, Saving, decide, saving_of
from rmes_xl.planning.populations import two_kinds
from rmes_xl.records.groups import Group
from rmes_xl.repairable.grp import fit_grp
from rmes_xl.repairable.simulation import expected_failures

RUNS = 2000


@dataclass(frozen=True)
class Model:
    """`name` is `weibull` or `grp`, or None where the data allow no fit. None marks whatever is unknown."""

    name: str | None = None
    beta: float | None = None
    alpha: float | None = None
    r2: float | None = None
    q: float | None = None
    phase: str | None = None
    time_to_target: float | None = None
    tested_beta: float | None = None  # the likeliest, on which `phase` rests whatever the method


@dataclass(frozen=True)
class Verdict:
    """`advice` is a key, which `wording` completes: the reason of a `Policy`, or what a trend calls for.

    `with_replacements` follows the new parts too. `kinds` is the model of two kinds of life that refutes one Weibull.
    """

    advice: str = TOO_FEW.reason
    replace_at: float | None = None
    saving: float | None = None
    saving_range: Saving | None = None
    expected_failures: float | None = None
    with_replacements: float | None = None
    kinds: MixFit | None = None
    expected_lower: int | None = None
    expected_upper: int | None = None


@dataclass(frozen=True, eq=False)
class Finding:
    """`group` holds the times that were fitted. For one failure mode of a group, `mode` is its name."""

    group: Group
    failures: int
    suspensions: int
    mtbf: float | None = None
    trend: str | None = None
    model: Model = Model()
    verdict: Verdict = Verdict()
    wearing: WearingMode | None = None
    mode: str | None = None
    notes: tuple[Message, ...] = ()
    modes: list[Finding] = field(default_factory=list)

    @property
    def events(self) -> int:
        return self.failures if self.group.events is None else self.group.events

    @property
    def mttr(self) -> float | None:
        return None if self.group.downtime is None or not self.events else self.group.downtime / self.events


@contextmanager
def _noting(notes: list[Message]) -> Iterator[None]:
    """What one group cannot give is a note, not a stop."""
    try:
        yield
    except RmesError as error:
        notes.append(error.message)


def study(group: Group, repaired: bool, in_order: bool, options: PlanOptions, horizon: float | None) -> Finding:
    """`repaired` says that the times are one machine's history; `in_order`, that they may be."""
    return judge(prepare([group], repaired, in_order, options.method, horizon)[0], repaired, options, horizon)


def judge(case: Case, repaired: bool, options: PlanOptions, horizon: float | None) -> Finding:
    group, mtbf, notes = case.group, case.mtbf, list(case.notes)
    finding = Finding(group, case.failures, case.suspensions, notes=case.notes)
    if not case.failures:
        return finding
    if group.silent:
        horizon = None
    with _noting(notes):
        if case.trending and repaired:
            model, verdict = _as_repairable(case, options, horizon, notes)
            finding = replace(finding, model=model, verdict=verdict)
        elif case.history or not repaired:
            finding = _as_renewed(finding, case, repaired, options, horizon, notes)
    model, verdict = finding.model, finding.verdict
    if group.upper is not None:
        mtbf = None if model.beta is None or model.alpha is None else Weibull(model.beta, model.alpha).mean()
    if group.silent:
        verdict = Verdict("silent")
        if model.phase == "wear-out":  # were it still running, its long silence would deny that
            finding = replace(finding, model=replace(model, phase=None, time_to_target=None))
    if case.modes_left_out:
        notes.append(Message("modes_left_out", count=case.modes_left_out, kept=MODES))
    modes = _by_mode(case, model, options)
    return replace(finding, mtbf=mtbf, trend=case.trend, verdict=verdict, notes=tuple(notes), modes=modes)


def _as_renewed(
    finding: Finding, case: Case, repaired: bool, options: PlanOptions, horizon: float | None, notes: list[Message]
) -> Finding:
    """Lives, or the gaps of a machine that each repair leaves as good as new."""
    if case.trending:
        notes.append(Message("trend_in_list"))
    evidence = _evidence(case.group, case.times, case.group.failed, options, case.fit)
    fit = case.fit or _fit_alone(case.group, evidence)
    model, verdict, wearing = _weibull(fit, options, notes), Verdict(), None
    with _noting(notes):
        verdict = _verdict(fit, evidence, options)
        refuted = verdict.advice in ("contradicted", "mixed")
        if evidence and not repaired and (kinds := two_kinds(evidence, refuted, notes)):
            model, verdict = replace(model, phase=None, time_to_target=None), Verdict("two_kinds", kinds=kinds)
            notes.append(Message("kinds_refute", model=kinds.model))
        else:
            verdict = _with_forecast(verdict, fit, case, repaired, horizon, notes)
        if evidence and model.phase != "wear-out":
            wearing = wearing_mode(evidence.data, case.modes, options.method, options.reliability)
    return replace(finding, model=model, verdict=verdict, wearing=wearing)


def _evidence(
    group: Group, times: Array, failed: Array, options: PlanOptions, fit: LifeFit | None = None
) -> Evidence | None:
    """None for inspections."""
    if group.upper is not None:
        return None
    if fit and isinstance(fit.data, LifeData):
        return Evidence(fit.data, options.method, fit)
    return Evidence(LifeData.of(times, failed, group.counts, group.entry), options.method)


def _fit_alone(group: Group, evidence: Evidence | None) -> LifeFit:
    if evidence:
        return evidence.fit
    assert group.upper is not None
    return fit_intervals(group.times, group.upper, group.counts)


def _weibull(fit: LifeFit, options: PlanOptions, notes: list[Message]) -> Model:
    notes += fit.notes
    phase = tested = None
    if not fit.contradicted:
        with suppress(NoEstimateError):
            phase, tested = fit.phase(), fit.wear.beta
    to_target = None if fit.contradicted else float(fit.life(options.reliability))
    return Model("weibull", fit.beta, fit.alpha, r2=fit.r2, phase=phase, time_to_target=to_target, tested_beta=tested)


def _verdict(fit: LifeFit, evidence: Evidence | None, options: PlanOptions) -> Verdict:
    policy = decide(fit, evidence, options.costs, options.reliability)
    if policy.reason != "cheapest":  # the age for a target is the model's `time_to_target`
        return Verdict(policy.reason, saving=policy.saving)
    spread = saving_of(evidence, options.costs, policy.replace_at, None) if evidence and options.costs else None
    return Verdict(policy.reason, policy.replace_at, policy.saving, spread)


def _with_forecast(
    verdict: Verdict, fit: LifeFit, case: Case, repaired: bool, horizon: float | None, notes: list[Message]
) -> Verdict:
    group, running = case.group, ~case.group.failed
    if not horizon or fit.contradicted or not (repaired or running.any()):
        return verdict
    if case.expected_failures is not None:
        return replace(verdict, expected_failures=case.expected_failures)
    with _noting(notes):
        if repaired:
            now = np.array([case.running])
            return replace(verdict, expected_failures=demand(Weibull(fit.beta, fit.alpha), horizon, now).failures)
        counts = None if group.counts is None else group.counts[running]
        forecast = failure_forecast(horizon, case.times[running], fit.beta, fit.alpha, counts)
        notes += forecast.notes
        return replace(verdict, expected_failures=forecast.mean, with_replacements=forecast.with_replacements)
    return verdict


def _as_repairable(
    case: Case, options: PlanOptions, horizon: float | None, notes: list[Message]
) -> tuple[Model, Verdict]:
    fit, trend = case.process or fit_grp(case.times, case.group.failed), case.trend or ""
    notes += fit.notes
    age, running, process = fit.virtual_age or 0.0, fit.running or 0.0, (fit.beta, fit.alpha, fit.q)
    to_target = float(replacement_time(options.reliability, fit.beta, fit.alpha, age=age + running))
    phase = "wear-out" if trend == "worsening" else "early"
    model = Model("grp", fit.beta, fit.alpha, q=fit.q, phase=phase, time_to_target=to_target)
    expected, advice, advised = None, trend, None
    with _noting(notes):
        if horizon:
            expected = float(expected_failures(horizon, *process, virtual_age=age, running=running, runs=RUNS).mean)
    if trend == "worsening" and (fit.beta <= 1 or fit.q == 0):
        advice = "worsening_unexplained"  # by this fit an overhaul would gain nothing
    elif trend == "worsening" and options.costs:
        with _noting(notes):
            advice = "worsening_no_overhaul"
            interval = optimal_overhaul(options.costs.failure, options.costs.planned, *process, runs=RUNS // 2).time
            if interval is not None and math.isfinite(interval):
                advice, advised = "overhaul", interval
    return model, Verdict(advice, advised, expected_failures=expected)


def _by_mode(case: Case, whole: Model, options: PlanOptions) -> list[Finding]:
    group, units, findings = case.group, units_in(case.group), []
    for mode in case.modes:
        model = Model()
        notes: list[Message] = []
        try:
            fit = mode.fit or _fit_alone(group, _evidence(group, case.times, mode.failed, options))
            model = _weibull(fit, options, notes)
        except RmesError as error:
            notes.append(error.message)
        if whole.name == "grp":
            notes.append(Message("mode_under_trend"))
        others = units - mode.failures
        findings.append(Finding(group, mode.failures, others, model=model, mode=mode.name, notes=tuple(notes)))
    return findings
