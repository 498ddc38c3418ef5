"""What follows each choice about the reading: the totals, the failures by month, and the checks."""

from __future__ import annotations

from rmes_xl.errors import Message
from rmes_xl.page.screens.charts import by_month
from rmes_xl.page.screens.markup import Node, bullets, button, card, number, said, table, tag, text, tiles
from rmes_xl.page.work.reader import Attempt
from rmes_xl.planning import indicators
from rmes_xl.reading.dataset import Dataset

_SKIPPED = 30  # lines of rows


def totals_card(attempt: Attempt) -> Node:
    if attempt.data is not None:
        shown = _totals(attempt.data)
    elif attempt.questions:
        shown = [tag("p", text("totals_wait")), bullets((question.doubt for question in attempt.questions), "asked")]
    else:
        shown = [tag("p", text("totals_none"))]
    confirm = button(text("confirm"), "confirm", look="primary", disabled=attempt.data is None)
    return tag("aside", card(text("totals_title"), tag("div.scrolls", *shown), confirm))


def _totals(data: Dataset) -> list[Node]:
    totals = data.reading.totals
    figures = [
        (text("assets" if data.layout == "events" else "groups"), number(totals.assets)),
        (text("failures"), number(totals.failures)),
    ]
    if totals.downtime is not None:
        figures.append((text("hours_down"), number(totals.downtime)))
    worst = [
        tag("tr", tag("th", totals.described(name), scope="row"), tag("td.number", number(count)))
        for name, count in totals.worst
    ]
    return [
        bullets(data.account.warnings, "warnings"),
        tiles(figures),
        by_month(indicators.by_month(data.orders)) if data.orders else None,
        *(tag("p", str(line)) for line in totals.lines(data.layout) if line.key == "totals_period"),
        table({text("most_failures"): "", text("failures"): "number"}, worst) if totals.assets > 1 else None,
    ]


def checks_card(attempt: Attempt) -> Node:
    if attempt.data is None:
        return None
    reading, account = attempt.data.reading, attempt.data.account
    fates = [
        tag("tr", tag("td.number", number(count)), tag("td", said(why))) for why, count in reading.counts.reasons()
    ]
    skipped: list[Message | str] = [*account.skipped_rows()]
    if len(skipped) > _SKIPPED:
        skipped[_SKIPPED:] = [text("more_skipped")]
    facts = [Message("read_layout", layout=Message(f"layout_{reading.layout}")), *account.facts]
    return card(
        text("checks_title"),
        None if account.warnings else tag("p.passed", text("no_warnings")),
        bullets(account.notes),
        tag("p", str(reading.rows_line())),
        table({text("rows"): "number", text("rows_fate"): ""}, fates) if fates else None,
        tag("details", tag("summary", text("facts")), bullets(facts)),
        tag("details", tag("summary", text("skipped")), bullets(skipped)) if skipped else None,
    )
