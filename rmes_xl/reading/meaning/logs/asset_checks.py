"""The check that an asset is one machine: no column of codes nests inside it, and it stands in one place."""

from __future__ import annotations

import math
from collections import Counter, defaultdict

import numpy as np

from rmes_xl.errors import Message
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.cells.text import shown, tokens
from rmes_xl.reading.cells.vocabulary import listed
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.joining import joined
from rmes_xl.reading.meaning.profiles import Profile

_SLIPS = 0.05  # the share of rows that may be typed wrong without hiding a pattern
_BY_CHANCE = 0.001
# Things that belong to one machine, and are no machine.
_NO_MACHINE = ("component", "system", "mode", "symptom", "failure", "plan", "order", "cost", "count", "time", "other")


def check_asset(draft: Draft) -> None:
    if (asset := draft.roles.get("group")) is None or not asset.repeats:
        return
    labels = [p for p in draft.free if p.label and p.filled > 0.8 and p.repeats and p.distinct > 1]
    if inner := [p for p in labels if _nests_in(asset, p) and _comes_again(draft, p)]:
        finer = max(inner, key=lambda profile: profile.distinct)
        facts = {"column": asset.name, "finer": finer.name, "count": len(finer.values), "assets": len(asset.values)}
        draft.fail_check("group", Message("codes_nest", **facts), [*inner, asset])
    elif places := [p for p in labels if _tells_namesakes_apart(asset, p) and _recurs(asset, p)]:
        commonest = _astray(asset, places[0]).most_common(1)[0][0]
        name = shown(asset.cells[asset.keys.index(commonest)])
        finding = Message("name_recurs", asset=name, column=asset.name, where=places[0].name)
        sets = [[place] for place in places] + ([places] if len(places) > 1 else [])
        draft.places_offered = [[*places, asset] for places in sets]
        together = [joined(parts, "group", draft.table) for parts in draft.places_offered]
        draft.fail_check("group", finding, [*together, asset])


def _nests_in(asset: Profile, codes: Profile) -> bool:
    """Whether there are more codes than assets, and each keeps to one asset too faithfully for chance."""
    if codes.named(*_NO_MACHINE, "kind", "status", "calendar", "text") or codes.distinct <= asset.distinct:
        return False
    if not codes.mostly(lambda cell: _has_digit(shown(cell)) and len(shown(cell).split()) <= 3):
        return False
    rows = sum(bool(code and name) for code, name in zip(codes.keys, asset.keys))
    repeats, strays = rows - codes.distinct, _astray(codes, asset).total()
    if repeats <= 0 or strays > _SLIPS * repeats or _astray(asset, codes).total() < max(3, _SLIPS / 2 * rows):
        return False
    if asset.distinct == 1 or codes.senses == {"index"}:  # where chance says nothing, the header must
        numbered = codes.named("index", "asset", "machine", "family") and not any(map(_has_digit, asset.values))
        if numbered or asset.distinct == 1:
            return numbered
    shares = np.array(list(Counter(filter(None, asset.keys)).values())) / sum(map(bool, asset.keys))
    return (repeats - strays) * math.log(float(shares @ shares)) < math.log(_BY_CHANCE)


def _comes_again(draft: Draft, codes: Profile) -> bool:
    """A machine's code comes again after weeks. That of an order with several rows does not."""
    moments = draft.moments(draft.roles["failed-at"])
    seen = defaultdict(list)
    for code, moment in zip(codes.keys, moments.tolist()):
        if code and moment == moment:
            seen[code].append(moment)
    spans = [max(own) - min(own) for own in seen.values() if len(own) > 1]
    return bool(spans) and np.median(spans) >= max(DAY, (np.nanmax(moments) - np.nanmin(moments)) / 20)


def _tells_namesakes_apart(asset: Profile, place: Profile) -> bool:
    """Vehicles move between areas and routes, and keep their number. "Filler" is a different machine in each."""
    if asset.parts or place.distinct > len(place.keys) / 3:
        return False
    words = {*place.words, *(word for value in place.values[:20] for word in tokens(value)[:1])}
    if not asset.mostly(lambda cell: _has_digit(shown(cell))):
        numbers = place.senses == {"index"} and "id" in place.words
        return numbers or bool(words & {*listed("words", "lines"), *listed("words", "sites")})
    numbered_word = asset.mostly(lambda cell: len(tokens(shown(cell))[0]) > 4 and len(tokens(shown(cell))[-1]) < 3)
    return numbered_word and not asset.named("machine") and bool(words & set(listed("words", "lines")))


def _astray(names: Profile, beside: Profile) -> Counter[str]:
    """For each name, the rows on which something other than its usual value stands beside it."""
    pairs = Counter((name, value) for name, value in zip(names.keys, beside.keys) if name and value)
    seen, astray = set(), Counter[str]()
    for (name, _), rows in pairs.most_common():
        if name in seen:
            astray[name] += rows
        seen.add(name)
    return astray


def _recurs(asset: Profile, place: Profile) -> bool:
    return _astray(asset, place).total() > max(2, len(asset.keys) / 10)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
