"""The page's Python, driven as its script drives it."""

import json
import math
import random
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support import EXAMPLES, EXPORTS, FILES, MISREAD, report, run
from tests.support.books import stored
from tests.support.screens import Desk, elements

ORDERS = EXAMPLES / "orders_simulated.csv"
READ = ["", "group", "component", "kind", "failed-at", "restored-at", "cost"]


@pytest.fixture
def orders():
    return pd.read_csv(ORDERS, sep=";", skiprows=1)


@pytest.fixture
def desk():
    return Desk().drop(ORDERS)


def box(family, component, side):
    return json.dumps([family, component, side])


def typed_costs(desk):
    return [control["props"]["value"] for control in desk.find("input", data_do="cost")]


def test_the_totals_follow_the_roles_and_the_types(desk, orders):
    assert desk.roles == READ and desk.tiles["Assets"] == str(orders["Equipo"].nunique())
    assert desk.do("role", 2, "+group").tiles["Assets"] == str(len(orders.groupby(["Equipo", "Componente"])))
    assert desk.roles[1:3] == ["group", "group"]
    desk.do("role", 5, "")
    assert "Hours down" not in desk.tiles
    failures = orders["Tipo de orden"].eq("Correctivo").sum()
    assert desk.tiles["Failures"] == str(failures)
    planned = orders["Tipo de orden"].eq("Cambio preventivo").sum()
    assert desk.do("mark", "Cambio preventivo", "failure").tiles["Failures"] == str(failures + planned)
    assert desk.do("undo").tiles["Failures"] == str(failures)


def test_failures_by_month_are_those_of_the_file(desk, orders):
    desk.do("role", 5, "")
    began = pd.to_datetime(orders.loc[orders["Tipo de orden"] == "Correctivo", "Inicio"], dayfirst=True)
    data = desk.find("chart")[0]["props"]["config"]["data"]
    drawn = {month: count for month, count in zip(data["labels"], data["datasets"][0]["data"]) if count}
    assert drawn == began.dt.strftime("%Y-%m").value_counts().to_dict()


def test_going_down_a_list_with_the_arrows_takes_no_role_on_the_way(desk):
    for role in ("group", "name", "failed-at", "kind", ""):
        desk.do("role", 0, role)
    assert desk.roles == READ


def test_a_reading_that_fails_keeps_the_rows_in_view_and_blocks_the_plan(desk):
    desk.do("confirm").do("option", "start", "2050-01-01")
    assert "It cannot be read this way" in desk.text and len(desk.roles) == len(READ)
    assert desk.do("confirm").do("go", 4).step == 2
    assert desk.do("option", "start", "").roles == READ and "Failures" in desk.tiles


def test_a_changed_reading_must_be_confirmed_again(desk):
    assert desk.do("go", 4).step == 2 and desk.do("confirm").do("go", 4).step == 4
    assert desk.do("go", 2).do("role", 6, "").do("go", 4).step == 2


def test_choices_are_unsaved_until_a_download(desk):
    steps = [("confirm",), ("go", 4), ("download", ".xlsx"), ("go", 2), ("role", 6, ""), ("restart",)]
    assert [desk.do(*step).reply["unsaved"] for step in steps] == [True, True, False, False, True, False]


def test_exports_are_stacked_and_another_plants_is_refused(orders, tmp_path):
    orders[:300].to_csv(tmp_path / "a.csv", index=False)
    orders[250:].to_csv(tmp_path / "b.csv", index=False)
    desk = Desk().drop(tmp_path / "a.csv", tmp_path / "b.csv")
    assert desk.tiles == Desk().drop(ORDERS).tiles
    assert "cannot be stacked" in desk.drop(FILES / "si_no.csv").refusal and len(desk.find(data_do="remove")) == 2


def test_choices_serve_a_corrected_export_and_not_another_plants(desk, orders, tmp_path):
    orders.to_csv(corrected := tmp_path / "corrected.csv", index=False)
    assert desk.do("role", 2, "+group").do("remove", f"0:{ORDERS.name}").step == 1
    assert desk.drop(corrected).roles[2] == "group"
    desk.do("remove", "0:corrected.csv").drop(FILES / "si_no.csv")
    assert desk.tiles == Desk().drop(FILES / "si_no.csv").tiles != {}


