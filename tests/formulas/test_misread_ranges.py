"""Ordinary ranges that must not be misread: a unit in a header, a row of totals, a word that means blank."""

import datetime as dt
import math

import numpy as np
import pytest
from scipy import optimize, stats

from rmes_xl import udfs as x
from tests.support import column, keyed, reason

_ = None
KELVIN = np.repeat([353.15, 393.15, 423.15], 2)
# Each pair lies evenly about a life with an activation energy of 0.7 eV.
LIVES = (1e-6 * np.exp(0.7 / 8.617333262e-5 / KELVIN) * np.tile([0.8, 1.25], 3)).tolist()
TIMES = [410.0, 230.0, 980.0, 655.0, 120.0, 770.0]


def arrhenius(header, values, output=None, at=None):
    return x.LIFE_REGRESSION(LIVES, column([header, *values.tolist()]), _, output, "lognormal", "arrhenius", _, at)


@pytest.mark.parametrize(
    ("headers", "convert"),
    [
        (["Temperature (K)", "T [K]", "Temp K", "temp_k", "Kelvin", "°K", "K"], lambda k: k),
        (["Temperature (°C)", "Temperatura ºC", "Grados centígrados", "T (℃)"], lambda k: k - 273.15),
        (["Temperature (°F)", "deg F", "Fahrenheit", "T (F)"], lambda k: 1.8 * k - 459.67),
    ],
)
def test_a_temperature_is_in_the_scale_of_its_header(headers, convert):
    for header in headers:
        assert arrhenius(header, convert(KELVIN))[2][1] == pytest.approx(0.7)
        life = arrhenius(header, convert(KELVIN), "alpha", convert(300.0))
        assert life == pytest.approx(1e-6 * math.exp(0.7 / 8.617333262e-5 / 300), rel=1e-5)
        assert "°C" not in arrhenius(header, convert(KELVIN), "note")


def test_a_temperature_with_no_scale_is_said_to_be_celsius():
    assert arrhenius("Oven F", KELVIN - 273.15)[2][1] == pytest.approx(0.7)
    note = arrhenius("Temperature", KELVIN - 273.15, "note")
    assert "read in °C" in note and "kelvin" not in note
    assert "is it in kelvin?" in arrhenius("Temperature", KELVIN, "note")
    assert "absolute zero" in reason(arrhenius("T (K)", KELVIN - 400))


def test_ranges_in_different_units_are_refused():
    hours, days = column(["Life (h)", *TIMES]), column(["Age in days", *[1.0] * 6])
    blocks = column(["Block", "A"]), _, _, column(["MTBF (h)", 900.0])
    for answer in [
        x.WEIBULL_FIT(hours, entry=days),
        x.INTERVAL_FIT(days, hours),
        x.RELIABILITY_AT(days, hours),
        x.SERIES_R(days, 2, hours),
        x.SPARES(days, hours, 2, 500),
        x.FAILURE_FORECAST(days, hours, 2, 500, "mean"),
        x.SYSTEM_AVAILABILITY(*blocks, column(["MTTR (min)", 100.0])),
        x.SYSTEM_R(days, *blocks[:3], column(["Shape", 2.0]), blocks[3]),
    ]:
        assert "different units" in reason(answer)
    assert x.SYSTEM_AVAILABILITY(*blocks, column(["MTTR, hours", 100.0]), "availability") == pytest.approx(0.9)
    assert x.TURNBULL(column(["Min", 0.0]), column(["Max hours", 5.0]))[-1] == [5, 0]


@pytest.mark.parametrize("foot", [[sum(TIMES)], [_, sum(TIMES)], [sum(TIMES), sum(TIMES) / 6]])
def test_a_total_under_the_data_is_refused(foot):
    cells = column(["Hours", *TIMES, *foot])
    for formula in (x.WEIBULL_FIT, x.KAPLAN_MEIER, x.NHPP_FIT, lambda ages: x.SPARES(9, ages, 2, 500)):
        assert f"row {8 + (foot[0] is None)}: 3165 is the total" in reason(formula(cells))


def test_means_subtotals_and_coincidences():
    assert "mean of the rows" in reason(x.WEIBULL_FIT([*TIMES, 100.0, 3265 / 7]))
    assert "row 3: 640 is the total" in reason(x.FLEET_FIT(["A", "A", "Total A", "B", "B"], [410, 230, 640, 5, 9]))
    assert x.FLEET_FIT(["A", "A", "Total", "Total"], [410, 230, 640, 700])[2][:2] == ["Total", 2]
    assert x.WEIBULL_FIT([*TIMES, sum(TIMES)], ["F"] * 7, "failures") == 7
    assert x.WEIBULL_FIT([1, 1, 2, 4, 8, 16, 32], _, "failures") == 7
    assert "row 4 equals the total" in x.WEIBULL_FIT([10, 20, 40, 70], _, "note")


