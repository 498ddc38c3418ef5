"""Demonstration tests, warranty returns and block diagrams, from cells."""

import datetime as dt
import math

import pytest

from rmes_xl import udfs as x

_ = None
SHIPPED, RETURNS = [[100.0], [140.0], [150.0]], [[3.0, 3.0, 5.0], [_, 2.0, 4.0], [_, _, 4.0]]
LIFE_DATA = [["age", "failures", "suspensions"], [1, 9, 146], [2, 7, 134], [3, 5, 89]]
PLANT = [
    ["Planta de agua", _, _, _, _],
    ["Bloque", "Grupo", "Requeridos", "MTBF", "MTTR"],
    ["Línea", "-", "todos", _, _],
    [_, _, _, _, _],
    ["Bombas", "linea", 1.0, _, _],
    ["B-1", "Bombas", _, 9.0, 1.0],
    ["B-2", "Bombas ", _, 8.0, 2.0],
    [101.0, "Línea", _, 19.0, 1.0],
]


def ranges(rows):
    return [[[cell] for cell in column] for column in zip(*rows)]


def test_plans_from_cells():
    assert x.TEST_UNITS([["R"], [0.8], [_], [0.9]], "90 %") == [[""], [11], [""], [22]]
    assert x.TEST_UNITS(0.9, 0.9, _, 2, 100) == x.TEST_UNITS(0.9, 0.9, _, _, 100, 100) == 22
    assert "beta is missing" in x.TEST_UNITS(0.9, 0.9, 0, _, 100, 200)[0][1]
    assert "mission is missing" in x.TEST_UNITS(0.9, 0.9, 0, 2, _, 200)[0][1]
    assert "Test more units" in x.TEST_TIME(0.9, 0.9, 2, 2, 100, 2)[0][1]
    assert x.TEST_UNITS(0.9, 0.9, 0, 5, 1e4, 1)[0][0] == "#NUM!"
    assert "Past the limit" in x.TEST_UNITS([0.9] * 10_001, 0.9)[0][1]


def test_a_chart_with_headers_labels_and_blanks():
    months = [dt.datetime(2025, month, 1) for month in (6, 7, 8, 9)]
    labelled = [[month, *row] for month, row in zip(months, RETURNS)]
    headed = [["Despachado"], *SHIPPED]
    for shipped, returns in [
        (SHIPPED, RETURNS),
        ([[100, 140, 150]], RETURNS),
        (headed, RETURNS),
        (headed, [[2.0, 3.0, 4.0], *RETURNS]),
        (SHIPPED, [["jul", "ago", "sep"], *RETURNS]),
        ([[_], *SHIPPED], [[_, *months[1:]], *labelled]),
        ([["jun", 100], ["jul", 140], ["ago", 150]], [[3, 3, 5], ["-", 2, 4], [0, "", 4]]),
    ]:
        assert x.WARRANTY_FIT(shipped, returns, "tabla") == LIFE_DATA
    spaced = [*SHIPPED[:1], [_], *SHIPPED[1:], [_]], [[*row, _] for row in (RETURNS[0], [_] * 3, *RETURNS[1:], [_] * 3)]
    assert x.WARRANTY_FIT(*spaced, "table") == LIFE_DATA
    note = x.WARRANTY_FIT(*spaced, "note")
    assert "after period 3" in note and "periods (2)" in note
    assert dict(x.WARRANTY_FIT(SHIPPED, RETURNS, _, "exactas")) == pytest.approx(
        {"beta": 2.492775, "alpha": 6.695053, "next_period": 28.59229, "note": ""}
    )
    assert x.WARRANTY_FIT([[10], [10]], [[_, 2], [_, 1]], "table")[1:] == [[1, 1, 9], [2, 2, 8]]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ([_, 100, 41], "returns, row 3: the returns add up to 141, more than the 140 shipped. Correct"),
        ([2, 4, _], "returns, row 3: a count of 2 lies in or before"),
        ([_, -2, 4], "returns, row 3: -2 is negative"),
        ([_, 2.5, 4], "returns, row 3: 2.5 must be a whole"),
        ([_, "dos", 4], 'returns, row 3: "dos" is not a number'),
    ],
)
def test_a_wrong_chart_names_its_row(row, said):
    assert said in x.WARRANTY_FIT([["Sent"], *SHIPPED], [["a", "b", "c"], RETURNS[0], row, RETURNS[2]])[0][1]


