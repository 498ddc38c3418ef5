"""The parts found in the texts, their costs, and the plan's options."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping

from rmes_xl.errors import Message
from rmes_xl.page.screens.markup import (
    Node,
    as_typed,
    bullets,
    button,
    card,
    entry,
    field,
    file_button,
    label,
    number,
    show_all,
    table,
    tag,
    text,
)
from rmes_xl.page.work.pricing import SIDES, listed_parts
from rmes_xl.page.work.reader import Attempt
from rmes_xl.page.work.state import PLAN, State
from rmes_xl.planning.indicators import Indicator
from rmes_xl.planning.options import PlanOptions
from rmes_xl.reading.cells.text import cut
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.texts import Tagging, word_table

_WORDS = 12  # rows, until the user asks for all


def costs_step(state: State, attempt: Attempt) -> list[Node]:
    data = attempt.data
    assert data is not None
    to_plan = button(text("make_plan"), "go", PLAN, "primary", data_busy=text("busy_plan"))
    lists = tag(
        "div",
        _words(state, data.tagging) if data.tagging else None,
        _costs(state, attempt.parts, data.reading.columns)
        if attempt.parts
        else card(text("costs_title"), tag("p", text("no_parts"))),
    )
    return [tag("div.split", lists, tag("aside", card(text("plan_options"), *_options(state, data), to_plan)))]


def _words(state: State, tagging: Tagging) -> Node:
    found = word_table(*tagging)
    listed = [row for k, row in enumerate(found) if k < _WORDS or "words" in state.in_full or row.words in state.words]
    rows = [
        tag(
            "tr",
            tag("th", row.words, scope="row"),
            tag("td", entry(row.part, "part", row.words, aria_label=text("part_of", words=row.words))),
            tag("td.number", number(row.count)),
            tag("td.muted", *(tag("small", cut(sample, 70)) for sample in row.samples)),
            key=row.words,
        )
        for row in listed
    ]
    adding = tag(
        "form.row",
        field(text("new_words"), tag("input", type="text", name="words")),
        field(text("new_part"), tag("input", type="text", name="part")),
        tag("button", text("add")),
        data_do="words",
    )
    return card(
        text("words_title"),
        tag("p.muted", text("words_help", percent=round(100 * tagging.share))),
        table({text("words"): "", text("part"): "", text("orders"): "number", text("sample_texts"): ""}, rows),
        show_all("words", len(listed), len(found)),
        adding,
    )


def _costs(state: State, parts: list[Indicator], columns: Mapping[str, str]) -> Node:
    prices, given = state.all_prices(), PlanOptions(cost_table=state.cost_table())
    listed = listed_parts(state, parts)
    has_families = len({part.family for part in parts}) > 1

    def cost(part: Indicator, side: int) -> Node:
        own, shared = prices.get((part.family, part.name), (None, None)), given.costs_of(part.family, part.name)
        control = entry(
            as_typed(own[side]),
            "cost",
            json.dumps([part.family, part.name, side]),
            placeholder=as_typed(shared[side]) if shared else "",
            inputmode="decimal",
            data_paste="cost",
            aria_label=" ".join(filter(None, (f"{label(SIDES[side])}:", part.family, part.name))),
        )
        return tag("td.number.open" if own[side] is None and any(own) else "td.number", control)

    rows = [
        tag(
            "tr",
            tag("td", part.family) if has_families else None,
            tag("th", part.name, scope="row"),
            tag("td.number", number(part.failures)),
            cost(part, 0),
            cost(part, 1),
            key=json.dumps([part.family, part.name]),
        )
        for part in listed
    ]
    headers = {label("family"): ""} if has_families else {}
    headers |= {label("component"): "", text("failures"): "number"} | {label(side): "number" for side in SIDES}
    unused = given.unused_costs((part.family, part.name) for part in parts)
    pasting = tag(
        "form",
        field(text("paste_costs"), tag("textarea", name="cells", rows=2, data_paste="costs"), text("paste_costs_help")),
        tag("div.row", tag("button", text("use_costs")), file_button(text("choose_costs"), "costs")),
        data_do="costs",
    )
    return card(
        text("costs_title"),
        tag("p.muted", text("costs_help")),
        *(tag("p.muted", line) for line in _about_the_columns(columns)),
        bullets([Message("costs_unused", names=unused)] if unused else [], "warnings"),
        table(headers, rows),
        show_all("costs", len(listed), len(parts)),
        pasting,
    )


def _about_the_columns(columns: Mapping[str, str]) -> Iterator[str]:
    if "cost" in columns:
        yield text("orders_costs", column=text("quoted", words=columns["cost"]))
    if "component" in columns and "text" in columns:
        yield text("parts_from_column", column=text("quoted", words=columns["component"]))


def _options(state: State, data: Dataset) -> list[Node]:
    flags = {flag: value for flag, value in state.all_plan_flags().items() if not isinstance(value, str)}
    flags["reliability"] = 100 * flags.get("reliability", PlanOptions.reliability)

    def typed(flag: str, hint: str = "") -> Node:
        return field(label(flag), entry(as_typed(flags.get(flag)), "plan_option", flag, inputmode="decimal"), hint)

    return [
        tag("p.muted", text("common_costs")),
        tag("div.pair", *map(typed, SIDES)),
        typed("reliability", text("help_reliability")),
        typed("horizon", text("help_horizon", unit=data.clock_name)),
    ]
