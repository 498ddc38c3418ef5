"""Fit two populations, two unknown modes or a defective fraction, and judge it against one Weibull."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.wear import small_sample_factor
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import fit_data
from rmes_xl.life.mixtures.curves import MODELS, WeibullMix
from rmes_xl.life.mixtures.likelihood import LOGIT, DistinctLogTimes
from rmes_xl.life.mixtures.rounding import gain_if_rounded
from rmes_xl.life.mixtures.search import LEAST, Peak, best_peak
from rmes_xl.life.result import LifeFit
from rmes_xl.numerics import aicc, exp, quiet

PARAMETERS = {"mixture": 5, "competing": 4, "defective": 3}
FEWEST = {"mixture": 2 * LEAST, "competing": LEAST, "defective": 2}  # failures
# Gains in ln L that chance gives to about 3 % or less of samples of one Weibull, from benchmarks/mixtures.py.
# The chi-squared law does not hold here, and AICc alone would see two populations far too often.
CLEAR = {"mixture": 5.3, "competing": 4.0, "defective": 2.7}


@dataclass(frozen=True, eq=False)
class MixFit:
    """None marks what the model lacks. With no sound maximum, `found` is False and the figures are one Weibull's.

    `failures1` and `failures2` are the failures that each component explains.
    """

    model: str
    share: float | None
    beta1: float
    alpha1: float
    beta2: float | None
    alpha2: float | None
    loglik: float
    failures1: float
    failures2: float
    found: bool
    data: LifeData = field(repr=False)
    single: LifeFit = field(repr=False)

    @cached_property
    def curve(self) -> WeibullMix:
        """The fitted model, with `reliability`, `hazard` and `life`."""
        if not self.found:
            return WeibullMix(1.0, self.beta1, self.alpha1)
        return WeibullMix(self.share, self.beta1, self.alpha1, self.beta2, self.alpha2, self.model)

    @property
    def b10(self) -> float | None:
        """The time by which 10 % fail; None if so many never do."""
        return self.curve.life(0.9)

    @property
    def mttf(self) -> float | None:
        """The mean life; None if some units never fail."""
        return self.curve.mean()

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for small samples: less is better. None on too few units."""
        return aicc(self.loglik, PARAMETERS[self.model] if self.found else 2, self.data.units)

    @property
    def aicc_single(self) -> float | None:
        """The `aicc` of one Weibull."""
        return self.single.aicc

    @cached_property
    def gain(self) -> float:
        """In log-likelihood, over one Weibull, less whatever comes from rounded times."""
        gain = self.loglik - self.single.loglik
        return min(gain, gain_if_rounded(self.curve, self.data)) if self.found else gain

    @property
    def margin(self) -> float:
        """By how much the gain exceeds what chance gives, which is more on few failures."""
        return self.gain - CLEAR[self.model] * small_sample_factor(self.data.failures)

    @property
    def needed(self) -> bool:
        """Whether this model is clearly better than one Weibull."""
        return self.margin > 0

    @cached_property
    def rival(self) -> MixFit | None:
        """Where this model is not needed, another that is."""
        return None if self.needed else clearest(self.single, self.data, [m for m in MODELS if m != self.model])

    @property
    def verdict(self) -> str:
        """This model's name if it is needed; `other` if another is; else `doubtful` or `single`."""
        if self.needed:
            return self.model
        if self.rival:
            return "other"
        return "doubtful" if self.gain > 0.7 * CLEAR[self.model] else "single"

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        """What to know before trusting this fit."""
        notes = [] if self.found else [Message(f"mix_none_{self.model}")]
        if self.rival:
            notes.append(Message("mix_try_other", model=self.rival.model))
        elif not self.needed:
            notes.append(Message(f"mix_{self.verdict}"))
        if self.found:
            if self.loglik - self.single.loglik > CLEAR[self.model] > self.gain:
                notes.append(Message("mix_rounded"))
            longest = float(self.data.times[self.data.weights > 0].max())
            if max(self.alpha1, self.alpha2 or 0.0) > 2 * longest:
                notes.append(Message("mix_beyond_data", time=longest))
            if self.beta2 and (fewer := min(self.failures1, self.failures2)) < checks.FEW:
                notes.append(Message("mix_small_component", count=round(fewer, 1)))
            if self.model == "defective":
                notes.append(Message("mix_never_fail", time=longest))
        return (*notes, *checks.few_failures(self.data.failures))


