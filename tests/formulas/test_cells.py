"""Ranges as xlwings delivers them."""

import datetime as dt
from decimal import Decimal

import pytest

from rmes_xl import udfs as x
from rmes_xl.udfs.runtime import cache
from tests.support import STATUS, TIMES, column, printed, reason

BETA = printed("4.76692")
T, S = column(TIMES), column(STATUS)


def marked(failure, suspension, header=None):
    return [[header]] + [[failure if state == "F" else suspension] for state in STATUS]


@pytest.mark.parametrize(
    "status",
    [
        marked("f", " s "),
        marked(1.0, 0.0),
        marked(True, False),
        marked("1", "0"),
        marked("Falla", "Suspensión", "Condición"),
        marked("FAILED", "still running"),
        marked(0.0, 1.0, "Censurado"),
        marked("no", "sí", "¿CENSURADO?"),
        marked("N", "S", "Suspendido"),
        marked(False, True, "isCensored"),
        marked("S", "N", "¿Falló?"),
        marked("S", "N"),
        marked("S", None, "¿Falló?"),
        marked(None, "S", "Estado"),
        marked("x", None),
        marked(None, "X", "Censored"),
        marked("V", "F", "Falla"),
        marked("F", "S", "Censurado"),
        marked(1.0, 0.0, "Estado (1=falla, 0=censurado)"),
        marked(0.0, 1.0, "Status (1 = censored, 0 = failed)"),
        marked(1.0, 0.0, "Falla/Suspensión"),
        marked(1.0, 0.0, "No censurado"),
    ],
)
def test_status_words(status):
    assert x.WEIBULL_FIT([["Horas"], *T], status, "beta") == BETA


@pytest.mark.parametrize(
    "write",
    [
        "{:.0f}".format,
        " {:,.1f} ".format,
        lambda t: f"{t:,.2f}".translate(str.maketrans(",.", ".,")),
        lambda t: f"{t:,.0f}".replace(",", "."),
        lambda t: f"{t:,.0f}".replace(",", "\xa0"),
        "{:.0f} h".format,
        "{:.4e}".format,
        "{:.0f}:00".format,
        lambda t: dt.timedelta(hours=t),
        Decimal,
        int,
    ],
)
def test_numbers_as_people_keep_them(write):
    assert x.WEIBULL_FIT(column(map(write, TIMES)), S, "alpha") == printed("1164.259")


def test_titles_headers_and_blank_rows_keep_columns_in_step():
    times = [["Planta 2: bombas de 2024"], [None], ["Horas"], ["(h)"], *T[:4], [""], *T[4:], [None], ["  "]]
    status = [[None], [None], ["Estado"], [None], *S[:4], [None], *S[4:], [None], [None]]
    assert x.WEIBULL_FIT(times, status, "beta") == BETA
    ranks = x.ADJ_RANK(times, status)
    assert len(ranks) == len(times) and [k for k, row in enumerate(ranks) if row != [""]] == [10, 11, 14]
    times[11] = [-922.0]
    assert "times, row 12" in reason(x.WEIBULL_FIT(times, status))


def test_a_status_header_needs_no_header_beside_it():
    assert x.WEIBULL_FIT([[None], *T], marked(0.0, 1.0, "Censurado"), "beta") == BETA
    assert "row 1" in reason(x.WEIBULL_FIT([[None], *T], marked("Falla", "Censurado", "Censurado")))


def test_a_row_gives_a_row():
    assert x.WEIBULL_FIT([TIMES], [STATUS], "beta") == BETA
    assert x.ADJ_RANK([[30.0, 10.0, 20.0]]) == [[3, 1, 2]]
    assert x.WEIBULL_F([[0.0, None], [0.0, 0.0]], 2, 100) == [[0, ""], [0, 0]]
    assert x.WEIBULL_R([["t"], [0.0], [None]], [[2.0]], "100") == [[""], [1], [""]]


