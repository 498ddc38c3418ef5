"""A start and an end in one cell, as in "13/01/2025 08:00-09:00". A time zone is written in the same way."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

_CLOCK = r"\d{1,2}:\d\d(?::\d\d)?"
_SPAN = re.compile(rf"(?P<start>(?P<day>.*\s)?{_CLOCK})(?P<link>\s*[-–]\s*|\s+(?:a|às|as|to)\s+)(?P<end>{_CLOCK})")
_ZONE = re.compile(r"(0\d|1[0-2]):[03]0")
_LOOKED_AT = 200


class Spans(NamedTuple):
    """`ends` are times of day, and None where a cell had only a start."""

    starts: list[object]
    ends: list[str | None]


def split_spans(cells: Sequence[object]) -> Spans | None:
    """None unless the column holds such spans."""
    texts = [cell.strip() for cell in cells[:_LOOKED_AT] if isinstance(cell, str) and cell.count(":") > 1]
    found = [match for match in map(_SPAN.fullmatch, texts) if match]
    if not found or len(found) < len(texts) / 2 or _are_zones(found):
        return None
    matches = [_SPAN.fullmatch(cell.strip()) if isinstance(cell, str) else None for cell in cells]
    starts = [match["start"] if match else cell for match, cell in zip(matches, cells)]
    return Spans(starts, [match["end"] if match else None for match in matches])


def _are_zones(found: list[re.Match[str]]) -> bool:
    """A zone follows a date, and changes only by the hour of summer time. Systems write it after the seconds."""
    if not all(match["day"] and match["link"] in ("-", " -") and _ZONE.fullmatch(match["end"]) for match in found):
        return False
    if all(match["start"].count(":") == 2 for match in found):
        return True
    hours = [int(match["end"][:2]) for match in found]
    starts = [int(match["start"].split()[-1].split(":")[0]) for match in found]
    some_end_first = any(start >= hour for start, hour in zip(starts, hours))
    return max(hours) - min(hours) <= 1 and (some_end_first or not any(starts))
