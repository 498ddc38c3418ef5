"""The keys of a fitted life distribution."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import partial

from rmes_xl import checks
from rmes_xl.errors import InputError, Message
from rmes_xl.life.bootstrap import resampling
from rmes_xl.life.result import LifeFit
from rmes_xl.numerics import exp
from rmes_xl.udfs.runtime import arguments
from rmes_xl.udfs.runtime.answers import Ends, cell_value, fields, labelled
from rmes_xl.udfs.runtime.declare import Answer, Cells

_B_LIFE = re.compile(r"(b(\d+(?:[.,]\d+)?))(?:_lower|_upper)?$")
_PARAMETERS = {"weibull": "beta alpha gamma", "exponential": ""}

_SHARED = ("mttf", "b10", "r2", "loglik", "failures", "suspensions", "note", "aicc", "r2_pearson")
KEYS = {
    "weibull": ("beta", "alpha", "gamma", *_SHARED, "slope", "intercept", "a", "phase", "phase_text", "table"),
    "exponential": ("lambda", *_SHARED, "failure_rate", "table"),
    "lognormal": ("mu", "sigma", *_SHARED, "table"),
    "normal": ("mu", "sigma", *_SHARED, "table"),
}
EVERY_KEY = tuple(dict.fromkeys(key for keys in KEYS.values() for key in keys))


def b_life(key: str) -> tuple[str, float] | None:
    """The name and reliability of a key such as `b1` or `b0.1_lower`."""
    if not (match := _B_LIFE.match(key)):
        return None
    percent = float(match[2].replace(",", "."))
    if not 0 < percent < 100:
        raise InputError("bad_b_life", value=key)
    return match[1], 1 - percent / 100


def fit_answer(
    fit: LifeFit, output: Cells, confidence: Cells, bounds: Cells, runs: Cells, seed: Cells,
    reading_notes: Callable[[], list[Message]] = list,
) -> Answer:  # fmt: skip
    key, parameters = arguments.word(output, "output"), _PARAMETERS.get(fit.distribution, "mu sigma")
    if confidence is bounds is runs is seed is None and key in parameters.split():
        return cell_value(getattr(fit, key))  # the commonest call has nothing more to check
    level, asked = checks.probability(arguments.level(confidence)), arguments.word(bounds, "bounds")
    kind = fit.kind_of_bounds(asked or None) if asked or fit.method == "mle" else None
    draws = arguments.simulation(runs, seed, resampling.RUNS)

    def on(quantity: str) -> Ends:
        return fit.bounds(quantity, level, kind, **draws) if kind else None

    def on_life(reliability: float) -> Ends:
        return fit.life_bounds(reliability, level, kind, **draws) if kind else None

    values = fields(fit, f"{parameters} mttf b10 r2 loglik failures suspensions")
    more = fields(fit, "aicc r2_pearson")
    ends: dict[str, Callable[[], Ends]] = {name: partial(on, name) for name in [*parameters.split()[:2], "mttf"]}
    ends["b10"] = partial(on_life, 0.9)
    if fit.gamma_estimated and kind == "bootstrap":
        ends["gamma"] = partial(on, "gamma")
    if fit.distribution == "exponential":
        values = {"lambda": lambda: fit.rate, **values}
        more["failure_rate"] = values["lambda"]
        ends["lambda"] = ends["failure_rate"] = partial(on, "rate")
    elif fit.distribution == "weibull":
        more["slope"], more["intercept"] = lambda: fit.beta, lambda: -fit.beta * fit.mu
        more["a"] = lambda: exp(-fit.beta * fit.mu) or math.nan
        more["phase"] = partial(fit.phase, level)
        more["phase_text"] = lambda: str(Message(f"phase_{fit.phase(level)}"))
    if life := b_life(key):
        more[life[0]], ends[life[0]] = partial(fit.life, life[1]), partial(on_life, life[1])

    def notes() -> list[Message]:
        return [*fit.notes, *reading_notes(), *(fit.notes_on_bounds(kind) if kind else ())]

    return labelled(key, values, notes, more=more, bounds=ends, keys=KEYS[fit.distribution])
