"""The rows that say how a pasted log is read."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence

from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.planning.tables import family_name
from rmes_xl.reading.cells.kinds import renews_nothing
from rmes_xl.reading.meaning.logs.dates import downtime_unit
from rmes_xl.reading.options import BY_ACTION, NONE, means_all
from rmes_xl.reading.questions import Question
from rmes_xl.udfs.log_sheet.board import ROWS, Row, pieces
from rmes_xl.udfs.log_sheet.entries import OPTIONS, Offer, PartName, column_label
from rmes_xl.udfs.log_sheet.reading import PastedLog

_SAMPLES_LENGTH = 34


def why_no_plan(log: PastedLog) -> list[Message]:
    if log.error is not None:
        return [log.error]
    return [Message("sheet_no_plan_yet"), *(_asking(log, question) for question in log.draft.questions)]


def _asking(log: PastedLog, question: Question) -> Message:
    if question.flag == "failure-kinds":
        unmarked = [kind or Message("no_value") for kind in log.kinds if log.draft.kinds[kind] is None]
        return Message("sheet_mark_these", kinds=unmarked)
    return Message("sheet_choose", doubt=question.doubt, choices=_likely(question))


def _likely(question: Question) -> list[Message | str]:
    """The list itself has every column."""
    if not question.likely:
        return [choice.label for choice in question.choices]
    return [choice.label for choice in (*question.likely, question.choices[-1])]


def setting_rows(log: PastedLog, settings: Sequence[str]) -> list[Row]:
    """What is in use, and either a few of its values or the likely choices."""
    questions = {question.flag: question for question in log.draft.questions}
    rows: list[Row] = []
    for setting in settings:
        used, samples = _in_use(log, setting)
        if setting in questions:
            used = say(Message("sheet_to_choose"))
            samples = " / ".join(map(str, _likely(questions[setting])))
        rows.append([used, *pieces(samples, 1)])
    return rows


def _in_use(log: PastedLog, setting: str) -> tuple[str, str]:
    draft, options = log.draft, log.draft.options
    if profile := draft.roles.get(setting):
        return column_label(*(part.column for part in profile.parts or [profile])), textwrap.shorten(
            "; ".join(profile.choice().samples), _SAMPLES_LENGTH, placeholder="…"
        )
    value = None
    if setting == "date-order":
        facts = {fact.key for fact in draft.account.facts}
        value = next((order for order in OPTIONS[setting] if f"read_{order}" in facts), None)
    elif setting == "downtime-unit" and "downtime" in draft.roles:
        value = options.downtime_unit or downtime_unit(draft.roles["downtime"]) or "h"
    elif setting == "decimal":
        value = {".": "point", ",": "comma"}.get(options.decimal or "")
    elif setting == "family" and (given := options.columns.get("family")) != NONE:
        return say(Message("every_asset" if means_all(given or "") else "sheet_family_by_name")), ""
    key = OPTIONS.get(setting, {}).get(value or "")
    return say(Message(key)) if key else "—", ""


def kind_row(log: PastedLog, kind: str, offers: Sequence[Offer]) -> Row:
    """A type, its count, its meaning, and the choices of its list."""
    draft, has_action = log.draft, "action" in log.draft.roles
    meaning = draft.marks.get(kind) or draft.kinds[kind] or "unknown"
    if meaning == "skipped" and kind not in draft.marks:
        if has_action:
            meaning = BY_ACTION
        elif not renews_nothing(kind):
            meaning = "doubtful"
    choices = [say(offer.label) for offer in offers if has_action or offer.value != BY_ACTION]
    name, count = kind or say(Message("no_value")), draft.roles["kind"].tally[kind]
    return [name, count, say(Message(f"sheet_means_{meaning}")), *choices]


def part_name(part: PartName) -> str:
    return f"{family_name(part[0])} · {part[1]}"


def reading_warnings(log: PastedLog) -> Iterator[Message]:
    if log.stale:
        yield Message("sheet_stale", entries=log.stale[:4])
    if len(log.kinds) > ROWS["kinds"]:
        yield Message("sheet_many_kinds", count=len(log.kinds), shown=ROWS["kinds"])
    if len(log.parts) > ROWS["parts"]:
        yield Message("sheet_many_parts", count=len(log.parts), shown=ROWS["parts"])
    if log.data:
        yield from log.data.account.warnings
        yield from (note for note in log.data.account.notes if note.key in ("rows_lost", "stray_date", "two_periods"))


def note_rows(log: PastedLog, more: Sequence[Message]) -> list[Row]:
    """The totals, the count of rows, and then the notes and each reason to skip a row. The last line takes the rest."""
    assert log.data is not None
    reading = log.data.reading
    account = log.draft.account
    notes = [say(note) for note in (*more, *account.notes)]
    for why, rows in account.skipped.items():
        first = [str(row) for row in sorted(rows)[:21]]
        key = "sheet_skipped_one" if len(rows) == 1 else "sheet_skipped"
        notes.append(say(Message(key, count=len(rows), rows=first, why=Message(why))))
    lines, room = [say_all(reading.totals.lines(reading.layout)), say(reading.rows_line()), say_all(account.facts)], 230
    for note in notes:
        if len(lines[-1]) + len(note) > room and len(lines) < ROWS["note"]:
            lines.append(note)
        else:
            lines[-1] += " " + note
    return [pieces(line.strip()) for line in lines]
