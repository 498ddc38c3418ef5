"""The rows of a log, once its columns have their roles. One bad row is skipped and listed, and stops nothing."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.cells.kinds import progress_of
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.meaning.components import (
    ask_about_renewals,
    planned_effects,
    read_components,
    read_costs,
    read_families,
)
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.grouping import filled_down, read_names
from rmes_xl.reading.meaning.moments import Moments, observation_limit
from rmes_xl.reading.meaning.order_kinds import Kinds
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.records.names import name_key
from rmes_xl.records.orders import Orders, to_datetime

_MANY = 0.1  # of the failures: a loss that is said before anything else


class _Sieve:
    """The rows still kept. Each that goes is listed once, with its reason."""

    def __init__(self, draft: Draft) -> None:
        self.account, self.numbers = draft.account, np.array(draft.table.rows)
        self.kept = np.ones(self.numbers.size, dtype=bool)

    def drop(self, why: str, rows: Array) -> None:
        self.account.skip(why, self.numbers[rows & self.kept])
        self.kept &= ~rows


def read_log(draft: Draft, kinds: Kinds, moments: Moments) -> Orders:
    options, account, sieve = draft.options, draft.account, _Sieve(draft)
    names = _asset_names(draft)
    said = kind_per_row(draft, kinds)
    failed, (renewed, doubtful) = said == "failure", planned_effects(draft, kinds, said)
    _drop_broken(draft, sieve, moments, names, failed)
    _drop_undone(draft, sieve, failed)
    sound = sieve.kept.copy()
    if not sound.any():
        raise InputError("no_sound_rows")
    start, end = _window(draft, moments, sound)

    modes = read_names(draft.roles["mode"].column, account) if "mode" in draft.roles else None
    components = read_components(draft, modes, renewed & sound)
    named = np.zeros(names.size, dtype=bool) if components is None else components != ""
    outside = (moments.begins > (np.inf if end is None else end)) | (
        moments.begins < (-np.inf if start is None else start)
    )
    doubtful = doubtful & named & sound & ~outside
    sieve.drop("planned_work", ~failed & ~renewed)
    sieve.drop("renews_no_part", renewed & ~named)
    sieve.drop("outside_window", outside)
    if not options.keep_duplicates:
        sieve.drop("duplicate_row", _duplicates(draft, moments, sieve.kept))
    if not (failed & sieve.kept).any():
        raise InputError("no_failures_left")
    _note_cancelled(draft, failed & sieve.kept)

    if doubtful.any():
        ask_about_renewals(draft, doubtful)
    costs = read_costs(draft)
    moments = _without_endless(moments, sieve, failed)
    orders = Orders(
        names=names[sound],
        begins=moments.begins[sound],
        ends=None if moments.ends is None else moments.ends[sound],
        failed=(failed & sieve.kept)[sound],
        renewed=(renewed & sieve.kept)[sound],
        doubtful=doubtful[sound],
        families=read_families(draft, names),
        start=start,
        end=end,
        usage=options.usage,
        ignore_downtime=options.ignore_downtime,
        modes=None if modes is None else modes[sound],
        components=None if components is None else components[sound],
        costs=None if costs is None else costs[sound],
    )
    _list_merged(orders, sieve.numbers[sound], draft)
    if silent := [asset.name for asset in orders.assets if asset.silent]:
        account.notes.append(Message("silent_assets", names=silent))
    return orders


def kind_per_row(draft: Draft, kinds: Kinds) -> Array:
    return draft.roles["kind"].per_row(kinds) if kinds else np.full(len(draft.table.rows), "failure")


def _asset_names(draft: Draft) -> Array:
    if asset := draft.roles.get("group"):
        return read_names(filled_down(asset.column, draft.account), draft.account)
    return np.full(len(draft.table.rows), draft.source, dtype=object)


def _drop_broken(draft: Draft, sieve: _Sieve, moments: Moments, names: Array, failed: Array) -> None:
    # A stray field shifts those after it. The row is sound if what we use of it is like the other rows.
    ragged = np.isin(sieve.numbers, list(draft.table.ragged))
    shifted = np.zeros(ragged.size, dtype=bool)
    for role in draft.roles.keys() & {"group", "kind"} if ragged.any() else ():
        cells = np.array(draft.roles[role].column.cells, dtype=object)
        usual = set(cells[~ragged].tolist())
        shifted[ragged] |= [cell not in usual for cell in cells[ragged]]
    sieve.drop("broken_row", shifted)
    sieve.drop("no_date", np.isnan(moments.begins))
    sieve.drop("broken_date", moments.broken)
    sieve.drop("no_asset", names == "")
    if moments.ends is not None:
        sieve.drop("reversed_dates", moments.ends < moments.begins)
    draft.account.skip("ragged_row", sieve.numbers[ragged & sieve.kept])
    if lost := int((~sieve.kept).sum()):
        lost_failures, failures = int((failed & ~sieve.kept).sum()), int(failed.sum())
        if lost_failures > _MANY * failures:
            draft.account.warnings.append(Message("many_rows_lost", lost=lost_failures, failures=failures))
        else:
            draft.account.notes.append(Message("rows_lost", count=lost))


def _states(draft: Draft, wanted: str) -> list[tuple[Profile, Array]]:
    """Each column of orders' states, and its rows that say `wanted`."""
    columns = [p for p in draft.free if p.named("status") and p.label and p.distinct <= 200]
    return [(p, p.holds(value for value in p.values if progress_of(value) == wanted)) for p in columns]


