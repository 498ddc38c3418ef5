"""One input past each stated limit."""

import tempfile
import time
import zipfile
from pathlib import Path

import xlsxwriter

from rmes_xl import RmesError
from rmes_xl import udfs as x
from rmes_xl.reading.source import read_file

CALLS = {
    "rows": lambda: x.WEIBULL_FIT([[1.0]] * 1_048_577),
    "units": lambda: x.WEIBULL_FIT([1, 2, 3], [1, 1, 0], counts=[1, 1, 1e12]),
    "failures": lambda: x.WEIBULL_FIT([1, 2], counts=[1, 9e8]),
    "table of ranks": lambda: x.ADJ_RANK([1, 2], [1, 0], "table", counts=[1, 9e8]),
    "runs": lambda: x.GRP_EXPECTED(1, 2, 1, 0.5, runs=1e9),
    "bootstrap": lambda: x.FIT_TEST([1, 2, 3, 4], [1, 1, 1, 0], counts=[1, 1, 1e6, 9e8]),
    "fictitious times": lambda: x.FICTITIOUS_TIMES(1e10, 2, 1),
    "classes": lambda: x.CLASS_TABLE([1, 2], 1e10),
    "fibres": lambda: x.BUNDLE_F(0.5, 5, 1, 1e7),
    "local sharing": lambda: x.BUNDLE_F(0.5, 5, 1, 4000, 1, "local"),
    "trials": lambda: x.SEQ_STOP_PROB(1e9, 1, 1, 1, 1e-9, "exact"),
    "simulated trials": lambda: x.SEQ_STOP_PROB(9000, 1, 1, 1, 1e-9, "montecarlo"),
    "decision tree": lambda: x.BAYES_DECISION([[0, 1]] * 2, [0.5] * 2, None, [[0.1] * 10] * 2, 0, 500),
    "GRP rows": lambda: x.GRP_FIT([1.0] * 50_001),
    "simulated failures": lambda: x.GRP_EXPECTED(1e6, 2, 1, 0.3),
    "failures times runs": lambda: x.GRP_EXPECTED(150, 0.9, 1, 0, "upper", runs=1e6),
    "runaway Kijima II": lambda: x.GRP_EXPECTED(3, 3, 1, 2, None, "kijima2"),
}


def _large(path):
    with path.open("wb") as file:
        file.truncate(200_000_000)


def _bomb(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
        package.open("xl/a.xml", "w") as part,
    ):
        for _ in range(500):
            part.write(b" " * 1_000_000)


def _far_cell(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["hours", 1, 2])
        sheet.write(1_000_000, 16_000, "x")


FILES = {
    "file size": _large,
    "unpacked size": _bomb,
    "cells on a sheet": _far_cell,
    "rows in a file": lambda path: path.write_text("1\n" * 2_000_000),
}


def refuse(name):
    """The reason given, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        if name in FILES:
            FILES[name](path)
        start = time.perf_counter()
        try:
            answer = read_file(path) if name in FILES else CALLS[name]()
        except RmesError as error:
            answer = error
        return str(answer), time.perf_counter() - start
