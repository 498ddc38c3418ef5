"""Exports in the forms of real maintenance systems, and real public files. The figures were worked out apart."""

import pandas as pd
import pytest

import rmes_xl
from tests.support import EXAMPLES, EXPORTS, MISREAD, printed, real_file, refusal, report, run, total
from tests.support.books import stored

TWO_MACHINES = [(5, 1, printed("556.8"), printed("2.9891")), (5, 0, printed("532.8"), printed("1.8762"))]


def figures(result, *keys):
    return [tuple(group[key] for key in keys) for group in result["groups"]]


@pytest.mark.parametrize(
    ("name", "failures", "downtime", "listed"),
    [
        ("order_type_codes.csv", "CRM", None, "Row 4, 5, 8, 9"),
        ("sap_pm01_pm02.csv", "PM01", None, "Row 4, 5, 8, 9"),
        ("alarm_log.csv", "fault", 144, "Row 4, 5, 8, 9"),
        ("preventive_flag.csv", None, None, "Row 4, 5, 8, 9"),
        ("preditiva.csv", None, None, "Row 4, 5, 8, 9, 13, 14"),
        ("sap_notifications.csv", None, 24, "Status del sistema"),
        ("sap_blank_start.csv", None, 24, "Row 2, 8: no date"),
        ("blank_equipment.csv", None, None, "Row 14: no asset"),
        ("one_long_row.csv", None, None, "Row 7: has a stray"),
        ("numeric_asset_id.csv", None, None, ""),
    ],
)
def test_the_two_machines(name, failures, downtime, listed):
    if failures:
        why = refusal(EXPORTS / name)
        assert "--failure-kinds" in why and f"{failures} (12)" in why
    result = report(EXPORTS / name, *(("--failure-kinds", failures) if failures else ()))
    assert figures(result, "failures", "suspensions", "mtbf", "beta") == TWO_MACHINES
    assert figures(result, "downtime") == [(downtime,)] * 2
    assert listed in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("name", "layout", "keys", "right"),
    [
        ("order_state.csv", "events", "failures mtbf", [(5, "552.6"), (5, "528.6")]),
        ("equipamento_and_sistema.csv", "events", "failures mtbf", [(10, "520.8")]),
        ("stop_split_by_shift.csv", "events", "failures mtbf downtime", [(7, "129.429", 80)]),
        ("repair_and_end.csv", "events", "failures suspensions", [(3, 1), (2, 1), (0, 1)]),
        ("right_and_left.csv", "intervals", "failures suspensions beta", [(5, 101, "5.8152")]),
        ("interval_censor_column.csv", "intervals", "failures suspensions beta", [(12, 68, "1.3043")]),
        ("entry_ages.csv", "life", "beta alpha mtbf", [("1.4374", "7260", "4762.5")]),
        ("covariate_as_time.csv", "life", "beta", [("5.4936",)]),
        ("aligned_tabs.txt", "life", "failures suspensions", [(5, 3)]),
        ("wear_mode_hidden.csv", "life", "failures suspensions", [(14, 0)]),
        ("clustered_failures.csv", "events", "failures suspensions", [(22, 0)]),
    ],
)
def test_other_exports(name, layout, keys, right):
    result = report(EXPORTS / name)
    assert result["layout"] == layout
    assert figures(result, *keys.split()) == [tuple(printed(x) if isinstance(x, str) else x for x in r) for r in right]


def test_ages_end_in_their_suspensions():
    assert [group.times[-1] for group in rmes_xl.read(EXPORTS / "repair_and_end.csv").groups] == [700, 200, 1500]


def test_a_schedule_and_an_error_cell_are_refused():
    why = refusal(EXPORTS / "plan_only.csv")
    assert "no failures" in why and "--" not in why
    assert "B3" in refusal(EXPORTS / "error_cell.ods")


def test_no_verdict_is_drawn_from_a_silence():
    result = report(EXPORTS / "retired_asset.csv")
    old, new = result["groups"]
    assert old["trend"] != "improving" and "out of service" in old["recommendation"]
    assert "--end last" in old["note"] and "--end last" in " ".join(result["notes"]) and "--end" not in new["note"]
    assert figures(report(EXPORTS / "retired_asset.csv", "--end", "last"), "trend", "mtbf")[0] == ("worsening", 322)


def test_the_reading_is_said_first(tmp_path):
    reading = report(EXPORTS / "equipamento_and_sistema.csv")["reading"]
    columns = {"group": "Equipamento", "failed-at": "Início", "restored-at": "Término", "component": "Sistema"}
    assert (reading["columns"], reading["kinds"]) == (columns, {})
    flags = EXPORTS / "order_type_codes.csv", "--failure-kinds", "crm", "--renewal-kinds", "PRM"
    assert report(*flags)["reading"]["kinds"] == {"CRM": "failure", "PRM": "renewal", "PDM": "skipped"}
    said = run("report", *flags, "-o", tmp_path / "plan.xlsx").stdout
    sheet = [
        " ".join(str(cell) for cell in row if cell) for row in stored(tmp_path / "plan.xlsx")["How the file was read"]
    ]
    assert "Order Type type of work order CRM | PRM | PDM" in sheet and "Read in all. 20" in sheet
    assert '"Order Type" holds the type of work order: CRM | PRM | PDM' in said and "Rows read: 20." in said
    for line in ("Failures: CRM (12)", "skipped: PDM (2)", "Assets: 2. Failures: 12."):
        assert said.index(line) < said.index("Whole asset:") and any(line in row for row in sheet)