def _drop_undone(draft: Draft, sieve: _Sieve, failed: Array) -> None:
    """Planned work that was not done renews nothing, and its date may lie in the future."""
    for _, rows in (*_states(draft, "cancelled"), *_states(draft, "pending")[:1]):
        sieve.drop("not_done", rows & ~failed)


def _note_cancelled(draft: Draft, counted: Array) -> None:
    """They stay in: the machine may have failed all the same, and "cancelada" can mean paid."""
    for profile, rows in _states(draft, "cancelled"):
        if (rows := np.flatnonzero(rows & counted)).size:
            values = ",".join(dict.fromkeys(shown(profile.column.cells[row]) for row in rows.tolist()))
            place, condition = profile.column.place(int(rows[0])), f"{profile.reference}!={values}"
            draft.account.notes.append(Message("cancelled_orders", count=rows.size, place=place, condition=condition))


def _window(draft: Draft, moments: Moments, sound: Array) -> tuple[float | None, float | None]:
    options, notes = draft.options, draft.account.notes
    start = observation_limit(options.start, "--start", moments.order)
    end = None if options.own_ends else observation_limit(options.end, "--end", moments.order)
    if options.end is None:
        seen = moments.begins if moments.ends is None else np.fmax(moments.begins, moments.ends)
        end = float(seen[sound].max())
    notes.append(Message("read_own_ends") if end is None else Message("read_end", moment=to_datetime(end)))
    notes.append(Message("read_no_start") if start is None else Message("read_start", moment=to_datetime(start)))
    # A mistyped year at either end would stretch every asset's history.
    rows = np.flatnonzero(sound)[moments.begins[sound].argsort()]
    for edge, inner, far in (rows[[-1, -2, 0]], rows[[0, 1, -1]]) if rows.size > 5 else ():
        at = moments.begins
        if abs(at[edge] - at[inner]) > max(abs(at[inner] - at[far]), 300 * DAY):
            notes.append(Message("stray_date", place=draft.roles["failed-at"].column.place(int(edge))))
    return start, end


def _without_endless(moments: Moments, sieve: _Sieve, failed: Array) -> Moments:
    """A restore that has been missing for far longer than any repair took was never written down."""
    if moments.ends is None or not sieve.kept.any():
        return moments
    lengths = np.nan_to_num(moments.ends[sieve.kept] - moments.begins[sieve.kept])
    long_ago = moments.begins[sieve.kept].max() - max(10 * lengths.max(), 30 * DAY)
    forgotten = sieve.kept & failed & np.isnan(moments.ends) & (moments.begins < long_ago)
    sieve.account.skip("no_restore", sieve.numbers[forgotten])
    return replace(moments, ends=np.where(forgotten, moments.begins, moments.ends))


def _duplicates(draft: Draft, moments: Moments, kept: Array) -> Array:
    """Rows equal to an earlier one in everything but a running row number."""
    _, moment, rows_at = np.unique(moments.begins, return_inverse=True, return_counts=True)
    suspects = np.flatnonzero((rows_at[moment] > 1) & kept).tolist()
    dates = [profile for role, profile in draft.roles.items() if role.startswith(("failed-at", "restored-at"))]
    compared = [p for p in draft.profiles if p not in dates and (p.named("order") or not p.counts_rows)]
    columns = [moments.begins[suspects].tolist()]
    if moments.ends is not None:
        columns.append(np.nan_to_num(moments.ends[suspects]).tolist())
    for profile in compared:
        cells = [profile.column.cells[row] for row in suspects]
        keys = {cell: name_key(shown(cell)) for cell in set(cells)}
        columns.append([keys[cell] for cell in cells])
        if len(set(columns[-1])) == len(suspects):  # an order's number tells them all apart
            break
    first: dict[tuple[object, ...], int] = {}
    repeated = np.zeros(kept.size, dtype=bool)
    repeated[suspects] = [first.setdefault(values, row) != row for row, values in zip(suspects, zip(*columns))]
    return repeated


def _list_merged(orders: Orders, numbers: Array, draft: Draft) -> None:
    for asset in orders.assets:
        if (stops := asset.stoppages) is None or orders.ends is None:
            continue
        if stops.rows.size < asset.failures.size:
            draft.account.skip("overlap", numbers[asset.failures[stops.merged]])
        if (missing := np.isnan(orders.ends[asset.failures])).any():
            missing[stops.rows[-1]] &= not stops.still_down
            draft.account.skip("no_restore", numbers[asset.failures[missing]])
