"""From a whole pasted export and the user's entries to every part of LOG_SHEET."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from rmes_xl.errors import InputError, Message
from rmes_xl.language import LANGUAGES, catalogue, say, say_all
from rmes_xl.planning.components import Component, by_importance, plan_components
from rmes_xl.planning.forecasts.support import why_no_forecast
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.plan import plan_notes
from rmes_xl.planning.wording import rounded
from rmes_xl.reading.cost_table import read_cost_table
from rmes_xl.reading.pasted import trimmed
from rmes_xl.records.orders import YEAR, to_datetime
from rmes_xl.udfs.log_sheet import setup as log_setup
from rmes_xl.udfs.log_sheet.board import ROWS, Row, pieces
from rmes_xl.udfs.log_sheet.reading import PastedLog, read_pasted, table_of
from rmes_xl.udfs.log_sheet.results import part_rows, results

Grid = Sequence[Sequence[object]]
INSTRUCTIONS = ("log_paste_title", "log_paste_help")  # the template's own words, at the top of the range


@dataclass(frozen=True)
class Entries:
    """What the user has picked and typed."""

    settings: tuple[str, ...]
    marks: tuple[str, ...]
    costs: Grid
    seal: str
    usage: float
    horizon: float


def sheet_parts(export: Grid, entries: Entries, sample: Grid, sample_costs: Grid) -> dict[str, list[Row]]:
    own = _without_instructions(export)
    if not (rows := own or trimmed(sample)):
        return _status("empty", [Message("sheet_empty")])
    try:
        table = table_of(tuple(map(tuple, rows)))
    except InputError as error:
        return _status("error", [error.message])
    log = read_pasted(table, entries.settings, entries.marks, entries.usage)
    parts = {
        "settings": log_setup.setting_rows(log),
        "setting_lists": log_setup.list_rows(log),
        "kinds": log_setup.kind_rows(log),
    }
    warnings = list(log_setup.reading_warnings(log))
    if log.data is None or log.data.orders is None:
        return parts | _unread(log, warnings)

    orders, horizon = log.data.orders, entries.horizon
    if orders.clock.unit != "h":  # the sheet asks for hours
        horizon = rounded(horizon * orders.year / YEAR)
    if no_forecast := why_no_forecast(orders, horizon):
        warnings.append(no_forecast)
    typed, about_costs = log_setup.typed_costs(log.parts[: ROWS["parts"]], entries.costs, entries.seal)
    options = PlanOptions(cost_table=typed if own else read_cost_table(sample_costs, "sample_costs") | typed)
    ranked = by_importance(plan_components(orders, options, horizon), horizon)
    notes = [note for note in plan_notes(orders, options, ranked) if note.key != "costs_unused"]
    first, last = orders.first_moment, max(asset.until for asset in orders.assets)
    days = {name: f"{to_datetime(moment):%Y-%m-%d}" for name, moment in (("first", first), ("last", last))}
    read = Message("sheet_read", rows=len(table.rows), failures=int(orders.failed.sum()), **days)
    said = [read] if own else [Message("sheet_sample"), read]
    if (stoppages := sum(group.events or 0 for group in log.data.groups)) < orders.failed.sum():
        said.append(Message("sheet_stoppages", count=stoppages))
    clock = Message("clock_share", percent=100 * orders.usage) if orders.clock.kind == "running" else orders.clock.name
    period = Message("sheet_period", horizon=horizon, clock=clock, unit=orders.clock.unit_name)
    parts |= _status(
        "ready" if own else "sample",
        said,
        [*about_costs, *warnings, *_caveats(ranked, [*log.data.account.notes, *notes])],
        period,
    )
    parts |= {"parts": part_rows(log.parts, ranked), "note": log_setup.note_rows(log, notes)}
    return parts | results(log.data, ranked, horizon)


def _without_instructions(export: Grid) -> list[list[object]]:
    ours = {catalogue(language, "books")[key] for language in LANGUAGES for key in INSTRUCTIONS}
    top = [[None if cell in ours else cell for cell in row] for row in export[: len(INSTRUCTIONS)]]
    return trimmed([*top, *export[len(top) :]])


def _unread(log: PastedLog, warnings: list[Message]) -> dict[str, list[Row]]:
    if log.error is not None:
        return _status("error", [log.error], warnings)
    questions = [log_setup.asking(log, question) for question in log.draft.questions]
    return _status("question", [Message("sheet_no_plan_yet"), *questions], warnings)


def _caveats(ranked: Sequence[Component], notes: Sequence[Message]) -> list[Message]:
    said = [note for note in notes if note.key in ("no_components", "parts_from_text", "read_meter")]
    keys = {note.key for component in ranked for note in component.notes}
    if doubtful := sum(component.part.doubtful for component in ranked):
        said.append(Message("doubtful_in_all", count=doubtful))
    if keys & {"no_costs", "no_planned_cost", "costs_upside_down"}:
        said.append(Message("sheet_without_costs", percent=100 * PlanOptions.reliability))
    if "costs_from_orders" in keys:
        said.append(Message("sheet_costs_from_orders"))
    return said


def _status(
    state: str, said: Sequence[Message], warnings: Sequence[Message] = (), period: Message | None = None
) -> dict[str, list[Row]]:
    texts = say_all(said), say_all(warnings), say(period) if period else ""
    return {"status": [[state], *map(pieces, texts)]}
