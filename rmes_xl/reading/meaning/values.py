"""Values that the user names: the types of order, and those of a `--where`."""

from __future__ import annotations

import re
from collections.abc import Iterable

from rmes_xl.errors import InputError, Message
from rmes_xl.names import fold, name_key
from rmes_xl.reading.cells.headers import is_missing
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import Values
from rmes_xl.reading.questions import Choice

BLANK = "(blank)"


def value_key(value: str) -> str:
    """Equal for the ways in which one value is typed."""
    if is_missing(value) or fold(value) in (BLANK, "(vacio)", "(en blanco)"):
        return ""
    return name_key(re.sub(r"(?<=\d)\.0$", "", value).rstrip("."))


def split_values(given: Values, known: Iterable[str]) -> list[str]:
    """The values in a text with commas. A comma inside one of the `known` values does not split it."""
    if not isinstance(given, str):
        return [shown(value) for value in given]
    if "," not in given:
        return [given.strip()]
    keys, pieces, values = set(map(value_key, known)), given.split(","), []
    while pieces:
        size = next((n for n in range(len(pieces), 1, -1) if value_key(",".join(pieces[:n])) in keys), 1)
        values.append(",".join(pieces[:size]).strip())
        del pieces[:size]
    return values


def named_values(
    given: Values, profile: Profile, flag: str, notes: list[Message], needed: bool = True, known: Iterable[str] = ()
) -> set[str]:
    """The column's values that the user means. One that it lacks may be a typo, unless an earlier export had it."""
    known = [*profile.tally, *known]
    wanted = {value_key(value): value for value in split_values(given, known)}
    found = {value for value in profile.tally if value_key(value) in wanted}
    if absent := [value or BLANK for key, value in wanted.items() if key not in set(map(value_key, known))]:
        facts = {"flag": flag, "values": absent, "column": profile.name}
        if needed and not found:
            raise InputError("values_unknown", choices=[v or BLANK for v, _ in profile.tally.most_common()], **facts)
        notes.append(Message("values_absent", **facts))
    return found


def value_choices(profile: Profile, among: Iterable[str] | None = None) -> list[Choice]:
    """The column's values with their counts, the commonest first."""
    wanted = set(profile.tally if among is None else among)
    return [
        Choice(value or BLANK, Message("counted", value=value or BLANK, rows=rows))
        for value, rows in profile.tally.most_common()
        if value in wanted
    ]
