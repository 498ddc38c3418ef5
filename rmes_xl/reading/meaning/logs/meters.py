"""A log's column of meter readings: which it is, and each asset's clock by it."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.reading.cells.headers import meter_unit
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.lenient import lenient_numbers
from rmes_xl.reading.meaning.logs.readings import sift, usual_pace
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.records.meters import HOUR, Meter

_NO_METER = ("downtime", "duration", "labour", "cost", "count", "scheduled", "changed", "order", "calendar")
_FASTEST = 5.0  # times an asset's usual pace, where no clock limits it as 24 hours a day do
_MANY = 0.2  # of the readings, or of the assets


def rising_steps(draft: Draft, readings: Profile, date: Profile, asset: Profile | None) -> list[bool]:
    """For each step from one of an asset's readings to its next, whether the reading held or rose."""
    names = asset.keys if asset else [""] * len(readings.cells)
    rows = zip(names, draft.moments(date).tolist(), readings.numbers.tolist())
    in_turn = sorted(row for row in rows if row[1] == row[1] and row[2] > 0)
    return [b[2] >= a[2] for a, b in pairwise(in_turn) if a[0] == b[0] and b[1] > a[1]]


def find_meter(draft: Draft) -> None:
    """A column that is named as a meter must mostly rise. One that is only named as hours must nearly always."""
    if draft.options.usage != 1:  # the user has said how to count running time
        if "meter" in draft.roles:
            raise InputError("meter_or_usage")
        return

    def weight(profile: Profile) -> float:
        named = profile.named("meter") or meter_unit(profile.column.header) in ("km", "mi")
        if profile.named(*_NO_METER) or not (named or profile.named("time", "life")):
            return 0.0
        if not profile.numeric or profile.filled < 0.4 or profile.distinct < 3:
            return 0.0
        steps = rising_steps(draft, profile, draft.roles["failed-at"], draft.roles.get("group"))
        least, share = (2, 0.75) if named else (8, 0.95)
        if len(steps) < least or sum(steps) < share * len(steps) or profile.repeats:
            return 0.0
        return 2.0 + 2 * named - 1.5 * profile.named("ends")

    draft.settle("meter", weight, alike=lambda a, b: a.cells == b.cells)


def read_meter(draft: Draft, names: Array, begins: Array, rows: Array) -> Meter | None:
    """From every row among `rows`: a service has a reading too. A 0 is one that nobody took."""
    if (profile := draft.roles.get("meter")) is None:
        return None
    account, numbers = draft.account, np.array(draft.table.rows)
    readings, unit = lenient_numbers(draft.table, profile.column), meter_unit(profile.column.header)
    taken = np.flatnonzero(rows & np.isfinite(readings) & (readings > 0))
    taken = taken[np.lexsort((readings[taken], begins[taken]))]
    assets, asset_of = number_labels(names[taken])
    own = {asset: taken[places] for asset, places in zip(assets, rows_by_label(asset_of))} if assets else {}
    paces = {asset: usual_pace(begins[places] / HOUR, readings[places]) for asset, places in own.items()}
    if not (known := [pace for pace in paces.values() if pace]):
        raise InputError("meter_stands_still", column=profile.name)
    usual = float(np.median(known))

    dials, out_of_line = {}, np.flatnonzero(rows & np.isinf(readings)).tolist()
    for asset, places in own.items():
        pace = (paces[asset] if places.size > 3 else None) or usual
        fastest = 1.0 if unit == "h" and pace <= 1 else _FASTEST * max(pace, usual)
        sifted = sift(begins[places], readings[places], pace, fastest)
        dials[asset] = sifted.dial
        out_of_line += np.delete(places, sifted.kept).tolist()
        account.skip("meter_changed", numbers[places[sifted.restarts]])
    account.skip("reading_out_of_line", numbers[out_of_line])
    missing = int((rows & ~np.isinf(readings)).sum()) - taken.size
    account.notes.append(Message("read_meter", column=profile.name, missing=missing, wrong=len(out_of_line)))
    if len(out_of_line) > _MANY * taken.size:
        draft.warn(Message("readings_disagree", column=profile.name, count=len(out_of_line), readings=taken.size))
    if unread := sorted(set(names[rows].tolist()) - dials.keys()):
        account.notes.append(Message("assets_without_reading", names=unread))
    return Meter(unit, dials, usual)
