"""The working sheets as a user drives them, in one session of Calc."""

import datetime as dt
import re

import numpy as np
import openpyxl
import pytest
from scipy import special, stats

import rmes_xl as r
from benchmarks.simulate import grp_gaps
from rmes_xl.books.template.samples import sample
from rmes_xl.hosts.calc.session import Calc
from rmes_xl.language import LANGUAGES, catalogue
from rmes_xl.planning.groups import study
from rmes_xl.planning.options import PlanOptions
from rmes_xl.reading.cells.text import column_letter
from rmes_xl.records.groups import Group
from tests.books.test_template import WORDS, template
from tests.support import FILES, close
from tests.support.books import beside, with_wrong_values
from tests.support.template import template_part

DATA_COLUMNS = {"life": 3, "replacement": 2, "repairable": 4, "sequential": 2, "grouped": 3}
DASH = ["—"]


@pytest.fixture(scope="module")
def book(office, tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    with Calc() as session:
        session.load(with_wrong_values(template_part(folder / "part.xlsm", DATA_COLUMNS), folder / "book.xlsm"))
        yield session


class Page:
    """One working sheet, by the labels that its user sees."""

    def __init__(self, book, key):
        self.book, self.name, self.columns = book, WORDS[f"sheet_{key}"], DATA_COLUMNS[key]
        self.look()

    def look(self):
        self.rows = self.book.read(self.name, "E1:N90")
        self.texts = [cell for row in self.rows for cell in row if isinstance(cell, str)]
        return self

    def paste(self, rows):
        full = [[*row, *[None] * (self.columns - len(row))] for row in rows or [[]]]
        self.book.write(self.name, f"A2:{column_letter(self.columns - 1)}2100", full)
        return self.look()

    def enter(self, label, value, wide=False):
        if self[label] == [value]:
            return self
        row = next(k for k, cells in enumerate(self.rows) if WORDS[label] in cells)
        column = 4 + self.rows[row].index(WORDS[label]) + (2 if wide else 3)
        self.book.write(self.name, f"{column_letter(column)}{row + 1}", [[value]])
        return self.look()

    def __getitem__(self, label):
        return beside(self.rows, WORDS[label])

    def says(self, key):
        return any(WORDS[key].partition("{")[0] in text for text in self.texts)

    @property
    def verdict(self):
        return next(cell for cell in self.rows[5] if cell)

    @property
    def sound(self):
        return not [text for text in self.texts if text.startswith(("#", "Warning"))]


def lives(size):
    rng = np.random.default_rng(size)
    return np.round(3 + 50 * rng.weibull(1.7, size), 2), np.arange(size) % 4 != 1


def status(failed):
    return np.where(failed, "F", "S").tolist()


def figures(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*", text)]


# These first tests need the samples, and the inputs that no test has typed over yet.


def test_the_sample_pump_is_overdue_and_its_axes_follow_the_unit(book):
    page = Page(book, "repairable")
    run, (every,) = sum(sample("pump_simulated")[0]) + 150, page["overhaul_time"]
    assert page.says("sample_repairable") and page.says("overhaul_overdue")
    assert figures(page.verdict) == [round(run - every), round(every), run]
    assert "Total running time (km)" in page.enter("unit", "km").texts
    assert not [text for text in page.texts if "(h)" in text]
    page.enter("unit", "h")


def test_sample_rows_left_under_a_paste_are_pointed_out(book):
    assert Page(book, "replacement")["cost_failure"] == [3000]
    book.write(WORDS["sheet_life"], "A2:A3", [[10.0], [20.0]])
    page = Page(book, "life")
    assert page.says("sample_remains") and not page.says("sample_life")


@pytest.mark.parametrize("key", ["life", "replacement", "repairable", "sequential", "grouped"])
def test_an_empty_sheet_says_what_to_paste_and_keeps_nothing_of_the_sample(book, key):
    page = Page(book, key) if key == "replacement" else Page(book, key).paste([])
    assert page.sound and page.says(f"empty_{key}") and not page.says(f"sample_{key}")
    shown = [cell for row in page.rows for cell in row if isinstance(cell, float)]
    assert set(shown) <= {0, 0.3, 0.9, 0.95, 24}  # defaults that suit any data
    assert not any(cell for row in book.read(page.name, "A2:B60") for cell in row)


def test_the_empty_book_has_no_error_even_out_of_sight(book):
    assert [error for error in book.errors() if error["code"] != "#N/A"] == []


def test_own_data_are_asked_for_their_costs_and_their_prior(book):
    Page(book, "life").paste([[time] for time in (80.0, 95.0, 100.0, 104.0, 111.0, 120.0)])
    page = Page(book, "replacement")
    assert page.sound and page.says("replace_needs_costs") and page.says("spares_need")
    assert page["optimal_time"] == page["spares_spares"] == DASH
    page = Page(book, "repairable").paste([[gap] for gap in sample("pump_simulated")[0][:-1]])
    assert page.sound and page["overhaul_time"] == DASH and page["cost_repair"] == []
    page = Page(book, "sequential").paste([[5.0], [7.0]])
    assert page.sound and page.says("sequential_needs") and page["mttf"] == DASH * 3


def priced_replacement(book):
    return Page(book, "replacement").enter("cost_planned", 400).enter("cost_failure", 3000).enter("horizon", 10)


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        ([[time] for time in (900.0, 2100.0, 3300.0, 4100.0, 6800.0, 9000.0)], "random"),
        ([[100.0], [101.0], [103.0]], "more_data"),
        ([[time] for time in (0.1, 0.5, 2.0, 9.0, 40.0, 300.0, 2000.0, 15000.0)], "early"),
        ([*([100.0 + k, "F"] for k in range(10)), [5000.0, "S", 90.0]], "contradicted"),
    ],
)
def test_replacement_gives_no_age_where_life_data_shows_no_wear(book, rows, verdict):
    assert Page(book, "life").paste(rows).says(f"reading_{verdict}")
    page = priced_replacement(book)
    assert page.verdict == WORDS[f"replace_{verdict}"] and page["optimal_time"] == DASH


