"""MTBF, MTTR, availability and cost: by asset, family, component and month."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.labels import number_labels
from rmes_xl.records.groups import Group
from rmes_xl.records.meters import HOUR
from rmes_xl.records.orders import Orders

_DAY_ZERO = np.datetime64("1899-12-30", "s")


@dataclass(frozen=True)
class Indicator:
    """Times are in hours, and None where the log has no restores. `gaps` is the running times ended by a failure."""

    name: str
    failures: int
    downtime: float | None = None
    cost: float | None = None
    running: float = 0.0
    gaps: int = 0
    watched: float = 0.0
    family: str = ""
    acute: bool = False
    chronic: bool = False

    @property
    def mtbf(self) -> float | None:
        return self.running / self.gaps if self.gaps else None

    @property
    def mttr(self) -> float | None:
        return self.downtime / self.failures if self.downtime is not None and self.failures else None

    @property
    def availability(self) -> float | None:
        return 1 - self.downtime / self.watched if self.downtime is not None and self.watched > 0 else None

    @property
    def jackknife(self) -> str:
        return ", ".join(word for word in ("acute", "chronic") if getattr(self, word))


def jackknife_limits(items: Sequence[Indicator]) -> tuple[float, float]:
    """Knights' limits: N/Q failures and D/N hours, over the Q items that failed."""
    failures = sum(item.failures for item in items)
    failing = sum(item.failures > 0 for item in items)
    return failures / max(failing, 1), sum(item.downtime or 0.0 for item in items) / max(failures, 1)


def _classified(items: Sequence[Indicator]) -> list[Indicator]:
    count, mttr = jackknife_limits(items)
    return [replace(item, chronic=item.failures > count, acute=(item.mttr or 0) > mttr * (1 + 1e-9)) for item in items]


def _cost(orders: Orders, rows: Array) -> float | None:
    """Of the failures among these rows."""
    return None if orders.costs is None else float(np.nansum(orders.costs[rows][orders.failed[rows]]))


def by_asset(orders: Orders, histories: Sequence[Group]) -> list[Indicator]:
    items = []
    for asset, history in zip(orders.assets, histories):
        downtime = None if orders.ends is None else history.downtime or 0.0
        began = orders.watched_from(asset)
        watched = 0.0 if began is None or not history.times.size else (asset.until - began) / HOUR
        times = float(history.times.sum()), int(history.failed.sum()), float(watched)
        items.append(
            Indicator(asset.name, history.events or 0, downtime, _cost(orders, asset.rows), *times, asset.family)
        )
    return _classified(items)


def total(name: str, items: Sequence[Indicator]) -> Indicator:
    def added(field: str) -> float | None:
        values = [getattr(item, field) for item in items]
        return None if None in values else sum(values)

    failures, gaps = (sum(getattr(item, field) for item in items) for field in ("failures", "gaps"))
    return Indicator(
        name, failures, added("downtime"), added("cost"), added("running") or 0, gaps, added("watched") or 0
    )


def by_family(assets: Sequence[Indicator]) -> list[Indicator]:
    members: dict[str, list[Indicator]] = {}
    for asset in assets:
        members.setdefault(asset.family, []).append(asset)
    return _classified([total(family, items) for family, items in members.items()])


def by_component(orders: Orders) -> list[Indicator]:
    """A stoppage counts once for each component that it names, and its rows share its downtime."""
    if orders.components is None:
        return []
    stoppage, downtime, counted = np.zeros(orders.begins.size, dtype=int), np.zeros(orders.begins.size), 0
    for asset in orders.assets:
        if (stops := asset.stoppages) is None:
            continue
        stoppage[asset.failures] = counted + stops.of_row
        counted += stops.rows.size
        if orders.ends is not None:
            own = np.nan_to_num(orders.ends[asset.failures] - orders.begins[asset.failures]) + 1e-6
            lengths = (stops.down_until(asset.until) - stops.begins) / HOUR
            downtime[asset.failures] = own * (lengths / np.bincount(stops.of_row, own))[stops.of_row]
    for asset in orders.assets:
        if asset.carried:
            carried = asset.rows[orders.carried[asset.rows]]
            downtime[carried] = asset.carried / HOUR / carried.size
    rows = np.flatnonzero(orders.failed | orders.carried)
    if not rows.size:
        return []
    families = np.array([asset.family for asset in orders.assets], dtype=object)[orders.asset_of_row[rows]]
    keys, item = number_labels(list(zip(families.tolist(), orders.components[rows].tolist())))
    failed = orders.failed[rows]
    pairs = np.unique((item.astype(np.int64) * counted + stoppage[rows])[failed])  # a browser's integers have 32 bits
    failures = np.bincount((pairs // counted).astype(np.intp), minlength=len(keys))
    down = np.bincount(item, downtime[rows])
    costs = (
        np.zeros(len(keys)) if orders.costs is None else np.bincount(item, np.nan_to_num(orders.costs[rows]) * failed)
    )
    items = [
        Indicator(
            name,
            int(failures[k]),
            None if orders.ends is None else float(down[k]),
            None if orders.costs is None else float(costs[k]),
            family=family,
        )
        for k, (family, name) in enumerate(keys)
    ]
    return _classified(items)


def by_month(orders: Orders) -> list[Indicator]:
    """A failure belongs to the month in which it began, and its downtime to the months in which it passed."""
    untils = np.array([asset.in_service_until for asset in orders.assets])
    first, last = (_DAY_ZERO + np.timedelta64(int(at), "s") for at in (orders.first_moment, untils.max()))
    months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 2)
    edges = (months.astype("datetime64[s]") - _DAY_ZERO).astype(float)
    failures, down, running = np.zeros((3, edges.size - 1))
    for asset, until in zip(orders.assets, untils):
        observed = np.clip(edges, orders.first_moment, max(until, orders.first_moment))
        running += orders.running_hours(asset, observed)
        if asset.carried:
            down += np.diff(np.minimum(observed, orders.first_moment + asset.carried)) / HOUR
    if stopped := [(asset.stoppages, asset.until) for asset in orders.assets if asset.stoppages is not None]:
        begins = np.concatenate([stops.begins for stops, _ in stopped])
        failures += np.histogram(begins, edges)[0]
        down += _hours_between(begins, np.concatenate([stops.down_until(until) for stops, until in stopped]), edges)
    watched = _hours_between(np.full(untils.size, orders.first_moment), np.maximum(untils, orders.first_moment), edges)
    spent = np.nan_to_num(np.zeros(orders.begins.size) if orders.costs is None else orders.costs)
    costs = np.histogram(orders.begins[orders.failed], edges, weights=spent[orders.failed])[0]
    items = [
        Indicator(
            str(months[k]),
            int(failures[k]),
            None if orders.ends is None else float(down[k]),
            None if orders.costs is None else float(costs[k]),
            float(running[k]),
            int(failures[k]),
            float(watched[k]),
        )
        for k in range(failures.size)
        if watched[k] > 0 or failures[k]
    ]
    return _classified(items)


def _hours_between(begins: Array, ends: Array, edges: Array) -> Array:
    """How much of all these spans lies between each two edges."""

    def elapsed(moments: Array) -> Array:
        moments = np.sort(moments) - edges[0]
        passed = np.searchsorted(moments, edges - edges[0])
        return passed * (edges - edges[0]) - np.append(0.0, moments.cumsum())[passed]

    return np.diff(elapsed(begins) - elapsed(ends)) / HOUR
