"""The sheet of the parts that the orders' texts name, and of the user's own words for them."""

from __future__ import annotations

from rmes_xl.books.engine.model import Ref, Sheet, text
from rmes_xl.books.sheets.log.board import NUMBER, WORDS, Board, Shown, line
from rmes_xl.books.sheets.prose import heading

_TOP, _ROWS, _PRINTED = 5, 100, 60


def input_cells(sheet: Sheet) -> Ref:
    return sheet.ref(_TOP, 0, _ROWS, 2)


def words_sheet(sheet: Sheet, reading: Board) -> None:
    sheet.widths, sheet.portrait = (24, 24, 1, 24, 24, 9, 60), True
    heading(sheet, text("plant_words_title"), text("plant_words_help"))
    line(sheet, 2, reading.value("remarks", 0, 0, 2), "reading strong", 32)
    reading.printed(sheet, _TOP - 2, "words", _PRINTED)
    for column, key in enumerate(("plant_your_words", "plant_your_part")):
        sheet.put(_TOP - 1, column, text(key), "heading")
        sheet.put_column(_TOP, column, [None] * _ROWS, "input left")
    shown = [
        Shown(text("col_words"), WORDS, 0),
        Shown(text("col_part"), f"{WORDS} strong", 1),
        Shown(text("col_orders"), f"{NUMBER} whole", 2),
        Shown(text("col_sample_texts"), f"{WORDS} muted", 3),
    ]
    reading.table(sheet, _TOP - 1, 3, "words", shown)
