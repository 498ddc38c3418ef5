"""A clock for each component of each asset, and the lives that it measures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.records.orders import Orders

_STATED = 0.8  # the share of a part's orders that must give its position, for each position to have a clock
_SEVERAL = 0.1  # and the share from which one clock is known to mix several


@dataclass(frozen=True, eq=False)
class Lives:
    """One element per life, by asset and position and in the order in which they ran, on the log's clock.

    A repair that leaves the part in place ends one life as `patched`, and the next has that age as its `entry`.
    A life that is neither `failed` nor `planned` is that of the part now installed.
    """

    asset: Array  # its place among the log's assets
    position: Array  # its place among the part's positions
    entry: Array
    times: Array  # the age at its end
    failed: Array
    patched: Array
    planned: Array
    began: Array  # the asset's running time, from the first order for this component
    order: Array  # the place in the log of the order that ended it; −1 for none

    @property
    def installed(self) -> Array:
        return ~self.failed & ~self.planned

    @property
    def lengths(self) -> Array:
        return self.times - self.entry

    def where(self, rows: Array) -> Lives:
        return Lives(*(values[rows] for values in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Part:
    """One component of one family: its lives pooled, and the jobs on it, those at an unknown age too."""

    family: str
    name: str
    kind: str  # `part`; or `cause`, `mode` or `asset` for a name that only stands in for one
    members: Array  # the family's assets
    positions: tuple[str, ...]  # each has a clock on each asset
    mixes_positions: bool  # an asset has several, and too few orders say which
    lives: Lives
    events: Array  # the place in the log of the order that stands for each job
    event_failed: Array
    event_costs: Array
    doubtful: int  # planned orders that may have replaced it
    patched: float  # the share of its failures that left it in place; below 1
    failure_rate: float  # at one position, per running hour; the time before a first replacement counts

    @property
    def cost_of_failures(self) -> float:
        return float(self.event_costs[self.event_failed].sum())


class _Clocks(NamedTuple):
    """Running time at each order, and at each asset's start and end of observation."""

    at_order: Array
    at_start: Array
    at_end: Array


class _Jobs(NamedTuple):
    """The orders that count for one part, by asset, position and time."""

    order: Array
    position: Array
    renews: Array


def _clocks(orders: Orders) -> _Clocks:
    """With no start of observation, each asset starts at its first row."""
    at_order, at_limits = np.zeros(orders.begins.size), np.zeros((2, len(orders.assets)))
    for k, asset in enumerate(orders.assets):
        limits = orders.begins[asset.rows].min() if orders.start is None else orders.start, asset.in_service_until
        hours = orders.running_hours(asset, np.append(limits, orders.begins[asset.rows]), since_first=True)
        at_limits[:, k], at_order[asset.rows] = hours[:2], hours[2:]
    # Moments are whole seconds, and two that differ by rounding alone must give no life between them.
    digits = 7 - int(np.floor(np.log10(orders.usage)))
    return _Clocks(at_order.round(digits), *at_limits.round(digits))


