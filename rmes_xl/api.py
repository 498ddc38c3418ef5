"""An export and its plan, from Python. They load on first use, since most formulas need neither."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rmes_xl.errors import RmesError

if TYPE_CHECKING:
    from rmes_xl.planning.plan import Plan
    from rmes_xl.reading.dataset import Dataset
    from rmes_xl.reading.source import Source


_FLAG = re.compile(r"""--([a-z]+(?:-[a-z]+)*)(?: ("[^"]*"|'[^']*'|[a-z]+\b|\d+\b))?""")
_VALUES = {"life", "intervals", "events", "dmy", "mdy", "point", "comma", "h", "min", "s", "none", "all", "last", "mle"}


def _with_arguments(text: str) -> str:
    """`--date-order dmy` as `date_order="dmy"`."""
    from rmes_xl.reading.options import FLAGS
    from rmes_xl.reading.recipe import PLAN_FLAGS

    def as_argument(found: re.Match[str]) -> str:
        flag, word = found[1], found[2] or ""
        if flag not in (*FLAGS, *PLAN_FLAGS, "costs", "like"):
            return found[0]
        name = flag.replace("-", "_")
        if word.isdigit() or word.startswith(("'", '"')):
            return f"{name}={word}"
        if word in _VALUES:
            return f'{name}="{word}"'
        return f"{name} {word}".strip()

    return _FLAG.sub(as_argument, text)


@contextmanager
def _naming_arguments() -> Iterator[None]:
    """The reader's messages are written for the command, and a caller has arguments in place of its flags."""
    try:
        yield
    except RmesError as error:
        error.reword = _with_arguments
        raise


@_naming_arguments()
def read(source: Source | Sequence[Source], **options: Any) -> Dataset:
    """Read a maintenance export or a list of lives, as `rmes-xl report` does.

    Args:
        source: The path of a file, or a DataFrame; or a list of them, with the same headers.
        options: The flags of `report` that say how to read, with underscores: `group="Tag"`,
            `failure_kinds=["PM01"]`, `where="Plant=North"`, `end="last"`, `like="last-month.xlsm"`.
            `replacements` and `parts` may be DataFrames too.

    Returns:
        The data: `groups` of running times, `to_frame()` for the same as a table, `notes`,
        and `reading`, which says each column's role, each type of order's meaning, and the totals.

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
    from rmes_xl.reading.recipe import Recipe
    from rmes_xl.reading.source import read_recipe, read_sources

    like, replacements, parts = (options.pop(name, None) for name in ("like", "replacements", "parts"))
    given = (Recipe() if like is None else read_recipe(like)).reading
    for flag, value in options.items():
        given = given.given(flag, value)
    for flag, table in (("replacements", replacements), ("parts", parts)):
        if isinstance(table, str | os.PathLike):
            given = given.given(flag, os.fspath(table))
    return read_sources(source if isinstance(source, list | tuple) else [source], given, replacements, parts)


@_naming_arguments()
def plan(
    source: Source | Sequence[Source] | Dataset,
    *,
    costs: Source | None = None,
    cost_planned: float | None = None,
    cost_failure: float | None = None,
    method: str | None = None,
    reliability: float | None = None,
    horizon: float | None = None,
    **options: Any,
) -> Plan:
    """Make the plan that `rmes-xl report` makes.

    Args:
        source: What `read` takes, or what it returned.
        costs: A table of `family, component, cost_planned, cost_failure`. A blank family is any.
        cost_planned: The cost of a planned replacement, for whatever `costs` does not list.
        cost_failure: The whole cost of a failure, likewise.
        method: By default `mle` for components, and `rry` for assets and groups.
        reliability: The target, for a part that wears and has no costs. By default 0.9.
        horizon: The running time over which to forecast. By default a year.
        options: How to read the source, as for `read`. `like` also gives whatever of the above is not given.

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
    from rmes_xl.reading.recipe import Recipe
    from rmes_xl.reading.source import read_costs, read_recipe

    recipe = Recipe() if options.get("like") is None else read_recipe(options["like"])
    flags = {"method": method, "reliability": reliability, "horizon": horizon}
    flags |= {"cost-planned": cost_planned, "cost-failure": cost_failure}
    wanted = PlanOptions.of(
        recipe.plan_with(flags), recipe.costs if costs is None else read_costs(costs), recipe.results
    )
    if isinstance(source, Dataset) and options.keys() <= {"like"}:
        return make_plan(source, wanted)
    return make_plan(read(source, **options), wanted)
