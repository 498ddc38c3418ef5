"""The ribbon's Python side, with a stand-in for its VBA."""

import csv
import datetime as dt
import re
from decimal import Decimal
from pathlib import Path

import pytest

from rmes_xl import udfs
from rmes_xl.books.vba.ribbon import GROUPS
from rmes_xl.errors import HostError, Message
from rmes_xl.hosts.excel import commands, folders, setup
from rmes_xl.hosts.excel.cells import fetch_cells
from rmes_xl.hosts.excel.dialogs import ask
from rmes_xl.language import LANGUAGES, catalogue
from rmes_xl.reading.questions import Choice, ask_column, ask_values
from tests.support import FILES, run
from tests.support.books import differences, stored
from tests.support.ribbon import push

LOG = [
    ["Equipo", "Clase de orden", "Fecha"],
    *([f"B-{1 + k % 2}", "ZP" if k % 3 == 2 else "ZC", f"{1 + k * 5 % 12:02}/{1 + k // 2:02}/2025"] for k in range(24)),
]
LIVES = [["Horas"], [900.0], [2100.0], [3300.0], [4100.0], [6800.0]]


def press(*arguments, **options):
    return push(lambda name, *given: getattr(commands, name)(*given), *arguments, **options)


def texts(steps, action):
    return [text for kind, text in steps if kind == action]


def finish(talk, *replies):
    prompts = [next(talk).text, *(talk.send(reply).text for reply in replies[:-1])]
    with pytest.raises(StopIteration) as end:
        talk.send(replies[-1])
    return end.value.value, prompts


@pytest.fixture(autouse=True)
def documents(tmp_path, monkeypatch):
    for name in ("Documents", "Temp", "Plant"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(folders, "documents", lambda: tmp_path / "Documents")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "Temp"))
    return tmp_path / "Documents"


def test_the_plan_is_the_report_commands(tmp_path):
    source = FILES / "ordenes_de_trabajo.csv"
    rows = list(csv.reader(source.read_text(encoding="utf-8-sig").splitlines(), delimiter=";"))
    (path,) = texts(press("plan", rows), "open")
    assert run("report", source, "-o", tmp_path / "theirs.xlsm").exit_code == 0
    ours, theirs, words = stored(path), stored(tmp_path / "theirs.xlsm"), catalogue("en", "books")

    def numbers(book):
        return {name: [[c for c in row if not isinstance(c, str)] for row in rows] for name, rows in book.items()}

    assert list(ours) == list(theirs) and not differences(numbers(ours), numbers(theirs))
    notes = " ".join(row[0] or "" for row in ours[words["sheet_reading"]] if row)
    assert "Observation ends on" in notes and "--end" not in notes and "--start" not in notes


@pytest.mark.parametrize("language", LANGUAGES)
def test_questions_are_numbered_name_no_flag_and_are_put_again_after_a_slip(monkeypatch, language):
    monkeypatch.setenv("RMES_LANG", language)
    steps = press("plan", LOG, typed=["9", "1", "1 2", "1"])
    kinds, again, dates, _ = prompts = texts(steps, "ask")
    assert "\n1. ZC" in kinds and "\n2. ZP" in kinds and catalogue(language)["dialog_not_listed"] in again
    assert catalogue(language)["day_first"] in dates and not any("--" in prompt for prompt in prompts)
    (path,) = texts(steps, "open")
    assets = stored(path)[catalogue(language, "books")["sheet_assets"]]
    assert [8 in row for row in assets if row and row[0] in ("B-1", "B-2")] == [True, True]


def test_an_earlier_report_in_the_folder_gives_its_answers(tmp_path):
    def plan(rows, typed):
        steps = press("plan", rows, typed=typed, folder=str(tmp_path / "Plant"))
        return stored(texts(steps, "open")[0])["Assets"], texts(steps, "ask")

    first, _ = plan(LOG, ["1", "1"])
    moved = [row[::-1] for row in LOG]
    second, (which,) = plan(moved, ["1"])
    assert second == first and "Órdenes-report.xlsm" in which and "start afresh" in which
    _, (_, new) = plan([*moved, ["28/12/2025", "ZX", "B-1"]], ["1", "2"])
    assert "1. ZX (1)" in new and "ZP" not in new
    assert len(plan(LOG, ["4", "1", "1"])[1]) == 3
    assert not texts(press("plan", LIVES, folder=str(tmp_path / "Plant")), "ask")


def test_cancelling_writes_nothing(documents):
    assert press("plan", LOG, typed=[None])[-1][0] == "ask" and not list(documents.iterdir())


