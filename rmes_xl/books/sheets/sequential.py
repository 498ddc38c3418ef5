"""A sequential life test: when to stop. The engineer's terms give the prior, the unit of time and the cost."""

from __future__ import annotations

from rmes_xl.books.engine.layout import call, reason_or, rounded, sentence
from rmes_xl.books.engine.model import (
    Book,
    Chart,
    Columns,
    Formula,
    Ref,
    Series,
    quoted,
    text,
)
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREY, VERMILION, joined_points, line
from rmes_xl.books.sheets.frame import Caption, Frame

_TRIAL, _FAILURES, _ALPHA = 0, 2, 6  # columns of SEQ_STOP's table
COLUMNS = {"col_life": "times", "col_status": "status"}
_LISTED = 12
_Z = 1.6449  # the normal quantile of two-sided bounds at 90 %
_WORTH = {"guess": 0.5, "similar": 2, "own": 5}  # how many failures each degree of certainty counts for


class Posterior:
    """The formulas of the test, as calls of SEQ_STOP. The workbook with no macros has its own."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame

    def mean_of_unit(self, beta: Ref) -> str:
        return call("WEIBULL_MTTF", beta, 1)

    def start(self, beta: Ref, weight: Ref, unit: Ref) -> None:
        """`weight` is both the shape and the rate of the prior."""
        self.beta, self.weight, self.unit = beta, weight, unit

    def result(self, key: str, cost: Ref | int) -> str:
        times, status = self.frame.data
        return call("SEQ_STOP", times, self.beta, self.weight, self.weight, cost, key, status, self.unit)

    def fault(self, w: Ref) -> str:
        """Why `w` is no number."""
        return self.frame.feed.reworded(reason_or(w, '""'))

    def by_trial(self, cost: Ref) -> tuple[Ref, Ref, Ref]:
        """Each trial's number, and the failures and α after it."""
        table = self.frame.feed.array(self.result("table", cost), self.frame.capacity + 1, 10)
        return table.column(_TRIAL, 1), table.column(_FAILURES, 1), table.column(_ALPHA, 1)


def sequential_sheet(book: Book, caption: Caption, data: Columns) -> None:
    frame = Frame(book, caption, COLUMNS, data, verdict=True)
    lay_out_test(frame, Posterior(frame))


