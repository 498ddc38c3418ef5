"""Which sheet of a workbook to read. That is settled before anything is asked about its columns."""

from __future__ import annotations

from dataclasses import replace

from rmes_xl.errors import InputError, Message
from rmes_xl.names import fold
from rmes_xl.reading.account import Account
from rmes_xl.reading.files.stacking import columns_by_heading, stacked
from rmes_xl.reading.files.table import Table, find_table
from rmes_xl.reading.files.workbooks import Workbook
from rmes_xl.reading.meaning.naming import by_any_name, columns_named, profiles_of
from rmes_xl.reading.meaning.stages import interpret
from rmes_xl.reading.options import ReadOptions, means_all, means_none
from rmes_xl.reading.questions import Choice, OpenQuestionsError, ask_column

# Why a sheet beside the data, such as a cover or a schedule, is passed over.
_NO_TABLE = (
    *("no_data", "no_times", "orders_without_dates", "failures_tallied", "only_months"),
    *("a_schedule", "a_backlog", "only_planned_dates", "only_planned_work"),
)


def settled_table(book: Workbook, options: ReadOptions, flag: str) -> Table:
    wanted = options.sheet
    if wanted is not None and (names := _sheets_named(book, wanted)):
        return stacked([(name, _table(book, name, options)) for name in names])
    if wanted is not None and not options.is_remembered("sheet"):
        raise InputError("unknown_option", name=f"--{flag}", value=wanted, choices=book.names)
    tables = {}
    for name in book.visible:
        try:
            tables[name] = _table(book, name, options)
        except InputError as error:
            if error.message.key != "no_data":
                raise
    if not tables:
        raise InputError("no_data")
    likely = _with_the_columns_named(tables, options) or list(tables)
    if len(likely) > 1:
        likely = _holding_data({name: tables[name] for name in likely})
    if len(likely) > 1:
        raise _which_sheet(tables, likely, flag)
    table = tables[likely[0]]
    if others := [name for name in book.visible if name != likely[0]]:
        table.account.notes.append(Message("sheets_unused", names=others))
    return table


def _sheets_named(book: Workbook, wanted: str) -> list[str]:
    """One name, or several with + between them, or `all`. Nothing if any is missing."""
    by_key = {fold(name): name for name in book.names}
    if fold(wanted) in by_key:
        return [by_key[fold(wanted)]]
    if means_all(wanted):
        return book.visible
    keys = [fold(name) for name in wanted.split("+")]
    return [by_key[key] for key in keys] if by_key.keys() >= set(keys) else []


def _table(book: Workbook, name: str, options: ReadOptions) -> Table:
    return find_table(book.sheet(name), options.decimal, Account([Message("read_sheet", sheet=name)]))


def _with_the_columns_named(tables: dict[str, Table], options: ReadOptions) -> list[str]:
    wanted = [name for name in options.columns.values() if not means_none(name) and not means_all(name)]
    if len(tables) == 1 or not wanted:
        return []
    profiles = {name: profiles_of(table) for name, table in tables.items()}
    return [name for name in tables if all(columns_named(profiles[name], column, by_any_name) for column in wanted)]


def _holding_data(tables: dict[str, Table]) -> list[str]:
    """Each is tried with no flags, so that a later answer cannot change this one. At least the longest is left."""
    longest = max(tables, key=lambda name: len(tables[name].rows))
    others = [name for name in tables if name != longest and _holds_data(tables[name])]
    if others and not _holds_data(tables[longest]):
        return others
    return [name for name in tables if name == longest or name in others]


def _holds_data(table: Table) -> bool:
    try:
        interpret(replace(table, account=Account()), ReadOptions(), "")
    except InputError as error:
        return error.message.key not in _NO_TABLE
    return True


def _which_sheet(tables: dict[str, Table], likely: list[str], flag: str) -> OpenQuestionsError:
    def choice(*names: str) -> Choice:
        label = Message("sheet_with_rows", sheet=" + ".join(names), rows=sum(len(tables[n].rows) for n in names))
        return Choice("+".join(names), label, tuple(column.name[:30] for column in tables[names[0]].columns[:3]))

    likely = sorted(likely, key=lambda name: -len(tables[name].rows))
    choices = [choice(name) for name in likely]
    headings = {name: {key for key in columns_by_heading(table) if key[0]} for name, table in tables.items()}
    if len(alike := [name for name in tables if headings[name] and headings[name] == headings[likely[0]]]) > 1:
        choices.append(choice(*alike))
    rest = [choice(name) for name in tables if name not in likely]
    return OpenQuestionsError([ask_column(flag, Message("ambiguous_sheets"), choices, possible=rest)])
