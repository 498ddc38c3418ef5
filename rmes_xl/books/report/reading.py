"""How the file was read, and every row that was skipped."""

from __future__ import annotations

from rmes_xl.books.model import Sheet, text
from rmes_xl.books.report.details import why_no_detail
from rmes_xl.books.report.tables import heading
from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.plan import Plan

_PRINTED = 60
_OF_THE_ASSET = ("still_down", "silent_asset")  # beside components, the notes on its own fit would be noise


def _notes(plan: Plan, finding: Finding) -> list[Message]:
    if plan.components and finding.model.name != "grp":
        return [note for note in finding.notes if note.key in _OF_THE_ASSET]
    return [*finding.notes, *filter(None, [why_no_detail(plan, finding)])]


def reading_sheet(sheet: Sheet, plan: Plan) -> None:
    account = plan.data.account
    sheet.widths, sheet.portrait = [88], True
    notes = ((finding.group.name, _notes(plan, finding)) for finding in plan.worst_first())
    sections = {
        "reading_facts": list(map(say, [*account.warnings, *plan.data.reading.lines(), *account.facts])),
        "reading_notes": list(map(say, [*account.notes, *plan.notes])),
        "reading_groups": [f"{name}: {say_all(messages)}" for name, messages in notes if messages],
        "reading_skipped": list(map(say, account.skipped_rows())) or [text("none_skipped")],
    }
    row = 2
    for key, lines in sections.items():
        if lines:
            sheet.put(row + 1, 0, text(key), "heading")
            sheet.put_column(row + 2, 0, lines, "label wrap")
            for k in range(len(lines)):
                sheet.fit_row(row + 2 + k)
            row += len(lines) + 2
    if row > _PRINTED:
        sheet.printed_rows, sheet.footer = _PRINTED, text("first_rows_of", shown=_PRINTED, count=row)
    heading(sheet, text("sheet_reading"), text("reading_explained", source=plan.data.source))
