"""Checks on the stoppages that a reading gives: their total, their overlaps, and those of no length."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.logs.dates import clock_owners, downtime_unit, downtime_weight
from rmes_xl.reading.meaning.logs.rows import Log
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import NONE, SECONDS_IN, means_none
from rmes_xl.reading.questions import Choice, ask_among, ask_option
from rmes_xl.records.meters import HOUR

_A_FIFTH = 0.2
_INSTANT, _MINUTE = 10.0, 60.0
_ENDS = ("restored-at", "restored-at-clock")


def durations_win(draft: Draft, log: Log) -> bool:
    """Whether the file's own column of durations has now taken the place of ends that disagree with it."""
    role = next((role for role in _ENDS if role in draft.roles), None)
    if role is None:
        return False
    lengths = _lengths(log, len(draft.table.rows))
    if (found := _own_durations(draft, lengths)) is None:
        return False
    profile, unit = found
    ours, theirs = lengths[profile.compared], profile.numbers * SECONDS_IN[unit or "h"]
    both = np.isfinite(ours) & np.isfinite(theirs)
    ours_total, theirs_total = float(ours[both].sum()), float(theirs[both].sum())
    if theirs_total <= 0 or abs(ours_total - theirs_total) <= _A_FIFTH * theirs_total:
        return False
    facts = {"column": draft.roles[role].name, "own": profile.name, "ratio": round(ours_total / theirs_total, 1)}
    finding = Message("downtime_disagrees", **facts)
    if draft.is_given(role) or not draft.is_open("downtime"):
        draft.warn(finding)
        return False
    if not unit:
        draft.ask(role, Message("check_asks", finding=finding, role=Message(f"role_{role}")), [draft.roles[role]])
        return False
    draft.roles = {name: column for name, column in draft.roles.items() if name not in _ENDS} | {"downtime": profile}
    if unit != (downtime_unit(profile) or "h"):
        draft.options = draft.options.given("downtime-unit", draft.options.downtime_unit or unit)
    return True


def _lengths(log: Log, size: int) -> Array:
    """How long each of the table's failures is taken to have lasted; NaN for the other rows."""
    orders = log.orders
    assert orders.ends is not None
    own = np.nan_to_num(orders.ends - orders.begins)
    for asset in orders.assets:
        if asset.stoppages is not None and asset.stoppages.still_down:
            own[asset.failures[asset.stoppages.rows[-1]]] = asset.until - asset.stoppages.begins[-1]
    lengths = np.full(size, np.nan)
    lengths[log.places] = np.where(orders.failed, own, np.nan)[: log.places.size]
    return lengths


def _own_durations(draft: Draft, lengths: Array) -> tuple[Profile, str] | None:
    """A column that is named as the downtime, or that most rows' lengths bear out; and its unit, if known."""
    start, clocks, found = draft.roles["failed-at"], clock_owners(draft), []
    for profile in [draft.roles["downtime"]] if "downtime" in draft.roles else draft.free:
        if not profile.numeric or profile in clocks or profile.named("labour", "cost", "scheduled"):
            continue
        ours, stated = lengths[profile.compared], downtime_unit(profile)
        both = (ours > 0) & (profile.numbers > 0)
        agreeing = {}
        for unit in [stated] if stated in SECONDS_IN else SECONDS_IN:
            same = np.isclose(profile.numbers[both] * SECONDS_IN[unit], ours[both], rtol=0.02, atol=_MINUTE)
            agreeing[unit] = same.sum() / max(both.sum(), 3)
        unit = max(agreeing, key=agreeing.__getitem__)
        named = downtime_weight(profile, start)
        if agreeing[unit] >= (0.5 if named else 0.75) and (named or not profile.flags):
            found.append((2 + agreeing[unit], profile, unit))
        elif named and not profile.named("ends") and profile.filled > 0.5:  # a time to repair is rightly shorter
            found.append((named / 3, profile, stated if stated in SECONDS_IN else ""))
    return max(found, key=lambda candidate: candidate[0])[1:] if found else None


