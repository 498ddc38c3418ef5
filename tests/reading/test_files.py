"""Lists of lives and inspections, saved in the ways that people save them."""

import datetime as dt
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tests.support import EXAMPLES, FILES, STATUS, TIMES, printed, refusal, report
from tests.support.books import saved_by_calc

ROWS = list(zip(map(int, TIMES), STATUS))


def is_ten_units(result):
    (group,) = result["groups"]
    found = result["layout"], group["failures"], group["suspensions"], group["beta"], group["alpha"]
    return found == ("life", 3, 7, printed("4.76692"), printed("1164.259"))


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8", name="data.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def lines(row, before="", after=""):
    return before + "".join(row(t, s) + "\n" for t, s in ROWS) + after


def latin(t):
    return f"{t:,.1f}".translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize("name", ["planilla_cp1252.csv", "censored_flag.csv", "only_failures_marked.txt", "si_no.csv"])
def test_ordinary_files(name):
    assert is_ten_units(report(FILES / name))


TEXTS = {
    "no header": lines("{},{}".format),
    "no header, flags": lines(lambda t, s: f"{t},{int(s == 'F')}"),
    "no header, status first": lines(lambda t, s: f"{s};{t}"),
    "no header, numbered": "".join(f"{k}\t{t}\t{s}\n" for k, (t, s) in enumerate(ROWS, 1)),
    "no header, a title": lines("{};{}".format, "Ensayo de vida de las bombas\n\n"),
    "no header, failures marked": lines(lambda t, s: f"{t};{'F' * (s == 'F')}"),
    "sep line": lines("{}|{}".format, "sep=|\nhours|status\n"),
    "title with numbers": lines(
        "{};{}".format, "Informe de fallas 2024;\nFecha:;03/01/2025\nTurno;2\n\nHORAS;ESTADO\n"
    ),
    "title names a measure": lines("{},{}".format, "Time to failure of pumps\nHours,Status\n"),
    "starts anywhere": lines(";;{};{};".format, ";;;;\n;;;;\n;;Tiempo (h);Condición;\n"),
    "units row": lines("{};{}".format, "Tiempo;Estado\nh;\n"),
    "a time named after failure": lines("{};{}".format, "Horas hasta el fallo;Evento\n"),
    "unknown names": lines("{},{}".format, "foo,bar\n"),
    "totals": lines("{},{}".format, "hours,status\n", "\nTOTAL:,6847\nPromedio,684.7\n"),
    "unlabelled total": lines("{},{}".format, "hours,status\n", "6847,\n"),
    "total beside blanks": lines(lambda t, s: f"{t},{'F' * (s == 'F')}", "hours,status\n", "6847,\n"),
    "footer": lines("{};{}".format, "horas;estado\n", "\nExportado por el sistema el 03/01/2025\n"),
    "header again": lines("{},{}".format, "hours,status\n").replace("812", "hours,status\n812"),
    "quoted decimal commas": lines(lambda t, s: f'"{latin(t)}",{s}', "horas,estado\n"),
    "thousands with points": lines(lambda t, s: f"{t:,};{s}".replace(",", "."), "horas;estado\n"),
    "thousands with commas": lines('"{:,}",{}'.format, "hours,status\n"),
    "three decimals": lines("{:.3f},{}".format, "hours,status\n"),
    "durations": lines("{}:00;{}".format, "Duración;Estado\n"),
    "aligned": lines("{:<8}{}".format, "hours   status\n"),
    "trailing delimiter lost": lines(lambda t, s: f"{t}" + ",F" * (s == "F"), "hours,status\n"),
    "unit names": "unit,hours,status\n" + "".join(f"B-{k},{t},{s}\n" for k, (t, s) in enumerate(ROWS)),
    "a date and a repair time too": lines(
        "2025-01-20,{},4.5,{}".format, "Fecha,Horas de operación,Horas de reparación,Estado\n"
    ),
    "counts of one": lines("{},{},1".format, "time,status,n\n"),
    "mode marks failures": lines(lambda t, s: f"{t},{'Sello' * (s == 'F')}", "Horas,Modo de falla\n"),
    "old Mac lines": lines("{},{}".format, "hours,status\n").replace("\n", "\r"),
    "from dates": lines(
        lambda t, s: f"{dt.datetime(2025, 6, 1) - dt.timedelta(hours=t)},{'2025-06-01' * (s == 'F')}",
        "Instalación,Retiro\n",
    ),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_layouts(saved, name):
    assert is_ten_units(report(saved(TEXTS[name])))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_encodings(saved, encoding, delimiter):
    words = {"F": "Avería", "S": "Suspensión"}
    text = lines(lambda t, s: f"{latin(t)}{delimiter}{words[s]}\r", f"Duración{delimiter}Condición\r\n")
    assert is_ten_units(report(saved(text, encoding, "misnamed.xls")))


def test_a_single_column_with_decimal_commas(saved):
    plain = report(saved("10.5\n20.25\n31.5\n"))["groups"]
    assert report(saved("Horas\n10,5\n20,25\n31,5\n"))["groups"] == plain
    assert "--decimal" in refusal(saved("10,5\n20,25\n31,5\n"))
    assert report(saved("10,5\n20,25\n31,5\n"), "--decimal", "comma")["groups"] == plain


def workbook(path, rows=ROWS, other=()):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Portada").write(0, 0, "Planta Concentradora")
        sheet = book.add_worksheet("Datos")
        sheet.merge_range(0, 0, 0, 3, "Análisis de fallas")
        for k, row in enumerate([("Horas", "Estado"), *rows], 3):
            sheet.write_row(k, 2, row)
        if other:
            book.add_worksheet("Otra").write_column(0, 0, other)
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm"])
def test_workbooks(tmp_path, suffix):
    mixed = [(str(t) if k % 2 else t, s == "F") for k, (t, s) in enumerate(ROWS)]
    assert is_ten_units(report(workbook(tmp_path / f"data.{suffix}", mixed)))


def test_xls_and_durations(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for k, (t, s) in enumerate(ROWS):
        sheet.write(k, 1, t / 24, xlwt.easyxf(num_format_str="[h]:mm"))
        sheet.write(k, 2, s)
    book.save(tmp_path / "data.xls")
    assert is_ten_units(report(tmp_path / "data.xls"))


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_files_saved_by_calc(tmp_path, office, suffix):
    assert is_ten_units(report(saved_by_calc(office, workbook(tmp_path / "data.xlsx"), suffix)))


def only_failures_marked(folder, office, suffix):
    """B3 is an error, and as a blank would be a suspension."""
    book = openpyxl.Workbook()
    for row in [("hours", "status"), (5, "F"), (6, "=IF(A2>1,1/0)"), (7, None), (9, "F"), (12, "F")]:
        book.active.append(row)
    book.save(folder / "data.xlsx")
    return saved_by_calc(office, folder / "data.xlsx", suffix)


def test_an_error_in_an_xls_is_no_suspension(tmp_path, office):
    why = refusal(only_failures_marked(tmp_path, office, "xls"))
    assert "B3" in why and "#DIV/0!" in why


def test_an_error_in_an_ods_is_no_suspension_however_it_is_stored(tmp_path, office):
    with zipfile.ZipFile(only_failures_marked(tmp_path, office, "ods")) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    as_text = b'office:value-type="string" office:string-value="" calcext:value-type="error"'
    as_zero = b'office:value-type="float" office:value="0" calcext:value-type="error"'
    assert as_text in parts["content.xml"]
    unmarked = b'office:value-type="float" office:value="0"'
    for stored in (as_text, as_zero, unmarked, b'office:value-type="error"'):
        with zipfile.ZipFile(tmp_path / "other.ods", "w") as package:
            for name, part in parts.items():
                package.writestr(name, part.replace(as_text, stored))
        why = refusal(tmp_path / "other.ods")
        assert "B3" in why and "#DIV/0!" in why


def test_two_sheets_of_data_need_a_choice(tmp_path):
    path = workbook(tmp_path / "data.xlsx", other=["hours", 1, 2, 4])
    assert "--sheet" in refusal(path)
    assert is_ten_units(report(path, "--sheet", "datos"))


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A2*2"])
def test_an_error_or_an_uncalculated_formula_is_no_blank(tmp_path, cell):
    book = openpyxl.Workbook()
    for value in ("hours", 5, cell, 7, 9):
        book.active.append([value])
    book.save(tmp_path / "data.xlsx")
    assert "A3" in refusal(tmp_path / "data.xlsx")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("hours,status\n41O,F\n5,F\n9,F\n", ["A2", "41O"]),
        ("41O,F\n5,F\n9,F\n", ["A1", "41O"]),
        ("hours\n5\n9\nabc\n", ["A4"]),
        ("hours\ninf\n5\n9\n", ["A2"]),
        ("hours,status\n5,F\n-9,F\n", ["A3", "negative"]),
        ("hours,status\n5,F\n0,F\n", ["A3"]),
        ("hours,status\n5,F\n,F\n9,S\n", ["A3"]),
        ("hours,status\n5,F\n7,quizá\n9,S\n", ["B3"]),
        ("hours,km,status\n5,70,F\n8,95,F\n", ["hours", "km", "--time"]),
        ("horas;estado\n1.208;F\n2.345;F\n".replace(";", "\t"), ["A2", "--decimal"]),
        ("horas;estado\n105.123;F\n217.456;F\n", ["A2", "--decimal"]),
        ("hours,status\n5,F\n7,5,F\n9,S\n", ["C3"]),
        ('hours,status\n5,"F\n7,F\n9,S\n', ["Row 2"]),
        ("50;F;3\n70;F;8\n90;S;4\n", ["A, C", "--time"]),
        ("Fecha;Horas\n2025-01-20;5\n2025-02-20;9\n", ["--layout"]),
        ("hours,status\n", ["No rows"]),
        ("", ["No rows"]),
        ("<html><table>", [".xlsx"]),
        ("PK\x03\x04 broken", ["damaged"]),
    ],
)
def test_what_is_wrong_or_ambiguous_stops(saved, text, named):
    why = refusal(saved(text))
    assert all(part in why for part in named), why


