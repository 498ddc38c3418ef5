"""What released workbooks and programs depend on. The recorded interface may only be added to."""

import inspect
import json
import subprocess
import sys

import pytest
import typer

import rmes_xl
from rmes_xl import udfs as x
from rmes_xl.cli import app
from tests.support import CLASSES, FILES, PUMP, STATUS, TIMES, TRIALS

RELEASED = json.loads((FILES / "interface.json").read_text())
LIFE = "mttf b10 r2 loglik failures suspensions note"


def current():
    commands = typer.main.get_command(app).commands
    callables = {name: getattr(rmes_xl, name) for name in rmes_xl.__all__}
    return {
        "formulas": {name: formula.signature for name, formula in x.FORMULAS.items()},
        "python": {
            name: list(inspect.signature(f).parameters) for name, f in callables.items() if inspect.isfunction(f)
        },
        "flags": {name: [flag for p in command.params for flag in p.opts] for name, command in commands.items()},
    }


def test_nothing_released_has_moved():
    now = current()
    for name, signature in RELEASED["formulas"].items():
        assert now["formulas"][name].startswith(signature[:-1])
        assert x.FORMULAS[name].required <= len([part for part in signature.split(",") if "[" not in part])
    for name, parameters in RELEASED["python"].items():
        assert now["python"][name][: len(parameters)] == parameters
    for name, flags in RELEASED["flags"].items():
        assert set(flags) <= set(now["flags"][name])


@pytest.mark.parametrize(
    ("table", "keys", "width"),
    [
        (lambda: x.WEIBULL_FIT(TIMES, STATUS), f"beta alpha gamma {LIFE}", 4),
        (lambda: x.INTERVAL_FIT(*CLASSES), f"beta alpha gamma {LIFE}", 4),
        (lambda: x.EXP_FIT(TIMES), f"lambda {LIFE}", 4),
        (lambda: x.LOGNORMAL_FIT(TIMES), f"mu sigma {LIFE}", 4),
        (lambda: x.NORMAL_FIT(TIMES), f"mu sigma {LIFE}", 4),
        (lambda: x.WEIBAYES(TIMES, 2), "alpha b10 failures note", 4),
        (lambda: x.FIT_TEST(TIMES), "statistic p_value note", 2),
        (lambda: x.WEIBULL_SIZE(2, 2, 2), "alpha mean note", 2),
        (
            lambda: x.GRP_FIT(PUMP),
            "beta alpha q virtual_age running loglik p_renewal p_minimal failures systems note",
            4,
        ),
        (lambda: x.GRP_OVERHAUL(1, 4, 2, 100, 1), "time cost_rate failures note", 2),
        (lambda: x.NHPP_FIT(PUMP), "beta alpha lambda mtbf_now mtbf_cumulative loglik failures note", 4),
        (lambda: x.TREND_TEST(PUMP), "laplace p_laplace chi2 p_chi2 trend note", 2),
        (lambda: x.REPLACE_OPTIMAL(1, 5, 2, 9), "time cost_rate cost_rate_no_pm saving note", 2),
        (lambda: x.FAILURE_FORECAST(1, TIMES, 2, 900), "mean spares note", 2),
        (lambda: x.SEQ_STOP(TRIALS, 2, 0.5, 3, 0.005), "stop stop_at n risk cost w alpha variance total_cost note", 4),
        (lambda: x.SEQ_PLAN(0.5, 3, 0.005), "n risk total_cost note", 2),
        (lambda: x.BAYES_BINOMIAL(1, 2, 1, 1), "p a b note", 4),
        (lambda: x.BAYES_DECISION([[1, 2]], 1), "decision risk sample risk_sampling note", 2),
    ],
)
def test_labelled_tables(table, keys, width):
    assert [(row[0], len(row)) for row in table()] == [(key, width) for key in keys.split()]


@pytest.mark.parametrize(
    ("table", "header"),
    [
        (lambda: x.ADJ_RANK(TIMES, STATUS, "table"), "time status rank F x y"),
        (lambda: x.ADJ_RANK(TIMES, STATUS, "plot"), "time F x y"),
        (lambda: x.KAPLAN_MEIER(TIMES), "time at_risk failures R lower upper"),
        (lambda: x.CLASS_TABLE(TIMES), "lower upper count cumulative"),
        (lambda: x.FLEET_FIT(STATUS, TIMES), "group failures suspensions beta alpha mttf b10 r2 note"),
        (lambda: x.MCF(PUMP), "time mcf lower upper"),
        (lambda: x.GRP_AGE(PUMP, 0.5, output="plot"), "time age"),
        (lambda: x.SEQ_STOP(TRIALS, 2, 1, 1, 1, "table"), "trial time n risk cost w alpha variance total_cost stop"),
    ],
)
def test_headers(table, header):
    assert table()[0] == header.split()


def test_a_first_fit_loads_no_heavy_library():
    code = "import sys, rmes_xl.udfs as x; print(x.WEIBULL_FIT([1, 2, 4], None, 'beta', 'mle') > 0, *sys.modules)"
    done, *loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert done == "True"
    assert not {"scipy", "xlsxwriter", "pyopenvba", "typer", "rich", "python_calamine"} & set(loaded)
