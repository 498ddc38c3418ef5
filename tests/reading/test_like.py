"""`--like`: the next export is read and planned as an earlier report was."""

import openpyxl
import pandas as pd
import pytest

import rmes_xl
from tests.support import EXAMPLES, FILES, MISREAD, refusal, report, run
from tests.support.books import saved_by_calc
from tests.support.exports import sap_export

ANSWERS = ["--failure-kinds", "ZM01", "--renewal-kinds", "ZM02", "--where", "Equipo!=Cinta 4", "--usage", "0.75"]
PLAN = ["--reliability", "0.8", "--horizon", "4000", "--method", "rry"]


@pytest.fixture(scope="module")
def orders():
    _, header, *rows = sap_export()
    return pd.DataFrame(rows, columns=header)


@pytest.fixture
def save(tmp_path):
    def save(frame, name="next.csv"):
        frame.to_csv(tmp_path / name, sep=";", index=False)
        return tmp_path / name

    return save


def make_report(source, book, *flags):
    done = run("report", source, "-o", book, "--details", "0", *flags)
    assert done.exit_code == 0, done.output
    return book


@pytest.fixture
def flags(tmp_path):
    (tmp_path / "costs.csv").write_text("family,component,cost_planned,cost_failure\nCinta,Correa,100.5,2500\n")
    return [*ANSWERS, *PLAN, "--costs", tmp_path / "costs.csv"]


@pytest.fixture
def earlier(orders, save, flags, tmp_path):
    return make_report(save(orders[:-20], "last.csv"), tmp_path / "last.xlsx", *flags)


def results(result):
    return {key: result[key] for key in ("groups", "components", "horizon", "reliability", "warnings")}


def edit(book, changes):
    """Type into the cells to the right of those with these texts."""
    opened = openpyxl.load_workbook(book)
    for row in opened["Recipe"].iter_rows():
        for cell in row[:2]:
            for step, value in enumerate(changes.get(cell.value, ()), 1):
                cell.offset(0, step).value = value
    opened.save(book)
    return book


def test_columns_may_move_and_new_ones_take_no_role(orders, save, flags, earlier):
    right = results(report(save(orders), *flags))
    assert right["components"][0]["cost_planned"] == 100.5
    changed = orders[orders.columns[::-1]].assign(
        **{"Modo de falla": "Fuga", "Costo": "9", "Fecha de falla": "2020-01-01"}
    )
    result = report(save(changed), "--like", earlier)
    assert results(result) == right
    assert results(report(save(changed), *result["reading"]["options"], *flags[len(ANSWERS) :])) == right
    assert (
        rmes_xl.plan(changed, like=earlier).to_json()["components"][0]["replace_at"]
        == right["components"][0]["replace_at"]
    )


@pytest.mark.parametrize(
    ("made", "saved", "language"), [("xlsm", "xlsm", "es"), ("xlsm", "xlsx", "en"), ("xlsx", "ods", "es")]
)
def test_a_book_saved_by_calc(orders, save, flags, tmp_path, office, made, saved, language):
    book = make_report(save(orders[:-20]), tmp_path / f"last.{made}", *flags, "--lang", language)
    again = saved_by_calc(office, book, saved)
    assert again.read_bytes() != book.read_bytes()
    assert results(report(save(orders), "--like", again)) == results(report(save(orders), *flags))


def test_flags_given_now_win(orders, save, flags, earlier):
    now = ["--failure-kinds", "ZM01,ZM03", "--usage", "1", "--reliability", "0.9", "--where", "none"]
    plain = ["--renewal-kinds", "ZM02", *flags[len(ANSWERS) :]]
    assert results(report(save(orders), "--like", earlier, *now)) == results(report(save(orders), *plain, *now))
    timed = save(orders.assign(Horas="2"))
    columns = report(timed, "--like", earlier, "--downtime", "Horas")["reading"]["columns"]
    assert columns["downtime"] == "Horas" and "restored-at" not in columns


