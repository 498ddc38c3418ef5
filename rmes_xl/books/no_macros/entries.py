"""The two yellow columns, read row by row: what counts as data, and the first thing wrong with them."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl.books.engine.layout import sentence
from rmes_xl.books.engine.model import Columns, Constant, Ref, literal, quoted, text
from rmes_xl.books.no_macros.parts import MOST, ROWS, Check, above, column, fill, reserve
from rmes_xl.books.no_macros.words import BLANK, MARK, UNKNOWN, Vocabulary, folded, starts_as_number
from rmes_xl.books.sheets.frame import Frame
from rmes_xl.limits import LARGEST
from rmes_xl.reading.cells.totals import SURE_TOTAL

_EMPTY, _NUMBER, _OTHER = 0, 1, 2  # what a time's cell holds
_UNMARKED = -1
_WATCHED = 20_000  # rows below the last in which stray data are noticed
_ROW_FAULTS = ("text", "no_time", "negative", "size", "status", "no_status", "zero")


class Entries:
    """Columns that run beside the sheet's rows, from row 2.

    `times` is "" and `failed` 0 in a row with no data. `number` counts the rows of data so far. `checks` are
    the faults to look for, in order. With `zero_gaps`, only the first failure may not be at 0.
    """

    def __init__(self, frame: Frame, sample: Columns, zero_gaps: bool = False) -> None:
        self._frame, self._feed = frame, frame.feed
        feed = frame.feed
        self._kinds = column(feed, ROWS, lambda k: _kind(self._time(k + 1), frame.data[0].at(k + 1)))
        self._words = reserve(feed, ROWS)
        vocabulary = Vocabulary(feed, self._words)
        header_row, doubtful = self._header(vocabulary)
        last_row, stale = self._leftovers(*sample)

        def if_read(k: int, formula: object, otherwise: object) -> str:
            return f"IF(OR({header_row}={k + 1},{last_row}<{k + 1}),{otherwise},{formula})"

        fill(feed.sheet, self._words, lambda k: if_read(k, folded(self._status(k + 1)), BLANK))
        self._read = read = column(feed, ROWS, lambda k: if_read(k, self._kinds.at(k), _EMPTY))
        words = self._words
        self._marks = marks = column(
            feed, ROWS, lambda k: f"IF({words.at(k)}={BLANK},{_UNMARKED},{vocabulary.meaning(words.at(k))})"
        )
        # A blank is the opposite of the only kind of mark, and a failure where there is none.
        blank = feed.cell(f"IF(COUNTIF({marks},1)=0,1,0)")
        self.times = column(feed, ROWS, lambda k: f'IF({read.at(k)}={_NUMBER},{self._time(k + 1)},"")')
        self.failed = column(
            feed, ROWS, lambda k: f"IF({read.at(k)}={_NUMBER},IF({marks.at(k)}={_UNMARKED},{blank},{marks.at(k)}),0)"
        )
        self.number = number = reserve(feed, ROWS)
        fill(feed.sheet, number, lambda k: f"{above(number, k)}+IF({read.at(k)}={_NUMBER},1,0)")
        self.count, self.failures = feed.cell(f"COUNT({self.times})"), feed.cell(f"SUM({self.failed})")

        beyond = frame.sheet.ref(ROWS + 1, 0, _WATCHED, 2)
        self.checks: list[Check] = [
            (starts_as_number(feed.cell(folded(self._time(0)))), quoted("plain_first_row")),
            (f"OR(COUNTA({beyond})>0,{self.count}>{MOST})", literal(text("plain_too_many", rows=MOST))),
            (f"COUNTA({frame.sheet.ref(1, 2, ROWS, 2)})>0", quoted("plain_third_column")),
            (str(stale), quoted("plain_sample_status")),
            self._row_check(zero_gaps),
            self._total_check(),
            (str(doubtful), quoted("plain_status_doubt")),
            (f"{self.count}=0", quoted("plain_no_data")),
        ]

    # INDEX keeps its place when the user cuts and pastes cells, where a plain reference would follow them.
    def _time(self, row: object) -> str:
        return f"INDEX({self._frame.data[0]},{_next(row)})"

    def _status(self, row: object) -> str:
        return f"INDEX({self._frame.data[1]},{_next(row)})"

    def _header(self, vocabulary: Vocabulary) -> tuple[Ref, Ref]:
        """The row of a pasted header or 0, and whether the status column's title leaves its marks in doubt."""
        feed = self._feed
        text_at, number_at = (f"IFERROR(MATCH({kind},{self._kinds},0),{ROWS})" for kind in (_OTHER, _NUMBER))
        first = feed.cell(f"IF({text_at}<{number_at},{text_at},0)")
        time, status = feed.cell(folded(self._time(first))), feed.cell(folded(self._status(first)))
        row = feed.cell(f"IF(AND(ISTEXT({self._time(first)}),{vocabulary.is_header(time, status)}),{first},0)")
        return row, vocabulary.settle(feed.cell(folded(self._status(row))))

    def _leftovers(self, times: Sequence[Constant], status: Sequence[Constant]) -> tuple[Ref, Ref]:
        """Data pasted over a longer sample leave its end below them.

        Returns the last row to read, and whether the new times stand beside the sample's own statuses.
        """
        frame, feed, size = self._frame, self._feed, len(times)
        same = column(feed, size, lambda k: f"IFERROR(IF({self._time(k + 1)}={times[k]},1,0),0)")
        changed = column(feed, size, lambda k: f"IF({same.at(k)}=1,0,{k + 1})")
        own, later = feed.cell(f"MAX({changed})"), f"SUM({self._kinds.part(size, ROWS - size)})>0"
        pasted = feed.cell(f"SUM({same.part(0, 2)})=0")  # one changed time is an edit of the sample
        telling = 1 if float(times[-1] or 0) % 10 else 2  # a round time may be the user's own as well
        left_out = feed.cell(f"AND({pasted},{size}-{own}>={telling},NOT({later}))")
        frame.warn(f"AND(NOT({frame.is_sample}),NOT({left_out}),{own}<{size})", text("sample_remains", row=size + 1))
        frame.warn(str(left_out), text("plain_left_out", row=size + 1))

        kept = column(feed, size, lambda k: f'IFERROR(IF({self._status(k + 1)}="{status[k]}",1,0),0)')
        untouched = feed.cell(f"AND({pasted},SUM({kept})={size},COUNTA({frame.data[1].column(0, 1)})={size})")
        suspended = f'COUNTIF({self._words},"{MARK}s")>0'
        if status.count("S") > 1:  # a pattern that the user's own data will not repeat by chance
            frame.warn(str(untouched), text("plain_same_status"))
        stale = feed.cell(f"AND({untouched},OR({later},AND({left_out},{suspended})))")
        return feed.cell(f"IF({left_out},{own},{ROWS})"), stale

    def _total_check(self) -> Check:
        """A last time with no status that is the sum of all the others, as in `summary_at_foot`."""
        feed = self._feed
        place, before = (feed.cell(f"IFERROR(MATCH({self.count}-{k},{self.number},0),1)") for k in (0, 1))
        last, previous = (feed.cell(f"N(INDEX({self.times},{row}))") for row in (place, before))
        signs = [
            f"{self.count}>{SURE_TOTAL}",
            f"INDEX({self._marks},{place})={_UNMARKED}",
            f"ABS(SUM({self.times})-2*{last})<{last}*1E-9",
            f"{last}>{previous}",
            f"{last}<>2*{previous}",
        ]
        return f"IFERROR(AND({','.join(signs)}),FALSE)", sentence("plain_row_total", row=f"({place}+1)")

    def _row_check(self, zero_gaps: bool) -> Check:
        """Each faulty row holds ten times its number plus its fault's, so the least is the first."""
        feed = self._feed
        both = feed.cell(f"AND(COUNTIF({self._marks},0)>0,COUNTIF({self._marks},1)>0)")

        def code(k: int) -> str:
            read, mark, time = self._read.at(k), self._marks.at(k), self.times.at(k)
            may_not_be_zero = f"{self.number.at(k)}=1" if zero_gaps else "TRUE"
            conditions = {
                "text": f"{read}={_OTHER}",
                "no_time": f"{read}={_EMPTY}",
                "negative": f"{time}<0",
                "size": f"OR({time}>{LARGEST:G},AND({time}>0,{time}<{1 / LARGEST:G}))",
                "status": f"{mark}={UNKNOWN}",
                "no_status": f"AND({mark}={_UNMARKED},{both})",
                "zero": f"AND({time}=0,{self.failed.at(k)}=1,{may_not_be_zero})",
            }
            formula = '""'
            for number, fault in reversed(list(enumerate(_ROW_FAULTS, 1))):
                formula = f"IF({conditions[fault]},{10 * (k + 2) + number},{formula})"
            return f'IF(AND({read}={_EMPTY},{mark}={_UNMARKED}),"",{formula})'

        first = feed.cell(f"MIN({column(feed, ROWS, code)})")
        row = feed.cell(f"INT({first}/10)")
        messages = feed.formulas(sentence(f"plain_row_{fault}", row=str(row)) for fault in _ROW_FAULTS)
        return f"{first}>0", f"INDEX({messages},MOD({first},10))"


def _next(row: object) -> object:
    return row + 1 if isinstance(row, int) else f"{row}+1"


def _kind(cell: str, direct: Ref) -> str:
    """Through INDEX, Calc would take TRUE for 1."""
    spaces = f'TRIM(SUBSTITUTE({cell},"\xa0"," "))=""'
    other = f"IFERROR(IF({spaces},{_EMPTY},{_OTHER}),{_OTHER})"
    return f"IF(ISLOGICAL({direct}),{_OTHER},IF(ISNUMBER({cell}),{_NUMBER},{other}))"
