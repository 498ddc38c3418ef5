"""Nevada charts as people keep them: with an end to the warranty, labels and totals."""

import datetime as dt
import math

import numpy as np
import pytest

from rmes_xl import udfs as x
from tests.formulas.test_assurance import LIFE_DATA, RETURNS, SHIPPED
from tests.support import column, keyed, reason

_ = None
UNITS, BETA, ALPHA = 100_000, 1.5, 60


def failed_by(age):
    return -math.expm1(-((age / ALPHA) ** BETA))


def chart(months, length, after=None):
    """The expected returns of a known Weibull, with `after` in the cells past the warranty."""

    def cell(age):
        if age < 1:
            return None
        return round(UNITS * (failed_by(age) - failed_by(age - 1))) if age <= length else after

    return [[UNITS]] * months, [[cell(c + 1 - row) for c in range(months)] for row in range(months)]


@pytest.mark.parametrize("after", [None, 0])
def test_units_are_suspended_when_the_warranty_ends(after):
    fit = keyed(x.WARRANTY_FIT(*chart(24, 12, after), _, _, 12))
    assert [fit["beta"], fit["alpha"]] == pytest.approx([BETA, ALPHA], rel=2e-3) and fit["note"] == ""
    # The eleven shipments still under warranty turn 2 to 12 periods old.
    assert fit["next_period"] == pytest.approx(UNITS * (failed_by(12) - failed_by(1)), rel=2e-3)
    assert "length = 12" in x.WARRANTY_FIT(*chart(24, 12, after), "note")
    assert x.WARRANTY_FIT(*chart(24, 24), "note") == ""


def test_returns_after_the_warranty_are_left_out_and_counted():
    assert x.WARRANTY_FIT(SHIPPED, RETURNS, "table", _, 2)[1:] == [[1, 9, 146], [2, 7, 134 + 94]]
    assert "left out: 5." in x.WARRANTY_FIT(SHIPPED, RETURNS, "note", _, 2)
    assert x.WARRANTY_FIT(SHIPPED, RETURNS, "table", _, 36) == LIFE_DATA
    assert "length" in reason(x.WARRANTY_FIT(SHIPPED, RETURNS, _, _, 0))
    assert "length" in reason(x.WARRANTY_FIT(SHIPPED, RETURNS, _, _, 1.5))


def labelled(rows, columns, returns):
    return [[_, *columns], *([label, *row] for label, row in zip(rows, returns))]


CALENDARS = [
    [dt.datetime(2024, 11, 1), dt.datetime(2024, 12, 1), dt.datetime(2025, 1, 1), dt.datetime(2025, 2, 1)],
    [dt.datetime(2025, 1, 6) + dt.timedelta(weeks=k) for k in range(4)],
    ["01/11/2024", "01/12/2024", "01/01/2025", "01/02/2025"],
    ["nov", "dic", "ene", "feb"],
    ["Nov-24", "Dec-24", "Jan-25", "Feb-25"],
    ["enero de 2025", "abril de 2025", "julio de 2025", "octubre de 2025"],
    ["Week 7", "Week 8", "Week 9", "Week 10"],
    ["Winter", "Spring", "Summer", "Autumn"],
]


@pytest.mark.parametrize("names", CALENDARS)
def test_labels_say_that_the_first_column_is_the_period_of_shipment(names):
    early = [[_, *row] for row in RETURNS]
    assert x.WARRANTY_FIT([["Sent"], *SHIPPED], labelled(names, names, early), "table") == LIFE_DATA
    sent = [[name, *units] for name, units in zip(names, SHIPPED)]
    assert x.WARRANTY_FIT(sent, [names, *early], "table") == LIFE_DATA
    assert "by their labels" in x.WARRANTY_FIT(sent, [names, *early], "note")
    assert x.WARRANTY_FIT(sent, [names[1:], *RETURNS], "note") == ""


def test_without_labels_an_empty_diagonal_is_pointed_out():
    for first in (None, 0):
        returns = [[first, 3, 3, 5], [_, first, 2, 4], [_, _, first, 4]]
        assert "its first period" in x.WARRANTY_FIT(SHIPPED, returns, "note")


def test_labels_place_a_missing_month_any_order_and_two_lots():
    months = ["jul", "aug", "sep"]

    def table(shipped, rows, returns):
        return x.WARRANTY_FIT(column(["Sent", *shipped]), labelled(rows, months, returns), "table")

    assert table([150, 140, 100], ["aug", "jul", "jun"], RETURNS[::-1]) == LIFE_DATA
    assert table([100, 150], ["jun", "aug"], RETURNS[::2])[1:] == [[1, 7, 146], [2, 3, 0], [3, 5, 89]]
    lots = [[1, _, 5], [2, 3, _], *RETURNS[1:]]
    assert table([60, 40, 140, 150], ["jun", "jun", "jul", "aug"], lots) == LIFE_DATA
    assert table([100, 140, 150], months, RETURNS) == LIFE_DATA
    assert "before the first" in reason(table([100, 140, 150], ["sep", "oct", "nov"], RETURNS))


def test_totals_are_left_out():
    across = [[*row, sum(filter(None, row))] for row in RETURNS]
    down = np.nansum(np.array(across, dtype=float), axis=0).tolist()
    for shipped, returns, said in [
        (SHIPPED, across, "last column"),
        (SHIPPED, [[*row[:3], _, row[3]] for row in across], "last column"),
        (SHIPPED, [["jul", "aug", "sep", "Total"], *across], "last column"),
        ([*SHIPPED, [390]], [*RETURNS, down[:3]], "last row"),
        ([*SHIPPED, [_]], [*across, down], "last row"),
        (
            [["Sent"], *SHIPPED, [390]],
            labelled(["jun", "jul", "aug", "Total"], ["jul", "aug", "sep", "Total"], [*across, down]),
            "last row",
        ),
    ]:
        assert x.WARRANTY_FIT(shipped, returns, "table") == LIFE_DATA
        assert said in x.WARRANTY_FIT(shipped, returns, "note")
    assert len(x.WARRANTY_FIT(100, [[1, 2, 3]], "table")) == 4  # a sum by chance
