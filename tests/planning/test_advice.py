"""Advice that agrees with its evidence."""

import re

import numpy as np
import pytest

from rmes_xl import udfs as x
from tests.support import EXAMPLES, EXPORTS, PUMP, printed, report

COSTS = "--cost-planned", 1, "--cost-failure", 8
CONTRADICTED = "".join(f"{t},F,1\n" for t in (60, 75, 80, 90, 95, 100, 110, 115, 120, 130, 135, 150)) + "5000,S,50\n"


@pytest.fixture
def group(tmp_path):
    def only_group(text, *flags):
        (tmp_path / "data.csv").write_text(text)
        return report(tmp_path / "data.csv", *flags)["groups"][0]

    return only_group


def gaps(values):
    return "hours\n" + "".join(f"{value}\n" for value in values)


def test_regular_gaps_that_shrink_are_worsening(group):
    found = group(gaps([1000, 700, 820, 560, 640, 470, 520, 410, 440, 350, 390, 330]), "--layout", "events")
    assert (found["trend"], found["model"]) == ("worsening", "grp") and "replace" not in found["recommendation"]


def test_clustered_failures_get_no_overhaul(group):
    for flags in ((), COSTS):
        found = group(gaps([20, 3000, 10, 2400, 40, 1500, 15, 60, 300, 10, 35, 120, 8]), "--layout", "events", *flags)
        assert found["trend"] == "none" and "overhaul" not in found["recommendation"].lower()
        (found,) = report(EXPORTS / "clustered_failures.csv", *flags)["groups"]
        assert "overhaul" not in found["recommendation"].lower() and found["replace_at"] is None


def test_nothing_is_advised_from_a_fit_that_the_data_contradict(group):
    found = group("hours,status,count\n" + CONTRADICTED, *COSTS)
    assert "81 % have survived to 5000" in found["note"] and "--method mle" in found["note"]
    assert [found[key] for key in ("replace_at", "saving", "expected_failures", "phase")] == [None] * 4
    assert found["recommendation"].startswith("No policy")


def test_a_forecast_says_that_replacements_are_not_counted(group):
    lives = np.round(987.3 * (-np.log(1 - (np.arange(1, 41) - 0.5) / 40)) ** 0.5)
    assert lives.mean() == pytest.approx(875, rel=0.01)
    found = group("hours,status\n" + "".join(f"{t},F\n" for t in lives) + "1,S\n" * 4, "--method", "mle")
    # A renewal process runs (cv² − 1)/2 behind t/mean in the long run.
    assert (found["expected_failures"], found["with_replacements"]) == pytest.approx(
        (4, 4 * (8760 / 875 - 0.36)), rel=0.02
    )
    assert (
        "not the failures of its replacements" in found["note"] and f"{found['with_replacements']:.3g}" in found["note"]
    )
    assert "With them, expect 40" in x.FAILURE_FORECAST(8760, [0, 0, 0, 0], 1, 876, "note")


def test_a_wearing_mode_is_named():
    (found,) = report(EXPORTS / "wear_mode_hidden.csv")["groups"]
    assert "Abrasion is wear (β = 9.75)" in found["recommendation"] and found["modes"][1]["beta"] == printed("9.75")


def test_a_saving_on_few_failures_comes_with_its_range(group):
    found = group(gaps([520, 700, 810, 990, 1180]), *COSTS)
    assert found["saving_lower"] < found["saving"] - 0.1 and "likely range" in found["recommendation"]


def test_a_whole_asset_is_not_replaced_when_its_components_are_known():
    result = report(EXAMPLES / "plant_simulated.csv", *COSTS)
    assert not [g["name"] for g in result["groups"] if "replace at" in g["recommendation"]]
    assert any("stand in" in note for note in result["notes"])


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_report_names_no_argument_of_a_formula(group, language):
    said = [
        group(gaps(PUMP), "--layout", "events", "--horizon", 1e7, "--lang", language),
        group(gaps([2000, 900, 500, 300, 150, 80, 40, 20, 9, 4]), "--layout", "events", "--lang", language),
        group("hours,status\n5,F\n9,S\n", "--lang", language),
        group("hours,status\n5,F\n7,F\n9,S\n", "--method", "moments", "--lang", language),
        group("hours,status,entry\n5,F,1\n7,F,0\n9,S,0\n", "--method", "rry", "--lang", language),
        group("hours,status,count\n" + CONTRADICTED, "--lang", language),
    ]
    assert all(found["note"] for found in said)
    for found in said:
        assert not re.search(r'\bt:|\bruns\b|q_max|\btbf\b|(?<!-)(method|método) "|GRP_', found["note"]), found["note"]
