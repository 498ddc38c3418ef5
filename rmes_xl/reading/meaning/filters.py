"""Values that the user names: the rows to keep, and the types of order."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.headers import is_missing
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.draft import column_named, profiles_of
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import Values
from rmes_xl.records.names import fold, name_key

BLANK = "(blank)"


def value_key(value: str) -> str:
    """Equal for the ways in which one value is typed."""
    if is_missing(value) or fold(value) in (BLANK, "(vacio)", "(en blanco)"):
        return ""
    return name_key(re.sub(r"(?<=\d)\.0$", "", value))


def split_values(given: Values, known: Iterable[str]) -> list[str]:
    """The values in a text with commas. A comma inside one of the `known` values does not split it."""
    if not isinstance(given, str):
        return [shown(value) for value in given]
    keys, pieces, values = set(map(value_key, known)), given.split(","), []
    while pieces:
        size = next((n for n in range(len(pieces), 1, -1) if value_key(",".join(pieces[:n])) in keys), 1)
        values.append(",".join(pieces[:size]).strip())
        del pieces[:size]
    return values


def named_values(given: Values, profile: Profile, flag: str, notes: list[Message], needed: bool = True) -> set[str]:
    """The column's values that the user means. One that it lacks may be a typo, so that is said."""
    wanted = {value_key(value): value for value in split_values(given, profile.tally)}
    found = {value for value in profile.tally if value_key(value) in wanted}
    if absent := [value or BLANK for key, value in wanted.items() if key not in set(map(value_key, found))]:
        facts = {"flag": flag, "values": absent, "column": profile.name}
        if needed and not found:
            raise InputError("values_unknown", choices=[v or BLANK for v, _ in profile.tally.most_common()], **facts)
        notes.append(Message("values_absent", **facts))
    return found


def apply_filters(table: Table, conditions: Sequence[str]) -> Table:
    """The table as if it had only the rows that meet every `--where`."""
    if not conditions:
        return table
    profiles, keep = profiles_of(table), np.ones(len(table.rows), dtype=bool)
    for condition in conditions:
        # A header may hold an equals sign of its own.
        signs = list(re.finditer(r"!?=", condition))
        headers = {fold(column.header) for column in table.columns}
        sign = next((s for s in signs if fold(condition[: s.start()]) in headers), signs[0] if signs else None)
        if sign is None:
            raise InputError("bad_filter", value=condition)
        profile, equal = column_named(profiles, condition[: sign.start()].strip(), "where"), sign[0] == "="
        values = named_values(condition[sign.end() :], profile, "where", table.account.notes, needed=equal)
        keep &= profile.holds(values) == equal
    if keep.all():
        return table
    if not keep.any():
        raise InputError("filtered_to_nothing")
    table.account.skip("filtered_out", np.array(table.rows)[~keep])
    return table.keep(np.flatnonzero(keep).tolist())
