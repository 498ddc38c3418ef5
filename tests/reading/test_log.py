"""Logs of work orders."""

import datetime as dt
import re

import pytest
import xlsxwriter

from rmes_xl import InputError
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.source import read_file
from tests.support import FILES

LOG = (FILES / "ordenes_de_trabajo.csv").read_text(encoding="utf-8")
MOMENT = re.compile(r"\d\d/\d\d/\d{4} \d\d:\d\d")
RIGHT = {"Bomba 1": [(720, True), (1206, True), (480, True)], "Correa 7": [(984, True), (1284, False)]}
MONTHS = ["", "enero", "febrero", "marzo", "abril"]


def runs(data):
    return {group.name: list(zip(group.times.tolist(), group.failed.tolist())) for group in data.groups}


def moment(text):
    return dt.datetime.strptime(text, "%d/%m/%Y %H:%M")


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_file(tmp_path / "log.csv", ReadOptions(**options))

    return read_text


def test_the_ordinary_log(read):
    data = read(LOG)
    assert (data.layout, runs(data), data.account.skipped) == ("events", RIGHT, {"duplicate_row": [7]})
    pump = data.groups[0]
    assert (pump.events, pump.downtime, pump.availability) == (4, 34, pytest.approx(2406 / 2440))
    assert pump.modes.tolist() == ["Rodamiento", "Sello", "Sello"]


@pytest.mark.parametrize(
    "write",
    [
        "{:%m/%d/%Y %I:%M %p}".format,
        "{:%Y-%m-%dT%H:%M:%S.000Z}".format,
        "{:%Y/%m/%d %H:%M}".format,
        "{:%d.%m.%y %H:%M:%S}".format,
        "{:%d-%b-%y %H:%M}".format,
        "{:%a, %B %d, %Y %H:%M}".format,
        lambda m: f"{m.day} de {MONTHS[m.month]} de {m.year}, {m:%H:%M}",
        lambda m: f"{m.day}-{MONTHS[m.month][:3].upper()}.-{m.year} {m:%I:%M} {'p' if m.hour > 11 else 'a'}.\xa0m.",
        lambda m: str((m - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)).replace(".", ","),
    ],
)
def test_dates_as_people_write_them(read, write):
    assert runs(read(MOMENT.sub(lambda found: write(moment(found[0])), LOG))) == RIGHT


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "Work order;Asset;Failure mode;Failed at;Restored at\n" + text.split("\n", 1)[1],
        lambda text: "N° OT;TAG;Causa;Inicio parada;Fin parada\n" + text.split("\n", 1)[1],
        lambda text: "wo;asset_id;failure_mode;failure_date;repair_date\n" + text.split("\n", 1)[1],
        lambda text: text.replace("falla;Fecha reparación", "falla;Hora falla;Fecha fin;Hora fin").replace(
            "2025 ", "2025;"
        ),
        lambda text: text.replace(";", ","),
        lambda text: "Órdenes de trabajo\nEmitido: 20/04/2025\n\n" + text + "Total;7;;;\n",
        lambda text: text.replace("\n", ";Cerrada\n").replace("Cerrada", "Estado", 1),
        lambda text: text.split("\n", 1)[1],
    ],
)
def test_other_exports(read, change):
    assert runs(read(change(LOG))) == RIGHT


def test_real_dates_in_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx", {"default_date_format": "dd/mm/yyyy hh:mm"}) as book:
        sheet = book.add_worksheet()
        for k, line in enumerate(LOG.splitlines()):
            sheet.write_row(k + 2, 1, [moment(cell) if MOMENT.match(cell) else cell for cell in line.split(";")])
    assert runs(read_file(tmp_path / "log.xlsx")) == RIGHT


def test_flags_override_each_rule(read):
    assert runs(read(LOG, end="16/04/2025"))["Bomba 1"][-1] == (24, False)
    assert runs(read(LOG, start="2025-01-01"))["Correa 7"][0] == (216, True)
    assert runs(read(LOG, ignore_downtime=True))["Correa 7"] == [(990, True), (1290, False)]
    assert runs(read(LOG, usage=0.5))["Correa 7"] == [(492, True), (642, False)]
    early = read(LOG, end="2025-03-01")
    assert runs(early)["Bomba 1"] == [(720, True), (622, False)] and early.account.skipped["outside_window"] == [2, 8]


def test_overlaps_same_day_failures_and_missing_restores(read):
    data = read(
        "ot,asset,failed,restored\n1,A,2025-01-01,2025-01-05\n2,A,2025-01-03,2025-01-04\n3,A,2025-01-10,2025-01-10\n"
        "4,A,2025-01-10,2025-01-10\n5,A,2025-01-12,\n6,A,2025-01-15,\n7,B,2025-01-20,2025-01-20\n"
    )
    assert runs(data) == {"A": [(120, True), (0, True), (48, True), (72, True)], "B": []}
    assert data.account.skipped == {"overlap": [3], "no_restore": [6]}
    assert data.groups[0].downtime == 24 * (4 + 5)


