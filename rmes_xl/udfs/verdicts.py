"""What the data prove, as one key on which a sheet can hang its advice."""

from __future__ import annotations

from rmes_xl import checks
from rmes_xl.life.data import LifeData
from rmes_xl.life.fitting import GAMMA_SEARCHES, WEIBULL_METHODS
from rmes_xl.life.nonparametric.ranks import POSITIONS
from rmes_xl.planning.evidence import Evidence
from rmes_xl.planning.policy import decide, shown_by
from rmes_xl.records.costs import Costs
from rmes_xl.udfs.life import weibull_of
from rmes_xl.udfs.runtime.arguments import level, optional_number
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


@formula(
    "ex_times,ex_status",
    "more_data",
    choices={"method": WEIBULL_METHODS, "positions": POSITIONS, "gamma": GAMMA_SEARCHES},
)
def LIFE_VERDICT(
    times: Cells, status: Cells = None, method: Cells = None, positions: Cells = None, counts: Cells = None,
    gamma: Cells = None, confidence: Cells = None, cost_planned: Cells = None, cost_failure: Cells = None,
    reliability: Cells = None,
) -> Answer:  # fmt: skip
    fit = weibull_of(times, status, counts, method, positions, gamma)
    shown = shown_by(fit, level(confidence))
    planned, failure = optional_number(cost_planned, "cost_planned"), optional_number(cost_failure, "cost_failure")
    target = optional_number(reliability, "reliability")
    costs = None if planned is None or failure is None else Costs(planned, failure)
    if shown != "wear-out" or fit.gamma or (costs is None and target is None):
        return shown
    assert isinstance(fit.data, LifeData)
    evidence = Evidence(fit.data, fit.method)
    policy = decide(fit, evidence, costs, checks.probability(target or 0.9, "reliability"), level(confidence))
    return "mixed" if policy.reason == "mixed" else shown
