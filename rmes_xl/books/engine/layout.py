"""The parts that sheets are made of: panels of labelled rows, and the hidden feeds of charts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from rmes_xl.books.engine.model import Book, Chart, Content, Formula, Ref, Sheet, literal, text
from rmes_xl.reading.cells.text import column_index
from rmes_xl.udfs import FORMULAS

Term = str | float | Ref  # a piece of a formula's text

DASH = '"—"'
_LABELS = 48  # the most arguments and options that one sheet names
_EVALUATED = 255  # the longest formula that Excel can run again to find the reason for its error
_ONE_CELL = re.compile(r"'([^']+)'!\$([A-Z]+)\$(\d+)(?![\d:])")


def call(name: str, *arguments: object) -> str:
    """The text of a call. A string is a literal; None is an argument left at its default."""
    given = list(arguments)
    while given and given[-1] is None:
        given.pop()
    # "" rather than a skipped argument, which Calc would pass as 0.
    texts = (f'"{value or ""}"' if value is None or isinstance(value, str) else str(value) for value in given)
    return f"{name}({','.join(texts)})"


def or_dash(formula: str) -> str:
    """A value that may rightly not exist shows a dash; a real error still shows."""
    return f"_xlfn.IFNA({formula},{DASH})"


def number_or(cell: Ref, other: str = DASH) -> str:
    return f"IF(ISNUMBER({cell}),{cell},{other})"


def reason_or(cell: Ref, other: str) -> str:
    """The reason for the cell's error, if it has one."""
    return f"IF(ISERROR({cell}),RMES_WHY({cell}),{other})"


def sentence(key: str, **formulas: str) -> str:
    """A formula for a text whose {fields} are formulas."""
    pieces = text(key, **{name: f"\n{name}\n" for name in formulas}).split("\n")
    return "&".join(formulas[piece] if k % 2 else literal(piece) for k, piece in enumerate(pieces) if piece)


def rounded(value: Ref) -> str:
    """A positive number for a sentence: whole, or to three digits if it is small."""
    return f"ROUND({value},MAX(0,2-INT(LOG10(MAX({value},1E-9)))))"


class Feed:
    """A hidden sheet for what charts and notes are computed from. Single values fill its first column.

    While `when` names a cell, whatever is added waits for that cell to be true: a call of ours here is #N/A
    until then, and a result on a panel is a dash.
    """

    def __init__(self, book: Book, owner: Sheet) -> None:
        self._book = book
        self.sheet = book.add(str(len(book.sheets)) if book.numbered_feeds else owner.name, hidden=True)
        self._copies: dict[str, Ref] = {}
        self._row, self._column = 0, 1
        self._labels: Ref | None = None
        self._named = 0
        self.when: Ref | None = None

    def name(self, argument: str, label: str) -> None:
        """Say what the sheet calls an argument or an option, for its notes."""
        if self._labels is None:
            self._labels = self.sheet.ref(0, self._column, _LABELS, 2)
            self._column += 2
        assert self._named < _LABELS
        self.sheet.put(self._named, self._labels.left, argument)
        self.sheet.put(self._named, self._labels.left + 1, label)
        self._named += 1

    def reworded(self, formula: str) -> str:
        """A note or a reason, in the sheet's labels."""
        if self._labels is None:
            return formula
        note = self.cell(f'IFERROR({formula},"")')
        return f'IF({note}="","",RMES_NOTE({note},{self._labels}))'

    def numbers(self, *cells: Ref) -> Ref:
        """Whether each of these cells holds a number."""
        return self.cell(f"COUNT({','.join(map(str, cells))})={len(cells)}")

    def cell(self, formula: str) -> Ref:
        content = Formula(self._waiting(formula))
        self._row += 1
        return self.sheet.put(self._row - 1, 0, content)

    def column(self, contents: Iterable[Content]) -> Ref:
        self._column += 1
        return self.sheet.put_column(0, self._column - 1, contents)

    def formulas(self, formulas: Iterable[Term]) -> Ref:
        return self.column(Formula(str(formula)) for formula in formulas)

    def array(self, formula: str, rows: int, columns: int = 1) -> Ref:
        self._column += columns
        return self.sheet.put(0, self._column - columns, Formula(self._waiting(formula), rows, columns, array=True))

    def steps(self, low: Term, high: Term, count: int) -> Ref:
        """Evenly spaced values from one expression to another."""
        return self.formulas(f"{low}+({high}-{low})*{k}/{count - 1}" for k in range(count))

    def lookup(self, key: Term, texts: dict[str, str]) -> str:
        """A formula for the text that goes with a key."""
        return f"INDEX({self.column(texts.values())},MATCH({key},{self.column(texts)},0))"

    def _waiting(self, formula: str) -> str:
        if formula.partition("(")[0] not in FORMULAS:
            return formula
        if self.when:
            formula = f"IF({self.when},{formula},NA())"
        written = "=" + formula.replace(f"'{self.sheet.name}'!", "")
        if len(written) <= _EVALUATED or "RMES_WHY(" in formula:
            return formula
        return _ONE_CELL.sub(self._nearer, formula)

    def _nearer(self, cell: re.Match[str]) -> str:
        """A copy here of another sheet's result, to spare that sheet's name. An input's copy would lose its blank."""
        source = next(sheet for sheet in self._book.sheets if sheet.name == cell[1])
        content, style = source.cells.get((int(cell[3]) - 1, column_index(cell[2])), (None, ""))
        if source is self.sheet or not isinstance(content, Formula) or {"input", "moment", "day"} & {*style.split()}:
            return cell[0]
        if cell[0] not in self._copies:
            self._copies[cell[0]] = self.cell(cell[0])
        return str(self._copies[cell[0]])


