"""Formulas that read a header and a status as `reading.cells` does, with its vocabulary."""

from __future__ import annotations

from collections.abc import Iterable

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Formula, Ref
from rmes_xl.reading.cells.vocabulary import index, listed

# A word is kept behind this mark, so that MATCH and COUNTIF never take "1" or "true" for a value.
MARK = "_"
BLANK = f'"{MARK}"'
UNKNOWN = 2  # beside 1 for a failure and 0 for a suspension
# The last three are wildcards to MATCH: left alone, "?" would be read as "f".
_PLAIN = {"\xa0": " ", "_": " ", "á": "a", "ã": "a", "é": "e", "í": "i", "ó": "o", "?": "#", "*": "#", "~": "#"}
_TIME = (
    "tiemp", "temp", "time", "hor", "hour", "vida", "life", "edad", "age", "dia", "day", "km", "cicl", "cycl", "ttf",
    "tbf", "tef", "dura",
)  # fmt: skip
_SURVIVAL = (
    "cens", "susp", "running", "surviv", "sobreviv", "superviv", "operando", "operativ", "funcionando", "alive", "vivo",
    "servic",
)  # fmt: skip
_FAILURE = ("fall", "falh", "fail", "averi", "event")


def folded(cell: str) -> str:
    """A cell as a marked word: in lower case, without accents or outer spaces."""
    word = f"LOWER({cell})"
    for old, new in _PLAIN.items():
        word = f'SUBSTITUTE({word},"{old}","{new}")'
    return f'IFERROR({BLANK}&IF(ISLOGICAL({cell}),IF({cell},"1","0"),IF({cell}="","",TRIM({word}))),"{MARK}#")'


def holds_any(word: object, pieces: Iterable[object]) -> str:
    return "OR(" + ",".join(f'ISNUMBER(FIND("{piece}",{word}))' for piece in pieces) + ")"


def starts_as_number(word: Ref) -> str:
    return f'ISNUMBER(FIND(MID({word}&" ",2,1),"0123456789+-.,"))'


class Vocabulary:
    """The status words of one sheet. `words` is its status column, folded."""

    def __init__(self, feed: Feed, words: Ref) -> None:
        self._feed, self._words = feed, words
        self._known = feed.column(MARK + word for word in index("states"))

    def is_header(self, time: Ref, status: Ref) -> str:
        """Whether these folded cells are titles. Text that could be a mistyped time, or stand for one, is not."""
        missing = self._feed.column(MARK + word for word in listed("words", "missing") + listed("words", "no_number"))
        lettered = f"NOT(EXACT({time},UPPER({time})))"
        absent = f'ISNUMBER(MATCH(SUBSTITUTE({time},"/"," "),{missing},0))'
        names_time = f"AND({holds_any(time, _TIME)},LEN({status})<>2)"
        no_datum = f"AND(NOT({holds_any(time, range(10))}),ISNA(MATCH({status},{self._known},0)))"
        return f"AND({lettered},NOT({starts_as_number(time)}),NOT({absent}),OR({names_time},{no_datum}))"

    def settle(self, header: Ref) -> Ref:
        """Give each word its meaning under this header. Returns whether the header leaves that in doubt."""
        feed = self._feed
        survival, failure = (feed.cell(holds_any(header, stems)) for stems in (_SURVIVAL, _FAILURE))
        says_one_failed = holds_any(f'SUBSTITUTE({header}," ","")', ["1=f"])
        yes = feed.cell(f"IF(AND({survival},NOT({failure}),NOT({says_one_failed})),0,1)")
        by_list: dict[str, Formula | int] = {
            "failure": 1,
            "suspension": 0,
            "yes": Formula(str(yes)),
            "no": Formula(f"1-{yes}"),
        }
        meanings = {word: by_list[lists[0]] for word, lists in index("states").items()}
        # S is "sí" beside N, and F is "false" beside T or V.
        answers = feed.cell(f"{self._count('n', 'no', 'si', 'nao', 'sim')}>0")
        meanings["s"] = Formula(f"IF({answers},IF({self._count('f')}>0,{UNKNOWN},{yes}),0)")
        meanings["f"] = Formula(f"IF({self._count('t', 'v')}>0,1-{yes},1)")
        self._meanings = feed.column(meanings.values())

        yes_or_no = feed.cell(f"{self._count(*listed('states', 'yes'), *listed('states', 'no'))}>0")
        negated = holds_any(header, [MARK + word + " " for word in listed("words", "negations")] + ["uncens"])
        legend = f"AND({holds_any(header, '=:')},NOT({says_one_failed}))"
        only_s = f"{self._count('s')}>0,{self._count('s', '')}={self._words.rows}"
        return feed.cell(f"OR(AND({yes_or_no},OR({negated},{legend})),AND({only_s},{failure},NOT({survival})))")

    def meaning(self, word: Ref) -> str:
        return f"IFERROR(INDEX({self._meanings},MATCH({word},{self._known},0)),{UNKNOWN})"

    def _count(self, *words: str) -> str:
        return "+".join(f'COUNTIF({self._words},"{MARK}{word}")' for word in words)
