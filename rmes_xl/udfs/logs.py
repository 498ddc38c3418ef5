"""Formulas for a log of work orders. They run the report's own reading and planning."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from rmes_xl import checks
from rmes_xl.errors import InputError, NoEstimateError
from rmes_xl.garbage import without_collection
from rmes_xl.language import LANGUAGES, addressing, current, say_all, speaking
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.ranges import flatten
from rmes_xl.reading.cells.text import is_error, shown
from rmes_xl.udfs.log_sheet.board import ROWS, board, padded
from rmes_xl.udfs.runtime.arguments import choice, grid, is_omitted, number, single
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula

if TYPE_CHECKING:
    from rmes_xl.reading.dataset import Dataset

_PLAN = "family component failures suspensions beta alpha action replace_at saving expected_failures spares note"
_CAVEATS = ("rows_lost", "two_periods", "later_that_day")  # said in the plan's first row, after the warnings
_KPI = "group failures downtime mtbf mttr availability jackknife"


def _table(header: str, records: Sequence[Mapping[str, object]]) -> Answer:
    keys = header.split()
    return [keys, *(["" if record[key] is None else record[key] for key in keys] for record in records)]


def _reading_note(data: Dataset) -> str:
    return " ".join([say_all(data.reading.kind_lines()), *data.notes]).strip()


@formula("ex_assets,ex_parts,ex_dates", 480, table=True, pick=(2, 3), choices={"output": "table note"})
def LOG_LIVES(
    assets: Cells, components: Cells, dates: Cells, kinds: Cells = None, restored_at: Cells = None,
    failure_kinds: Cells = None, renewal_kinds: Cells = None, end_at: Cells = None, usage: Cells = None,
    start_at: Cells = None, output: Cells = None, meters: Cells = None,
) -> Answer:  # fmt: skip
    from rmes_xl.planning.lives import find_parts
    from rmes_xl.udfs.log_ranges import read_ranges

    ranges = {"assets": assets, "components": components, "dates": dates, "kinds": kinds, "restored_at": restored_at}
    data, orders = read_ranges(ranges | {"meters": meters}, failure_kinds, renewal_kinds, start_at, end_at, usage)
    if choice(output, "output", "table") == "note":
        return _reading_note(data)
    lives = [
        (asset, part.name, time, "F" if failed else "S")
        for part in find_parts(orders)
        for asset, time, failed in zip(part.lives.asset.tolist(), part.lives.times.tolist(), part.lives.failed)
        if time > 0
    ]
    if not (orders.failed | orders.renewed).any():
        raise NoEstimateError("nothing_replaced")
    if not lives:
        raise NoEstimateError("no_interval")
    lives.sort(key=lambda life: life[0])
    return [["asset", "component", "time", "status"], *([orders.assets[asset].name, *rest] for asset, *rest in lives)]


@formula("ex_assets,ex_parts,ex_dates", 5, table=True, pick=(2, 3), choices={"output": "table due note"})
def LOG_PLAN(
    assets: Cells, components: Cells, dates: Cells, kinds: Cells = None, restored_at: Cells = None,
    failure_kinds: Cells = None, renewal_kinds: Cells = None, end_at: Cells = None, usage: Cells = None,
    start_at: Cells = None, families: Cells = None, costs: Cells = None, output: Cells = None, horizon: Cells = None,
    meters: Cells = None,
) -> Answer:  # fmt: skip
    from rmes_xl.planning import tables
    from rmes_xl.planning.components import by_importance, plan_components
    from rmes_xl.planning.forecasts.support import why_no_forecast
    from rmes_xl.planning.options import PlanOptions
    from rmes_xl.planning.plan import plan_notes
    from rmes_xl.reading.cost_table import read_cost_table
    from rmes_xl.udfs.log_ranges import read_ranges

    ranges = {"assets": assets, "components": components, "dates": dates, "kinds": kinds, "restored_at": restored_at}
    prices = [] if is_omitted(costs) else grid(costs, "costs")
    per_order = bool(prices) and len(prices[0]) == 1
    ranges |= {"families": families, "costs": costs if per_order else None, "meters": meters}
    data, orders = read_ranges(ranges, failure_kinds, renewal_kinds, start_at, end_at, usage)
    options = PlanOptions(cost_table={} if per_order else read_cost_table(prices, "costs"))
    ahead = checks.positive(number(horizon, "horizon", orders.year), "horizon")
    key = choice(output, "output", "table")
    planned = by_importance(plan_components(orders, options, ahead), ahead)
    unsupported = [warning] if (warning := why_no_forecast(orders, ahead)) else []
    if key == "note":
        return " ".join(
            [say_all(unsupported), _reading_note(data), say_all(plan_notes(orders, options, planned))]
        ).strip()
    if key == "due":
        rows = [[due.asset, c.part.name, due.age, tables.due_serial(due)] for c, due in tables.soonest_first(planned)]
        return [["asset", "component", "age", "due_at"], *rows]
    if not (orders.failed | orders.renewed).any():
        raise NoEstimateError("nothing_replaced")
    if not planned:
        raise InputError("empty", name="components")
    records = [{**tables.component_figures(c), "component": c.part.name, "note": say_all(c.notes)} for c in planned]
    caveats = [note for note in data.account.notes if note.key in _CAVEATS]
    if lost := [*data.account.warnings, *unsupported, *caveats]:
        records[0]["note"] = say_all([*lost, *planned[0].notes])
    return _table(_PLAN, records)


@formula(
    '"Replace left seal","action"', "replace", table=True, pick=(1, 1), choices={"output": "part action position word"}
)
def LOG_PARTS(texts: Cells, output: Cells = None, table: Cells = None) -> Answer:
    from rmes_xl.reading.texts import read_jobs
    from rmes_xl.reading.word_table import read_word_table

    key, cells = choice(output, "output", "part"), flatten(texts, "texts")
    words = () if is_omitted(table) else read_word_table(grid(table, "table"), "table")
    if errors := [row for row, cell in enumerate(cells) if is_error(cell)]:
        raise Column("texts", cells).error("error_cell", errors[0])
    written = [shown(cell) for cell in cells]
    if not any(written):
        return [[""] for _ in written] or [[""]]
    return [[getattr(job, key) if text else ""] for text, job in zip(written, read_jobs(written, words))]


@formula(
    "ex_assets,ex_dates,ex_dates",
    508.8,
    table=True,
    pick=(2, 4),
    choices={"by": "group month family", "output": "table note"},
)
def LOG_KPI(
    groups: Cells, dates: Cells, restored_at: Cells, kinds: Cells = None, failure_kinds: Cells = None,
    start_at: Cells = None, end_at: Cells = None, by: Cells = None, output: Cells = None,
) -> Answer:  # fmt: skip
    from rmes_xl.planning import indicators, tables
    from rmes_xl.udfs.log_ranges import read_ranges

    ranges = {"groups": groups, "dates": dates, "kinds": kinds, "restored_at": restored_at}
    data, orders = read_ranges(ranges, failure_kinds, None, start_at, end_at, None)
    if choice(output, "output", "table") == "note":
        return _reading_note(data)
    if (split := choice(by, "by", "group")) == "month":
        items = indicators.by_month(orders)
    else:
        items = indicators.by_asset(orders, data.groups)
        items = indicators.by_family(items) if split == "family" else items
    return _table(_KPI, [tables.indicator_record(item) for item in items])


@formula(
    'ex_orders,"","","","totals"',
    227,
    table=True,
    pick=(1, 2),
    choices={"output": ("table", *ROWS), "language": LANGUAGES},
)
def LOG_SHEET(
    export: Cells, settings: Cells = None, marks: Cells = None, costs: Cells = None, output: Cells = None,
    seal: Cells = None, usage: Cells = None, horizon: Cells = None, sample: Cells = None, sample_costs: Cells = None,
    language: Cells = None,
) -> Answer:  # fmt: skip
    from rmes_xl.planning.plan import YEAR
    from rmes_xl.udfs.log_sheet.parts import Entries, sheet_parts

    key = choice(output, "output", "table")
    entries = Entries(
        tuple(map(shown, flatten(settings, "settings"))),
        tuple(map(shown, flatten(marks, "marks"))),
        grid(costs, "costs"),
        shown(single(seal, "seal")),
        checks.positive(number(usage, "usage", 1.0), "usage"),
        checks.positive(number(horizon, "horizon", YEAR["h"]), "horizon"),
    )
    spoken = choice(language, "language", current())
    with speaking(spoken), addressing("sheet"), without_collection():
        parts = sheet_parts(grid(export, "export"), entries, grid(sample, "sample"), grid(sample_costs, "sample_costs"))
    return board(parts) if key == "table" else padded(key, parts.get(key, ()))


@formula(
    'ex_orders,"settings"', 227, table=True, pick=(1, 2), choices={"output": "plan settings", "language": LANGUAGES}
)
def LOG_BOOK(
    export: Cells, output: Cells = None, settings: Cells = None, marks: Cells = None, part_words: Cells = None,
    start_at: Cells = None, end_at: Cells = None, usage: Cells = None, language: Cells = None, costs: Cells = None,
    horizon: Cells = None, sample_costs: Cells = None,
) -> Answer:  # fmt: skip
    from rmes_xl.udfs.log_sheet.plant.answer import plan_answer, settings_answer
    from rmes_xl.udfs.log_sheet.plant.entries import Typed

    key, cells = choice(output, "output", "plan"), grid(export, "export")
    typed = Typed(settings, marks, part_words, start_at, end_at, usage, costs, horizon, sample_costs)
    with speaking(choice(language, "language", current())), addressing("plant"), without_collection():
        return plan_answer(cells, typed) if key == "plan" else settings_answer(cells, typed)