class Panel:
    """A label column and the value columns beside it, filled from the top down."""

    def __init__(self, sheet: Sheet, feed: Feed | None, row: int, left: int, columns: int) -> None:
        self.sheet, self.row, self.left, self.columns = sheet, row, left, columns
        self._feed = feed
        self._results: list[Ref] = []

    @property
    def _when(self) -> Ref | None:
        return self._feed.when if self._feed else None

    def skip(self, rows: int = 1) -> None:
        self.row += rows

    def heading(self, key: str, *columns: str) -> None:
        """A band with the title, and the titles of the last value columns."""
        self._line(
            text(key),
            [None] * (self.columns - 1 - len(columns)) + list(map(text, columns)),
            "heading",
            "heading right",
        )

    def input(
        self,
        key: str,
        value: Content,
        style: str = "",
        choices: Sequence[str] = (),
        strict: bool = True,
        named: str = "",
    ) -> Ref:
        """`named` is the argument that it feeds."""
        ref = self._line(text(key), [value], "label", f"input {style}")[0]
        if choices:
            self.sheet.choices.append((ref, choices, strict))
        if named and self._feed:
            self._feed.name(named, text(key))
        return ref

    def wide_input(self, key: str, value: Content, style: str = "", named: str = "") -> Ref:
        """An input two columns wide, for a date or a phrase."""
        ref = self._line(text(key), [value, None], "label", f"input {style}")[0]
        self.sheet.merges[ref.top, ref.left] = 1, 2
        if named and self._feed:
            self._feed.name(named, text(key))
        return ref

    def option(self, key: str, chosen: str | float, tokens: Sequence[str], named: str, strict: bool = True) -> Ref:
        """A list in the sheet's language. Returns a cell with the token chosen, or with whatever else was typed."""
        assert self._feed
        labels = {token: text(f"{key}_{token}") for token in tokens}
        ref = self.wide_input(key, labels.get(chosen, chosen) if isinstance(chosen, str) else chosen, named=named)
        self.sheet.choices.append((ref, list(labels.values()), strict))
        for token, label in labels.items():
            self._feed.name(token, label)
        token = self._feed.lookup(ref, {label: token for token, label in labels.items()})
        return self._feed.cell(f'IF({ref}="","",IFERROR({token},{ref}))')

    def result(self, key: str, formula: str, style: str) -> Ref:
        return self.results(text(key), [formula], f"strong {style}")[0]

    def results(self, label: Content, formulas: Sequence[str | None], styles: str | Sequence[str]) -> list[Ref]:
        """Right-aligned formulas; None leaves a cell empty."""
        if self._when:
            formulas = [formula and f"IF({self._when},{formula},{DASH})" for formula in formulas]
        refs = self._line(label, [formula and Formula(formula) for formula in formulas], "label", "value")
        for k, ref in enumerate(refs):
            style = styles if isinstance(styles, str) else styles[k]
            self.sheet.cells[ref.top, ref.left] = self.sheet.cells[ref.top, ref.left][0], f"value {style}"
        self._results += [ref for ref, formula in zip(refs, formulas) if formula]
        return refs

    def estimate(self, key: str, output: Callable[[str], str], style: str) -> Ref:
        """A row with the value of a key and its two bounds. `output` gives the formula for a key."""
        bounds = [or_dash(output(f"{key}_{end}")) for end in ("lower", "upper")]
        return self.results(text(key), [output(key), *bounds], (f"strong {style}", style, style))[0]

    def unbounded(self, key: str, formula: str, style: str) -> Ref:
        """A value in the same column as the estimates."""
        return self.results(text(key), [formula, None, None], style)[0]

    def forget(self) -> None:
        """Leave the results so far out of the next note."""
        self._results = []

    def note(self, formula: str = '""', rows: int = 2, otherwise: str = '""') -> None:
        """The reason for the first error among the results above, or else their note; `otherwise` beside dashes."""
        assert self._feed
        for ref in reversed(self._results):
            formula = reason_or(ref, formula)
        self.forget()
        formula = self._feed.reworded(f'IF({self._when},{formula},"")' if self._when else formula)
        self.shown(f"IF({self._when},{formula},{otherwise})" if self._when else formula, rows, "note")

    def shown(self, formula: str, rows: int, style: str) -> None:
        """A computed text across the panel. It comes through the feed: merged cells take no array formula."""
        assert self._feed
        self._block(Formula(str(self._feed.cell(f'IFERROR({formula},"")'))), rows, style)

    def prose(self, key: str, style: str = "prose muted") -> None:
        content = text(key)
        self._block(content, self.sheet.lines_for(content, self.left, self.columns), style)

    def chart(self, chart: Chart, rows: int = 15) -> None:
        below = chart.x_title if isinstance(chart.x_title, Ref) else None
        if below:
            chart, rows = replace(chart, x_title=""), rows - 1
        self.sheet.charts.append((chart, self.sheet.ref(self.row, self.left, rows, self.columns)))
        self.row += rows
        if below:
            self._block(Formula(str(below)), 1, "axis")

    def _block(self, content: Content, rows: int, style: str) -> None:
        self.sheet.put(self.row, self.left, content, style, (rows, self.columns))
        self.row += rows

    def _line(self, label: Content, values: Sequence[Content], label_style: str, style: str) -> list[Ref]:
        # The label may run on over the empty cells before its values.
        first = self.left + self.columns - len(values)
        for column in range(self.left, first):
            self.sheet.put(self.row, column, label if column == self.left else None, label_style)
        self.row += 1
        return [self.sheet.put(self.row - 1, first + k, value, style) for k, value in enumerate(values)]
