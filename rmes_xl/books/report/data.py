"""Every time that was analysed, ready for FLEET_FIT or a filter."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rmes_xl import limits
from rmes_xl.books.engine.model import Content, Sheet, text
from rmes_xl.books.report.details import open_ended
from rmes_xl.books.report.tables import name_header, unit
from rmes_xl.checks import Array
from rmes_xl.planning.plan import Plan
from rmes_xl.reading.cells.status import status_letters
from rmes_xl.records.groups import Group

_PRINTED = 48


class _Column(NamedTuple):
    header: str
    width: float
    style: str
    values: Sequence[Content]


def data_sheet(sheet: Sheet, plan: Plan) -> None:
    columns = list(_of_components(plan) if plan.components else _of_groups(plan))
    rows = len(columns[0].values)
    limits.at_most(rows + 1, limits.ROWS, "limit_rows")
    for c, column in enumerate(columns):
        sheet.put(0, c, column.header, "heading right" if "right" in column.style else "heading " + column.style)
        sheet.put_column(1, c, column.values, column.style)
    sheet.widths = [column.width for column in columns]
    sheet.frozen_rows, sheet.header_row, sheet.portrait = 1, 0, True
    sheet.filtered = sheet.ref(0, 0, rows + 1, len(columns))
    if rows > _PRINTED:
        sheet.printed_rows, sheet.footer = _PRINTED + 1, text("first_rows_of", shown=_PRINTED, count=rows)


def _of_components(plan: Plan) -> Iterator[_Column]:
    assert plan.data.orders is not None
    parts = [(c.part, c.part.lives.where(c.part.lives.lengths > 0)) for c in plan.components]
    names = np.array([asset.name for asset in plan.data.orders.assets], dtype=object)
    asset, entry, times, failed = (
        np.concatenate([getattr(lives, key) for _, lives in parts]) for key in ("asset", "entry", "times", "failed")
    )
    sizes = [lives.times.size for _, lives in parts]
    yield _Column(text("col_asset"), 28, "", names[asset].tolist())
    yield _Column(
        text("col_component"), 28, "", np.array([part.name for part, _ in parts], object).repeat(sizes).tolist()
    )
    yield _Column(text("axis_time", unit=unit(plan)), 16, "right time", times.tolist())
    yield _Column(text("col_status"), 14, "centre", status_letters(failed).tolist())
    if entry.any():
        yield _Column(text("col_entry"), 16, "right time", entry.tolist())


def _of_groups(plan: Plan) -> Iterator[_Column]:
    groups = plan.data.groups

    def joined(values: Callable[[Group], Array | None]) -> Array | None:
        known = [part for part in map(values, groups) if part is not None]
        if not known:
            return None
        return np.concatenate([np.full(g.times.size, None) if values(g) is None else values(g) for g in groups])

    times, failed = (np.concatenate([getattr(group, key) for group in groups]) for key in ("times", "failed"))
    yield _Column(name_header(plan), 30, "", [group.name for group in groups for _ in range(group.times.size)])
    if (upper := joined(lambda group: group.upper)) is not None:
        yield _Column(text("col_lower"), 14, "right", times.tolist())
        yield _Column(text("col_upper"), 14, "right", open_ended(upper))
    else:
        yield _Column(text("axis_time", unit=unit(plan)), 16, "right time", times.tolist())
        yield _Column(text("col_status"), 14, "centre", status_letters(failed).tolist())
    if (entry := joined(lambda group: group.entry)) is not None:
        yield _Column(text("col_entry"), 18, "right time", entry.tolist())
    if (counts := joined(lambda group: group.counts)) is not None:
        yield _Column(text("col_count"), 12, "right", counts.tolist())
    if (modes := joined(lambda group: group.modes)) is not None:
        yield _Column(text("col_mode"), 32, "", [mode or None for mode in modes.tolist()])
