"""From an export to a plan in a real Calc window, through the clipboard."""

import sys

import pytest

from tests.support import run
from tests.support.books import stored
from tests.support.desktop import until
from tests.support.exports import as_text, next_month, reported, sap_export

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb and /proc")


def paste(desktop, export):
    desktop.copy(as_text(export, "\t"))
    desktop.xdotool("key", "ctrl+v")

    def answered():
        for window in desktop.windows("Text Import"):
            desktop.xdotool("windowfocus", window, "sleep", "1", "key", "Return", "sleep", "1")
            return not desktop.windows("Text Import")

    until(answered, explain=desktop.state)
    desktop.focus(sheet=1)


def keys(desktop, *pressed):
    desktop.xdotool("key", "--delay", "100", *pressed)
    desktop.settle()


def test_a_plant_and_its_second_month_in_spanish(desktop, tmp_path):
    pytest.importorskip("tkinter")
    export, book = sap_export(), desktop.work / "planta.xlsm"
    assert run("template", "--plant", "--lang", "es", "-o", book).exit_code == 0
    command = desktop.start("open", book)
    command.stdout.readline()
    desktop.focus(sheet=1)
    paste(desktop, export)
    keys(desktop, "ctrl+Next")
    desktop.pick("B9", 3)  # Componente, after (ninguna), Orden and Equipo
    desktop.pick("I8", 0)  # falla
    for position in (1, 2):  # reemplazo and ninguno, on the next rows
        keys(desktop, "Down", "alt+Down")
        keys(desktop, "End", "Home", *["Down"] * position, "Return")
    keys(desktop, "ctrl+Next", "ctrl+Next")
    desktop.pick("A7", 0)
    for cost in ("4200000", "48000000"):
        keys(desktop, "Tab")
        desktop.xdotool("type", "--delay", "40", cost)
    keys(desktop, "Return")

    later = next_month(export)
    keys(desktop, "ctrl+Prior", "ctrl+Prior", "ctrl+Prior", "ctrl+a", "Delete", "ctrl+Home")
    paste(desktop, later)
    keys(desktop, "ctrl+Next")
    desktop.pick("I11", 2)  # the new type, below the three that are marked
    desktop.close(command)

    (tmp_path / "costs.csv").write_text("component,cost_planned,cost_failure\nCorrea,4200000,48000000\n")
    values = stored(desktop.work / "planta.calc.xlsm")
    plan = reported(later, tmp_path, "--costs", tmp_path / "costs.csv", "--lang", "es")
    setup = values["Configuración"]
    assert values["Órdenes"][1][:4] == later[1][:4] and setup[8][1:3] == ["Componente", "D: Componente"]
    assert [row[8] for row in setup[7:11]] == ["ZM01: falla", "ZM02: reemplazo", "ZM03: ninguno", "ZM00: ninguno"]
    assert values["Costos"][6][:4] == ["Cinta · Correa", 4_200_000, 48_000_000, "En uso"]
    assert f"Órdenes leídas: {len(later) - 2}," in values["Plan"][1][0] and len(plan["components"]) == 2
    for component in plan["components"]:
        row = next(row for row in values["Plan"] if row[0] == f"Cinta · {component['name']}")
        assert row[1].startswith(component["recommendation"])
        figures = [component[key] for key in ("failures", "beta", "replace_at", "spares")]
        assert [*row[4:7], row[8]] == pytest.approx(figures)
