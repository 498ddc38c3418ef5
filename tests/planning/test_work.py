"""Plans from what the orders' texts say: parts, positions and repairs; and names that are no parts."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import rmes_xl
from rmes_xl import udfs as x
from tests.support import MISREAD, column, reason, report

START = pd.Timestamp("2024-01-01")


def log_of(*rows, asset="CAEX-1"):
    """From (hours, text), or (hours, text, type of order)."""
    full = [(asset, START + pd.Timedelta(hours=h), text, *(kind or ["Correctivo"])) for h, text, *kind in rows]
    return pd.DataFrame(full, columns=["Equipo", "Fecha", "Descripción", "Tipo de orden"])


def lives_by_part(log, **options):
    """Each life as (entry, age, how it ended)."""
    found = {}
    for component in rmes_xl.plan(log, **options).components:
        lives = component.part.lives
        ends = np.select([lives.failed, lives.planned], ["failed", "planned"], "running")
        found[component.part.name] = list(zip(lives.entry.tolist(), lives.times.tolist(), ends.tolist()))
    return found


def test_the_text_settles_which_planned_orders_replace_a_part():
    log = log_of(
        (0, "Falla turbo"),
        (100, "Pauta 2000 hrs", "Preventivo"),
        (200, "Inspección turbo", "Preventivo"),
        (300, "Cambio de turbo", "Preventivo"),
        (450, "Turbo con daño"),
        (500, "Cambio aceite motor", "Preventivo"),
    )
    assert lives_by_part(log) == {"Turbo": [(0, 300, "planned"), (0, 150, "failed"), (0, 50, "running")]}


def test_a_repair_leaves_the_age_as_it_was():
    rows = (0, "Reparar turbo"), (50, "Cambio turbo"), (150, "Se repara turbo"), (400, "Falla turbo")
    lives = lives_by_part(log_of(*rows, (460, "Soldar turbo")), end="2024-01-21 20:00")["Turbo"]
    assert lives == [(0, 100, "failed"), (100, 350, "failed"), (0, 60, "failed"), (60, 100, "running")]


def test_a_site_that_calls_everything_a_repair_renews_at_each_failure():
    log = log_of(*[(100 * k, "Reparación de turbo") for k in range(4)])
    assert lives_by_part(log)["Turbo"][:3] == [(0, 100, "failed")] * 3


def test_each_position_has_its_own_clock():
    texts = ["Cambio neumático izq", "Cambio neumático der"] * 3
    log = log_of(*zip([0, 10, 100, 130, 300, 310], texts), (400, "Cambio de neumáticos", "Preventivo"))
    ended = [life[1:] for life in lives_by_part(log)["Neumático"] if life[2] != "running"]
    left, right = (
        [(100, "failed"), (200, "failed"), (100, "planned")],
        [(120, "failed"), (180, "failed"), (90, "planned")],
    )
    assert ended == left + right


def test_positions_that_are_seldom_given_do_not_pass_for_a_lack_of_wear():
    rng = np.random.default_rng(0)
    hours = np.sort((1000 * rng.weibull(3, (6, 40))).cumsum(axis=1).ravel()).round()
    texts = [f"Cambio neumático {rng.choice(['', '', 'izq', 'der'])}" for _ in hours]
    (tyres,) = rmes_xl.plan(log_of(*zip(hours, texts)), cost_planned=1, cost_failure=2).components
    assert tyres.part.mixes_positions and tyres.policy.action not in ("run_to_failure", "investigate")


def followed(rng, beta, alpha, patched, limit, count):
    """One part's jobs as (hours, failed, renewed), when it is replaced at the age `limit`."""
    clock = age = 0.0
    for _ in range(count):
        until = min(alpha * ((age / alpha) ** beta + rng.standard_exponential()) ** (1 / beta), limit)
        clock, failed = clock + until - age, until < limit
        age = until if failed and rng.random() < patched else 0.0
        yield clock, failed, age == 0


def test_patched_parts_are_fitted_and_priced_as_simulation_says():
    rng = np.random.default_rng(3)
    jobs = [(0.0, True, True), *followed(rng, 3.0, 1000.0, 0.4, np.inf, 400)]
    log = log_of(*[(round(hours, 2), "Cambio turbo" if new else "Reparar turbo") for hours, _, new in jobs])
    (turbo,) = rmes_xl.plan(log, cost_planned=1, cost_failure=3).components
    fit, lives = turbo.evidence.fit, turbo.part.lives

    def minus_log_likelihood(logs):
        beta, alpha = np.exp(logs)
        spent = (lives.times / alpha) ** beta - (lives.entry / alpha) ** beta
        return spent.sum() - np.log(beta / alpha * (lives.times[lives.failed] / alpha) ** (beta - 1)).sum()

    best = np.exp(minimize(minus_log_likelihood, [1.0, 7.0], method="Nelder-Mead").x)
    assert [fit.beta, fit.alpha] == pytest.approx(best, rel=1e-3)
    assert [fit.beta, fit.alpha] == pytest.approx([3, 1000], rel=0.1)

    def cost_rate(limit):
        run = list(followed(np.random.default_rng(0), fit.beta, fit.alpha, turbo.part.patched, limit, 30_000))
        return sum(3 if failed else 1 for _, failed, _ in run) / run[-1][0]

    age = turbo.policy.replace_at
    assert cost_rate(age) < min(cost_rate(0.8 * age), cost_rate(1.25 * age))
    assert turbo.saving.share == pytest.approx(1 - cost_rate(age) / cost_rate(np.inf), abs=0.015)