def test_an_earlier_report_leaves_only_what_is_new_to_ask(desk, orders, tmp_path):
    desk.do("role", 6, "").do("confirm").do("go", 4).do("download", ".xlsx")
    orders.loc[orders.index[orders["Tipo de orden"] == "Correctivo"][:7], "Tipo de orden"] = "ZM09"
    orders.rename(columns={"Equipo": "Tag"}).to_csv(tmp_path / "next.csv", index=False)
    later = Desk().drop(Path(desk.reply["download"])).drop(tmp_path / "next.csv")
    assert [form["props"]["data-key"] for form in later.find(data_do="answer")] == ["group"]
    later.do("answer", "group", "Tag")
    assert [mark["props"]["data-key"] for mark in later.find(data_do="mark", value="")] == ["ZM09"]
    assert later.do("mark", "ZM09", "failure").tiles == desk.do("go", 2).tiles and later.roles == desk.roles
    assert later.do("undo").do("no_other_failures").tiles["Failures"] == str(int(desk.tiles["Failures"]) - 7)


def test_the_examples_choices_do_not_reach_the_users_file():
    desk = Desk().do("example").drop(ORDERS)
    assert desk.roles == READ and not any(typed_costs(desk.do("confirm")))


def test_a_table_of_replacements_is_read_as_by_the_command(orders, tmp_path):
    planned = orders["Tipo de orden"] == "Cambio preventivo"
    orders[orders["Tipo de orden"] == "Correctivo"].to_csv(log := tmp_path / "log.csv", index=False)
    orders.loc[planned, ["Equipo", "Componente", "Inicio"]].to_csv(second := tmp_path / "changes.csv", index=False)
    desk = Desk().drop(second, use="replacements").drop(log).do("confirm").do("go", 4).do("download", ".xlsx")
    assert run("report", log, "--replacements", second, "-o", tmp_path / "plan.xlsx").exit_code == 0
    assert stored(desk.reply["download"]) == stored(tmp_path / "plan.xlsx")


def test_without_the_components_column_the_parts_come_from_the_texts(tmp_path):
    fleet = pd.read_csv(EXAMPLES / "fleet_simulated.csv", sep=";", skiprows=1).assign(Componente=lambda f: f.index % 3)
    fleet.to_csv(tmp_path / "log.csv", index=False)
    desk = Desk().drop(tmp_path / "log.csv").do("mark", "PM01", "failure").do("no_other_failures")
    desk.do("role", 4, "text").do("role", 7, "component").do("role", 7, "").do("role", 7, "").do("confirm")
    assert "Bomba hidráulica" in [control["props"]["value"] for control in desk.find(data_do="part")]


@pytest.mark.parametrize(("text", "said"), [("1.500", "ambiguous"), ("abc", "not a number"), ("0", "greater than 0")])
def test_a_doubtful_cost_is_refused(desk, text, said):
    assert said in desk.do("confirm").do("cost", box("Compresor", "Válvula", 0), text).refusal
    assert not any(typed_costs(desk))


def test_a_refused_cost_is_said_until_it_is_typed_again(desk):
    planned, failure = (box("Compresor", "Válvula", side) for side in (0, 1))
    assert "1.500" in desk.do("confirm").do("cost", planned, "1.500").do("cost", failure, "9000").refusal
    assert not desk.do("cost", planned, "1.500\t1.200.000").refusal
    assert [value for value in typed_costs(desk) if value] == ["1500", "1200000"]


def test_one_cost_without_the_other_stops_the_plan(desk):
    desk.do("confirm").do("cost", box("Compresor", "Válvula", 1), "$ 900")
    assert "missing for: Válvula" in desk.do("go", 4).refusal and desk.step == 3
    desk.do("cost", box("Compresor", "Válvula", 1), "").do("plan_option", "cost-planned", "10")
    assert '"Planned cost" and "Cost of a failure"' in desk.do("go", 4).refusal


def test_half_a_cost_of_a_part_that_has_gone_does_not_stop_the_plan():
    desk = Desk().do("example").do("confirm").do("cost", box("PALA", "Radiador", 0), "")
    assert desk.do("go", 4).step == 3 and desk.do("part", "radiador", "Enfriador").do("go", 4).step == 4


