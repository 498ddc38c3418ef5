"""A pandas DataFrame as a table. Its rows are numbered as on a sheet: the header is row 1."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rmes_xl.errors import InputError
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.text import column_letter
from rmes_xl.reading.files.table import Table

if TYPE_CHECKING:
    from pandas import DataFrame


def frame_table(frame: DataFrame, decimal: str | None) -> Table:
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if not isinstance(frame, pd.DataFrame):
        raise InputError("not_a_source", kind=type(frame).__name__)
    if any(name is not None for name in frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    if frame.empty:
        raise InputError("no_data")
    rows, columns = list(range(2, len(frame) + 2)), []
    for k, (name, series) in enumerate(frame.items()):
        cells = [None if missing else cell for cell, missing in zip(series.tolist(), series.isna().tolist())]
        if series.dtype == object:
            cells = [str(cell) if isinstance(cell, list | dict | set) else cell for cell in cells]
        header = " ".join(map(str, name)) if isinstance(name, tuple) else name if isinstance(name, str) else ""
        columns.append(Column(header or column_letter(k), cells, rows, header, column_letter(k)))
    return Table(columns, rows, decimal, None, Account())
