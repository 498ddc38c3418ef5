"""An asset's hour meter or odometer as its clock. Moments are in seconds from Excel's day 0."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message

HOUR = 3600.0


class Clock(NamedTuple):
    """What ages are counted in. `kind` is `calendar`, `running` (the calendar times a usage) or `meter`."""

    kind: str
    unit: str = "h"

    @property
    def unit_name(self) -> Message:
        return Message(f"unit_{self.unit or 'unknown'}")

    @property
    def name(self) -> Message:
        if self.kind == "meter" and not self.unit:
            return Message("clock_bare_meter")
        if self.kind == "meter" and self.unit == "h":
            return Message("clock_hour_meter")
        return Message(f"clock_{self.kind}", unit=self.unit_name)


@dataclass(frozen=True, eq=False)
class Dial:
    """How far one asset had run at each of its sound readings, across any change of its meter.

    Before the first it ran at `early_use`, and after the last at `use`: both in the meter's unit per calendar hour.
    """

    moments: Array
    totals: Array
    early_use: float
    use: float

    @property
    def mean_use(self) -> float:
        hours = (self.moments[-1] - self.moments[0]) / HOUR
        return float(self.totals[-1] / hours) if hours > 0 and self.totals[-1] > 0 else self.use

    def at(self, moments: Array) -> Array:
        before = np.minimum(moments - self.moments[0], 0.0) * self.early_use / HOUR
        after = np.maximum(moments - self.moments[-1], 0.0) * self.use / HOUR
        return np.interp(moments, self.moments, self.totals) + before + after


@dataclass(frozen=True, eq=False)
class Meter:
    """An asset with no reading is taken to run at the fleet's `usual_use`."""

    unit: str
    dials: Mapping[str, Dial]
    usual_use: float

    def dial(self, asset: str) -> Dial:
        return self.dials.get(asset) or Dial(np.zeros(1), np.zeros(1), self.usual_use, self.usual_use)
