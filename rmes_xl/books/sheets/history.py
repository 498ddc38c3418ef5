"""One machine's history on a sheet: its times between failures, typed or worked out from dates."""

from __future__ import annotations

from dataclasses import dataclass

from rmes_xl.books.engine.layout import call, reason_or
from rmes_xl.books.engine.model import Formula, Ref, text
from rmes_xl.books.sheets.frame import Frame

_PER_DAY = ("24", "1", "1/7", "12/365.25")  # of the first units of the list: hours, days, weeks and months


@dataclass(frozen=True)
class History:
    """`readable` is true where there are data with no fault. `note` gives the fault, or what was made of the dates."""

    tbf: Ref
    status: Ref
    readable: Ref
    note: Ref


def typed_history(frame: Frame) -> History:
    tbf, status = frame.data
    return History(tbf, status, frame.filled, frame.feed.cell('""'))


def history_with_dates(frame: Frame) -> History:
    """Dates, where there are any, take the place of the times."""
    (times, status, failed_at, restored_at), feed, left = frame.data, frame.feed, frame.left
    start = left.wide_input("start_at", None, "moment", "start_at")
    as_of = left.wide_input("as_of", None, "moment", "end_at")
    units = feed.column(text("units").split(",")[: len(_PER_DAY)])
    all_day = f'IFERROR(CHOOSE(MATCH({frame.unit},{units},0),{",".join(_PER_DAY)}),"")'
    per_day = left.input("per_day", Formula(all_day), named="usage")
    usage = feed.cell(f"IF(ISNUMBER({per_day}),{per_day}/24,0)")

    dated = feed.cell(f"COUNTA({failed_at},{restored_at})>2")
    frame.warn(f"AND({dated},COUNTA({times})>1)", text("dates_win"))
    feed.when = feed.cell(f"AND({dated},{usage}>0)")
    table = feed.array(call("TBF", failed_at, restored_at, start, as_of, usage), times.rows + 1, 2)
    chosen = [
        feed.array(f'IF({dated},IFERROR({table.column(k, 1)},""),IF({typed}="","",{typed}))', times.rows)
        for k, typed in enumerate((times, status))
    ]
    of_dates = feed.cell(call("TBF", failed_at, restored_at, start, as_of, usage, "failures"))
    # The sheet's own columns are checked, since a copy would no longer show that a cell is a date.
    feed.when = feed.cell(f"IF({dated},0,{frame.filled})")
    of_times = feed.cell(call("TREND_TEST", times, status, "note"))
    merged = call("TBF", failed_at, restored_at, start, as_of, usage, "note")
    on_dates = f"IF({usage}>0,{reason_or(of_dates, merged)},{feed.column([text('per_day_needed')])})"
    on_times = reason_or(of_times, '""')
    note = feed.cell(feed.reworded(f'IF({frame.filled},IF({dated},{on_dates},{on_times}),"")'))
    readable = feed.cell(f"IF({dated},ISNUMBER({of_dates}),IF(ISERROR({of_times}),0,1))")
    return History(chosen[0], chosen[1], readable, note)
