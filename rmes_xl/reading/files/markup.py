"""Text that only passes for a workbook: HTML, HTML in a mail message (MHTML), or XML. One table is chosen."""

from __future__ import annotations

import codecs
import email
import re

from rmes_xl.errors import InputError, Message
from rmes_xl.names import fold
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.text import is_blank
from rmes_xl.reading.files.encoding import decode
from rmes_xl.reading.files.header import has_known_header
from rmes_xl.reading.files.html_tables import html_tables
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.spreadsheet_xml import NAMESPACE, xml_sheets
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import which_sheet

_MARKUP = re.compile(r"\s*<(\?xml|!doctype|!--|(html|head|body|meta|style|title|table|div|p|h\d|workbook)[\s>])", re.I)
_MAIL_FIELD = re.compile(rb"\s*[\w-]+:")
_MIME = re.compile(rb"^MIME-Version:", re.IGNORECASE | re.MULTILINE)


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text))


def is_mhtml(content: bytes) -> bool:
    head = content[:2000].removeprefix(codecs.BOM_UTF8)
    return bool(_MAIL_FIELD.match(head) and _MIME.search(head))


def read_mhtml(content: bytes, options: ReadOptions, account: Account) -> Sheet:
    pages = []
    for part in email.message_from_bytes(content.removeprefix(codecs.BOM_UTF8).lstrip()).walk():
        payload = part.get_payload(decode=True)
        if isinstance(payload, bytes) and part.get_content_type() in ("text/html", "application/vnd.ms-excel"):
            pages.append(decode(payload, options.encoding, account, part.get_content_charset()))
    account.facts[:] = dict.fromkeys(account.facts)  # each page has named its encoding
    return read_markup("\n".join(pages), options, account)


def read_markup(text: str, options: ReadOptions, account: Account) -> Sheet:
    if NAMESPACE in text[:5000] and not re.search("<html", text[:5000], re.IGNORECASE):
        sheets = xml_sheets(text, hidden_too=options.sheet is not None)
        fact, note = "read_sheet", "xml_sheets_unused"
    else:
        sheets = [Sheet(str(number), rows) for number, rows in enumerate(html_tables(text), 1)]
        fact, note = "read_html_table", "html_tables_unused"
    sheets = [sheet for sheet in sheets if _size(sheet)]
    if not sheets:
        raise InputError("not_a_table")
    chosen = _largest(sheets) if options.sheet is None else _named(sheets, options.sheet)
    account.facts.append(Message(fact, sheet=chosen.name))
    if options.sheet is None and len(sheets) > 1:
        account.notes.append(Message(note, names=[sheet.name for sheet in sheets if sheet is not chosen]))
    return chosen


def _size(sheet: Sheet) -> int:
    return sum(not is_blank(cell) for row in sheet.rows for cell in row)


def _largest(sheets: list[Sheet]) -> Sheet:
    """Titles, legends and summaries are small beside the data. Between two tables of data, the user chooses."""
    largest = max(sheets, key=_size)
    least = _size(largest) / 4
    rivals = [sheet for sheet in sheets if _size(sheet) >= least and has_known_header(sheet.rows)]
    if len(rivals) > 1:
        raise which_sheet(sheet.name for sheet in rivals)
    return rivals[0] if rivals else largest


def _named(sheets: list[Sheet], wanted: str) -> Sheet:
    for sheet in sheets:
        if fold(sheet.name) == fold(wanted):
            return sheet
    raise InputError("unknown_option", name="--sheet", value=wanted, choices=[sheet.name for sheet in sheets])
