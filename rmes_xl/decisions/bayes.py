"""Bayesian estimates of a failure probability, and decision tables."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.numerics import special


@dataclass(frozen=True)
class BetaPosterior:
    """What `binomial_posterior` returns.

    Attributes:
        p: The mean of the failure probability.
        a: The first parameter of its beta distribution.
        b: The second.
        lower: Its lower credible bound.
        upper: Its upper credible bound.
        notes: What to know before trusting the numbers; `str` puts each in words.

    >>> found = binomial_posterior(2, 10, 1, 1)
    >>> found.a, found.b
    (3.0, 9.0)
    """

    p: float
    a: float
    b: float
    lower: float
    upper: float
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Decision:
    """What `bayes_decision` returns.

    Attributes:
        decision: The best one now, counting from 1.
        risk: Its expected loss.
        sample: Whether observing first pays.
        risk_sampling: The expected loss and cost of observing first. None with nothing to observe.
        notes: What to know before trusting the numbers; `str` puts each in words.

    >>> bayes_decision([[0, 5], [3, 1]], [0.5, 0.5]).sample
    False
    """

    decision: int
    risk: float
    sample: bool
    risk_sampling: float | None
    notes: tuple[Message, ...]


def binomial_posterior(
    failures: int, trials: int, prior_a: float, prior_b: float, *, confidence: float = checks.CONFIDENCE
) -> BetaPosterior:
    """Update a beta prior on a failure probability.

    Args:
        failures: How many trials failed.
        trials: How many were run.
        prior_a: The first parameter of the prior; 1 if nothing is known.
        prior_b: The second, likewise.
        confidence: Of the two-sided bounds.

    Returns:
        The posterior mean `p`, its bounds `lower` and `upper`, the parameters `a` and `b`, and `notes`.

    >>> binomial_posterior(2, 10, 1, 1).p
    0.25
    """
    failures, trials = checks.whole(failures, "failures"), checks.whole(trials, "trials")
    if failures > trials:
        raise InputError("failures_above_trials", failures=failures, trials=trials)
    a = checks.positive(prior_a, "prior_a") + failures
    b = checks.positive(prior_b, "prior_b") + (trials - failures)
    tail = (1 - checks.probability(confidence)) / 2
    lower, upper = special.betaincinv(a, b, [tail, 1 - tail]).tolist()
    notes = _prior_conflict(failures, trials, float(prior_a), float(prior_b))
    return BetaPosterior(a / (a + b), a, b, lower, upper, notes)


def _prior_conflict(failures: int, trials: int, a: float, b: float) -> tuple[Message, ...]:
    """A note where the prior is worth more trials than were run, and its 90 % interval misses the data's own."""
    if not 0 < trials < a + b:
        return ()
    low, high = special.betaincinv(a, b, [0.05, 0.95])
    too_many = failures > 0 and special.betainc(failures, trials - failures + 1, high) < 0.05
    too_few = failures < trials and special.betainc(failures + 1, trials - failures, low) > 0.95
    if too_many or too_few:
        return (Message("prior_outweighs_counts", prior=a / (a + b), data=failures / trials),)
    return ()


def bayes_decision(
    losses: ArrayLike, prior: ArrayLike, likelihood: ArrayLike | None = None, *, cost: float = 0.0, max_trials: int = 1
) -> Decision:
    """The decision with the least expected loss, and whether to observe first.

    Args:
        losses: A row per state, and a column per decision.
        prior: The probability of each state.
        likelihood: A row per state, and a column per outcome of one observation.
        cost: Of one observation.
        max_trials: The most observations allowed.

    Returns:
        `decision`, counting from 1, its `risk`, `sample`, `risk_sampling` and `notes`.

    >>> best = bayes_decision([[0, 5], [3, 1]], [0.5, 0.5])
    >>> best.decision, best.risk
    (1, 1.5)
    """
    belief = _distribution(checks.column(checks.non_negatives(prior, "prior"), "prior"), "prior")
    loss = _per_state(checks.numbers(losses, "losses"), "losses", belief)
    cost, depth = checks.non_negative(cost, "cost"), checks.whole(max_trials, "max_trials")
    risks = belief @ loss
    noise = 1e-12 * float(np.abs(loss).max())
    tied = np.flatnonzero(risks <= risks.min() + noise) + 1
    notes = (Message("decisions_tie", decisions=tied.tolist()),) if tied.size > 1 else ()
    sampling = None
    if likelihood is not None:
        chances = _per_state(checks.non_negatives(likelihood, "likelihood"), "likelihood", belief)
        chances = _distribution(chances, "likelihood")
        sampling = _risk_of_observing(loss, belief, chances, cost, depth) if depth else None
    risk = float(risks.min())
    return Decision(int(tied[0]), risk, sampling is not None and sampling < risk - noise, sampling, notes)


def _per_state(table: Array, name: str, belief: Array) -> Array:
    table = np.atleast_2d(table)
    if table.ndim > 2 or len(table) != belief.size or not table.size:
        raise InputError("row_per_state", name=name, size=len(table), states=belief.size)
    return table


def _distribution(chances: Array, name: str) -> Array:
    totals = np.asarray(chances.sum(axis=-1))
    checks.refuse_rows(np.abs(totals - 1) > 1e-6, "must_sum_to_one", name, totals)
    return chances / totals[..., None]


def _risk_of_observing(loss: Array, belief: Array, chances: Array, cost: float, depth: int) -> float:
    """Backward induction. Only the tally of outcomes matters, so the tree folds into a lattice."""
    outcomes = chances.shape[1]
    limits.at_most(depth, limits.TRIALS, "limit_trials")
    work = math.comb(depth + outcomes, outcomes) * max(outcomes, *loss.shape)
    limits.at_most(min(work, 10**18), limits.DECISION_WORK, "limit_decision")
    tallies, log_belief = np.zeros((1, outcomes), dtype=np.int16), special.xlogy(1.0, belief)
    levels: list[tuple[Array, Array]] = [(belief[None, :], np.empty(0, dtype=int))]
    for _ in range(depth):
        grown = (tallies[:, None, :] + np.eye(outcomes, dtype=np.int16)).reshape(-1, outcomes)
        _, first, child = np.unique(grown.view(f"V{2 * outcomes}").ravel(), return_index=True, return_inverse=True)
        tallies = grown[first]
        weight = log_belief + np.array([special.xlogy(tallies, row).sum(axis=1) for row in chances]).T
        weight[np.isneginf(weight).all(axis=1)] = 0.0  # a tally that cannot happen carries no weight
        levels.append((special.softmax(weight, axis=1), child.reshape(-1, outcomes)))
    value = (levels[-1][0] @ loss).min(axis=1)
    for (posterior, _), (_, child) in zip(levels[-2::-1], levels[:0:-1]):
        observing = cost + ((posterior @ chances) * value[child]).sum(axis=1)
        value = np.minimum((posterior @ loss).min(axis=1), observing)
    return float(observing[0])
