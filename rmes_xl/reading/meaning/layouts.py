"""The first stage: whether a table is a log of dates, a list of lives, or inspections."""

from __future__ import annotations

import numpy as np

from rmes_xl.errors import Message
from rmes_xl.reading.cells.headers import meter_unit
from rmes_xl.reading.cells.kinds import kind_of
from rmes_xl.reading.cells.status import limit_of, meaning
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.joining import calendar_columns
from rmes_xl.reading.meaning.lives.changeouts import Changeouts, find_changeouts
from rmes_xl.reading.meaning.lives.roles import interval_status_weight, is_measure, limit_columns, names_a_life
from rmes_xl.reading.meaning.logs.assets import asset_weight
from rmes_xl.reading.meaning.logs.dates import clock_owners
from rmes_xl.reading.meaning.logs.meters import rising_steps
from rmes_xl.reading.meaning.logs.order_kinds import kind_weight
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import LOG_ROLES
from rmes_xl.reading.questions import OpenQuestionsError, ask_option

LOG = "log"  # the layout `events`, given by dates and not by times


def find_layout(draft: Draft) -> str:
    """`log`, `life`, `intervals`, or `events` for histories of times."""
    if draft.headless and not draft.roles:
        _by_position(draft)
    roles, asked = draft.roles.keys(), draft.options.layout
    join_calendar(draft)
    dated = [p for p in draft.free if p.dated]
    if asked == "events":
        return LOG if "time" not in roles and (dated or "failed-at" in roles) else asked
    if asked:
        return asked
    if "failed-at" in roles:
        return LOG
    if roles & {"lower", "upper"}:
        return "intervals"
    if roles & {"time", "entry", "installed", "removed"}:
        return "life"
    if dated and roles & set(LOG_ROLES):
        return LOG
    if not any(map(names_a_life, draft.free)) and (found := find_changeouts(draft)):
        if found.sure or not dated:
            return "life"
        if not any(profile.named("installed") for profile in dated):
            raise _doubt(like_changeouts(found), events="as_log", life="as_dated_lives")
    return _with_dates(draft, dated) if dated else _without_dates(draft)


def join_calendar(draft: Draft) -> None:
    """A year, a month and a day are one column of dates."""
    if not any(profile.dated for profile in draft.profiles) and len(parts := calendar_columns(draft.free)) == 3:
        draft.join(parts, "failed-at")


def like_changeouts(found: Changeouts) -> Message:
    return Message("like_changeouts", installed=found.installed.name, removed=found.removed.name)


def _by_position(draft: Draft) -> None:
    """With no header, the three arrangements whose content leaves no doubt."""
    dated = [p for p in draft.free if p.dated]
    numeric = [p for p in draft.free if p.numeric and not p.numbering and (not p.flags or p.values == ["1"])]
    roles: dict[str, Profile] = {}
    if len(dated) == 2:
        if _share_later(draft, *dated) < 0.5:
            dated.reverse()
        roles = dict(zip(("failed-at", "restored-at"), dated))
    elif len(numeric) in (2, 3) and not dated:
        first, second = ([shown(cell) for cell in p.column.cells] for p in numeric[:2])
        if len(first) > 2 and first[1:] == second[:-1]:  # each class starts where the last one ends
            roles = dict(zip(("lower", "upper", "count"), numeric))
        elif len(numeric) == 2 and all(map(str.isdigit, second)) and second.count("1") > len(second) / 4:
            roles = dict(zip(("time", "count"), numeric))
    draft.roles.update({role: profile for role, profile in roles.items() if draft.is_open(role)})


def _share_later(draft: Draft, first: Profile, second: Profile) -> float:
    return float(np.mean(~(draft.moments(second) < draft.moments(first))))


def _doubt(doubt: Message, **meanings: str) -> OpenQuestionsError:
    """Every later question depends on the layout, so this one is asked alone."""
    return OpenQuestionsError([ask_option("layout", doubt, **meanings)])


