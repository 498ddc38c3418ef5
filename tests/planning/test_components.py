"""Lives, actions, dates and spares of components. The small log's figures are worked out by hand."""

import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import rmes_xl
from benchmarks.plan_cost import excess_costs
from benchmarks.plants import Truth, cost_table, log_of
from rmes_xl import udfs as x
from rmes_xl.decisions.renewals import demand
from rmes_xl.names import without_number
from tests.support import EXAMPLES, close, column, real_file, reason, refusal, report

ZERO = dt.datetime(2025, 1, 1)
# Asset, component, type, start and end in hours.
SMALL = [
    ("B-1", "Sello", "Correctivo", 100, 110),
    ("B-1", "Eje", "Correctivo", 300, 340),
    ("B-1", "Sello", "Inspección", 400, 401),
    ("B-1", "Sello", "Cambio", 650, 655),
    ("B-2", "Sello", "Correctivo", 700, 702),
    ("B-2", "Sello", "Correctivo", 702, 706),
    ("B-1", "Sello", "Correctivo", 855, 860),
    ("B-2", "Eje", "Correctivo", 990, 1000),
]


def at(hours):
    return ZERO + dt.timedelta(hours=hours)


def ranges(rows=SMALL):
    assets, parts, kinds, starts, ends = zip(*rows)
    return [column(values) for values in (assets, parts, map(at, starts), kinds, map(at, ends))]


def test_each_component_has_a_clock_that_stands_still_while_its_asset_is_down():
    assert x.LOG_LIVES(*ranges()) == [
        ["asset", "component", "time", "status"],
        ["B-1", "Sello", 500, "S"],
        ["B-1", "Sello", 200, "F"],
        ["B-1", "Sello", 140, "S"],
        ["B-1", "Eje", 650, "S"],
        ["B-2", "Sello", 284, "S"],
    ]


def test_with_a_start_the_parts_were_new_then():
    lives = x.LOG_LIVES(*ranges(), start_at=ZERO, end_at=at(1100), usage=0.5)
    assert [row[2:] for row in lives if row[1] == "Eje"] == [[145, "F"], [375, "S"], [492, "F"], [50, "S"]]


def test_ranges_may_have_headers_blank_rows_codes_and_bad_rows():
    codes = {"Correctivo": "Z1", "Inspección": "Z2", "Cambio": "Z3"}
    given = ranges([(a, c, codes[k], s, e) for a, c, k, s, e in SMALL])
    for cells, name in zip(given, ("Equipo", "Pieza", "Fecha", "Tipo", "Fin")):
        cells[:] = [[name], *cells, [None], [None] if name == "Fecha" else cells[0]]
    assert "Z1 (7)" in reason(x.LOG_LIVES(*given)) and "failure_kinds" in reason(x.LOG_LIVES(*given))
    assert x.LOG_LIVES(*given, "Z1", [["Z3"], [None]]) == x.LOG_LIVES(*ranges())
    note = x.LOG_LIVES(*given, "Z1", "Z3", output="note")
    assert "Row 11: no date" in note and "--" not in note
    assert "1 of the 7" in x.LOG_PLAN(*given, "Z1", "Z3")[1][-1]


def test_indicators():
    assets, _, dates, kinds, ends = ranges()
    # Five stoppages and 71 h over two assets: acute above 14.2 h, chronic above 2.5 failures.
    assert x.LOG_KPI(assets, dates, ends, kinds, None, ZERO) == close([
        ["group", "failures", "downtime", "mtbf", "mttr", "availability", "jackknife"],
        ["B-1", 3, 55.0, 940 / 3, 55 / 3, 0.945, "acute, chronic"],
        ["B-2", 2, 16.0, 984 / 2, 8.0, 0.984, ""],
    ])  # fmt: skip
    dates, ends = column(map(at, (10, 740, 900))), column(map(at, (12, 750, 901)))
    january, february = x.LOG_KPI(column("AAA"), dates, ends, None, None, ZERO, at(1000), "month")[1:]
    assert january[:6] == close(["2025-01", 2, 6.0, 738 / 2, 3.0, 738 / 744])
    assert february[:6] == close(["2025-02", 1, 7.0, 249.0, 7.0, 249 / 256])


