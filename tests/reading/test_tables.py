"""From bytes to a table: the forms that exports take, checked cell by cell."""

import base64
import csv
import datetime as dt
import io
import quopri
import zipfile

import pytest

from rmes_xl.errors import InputError
from rmes_xl.language import speaking
from rmes_xl.reading.account import Account
from rmes_xl.reading.files.delimited import read_delimited
from rmes_xl.reading.files.error_cells import ods_errors
from rmes_xl.reading.files.table import find_table
from rmes_xl.reading.options import ReadOptions

NAMES = ["Equipo", "Fecha", "Descripción"]
JOBS = [["B-1", "05.01.2024", "Fuga & ruido"], ["B-2", "17.02.2024", "Sello"], ["B-1", "20.03.2024", "Eje"]]


def read(content, encoding="utf-8", **options):
    account = Account()
    content = content.encode(encoding) if isinstance(content, str) else content
    return find_table(read_delimited(content, ReadOptions(**options), account), None, account)


def headers(table):
    return [column.header for column in table.columns]


def cells(table):
    return [list(row) for row in zip(*(column.cells for column in table.columns))]


def notes(table):
    with speaking("en"):
        return " ".join(map(str, table.account.notes))


def ragged(table):
    return {row: error.message.key for row, error in table.ragged.items()}


