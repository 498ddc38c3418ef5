"""Public data sets with published or independently computed answers, from the folder in RMES_REFERENCE."""

import math

import numpy as np
import pandas as pd
import pytest

import rmes_xl as r
from rmes_xl.repairable.history import History
from rmes_xl.repairable.likelihood import profiles
from tests.support import printed
from tests.support.reference import BASIC_SETS, cases_in, for_each_reference

CASES = cases_in(BASIC_SETS)
# We plot every tied failure, not one point per group; and with zero gaps no maximum exists to compare.
ENTRIES = [
    pytest.param(case, entry, id=f"{name}-{entry['model']}-{entry['method']}-{k}")
    for name, case in CASES.items()
    for k, entry in enumerate(case["expected"])
    if not entry["method"].endswith("_grouped") and entry["what"] != "unbounded"
]
NOT_OFFERED = {"cramer_von_mises", "at_q_bound", "n_local_maxima", "cov_log_eta_log_beta"}
Z90 = 1.6448536269514722


def life_values(data, entry):
    model, (method, *rest), options = entry["model"], entry["method"].split("_"), entry["params"]
    if "lower" in data:
        fit = r.fit_intervals(data.lower, data.upper, data["count"], distribution=model)
    else:
        columns = data.time, data.status == "F", data["count"]
        if entry["method"] == "kaplan_meier":
            curve = r.kaplan_meier(*columns)
            return {"time": curve.time, "survival": curve.R, "se": curve.se}
        if method == "johnson":
            rows = np.repeat(data.index, data["count"])
            rows = data.loc[rows].sort_values("time")
            by = {rule: r.adjusted_ranks(rows.time, rows.status == "F", positions=rule) for rule in ("exact", "benard")}
            failed = by["exact"].failed
            chances = {f"median_rank_{rule}": ranks.F[failed] for rule, ranks in by.items()}
            return {"time": by["exact"].times[failed], "adjusted_rank": by["exact"].rank[failed], **chances}
        positions = rest[0] if method != "mle" else "benard"
        if model == "weibull3":
            fit = r.fit_weibull(*columns, method=method, positions=positions, gamma=options.get("gamma", "auto"))
        else:
            fit = r.fit_life(model, *columns, method=method, positions=positions)
    values = {"beta": fit.beta, "eta": fit.alpha, "mu": fit.mu, "sigma": fit.sigma, "gamma": fit.gamma}
    values.update(mean=fit.mttf, rate=fit.rate, loglik=fit.loglik, b10=fit.b10, rho=math.sqrt(max(fit.r2 or 0, 0)))
    if method == "mle":
        kind, level = "lr" if "ratio" in rest else "fisher", options.get("confidence", 0.9)
        for theirs, ours in {"beta": "beta", "eta": "alpha", "mu": "mu", "sigma": "sigma", "mean": "mttf"}.items():
            if f"{theirs}_lower" in entry["values"] or f"se_log_{theirs}" in entry["values"]:
                low, high = fit.bounds(ours, level, kind)
                values.update({f"{theirs}_lower": low, f"{theirs}_upper": high})
                values[f"se_log_{theirs}"] = math.log(high / low) / 2 / Z90 if low > 0 else None
        values["b10_lower"], values["b10_upper"] = fit.life_bounds(0.9, level, kind)
    return values


def repair_values(data, entry):
    gaps = data.groupby("system").time.diff().fillna(data.time)
    history, model, method = (gaps, data.event == "F", data.system), entry["model"], entry["method"]
    if method == "laplace":
        return {"u": r.trend_test(*history).laplace}
    if method == "nelson":
        curve = r.mean_cumulative(*history)
        return {"time": curve.time, "mcf": curve.mcf, "se": curve.se}
    if model == "power_law":
        fit, end = r.fit_nhpp(*history), data.time.max()
        if method == "unbiased":
            beta = fit.beta_unbiased
            return {"beta": beta, "lambda": fit.failures / end**beta, "mtbf_instantaneous": end / fit.failures / beta}
        values = {"mtbf_instantaneous": fit.mtbf_now, "lambda": fit.rate}
    elif entry["what"] == "local_maximum":
        # A wrong answer to avoid: our likelihood must give its height, and our fit must not be lower.
        q = entry["values"]["q"]
        with np.errstate(all="ignore"):
            _, (height,), (log_beta,) = profiles([History.of(*history)], [np.array([q])], model)[0]
        if (gaps[data.event == "F"] > 0).all():
            assert r.fit_grp(*history, model=model, q_max=entry["params"]["q_range"][1]).loglik > height
        return {**entry["values"], "loglik": height, "beta": math.exp(log_beta)}
    else:
        options = {"q": 0} if model == "renewal" else {"model": model, "q_max": entry["params"]["q_range"][1]}
        fit = r.fit_grp(*history, **options)
        values = {"q": fit.q, "lambda": fit.alpha**-fit.beta}
    return {"beta": fit.beta, "eta": fit.alpha, "loglik": fit.loglik, **values}


def replacement_values(data, entry):
    row = data.set_index("row").loc[entry["params"]["row"]]
    policy = "age" if entry["method"] == "age_replacement" else "minimal"
    best = r.optimal_replacement(row.cost_preventive, row.cost_failure, row.beta, row.eta, policy=policy)
    return {"age": best.time, "cost_rate": best.cost_rate, "run_to_failure_cost_rate": best.cost_rate_no_pm}


@for_each_reference(("case", "entry"), ENTRIES or [(None, None)])
def test_reference(case, entry):
    compute = {"repairable": repair_values, "replacement": replacement_values}.get(case["kind"], life_values)
    ours = compute(pd.read_csv(BASIC_SETS / case["file"]), entry)
    for key, expected in entry["values"].items():
        if key in NOT_OFFERED:
            continue
        for got, want in zip(np.atleast_1d(ours[key]), np.atleast_1d(expected).tolist(), strict=True):
            if want is None or want != want:
                assert math.isnan(got), key
            elif entry["origin"] == "computed":
                assert got == pytest.approx(want, rel=1e-3 if entry["what"] == "bounds" else 1e-5, abs=1e-300), key
            else:
                # Where a source's own solver stopped short, the set records by how much.
                assert got == printed(repr(want)) or got == pytest.approx(want, rel=1.06 * entry["rel_diff"]), key
