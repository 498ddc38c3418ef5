"""Reading an export from Python. The readers load on first use, since a formula needs none of them."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

    from rmes_xl.reading.dataset import Dataset


def read(source: str | os.PathLike[str] | DataFrame, **options: Any) -> Dataset:
    """Read a maintenance export or a list of lives, as `rmes-xl report` does.

    Args:
        source: The path of a file, or a DataFrame.
        options: The flags of `report` that say how to read, with underscores: `group="Tag"`,
            `failure_kinds=["PM01"]`, `where="Plant=North"`, `end="last"`.

    Returns:
        The data: `groups` of running times, `to_frame()` for the same as a table, `notes`,
        and `reading`, which says each column's role and each type of order's meaning.

    Raises:
        OpenQuestionsError: The table can be read in more than one way. Each of its `questions`
            names the option that settles it.
        InputError: The table cannot be read.

    >>> import pandas as pd
    >>> dates = ["2025-01-01", "2025-01-04", "2025-01-11"]
    >>> data = read(pd.DataFrame({"Equipo": "B-1", "Tipo": ["ZC", "ZP", "ZC"], "Fecha": dates}), failure_kinds="ZC")
    >>> data.reading.kinds
    {'ZC': 'failure', 'ZP': 'skipped'}
    >>> data.to_frame()
      group   time  failed
    0   B-1  240.0    True
    """
    from rmes_xl.reading.options import ReadOptions
    from rmes_xl.reading.source import read_source

    given = ReadOptions()
    for flag, value in options.items():
        given = given.given(flag, value)
    return read_source(source, given)
