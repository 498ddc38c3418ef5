"""Whatever the input, a formula gives plain finite values or a named error."""

import datetime as dt
import math
import re

import numpy as np
import pytest

from rmes_xl.udfs import FORMULAS

ODD = [
    None,
    0.0,
    -1.0,
    1.0,
    0.5,
    1e-300,
    1e-30,
    1e30,
    1e300,
    math.inf,
    math.nan,
    "",
    "x",
    "#N/A",
    True,
    [],
    [[1.0, 2.0], [3.0, 4.0]],
    dt.datetime(2025, 1, 1),
]
WORDS = {
    "positions": "benard exact hazen mean simple by_size",
    "bounds": "fisher lr bootstrap",
    "distribution": "weibull exponential lognormal normal",
    "criterion": "r2 aicc",
    "test": "ad ks fictitious",
    "sharing": "equal local",
    "model": "kijima1 kijima2",
    "policy": "age minimal",
}
LISTS = "times tbf lower ages alphas betas failed_at installed upper restored_at removed"
WHOLE = "n fibres links classes failures trials max_trials seed"


def in_a_log(rng, name, size):
    if name in ("dates", "restored_at"):
        days = rng.integers(0, 900, size) + 900 * (name == "restored_at")
        return [dt.datetime(2020, 1, 1) + dt.timedelta(days=int(day)) for day in days]
    labels = {"kinds": ["Correctivo", "Correctivo", "Cambio", "Preventivo"], "components": ["Sello", "Eje"]}
    if name in ("assets", "groups", "families", *labels):
        return rng.choice(labels.get(name, ["B-1", "B-2"]), size).tolist()
    given = {"failure_kinds": "Correctivo", "renewal_kinds": "Cambio", "start_at": "2020-01-01", "end_at": "last"}
    given |= {"costs": [["", "Sello", 1.0, float(rng.uniform(0.5, 9))]], "by": "month", "output": None}
    return given.get(name, float(10 ** rng.uniform(-2, 4)))


def in_assurance(rng, name, size, scale):
    if name in ("names", "parents", "needed"):
        columns = {"names": ["top", *map(str, range(size))], "parents": [None] + ["top"] * size}
        return columns.get(name, [float(rng.integers(1, size + 1))] + [None] * size)
    if name in ("betas", "alphas", "mtbf", "mttr"):
        return [None, *(rng.uniform(0.2, 5, size) * (1 if name == "betas" else scale)).tolist()]
    if name in ("reliability", "confidence"):
        return float(rng.random())
    given = {"shipped": [500.0] * size, "returns": np.triu(rng.integers(0, 5, (size, size))).tolist()}
    given |= {"ages": str(rng.choice(["interval", "exact"])), "output": None, "failures": 1.0, "units": float(size)}
    return given.get(name, float(10 ** rng.uniform(-1.5, 1.5)) * (1 if name == "beta" else scale))


def sensible(rng, formula, name, size, scale):
    if formula.section == "assurance":
        return in_assurance(rng, name, size, scale)
    if formula.section == "logs":
        return in_a_log(rng, name, 4 * size)
    if formula.section == "mixtures" and name in ("model", "modes", "share"):
        modes = rng.choice(["seal", "shaft", ""], size).tolist()
        model = rng.choice(["mixture", "competing", "defective"])
        return {"model": str(model), "modes": modes, "share": float(rng.random())}[name]
    if name in WORDS:
        return str(rng.choice(WORDS[name].split()))
    if name in ("method", "output"):
        choices = re.findall(r"[a-z_0-9]{3,}", formula.help_on(name, "en"))
        return None if name == "output" and rng.random() < 0.7 else str(rng.choice(choices[:3]))
    if name in LISTS.split() or (name == "candidates" and formula.name == "GAMMA_SCAN"):
        values = rng.weibull(10 ** rng.uniform(-1, 2), size) + 2 * (name in ("upper", "restored_at", "removed"))
        return (scale * (np.round(values, 1) if rng.random() < 0.3 else values)).tolist()
    if name in ("status", "counts", "groups", "system"):
        return rng.integers(0, 2, size).tolist() if name != "status" or rng.random() < 0.5 else None
    if name == "entry":
        return (scale * rng.random(size) * rng.integers(0, 2, size) / 9).tolist() if rng.random() < 0.5 else None
    if name == "factors":
        return [[float(rng.uniform(1, 9)) * scale, str(rng.choice(["A", "B"]))] for _ in range(size)]
    if name in ("transforms", "at"):
        return [float(rng.uniform(1, 9)) * scale, "A"] if name == "at" else str(rng.choice(["log,", "arrhenius,"]))
    if name in WHOLE.split():
        return float(rng.integers(1, 12))
    fixed = {
        "runs": 100.0,
        "losses": [[0, 5], [3, 1]],
        "prior": [0.4, 0.6],
        "likelihood": [[1, 0], [0.3, 0.7]],
        "candidates": "all",
    }
    if name in fixed:
        return fixed[name]
    if name in ("confidence", "reliability", "q"):
        return float(rng.random())
    if name == "gamma":
        return [None, None, -scale * rng.random(), scale * rng.random() / 9, "auto", "free"][rng.integers(6)]
    return float(10 ** rng.uniform(-1.5, 1.5)) * (scale if name in ("t", "alpha", "age", "running") else 1)


@pytest.mark.parametrize("name", FORMULAS)
def test_finite_values_or_a_named_error(name, rounds=150):
    formula, rng, answered = FORMULAS[name], np.random.default_rng(list(name.encode())), 0
    for _ in range(rounds):
        size, scale = int(rng.choice([1, 2, 3, 5, 20])), 10.0 ** rng.choice([0, 0, -9, 9, -60, 60])
        arguments = [sensible(rng, formula, parameter, size, scale) for parameter in formula.parameters]
        for k in range(formula.required, len(arguments)):
            arguments[k] = None if rng.random() < 0.4 and formula.parameters[k] != "runs" else arguments[k]
        if rng.random() < 0.5:
            k, odd = rng.integers(len(arguments)), ODD[rng.integers(len(ODD))]
            inside = isinstance(arguments[k], list) and rng.random() < 0.7
            arguments[k] = [*arguments[k][:-1], odd] if inside and not isinstance(odd, list) else odd
        answer = formula.function(*arguments)
        rows = answer if isinstance(answer, list) else [[answer]]
        assert rows and len({len(row) for row in rows}) == 1 and all(type(row) is list for row in rows), arguments
        for cell in (cell for row in rows for cell in row):
            assert type(cell) in (str, bool, int) or (type(cell) is float and math.isfinite(cell)), (arguments, answer)
            assert "could not handle" not in str(cell), (arguments, answer)
        answered += rows[0][0] not in ("#VALUE!", "#NUM!")
    assert answered >= 3