def test_the_users_words_win(tmp_path):
    log = log_of((0, "Falla turbo"), (100, "Falla caracol"), (250, "Falla turbo"), (300, "Falla radiador"))
    words = tmp_path / "piezas.csv"
    words.write_text("palabras;pieza\ncaracol;Turbo\nradiador;\n", encoding="utf-8")
    expected = {"Turbo": [(0, 100, "failed"), (0, 150, "failed"), (0, 50, "running")]}
    assert lives_by_part(log, parts=words) == expected
    assert (
        lives_by_part(log, parts=pd.DataFrame({"words": ["caracol", "radiador"], "part": ["Turbo", None]})) == expected
    )
    with pytest.raises(rmes_xl.InputError, match="no column of text"):
        rmes_xl.read(log, parts=words, text="none")


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Sección", ["Envasado evaporada", "Envasado RTD"]),
        ("Técnico", ["J. Rueda Soto", "M. Correa Díaz"]),
        ("Descripción del equipo", ["Bomba de agua", "Bomba de agua"]),
    ],
)
def test_other_labels_are_not_taken_for_the_text(header, values):
    log = log_of(*[(100 * k, values[k % 2]) for k in range(20)]).rename(columns={"Descripción": header})
    assert rmes_xl.plan(log).components == []


def test_the_formula_reads_as_the_report_does():
    texts = column(["CAMBIO BBA HID IZQ", None, "Pauta 500 h", "Reparar caracol"])
    assert x.LOG_PARTS(texts)[:3] == column(["Bomba hidráulica", "", ""])
    assert x.LOG_PARTS(texts, "acción") == column(["replace", "", "other", "repair"])
    assert (x.LOG_PARTS(texts, "position")[0], x.LOG_PARTS(texts, "word")[0]) == (["left"], ["BBA"])
    assert x.LOG_PARTS(texts, None, [["caracol", "Turbo"]])[3] == ["Turbo"]
    assert "two columns" in reason(x.LOG_PARTS(texts, None, column(["caracol", "Turbo"])))


def test_a_cause_has_neither_an_age_nor_spares():
    found = report(MISREAD / "spares_of_a_cause.csv", "--kind", "none")
    assert {c["family"] for c in found["components"]} == {"Main Gearbox", "Reheat Oven", "Crop Shear"}
    assert {(c["replace_at"], c["spares"], c["action"]) for c in found["components"]} == {(None, None, "keep")}
    assert found["reading"]["names"]["310-220"] == "Reheat Oven"


@pytest.mark.parametrize("component", [None, "Equipo completo"])
def test_a_whole_asset_is_not_run_to_failure_or_stocked(component):
    hours = np.random.default_rng(1).exponential(100, 300).cumsum().round(1)
    log = log_of(*[(h, "") for h in hours], (hours[100] + 0.5, "", "Cambio preventivo")).drop(columns="Descripción")
    if component:
        log["Componente"] = component
    found = rmes_xl.plan(log, cost_planned=1, cost_failure=3).to_json()
    assert [(c["action"], c["spares"]) for c in found["components"]] == [("keep", None)]
    alone = rmes_xl.plan(log, component="none").to_json()["groups"][0]["recommendation"]
    assert "spares" not in alone and "run to failure" not in alone.lower()


@pytest.mark.parametrize("changes", [1, 3])
def test_a_planned_change_that_was_not_kept_up_is_no_interval(changes):
    rows = [(0, "Falla sello"), *[(480 * k, "Cambio sello", "Preventivo") for k in range(1, changes + 1)]]
    log = pd.concat([log_of(*rows), log_of((0, "Falla sello"), (9000, "Falla sello"), asset="CAEX-2")])
    (seal,) = rmes_xl.plan(log, end=START + pd.Timedelta(hours=17_520)).to_json()["components"]
    assert (seal["replace_at"], seal["due"]) == (None, []) and seal["spares"] <= 3


def test_the_advice_quotes_the_beta_that_it_rests_on():
    lives = [12, 410, 520, 600, 690, 750, 830, 900, 1010, 1150]
    (group,) = rmes_xl.plan(pd.DataFrame({"Hours": lives})).to_json()["groups"]
    likeliest = rmes_xl.fit_weibull(lives, method="mle").beta
    assert abs(likeliest - group["beta"]) > 0.3
    assert f"{likeliest:.2f}".rstrip("0") in group["recommendation"]


@pytest.mark.parametrize(("share", "named"), [(0.12, False), (0.4, True)])
def test_repeat_failures_need_an_excess_that_matters(share, named):
    rng = np.random.default_rng(2)
    gaps = np.where(rng.random(600) < share, rng.uniform(2, 40, 600), rng.exponential(1500, 600) + 1)
    plan = rmes_xl.plan(log_of(*[(h, "Falla turbo") for h in gaps.cumsum().round(1)]))
    (turbo,) = plan.to_json()["components"]
    assert turbo["action"] == "investigate"
    assert ("Repeat failures" in turbo["recommendation"]) == named


def test_descriptions_that_are_codes_are_pooled_by_their_letters():
    log = pd.concat([log_of((0, "Falla turbo"), (99, "Cambio turbo"), asset=str(code)) for code in (101, 102, 103)])
    log["Nombre del equipo"] = np.repeat(["PRO-086_DX300", "PRO-404_JD859", "FEL-012_L855"], 2)
    assert {c.part.family: c.assets for c in rmes_xl.plan(log).components} == {"PRO": 2, "FEL": 1}
