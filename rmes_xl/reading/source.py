"""From a file as somebody saved it, or a DataFrame, to a data set."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rmes_xl import limits
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.account import Account
from rmes_xl.reading.cost_table import read_cost_table
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.delimited import read_delimited
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.table import find_table
from rmes_xl.reading.files.workbooks import OLE, ZIP, check_unpacked, read_workbook
from rmes_xl.reading.frames import frame_table
from rmes_xl.reading.meaning.stages import interpret
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError, as_question, which_sheet
from rmes_xl.records.costs import Costs

if TYPE_CHECKING:
    from pandas import DataFrame

# Why a sheet beside the data, such as a cover or a schedule, is passed over.
_NO_TABLE = (
    *("no_data", "no_times", "orders_without_dates", "failures_tallied"),
    *("a_schedule", "a_backlog", "only_planned_dates", "only_planned_work"),
)


def check_file(path: Path) -> None:
    if not path.is_file():
        raise InputError("file_not_found", path=str(path))
    limits.at_most(path.stat().st_size, limits.FILE_BYTES, "limit_file")
    check_unpacked(path)


def read_source(source: str | os.PathLike[str] | DataFrame, options: ReadOptions) -> Dataset:
    if isinstance(source, str | os.PathLike):
        return read_file(Path(source), options)
    return interpret(frame_table(source, options.decimal), options, "data")


def read_costs(source: str | os.PathLike[str] | DataFrame) -> dict[tuple[str, str], Costs]:
    """A table of costs: a DataFrame, a text file, or the first sheet of a workbook."""
    if not isinstance(source, str | os.PathLike):
        columns = frame_table(source, None).columns
        return read_cost_table([[c.header for c in columns], *zip(*(c.cells for c in columns))], "costs")
    check_file(path := Path(source))
    content = path.read_bytes()
    if content.startswith((ZIP, OLE)):
        sheet = next(read_workbook(content, None), Sheet("", []))
    else:
        sheet = read_delimited(content, ReadOptions(), Account())
    if not (costs := read_cost_table(sheet.rows, path.name, {",": ".", ";": ","}.get(sheet.delimiter or ""))):
        raise InputError("bad_cost_table", name=path.name)
    return costs


def read_file(path: Path, options: ReadOptions | None = None) -> Dataset:
    """The format is told by the content, since exports often carry the wrong extension."""
    options = options or ReadOptions()
    check_file(path)
    content, account = path.read_bytes(), Account()
    if not content.startswith((ZIP, OLE)):
        with _as_questions():
            return _read_sheet(path, read_delimited(content, options, account), options, account)
    found: dict[str, Dataset | InputError] = {}
    for sheet in read_workbook(content, options.sheet):
        try:
            with _as_questions():
                account = Account([Message("read_sheet", sheet=sheet.name)])
                found[sheet.name] = _read_sheet(path, sheet, options, account)
        except InputError as error:
            found[sheet.name] = error
    tables = [name for name, r in found.items() if isinstance(r, Dataset) or r.message.key not in _NO_TABLE]
    if len(tables) > 1:
        raise which_sheet(tables)
    result = found[(tables or list(found))[0]] if found else InputError("no_data")
    if isinstance(result, InputError):
        raise result
    if others := [name for name in found if name not in tables]:
        result.account.notes.append(Message("sheets_unused", names=others))
    return result


@contextmanager
def _as_questions() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if question := as_question(error):
            raise OpenQuestionsError([question]) from None
        raise


def _read_sheet(path: Path, sheet: Sheet, options: ReadOptions, account: Account) -> Dataset:
    table = find_table(sheet, options.decimal, account)
    sheet.rows.clear()  # the table holds its own copy, and a long log is large
    return interpret(table, options, path.name)
