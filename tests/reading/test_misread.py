"""Files whose form invites a wrong reading. With no flags, each is read right or asks what leads to that."""

import pytest

import rmes_xl
from tests.support import MISREAD, read_by_answering, refusal, report, total

CREATED = {"failed-at": "Date And Time WO Created", "restored-at": "none"}
LOGS = [  # the answers, and then assets, failures and hours down
    ("model_as_asset.csv", {"group": "Número de frota"}, 8, 24, 85),
    ("asset_in_two_columns.csv", {"group": "Linea+Equipo"}, 6, 24, 1323 / 60),
    ("flag_as_component.csv", {}, 2, 30, None),
    ("money_as_component.csv", {}, 2, 24, None),
    ("cancel_reason_as_mode.csv", {}, 3, 25, None),
    ("sparse_clock.csv", {}, 2, 24, 12),
    ("blank_end_closed_notice.csv", {}, 5, 16, 13),
    ("closing_date_swallows.csv", CREATED, 2, 24, None),
    ("zero_stop_rows.csv", {"where": "PARADA>0"}, 2, 6, 10.5),
    ("closing_stamp_repeat.csv", {"shortest-stop": "1"}, 1, 10, 20),
    ("date_in_three_columns.csv", {"layout": "events"}, 2, 20, None),
    ("serial_dates.csv", {}, 2, 16, 96),
    ("time_range.csv", {}, 1, 4, 11),
    ("stops_taken_for_schedule.csv", {"layout": "events"}, 2, 24, None),
    ("corr_prev_not_offered.csv", {}, 2, 20, None),
    ("sheet_asked_late.xlsx", {"group": "SOLICITANTE", "failure-kinds": "Manutenção Corretiva"}, 4, 20, None),
]


def flags(answers):
    return [word for flag, value in answers.items() for word in (f"--{flag}", value)]


@pytest.mark.parametrize(("name", "truth", "assets", "failures", "down"), LOGS)
def test_logs(name, truth, assets, failures, down):
    data, answers = read_by_answering(MISREAD / name, truth)
    totals = data.reading.totals
    assert (answers, data.account.warnings) == (truth, [])
    assert (totals.assets, totals.failures, totals.downtime) == (assets, failures, down and pytest.approx(down))


@pytest.mark.parametrize(
    ("name", "truth"), [log[:2] for log in LOGS] + [("tyre_changeouts.csv", {"failure-kinds": "Furo"})]
)
def test_every_row_is_accounted_for_and_the_options_repeat_the_reading(name, truth):
    first = report(MISREAD / name, *flags(truth))
    rows = 30 if name.endswith("xlsx") else len((MISREAD / name).read_text(encoding="utf-8").splitlines()) - 1
    counts = first["reading"]["rows"]
    assert list(counts) == ["read", "failures", "replacements", "merged", "skipped"]
    assert counts.pop("read") == sum(counts.values()) == rows and counts["failures"] == total(first, "events")
    again = report(MISREAD / name, *first["reading"]["options"])
    assert (again["groups"], again["components"]) == (first["groups"], first["components"])
    assert again["reading"]["options"] == first["reading"]["options"]


def test_what_is_no_component_or_mode():
    assert rmes_xl.read(MISREAD / "flag_as_component.csv").reading.columns["component"] == "PIEZA"
    assert "component" not in rmes_xl.read(MISREAD / "money_as_component.csv").reading.columns
    cancelled = rmes_xl.read(MISREAD / "cancel_reason_as_mode.csv")
    assert "mode" not in cancelled.reading.columns
    (condition,) = (note.facts["condition"] for note in cancelled.account.notes if note.key == "cancelled_orders")
    assert rmes_xl.read(MISREAD / "cancel_reason_as_mode.csv", where=condition).reading.totals.failures == 20


@pytest.mark.parametrize(
    ("name", "choice", "warned"),
    [
        ("model_as_asset.csv", {"group": "Mod. Equip."}, "3 values divide into 8 codes"),
        ("asset_in_two_columns.csv", {"group": "Equipo"}, "several machines of one name"),
        ("flag_as_component.csv", {"component": "PIEZA - PARTE"}, "only a mark: OK, VACIO"),
        ("money_as_component.csv", {"component": "Planned Ext Parts"}, "amounts"),
        ("cancel_reason_as_mode.csv", {"mode": "Motivo de Cancelación"}, "only on cancelled"),
        ("blank_end_closed_notice.csv", {"restored-at": "Malfunct.end"}, "121.2 times"),
        ("closing_date_swallows.csv", {**CREATED, "restored-at": "Date Completed"}, "22 of the 24 failures"),
        ("zero_stop_rows.csv", {"downtime": "PARADA"}, "24 of the 30 stoppages"),
        ("closing_stamp_repeat.csv", {"restored-at": "Término"}, "10 of the 20 stoppages"),
        ("tyre_changeouts.csv", {"layout": "events", "kind": "none", "restored-at": "data_saida"}, "look like parts"),
    ],
)
def test_a_choice_that_fails_a_check_stands_with_a_warning(name, choice, warned):
    result = report(MISREAD / name, *flags(choice))
    assert any(warned in warning and "--" not in warning for warning in result["warnings"]), result["warnings"]


def test_a_span_of_hours_is_a_start_and_an_end():
    assert rmes_xl.read(MISREAD / "time_range.csv").groups[0].times.tolist() == [23, 22, 11]


def test_tyres_are_lives_on_the_meter():
    data, _ = read_by_answering(MISREAD / "tyre_changeouts.csv", {"failure-kinds": "Furo"})
    (tyres,) = data.groups
    assert (data.unit, tyres.failed.sum(), tyres.times[tyres.failed].sum(), tyres.times.size) == ("h", 12, 7713, 24)
    assert sorted(tyres.times[3::4]) == [0, 0, 0, 4592 - 4574, 4347 - 3982, 4279 - 2848]
    assert total(report(MISREAD / "tyre_changeouts.csv", "--failure-kinds", "Furo"), "suspensions") == 12


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("lives_in_years.csv", ("life", "years", 1, 8, 12, 551)),
        ("lives_in_one_row.csv", ("life", "", 1, 12, 0, 34_575)),
        ("history_with_counts.txt", ("events", "d", 2, 7, 2, 700 + 650)),
    ],
)
def test_lives(name, right):
    data = rmes_xl.read(MISREAD / name)
    frame = data.to_frame()
    assert (
        data.layout,
        data.unit,
        len(data.groups),
        frame.failed.sum(),
        (~frame.failed).sum(),
        frame.time.sum(),
    ) == right


def test_a_number_of_another_kind_is_no_life():
    path = MISREAD / "unrelated_number_as_life.csv"
    assert "--time" in refusal(path) and "No column holds running times" in refusal(path, "--time", "none")


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("services_only.csv", "holds no failures"),
        ("month_only.csv", "has no dates"),
        ("error_cell_prefixed.xlsx", "B3"),
        ("error_cell_reordered.xlsx", "B3"),
    ],
)
def test_refusals(name, why):
    said = refusal(MISREAD / name)
    assert why in said and "--" not in said
