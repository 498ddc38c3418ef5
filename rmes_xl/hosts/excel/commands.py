"""The ribbon's buttons. ribbon.bas calls `press`, does the step that it gets, and reports to `resume`.

These write files, so they stay out of `rmes_xl.udfs`, the only module that a cell can reach.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from rmes_xl.books.template import plant_book, template_book
from rmes_xl.errors import InputError, Message, RmesError
from rmes_xl.hosts.excel.cells import fetch_cells
from rmes_xl.hosts.excel.dialogs import CancelledError, Grid, Step, Talk
from rmes_xl.hosts.excel.doctor import check_from_inside
from rmes_xl.hosts.excel.earlier import choose_recipe
from rmes_xl.hosts.excel.folders import folders_for, save_new
from rmes_xl.hosts.excel.sheet_plan import plan_book, read_cells
from rmes_xl.language import addressing, current, say, speaking, words
from rmes_xl.reading.cells.text import is_blank
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.udfs.help import RMES_WHY

_LONGEST_STEM = 60


class Active(NamedTuple):
    """Where the user is. All are empty unless a worksheet is active; `used` and `cell` are addresses."""

    folder: str = ""
    book: str = ""
    sheet: str = ""
    used: str = ""
    cell: str = ""


def _template(active: Active) -> Talk[None]:
    path = save_new(template_book(), f"rmes-xl-{current()}.xlsm", folders_for(""))
    yield from _open(path)


def _plant(active: Active) -> Talk[None]:
    path = save_new(plant_book(), words("books", "plant_file"), folders_for(""))
    yield from _open(path)


def _plan(active: Active) -> Talk[None]:
    if not active.sheet:
        raise InputError("no_active_sheet")
    rows = yield from fetch_cells(active.used)
    if all(is_blank(cell) for row in rows for cell in row):
        raise InputError("active_sheet_empty")
    folders = folders_for(active.folder)
    recipe = yield from choose_recipe(rows, folders)
    data = yield from read_cells(Sheet(active.sheet, rows), active.book, recipe.reading)
    name = say(Message("report_name", stem=PureWindowsPath(active.book).stem[:_LONGEST_STEM]))
    yield from _open(save_new(plan_book(data, recipe), name, folders))


def _open(path: Path) -> Talk[None]:
    yield Step("open", str(path))
    yield Step("say", say(Message("saved_as", path=str(path))))


def _why(active: Active) -> Talk[None]:
    if not active.sheet:
        raise InputError("no_active_sheet")
    ((reason,),) = yield Step("reason", active.cell)
    if not reason:
        reason = str(RMES_WHY((yield Step("values", active.cell))))
    yield Step("say", reason or say(Message("no_error_here")))


def _check(active: Active) -> Talk[None]:
    yield Step("say", "\n".join([*map(str, check_from_inside()), "", say(Message("recalculate_all"))]))


def _guide(active: Active) -> Talk[None]:
    if not _guide_file(current()).exists():  # Windows clears out temporary files
        _guide_file.cache_clear()
    yield Step("view", str(_guide_file(current())))


@cache
def _guide_file(language: str) -> Path:
    """A template to read: it opens at its first steps, and holds the examples and the list of formulas."""
    with speaking(language):
        return save_new(template_book(), say(Message("guide_name")), [Path(tempfile.mkdtemp(prefix="rmes-xl-"))])


BUTTONS: dict[str, Callable[[Active], Talk[None]]] = {
    "template": _template,
    "plant": _plant,
    "plan": _plan,
    "why": _why,
    "check": _check,
    "guide": _guide,
}
_talks: list[Talk[None]] = []  # the one under way: Excel's dialogs are modal


def press(button: str, *where: str | None) -> list[str]:
    """`where` is the fields of `Active`. A newer workbook may send more of them, or an unknown button."""
    _talks.clear()
    if button not in BUTTONS:
        return ["say", say(Message("unknown_button"))]
    _talks.append(BUTTONS[button](Active(*(text or "" for text in where[: len(Active._fields)]))))
    return _advance(next)


def resume(given: Grid) -> list[str]:
    return _advance(lambda talk: talk.send(given))


@addressing("ribbon")
def _advance(move: Callable[[Talk[None]], Step]) -> list[str]:
    try:
        return list(move(_talks[0]) if _talks else Step("done"))
    except (StopIteration, CancelledError):
        _talks.clear()
        return list(Step("done"))
    except RmesError as error:
        message = error.message
    except OSError as error:
        message = Message("system_error", detail=str(error))
    except Exception as error:  # a traceback must not reach a dialog
        message = Message("unexpected", kind=type(error).__name__, detail=str(error)[:80])
    _talks.clear()
    return list(Step("say", say(message)))


if sys.platform == "win32":  # elsewhere xlwings' decorators do nothing
    import xlwings as xw

    press.__annotations__, resume.__annotations__ = {}, {}  # xlwings would take them for converters
    xw.sub(press)
    xw.sub(xw.arg("given", ndim=2, err_to_str=True)(resume))