def check_overlaps(draft: Draft, log: Log) -> None:
    """An order that stays open for weeks is no stoppage, and swallows the failures that follow it."""
    orders = log.orders
    if orders.ends is None:
        return
    swallowed = later = 0
    for asset in orders.assets:
        later += max(asset.failures.size - 1, 0)
        if asset.stoppages is None or asset.stoppages.rows.size == asset.failures.size:
            continue
        rows = asset.failures[orders.begins[asset.failures].argsort()]
        begins, down_until = orders.begins[rows], np.fmax.accumulate(orders.ends[rows])
        # Rows that touch are one stoppage cut at a shift, and so are those of crews that set to work together.
        swallowed += int(((begins[1:] < down_until[:-1] - _MINUTE) & (np.diff(begins) >= HOUR)).sum())
    if swallowed < max(3, _A_FIFTH * later):
        return
    role = next((role for role in (*_ENDS, "downtime") if role in draft.roles), "failed-at")
    profile = draft.roles[role]
    finding = Message("overlaps_swallow", column=profile.name, count=swallowed, failures=int(orders.failed.sum()))
    unit_unknown = role == "downtime" and not draft.options.downtime_unit and not downtime_unit(profile)
    if unit_unknown and not draft.options.is_remembered("downtime-unit"):
        doubt = Message("downtime_doubt", column=profile.name)
        draft.questions.append(ask_option("downtime-unit", doubt, h="in_hours", min="in_minutes", s="in_seconds"))
    elif "group" not in draft.roles and not draft.is_given("group") and _names_something(draft):
        draft.fail_check("group", finding, [])
    else:
        draft.fail_check(role, finding, [profile])


def _names_something(draft: Draft) -> bool:
    return any(p.label and p.repeats and p.distinct > 1 for p in draft.free)


def check_instants(draft: Draft, log: Log) -> None:
    """Among real stoppages, a row of no length may be a day with no failure, or the stamp that closes an order."""
    orders, stated = log.orders, log.stated_lengths
    if orders.ends is None or stated is None:
        return
    stopped = [(asset.failures, asset.stoppages) for asset in orders.assets if asset.stoppages is not None]
    if not stopped:
        return
    first_rows = np.concatenate([failures[stops.rows] for failures, stops in stopped])
    lengths = np.concatenate([stops.ends - stops.begins for _, stops in stopped])[np.isfinite(stated[first_rows])]
    instants, real = int((lengths <= _INSTANT).sum()), int((lengths >= _MINUTE).sum())
    if "downtime" not in draft.roles and not (lengths % DAY).any():
        return _check_whole_days(draft, instants, lengths.size)
    if real < 2 or instants < 3 or instants <= _A_FIFTH * lengths.size:
        return
    finding = Message("instant_stops", count=instants, failures=lengths.size)
    role = next((role for role in (*_ENDS, "downtime") if role in draft.roles), "failed-at")
    said_to_fail = "kind" in draft.roles or "mode" in draft.roles or draft.roles["failed-at"].named("failure")
    answered = draft.options.shortest_stop is not None or any(map(means_none, draft.options.where))
    if draft.is_given(role) or said_to_fail or answered or instants < real:
        draft.warn(finding)
        draft.account.notes.append(Message("instants_remedy"))
        return
    flag, leave_out, keep = "shortest-stop", "1", "0"
    if role == "downtime" and not lengths[lengths <= _INSTANT].any():
        flag, leave_out, keep = "where", f"{draft.roles[role].reference}>0", NONE
    choices = [Choice(leave_out, Message("leave_instants_out")), Choice(keep, Message("keep_instants"))]
    draft.questions.append(ask_among(flag, Message("instants_doubt", finding=finding), choices))


def _check_whole_days(draft: Draft, same_day: int, stoppages: int) -> None:
    """Dates with no hour make nothing of a stoppage that ends on its own day. Its hours may stand in another column."""
    if "restored-at" not in draft.roles or same_day < max(3, 0.9 * stoppages):
        return
    finding = Message("no_hours", column=draft.roles["restored-at"].name, count=same_day, failures=stoppages)
    others = ("life", "meter", "labour", "cost", "scheduled", "calendar")
    hours = [p for p in draft.free if p.numeric and p.named("time") and not p.named(*others)]
    if not hours:
        draft.account.notes.append(finding)
    elif draft.is_given("restored-at") or not draft.is_open("downtime"):
        draft.warn(finding)
    else:
        draft.fail_check("downtime", finding, hours)
