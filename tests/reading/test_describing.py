"""Flags that describe a file: roles from several columns, filters, change-outs, and several tables."""

import datetime as dt
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter

import rmes_xl
from rmes_xl import InputError, OpenQuestionsError
from rmes_xl import udfs as x
from tests.support import MISREAD, column, real_file, reason, refusal, report


@pytest.fixture
def saved(tmp_path):
    def save(text, name="log.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def gaps(data):
    return {group.name: group.times[group.failed].tolist() for group in data.groups}


@pytest.mark.parametrize(
    ("header", "rows", "flag"),
    [
        ("a;m;d", ["2025;1;31", "2025;2;2"], "a+m+d"),
        ("d;m;a", ["31;1;2025", "2;2;2025"], "d+m+a"),
        ("m;d;a", ["1;31;2025", "2;2;2025"], "m+d+a"),
        ("Día;Mes;Año", ["31;enero;25", "2;FEB;25"], "Mes+Año+Día"),
        ("a;m;d;h", ["2025;1;31;7", "2025;2;2;7"], "B+C+D+E"),
        ("cuándo;hora", ["31/01/2025;23:30", "02/02/2025;23:30"], "cuándo + hora"),
    ],
)
def test_a_date_from_its_parts(saved, header, rows, flag):
    path = saved(f"Equipo;{header}\n" + "".join(f"B-1;{row}\n" for row in rows))
    assert gaps(rmes_xl.read(path, failed_at=flag)) == {"B-1": [48]}


def test_a_day_that_does_not_exist_is_listed(saved):
    path = saved("Equipo;Año;Mes;Día\nA;2025;1;30\nA;2025;2;30\nA;2025;3;1\n")
    assert rmes_xl.read(path).account.skipped == {"broken_date": [3]}
    assert "make no date" in refusal(path, "--failed-at", "Año+Mes")


def test_amounts_add_up_and_a_header_with_a_plus_wins(saved):
    path = saved("Equipo;Fecha;Mec;Elec;Mec+Elec;Otro (min)\nA;2025-01-01;1;2;10;5\nA;2025-01-05;;4;10;5\n")
    down = [rmes_xl.read(path, downtime=name).groups[0].downtime for name in ("C+D", "Mec+Elec", "Mec+Elec+Mec")]
    assert down == [7, 20, 21]
    assert "is not an option" in refusal(path, "--downtime", "Mec+Neum")


def test_a_name_is_shown_beside_its_code():
    result = report(MISREAD / "spares_of_a_cause.csv", "--kind", "none", "--name", "Asset Description")
    assert result["groups"][0]["name"] == "310-100" and result["reading"]["names"]["310-100"] == "Main Gearbox"
    assert "310-220 (Reheat Oven)" in str(rmes_xl.read(MISREAD / "spares_of_a_cause.csv", kind="none").reading)


FILTERED = """Equipo;Fecha;Min;Texto;a>b
A;13/01/2025 08:00;0;Inspección;x
A;14/01/2025 08:00;1,5;FUGA de aceite;x
A;15/01/2025 08:00;20;Se trabó;y
A;16/01/2025 08:00;;fuga de aire;y
A;17/01/2025 08:00;100;;y
"""


@pytest.mark.parametrize(
    ("where", "left_out"),
    [
        ("Min>0", [2, 5]),
        ("Min >= 1,5", [2, 5]),
        ("Min<20", [4, 5, 6]),
        ("Min<=20", [5, 6]),
        ("Fecha>14/01/2025", [2, 3]),
        ("Fecha<=2025-01-14", [4, 5, 6]),
        ("Fecha<2025-01-14 09:00", [4, 5, 6]),
        ("Texto~fuga", [2, 4, 6]),
        ("Texto~TRABO,aire", [2, 3, 6]),
        ("Texto!~inspeccion", [2]),
        ("a>b=y", [2, 3]),
    ],
)
def test_filters_by_size_and_by_word(saved, where, left_out):
    data = rmes_xl.read(saved(FILTERED), where=where, kind="none", layout="events")
    assert data.account.skipped["filtered_out"] == left_out and data.reading.counts.to_json()["read"] == 5


@pytest.mark.parametrize(
    ("where", "why"), [("Texto>3", "must be numbers"), ("Min>mucho", "must be numbers"), ("Fecha>3", "holds dates")]
)
def test_a_comparison_that_cannot_be_made_is_refused(saved, where, why):
    assert why in refusal(saved(FILTERED), "--where", where)


def test_a_zoned_time_gives_the_same_hours_from_a_frame_as_from_its_file(tmp_path):
    moments = pd.to_datetime(["2025-03-29 12:00", "2025-03-30 12:00", "2025-04-02 12:00"]).tz_localize("Europe/Madrid")
    for zoned, right in ((moments, [23, 72]), (moments.tz_convert("America/Lima"), [23, 72])):
        frame = pd.DataFrame({"Asset": "P1", "Failure date": zoned})
        frame.to_csv(tmp_path / "log.csv", index=False)
        assert gaps(rmes_xl.read(frame)) == gaps(rmes_xl.read(tmp_path / "log.csv")) == {"P1": right}


def test_spans_of_hours_beside_a_date_and_past_midnight(saved):
    data = rmes_xl.read(saved("Equipo;Fecha;Horario\nA;2025-01-01;22:00 a 02:00\nA;2025-01-03;08:00 - 09:00\n"))
    assert (gaps(data), data.groups[0].downtime) == ({"A": [30]}, 5)
    assert "a start and an end" in reason(x.TBF(column(["13/01/2025 08:00-09:00", "14/01/2025 08:00-16:00"])))


def test_midnight_as_a_spreadsheet_stores_it(saved):
    rows = [f"A;2025-01-0{day};22:00;{end}" for day, end in enumerate(["23:00", "23:00", "1900-01-01 00:00:00"], 1)]
    assert rmes_xl.read(saved("\n".join(["Equipo;Fecha;Hora inicio;Hora fin", *rows]))).groups[0].downtime == 4


def test_stoppages_of_one_day_add_up_where_dates_have_no_hour(saved):
    data = rmes_xl.read(saved("Equipo;Fecha;Horas de parada\nA;2025-01-01;2\nA;2025-01-03;1\nA;2025-01-03;3\n"))
    assert (data.groups[0].downtime, data.reading.counts.to_json()["merged"]) == (6, 1)


def test_stoppages_within_a_day_ask_for_their_hours(saved):
    rows = [f"A;Correctivo;2025-01-{day};2025-01-{day};1,5" for day in (13, 15, 19, 22)]
    path = saved("\n".join(["Equipo;Tipo;Fecha entrada;Fecha salida;Tiempo MTO", *rows]))
    assert "--downtime" in refusal(path) and "no downtime" in report(path, "--downtime", "none")["warnings"][0]
    assert report(path, "--downtime", "Tiempo MTO")["groups"][0]["downtime"] == 6


def test_a_blank_duration_is_no_month_of_downtime(saved):
    text = "Equipo;Fecha;Horas de parada\nA;2025-01-01;2\nA;2025-01-03;\nB;2025-01-20;3\n"
    assert rmes_xl.read(saved(text)).reading.totals.downtime == 5


def test_durations_under_any_header_win_where_most_rows_bear_them_out(saved):
    rows = [
        f"A;2025-01-{day:02} 08:00;2025-01-{day:02} {8 + day // 4}:30;{day // 4 * 60 + 30}" for day in range(8, 29, 4)
    ]
    data = rmes_xl.read(saved("\n".join(["Equipo;Inicio;Fin;Zork", "B;2025-01-01 08:00;2025-01-09 08:00;60", *rows])))
    assert (data.reading.columns["downtime"], data.reading.totals.downtime) == ("Zork", 27 + 3 + 1)
    assert "--downtime-unit min" in " ".join(data.reading.options.words())


def test_vehicles_that_move_between_areas_stay_one_asset(saved):
    rows = [f"CAM-{k % 2};{('Norte', 'Sur', 'Este')[k % 3]};2025-01-{k + 1:02}" for k in range(24)]
    assert len(rmes_xl.read(saved("\n".join(["Equipo;Sector;Fecha", *rows]))).groups) == 2


METERS = """Camión;Entra;Sale;Por qué
T-1;100;900;Corte
T-1;900;900;Corte
T-1;900;;
T-1;50;1500;Giro
T-2;700;;
T-2;800;20;Corte
"""


def test_change_outs_by_meter(saved):
    flags = {"installed": "Entra", "removed": "Sale", "failure_kinds": "Corte"}
    data = rmes_xl.read(saved(METERS), **flags)
    assert data.to_frame().values.tolist() == [["T", 800, True], ["T", 600, False], ["T", 1450, False], ["T", 0, False]]
    assert data.account.skipped == {"never_ran": [3], "broken_reading": [7]} and data.account.warnings
    apart = rmes_xl.read(saved(METERS), **flags, end=2000, family="none")
    assert [(group.name, group.times.tolist()) for group in apart.groups] == [
        ("T-1", [800, 1100, 1450]),
        ("T-2", [1300]),
    ]
    with pytest.raises(InputError, match=r"row 5.*beyond end"):
        rmes_xl.read(saved(METERS), **flags, end=1000)


def test_change_outs_by_year_run_to_the_given_end():
    frame = rmes_xl.read(MISREAD / "lives_in_years.csv", end="2025").to_frame()
    assert frame.time.sum() == 551 + 2 * 12


def test_change_outs_by_date_alone_are_no_stoppages():
    frame = pd.read_csv(MISREAD / "tyre_changeouts.csv").drop(columns=["horim_entrada", "horim_saida"])
    days = pd.to_datetime(frame.data_saida, dayfirst=True) - pd.to_datetime(frame.data_entrada, dayfirst=True)
    lives = rmes_xl.read(frame, failure_kinds="Furo").to_frame()
    assert lives.time[lives.failed].sum() == 24 * days[frame.motivo_desag == "Furo"].dt.days.sum()


JANUARY = """N;OT;Equipo;Fecha;Estado
1;501;A;2025-01-01;Cerrada
2;502;A;2025-01-11;Cerrada
3;503;A;2025-01-30;Abierta
"""
FEBRUARY = """Lista
N;Fecha;Equipo;OT;Estado
1;2025-01-11;A;502;Cerrada
2;2025-01-31;A;503;Cerrada
3;2025-02-05;A;504;Abierta
"""


@pytest.mark.parametrize("step", [1, -1])
def test_exports_are_stacked_and_the_newer_version_of_an_order_counts(saved, step):
    paths = [saved(JANUARY, "jan.csv"), saved(FEBRUARY, "feb.csv")][::step]
    data = rmes_xl.read(paths, keep_duplicates=True)
    assert gaps(data) == {"A": [240, 480, 120]} and "jan.csv, row 3, 4: also in another export" in " ".join(data.notes)
    assert report(*paths)["reading"]["rows"] == {"read": 6, "failures": 4, "replacements": 0, "merged": 0, "skipped": 2}


def test_exports_with_no_order_number_overlap_in_equal_rows():
    frames = [
        pd.DataFrame({"Asset": "A", "Date": days})
        for days in (["2025-01-01", "2025-01-02"], ["2025-01-02", "2025-01-05"])
    ]
    assert gaps(rmes_xl.read(frames, keep_duplicates=True)) == {"A": [24, 72]}


def test_lives_that_are_merely_equal_are_not_an_overlap(saved):
    first, second = saved("Hours,Status\n50,F\n90,S\n", "a.csv"), saved("Hours,Status\n70,F\n90,S\n", "b.csv")
    assert [rmes_xl.read([first, other]).groups[0].times.size for other in (second, first)] == [4, 2]
    assert "row 2 (c.csv)" in refusal(first, saved("Hours,Status\n7O,F\n90,S\n", "c.csv"))


def test_exports_with_other_headers_are_refused(saved):
    why = refusal(saved(JANUARY, "jan.csv"), saved(FEBRUARY.replace("Estado", "Turno"), "feb.csv"))
    assert all(word in why for word in ("jan.csv", "feb.csv", "Estado", "Turno"))


def test_a_sheet_for_each_machine(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        for name, last in (("Grúa", "2025-01-03"), ("Prensa", "2025-01-05")):
            book.add_worksheet(name).write_column(0, 0, ["Fecha de falla", "2025-01-01", last])
    with pytest.raises(OpenQuestionsError) as raised:
        rmes_xl.read(path)
    assert [choice.value for choice in raised.value.questions[0].choices] == ["Grúa", "Prensa", "Grúa+Prensa"]
    assert "(source)" in refusal(path, "--sheet", "all")
    assert gaps(rmes_xl.read(path, sheet="Grúa+Prensa", group="(source)")) == {"Grúa": [48], "Prensa": [96]}


FAILURES = "Equipo;Pieza;Fecha\nB-1;Sello;2025-01-11 03:00\nB-1;Sello;2025-03-02 03:00\n"
CHANGES = """cuándo,qué,dónde
2025-01-01 03:00,sello,b1
2025-01-11 06:00,Sello,B-1
2025-02-10 03:00,Sello,B-1
2025-03-12 03:00,Sello,B-2
"""


def test_a_second_table_of_replacements(saved):
    failures, changes = saved(FAILURES), saved(CHANGES, "changes.csv")
    plan = rmes_xl.plan(failures, replacements=changes)
    lives = plan.components[0].part.lives
    assert list(zip(lives.times / 24, lives.failed)) == [(10, True), (30, False), (20, True), (10, False), (0, False)]
    result = report(failures, "--replacements", changes)
    assert result["reading"]["rows"] == {"read": 6, "failures": 2, "replacements": 3, "merged": 1, "skipped": 0}
    assert "changes.csv, row 3: a replacement made at a failure" in " ".join(result["notes"])
    assert report(failures, *result["reading"]["options"]) == result
    assert rmes_xl.plan(failures, replacements=pd.read_csv(changes)).to_json()["components"] == result["components"]


def test_the_second_table_has_flags_of_its_own(saved):
    failures = saved(FAILURES)
    changes = saved("Equipo;Fecha;Cosa\nB-1;2025-02-10;Correa\nB-1;2025-02-15;Eje\n", "changes.csv")
    why = refusal(failures, "--replacements", changes)
    assert "changes.csv" in why and "--replacements-component" in why
    result = report(failures, "--replacements", changes, "--replacements-component", "Cosa")
    assert [component["name"] for component in result["components"]] == ["Sello", "Correa", "Eje"]
    assert "--replacements" in refusal(failures, "--replacements-at", "Fecha")


def test_real_failures_beside_a_table_that_repeats_them():
    failures = pd.read_csv(real_file("pdm_failures.csv"))
    earlier = failures.assign(datetime=pd.to_datetime(failures.datetime) - dt.timedelta(days=400))
    changes = pd.concat([failures.assign(datetime=pd.to_datetime(failures.datetime)), earlier]).rename(
        columns={"failure": "comp"}
    )
    counts = rmes_xl.read(failures, replacements=changes).reading.counts.to_json()
    assert counts == {"read": 3 * 761, "failures": 761, "replacements": 761, "merged": 761, "skipped": 0}


@pytest.mark.parametrize("cell", ["<c t='e'><v>#N/A</v></c>", '<c r="B3" s="0"><f t="shared" si="0"/></c>'])
def test_an_error_cell_however_its_xml_is_written(tmp_path, cell):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([("Hours", "Status"), (5, "F"), (6, 777), (7, None), (9, "F")]):
            sheet.write_row(row, 0, cells)
    with zipfile.ZipFile(content) as package, zipfile.ZipFile(tmp_path / "book.xlsx", "w") as changed:
        for name in package.namelist():
            changed.writestr(name, package.read(name).replace(b'<c r="B3"><v>777</v></c>', cell.encode()))
    assert 'B3 (row 3, column "Status") holds the error' in refusal(tmp_path / "book.xlsx")
