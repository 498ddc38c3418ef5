"""Seconds for one edit on 500 rows of the workbook with no macros, in a bare LibreOffice.

python -m benchmarks.no_macros
"""

import statistics
import tempfile
from pathlib import Path

import numpy as np

from rmes_xl.books.engine.model import text
from rmes_xl.books.no_macros import write_plain_book
from rmes_xl.hosts.calc.finding import find_office
from tests.books.no_macros.pages import Page
from tests.support.bare import bare_calc

ROWS, EDITS = 500, 9


def main() -> None:
    times = (1000 * np.random.default_rng(1).weibull(2, ROWS)).tolist()
    with tempfile.TemporaryDirectory() as folder, bare_calc(find_office()) as ask:
        write_plain_book(path := Path(folder, "book.xlsx"))
        ask("load", path.as_uri())
        sheets = [
            Page(ask, text(f"sheet_{key}")).paste(times, "F" * ROWS) for key in ("life", "repairable", "sequential")
        ]
        sheets[0].enter(method="mle")
        Page(ask, text("sheet_replacement")).enter(cost_planned=400, cost_failure=3000)
        sheets[2].enter(known_beta=2, expected_life=900)
        print("| Sheet | Median, s | Slowest, s |\n|---|---|---|")
        for sheet in sheets:
            seconds = [ask("time_edit", sheet.name, "A7", 300 + 100 * k) for k in range(EDITS)]
            print(f"| {sheet.name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |")


if __name__ == "__main__":
    main()
