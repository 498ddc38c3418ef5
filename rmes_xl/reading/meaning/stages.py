"""The stages that give a table its meaning, in order. Each narrows the columns that the next may take."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

import numpy as np

from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.headers import unit_of
from rmes_xl.reading.cells.text import is_blank, tokens
from rmes_xl.reading.dataset import Dataset, Reading
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning import lives
from rmes_xl.reading.meaning.assets import find_asset, find_details
from rmes_xl.reading.meaning.draft import Draft, role_name
from rmes_xl.reading.meaning.filters import apply_filters
from rmes_xl.reading.meaning.layouts import LOG, find_layout
from rmes_xl.reading.meaning.life_groups import has_end_rows, rises_to_an_end
from rmes_xl.reading.meaning.life_roles import find_interval_roles, find_life_roles
from rmes_xl.reading.meaning.life_states import limits_of, read_failed
from rmes_xl.reading.meaning.log import kind_per_row, read_log
from rmes_xl.reading.meaning.log_dates import find_dates
from rmes_xl.reading.meaning.moments import doubt_long_stoppages, read_moments
from rmes_xl.reading.meaning.order_kinds import Kinds, find_kinds, refuse_a_schedule
from rmes_xl.reading.options import LIFE_ROLES, LOG_ROLES, ReadOptions
from rmes_xl.reading.questions import as_question, ask_option


def interpret(table: Table, options: ReadOptions, source: str) -> Dataset:
    """Raises OpenQuestionsError with everything that the table leaves open."""
    draft = Draft(apply_filters(table, options.where), options, PurePath(source).stem)
    layout = find_layout(draft)
    return interpret_log(draft, source) if layout == LOG else _times(draft, layout, source)


@contextmanager
def _asking(draft: Draft) -> Iterator[None]:
    """A doubt about cells joins the other questions. An error may come of an open one, so it waits."""
    try:
        yield
    except InputError as error:
        if question := as_question(error):
            draft.questions.append(question)
        elif not draft.questions:
            raise
    draft.require_answers()


def interpret_log(draft: Draft, source: str) -> Dataset:
    """Whatever it raises, the draft keeps the roles and the types of order found so far."""
    _refuse_idle({role: role in draft.roles for role in LIFE_ROLES}, "flag_needs_lives")
    find_dates(draft)
    find_asset(draft)
    draft.kinds = kinds = find_kinds(draft)
    find_details(draft)
    refuse_a_schedule(draft, kinds)
    _doubt_tallies(draft)
    with _asking(draft):
        moments = read_moments(draft)
        doubt_long_stoppages(draft, moments, kind_per_row(draft, kinds) == "failure")
    orders = read_log(draft, kinds, moments)
    groups = [orders.history(asset) for asset in orders.assets]
    return Dataset(
        source, _reading(draft, "events", kinds), groups, "h", draft.account, orders, doubts=tuple(draft.doubts)
    )


def _doubt_tallies(draft: Draft) -> None:
    """A table of failures per month has dates and assets too."""
    for profile in draft.free if draft.is_open("count") else ():
        coded = bool(set(profile.words) & {"code", "codigo", "cod", "id"})
        counts = profile.named("failure") and profile.senses <= {"failure", "count", "index"} and not coded
        if counts and profile.whole and profile.repeats and "0" in profile.values:
            raise InputError("failures_tallied", column=profile.name)
        if counts and profile.whole and profile.named("count") and profile.values != ["1"]:
            raise InputError("failures_tallied", column=profile.name)


def _times(draft: Draft, layout: str, source: str) -> Dataset:
    for error in draft.table.ragged.values():
        raise error
    if layout == "intervals":
        find_interval_roles(draft)
    else:
        find_life_roles(draft)
    _refuse_log_flags(draft)
    draft = _without_idle_rows(draft)
    with _asking(draft):
        failed = np.ones(len(draft.table.rows), dtype=bool)
        if "status" in draft.roles or not draft.roles.keys() & {"installed", "lower"}:
            failed = read_failed(draft)
        if layout == "intervals" or np.isin(limits_of(draft), ("left", "interval")).any():
            _refuse_idle({"entry": "entry" in draft.roles}, "flag_needs_lives")
            layout, groups = "intervals", lives.read_inspections(draft, failed)
        elif (cumulative := _are_ages(draft, layout)) or (layout == "events" and "time" in draft.roles):
            if "entry" in draft.options.columns:
                _refuse_idle({"entry": "entry" in draft.roles}, "flag_needs_lives")
            layout, groups = "events", lives.read_histories(draft, failed, cumulative)
        else:
            layout, groups = "life", lives.read_lives(draft, failed)
    measure = draft.roles.get("time") or draft.roles.get("lower")
    header = measure.column.header if measure else ""
    unit = unit_of(header) if measure else "h"
    in_order = bool({"tbf", "tef", "entre", "between"} & set(tokens(header)))
    return Dataset(source, _reading(draft, layout, {}), groups, unit, draft.account, in_order=in_order)


def _are_ages(draft: Draft, layout: str) -> bool:
    """Whether the times are each machine's age at its failures, and not lives."""
    time, status, group = (draft.roles.get(role) for role in ("time", "status", "group"))
    if time is None or draft.options.layout == "life":
        return False
    if status and has_end_rows(status) and (group or status.tally.total() - status.tally.most_common()[0][1] == 1):
        return True
    if not time.named("meter") and not (status and group and rises_to_an_end(group, time, status)):
        return False
    if layout != "events":
        doubt = Message("ambiguous_meter", column=time.name)
        draft.questions.append(ask_option("layout", doubt, events="as_ages", life="as_lives"))
    return True


