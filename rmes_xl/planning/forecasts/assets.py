"""The forecast for each asset of a log."""

from __future__ import annotations

from typing import NamedTuple

from rmes_xl.planning.forecasts.choice import choose
from rmes_xl.planning.forecasts.past import calendar_time, past_of
from rmes_xl.planning.forecasts.ranges import count_ranges
from rmes_xl.records.orders import Orders


class Forecast(NamedTuple):
    """The expected failures, and the range that holds their count nine times in ten or more."""

    mean: float
    lower: int
    upper: int


def forecast_assets(orders: Orders, horizon: float) -> dict[int, Forecast]:
    """For each asset that has failed, by its place among the log's. `horizon` is in running hours."""
    if not orders.failed.any():
        return {}
    past = past_of(orders)
    choice = choose(past, calendar_time(orders, horizon)[past.places])
    figures = zip(past.places.tolist(), choice.estimate.means.tolist(), *count_ranges(choice))
    return {place: Forecast(mean, int(lower), int(upper)) for place, mean, lower, upper in figures}