def _without_dates(draft: Draft) -> str:
    limits = limit_columns(draft)
    if limits is None:
        return "life"
    lower, upper = limits
    status = draft.roles.get("status") or next((p for _, p in draft.ranked(interval_status_weight)), None)
    if status is None or any(limit_of(value) in ("left", "interval", "right") for value in status.values):
        return "intervals"
    if lower.named("entry"):
        return "life"
    # Start, stop and a status are also how survival software writes an entry age, a time and a status.
    spans = bool((upper.numbers > lower.numbers).all())
    if spans and not lower.named("inspection") and len(status.values) > 1:
        doubt = Message("ambiguous_limits", lower=lower.name, upper=upper.name)
        raise _doubt(doubt, intervals="as_intervals", life="as_entry_and_exit")
    return "intervals"


def _with_dates(draft: Draft, dated: list[Profile]) -> str:
    clocks = clock_owners(draft)
    times = [p for p in draft.free if is_measure(p) and p.named("time", "life") and p not in clocks and not p.flags]
    status = draft.roles.get("status") or next((p for p in draft.free if _marks_suspensions(p)), None)
    asset = draft.roles.get("group") or next((p for weight, p in draft.ranked(asset_weight) if weight >= 3), None)
    kind = next((p for p in draft.free if kind_weight(p) >= 3 and p.distinct > 1 and not p.flags), None)
    as_log = {"events": "as_log", "life": "as_lives"}

    if status is None and asset is not None and asset.repeats:
        distances = [p for p in times if meter_unit(p.column.header) in ("km", "mi")]
        times = [p for p in times if p not in distances or not _is_a_meter(draft, p, dated[0], asset)]
    # A running time on every row makes a list of lives, whose dates are only remarks.
    for time in (p for p in times if p.named("life") and p.filled > 0.98 and not (p.numbers == 0).mean() > 0.02):
        planned_work = kind is not None and any(kind_of(value) != "failure" for value in kind.values)
        if status is None and (planned_work or _is_a_meter(draft, time, dated[0], asset)):
            raise _doubt(Message("ambiguous_layout", date=dated[0].name, time=time.name), **as_log)
        return "life"
    if installed := next((p for p in dated if p.named("installed")), None):
        # In a log, a machine's date of installation comes again with each of its failures.
        if asset is None or not (asset.repeats and installed.follows(asset) and len(dated) > 1):
            return "life"
        if status is not None or any(p.named("removed") or p.filled < 1 for p in dated):
            return "life"
        raise _doubt(Message("ambiguous_installed", date=installed.name), events="as_log", life="as_dated_lives")
    if status is not None and len(dated) > 1 and not times and _ends_lives(status, asset):
        raise _doubt(Message("ambiguous_spans", status=status.name), events="as_log", life="as_dated_lives")
    times = [p for p in times if not p.named("life")]
    if not times or any(p.named("ends") for p in dated):
        return LOG
    if status is not None and kind_weight(status) < 3:
        return "life"
    orders = kind is not None or any(p.named("order", "downtime") for p in draft.free)
    if orders or (asset is not None and asset.repeats and all(p.named("duration", "meter", "age") for p in times)):
        return LOG
    raise _doubt(Message("ambiguous_layout", date=dated[0].name, time=times[0].name), **as_log)


def _marks_suspensions(profile: Profile) -> bool:
    """F and S, or a flag that is named for them; an order's state and a flag such as "urgent" do not."""
    if not profile.flags or profile.named("workflow", "other", "asset", "group"):
        return False
    said = {meaning(value) for value in profile.values}
    return profile.named("censor", "status", "failure") or "failure" in said or not profile.column.header


def _ends_lives(status: Profile, asset: Profile | None) -> bool:
    """Beside two dates, F and S may say how a part's life ended. "Running" and "broken" are a machine's state."""
    if len(status.values) < 2 or kind_weight(status) >= 3 or not all(map(meaning, status.values)):
        return False
    coded = status.named("censor") or all(len(value) == 1 and value.isalpha() for value in status.values)
    return coded or asset is None or not asset.repeats


def _is_a_meter(draft: Draft, time: Profile, date: Profile, asset: Profile | None) -> bool:
    """Whether each asset's times only rise with the date, as readings of an hour meter do."""
    steps = rising_steps(draft, time, date, asset)
    return len(steps) >= 5 and sum(steps) >= 0.95 * len(steps)
