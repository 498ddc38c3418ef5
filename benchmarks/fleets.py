"""Simulated mining fleets, each written twice: as SAP would export it, and cleaned by someone who knew the truth."""

import numpy as np
import pandas as pd

from benchmarks.plants import BEGINNING, YEAR, random_truths, replacements

# Each part, and the ways in which people write it.
SPELLINGS = {
    "CAEX": {
        "Bomba hidráulica": ("BBA HID", "BOMBA HIDRAULICA", "BBA. HIDRÁULICA", "bomba hidraulca"),
        "Bomba de agua": ("BBA AGUA", "BOMBA DE AGUA", "BOMBA AGUA"),
        "Alternador": ("ALTERNADOR", "ALTERNDOR", "alternador"),
        "Turbo": ("TURBO", "TURBOS", "turbo"),
    },
    "PALA": {
        "Cilindro de levante": ("CIL LEVANTE", "CILINDRO DE LEVANTE", "CIL. LEVANTE"),
        "Sello de cilindro": ("SELLO CIL", "SELLOS DEL CILINDRO", "SELLO CILINDRO"),
        "Motor de giro": ("MOTOR GIRO", "MOTOR DE GIRO", "MTR GIRO"),
        "Radiador": ("RADIADOR", "radiador", "RADIADRO"),
    },
    "PERF": {
        "Compresor": ("COMPRESOR", "COMPRESSOR", "compresor"),
        "Manguera hidráulica": ("MANG HID", "MANGUERA HIDRAULICA", "MANGUERAS HID."),
        "Válvula de alivio": ("VALV ALIVIO", "VÁLVULA DE ALIVIO", "V/V ALIVIO"),
        "Rodamiento": ("RODAMIENTO", "RODAMIENTOS", "RODAM."),
    },
}
FAILED = ("FALLA {part}", "CAMBIO {part} POR FALLA {asset}", "{asset} {part} CON DAÑO", "SE CAMBIA {part}")
PATCHED = ("REPARAR {part}", "REPARACION PROVISORIA {part} {asset}", "SE REPARA {part}", "SOLDAR {part}")
PLANNED = ("CAMBIO PROGRAMADO {part}", "CAMBIO {part} {asset}", "REEMPLAZO {part} POR HORAS")
SERVICES = ("PAUTA 500 HRS", "MANTENCION 2000 H {asset}", "INSPECCION {part}", "CAMBIO ACEITE MOTOR", "ENGRASE GENERAL")
COLUMNS = ["Equipo", "Clase de orden", "Fecha inicio", "Texto breve", "Horómetro"]
MISSING, MISTYPED = 0.03, 0.01
_QUARTER = YEAR / 4


def fleet_truths(rng):
    return random_truths(rng, catalogue={family: tuple(parts) for family, parts in SPELLINGS.items()})


def _calendar(rng, years):
    """Running hours at each quarter's end. A machine has its own use, which drifts and may change for good."""
    quarters = 4 * years
    use = rng.uniform(0.45, 0.9) * rng.lognormal(0, 0.1, quarters)
    use[rng.integers(quarters) :] *= rng.choice([0.6, 1.0, 1.2])
    return np.append(0.0, (np.minimum(use, 0.97) * _QUARTER).cumsum())


def _as_typed(rng, reading):
    chance = rng.random()
    if chance < MISSING:
        return None
    if chance >= MISSING + MISTYPED:
        return reading
    digits = str(reading)
    return int(rng.choice([digits + "0", digits[:-1], digits[1] + digits[0] + digits[2:], "1" + digits]))


def _jobs(rng, truths, k, hours, patched):
    """(running hours, type of order, wordings, part, whether it renews the part) on a family's k-th machine."""
    for truth in truths:
        for running, failed, renewed in replacements(rng, truth, truth.alphas[k], hours, patched):
            wordings = PLANNED if not failed else FAILED if renewed else PATCHED
            yield running, "PM01" if failed else "PM02", wordings, truth.name, renewed
    for running in np.arange(rng.uniform(0, 1000), hours, 1000):
        yield running, "PM02", SERVICES, truths[rng.integers(len(truths))].name, None


def exports(rng, truths, years=5, patched=0.0):
    """The raw export, whose failures are PM01; and the clean log, with a column of components and true readings."""
    raw, clean = [], []
    for family, spellings in SPELLINGS.items():
        own = [truth for truth in truths if truth.family == family]
        for k in range(own[0].alphas.size):
            asset, run, first = f"{family}-{101 + k}", _calendar(rng, years), int(rng.uniform(10_000, 40_000))
            for running, kind, wordings, part, renewed in _jobs(rng, own, k, run[-1], patched):
                hours = np.interp(running, run, np.arange(run.size) * _QUARTER)
                moment, reading = (BEGINNING + pd.Timedelta(hours=hours)).round("min"), round(first + running)
                written = rng.choice(wordings).format(part=rng.choice(spellings[part]), asset=asset)
                raw.append((asset, kind, moment, written, _as_typed(rng, reading)))
                said = "Correctivo" if kind == "PM01" else "Cambio preventivo" if renewed else "Inspección"
                clean.append((asset, said, moment, part if renewed is not None else "", reading))
    names = COLUMNS, ["Equipo", "Tipo de orden", "Fecha inicio", "Componente", "Horómetro"]
    frames = (pd.DataFrame(rows, columns=columns) for rows, columns in zip((raw, clean), names))
    return [frame.sort_values("Fecha inicio", ignore_index=True) for frame in frames]
