"""What the manager reads first, and what the next month's report remembers."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.support import MISREAD, real_file, report, run

MINE = MISREAD / "mine_text_and_meter.csv"


def page_of(tmp_path, path, *flags, name="plan.xlsx"):
    done = run("report", path, "-o", tmp_path / name, "--details", 0, *flags)
    assert done.exit_code == 0, done.output
    rows = openpyxl.load_workbook(tmp_path / name).worksheets[0].iter_rows(values_only=True)
    return [cell for row in rows for cell in row if cell is not None]


def assert_plain(page):
    texts = [cell for cell in page if isinstance(cell, str)]
    sentences = [s for cell in texts for s in re.split(r"(?<=\.) (?=[A-Z])", cell) if s.endswith(".")]
    assert len(sentences) == len(set(sentences))
    assert not re.search(r"--[a-z]", " ".join(texts))
    assert sum("oo little data" in cell or "insuficientes" in cell for cell in texts) <= 1


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(
    "arguments",
    [
        (MINE, "--failure-kinds", "PM01"),
        (MISREAD / "spares_of_a_cause.csv", "--kind", "none"),
        (MISREAD / "open_orders_only.csv",),
        (MISREAD / "zero_stop_rows.csv", "--shortest-stop", 0),
    ],
)
def test_it_names_no_flag_and_no_sentence_twice(tmp_path, arguments, language):
    assert_plain(page_of(tmp_path, *arguments, "--lang", language))


def test_the_excavators_are_not_all_repeat_failures(tmp_path):
    page = page_of(tmp_path, real_file("excavator_orders.csv"), "--failure-kinds", "PM01")
    assert_plain(page)
    excesses = re.findall(r"Repeat failures: (\d+) %.*?give (\d+) %", " ".join(map(str, page)))
    assert 0 < len(excesses) <= 4 and all(int(seen) >= 2 * int(chance) - 1 for seen, chance in excesses)


def test_savings_are_per_year_whatever_the_horizon(tmp_path):
    pages = [page_of(tmp_path, MINE, "--failure-kinds", "PM01", "--horizon", h, name=f"{h}.xlsx") for h in (500, 9000)]
    short, long = (page[page.index("Saving per year") - 4] for page in pages)
    assert short == long > 1e6


@pytest.fixture
def last_year(tmp_path):
    rows = pd.read_csv(MINE, sep=";", dtype=str)
    path = tmp_path / "earlier.csv"
    rows[~rows["Fecha inicio extrema"].str.endswith(("2024", "2025"))].to_csv(path, sep=";", index=False)
    page_of(tmp_path, path, "--failure-kinds", "PM01", name="earlier.xlsx")
    return tmp_path / "earlier.xlsx", report(path, "--failure-kinds", "PM01")


def test_it_says_what_has_changed_before_what_pays(tmp_path, last_year):
    book, before = last_year
    page, now = page_of(tmp_path, MINE, "--like", book), report(MINE, "--like", book)
    titles = ["What has changed since the earlier report", "Replacements that pay", "The assets that cost most"]
    assert [cell for cell in page if cell in titles] == titles
    advised = [{c["name"] for c in found["components"] if c["action"] == "replace"} for found in (before, now)]
    new = {re.match(r"\w+ · (.*) now has", said)[1] for said in now["changes"] if "now has" in said}
    assert new == advised[1] - advised[0] != set()
    assert any(said.startswith("Newly overdue") for said in now["changes"])
    (same,) = report(MINE, "--like", tmp_path / "plan.xlsx")["changes"]
    assert same.startswith("No new age")


def test_the_words_that_the_user_edits_are_remembered(tmp_path, last_year):
    path, _ = last_year
    book = openpyxl.load_workbook(path)
    (row,) = [row for row in book["Recipe"].iter_rows() if row[0].value == "alternador"]
    assert row[2].value > 0 and "ALTERNADOR" in row[3].value
    row[1].value = "=Carga"
    row[1].data_type = "s"
    book.save(path)
    page_of(tmp_path, MINE, "--like", path)
    names = {component["name"] for component in report(MINE, "--like", tmp_path / "plan.xlsx")["components"]}
    assert "=Carga" in names and "Alternador" not in names and len(names) == 6


def test_wear_in_one_part_of_forty_is_put_down_to_chance(tmp_path):
    rng, rows = np.random.default_rng(4), []
    for part in range(40):
        days = (30 * rng.weibull(4 if part == 0 else 0.7, 25)).cumsum()
        rows += [("B-1", f"Pieza {part}", pd.Timestamp("2020-01-01") + pd.Timedelta(days=day)) for day in days]
    log = pd.DataFrame(rows, columns=["Equipo", "Componente", "Fecha"])
    log[log["Fecha"] < "2021-10-01"].to_csv(tmp_path / "log.csv", index=False, date_format="%Y-%m-%d %H:%M")
    assert any("wear shows in only 1" in str(cell) for cell in page_of(tmp_path, tmp_path / "log.csv"))
