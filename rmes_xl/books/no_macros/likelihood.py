"""The Weibull by maximum likelihood, its Fisher bounds, and the tests that rest on the likelihood."""

from __future__ import annotations

import math

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Ref
from rmes_xl.books.no_macros.parts import MOST, above, column, fill, reserve
from rmes_xl.books.no_macros.ranks import RankTable
from rmes_xl.life.estimation.contradiction import shortfall_limit

_STEPS = 20
_SETTLED = "1E-11"
_ABSENT = "-1E+30"  # the logarithm for a row with no time: it adds nothing to any sum
_NEGLIGIBLE = -80
_STEP = 1e-4  # of ln σ, for the slope of ln Γ: spreadsheets have no digamma


class Likelihood:
    """Times are taken as y = ln(t/longest), so that no unit of time overflows.

    `exists` and `converged` are cells that say whether `beta` and `alpha` can be used.
    """

    def __init__(self, feed: Feed, table: RankTable, failures: Ref) -> None:
        self._feed, self._failures, times = feed, failures, table.times
        self._longest = longest = feed.cell(f"MAX({times})")
        self._y = y = column(feed, MOST, lambda k: f"IF(N({times.at(k)})>0,LN({times.at(k)}/{longest}),{_ABSENT})")
        self._mean = mean = feed.cell(f"SUMPRODUCT({y},{table.failed})/MAX(1,{failures})")
        self.exists = feed.cell(f"{mean}<0")
        scaled = column(feed, MOST, lambda k: f"IF({self.exists},MAX({y.at(k)}/-{mean},{_NEGLIGIBLE}),0)")
        shape, total, first, variance, step = self._solve(scaled)
        self.converged = feed.cell(f"ABS({step})<{_SETTLED}")
        self.beta = feed.cell(f"IF({self.exists},{shape}/-{mean},NA())")
        self.alpha = feed.cell(f"{longest}*EXP(LN({total}/{failures})/{self.beta})")
        # The mean and the information of z = β·ln(t/α), each unit weighted by its cumulative hazard.
        self._centre = feed.cell(f"{shape}*{first}-LN({total}/{failures})")
        self._information = feed.cell(f"{failures}*(1+{shape}^2*{variance})")
        self._top = self._log_likelihood(self.beta, self.alpha)

    def _solve(self, scaled: Ref) -> list[Ref]:
        """Newton's method for b = −β·mean, which lies from 1 to 1 + ln(rows). A step that leaves that range halves it.

        Returns the last row: b, the sum of the weights, the mean and variance of `scaled`, and the step.
        """
        feed = self._feed
        shape, total, first, variance, step, low, high = (reserve(feed, _STEPS) for _ in range(7))

        def unless_settled(cells: Ref, k: int, formula: str) -> str:
            return f"IF(ABS({step.at(k - 1)})<{_SETTLED},{cells.at(k - 1)},{formula})" if k else formula

        def next_shape(k: int) -> str:
            if not k:
                return "1.5"
            newton, ends = f"{shape.at(k - 1)}+{step.at(k - 1)}", (low.at(k - 1), high.at(k - 1))
            inside = f"AND({newton}>={ends[0]},{newton}<={ends[1]})"
            return unless_settled(shape, k, f"IF({inside},{newton},({ends[0]}+{ends[1]})/2)")

        def moment(k: int, factors: int) -> str:
            return f"SUMPRODUCT(EXP({shape.at(k)}*{scaled}){f'*{scaled}' * factors})"

        sheet, widest = feed.sheet, math.ceil(1 + math.log(MOST))
        fill(sheet, shape, next_shape)
        fill(sheet, total, lambda k: unless_settled(total, k, moment(k, 0)))
        fill(sheet, first, lambda k: unless_settled(first, k, f"{moment(k, 1)}/{total.at(k)}"))
        fill(sheet, variance, lambda k: unless_settled(variance, k, f"{moment(k, 2)}/{total.at(k)}-{first.at(k)}^2"))
        fill(sheet, step, lambda k: f"(1/{shape.at(k)}-1-{first.at(k)})/(1/{shape.at(k)}^2+{variance.at(k)})")
        fill(sheet, low, lambda k: f"IF({step.at(k)}>0,{shape.at(k)},{above(low, k, 1)})")
        fill(sheet, high, lambda k: f"IF({step.at(k)}<0,{shape.at(k)},{above(high, k, widest)})")
        return [cells.at(_STEPS - 1) for cells in (shape, total, first, variance, step)]

    def _log_likelihood(self, beta: object, alpha: object) -> Ref:
        """Without the sum of ln t over the failures, which is the same for every fit."""
        place = self._feed.cell(f"LN({alpha}/{self._longest})")
        hazard = f"SUMPRODUCT(EXP({beta}*({self._y}-{place})))"
        return self._feed.cell(f"{self._failures}*(LN({beta})+{beta}*({self._mean}-{place}))-{hazard}")

    def contradicts(self, beta: Ref, alpha: Ref) -> str:
        """Whether a fit falls too far short of the maximum. One that overflows does."""
        limits = self._feed.column(shortfall_limit(failures) for failures in range(1, MOST + 1))
        return f"IFERROR({self._top}-{self._log_likelihood(beta, alpha)}>INDEX({limits},{self._failures}),TRUE)"

    def phase(self, beta: Ref, mean_life: Ref, score: Ref) -> str:
        """As `LifeFit.phase`. `mean_life` is the likeliest exponential's, and `score` the confidence's normal one."""
        gain = f"({self._top}-{self._log_likelihood(1, mean_life)})/(1+2/{self._failures})"
        proven = f"AND(2*{gain}>{score}^2,({self.beta}>1)=({beta}>1))"
        return f'IF({proven},IF({beta}>1,"wear-out","early"),"random")'

    def beta_error(self) -> str:
        """The standard error of ln β."""
        return f"1/SQRT({self._information})"

    def life_error(self, height: object) -> str:
        """That of ln t, for the time at this height ln(−ln R) on Weibull paper."""
        return f"SQRT(1/{self._failures}+({height}-{self._centre})^2/{self._information})/{self.beta}"

    def mean_error(self) -> str:
        """That of ln MTTF."""
        up, down = (f"GAMMALN(1+EXP({step})/{self.beta})" for step in (_STEP, -_STEP))
        return self.life_error(self._feed.cell(f"({up}-{down})*{self.beta}/(2*SINH({_STEP}))"))
