"""What surrounds every step: the title, the steps, the files, and what the last action has to say."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl import __version__
from rmes_xl.errors import Message
from rmes_xl.language import LANGUAGES, addressing, current
from rmes_xl.page.screens.costs import costs_step
from rmes_xl.page.screens.markup import Node, button, file_button, label, said, tag, text
from rmes_xl.page.screens.plan import plan_step
from rmes_xl.page.screens.reading import reading_step
from rmes_xl.page.work.reader import Reader
from rmes_xl.page.work.state import COSTS, FILES, PLAN, READING, STEPS, State

_NATIVE_NAMES = {"es": "Español", "en": "English"}


def screen(
    state: State,
    reader: Reader,
    can_undo: bool = False,
    notices: Sequence[Message | str] = (),
    refusal: Message | None = None,
) -> Node:
    with addressing("page"):
        return tag(
            "div",
            _header(state, can_undo),
            tag(
                "div.notices",
                tag("div", tag("p.refusal", said(refusal)) if refusal else None, role="alert"),
                tag("div", *(tag("p.notice", said(notice)) for notice in notices), role="status"),
            ),
            tag(
                "main",
                tag("div.title", tag("h2", text(f"title_{state.step}"), tabindex=-1), _files(state)),
                tag("div", *_step(state, reader), key=state.step),
                data_step=state.step,
            ),
            tag("footer", text("footer", version=__version__)),
        )


def _step(state: State, reader: Reader) -> list[Node]:
    if state.step == READING:
        return reading_step(state, reader.attempt(state))
    if state.step == COSTS:
        return costs_step(state, reader.attempt(state))
    if state.step == PLAN:
        return plan_step(state, reader.plan(state))
    return _files_step()


def _header(state: State, can_undo: bool) -> Node:
    furthest = FILES if not state.paths("export") else PLAN if state.confirmed else READING
    steps = [
        button(
            f"{step}. {text(f'step_{step}')}",
            "go",
            step,
            disabled=step > furthest,
            aria_current="step" if step == state.step else None,
            data_busy=text("busy_plan") if step == PLAN else None,
        )
        for step in STEPS
    ]
    (other,) = (language for language in LANGUAGES if language != current())
    return tag(
        "header",
        tag("h1", "rmes-xl"),
        tag("nav", *steps, aria_label=text("steps")),
        button(text("undo"), "undo", disabled=not can_undo),
        button(text("restart"), "restart", disabled=not state.files),
        button(_NATIVE_NAMES[other], "language", other, lang=other),
    )


def _files(state: State) -> Node:
    chips = [
        tag(
            "li",
            text("file_example" if state.is_example else f"file_{use}", file=path.name),
            button("×", "remove", key, aria_label=text("remove", file=path.name)),
        )
        for key, (path, use) in state.keyed_files().items()
    ]
    return tag("ul.files", *chips)


def _files_step() -> list[Node]:
    busy = text("busy_reading")
    drop = tag(
        "section.card.drop",
        tag("h3", text("drop_title")),
        tag("p", text("drop_help")),
        tag(
            "div.row",
            file_button(text("choose_exports"), "files", look="primary", multiple=True),
            button(text("try_example"), "example"),
        ),
        data_busy=busy,
    )
    paste = tag(
        "form.card",
        tag("label", tag("h3", text("paste_title")), tag("textarea", name="cells", rows=3, data_paste="paste")),
        tag("p.muted", text("paste_help")),
        tag("button", text("paste_read")),
        data_do="paste",
        data_busy=busy,
    )
    more = tag(
        "section.card",
        tag("h3", text("more_files")),
        tag("p.muted", text("report_help")),
        file_button(text("choose_report"), "files", "report"),
        tag("p.muted", text("replacements_help")),
        file_button(label("replacements"), "files", "replacements"),
        data_busy=busy,
    )
    return [tag("p.lead", text("lead")), drop, tag("div.pair", paste, more)]