@pytest.mark.parametrize(
    ("name", "family"),
    [("Bomba 12", "Bomba"), ("P-101A", "P"), ("Bomba N° 3", "Bomba"), ("Camión 7 Norte", "Camión Norte"),
     ("PL-10-BOM1", "PL-10-BOM"), ("Molino B", "Molino"), ("17", ""), ("A", ""), ("Chancador", "Chancador")],
)  # fmt: skip
def test_a_family_is_the_name_without_its_number(name, family):
    assert without_number(name) == family


def fleet(beta, interval=None, machines=10, alpha=6000.0, seed=2, others=()):
    truths = [Truth("Bomba", "Rodamiento", beta, np.full(machines, alpha), 100, 800, interval), *others]
    return log_of(np.random.default_rng(seed), truths), truths


def bearing(log, **options):
    return next(c for c in rmes_xl.plan(log, **options).to_json()["components"] if c["name"] == "Rodamiento")


def cost_rate(age, beta, alpha):
    def alive(t):
        return np.exp(-((t / alpha) ** beta))

    return (800 - 700 * alive(age)) / integrate.quad(alive, 0, age)[0]


def test_bearings_that_are_changed_in_time_still_show_their_wear():
    seal = Truth("Bomba", "Sello", 1.0, np.full(10, 1500.0), 100, 800, None)
    log, truths = fleet(3.0, interval=5000, others=[seal])
    found = bearing(log, costs=cost_table(truths))
    assert (found["family"], found["assets"], found["action"]) == ("Bomba", 10, "replace")
    assert found["current_interval"] == pytest.approx(5000, abs=0.1)
    assert 2 < found["beta_lower"] < found["beta"] < found["beta_upper"] < 6

    lives = x.LOG_LIVES(*(column(log[key]) for key in ("Equipo", "Componente", "Inicio", "Tipo de orden", "Fin")))
    times = {state: [row[2] for row in lives if row[1::2] == ["Rodamiento", state]] for state in "FS"}
    beta, _, alpha = stats.weibull_min.fit(stats.CensoredData(times["F"], right=times["S"]), floc=0)
    assert (found["beta"], found["alpha"]) == pytest.approx((beta, alpha), rel=1e-4)
    best = optimize.minimize_scalar(cost_rate, bounds=(500, 9000), args=(beta, alpha))
    assert found["replace_at"] == pytest.approx(best.x, rel=1e-3)
    assert found["saving"] == pytest.approx(1 - best.fun / cost_rate(5000, beta, alpha), abs=1e-3)
    for due in found["due"]:
        left = dt.datetime.fromisoformat(due["due_at"]) - log["Fin"].max()
        assert left / dt.timedelta(hours=1) == pytest.approx(found["replace_at"] - due["age"], abs=0.02)
    assert len(found["due"]) == 10


@pytest.mark.parametrize(
    ("plant", "action", "age"),
    [
        ({"beta": 1.0, "alpha": 1000.0, "interval": 900}, "run_to_failure", None),
        ({"beta": 0.6, "interval": 3000}, "investigate", None),
        ({"beta": 1.2, "machines": 2, "interval": 4000}, "keep", 4000),
        ({"beta": 1.2, "machines": 2}, "keep", None),
        ({"beta": 3.0, "machines": 4, "interval": 1800}, "more_data", 1800),
    ],
)
def test_actions(plant, action, age):
    log, truths = fleet(**plant)
    found = bearing(log, costs=cost_table(truths))
    assert (found["action"], found["replace_at"]) == (action, age and pytest.approx(age, abs=0.1))


