"""Try each link from a cell of Calc to Python, in order, and stop at the first that fails."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from rmes_xl.errors import HostError, Message
from rmes_xl.hosts.calc.finding import find_office
from rmes_xl.hosts.calc.session import Calc
from rmes_xl.hosts.checking import STATUS, TIMES, Check, require_beta


def check_calc() -> Iterator[Check]:
    link = Message("link_office")
    try:
        yield Check(link, True, str(find_office().program))
        link = Message("link_calc")
        with tempfile.TemporaryDirectory() as folder, Calc() as calc:
            yield Check(link, True)
            link, path = Message("link_formula"), Path(folder, "check.xlsx")
            with xlsxwriter.Workbook(path) as book:
                sheet = book.add_worksheet("check")
                sheet.write_column("A1", TIMES)
                sheet.write_column("B1", STATUS)
                sheet.write_formula("C1", '=WEIBULL_FIT(A1:A10,B1:B10,"beta")')
            calc.load(path)
            yield Check(link, True, require_beta(calc.read("check", "C1")[0][0]))
    except HostError as error:
        yield Check(link, False, error.message)