def test_charts_that_allow_no_fit():
    assert x.WARRANTY_FIT(SHIPPED, [[0, 0, 0]] * 3)[0][0] == x.WARRANTY_FIT(100, 3)[0][0] == "#NUM!"
    assert "totals" in x.WARRANTY_FIT(SHIPPED, [["jul", "aug", "Total"], *RETURNS])[0][1]
    assert "Past the limit" in x.WARRANTY_FIT(5000, [[1] * 1001])[0][1]


def test_a_diagram_with_titles_blanks_and_loose_spelling():
    header, *rows = x.SYSTEM_AVAILABILITY(*ranges(PLANT))
    assert header == ["name", "availability", "gain"]
    assert [row[0] for row in rows] == ["Línea", "Bombas", "B-1", "B-2", "101"]
    assert [row[1] for row in rows] == pytest.approx([0.931, 0.98, 0.9, 0.8, 0.95])
    assert [row[2] for row in rows] == pytest.approx([0.069, 0.019, 0.019, 0.019, 0.049])
    assert x.SYSTEM_AVAILABILITY(*ranges(PLANT), "disponibilidad") == pytest.approx(0.931)
    assert [row[0] for row in x.SYSTEM_AVAILABILITY(*ranges(PLANT), "ranking")[1:]] == ["101", "B-1", "B-2"]
    pumps = 1 - (1 - math.exp(-1)) * (1 - math.exp(-(0.5**8)))
    assert x.SYSTEM_R([[0.0, 1.0]], *ranges(PLANT)) == [pytest.approx([1, pumps / math.e])]
    assert x.SYSTEM_R(10, "A", _, _, 1, 10) == pytest.approx(1 / math.e)


@pytest.mark.parametrize(
    ("row", "column", "cell", "said"),
    [
        (5, 1, "B-1", "parents, row 5: a group lies within itself, in a loop (Bombas, B-1, Bombas). Change"),
        (6, 1, "B-1", "parents, row 6: a group lies within itself"),
        (3, 1, "Bombas", "parents, row 3: no row is the top"),
        (7, 1, "Bonbas", 'parents, row 7: no row is named "Bonbas". Correct'),
        (7, 0, "b 1", 'names, row 7: the name "b 1" is already used'),
        (7, 0, _, "names, row 7 is blank"),
        (8, 1, _, 'parents, row 8: both "101" and "Línea"'),
        (5, 2, 3.0, 'needed, row 5: "Bombas" needs 3 of its children, and has 2. Lower'),
        (5, 2, 0.0, "needed, row 5: a group that needs 0"),
        (5, 2, 1.5, "needed, row 5: 1.5 must be a whole"),
        (6, 3, _, ', row 6 is blank, and "B-1" is a block'),
        (5, 4, 2.0, ', row 5: "Bombas" is a group'),
        (6, 4, -1.0, ", row 6: -1"),
        (6, 0, "#REF!", "names, row 6 holds the error"),
    ],
)
def test_a_wrong_diagram_names_its_row_and_the_remedy(row, column, cell, said):
    rows = [list(cells) for cells in PLANT]
    rows[row - 1][column] = cell
    for ((code, reason),) in (x.SYSTEM_AVAILABILITY(*ranges(rows)), x.SYSTEM_R(1, *ranges(rows))):
        assert code == "#VALUE!" and said in reason


def test_a_diagram_past_the_limits():
    def vote(size):
        return ranges([["top", _, size // 2, _, _], *([f"b{k}", "top", _, 1.0, 1.0] for k in range(size))])

    assert "20000 blocks and groups" in x.SYSTEM_AVAILABILITY(*vote(20_000))[0][1]
    assert "steps of calculation" in x.SYSTEM_R([1.0] * 200, *vote(1000))[0][1]
