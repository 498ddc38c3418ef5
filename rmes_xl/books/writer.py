"""Write a described workbook: .xlsm with live formulas and their values, or .xlsx with values alone."""

from __future__ import annotations

import datetime as dt
import io
import re
from itertools import islice
from pathlib import Path

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_rowcol_to_cell

from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.engine.charts import build_chart
from rmes_xl.books.engine.cleaning import CleanCalculator, clean, clean_chart
from rmes_xl.books.engine.model import Book, Error, Formula, Ref, Sheet, text
from rmes_xl.books.engine.package import Parts, Workbook, save_parts
from rmes_xl.books.engine.styles import STYLES
from rmes_xl.books.engine.worksheet import Corners, Page
from rmes_xl.books.vba.ribbon import with_ribbon
from rmes_xl.language import current
from rmes_xl.udfs import FORMULAS

FORMAT_VERSION = 1  # raised only when a saved workbook's VBA would have to reach Python in another way
_CURRENT_EXCEL = 191029  # with an older id, Excel recalculates on opening and loses the stored values
_OURS = re.compile(rf"\b({'|'.join(FORMULAS)})\(")
_FOOTER_LENGTH = 110  # Excel allows 255 characters, codes included


def write_book(book: Book, path: Path, engine: Calculator | None = None) -> None:
    """With an `engine` to give their values, an .xlsx keeps its formulas, which must need no macros."""
    save_parts(_Writer(book, path, engine).parts(), path)


