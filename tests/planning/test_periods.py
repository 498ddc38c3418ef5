"""The period that a log is observed for, and what counts in it. Each case goes through every door that applies."""

import datetime as dt

import pandas as pd
import pytest

import rmes_xl
from rmes_xl import udfs as x
from tests.support import column, printed, real_file, reason, refusal, report, run

FAILURE, CHANGE, LOOK = "Corrective", "Planned replacement", "Inspection"
FEBRUARY = {"start": "2024-02-01", "end": "2024-03-01"}


def day(text, later=0):
    return dt.datetime.fromisoformat(text) + dt.timedelta(days=later)


def order(at, hours=1, kind=FAILURE, asset="Pump 1", part="Seal"):
    at = day(at) if isinstance(at, str) else at
    return asset, part, at, kind, None if hours is None else at + dt.timedelta(hours=hours)


class Doors:
    """One log, as the command, Python and the formulas take it."""

    def __init__(self, path, rows, limits):
        pd.DataFrame(rows, columns=["Asset", "Component", "Failure date", "Type", "Restored"]).to_csv(path, index=False)
        self.path, self.flags = path, [word for name, at in limits.items() for word in (f"--{name}", at)]
        self.ranges = [column(values) for values in zip(*rows)]
        self.limits = {f"{name}_at": at for name, at in limits.items()}
        self.plan = rmes_xl.plan(path, **limits)
        self.json = report(path, *self.flags)
        assert self.json == self.plan.to_json()
        assert self.json["reading"]["rows"]["read"] == len(rows)

    def kpi(self, **more):
        assets, _, dates, kinds, restores = self.ranges
        return x.LOG_KPI(assets, dates, restores, kinds, **self.limits, **more)

    def lives(self):
        return [row[2:] for row in x.LOG_LIVES(*self.ranges, **self.limits)[1:]]

    def figures(self, *keys):
        """Those of the first asset, on which all agree."""
        group, frame = self.json["groups"][0], self.plan.to_frame("asset").iloc[0]
        cells = dict(zip(*self.kpi()[:2]))
        figures = [group["events" if key == "failures" else key] for key in keys]
        assert [frame[key] for key in keys] == pytest.approx(figures) == [cells[key] for key in keys]
        return figures

    def months(self, *keys):
        header, *rows = self.kpi(by="month")
        figures = [[row[header.index(key)] for key in keys] for row in rows]
        assert self.plan.to_frame("month")[list(keys)].to_numpy().tolist() == figures
        return figures

    def component(self):
        (component,), cells = self.json["components"], dict(zip(*x.LOG_PLAN(*self.ranges, **self.limits)))
        for key in ("beta", "action", "replace_at"):
            assert (cells[key] or None) == component[key]
        return component

    def says(self, words):
        notes = " ".join(self.json["notes"]), x.LOG_PLAN(*self.ranges, **self.limits, output="note")
        assert (words in notes[0]) == (words in notes[1])
        return words in notes[0]


@pytest.fixture
def doors(tmp_path):
    return lambda rows, **limits: Doors(tmp_path / "log.csv", rows, limits)


def test_a_stoppage_under_way_at_the_start_counts_from_then(doors):
    log = doors([order("2024-01-25", 26 * 24), order("2024-02-25", 6)], **FEBRUARY)
    assert log.figures("failures", "downtime", "availability", "mtbf") == [1, 462, printed("0.336"), 234]
    assert log.months("failures", "downtime", "mtbf") == [[1, 462, 234]]
    assert log.lives() == [[120, "F"], [114, "S"]]
    assert log.says("Already down")


@pytest.mark.parametrize(
    ("rows", "downtime"),
    [
        ([order("2024-01-25", 90 * 24)], 696),
        ([order("2024-01-10", 100), order("2024-01-31", None)], 696),
        ([order("2024-01-31", None), order("2024-03-02")], 0),
        ([order("2024-01-31 16:00", 8), order("2024-02-01", 8)], 8),
        ([order("2024-01-31 16:00", 8)], 0),
    ],
)
def test_a_failure_from_before_the_start_is_none_of_the_period(doors, rows, downtime):
    log = doors(rows, **FEBRUARY)
    assert log.figures("failures", "downtime", "availability") == [0, downtime, pytest.approx(1 - downtime / 696)]
    assert log.months("failures", "downtime") == [[0, downtime]]


@pytest.mark.parametrize(
    ("more", "limits"),
    [
        ([order("2024-11-30", kind=LOOK)], {}),
        ([order("2024-11-30", kind=LOOK)], {"end": "last"}),
        ([order("2024-11-30", kind=LOOK)], {"end": "2024-03-01"}),
        ([order("2024-03-02")], {"end": "2024-03-01"}),
        ([], {"end": "2024-11-30"}),
    ],
)
def test_a_restore_never_written_down_is_no_downtime(doors, more, limits):
    log = doors([order("2024-01-10", 5), order("2024-02-10", None), *more], **limits)
    assert log.figures("failures", "downtime") == [2, 5]
    assert log.says("no restore date")


