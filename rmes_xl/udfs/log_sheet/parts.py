"""From a whole pasted export and the user's entries to every part of LOG_SHEET."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from rmes_xl.errors import InputError, Message
from rmes_xl.language import say, say_all
from rmes_xl.planning.components import Component
from rmes_xl.planning.losses import Jackknife
from rmes_xl.planning.wording import rounded
from rmes_xl.reading.cells.text import is_blank
from rmes_xl.reading.cost_table import read_cost_table
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.pasted import trimmed
from rmes_xl.records.costs import Costs
from rmes_xl.records.orders import YEAR
from rmes_xl.udfs.log_sheet import results, setup
from rmes_xl.udfs.log_sheet.board import GAP, LISTS, ROWS, Row, pieces
from rmes_xl.udfs.log_sheet.entries import SETTINGS, Lists, PartName, seal_of, sealed_rows
from rmes_xl.udfs.log_sheet.planned import planned
from rmes_xl.udfs.log_sheet.reading import Grid, PastedLog, marks_of, read_pasted, table_of, without_instructions

_INSTRUCTIONS = ("log_paste_title", "log_paste_help")
_MARGIN = 1.3  # by which a limit's line reaches past the points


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
    own = without_instructions(export, "books/log", _INSTRUCTIONS)
    if not (rows := own or trimmed(sample)):
        return _status("empty", [Message("sheet_empty")])
    try:
        table = table_of(rows)
    except InputError as error:
        return _status("error", [error.message])
    log, lists = _read(table, entries.settings, entries.marks, entries.usage), Lists(table)
    parts = {
        "settings": setup.setting_rows(log, SETTINGS),
        "setting_lists": _list_rows(log, lists),
        "kinds": [setup.kind_row(log, kind, lists.for_kind(kind)) for kind in log.kinds[: ROWS["kinds"]]],
    }
    warnings = list(setup.reading_warnings(log))
    if log.data is None or log.data.orders is None:
        return parts | _status("error" if log.error else "question", setup.why_no_plan(log), warnings)

    orders, horizon = log.data.orders, entries.horizon
    if orders.clock.unit != "h":  # the sheet asks for hours
        horizon = rounded(horizon * orders.year / YEAR)
    typed, about_costs = _typed_costs(log.parts[: ROWS["parts"]], entries.costs, entries.seal)
    costs = typed if own else read_cost_table(sample_costs, "sample_costs") | typed
    plan = planned(log.data, len(table.rows), costs, horizon)
    said = plan.said if own else [Message("sheet_sample"), *plan.said]
    parts |= _status("ready" if own else "sample", said, [*about_costs, *warnings, *plan.warnings], plan.period)
    parts |= {"parts": results.part_rows(log.parts, plan.ranked), "note": setup.note_rows(log, plan.notes)}
    return parts | _results(log.data, plan.ranked, horizon)


@lru_cache(maxsize=2)
def _read(table: Table, settings: tuple[str, ...], marks: tuple[str, ...], usage: float) -> PastedLog:
    lists, options, stale = Lists(table), ReadOptions(usage=usage), []
    for setting, entry in zip(SETTINGS, settings):
        if entry:
            chosen = lists.value_in(setting, entry)
            options = options.given(setting, _reference(table, chosen))
            stale += [] if chosen else [entry]
    marked, unused = marks_of(marks, lists.mark_in)
    return read_pasted(table, options, marked, stale + unused)


def _reference(table: Table, chosen: str | None) -> str | None:
    """A column's letter as the reading takes it: another column may have that letter for its header."""
    if chosen and "+" in chosen:
        return "+".join(str(_reference(table, letter)) for letter in chosen.split("+"))
    for column in table.columns:
        if column.letter == chosen and any(other.header.upper() == chosen for other in table.columns):
            return column.name
    return chosen


def _list_rows(log: PastedLog, lists: Lists) -> list[Row]:
    offered = [[say(offer.label) for offer in lists.for_setting(setting)] for setting in LISTS]
    for columns in log.draft.places_offered:
        offered[0].insert(1, say(lists.for_columns([profile.column for profile in columns]).label))
    parts = log.parts[: ROWS["parts"]]
    return list(zip_longest(*offered, [say(seal_of(parts))] if parts else []))


def _typed_costs(
    parts: Sequence[PartName], rows: Sequence[Sequence[object]], seal: str
) -> tuple[dict[PartName, Costs], list[Message]]:
    """The costs that are sure to stand beside their own component, and why any others are not used."""
    typed = {k: row for k, row in enumerate(rows) if not all(map(is_blank, row))}
    vouched, costs, warnings, wrong = min(sealed_rows(seal, parts), len(parts)), {}, [], []
    if any(k >= vouched for k in typed):
        moved = "sheet_costs_beyond" if vouched else "sheet_costs_moved"
        warnings.append(Message(moved if seal else "sheet_costs_unsealed"))
    for k, row in typed.items():
        if k >= vouched:
            continue
        amounts = [float(cell) for cell in row if type(cell) is int or type(cell) is float]
        if len(row) == len(amounts) == 2 and all(0 < amount < math.inf for amount in amounts):
            costs[parts[k]] = Costs(*amounts)
        else:
            wrong.append(setup.part_name(parts[k]))
    if wrong:
        warnings.append(Message("sheet_costs_wrong", names=wrong))
    return costs, warnings


def _results(data: Dataset, ranked: Sequence[Component], horizon: float) -> dict[str, list[Row]]:
    found, diagrams = results.indicator_tables(data)
    found = results.plan_tables(ranked, horizon) | found
    *counts, measure = found["totals"][0]
    found["totals"] = [[*counts, *found["outlook"][0], measure]]
    for name, diagram in diagrams.items():
        found[f"pareto_{name}"] += [["", GAP, GAP]] * ROWS[f"pareto_{name}"]
        found[f"jackknife_{name}"] = results.point_rows(diagram)
    found["limits"] = [row for diagram in diagrams.values() for row in _limits(diagram)]
    return found | {"overflow": [pieces(say_all(results.overflow(found)))]}


def _limits(diagram: Jackknife) -> list[Row]:
    """The two ends of the upright limit, and beside them those of the level one."""
    if not diagram.points:
        return [[], []]
    across, up = [item.failures for item in diagram.points], [item.mttr or 0.0 for item in diagram.points]
    return [
        [diagram.failures, min(up) / _MARGIN, max(min(across) / _MARGIN, 1), diagram.mttr],
        [diagram.failures, max(up) * _MARGIN, max(across) * _MARGIN, diagram.mttr],
    ]


def _status(
    state: str, said: Sequence[Message], warnings: Sequence[Message] = (), period: Message | None = None
) -> dict[str, list[Row]]:
    texts = say_all(said), say_all(warnings), say(period) if period else ""
    return {"status": [[state], *map(pieces, texts)]}
