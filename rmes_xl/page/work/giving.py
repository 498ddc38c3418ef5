"""The actions that give or take away files."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from rmes_xl import limits
from rmes_xl.errors import InputError, Message
from rmes_xl.page.work.action import Action, Upload
from rmes_xl.page.work.reader import Reader
from rmes_xl.page.work.state import OF_THE_FILE, READING, Change, Dropped, State
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.naming import by_any_name, columns_named, profiles_of
from rmes_xl.reading.options import ROLES, means_none
from rmes_xl.reading.questions import OpenQuestionsError
from rmes_xl.reading.recipe import Recipe, usual_names
from rmes_xl.reading.source import read_costs, read_recipe, sheet_names

_EXAMPLES = Path(__file__).parents[2] / "examples"


def checked(upload: Upload) -> Path:
    limits.at_most(upload.size, limits.FILE_BYTES, "limit_file")
    if not upload.path.is_file():
        raise InputError("page_unreadable")
    return upload.path


def text_file(text: str, name: str) -> Upload:
    path = Path(tempfile.mkdtemp(), name)
    return Upload(path, path.write_bytes(text.encode("utf-8", "replace")))


def add_files(action: Action) -> State:
    """`key` is their use, if the user said it. All are taken, or none."""
    state = State() if action.state.is_example else action.state
    for upload in action.uploads:
        try:
            state = _with_file(state, checked(upload), action.key, action.reader)
        except InputError as error:
            raise InputError("page_file_refused", file=upload.path.name, why=error.message) from None
    return replace(state, step=READING, confirmed=False) if state.paths("export") else state


def add_pasted(action: Action) -> State:
    if not action.value.strip():
        raise InputError("page_nothing_pasted")
    return add_files(replace(action, key="export", uploads=(text_file(action.value, str(Message("page_pasted"))),)))


def try_example(action: Action) -> State:
    return State(
        files=(Dropped(_EXAMPLES / "fleet_simulated.csv", "export"),),
        changes=(Change({"failure-kinds": ("PM01",)}),),
        prices={**read_costs(_EXAMPLES / "fleet_costs_simulated.csv")},
        is_example=True,
        step=READING,
    )


def remove_file(action: Action) -> State:
    if action.state.is_example:
        return State()
    files = tuple(file for key, file in action.state.keyed_files().items() if key != action.key)
    state = replace(action.state, files=files, confirmed=False)
    return state if state.paths("report") else replace(state, recipe=Recipe())


def _with_file(state: State, path: Path, use: str, reader: Reader) -> State:
    use = use or ("report" if _is_report(path) else "export")
    others = [file for file in state.files if use == "export" or file.use != use]
    is_first = use == "export" and not state.paths("export")
    state = replace(state, files=(*others, Dropped(path, use)))
    if use == "report":
        return replace(state, recipe=read_recipe(path))
    if is_first:
        state = _without(state, OF_THE_FILE)
    if state.paths("export"):
        with suppress(OpenQuestionsError):  # the reading will ask
            table = reader.tables(state).main
            state = _without(state, _flags_that_miss(state, table)) if is_first else state
    return state


def _is_report(path: Path) -> bool:
    """An export may have a sheet of that name too."""
    with suppress(InputError):
        return not set(usual_names()).isdisjoint(sheet_names(path)) and _has_recipe(path)
    return False


def _has_recipe(path: Path) -> bool:
    try:
        read_recipe(path)
    except InputError as error:
        return error.message.key != "no_recipe"
    return True


def _flags_that_miss(state: State, table: Table) -> set[str]:
    """Choices outlast their export, to serve a corrected one. None is kept if they name a column that it lacks."""
    columns, chosen = profiles_of(table), [item for change in state.changes for item in change.flags.items()]
    named = [str(value) for flag, value in chosen if flag in ROLES and value and not means_none(value)]
    fits = all(columns_named(columns, name, by_any_name) for name in named)
    return {"failure-kinds", "renewal-kinds"} if fits else {flag for flag, _ in chosen}


def _without(state: State, flags: Iterable[str]) -> State:
    return replace(state, changes=tuple(change for change in state.changes if change.flags.keys().isdisjoint(flags)))
