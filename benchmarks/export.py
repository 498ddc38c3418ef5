"""A long export of work orders, as cells. It imports nothing that would spare a formula its own imports."""

import datetime as dt
import random


def long_export(rows=10_000, columns=40, dates_as_text=False, width=40):
    """A simulated plant of 300 machines and 60 components, as the Log sheet's range hands it over."""
    rng = random.Random(1)
    export = [["Order", "Asset", "Component", "Order type", "Start", "End", "Cost"]]
    export[0] += [f"Field {k}" for k in range(7, columns)]
    parts = [(f"Line{chr(65 + f)} {a}", f"Part {p}") for f in range(10) for a in range(30) for p in range(6)]
    clocks = dict.fromkeys(parts, dt.datetime(2020, 1, 1))
    for order in range(rows):
        part, life = parts[order % len(parts)], rng.weibullvariate(6000, 2.5)
        clocks[part] += dt.timedelta(minutes=int(60 * min(life, 7000)))
        moments = [clocks[part], clocks[part] + dt.timedelta(hours=rng.randint(1, 12))]
        if dates_as_text:
            moments = [f"{moment:%d/%m/%Y %H:%M}" for moment in moments]
        kind, cost = ("Corrective", 3000.0) if life < 7000 else ("Preventive replacement", 400.0)
        others = [(f"Remark {rng.randrange(5000)} on it", rng.random() * 99, "N-7")[k % 3] for k in range(7, columns)]
        export.append([70_000.0 + order, *part, kind, *moments, cost, *others])
    return [row + [None] * (width - columns) for row in export]