def test_costs_come_from_the_table_the_flags_or_the_orders(tmp_path):
    log, _ = fleet(3.0, interval=5000)
    means = log.groupby("Tipo de orden")["Costo"].mean()
    flags = {"cost_planned": 1, "cost_failure": 4}
    (tmp_path / "costos.csv").write_text(
        "Familia;Componente;Costo de falla;Costo planificado\n;RODAMIENTO;$ 1.500,5;90\n"
    )
    for options, costs in (
        ({}, (means["Cambio preventivo"], means["Correctivo"])),
        (flags, (1, 4)),
        ({**flags, "costs": tmp_path / "costos.csv"}, (90, 1500.5)),
    ):
        found = bearing(log, **options)
        assert (found["cost_planned"], found["cost_failure"]) == pytest.approx(costs)
    found = bearing(log, cost="none", reliability=0.8)
    assert found["replace_at"] == pytest.approx(found["alpha"] * (-np.log(0.8)) ** (1 / found["beta"]))
    assert found["saving"] is None and "--costs" in found["note"]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("family,component,cost_planned,cost_failure\n,Sello,10,abc\n", "row 2"),
        ("family,component,cost_planned,cost_failure\n,Sello,-1,9\n", "row 2"),
        ("family,component,cost_planned,cost_failure\n,Sello,1,9\n,SELLO,2,9\n", "row 3"),
        ("a,b\n1,2\n", "cost_planned"),
    ],
)
def test_a_bad_table_of_costs_is_refused(tmp_path, text, named):
    (tmp_path / "costs.csv").write_text(text)
    assert named in refusal(EXAMPLES / "orders_simulated.csv", "--costs", tmp_path / "costs.csv")


def test_planned_work_of_unknown_effect_forbids_running_to_failure():
    log, _ = fleet(1.0, alpha=1000.0, interval=900)
    vague = log.replace("Cambio preventivo", "Preventivo")
    found = bearing(vague)
    assert found["action"] == "keep" and "--renewal-kinds" in found["note"] and found["current_interval"] is None
    assert [question.flag for question in rmes_xl.read(vague).doubts] == ["renewal-kinds"]
    assert bearing(vague, renewal_kinds="Preventivo") == bearing(log)
    assert bearing(vague.assign(Acción="Reemplazar")) == bearing(log)
    assert bearing(vague, renewal_kinds="none")["action"] == "run_to_failure"
    assert bearing(log.replace("Cambio preventivo", "Inspección"))["action"] == "run_to_failure"


def test_families():
    log, _ = fleet(3.0, machines=4)
    log["Modelo"] = np.where(log["Equipo"] < "Bomba 103", "X", "Y")
    for family, names in ((None, "X Y"), ("all", "All assets"), ("none", "Bomba 101 Bomba 102 Bomba 103 Bomba 104")):
        assert " ".join(sorted(rmes_xl.plan(log, family=family).to_frame()["family"])) == names


def test_an_asset_unlike_its_family_and_lives_that_shorten_are_pointed_out():
    alphas = np.array([1000.0, *[5000.0] * 7])
    plan = rmes_xl.plan(log_of(np.random.default_rng(0), [Truth("Bomba", "Sello", 2, alphas, 1, 5, None)])).to_json()
    assert "Bomba 101 fails" in plan["components"][0]["note"]
    assert [group["name"] for group in plan["groups"] if "times as often" in group["note"]] == ["Bomba 101"]
    hours = np.cumsum(2000 * 0.9 ** np.arange(25) * np.random.default_rng(0).weibull(4, 25))
    log = pd.DataFrame({"Equipo": "B", "Componente": "Rodamiento", "Fecha": list(map(at, hours))})
    assert "getting shorter" in bearing(log)["note"] and "shorter" not in bearing(fleet(2.0)[0])["note"]


def test_an_age_that_no_life_has_reached_is_noted():
    log, _ = fleet(2.0, interval=1500, machines=60)
    assert "No life has run that long" in bearing(log, cost_planned=1, cost_failure=3)["note"]


def test_row_order_and_usage_change_nothing_else():
    log, truths = fleet(2.5, interval=5000)
    plain = bearing(log, costs=cost_table(truths))
    shuffled = bearing(log.sample(frac=1, random_state=0), costs=cost_table(truths))
    halved = bearing(log, costs=cost_table(truths), usage=0.5, horizon=4380)
    for key in ("beta", "beta_lower", "saving", "saving_lower", "expected_failures", "spares", "replace_at"):
        assert shuffled[key] == pytest.approx(plain[key])
        assert halved[key] == pytest.approx(plain[key] / (2 if key == "replace_at" else 1))
    assert [due["due_at"] for due in halved["due"]] == [due["due_at"] for due in plain["due"]]


