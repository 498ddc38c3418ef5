"""Doubts about a formula's arguments, and the cause of an #N/A."""

import datetime as dt

import numpy as np
import pytest

import rmes_xl as r
from rmes_xl import udfs as x
from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.engine.model import Book, Formula
from rmes_xl.books.writer import write_book
from tests.support import STATUS, TIMES
from tests.support.vba import excel


def test_a_part_removed_after_as_of_was_still_running():
    assert x.LIFE_TIMES([0, 0, 100, 0], [900, 500, 400, None], 500) == [[500, "S"], [500, "F"], [300, "F"], [500, "S"]]
    assert x.LIFE_TIMES(dt.date(2025, 1, 1), dt.date(2025, 3, 1), dt.date(2025, 1, 3), 0.5) == [[24, "S"]]
    assert x.LIFE_TIMES(0, 900) == [[900, "F"]]
    assert "row 2: 600 is later than as_of" in x.LIFE_TIMES([0, 600], [600, 900], 500)[0][1]
    assert x.TBF([100, 400], [110, 900], 0, 500, None, "total") == 390


def test_every_formula_with_a_note_asks_about_a_swap():
    given = {"cost_planned": 1, "cost_failure": 5, "cost_repair": 1, "cost_overhaul": 4, "q": 1, "t": 1, "ages": 1}
    given |= {"size": 2, "output": "note"}
    asked = set()
    for name, formula in x.FORMULAS.items():
        if formula.table and {"beta", "alpha", "output"} <= set(formula.parameters):
            others = {key: given[key] for key in formula.parameters if key in given}
            assert "swapped" in formula.function(**others, beta=[[1000.0]], alpha="2"), name
            for beta, alpha in ((2, 1000), (3, 2), (15, 900)):
                assert "swapped" not in formula.function(**others, beta=beta, alpha=alpha)
            asked.add(name)
    assert asked >= {"REPLACE_OPTIMAL", "FAILURE_FORECAST", "GRP_OVERHAUL", "WEIBULL_SIZE"}
    table = dict(x.WEIBULL_SIZE(2, 1000, 2))
    assert "swapped" in table["note"] and table["alpha"] == pytest.approx(2 / 2**0.001)
    assert x.REPLACE_TIME(0.9, 1000, 2) == pytest.approx(2 * (-np.log(0.9)) ** 0.001)


def test_a_prior_that_disagrees_and_outweighs():
    def note(times, a, b, status=None):
        return x.SEQ_STOP(times, 2, a, b, 1e-9, "note", status, 1000)

    assert x.SEQ_STOP([120, 155, 98], 2, 0.5, 3, 0.005, "alpha", None, 1000) == pytest.approx(933, abs=0.5)
    assert "outweighs them: it expects alpha = 2449, and the trials alone give 127" in note([120, 155, 98], 0.5, 3)
    assert "outweighs" in note([9000, 8000], 20, 20) and "no trial has failed" in note([9000], 20, 20, "S")
    assert note([900, 1100], 20, 20) == note([120, 155, 98] * 100, 0.5, 3) == ""
    assert "outweighs" in x.BAYES_BINOMIAL(5, 10, 1, 99, "note")
    assert "outweighs" in x.BAYES_BINOMIAL(0, 10, 80, 20, "note")
    for agreeing_or_light in ((0, 10, 1, 99), (500, 1000, 1, 99), (10, 10, 1, 1), (0, 0, 1, 99)):
        assert x.BAYES_BINOMIAL(*agreeing_or_light, "note") == ""


def test_a_true_prior_is_seldom_doubted():
    rng, doubted = np.random.default_rng(1), np.zeros(2)
    for _ in range(400):
        notes = r.sequential_test(rng.exponential(1 / rng.gamma(8, 1 / 8), 3), 1, 8, 8, 1e-9).notes
        doubted += bool(notes), bool(r.binomial_posterior(rng.binomial(10, rng.beta(4, 16)), 10, 4, 16).notes)
    assert doubted.max() < 0.06 * 400


