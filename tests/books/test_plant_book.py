"""The plant's workbook, and the formula behind it."""

import csv
import datetime as dt
import itertools
import json
import re

import openpyxl
import pytest

from rmes_xl.books.template import plant_book
from rmes_xl.books.writer import write_book
from rmes_xl.hosts.calc import session
from rmes_xl.language import LANGUAGES
from rmes_xl.udfs import LOG_BOOK
from rmes_xl.udfs.log_sheet import planned
from rmes_xl.udfs.log_sheet.plant.tables import PLAN, READING, SETTINGS, left_of
from tests.support import MISREAD, run
from tests.support.books import differences, stored, with_wrong_values
from tests.support.exports import next_month, reported, sap_export

EXPORT = sap_export()
LATER = next_month(EXPORT)
MARKS = ["ZM01: failure", "ZM02: replacement", "ZM03: neither"]
COSTS = [["Cinta · Polin", 50.0, 1500.0], [None] * 3, ["correa", 100.0, 900.0]]


def table(name, export=EXPORT, marks=MARKS, **entries):
    layout, output = (PLAN, "plan") if name in PLAN else (READING, "settings")
    answer, left = LOG_BOOK(export, output, marks=marks, **entries), left_of(layout, name)
    assert not any("#N/A" in row for row in answer)  # or the VBA would send the export again, for its reason
    rows = [row[left : left + layout[name].columns] for row in answer]
    while rows and set(rows[-1]) == {""}:
        rows.pop()
    return rows


def status(export=EXPORT, **entries):
    """What it says, and its warnings."""
    return ["".join(column) for column in zip(*table("status", export, **entries))][:2]


def settings(**chosen):
    return [chosen.get(name.replace("-", "_")) for name in SETTINGS]


def ages(export=EXPORT, **entries):
    return {row[0]: row[3] for row in table("plan", export, **entries)}


def reported_ages(plan):
    return pytest.approx({f"{c['family']} · {c['name']}": c["replace_at"] or "" for c in plan["components"]})


def misread(name, delimiter=","):
    return list(csv.reader((MISREAD / name).read_text("utf-8-sig").splitlines(), delimiter=delimiter))


def test_costs_follow_their_component_whatever_the_order(tmp_path):
    (tmp_path / "costs.csv").write_text("component,cost_planned,cost_failure\nCorrea,100,900\nPolin,50,1500\n")
    for export in (EXPORT, sap_export(2, ("Polin", "Acople", "Correa"))):
        used = {row[0]: row[1:3] for row in table("parts", export, costs=COSTS) if row[1]}
        assert used == {"Cinta · Correa": [100, 900], "Cinta · Polin": [50, 1500]}
        assert ages(export, costs=COSTS) == reported_ages(reported(export, tmp_path, "--costs", tmp_path / "costs.csv"))


def test_an_edit_of_a_cost_plans_its_own_component_again_and_no_other(monkeypatch):
    before, asked, plan = ages(costs=COSTS), [], planned.plan_components
    monkeypatch.setattr(planned, "plan_components", lambda *given: asked.extend(given[3]) or plan(*given))
    after = ages(costs=[["Cinta · Polin", 50.0, 15_000.0], *COSTS[1:]])
    assert [part.name for part in asked] == ["Polin"]
    assert after["Cinta · Polin"] < before["Cinta · Polin"] and after["Cinta · Correa"] == before["Cinta · Correa"]


@pytest.mark.parametrize(
    ("row", "outcome"),
    [
        (["Cinta · Motor", 1.0, 9.0], "Not in this export"),
        ([None, 1.0, 9.0], "Choose its component"),
        (["Cinta · Correa", 1.0, None], "Type two numbers above 0"),
        (["Cinta · Correa", "mil", 9.0], "Type two numbers above 0"),
        (["cinta · polin", 60.0, 1500.0], "Repeated, with other costs"),
    ],
)
def test_a_cost_that_is_not_used_says_why(row, outcome):
    costs = [COSTS[0], row]
    assert table("costs", costs=costs)[1] == [outcome]
    assert "are not used" in status(costs=costs)[1] and (row[0] or "(blank)") in status(costs=costs)[1]
    assert not [used for used in table("parts", costs=costs) if row[1] in used[1:3]]


