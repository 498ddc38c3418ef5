"""The lives of change-outs, from the dates, years or meter readings at which each part went in and came out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.labels import number_labels
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import is_date, refuse_reversed
from rmes_xl.reading.cells.headers import meter_unit
from rmes_xl.reading.cells.numbers import is_number, read_numbers
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.lenient import lenient_numbers, without_placeholders
from rmes_xl.reading.meaning.lives.changeouts import meter_owner
from rmes_xl.reading.meaning.logs.moments import observation_limit, read_log_dates
from rmes_xl.reading.meaning.profiles import label_key
from rmes_xl.reading.meaning.remembered import forget
from rmes_xl.records.meters import HOUR
from rmes_xl.records.orders import to_datetime

_MANY = 0.1  # of the rows: a loss that is said before anything else


@dataclass(frozen=True, eq=False)
class Spans:
    """One element per row. `ran` is False for the rows that give no life, which are listed in the account."""

    times: Array
    removed: Array
    ran: Array
    unit: str


def clock_of(draft: Draft) -> str:
    """`date`, `year` or `meter`."""
    installed, removed = draft.roles["installed"], draft.roles["removed"]
    if installed.years and (removed.years or not removed.sample) and not installed.named("meter"):
        return "year"
    as_dates = installed.serials and not meter_unit(installed.column.header)
    return "meter" if installed.numeric and not as_dates else "date"


def read_spans(draft: Draft, failed: Array) -> Spans:
    clock = clock_of(draft)
    return _by_date(draft, failed) if clock == "date" else _by_reading(draft, failed, clock == "year")


def _by_date(draft: Draft, failed: Array) -> Spans:
    installed, removed = draft.roles["installed"].column, without_placeholders(draft.roles["removed"].column)
    begins, ends = read_log_dates(draft, [installed, removed], lenient=False)
    idle = (np.isnan(begins) & np.isnan(ends)) | (failed & (ends == begins))
    installed.filled(np.where(idle, 0.0, begins))
    refuse_reversed(begins, ends, removed)
    if draft.options.own_ends:
        raise InputError("flag_needs_dates", flag="--end last")
    today = _end(draft, observation_limit(draft.options.end, "--end", draft.date_order), np.fmax(begins, ends))
    today = float(np.nanmax([begins, ends])) if today is None else today
    draft.account.notes.append(Message("read_end", moment=to_datetime(today)))
    draft.account.drop("never_ran", np.array(draft.table.rows)[idle])
    times = (np.where(np.isnan(ends), today, ends) - begins) * draft.options.usage / HOUR
    return Spans(times, ~np.isnan(ends), ~idle, "h")


def _by_reading(draft: Draft, failed: Array, in_years: bool) -> Spans:
    """Readings are copied from a dial by hand, so a bad one is skipped and listed, as in a log."""
    installed, removed = draft.roles["installed"], draft.roles["removed"]
    begins, ends = (lenient_numbers(draft.table, profile.column) for profile in (installed, removed))
    in_place = np.isnan(ends)
    idle = (np.isnan(begins) & in_place) | (np.isfinite(begins) & (ends == begins))
    unread = in_place & failed if "status" in draft.roles else np.zeros(ends.size, dtype=bool)
    broken = ~idle & (~np.isfinite(begins) | np.isinf(ends) | (ends < begins) | unread)
    highest = np.where(broken, np.nan, np.fmax(begins, ends))
    if not np.isfinite(highest).any():
        raise InputError("no_sound_spans", installed=installed.name, removed=removed.name)
    until = _end(draft, _given_reading(draft, in_years), highest)
    if until is None and in_years:
        until = max([float(np.nanmax(highest)), *_survey_years(draft)])
    if until is None:
        draft.account.notes.append(Message("read_to_highest"))
    else:
        draft.account.notes.append(Message("read_to_reading", reading=until))
    rows = np.array(draft.table.rows)
    draft.account.drop("never_ran", rows[idle])
    draft.account.drop("broken_reading", rows[broken])
    if broken.mean() > _MANY:
        draft.account.warnings.append(Message("many_readings_lost", lost=int(broken.sum()), rows=rows.size))
    now = _highest_of_each_asset(draft, highest) if until is None else until
    with np.errstate(invalid="ignore"):  # what is no number is infinite
        times = (np.where(in_place, now, ends) - begins) * draft.options.usage
    return Spans(times, ~in_place, ~idle & ~broken, "years" if in_years else meter_unit(installed.column.header))


def _given_reading(draft: Draft, in_years: bool) -> float | None:
    text = draft.options.end
    if text is None or draft.options.own_ends:
        return None
    if is_number(text):
        return float(read_numbers(Column("--end", [text]), likely=draft.table.likely_decimal)[0])
    if in_years and is_date(text):
        return float(to_datetime(observation_limit(text, "--end", "dmy") or 0.0).year)
    raise InputError("end_needs_reading", value=text)


def _end(draft: Draft, given: float | None, latest: Array) -> float | None:
    """The end that the user gave, which no row may pass. One from an earlier report gives way."""
    if given is None or not (late := latest > given).any():
        return given
    if not draft.options.is_remembered("end"):
        raise draft.roles["installed"].column.error("after_end", int(late.argmax()))
    forget(draft, "end")
    return None


def _survey_years(draft: Draft) -> list[float]:
    """A year that is the same on every row says when the list was drawn up."""
    surveys = [p for p in draft.free if p.years and p.distinct == 1 and p.named("calendar")]
    return [float(np.nanmax(p.numbers)) for p in surveys if not p.named("scheduled")]


def _highest_of_each_asset(draft: Draft, readings: Array) -> Array:
    owner = meter_owner(draft)
    names = map(label_key, owner.column.cells) if owner else [""] * readings.size
    assets, asset_of = number_labels(list(names))
    highest = np.full(len(assets), np.nan)
    np.fmax.at(highest, asset_of, readings)
    return highest[asset_of]
