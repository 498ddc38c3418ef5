"""From a file as somebody saved it to groups of running times."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from rmes_xl import limits
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.headers import unit_of
from rmes_xl.reading.cells.text import is_blank, tokens
from rmes_xl.reading.dataset import Account, Dataset, Sheet
from rmes_xl.reading.files.delimited import read_delimited
from rmes_xl.reading.files.table import find_table
from rmes_xl.reading.files.workbooks import OLE, ZIP, check_unpacked, read_workbook
from rmes_xl.reading.meaning import lives
from rmes_xl.reading.meaning.log import read_log
from rmes_xl.reading.meaning.roles import Roles
from rmes_xl.reading.options import ReadOptions

_NO_TABLE = ("no_data", "column_missing")


def check_file(path: Path) -> None:
    if not path.is_file():
        raise InputError("file_not_found", path=str(path))
    limits.at_most(path.stat().st_size, limits.FILE_BYTES, "limit_file")
    check_unpacked(path)


def read_file(path: Path, options: ReadOptions | None = None) -> Dataset:
    """The format is told by the content, since exports often carry the wrong extension."""
    options = options or ReadOptions()
    check_file(path)
    content, account = path.read_bytes(), Account()
    if not content.startswith((ZIP, OLE)):
        return _read_sheet(path, read_delimited(content, options, account), options, account)
    found: dict[str, Dataset | InputError] = {}
    for sheet in read_workbook(content, options.sheet):
        try:
            found[sheet.name] = _read_sheet(path, sheet, options, Account([Message("read_sheet", sheet=sheet.name)]))
        except InputError as error:
            found[sheet.name] = error
    tables = [name for name, r in found.items() if isinstance(r, Dataset) or r.message.key not in _NO_TABLE]
    if len(tables) > 1:
        raise InputError("ambiguous_sheets", names=tables)
    result = found[(tables or list(found))[0]] if found else InputError("no_data")
    if isinstance(result, InputError):
        raise result
    if others := [name for name in found if name not in tables]:
        result.account.notes.append(Message("sheets_unused", names=others))
    return result


def _read_sheet(path: Path, sheet: Sheet, options: ReadOptions, account: Account) -> Dataset:
    table = find_table(sheet, options.decimal, account)
    sheet.rows.clear()  # the table holds its own copy, and a long log is large
    roles = Roles(table, options, account)
    used = [table.columns[index] for index in roles.found.values()]
    idle = {k for k, cell in enumerate(used[0].cells) if is_blank(cell) and all(is_blank(c.cells[k]) for c in used)}
    if idle:
        account.skip("no_values", (table.rows[k] for k in sorted(idle)))
        table = table.keep([k for k in range(len(table.rows)) if k not in idle])
        if not table.rows:
            raise InputError("no_data")
    columns = {role: table.columns[index] for role, index in roles.found.items()}
    measure = columns.get("time") or columns.get("lower")
    layout, unit = roles.layout, unit_of(measure.header) if measure else "h"
    _check_flags(columns, options)
    if options.layout is None and lives.names_a_meter(columns) and not lives.is_cumulative(columns):
        raise InputError("ambiguous_meter", column=columns["time"].name)
    if "failed-at" in columns:
        groups = read_log(table, columns, options, account)
    elif layout == "intervals":
        groups = lives.read_inspections(table, columns, account)
    elif "time" in columns and (layout == "events" or (options.layout is None and lives.is_cumulative(columns))):
        layout, groups = "events", lives.read_histories(table, columns, account)
    else:
        groups = lives.read_lives(table, columns, options, account)
    if not groups[0].name:
        groups = [replace(groups[0], name=path.stem)]
    account.facts.insert(0, Message("read_layout", layout=Message(f"layout_{layout}"), rows=len(table.rows)))
    in_order = measure is not None and bool({"tbf", "tef", "entre", "between"} & set(tokens(measure.header)))
    return Dataset(path.name, layout, groups, unit, account, in_order)


def _check_flags(columns: Mapping[str, Column], options: ReadOptions) -> None:
    """A flag that would do nothing is refused, not ignored."""
    of_dates = {"--end": options.end, "--usage": options.usage != 1}
    of_logs = {"--start": options.start, "--ignore-downtime": options.ignore_downtime}
    idle = {} if "failed-at" in columns else of_logs if "installed" in columns else of_dates | of_logs
    for flag, given in idle.items():
        if given:
            raise InputError("flag_needs_dates", flag=flag)
