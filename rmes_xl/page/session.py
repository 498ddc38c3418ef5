"""The Python side of the page: an action comes in as JSON, and the whole screen goes back."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from rmes_xl.books.report import report_book
from rmes_xl.books.writer import write_book
from rmes_xl.errors import InputError, Message, RmesError
from rmes_xl.garbage import without_collection
from rmes_xl.language import addressing, say, speaking
from rmes_xl.page.screens.frame import screen
from rmes_xl.page.work import choosing, giving, pricing
from rmes_xl.page.work.action import Action, Upload
from rmes_xl.page.work.reader import Reader
from rmes_xl.page.work.state import COSTS, FILES, PLAN, READING, State

_TYPED = ("cost", "plan_option")
_UNDONE = 50  # choices that can be taken back


def _go(action: Action) -> State:
    step = int(action.key)
    if step == PLAN and (names := pricing.half_priced(action.state, action.reader.attempt(action.state).parts)):
        raise InputError("page_half_priced", names=names)
    return replace(action.state, step=step)


_CHOICES: dict[str, Callable[[Action], State]] = {
    "files": giving.add_files,
    "paste": giving.add_pasted,
    "example": giving.try_example,
    "remove": giving.remove_file,
    "restart": lambda action: State(),
    "role": choosing.set_role,
    "answer": choosing.answer,
    "mark": choosing.mark_type,
    "no_other_failures": choosing.no_other_failures,
    "option": choosing.set_option,
    "forget": choosing.forget_choices,
    "part": pricing.name_part,
    "words": pricing.add_words,
    "cost": pricing.set_cost,
    "costs": pricing.paste_costs,
    "plan_option": pricing.set_plan_option,
}
_MOVES: dict[str, Callable[[Action], State]] = {
    "go": _go,
    "confirm": lambda action: replace(action.state, confirmed=True, step=COSTS),
    "in_full": lambda action: replace(action.state, in_full=action.state.in_full | {action.key}),
    "language": lambda action: action.state,
    "download": lambda action: action.state,
}


class Session:
    def __init__(self) -> None:
        self._state, self._reader = State(), Reader()
        self._earlier: list[State] = []
        self._unsaved = False
        self._refused: tuple[str, str, Message] | None = None  # an action, its key, and why

    def act(self, request: str) -> str:
        """`request` has `do` and `language`, and may have `key`, `values`, `files` and `hurried`.

        The reply has the `screen`, whether the action was `refused`, the path of any `download`, and whether choices
        made since the last one are `unsaved`.
        """
        asked = json.loads(request)
        uploads = tuple(Upload(Path(file["path"]), file["size"]) for file in asked.get("files", ()))
        action = Action(self._state, self._reader, asked.get("key", ""), tuple(asked.get("values", ())), uploads)
        reply: dict[str, object]
        with speaking(asked["language"]), without_collection():
            try:
                reply = self._do(asked["do"], action, asked.get("hurried", False))
            except Exception as error:  # whatever went wrong, the user's choices stay
                self._refused = asked["do"], action.key, _reason(error)
                shown = screen(self._state, self._reader, bool(self._earlier), refusal=_reason(error))
                reply = {"screen": shown, "refused": True}
        return json.dumps(reply | {"unsaved": self._unsaved and bool(self._state.files)}, allow_nan=False)

    def _do(self, name: str, action: Action, hurried: bool) -> dict[str, object]:
        earlier = self._earlier
        with addressing("page"):
            if name == "undo":
                state, earlier = (earlier[-1], earlier[:-1]) if earlier else (self._state, earlier)
            elif name in _MOVES:
                state = _MOVES[name](action)
            else:
                state, earlier = _CHOICES[name](action), [*earlier[-_UNDONE:], self._state]
        state = replace(state, step=min(state.step, self._furthest(state)))
        refusal = self._standing_refusal(name, action.key, hurried)
        reply: dict[str, object] = {"screen": screen(state, self._reader, bool(earlier), action.notices, refusal)}
        if name == "download":
            reply["download"] = str(self._workbook(state, action.key))
        self._unsaved = name != "download" and (self._unsaved or name not in _MOVES)
        self._state, self._earlier = state, earlier
        return reply

    def _standing_refusal(self, name: str, key: str, hurried: bool) -> Message | None:
        """One stays for a user who acted before it could be shown, or who types on down the list of costs."""
        if self._refused:
            refused, refused_key, why = self._refused
            if hurried or (name in _TYPED and refused in _TYPED and key != refused_key):
                return why
        self._refused = None
        return None

    def _furthest(self, state: State) -> int:
        if not state.paths("export"):
            return FILES
        return PLAN if state.confirmed and self._reader.attempt(state).data else READING

    def _workbook(self, state: State, suffix: str) -> Path:
        """As `rmes-xl report` writes it."""
        name = say(Message("report_name", stem=state.paths("export")[-1].stem))
        path = Path(tempfile.mkdtemp(), name).with_suffix(suffix)
        write_book(report_book(self._reader.plan(state), live=suffix == ".xlsm"), path)
        return path


def _reason(error: Exception) -> Message:
    if isinstance(error, RmesError):
        return error.message
    if isinstance(error, MemoryError):
        return Message("page_out_of_memory")
    return Message("page_unexpected", kind=type(error).__name__, detail=str(error)[:80])
