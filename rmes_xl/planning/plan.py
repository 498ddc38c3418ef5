"""The whole plan for a data set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rmes_xl import checks
from rmes_xl.errors import Message
from rmes_xl.language import addressing, current, say, speaking
from rmes_xl.numerics import quiet
from rmes_xl.planning import indicators, tables
from rmes_xl.planning.cases import Case, prepare
from rmes_xl.planning.changes import changes_since, results_of
from rmes_xl.planning.components import Component, by_importance, plan_components
from rmes_xl.planning.forecasts.assets import forecast_assets
from rmes_xl.planning.forecasts.findings import with_forecasts, without_trend
from rmes_xl.planning.forecasts.hindsight import Hindsight, hindsight
from rmes_xl.planning.forecasts.support import why_no_forecast
from rmes_xl.planning.groups import Finding, judge
from rmes_xl.planning.indicators import Indicator
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.signals import bad_actors
from rmes_xl.planning.wording import component_advice, group_advice
from rmes_xl.records.orders import Orders
from rmes_xl.records.results import Results

if TYPE_CHECKING:
    from pandas import DataFrame

    from rmes_xl.reading.dataset import Dataset

YEAR = {"h": 8760.0, "d": 365.0, "weeks": 52.0, "months": 12.0, "years": 1.0}


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """What `rmes_xl.plan` returns. `to_frame` and `to_json` give its figures and its advice.

    `findings` has one element per asset or group, and `components` one per component of each family.
    `data` is what was read, and `horizon` the running time that the forecasts cover.
    `no_forecast` is the warning of a log that supports none.

    >>> import pandas as pd, rmes_xl
    >>> rmes_xl.plan(pd.DataFrame({"Hours": [120, 340, 410]}))
    <Plan of data: groups: 1, components: 0>
    """

    data: Dataset
    options: PlanOptions
    horizon: float | None
    findings: list[Finding]
    components: list[Component]
    notes: tuple[Message, ...]
    no_forecast: Message | None = None

    @property
    def warnings(self) -> list[Message]:
        """What to say before all else: the reading's warnings, and then the plan's."""
        own = [self.no_forecast] if self.no_forecast else []
        return [*self.data.account.warnings, *own]

    @property
    def forecast_test(self) -> Message | None:
        """What we would have forecast for the log's last stretch, and what happened."""
        return self._hindsight.sentence if self._hindsight else None

    @cached_property
    def results(self) -> Results:
        """The ages, overdue parts and bad actors that a later plan is compared with."""
        return results_of(self.by_importance(), self.findings)

    @property
    def changes(self) -> list[Message]:
        """Since the report given as `like`; empty without one."""
        if self.options.earlier is None or self.data.orders is None:
            return []
        return changes_since(self.options.earlier, self.results, self.data.unit_name)

    @cached_property
    def _hindsight(self) -> Hindsight | None:
        if self.data.orders is None or self.no_forecast:
            return None
        with quiet():
            return hindsight(self.data.orders)

    @cached_property
    def assets(self) -> list[Indicator]:
        """Each asset's failures, downtime and cost; empty unless the data are a log."""
        return indicators.by_asset(self.data.orders, self.data.groups) if self.data.orders else []

    @property
    def ranked_by(self) -> str:
        """What makes a finding the worst: `downtime`, `failures` or `mtbf`."""
        if any(finding.group.downtime for finding in self.findings):
            return "downtime"
        return "failures" if self.data.layout == "events" else "mtbf"

    def worst_first(self) -> list[Finding]:
        """The findings, by `ranked_by`."""
        by_mtbf = self.ranked_by == "mtbf"

        def badness(finding: Finding) -> tuple[float, ...]:
            short_life = -np.inf if finding.mtbf is None else -finding.mtbf
            if by_mtbf:
                return short_life, finding.events
            return finding.group.downtime or 0.0, finding.events, short_life

        return sorted(self.findings, key=badness, reverse=True)

    def by_importance(self) -> list[Component]:
        """The components, those that save most first."""
        return by_importance(self.components, self.horizon or 0.0)

    def name_of(self, family: str, component: str) -> str:
        """With its family, where the log has several."""
        return f"{family} · {component}" if family and self._several_families else component

    def described(self, asset: str) -> str:
        """An asset's code, with its description if it has one."""
        return self.data.reading.totals.described(asset)

    @cached_property
    def _several_families(self) -> bool:
        return len({asset.family for asset in self.assets}) > 1

    def advice(self, subject: Finding | Component) -> list[Message]:
        """What to do about an asset, a group or a component, a sentence at a time."""
        if isinstance(subject, Component):
            return component_advice(subject, self.options.reliability)
        return group_advice(subject, self.data, self.options.reliability, bool(self.components))

    def to_json(self) -> dict[str, Any]:
        """What `rmes-xl report --json` prints."""
        with addressing("report"), speaking(current()):  # the language is looked up once, not for each message
            return {
                "layout": self.data.layout,
                "groups": [tables.group_record(finding, self.advice(finding)) for finding in self.findings],
                "components": [tables.component_record(c, self.advice(c)) for c in self.components],
                "notes": [*self.data.notes, *map(say, self.notes)],
                "warnings": [say(warning) for warning in self.warnings],
                "changes": [say(change) for change in self.changes],
                "reading": self.data.reading.to_json(),
                "horizon": self.horizon,
                "clock": None if self.data.orders is None else self.data.orders.clock._asdict(),
                "reliability": self.options.reliability,
                "forecast_test": tables.hindsight_record(self._hindsight) if self._hindsight else None,
            }

    def to_frame(self, table: str = "components") -> DataFrame:
        """`components`, `due`, `groups`, or the indicators by `asset`, `family` or `month`."""
        import pandas as pd

        return pd.DataFrame(self._records(table))

    def _records(self, table: str) -> list[tables.Record]:
        checks.option(table, "table", ("components", "due", "groups", "asset", "family", "month"))
        if table in ("components", "groups"):
            records = self.to_json()[table]
            return [{key: value for key, value in record.items() if not isinstance(value, list)} for record in records]
        if table == "due":
            return [
                {
                    "asset": due.asset,
                    "component": tables.placed(component.part.name, due),
                    "age": due.age,
                    "due_at": tables.due_date(due),
                }
                for component, due in tables.soonest_first(self.components)
            ]
        items = self.assets
        if table == "family":
            items = indicators.by_family(items)
        elif table == "month" and self.data.orders:
            items = indicators.by_month(self.data.orders)
        return [tables.indicator_record(item) for item in items]

    def __repr__(self) -> str:
        actions = Counter(component.policy.action for component in self.components)
        counts = [f"groups: {len(self.findings)}", f"components: {len(self.components)}"]
        counts += [f"{action}: {count}" for action, count in actions.most_common()]
        return f"<Plan of {self.data.source}: {', '.join(counts)}>"


