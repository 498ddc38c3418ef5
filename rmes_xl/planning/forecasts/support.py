"""Logs that support no trend, forecast or spares."""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.errors import Message
from rmes_xl.planning.forecasts.past import Past, calendar_time, past_of
from rmes_xl.records.meters import HOUR
from rmes_xl.records.orders import Orders, day_text

_DAY = 24 * HOUR
_NEARLY_ALL = 0.9
_A_CROWD = 20  # failures; fewer may come together by chance
_LAST_SHARE, _LAST_DAYS = 0.05, 31  # the last days are this share of the log, and at most so many
_FURTHEST = 10  # lengths of the log that a horizon may have


def why_no_forecast(orders: Orders, horizon: float) -> Message | None:
    """The warning, if this log cannot look `horizon` running hours ahead."""
    if not orders.failed.any():
        return None
    past = past_of(orders)
    return _still_open(orders) or _too_short(orders, past, horizon) or _crowded_at_the_end(past)


def _still_open(orders: Orders) -> Message | None:
    """A list of open orders has lost the older ones, which were closed, so its failures seem to multiply."""
    if orders.still_open is None or orders.still_open.mean() < _NEARLY_ALL:
        return None
    if orders.still_open.all():
        return Message("no_order_closed")
    return Message("few_orders_closed", count=int(orders.still_open.sum()), orders=orders.still_open.size)


def _too_short(orders: Orders, past: Past, horizon: float) -> Message | None:
    ahead = float(np.median(calendar_time(orders, horizon)))
    if ahead <= _FURTHEST * past.span:
        return None
    return Message(
        "log_too_short", first=day_text(past.start), last=day_text(past.end), horizon=horizon, clock=orders.clock.name
    )


def _crowded_at_the_end(past: Past) -> Message | None:
    days = min(math.ceil(_LAST_SHARE * past.span / _DAY), _LAST_DAYS)
    late = int((past.times > past.end - days * _DAY).sum())
    if past.times.size < _A_CROWD or late <= past.times.size / 2 or days * _DAY > 2 * _LAST_SHARE * past.span:
        return None
    return Message(
        "failures_crowd_the_end", count=late, failures=past.times.size, since=day_text(past.end - days * _DAY)
    )
