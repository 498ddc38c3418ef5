"""A plan as plain records, for JSON, DataFrames and formulas. None marks what does not exist."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import Any

from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.life.mixtures.fitting import MixFit
from rmes_xl.numerics import finite
from rmes_xl.planning.components import Component, Due
from rmes_xl.planning.forecasts.hindsight import Hindsight
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.indicators import Indicator
from rmes_xl.records.orders import to_datetime

Record = dict[str, Any]  # as JSON has it
_LATEST = (dt.datetime(9999, 1, 1) - to_datetime(0)).total_seconds()


def _numbers(source: object, names: str) -> Record:
    record: Record = {}
    for name in names.split():
        value = getattr(source, name, None)
        record[name] = None if value is None else finite(value)
    return record


def family_name(family: str) -> str:
    return family or str(Message("every_asset"))


def mode_name(mode: str | None) -> str:
    return mode or str(Message("mode_unstated"))


def _whole_minute(due: Due) -> float:
    return round(min(due.moment, _LATEST) / 60) * 60.0


def due_date(due: Due) -> dt.datetime:
    return to_datetime(_whole_minute(due))


def due_serial(due: Due) -> float:
    """As a spreadsheet counts days."""
    return _whole_minute(due) / 86_400


def _fit_record(name: str, finding: Finding) -> Record:
    return {
        "name": name,
        "failures": finding.failures,
        "suspensions": finding.suspensions,
        **_numbers(finding.model, "beta alpha r2"),
        "note": say_all(finding.notes),
        "phase": finding.model.phase,
        **_numbers(finding.model, "time_to_target"),
    }


def _kinds_record(fit: MixFit) -> Record:
    return {"model": fit.model, **_numbers(fit, "share beta1 alpha1 beta2 alpha2 b10 loglik aicc aicc_single")}


def group_record(finding: Finding, advice: Iterable[Message]) -> Record:
    verdict = finding.verdict
    return {
        **_fit_record(finding.group.name, finding),
        "events": finding.events,
        "model": finding.model.name,
        "trend": finding.trend,
        **_numbers(finding.model, "q"),
        **_numbers(finding, "mtbf mttr"),
        **_numbers(verdict, "expected_failures with_replacements replace_at saving"),
        "saving_lower": verdict.saving_range and verdict.saving_range.lower,
        "saving_upper": verdict.saving_range and verdict.saving_range.upper,
        **_numbers(finding.group, "downtime availability"),
        "recommendation": say_all(advice),
        "modes": [_fit_record(mode_name(mode.mode), mode) for mode in finding.modes],
        "two_kinds": [_kinds_record(verdict.kinds)] if verdict.kinds else [],
        "expected_lower": verdict.expected_lower,
        "expected_upper": verdict.expected_upper,
    }


def hindsight_record(test: Hindsight) -> Record:
    cuts = [
        {
            "cut": to_datetime(outcome.cut).isoformat(timespec="seconds"),
            "until": to_datetime(outcome.until).isoformat(timespec="seconds"),
            "assets": outcome.assets,
            "forecast": outcome.forecast,
            "actual": outcome.actual,
        }
        for outcome in test.outcomes
    ]
    return {**cuts[-1], "score": test.score, "text": str(test.sentence), "cuts": cuts}


def component_figures(component: Component) -> Record:
    evidence, saving, costs = component.evidence, component.saving, component.costs
    lower, upper = evidence.beta_bounds() if evidence else (None, None)
    return {
        "family": family_name(component.part.family),
        "name": component.part.name,
        "assets": component.assets,
        "failures": component.failures,
        "suspensions": component.suspensions,
        **_numbers(evidence and evidence.fit, "beta alpha"),
        "beta_lower": lower,
        "beta_upper": upper,
        "current_interval": component.current_interval,
        "action": component.policy.action,
        "replace_at": component.policy.replace_at,
        "saving": saving and saving.share,
        "saving_lower": saving and saving.lower,
        "saving_upper": saving and saving.upper,
        "cost_planned": costs and costs.planned,
        "cost_failure": costs and costs.failure,
        "expected_failures": component.demand and component.demand.failures,
        "spares": component.spares,
    }


def component_record(component: Component, advice: Iterable[Message]) -> Record:
    return {
        **component_figures(component),
        "recommendation": say_all(advice),
        "note": say_all(component.notes),
        "due": [_due_record(one) for one in component.due],
    }


def _due_record(due: Due) -> Record:
    record: Record = {"asset": due.asset, "age": due.age, "due_at": due_date(due).isoformat()}
    return record | {"position": due.position} if due.position else record


def position_name(position: str) -> str:
    """In the user's language."""
    return " ".join(say(Message(f"side_{word}")) if word.isalpha() else word for word in position.split())


def placed(name: str, due: Due) -> str:
    """An asset's or a part's name, with the position if the part has several."""
    return f"{name} ({position_name(due.position)})" if due.position else name


def soonest_first(components: Sequence[Component]) -> list[tuple[Component, Due]]:
    every = [(component, due) for component in components for due in component.due]
    return sorted(every, key=lambda pair: (pair[1].moment, pair[1].asset, pair[0].part.name))


def indicator_record(item: Indicator) -> Record:
    return {
        "group": family_name(item.name),
        "failures": item.failures,
        **_numbers(item, "downtime mtbf mttr availability"),
        "jackknife": item.jackknife,
    }
