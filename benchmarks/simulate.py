"""Simulated data for the examples and the benchmarks. Run it to rewrite the shipped files."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.fleets import exports, fleet_truths
from benchmarks.plants import Truth, cost_table, log_of

EXAMPLES = Path(__file__).parents[1] / "rmes_xl" / "examples"
KINDS = {
    "Bomba": ("Sello mecánico", "Rodamiento", "Impulsor"),
    "Correa": ("Empalme", "Polín", "Desalineamiento"),
    "Motor": ("Rodamiento", "Aislación", "Bornera"),
    "Harnero": ("Malla", "Resorte", "Excitador"),
    "Compresor": ("Válvula", "Filtro", "Fuga de aceite"),
}
# Shape and q: wear, chance, early failures, and two kinds of deterioration.
HABITS = ((2.8, 0.0), (1.0, 0.0), (1.9, 0.0), (0.65, 0.0), (1.0, 0.0), (2.6, 0.35), (3.3, 0.0), (2.2, 0.6))


def grp_gaps(rng, beta, alpha, q, size, model="kijima1"):
    age, gaps = 0.0, []
    for spend in rng.standard_exponential(size):
        used = (age / alpha) ** beta
        gap = age * np.expm1(np.log1p(spend / used) / beta) if used > 1 else alpha * (used + spend) ** (1 / beta) - age
        gaps.append(float(gap))
        age = age + q * gap if model == "kijima1" else q * (age + gap)
    return gaps


def plant_log(assets, seed=7, hours=26_280.0, failures=None, shares=(0.55, 0.3, 0.15)):
    """Work orders as a maintenance system exports them. With `failures`, that many for each asset.

    `shares` are those of its three or four failure modes.
    """
    rng, start, orders = np.random.default_rng(seed), dt.datetime(2023, 1, 1), []
    for k in range(assets):
        kind, (beta, q) = list(KINDS)[k % len(KINDS)], HABITS[k % len(HABITS)]
        wanted = failures or float(np.exp(rng.uniform(np.log(4), np.log(45))))
        alpha = hours / wanted if q == 0 else hours / (wanted * q ** (1 - beta)) ** (1 / beta)
        repair, clock, modes = rng.uniform(3, 14), 0.0, (*KINDS[kind], "Estructura")[: len(shares)]
        gaps = np.array(grp_gaps(rng, beta, alpha, q, failures or 300))
        if failures:  # so that every asset is still in service when the log ends
            gaps *= (hours - 1.13 * repair * failures) / gaps.sum()
        for gap in gaps.tolist():
            failed = clock + gap
            clock = failed + repair * rng.lognormal(0, 0.5)
            if clock > hours and not failures:
                break
            orders.append((failed, clock, f"{kind} {101 + k // len(KINDS)}", rng.choice(modes, p=shares)))
    lines = ["OT;Equipo;Modo de falla;Fecha falla;Fecha reparación"]
    for number, (failed, restored, asset, mode) in enumerate(sorted(orders), 40_001):
        dates = (f"{start + dt.timedelta(hours=moment):%d/%m/%Y %H:%M}" for moment in (failed, restored))
        lines.append(";".join((str(number), asset, mode, *dates)))
    return lines


# Family, machines, component, shape, scale, planned cost, cost of a failure, present interval, hours of a repair.
CONCENTRATOR = (
    ("Bomba", 8, "Rodamiento", 3.0, 7000, 450, 4200, 6500, 9),
    ("Bomba", 8, "Sello mecánico", 0.95, 5000, 600, 2100, 2500, 4),
    ("Bomba", 8, "Impulsor", 2.4, 9000, 1800, 7500, None, 16),
    ("Harnero", 4, "Malla", 3.4, 2200, 900, 6800, 2100, 5),
    ("Harnero", 4, "Resorte", 1.15, 9000, 250, 1500, None, 3),
    ("Harnero", 4, "Excitador", 2.0, 40_000, 5200, 21_000, None, 40),
    ("Compresor", 5, "Válvula", 2.2, 5200, 380, 3100, 2000, 7),
    ("Compresor", 5, "Sensor", 0.6, 2600, 120, 700, None, 1.5),
)


def write_concentrator():
    """Orders by component, with planned replacements, inspections and costs; and its table of costs."""
    rng = np.random.default_rng(5)
    truths = [
        Truth(family, name, beta, np.full(machines, float(alpha)), *rest)
        for family, machines, name, beta, alpha, *rest in CONCENTRATOR
    ]
    log = log_of(rng, truths)
    looks = log.sample(60, random_state=1).assign(**{"Tipo de orden": "Inspección", "Costo": 40})
    looks["Inicio"] = (looks["Inicio"] - pd.Timedelta(days=20)).clip(lower=log["Inicio"].min())
    looks["Fin"] = looks["Inicio"] + pd.Timedelta(hours=1)
    log = pd.concat([log, looks]).sort_values("Inicio", kind="stable")
    log.insert(0, "OT", range(70_001, 70_001 + len(log)))
    _write("orders", log)
    _write("costs", cost_table(truths))


def write_fleet():
    """A mining fleet's orders as SAP exports them, with the parts in the texts and an hour meter; and its costs."""
    rng = np.random.default_rng(8)
    truths = fleet_truths(rng)
    log, _ = exports(rng, truths, years=3)
    log.insert(0, "Orden", range(4_100_001, 4_100_001 + len(log)))
    usual_hours = np.where(log["Clase de orden"] == "PM01", 12, 4)
    log["Duración parada (h)"] = np.ceil(usual_hours * rng.lognormal(0, 0.5, len(log))).astype(int)
    _write("fleet", log.astype({"Horómetro": "Int64"}))
    _write("fleet_costs", cost_table(truths))


def _write(name, table):
    content = table.to_csv(sep=";", index=False, date_format="%d/%m/%Y %H:%M", lineterminator="\n")
    (EXAMPLES / f"{name}_simulated.csv").write_text("Datos simulados / Simulated data\n" + content, encoding="utf-8")


def write_suppliers():
    rng, rows = np.random.default_rng(3), []
    for supplier, alpha in (("Andes", 4000), ("Boreal", 6500), ("Cauca", 3000)):
        lives, seen = alpha * rng.weibull(2.4, 30), rng.uniform(3500, 10_000, 30)
        rows += [f"{min(t, end):.0f},{'F' if t <= end else 'S'},{supplier}" for t, end in zip(lives, seen)]
    (EXAMPLES / "belts_simulated.csv").write_text("\n".join(["hours,status,supplier", *rows]) + "\n", encoding="utf-8")


def main():
    write_suppliers()
    write_concentrator()
    write_fleet()
    lines = plant_log(50)
    # The untidiness of a real export: a row twice, and names typed another way.
    lines.insert(200, lines[199])
    lines[300:320] = [line.replace("Bomba ", "BOMBA-") for line in lines[300:320]]
    title = "Datos simulados / Simulated data: planta de 50 equipos;;;;"
    (EXAMPLES / "plant_simulated.csv").write_text("\n".join([title, *lines]) + "\n", encoding="utf-8")
    rng = np.random.default_rng(1)
    lives, seen = 6000 * rng.weibull(2.6, 40), rng.uniform(1500, 11_000, 40)
    rows = (f"{min(life, until):.0f},{'F' if life <= until else 'S'}" for life, until in zip(lives, seen))
    (EXAMPLES / "bearings_simulated.csv").write_text("\n".join(["hours,status", *rows]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