def test_answers_follow_their_column_and_only_a_new_type_is_asked_about(tmp_path):
    chosen = settings(group="Equipo", component="Componente", family="(none)")
    assert [row[0] for row in table("settings", settings=chosen)[:2]] == ["B: Equipo", "C: Componente"]
    assert [row[0] for row in table("settings", LATER, settings=chosen)[:2]] == ["C: Equipo", "D: Componente"]
    assert [row[0] for row in table("kinds", LATER)] == ["ZM01", "ZM02", "ZM03", "ZM00"]
    marks = [*MARKS, "ZM00: ninguno"]  # a colleague's, in Spanish
    assert ages(LATER, marks=marks, settings=chosen) == reported_ages(reported(LATER, tmp_path, "--family", "none"))
    assert "are not used" not in status(LATER, marks=marks, settings=chosen)[1]


def test_an_answer_for_what_has_gone_is_pointed_out():
    assert "Activo" in status(settings=settings(group="Activo"))[1]
    assert table("kinds", marks=["ZM09: failure", *MARKS])[0][:3] == ["ZM09", 0, "Not in this export"]
    assert "ZM01: neither" in status(marks=[*MARKS, "ZM01: neither"])[1]


def test_the_lists_hold_plain_names_that_are_taken_back():
    export = misread("asset_in_two_columns.csv")
    offered = [row[1] for row in table("lists", export) if row[1]]
    assert offered == ["(none)", "Linea + Equipo", *export[0]]
    assert table("lengths", export)[0][1] == len(offered) and table("length") == [[2]]
    assert table("totals", export, settings=settings(group="Linea + Equipo"))[0][:2] == [6, 24]
    assert table("kinds", marks=[])[0][2:6] == ["Mark it", "ZM01: failure", "ZM01: replacement", "ZM01: neither"]
    twice = [["Date", "Name", "Name"], *([dt.datetime(2024, k, 1), "A", f"P-{k % 2}"] for k in range(1, 9))]
    assert table("totals", twice, settings=settings(group="Name #2"))[0][0] == 2


def test_the_dates_of_observation(tmp_path):
    period = {"start_at": dt.datetime(2021, 6, 1), "end_at": dt.datetime(2023, 6, 1)}
    assert ages(**period) == reported_ages(reported(EXPORT, tmp_path, "--start", "2021-06-01", "--end", "2023-06-01"))
    later = sum(row[4][-4:] > "2023" for row in EXPORT[2:])
    assert f"dates of observation: {later}." in status(end_at=dt.datetime(2024, 1, 1))[1]
    assert status(start_at="soon")[0].startswith("Observed from")


def test_parts_from_the_text_and_ages_from_the_meter():
    export = misread("mine_text_and_meter.csv", ";")
    flags = "--failure-kinds", "PM01", "--renewal-kinds", "none", "--text", "Texto breve", "--meter", "Horómetro"
    plan = json.loads(run("report", MISREAD / "mine_text_and_meter.csv", "--json", *flags).stdout)
    marks = ["PM01: failure", "PM02: neither", "PM03: neither"]
    entries = {"marks": marks, "settings": settings(kind="Clase de orden", text="Texto breve", meter="Horómetro")}
    assert ages(export, **entries) == reported_ages(plan)
    words, part, *_ = table("words", export, **entries)[0]
    renamed = ages(export, part_words=[[words, "Mi pieza"]], **entries)
    assert any(name.endswith("Mi pieza") for name in renamed) and not any(name.endswith(part) for name in renamed)
    export[0][export[0].index("Horómetro")] = "Odómetro (km)"
    assert table("state", export, marks=marks, settings=settings(kind="Clase de orden")) == [["ready"], ["km"]]


def pasted_over(old, new):
    width = max(len(old[0]), len(new[0]))
    return [[*row, *[None] * (width - len(row))] for row in (*new, *old[len(new) :])]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (EXPORT, LATER),
        (EXPORT, EXPORT[:2] + EXPORT[12:]),
        (EXPORT[:62], EXPORT[:2] + EXPORT[62:90]),
        ([row[1:] for row in EXPORT[1:62]], [row[1:] for row in EXPORT[1:2] + EXPORT[62:90]]),
    ],
    ids=["a column more", "the same months", "later months", "no numbers"],
)
def test_rows_left_under_a_shorter_paste_are_pointed_out(old, new):
    assert f"Rows {len(new) + 1} to {len(old)} of “Log” look left over" in status(pasted_over(old, new))[1]
    assert "left over" not in status(new)[1]


@pytest.mark.parametrize("key", [lambda row: row[1], lambda row: row[2], lambda row: row[3], lambda row: -int(row[0])])
def test_an_export_sorted_another_way_has_no_leftovers(key):
    assert "left over" not in status(EXPORT[:2] + sorted(EXPORT[2:], key=key))[1]