def written(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def test_ods_errors_are_placed_past_repeated_rows_and_cells():
    xml = """<d xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0" xmlns:o="o" xmlns:x="x">
    <t:table t:name="a"><t:table-row><t:table-cell><x:p>error</x:p></t:table-cell></t:table-row></t:table>
    <t:table t:name="b"><t:table-row t:number-rows-repeated="3"><t:table-cell/></t:table-row>
    <t:table-row-group><t:table-row><t:table-cell t:number-columns-repeated="2"/><t:covered-table-cell/>
    <t:table-cell t:number-columns-repeated="2" o:value-type="error"/><t:table-cell x:error-value="#N/A"/>
    </t:table-row></t:table-row-group></t:table></d>"""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as package:
        package.writestr("content.xml", xml)
    assert ods_errors(content.getvalue()) == {"a": [], "b": [(3, 3, "#VALUE!"), (3, 4, "#VALUE!"), (3, 5, "#N/A")]}


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("padding", [[], [""]])
def test_a_field_beyond_the_header_makes_no_column(delimiter, padding):
    table = read(written([NAMES + padding, JOBS[0] + padding, [*JOBS[1], "roto"], JOBS[2] + padding], delimiter))
    assert (headers(table), cells(table), ragged(table)) == (NAMES, JOBS, {3: "extra_field"})
    assert "D3" in str(table.ragged[3])
    assert (list(table.keep([1, 2]).ragged), list(table.keep([0, 2]).ragged)) == ([3], [])


@pytest.mark.parametrize("text", ["hours,unit\n5,A,F\n7,B,\n9,C,F\n", "horas;estado;\n5;F;\n7;F;revisar\n9;S;\n"])
def test_an_unnamed_column_and_remarks_beside_a_list_stay_columns(text):
    table = read(text)
    assert (len(table.columns), table.ragged) == (3, {})


def test_unquoted_decimal_commas_are_no_column():
    assert list(read("Equipo,Horas\nA,10,5\nB,20,25\nC,31\n").ragged) == [2, 3]


@pytest.mark.parametrize("later", ["Eje", '"Eje, roto"', 'Tubo de 3" roto'])
def test_an_open_quote_swallows_no_rows(later):
    table = read(f'Equipo,Fecha,Texto\n"B,1",05.01.2024,"Fuga\nB-2,17.02.2024,Sello\nB-1,20.03.2024,{later}\n')
    assert cells(table)[:2] == [["B,1", "05.01.2024", '"Fuga'], JOBS[1]]
    assert (table.rows, ragged(table)) == ([2, 3, 4], {2: "open_quote"})


@pytest.mark.parametrize(
    "text", ["Fuga\nsello, eje, 2 pernos", "a\n\n1; 2; 3\n4 | 5\n", 'de 3"\n06.01.2024, visto, ok']
)
def test_a_description_of_several_lines_is_one_cell(text):
    jobs = [[*JOBS[0][:2], text], *JOBS[1:]]
    table = read(written([NAMES, *jobs]))
    assert (cells(table), table.ragged, notes(table)) == (jobs, {}, "")


def test_quoted_lines_that_look_like_rows_are_noted():
    assert "Row 2" in notes(read('Equipo,Fecha,Texto\nB-1,05.01.2024,"\nB-2,17.02.2024,"\nB-1,20.03.2024,Eje\n'))


@pytest.mark.parametrize(
    ("top", "expected"),
    [
        ("Equipo;Vida;Costo\n;h;", ["Equipo", "Vida h", "Costo"]),
        ("Equipo;Vida;Costo\n[-];[días];[USD]", ["Equipo", "Vida [días]", "Costo [USD]"]),
        ("Equipo;Vida;Costo\n-;;$", ["Equipo", "Vida", "Costo $"]),
        ("Equipo;Vida;Costo\n;(1000 km);", ["Equipo", "Vida (1000 km)", "Costo"]),
        ("Equipo;Vida;Costo\n;hh:mm;", ["Equipo", "Vida", "Costo"]),
        ("Informe\nGerät;Laufzeit;Kosten\n;(h);EUR", ["Gerät", "Laufzeit (h)", "Kosten EUR"]),
    ],
)
def test_units_reach_the_header(top, expected):
    table = read(top + "\nA;50;7\nB;60;8\n")
    assert (headers(table), cells(table)) == (expected, [["A", "50", "7"], ["B", "60", "8"]])


def test_units_under_two_unknown_names():
    assert headers(read("foo,bar\nkm,\n5,F\n7,S\n")) == ["foo km", "bar"]


@pytest.mark.parametrize("last", ["Censored", ""])
def test_columns_lined_up_with_tabs(last):
    table = read(f"\tHours\tMode\t\tEvent\n\t310\tSeal\t\tFailure\n\t420\tCensored\t{last}\n\t90\tRod\t\tFailure\n")
    assert headers(table) == ["Hours", "Mode", "Event"]
    assert cells(table) == [["310", "Seal", "Failure"], ["420", "Censored", last or None], ["90", "Rod", "Failure"]]


def test_true_blanks_between_tabs_stay():
    table = read("Hours\tMode\tEvent\n310\tSeal\tF\n\t\tS\n420\t\tS\n")
    assert cells(table) == [["310", "Seal", "F"], ["", "", "S"], ["420", "", "S"]]


FRAMED = """\
01.10.2025          Salida dinámica de lista          1
-------------------------
|Estadística  |Cantidad |
|Registros    |       3 |
-------------------------------------------
|  |Equipo|Fecha     |Descripción |Parada|
|-----------------------------------------|
|  |B-1   |05.01.2024|"Fuga | eje |  1,5 |
|  |B-1   |17.02.2024|Paro total  |  2,0 |
|* |B-1   |          |            |  3,5 |
-------------------------------------------
\f01.10.2025          Salida dinámica de lista          2
-------------------------------------------
|  |Equipo|Fecha     |Descripción |Parada|
|-----------------------------------------|
|  |B-2   |20.03.2024|* Sello     |  4,0 |
|**|      |          |            |  7,5 |
-------------------------------------------
"""


def test_a_framed_list():
    table = read(FRAMED, "cp1252")
    assert headers(table) == [*NAMES, "Parada"]
    assert cells(table) == [
        ["B-1", "05.01.2024", '"Fuga | eje', "1,5"],
        ["B-1", "17.02.2024", "Paro total", "2,0"],
        ["B-2", "20.03.2024", "* Sello", "4,0"],
    ]
    skipped = table.account.skipped
    assert (table.rows, skipped["total_row"], skipped["header_row"]) == ([8, 9, 16], [10, 17], [14])
    assert sorted([6, *table.rows, *(row for rows in skipped.values() for row in rows)]) == list(range(1, 19))


def test_a_star_as_an_open_limit_is_no_total():
    assert len(read("start,end,count\n*,10,\n10,20,3\n20,*,4\n").rows) == 3


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("title", ["01.10.2025   Lista de avisos   {}", "01.10.2025\t\tLista de avisos {}"])
def test_utf16_with_titles_and_a_leading_empty_column(count, title):
    def page(number, jobs):
        return title.format(number) + "\r\nCentro 1000\r\n\r\n" + written([["", *row] for row in [NAMES, *jobs]], "\t")

    text = page(1, JOBS[:1]) + (page(2, JOBS[1:]) + "*\t\t\t3\r\n" if count > 1 else "")
    table = read(text, "utf-16")
    assert (headers(table), cells(table)) == (NAMES, JOBS[:count])


PAGE = """<html><head><meta charset="windows-1252"><style>td {color: red}</style></head><body>
<table><tr><td>Centro:</td><td>1000</td></tr></table>
<table><tr><td><table>
<tr><td colspan=3>Avisos de 2024
<tr><th>Equipo<th>Fecha<th>Descripci&oacute;n
<tr><td><nobr>B-1&nbsp;&nbsp;</nobr><td>05&#x2e;01&#x2e;2024<td>Fuga &amp;<br>ruido
</table></td></tr></table>
<table><tr><th>Equipo</th><th>Fecha</th><th>Descripción</th></tr>
<tr><td>B-2</td><td>17.02.2024</td><td>Sello</td></tr></table>
<table><tr><td>B-1</td><td>20.03.2024</td><td>Eje</td></tr></table>
<table><tr><th>Sigla<th>Uso<th>Nota<tr><td>M2<td>Avería<td>&nbsp;</table></body></html>"""


def mailed(transfer, body):
    return (
        b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="part"\r\n\r\n--part\r\n'
        b"Content-Type: text/html\r\nContent-Transfer-Encoding: " + transfer + b"\r\n\r\n" + body + b"\r\n--part--\r\n"
    )


PAGES = {
    "cp1252": PAGE.encode("cp1252"),
    "utf-16": PAGE.encode("utf-16"),
    "quoted-printable": mailed(b"quoted-printable", quopri.encodestring(PAGE.encode("cp1252"))),
    "base64": mailed(b"base64", base64.encodebytes(PAGE.encode())),
}


@pytest.mark.parametrize("form", PAGES)
def test_a_web_page(form):
    table = read(PAGES[form])
    assert (headers(table), cells(table)) == (NAMES, JOBS)
    assert "--sheet" in notes(table)


def test_cells_that_span():
    rows = "<tr><th>Unit<th>Mode<th>Part<th>Hours<tr><td rowspan=2>A<td colspan=2>Leak<td>5<tr><td>Wear<td>Rod<td>7"
    assert cells(read(f"<table>{rows}")) == [["A", "Leak", "", "5"], ["A", "Wear", "Rod", "7"]]


def test_two_tables_of_data_need_a_choice():
    page = "<table><tr><th>hours<tr><td>5<tr><td>7</table><table><tr><th>km<tr><td>80<tr><td>90</table>"
    with pytest.raises(InputError, match="--sheet"):
        read(page)
    assert cells(read(page, sheet="2")) == [["80"], ["90"]]


XML = """<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="long"><NumberFormat ss:Format="[h]:mm"/></Style></Styles>
<Worksheet ss:Name="Portada"><Table><Row><Cell><Data ss:Type="String">Planta</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Datos"><Table>
<Row ss:Index="3"><Cell ss:Index="2"><Data ss:Type="String">Fecha</Data></Cell>
<Cell ss:MergeAcross="1"><Data ss:Type="String">Horas</Data></Cell>
<Cell><Data ss:Type="String">Falló</Data></Cell></Row>
<Row><Cell/><Cell><Data ss:Type="DateTime">2024-01-05T08:30:00.000</Data></Cell>
<Cell><Data ss:Type="Number">1.208</Data></Cell><Cell ss:Index="5"><Data ss:Type="Boolean">1</Data></Cell></Row>
<Row><Cell ss:Index="3" ss:StyleID="long"><Data ss:Type="DateTime">1900-01-01T06:00:00.000</Data></Cell>
<Cell ss:Index="5"><Data ss:Type="Error">#N/A</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def test_an_xml_spreadsheet():
    table = read(XML)
    assert (headers(table), table.rows) == (["Fecha", "Horas", "Falló"], [4, 5])
    assert cells(table) == [[dt.datetime(2024, 1, 5, 8, 30), 1.208, True], ["", dt.timedelta(hours=30), "#N/A"]]
    assert "Portada" in notes(table)


@pytest.mark.parametrize("text", [XML[:-30], "<?xml version='1.0'?><a/>", "<html><p>Sin datos", "MIME-Version: 1.0\n"])
def test_markup_with_no_table_is_refused(text):
    with pytest.raises(InputError, match=r"\.xlsx"):
        read(text)


@pytest.mark.parametrize("count", [1, 2, 3, 80])
@pytest.mark.parametrize("title", [[], [["Relatório", "01/10/2025"], ["Date", "Time"], ["01/10/2025", "08:00"]]])
def test_the_header_of_a_wide_export_with_unknown_names(count, title):
    names = ["Zlecenie", "Kiedy", "2024", "X", *(f"Pole {a}{b}" for a in "abcd" for b in "klmnopqrst")]
    words = ["failure time; date", "Bomba"] * 20
    jobs = [[f"WO2597{k:02}", f"{k % 28 + 1}/01/2024", "7", "Sim", *words] for k in range(count)]
    table = read(written([*title, names, *jobs]))
    assert (headers(table), cells(table)) == (names, jobs)


def test_a_row_of_words_among_the_data_is_no_header():
    names = ["Obiekt", "Kiedy", "Opis", "Typ"]
    jobs = [
        ["Pump", "2024-01-05", "leak", "CM"],
        ["Pump", "no date", "failure", "CM"],
        ["Fan", "2024-02-05", "x", "CM"],
    ]
    table = read(written([names, *jobs]))
    assert (headers(table), cells(table)) == (names, jobs)


@pytest.mark.parametrize(
    "text",
    [
        ",foo,bar\n0,50,F\n1,70,S\n",
        '"","foo","bar"\n"1",50,"F"\n"2",70,"S"\n',
        '"foo","bar"\n"4",50,"F"\n"9",70,"S"\n',
        '"foo" "bar"\n"1" 50 "F"\n"2" 70 "S"\n',
        "hours\tstatus\n1\t50\tF\n2\t70\tS\n",
    ],
)
def test_row_numbers_with_no_name(text):
    table = read(text)
    assert headers(table) in (["", "foo", "bar"], ["", "hours", "status"])
    assert [row[1:] for row in cells(table)] == [["50", "F"], ["70", "S"]]


def test_a_numbered_list_whose_last_column_has_no_name():
    assert headers(read("N;Horas\n1;50;F\n2;70;S\n")) == ["N", "Horas", ""]


def test_a_description_that_says_total_is_data():
    jobs = [
        ["Total loss of oil", "P1", "2024-01-05", ""],
        ["Total", "P1", "2024-01-09", "3"],
        ["Falla total", "P2", "", "2"],
        *[["Leak", "P2", f"2024-02-0{day}", "1"] for day in range(1, 6)],
        ["Parada total", "", "2024-03-05", "4"],
    ]
    table = read(
        written([["Text", "Asset", "Date", "Hours"], *jobs, ["Total P2", "", "", "7"], ["Total", "", "", "14"]])
    )
    assert (cells(table), table.account.skipped) == (jobs, {"total_row": [11, 12]})


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize("name", ["Manutenção", "VIBRAÇÃO", "Peça", "Máquina", "Avería", "Cañería nº 2", "Câmara"])
def test_spanish_and_portuguese_code_pages(name, encoding):
    table = read(f"Equipo;Horas\n{name};5\n", encoding)
    assert cells(table) == [[name, "5"]]
    assert "garbled" not in notes(table)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Łożysko główne", "cp1250"),
        ("Čerpadlo řídicí", "cp1250"),
        ("Насос главный", "cp1251"),
        ("离心泵 压缩机", "gbk"),
    ],
)
def test_an_unknown_code_page_is_noted(names, encoding):
    content = f"Asset;Hours\n{names};5\n".encode(encoding)
    assert "garbled" in notes(read(content)) and "--encoding" in notes(read(content))
    account = Account()
    assert read_delimited(content, ReadOptions(encoding=encoding), account).rows[1][0] == names
    assert not account.notes
