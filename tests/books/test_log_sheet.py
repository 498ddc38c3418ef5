"""LOG_SHEET, on which the log sheets of saved templates rest."""

import csv
import datetime as dt
import random
import re

import pytest

from rmes_xl.language import LANGUAGES
from rmes_xl.udfs import LOG_SHEET
from rmes_xl.udfs.log_sheet.entries import SETTINGS
from tests.support import FILES, MISREAD
from tests.support.books import differences, stored, with_wrong_values
from tests.support.exports import MEANINGS, as_text, reported, sap_export

EXPORT = sap_export()


def part(name, export=EXPORT, **entries):
    return [row for row in LOG_SHEET(export, output=name, **entries) if row[0] not in ("", "#N/A")]


def status(export=EXPORT, **entries):
    state, said, warnings, _ = LOG_SHEET(export, output="status", **entries)
    return state[0], "".join(said), "".join(warnings)


def marks_for(export=EXPORT):
    return [next(c for c in row[3:] if MEANINGS[row[0]] in c) for row in part("kinds", export)]


def choice(words, export=EXPORT, **entries):
    lists = LOG_SHEET(export, output="setting_lists", **entries)
    return next(cell for row in lists for cell in row if cell.startswith(words))


def settings(**chosen):
    return [chosen.get(name.replace("-", "_")) for name in SETTINGS]


def ages(export=EXPORT, **entries):
    return {row[0]: row[3] for row in part("plan", export, **entries)}


def reported_ages(plan):
    return pytest.approx({f"{c['family']} · {c['name']}": c["replace_at"] or "" for c in plan["components"]})


def test_a_sites_codes_are_asked_about_until_each_is_marked():
    counts = {kind: sum(row[3] == kind for row in EXPORT) for kind in MEANINGS}
    assert {row[0]: row[1] for row in part("kinds")} == counts
    state, said, _ = status(marks=marks_for()[:2])
    assert state == "question" and "ZM03" in said and "ZM01" not in said
    assert not part("plan", marks=marks_for()[:2])
    assert status(marks=marks_for())[0] == "ready"


def misread(name):
    return list(csv.reader((MISREAD / name).read_text(encoding="utf-8").splitlines()))


def test_a_check_asks_and_the_list_offers_two_columns_together():
    export = misread("asset_in_two_columns.csv")
    state, said, _ = status(export)
    assert state == "question" and "several machines of one name" in said
    together = settings(group=choice("B+C: Linea + Equipo", export))
    state, _, warnings = status(export, settings=together)
    assert state == "ready" and "several machines" not in warnings
    totals, rows, *_ = ("".join(line) for line in part("note", export, settings=together))
    assert totals.startswith("Assets: 6. Failures: 24. Hours down: 22.1.") and rows.startswith("Rows read: 24.")
    assert "several machines" in status(export, settings=settings(group=choice("C: Equipo", export)))[2]


def test_a_doubt_that_only_a_filter_could_settle_is_a_warning():
    state, _, warnings = status(misread("zero_stop_rows.csv"))
    assert state == "ready" and "24 of the 30 stoppages" in warnings and "--" not in warnings
    assert status(misread("date_in_three_columns.csv"))[0] == "ready"


def as_converted(export):
    """As a spreadsheet holds it: real dates, and times of day as fractions."""

    def converted(cell):
        if re.fullmatch(r"\d\d:\d\d", cell or ""):
            return (int(cell[:2]) * 60 + int(cell[3:])) / 1440
        return dt.datetime.strptime(cell, "%d.%m.%Y") if re.fullmatch(r"[\d.]{10}", cell or "") else cell

    return [[converted(cell) for cell in row] for row in export]


@pytest.mark.parametrize("form", [list, as_converted, lambda rows: [[line] for line in as_text(rows, ";").split("\n")]])
def test_the_plan_is_the_reports_however_the_cells_arrive(form, tmp_path):
    export, plan = form(EXPORT), reported(EXPORT, tmp_path)
    marks = marks_for(export)
    assert ages(export, marks=marks) == reported_ages(plan)
    downtime = {row[0]: row[2] for row in part("assets", export, marks=marks)}
    assert downtime == pytest.approx({group["name"]: group["downtime"] for group in plan["groups"]})
    due = sorted((one["asset"], one["age"]) for c in plan["components"] for one in c["due"])
    assert sorted((row[1], row[2]) for row in part("due", export, marks=marks)) == due


def test_a_mark_follows_its_type_and_stops_at_another_export():
    marks = marks_for()
    assert ages(marks=[None, *marks[::-1]]) == ages(marks=marks)
    other = [EXPORT[0], ["OT", *EXPORT[1][1:]], *EXPORT[2:]]
    state, _, warnings = status(other, marks=marks)
    assert state == "question" and marks[0] in warnings
    assert status(marks=[*marks, marks[0].replace("failure", "neither")])[0] == "question"
    assert status(marks=marks, language="es")[0] == "ready"


