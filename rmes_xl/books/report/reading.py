"""How the file was read: the totals, each column's role, and what became of every row."""

from __future__ import annotations

from rmes_xl.books.engine.model import Sheet, text
from rmes_xl.books.report.details import why_no_detail
from rmes_xl.books.report.tables import WORDS, Field, spanning_table, warnings
from rmes_xl.books.sheets.prose import heading, paragraph, section
from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.plan import Plan
from rmes_xl.reading.dataset import Reading

_PRINTED = 80
_OF_THE_ASSET = ("still_down", "silent_asset")  # beside components, the notes on its own fit would be noise


def _notes(plan: Plan, finding: Finding) -> list[Message]:
    if plan.components and finding.model.name != "grp":
        return [note for note in finding.notes if note.key in _OF_THE_ASSET]
    return [*finding.notes, *filter(None, [why_no_detail(plan, finding)])]


def reading_sheet(sheet: Sheet, plan: Plan) -> None:
    account, reading = plan.data.account, plan.data.reading
    sheet.widths, sheet.portrait = [8.0] * 12, True
    heading(sheet, text("sheet_reading"), text("reading_explained", source=plan.data.source))
    row = warnings(sheet, 2, plan)
    row = _lines(sheet, row, "reading_totals", [say_all(reading.totals.lines(reading.layout))])
    row = _roles(sheet, section(sheet, row, text("reading_columns")), reading)
    row = _lines(sheet, row, "reading_kinds", list(map(say, reading.kind_lines())))
    row = _rows(sheet, section(sheet, row, text("reading_rows")), reading)
    layout = Message("read_layout", layout=Message(f"layout_{reading.layout}"))
    row = _lines(sheet, row, "reading_facts", list(map(say, [layout, *account.facts])))
    row = _lines(sheet, row, "reading_notes", list(map(say, [*account.notes, *plan.notes])))
    notes = ((plan.described(finding.group.name), _notes(plan, finding)) for finding in plan.worst_first())
    row = _lines(sheet, row, "reading_groups", [f"{name}: {say_all(said)}" for name, said in notes if said])
    row = _lines(sheet, row, "reading_skipped", list(map(say, account.skipped_rows())) or [text("none_skipped")])
    if row > _PRINTED:
        sheet.printed_rows, sheet.footer = _PRINTED, text("first_rows_of", shown=_PRINTED, count=row)


def _lines(sheet: Sheet, row: int, title: str, lines: list[str]) -> int:
    if lines:
        row = section(sheet, row, text(title))
    for line in lines:
        row = paragraph(sheet, row, line, "label wrap")
    return row


def _roles(sheet: Sheet, row: int, reading: Reading) -> int:
    fields: list[Field[str]] = [
        Field(text("reading_column"), 3, WORDS + " strong", reading.columns.__getitem__),
        Field(text("reading_holds"), 3, WORDS, lambda role: say(Message(f"role_{role}"))),
        Field(text("reading_samples"), 6, WORDS + " muted", lambda role: " | ".join(reading.samples[role])),
    ]
    return spanning_table(sheet, row, fields, list(reading.columns))


def _rows(sheet: Sheet, row: int, reading: Reading) -> int:
    counts = reading.counts
    fates = [
        (text("rows_failures"), counts.failures),
        (text("rows_replacements" if reading.is_log else "rows_suspensions"), counts.replacements),
        *((say(why).capitalize()[0] + say(why)[1:], count) for why, count in counts.reasons()),
        (text("rows_read"), counts.to_json()["read"]),
    ]
    fields: list[Field[tuple[str, int]]] = [
        Field(text("rows_fate"), 10, WORDS, lambda fate: fate[0]),
        Field(text("rows_count"), 2, "value whole strong", lambda fate: fate[1]),
    ]
    return spanning_table(sheet, row, fields, fates)
