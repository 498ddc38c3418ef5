"""The rows of a log, once its columns have their roles. One bad row is skipped and listed, and stops nothing."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.names import name_key
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.files.stacking import SOURCE
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.grouping import filled_down, read_names
from rmes_xl.reading.meaning.logs.components import (
    ask_about_renewals,
    planned_effects,
    read_components,
    read_costs,
    read_descriptions,
    read_families,
)
from rmes_xl.reading.meaning.logs.meters import read_meter
from rmes_xl.reading.meaning.logs.moments import Moments
from rmes_xl.reading.meaning.logs.observation import note_limits, observation
from rmes_xl.reading.meaning.logs.order_kinds import Kinds
from rmes_xl.reading.meaning.logs.order_states import note_cancelled, still_open, undone
from rmes_xl.reading.meaning.logs.work import Work, patched_failures
from rmes_xl.records.orders import Orders, to_datetime
from rmes_xl.records.running import find_stoppages

_MANY = 0.1  # of the failures: a loss that is said before anything else


@dataclass(frozen=True, eq=False)
class Log:
    """`places` and `numbers` give the row of each of the table's orders: its place in the table, and in the file.

    `stated_lengths` is NaN for an order whose end was not written down.
    """

    orders: Orders
    places: Array
    numbers: Array
    stated_lengths: Array | None


class _Sieve:
    """The rows still kept. Each that goes is listed once, with its reason."""

    def __init__(self, draft: Draft) -> None:
        self.account, self.numbers = draft.account, np.array(draft.table.rows)
        self.kept = np.ones(self.numbers.size, dtype=bool)

    def drop(self, why: str, rows: Array) -> None:
        self.account.drop(why, self.numbers[rows & self.kept].tolist())
        self.kept &= ~rows


def read_log(
    draft: Draft, kinds: Kinds, moments: Moments, work: Work | None = None, known: tuple[float, float] | None = None
) -> Log:
    """`known` is the period of the log that this table adds to."""
    account, sieve = draft.account, _Sieve(draft)
    names = _asset_names(draft)
    said = _kind_per_row(draft, kinds)
    failed, (renewed, doubtful) = said == "failure", planned_effects(draft, kinds, said, work)
    _drop_broken(draft, sieve, moments, names, failed)
    sieve.drop("not_done", undone(draft) & ~failed)  # it renews nothing, and its date may lie in the future
    if not sieve.kept.any():
        raise _nothing_sound(draft, moments, names)
    observed = observation(draft, moments, sieve.kept, known)
    sieve.drop("stray_row", observed.strays)
    sound, start, end = sieve.kept.copy(), observed.start, observed.end
    options, lengths = draft.options, moments.lengths

    modes = read_names(draft.roles["mode"].column, account) if "mode" in draft.roles else None
    components, not_parts = read_components(draft, modes, work, renewed & sound)
    named = np.zeros(names.size, dtype=bool) if components is None else components != ""
    outside = observed.excludes(moments.begins)
    doubtful = doubtful & named & sound & ~outside
    sieve.drop("planned_work", ~failed & ~renewed)
    sieve.drop("renews_no_part", renewed & ~named)
    beyond = outside & sieve.kept
    sieve.drop("outside_window", outside)
    if options.shortest_stop:
        if lengths is None:
            raise InputError("shortest_needs_downtime")
        too_short = failed & (lengths < 60 * options.shortest_stop)
        sieve.drop("too_short", too_short)
        beyond &= ~too_short
    if not options.keep_duplicates:
        sieve.drop("duplicate_row", _duplicates(draft, moments, sieve.kept))
    # That nothing failed is a result only between two limits, and in a log that does record failures.
    bounded = start is not None and end is not None and start < end
    if not (failed & sieve.kept).any() and not (bounded and (failed & beyond).any()):
        raise InputError("no_failures_left")
    if known is None:
        note_limits(draft, observed, moments.begins, failed, sound)
    note_cancelled(draft, failed & sieve.kept)

    if doubtful.any():
        ask_about_renewals(draft, doubtful)
    costs = read_costs(draft)
    moments = _without_endless(draft, moments, sieve, names, failed, beyond, end)
    if "downtime" in draft.roles:
        moments = _end_to_end(draft, moments, names, failed & sieve.kept)
        if options.end is None and end is not None and moments.ends is not None:
            end = float(np.nanmax(moments.ends[sound], initial=end))
    carried = _carried(moments, names, failed & (sieve.kept | beyond), start)
    sieve.drop("overlap", carried)
    if carried.any() and known is None:
        account.notes.append(Message("down_at_start", names=list(dict.fromkeys(names[carried].tolist()))))
    patched = patched_failures(draft, work, failed & sieve.kept & named) if work else None
    orders = Orders(
        names=names[sound],
        begins=moments.begins[sound],
        ends=None if moments.ends is None else moments.ends[sound],
        failed=(failed & sieve.kept)[sound],
        renewed=(renewed & sieve.kept)[sound],
        doubtful=doubtful[sound],
        paused=renewed[sound],
        carried=carried[sound],
        families=read_families(draft, names),
        start=start,
        end=end,
        end_given=observed.end_given,
        usage=options.usage,
        ignore_downtime=options.ignore_downtime,
        modes=None if modes is None else modes[sound],
        components=None if components is None else components[sound],
        not_parts=not_parts,
        positions=work.positions[sound] if work and work.tagging else None,
        patched=None if patched is None else patched[sound],
        costs=None if costs is None else costs[sound],
        meter=read_meter(draft, names, moments.begins, sound),
        descriptions=read_descriptions(draft, names),
        still_open=still_open(draft, sound),
    )
    return Log(orders, np.flatnonzero(sound), sieve.numbers[sound], None if lengths is None else lengths[sound])


def account_for(draft: Draft, log: Log) -> None:
    """Say how far the log was observed, and list the rows that were merged or had no restore."""
    orders, account = log.orders, draft.account
    end, start = orders.end, orders.start
    account.notes.append(Message("read_own_ends") if end is None else Message("read_end", moment=to_datetime(end)))
    account.notes.append(
        Message("read_no_start") if start is None else Message("read_start", moment=to_datetime(start))
    )
    if "group" not in draft.roles:
        account.notes.append(Message("one_machine"))
    for asset in orders.assets:
        if (stops := asset.stoppages) is None or orders.ends is None:
            continue
        if stops.rows.size < asset.failures.size:
            account.drop("overlap", log.numbers[asset.failures[stops.merged]])
        if (missing := np.isnan(orders.ends[asset.failures])).any():
            missing[stops.rows[-1]] &= not stops.still_down
            account.skip("no_restore", log.numbers[asset.failures[missing]])
    if silent := [asset.name for asset in orders.assets if asset.silent]:
        account.notes.append(Message("silent_assets", names=silent))
    if (logged_from := orders.failures_logged_from) is not None:
        replacements = to_datetime(float(orders.begins[orders.renewed].min()))
        days = {"replacements": f"{replacements:%Y-%m-%d}", "failures": f"{to_datetime(logged_from):%Y-%m-%d}"}
        account.notes.append(Message("two_periods", **days))


def _kind_per_row(draft: Draft, kinds: Kinds) -> Array:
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


def _nothing_sound(draft: Draft, moments: Moments, names: Array) -> InputError:
    """If the dates and the assets can be read, the fault lies with the restores."""
    role = next((role for role in ("restored-at", "restored-at-clock", "downtime") if role in draft.roles), None)
    dated = np.isfinite(moments.begins) & (names != "")
    if role and moments.ends is not None and dated.any():
        unusable = moments.broken | (moments.ends < moments.begins)
        if unusable[dated].all():
            return InputError("no_sound_restores", column=draft.roles[role].name)
    return InputError("no_sound_rows")


def _carried(moments: Moments, names: Array, failed: Array, start: float | None) -> Array:
    """The rows of the stoppages that began before the start, and had not ended by then."""
    carried = np.zeros(names.size, dtype=bool)
    if start is None or moments.ends is None:
        return carried
    rows = np.flatnonzero(failed & ~(moments.ends < start))
    if not (moments.begins[rows] < start).any():
        return carried
    for own in rows_by_label(number_labels(names[rows])[1]):
        stops = find_stoppages(moments.begins[rows[own]], moments.ends[rows[own]])
        if stops.begins[0] < start and (stops.ends[0] > start or (stops.still_down and stops.rows.size == 1)):
            carried[rows[own]] = stops.of_row == 0
    return carried


def _end_to_end(draft: Draft, moments: Moments, names: Array, counted: Array) -> Moments:
    """In a log of days, an asset's stoppages of one day have no hours to overlap in. If they fit in it, they add up."""
    rows = np.flatnonzero(counted)
    if moments.ends is None or (moments.begins[rows] % DAY).any():
        return moments
    rows = rows[moments.ends[rows] > moments.begins[rows]]
    days, day_of = number_labels(list(zip(names[rows].tolist(), moments.begins[rows].tolist())))
    if len(days) == rows.size:
        return moments
    begins, ends, lengths = moments.begins.copy(), moments.ends.copy(), moments.ends[rows] - moments.begins[rows]
    for same_day in rows_by_label(day_of):
        if same_day.size > 1 and (until := lengths[same_day].cumsum())[-1] < DAY:
            ends[rows[same_day]] = begins[rows[same_day]] + until
            begins[rows[same_day[1:]]] = ends[rows[same_day[:-1]]]
            draft.account.note_once(Message("same_day_added"))
    return replace(moments, begins=begins, ends=ends)


