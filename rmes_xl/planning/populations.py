"""Whether a list of lives holds two kinds of life, and what to do about each."""

from __future__ import annotations

from contextlib import suppress

from rmes_xl import limits
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.families import LOGNORMAL, NORMAL, WEIBULL
from rmes_xl.life.fitting import fit_data
from rmes_xl.life.mixtures.fitting import CLEAR, MixFit, clearest
from rmes_xl.life.mixtures.screen import misfit
from rmes_xl.life.result import poor_line
from rmes_xl.planning.evidence import Evidence
from rmes_xl.planning.options import ENOUGH

_MISFIT, _SLIGHT_MISFIT = 1.9, 1.1  # one Weibull exceeds them in about 1 % and 8 % of samples
_LONG = 500  # rows; a file holds few such lists, so each can afford a closer look
_SURER = 4.0  # a further margin in ln L, since nobody asked for this test and there may be many groups
_MATTERS = 0.03  # gain per failure; in a large sample a harmless misfit adds up
_EARLY, _WEARS = 0.9, 1.3  # shapes


def two_kinds(evidence: Evidence, refuted: bool, notes: list[Message]) -> MixFit | None:
    """The model that takes the place of one Weibull, if any. `refuted` says that the data already deny the fit."""
    data, fit = evidence.data, evidence.fit
    if data.entry is not None or data.failures < ENOUGH or data.times.size > limits.MIXTURE_ROWS:
        return None
    crooked = bool(poor_line(fit.r2))
    found = None
    with suppress(NoEstimateError):
        single = fit if fit.method == "mle" else fit_data(WEIBULL, data, "mle")
        tolerated = _SLIGHT_MISFIT if crooked or data.times.size >= _LONG else _MISFIT
        if refuted or misfit(single, data) > tolerated:
            found = clearest(single, data)
        if found and found.gain > _MATTERS * data.failures and _beats_other_laws(found):
            if found.margin > _SURER:
                return found
            notes.append(Message("kinds_possible", model=found.model))
            return None
    if refuted or crooked:
        notes.append(Message("kinds_not_found"))
    return None


def _beats_other_laws(found: MixFit) -> bool:
    """One population of another shape also bends the plot, and two Weibulls can imitate it."""
    best = max(fit_data(family, found.data, "mle").loglik for family in (LOGNORMAL, NORMAL))
    return found.loglik - best > CLEAR[found.model]


def _short(value: float) -> float:
    return float(f"{value:.3g}")


def _component(beta: float, alpha: float, unit: Message) -> Message:
    if beta < _EARLY:
        kind = "early"
    elif beta > _WEARS:
        kind = "wears"
    else:
        kind = "random"
    return Message(f"kinds_{kind}", beta=_short(beta), alpha=_short(alpha), unit=unit)


def kinds_advice(fit: MixFit, unit: Message) -> list[Message]:
    first, percent = _component(fit.beta1, fit.alpha1, unit), _short(100 * (fit.share or 0.0))
    if fit.beta2 is None or fit.alpha2 is None:
        longest = float(fit.data.times[fit.data.weights > 0].max())
        return [Message("kinds_defective", percent=percent, first=first, time=longest, unit=unit)]
    second = _component(fit.beta2, fit.alpha2, unit)
    if fit.model == "mixture":
        return [Message("kinds_mixture", percent=percent, first=first, second=second)]
    percent = round(100 * fit.failures1 / fit.data.failures)
    return [Message("kinds_competing", percent=percent, first=first, second=second)]