def fit_mixture(
    times: ArrayLike, failed: ArrayLike | None = None, counts: ArrayLike | None = None, *, model: str = "mixture"
) -> MixFit:
    """Fit lives of two kinds, not told apart, at the best sound maximum of the likelihood.

    Args:
        times: The life of each row.
        failed: True for a failure and False for a suspension. All failed by default.
        counts: How many units each row stands for.
        model: `mixture` (two populations, by rising scale), `competing` (two hazards added, by rising shape)
            or `defective` (only a share of the units can fail).

    Returns:
        `share`, `beta1`, `alpha1`, `beta2`, `alpha2`, `loglik`, `aicc`, `b10`, `mttf`, `notes` and the `curve`.
        `needed` is False where the model is not clearly better than one Weibull.

    >>> fit = fit_mixture([60, 80, 100, 120, 150, 5000], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 45], model="defective")
    >>> round(fit.share, 3), fit.needed
    (0.1, True)
    """
    checks.option(model, "model", MODELS)
    data = LifeData.of(times, failed, counts)
    data.require_failure()
    if data.failures < FEWEST[model]:
        raise NoEstimateError("mix_too_few", failures=data.failures, least=FEWEST[model])
    limits.at_most(data.times.size, limits.MIXTURE_ROWS, "limit_mixture")
    return _fit(model, data, fit_data(WEIBULL, data, "mle"))


def clearest(single: LifeFit, data: LifeData, models: Iterable[str] = MODELS) -> MixFit | None:
    """The model that beats `single`, the likeliest Weibull, by the widest margin; None if none is needed."""
    fits = []
    for model in models:
        if data.failures >= FEWEST[model]:
            with suppress(NoEstimateError):
                fits.append(_fit(model, data, single))
    return max((fit for fit in fits if fit.needed), key=lambda fit: fit.margin, default=None)


def _fit(model: str, data: LifeData, single: LifeFit) -> MixFit:
    sample, peak = DistinctLogTimes.of(data), None
    if model != "defective" or data.suspensions:
        with quiet():
            peak = best_peak(model, sample, ((sample.centre - single.mu) * single.beta, single.beta))
    if peak and peak.height + sample.constant > single.loglik + 1e-6:
        return _at_peak(model, peak, sample, data, single)
    share = None if model == "competing" else 1.0
    return MixFit(
        model, share, single.beta, single.alpha, None, None, single.loglik, data.failures, 0.0, False, data, single
    )


def _at_peak(model: str, peak: Peak, sample: DistinctLogTimes, data: LifeData, single: LifeFit) -> MixFit:
    betas = peak.point[[1, 3]].tolist()
    alphas = [exp(sample.centre - level / beta) for level, beta in zip(peak.point[[0, 2]], betas)]
    if not 1 / limits.LARGEST < min(alphas) <= max(alphas) < limits.LARGEST:
        raise NoEstimateError("out_of_range")
    order = betas if model == "competing" else alphas
    first, second = (0, 1) if model == "defective" or order[0] <= order[1] else (1, 0)
    share = 1 / (1 + math.exp(peak.point[LOGIT] if first else -peak.point[LOGIT]))
    return MixFit(
        model,
        None if model == "competing" else share,
        betas[first],
        alphas[first],
        None if model == "defective" else betas[second],
        None if model == "defective" else alphas[second],
        peak.height + sample.constant,
        float(peak.failures[first]),
        0.0 if model == "defective" else float(peak.failures[second]),
        True,
        data,
        single,
    )