def test_a_flag_settles_a_column(saved):
    path = saved(lines("{0},7{0},{1}".format, "hours,km,status\n"))
    assert all(is_ten_units(report(path, "--time", name)) for name in ("HOURS", "a", "1"))
    assert report(path, "--time", "hours", "--status", "none")["groups"][0]["failures"] == 10


def test_an_inferred_decimal_mark_is_said(saved):
    assert '"1.030" was read as 1030' in " ".join(report(saved(TEXTS["thousands with points"]))["notes"])


def test_every_skipped_row_is_listed():
    notes = " ".join(report(FILES / "planilla_cp1252.csv")["notes"])
    assert all(f"Row {row}:" in notes for row in (1, 9, 15))


def test_inspections(saved):
    for path in (
        EXAMPLES / "grouped_130.csv",
        saved((EXAMPLES / "grouped_130.csv").read_text().replace("lower,upper,count", "Desde (h),Hasta (h),Fallas")),
    ):
        result = report(path)
        assert (result["layout"], result["groups"][0]["beta"]) == ("intervals", printed("3.450507"))
    open_ended = [
        report(saved(f"lower,upper,count\n0,10,2\n10,30,5\n30,{end},3\n"))["groups"][0] for end in ("", "inf")
    ]
    assert open_ended[0] == open_ended[1] and open_ended[0]["suspensions"] == 3