def _without_endless(
    draft: Draft, moments: Moments, sieve: _Sieve, names: Array, failed: Array, beyond: Array, end: float | None
) -> Moments:
    """A restore that has been missing for far longer than any repair took was never written down.

    Nor may blanks in a column of durations add more than a fifth to what it says. The rows `beyond` the
    observation count here, so that a month is read as it is in the whole log.
    """
    rows = sieve.kept | beyond
    if moments.ends is None or draft.period is None:
        return moments
    missing = rows & failed & np.isnan(moments.ends)
    if not missing.any():
        return moments
    lengths = np.nan_to_num(moments.ends[rows] - moments.begins[rows])
    last = max(draft.period[1], end or 0.0)
    forgotten = missing & (moments.begins < last - max(10 * lengths.max(), 30 * DAY))
    if "downtime" in draft.roles and (last - moments.begins[missing & ~forgotten]).sum() > lengths.sum() / 5:
        forgotten = missing
    if beyond.any():
        forgotten = forgotten | (missing & _fails_again(moments.begins, names, rows & failed))
    sieve.account.skip("no_restore", sieve.numbers[forgotten & sieve.kept])
    return replace(moments, ends=np.where(forgotten, moments.begins, moments.ends))


def _fails_again(begins: Array, names: Array, failed: Array) -> Array:
    """For each row, whether its asset has a later failure."""
    assets, asset_of = number_labels(names)
    latest = np.full(len(assets), -np.inf)
    np.maximum.at(latest, asset_of[failed], begins[failed])
    return begins < latest[asset_of]


def _duplicates(draft: Draft, moments: Moments, kept: Array) -> Array:
    """Rows equal to an earlier one in everything but a running row number."""
    _, moment, rows_at = np.unique(moments.begins, return_inverse=True, return_counts=True)
    suspects = np.flatnonzero((rows_at[moment] > 1) & kept).tolist()
    dates = [profile for role, profile in draft.roles.items() if role.startswith(("failed-at", "restored-at"))]
    compared = [p for p in draft.columns if p not in dates and (p.named("order") or not p.counts_rows)]
    compared = [p for p in compared if p.column.header != SOURCE or p not in draft.free]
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
