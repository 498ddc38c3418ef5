"""A log of work orders, and each asset's history in it. Moments are in seconds from Excel's day 0."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.records.groups import Group
from rmes_xl.records.running import Stoppages, find_stoppages, running_times

HOUR = 3600.0
EPOCH = dt.datetime(1899, 12, 30)  # Excel's day 0
_RARE = 0.005  # the chance of a silence in service, below which the asset is doubted


def to_datetime(seconds: float) -> dt.datetime:
    return EPOCH + dt.timedelta(seconds=seconds)


def day_text(seconds: float) -> str:
    return f"{to_datetime(seconds):%Y-%m-%d}"


@dataclass(frozen=True, eq=False)
class Asset:
    """`rows` and `failures` are places in the log. `stoppages` counts its rows among `failures`."""

    name: str
    family: str
    rows: Array
    failures: Array
    stoppages: Stoppages | None
    last_seen: float
    until: float

    @cached_property
    def silent(self) -> bool:
        """Whether the time since its last row of any kind is far longer than every gap between its failures."""
        stops = self.stoppages
        if stops is None or stops.still_down:
            return False
        gaps = stops.begins[1:] - stops.ends[:-1]
        gaps = gaps[gaps > 0]
        if gaps.size < 2 or (ratio := (self.until - self.last_seen) / gaps.max()) < 3:
            return False
        # At a constant rate, the chance that one gap exceeds `ratio` times the longest of n others.
        n = gaps.size
        return math.lgamma(n + 1) + math.lgamma(ratio + 1) - math.lgamma(n + ratio + 1) < math.log(_RARE)

    @property
    def in_service_until(self) -> float:
        return self.last_seen if self.silent else self.until


@dataclass(frozen=True, eq=False)
class Orders:
    """One element per order. A label is "" and a number NaN where it is not stated.

    Orders outside the observation are `failed` or `renewed` no longer. With `end` None, each asset
    is observed to its own last row.
    """

    names: Array
    begins: Array
    ends: Array | None
    failed: Array
    renewed: Array
    doubtful: Array  # planned work that may have replaced a part
    families: Mapping[str, str]  # of each asset
    start: float | None = None
    end: float | None = None
    usage: float = 1.0
    ignore_downtime: bool = False
    modes: Array | None = None
    components: Array | None = None
    costs: Array | None = None
    descriptions: Mapping[str, str] = field(default_factory=dict)  # of the assets that have one beside their code
    still_open: Array | None = None  # None where no column gives the orders' states

    @cached_property
    def first_moment(self) -> float:
        return float(self.begins.min()) if self.start is None else self.start

    @cached_property
    def asset_of_row(self) -> Array:
        """Each order's place among `assets`."""
        return number_labels(self.names)[1]

    @cached_property
    def assets(self) -> list[Asset]:
        """In order of first appearance."""
        seen = self.begins if self.ends is None else np.fmax(self.begins, self.ends)
        assets = []
        for rows in rows_by_label(self.asset_of_row):
            failures, stoppages = rows[self.failed[rows]], None
            if failures.size:
                stoppages = find_stoppages(self.begins[failures], None if self.ends is None else self.ends[failures])
            last_seen = float(seen[rows].max())
            until = last_seen if self.end is None else self.end
            name = str(self.names[rows[0]])
            assets.append(Asset(name, self.families[name], rows, failures, stoppages, last_seen, until))
        return assets

    @cached_property
    def silent(self) -> Array:
        """Whether each of `assets` is."""
        return np.array([asset.silent for asset in self.assets], dtype=bool)

    def history(self, asset: Asset) -> Group:
        """The asset's running times between failures, in hours."""
        stops, scale = asset.stoppages, self.usage / HOUR
        if stops is None:
            times = np.array([] if self.start is None else [max(asset.until - self.start, 0.0) * scale])
            return Group(asset.name, times, np.zeros(times.size, dtype=bool), events=0)
        running = running_times(stops, self.start, asset.until, self.ignore_downtime)
        notes = [Message("still_down")] if stops.still_down and not self.ignore_downtime else []
        if asset.silent:
            notes.append(Message("silent_asset", days=round((asset.until - asset.last_seen) / (24 * HOUR))))
        downtime = availability = None
        if self.ends is not None:
            downtime = running.downtime / HOUR
            watched = asset.until - (stops.begins[0] if self.start is None else self.start)
            availability = 1 - running.downtime / watched if watched > 0 and running.times.size else None
        modes = None if self.modes is None else np.where(running.failed, self.modes[asset.failures[running.rows]], "")
        return Group(
            asset.name,
            running.times * scale,
            running.failed,
            modes=modes,
            events=stops.rows.size,
            downtime=downtime,
            availability=availability,
            silent=asset.silent,
            notes=tuple(notes),
        )
