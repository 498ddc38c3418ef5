"""Logs that support no forecast say so first, and keep their ranking. Ordinary logs lose nothing."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import rmes_xl
from rmes_xl import udfs
from rmes_xl.language import speaking
from tests.support import MISREAD, run

FIRST = pd.Timestamp("2024-01-01")


def log_of(days, states=None):
    """Two pumps take turns to fail."""
    log = pd.DataFrame({"Failure date": FIRST + pd.to_timedelta(np.asarray(days), "D"), "Component": "Seal"})
    log["Asset"] = np.resize(["Pump 1", "Pump 2"], len(log))
    return log if states is None else log.assign(Status=np.resize(states, len(log)))


def warned(log, **options):
    plan = rmes_xl.plan(log, **options)
    found = plan.to_json()
    figures = [group[key] for group in found["groups"] for key in ("trend", "expected_failures", "expected_upper")]
    figures += [part[key] for part in found["components"] for key in ("expected_failures", "spares")]
    figures.append(found["forecast_test"])
    assert {figure is None for figure in figures} == {bool(plan.warnings)}
    assert len(found["warnings"]) == len(plan.warnings)
    assert [finding.events > 0 for finding in plan.worst_first()] == [True, True]
    return [warning.key for warning in plan.warnings]


def test_open_orders_only(tmp_path):
    path, book = MISREAD / "open_orders_only.csv", tmp_path / "plan.xlsx"
    assert warned(path) == ["no_order_closed"]
    with speaking("en"):
        plan = rmes_xl.plan(path).to_json()
    assert all(group["model"] != "grp" and "orsening" not in group["recommendation"] for group in plan["groups"])
    said = str(rmes_xl.plan(path).warnings[0])
    assert said[:20] in run("report", path, "-o", book).output
    assert said in [cell.value for row in openpyxl.load_workbook(book).worksheets[0]["A1:A5"] for cell in row]


@pytest.mark.parametrize(
    ("states", "warnings"),
    [
        (["LIB. NLIQ PREC", "ABIE KKMP"], ["no_order_closed"]),
        (["REL PRC", "CRTD", "REL CNF PRC"], ["no_order_closed"]),
        (["Open"] * 19 + ["Closed"], ["few_orders_closed"]),
        (["Open", "Open", "Closed"], []),
        (["CTEC NOTI PREC", "CERR", "LIB. NLIQ"], []),
        (["LIB. NOTI PREC"] * 9 + ["LIB. PREC"], []),  # a site that confirms its orders and never closes them
        (["No programado"], []),
        (["Z1", "Z2"], []),
    ],
)
def test_states_of_orders(states, warnings):
    assert warned(log_of(np.arange(40) * 9, states)) == warnings


@pytest.mark.parametrize(
    ("days", "options", "warnings"),
    [
        (21, {}, ["log_too_short"]),
        (21, {"horizon": 720}, []),
        (90, {}, []),
        (182, {}, []),
        (182, {"usage": 0.25}, []),
        (182, {"horizon": 87_600}, ["log_too_short"]),
    ],
)
def test_history_against_horizon(days, options, warnings):
    assert warned(log_of(np.linspace(0, days, 30)), **options) == warnings


def test_most_failures_in_the_last_days():
    assert warned(log_of([*range(0, 360, 30), *np.linspace(360, 365, 20)])) == ["failures_crowd_the_end"]
    assert warned(log_of(365 * np.linspace(0, 1, 40) ** (1 / 3))) == []  # it only worsens


def test_a_stray_early_date_does_not_make_the_rest_a_crowd():
    plan = rmes_xl.plan(log_of([-3000, *np.linspace(0, 50, 40)]))
    assert plan.no_forecast is None


def test_formulas_withhold_spares_and_say_why():
    log = log_of(np.arange(22))
    ranges = [[[value] for value in log[name]] for name in ("Asset", "Component")]
    dates = [[45_292.0 + number] for number in range(22)]
    said = str(rmes_xl.plan(log).warnings[0])
    header, row = udfs.LOG_PLAN(*ranges, dates)
    found = dict(zip(header, row))
    assert (found["expected_failures"], found["spares"]) == ("", "")
    assert found["note"].startswith(said)
    export = [["Asset", "Component", "Failure date"], *([a, c, f"{d:%Y-%m-%d}"] for d, c, a in log.to_numpy())]
    status = udfs.LOG_SHEET(export, output="status")
    assert said in "".join(map(str, status[2]))


def test_the_assets_sheet_has_the_forecast_beside_components(tmp_path):
    log, path, book = log_of(np.arange(40) * 9), tmp_path / "log.csv", tmp_path / "plan.xlsx"
    log.to_csv(path, index=False)
    run("report", path, "-o", book)
    group = rmes_xl.plan(log).to_json()["groups"][0]
    wanted = pytest.approx([group[key] for key in ("expected_failures", "expected_lower", "expected_upper")])
    rows = [row for sheet in openpyxl.load_workbook(book) for row in sheet.values if row[0] == group["name"]]
    assert any(list(row[k : k + 3]) == wanted for row in rows for k in range(len(row)))