@pytest.mark.parametrize("size", [30, 2000])
def test_life_and_replacement_follow_pasted_data(book, size):
    (times, failed), counts = lives(size), np.arange(size) % 2 + 1
    page = Page(book, "life").paste(list(zip(times.tolist(), status(failed), counts.tolist())))
    fit = r.fit_weibull(times, failed, counts)
    assert page.sound
    assert [page[key][0] for key in ("beta", "alpha", "failures")] == close([fit.beta, fit.alpha, fit.failures])
    plotted = [row for row in book.read("_" + page.name) if any(isinstance(cell, float) for cell in row)]
    assert len(plotted) >= fit.failures
    page = priced_replacement(book).paste(list(zip(times.tolist(), counts.tolist())))
    best = r.optimal_replacement(400, 3000, fit.beta, fit.alpha)
    assert page.sound and page["optimal_time"] == close([best.time])
    assert figures(page.verdict) == [round(best.time, 1), round(100 * best.saving)]
    stock = r.spares_needed(10, times, fit.beta, fit.alpha, best.time, confidence=0.95, counts=counts)
    assert page["spares_spares"] == [stock.spares]


def test_the_spares_follow_the_verdict(book):
    rows = [line.split() for line in (FILES / "misread" / "pasted_lives.tsv").read_text().splitlines()]
    Page(book, "life").paste([[float(time), state] for time, state in rows])
    page = Page(book, "replacement").paste([[2100.0], [3300.0], [1200.0]])
    page.enter("cost_planned", 4_200_000).enter("cost_failure", 48_000_000).enter("horizon", 6000)
    # The planned changes alone take 8: at 380, 2860 and 5340; at 0, 2480 and 4960; at 1280 and 3760.
    assert page.sound and figures(page.verdict)[0] == pytest.approx(2480, abs=5) and page.says("spares_at_age")
    assert page["spares_spares"] == [9] and 8 < page["spares_planned"][0] + page["spares_mean"][0] < 8.3
    page.enter("cost_failure", 4_200_000)
    assert page.says("replace_no_gain") and page.says("spares_at_failure") and page["spares_planned"] == [0]
    page.enter("policy", WORDS["policy_minimal"], wide=True)
    assert page.says("spares_minimal") and page["spares_spares"] == DASH
    page.enter("policy", WORDS["policy_age"], wide=True)
    Page(book, "life").paste([[1990.0], [2000.0], [2010.0]])  # too few for a shape: 9 failures at their rate
    assert page.look().says("spares_by_rate") and page["spares_spares"] == [stats.poisson.ppf(0.95, 9)]


