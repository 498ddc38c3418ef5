"""Regression on factors and the comparison of groups: outside answers, properties and refusals."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import rmes_xl as r
from benchmarks.coverage_factors import trial
from benchmarks.covering import measure
from rmes_xl import udfs as x
from rmes_xl.life.families import FAMILIES
from tests.support import close, column, keyed, reason
from tests.support.reference import MODEL_SETS, cases_in, for_each_reference

CASES = cases_in(MODEL_SETS)
LIVES = [100.0, 180.0, 130.0, 260.0, 90.0, 310.0]
LOADS = [3.0, 2.0, 3.0, 1.0, 2.0, 1.0]


def entries(feature):
    return [
        pytest.param(case["file"], entry, id=f"{name}-{entry['model']}-{entry['method']}")
        for name, case in CASES.items()
        for entry in case["expected"]
        if entry["feature"] == feature
    ]


def agree(ours, entry):
    for key, value in entry["values"].items():
        assert ours[key] == pytest.approx(value, rel=1e-3 if key.endswith(("lower", "upper")) else 1e-5), key


@for_each_reference(("file", "entry"), entries(6))
def test_regression_reference(file, entry):
    data, given = pd.read_csv(MODEL_SETS / file), entry["params"]
    transforms, names = map(list, zip(*given["terms"]))
    options = {"counts": data["count"], "distribution": entry["model"], "transforms": transforms}
    fit = r.life_regression(data.time, data[names], data.status == "F", **options)
    at = [given["at"][name] for name in names]
    cell = partial(x.LIFE_REGRESSION, data.time, data[names].to_numpy(), data.status, at=at, **options)
    ours = {key: cell(key) for key in ("beta", "loglik", "b10", "b10_lower", "b10_upper")}
    ours |= {"coef": [row[1] for row in cell()[1:]], "se": fit.to_frame().se.tolist(), "scale": cell("sigma")}
    ours |= {"se_log_scale": fit.se_log_sigma, "loglik_null": fit.loglik_null}
    agree(ours | {"reliability": fit.reliability(given["t"], given["at"]).value}, entry)


@for_each_reference(("file", "entry"), entries(7))
def test_comparison_reference(file, entry):
    data, given, method = pd.read_csv(MODEL_SETS / file), entry["params"], entry["method"]
    result = r.compare_groups(data.group, data.time, data.status == "F", data["count"])
    cell = partial(x.COMPARE_FIT, data.group, data.time, data.status, counts=data["count"])
    fits, common = {fit.group: fit for fit in result.groups}, result.common
    if given.get("group") == "(pooled)":
        pooled = r.fit_weibull(data.time, data.status == "F", data["count"], method="mle")
        ours = {"beta": pooled.beta, "alpha": pooled.alpha, "loglik": common.loglik_null}
    elif method == "mle":
        ours = fits[given["group"]]._asdict()
    elif method == "mle_common_shape":
        alphas = [common.alpha(group).value for group in given["groups"]]
        ours = {"beta": cell("beta"), "alpha": alphas, "loglik": common.loglik}
    elif method == "log_rank":
        test, order = result.logrank, [list(fits).index(group) for group in given["groups"]]
        ours = {"chi2": test.chi2, "observed": test.observed[order], "expected": test.expected[order]}
        ours["p_value"] = cell("p_logrank")
    else:
        p = cell({"lr_same_weibull": "p_same", "lr_equal_shape": "p_same_shape"}.get(method, "p_same_scale"))
        ours = {"p_value": p, "chi2": stats.chi2.isf(p, given["df"])}
    agree(ours, entry)


def simulated(seed, size=45):
    rng = np.random.default_rng(seed)
    load, maker = rng.uniform(1, 3, size), rng.permutation(np.resize(["A", "B", "C"], size))
    times = 900 / load * np.where(maker == "B", 2, 1) * rng.weibull(2.5, size)
    failed, counts = rng.random(size) < 0.75, rng.integers(0, 4, size)
    return pd.DataFrame({"time": times, "failed": failed, "units": counts, "load": load, "maker": maker})


def fitted(data, distribution="weibull"):
    return r.life_regression(data.time, data[["load", "maker"]], data.failed, data.units, distribution=distribution)


@pytest.mark.parametrize("distribution", FAMILIES)
def test_the_maximum_and_the_bounds_on_the_mean_against_scipy(distribution):
    data = simulated(1)
    fit, terms = fitted(data, distribution), np.array([data.load**0, data.load, data.maker == "B", data.maker == "C"])

    def law(mu, log_sigma=0.0):
        if distribution == "normal":
            return stats.norm(mu, np.exp(log_sigma))
        if distribution == "lognormal":
            return stats.lognorm(np.exp(log_sigma), scale=np.exp(mu))
        return stats.weibull_min(np.exp(-log_sigma), scale=np.exp(mu))

    def loglik(p):
        life = law(p[:4] @ terms, *p[4:])
        return np.where(data.failed, life.logpdf(data.time), life.logsf(data.time)) @ data.units

    best = np.append(fit.coefficients, np.log(fit.sigma))[: fit.parameters]
    steps = np.diag([*(term.se for term in fit.terms), fit.se_log_sigma][: best.size]) / 1000
    assert loglik(best) == pytest.approx(fit.loglik)
    assert max(abs(loglik(best + h) - loglik(best - h)) for h in steps) < 1e-7
    bend = [[loglik(best + h - k) - loglik(best + h + k) for k in steps] for h in np.vstack((steps, -steps))]
    information = np.subtract(*np.split(np.array(bend), 2)) / 4
    axis = FAMILIES[distribution].to_axis

    def mean(p):
        return axis(law(p[:4] @ [1, 2, 1, 0], *p[4:]).mean())

    slope = np.array([mean(best + h) - mean(best - h) for h in steps]) / 2
    reach = stats.norm.ppf(0.95) * np.sqrt(slope @ np.linalg.solve(information, slope))
    assert axis(np.array(fit.mttf([2, "B"]))) - mean(best) == pytest.approx([0, -reach, reach], rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("distribution", FAMILIES)
@pytest.mark.parametrize("seed", range(3))
def test_units_row_order_and_counts(seed, distribution):
    data = simulated(seed)
    fit = fitted(data, distribution)
    written_out = data.loc[data.index.repeat(data.units)].assign(units=1).sample(frac=1, random_state=seed)
    assert list(map(list, fitted(written_out, distribution).terms)) == close(fit.terms, 1e-4)
    other = fitted(data.assign(time=data.time * 1e9, load=data.load * 1e-6 + 1), distribution)
    assert np.array(other.life(0.9, [1 + 2e-6, "C"])) == pytest.approx(1e9 * np.array(fit.life(0.9, [2, "C"])), 1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_a_comparison_ignores_units_row_order_and_counts(seed):
    data = simulated(seed)
    other = data.loc[data.index.repeat(data.units)].sample(frac=1, random_state=seed)
    for key in (None, "best", "ratio_lower"):
        first = x.COMPARE_FIT(data.maker, data.time, data.failed, key, data.units)
        assert x.COMPARE_FIT(other.maker, other.time / 24, other.failed, key) == close(first, 1e-6)


def test_log_rank_of_two_and_of_three_groups():
    data = simulated(5).assign(time=lambda table: np.ceil(table.time / 50))
    pair = data[data.maker != "C"]
    samples = (stats.CensoredData.right_censored(rows.time, ~rows.failed) for _, rows in pair.groupby("maker"))
    assert r.logrank_test(pair.maker, pair.time, pair.failed).p_value == pytest.approx(stats.logrank(*samples).pvalue)
    # A, B and C fail in turn: the excesses of A and B are 2/3 and 1/6, and their covariance is this.
    excess, covariance = np.array([2 / 3, 1 / 6]), [[2 / 9, -1 / 9], [-1 / 9, 2 / 9 + 1 / 4]]
    chi2 = excess @ np.linalg.solve(covariance, excess)
    assert r.logrank_test("ABC", [1, 2, 3]).p_value == pytest.approx(stats.chi2.sf(chi2, 2))


def test_an_estimate_is_refused_just_when_a_linear_programme_finds_no_maximum():
    rng, seen = np.random.default_rng(0), []
    for _ in range(150):
        factors, times, failed = rng.integers(0, 3, (7, 2)), 2.0 ** rng.integers(1, 5, 7), rng.random(7) < 0.45
        rows = np.column_stack((np.ones(7), factors, np.log2(times)))
        if not failed.any() or np.linalg.matrix_rank(rows[:, :3]) < 3:
            continue
        gains = np.vstack((-rows[~failed], [0, 0, 0, 1]))
        climb = optimize.linprog(-gains.sum(0), -gains, 0 * gains[:, 0], rows[failed], 0 * times[failed], (-1, 1))
        answer = x.LIFE_REGRESSION(times, factors, failed, "loglik")
        seen.append(climb.fun < -1e-7)
        assert "solver" not in reason(answer, "#NUM!") if seen[-1] else isinstance(answer, float)
    assert 0.2 < np.mean(seen) < 0.8


def test_ranges_with_and_without_headers_across_and_with_blank_rows():
    rows, header = [[load, maker] for load, maker in zip(LOADS, "ABBAAB")], ["T", "Marca"]
    bare = x.LIFE_REGRESSION(LIVES, rows, transforms="logaritmo; lineal")
    assert bare[0] == ["term", "coefficient", "se", "lower", "upper", "p"]
    assert [row[0] for row in bare[1:]] == ["intercept", "log(x1)", "x2=B"]
    for times, factors in (
        (["Horas", *LIVES, None], [header, *rows, [None, None]]),
        (LIVES, [header, *rows]),
        ([["Horas", *LIVES]], list(zip(header, *rows))),
        (column(["Horas", *LIVES]), [header, *([f"{load},0".replace(".0", ""), f"{m} "] for load, m in rows)]),
    ):
        table = x.LIFE_REGRESSION(times, factors, transforms=[["log", None]])
        assert [row[0] for row in table[2:]] == ["log(T)", "Marca=B"]
        assert [row[1:] for row in table] == close([row[1:] for row in bare])
    life = partial(x.LIFE_REGRESSION, LIVES, [header, *rows], None, "vida B5 inferior")
    assert life(at=[[2, "b"]]) == life(at=[["marca", "t"], ["B", 2]]) == life(at=[["Marca", "B"], ["T", 2]]) > 0


@pytest.mark.parametrize(
    ("factors", "more", "code", "said"),
    [
        ({"load": [2.0] * 6}, {}, "#NUM!", "load is the same in every row"),
        ({"kg": LOADS, "site": "ABBAAB", "lb": [2.2 * v for v in LOADS]}, {}, "#NUM!", "apart: kg, lb. Remove"),
        ({"site": "AABBCC"}, {"status": list("SSFFFF")}, "#NUM!", "site has no failure at A"),
        ({"load": LOADS}, {"status": list("FSFSSS")}, "#NUM!", "one extreme of load"),
        ({"km": [50 * t for t in LIVES]}, {"transforms": "log"}, "#NUM!", "(km) explain every failure"),
        ({"load": [*LOADS[:5], "n/a"]}, {}, "#VALUE!", "row 7: “n/a”"),
        ({"load": [*LOADS[:5], None]}, {}, "#VALUE!", "load, row 7"),
        ({"load": [*LOADS[:5], 0.0]}, {"transforms": "log"}, "#VALUE!", "load, row 7: 0 has no logarithm"),
        ({"site": "AABBCC"}, {"transforms": "arrhenius"}, "#VALUE!", "site is a category"),
        ({"load": LOADS}, {"transforms": "log,log"}, "#VALUE!", "each factor (load)"),
        ({"load": LOADS}, {"output": "b10"}, "#VALUE!", "Give the value of each (load)"),
        ({"site": "AABBCC"}, {"output": "b10", "at": "D"}, "#VALUE!", "Use one of these: A, B, C"),
        ({"load": LOADS[:5]}, {}, "#VALUE!", "factors has 6"),
    ],
)
def test_a_refusal_names_the_factor_and_the_remedy(factors, more, code, said):
    cells = [list(factors), *map(list, zip(*factors.values()))]
    assert said in reason(x.LIFE_REGRESSION(["Hours", *LIVES], cells, **with_header(more)), code)


def with_header(more):
    return {name: ["Status", *value] if name == "status" else value for name, value in more.items()}


def test_limits():
    times = np.arange(1.0, 121)
    labels = [f"lot {chr(97 + k // 26)}{chr(97 + k % 26)}" for k in range(60)] * 2
    assert "at most 50" in reason(x.LIFE_REGRESSION(times, labels))
    assert "at most 50" in reason(x.COMPARE_FIT(labels, times))


def test_gaps_and_categories_from_pandas():
    assert r.life_regression(LIVES, pd.Series(LOADS, name="lot", dtype="category")).terms[2].term == "lot=3"
    with pytest.raises(r.InputError, match="site, row 2"):
        r.life_regression(LIVES, pd.DataFrame({"site": ["A", None, "B", "A", "B", "A"]}))


def test_notes_on_extrapolation_and_on_bounds_that_cover_too_little():
    note = partial(x.LIFE_REGRESSION, LIVES, LOADS, None, "note")
    assert "far outside the tested range, 1 to 3" in note(at=4.5) and "outside" not in note(at=3.5)
    assert measure(partial(trial, "weibull", 12, 0), 20)[:, 0].all()
    warned, *covered = measure(partial(trial, "weibull", 120, 0.3), 400).mean(axis=0)
    assert not warned and min(covered) > 0.85 and max(covered) < 0.95


def test_the_verdict_and_the_groups_that_allow_none():
    lives = (1000 * (-np.log(np.linspace(0.03, 0.97, 25))) ** 0.5).tolist()
    groups = ["A"] * 25 + ["B"] * 25

    def verdict(second):
        return x.COMPARE_FIT(groups, lives + second, None, "verdict_text")

    assert verdict([2 * t for t in lives]).startswith("B lasts longer: 2 times as long as A")
    assert "do not prove" in verdict([1.05 * t for t in lives])
    crossing = verdict([t**3 / 1e6 for t in lives])
    assert "A has the longest B10" in crossing and "B has the longest mean" in crossing
    assert list(keyed(x.COMPARE_FIT(groups, lives * 2))) == ["p_same", "p_same_shape", "p_logrank", "note"]
    assert "two groups or more" in reason(x.COMPARE_FIT(["A"] * 6, LIVES))
    compare = partial(x.COMPARE_FIT, list("AAABBB"), LIVES)
    assert "Group B has no failure" in reason(compare(list("FFFSSS")), "#NUM!")
    assert "In group B" in keyed(compare(list("FFFSSF")))["note"]
    assert 0 < compare(list("FFFSSS"), "p_logrank") < 1
