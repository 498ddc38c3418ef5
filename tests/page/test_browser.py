"""The page in Chromium. What it downloads is compared with what the command writes."""

import csv
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from rmes_xl import limits
from rmes_xl.page import runtime
from tests.support import EXAMPLES, MISREAD, ROOT, run
from tests.support.books import changed_parts, stored
from tests.support.browser import PATIENCE, Visitor, chromium, serving

FLEET, FLEET_COSTS, ORDERS = (EXAMPLES / f"{name}_simulated.csv" for name in ("fleet", "fleet_costs", "orders"))
VALUES, FORMULAS = "Download with values alone (.xlsx)", "With formulas (.xlsm)"


@pytest.fixture(scope="module")
def server():
    with serving() as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def started(browser, server, tmp_path_factory):
    visitor = Visitor(browser, server, tmp_path_factory.mktemp("page"))
    visitor.wait()
    return visitor


@pytest.fixture
def user(started, server):
    """Starting takes long, so one page serves. Whatever a test does there, nothing more is requested."""
    started.errors.clear()
    requests, asked = [*started.requests], [*server.asked]
    yield started
    assert (started.errors, started.requests, server.asked) == ([], requests, asked)
    if started.page.locator("html").get_attribute("lang") == "es":
        started.press("English")
    if started.page.get_by_role("button", name="Start again").is_enabled():
        started.press("Start again")


def assert_is_the_commands(book, *arguments):
    expected = book.with_stem("command")
    done = run("report", *arguments, "-o", expected, "--force")
    assert done.exit_code == 0, done.output
    assert changed_parts(book, expected) == []


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), delimiter=";"))[1:]


def saved(path, rows, encoding="utf-8"):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    return path


def test_only_the_runtime_is_requested(started, server):
    wanted = [server.address + file.name for file in runtime.FILES]
    assert [url for url in started.requests if not url.startswith("data:")] == [started.file.as_uri(), *wanted]
    assert server.asked == [("GET", f"/pyodide/{file.name}") for file in runtime.FILES]


def test_the_policy_stops_a_request_outside_the_runtimes_folder(started, server):
    outside, asked = server.address.replace("pyodide", "other"), [*server.asked]
    attempt = "address => fetch(address).then(() => 'sent', () => 'stopped')"
    assert started.page.evaluate(attempt, outside) == "stopped" and server.asked == asked
    assert started.page.evaluate(attempt, server.address + "pyodide.mjs") == "sent"


def test_the_example(user):
    user.press("Try the example")
    assert user.tiles["Assets"] == str(len({row[1] for row in rows_of(FLEET)[1:]}))
    assert "simulated" in user.text(".files")
    user.press("Confirm the reading")
    user.press("Make the plan")
    assert "Replacements that pay" in user.text()
    inked = "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"
    for chart in ("Downtime (h), by component", "Weibull plot of PERF · Compresor"):
        assert user.page.get_by_role("img", name=chart).evaluate(inked)
    for kind in (VALUES, FORMULAS):
        assert_is_the_commands(user.download(kind), FLEET, "--failure-kinds", "PM01", "--costs", FLEET_COSTS)


def test_a_windows_1252_file_in_spanish_with_typed_and_pasted_costs(user, tmp_path):
    path = saved(tmp_path / "órdenes.csv", rows_of(ORDERS), "cp1252")
    user.press("Español")
    user.control("Elegir archivos").set_input_files(path)
    user.wait()
    assert "Válvula" in user.text(".rows")
    user.press("Confirmar la lectura")
    user.type("Costo planificado: Compresor Válvula", "300,5")
    user.type("Costo de una falla: Compresor Válvula", "4000")
    user.paste("O pegue una tabla de costos", "Rodamiento\t450\t4200\n")
    user.press("Hacer el plan")
    book = user.download("Descargar solo con valores (.xlsx)")
    assert book.name == "órdenes-informe.xlsx"
    costs = saved(tmp_path / "costs.csv", [["Compresor", "Válvula", "300,5", 4000], ["", "Rodamiento", 450, 4200]])
    assert_is_the_commands(book, path, "--costs", costs, "--lang", "es")


def test_a_workbook_that_needs_answers(user):
    path = MISREAD / "sheet_asked_late.xlsx"
    user.drop(path)
    expect(user.page.get_by_role("button", name="Confirm the reading")).to_be_disabled()
    user.page.get_by_role("radio", name="SOLICITANTE").check()
    user.press("Answer")
    user.choose("What Manutenção Corretiva counts as", "Failure")
    user.press("The rest are not failures")
    assert (user.tiles["Assets"], user.tiles["Failures"]) == ("4", "20")
    user.press("Confirm the reading")
    user.press("Make the plan")
    flags = ["--group", "SOLICITANTE", "--kind", "TIPO SERVIÇO", "--failure-kinds", "Manutenção Corretiva"]
    assert_is_the_commands(user.download(VALUES), path, *flags)


def test_a_second_month_reuses_the_answers(user, tmp_path):
    user.drop(saved(tmp_path / "first.csv", rows_of(FLEET)[:700]))
    user.choose("What PM01 counts as", "Failure")
    user.press("The rest are not failures")
    user.press("Confirm the reading")
    user.type("Part for radiador", "Enfriador")
    user.paste("Planned cost: PERF Compresor", "1800\t16070")
    user.press("Make the plan")
    earlier = user.download(VALUES)
    user.press("Start again")
    user.drop(FLEET, earlier)
    assert f"Earlier report: {earlier.name}" in user.text(".files")
    user.press("Confirm the reading")
    expect(user.control("Part for radiador")).to_have_value("Enfriador")
    expect(user.control("Cost of a failure: PERF Compresor")).to_have_value("16070")
    user.press("Make the plan")
    assert "What has changed since the earlier report" in user.text()
    assert_is_the_commands(user.download(VALUES), FLEET, "--like", earlier)