def test_a_block_of_costs_fills_the_list_as_it_is_shown(desk):
    boxes = [control["props"]["data-key"] for control in desk.do("confirm").find("input", data_do="cost")]
    desk.do("cost", boxes[2], "10\t200\r\n30,5\t400\r\n")
    assert typed_costs(desk)[:6] == ["", "", "10", "200", "30.5", "400"]
    assert "do not fit" in desk.do("cost", boxes[-1], "1\n2").refusal
    assert "do not fit" in desk.do("cost", boxes[1], "1\t2").refusal


def test_a_block_does_not_fill_rows_that_are_out_of_sight(orders, tmp_path):
    orders.assign(Componente=orders["Componente"] + (orders.index % 4).astype(str)).to_csv(tmp_path / "log.csv")
    desk = Desk().drop(tmp_path / "log.csv").do("confirm")
    last = desk.find("input", data_do="cost")[-2]["props"]["data-key"]
    assert "do not fit" in desk.do("cost", last, "1\t9\n2\t8").refusal
    assert not desk.do("in_full", "costs").do("cost", last, "1\t9\n2\t8").refusal


def test_pasted_costs_that_match_nothing_are_named(desk):
    desk.do("confirm").do("costs", "", "Valvula\t100\t900\nHélice\t1\t2")
    assert "Rows of costs read: 2." in desk.text and re.search("no component: Hélice", desk.text)


def test_each_wearing_part_is_plotted_with_its_own_fit(desk):
    components = {f"{c['family']} · {c['name']}": c for c in report(ORDERS)["components"]}
    charts = {c["props"]["label"]: c["props"]["config"]["data"] for c in desk.do("confirm").do("go", 4).find("chart")}
    replaced = [name for name, component in components.items() if component["action"] == "replace"]
    assert replaced
    for name in replaced:
        points, line, age = (series["data"] for series in charts[f"Weibull plot of {name}"]["datasets"])
        slope, intercept = np.polyfit(*zip(*((point["x"], point["y"]) for point in line)), 1)
        drawn = len(points), slope, math.exp(-intercept / slope), math.exp(age[0]["x"])
        assert drawn == pytest.approx([components[name][key] for key in ("failures", "beta", "alpha", "replace_at")])


def test_the_plots_points_are_at_their_median_ranks(tmp_path):
    (tmp_path / "lives.csv").write_text("Hours\n410\n620\n790\n980\n1200\n")
    (chart,) = Desk().drop(tmp_path / "lives.csv").do("confirm").do("go", 4).find("chart")
    points = chart["props"]["config"]["data"]["datasets"][0]["data"]
    assert [1 - math.exp(-math.exp(point["y"])) for point in points] == pytest.approx((np.arange(1, 6) - 0.3) / 5.4)


def test_the_first_page_has_every_cell_of_the_workbooks(desk):
    desk.do("confirm").do("go", 4).do("download", ".xlsx")
    cells = [cell for row in stored(desk.reply["download"])["Plan"][2:] for cell in row if isinstance(cell, str)]
    # The page has its own words for these, since its reader has no sheets.
    assert len(cells) > 50 and [cell for cell in cells if cell not in desk.text and "sheet" not in cell] == []


@pytest.mark.parametrize("seed", range(4))
def test_whatever_is_pressed_nothing_breaks_and_no_flag_is_named(seed):
    rng, texts = random.Random(seed), ["", "12", "1.500", "abc", "2024-01-01", "-3", "5\t50", "Equipo=x"]
    for path in sorted([*EXPORTS.iterdir(), *MISREAD.iterdir()])[seed::4]:
        desk = Desk(rng.choice(["en", "es"])).drop(path)
        for _ in range(12):
            assert not re.search("--[a-z]{3}", desk.text), (path.name, desk.text)
            usable = [e for e in desk.find() if "data-do" in e["props"] and not e["props"].get("disabled")]
            onward = [e for e in usable if "primary" in e["props"].get("class", "") or e["tag"] == "form"]
            control = rng.choice(onward if onward and rng.random() < 0.6 else usable)
            do, key = control["props"]["data-do"], control["props"].get("data-key", "")
            if do in ("example", "download", "restart", "remove"):
                continue
            choices = [e for e in elements(control) if e["tag"] == "option" or e["props"].get("name") == "choice"]
            offered = [choice["props"]["value"] for choice in choices]
            desk.do(do, key, *([rng.choice(offered)] if offered else rng.sample(texts, 2)))
