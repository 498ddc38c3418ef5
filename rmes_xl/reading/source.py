"""From files as somebody saved them, or DataFrames, to a data set."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rmes_xl import limits
from rmes_xl.errors import InputError
from rmes_xl.reading.account import Account
from rmes_xl.reading.cost_table import read_cost_table
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.delimited import read_delimited
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.stacking import stacked
from rmes_xl.reading.files.table import Table, find_table
from rmes_xl.reading.files.workbooks import OLE, ZIP, Workbook, check_unpacked
from rmes_xl.reading.frames import frame_table
from rmes_xl.reading.meaning.stages import Named, first_draft, interpret_draft
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError, as_question
from rmes_xl.reading.recipe import Recipe, find_recipe, usual_names
from rmes_xl.reading.sheets import settled_table
from rmes_xl.reading.word_table import read_word_table
from rmes_xl.records.costs import Costs

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | os.PathLike[str] | DataFrame"


def check_file(path: Path) -> None:
    if not path.is_file():
        raise InputError("file_not_found", path=str(path))
    limits.at_most(path.stat().st_size, limits.FILE_BYTES, "limit_file")
    check_unpacked(path)


def read_file(path: Path, options: ReadOptions | None = None) -> Dataset:
    return read_sources([path], options or ReadOptions())


def read_sources(
    sources: Sequence[Source], options: ReadOptions, replacements: Source | None = None, parts: Source | None = None
) -> Dataset:
    """Several sources are stacked. `replacements` and `parts` stand in for the files that the options name."""
    if not sources:
        raise InputError("no_data")
    replacements = options.replacements if replacements is None else replacements
    parts = options.parts if parts is None else parts
    if parts is not None:
        words = read_word_table(_grid(parts).rows, _name(parts, "parts"))
        options = replace(options, part_words=(*words, *options.part_words))
    with as_questions():
        tables = read_tables(sources, options, replacements)
        data = interpret_draft(first_draft(tables.main, options, tables.names[0]), tables.source, tables.replacements)
    if parts is not None and data.tagging is None:
        raise InputError("parts_need_text")
    return data


class Tables(NamedTuple):
    """What the files hold, before it has any meaning. `names` are those of the exports stacked in `main`."""

    main: Table
    names: list[str]
    replacements: Named | None

    @property
    def source(self) -> str:
        return ", ".join(self.names)


def read_tables(sources: Sequence[Source], options: ReadOptions, replacements: Source | None = None) -> Tables:
    names = _names(sources)
    table = stacked([(name, _table(source, options)) for name, source in zip(names, sources)])
    if replacements is None:
        return Tables(table, names, None)
    own = ReadOptions(sheet=options.replacements_sheet, encoding=options.encoding, decimal=options.decimal)
    return Tables(table, names, (_name(replacements, "replacements"), _table(replacements, own, "replacements-sheet")))


def _name(source: Source, of_a_frame: str) -> str:
    return Path(source).name if isinstance(source, str | os.PathLike) else of_a_frame


def _names(sources: Sequence[Source]) -> list[str]:
    names = [_name(source, "data") for source in sources]
    return [f"{name} #{k}" if names.count(name) > 1 else name for k, name in enumerate(names, 1)]


def _table(source: Source, options: ReadOptions, sheet_flag: str = "sheet") -> Table:
    """The format is told by the content, since exports often carry the wrong extension."""
    if not isinstance(source, str | os.PathLike):
        return frame_table(source, options.decimal)
    content = _content(Path(source))
    if content.startswith((ZIP, OLE)):
        return settled_table(Workbook(content), options, sheet_flag)
    account = Account()
    return find_table(read_delimited(content, options, account), options.decimal, account)


def _content(path: Path) -> bytes:
    check_file(path)
    return path.read_bytes()


@contextmanager
def as_questions() -> Iterator[None]:
    """An error that an answer would settle is raised as a question."""
    try:
        yield
    except InputError as error:
        if question := as_question(error):
            raise OpenQuestionsError([question]) from None
        raise


def _grid(source: Source) -> Sheet:
    """A small table: a DataFrame, a text file, or the first sheet of a workbook."""
    if not isinstance(source, str | os.PathLike):
        columns = frame_table(source, None).columns
        return Sheet("", [[c.header for c in columns], *map(list, zip(*(c.cells for c in columns)))])
    content = _content(Path(source))
    if content.startswith((ZIP, OLE)):
        book = Workbook(content)
        return next((sheet for sheet in map(book.sheet, book.visible) if sheet.rows), Sheet("", []))
    return read_delimited(content, ReadOptions(), Account())


def read_costs(source: Source) -> dict[tuple[str, str], Costs]:
    sheet, name = _grid(source), _name(source, "costs")
    costs = read_cost_table(sheet.rows, name, {",": ".", ";": ","}.get(sheet.delimiter or ""))
    if not costs and isinstance(source, str | os.PathLike):
        raise InputError("bad_cost_table", name=name)
    return costs


def read_recipe(source: str | os.PathLike[str]) -> Recipe:
    """That of an earlier report, however a spreadsheet has saved it since."""
    content = _content(path := Path(source))
    if not content.startswith((ZIP, OLE)):
        raise InputError("no_recipe", name=path.name)
    book = Workbook(content)
    likely_first = sorted(book.names, key=lambda name: name not in usual_names())
    return find_recipe(map(book.sheet, likely_first), path.name)


def sheet_names(path: Path) -> list[str]:
    """The visible ones; none for a file that is no workbook."""
    content = _content(path)
    return Workbook(content).visible if content.startswith((ZIP, OLE)) else []
