"""The actions that change the reading."""

from __future__ import annotations

from dataclasses import replace

from rmes_xl.errors import InputError
from rmes_xl.page.work.action import Action, typed_numbers
from rmes_xl.page.work.reader import Attempt
from rmes_xl.page.work.state import Change, Setting, State
from rmes_xl.reading.meaning.naming import lasting_name
from rmes_xl.reading.meaning.values import BLANK
from rmes_xl.reading.options import NONE

JOINED = "+"  # before a role that the column shares with those that have it


def set_role(action: Action) -> State:
    """`key` is the column's place, and `value` its role; blank for none."""
    state, role = action.state, action.value.removeprefix(JOINED)
    if state.changes and state.changes[-1].column == action.key:
        # Going down a list with the arrow keys picks each role on the way, which must not stay taken.
        state = replace(state, changes=state.changes[:-1])
    attempt = action.reader.attempt(state)
    assert attempt.draft is not None
    column = attempt.draft.columns[int(action.key)]
    name = lasting_name(attempt.draft.columns, column)
    flags: dict[str, Setting] = {}
    for held in attempt.roles_of(column):
        others = [other for other in _columns_of(attempt, held) if other != name]
        flags[held] = "+".join(others) or (None if role else NONE)
    if flags.get("component") == NONE and (texts := _columns_of(attempt, "text")):
        flags.setdefault("text", "+".join(texts))  # or "no components" would rule out the texts too
    if role:
        shared = _columns_of(attempt, role) if action.value.startswith(JOINED) else []
        flags[role] = "+".join(dict.fromkeys([*shared, name]))
    return state.changed(Change(flags, action.key if role else ""))


def _columns_of(attempt: Attempt, role: str) -> list[str]:
    draft = attempt.draft
    if draft is None or (profile := draft.roles.get(role)) is None:
        return []
    return [lasting_name(draft.columns, draft.columns[one.index]) for one in profile.parts or [profile]]


def answer(action: Action) -> State:
    """`key` is the question's flag, and `values` those of its choices that were picked."""
    questions = action.reader.attempt(action.state).questions
    question = next((question for question in questions if question.flag == action.key), None)
    if question is None:  # a second click, on a question that the first has settled
        return action.state
    picked = [choice for choice in (*question.choices, *question.others) if choice.value in action.values]
    if not picked:
        raise InputError("page_pick_one")
    return _answered(action, question.flag, question.answer(picked))


def mark_type(action: Action) -> State:
    marks = {kind: mark for kind, mark in {**action.state.marks, action.key: action.value}.items() if mark}
    return replace(action.state, marks=marks, confirmed=False)


def no_other_failures(action: Action) -> State:
    draft = action.reader.attempt(action.state).draft
    assert draft is not None
    failures = tuple(kind or BLANK for kind, meaning in draft.kinds.items() if meaning == "failure")
    if not failures:
        raise InputError("page_mark_a_failure")
    return _answered(action, "failure-kinds", failures)


def _answered(action: Action, flag: str, value: Setting) -> State:
    """An answer about the types of order also settles their column, which would else be searched for by them."""
    columns = _columns_of(action.reader.attempt(action.state), "kind") if flag.endswith("-kinds") else []
    settled: dict[str, Setting] = {"kind": "+".join(columns)} if columns else {}
    return action.state.changed(Change(settled | {flag: value}))


def set_option(action: Action) -> State:
    """`key` is a flag of `report`. A blank leaves it to the reader."""
    flag, text = action.key, action.value.strip()
    value: Setting = text or None
    if flag == "shortest-stop":
        (value,) = typed_numbers([text], f"--{flag}")
    elif flag == "usage":
        (percent,) = typed_numbers([text], f"--{flag}")
        value = None if percent is None else percent / 100
    elif flag in ("ignore-downtime", "keep-duplicates"):
        value = True if text else None
    elif flag == "where":
        value = tuple(line.strip() for line in text.splitlines() if line.strip()) or None
    return action.state.changed(Change({flag: value}))


def forget_choices(action: Action) -> State:
    return replace(action.state, changes=(), marks={}, confirmed=False)
