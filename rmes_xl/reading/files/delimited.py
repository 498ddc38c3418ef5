"""Text files: their form and their delimiter."""

from __future__ import annotations

import re
from collections import Counter

from rmes_xl import limits
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.cells.numbers import evident_mark, is_number
from rmes_xl.reading.files.aligned import without_padding
from rmes_xl.reading.files.encoding import decode
from rmes_xl.reading.files.framed import is_framed, split_framed
from rmes_xl.reading.files.markup import is_markup, is_mhtml, read_markup, read_mhtml
from rmes_xl.reading.files.quotes import Records, split_records
from rmes_xl.reading.files.row_names import lacks_first_name
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.options import ReadOptions

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " ", "none": ""}


def read_delimited(content: bytes, options: ReadOptions, account: Account) -> Sheet:
    """Any file that is text, whatever its name says."""
    if is_mhtml(content):
        return read_mhtml(content, options, account)
    text = decode(content, options.encoding, account)
    if "\x00" in text or re.match(r"\s*%PDF", text):
        raise InputError("not_a_table")
    if is_markup(text):
        return read_markup(text, options, account)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    limits.at_most(text.count("\n") - 100, limits.ROWS, "limit_rows")
    delimiter = None if options.delimiter is None else DELIMITERS.get(options.delimiter, options.delimiter)
    if declared := re.match(r'"?sep=(.)"?[;,\t ]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1] if delimiter is None else delimiter, text[declared.end() - 1 :]
    sample = text[:200_000].split("\n")[:300]
    framed = delimiter in (None, "|") and is_framed(sample)
    if delimiter is None:
        delimiter = "|" if framed else _find_delimiter(sample, options.decimal)
    if len(delimiter) > 1:
        raise InputError("unknown_option", name="--delimiter", value=delimiter, choices=list(DELIMITERS))
    limits.at_most(text.count(delimiter or "\n"), limits.SHEET_CELLS, "limit_cells")
    name = next((name for name, mark in DELIMITERS.items() if mark == delimiter), "")
    account.facts.append(Message("read_delimiter", value=Message(f"delimiter_{name}") if name else delimiter))
    if framed:
        return Sheet("", split_framed(text.split("\n"), account), delimiter)
    return _read_records(text, delimiter, account)


def _read_records(text: str, delimiter: str, account: Account) -> Sheet:
    records = _split(text, delimiter)
    rows = records.rows
    if lacks_first_name(rows, text):
        rows[0].insert(0, "")
        account.notes.append(Message("first_name_missing"))
    elif delimiter == "\t" and "\t\t" in text:
        rows = without_padding(rows)
    if records.doubtful:
        account.notes.append(Message("quoted_rows", rows=", ".join(map(str, records.doubtful))))
    ragged = {number: InputError("open_quote", row=str(number)) for number in records.unclosed}
    return Sheet("", rows, delimiter, ragged=ragged)


def _split(text: str, delimiter: str) -> Records:
    if delimiter == " " and not re.match(r'"[^"\n]*" "', text):  # aligned columns may hold single spaces; R quotes them
        aligned = re.search(r"\S {2,}\S", text)
        return Records([re.split(r" {2,}|\t" if aligned else r"\s+", line.strip()) for line in text.split("\n")])
    return split_records(text, delimiter)


def _find_delimiter(lines: list[str], decimal: str | None) -> str:
    """In a short table, titles and free text can outvote the rows; a header that fits them settles it."""
    lines = [line for line in lines if line.strip()]
    likely = _commonest_delimiter(lines, decimal)
    width, headed = _table_under(lines, likely)
    if headed and likely != " ":
        return likely
    for delimiter in "\t;|,":
        least = 2 if likely == " " else width + 1
        if delimiter == "," and (headed or likely != " "):  # a single comma may be a decimal one
            least = max(least, 3)
        other_width, other_headed = _table_under(lines, delimiter)
        if other_headed and other_width >= least:
            return delimiter
    return likely


def _table_under(lines: list[str], delimiter: str) -> tuple[int, bool]:
    """The usual width of the rows with data, and whether a row of names as wide stands over most of what follows."""
    rows = _split("\n".join(lines), delimiter).rows
    widths = Counter(len(row) for row in rows if len(row) > 1 and any(map(is_datum, row)))
    if not widths:
        return 1, False
    width = max(widths, key=lambda count: widths[count] * count)
    for k, row in enumerate(rows):
        if len(row) == width and _are_names(row):
            return width, sum(len(later) == width for later in rows[k + 1 :]) >= max((len(rows) - k - 1) / 2, 1)
    return width, False


def _are_names(row: list[str]) -> bool:
    """A wide header may have a name or two such as 2024."""
    return sum(map(bool, row)) > 1 and sum(map(is_datum, row)) <= len(row) // 10


def _commonest_delimiter(lines: list[str], decimal: str | None) -> str:
    data = [line for line in lines if any(map(str.isdigit, line))] or lines
    for delimiter in "\t;|":
        if _splits(data, delimiter):
            return delimiter
    numeric = [line.strip() for line in data if is_number(line.strip().strip('"'))]
    if len(numeric) > len(data) / 2:
        if any("," in line for line in numeric):
            return _comma_or_decimal(lines, numeric, decimal)
        return "," if any(is_number(line.partition(",")[0]) and "," in line for line in data) else ""
    return next((delimiter for delimiter in ", " if _splits(data, delimiter)), "")


def _splits(lines: list[str], delimiter: str) -> bool:
    rows = _split("\n".join(lines), delimiter).rows
    wide = sum(len(row) > 1 for row in rows)
    # A column that is mostly blank may have lost its trailing delimiters.
    return wide >= len(rows) / 2 or (wide > 1 and all(len(row) > 1 or is_datum(row[0]) for row in rows[1:] if row))


def _comma_or_decimal(lines: list[str], numeric: list[str], decimal: str | None) -> str:
    """Lines such as 105,1 are one number with a decimal comma, or two fields."""
    first = next(k for k, line in enumerate(lines) if line.strip() == numeric[0])
    if decimal == ",":
        return ""
    if first and "," in lines[first - 1]:
        return ","
    endings = {line.partition(",")[2] for line in numeric}
    if first or not all("," in line for line in numeric) or numeric[0].startswith('"') or endings == {"0"}:
        return ""
    if endings <= {"0", "1"} or decimal == ".":
        return ","
    if evident_mark(numeric) == "," and any(len(end) > 1 and end[0] == "0" for end in endings):
        return ""
    raise InputError("ambiguous_comma", value=numeric[0])
