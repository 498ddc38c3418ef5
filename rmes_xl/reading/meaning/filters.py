"""`--where`: the rows to keep, by value, by size or by word."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.names import fold
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import DAY, is_date, read_dates
from rmes_xl.reading.cells.numbers import is_number, read_numbers
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.lenient import lenient_numbers, without_placeholders
from rmes_xl.reading.meaning.naming import by_any_name, by_lasting_name, lasting_name, profiles_of, unknown_column
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.meaning.values import named_values
from rmes_xl.reading.options import ReadOptions, means_none

_SIGN = re.compile(r"!?[=~]|[<>]=?")
_BY_SIZE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Condition(NamedTuple):
    profile: Profile
    sign: str
    value: str

    def lasting(self, profiles: Sequence[Profile]) -> str:
        return lasting_name(profiles, self.profile) + self.sign + self.value

    def __str__(self) -> str:
        return self.profile.reference + self.sign + self.value


def conditions_of(options: ReadOptions, profiles: Sequence[Profile]) -> list[Condition]:
    remembered = options.is_remembered("where")
    return [parse_condition(text, profiles, remembered) for text in options.where if not means_none(text)]


def parse_condition(text: str, profiles: Sequence[Profile], remembered: bool) -> Condition:
    """A header may hold a sign of its own, so each sign is tried in turn."""
    if not (signs := list(_SIGN.finditer(text))):
        raise InputError("bad_filter", value=text)
    for find in [by_lasting_name] if remembered else [by_lasting_name, by_any_name]:
        for sign in signs:
            if profile := find(profiles, text[: sign.start()].strip()):
                return Condition(profile, sign[0], text[sign.end() :].strip())
    name = text[: signs[0].start()].strip()
    raise InputError("filter_column_gone", column=name) if remembered else unknown_column(profiles, name, "where")


def apply_filters(table: Table, options: ReadOptions) -> Table:
    """The table as if it had only the rows that meet every `--where`."""
    keep = np.ones(len(table.rows), dtype=bool)
    for condition in conditions_of(options, profiles_of(table)) if options.where else ():
        keep &= _meeting(condition, table, options)
    if keep.all():
        return table
    if not keep.any():
        raise InputError("filtered_to_nothing")
    table.account.drop("filtered_out", np.array(table.rows)[~keep])
    return table.keep(np.flatnonzero(keep).tolist())


def _meeting(condition: Condition, table: Table, options: ReadOptions) -> Array:
    profile, sign, value = condition
    if sign in _BY_SIZE:
        sizes, limit = _dates(condition, options) if profile.dated else _numbers(condition, table)
        if unread := int(np.isinf(sizes).sum()):
            table.account.notes.append(Message("filter_unread", column=profile.name, count=unread))
        return np.isfinite(sizes) & _BY_SIZE[sign](sizes, limit)
    if sign.endswith("~"):
        if not (words := [fold(word) for word in value.split(",") if word.strip()]):
            raise InputError("bad_filter", value=str(condition))
        said = {cell: any(word in fold(shown(cell)) for word in words) for cell in set(profile.column.cells)}
        if not any(said.values()) and not options.is_remembered("where"):
            table.account.notes.append(Message("values_absent", flag="where", values=words, column=profile.name))
        return np.array([said[cell] for cell in profile.column.cells]) == (sign == "~")
    notes = [] if options.is_remembered("where") else table.account.notes  # a value may be absent for a month
    return profile.holds(named_values(value, profile, "where", notes, needed=sign == "=")) == (sign == "=")


def _dates(condition: Condition, options: ReadOptions) -> tuple[Array, float]:
    """A limit with no time of day takes in, or leaves out, that whole day."""
    if not is_date(condition.value):
        raise InputError("filter_needs_date", value=str(condition))
    columns = [without_placeholders(condition.profile.column), Column("--where", [condition.value])]
    (moments, (limit,)), _ = read_dates(columns, options.date_order, lenient=True)
    if not np.isfinite(limit):
        raise InputError("filter_needs_date", value=str(condition))
    return (moments if ":" in condition.value else np.floor(moments / DAY) * DAY), float(limit)


def _numbers(condition: Condition, table: Table) -> tuple[Array, float]:
    if not is_number(condition.value) or not any(map(is_number, condition.profile.sample)):
        raise InputError("filter_needs_number", value=str(condition))
    limit = read_numbers(Column("--where", [condition.value]), likely=table.decimal or table.likely_decimal)
    return lenient_numbers(table, condition.profile.column), float(limit[0])
