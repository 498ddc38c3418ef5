"""The committed templates, as stored and as LibreOffice Calc recalculates them."""

import re

import numpy as np
import openpyxl
import pytest

import rmes_xl as r
from benchmarks.simulate import grp_gaps
from rmes_xl.books.generate import generate
from rmes_xl.language import LANGUAGES, catalogue, speaking
from rmes_xl.udfs import FORMULAS
from tests.support import ROOT, close
from tests.support.books import beside, differences, parts, stored, with_wrong_values

WORDS = catalogue("en", "books")


def template(language):
    return ROOT / "workbook" / f"rmes-xl-{language}.xlsm"


def test_generated_files_are_current(tmp_path):
    def skeleton(path):
        """Everything but the numbers, whose last digits depend on the processor."""
        return {name: re.sub(rb"(<(?:c:)?v>)-?[\d.e+-]+<", rb"\1<", content) for name, content in parts(path).items()}

    for fresh in generate(tmp_path):
        kept = ROOT / fresh.relative_to(tmp_path)
        if fresh.suffix == ".xlsm":
            old, new = skeleton(kept), skeleton(fresh)
            stale = [name for name in old | new if old.get(name) != new.get(name)] + differences(
                stored(kept), stored(fresh)
            )
        else:
            stale = kept.read_bytes() != fresh.read_bytes()
        assert not stale, "run: python -m rmes_xl.books.generate"


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_colleague_with_no_python_sees_everything(language):
    words, values, files = catalogue(language, "books"), stored(template(language)), parts(template(language))
    visible = [cell for name, rows in values.items() if name[0] != "_" for row in rows for cell in row]
    assert not [cell for cell in visible if isinstance(cell, str) and cell.startswith("#")]
    assert visible.count(words["yes"]) > 35 and words["no"] not in visible
    assert words["ok"] not in visible and words["connected"] not in visible
    assert b"fullCalcOnLoad" not in files["xl/workbook.xml"]
    charts = [content for name, content in files.items() if name.startswith("xl/charts/chart")]
    assert len(charts) == 17
    for chart in charts:
        drawn = re.findall(rb"(?s)<c:yVal>.*?</c:yVal>", chart)
        assert drawn and all(b"<c:numCache>" in series and b"<c:pt " in series for series in drawn)
        assert chart.count(b"<c:title>") == 3


def test_no_english_in_the_spanish_book():
    spanish = set(catalogue("es", "books").values())
    english = {text for text in WORDS.values() if text not in spanish} - {"ex_times"}
    values = stored(template("es"))
    assert not english & {cell for name, rows in values.items() if name[0] != "_" for row in rows for cell in row}


def test_formulas_are_written_as_excel_needs_them():
    files = parts(template("en"))
    sheets = b"".join(content for name, content in files.items() if name.startswith("xl/worksheets/sheet")).decode()
    ours = re.compile(rf"\b({'|'.join(FORMULAS)})\(")
    calls = [
        (cell, how, text)
        for cell, how, text in re.findall(r"<c ([^>]*)><f([^>]*)>([^<]*)</f>", sheets)
        if ours.search(text)
    ]
    assert {name for *_, text in calls for name in ours.findall(text)} == set(FORMULAS)
    assert all('t="array"' in how for _, how, _ in calls)
    assert not [how for cell, how, _ in calls if 'cm="1"' in cell and ":" in how]  # nothing spills
    for sheet in openpyxl.load_workbook(template("en")):
        assert (sheet.sheet_state == "hidden") == sheet.title.startswith("_")
        assert sheet.title[0] == "_" or (
            sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
        )


@pytest.mark.parametrize("language", LANGUAGES)
def test_calc_recalculates_to_the_stored_values(calc, tmp_path, language):
    words, values = catalogue(language, "books"), stored(template(language))
    with speaking(language):
        calc.load(with_wrong_values(template(language), tmp_path / "book.xlsm"))
        live = {name: calc.read(name) for name in values}
    assert differences(values, live, skip=(words["sheet_start"], words["sheet_check"])) == []
    assert beside(live[words["sheet_check"]], words["overall"]) == ["OK"]
    assert any(words["connected"] in row for row in live[words["sheet_start"]])


@pytest.fixture(scope="module")
def book(office, tmp_path_factory):
    from rmes_xl.hosts.calc.session import Calc

    with Calc() as session:
        session.load(with_wrong_values(template("en"), tmp_path_factory.mktemp("live") / "book.xlsm"))
        yield session