CAUSES = [
    ("REPLACE_OPTIMAL", (1, 5, 0.8, 1000, "time"), "with beta ≤ 1"),
    ("REPLACE_OPTIMAL", (5, 1, 2, 1000, "time"), "costs no less than a failure"),
    ("REPLACE_OPTIMAL", (1, 5, 2, 1000, "saving", 0, "minimal"), "no saving is given"),
    ("GRP_OVERHAUL", (1, 4, 2, 100, 0, "time"), "keep repairing"),
    ("SEQ_STOP", (1, 2, 0.5, 3, 1e-9, "stop_at"), "No stop yet"),
    ("WEIBAYES", (100, 2, "S", "alpha_upper"), "bound is open"),
    ("WEIBULL_HAZARD", (0, 0.5, 100), "infinite"),
    ("WEIBULL_FIT", (TIMES, STATUS, "beta_lower"), 'Use method "mle", or bounds "bootstrap"'),
    ("EXP_FIT", ([10, 20], None, "aicc"), "AICc needs"),
    ("BAYES_DECISION", ([[0, 5], [3, 1]], [0.5, 0.5], "risk_sampling"), "Give likelihood"),
]


@pytest.mark.parametrize(("name", "arguments", "cause"), CAUSES)
def test_each_missing_value_has_its_cause(name, arguments, cause):
    formula = x.FORMULAS[name]
    answer = formula.function(*arguments)
    assert type(answer) is str and answer == "#N/A"
    blanks = [[[None]]] * (len(formula.parameters) - len(arguments))
    ((code, reason),) = formula.function(*arguments, *blanks, [["#WHY?"]])
    assert code == "#N/A" and cause in reason and formula.with_cause(*arguments) == ("#N/A", reason)


def test_a_table_names_the_keys_that_are_missing():
    assert x.FORMULAS["GRP_OVERHAUL"].with_cause(1, 4, 2, 100, 0)[1].startswith("time, failures: ")
    assert x.FORMULAS["GRP_OVERHAUL"].with_cause(1, 4, 2, 100, 1)[1] == ""


def test_the_vba_asks_for_the_cause_and_a_failure_comes_first():
    call = 'server.CallUDF("rmes_xl.udfs", formulaName, RmesInLanguage(RmesCut(values)))'
    reply = '\nIf UBound(values) = 7 Then RmesPython = Array("#N/A", "cause " & values(2) & values(7))'
    missing = 'canned = "#N/A"\nRange("A1").Formula = "=1/0"\ngot = REPLACE_OPTIMAL(1, 5, 7, 9, "time")\n'
    failed = 'canned = Array("#NUM!", "failure")\ngot = WEIBULL_R(1, 2, 3)\n'
    table = 'ReDim got(0 To 1, 0 To 1)\ngot(1, 0) = "#N/A"\ncanned = got\ngot = REPLACE_OPTIMAL(1, 5, 8, 9)\n'

    def reason(body):
        return excel(f"reasonWanted = True\n{body}Probe = lastReason", changes={call: call + reply}).run("Probe")

    assert reason(missing + "lastReason = lastReason & CStr(got)\n") == "cause 7#WHY?Error 2042"
    assert reason(table) == "cause 8#WHY?"
    assert reason(missing + failed) == reason(failed + missing) == "failure"


def test_a_spilled_cell_is_explained_by_its_first_cell():
    changes = {
        "cell.Cells(1, 1).HasSpill": "True",
        "cell.Cells(1, 1).SpillParent.Formula": '"parent"',
        "ignored = page.Evaluate(typed)": 'If typed = "parent" Then ignored = REPLACE_OPTIMAL(1, 5, 1, 9)',
    }
    body = 'canned = Array("#N/A", "cause")\nRange("A1").Formula = "=NA()"\nProbe = RMES_WHY(Range("A1"))'
    assert excel(body, changes=changes).run("Probe") == "cause"


def test_calc_and_the_stored_values_give_each_cell_its_own_cause(calc, tmp_path):
    book, cases = Book("causes"), CAUSES[:7]
    sheet = book.add("S")
    for row, (name, arguments, _) in enumerate(cases):
        typed = ",".join(f'"{value}"' if isinstance(value, str) else str(value) for value in arguments)
        sheet.put(row, 1, Formula(f"RMES_WHY({sheet.put(row, 0, Formula(f'{name}({typed})'))})"))
    write_book(book, tmp_path / "causes.xlsm")
    calc.load(tmp_path / "causes.xlsm")
    for row, ((code, reason), (*_, cause)) in enumerate(zip(calc.read("S"), cases, strict=True)):
        assert code == "#N/A" and cause in reason and reason == Calculator(book).value("S", (row, 1))