def make_plan(data: Dataset, options: PlanOptions, track: Callable[[list[Case]], Iterable[Case]] = iter) -> Plan:
    horizon, orders = options.horizon or _default_horizon(data), data.orders
    no_forecast = why_no_forecast(orders, horizon or 0.0) if orders else None
    fitted_horizon = None if orders else horizon  # a dated log's forecasts do not come from these fits
    with quiet():
        repaired = data.layout == "events"
        cases = prepare(data.groups, repaired, data.in_order, options.method, fitted_horizon)
        findings = [judge(case, repaired, options, fitted_horizon) for case in track(cases)]
        components = plan_components(orders, options, horizon or 0.0) if orders else []
        if no_forecast:
            findings = [without_trend(finding, case) for finding, case in zip(findings, cases)]
        elif orders and horizon:
            findings = with_forecasts(findings, forecast_assets(orders, horizon))
        if orders:
            findings = _with_bad_actors(findings, orders)
    notes = tuple(plan_notes(orders, options, components))
    return Plan(data, options, horizon, findings, components, notes, no_forecast)


def _default_horizon(data: Dataset) -> float | None:
    """A year where the unit is known; otherwise a round number near the typical time."""
    if data.orders:
        return data.orders.year
    times = np.concatenate([group.times for group in data.groups])
    if data.unit in YEAR or not times.any():
        return YEAR.get(data.unit)
    return float(f"{np.median(times[times > 0]):.0e}")


def _with_bad_actors(findings: list[Finding], orders: Orders) -> list[Finding]:
    families: dict[str, list[int]] = {}
    for k, asset in enumerate(orders.assets):
        families.setdefault(asset.family, []).append(k)
    findings = list(findings)
    for members in families.values():
        failures = np.array([findings[k].failures for k in members])
        running = np.array([findings[k].group.times.sum() for k in members])
        for place, ratio in bad_actors(failures, running, orders.silences[members]):
            finding = findings[members[place]]
            note = Message("fails_more", ratio=round(ratio, 1))
            findings[members[place]] = replace(finding, notes=(note, *finding.notes))
    return findings


def plan_notes(orders: Orders | None, options: PlanOptions, components: Sequence[Component]) -> Iterator[Message]:
    if orders is not None and orders.components is not None:
        if unnamed := int((orders.failed & (orders.components == "")).sum()):
            yield Message("failures_without_component", count=unnamed)
    elif orders is not None:
        yield Message("no_components")
    if unused := options.unused_costs((c.part.family, c.part.name) for c in components):
        yield Message("costs_unused", names=unused)
