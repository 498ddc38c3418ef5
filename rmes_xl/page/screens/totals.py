"""What follows each choice about the reading: the totals, the failures by month, and the checks."""

from __future__ import annotations

from rmes_xl.errors import Message
from rmes_xl.page.screens.charts import by_month
from rmes_xl.page.screens.markup import Node, bullets, button, card, number, tag, text, tiles
from rmes_xl.page.work.reader import Attempt
from rmes_xl.planning import indicators
from rmes_xl.reading.dataset import Dataset

_SKIPPED = 30  # lines of rows


def totals_card(attempt: Attempt) -> Node:
    data = attempt.data
    confirm = button(text("confirm"), "confirm", look="primary", disabled=data is None)
    if data is None:
        waiting = [text("totals_wait")] if attempt.questions else [text("totals_none")]
        asked = bullets((question.doubt for question in attempt.questions), "warnings")
        return tag("aside", card(text("totals_title"), tag("div", tag("p", *waiting), asked), confirm))
    return tag("aside", card(text("totals_title"), tag("div", *_totals(data)), confirm))


def _totals(data: Dataset) -> list[Node]:
    totals = data.reading.totals
    figures = [
        (text("assets" if data.layout == "events" else "groups"), number(totals.assets)),
        (text("failures"), number(totals.failures)),
    ]
    if totals.downtime is not None:
        figures.append((text("hours_down"), number(totals.downtime)))
    rest = [line for line in totals.lines(data.layout) if line.key in ("totals_period", "totals_worst")]
    return [
        bullets(data.account.warnings, "warnings"),
        tiles(figures),
        by_month(indicators.by_month(data.orders)) if data.orders else None,
        *(tag("p", str(line)) for line in (*rest, data.reading.rows_line())),
    ]


def checks_card(attempt: Attempt) -> Node:
    if attempt.data is None:
        return None
    reading, account = attempt.data.reading, attempt.data.account
    fates = [text("rows_because", count=count, why=why) for why, count in reading.counts.reasons()]
    skipped: list[Message | str] = [*account.skipped_rows()]
    if len(skipped) > _SKIPPED:
        skipped[_SKIPPED:] = [text("more_skipped")]
    facts = [Message("read_layout", layout=Message(f"layout_{reading.layout}")), *account.facts]
    return card(
        text("checks_title"),
        None if account.warnings else tag("p.passed", text("no_warnings")),
        bullets([*fates, *account.notes]),
        tag("details", tag("summary", text("facts")), bullets(facts)),
        tag("details", tag("summary", text("skipped")), bullets(skipped)) if skipped else None,
    )
