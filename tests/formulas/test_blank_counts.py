"""A pivot table leaves a count of 0 blank. We take it as 1, and say so wherever there is a note."""

import pytest

from rmes_xl import udfs as x
from tests.support import report

TIMES = [30.0, 70, 110, 150, 200, 260, 330, 410]
COUNTS, LABELS = [2.0, None, 1, 3, 1, 2, 1, 2], list("ABABABAB")


@pytest.mark.parametrize(
    "note",
    [
        lambda: x.WEIBULL_MIX(TIMES, None, "note", None, COUNTS),
        lambda: x.MODES_FIT(TIMES, LABELS, "note", COUNTS),
        lambda: x.COMPARE_FIT(LABELS, TIMES, None, "note", COUNTS),
        lambda: x.LIFE_REGRESSION(TIMES, LABELS, None, "note", None, None, COUNTS),
        lambda: x.FAILURE_FORECAST(10, TIMES, 2, 500, "note", COUNTS),
    ],
)
def test_in_a_formula(note):
    assert "row 2 is blank" in note()


def test_a_column_with_no_counts_at_all_needs_no_note():
    assert "blank" not in x.WEIBULL_FIT(["Hours", *TIMES], None, "note", None, None, ["Count"] + [None] * 8)


def test_in_a_file(tmp_path):
    (tmp_path / "lives.csv").write_text("hours,count\n5,2\n7,\n9,3\n")
    result = report(tmp_path / "lives.csv")
    assert result["groups"][0]["failures"] == 6 and any("B3" in note for note in result["notes"])