def test_running_totals_are_refused_where_the_header_names_them():
    assert "TBF" in reason(x.TREND_TEST(column(["Horas acumuladas", *sorted(TIMES)])))
    assert x.NHPP_FIT(column(["Horas acumuladas", *TIMES]), _, "failures") == 6
    classes = column(["From", 0, 1, 2]), column(["To", 1, 2, 3])
    assert "own count" in reason(x.INTERVAL_FIT(*classes, column(["Cumulative failures", 2, 7, 9])))


@pytest.mark.parametrize("word", ["none", "N/A", "NA", "ninguno", "*", "Ninguna", "no aplica", "--", "NULL"])
def test_a_word_for_no_mode_is_a_suspension(word):
    _, (mode, failures, beta, alpha, _, note) = x.MODES_FIT(TIMES, ["seal"] * 4 + [word] * 2)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(TIMES[:4], right=TIMES[4:]), floc=0)
    assert (mode, failures) == ("seal", 4) and [beta, alpha] == pytest.approx([shape, scale], rel=1e-4)
    assert f"not as modes: {word}." in note


def test_an_unknown_mode_is_still_a_failure():
    assert [row[:2] for row in x.MODES_FIT(TIMES, ["seal"] * 4 + ["?"] * 2)[1:]] == [["seal", 4], ["?", 2]]


@pytest.mark.parametrize("word", ["*", "NA", "-"])
def test_a_word_for_an_open_limit(word):
    lower, upper, counts = ["Start", word, 10.0, 20.0], ["End", 10.0, 20.0, word], ["Count", 2.0, 3.0, 5.0]
    assert [row[1] for row in x.TURNBULL(lower, upper, counts)[1:]][:2] == pytest.approx([0.8, 0.5])
    # Two parameters pass through both points: R(10) = 0.8 and R(20) = 0.5.
    beta = math.log2(math.log(0.5) / math.log(0.8))
    assert x.INTERVAL_FIT(lower[1:], upper[1:], counts[1:], "beta") == pytest.approx(beta)
    assert "lower, row 2" in reason(x.TURNBULL([1.0, word], [2.0, word]))


def test_a_word_for_no_removal_and_no_entry_age():
    days = [dt.datetime(2025, 1, day) for day in (1, 2, 5)]
    assert x.LIFE_TIMES(days[:2], [days[1], "-"], days[2]) == [[24, "F"], [72, "S"]]
    assert x.KAPLAN_MEIER([5, 9], entry=["N/A", 6])[1][:2] == [5, 1]


def test_a_word_for_no_name_is_pointed_out():
    names = ["A", "N/A"] * 3
    for note in (
        x.COMPARE_FIT(names, TIMES, _, "note"),
        x.LIFE_REGRESSION(TIMES, names, _, "note"),
        x.NHPP_FIT(TIMES, _, "note", names),
    ):
        assert "not as blanks: N/A" in note


def test_a_group_with_no_shape_of_its_own_shares_the_common_one():
    groups, status = list("AAAABB"), list("FFFFSF")
    times, failed, in_a = np.array(TIMES), np.array(status) == "F", np.array(groups) == "A"

    def score(beta):
        """The likelihood's slope in the common shape, with each group's scale at its best."""
        tilted = sum(failed[k].sum() * np.average(np.log(times[k]), weights=times[k] ** beta) for k in (in_a, ~in_a))
        return failed.sum() / beta + np.log(times[failed]).sum() - tilted

    beta = optimize.brentq(score, 0.1, 20)
    assert x.COMPARE_FIT(groups, TIMES, status, "beta") == pytest.approx(beta)
    assert x.LIFE_REGRESSION(TIMES, groups, status, "beta") == pytest.approx(beta)
    table = keyed(x.COMPARE_FIT(groups, TIMES, status))
    assert table["p_same"] == table["p_same_shape"] == "#N/A" and "group B" in table["note"]
    assert x.COMPARE_FIT(groups, TIMES, status, "groups")[2] == ["B", 1, 1, *["#N/A"] * 5]
    assert x.COMPARE_FIT(groups, TIMES, status, "plot")[9][3] == "#N/A"
    assert "nan" not in x.COMPARE_FIT(groups, TIMES, status, "verdict_text")
    assert "no shape" in reason(x.COMPARE_FIT(list("AB"), [1, 2], _, "beta"), "#NUM!")
