"""A log's forecasts, or the lack of them, put into its assets' findings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rmes_xl.planning.cases import Case
from rmes_xl.planning.forecasts.assets import Forecast
from rmes_xl.planning.groups import Finding, Verdict


def with_forecasts(findings: Sequence[Finding], forecasts: Mapping[int, Forecast]) -> list[Finding]:
    findings = list(findings)
    for place, (mean, lower, upper) in forecasts.items():
        verdict = replace(findings[place].verdict, expected_failures=mean, expected_lower=lower, expected_upper=upper)
        findings[place] = replace(findings[place], verdict=verdict)
    return findings


def without_trend(finding: Finding, case: Case) -> Finding:
    """An asset that seemed to have one loses its fit too, since that fit is of the trend."""
    if not case.trending:
        return replace(finding, trend=None)
    verdict = Verdict("silent" if case.group.silent else "ranked_only")
    return Finding(case.group, case.failures, case.suspensions, case.mtbf, verdict=verdict, notes=case.notes)