def test_the_formula_the_command_and_python_give_one_plan():
    path, costs = EXAMPLES / "orders_simulated.csv", EXAMPLES / "costs_simulated.csv"
    printed = report(path, "--costs", costs)
    assert printed == json.loads(json.dumps(rmes_xl.plan(path, costs=costs).to_json()))
    log, prices = (pd.read_csv(file, sep=";", skiprows=1) for file in (path, costs))
    given = [[[key], *column(log[key])] for key in ("Equipo", "Componente", "Inicio", "Tipo de orden", "Fin")]
    header, *rows = x.LOG_PLAN(*given, costs=prices.values.tolist())
    wanted = {
        (c["family"], c["name"]): ["" if c[key] is None else c[key] for key in header[2:]]
        for c in printed["components"]
    }
    assert {tuple(row[:2]): row[2:] for row in rows} == {key: close(values) for key, values in wanted.items()}
    header, *due = x.LOG_PLAN(*given, costs=prices.values.tolist(), output="due")
    soonest = min(one["due_at"] for c in printed["components"] for one in c["due"])
    assert header == ["asset", "component", "age", "due_at"] and due == sorted(due, key=lambda row: row[3])
    assert (dt.datetime(1899, 12, 30) + dt.timedelta(days=due[0][3])).isoformat()[:13] == soonest[:13]


@pytest.mark.parametrize(
    ("beta", "limit", "horizon"), [(3, 600, 5000), (0.7, np.inf, 3000), (2, 900, 400), (2.5, np.inf, 9e4)]
)
def test_demand_agrees_with_following_the_parts(beta, limit, horizon):
    rng, ages, runs = np.random.default_rng(0), np.array([0.0, 250, 500, 800]), 20_000
    age, left, failures, parts = np.tile(ages, (runs, 1)), np.full((runs, 4), float(horizon)), 0, 0
    while (left > 0).any():
        life = 1000 * ((age / 1000) ** beta + rng.standard_exponential(age.shape)) ** (1 / beta)
        left = left - np.maximum(np.minimum(life, limit) - age, 0)
        failures, parts, age = failures + ((left > 0) & (life < limit)), parts + (left > 0), 0 * age
    found = demand(rmes_xl.Weibull(beta, 1000), horizon, ages, limit=limit)
    assert (found.failures, found.parts) == pytest.approx((failures.sum() / runs, parts.sum() / runs), rel=0.015)
    assert abs(found.spares(0.9) - np.quantile(parts.sum(axis=1), 0.9)) <= 1


def test_the_range_of_a_saving_holds_the_truth_on_few_failures():
    held = []
    for seed in range(300):
        hours = np.cumsum(1000 * np.random.default_rng(seed).weibull(2.5, 9))
        log = pd.DataFrame({"Equipo": "B", "Componente": "Rodamiento", "Fecha": list(map(at, hours))})
        if (found := bearing(log, cost_planned=100, cost_failure=800))["action"] == "replace":
            truth = 1 - cost_rate(found["replace_at"], 2.5, 1000) / cost_rate(9000, 2.5, 1000)
            held.append(found["saving_lower"] <= truth <= found["saving_upper"])
    assert len(held) > 150 and np.mean(held) > 0.85


def test_following_the_plan_costs_little_more_than_the_optimum():
    plan, present, failing = np.array([excess_costs(seed) for seed in range(30)]).T
    assert plan.mean() < 0.015 and plan.max() < 0.12 and min(present.mean(), failing.mean()) > 0.3


def test_real_plans_advise_nothing_absurd():
    chillers = report(real_file("chiller_orders.csv"))["components"]
    assert not {"replace", "run_to_failure"} & {c["action"] for c in chillers}
    assert not any(c["current_interval"] for c in chillers)
    excavators = report(real_file("excavator_orders.csv"), "--failure-kinds", "PM01")["components"]
    assert {due["asset"] for c in excavators for due in c["due"]} == {"C", "D"}  # A and B have left service
    assert not [c["name"] for c in excavators if (c["saving"] or 0) > 0.6]