def test_planned_work_and_a_downtime_column(read):
    data = read(
        "Equipo;Tipo;Fecha;Horas de parada\nA;Correctivo;2025-01-01;2,5\nA;Preventivo;2025-01-02;1\n"
        "A;No programado;2025-01-03;4\n"
    )
    assert (runs(data), data.account.skipped) == ({"A": [(45.5, True)]}, {"planned_work": [3]})


def test_cancelled_orders_are_counted_and_pointed_to(read):
    text = "Equipo;Fecha;Estado\nA;2025-01-01;Cerrada\nA;2025-01-02;{}\nA;2025-01-04;{}\n"
    data = read(text.format("ANULADA", "Cancelled"))
    assert runs(data) == {"A": [(24, True), (48, True)]}
    (note,) = (str(note) for note in data.account.notes if note.key == "cancelled_orders")
    assert "failures: 2" in note and "C3" in note
    assert "cancelled_orders" not in [note.key for note in read(text.format("Cerrada", "Abierta")).account.notes]


def test_every_renamed_row_is_listed(read):
    names = [name for k in range(60) for name in (f"Bomba {k}", f"BOMBA-{k}")] + ["bomba 0"] * 45
    data = read(
        "Equipo;Fecha\n" + "".join(f"{name};{1980 + k // 12}-{1 + k % 12:02}-01\n" for k, name in enumerate(names))
    )
    said = " ".join(str(fact).partition(":")[0] for fact in data.account.facts if fact.key == "rows_renamed")
    assert sorted(map(int, re.findall(r"\d+", said))) == [*range(3, 122, 2), *range(122, 167)]


def test_ambiguous_dates_stop_until_settled(read):
    text = "Equipo;Fecha\nA;01/02/2025\nA;01/03/2025\n"
    with pytest.raises(InputError, match=r"B2.*--date-order"):
        read(text)
    assert [runs(read(text, date_order=order))["A"] for order in ("dmy", "mdy")] == [[(672, True)], [(24, True)]]


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("10/01/2025 00:00", "01/13/2025 00:00", "broken_date"),
        ("10/01/2025 00:00", "31/02/2025 00:00", "broken_date"),
        ("10/01/2025 00:00", "#REF!", "broken_date"),
        ("10/01/2025 06:00", "luego", "broken_date"),
        ("10/01/2025 06:00", "09/01/2025 06:00", "reversed_dates"),
        ("10/01/2025 00:00", "", "no_date"),
        ("10/01/2025 00:00", "00.00.0000", "no_date"),
        ("4103;Correa 7", "4103;", "no_asset"),
        ("4103;Correa 7", "4103;N/A", "no_asset"),
        ("4103;Correa 7", "4103;bis;Correa 7", "broken_row"),
    ],
)
def test_a_bad_row_is_skipped_and_listed(read, old, new, why):
    data = read(LOG.replace(old, new))
    assert data.account.skipped == {why: [5], "duplicate_row": [7]}
    assert runs(data) == {"Bomba 1": RIGHT["Bomba 1"], "Correa 7": [(1284, False)]}
    assert "1 of the 7 failures" in data.notes[0]


def test_many_dates_in_the_other_order_put_all_in_doubt(read):
    with pytest.raises(InputError, match="another order"):
        read("Equipo;Fecha\nA;13/01/2025\nA;01/14/2025\nA;15/01/2025\nA;01/16/2025\nA;02/03/2025\n")


def test_an_unknown_column_of_names_is_asked_about(read):
    with pytest.raises(InputError, match=r"--group.*Cosa"):
        read(LOG.replace("Equipo", "Cosa"))


@pytest.mark.parametrize(
    "text",
    [
        "Equipo;Fecha;Hora inicio;Hora fin\nA;2025-01-01;22:00;02:00\nA;2025-01-03;08:00;09:00\n",
        "Equipo;Fecha inicio;Fecha fin;Hora inicio;Hora fin\nA;2025-01-01;2025-01-02;22:00;02:00\n"
        "A;2025-01-03;2025-01-03;08:00;09:00\n",
        "Equipo;Fecha;Duración (min)\nA;2025-01-01 22:00;240\nA;2025-01-03 08:00;60\n",
        "Equipo;Fecha;Cierre;Tiempo de parada\nA;2025-01-01 22:00;2025-01-30;4:00\n"
        "A;2025-01-03 08:00;2025-01-30;1:00\n",
        "ASSETNUM,ACTSTART,ACTFINISH\nA,2025-01-01-22.00.00,2025-01-02-02.00.00\n"
        "A,2025-01-03-08.00.00,2025-01-03-09.00.00\n",
        "unit,time_in_service,time_out_service\nA,2025-01-02 02:00,2025-01-01 22:00\n"
        "A,2025-01-03 09:00,2025-01-03 08:00\n",
        "Equipo;Inicio;Fin\nA;2025-01-01 22:00;2025-01-01 23:59:59\nA;2025-01-02 00:00;2025-01-02 02:00\n"
        "A;2025-01-03 08:00;2025-01-03 09:00\n",
    ],
)
def test_ways_of_writing_a_stoppage(read, text):
    data = read(text)
    assert (runs(data), data.groups[0].downtime) == ({"A": [(30, True)]}, 5)