@pytest.mark.parametrize("row", [0, 4, 9])
@pytest.mark.parametrize(
    "bad",
    [
        "#N/A",
        "#DIV/0!",
        -2146826243,
        "41O",
        "abc",
        "n/a",
        -5.0,
        True,
        float("nan"),
        float("inf"),
        dt.datetime(2025, 1, 2),
        None,
    ],
)
def test_a_bad_time_names_its_row(bad, row):
    times = [*T[:row], [bad], *T[row + 1 :]]
    assert f"times, row {row + 1}" in reason(x.WEIBULL_FIT(times, S, "beta"))


@pytest.mark.parametrize(
    ("answer", "named"),
    [
        (lambda: x.WEIBULL_FIT([[5.0], [0.0], [9.0]]), "row 2"),
        (lambda: x.WEIBULL_FIT([["41O"], [5.0], [9.0]]), "row 1"),
        (lambda: x.WEIBULL_FIT([["41O horas"], [5.0], [9.0]]), "row 1"),
        (lambda: x.WEIBULL_FIT(["about 40 hours", 5.0, 9.0], list("FFS")), "row 1"),
        (lambda: x.TBF([*(dt.date(2025, k, 1) for k in (3, 5, 9)), "25/01/2025"]), "swapped"),
        (lambda: x.WEIBULL_FIT([["Hours"], ["oops"], [5.0], [9.0]]), "row 2"),
        (lambda: x.WEIBULL_FIT(T, S[:-1]), "9 rows"),
        (lambda: x.WEIBULL_FIT(T, [*S[:-1], ["maybe"]]), "status, row 10"),
        (lambda: x.WEIBULL_FIT(T, [*S[:-1], [None]]), "status, row 10"),
        (lambda: x.WEIBULL_FIT(T, [*S[:-1], ["#REF!"]]), "#REF!"),
        (lambda: x.WEIBULL_FIT(T, [*S[:-1], ["N"]]), "ambiguous"),
        (lambda: x.WEIBULL_FIT(T, counts=column([1] * 9 + [1.5])), "counts, row 10"),
        (lambda: x.WEIBULL_FIT(["812", "1.208", "922"]), "ambiguous"),
        (lambda: x.WEIBULL_FIT(["8,5", "9.25"]), "row 2"),
        (lambda: x.WEIBULL_FIT(["8 h", "9 days"]), "unit"),
        (lambda: x.WEIBULL_FIT([[1.0, 2.0], [3.0, 4.0]]), "one column"),
        (lambda: x.WEIBULL_FIT([[None], [None]]), "no data"),
        (lambda: x.WEIBULL_FIT(T, S, "betta"), "beta, alpha"),
        (lambda: x.WEIBULL_FIT(T, S, "b100"), "b10"),
        (lambda: x.WEIBULL_FIT(T, S, None, "ols"), "rry (rank regression on Y), rrx (rank regression on X)"),
        (lambda: x.WEIBULL_FIT(T, S, confidence=90), "0.9"),
        (lambda: x.WEIBULL_FIT(T, S, gamma="#N/A"), "gamma"),
        (lambda: x.WEIBULL_R(5, T, 100), "single cell"),
        (lambda: x.WEIBULL_R([[1.0, 2.0], [3.0, -4.0]], 2, 100), "t, row 2"),
        (lambda: x.FLEET_FIT([["a"], [None]], [[1.0], [2.0]]), "groups, row 2"),
    ],
)
def test_a_reason_names_the_cause(answer, named):
    assert named in reason(answer())


@pytest.mark.parametrize("blank", [None, "", [[None]], [["  "]], -2147352572])
def test_a_blank_option_takes_its_default(blank):
    assert x.WEIBULL_FIT(T, S, *[blank] * 9) == x.WEIBULL_FIT(T, S)


