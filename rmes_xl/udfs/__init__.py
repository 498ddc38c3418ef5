"""The formulas: read cells, call the core, shape the answer.

Saved workbooks call these by module and name, with positional arguments: none may move or be renamed.
"""

# The order of these imports is the order of the reference.
# isort: off
from rmes_xl.udfs.life import (
    ADJ_RANK, BEST_FIT, CLASS_TABLE, EXP_FIT, FICTITIOUS_TIMES, FIT_TEST, FLEET_FIT, GAMMA_SCAN, INTERVAL_FIT,
    KAPLAN_MEIER, LOGNORMAL_FIT, NORMAL_FIT, TURNBULL, WEIBAYES, WEIBULL_FIT,
)  # fmt: skip
from rmes_xl.udfs.curves import (
    BUNDLE_F, SERIES_ALPHA, SERIES_R, WEIBULL_F, WEIBULL_HAZARD, WEIBULL_LIFE, WEIBULL_MTTF, WEIBULL_PDF,
    WEIBULL_R, WEIBULL_SIZE, RELIABILITY_AT,
)  # fmt: skip
from rmes_xl.udfs.mixtures import MODES_FIT, WEIBULL_MIX, WEIBULL_MIX_R
from rmes_xl.udfs.factors import COMPARE_FIT, LIFE_REGRESSION
from rmes_xl.udfs.dates import LIFE_TIMES, TBF
from rmes_xl.udfs.logs import LOG_BOOK, LOG_KPI, LOG_LIVES, LOG_PARTS, LOG_PLAN, LOG_SHEET
from rmes_xl.udfs.repairable import GRP_AGE, GRP_EXPECTED, GRP_FIT, GRP_OVERHAUL, MCF, NHPP_FIT, TREND_TEST
from rmes_xl.udfs.decisions import (
    BAYES_BINOMIAL, BAYES_DECISION, FAILURE_FORECAST, REPLACE_COST, REPLACE_OPTIMAL, REPLACE_TIME, SEQ_PLAN,
    SEQ_STOP, SEQ_STOP_PROB,
)  # fmt: skip
from rmes_xl.udfs.assurance import SYSTEM_AVAILABILITY, SYSTEM_R, TEST_TIME, TEST_UNITS, WARRANTY_FIT
from rmes_xl.udfs.verdicts import LIFE_VERDICT
from rmes_xl.udfs.help import RMES_INFO, RMES_NOTE, RMES_WHY
from rmes_xl.udfs.runtime.declare import FORMULAS

__all__ = [
    "ADJ_RANK",
    "BAYES_BINOMIAL",
    "BAYES_DECISION",
    "BEST_FIT",
    "BUNDLE_F",
    "CLASS_TABLE",
    "COMPARE_FIT",
    "EXP_FIT",
    "FAILURE_FORECAST",
    "FICTITIOUS_TIMES",
    "FIT_TEST",
    "FLEET_FIT",
    "FORMULAS",
    "GAMMA_SCAN",
    "GRP_AGE",
    "GRP_EXPECTED",
    "GRP_FIT",
    "GRP_OVERHAUL",
    "INTERVAL_FIT",
    "KAPLAN_MEIER",
    "LIFE_REGRESSION",
    "LIFE_TIMES",
    "LIFE_VERDICT",
    "LOGNORMAL_FIT",
    "LOG_BOOK",
    "LOG_KPI",
    "LOG_LIVES",
    "LOG_PARTS",
    "LOG_PLAN",
    "LOG_SHEET",
    "MCF",
    "MODES_FIT",
    "NHPP_FIT",
    "NORMAL_FIT",
    "RELIABILITY_AT",
    "REPLACE_COST",
    "REPLACE_OPTIMAL",
    "REPLACE_TIME",
    "RMES_INFO",
    "RMES_NOTE",
    "RMES_WHY",
    "SEQ_PLAN",
    "SEQ_STOP",
    "SEQ_STOP_PROB",
    "SERIES_ALPHA",
    "SERIES_R",
    "SYSTEM_AVAILABILITY",
    "SYSTEM_R",
    "TBF",
    "TEST_TIME",
    "TEST_UNITS",
    "TREND_TEST",
    "TURNBULL",
    "WARRANTY_FIT",
    "WEIBAYES",
    "WEIBULL_F",
    "WEIBULL_FIT",
    "WEIBULL_HAZARD",
    "WEIBULL_LIFE",
    "WEIBULL_MIX",
    "WEIBULL_MIX_R",
    "WEIBULL_MTTF",
    "WEIBULL_PDF",
    "WEIBULL_R",
    "WEIBULL_SIZE",
]  # fmt: skip
