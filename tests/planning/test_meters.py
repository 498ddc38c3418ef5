"""Ages on an hour meter or an odometer."""

import numpy as np
import pandas as pd
import pytest

import rmes_xl
from benchmarks.plan_cost import fleet_excess_costs
from rmes_xl import udfs as x
from tests.support import MISREAD, column, report

START = pd.Timestamp("2024-01-01")
DAYS = [0, 50, 110, 150, 220, 260, 330, 380, 420, 500]


def log_with(readings, header="Horómetro", days=DAYS, asset="CAEX-1"):
    dates = START + pd.to_timedelta(days, "D")
    return pd.DataFrame({"Equipo": asset, "Fecha": dates, "Componente": "Turbo", header: readings})


def lives_of(log, **options):
    lives = rmes_xl.plan(log, **options).components[0].part.lives
    return lives.times[lives.failed].tolist()


def steady(per_day=10):
    return [20_000.0 + per_day * day for day in DAYS]


def test_lives_are_the_differences_of_the_readings():
    readings = [20_000, 20_400, 21_500, 21_700, 23_000, 23_100, 24_000, 25_000, 25_500, 26_000]
    assert lives_of(log_with(readings)) == pytest.approx(np.diff(readings))


@pytest.mark.parametrize("row", [0, 1, 4, 8, 9])
@pytest.mark.parametrize("typed", [None, 0, 242_000, 2420, "s/l"])
def test_a_missing_or_mistyped_reading_is_estimated_by_its_date(row, typed):
    readings = steady()
    readings[row] = typed
    data = rmes_xl.read(log_with(readings), meter="Horómetro")
    assert lives_of(data) == pytest.approx(10 * np.diff(DAYS))
    listed = data.account.skipped.get("reading_out_of_line", [])
    assert len(listed) == (typed not in (None, 0))


def test_a_meter_that_was_changed_starts_again():
    readings = [reading if day < 220 else 10.0 * (day - 200) for reading, day in zip(steady(), DAYS)]
    data = rmes_xl.read(log_with(readings))
    assert lives_of(data) == pytest.approx(10 * np.diff(DAYS))
    assert len(data.account.skipped["meter_changed"]) == 1


def test_the_order_of_the_rows_does_not_matter():
    log = log_with([20_000, 20_400, None, 21_700, 230_000, 23_100, 24_000, 25_000, 25_500, 26_000])
    assert lives_of(log.sample(frac=1, random_state=1)) == lives_of(log)


def test_an_odometer_gives_its_own_unit_and_a_year_of_its_own_use():
    plan = rmes_xl.plan(log_with(steady(300), "Kilometraje"), cost_planned=1, cost_failure=9)
    found = plan.to_json()
    assert found["clock"] == {"kind": "meter", "unit": "km"}
    assert found["horizon"] == 110_000  # 365 days of 300 km, to two figures
    assert " km " in found["components"][0]["recommendation"]


def test_due_dates_follow_the_recent_use():
    days = list(range(0, 900, 60))
    readings = 5000 + np.cumsum([0, *[1200, 1150, 1250] * 3, *[300] * 5])  # 20 h a day, and then 5
    (component,) = rmes_xl.plan(log_with(readings, days=days), reliability=0.5).to_json()["components"]
    (due,) = component["due"]
    ahead = (pd.Timestamp(due["due_at"]) - START).total_seconds() / 86_400 - days[-1]
    assert ahead == pytest.approx(component["replace_at"] / 5, abs=0.01)


@pytest.mark.parametrize(("options", "words"), [({}, "calendar hours"), ({"usage": 0.5}, "h of running")])
def test_without_a_meter_the_hours_are_called_what_they_are(options, words):
    plan = rmes_xl.plan(log_with(steady()).drop(columns="Horómetro"), **options)
    assert words in plan.to_json()["components"][0]["recommendation"]


def test_a_meter_and_a_usage_together_are_refused():
    with pytest.raises(rmes_xl.InputError, match="not both"):
        rmes_xl.read(log_with(steady()), meter="Horómetro", usage=0.5)


def test_hours_of_work_are_no_meter():
    log = log_with([3, 8, 2, 12, 4, 6, 1, 9, 5, 7], "Horas")
    assert "meter" not in rmes_xl.read(log, layout="events", downtime="none").reading.columns


def test_the_formulas_take_the_meter_too():
    ranges = column(["A"] * 10), column(["Turbo"] * 10), column([45_000 + day for day in DAYS])
    lives = x.LOG_LIVES(*ranges, meters=column(steady()))
    assert [row[2] for row in lives[1:]] == pytest.approx(10 * np.diff(DAYS))
    header, row = x.LOG_PLAN(*ranges, meters=column(steady()))
    fit = rmes_xl.fit_weibull(10.0 * np.diff(DAYS), method="mle")
    assert row[header.index("alpha")] == pytest.approx(fit.alpha)


def test_the_mine_has_six_parts_on_its_meters():
    found = report(MISREAD / "mine_text_and_meter.csv", "--failure-kinds", "PM01")
    parts = {component["name"].split()[0]: component for component in found["components"]}
    truths = {"Bomba": 3.0, "Turbo": 2.6, "Alternador": 1.0, "Manguera": 0.8, "Punta": 3.2, "Cilindro": 2.0}
    assert parts.keys() == truths.keys() and len(found["components"]) == 6
    for name, alpha in (("Bomba", 5200), ("Turbo", 6500), ("Punta", 1300), ("Cilindro", 6000)):
        assert parts[name]["alpha"] == pytest.approx(alpha, rel=0.1)
        assert parts[name]["action"] == "replace"
    assert sum(parts[name]["beta_lower"] <= beta <= parts[name]["beta_upper"] for name, beta in truths.items()) >= 5
    assert parts["Bomba"]["current_interval"] == pytest.approx(4500, rel=0.05)
    assert parts["Punta"]["current_interval"] == pytest.approx(1100, rel=0.05)


def test_a_raw_export_gives_the_plan_of_its_clean_log():
    raw, clean = np.mean([fleet_excess_costs(seed) for seed in range(4)], axis=0)
    assert raw - clean < 0.01 and raw < 0.03
