import json

import openpyxl
import pytest

import rmes_xl as r
from rmes_xl.language import catalogue
from tests.support import EXAMPLES, FILES, PUMP, run
from tests.support.books import beside, differences, parts, stored, with_wrong_values

WORDS = catalogue("en", "books")
PLANT = EXAMPLES / "plant_simulated.csv"
ORDERS = (EXAMPLES / "orders_simulated.csv", "--costs", EXAMPLES / "costs_simulated.csv")
COSTS = ("--cost-planned", 2000, "--cost-failure", 9000)


def written(source, target, *flags):
    done = run("report", source, "-o", target, *flags)
    assert done.exit_code == 0, done.output
    return target


@pytest.mark.parametrize(
    "given",
    [
        (EXAMPLES / "grouped_130.csv",),
        (EXAMPLES / "pump_simulated.csv", "--layout", "events", *COSTS),
        (EXAMPLES / "generator_fans.csv", "--method", "mle", *COSTS),
        (FILES / "ordenes_de_trabajo.csv",),
        (PLANT, "--details", 2),
        (*ORDERS, "--details", 2),
    ],
)
def test_calc_recalculates_a_report_to_its_stored_values(calc, tmp_path, given):
    path = written(given[0], tmp_path / "report.xlsm", *given[1:])
    values = stored(path)
    assert not [
        c for name, rows in values.items() if name[0] != "_" for row in rows for c in row if str(c).startswith("#")
    ]
    calc.load(with_wrong_values(path, tmp_path / "wrong.xlsm"))
    assert differences(values, {name: calc.read(name) for name in values}) == []


def test_the_plant_is_ranked_and_each_asset_gets_the_right_model(tmp_path):
    flags = "--json", "-o", tmp_path / "plant.xlsm", "--component", "none", *COSTS
    plan = json.loads(run("report", PLANT, *flags).stdout)
    groups, values = {group["name"]: group for group in plan["groups"]}, stored(tmp_path / "plant.xlsm")
    listed = [row[0] for row in values["Assets"] if row[0] in groups]
    assert len(listed) == 50 and listed == sorted(groups, key=lambda name: -groups[name]["downtime"])
    assert all((group["model"] == "grp") == (group["trend"] in ("worsening", "improving")) for group in groups.values())
    assert {"wear-out", "early", "random"} <= {group["phase"] for group in groups.values()}
    for name in listed[:5]:
        assert beside(values[name], WORDS["beta"])[0] == pytest.approx(groups[name]["beta"])
    worn = next(group for group in groups.values() if group["model"] == "weibull" and group["phase"] == "wear-out")
    assert worn["replace_at"] == pytest.approx(r.optimal_replacement(2000, 9000, worn["beta"], worn["alpha"]).time)


def test_the_first_page_and_the_detail_sheets_give_the_plan(tmp_path):
    plan = json.loads(run("report", *ORDERS, "--json", "-o", tmp_path / "plan.xlsm").stdout)
    values = stored(tmp_path / "plan.xlsm")
    assert list(values)[:6] == ["Plan", "Components", "Due", "Pareto", "Indicators", "Assets"]
    page = [cell for row in values["Plan"] for cell in row]
    replaced = [part for part in plan["components"] if part["action"] == "replace"]
    for part in replaced:
        assert part["recommendation"] in page
    detailed = [part for part in replaced if f"{part['family']} · {part['name']}" in values]
    assert len(detailed) >= 3
    for part in detailed:
        sheet = values[f"{part['family']} · {part['name']}"]
        assert beside(sheet, WORDS["beta"])[0] == pytest.approx(part["beta"])
        assert beside(sheet, WORDS["optimal_time"])[0] == pytest.approx(part["replace_at"])


def test_a_deteriorating_machine_is_forecast_from_its_present_age():
    flags = "--layout", "events", "--horizon", 500, "--json"
    (pump,) = json.loads(run("report", EXAMPLES / "pump_simulated.csv", *flags).stdout)["groups"]
    ahead = r.expected_failures(500, 2.52607, 753.476, 0.198908, virtual_age=0.198908 * sum(PUMP), runs=100_000)
    assert pump["expected_failures"] == pytest.approx(ahead.mean, rel=0.04)
    assert "overhaul" in pump["recommendation"]


