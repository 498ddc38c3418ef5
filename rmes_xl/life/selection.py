"""Which distribution suits the data best."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import WEIBULL, family_named
from rmes_xl.life.fitting import fit_data

CRITERIA = ("r2", "aicc")
CANDIDATES = ("weibull", "exponential")


@dataclass(frozen=True)
class Candidate:
    """`r2` is the rank regression's; `loglik` and `aicc` are at the maximum of the likelihood."""

    distribution: str
    r2: float | None = None
    loglik: float | None = None
    aicc: float | None = None


@dataclass(frozen=True)
class Selection:
    """The result of `best_fit`. `ranking` has the best first."""

    ranking: tuple[Candidate, ...]
    p_exponential: float | None
    notes: tuple[Message, ...]

    @property
    def best(self) -> str:
        """The name of the distribution that ranks first."""
        return self.ranking[0].distribution


def best_fit(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    criterion: str | None = None,
    candidates: Sequence[str] = CANDIDATES,
    entry: ArrayLike | None = None,
) -> Selection:
    """Rank distributions by how well they suit the data.

    Args:
        times: The running time of each row.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for.
        criterion: The largest `r2` (the default) or the smallest `aicc`. Entry ages need `aicc`, then the default.
        candidates: Any of `weibull`, `exponential`, `lognormal` and `normal`.
        entry: The age at which each row came under observation, 0 for a unit watched from new.

    Returns:
        `best`; the `ranking`, with the `r2`, `loglik` and `aicc` of each; `p_exponential`; and `notes`.

    >>> best_fit([410, 620, 790, 980, 1200], [1, 1, 1, 1, 0]).best
    'weibull'
    """
    if not candidates:
        raise InputError("empty", name="candidates")
    data = LifeData.of(times, failed, counts, entry)
    if criterion is None:
        criterion = "r2" if data.entry is None else "aicc"
    if checks.option(criterion, "criterion", CRITERIA) == "r2" and data.entry is not None:
        raise InputError("entry_needs_aicc")
    data.require_failure()
    scored: list[tuple[float, Candidate]] = []
    unscored = []
    for name in dict.fromkeys(candidates):
        row = Candidate(name)
        with suppress(NoEstimateError):
            fit = fit_data(family_named(name, "candidates"), data, "mle")
            row = Candidate(name, fit.r2, fit.loglik, fit.aicc)
        if (score := getattr(row, criterion)) is None:
            unscored.append(row)
        else:
            scored.append((round(-score if criterion == "r2" else score, 10), row))
    if not scored:
        raise NoEstimateError("no_candidate", criterion=criterion)
    scored.sort(key=lambda pair: pair[0])
    notes = checks.few_failures(data.failures)
    if criterion == "r2":
        # The winner's R² is that of its line, which the data may contradict.
        line = fit_data(family_named(scored[0][1].distribution), data, "rry")
        if line.contradicted:
            notes = [line.notes[0], Message("r2_misleads"), *notes]
    if unscored:
        notes.append(Message("candidates_unscored", names=[row.distribution for row in unscored]))
    if len(scored) > 1 and scored[1][0] - scored[0][0] < (0.01 if criterion == "r2" else 2):
        notes.append(Message("candidates_close"))
    p_exponential = None
    with suppress(NoEstimateError):
        p_exponential = fit_data(WEIBULL, data, "mle").p_exponential
    if scored[0][1].distribution == "weibull" and p_exponential is not None and p_exponential > 0.1:
        notes.append(Message("exponential_would_do", p=p_exponential))
    return Selection((*(row for _, row in scored), *unscored), p_exponential, tuple(notes))
