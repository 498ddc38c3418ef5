"""The sheet that `--like` reads back: the options, types of order, costs and words for parts, in cells to edit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rmes_xl.books.engine.model import Sheet, text
from rmes_xl.books.sheets.prose import heading, paragraph
from rmes_xl.errors import Message
from rmes_xl.language import say, words
from rmes_xl.names import fold, name_key
from rmes_xl.planning.plan import Plan
from rmes_xl.reading.cells.text import cut
from rmes_xl.reading.meaning.values import BLANK
from rmes_xl.reading.options import MARKS, roles_of
from rmes_xl.reading.recipe import PERIOD, READ_FLAGS, TAGS
from rmes_xl.reading.texts import Tagging, word_table
from rmes_xl.records.orders import to_datetime
from rmes_xl.records.results import Results

Value = str | float | None
_OF_A_LOG = ("start", "end", "usage")
_PRINTED, _COMPONENTS, _WORDS = 110, 200, 500


def recipe_sheet(sheet: Sheet, plan: Plan) -> None:
    sheet.widths, sheet.portrait = [26, 32, 22, 32], True
    heading(sheet, text("sheet_recipe"), text("recipe_explained"))
    row = _head(sheet, 2, "options", ("recipe_option", "recipe_value", "recipe_means", ""))
    for flag, value in _options(plan):
        sheet.put(row, 0, flag, "label")
        sheet.put(row, 1, value, "label muted" if flag in PERIOD else "editable left wrap")
        meaning = text(f"recipe_{flag}") if flag in PERIOD else words("commands", flag)
        sheet.put(row, 2, meaning, "label wrap muted indent", (1, 2))
        sheet.fit_row(row)
        row += 1
    sheet.page_breaks = [row]
    if kinds := plan.data.reading.recipe.earlier.kinds:
        top = _head(sheet, row, "types", ("recipe_type", "recipe_is"))
        row = _rows(sheet, top, [(kind or BLANK, say(Message(f"mark_{mark}"))) for kind, mark in kinds.items()], 1)
        sheet.choices.append((sheet.ref(top, 1, len(kinds)), [say(Message(f"mark_{mark}")) for mark in MARKS], True))
    if costs := list(_costs(plan)):
        top = _head(sheet, row, "costs", ("col_family", "col_component", "log_cost_planned", "log_cost_failure"))
        row = _rows(sheet, top, costs, 2)
    if plan.data.tagging:
        row = _words(sheet, row, plan.data.tagging)
    if plan.data.orders:
        row = _results(sheet, row, plan.results)
    if row > _PRINTED:
        sheet.printed_rows, sheet.footer = _PRINTED, text("first_rows_of", shown=_PRINTED, count=row)


def _head(sheet: Sheet, row: int, table: str, headers: Sequence[str], **facts: object) -> int:
    """A title with the table's tag, a line of help, and the headers. Returns the first row of values."""
    sheet.put(row, 0, text(f"recipe_{table}"), "section", (1, 3))
    sheet.put(row, 3, TAGS[table], "axis right")
    sheet.heights[row] = 30
    row = paragraph(sheet, row + 1, text(f"recipe_{table}_help", **facts))
    for column, key in enumerate(headers):
        sheet.put(row, column, key and text(key), "heading wrap")
    sheet.fit_row(row)
    return row + 1


def _rows(sheet: Sheet, top: int, rows: Sequence[Sequence[Value]], names: int) -> int:
    """The first `names` cells of each row say what the others are about."""
    for row, cells in enumerate(rows, top):
        for column, cell in enumerate(cells):
            to_edit = "editable left" if isinstance(cell, str) else "editable d2"
            sheet.put(row, column, cell, "label wrap" if column < names else to_edit)
        sheet.fit_row(row)
    return top + len(rows)


def _words(sheet: Sheet, row: int, tagging: Tagging) -> int:
    """The commonest, and every row that the user has edited."""
    edited = {(words, part) for words, part in tagging.table if fold(words) != fold(part)}
    rows = [one for k, one in enumerate(word_table(*tagging)) if k < _WORDS or (one.words, one.part) in edited]
    headers = ("col_words", "col_part", "col_orders", "col_sample_texts")
    top = _head(sheet, row, "words", headers, percent=round(100 * tagging.share))
    for row, one in enumerate(rows, top):
        sheet.put(row, 0, one.words, "editable left wrap")
        sheet.put(row, 1, one.part or None, "editable left wrap")
        sheet.put(row, 2, one.count, "label centre")
        sheet.put(row, 3, "\n".join(cut(sample, 60) for sample in one.samples) or None, "label wrap muted")
        sheet.fit_row(row)
    return top + len(rows)


def _results(sheet: Sheet, row: int, results: Results) -> int:
    rows: list[Sequence[Value]] = [(text("result_age"), *names, age) for names, age in results.ages.items()]
    rows += [(text("result_overdue"), *names, None) for names in results.overdue]
    rows += [(text("result_bad_actor"), asset, None, None) for asset in results.bad_actors]
    top = _head(sheet, row, "results", ("col_finding", "col_family_or_asset", "col_component", "col_age"))
    for column, cells in enumerate(zip(*rows)):
        sheet.put_column(top, column, (cell or None for cell in cells), "label left")
    return top + len(rows)


def _options(plan: Plan) -> Iterator[tuple[str, Value]]:
    """Every option that has a value, and blank rows for those that the user is likely to want."""
    reading, asked = plan.data.reading, plan.options
    stated = [(flag, value) for flag, value in reading.recipe.stated() if flag in READ_FLAGS]
    offered = ("layout", *roles_of(reading.layout, reading.columns), "where", *(_OF_A_LOG if reading.is_log else ()))
    for flag in dict.fromkeys([*offered, *READ_FLAGS]):
        values = [text("recipe_yes") if value is True else value for name, value in stated if name == flag]
        if not values and flag in offered:
            yield flag, None
        yield from ((flag, value) for value in values)
    yield "method", asked.method
    yield "reliability", asked.reliability
    yield "horizon", asked.horizon
    yield "cost-planned", asked.cost_planned
    yield "cost-failure", asked.cost_failure
    yield "details", asked.details
    if reading.recipe.start or reading.recipe.end:
        for flag, moment in zip(PERIOD, reading.recipe.earlier.period or ()):
            yield flag, f"{to_datetime(moment):%Y-%m-%d %H:%M:%S}"


def _costs(plan: Plan) -> Iterator[Sequence[Value]]:
    """Those that were given, and a blank row for each component that they leave out."""
    table = plan.options.cost_table
    for (family, component), costs in table.items():
        yield family or None, component or None, costs.planned, costs.failure
    priced = {(name_key(family), name_key(component)) for family, component in table}
    for part in [component.part for component in plan.by_importance()[:_COMPONENTS]]:
        family, name = name_key(part.family), name_key(part.name)
        if not priced & {(family, name), ("", name), (family, "")}:
            yield part.family or None, part.name, None, None