def test_a_restore_that_was_never_written_down_is_no_year_of_downtime(read):
    data = read("Equipo;Inicio;Fin\nA;2024-01-01;2024-01-02\nA;2024-02-01;\nB;2025-01-01;2025-01-02\n")
    assert (data.groups[0].downtime, data.account.skipped) == (24, {"no_restore": [3]})


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Equipo;Fecha falla;Observaciones", "revisar en la mantención programada", "inspección pendiente"),
        ("Equipo;Fecha;Falla;Solución", "Fuga;Inspección y ajuste", "Ruido;Cambio de sello"),
        ("Equipo;Fecha;Causa", "Falta de lubricación", "Falta de mantenimiento"),
        ("Equipo;Fecha;Tipo", "Mecánica", "Eléctrica"),
        ("Ubicación;Fecha;Técnico", "JP", "AB"),
    ],
)
def test_a_log_of_failures_alone_asks_nothing(read, header, first, second):
    rows = (f"A;2025-01-{day:02};{(first, second)[day % 2]}\n" for day in range(1, 10))
    assert runs(read(header + "\n" + "".join(rows))) == {"A": [(24, True)] * 8}


def test_planned_work_named_only_in_free_text_is_asked_about(read):
    jobs = [
        "Fuga en el sello 1",
        "Preventivo mensual de enero",
        "Ruido en el eje",
        "Inspección de rutina 2",
        "Se trabó",
    ]
    text = "Equipo;Fecha;Descripción\n" + "".join(f"A;2025-01-0{k};{job}\n" for k, job in enumerate(jobs, 1))
    with pytest.raises(InputError, match=r"--kind.*Descripción"):
        read(text)
    assert runs(read(text, columns={"kind": "Descripción"})) == {"A": [(48, True), (48, True)]}


def test_orders_left_open_over_later_failures_are_asked_about(read):
    text = "Equipo;Fecha;Fecha de cierre\n" + "".join(f"A;2025-01-0{day};2025-01-31\n" for day in range(1, 9))
    with pytest.raises(InputError, match="--restored-at"):
        read(text)
    minutes = text.replace("Fecha de cierre", "Downtime").replace("2025-01-31", "120")
    with pytest.raises(InputError, match="--downtime-unit min"):
        read(minutes)
    assert read(minutes, downtime_unit="min").groups[0].downtime == 16


def test_filters(read):
    text = "Planta;Equipo;Fecha\nNorte;A;2025-01-01\nSur, 2;A;2025-01-02\n;A;2025-01-03\nNORTE;A;2025-01-05\n"
    for where in (["Planta=norte"], ["A!=Sur, 2,(blank)"], ["Planta!=Sur, 2", "planta!="]):
        data = read(text, where=where)
        assert (runs(data), data.account.skipped) == ({"A": [(96, True)]}, {"filtered_out": [3, 4]})
    assert any("Este" in note for note in read(text, where=["Planta=Norte,Este"]).notes)
    for where, named in (("Planta=Este", "Norte"), ("Planta", "COLUMN=A,B"), ("Sitio=Norte", "Planta")):
        with pytest.raises(InputError, match=named):
            read(text, where=[where])


def test_the_filter_that_a_note_suggests_drops_the_cancelled_orders(read):
    text = "Equipo;Fecha;Estado\nA;2025-01-01;Cerrada\nA;2025-01-02;Anulada\nA;2025-01-04;Cerrada\n"
    condition = re.search(r'--where "(.*)"', " ".join(read(text).notes))[1]
    assert runs(read(text, where=[condition])) == {"A": [(72, True)]}


def test_planned_work_that_is_still_to_come_does_not_stretch_the_log(read):
    data = read(
        "Equipo;Tipo;Fecha;Estado\nA;Correctivo;2025-01-01;Cerrada\nA;Correctivo;2025-01-03;Cerrada\n"
        "A;Preventivo;2025-12-01;Programada\n"
    )
    assert (runs(data), data.account.skipped) == ({"A": [(48, True)]}, {"not_done": [4]})