class _Writer:
    def __init__(self, book: Book, path: Path, engine: Calculator | None) -> None:
        self._book, self._macros = book, path.suffix.lower() == ".xlsm"
        self._live = self._macros or engine is not None
        self._calculator = engine or CleanCalculator(book)
        self._workbook = Workbook()
        self._formats: dict[str, Format] = {}

    def parts(self) -> Parts:
        workbook = self._workbook
        # A fixed date makes the same description give the same file.
        created = dt.datetime(2026, 1, 1)
        workbook.set_properties({"title": clean(self._book.title), "author": "rmes-xl", "created": created})
        workbook.set_custom_property("rmes-xl format", FORMAT_VERSION)
        workbook.set_custom_property("rmes-xl language", current())  # that of its formulas' notes, on any machine
        workbook.set_calc_mode("auto", _CURRENT_EXCEL)
        workbook.calc_on_load = False
        sheets = sorted(self._book.sheets, key=lambda sheet: sheet.name.startswith("_"))
        for number, sheet in enumerate(sheets, 1):
            page = workbook.add_worksheet(sheet.name, Page)
            if self._macros:
                page.set_vba_name(f"Sheet{number}")
            self._lay_out(page, sheet)
            self._fill(page, sheet)
            self._decorate(page, sheet)
        for name, ref in self._book.names.items():
            workbook.define_name(name, f"={ref}")
        if not self._macros:
            return workbook.finish()
        self._add_vba(len(sheets))
        return with_ribbon(workbook.finish())

    def _add_vba(self, sheets: int) -> None:
        from rmes_xl.books.vba.project import build_project  # slow to load, and an .xlsx does without it

        self._workbook.set_vba_name("ThisWorkbook")
        self._workbook.add_vba_project(io.BytesIO(build_project(sheets)), is_stream=True)

    def _format(self, style: str) -> Format | None:
        if style and style not in self._formats:
            names = (style if self._live else style.replace("input", "value")).split()
            self._formats[style] = self._workbook.add_format({k: v for name in names for k, v in STYLES[name].items()})
        return self._formats.get(style)

    def _lay_out(self, page: Page, sheet: Sheet) -> None:
        if sheet.name.startswith("_"):
            page.hide()
            return
        page.hide_gridlines(2)
        if sheet.colour:
            page.set_tab_color(sheet.colour)
        for column, width in enumerate(sheet.widths):
            page.set_column(column, column, width)
        for row, height in sheet.heights.items():
            page.set_row(row, height)
        if not sheet.portrait:
            page.set_landscape()
        page.set_paper(9)
        page.set_margins(0.45, 0.45, 0.5, 0.6)
        page.fit_to_pages(1, int(sheet.one_page))
        page.center_horizontally()
        footer = clean(sheet.footer)[:_FOOTER_LENGTH].replace("&", "&&")  # one & starts a code
        page.set_footer(f"&L&8rmes-xl&C&8&A{footer and ': ' + footer}&R&8&P / &N")
        page.set_h_pagebreaks(sheet.page_breaks)
        page.ignore_errors({"formula_differs": "A1:XFD1048576"})
        if sheet.printed_rows:
            page.print_area(0, sheet.first_printed_column, sheet.printed_rows - 1, len(sheet.widths) - 1)
        if sheet.header_row is not None:
            page.repeat_rows(sheet.header_row)
        if sheet.frozen_rows:
            page.freeze_panes(sheet.frozen_rows, 0)
        if sheet.filtered:
            page.autofilter(*_corners(sheet.filtered))

    def _fill(self, page: Page, sheet: Sheet) -> None:
        for (row, column), (rows, columns) in sheet.merges.items():
            page.merge_range(
                *_corners(sheet.ref(row, column, rows, columns)), "", self._format(sheet.cells[row, column][1])
            )
        for (row, column), (content, style) in sheet.cells.items():
            look = self._format(style)
            if (row, column) in sheet.links:
                page.write_url(row, column, f"internal:'{sheet.links[row, column]}'!A1", look, clean(str(content)))
            elif isinstance(content, Formula):
                self._formula(page, sheet, sheet.ref(row, column, content.rows, content.columns), content, look)
            else:
                page.put(row, column, content, look)

    def _formula(self, page: Page, sheet: Sheet, ref: Ref, formula: Formula, look: Format | None) -> None:
        values = self._calculator.values(ref)
        if self._live:
            written = "=" + clean(formula.text).replace(f"'{sheet.name}'!", "")
            first = values[0][0].code if isinstance(values[0][0], Error) else values[0][0]
            if formula.array or ref.rows * ref.columns > 1:  # of fixed size, since Excel 2016 cannot spill
                page.put_array_formula(_corners(ref), written, look, first)
            elif _OURS.search(written):  # or Excel would show =@…
                if (ref.top, ref.left) in sheet.merges:
                    raise ValueError(f"Excel allows no array formula in the merged cell {ref}")
                page.write_dynamic_array_formula(*_corners(ref), written, look, first)
            else:
                page.write_formula(ref.top, ref.left, written, look, first)
        else:
            page.put(ref.top, ref.left, values[0][0], look)
        for column, value in enumerate(values[0][1:], ref.left + 1):
            page.put(ref.top, column, value, look)
        page.put_rows(ref.top + 1, ref.left, values[1:], look)

    def _decorate(self, page: Page, sheet: Sheet) -> None:
        for ref, choices, strict in sheet.choices if self._live else ():
            source = f"={choices}" if isinstance(choices, Ref) else [clean(choice) for choice in choices]
            rule: dict[str, object] = {"validate": "list", "source": source, "show_error": strict}
            page.data_validation(*_corners(ref), {**rule, "error_message": text("choose_from_list")})
        for ref, word, style in sheet.verdicts:
            literal = '"' + clean(word).replace('"', '""') + '"'
            rule = {"type": "cell", "criteria": "==", "value": literal, "format": self._format(style)}
            page.conditional_format(*_corners(ref), rule)
        # A number format has room for two conditions only, and Calc drops the sign in its third part.
        times = (place for place, (_, style) in sheet.cells.items() if "time" in style and "value" in style)
        if cells := [xl_rowcol_to_cell(*place) for place in islice(times, 1000)]:
            rule = {"type": "cell", "criteria": "<", "value": 0.1, "format": self._format("small")}
            page.conditional_format(cells[0], {**rule, "multi_range": " ".join(cells)})
        for chart, ref in sheet.charts:
            chart = clean_chart(chart)
            native = build_chart(self._workbook, chart, self._calculator)
            width, height = sheet.pixels(ref.left, ref.columns), sheet.pixels_down(ref.top, ref.rows)
            native.set_size({"width": width - 4, "height": height - 4})
            page.insert_chart(ref.top, ref.left, native, {"description": chart.title, "object_position": 2})


def _corners(ref: Ref) -> Corners:
    return ref.top, ref.left, ref.top + ref.rows - 1, ref.left + ref.columns - 1
