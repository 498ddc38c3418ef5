"""Dates read a column at a time agree with those read one by one."""

import datetime as dt

import numpy as np

from rmes_xl.reading.cells.dates import parse_date
from rmes_xl.reading.cells.plain_dates import read_plain_dates


def test_a_date_is_counted_from_excels_day_zero():
    day_first, month_first = read_plain_dates(["02/03/2024 06:30", "2024-02-29T23:59:59.5", "31.12.99"])
    zero = dt.datetime(1899, 12, 30)
    moments = dt.datetime(2024, 3, 2, 6, 30), dt.datetime(2024, 2, 29, 23, 59, 59), dt.datetime(1999, 12, 31)
    assert day_first.tolist() == [(moment - zero).total_seconds() for moment in moments]
    assert month_first[0] == (dt.datetime(2024, 2, 3, 6, 30) - zero).total_seconds()
    assert np.isnan(month_first[2])


def test_sound_and_impossible_dates_read_as_they_do_alone():
    rng, texts = np.random.default_rng(2), []
    for _ in range(5000):
        width, mark = rng.integers(1, 3), rng.choice(list("/-."))
        day, month = (f"{rng.integers(0, top):0{width}}" for top in (33, 15))
        year = rng.choice(["00", "24", "68", "69", "7", "024", "0024", "1899", "1900", "2023", "2024", "2199", "2200"])
        hour, minute, second = rng.integers(0, 26), *rng.choice([0, 0, 7, 59, 60], 2)
        clock = f"{hour:0{width}}:{minute:02}"
        ending = rng.choice(["", f" {clock}", f"T{clock}:{second:02}", f" {clock}:{second:02}.250"])
        texts.append(mark.join((day, month, year) if rng.random() < 0.7 else (year, month, day)) + ending)
    alone = np.array([parse_date(text) for text in texts], dtype=float).T
    np.testing.assert_array_equal(read_plain_dates(texts), alone)
    assert 0.2 < np.isnan(alone).mean() < 0.8


def test_any_other_cell_is_left_unread():
    cells = [None, 45000.0, "", "3 de mayo de 2024", "03/05/2024 2:30 pm", "2024-05-03T10:00:00+02:00", "０3/05/2024"]
    assert np.isnan(read_plain_dates(cells)).all()
    assert read_plain_dates([]).shape == (2, 0)