def test_the_jackknifes_points_stand_apart_and_in_their_class():
    export = [["Asset", "Failure date", "Downtime (h)"]]
    for k, (failures, hours) in enumerate([(9, 8.0)] * 5 + [(3, 8.1)] * 4 + [(3, 2.0), (40, 1.0)]):
        export += [[f"P-{k}", dt.datetime(2024, 1, 1 + k) + dt.timedelta(7 * n), hours] for n in range(failures)]
    points, (upright, level, _) = table("jackknife_assets", export), table("limits_assets", export)[0]
    assert len(points) == 11
    for a, b in itertools.combinations(points, 2):
        assert abs(a[5] - b[5]) > 0.05 or abs(a[6] - b[6]) > 0.04
    for _, _, failures, mttr, _, x, y in points:  # 100 failures of 11 assets, and 503.2 h
        assert 0 < x < 1 and 0 < y < 1 and (x > upright, y > level) == (failures > 100 / 11, mttr > 5.032)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("export", [None, [["words"]], [["a", "b"], [1.0, 2.0]], EXPORT])
def test_what_cannot_be_planned_is_said_in_the_workbooks_terms(export, language):
    said = status(export, marks=[], language=language)[0]
    assert said and "--" not in said and "Lectura" not in said and not table("plan", export, marks=[])


def test_the_command_writes_it_with_lists_that_end_at_their_entries(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("template", "--plant", "--no-macros").exit_code == 2
    assert run("template", "--plant", "--lang", "es").exit_code == 0
    book = openpyxl.load_workbook("rmes-xl-plant-es.xlsm")
    visible = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert visible == ["Órdenes", "Configuración", "Piezas", "Costos", "Plan", "Vencimientos", "Indicadores"]
    sources = [rule.formula1 for sheet in book for rule in sheet.data_validations.dataValidation]
    assert len(sources) > 50 and all(source.startswith("OFFSET(") and len(source) < 256 for source in sources)
    money = [*(book["Costos"][f"{column}7"] for column in "BCFG"), book["Plan"]["H9"]]
    widths = [
        next(size.width for size in cell.parent.column_dimensions.values() if size.min <= cell.column <= size.max)
        for cell in money
    ]
    assert min(widths) > len("99,999,999,999")


def test_the_sheets_in_calc(calc, tmp_path, monkeypatch):
    write_book(plant_book(), tmp_path / "plant.xlsm")
    values = stored(tmp_path / "plant.xlsm")
    calc.load(with_wrong_values(tmp_path / "plant.xlsm", tmp_path / "wrong.xlsm"))
    assert differences(values, {name: calc.read(name) for name in values}) == []

    def shown():
        cells = [cell for name in values if name[0] != "_" for row in calc.read(name) for cell in row]
        texts = [cell for cell in cells if isinstance(cell, str)]
        assert not [cell for cell in texts if cell.startswith("#")]
        return " ".join(texts)

    assert "SIMULATED" in shown()
    calc.write("Log", f"A4:H{3 + len(EXPORT)}", EXPORT)
    said = shown()
    assert "ZM01, ZM02, ZM03" in said and not re.search("SIMULATED|Pump|Bearing|Paste fewer", said)
    calc.write("Log setup", "I8:I10", [[mark] for mark in MARKS])
    plan = calc.read("Plan", "A9:I11")
    assert {row[0]: row[6] for row in plan[:2]} == reported_ages(reported(EXPORT, tmp_path)) and not any(plan[2])

    # An edit of a cost sends the filled cells, once.
    sent, answer = [], session._answer
    monkeypatch.setattr(session, "_answer", lambda formula, ranges: sent.append(ranges[0]) or answer(formula, ranges))
    calc.write("Costs", "A7:C7", [COSTS[0]])
    assert calc.read("Costs", "D7:G8") == [["In use", "Cinta · Correa", None, None], [None, "Cinta · Polin", 50, 1500]]
    assert [(len(rows), len(rows[0])) for rows in sent] == [(3 + len(EXPORT), 8)]

    calc.write("Log", "AZ5:AZ6", [["Costo"], [7.0]])
    assert calc.read("Log setup", "C19") == [["AZ: Costo"]]
    calc.write("Log", "EK5", [["Far"]])
    assert "Paste fewer columns" in calc.read("Plan", "A3")[0][0]
