"""The start sheet, the function reference and the self-check."""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed, Panel
from rmes_xl.books.engine.model import Book, Formula, Ref, Sheet, quoted, text
from rmes_xl.books.engine.styles import BLUE, GREEN, GREY, ORANGE
from rmes_xl.books.sheets.log.sample import sample_ranges
from rmes_xl.language import catalogue, current
from rmes_xl.udfs import FORMULAS
from rmes_xl.udfs.runtime.declare import Formula as Declared
from rmes_xl.udfs.runtime.declare import as_typed

_TOLERANCE = "2E-6"  # the expected values are quoted to about seven digits
_NEW_PAGE = ("curves", "repairable")
# Each job's heading, the colour of its tabs, and its sheets in order.
_JOBS = (
    ("for_lives", BLUE, "life grouped populations compare"),
    ("for_upkeep", GREEN, "replacement repairable availability"),
    ("for_tests", ORANGE, "sequential demonstration"),
    ("for_learning", GREY, "ex_ranks ex_lamps ex_curves ex_grp ex_sequential reference check"),
)


def _portable(formula: Declared) -> str:
    call = formula.example_call(current())
    # The rest of RMES_INFO is the path of whichever Python built the book.
    return f"LEFT({call},7)" if formula.name == "RMES_INFO" else call


def title_panel(sheet: Sheet, key: str) -> Panel:
    sheet.put(0, 0, text(f"title_{key}"), "title", (1, len(sheet.widths)))
    sheet.heights[0] = 32
    panel = Panel(sheet, None, 1, 0, len(sheet.widths))
    panel.prose(f"subtitle_{key}")
    return panel


def labelled_rows(panel: Panel, heading: str, lines: list[tuple[str, str]], linked: bool = False) -> None:
    """A label and its text on each row. With `linked`, each label is a sheet's name and leads to it."""
    sheet = panel.sheet
    panel.heading(heading)
    for label, content in lines:
        sheet.put(panel.row, 0, label, "link" if linked else "label strong")
        sheet.put(panel.row, 1, content, "label wrap indent")
        if linked:
            sheet.links[panel.row, 0] = label
        sheet.fit_row(panel.row)
        panel.skip()
    panel.skip()


def name_a_log(book: Book, owner: Sheet) -> None:
    """A made-up log for the examples of the LOG_ formulas: one seal, failing 20, 31, 13, 25 and 17 days apart."""
    feed, days = Feed(book, owner), (45_292, 45_312, 45_343, 45_356, 45_381, 45_398)
    for key, values in (("ex_assets", ["B-1"] * len(days)), ("ex_parts", ["A"] * len(days)), ("ex_dates", days)):
        book.names[text(key)] = feed.column(values)
    book.names[text("ex_orders")], _ = sample_ranges(feed)  # and a whole export


def reference(book: Book) -> None:
    sheet, language = book.add(text("sheet_reference"), (48, 56, 68, 14)), current()
    panel, section = title_panel(sheet, "reference"), ""
    for formula in FORMULAS.values():
        if formula.section != section:
            section = formula.section
            panel.skip()
            if section in _NEW_PAGE:
                sheet.page_breaks.append(panel.row)
            titles = (
                catalogue(language, "formulas")[f"section_{section}"],
                *map(text, ("col_does", "col_example", "col_result")),
            )
            for column, title in enumerate(titles):
                sheet.put(
                    panel.row, column, title, ("heading", "heading indent", "heading indent", "heading right")[column]
                )
            panel.skip()
        signature = formula.signature.replace(",", ";") if language == "es" else formula.signature
        sheet.put(panel.row, 0, signature, "label wrap strong")
        sheet.put(panel.row, 1, formula.summary(language), "label wrap indent")
        sheet.put(panel.row, 2, as_typed(formula.example_call(current()), current()), "label wrap code indent")
        sheet.put(panel.row, 3, Formula(_portable(formula)), "value digits")
        sheet.fit_row(panel.row)
        panel.skip()


