"""What the analysis concludes about a group, and about the whole file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from rmes_xl import checks
from rmes_xl.errors import InputError, Message
from rmes_xl.language import say, say_all
from rmes_xl.life.fitting import WEIBULL_METHODS
from rmes_xl.numerics import finite
from rmes_xl.reading.dataset import Dataset
from rmes_xl.records.groups import Group


@dataclass(frozen=True)
class PlanOptions:
    method: str | None = None
    reliability: float = 0.9
    horizon: float | None = None
    cost_planned: float | None = None
    cost_failure: float | None = None

    def __post_init__(self) -> None:
        checks.option(self.method or "mle", "--method", WEIBULL_METHODS)
        checks.probability(self.reliability, "--reliability")
        for flag in ("horizon", "cost_planned", "cost_failure"):
            if (value := getattr(self, flag)) is not None:
                checks.positive(value, "--" + flag.replace("_", "-"))
        if (self.cost_planned is None) != (self.cost_failure is None):
            raise InputError("both_costs")

    @property
    def costs(self) -> tuple[float, float] | None:
        if self.cost_planned is None or self.cost_failure is None:
            return None
        return self.cost_planned, self.cost_failure


@dataclass(eq=False)
class Finding:
    """`model` is `weibull`, `grp`, or None where the data allow no fit. None marks whatever is unknown."""

    group: Group
    failures: int
    suspensions: int
    mode: str | None = None
    mtbf: float | None = None
    model: str | None = None
    beta: float | None = None
    alpha: float | None = None
    r2: float | None = None
    q: float | None = None
    trend: str | None = None
    phase: str | None = None
    time_to_target: float | None = None
    expected_failures: float | None = None
    replace_at: float | None = None
    saving: float | None = None
    advice: Message = field(default_factory=lambda: Message("advice_more_data"))
    notes: list[Message] = field(default_factory=list)
    modes: list[Finding] = field(default_factory=list)

    @property
    def events(self) -> int:
        return self.failures if self.group.events is None else self.group.events

    def to_json(self) -> dict[str, Any]:
        def numbers(source: object, names: str) -> dict[str, Any]:
            values = {name: getattr(source, name) for name in names.split()}
            return {name: None if value is None else finite(value) for name, value in values.items()}

        result = {
            "name": self.group.name if self.mode is None else self.mode,
            "failures": self.failures,
            "suspensions": self.suspensions,
            **numbers(self, "beta alpha r2"),
            "note": say_all(self.notes),
            "phase": self.phase,
            **numbers(self, "time_to_target"),
        }
        if self.mode is None:
            result.update(events=self.events, model=self.model, trend=self.trend)
            result.update(numbers(self, "q mtbf expected_failures replace_at saving"))
            result.update(numbers(self.group, "downtime availability"))
            result.update(recommendation=say(self.advice), modes=[mode.to_json() for mode in self.modes])
        return result


@dataclass(frozen=True, eq=False)
class Plan:
    """`findings` are in order of first appearance."""

    data: Dataset
    options: PlanOptions
    horizon: float | None
    findings: list[Finding]

    @property
    def ranked_by(self) -> str:
        if any(finding.group.downtime for finding in self.findings):
            return "downtime"
        return "failures" if self.data.layout == "events" else "mtbf"

    def worst_first(self) -> list[Finding]:
        by = self.ranked_by

        def badness(finding: Finding) -> tuple[float, ...]:
            short_life = -finding.mtbf if finding.mtbf is not None else -float("inf")
            order = (finding.group.downtime or 0.0, finding.events, short_life)
            return order[::-1] if by == "mtbf" else order

        return sorted(self.findings, key=badness, reverse=True)

    def in_brief(self, listed: int) -> list[Message | str]:
        """The reading, the worst groups, and whatever the user should check."""
        account, ranked = self.data.account, self.worst_first()
        lines: list[Message | str] = [*account.warnings, *self.data.reading.lines()]
        for f in ranked[:listed]:
            fit = [Message("brief_fit", beta=f.beta, alpha=f.alpha)] * (f.beta is not None)
            counts = Message("brief_counts", group=f.group.name, failures=f.failures, suspensions=f.suspensions)
            lines.append("  " + say_all([counts, *fit, f.advice, *(f.notes if len(ranked) == 1 else ())]))
        if len(ranked) > listed:
            lines.append(Message("brief_more", count=len(ranked) - listed))
        notes = [*account.notes, *account.skipped_rows()]
        return [*lines, *notes[:15], *([Message("brief_more", count=len(notes) - 15)] if len(notes) > 15 else [])]

    def to_json(self) -> dict[str, Any]:
        return {
            "layout": self.data.layout,
            "groups": [finding.to_json() for finding in self.findings],
            "notes": self.data.notes,
            "reading": self.data.reading.to_json(),
            "horizon": self.horizon,
            "reliability": self.options.reliability,
        }
