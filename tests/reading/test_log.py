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
    ("old", "new", "cell"),
    [
        ("25/03/2025 08:00", "03/25/2025 08:00", "[DE]"),
        ("10/01/2025 00:00", "31/02/2025 00:00", "D5"),
        ("10/01/2025 06:00", "09/01/2025 06:00", "E5"),
        ("10/01/2025 00:00", "", "D5"),
        ("4103;Correa 7", "4103;", "B5"),
        ("Equipo", "Cosa", "--group"),
    ],
)
def test_a_bad_log_names_its_cell(read, old, new, cell):
    with pytest.raises(InputError, match=cell):
        read(LOG.replace(old, new))
