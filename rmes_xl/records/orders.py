"""A log of work orders, and each asset's history in it. Moments are in seconds from Excel's day 0."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.records.groups import Group
from rmes_xl.records.meters import HOUR, Clock, Meter
from rmes_xl.records.running import Stoppages, find_stoppages, is_long_silence, time_up

YEAR = 8760.0  # hours
EPOCH = dt.datetime(1899, 12, 30)  # Excel's day 0
_LONG_LEAD = 60 * 24 * HOUR  # of the replacements over the failures; a shorter one distorts little
_RARE = 0.01  # the chance of such a lead, below which the failures are taken to have been logged later


def to_datetime(seconds: float) -> dt.datetime:
    return EPOCH + dt.timedelta(seconds=seconds)


def day_text(seconds: float) -> str:
    return f"{to_datetime(seconds):%Y-%m-%d}"


@dataclass(frozen=True, eq=False)
class Asset:
    """`rows` and `failures` are places in the log. `stoppages` counts its rows among `failures`.

    `carried` is the time spent, after the start of observation, in a failure that began before it.
    `halts` is when each spell of standing still begins and ends, in failures and planned replacements alike.
    `silent` says that the time since its last row of any kind is so long that it has probably left service.
    """

    name: str
    family: str
    rows: Array
    failures: Array
    stoppages: Stoppages | None
    last_seen: float
    until: float
    carried: float
    halts: tuple[Array, Array] | None
    silent: bool

    @property
    def in_service_until(self) -> float:
        return self.last_seen if self.silent else self.until


@dataclass(frozen=True, eq=False)
class Orders:
    """One element per order. A label is "" and a number NaN where it is not stated.

    Orders outside the observation are `failed` or `renewed` no longer. With `end` None, each asset
    is observed to its own last row. If `end_given`, every asset is believed to have been in service until then.
    """

    names: Array
    begins: Array
    ends: Array | None
    failed: Array
    renewed: Array
    doubtful: Array  # planned work that may have replaced a part
    paused: Array  # planned replacements, also those that name no part or began before the start
    carried: Array  # the rows of a failure that was under way at the start
    families: Mapping[str, str]  # of each asset
    start: float | None = None
    end: float | None = None
    end_given: bool = False
    usage: float = 1.0
    ignore_downtime: bool = False
    modes: Array | None = None
    components: Array | None = None
    not_parts: Mapping[str, str] = field(default_factory=dict)  # components that are a `cause`, a `mode` or the `asset`
    positions: Array | None = None
    patched: Array | None = None  # failures whose repair left the part in place
    meter: Meter | None = None
    costs: Array | None = None
    descriptions: Mapping[str, str] = field(default_factory=dict)  # of the assets that have one beside their code
    still_open: Array | None = None  # None where no column gives the orders' states

    @property
    def clock(self) -> Clock:
        if self.meter:
            return Clock("meter", self.meter.unit)
        return Clock("calendar" if self.usage == 1 else "running")

    @cached_property
    def uses(self) -> Array:
        """How far each of `assets` now runs in a calendar hour."""
        if self.meter is None:
            return np.full(len(self.assets), self.usage)
        return np.array([self.meter.dial(asset.name).use for asset in self.assets])

    @property
    def year(self) -> float:
        """The horizon that stands for a year. On a meter it is what the usual asset runs in one."""
        return float(f"{YEAR * np.median(self.uses):.2g}") if self.meter else YEAR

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
        return [self._asset(rows, float(seen[rows].max())) for rows in rows_by_label(self.asset_of_row)]

    def _asset(self, rows: Array, last_seen: float) -> Asset:
        name, failures = str(self.names[rows[0]]), rows[self.failed[rows]]
        until = last_seen if self.end is None else self.end
        stops = self._stoppages(failures)
        carried = 0.0
        if earlier := self._stoppages(rows[self.carried[rows]]):
            carried = max(float(earlier.down_until(until)[-1]) - self.first_moment, 0.0)
        silent = False
        if stops and not stops.still_down and not self.end_given:
            silent = is_long_silence(until - last_seen, stops.begins[1:] - stops.ends[:-1])
        return Asset(
            name=name,
            family=self.families[name],
            rows=rows,
            failures=failures,
            stoppages=stops,
            last_seen=last_seen,
            until=until,
            carried=carried,
            halts=self._halts(rows[self.paused[rows]], stops, carried, until),
            silent=silent,
        )

    def _stoppages(self, rows: Array) -> Stoppages | None:
        if not rows.size:
            return None
        return find_stoppages(self.begins[rows], None if self.ends is None else self.ends[rows])

    def _halts(
        self, paused: Array, stops: Stoppages | None, carried: float, until: float
    ) -> tuple[Array, Array] | None:
        if self.ends is None or self.ignore_downtime:
            return None
        failing = None if stops is None else (stops.begins, stops.down_until(until))
        if not paused.size and not carried:
            return failing
        spans = [(self.begins[paused], np.fmax(self.begins[paused], self.ends[paused]))]
        if failing:
            spans.append(failing)
        if carried:
            spans.append((np.array([self.first_moment]), np.array([self.first_moment + carried])))
        merged = find_stoppages(*np.concatenate(spans, axis=1))
        return merged.begins, merged.ends

    @cached_property
    def silent(self) -> Array:
        """Whether each of `assets` is."""
        return np.array([asset.silent for asset in self.assets], dtype=bool)

    @cached_property
    def silences(self) -> Array:
        """The hours that each of `assets` has run since its last row, if it is silent and yet in service."""
        hours = np.zeros(len(self.assets))
        for k, asset in enumerate(self.assets):
            if asset.silent:
                hours[k] = self.running_hours(asset, np.array([asset.last_seen, asset.until]))[0]
        return hours

    @cached_property
    def failures_logged_from(self) -> float | None:
        """The first failure, if replacements were logged for so long before it that failures seem not to have been."""
        failures, replacements = self.begins[self.failed], self.begins[self.renewed]
        if not failures.size or not replacements.size:
            return None
        first = float(failures.min())
        lead, span = first - replacements.min(), max(asset.until for asset in self.assets) - first
        if lead < _LONG_LEAD:
            return None
        # At a constant rate, the chance that none of the failures falls in the lead.
        chance = (span / (span + lead)) ** np.unique(failures).size
        return first if chance < _RARE else None

    def running_hours(self, asset: Asset, moments: Array, since_first: bool = False) -> Array:
        """How long the asset ran from each moment to the next, or from the first moment to each.

        The calendar becomes running time here alone.
        """
        if self.meter:
            totals = self.meter.dial(asset.name).at(moments)
            return totals - totals[0] if since_first else np.diff(totals)
        clock = moments if asset.halts is None else time_up(*asset.halts, moments)
        seconds = clock - clock[0] if since_first else np.diff(clock)
        return seconds * (self.usage / HOUR)

    def downtime(self, asset: Asset) -> float:
        """The hours of the observation that it spent in failures."""
        stops = asset.stoppages
        own = 0.0 if stops is None else float((stops.down_until(asset.until) - stops.begins).sum())
        return (own + asset.carried) / HOUR

    def watched_from(self, asset: Asset) -> float | None:
        """The start of observation, or else its first failure."""
        if self.start is None and asset.stoppages is not None:
            return float(asset.stoppages.begins[0])
        return self.start

    def history(self, asset: Asset) -> Group:
        """The asset's running times between failures, on the log's clock."""
        stops, began = asset.stoppages, self.watched_from(asset)
        if began is None:
            return Group(asset.name, np.zeros(0), np.zeros(0, dtype=bool), events=0)
        times, rows = self._times_between_failures(asset, began)
        failed, notes = rows >= 0, []
        if stops and stops.still_down and not self.ignore_downtime:
            notes.append(Message("still_down"))
        if asset.silent:
            notes.append(Message("silent_asset", days=round((asset.until - asset.last_seen) / (24 * HOUR))))
        downtime = availability = None
        if self.ends is not None:
            downtime = self.downtime(asset)
            if asset.until > began and (times.size or self.start is not None):
                availability = 1 - downtime * HOUR / (asset.until - began)
        modes = None
        if self.modes is not None and stops is not None:
            modes = np.where(failed, self.modes[asset.failures[rows]], "")
        return Group(
            asset.name,
            times,
            failed,
            modes=modes,
            events=0 if stops is None else stops.rows.size,
            downtime=downtime,
            availability=availability,
            silent=asset.silent,
            end_given=self.end_given,
            notes=tuple(notes),
        )

    def _times_between_failures(self, asset: Asset, began: float) -> tuple[Array, Array]:
        """With each, the place among `asset.failures` of the row that ends it; −1 for the open interval."""
        stops = asset.stoppages
        if stops is None:
            return self.running_hours(asset, np.array([began, max(began, asset.until)])), np.array([-1])
        times = self.running_hours(asset, np.concatenate(([began], stops.begins, [asset.until])))
        rows = np.append(stops.rows, -1)
        first = 1 if self.start is None else 0  # the time before a first failure is unknown
        last = None if times[-1] > 0 else -1
        return times[first:last], rows[first:last]
