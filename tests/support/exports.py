"""A simulated plant as SAP would export it, for the tests of the sheets that take a pasted log."""

import datetime as dt
import json
import random

from tests.support import run

HEADER = ["Orden", "Equipo", "Componente", "Clase de orden", "Fecha inicio", "Hora inicio", "Fecha fin", "Hora fin"]
MEANINGS = {"ZM01": "failure", "ZM02": "replacement", "ZM03": "neither"}


def sap_export(seed=1, parts=("Correa", "Polin")):
    """Text cells under a title: a site's codes, and the times of day in columns of their own."""
    rng, orders = random.Random(seed), []
    for machine in range(1, 5):
        for k, part in enumerate(parts):
            moment = dt.datetime(2021, 1, 1) + dt.timedelta(days=k)
            orders.append((moment, f"Cinta {machine}", part, "ZM02"))
            while moment.year < 2024:
                life = rng.weibullvariate(2500 + 900 * k, 3)
                moment += dt.timedelta(minutes=int(60 * min(life, 3300)))
                orders.append((moment, f"Cinta {machine}", part, "ZM01" if life < 3300 else "ZM02"))
            orders.append((dt.datetime(2022, 5, 10 + machine + k), f"Cinta {machine}", part, "ZM03"))
    rows = [["Datos simulados"] + [None] * 7, HEADER]
    for number, (start, *names) in enumerate(sorted(orders), 4000):
        end = start + dt.timedelta(minutes=rng.randint(40, 700))
        rows.append([str(number), *names, *(f"{at:{form}}" for at in (start, end) for form in ("%d.%m.%Y", "%H:%M"))])
    return rows


def next_month(export):
    """Without its first months, with a column more, and with a new type and a new component that sort first."""
    title, header, *orders = export
    orders = orders[len(orders) // 4 :]
    first = ["3999", "Cinta 1", "Acople", "ZM00", *orders[0][4:]]
    rows = [[number, "Norte", *rest] for number, *rest in (first, *orders)]
    return [[*title, None], [header[0], "Centro", *header[1:]], *rows]


def as_text(rows, delimiter):
    return "".join(delimiter.join(cell or "" for cell in row) + "\n" for row in rows)


def reported(rows, folder, *flags):
    """What `rmes-xl report --json` makes of the same export, with the same meanings."""
    path = folder / "export.csv"
    path.write_text(as_text(rows, ";"), encoding="utf-8")
    result = run("report", path, "--json", "--failure-kinds", "ZM01", "--renewal-kinds", "ZM02", *flags)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)