def find_parts(orders: Orders) -> list[Part]:
    """In order of first appearance. A component that no order replaced has no part."""
    if orders.components is None:
        return []
    clocks, asset_of, named = _clocks(orders), orders.asset_of_row, orders.components != ""
    relevant = np.flatnonzero(named & (orders.failed | orders.renewed | orders.doubtful))
    family_names, family_of = number_labels(asset.family for asset in orders.assets)
    names, name_of = number_labels(orders.components[relevant])
    keys, part_of = number_labels(family_of[asset_of[relevant]].astype(np.int64) * len(names) + name_of)
    members = dict(zip(family_names, rows_by_label(family_of)))

    parts = []
    for key, listed in zip(keys, rows_by_label(part_of)):
        family, name, every = family_names[key // len(names)], names[key % len(names)], relevant[listed]
        if not orders.doubtful[every].all():
            parts.append(_part(orders, clocks, family, name, members[family], every))
    return parts


def _part(orders: Orders, clocks: _Clocks, family: str, name: str, members: Array, every: Array) -> Part:
    rows, asset_of = every[~orders.doubtful[every]], orders.asset_of_row
    positions, position, mixed = _positions(orders, rows)
    in_turn = np.lexsort((~orders.failed[rows], clocks.at_order[rows], position, asset_of[rows]))
    rows, position = rows[in_turn], position[in_turn]
    # Orders with no running time between them are one job, and a failure if any of them is.
    apart = (np.diff(asset_of[rows]) != 0) | (np.diff(position) != 0) | (np.diff(clocks.at_order[rows]) != 0)
    first = np.flatnonzero(np.append(True, apart))
    events, costs, renews = rows[first], np.zeros(first.size), np.ones(first.size, dtype=bool)
    if orders.costs is not None:
        costs = np.add.reduceat(np.nan_to_num(orders.costs[rows]), first)
    if orders.patched is not None:
        renews = np.logical_or.reduceat(~orders.patched[rows], first)

    failed, jobs = orders.failed[events], _Jobs(events, position[first], renews)
    new_at_start = members if orders.start is not None else members[:0]
    watched = len(positions) * float(np.maximum(clocks.at_end - clocks.at_start, 0)[members].sum())
    # A failure that opens an asset's record ends no time that was watched.
    counted = int((failed & (clocks.at_order[events] > clocks.at_start[asset_of[events]])).sum())
    return Part(
        family=family,
        name=name,
        kind=orders.not_parts.get(name, "part"),
        members=members,
        positions=positions,
        mixes_positions=mixed,
        lives=_lives(orders, clocks, _placed(jobs, failed, len(positions)), new_at_start, len(positions)),
        events=events,
        event_failed=failed,
        event_costs=costs,
        doubtful=every.size - rows.size,
        patched=int((~renews).sum()) / max(int(failed.sum()), int((~renews).sum()) + 1),
        failure_rate=counted / watched if watched else 0.0,
    )


def _positions(orders: Orders, rows: Array) -> tuple[tuple[str, ...], Array, bool]:
    """The positions that have clocks; each row's place among them, or −1; and whether one clock mixes several."""
    one_clock = ("",), np.zeros(rows.size, dtype=int)
    if orders.positions is None:
        return *one_clock, False
    said = orders.positions[rows]
    stated = said != ""
    on_assets = set(zip(orders.asset_of_row[rows][stated].tolist(), said[stated].tolist()))
    if len(on_assets) == len({asset for asset, _ in on_assets}):  # no asset has two
        return *one_clock, False
    if stated.mean() < _STATED:
        return *one_clock, bool(stated.mean() >= _SEVERAL)
    positions = sorted({position for _, position in on_assets})
    places = {position: k for k, position in enumerate(positions)}
    return tuple(positions), np.array([places.get(position, -1) for position in said.tolist()]), False


def _placed(jobs: _Jobs, failed: Array, positions: int) -> _Jobs:
    """A planned replacement that gives no position renews them all. A failure that gives none ends no life."""
    stated = jobs.position >= 0
    if stated.all():
        return jobs
    whole_sets = jobs.order[~stated & ~failed]
    return _Jobs(
        np.append(jobs.order[stated], whole_sets.repeat(positions)),
        np.append(jobs.position[stated], np.tile(np.arange(positions), whole_sets.size)),
        np.append(jobs.renews[stated], np.ones(whole_sets.size * positions, dtype=bool)),
    )


def _lives(orders: Orders, clocks: _Clocks, jobs: _Jobs, new: Array, positions: int) -> Lives:
    """Each job begins a life, and so does the start of observation on the assets that were `new` then."""
    fitted = new.repeat(positions)
    asset = np.append(fitted, orders.asset_of_row[jobs.order])
    position = np.append(np.tile(np.arange(positions), new.size), jobs.position)
    began = np.append(clocks.at_start[fitted], clocks.at_order[jobs.order])
    by = np.append(np.full(fitted.size, -1), jobs.order)
    renews = np.append(np.ones(fitted.size, dtype=bool), jobs.renews)
    in_turn = np.lexsort((began, by >= 0, position, asset))
    asset, position, began, by, renews = (values[in_turn] for values in (asset, position, began, by, renews))

    last = np.append((np.diff(asset) != 0) | (np.diff(position) != 0), True)
    places = np.arange(asset.size)
    first_job = np.maximum.accumulate(np.where(np.roll(last, 1), places, 0))
    renewal = np.maximum.accumulate(np.where(renews, places, -1))
    ended, ended_by = np.where(last, clocks.at_end[asset], np.roll(began, -1)), np.where(last, -1, np.roll(by, -1))
    failed = ~last & orders.failed[ended_by]
    lives = Lives(
        asset=asset,
        position=position,
        entry=began - began[renewal],
        times=np.maximum(ended, began) - began[renewal],
        failed=failed,
        patched=failed & ~np.roll(renews, -1),
        planned=~last & ~failed,
        began=began - began[first_job],
        order=ended_by,
    )
    age_known = renewal >= first_job
    return lives.where(age_known & ((ended > began) | last))