def test_a_long_list_is_paged_to_fit_a_dialog():
    choices = [Choice(f"v,{k}", f"Type {k} " + "x" * 200) for k in range(1, 13)]
    doubt = Message("which_renewals", column="y" * 2000)
    picked, prompts = finish(ask(ask_values("renewal-kinds", doubt, choices)), [["2, 4"]], [["0"]], [["12"]])
    assert picked == ("v,2", "v,4", "v,12") and max(map(len, prompts)) < 1024
    assert re.findall(r"Type (\d+)", "".join(prompts)) == [str(k) for k in range(1, 13)]
    assert finish(ask(ask_column("group", doubt, choices[:1], choices[1:])), [["2"]], [["0"]], [["7"]])[0] == "v,7"


def test_cells_arrive_as_a_file_would_give_them():
    rows = [[0.125, 1.5, 0.5, Decimal("2.5")], [0.25, 2.5, 0.75, -2146826243]]
    shared, each = [['h:mm\t\t0.0 "hours";[Red]0.0\\h\t$0.00']], [["[h]:mm\tGeneral"]]
    cells, asked = finish(fetch_cells("$B$2:$D$2"), rows, shared, each)
    assert asked == ["A1:D2", "A1:A2 B1:B2 C1:C2 D1:D1", "B1 B2"]
    assert cells == [[dt.time(3), dt.timedelta(hours=36), 0.5, 2.5], [dt.time(6), 2.5, 0.75, "#VALUE!"]]


def test_nothing_is_overwritten(tmp_path):
    (mine := tmp_path / "Plant" / "Órdenes-report.xlsm").write_text("mine")
    steps = press("plan", LIVES, folder=str(mine.parent))
    assert texts(steps, "open") == [str(mine.with_stem("Órdenes-report (2)"))] and mine.read_text() == "mine"
    assert "(2).xlsm" in texts(steps, "say")[0]


@pytest.mark.parametrize("folder", ["", "https://contoso.example/Documents", "{}/Temp", "{}/gone", "{}/INetCache"])
def test_a_book_with_no_fit_folder_gets_its_report_in_documents(tmp_path, documents, folder):
    (tmp_path / "INetCache").mkdir()
    assert texts(press("plan", LIVES, folder=folder.format(tmp_path)), "open") == [f"{documents}/Órdenes-report.xlsm"]


def test_a_failed_write_leaves_no_file(documents, monkeypatch):
    def full(book, path):
        raise OSError("disk full")

    monkeypatch.setattr(folders, "write_book", full)
    assert "disk full" in press("plan", LIVES)[-1][1] and not list(documents.iterdir())


@pytest.mark.parametrize(
    ("button", "rows", "reason", "said"),
    [
        ("plan", [], None, "Enable Editing"),
        ("plan", [[None, None]], None, "sheet is empty"),
        ("plan", [["Horas"], [5.0], ["#DIV/0!"], [7.0]], None, "row 3"),
        ("why", [["#NUM!"]], "Too few failures.", "Too few failures."),
        ("why", [["#N/A"]], None, catalogue("en")["why_missing"]),
        ("why", [[2.0]], None, "holds no error"),
        ("from a later version", [], None, "newer rmes-xl"),
    ],
)
def test_what_a_button_says(button, rows, reason, said):
    action, text = press(button, rows, reason=reason)[-1]
    assert action == "say" and said in text


def test_the_plants_button_opens_the_commands_workbook(documents, tmp_path):
    (path,) = texts(press("plant"), "open")
    assert Path(path) == documents / "rmes-xl-plant-en.xlsm"
    assert run("template", "--plant", "-o", tmp_path / "theirs.xlsm").exit_code == 0
    assert differences(stored(path), stored(tmp_path / "theirs.xlsm")) == []


def test_a_stray_far_cell_is_refused_before_excel_reads_the_sheet():
    action, text = commands.press("plan", None, "Book1", "Sheet1", "$A$1:$XFD$900000", "$A$1")
    assert action == "say" and "stray cells" in text


def test_every_button_has_a_command_and_no_formula_reaches_one():
    assert [name for group in GROUPS.values() for name in group] == list(commands.BUTTONS)
    modules = {getattr(value, "__module__", None) or getattr(value, "__name__", "") for value in vars(udfs).values()}
    assert not [name for name in modules if name.startswith(("rmes_xl.hosts", "rmes_xl.books"))]


def test_each_rewording_has_an_original_and_no_flag():
    for language in LANGUAGES:
        words = catalogue(language)
        reworded = {key: text for key, text in words.items() if key.endswith("@ribbon")}
        assert reworded and all(key.split("@")[0] in words and "--" not in text for key, text in reworded.items())


@pytest.mark.parametrize(("platform", "said"), [("win-arm64", "64-bit"), ("win32", "64-bit"), ("win-amd64", "pip")])
def test_missing_dlls_get_advice_that_can_help(monkeypatch, platform, said):
    monkeypatch.setattr(setup.sysconfig, "get_platform", lambda: platform)
    with pytest.raises(HostError, match=said):
        setup._xlwings_dll(16)