def lay_out_test(frame: Frame, posterior: Posterior) -> None:
    feed, left = frame.feed, frame.left
    beta = left.input("known_beta", frame.example(2))
    life = left.input("expected_life", frame.example(1200))
    sure = left.option("sure", "guess", list(_WORTH), "prior_shape")
    precision = left.input("precision", 0.3, "percent")
    left.prose("sequential_explained")

    weight = feed.cell(f"INDEX({feed.column(_WORTH.values())},MATCH({sure},{feed.column(_WORTH)},0))")
    given = (beta, life, weight, precision)
    asked = feed.cell(f"IF({feed.numbers(*given)},MIN({','.join(map(str, given))})>0,0)")
    feed.when = asked
    mean_of_unit = feed.cell(posterior.mean_of_unit(beta))
    # In units of the scale expected, w is expected to be 1, so the prior's rate equals its shape.
    unit = feed.cell(f"{life}/{mean_of_unit}")
    # With m failures, the prior's included, the relative error of the life is 1/(β√m) and the risk w²/(m(m + 2)).
    needed = feed.cell(f"({_Z}/{beta}/LN(1+{precision}))^2")
    feed.when = feed.cell(f"AND({asked},{frame.filled})")
    posterior.start(beta, weight, unit)
    w = feed.cell(posterior.result("w", 1))  # which no cost changes
    cost = feed.cell(f"{w}^2/{needed}/({needed}+2)")

    def test(key: str) -> str:
        return posterior.result(key, cost)

    feed.when = asked
    left.heading("test_plan")
    in_all = left.result("failures_needed", f"MAX(0,-INT({weight}-{needed}))", "whole")
    feed.when = ready = feed.cell(f"AND({asked},ISNUMBER({w}))")
    failures = left.result("failures_so_far", test("n"), "whole")
    reached = left.result("precision_reached", f"EXP({_Z}/{beta}/SQRT({failures}+{weight}))-1", "percent1")
    left.skip()
    left.heading("life_found", "estimate", "lower", "upper")
    ends = [f"{mean_of_unit}*{test(key)}" for key in ("alpha", "alpha_lower", "alpha_upper")]
    mean, lower, upper = left.results(text("mttf"), ends, ("strong time", "time", "time"))
    left.estimate("alpha", test, "time")
    alone = feed.cell(f"{life}*((({failures}+{weight})/{w}-{weight})/{failures})^(1/{beta})")
    conflict = sentence("prior_conflict", life=rounded(alone), unit=str(frame.unit))
    caveat = feed.cell(f'IFERROR(IF(OR({alone}<{lower},{alone}>{upper})," "&{conflict},""),"")')
    left.skip()
    left.heading("derived")
    for key, value in (("time_unit", unit), ("prior_shape", weight), ("prior_rate", weight), ("trial_cost", cost)):
        left.results(text(key), [str(value)], "rate")
    left.prose("derived_explained")

    figures = {"life": rounded(mean), "unit": str(frame.unit), "percent": f"ROUND(100*{reached},0)"}
    go_on = sentence("reading_go_on", more=f"({in_all}-{failures})", **figures)
    decided = f"IF({feed.cell(test('stop'))},{sentence('reading_stop', **figures)},{go_on})&{caveat}"
    fault = posterior.fault(w)
    waiting = f"IF({frame.filled},{fault},{sentence('reading_start', failures=str(in_all))})"
    frame.verdict(f"IF({ready},{decided},IF({asked},{waiting},{quoted('sequential_needs')}))")

    trials, counted, scales = posterior.by_trial(cost)
    precisions = feed.array(f"IFERROR(EXP({_Z}/{beta}/SQRT({counted}+{weight}))-1,NA())", counted.rows)
    lives = feed.array(f"IFERROR({scales}*{mean_of_unit},NA())", counted.rows)
    _charts(frame, trials, (precisions, precision), (lives, life))
    _last_trials(frame, trials, lives, precisions, precision)
    frame.finish()


def _charts(frame: Frame, trials: Ref, precision: tuple[Ref, Ref], life: tuple[Ref, Ref]) -> None:
    """Each pair is a value after every trial, and the one that the engineer gave."""
    feed = frame.feed
    span = feed.formulas([0, f"IF(COUNT({trials})>0,COUNT({trials}),NA())"])
    drawn: tuple[tuple[str, str, str, tuple[Ref, Ref], str, dict[str, str]], ...] = (
        ("precision_chart", "precision_reached", "precision_wanted", precision, VERMILION, {"num_format": "0%"}),
        ("life_chart", "mttf", "expected_life_short", life, GREY, {}),
    )
    for title, found, given, (values, level), colour, y_axis in drawn:
        series = [
            Series(text(found), trials, values, joined_points(BLUE)),
            Series(text(given), span, feed.formulas([level] * 2), line(colour, "dash", 1.5)),
        ]
        x_title = frame.with_unit("axis_trial_lives") if title == "life_chart" else feed.cell(quoted("axis_trial"))
        frame.right.chart(Chart(text(title), x_title, text(found), series, FROM_ZERO, {**FROM_ZERO, **y_axis}), 20)


def _last_trials(frame: Frame, trials: Ref, lives: Ref, precisions: Ref, wanted: Ref) -> None:
    left = frame.left
    frame.feed.when = None
    left.heading("last_trials", "life_short", "precision_short", "verdict")
    skipped = frame.feed.cell(f"MAX(0,COUNT({trials})-{_LISTED})")
    for k in range(1, _LISTED + 1):
        trial, life, precision = (f"INDEX({column},{skipped}+{k})" for column in (trials, lives, precisions))
        label = Formula(f'IF(ISNUMBER({trial}),{quoted("axis_trial")}&" "&{trial},"")')
        shown = (life, precision, f"IF({precision}<={wanted},{quoted('stop')},{quoted('go_on')})")
        left.results(label, [f'IF(ISNUMBER({trial}),{cell},"")' for cell in shown], ("time", "percent1", ""))
    frame.sheet.verdicts.append((frame.sheet.ref(left.row - _LISTED, left.left + 3, _LISTED), text("stop"), "good"))