def _without_idle_rows(draft: Draft) -> Draft:
    used = [profile.column.cells for profile in draft.roles.values()]
    idle = {k for k, cell in enumerate(used[0]) if is_blank(cell) and all(is_blank(cells[k]) for cells in used)}
    if not idle:
        return draft
    table = draft.table
    if len(idle) == len(table.rows):
        raise InputError("no_data")
    draft.account.skip("no_values", (table.rows[k] for k in sorted(idle)))
    fewer = Draft(table.keep([k for k in range(len(table.rows)) if k not in idle]), draft.options, draft.source)
    fewer.roles = {role: fewer.profiles[profile.index] for role, profile in draft.roles.items()}
    fewer.questions = draft.questions
    return fewer


def _refuse_log_flags(draft: Draft) -> None:
    options = draft.options
    given = {role: role in draft.roles for role in LOG_ROLES}
    given |= {"start": options.start is not None, "ignore-downtime": options.ignore_downtime}
    given |= {"renewal-kinds": options.renewal_kinds is not None, "downtime-unit": options.downtime_unit is not None}
    if "installed" not in draft.roles:
        given |= {"end": options.end is not None, "usage": options.usage != 1}
    _refuse_idle(given, "flag_needs_dates")


def _refuse_idle(given: dict[str, bool], key: str) -> None:
    """A flag that would do nothing is refused, not ignored."""
    for flag, is_given in given.items():
        if is_given:
            raise InputError(key, flag=f"--{flag}")


def _reading(draft: Draft, layout: str, kinds: Kinds) -> Reading:
    if draft.headless and draft.source:
        for role, profile in draft.in_order().items():
            draft.account.notes.append(Message("read_column", role=role_name(role), column=profile.name))
    if unused := [profile.column.name for profile in draft.free]:
        draft.account.notes.append(Message("columns_unused", names=unused))
    columns = {role: profile.reference for role, profile in draft.in_order().items()}
    rows_of = dict(draft.roles["kind"].tally) if kinds else {}
    return Reading(layout, len(draft.table.rows), columns, {value: str(kinds[value]) for value in rows_of}, rows_of)
