"""The reading's other options, each of which is a flag of `report`."""

from __future__ import annotations

from collections.abc import Mapping

from rmes_xl.page.screens.markup import Node, as_typed, entry, field, folded, label, options, select, tag, text
from rmes_xl.page.work.reader import Attempt
from rmes_xl.reading.cells.dates import ORDERS
from rmes_xl.reading.options import LAYOUTS, NONE, SECONDS_IN


def more_options(attempt: Attempt) -> Node:
    given = attempt.options

    def listed(flag: str, choices: Mapping[str, str]) -> Node:
        value = given.value_of(flag) or ""
        offered = {"": text("automatic"), **choices} | ({} if value in ("", *choices) else {value: value})
        return field(label(flag), select(options(offered), value, "option", flag))

    def worded(flag: str, values: tuple[str, ...]) -> Node:
        return listed(flag, {value: text(f"{flag}_{value}") for value in values})

    def typed(flag: str, value: str | None) -> Node:
        return field(label(flag), entry(value or "", "option", flag), text(f"help_{flag}"))

    def switch(flag: str) -> Node:
        box = tag("input", type="checkbox", checked=given.value_of(flag), data_do="option", data_key=flag)
        return tag("label.choice", box, label(flag), key=flag)

    fields = [
        listed("sheet", {name: name for name in attempt.sheets}) if len(attempt.sheets) > 1 else None,
        worded("layout", LAYOUTS),
        worded("date-order", ORDERS),
        listed("decimal", {",": text("decimal_comma"), ".": text("decimal_point")}),
        None if attempt.sheets else typed("encoding", given.encoding),
        typed("end", given.end),
    ]
    if attempt.is_log:
        fields[-1:-1] = [worded("downtime-unit", tuple(SECONDS_IN)), typed("start", given.start)]
        fields.append(worded("family", ("all", NONE)))
        fields.append(typed("usage", as_typed(100 * given.usage) if given.usage != 1 else ""))
        fields.append(typed("shortest-stop", as_typed(given.shortest_stop)))
    elif attempt.draft and "status" in attempt.draft.roles:
        kinds = given.failure_kinds or ""
        fields.append(typed("failure-kinds", kinds if isinstance(kinds, str) else ",".join(kinds)))
    conditions = tag("textarea", value="\n".join(given.where), rows=2, data_do="option", data_key="where")
    return folded(
        text("more_options"),
        tag("div.fields", *fields),
        field(label("where"), conditions, text("help_where")),
        *(map(switch, ("ignore-downtime", "keep-duplicates")) if attempt.is_log else ()),
    )
