"""MTBF, MTTR and availability by family and by month."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Book, Chart, Series, Sheet, text
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREY, VERMILION, line
from rmes_xl.books.report.tables import WORDS, Field, spanning_table, unit
from rmes_xl.books.sheets.prose import heading, paragraph, section
from rmes_xl.planning import indicators
from rmes_xl.planning.indicators import Indicator
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.tables import family_name

_PRINTED_MONTHS = 24


def indicators_sheet(book: Book, sheet: Sheet, plan: Plan) -> None:
    assert plan.data.orders is not None
    families, months = indicators.by_family(plan.assets), indicators.by_month(plan.data.orders)
    families.sort(key=lambda family: (family.downtime or 0.0, family.failures), reverse=True)
    whole = indicators.total(text("whole_plant"), plan.assets)
    fields: list[Field[Indicator]] = [
        Field(text("failures"), 1, "value whole", lambda item: item.failures),
        Field(text("col_downtime"), 1, "value whole", lambda item: item.downtime),
        Field(text("col_mtbf", unit=unit(plan)), 1, "value time", lambda item: item.mtbf),
        Field(text("col_mttr"), 1, "value d1", lambda item: item.mttr),
        Field(text("col_availability"), 1, "value percent1", lambda item: item.availability),
        Field(text("col_cost"), 1, "value whole", lambda item: item.cost),
    ]
    fields = [field for field in fields if field.value(whole) is not None]
    sheet.widths, sheet.portrait = [22, *[max(15.5, 72 / len(fields))] * len(fields)], True
    heading(sheet, text("sheet_indicators"), text("indicators_explained", sheet=text("sheet_assets")))
    row = 3
    if len(months) > 1:
        sheet.charts.append((_by_month(Feed(book, sheet), months), sheet.ref(row, 0, 14, len(sheet.widths))))
        row += 14
    named: Field[Indicator] = Field(text("col_family"), 1, WORDS, lambda item: family_name(item.name))
    row = section(sheet, row, text("by_family"))
    row = spanning_table(sheet, row, [named, *fields], [*families, whole] if len(families) > 1 else families)
    row = section(sheet, row, text("by_month"))
    if len(months) > _PRINTED_MONTHS:
        row = paragraph(sheet, row, text("only_first_print", count=_PRINTED_MONTHS))
        sheet.printed_rows = row + 1 + _PRINTED_MONTHS
    spanning_table(sheet, row, [Field(text("col_month"), 1, WORDS, lambda item: item.name), *fields], months[::-1])


def _by_month(feed: Feed, months: Sequence[Indicator]) -> Chart:
    names, look = feed.column(month.name for month in months), {"fill": {"color": BLUE}, "gap": 40}
    bars = Series(text("failures"), names, feed.column(month.failures for month in months), look)
    second = None
    if any(month.downtime for month in months):
        shares = feed.column(month.availability for month in months)
        available = Series(text("col_availability"), names, shares, line(VERMILION))
        second = Chart("", "", text("col_availability"), [available], {}, {"max": 1, "num_format": "0.0%"}, "line")
    x_axis = {"interval_unit": 1 + len(months) // 16, "num_font": {"size": 8, "color": GREY, "rotation": -45}}
    return Chart(text("month_by_month"), "", text("failures"), [bars], x_axis, FROM_ZERO, "column", second=second)