def test_an_xlsx_holds_values_and_charts_alone(tmp_path):
    live, plain = (written(EXAMPLES / "mercury_lamps.csv", tmp_path / f"lamps.{suffix}") for suffix in ("xlsm", "xlsx"))
    files = parts(plain)
    assert "xl/vbaProject.bin" not in files and "xl/charts/chart5.xml" in files
    assert not any(b"</f>" in content for name, content in files.items() if "worksheets" in name)
    assert [key for key, *_ in differences(stored(live), stored(plain))] == [("mercury_lamps", 2, 5)]  # the subtitle


NAMES = [
    "=1+1",
    "+SUM(A1)",
    "@x",
    "a/b:c*[d]?",
    "a b c d",
    "'quoted'",
    "Summary",
    "History",
    "_hidden",
    "x" * 40,
    "x" * 41,
    "<r>&</r>",
    'say "hi"',
    "http://a.b",
    "Ñandú 😀",
]


def test_any_name_stays_text_and_makes_a_legal_sheet(calc, tmp_path):
    rows = "".join(
        f'"{name.replace(chr(34), chr(34) * 2)}";{t};{name.replace(chr(34), "")}\n'
        for name in NAMES
        for t in (5, 9, 14)
    )
    (tmp_path / "names.csv").write_text("Equipo;Horas;Modo\n" + rows, encoding="utf-8")
    path = written(tmp_path / "names.csv", tmp_path / "names.xlsm", "--details", 20)
    book = openpyxl.load_workbook(path)
    shown = {cell.value: cell.data_type for cell in book["Summary"]["A"]}
    assert [shown.get(name) for name in NAMES] == ["s"] * len(NAMES)
    assert (
        len({name.lower() for name in book.sheetnames}) == len(book.sheetnames) and max(map(len, book.sheetnames)) <= 31
    )
    assert sum(sheet.sheet_state == "visible" for sheet in book) == 5 + len(NAMES)
    calc.load(path)
    assert calc.errors() == [] and set(NAMES) <= {row[0] for row in calc.read("Data")}


def test_data_with_no_estimate_are_a_note(tmp_path):
    (tmp_path / "few.csv").write_text("hours,status\n5,S\n9,S\n")
    values = stored(written(tmp_path / "few.csv", tmp_path / "few.xlsm"))
    assert any("WEIBAYES" in str(row[0]) for row in values[WORDS["sheet_reading"]])


def test_nothing_is_overwritten_by_accident(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = EXAMPLES / "ten_units.csv"
    assert run("report", source, "--json").exit_code == 0 and not list(tmp_path.iterdir())
    assert "beta = 4,767" in run("report", source, "--lang", "es").stdout
    path = tmp_path / "ten_units-informe.xlsm"
    before = path.read_bytes()
    for command, named in (
        (("report", source, "-o", path), "--force"),
        (("template", "-o", path), "--force"),
        (("report", path, "-o", path, "--force"), "input"),
        (("recalc", path, "-o", path, "--force"), "input"),
        (("report", source, "-o", "out.csv"), ".xlsm"),
        (("report", source, "-o", "no/folder.xlsm"), "folder"),
        (("report", "missing.csv"), "missing.csv"),
        (("report", source, "--lang", "fr"), "es, en"),
        (("report", source, "--cost-planned", 1), "--cost-failure"),
    ):
        done = run(*command)
        assert done.exit_code == 2 and named in done.stderr and done.stderr.count("\n") == 1, done.output
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def disk_full(book, path):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    path = tmp_path / "old.xlsm"
    path.write_bytes(b"old")
    monkeypatch.setattr("rmes_xl.books.writer.write_book", disk_full)
    assert "No space" in run("report", EXAMPLES / "ten_units.csv", "-o", path, "--force").stderr
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]
