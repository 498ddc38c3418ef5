"""What the data prove, as one key on which a sheet can hang its advice."""

from __future__ import annotations

from rmes_xl.planning.options import ENOUGH
from rmes_xl.udfs.life import weibull_of
from rmes_xl.udfs.runtime.arguments import level
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


@formula("ex_times,ex_status", "more_data")
def LIFE_VERDICT(
    times: Cells, status: Cells = None, method: Cells = None, positions: Cells = None, counts: Cells = None,
    gamma: Cells = None, confidence: Cells = None,
) -> Answer:  # fmt: skip
    fit = weibull_of(times, status, counts, method, positions, gamma)
    if fit.contradicted:
        return "contradicted"
    return "more_data" if fit.failures < ENOUGH else fit.phase(level(confidence))