def test_lists_and_reasons_use_the_sheets_labels(book):
    page = Page(book, "life").paste([[5.0, "F"], [7.0, "F"], [9.0, "S"]])
    page.enter("method", "Maximum likelihood", wide=True)
    assert page["beta"][0] == pytest.approx(
        stats.weibull_min.fit(stats.CensoredData([5, 7], right=[9]), floc=0)[0], 1e-3
    )
    assert any("The method Moments cannot" in text for text in page.enter("method", "Moments", wide=True).texts)
    page.enter("method", WORDS["method_rry"], wide=True).paste([[5.0, "F"], ["41O", "F"], [9.0, "S"]])
    assert page["beta"][0] == "#VALUE!" and any(text.startswith('Time, row 3: "41O"') for text in page.texts)
    page.paste([[1.0 + k, "F"] for k in range(2001)])
    assert any(text.startswith("Warning: more than 2000 rows") for text in page.texts)
    book.write(page.name, "A2:C2100", [])  # so that later edits are quick


@pytest.mark.parametrize("size", [8, 2000])
def test_repairable_follows_pasted_data(book, size):
    gaps, failed = grp_gaps(np.random.default_rng(2), 2.2, 40 * size, 0.3, size), np.arange(size) < size - 1
    page = Page(book, "repairable").paste(list(zip(gaps, status(failed))))
    fit, (horizon,) = r.fit_grp(gaps, failed), page["horizon"]
    assert page.sound and page["q"] == close([fit.q, *fit.bounds("q")]) and 0.1 < horizon / sum(gaps) < 0.3
    ahead = r.expected_failures(horizon, fit.beta, fit.alpha, fit.q, virtual_age=fit.virtual_age, running=fit.running)
    assert page["failures_ahead"][0] == close(ahead.mean)


AGEING = [900.0, 420.0, 330.0, 260.0, 240.0, 190.0, 200.0, 150.0, 160.0, 120.0, 130.0, 100.0]


STEADY = [300.0, 120.0, 410.0, 250.0, 90.0, 380.0, 200.0, 310.0]
SUDDEN = [777.0, 8.0, 855.0, 307.0, 526.0, 3.0, 15.0, 3.0, 10.0, 14.0, 7.0, 3.0]


@pytest.mark.parametrize(
    ("gaps", "running", "overhaul", "advice", "said"),
    [
        (AGEING, 0, 60_000, "overhaul", "due_in"),
        (AGEING, 0, 1e9, "worsening_no_overhaul", "no_gain"),
        (AGEING, 0, 3000, "overhaul", "overdue"),
        (SUDDEN, 0, 3000, "worsening_unexplained", "not_age"),
        (AGEING[::-1], 0, 3000, "improving", "improving"),
        (STEADY, 0, 3000, None, "none"),
        (STEADY, 9000, 3000, None, "none"),
        (AGEING[:4], 0, 3000, "few", "few"),
    ],
)
def test_the_sheet_and_the_plan_agree_on_an_overhaul(book, gaps, running, overhaul, advice, said):
    times = np.array([*gaps, running] if running else gaps)
    failed = np.arange(times.size) < len(gaps)
    plan = study(Group("P", times, failed), True, True, PlanOptions(cost_planned=overhaul, cost_failure=1000), None)
    assert plan.verdict.advice == advice if advice else plan.trend == "none"
    page = Page(book, "repairable").paste(list(zip(times.tolist(), status(failed))))
    assert page.enter("cost_overhaul", overhaul).enter("cost_repair", 1000).says(f"overhaul_{said}")
    intervals = [cell for cell in page["overhaul_time"] if isinstance(cell, float)]
    assert intervals == (close([plan.verdict.replace_at]) if advice == "overhaul" else [])