def test_a_recent_failure_with_no_restore_is_still_down(doors):
    log = doors([order("2024-01-10", 5), order("2024-02-10", None)], end="2024-02-12")
    assert log.figures("downtime") == [53]


def test_a_month_with_no_failure(doors, tmp_path):
    log = doors([order("2024-01-10", 5), order("2024-03-10", 5)], **FEBRUARY)
    assert log.figures("failures", "downtime", "availability") == [0, 0, 1]
    assert log.months("failures", "availability") == [[0, 1]]
    assert not log.json["warnings"]
    for formula in (x.LOG_PLAN, x.LOG_LIVES):
        assert "No failure or replacement" in reason(formula(*log.ranges, **log.limits), "#NUM!")
    for name in ("plan.xlsx", "plan.xlsm"):
        assert run("report", log.path, *log.flags, "-o", tmp_path / name).exit_code == 0
    assert "No failures are left" in refusal(log.path, "--start", "2024-03-01", "--end", "2024-02-01")
    assert "No failures are left" in refusal(log.path, "--end", "2023-02-01")


def test_a_period_that_the_log_may_not_cover_is_warned_of(doors):
    (warning,) = doors([order("2023-01-10"), order("2023-03-10")], **FEBRUARY).json["warnings"]
    assert "from 2023-01-10 to 2023-03-10" in warning


@pytest.mark.parametrize("part", ["Seal", None])
def test_a_planned_replacement_is_no_running_time(doors, part):
    rows = [order("2024-01-03", 10), order("2024-01-08", 360, CHANGE, part=part), order("2024-01-28", 10)]
    log = doors(rows, start="2024-01-01", end="2024-02-01")
    assert log.figures("mtbf", "downtime", "mttr") == [182, 20, 10]
    assert log.months("mtbf") == [[182]]
    assert sum(time for time, _ in log.lives()) == 364


def two_pumps():
    weekly = [order(day("2024-01-05", 7 * k), 0) for k in range(5)]
    return weekly + [order(f"2024-{month:02}-15", 0, asset="Pump 2") for month in range(1, 13)]


def test_a_given_end_is_believed(doors):
    log = doors(two_pumps(), start="2024-01-01", end="2025-01-01")
    seal = log.component()
    assert (seal["beta"], seal["replace_at"]) == (printed("0.827"), None)
    assert [8016, "S"] in log.lives() and not log.says("out of service")
    assert log.json["groups"][0]["suspensions"] == 1


def test_the_run_up_to_a_given_end_counts_towards_a_trend(doors):
    days = [0, 13, 32, 46, 69, 81, 100, 123, 150]
    cured = doors([order(day("2024-01-01", k), 0) for k in days], end=str(day("2024-01-01", days[-1] + 60)))
    assert cured.json["groups"][0]["trend"] == "improving"


def test_no_advice_rests_on_a_guess_of_retirement(doors):
    log = doors([*two_pumps(), order("2025-01-01", 0, LOOK, "Pump 2")], start="2024-01-01")
    seal, pump = log.component(), log.json["groups"][0]
    assert (seal["beta"], seal["action"], seal["replace_at"], seal["due"]) == (printed("2.16"), "keep", None, [])
    assert "have left service" in seal["recommendation"] and log.says("out of service")
    assert (pump["phase"], pump["time_to_target"], pump["replace_at"]) == (None, None, None)
    assert "times as often" not in seal["note"] + pump["note"]


def test_advice_that_holds_whether_or_not_an_asset_retired_is_given(doors):
    rows = [order(day("2020-01-01", 30 * k + 2 * k % 3), asset=f"Pump {n}") for n in range(2, 8) for k in range(40)]
    log = doors(rows + [order(day("2020-01-01", 30 * k + 2 * k % 3)) for k in range(36)])
    assert log.says("out of service") and log.component()["action"] == "replace"


def fleet():
    return [order(day("2024-01-01", 9 * k + k % 4 + n), asset=f"Pump {n}") for n in (1, 2, 3) for k in range(40)]


