"""Reliability analysis as Excel formulas, and as the plain Python functions behind them."""

from importlib import import_module
from typing import TYPE_CHECKING

from rmes_xl.api import plan, read
from rmes_xl.decisions.bayes import bayes_decision, binomial_posterior
from rmes_xl.decisions.demonstration import (
    demonstrated_confidence,
    demonstrated_reliability,
    demonstration_time,
    demonstration_units,
)
from rmes_xl.decisions.overhaul import optimal_overhaul
from rmes_xl.decisions.replacement import optimal_replacement, replacement_cost_rate, replacement_time
from rmes_xl.decisions.sequential import fixed_plan, sequential_test, stop_probability
from rmes_xl.decisions.spares import failure_forecast
from rmes_xl.decisions.stock import spares_from_rate, spares_needed
from rmes_xl.decisions.warranty import fit_warranty
from rmes_xl.errors import InputError, NoEstimateError, RmesError
from rmes_xl.life.covariates.comparison import Comparison, compare_groups
from rmes_xl.life.covariates.logrank import logrank_test
from rmes_xl.life.covariates.regression import LifeRegression, life_regression
from rmes_xl.life.curves import Weibull
from rmes_xl.life.fitting import fit_intervals, fit_life, fit_weibull
from rmes_xl.life.fleet import fit_fleet
from rmes_xl.life.goodness import fit_test
from rmes_xl.life.grouped import class_table, gamma_scan
from rmes_xl.life.mixtures.curves import WeibullMix
from rmes_xl.life.mixtures.fitting import fit_mixture
from rmes_xl.life.mixtures.modes import fit_modes
from rmes_xl.life.nonparametric.kaplan_meier import kaplan_meier
from rmes_xl.life.nonparametric.ranks import adjusted_ranks, fictitious_times
from rmes_xl.life.nonparametric.turnbull import turnbull
from rmes_xl.life.result import LifeFit
from rmes_xl.life.selection import best_fit
from rmes_xl.life.weibayes import weibayes
from rmes_xl.reading.questions import OpenQuestionsError
from rmes_xl.repairable.grp import GrpFit, fit_grp, virtual_ages
from rmes_xl.repairable.mcf import mean_cumulative
from rmes_xl.repairable.nhpp import fit_nhpp
from rmes_xl.repairable.simulation import expected_failures
from rmes_xl.repairable.trend import trend_test
from rmes_xl.systems.blocks import system_availability, system_life
from rmes_xl.systems.series import bundle_failure, series_alpha, series_reliability, size_effect

if TYPE_CHECKING:
    from rmes_xl.planning.plan import Plan
    from rmes_xl.reading.dataset import Dataset

__version__ = "0.2.0"

__all__ = [
    "Comparison",
    "Dataset",
    "GrpFit",
    "InputError",
    "LifeFit",
    "LifeRegression",
    "NoEstimateError",
    "OpenQuestionsError",
    "Plan",
    "RmesError",
    "Weibull",
    "WeibullMix",
    "adjusted_ranks",
    "bayes_decision",
    "best_fit",
    "binomial_posterior",
    "bundle_failure",
    "class_table",
    "compare_groups",
    "demonstrated_confidence",
    "demonstrated_reliability",
    "demonstration_time",
    "demonstration_units",
    "expected_failures",
    "failure_forecast",
    "fictitious_times",
    "fit_fleet",
    "fit_grp",
    "fit_intervals",
    "fit_life",
    "fit_mixture",
    "fit_modes",
    "fit_nhpp",
    "fit_test",
    "fit_warranty",
    "fit_weibull",
    "fixed_plan",
    "gamma_scan",
    "kaplan_meier",
    "life_regression",
    "logrank_test",
    "mean_cumulative",
    "optimal_overhaul",
    "optimal_replacement",
    "plan",
    "read",
    "replacement_cost_rate",
    "replacement_time",
    "sequential_test",
    "series_alpha",
    "series_reliability",
    "size_effect",
    "spares_from_rate",
    "spares_needed",
    "stop_probability",
    "system_availability",
    "system_life",
    "trend_test",
    "turnbull",
    "virtual_ages",
    "weibayes",
]

_ON_FIRST_USE = {"Dataset": "rmes_xl.reading.dataset", "Plan": "rmes_xl.planning.plan"}  # most formulas need neither


def __getattr__(name: str) -> object:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'rmes_xl' has no attribute {name!r}")
    return getattr(import_module(_ON_FIRST_USE[name]), name)
