"""Text files: their encoding and their delimiter."""

from __future__ import annotations

import codecs
import re
from collections import Counter

from rmes_xl import limits
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.cells.numbers import evident_mark, is_number
from rmes_xl.reading.dataset import Account, Sheet
from rmes_xl.reading.files.quotes import Records, split_records
from rmes_xl.reading.options import ReadOptions

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ("cp1252", "cp850", "mac_roman")  # Excel's CSV, its MS-DOS CSV and its Macintosh CSV
_SPANISH = set("áéíóúñüÁÉÍÓÚÑ¿°º")
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " ", "none": ""}


def read_delimited(content: bytes, options: ReadOptions, account: Account) -> Sheet:
    text = _decode(content, options.encoding, account).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text or re.match(r"\s*(<(\?xml|html|!doctype|table|meta)|%PDF)", text, re.IGNORECASE):
        raise InputError("not_a_table")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    limits.at_most(text.count("\n") - 100, limits.ROWS, "limit_rows")
    delimiter = None if options.delimiter is None else DELIMITERS.get(options.delimiter, options.delimiter)
    if declared := re.match(r'"?sep=(.)"?[;,\t ]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1] if delimiter is None else delimiter, text[declared.end() - 1 :]
    if delimiter is None:
        delimiter = _find_delimiter(text[:200_000].split("\n")[:300], options.decimal)
    if len(delimiter) > 1:
        raise InputError("unknown_option", name="--delimiter", value=delimiter, choices=list(DELIMITERS))
    limits.at_most(text.count(delimiter or "\n"), limits.SHEET_CELLS, "limit_cells")
    name = next((name for name, mark in DELIMITERS.items() if mark == delimiter), "")
    account.facts.append(Message("read_delimiter", value=Message(f"delimiter_{name}") if name else delimiter))
    records = _split(text, delimiter)
    if records.doubtful:
        account.notes.append(Message("quoted_rows", rows=", ".join(map(str, records.doubtful[:10]))))
    ragged = {number: InputError("open_quote", row=str(number)) for number in records.unclosed}
    return Sheet("", records.rows, delimiter, ragged=ragged)


def _decode(content: bytes, encoding: str | None, account: Account) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        mended = content.decode("utf-8", "replace")
        # More sound accents than broken ones: this is UTF-8 with a bad byte, not another code page.
        if encoding or sum(c > "\x7f" for c in mended[:1_000_000]) > 2 * mended[:1_000_000].count("\ufffd"):
            row = content[: getattr(error, "start", 0)].count(b"\n") + 1
            raise InputError("bad_encoding", value=encoding or "utf-8", row=str(row)) from None
        # General detectors guess wildly on a few accents; the code page that yields Spanish letters does not.
        high = Counter(byte for byte in content[:1_000_000] if byte > 127)
        encoding = max(
            _LEGACY,
            key=lambda name: sum(n for byte, n in high.items() if bytes([byte]).decode(name, "replace") in _SPANISH),
        )
        text = content.decode(encoding, "replace")
        account.notes.append(Message("encoding_guessed", value=encoding))
    account.facts.append(Message("read_encoding", value=encoding or "utf-8"))
    return text


def _split(text: str, delimiter: str) -> Records:
    if delimiter == " ":  # aligned columns may hold single spaces
        aligned = re.search(r"\S {2,}\S", text)
        return Records([re.split(r" {2,}|\t" if aligned else r"\s+", line.strip()) for line in text.split("\n")])
    return split_records(text, delimiter)


def _find_delimiter(lines: list[str], decimal: str | None) -> str:
    lines = [line for line in lines if line.strip()]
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