def self_check(book: Book) -> Ref:
    """Returns the cell with the code of the running Python, which is empty where there is none.

    Each row is stamped with the code of the Python that calculated it. A stored value carries no stamp, or
    that of another run, so it can never count as OK.
    """
    sheet = book.add(text("sheet_check"), (40, 22, 22, 20))
    sheet.portrait, feed, panel = True, Feed(book, sheet), title_panel(sheet, "check")
    live = feed.sheet.put(0, 5, Formula('IFERROR(IF(NOW()>0,RMES_INFO("process"),""),"")', stored=""))
    top, count = panel.row + 4, len(FORMULAS)
    verdicts = sheet.ref(top + 1, 3, count)
    ok, failed, pending = (quoted(key) for key in ("ok", "failed", "pending"))
    overall = f"IF(COUNTIF({verdicts},{ok})={count},{ok},IF(COUNTIF({verdicts},{failed})>0,{failed},{pending}))"
    sheet.put(top - 3, 0, text("overall"), "label big", (1, 2))
    result = sheet.put(top - 3, 2, Formula(overall), "value big centre", (1, 2))
    sheet.heights[top - 3] = 30
    sheet.put(top - 2, 0, text("checked_at"), "label muted", (1, 2))
    sheet.put(top - 2, 2, Formula(f'IF({live}="","—",NOW())'), "value moment centre muted", (1, 2))
    for column, key in enumerate(("col_formula", "col_expected_value", "col_obtained", "verdict")):
        sheet.put(top, column, text(key), "heading right" if column else "heading")
    for row, formula in enumerate(FORMULAS.values(), top + 1):
        sheet.put(row, 0, formula.name, "label")
        expected = sheet.put(row, 1, formula.expected, "value digits")
        got = sheet.put(row, 2, Formula(_portable(formula), stored="—"), "value digits")
        stamp = feed.sheet.put(row, 5, Formula(f'IF(ISERROR({got}),"",RMES_INFO("process"))', stored=""))
        same = f"{got}={expected}" if isinstance(formula.expected, str) else f"ABS({got}/{expected}-1)<{_TOLERANCE}"
        checked = f'IF(OR({live}="",{stamp}<>{live}),{pending},IF({same},{ok},{failed}))'
        sheet.put(row, 3, Formula(f"IFERROR(IF(ISERROR({got}),{failed},{checked}),{failed})"), "value")
    for ref in (result, verdicts):
        sheet.verdicts += [(ref, text("ok"), "good"), (ref, text("failed"), "bad")]
    return live


def start(book: Book, sheet: Sheet, live: Ref) -> None:
    sheet.widths, sheet.portrait = (26, 82), True
    panel = title_panel(sheet, "start")
    panel.skip()
    panel.heading("connection")
    sheet.put(
        panel.row, 0, Formula(f'IF({live}="",{quoted("not_connected")},{quoted("connected")})'), "label strong centre"
    )
    sheet.put(
        panel.row,
        1,
        Formula(f'IF({live}="",{quoted("not_connected_help")},{quoted("connected_help")})'),
        "label wrap indent",
    )
    sheet.verdicts += [
        (sheet.ref(panel.row, 0), text(key), style) for key, style in (("connected", "good"), ("not_connected", "bad"))
    ]
    sheet.heights[panel.row] = 50
    panel.skip(2)

    labelled_rows(panel, "three_steps", [(text(f"step_{k}"), text(f"step_{k}_help")) for k in (1, 2, 3)])
    for heading, _, keys in _JOBS:
        labelled_rows(
            panel, heading, [(text(f"sheet_{key}"), text(f"about_{key}")) for key in keys.split()], linked=True
        )
    panel.prose("plant_elsewhere", "prose strong")
    panel.prose("start_footer")


def group_by_job(book: Book) -> None:
    """Order and colour the tabs as the start sheet lists them. That sheet stays first."""
    colours = {text(f"sheet_{key}"): colour for _, colour, keys in _JOBS for key in keys.split()}
    places = {name: place for place, name in enumerate(colours)}
    for sheet in book.sheets:
        sheet.colour = colours.get(sheet.name, "")
    book.sheets[1:] = sorted(book.sheets[1:], key=lambda sheet: places.get(sheet.name, len(places)))
