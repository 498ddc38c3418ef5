"""What the user picks beside an export. A choice names its column or its type of order, and so follows it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest

from rmes_xl.errors import Message
from rmes_xl.language import say
from rmes_xl.names import name_key
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.naming import by_lasting_name, columns_named, lasting_name, profiles_of
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import MARKS, NONE, ReadOptions
from rmes_xl.udfs.log_sheet.board import Row, pieces
from rmes_xl.udfs.log_sheet.entries import OPTIONS, Offer, as_key, wordings
from rmes_xl.udfs.log_sheet.plant.entries import Answers
from rmes_xl.udfs.log_sheet.plant.tables import COLUMNS, LISTS, READING, SETTINGS
from rmes_xl.udfs.log_sheet.reading import PastedLog, marks_of, read_pasted
from rmes_xl.udfs.log_sheet.setup import kind_row


@lru_cache(maxsize=2)
def read_by_name(table: Table, answers: Answers) -> PastedLog:
    options = ReadOptions(start=answers.start, end=answers.end, usage=answers.usage, part_words=answers.part_words)
    columns, stale = profiles_of(table), []
    for setting, entry in zip(SETTINGS, answers.settings):
        if entry:
            chosen = _value_in(columns, setting, entry)
            options = options.given(setting, chosen)
            stale += [] if chosen else [entry]
    marks, unused = marks_of(answers.marks, _mark_in)
    return read_pasted(table, options, marks, stale + unused)


def _fixed_offers(setting: str) -> list[Offer]:
    """The choices that are no column."""
    if setting in OPTIONS:
        return [Offer(Message(key), value) for value, key in OPTIONS[setting].items()]
    offers = [] if setting == "failed-at" else [Offer(Message("sheet_no_column"), NONE)]
    if setting == "family":
        offers.append(Offer(Message("plant_one_family"), "all"))
    return offers


def _value_in(columns: Sequence[Profile], setting: str, entry: str) -> str | None:
    """None if this export has no such choice."""
    for offer in _fixed_offers(setting):
        if as_key(entry) in wordings(offer.label):
            return offer.value
    named = columns_named(columns, entry, by_lasting_name) if setting in COLUMNS else None
    return "+".join(column.reference for column in named) if named else None


def list_tables(log: PastedLog) -> dict[str, list[Row]]:
    columns, lists = log.draft.columns, []
    for setting in LISTS:
        choices = [say(offer.label) for offer in _fixed_offers(setting)]
        if setting == "group":
            choices += [" + ".join(lasting_name(columns, one) for one in place) for place in log.draft.places_offered]
        if setting in COLUMNS:
            choices += [lasting_name(columns, column) for column in columns]
        lists.append([pieces(choice, 1)[0] for choice in choices[: READING["lists"].rows]])
    marks = len(MARKS) if "action" in log.draft.roles else len(MARKS) - 1
    return {"lists": list(zip_longest(*lists)), "lengths": [[*map(len, lists), marks]]}


def _mark_offers(kind: str) -> list[Offer]:
    name = kind or Message("no_value")
    return [Offer(Message("sheet_mark", kind=name, meaning=Message(f"sheet_means_{mark}")), mark) for mark in MARKS]


def _mark_in(entry: str) -> tuple[str, str | None]:
    """The type that an entry names, and its mark; None if it is no mark."""
    named, colon, _ = entry.rpartition(": ")
    kind = "" if as_key(named) in wordings(Message("no_value")) else named
    marks = [offer.value for offer in _mark_offers(kind) if colon and as_key(entry) in wordings(offer.label)]
    return kind, marks[0] if marks else None


def kind_rows(log: PastedLog, marks: Sequence[str]) -> list[Row]:
    """Each type on the row of its mark, and the others on the free rows: a new type never lands beside an old mark."""
    places = range(READING["kinds"].rows)  # all of them, or the lists below the last would offer #N/A
    if not log.kinds:
        return [[] for _ in places]
    waiting = {name_key(kind): kind for kind in log.kinds}
    rows: dict[int, Row] = {}
    spare = []  # rows whose entry marks no type of this export
    for place, entry in enumerate(marks):
        named, mark = _mark_in(entry)
        if mark and (kind := waiting.pop(name_key(named), None)) is not None:
            rows[place] = kind_row(log, kind, _mark_offers(kind))
        elif mark:
            spare.append(place)
            if not any(name_key(known) == name_key(named) for known in log.kinds):
                rows[place] = [named, 0, say(Message("plant_absent"))]
    free = [place for place in places if place not in rows and place not in spare]
    for place, kind in zip(free + spare, waiting.values()):
        rows[place] = kind_row(log, kind, _mark_offers(kind))
    return [rows.get(place, []) for place in places]
