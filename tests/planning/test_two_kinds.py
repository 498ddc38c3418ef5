"""What a report says of a list that one Weibull does not describe."""

import numpy as np
import pytest

from rmes_xl.planning import populations
from tests.support import EXAMPLES, report
from tests.support.reference import MODEL_SETS, needs_reference


def groups_of(tmp_path, rows, *flags):
    path = tmp_path / "lives.csv"
    path.write_text("group,time,status\n" + "".join(f"{name},{time:.6g},{state}\n" for name, time, state in rows))
    return report(path, *flags)["groups"]


@pytest.mark.parametrize("method", ["rry", "mle"])
def test_a_few_weak_units_get_no_replacement_age(tmp_path, method):
    rows = [("A", time, "F") for time in range(60, 151, 10)] + [("A", 5000, "S")] * 50
    (group,) = groups_of(tmp_path, rows, "--method", method, "--cost-planned", 1, "--cost-failure", 10)
    (found,) = group["two_kinds"]
    assert (found["model"], found["share"]) == ("defective", pytest.approx(10 / 60))
    assert "16.7 % of the units" in group["recommendation"]
    assert group["replace_at"] is group["time_to_target"] is group["phase"] is None


def test_two_batches_are_told_apart():
    (group,) = report(EXAMPLES / "seals_simulated.csv")["groups"]
    (found,) = group["two_kinds"]
    assert "Two populations" in group["recommendation"]
    assert [found["alpha1"], found["alpha2"]] == pytest.approx([600, 4200], rel=0.2)


@needs_reference
@pytest.mark.parametrize(
    ("name", "words"),
    [("aarset", "Two failure modes"), ("meeker_ic", "prone to fail"), ("acid_gas_compressor", "Two populations")],
)
def test_public_sets(name, words):
    assert words in report(MODEL_SETS / f"{name}.csv")["groups"][0]["recommendation"]


def test_plain_groups_are_seldom_searched_and_keep_their_advice(tmp_path, monkeypatch):
    rng, searched, search = np.random.default_rng(1), [], populations.clearest
    monkeypatch.setattr(populations, "clearest", lambda *given: searched.append(1) or search(*given))
    rows = [(f"G{k}", 100 * life, "F") for k in range(150) for life in rng.weibull(2.5, 25)]
    groups = groups_of(tmp_path, rows)
    assert len(groups) == 150 and len(searched) <= 7
    assert not any(group["two_kinds"] for group in groups)


def test_a_long_tail_is_not_two_populations(tmp_path):
    lives = np.random.default_rng(2).lognormal(5, 1, 500)
    assert groups_of(tmp_path, [("A", life, "F") for life in lives])[0]["two_kinds"] == []