@pytest.mark.parametrize("name", ["mercury_lamps", "generator_fans", "grouped_130"])
def test_samples_without_their_header(saved, name):
    path = EXAMPLES / f"{name}.csv"
    bare = saved(path.read_text().split("\n", 1)[1], name=path.name)
    assert report(bare, "--horizon", 100)["groups"] == report(path, "--horizon", 100)["groups"]


def test_groups_and_modes(saved):
    text = lines(
        lambda t, s: f"Bomba,{t},F,{'Sello' if s == 'F' else 'Eje'}", "Equipo,Horas,Estado,Modo\n", "Total 3,50,F,Eje\n"
    )
    pump, lone = report(saved(text))["groups"]
    assert [(mode["name"], mode["failures"], mode["suspensions"]) for mode in pump["modes"]] == [
        ("Eje", 7, 3),
        ("Sello", 3, 7),
    ]
    assert pump["modes"][1]["beta"] == printed("4.76692")
    assert (lone["name"], lone["beta"]) == ("Total 3", None) and "WEIBAYES" in lone["note"]


def test_meter_readings_are_not_taken_for_lives(saved):
    path = saved("Equipo;Horómetro\nA;900\nA;100\nA;400\n")
    assert "--layout events" in refusal(path)
    assert report(path, "--layout", "events")["groups"][0]["mtbf"] == 300
    assert "--usage" in refusal(path, "--layout", "life", "--usage", 0.5)


def test_cumulative_histories():
    result = report(EXAMPLES / "valve_seats.csv")
    assert (result["layout"], len(result["groups"]), sum(g["failures"] for g in result["groups"])) == ("events", 41, 48)


def test_times_between_failures_warn_of_a_trend():
    assert "--layout events" in report(EXAMPLES / "pump_simulated.csv")["groups"][0]["note"]
    (pump,) = report(EXAMPLES / "pump_simulated.csv", "--layout", "events")["groups"]
    assert (pump["model"], pump["beta"], pump["q"]) == ("grp", printed("2.52607"), printed("0.198908"))
