"""LOG_BOOK's two answers. They are apart so that an edit of a cost recalculates only the plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from rmes_xl.errors import InputError, Message
from rmes_xl.language import say, say_all
from rmes_xl.reading.cost_table import read_cost_table
from rmes_xl.reading.texts.summary import Tagging, word_table
from rmes_xl.udfs.log_sheet import results, setup
from rmes_xl.udfs.log_sheet.board import Row, Value, pieces
from rmes_xl.udfs.log_sheet.planned import planned
from rmes_xl.udfs.log_sheet.plant import choices
from rmes_xl.udfs.log_sheet.plant.costs import priced
from rmes_xl.udfs.log_sheet.plant.entries import Typed, answers_of, positive
from rmes_xl.udfs.log_sheet.plant.jackknife import diagram_rows
from rmes_xl.udfs.log_sheet.plant.leftovers import leftovers
from rmes_xl.udfs.log_sheet.plant.tables import INSTRUCTIONS, PLAN, READING, SETTINGS, side_by_side
from rmes_xl.udfs.log_sheet.reading import Grid, PastedLog, table_of, without_instructions
from rmes_xl.udfs.runtime.arguments import grid

Tables = dict[str, list[Row]]


def _read(export: Grid, typed: Typed) -> PastedLog:
    if not (rows := without_instructions(export, "books/plant", INSTRUCTIONS)):
        raise InputError("sheet_empty")
    return choices.read_by_name(table_of(rows), answers_of(typed))


def settings_answer(export: Grid, typed: Typed) -> list[list[Value]]:
    try:
        log = _read(export, typed)
    except InputError:  # the plan's status gives the reason
        return side_by_side(READING, {})
    found = {
        "settings": setup.setting_rows(log, SETTINGS),
        **choices.list_tables(log),
        "kinds": choices.kind_rows(log, answers_of(typed).marks),
    }
    if log.data is None or log.data.orders is None:
        return side_by_side(READING, found)
    figures, diagrams = results.indicator_tables(log.data)
    for name, diagram in diagrams.items():
        found[f"jackknife_{name}"], found[f"limits_{name}"] = diagram_rows(diagram)
    found["words"], about_words = _words(log.data.tagging)
    found["remarks"] = [pieces(say_all(said), 2) for said in (about_words, results.overflow(figures))]
    return side_by_side(READING, found | figures | {"note": setup.note_rows(log, ())})


def _words(tagging: Tagging | None) -> tuple[list[Row], list[Message]]:
    if tagging is None:
        return [], [Message("plant_no_texts")]
    rows: list[Row] = [
        [row.words, row.part, row.count, *pieces(" | ".join(row.samples), 1)] for row in word_table(*tagging)
    ]
    said = [Message("plant_tagged", percent=round(100 * tagging.share))]
    if len(rows) > (room := READING["words"].rows):
        said.append(Message("sheet_first_of", table=Message("plant_table_words"), shown=room, count=len(rows)))
    return rows, said


def plan_answer(export: Grid, typed: Typed) -> list[list[Value]]:
    try:
        found = _plan(_read(export, typed), typed)
    except InputError as error:
        found = _status("error", typed, [error.message])
    return side_by_side(PLAN, found)


def _plan(log: PastedLog, typed: Typed) -> Tables:
    # The user's entries are for the export to come, so beside the sample they are no fault.
    warnings = [] if typed.is_sample else list(_warnings(log))
    if log.data is None or log.data.orders is None:
        return _status("error" if log.error else "question", typed, setup.why_no_plan(log), warnings)
    orders = log.data.orders
    horizon = positive(typed.horizon, "plant_horizon", orders.year)
    costs, outcomes, about_costs = priced(log.parts, grid(typed.costs, "costs"))
    if typed.is_sample:
        costs = read_cost_table(grid(typed.sample_costs, "sample_costs"), "sample_costs") | costs
    else:
        warnings += about_costs
    plan = planned(log.data, len(log.draft.table.rows), costs, horizon)
    found = results.plan_tables(plan.ranked, horizon)
    warnings += [*plan.warnings, *results.overflow(found)]
    notes = [plan.period, *(note for note in plan.notes if note not in warnings)]
    found |= _status("ready", typed, plan.said, warnings, notes)
    found["state"].append([say(orders.clock.unit_name)])
    by_name = sorted(log.parts, key=lambda part: setup.part_name(part).casefold())
    found["length"] = [[min(len(by_name), PLAN["parts"].rows)]]
    return found | {"costs": outcomes, "parts": results.part_rows(by_name, plan.ranked)}


def _warnings(log: PastedLog) -> Iterator[Message]:
    if left := leftovers(log):
        yield left
    yield from setup.reading_warnings(log)
    # Last month's dates of observation would otherwise cut off the new orders unnoticed.
    if outside := len(log.draft.account.skipped.get("outside_window", ())):
        yield Message("plant_outside", count=outside)


def _status(
    state: str, typed: Typed, said: Sequence[Message], warnings: Sequence[Message] = (), notes: Sequence[Message] = ()
) -> Tables:
    if typed.is_sample:
        state, said = "sample", [Message("sheet_sample"), *said]
    texts = [list(filter(None, pieces(say_all(messages)))) for messages in (said, warnings, notes)]
    return {"state": [[state]], "status": list(zip_longest(*texts))}
