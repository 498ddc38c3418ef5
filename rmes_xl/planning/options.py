"""What the user asks of a plan."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from rmes_xl import checks
from rmes_xl.errors import InputError
from rmes_xl.life.fitting import WEIBULL_METHODS
from rmes_xl.names import name_key
from rmes_xl.records.costs import Costs
from rmes_xl.records.results import Results

ENOUGH = 5  # failures, below which neither a trend nor a policy is claimed


@dataclass(frozen=True)
class PlanOptions:
    """`method` None is maximum likelihood for components, and rank regression for groups.

    `cost_table` is by family and component; a family of "" is any.
    """

    method: str | None = None
    reliability: float = 0.9
    horizon: float | None = None
    cost_planned: float | None = None
    cost_failure: float | None = None
    cost_table: Mapping[tuple[str, str], Costs] = field(default_factory=dict)
    details: int = 5  # how many components, or groups, get a sheet of their own in the report
    earlier: Results | None = None  # of the report to compare with

    @classmethod
    def of(
        cls, flags: Mapping[str, Any], cost_table: Mapping[tuple[str, str], Costs], earlier: Results | None = None
    ) -> PlanOptions:
        """From the flags of `report` that have a value."""
        numbers = {flag: checks.number(value, f"--{flag}") for flag, value in flags.items() if flag != "method"}
        return cls(
            method=str(flags["method"]) if "method" in flags else None,
            reliability=numbers.get("reliability", cls.reliability),
            horizon=numbers.get("horizon"),
            cost_planned=numbers.get("cost-planned"),
            cost_failure=numbers.get("cost-failure"),
            cost_table=cost_table,
            details=checks.whole(numbers.get("details", cls.details), "--details"),
            earlier=earlier,
        )

    def __post_init__(self) -> None:
        checks.option(self.method or "mle", "--method", WEIBULL_METHODS)
        checks.probability(self.reliability, "--reliability")
        for flag in ("horizon", "cost_planned", "cost_failure"):
            if (value := getattr(self, flag)) is not None:
                checks.positive(value, "--" + flag.replace("_", "-"))
        if (self.cost_planned is None) != (self.cost_failure is None):
            raise InputError("both_costs")

    @property
    def costs(self) -> Costs | None:
        if self.cost_planned is None or self.cost_failure is None:
            return None
        return Costs(self.cost_planned, self.cost_failure)

    def costs_of(self, family: str, component: str) -> Costs | None:
        """From the table, the most exact row first; or else those given for every component."""
        table, family, component = self._by_keys, name_key(family), name_key(component)
        return table.get((family, component)) or table.get(("", component)) or table.get((family, "")) or self.costs

    def unused_costs(self, components: Iterable[tuple[str, str]]) -> list[str]:
        """The names of the table's rows that are for none of these, each a family and a component."""
        known = {(name_key(family), name_key(name)) for family, name in components}
        known |= {("", name) for _, name in known} | {(family, "") for family, _ in known}
        return [" ".join(key).strip() for key in self.cost_table if tuple(map(name_key, key)) not in known]

    @cached_property
    def _by_keys(self) -> dict[tuple[str, str], Costs]:
        return {(name_key(family), name_key(name)): costs for (family, name), costs in self.cost_table.items()}
