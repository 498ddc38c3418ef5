"""The stages that give a table its meaning, in order. Each narrows the columns that the next may take."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePath

import numpy as np

from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.headers import unit_of
from rmes_xl.reading.cells.text import is_blank, tokens
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.filters import apply_filters
from rmes_xl.reading.meaning.layouts import LOG, find_layout, like_changeouts
from rmes_xl.reading.meaning.lives import rows as lives
from rmes_xl.reading.meaning.lives.changeouts import find_changeouts, stoppages_are_long
from rmes_xl.reading.meaning.lives.groups import has_end_rows, rises_to_an_end
from rmes_xl.reading.meaning.lives.roles import find_interval_roles, find_life_roles
from rmes_xl.reading.meaning.lives.states import limits_of, read_failed
from rmes_xl.reading.meaning.logs.asset_checks import check_asset
from rmes_xl.reading.meaning.logs.assets import find_asset, find_details
from rmes_xl.reading.meaning.logs.dates import find_dates
from rmes_xl.reading.meaning.logs.label_checks import check_labels
from rmes_xl.reading.meaning.logs.meters import find_meter
from rmes_xl.reading.meaning.logs.moments import read_moments, take_durations
from rmes_xl.reading.meaning.logs.order_kinds import find_kinds
from rmes_xl.reading.meaning.logs.refusals import refuse_a_schedule, refuse_tallies
from rmes_xl.reading.meaning.logs.replacements import FLAG_OF, with_replacements
from rmes_xl.reading.meaning.logs.rows import Log, account_for, read_log
from rmes_xl.reading.meaning.logs.stoppage_checks import check_instants, check_overlaps, durations_win
from rmes_xl.reading.meaning.logs.work import Work, find_text, read_work
from rmes_xl.reading.meaning.overlap import without_overlap
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.meaning.review import review_questions
from rmes_xl.reading.meaning.summary import summarise
from rmes_xl.reading.options import LIFE_ROLES, LOG_ROLES, ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError, as_question, ask_option

Named = tuple[str, Table]  # a table, after its name


def interpret(table: Table, options: ReadOptions, source: str) -> Dataset:
    """Raises OpenQuestionsError with everything that the table leaves open."""
    return interpret_draft(first_draft(table, options, source), source)


def first_draft(table: Table, options: ReadOptions, source: str, known: Iterable[Profile] = ()) -> Draft:
    """Of the rows that count, with only the roles that were given."""
    return Draft(apply_filters(without_overlap(table, options), options), options, PurePath(source).stem, known)


def interpret_draft(draft: Draft, source: str, replacements: Named | None = None) -> Dataset:
    """Whatever it raises, the draft keeps what was found so far."""
    options = draft.options
    draft.require_answers()
    if replacements is None:
        flags = (*FLAG_OF.values(), "replacements-sheet")
        given = {flag: options.value_of(flag) is not None and not options.is_remembered(flag) for flag in flags}
        _refuse_idle(given, "flag_needs_replacements")
        if options.earlier.had_replacements:
            draft.account.warnings.append(Message("replacements_not_given"))
    layout = find_layout(draft)
    if layout == LOG:
        return interpret_log(draft, source, replacements)
    _refuse_idle({"replacements": replacements is not None}, "flag_needs_dates")
    return _times(draft, layout, source)


@contextmanager
def _asking(draft: Draft) -> Iterator[None]:
    """A doubt about cells joins the other questions. An error may come of an open one, so it waits."""
    try:
        yield
    except OpenQuestionsError:
        raise
    except InputError as error:
        if question := as_question(error):
            draft.questions.append(question)
        elif not draft.questions:
            raise
    draft.require_answers()


def interpret_log(draft: Draft, source: str, replacements: Named | None = None) -> Dataset:
    """Whatever it raises, the draft keeps the roles and the types of order found so far."""
    _refuse_idle({role: role in draft.roles for role in LIFE_ROLES}, "flag_needs_lives")
    take_durations(draft)
    find_dates(draft)
    find_asset(draft)
    check_asset(draft)
    draft.kinds = find_kinds(draft)
    find_details(draft)
    find_meter(draft)
    find_text(draft)
    check_labels(draft)
    refuse_a_schedule(draft, draft.kinds)
    refuse_tallies(draft)
    work = read_work(draft)
    log = _checked_log(draft, work)
    if replacements is not None:
        name, table = replacements
        log = with_replacements(draft, log, table, name)
    account_for(draft, log)
    groups = [log.orders.history(asset) for asset in log.orders.assets]
    reading = summarise(draft, "events", groups, log.orders)
    review = tuple(review_questions(draft, "events"))
    return Dataset(
        source,
        reading,
        groups,
        log.orders.clock.unit,
        draft.account,
        log.orders,
        doubts=tuple(draft.doubts),
        review=review,
        tagging=work.tagging if work else None,
    )


def _checked_log(draft: Draft, work: Work | None) -> Log:
    before, doubts = draft.account.copy(), list(draft.doubts)
    with _asking(draft):
        moments = read_moments(draft)
    log = read_log(draft, draft.kinds, moments, work)
    if durations_win(draft, log):
        draft.account.restore(before)
        draft.doubts = doubts
        draft.account.notes.append(Message("durations_used", column=draft.roles["downtime"].name))
        log = read_log(draft, draft.kinds, read_moments(draft), work)
    if not draft.questions:
        check_overlaps(draft, log)
    if not draft.questions:
        check_instants(draft, log)
    draft.require_answers()
    if stoppages_are_long(draft) and (found := find_changeouts(draft)):
        draft.warn(like_changeouts(found))
    return log


def _times(draft: Draft, layout: str, source: str) -> Dataset:
    for error in draft.table.ragged.values():
        raise error
    if layout == "intervals":
        find_interval_roles(draft)
    else:
        find_life_roles(draft)
    _refuse_log_flags(draft)
    draft, unit = _without_idle_rows(draft), "h"
    with _asking(draft):
        failed = np.ones(len(draft.table.rows), dtype=bool)
        if "status" in draft.roles or not draft.roles.keys() & {"installed", "lower"}:
            failed = read_failed(draft)
        if layout == "intervals" or np.isin(limits_of(draft), ("left", "interval")).any():
            _refuse_idle({"entry": "entry" in draft.roles}, "flag_needs_lives")
            layout, groups = "intervals", lives.read_inspections(draft, failed)
        elif (cumulative := _are_ages(draft, layout)) or (layout == "events" and "time" in draft.roles):
            if draft.is_given("entry"):
                _refuse_idle({"entry": "entry" in draft.roles}, "flag_needs_lives")
            layout, groups = "events", lives.read_histories(draft, failed, cumulative)
        elif "installed" in draft.roles:
            draft.require_answers()
            layout, (groups, unit) = "life", lives.read_changeouts(draft, failed)
        else:
            layout, groups = "life", lives.read_lives(draft, failed)
    measure = draft.roles.get("time") or draft.roles.get("lower")
    header = measure.column.header if measure else ""
    unit = unit_of(header) if measure else unit
    in_order = bool({"tbf", "tef", "entre", "between"} & set(tokens(header)))
    reading, review = summarise(draft, layout, groups), tuple(review_questions(draft, layout))
    return Dataset(source, reading, groups, unit, draft.account, in_order=in_order, review=review)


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
    draft.account.drop("no_values", (table.rows[k] for k in sorted(idle)))
    return draft.keep([k for k in range(len(table.rows)) if k not in idle])


def _refuse_log_flags(draft: Draft) -> None:
    options = draft.options
    given = {role: role in draft.roles for role in (*LOG_ROLES, "name")}
    given |= {"shortest-stop": bool(options.shortest_stop)}
    if "installed" in draft.roles:
        given |= {"family": False, "component": False}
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
