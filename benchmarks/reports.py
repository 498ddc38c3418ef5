"""`rmes-xl report` beside what a user would otherwise run, each as a whole command. Needs Linux."""

import compileall
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.simulate import EXAMPLES, plant_log

ASSETS, FAILURES, SHARES = 2000, 100, (0.4, 0.3, 0.2, 0.1)
VERBS = ("Cambio", "Falla", "Se cambia", "Reemplazar", "Reparar")
REMARKS = (
    *("por ruido", "con vibración", "turno noche", "turno día", "urgente", "según operador", "en terreno"),
    *("tras ronda", "sin repuesto", "con grúa", "por desgaste", "con fisura", "en taller", "fin de semana"),
    *("por alarma", "con apoyo", "por rotura", "tras partida", "con olor", "por temperatura", "en parada"),
    *("con demora", "por inspector", "sin permiso"),
)
FIT_EACH_ASSET = """
import sys
import pandas as pd
import surpyval

log = pd.read_csv(sys.argv[1], sep=";", parse_dates=["Fecha falla", "Fecha reparación"], date_format="%d/%m/%Y %H:%M")
log["hours"] = (log["Fecha falla"] - log.groupby("Equipo")["Fecha reparación"].shift()).dt.total_seconds() / 3600
for asset, hours in log[log["hours"] > 0].groupby("Equipo")["hours"]:
    print(asset, *surpyval.Weibull.fit(hours.to_numpy(), how="MPP", heuristic="Benard", rr="y").params)
"""
COPY_FOUR_COLUMNS = """
import sys
import pandas as pd

log = pd.read_csv(sys.argv[1], sep=";", parse_dates=["Fecha falla", "Fecha reparación"], date_format="%d/%m/%Y %H:%M")
log.drop(columns="OT").to_excel(sys.argv[2], index=False, engine="xlsxwriter")
"""
# A process inherits its parent's peak memory, so a small one starts the command.
LAUNCH = """
import resource, subprocess, sys
subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(arguments):
    start = time.perf_counter()
    kilobytes = subprocess.check_output([sys.executable, "-S", "-c", LAUNCH, *map(os.fspath, arguments)])
    return Cost(time.perf_counter() - start, int(kilobytes) / 1024)


def medians(commands, repeats):
    """The commands take turns, so that a busy spell slows them alike."""
    rounds = [[run(command) for command in commands] for _ in range(repeats)]
    return [Cost(*map(statistics.median, zip(*costs))) for costs in zip(*rounds)]


def report(log, *flags):
    return ["-m", "rmes_xl", "report", log, *flags]


def show(work, peer, ours, theirs, tenth=None):
    growth = "" if tenth is None else f"{ours.seconds / tenth.seconds:.1f}"
    cells = [work, f"{ours.seconds:.2f} s", f"{ours.megabytes:.0f} MB", growth, peer]
    cells += [f"{theirs.seconds:.2f} s", f"{theirs.megabytes:.0f} MB", f"{ours.seconds / theirs.seconds:.2f}"]
    print(f"| {' | '.join(cells)} |", flush=True)


def write_log(folder, assets):
    log = Path(folder, f"{assets}.csv")
    log.write_text("\n".join(plant_log(assets, failures=FAILURES, shares=SHARES)), encoding="utf-8")
    return log


def write_texts(log):
    """The same log, with a different text on every row in place of the mode."""
    rng, (header, *rows) = random.Random(0), log.read_text(encoding="utf-8").splitlines()
    lines = [header.replace("Modo de falla", "Texto breve")]
    for row in rows:
        number, asset, mode, *dates = row.split(";")
        text = f"{rng.choice(VERBS)} {mode} {' '.join(rng.sample(REMARKS, 3))}, aviso {number}"
        lines.append(";".join((number, asset, text, *dates)))
    log.with_name("texts.csv").write_text("\n".join(lines), encoding="utf-8")
    return log.with_name("texts.csv")


def main():
    compileall.compile_dir(EXAMPLES.parent, quiet=1)  # as pip does on installing
    print("| Work | Time | Peak memory | Growth | Peer | Its time | Its memory | Ours ÷ peer |")
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        log, tenth = write_log(folder, ASSETS), write_log(folder, ASSETS // 10)
        to_book = "-o", Path(folder, "report.xlsm"), "--force"
        commands = [report(log, "--json"), ["-c", FIT_EACH_ASSET, log], report(tenth, "--json")]
        work = f"`report --json`, {ASSETS * FAILURES:,} rows of {ASSETS:,} assets with four modes"
        show(work, "pandas and one SurPyval rank regression per asset", *medians(commands, 11))

        commands = [report(write_texts(log), "--json"), report(log, "--json")]
        show("The same, with a different text on every row", "our own plan without texts", *medians(commands, 3))

        copy = ["-c", COPY_FOUR_COLUMNS, log, Path(folder, "copy.xlsx")]
        commands = [report(log, *to_book), copy, report(tenth, *to_book)]
        show("The same log to a workbook", "pandas copying four columns with XlsxWriter", *medians(commands, 1))

        commands = [report(EXAMPLES / "plant_simulated.csv", *to_book), ["-c", "import pandas"]]
        show("`plant_simulated.csv` to a workbook", "`import pandas`", *medians(commands, 7))
