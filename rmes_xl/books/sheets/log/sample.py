"""The simulated orders and their costs, in the book's language."""

from __future__ import annotations

import csv
import datetime as dt
from dataclasses import replace
from importlib.resources import files

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Ref, text


def sample_ranges(feed: Feed) -> tuple[Ref, Ref]:
    return _range(feed, "orders_simulated"), _range(feed, "costs_simulated")


def _range(feed: Feed, name: str) -> Ref:
    lines = (files("rmes_xl") / "examples" / f"{name}.csv").read_text("utf-8-sig").splitlines()
    names = dict(pair.split("=") for pair in text("log_sample_names").split("|"))
    columns = zip(*csv.reader(lines[1:], delimiter=";"))
    refs = [feed.column(_typed(cell, names) for cell in column) for column in columns]
    return replace(refs[0], columns=len(refs))


def _typed(cell: str, names: dict[str, str]) -> str | float | None:
    if cell.isdigit():
        return float(cell)
    if cell[:1].isdigit():  # as text, as many exports have their dates
        return f"{dt.datetime.strptime(cell, '%d/%m/%Y %H:%M'):%Y-%m-%d %H:%M}"
    name = cell.rstrip("0123456789 ")
    return (names.get(name, name) + cell[len(name) :]) or None