def test_only_a_new_type_is_asked_about_and_absent_ones_are_kept(orders, save, earlier, tmp_path):
    path = save(orders.replace({"ZM03": "Emergencia"}))
    with pytest.raises(rmes_xl.OpenQuestionsError) as raised:
        rmes_xl.read(path, like=earlier)
    (question,) = raised.value.questions
    assert [choice.value for choice in question.choices] == ["Emergencia", "none"]
    assert [question.answer([choice]) for choice in question.choices] == [("ZM01", "Emergencia"), ("ZM01",)]
    assert '--failure-kinds "ZM01,Emergencia"' in refusal(path, "--like", earlier)
    second = make_report(path, tmp_path / "second.xlsx", "--like", earlier, "--failure-kinds", "ZM01,Emergencia")
    assert report(path, "--like", second)["reading"]["kinds"] == {
        "ZM02": "renewal",
        "ZM01": "failure",
        "Emergencia": "failure",
    }
    assert report(save(orders), "--like", second)["reading"]["kinds"]["ZM03"] == "skipped"


def test_a_column_that_has_gone_is_asked_about(orders, save, flags, earlier):
    path = save(orders.rename(columns={"Componente": "Objeto"}))
    with pytest.raises(rmes_xl.OpenQuestionsError, match='"Componente", which this export lacks') as raised:
        rmes_xl.read(path, like=earlier)
    assert [question.flag for question in raised.value.questions] == ["component"]
    right = results(report(path, "--component", "Objeto", *flags))
    assert results(report(path, "--like", earlier, "--component", "Objeto")) == right
    assert "--where" in refusal(save(orders.rename(columns={"Equipo": "Tag"})), "--like", earlier)


def test_columns_of_one_name_are_told_apart_wherever_they_stand(save, tmp_path):
    frame = pd.DataFrame([["x", "2025-01-01", "B-1"], ["y", "2025-01-02", "B-1"]], columns=["Texto", "Fecha", "Texto"])
    book = make_report(save(frame), tmp_path / "last.xlsx", "--group", "C")
    frame.insert(0, "Nueva", ["p", "q"])
    assert [group["name"] for group in report(save(frame), "--like", book)["groups"]] == ["B-1"]


def test_the_cells_may_be_edited(orders, save, earlier):
    edit(earlier, {"ZM03": ["Falla"], "Polin": [40, 900], "usage": [None], "end": [pd.Timestamp("2026-01-01")]})
    result = report(save(orders), "--like", earlier)
    assert result["reading"]["kinds"]["ZM03"] == "failure" and "--usage" not in result["reading"]["options"]
    assert [(c["cost_planned"], c["cost_failure"]) for c in result["components"]] == [(100.5, 2500), (40, 900)]
    assert "ends on 2026-01-01" in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"ZM03": ["quizá"]}, "planned replacement"),
        ({"usage": ["mucho"]}, "mucho"),
        ({"layout": ["zzz"]}, "events"),
        ({"Polin": [40, None]}, "row"),
    ],
)
def test_a_spoilt_cell_is_named(orders, save, earlier, changes, why):
    said = refusal(save(orders), "--like", edit(earlier, changes))
    assert "last.xlsx, Recipe, row" in said and why in said


@pytest.mark.parametrize("flag", ["output", "costs", "replacements", "like"])
def test_a_cell_never_names_a_file(orders, save, earlier, tmp_path, flag):
    opened = openpyxl.load_workbook(earlier)
    cell = next(row[0] for row in opened["Recipe"].iter_rows() if row[0].value == "start")
    cell.value, cell.offset(0, 1).value = flag, str(tmp_path / "other.xlsx")
    opened.save(earlier)
    assert "never names a file" in refusal(save(orders), "--like", earlier) and not (tmp_path / "other.xlsx").exists()


def test_text_stays_text_in_the_recipe(save, tmp_path):
    frame = pd.DataFrame(
        {"=Equipo()": "A", "Fecha": ["2025-01-01", "2025-01-02", "2025-01-05"], "Tipo": ["01", "=1+1", "01"]}
    )
    book = make_report(save(frame), tmp_path / "last.xlsm", "--group", "A", "--failure-kinds", "01")
    assert not [
        cell for row in openpyxl.load_workbook(book)["Recipe"].iter_rows() for cell in row if cell.data_type == "f"
    ]
    assert report(save(frame), "--like", book)["groups"][0]["mtbf"] == 96