def test_html_in_a_header_a_cell_or_a_files_name_stays_text(user, tmp_path):
    markup = "<img src=x onerror=window.hit=1><b>"
    header, *rows = rows_of(ORDERS)
    header[1] = f"Equipo {markup}"
    rows = [[*row[:2], f"={row[2]} </script>{markup}", *row[3:]] for row in rows]
    user.drop(saved(tmp_path / "a&lt;b.csv", [header, *rows]))
    assert header[1] in user.text(".rows") and "a&lt;b.csv" in user.text(".files")
    for step in ("Confirm the reading", "Make the plan"):
        assert user.page.locator("img").count() == 0
        user.press(step)
        assert f"=Válvula </script>{markup}" in user.text()
    assert user.page.locator("img").count() == 0 and user.page.evaluate("window.hit") is None
    cells = [cell for sheet in openpyxl.load_workbook(user.download(VALUES)) for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells if "onerror" in str(cell.value)} == {"s"}


def test_pasted_cells_by_keyboard_alone(user):
    def tab_to(name):
        for _ in range(60):
            user.page.keyboard.press("Tab")
            if name in user.page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent"):
                return
        pytest.fail(f"the keyboard does not reach {name}")

    def press(key):
        user.page.keyboard.press(key)
        user.wait()

    user.paste("Or paste cells", "\n".join("\t".join(row) for row in rows_of(ORDERS)))
    tab_to('What "Costo"')
    press("Home")
    assert user.page.evaluate("document.activeElement.ariaLabel") == 'What "Costo" (G) holds'
    assert "Cost" not in user.text(".used")
    for name in ("Confirm the reading", "Make the plan"):
        tab_to(name)
        press("Enter")
    tab_to(VALUES)
    with user.page.expect_download(timeout=PATIENCE) as download:
        press("Space")
    download.value.save_as(book := user.folder / "pasted.xlsx")
    assert "pasted cells" in stored(book)["Plan"][1][0]
    assert user.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_typing_goes_on_while_python_answers(user):
    user.drop(ORDERS)
    user.press("Confirm the reading")
    boxes = user.page.locator("td input")
    boxes.first.focus()
    for key in [*"100", "Tab", *"2000", "Tab", *"300", "Tab", *"40"]:
        user.page.keyboard.press(key)
    user.wait()
    for key in [*"00", "Tab"]:
        user.page.keyboard.press(key)
    user.wait()
    assert [boxes.nth(k).input_value() for k in range(4)] == ["100", "2000", "300", "4000"]


def test_a_wrong_or_huge_file_is_refused_and_the_choices_stay(user, tmp_path):
    user.drop(ORDERS)
    user.choose('What "Costo" (G) holds', "Not used")
    before = user.text()
    user.drop(ROOT / "docs" / "images" / "plan-en.png")
    assert "plan-en.png: The file is neither delimited text nor a workbook" in user.text(".refusal")
    assert user.text() == before
    user.press("1. Files")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    user.control("Choose files").set_input_files(tmp_path / "huge.csv")
    user.wait()
    assert "huge.csv: Past the limit" in user.text(".refusal")
    user.press("2. Reading")
    assert user.text() == before


def test_a_runtime_that_is_absent_altered_or_stops_loses_nothing(browser, tmp_path):
    with serving() as server:
        server.instead["pyodide.asm.mjs"] = None
        user = Visitor(browser, server, tmp_path, "es-CL")
        failure = user.page.locator("#failure")
        expect(failure).to_contain_text(f"No se pudo descargar el motor de cálculo desde {server.address}")
        user.press("English")
        user.drop(ROOT / "docs" / "images" / "plan-en.png")
        user.drop(ORDERS)
        server.instead["pyodide.asm.mjs"] = b"export default 1"
        user.press("Try again")
        assert "is not the calculation engine" in failure.inner_text() and not user.page.workers

        server.instead.clear()
        user.page.get_by_role("button", name="Try again").click()
        expect(user.page.locator("#progress")).to_contain_text(re.compile("Starting.*as soon as"), timeout=PATIENCE)
        user.wait()
        assert "plan-en.png" in user.text(".refusal")
        user.drop(ORDERS)
        user.page.get_by_role("button", name="Remove").last.click()
        user.choose('What "Costo" (G) holds', "Not used")
        before = user.text()

        user.page.workers[0].evaluate("() => { JSON.parse = () => { throw new RangeError('out of memory') } }")
        user.press("Confirm the reading")
        assert "The calculation engine stopped" in failure.inner_text()
        user.press("Try again")
        assert user.text() == before and failure.is_hidden()


def test_the_shipped_page_makes_a_plan(browser, tmp_path):
    """With only its address changed, since tests cannot reach the public one."""
    with serving() as server:
        shipped = (ROOT / "workbook" / "rmes-xl.html").read_bytes()
        local = shipped.replace(runtime.ADDRESS.encode(), server.address.encode())
        user = Visitor(browser, server, tmp_path, html=local)
        for step in ("Try the example", "Confirm the reading", "Make the plan"):
            user.press(step)
        assert "Replacements that pay" in user.text() and user.errors == []
