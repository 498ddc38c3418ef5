"""Two populations: whether the lives are of one kind or two, and the curve of each reading over the data."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl.books.engine.layout import call, number_or, or_dash, rounded, sentence
from rmes_xl.books.engine.model import Book, Chart, Ref, Series, quoted, text
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, NAVY, ORANGE, PERCENT_AXIS, line, points
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.life.mixtures.curves import MODELS

ROWS = 500
_CURVE = 81
_PARAMETERS = (("share", "percent1"), ("beta1", "d3"), ("alpha1", "time"), ("beta2", "d3"), ("alpha2", "time"))


def populations_sheet(book: Book, caption: Caption, data: Sequence[Sequence[float | str]]) -> None:
    """`data` is times, status and counts."""
    columns = {"col_time": "times", "col_status": "status", "col_count": "counts"}
    frame = Frame(book, caption, columns, data, verdict=True)
    (times, status, counts), feed, left, right = frame.data, frame.feed, frame.left, frame.right
    model = left.option("mix_model", "mixture", MODELS, "model")
    right.heading("mix_models")
    right.prose("mix_models_help")

    def mix(key: str) -> str:
        return call("WEIBULL_MIX", times, status, key, model, counts)

    def single(key: str) -> str:
        return call("WEIBULL_FIT", times, status, key, "mle", None, counts)

    frame.level()
    left.heading("mix_fit")
    fitted = [left.result(f"mix_{key}", or_dash(mix(key)), style) for key, style in _PARAMETERS]
    left.note(mix("note"), 5)
    right.heading("mix_compared", "mix_one", "mix_chosen")
    beta = right.results(text("beta"), [single("beta"), None], "d3")[0]
    alpha = right.results(text("alpha"), [single("alpha"), None], "time")[0]
    for key, style in (("b10", "time"), ("mttf", "time"), ("aicc", "d2")):
        right.results(text(key), [or_dash(single(key)), or_dash(mix(key))], style)
    right.forget()
    right.prose("mix_compared_help")

    frame.level()
    _charts(frame, model, fitted, (beta, alpha))
    frame.verdict(_verdict(frame, feed.cell(mix("verdict")), fitted))
    frame.finish()


def _verdict(frame: Frame, verdict: Ref, fitted: Sequence[Ref]) -> str:
    share, beta1, alpha1, beta2, alpha2 = fitted
    unit, percent = str(frame.unit), rounded(frame.feed.cell(f"100*{share}"))
    first, second = rounded(alpha1), rounded(alpha2)
    said = {
        "mixture": sentence("mix_is_mixture", percent=percent, first=first, second=second, unit=unit),
        "competing": sentence("mix_is_competing", shape1=rounded(beta1), shape2=rounded(beta2), age=second, unit=unit),
        "defective": sentence("mix_is_defective", percent=percent, first=first, unit=unit),
        **{key: quoted(f"mix_is_{key}") for key in ("other", "doubtful", "single")},
    }
    chosen = f"INDEX({frame.feed.formulas(said.values())},MATCH({verdict},{frame.feed.column(said)},0))"
    return f'IF({frame.filled},IFERROR({chosen},{quoted("see_the_note")}),"")'


def _charts(frame: Frame, model: Ref, fitted: Sequence[Ref], single: tuple[Ref, Ref]) -> None:
    (times, status, counts), feed, axis = frame.data, frame.feed, frame.with_unit("axis_time")
    end = feed.cell(f"MAX({times})")
    # Closer together at first, where early failures bend the curve; the hazard can be infinite at 0.
    t = feed.formulas(f"{end}*{(k / _CURVE) ** 1.5:.6f}" for k in range(1, _CURVE + 1))
    share, beta1, alpha1, beta2, alpha2 = (feed.cell(number_or(cell, "1")) for cell in fitted)
    drawn = feed.cell(f'IF(ISNUMBER({fitted[3]}),{model},"defective")')  # with no second Weibull
    feed.when = feed.numbers(fitted[1], fitted[2])
    steps = feed.array(call("KAPLAN_MEIER", times, status, counts), ROWS + 1, 4)
    seen_at, seen = (feed.sheet.ref(1, steps.left + column, ROWS) for column in (0, 3))

    def curves(of_one: str, output: str) -> list[Series]:
        one = feed.array(call(of_one, t, *single), _CURVE)
        chosen = feed.array(call("WEIBULL_MIX_R", t, share, beta1, alpha1, beta2, alpha2, drawn, output), _CURVE)
        return [
            Series(text("mix_one"), t, one, line(ORANGE, "dash")),
            Series(text("mix_chosen"), t, chosen, line(BLUE)),
        ]

    survival = [Series("Kaplan-Meier", seen_at, seen, points(NAVY, size=4)), *curves("WEIBULL_R", "r")]
    frame.left.chart(Chart(text("curve_r"), axis, text("axis_reliability"), survival, FROM_ZERO, PERCENT_AXIS), 19)
    rates = curves("WEIBULL_HAZARD", "hazard")
    frame.right.chart(Chart(text("curve_hazard"), axis, text("axis_hazard"), rates, FROM_ZERO, FROM_ZERO), 19)