def test_options_ignore_case_accents_and_spaces():
    assert x.WEIBULL_FIT(T, S, [[" BÉTA "]], "MLE ") == printed("7.41934")
    assert (
        x.WEIBULL_FIT(T, S, "B0,1")
        == x.WEIBULL_FIT(T, S, "b0.1")
        == pytest.approx(x.REPLACE_TIME(0.999, 4.76692, 1164.259))
    )
    assert x.WEIBULL_FIT(T, S, "eta_lower", "mle") == x.WEIBULL_FIT(T, S, None, "mle", confidence="90 %")[1][2]


def test_a_fleet_merges_spellings_and_says_so():
    _, one, other = x.FLEET_FIT(["Bomba 1", "=1+1", "bomba-1 ", "BOMBA 1"], [5, 6, 7, 9])
    assert (one[:2], other[:4]) == (["Bomba 1", 3], ["=1+1", 1, 0, "#N/A"])
    assert "bomba-1" in one[-1] and "WEIBAYES" in other[-1]


def test_why():
    failed = x.WEIBULL_FIT([-1])
    assert x.RMES_WHY(failed) == failed[0][1]
    assert "does not exist" in x.RMES_WHY([["#N/A"]]) and x.RMES_WHY([[3.0]]) == ""


def test_the_cache_shares_a_fit_and_stays_bounded():
    calls = []

    def fit(values):
        calls.append(values)
        return len(calls)

    assert [cache.shared(fit, values) for values in ([1], [1], [2], [1])] == [1, 1, 2, 1]
    for k in range(cache.ENTRIES):
        cache.shared(fit, [k, k])
    assert cache.shared(fit, [1]) == len(calls)
    huge = [0] * (cache.BYTES // 8 + 1)
    assert cache.shared(fit, huge) != cache.shared(fit, huge)


FAILED = ["25/03/2025 08:00", "03/01/2025 08:00", "02/02/2025 14:00", "14/04/2025 20:00"]
RESTORED = ["25/03/2025 20:00", "03/01/2025 14:00", "03/02/2025 02:00", "15/04/2025 00:00"]
RUNS = [["time", "status"], [720, "F"], [1206, "F"], [480, "F"]]


@pytest.mark.parametrize("as_dates", [True, False])
def test_tbf(as_dates):
    read = (lambda text: dt.datetime.strptime(text, "%d/%m/%Y %H:%M")) if as_dates else str
    failed, restored = ([[name], *column(map(read, cells))] for name, cells in (("Fecha", FAILED), ("Fin", RESTORED)))
    assert x.TBF(failed, restored) == x.TBF(failed, restored, None, dt.datetime(2025, 4, 15)) == RUNS
    # DATE() reaches a formula as a plain number.
    assert x.TBF(failed, restored, "2025-01-01", 45763.0, 0.5) == [
        RUNS[0],
        [28, "F"],
        [360, "F"],
        [603, "F"],
        [240, "F"],
        [12, "S"],
    ]
    assert "row 3" in reason(x.TBF(failed, restored, "2025-02-01"))
    assert "row 2" in reason(x.TBF(restored, failed))


def test_tbf_of_readings_overlaps_and_a_machine_still_down():
    assert x.TBF([900, 100, 400, 400], None, 0, 1000)[1:] == [[100, "F"], [300, "F"], [0, "F"], [500, "F"], [100, "S"]]
    stoppages = [100, 120, 300], [150, 170, None], None, 500
    assert x.TBF(*stoppages)[1:] == [[130, "F"]]
    assert "Row 2" in x.TBF(*stoppages, None, "note") and "still down" in x.TBF(*stoppages, None, "note")
    assert "ambiguous" in reason(x.TBF(["01/02/2025", "03/04/2025"]))


def test_life_times():
    installed = [["Montaje"], [dt.datetime(2025, 1, 1)], [None], ["15 ene 2025"]]
    removed = [["Retiro"], ["2025-01-03"], [None], [None]]
    assert x.LIFE_TIMES(installed, removed, dt.date(2025, 1, 16)) == [["", ""], [48, "F"], ["", ""], [24, "S"]]
    assert "row 4" in reason(x.LIFE_TIMES(installed, removed))
