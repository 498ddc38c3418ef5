"""A clock for each component of each asset, and the lives that it measures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.records.orders import Orders


@dataclass(frozen=True, eq=False)
class Lives:
    """One element per life, by asset and in the order in which they ran. Times are running hours.

    A life that is neither `failed` nor `planned` is that of the part now installed.
    """

    asset: Array  # its place among the log's assets
    times: Array
    failed: Array
    planned: Array
    began: Array  # the asset's running time, from the first life of this component
    order: Array  # the place in the log of the order that ended it; −1 for none

    @property
    def installed(self) -> Array:
        return ~self.failed & ~self.planned

    def where(self, rows: Array) -> Lives:
        return Lives(*(values[rows] for values in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Part:
    """One component of one family: its lives pooled, and its replacements, those of unknown age too."""

    family: str
    name: str
    members: Array  # the family's assets
    lives: Lives
    events: Array  # the place in the log of the order that stands for each replacement
    event_failed: Array
    event_costs: Array
    doubtful: int  # planned orders that may have replaced it
    failure_rate: float  # per running hour of the whole family, the time before a first replacement included

    @property
    def cost_of_failures(self) -> float:
        return float(self.event_costs[self.event_failed].sum())


def _clocks(orders: Orders) -> tuple[Array, Array, Array]:
    """Running hours at each order, and at each asset's start and end of observation, or its first row."""
    at_order, at_limits = np.zeros(orders.begins.size), np.zeros((2, len(orders.assets)))
    for k, asset in enumerate(orders.assets):
        limits = orders.begins[asset.rows].min() if orders.start is None else orders.start, asset.in_service_until
        hours = orders.running_hours(asset, np.append(limits, orders.begins[asset.rows]), since_first=True)
        at_limits[:, k], at_order[asset.rows] = hours[:2], hours[2:]
    # Moments are whole seconds, and two that differ by rounding alone must give no life between them.
    digits = 7 - int(np.floor(np.log10(orders.usage)))
    return at_order.round(digits), at_limits[0].round(digits), at_limits[1].round(digits)


def find_parts(orders: Orders) -> list[Part]:
    """In order of first appearance. A component that no order replaced has no part."""
    if orders.components is None:
        return []
    at_order, at_start, at_end = _clocks(orders)
    asset_of, named = orders.asset_of_row, orders.components != ""
    relevant = np.flatnonzero(named & (orders.failed | orders.renewed | orders.doubtful))
    family_names, family_of = number_labels(asset.family for asset in orders.assets)
    names, name_of = number_labels(orders.components[relevant])
    keys, part_of = number_labels(family_of[asset_of[relevant]] * len(names) + name_of)
    members = dict(zip(family_names, rows_by_label(family_of)))

    parts = []
    for key, listed in zip(keys, rows_by_label(part_of)):
        family, name, every = family_names[key // len(names)], names[key % len(names)], relevant[listed]
        rows = every[~orders.doubtful[every]]
        if not rows.size:
            continue
        rows = rows[np.lexsort((~orders.failed[rows], at_order[rows], asset_of[rows]))]
        # Orders with no running time between them are one replacement, and a failure if any of them is.
        first = np.append(True, (np.diff(asset_of[rows]) != 0) | (np.diff(at_order[rows]) != 0))
        events, costs = rows[first], np.zeros(int(first.sum()))
        if orders.costs is not None:
            costs = np.add.reduceat(np.nan_to_num(orders.costs[rows]), np.flatnonzero(first))
        new_at_start = members[family] if orders.start is not None else members[family][:0]
        lives = _lives(orders, events, at_order, new_at_start, at_start, at_end)
        failed, watched = orders.failed[events], float(np.maximum(at_end - at_start, 0)[members[family]].sum())
        # A failure that opens an asset's record ends no time that was watched.
        rate = int((failed & (at_order[events] > at_start[asset_of[events]])).sum()) / watched if watched else 0.0
        parts.append(Part(family, name, members[family], lives, events, failed, costs, every.size - rows.size, rate))
    return parts


def _lives(orders: Orders, events: Array, at_order: Array, new: Array, at_start: Array, at_end: Array) -> Lives:
    """Each replacement begins a life, and so does the start of observation on the assets that were `new` then."""
    asset = np.concatenate((new, orders.asset_of_row[events]))
    began = np.concatenate((at_start[new], at_order[events]))
    by = np.concatenate((np.full(new.size, -1), events))
    in_turn = asset.argsort(kind="stable")
    asset, began, by = asset[in_turn], began[in_turn], by[in_turn]
    last = np.append(asset[1:] != asset[:-1], True)
    times = np.maximum(np.where(last, at_end[asset], np.roll(began, -1)) - began, 0.0)
    ended_by = np.where(last, -1, np.roll(by, -1))
    failed = ~last & orders.failed[ended_by]
    since = began - began[np.maximum.accumulate(np.where(np.roll(last, 1), np.arange(asset.size), 0))]
    return Lives(asset, times, failed, ~last & ~failed, since, ended_by).where((times > 0) | last)