def test_the_dates_of_observation_serve_only_the_export_that_they_fit(orders, save, tmp_path):
    window = [*ANSWERS[:4], "--start", "2020-12-01", "--end", "2023-06-30"]
    last = save(orders[:-20], "last.csv")
    book = make_report(last, tmp_path / "last.xlsx", *window)
    assert results(report(last, "--like", book)) == results(report(last, *window))
    longer = report(save(orders), "--like", book)
    assert longer["groups"] == report(save(orders), *window[:-2])["groups"] and "goes further" in longer["warnings"][0]
    later = report(save(orders[40:]), "--like", book)
    assert later["groups"] == report(save(orders[40:]), *ANSWERS[:4])["groups"] and len(later["warnings"]) == 2


def test_the_order_of_dates_is_remembered_for_an_export_that_leaves_it_open(save, tmp_path):
    def log(*dates):
        return save(pd.DataFrame({"Equipo": "A", "Fecha": dates}))

    book = make_report(log("01/13/2025", "01/20/2025"), tmp_path / "last.xlsx")
    assert report(log("02/01/2025", "02/03/2025"), "--like", book)["groups"][0]["mtbf"] == 48
    assert report(log("13/02/2025", "14/02/2025"), "--like", book)["groups"][0]["mtbf"] == 24


def test_a_missing_table_of_replacements_is_warned_of(orders, save, tmp_path):
    failures, changes = (save(orders[orders["Clase de orden"] == kind], f"{kind}.csv") for kind in ("ZM01", "ZM02"))
    book = make_report(failures, tmp_path / "last.xlsx", "--replacements", changes)
    assert "table of planned replacements" in report(failures, "--like", book)["warnings"][0]
    together = report(save(orders[orders["Clase de orden"] != "ZM03"]), *ANSWERS[:4])
    apart = report(failures, "--like", book, "--replacements", changes)
    assert {c["name"]: pytest.approx(c["beta"]) for c in apart["components"]} == {
        c["name"]: c["beta"] for c in together["components"]
    }


@pytest.mark.parametrize(
    ("path", "flags"),
    [
        (MISREAD / "tyre_changeouts.csv", ["--failure-kinds", "Furo"]),
        (MISREAD / "asset_in_two_columns.csv", ["--group", "B+C"]),
        (MISREAD / "date_in_three_columns.csv", ["--layout", "events", "--downtime", "Minutos", "--ignore-downtime"]),
        (MISREAD / "closing_stamp_repeat.csv", ["--shortest-stop", "1"]),
        (MISREAD / "sheet_asked_late.xlsx", ["--group", "SOLICITANTE", "--failure-kinds", "Manutenção Corretiva"]),
        (MISREAD / "lives_in_years.csv", []),
        (MISREAD / "lives_in_one_row.csv", []),
        (MISREAD / "time_range.csv", []),
        (FILES / "planilla_cp1252.csv", ["--decimal", ",", "--cost-planned", "1", "--cost-failure", "9"]),
        (FILES / "ordenes_de_trabajo.csv", ["--family", "all", "--end", "last"]),
        (EXAMPLES / "grouped_130.csv", []),
        (EXAMPLES / "valve_seats.csv", []),
        (EXAMPLES / "orders_simulated.csv", []),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_any_reading_is_repeated(tmp_path, path, flags):
    book = make_report(path, tmp_path / "last.xlsx", *flags)
    assert results(report(path, "--like", book)) == results(report(path, *flags))


def test_a_saved_recipe_still_reads(orders, save, flags):
    assert results(report(save(orders), "--like", FILES / "recipe.xlsx")) == results(report(save(orders), *flags))


@pytest.mark.parametrize("book", [FILES / "format-1.xlsm", MISREAD / "sheet_asked_late.xlsx", FILES / "si_no.csv"])
def test_a_book_with_no_recipe_is_refused(book):
    assert f"{book.name} is not a report of rmes-xl with a recipe" in refusal(FILES / "si_no.csv", "--like", book)


def test_the_earlier_report_is_never_overwritten(orders, save, earlier):
    assert "never overwritten" in refusal(save(orders), "--like", earlier, "-o", earlier, "--force")
