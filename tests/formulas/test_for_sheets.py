"""What lets a sheet go from dates to a decision, in its own words."""

import re

import pytest

from rmes_xl import udfs as x
from rmes_xl.language import LANGUAGES, catalogue

READINGS = [700.0, 100.0, 400.0, 1500.0]


def test_tbf_gives_a_figure_for_one_cell_and_columns_to_nest():
    def tbf(key):
        return x.TBF(READINGS, None, None, 1600, None, key)

    assert [tbf(key) for key in ("mtbf", "failures", "total", "running")] == [500, 3, 1500, 100]
    assert (tbf("time"), tbf("status")) == ([[300], [300], [800], [100]], [["F"], ["F"], ["F"], ["S"]])
    assert x.TBF([100.0], None, None, 150, None, "mtbf") == "#N/A"


def test_the_spare_rows_of_an_array_formula_are_no_data():
    times, status = zip(*x.TBF(READINGS, None, None, 1600), *[["#N/A", "#N/A"]] * 3)
    assert x.EXP_FIT(times, status, "mttf", "mle") == pytest.approx(500)
    assert x.GRP_AGE(times, 1, status)[-4:] == [[pytest.approx(1500)], [""], [""], [""]]


@pytest.mark.parametrize(
    ("times", "status"), [([5.0, "#N/A", 9.0], None), ([5.0, 9.0, "#N/A"], ["F", "F", "F"]), (["#N/A", "#N/A"], None)]
)
def test_any_other_missing_value_is_still_refused(times, status):
    ((code, reason),) = x.WEIBULL_FIT(times, status)
    assert code == "#VALUE!" and "#N/A" in reason


def test_one_row_is_singular(monkeypatch):
    monkeypatch.setenv("RMES_LANG", "es")
    assert "status tiene una sola fila y times tiene 3" in x.WEIBULL_FIT([1.0, 2.0, 3.0], ["F"])[0][1]


def test_a_note_takes_the_sheets_labels_and_keeps_its_ordinary_words():
    labels = [["tbf", "Gap"], ["times", "Life"], ["status", "State"], [None, None]]
    reason = x.GRP_FIT([5.0, None, 7.0], ["F", "F", "F"])[0][1]
    assert x.RMES_NOTE(reason, labels).startswith("Gap, row 2 is blank, but that row has a value under State.")
    note = x.TREND_TEST([1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0], None, "note")
    assert "The times only rise" in x.RMES_NOTE(note, labels)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_wording_for_a_sheet_replaces_its_message_and_names_no_argument(monkeypatch, language):
    monkeypatch.setenv("RMES_LANG", language)
    texts = catalogue(language)
    keys = [key.removesuffix("@worksheet") for key in texts if key.endswith("@worksheet")]
    assert len(keys) > 20
    for key in keys:
        said, wanted = (
            re.sub(r"{\w+}", "1,5", text)
            for text in (texts.get(f"{key}@formula", texts[key]), texts[f"{key}@worksheet"])
        )
        assert x.RMES_NOTE(f"A. {said} B.") == f"A. {wanted} B."
        assert not re.search(r'_|"|\b(mle|rry|tbf|runs|WEIBAYES)\b', wanted)
