"""The times of one asset, or of one kind of part."""

from __future__ import annotations

from dataclasses import dataclass

from rmes_xl.checks import Array
from rmes_xl.errors import Message


@dataclass(frozen=True, eq=False)
class Group:
    """For inspections, `times` holds the lower limits.

    In a log, `modes` is the mode of the failure that ends each time, and `events` counts every stoppage,
    the first too, whose running time may be unknown. `silent` says that the open interval is so long
    that the asset has probably left service; `end_given`, that the user vouches for it.
    """

    name: str
    times: Array
    failed: Array
    counts: Array | None = None
    upper: Array | None = None
    modes: Array | None = None
    entry: Array | None = None
    events: int | None = None
    downtime: float | None = None
    availability: float | None = None
    silent: bool = False
    end_given: bool = False
    notes: tuple[Message, ...] = ()
