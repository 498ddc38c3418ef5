"""An export and its plan, from Python. They load on first use, since most formulas need neither."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

    from rmes_xl.planning.plan import Plan
    from rmes_xl.reading.dataset import Dataset


def read(source: str | os.PathLike[str] | DataFrame, **options: Any) -> Dataset:
    """Read a maintenance export or a list of lives, as `rmes-xl report` does.

    Args:
        source: The path of a file, or a DataFrame.
        options: The flags of `report` that say how to read, with underscores: `group="Tag"`,
            `failure_kinds=["PM01"]`, `where="Plant=North"`, `end="last"`.

    Returns:
        The data: `groups` of running times, `to_frame()` for the same as a table, `notes`,
        and `reading`, which says each column's role and each type of order's meaning.

    Raises:
        OpenQuestionsError: The table can be read in more than one way. Each of its `questions`
            names the option that settles it.
        InputError: The table cannot be read.

    >>> import pandas as pd
    >>> dates = ["2025-01-01", "2025-01-04", "2025-01-11"]
    >>> data = read(pd.DataFrame({"Equipo": "B-1", "Tipo": ["ZC", "ZP", "ZC"], "Fecha": dates}), failure_kinds="ZC")
    >>> data.reading.kinds
    {'ZC': 'failure', 'ZP': 'skipped'}
    >>> data.to_frame()
      group   time  failed
    0   B-1  240.0    True
    """
    from rmes_xl.reading.options import ReadOptions
    from rmes_xl.reading.source import read_source

    given = ReadOptions()
    for flag, value in options.items():
        given = given.given(flag, value)
    return read_source(source, given)


def plan(
    source: str | os.PathLike[str] | DataFrame | Dataset,
    *,
    costs: str | os.PathLike[str] | DataFrame | None = None,
    cost_planned: float | None = None,
    cost_failure: float | None = None,
    method: str | None = None,
    reliability: float = 0.9,
    horizon: float | None = None,
    **options: Any,
) -> Plan:
    """Make the plan that `rmes-xl report` makes.

    Args:
        source: The path of a file, a DataFrame, or what `read` returned.
        costs: A table of `family, component, cost_planned, cost_failure`. A blank family is any.
        cost_planned: The cost of a planned replacement, for whatever `costs` does not list.
        cost_failure: The whole cost of a failure, likewise.
        method: By default `mle` for components, and `rry` for assets and groups.
        reliability: The target, for a part that wears and has no costs.
        horizon: The running time over which to forecast. By default a year.
        options: How to read the source, as for `read`.

    Returns:
        The plan. `to_frame()` gives its components, `to_frame("due")` and others its further tables,
        and `to_json()` what `--json` prints.

    >>> import pandas as pd
    >>> days = pd.Series([0, 90, 195, 290, 400, 485, 600, 650])
    >>> log = pd.DataFrame({"Date": pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")})
    >>> log["Asset"], log["Component"] = "Pump 1", ["Seal"] * 7 + ["Shaft"]
    >>> plan(log, cost_planned=100, cost_failure=900).to_frame()[["name", "failures", "action"]]
        name  failures     action
    0   Seal         6    replace
    1  Shaft         0  more_data
    """
    from rmes_xl.planning.options import PlanOptions
    from rmes_xl.planning.plan import make_plan
    from rmes_xl.reading.dataset import Dataset
    from rmes_xl.reading.source import read_costs

    table = {} if costs is None else read_costs(costs)
    wanted = PlanOptions(method, reliability, horizon, cost_planned, cost_failure, table)
    return make_plan(source if isinstance(source, Dataset) and not options else read(source, **options), wanted)
