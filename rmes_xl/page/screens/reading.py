"""The reading: its questions, the first rows under their roles, and the types of order."""

from __future__ import annotations

from collections.abc import Iterator

from rmes_xl.errors import Message
from rmes_xl.page.screens.markup import (
    Node,
    button,
    card,
    label,
    number,
    options,
    said,
    select,
    show_all,
    table,
    tag,
    text,
)
from rmes_xl.page.screens.settings import more_options
from rmes_xl.page.screens.totals import checks_card, totals_card
from rmes_xl.page.work.choosing import JOINED
from rmes_xl.page.work.reader import Attempt
from rmes_xl.page.work.state import State
from rmes_xl.reading.cells.text import cut, shown
from rmes_xl.reading.meaning.draft import MOST_KINDS, Draft
from rmes_xl.reading.meaning.summary import marks_of_kinds
from rmes_xl.reading.options import BY_ACTION, NONE, ROLES, roles_of
from rmes_xl.reading.questions import Choice, Question

_ROWS, _LONGEST, _OFFERED = 6, 36, 8
_MARKS = ("failure", "renewal", BY_ACTION, "skipped")
_OF_SEVERAL_COLUMNS = ("group", "failed-at", "restored-at", "downtime", "cost", "text", "component")
# The colour of a role's column. Its name is always above it too.
_TONES = {
    "asset": ("group", "name", "family"),
    "kind": ("kind", "status"),
    "part": ("component", "mode", "text", "action"),
    "amount": ("cost", "count", "meter", "downtime"),
}


def reading_step(state: State, attempt: Attempt) -> list[Node]:
    draft = attempt.draft
    has_types = draft is not None and bool(draft.kinds)
    asked = [question for question in attempt.questions if not (has_types and question.flag == "failure-kinds")]
    choices = tag(
        "div",
        _refusal(state, attempt.error) if attempt.error else None,
        # One at a time, since an answer may settle the next.
        _question(asked[0], optional=attempt.data is not None) if asked else None,
        _rows(attempt, draft) if draft else None,
        _types(state, attempt, draft) if draft and has_types else None,
        checks_card(attempt),
        more_options(attempt),
    )
    return [tag("div.split", choices, totals_card(attempt))]


def _refusal(state: State, error: Message) -> Node:
    forget = button(text("forget"), "forget") if state.changes or state.marks else None
    why = tag("p", said(error), role="alert")
    return card(text("cannot_read"), why, tag("p.muted", text("cannot_read_help")), forget, look="problem")


def _question(question: Question, optional: bool) -> Node:
    def offered(choice: Choice) -> Node:
        box = tag("input", type="checkbox" if question.many else "radio", name="choice", value=choice.value)
        samples = tag("small", " | ".join(choice.samples)) if choice.samples else None
        return tag("label.choice", box, tag("span", str(choice.label)), samples, key=choice.value)

    listed, rest = [*question.choices], [*question.others]
    if question.many:
        listed, rest = listed + rest, []
    elif len(listed) > _OFFERED and question.likely:
        listed = [choice for choice in listed if choice in question.likely or choice.value == NONE]
        rest = [choice for choice in question.choices if choice not in listed] + rest
    return tag(
        "form.card.question",
        tag(
            "fieldset",
            tag("legend", said(question.doubt)),
            tag("p.muted", text("optional_question")) if optional else None,
            *map(offered, listed),
            tag("details", tag("summary", text("other_columns")), *map(offered, rest)) if rest else None,
        ),
        tag("button.primary", text("answer")),
        data_do="answer",
        data_key=question.flag,
        key=question.flag,
    )


def _rows(attempt: Attempt, draft: Draft) -> Node:
    tones = [_tone(attempt.roles_of(column)) for column in draft.columns]
    roles = [tag(f"td.{tone}", *controls) for controls, tone in zip(_role_lists(attempt, draft), tones)]
    headers = [
        tag(f"th.{tone}", tag("small", column.column.letter), cut(column.column.header, 2 * _LONGEST), scope="col")
        for column, tone in zip(draft.columns, tones)
    ]
    rows = []
    for row in range(min(_ROWS, len(draft.table.rows))):
        cells = [cut(shown(column.cells[row]), _LONGEST) for column in draft.table.columns]
        rows.append(tag("tr", *(tag(f"td.{tone}", cell) for cell, tone in zip(cells, tones))))
    grid = tag("table.rows", tag("thead", tag("tr.roles", *roles), tag("tr", *headers)), tag("tbody", *rows))
    # In a wide export, most roles are out of sight.
    used = [
        tag(f"li.{_tone([role])}", tag("b", label(role)), f": {profile.name}")
        for role, profile in draft.in_order().items()
    ]
    return card(text("rows_title"), tag("p.muted", text("rows_help")), tag("div.wide", grid), tag("ul.used", *used))


def _tone(roles: list[str]) -> str:
    if not roles:
        return "unused"
    return next((tone for tone, among in _TONES.items() if roles[0] in among), "time")


def _role_lists(attempt: Attempt, draft: Draft) -> Iterator[list[Node]]:
    """For each column, the list of its roles."""
    possible: tuple[str, ...] = ROLES
    if attempt.data or attempt.is_log:
        possible = roles_of(attempt.data.layout if attempt.data else "events", draft.roles)
    alone = options({"": text("not_used")} | {role: label(role) for role in (*possible, *draft.roles)})
    shared = {
        role: text("joined_to", role=label(role), column=profile.reference)
        for role, profile in draft.in_order().items()
        if role in _OF_SEVERAL_COLUMNS
    }
    for column in draft.columns:
        held = attempt.roles_of(column)
        together = options({JOINED + role: words for role, words in shared.items() if role not in held})
        choices = [*alone, tag("optgroup", *together, label=text("joined")) if together else None]
        name = text("role_of", column=column.name)
        control = select(choices, held[0] if held else "", "role", column.index, aria_label=name)
        yield [control, *(tag("small", text("also", role=label(role))) for role in held[1:])]


def _types(state: State, attempt: Attempt, draft: Draft) -> Node:
    column, marks = draft.roles["kind"], marks_of_kinds(draft)
    kinds = [kind for kind, _ in column.tally.most_common()]
    listed = kinds if "types" in state.in_full else kinds[:MOST_KINDS]
    question = next((question for question in attempt.questions if question.flag == "failure-kinds"), None)
    rows = []
    for kind in listed:
        mark, name = "" if draft.kinds[kind] is None else marks.get(kind, str(draft.kinds[kind])), _name(kind)
        choices = {} if mark else {"": text("choose")}
        choices |= {one: text(f"mark_{one}") for one in _MARKS}
        control = select(options(choices), mark, "mark", kind, aria_label=text("mark_of", kind=name))
        cells = tag("th", name, scope="row"), tag("td.number", number(column.tally[kind])), tag("td", control)
        rows.append(tag("tr" if mark else "tr.open", *cells, key=kind))
    return card(
        text("types_title"),
        tag("p.asked", said(question.doubt), " ", text("types_asked")) if question else None,
        tag("p.muted", text("types_help")),
        table({column.column.name: "", text("rows"): "number", text("counts_as"): ""}, rows),
        tag(
            "div.row",
            show_all("types", len(listed), len(kinds)),
            button(text("no_other_failures"), "no_other_failures", look="primary") if question else None,
        ),
        look="question" if question else "",
    )


def _name(kind: str) -> str:
    return cut(kind, 2 * _LONGEST) or str(Message("no_value"))
