"""What people paste: the same result where the meaning is clear, and otherwise the cause and no number."""

import pytest

import rmes_xl as core
from rmes_xl import udfs
from rmes_xl.books.engine.model import text
from rmes_xl.books.template.samples import sample
from tests.books.no_macros.pages import DASH

TIMES, STATUS = [410, 620, 790, 980, 1200, 333], list("FFSFSF")
BETA = pytest.approx(core.fit_weibull(TIMES, [mark == "F" for mark in STATUS]).beta)


def marked(failure, suspension):
    return [failure if mark == "F" else suspension for mark in STATUS]


def changed(cells, row, cell):
    """With another content in that row of the sheet."""
    return [*cells[: row - 2], cell, *cells[row - 1 :]]


def test_pasting_over_the_sample(page):
    """First, while the sample is there."""
    sheet, (times, status) = page("sheet_life").look(), sample("bearings_simulated")
    assert sheet.says(text("sample_life"))
    edited = core.fit_weibull([5, *times[1:]], [mark == "F" for mark in status])
    assert sheet.paste([5], status[:1], clear=False).named("out_beta") == pytest.approx(edited.beta)
    assert sheet.says(text("sample_remains", row=41))
    sheet.ask("write", sheet.name, "in_times", [[time] for time in range(1, 41)])
    assert sheet.look().says(text("plain_same_status"))
    sheet.paste(times, status).ask("write", sheet.name, "in_times", [[time] for time in range(1, 21)])
    assert sheet.look().verdict == text("plain_sample_status") and sheet.named("out_beta") == DASH
    assert sheet.paste(TIMES, STATUS, clear=False).named("out_beta") != BETA  # rows 8 to 21 are the user's too
    sheet.paste(times, status).paste(["Hours", *TIMES], ["State", *STATUS], clear=False)
    assert sheet.named("out_beta") == BETA and sheet.says(text("plain_left_out", row=41))
    assert page("sheet_replacement").look().row("cost_planned") == []


def test_a_total_under_the_times_gives_no_number(page):
    sheet = page("sheet_life").paste([*TIMES, sum(TIMES)], [])
    assert sheet.verdict == text("plain_row_total", row=8) and sheet.named("out_beta") == DASH
    assert sheet.paste([*TIMES, sum(TIMES)], ["F"] * 7).named("out_beta") != DASH


@pytest.mark.parametrize(
    ("times", "status"),
    [
        (["Tiempo (x1000 h)", *TIMES], ["Falla", *STATUS]),
        ([None, "Rodamiento", None, *TIMES], [None, "Cómo terminó", None, *STATUS]),
        ([*TIMES[:3], None, " ", *TIMES[3:]], [*STATUS[:3], None, "\xa0", *STATUS[3:]]),
        (["Time", *TIMES], ["Censored", *marked(0, 1)]),
        (["Time", *TIMES], ["Estado (1 = falla)", *marked(1, 0)]),
        (TIMES[::-1], STATUS[::-1]),
        *(
            (TIMES, marked(*marks))
            for marks in [
                (" f", "s\xa0"),
                (1, 0),
                ("1", "0"),
                ("=TRUE()", "=FALSE()"),
                ("TRUE", "false"),
                ("FALLÓ", "Suspensión"),
                ("falla", "en servicio"),
                ("S", "N"),
                ("V", "F"),
                ("F", None),
                (None, "S"),
            ]
        ),
    ],
)
def test_the_same_data_written_another_way(page, times, status):
    assert page("sheet_life").paste(times, status).named("out_beta") == BETA
    if "=TRUE()" not in status:
        assert udfs.WEIBULL_FIT(times, status, "beta") == BETA


def test_no_status_means_all_failed_and_a_header_fits_above_500_rows(page):
    times = list(range(1, 501))
    assert page("sheet_life").paste(["t", *times]).named("out_beta") == pytest.approx(core.fit_weibull(times).beta)


