"""Simulated plants of known truth, as a maintenance system would export them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gamma

YEAR = 8760.0
BEGINNING = pd.Timestamp("2022-01-01")
CATALOGUE = {
    "Bomba": ("Rodamiento", "Sello mecánico", "Impulsor", "Acoplamiento"),
    "Harnero": ("Malla", "Resorte", "Excitador", "Correa"),
    "Compresor": ("Válvula", "Filtro", "Anillos", "Sensor"),
}


@dataclass(frozen=True)
class Truth:
    """`alphas` has one scale per machine. `interval` is the age of the present planned replacement, if any."""

    family: str
    name: str
    beta: float
    alphas: np.ndarray
    planned: float
    failure: float
    interval: float | None
    repair_hours: float = 6.0

    def cost_rate(self, age):
        """Of the whole family, per hour, by integrating the survival curve. None is running to failure."""
        if age is None:
            return float((self.failure / (self.alphas * gamma(1 + 1 / self.beta))).sum())
        t = age * np.linspace(0, 1, 401) ** 2
        alive = np.exp(-((t / self.alphas[:, None]) ** self.beta))
        cycle = ((alive[:, 1:] + alive[:, :-1]) / 2) @ np.diff(t)
        return float(((self.failure - (self.failure - self.planned) * alive[:, -1]) / cycle).sum())

    def least_cost_rate(self):
        ages = np.median(self.alphas) * np.geomspace(0.05, 4, 150)
        return min(self.cost_rate(None), *map(self.cost_rate, ages))


def random_truths(rng, unlike=0.0, catalogue=CATALOGUE):
    """Three families of 4 to 12 machines. With `unlike`, that is the spread of ln alpha between machines."""
    truths = []
    for family, names in catalogue.items():
        machines = int(rng.integers(4, 13))
        duty = np.exp(unlike * rng.standard_normal(machines))
        for name in names[: rng.integers(3, 5)]:
            alpha, planned = np.exp(rng.uniform(np.log(2000), np.log(12_000))), round(rng.uniform(200, 2000), -1)
            interval = round(alpha * rng.uniform(0.25, 1.5), -1) if rng.random() < 0.5 else None
            failure = round(planned * rng.uniform(3, 12), -1)
            truths.append(Truth(family, name, rng.uniform(0.8, 3.5), alpha * duty, planned, failure, interval))
    return truths


def replacements(rng, truth, alpha, hours, patched):
    """(running hours, failed, renewed) of one machine's part. It was new ten years before the log began.

    A `patched` share of failures is repaired without renewing: the part goes on from the age that it had.
    """
    clock, age = -10 * YEAR - rng.uniform(0, YEAR), 0.0
    while True:
        life = alpha * ((age / alpha) ** truth.beta + rng.standard_exponential()) ** (1 / truth.beta) - age
        failed = truth.interval is None or life < truth.interval
        since_order = life if failed else truth.interval
        clock += since_order
        if clock > hours:
            return
        age = age + since_order if failed and rng.random() < patched else 0.0
        if clock > 0:
            yield clock, failed, age == 0


def log_of(rng, truths, years=4, patched=0.0, missing=0.0):
    """The orders, with a `missing` share of them never written down. A machine stands still while it is repaired."""
    events = {}
    for truth in truths:
        for k, alpha in enumerate(truth.alphas):
            own = events.setdefault(f"{truth.family} {101 + k}", [])
            own += [(*event, truth) for event in replacements(rng, truth, alpha, years * YEAR, patched)]
    rows = []
    for asset, own in events.items():
        down = 0.0
        for running, failed, _, truth in sorted(own, key=lambda event: event[0]):
            length = truth.repair_hours * (1 if failed else 0.4) * rng.lognormal(0, 0.4)
            cost = (truth.failure if failed else truth.planned) * rng.lognormal(-0.02, 0.2)
            if running + down + length < years * YEAR and rng.random() >= missing:
                kind = "Correctivo" if failed else "Cambio preventivo"
                rows.append((asset, truth.name, kind, running + down, running + down + length, round(cost)))
            down += length
    log = pd.DataFrame(rows, columns=["Equipo", "Componente", "Tipo de orden", "Inicio", "Fin", "Costo"])
    for column in ("Inicio", "Fin"):
        log[column] = (BEGINNING + pd.to_timedelta(log[column], unit="h")).dt.round("min")
    return log.sort_values("Inicio", ignore_index=True)


def cost_table(truths):
    rows = [(truth.family, truth.name, truth.planned, truth.failure) for truth in truths]
    return pd.DataFrame(rows, columns=["family", "component", "cost_planned", "cost_failure"])