def paste(book, key, rows):
    sheet = WORDS[f"sheet_{key}"]
    book.write(sheet, f"A2:{'BC'[len(rows[0]) - 2]}2100", rows)
    shown = book.read(sheet, "D1:M90")
    return lambda label, skip=0: beside(shown, WORDS[label], skip), [
        cell for row in shown for cell in row if isinstance(cell, str)
    ]


def no_errors(texts):
    return not [text for text in texts if text.startswith(("#", "Warning"))]


def lives(size):
    rng = np.random.default_rng(size)
    return np.round(3 + 50 * rng.weibull(1.7, size), 2), np.arange(size) % 4 != 1


def status(failed):
    return np.where(failed, "F", "S").tolist()


@pytest.mark.parametrize("size", [5, 2000])
def test_life_and_replacement_follow_pasted_data(book, size):
    (times, failed), counts = lives(size), np.arange(size) % 2 + 1
    values, texts = paste(book, "life", list(zip(times.tolist(), status(failed), counts.tolist())))
    fit = r.fit_weibull(times, failed, counts)
    assert no_errors(texts) and [values(key)[0] for key in ("beta", "alpha", "failures")] == close(
        [fit.beta, fit.alpha, fit.failures]
    )
    plotted = [row for row in book.read("_" + WORDS["sheet_life"]) if any(isinstance(cell, float) for cell in row)]
    assert len(plotted) >= fit.failures
    values, texts = paste(book, "replacement", list(zip(times.tolist(), counts.tolist())))
    assert no_errors(texts)
    assert values("optimal_time") == close([r.optimal_replacement(400, 3000, fit.beta, fit.alpha).time])
    assert values("spares_spares") == [
        r.failure_forecast(1000, times, fit.beta, fit.alpha, counts, confidence=0.95).spares
    ]


@pytest.mark.parametrize("size", [8, 2000])
def test_repairable_follows_pasted_data(book, size):
    gaps, failed = grp_gaps(np.random.default_rng(2), 2.2, 40 * size, 0.3, size), np.arange(size) < size - 1
    values, texts = paste(book, "repairable", list(zip(gaps, status(failed))))
    fit = r.fit_grp(gaps, failed)
    assert no_errors(texts) and values("q") == close([fit.q, *fit.bounds("q")])
    ahead = r.expected_failures(1000, fit.beta, fit.alpha, fit.q, virtual_age=fit.virtual_age, running=fit.running)
    assert values("failures_ahead")[0] == close(ahead.mean)


@pytest.mark.parametrize("size", [3, 2000])
def test_sequential_follows_pasted_data(book, size):
    times, failed = lives(size)
    values, texts = paste(book, "sequential", list(zip((20 * times).tolist(), status(failed))))
    test = r.sequential_test(20 * times, 2, 0.5, 3, 0.005, failed, time_unit=1000)
    assert no_errors(texts) and f"Trial {size}" in texts
    assert (values("w")[0], values("stop_at")) == (close(test.w[-1]), [test.stop_at or "—"])


@pytest.mark.parametrize("size", [4, 2000])
def test_grouped_follows_pasted_data(book, size):
    lower, counts = 100.0 + 5 * np.arange(size), np.arange(size) % 7 + 1
    values, texts = paste(book, "grouped", list(zip(lower.tolist(), (lower + 5).tolist(), counts.tolist())))
    assert no_errors(texts) and values("beta")[0] == close(r.fit_intervals(lower, lower + 5, counts).beta)
    candidates = 105 * np.array([0, 0.2, 0.4, 0.6, 0.8, 0.9])
    assert values("best_gamma") == close([r.gamma_scan(lower + 5, counts, candidates).best])


def test_too_many_rows_warn_and_an_error_shows_its_reason(book):
    _, texts = paste(book, "life", [[1.0 + k, "F", None] for k in range(2001)])
    assert any(text.startswith("Warning: more than 2000 rows") for text in texts)
    values, texts = paste(book, "life", [[5.0, "F", None], ["41O", "F", None], [9.0, "S", None]])
    assert values("beta")[0] == "#VALUE!" and any('times, row 3: "41O"' in text for text in texts)


def test_the_self_check_can_fail_and_distrusts_a_stale_row(book):
    sheet = WORDS["sheet_check"]
    row = 1 + [row[0] for row in book.read(sheet)].index("WEIBULL_FIT")
    book.write("_" + sheet, f"F{row}", [["p0123"]])
    assert beside(book.read(sheet), WORDS["overall"]) == [WORDS["pending"]]
    book.write(sheet, f"B{row + 1}", [[2.0]])
    assert beside(book.read(sheet), WORDS["overall"]) == [WORDS["failed"]]
