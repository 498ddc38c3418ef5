"""The earlier reports that "Plan from this sheet" can follow: those in the folders where it saves its own."""

from __future__ import annotations

import datetime as dt
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path

from rmes_xl.errors import InputError, Message
from rmes_xl.hosts.excel.dialogs import Grid, Talk, ask
from rmes_xl.names import fold
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.options import NONE, means_all, means_none
from rmes_xl.reading.questions import Choice, ask_among
from rmes_xl.reading.recipe import Recipe, find_recipe, usual_names

_LOOKED_AT, _OFFERED, _HEADER_ROWS = 60, 5, 60  # the newest workbooks of a folder; reports; rows of the sheet
_RECIPE_ROWS, _RECIPE_COLUMNS = 20_000, 10


def choose_recipe(rows: Grid, folders: Sequence[Path]) -> Talk[Recipe]:
    """Nothing is asked unless some report was made from columns like these."""
    headers = {fold(shown(cell)) for row in rows[:_HEADER_ROWS] for cell in row}
    found = dict(islice(_fitting_reports(folders, headers), _OFFERED))
    if not found:
        return Recipe()
    choices = [Choice(str(path), Message("earlier_report", file=path.name, saved=_saved(path))) for path in found]
    chosen = yield from ask(ask_among("like", Message("which_report"), [*choices, Choice(NONE, Message("no_report"))]))
    recipe = found.get(Path(str(chosen)), Recipe())
    if isinstance(recipe, InputError):
        raise recipe
    return recipe


def _saved(path: Path) -> dt.datetime:
    return dt.datetime.fromtimestamp(path.stat().st_mtime)


def _fitting_reports(folders: Sequence[Path], headers: set[str]) -> Iterator[tuple[Path, Recipe | InputError]]:
    """The newest first. One whose recipe was spoilt by an edit is offered too, so that the user learns why."""
    for folder in dict.fromkeys(folders):
        books: list[Path] = []
        with suppress(OSError):
            books = sorted(folder.glob("*.xls[xm]"), key=_saved, reverse=True)[:_LOOKED_AT]
        for path in filter(_has_a_recipe, books):
            try:
                recipe = _recipe_in(path)
            except InputError as error:
                if error.message.key != "no_recipe":
                    yield path, error
            else:
                if _fits(recipe, headers):
                    yield path, recipe


def _has_a_recipe(path: Path) -> bool:
    """By the names of its sheets, which takes no time however large the workbook is."""
    try:
        with zipfile.ZipFile(path) as package:
            listed = package.read("xl/workbook.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    return any(f'name="{name}"'.encode() in listed for name in usual_names())


def _recipe_in(path: Path) -> Recipe:
    import openpyxl  # calamine needs a DLL that not every Windows has, so no button may load it

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(path, True, data_only=True)) as book,
        ):
            pages = [book[name] for name in usual_names() if name in book]
            limits = {"max_row": _RECIPE_ROWS, "max_col": _RECIPE_COLUMNS, "values_only": True}
            sheets = [Sheet(page.title, [list(row) for row in page.iter_rows(**limits)]) for page in pages]
    except Exception:  # a damaged file raises whatever its parser trips on
        raise InputError("no_recipe", name=path.name) from None
    return find_recipe(sheets, path.name)


def _fits(recipe: Recipe, headers: set[str]) -> bool:
    """Whether the sheet has at least half of the columns that the report used."""
    names = [name for name in recipe.reading.columns.values() if not means_none(name) and not means_all(name)]
    present = [fold(name) in headers or fold(name.split("+")[0].split(" #")[0]) in headers for name in names]
    return 0 < sum(present) >= len(present) / 2