FAULTS = [
    *((changed(TIMES, 4, cell), STATUS, "plain_row_text", 4) for cell in ("79O", "790", "n/a", "=1/0")),
    *((changed(TIMES, 2, cell), STATUS, "plain_row_text", 2) for cell in ("41O", "abc", "410 horas")),
    *((changed(TIMES, 2, cell), [], "plain_row_text", 2) for cell in ("l200", "n/a", "-", "=NA()")),
    *((TIMES, changed(STATUS, 5, cell), "plain_row_status", 5) for cell in ("Z", "?", "*", "f*", 2, "=NA()")),
    (changed(TIMES, 3, -620), STATUS, "plain_row_negative", 3),
    (changed(TIMES, 3, 1e200), STATUS, "plain_row_size", 3),
    (changed(TIMES, 2, 0), STATUS, "plain_row_zero", 2),
    (changed(TIMES, 7, None), STATUS, "plain_row_no_time", 7),
    (TIMES, changed(STATUS, 3, None), "plain_row_no_status", 3),
    (TIMES, changed(STATUS, 3, "N"), "plain_row_status", 4),
    (["Time", *TIMES], ["No falló", *marked(0, 1)], "plain_status_doubt", 0),
    (list(range(1, 502)), [], "plain_too_many", 0),
    ([*TIMES, *[None] * 600, 5], [], "plain_too_many", 0),
    ([], [], "plain_no_data", 0),
]


@pytest.mark.parametrize(("times", "status", "key", "row"), FAULTS)
def test_a_fault_is_named_and_gives_no_number(page, times, status, key, row):
    sheet = page("sheet_life").paste(times, status)
    assert sheet.verdict == text(key, row=row, rows=500)
    assert sheet.named("out_beta") == sheet.named("out_alpha") == DASH
    assert [cell for cells in sheet.rows for cell in cells[4:] if isinstance(cell, float)] == [0.9]  # the confidence
    assert page("sheet_replacement").look().verdict == text("plain_needs_fit")


@pytest.mark.parametrize(
    ("times", "status", "method", "key"),
    [
        ([5, 6], "SS", "mle", "plain_no_failures"),
        ([0, 0], "SS", "rry", "plain_no_failures"),
        ([5, 5, 5], "FFF", "mle", "plain_no_maximum"),
        ([1, 2, 3], "SSF", "mle", "plain_no_maximum"),
        ([50, 100, 120, 150], "FSSS", "rrx", "plain_one_point"),
        (TIMES, STATUS, "moments", "plain_bad_method"),
        (TIMES, STATUS, None, "plain_bad_method"),
    ],
)
def test_data_with_no_estimate(page, times, status, method, key):
    sheet = page("sheet_life").paste(times, status).enter(method=method)
    assert sheet.verdict == text(key) and sheet.named("out_beta") == DASH


def test_one_failure_has_a_likeliest_fit(page):
    sheet = page("sheet_life").paste([50, 100, 120, 150], "FSSS").enter(method=" MLE")
    assert [sheet["beta"], sheet["alpha"]] == pytest.approx([1.205548, 335.955], rel=2e-6) and sheet["r2"] == DASH


def test_data_outside_the_yellow_cells_are_not_dropped(page):
    sheet = page("sheet_life").paste(TIMES, STATUS)
    sheet.ask("write", sheet.name, "C3", [[4]])
    assert sheet.look().verdict == text("plain_third_column")
    sheet.ask("write", sheet.name, "A1", [[77]])
    assert sheet.look().verdict == text("plain_first_row")


def test_the_other_sheets_refuse_too(page):
    machine, trials = page("sheet_repairable"), page("sheet_sequential").enter(known_beta=2, expected_life=900)
    for sheet in (machine, trials):
        assert sheet.paste(changed(TIMES, 3, "62O")).verdict == text("plain_row_text", row=3)
        assert sheet["alpha"] == DASH
    assert machine.paste(TIMES, STATUS).verdict == text("plain_open_in_middle", row=4) and machine["beta"] == DASH
    assert machine.paste([]).verdict == text("plain_no_data")
    assert trials.paste([]).verdict.startswith("Start the test")
    assert trials.paste(TIMES).enter(known_beta="two").verdict == text("sequential_needs")
    sheet = page("sheet_replacement").enter(beta=2, alpha=100, cost_planned=-1, cost_failure=5, target=90)
    assert sheet.verdict == text("plain_bad_costs") and sheet.says(text("plain_bad_target"))
    assert sheet["optimal_time"] == sheet["further_time"] == DASH
    assert sheet.enter(target=0.9, present_age="old").says(text("plain_bad_age"))