@pytest.mark.parametrize("name", ["sap_notifications.csv", "preditiva.csv", "entry_ages.csv", "right_and_left.csv"])
def test_a_reading_can_be_replayed_as_flags(name):
    first = report(EXPORTS / name)
    flags = [part for role, header in first["reading"]["columns"].items() for part in (f"--{role}", header)]
    assert report(EXPORTS / name, *flags) == first


@pytest.mark.parametrize("dates", [[], ["date"]])
@pytest.mark.parametrize("index", [None, "asset"])
def test_a_frame_reads_as_its_file(dates, index):
    path = EXPORTS / "preventive_flag.csv"
    data = rmes_xl.read(pd.read_csv(path, parse_dates=dates, index_col=index))
    assert data.reading.columns == {"group": "asset", "failed-at": "date", "kind": "preventive"}
    assert data.to_frame().query("group == 'CAM-1'").time.tolist() == [480, 744, 312, 600, 408, 240]
    assert data.to_frame().equals(rmes_xl.read(str(path)).to_frame())


def test_python_gets_the_questions_as_values():
    with pytest.raises(rmes_xl.OpenQuestionsError) as raised:
        rmes_xl.read(EXPORTS / "sap_pm01_pm02.csv")
    (question,) = raised.value.questions
    assert (question.flag, [choice.value for choice in question.choices]) == ("failure-kinds", ["PM01", "PM02"])
    with pytest.raises(rmes_xl.InputError, match="failure_kinds"):
        rmes_xl.read(EXPORTS / "sap_pm01_pm02.csv", failures="PM01")


def test_errors_in_python_name_arguments_and_no_flag():
    def said(function, source, **options):
        with pytest.raises(rmes_xl.InputError) as raised:
            function(source, **options)
        assert "--" not in str(raised.value)
        return str(raised.value)

    days = pd.DataFrame({"Asset": "A", "Date": ["01/02/2025", "01/03/2025"]})
    assert 'date_order="dmy"' in said(rmes_xl.read, days)
    assert "Name them with failure_kinds," in said(rmes_xl.plan, EXPORTS / "sap_pm01_pm02.csv")
    assert "Use where='PARADA>0'" in said(rmes_xl.read, MISREAD / "zero_stop_rows.csv")
    assert "both cost_planned and cost_failure" in said(rmes_xl.plan, days, cost_planned=1)
    assert said(rmes_xl.read, days, failed_at="Zork").startswith("failed_at: ")


def test_a_plan_and_its_data_are_exported_and_sum_themselves_up():
    plan = rmes_xl.plan(EXAMPLES / "orders_simulated.csv")
    assert isinstance(plan, rmes_xl.Plan) and isinstance(plan.data, rmes_xl.Dataset)
    assert repr(plan).startswith("<Plan of orders_simulated.csv: groups: 17, components: ") and len(repr(plan)) < 200
    assert repr(plan.data) == "<Dataset of orders_simulated.csv: layout: events, groups: 17, failures: 227>"


def test_real_chillers():
    result = report(real_file("chiller_orders.csv"))
    assert (len(result["groups"]), total(result, "events")) == (11, 720)
    assert result["reading"]["columns"]["component"] == "collection"
    assert result["reading"]["kinds"] == {"TRUE": "skipped", "FALSE": "failure"}


def test_real_excavators():
    path = real_file("excavator_orders.csv")
    assert "PM01 (5217)" in refusal(path)
    result = report(path, "--failure-kinds", "PM01", "--keep-duplicates")
    assert (len(result["groups"]), total(result, "events")) == (5, 5217)
    assert any(note.startswith("Row 1812:") for note in result["notes"])
    assert result["reading"]["columns"]["component"] in ("Part", "MajorSystem")
    assert result["reading"]["columns"]["action"] == "Action"
    assert not [mode for group in result["groups"] for mode in group["modes"] if mode["name"] == "NA"]
    own_ends = report(path, "--failure-kinds", "PM01", "--keep-duplicates", "--end", "last")
    for group, alone in zip(result["groups"], own_ends["groups"]):
        assert group["trend"] != "improving" or alone["trend"] == "improving"


@pytest.mark.parametrize(
    ("name", "groups", "right"),
    [
        ("drill_rig_stops.xlsx", 1, {"events": 80}),
        ("pdm_failures.csv", 98, {"events": 761}),
        ("heat_exchanger.txt", 1, {"failures": 11, "suspensions": 289, "beta": "1.3455", "alpha": "23.62"}),
        ("rocket_motors.txt", 1, {"failures": 3, "suspensions": 1937, "beta": "8.1262", "alpha": "21.229"}),
        ("valve_seats.txt", 41, {"failures": 48, "suspensions": 41}),
        ("shock_absorbers.txt", 1, {"failures": 11, "suspensions": 27}),
    ],
)
def test_real_files(name, groups, right):
    result = report(real_file(name))
    assert len(result["groups"]) == groups
    assert {key: total(result, key) for key in right} == {
        key: printed(value) if isinstance(value, str) else value for key, value in right.items()
    }
    if name.startswith("pdm"):
        assert result["reading"]["columns"]["component"] == "failure"
    if name.startswith("shock"):
        assert len(result["groups"][0]["modes"]) == 2
