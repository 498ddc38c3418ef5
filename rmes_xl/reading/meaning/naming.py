"""A table's columns, and the names by which a flag or an earlier report means them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from rmes_xl.errors import InputError
from rmes_xl.names import fold
from rmes_xl.reading.cells.spans import split_spans
from rmes_xl.reading.files.stacking import SOURCE
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import means_none

Finder = Callable[[Sequence[Profile], str], Profile | None]


def profiles_of(table: Table) -> list[Profile]:
    headers = Counter(fold(column.header) for column in table.columns)
    alone, profiles = len(table.columns) - headers[SOURCE] == 1, []
    for k, column in enumerate(table.columns):
        if spans := split_spans(column.cells):
            column = replace(column, cells=spans.starts)
        profiles.append(Profile(k, column, headers[fold(column.header)] > 1, alone, (), spans.ends if spans else None))
    return profiles


def by_any_name(profiles: Sequence[Profile], name: str) -> Profile | None:
    """By its header, or else its letter, or else its number."""
    matches = [p for p in profiles if fold(p.column.name) == fold(name) and (p.column.header or not p.column.letter)]
    if name.isupper() and any(p.shares_header for p in matches):
        matches = []
    matches = matches or [p for p in profiles if p.column.letter == name.upper()]
    matches = matches or [p for p in profiles if str(p.index + 1) == name or fold(p.column.header) == fold(name)]
    return matches[0] if matches else by_lasting_name(profiles, name)


def by_lasting_name(profiles: Sequence[Profile], name: str) -> Profile | None:
    """Never by its place, where another column may stand in the next export."""
    return next((p for p in profiles if fold(lasting_name(profiles, p)) == fold(name)), None)


def lasting_name(profiles: Sequence[Profile], profile: Profile) -> str:
    """Its header, numbered if another column has the same. Only a column with no header goes by its letter."""
    if profile.parts:
        return "+".join(lasting_name(profiles, part) for part in profile.parts)
    header = profile.column.header
    if header and (profile.shares_header or means_none(header)):
        before = sum(fold(other.column.header) == fold(header) for other in profiles[: profile.index])
        return f"{header} #{before + 1}"
    return profile.column.name


def columns_named(profiles: Sequence[Profile], name: str, find: Finder) -> list[Profile] | None:
    """One column, or several with + between their names. A header that has a + of its own wins."""
    if whole := find(profiles, name.strip()):
        return [whole]
    for cut in reversed([k for k, sign in enumerate(name) if sign == "+"]):
        if first := find(profiles, name[:cut].strip()):
            rest = columns_named(profiles, name[cut + 1 :], find)
            return rest and [first, *rest]
    return None


def unknown_column(profiles: Sequence[Profile], name: str, flag: str) -> InputError:
    return InputError("unknown_option", name=f"--{flag}", value=name, choices=[p.column.name for p in profiles])