def test_dates_in_any_order_give_the_verdict_of_their_times(book):
    page = Page(book, "repairable").enter("cost_overhaul", 3000).enter("cost_repair", 1000)
    by_times = page.paste([*([gap, "F"] for gap in AGEING), [50.0, "S"]]).verdict
    start = (dt.date(2024, 1, 1) - dt.date(1899, 12, 30)).days
    stops = start + (np.cumsum(AGEING) + 6 * np.arange(len(AGEING))) / 24  # each repair takes 6 h
    rows = [[None, None, stop, stop + 0.25] for stop in np.random.default_rng(1).permutation(stops).tolist()]
    page.paste(rows).enter("start_at", start, wide=True).enter("as_of", float(stops[-1]) + 56 / 24, wide=True)
    assert page.sound and page.verdict == by_times and page["running"] == pytest.approx([50])
    assert page.enter("unit", "days")["total_run"] == pytest.approx([(sum(AGEING) + 50) / 24])
    assert page.enter("unit", "km").verdict == WORDS["per_day_needed"] and page.sound
    page.enter("unit", "h").enter("as_of", start + 1, wide=True)
    assert page.verdict.startswith(WORDS["col_failed_at"]) and "end_at" not in page.verdict


@pytest.mark.parametrize(("size", "stops"), [(3, False), (2000, True)])
def test_sequential_derives_its_prior_and_its_cost(book, size, stops):
    times, failed = lives(size)
    page = Page(book, "sequential").paste(list(zip(times.tolist(), status(failed))))
    page.enter("known_beta", 2).enter("expected_life", 50).enter("sure", WORDS["sure_similar"], wide=True)
    factor, n = special.gamma(1.5), failed.sum()
    mean = factor * np.sqrt((2 * (50 / factor) ** 2 + (times**2).sum()) / (n + 2))
    assert page.sound and page["mttf"][0] == close(mean) and f"Trial {size}" in page.texts
    assert page["failures_needed"] == [8]  # (1.645 / (2 ln 1.3))² = 9.8, of which the prior gives 2
    assert page.says("reading_stop") == stops != page.says("reading_go_on")
    assert not page.says("prior_conflict")
    assert stops or page.enter("expected_life", 5000).says("prior_conflict")


@pytest.mark.parametrize("size", [4, 2000])
def test_grouped_follows_pasted_data(book, size):
    lower, counts = 100.0 + 5 * np.arange(size), np.arange(size) % 7 + 1
    page = Page(book, "grouped").paste(list(zip(lower.tolist(), (lower + 5).tolist(), counts.tolist())))
    assert page.sound and page["beta"][0] == close(r.fit_intervals(lower, lower + 5, counts).beta)
    candidates = 105 * np.array([0, 0.2, 0.4, 0.6, 0.8, 0.9])
    assert page["best_gamma"] == close([r.gamma_scan(lower + 5, counts, candidates).best])


def test_survivors_in_classes_leave_the_scan_out_with_no_error(book):
    page = Page(book, "grouped").paste([[0.0, 5.0, 2], [5.0, 9.0, 6], [9.0, 14.0, 5], [14.0, None, 3]])
    assert page.sound and page["best_gamma"] == DASH and page.says("scan_needs")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_panels_fill_a_page_keep_their_rows_and_list_no_token(language):
    words, workbook = catalogue(language, "books"), openpyxl.load_workbook(template(language))
    for key in DATA_COLUMNS:
        sheet = workbook[words[f"sheet_{key}"]]
        first, last = re.search(r"!\$(\w)\$1:\$\w\$(\d+)", sheet.print_area).groups()
        heights = [sheet.row_dimensions[row].height for row in range(1, int(last) + 1)]
        assert first in "EF" and sheet.page_setup.fitToHeight != 0
        assert None not in heights and 800 < sum(heights) < 1150
        listed = {
            item for rule in sheet.data_validations.dataValidation for item in rule.formula1.strip('"').split(",")
        }
        assert not listed & {"rry", "mle", "by_size", "age", "minimal", "lr", "kijima1", "auto"}
        costs = {words[name] for name in words if name.startswith("cost_") or "_cost_rate" in name}
        for label in (cell for row in sheet["E1:N90"] for cell in row if cell.value in costs):
            assert label.offset(column=3).alignment.shrink_to_fit  # so that no cost shows as ###