@pytest.mark.parametrize(
    "strays",
    [
        [order("2025-12-20")],
        [order("2025-12-20", kind=LOOK)],
        [order("2023-01-02"), order("2023-01-02", asset="Pump 2"), order("2023-01-03", asset="Pump 3")],
        [order("2014-05-01"), order("2025-12-20"), order("2042-05-01", asset="Pump 9")],
    ],
)
@pytest.mark.parametrize("limits", [{}, {"end": "last"}])
def test_stray_orders_are_pointed_out_and_change_nothing(doors, strays, limits):
    plain = doors(fleet(), **limits)
    log = doors(fleet() + strays, **limits)
    assert (log.json["groups"], log.json["components"]) == (plain.json["groups"], plain.json["components"])
    assert (log.kpi(), log.kpi(by="month"), log.lives()) == (plain.kpi(), plain.kpi(by="month"), plain.lives())
    (warning,) = log.json["warnings"]
    assert f"left out: {len(strays)}" in warning and "row 122" in warning and "--" not in warning
    assert "left out" in x.LOG_PLAN(*log.ranges)[1][-1]


def test_a_given_limit_takes_a_stray_order_in(doors):
    log = doors([*fleet(), order("2025-12-20")], end="2026-01-01")
    assert log.figures("failures") == [41] and log.says("far from every other date")


def test_a_stray_restore_does_not_end_the_observation(doors):
    log = doors([*fleet(), order("2024-12-22", 8760)])
    assert log.says("far from every other date") and log.says("Observation ends on 2024-12-23")


def test_a_short_log_cannot_tell_a_stray_order_from_a_long_run(doors):
    log = doors([*(order(day("2024-01-01", 7 * k)) for k in range(6)), order("2025-02-01")])
    assert log.figures("failures") == [7] and log.says("far from every other date")


def test_the_real_excavators_outlive_their_stray_order():
    result = report(real_file("excavator_orders.csv"), "--failure-kinds", "PM01")
    assert {group["name"] for group in result["groups"] if "out of service" in group["recommendation"]} == {"A", "B"}
    assert any("far from all the others" in warning for warning in result["warnings"])


def test_replacements_logged_from_before_the_failures(doors, tmp_path):
    changes = [order(day("2023-01-01", 60 * k + n), 1, CHANGE, f"Pump {n}") for n in (1, 2, 3) for k in range(7)]
    log = doors(changes + fleet())
    assert log.says("Replacements are logged from 2023-01-02, and failures only from 2024-01-02")
    assert "getting shorter" not in log.component()["note"] + x.LOG_PLAN(*log.ranges)[1][-1]

    second = tmp_path / "changes.csv"
    pd.DataFrame([row[:3] for row in changes], columns=["Asset", "Component", "Date"]).to_csv(second, index=False)
    result = report(doors(fleet()).path, "--replacements", second)
    assert "failures only from" in " ".join(result["notes"]) and "shorter" not in result["components"][0]["note"]


def test_lives_that_do_shorten_are_still_noted(doors):
    log = doors([order(day("2024-01-01", 40 * k - 0.5 * k * k + 3 * (k % 2))) for k in range(34)])
    assert "getting shorter" in log.component()["note"] and not log.says("failures only from")


def test_failures_later_on_the_day_of_the_end_are_counted_in_a_note(doors):
    rows = [order(at) for at in ("2024-01-10", "2024-01-31 10:00", "2024-01-31 15:00", "2024-02-01 08:00")]
    log = doors(rows, end="2024-01-31")
    assert log.figures("failures") == [1] and log.says("later failures are left out: 2")
    assert "left out: 2" in log.kpi(output="note")
    assert not doors(rows, end="2024-01-31 12:00").says("later failures")


def test_hours_of_repair_given_as_the_restore_are_durations(doors, tmp_path):
    hours = [5, 2.5, 12]
    log = doors([order(day("2024-01-01 08:00", 20 * k), length) for k, length in enumerate(hours)])
    assets, parts, dates, kinds, _ = log.ranges
    assert x.LOG_KPI(assets, dates, column(hours)) == log.kpi()
    assert "restored_at holds numbers" in x.LOG_KPI(assets, dates, column(hours), output="note")
    for formula in (x.LOG_LIVES, x.LOG_PLAN):
        assert formula(assets, parts, dates, kinds, column(hours)) == formula(*log.ranges)

    pd.read_csv(log.path).assign(Restored=hours).to_csv(path := tmp_path / "hours.csv", index=False)
    result = report(path, "--restored-at", "Restored")
    assert result["groups"] == log.json["groups"] == rmes_xl.plan(path, restored_at="Restored").to_json()["groups"]
    assert report(path, *result["reading"]["options"])["groups"] == result["groups"]


@pytest.mark.parametrize("restores", [[0.1, 0.25], ["2:30", "4:00"], ["soon", "later"], ["2023-01-01", "2023-02-01"]])
def test_restores_that_cannot_be_used_are_blamed_by_name(restores):
    dates = column([day("2024-01-01"), day("2024-02-01")])
    assert "restored_at" in reason(x.LOG_KPI(column("AA"), dates, column(restores)))
