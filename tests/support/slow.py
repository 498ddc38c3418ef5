"""Slow, plain calculations that share no code with the product."""

import numpy as np
from scipy import optimize, stats


def life_loglik(name, mu, sigma, lower, upper, counts):
    law = {
        "weibull": lambda: stats.weibull_min(1 / sigma, scale=np.exp(mu)),
        "exponential": lambda: stats.expon(scale=np.exp(mu)),
        "lognormal": lambda: stats.lognorm(sigma, scale=np.exp(mu)),
        "normal": lambda: stats.norm(mu, sigma),
    }[name]()
    with np.errstate(all="ignore"):
        between = np.log(np.where(lower == 0, 1, law.sf(lower)) - law.sf(upper))
        return float(np.where(lower == upper, law.logpdf(lower), between) @ counts)


def best(f, low, high):
    """The place and height of the maximum of a function with one peak."""
    found = optimize.minimize_scalar(lambda x: -f(x), bounds=(low, high), method="bounded", options={"xatol": 1e-10})
    return found.x, -found.fun


def start_ages(gaps, q, model):
    ages = [0.0 * q]
    for gap in gaps[:-1]:
        ages.append(ages[-1] + q * gap if model == "kijima1" else q * (ages[-1] + gap))
    return np.array(ages).T


def grp_loglik(gaps, failed, beta, q, model, alpha=None):
    """As the method states it; `beta` and `q` may be arrays. Without alpha, at its best value."""
    start, beta = start_ages(gaps, np.asarray(q, float), model), np.asarray(beta, float)[..., None]
    end, n = start + gaps, failed.sum()
    top = end.max(axis=-1, keepdims=True)
    total = ((end / top) ** beta - (start / top) ** beta).sum(axis=-1, keepdims=True)
    scale = top * (total / n) ** (1 / beta) if alpha is None else alpha
    rates = (np.log(beta / scale) + (beta - 1) * np.log(end / scale))[..., failed].sum(axis=-1)
    return rates - (total * (top / scale) ** beta)[..., 0]


def grp_profile(gaps, failed, q, model):
    """The best ln L at each q, by golden section on ln beta."""
    low, high = np.full(q.size, np.log(0.05)), np.full(q.size, np.log(3000.0))
    ratio = (np.sqrt(5) - 1) / 2

    def at(x):
        return grp_loglik(gaps, failed, np.exp(x), q, model)

    for _ in range(24):
        left, right = high - ratio * (high - low), low + ratio * (high - low)
        rising = at(left) < at(right)
        low, high = np.where(rising, left, low), np.where(rising, high, right)
    return at((low + high) / 2)


def grp_counts(rng, horizon, beta, alpha, q, model, age=0.0, running=0.0, runs=4000):
    counts = []
    for _ in range(runs):
        virtual, since, clock, count = age, running, 0.0, 0
        while True:
            now = virtual + since
            gap = alpha * ((now / alpha) ** beta + rng.exponential()) ** (1 / beta) - now
            if (clock := clock + gap) > horizon:
                break
            virtual = virtual + q * (since + gap) if model == "kijima1" else q * (now + gap)
            since, count = 0.0, count + 1
        counts.append(count)
    return np.array(counts)


def renewal_function(beta, horizon, steps=3000):
    """Times and M(t) for alpha = 1, from the renewal equation."""
    t = np.linspace(0, horizon, steps + 1)
    cdf = -np.expm1(-(t**beta))
    mass, m = np.diff(cdf), np.zeros(steps + 1)
    for k in range(1, steps + 1):
        earlier = mass[:k] @ m[:k][::-1] + mass[1:k] @ m[1:k][::-1]
        m[k] = (cdf[k] + earlier / 2) / (1 - mass[0] / 2)
    return t, m