def test_costs_never_slide_onto_another_component(tmp_path):
    marks, costs = marks_for(), [[100.0, 900.0], [50.0, 1500.0]]
    seal = choice("These", marks=marks)
    (tmp_path / "costs.csv").write_text("component,cost_planned,cost_failure\nCorrea,100,900\nPolin,50,1500\n")
    priced = reported(EXPORT, tmp_path, "--costs", tmp_path / "costs.csv")
    assert ages(marks=marks, costs=costs, seal=seal) == reported_ages(priced)
    assert ages(marks=marks, costs=costs) == ages(marks=marks) and "confirm" in status(marks=marks, costs=costs)[2]
    assert "Correa" in status(marks=marks, costs=[[100.0, None]], seal=seal)[2]

    rng, own = random.Random(0), {"Cinta · Correa": costs[0], "Cinta · Polin": costs[1]}
    changes = [("Correa", "Polin", "Motor"), ("Polin", "Correa")]
    changes += [rng.sample(["Correa", "Polin", "Motor", "Tambor"], rng.randint(1, 4)) for _ in range(6)]
    for seed, names in enumerate(changes):
        export, entries = sap_export(seed, names), {"marks": marks, "costs": costs, "seal": seal}
        used = {row[0]: row[1:3] for row in part("parts", export, **entries) if row[1]}
        if list(names[:2]) == ["Correa", "Polin"]:
            assert used == own
        else:
            assert not used and "has changed" in status(export, **entries)[2]


def test_a_column_can_be_changed(tmp_path):
    marks, chosen = marks_for(), settings(family=choice("None"))
    assert ages(marks=marks, settings=chosen) == reported_ages(reported(EXPORT, tmp_path, "--family", "none"))
    assert len(part("assets", marks=marks, settings=settings(group=choice("C: Componente"), component=chosen[8]))) == 2


def test_day_and_month_are_asked_about():
    export = [["Asset", "Date"], *(["P-1", f"0{day}/0{day + 1}/2024"] for day in range(1, 7))]
    assert status(export)[0] == "question"
    for words, last in (("day first", "2024-07-06"), ("month first", "2024-06-07")):
        assert last in status(export, settings=settings(date_order=choice(words, export)))[1]


def test_a_downtime_shown_as_hours_and_minutes_is_asked_about():
    export = [["Asset", "Date", "Downtime"], *(["P-1", dt.datetime(2024, month, 1), 2 / 24] for month in range(1, 7))]
    assert status(export)[0] == "question"
    assert part("assets", export, settings=settings(downtime_unit=choice("days", export)))[0][2] == pytest.approx(12)


def test_the_two_counts_of_failures_are_reconciled():
    export = [["Asset", "Component", "Failure date", "Restored date"]]
    export += [["P-1", "Seal", dt.datetime(2024, month, 1), dt.datetime(2024, month, 3)] for month in range(1, 7)]
    assert "indicators" not in status(export)[1]
    export.append(["P-1", "Shaft", dt.datetime(2024, 2, 2), dt.datetime(2024, 2, 4)])
    assert "among them: 7." in status(export)[1] and "indicators count 6." in status(export)[1]
    assert part("totals", export)[0][1] == 6


def test_skipped_rows_and_long_tables_are_said():
    export = [["Asset", "Date"], ["P-0", "soon"], *([f"P-{k}", dt.datetime(2024, 1, 1 + k % 28)] for k in range(160))]
    assert "skipped" in status(export)[2] and "Row 2: " in str(part("note", export))
    assert "150 of 160" in part("overflow", export)[0][0]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("export", [None, [["words"]], [["a", "b"], [1.0, 2.0]], EXPORT])
def test_what_cannot_be_planned_is_said_in_the_sheets_terms(export, language):
    state, said, _ = status(export, language=language)
    assert state in (("empty",) if export is None else ("error", "question"))
    assert said and "--" not in said


def test_a_saved_template_keeps_its_numbers_and_its_users_answers(calc, tmp_path):
    saved = FILES / "template-1-es.xlsm"
    values = {name: rows for name, rows in stored(saved).items() if name in ("Lectura", "Plan", "_Órdenes")}
    calc.load(with_wrong_values(saved, tmp_path / "saved.xlsm"))
    changed = differences(values, {name: calc.read(name) for name in values})
    # A note may be reworded; a number may not move.
    assert [cell for cell in changed if not all(isinstance(value, str) for value in cell[1:])] == []

    # The entries are as that version's lists worded them.
    calc.write("Órdenes", f"A4:H{3 + len(EXPORT)}", EXPORT)
    calc.write(
        "Lectura", "L8:L10", [[f"{mark} [5BCF6]"] for mark in ("ZM01: falla", "ZM02: reemplazo", "ZM03: ninguno")]
    )
    calc.write("Lectura", "B27", [["Estos 2 componentes [A65F8]"]])
    calc.write("Lectura", "B29:C29", [[100.0, 900.0]])
    assert calc.read("Lectura", "A29:E29") == [["Cinta · Correa", 100, 900, 100, 900]]
    (tmp_path / "costs.csv").write_text("component,cost_planned,cost_failure\nCorrea,100,900\n")
    found = {row[0]: row[13] for row in calc.read("Plan", "A9:P10")}
    assert found == reported_ages(reported(EXPORT, tmp_path, "--costs", tmp_path / "costs.csv"))
