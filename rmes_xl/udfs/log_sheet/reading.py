"""A pasted log, read as far as it can be: what is in doubt is kept to be shown, and not raised."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from rmes_xl.errors import InputError, Message
from rmes_xl.language import LANGUAGES, catalogue
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.layouts import join_calendar
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.meaning.stages import interpret_log
from rmes_xl.reading.options import DECIMALS, ReadOptions
from rmes_xl.reading.pasted import PastedRows, may_be_days, pasted_table, trimmed
from rmes_xl.reading.questions import OpenQuestionsError, ask_option
from rmes_xl.udfs.log_sheet.entries import PartName

Grid = Sequence[Sequence[object]]

KINDS_SHOWN = 40
_last_profiles: list[Profile] = []  # an edit leaves most columns as they were


@dataclass(eq=False)
class PastedLog:
    """`data` is None while a question is open, or `error` stands. `stale` are the entries that do not apply."""

    draft: Draft
    data: Dataset | None = None
    error: Message | None = None
    stale: list[str] = field(default_factory=list)

    @cached_property
    def kinds(self) -> list[str]:
        """In an order that more rows do not change; if they overflow, those that need a mark come first."""
        kinds = sorted(self.draft.kinds, key=str.casefold)
        if len(kinds) > KINDS_SHOWN:
            kinds.sort(key=lambda kind: self.draft.kinds[kind] is not None and kind not in self.draft.marks)
        return kinds

    @cached_property
    def parts(self) -> list[PartName]:
        """By their first order, so that a later export adds to the end of the list."""
        orders = self.data.orders if self.data else None
        if orders is None or orders.components is None:
            return []
        rows = np.flatnonzero(orders.components != "")
        named = zip(orders.begins[rows].tolist(), orders.names[rows].tolist(), orders.components[rows].tolist())
        return list(dict.fromkeys((orders.families[asset], part) for _, asset, part in sorted(named)))


def without_instructions(export: Grid, part: str, keys: Sequence[str]) -> PastedRows:
    """`keys` are those of the workbook's own words at the top of the range, in that `part` of the catalogue."""
    ours = {catalogue(language, part)[key] for language in LANGUAGES for key in keys}
    top = [[None if cell in ours else cell for cell in row] for row in export[: len(keys)]]
    return trimmed([*top, *export[len(top) :]])


# A table is large, so few are kept: enough for the user's and the sample.
@lru_cache(maxsize=2)
def table_of(rows: PastedRows) -> Table:
    return pasted_table(rows)


def read_pasted(table: Table, options: ReadOptions, marks: dict[str, str], stale: list[str]) -> PastedLog:
    # The sheet has no cell for a filter, so a doubt that only one could settle is a warning.
    options = replace(options, shortest_stop=0.0)
    own = replace(table, account=deepcopy(table.account), decimal=DECIMALS.get(options.decimal or ""))
    log = PastedLog(Draft(own, options, "—", _last_profiles), stale=stale)
    _last_profiles[:] = log.draft.columns
    log.draft.marks = marks
    join_calendar(log.draft)
    try:
        data = interpret_log(log.draft, "")
    except OpenQuestionsError:
        return log
    except InputError as error:
        log.error = error.message
        return log
    downtime = log.draft.roles.get("downtime")
    if downtime and not options.downtime_unit and may_be_days(downtime.column):
        doubt = Message("sheet_days_doubt", column=downtime.name)
        log.draft.questions.append(ask_option("downtime-unit", doubt, h="in_hours", d="sheet_in_days"))
    else:
        log.data = data
    return log


def marks_of(
    entries: Sequence[str], mark_in: Callable[[str], tuple[str, str | None]]
) -> tuple[dict[str, str], list[str]]:
    """What the entries say of the types that they name, and those that are no marks or contradict each other."""
    read = {entry: mark_in(entry) for entry in entries if entry}
    said: dict[str, set[str]] = {}
    for kind, mark in read.values():
        if mark is not None:
            said.setdefault(kind, set()).add(mark)
    stale = [entry for entry, (kind, mark) in read.items() if mark is None or len(said[kind]) > 1]
    return {kind: marks.pop() for kind, marks in said.items() if len(marks) == 1}, stale
