"""Decisions put into words."""

from __future__ import annotations

from rmes_xl.errors import Message
from rmes_xl.planning.components import Component
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.modes import WearingMode
from rmes_xl.planning.options import ENOUGH
from rmes_xl.planning.policy import Saving
from rmes_xl.planning.populations import kinds_advice
from rmes_xl.planning.signals import Repeats
from rmes_xl.reading.dataset import Dataset

_ABOUT_AS_GOOD = 0.02  # a saving too small to move an interval for
_BY_THE_TEST = ("early", "no_wear", "unsure", "does_not_pay", "cheapest", "target")  # verdicts of the test for wear
# What an asset's gaps show once any repair restarts their clock says nothing about its parts.
_OF_THE_WHOLE = ("few", "contradicted", "early", "no_wear", "does_not_pay", "mixed", "cheapest", "target")


def rounded(time: float) -> float:
    """To three digits: an interval is no more exact than that."""
    return float(f"{time:.3g}")


def _percents(saving: Saving) -> dict[str, int]:
    return {name: round(100 * getattr(saving, name)) for name in ("share", "lower", "upper")}


def mode_advice(mode: WearingMode, clock: Message, reliability: float) -> Message:
    facts = {"beta": round(mode.beta, 2), "time": rounded(mode.age), "percent": 100 * reliability}
    return Message("advice_mode_wears", mode=mode.name, clock=clock, **facts)


def repeats_advice(repeats: Repeats) -> Message:
    shares = {"seen": round(100 * repeats.seen), "chance": round(100 * repeats.by_chance)}
    return Message("repeats_soon", days=repeats.days, **shares)


def component_advice(component: Component, reliability: float) -> list[Message]:
    policy, evidence = component.policy, component.evidence
    if policy.action == "replace" and policy.replace_at is not None:
        said = _replacing(component, rounded(policy.replace_at), reliability)
    else:
        said = _not_replacing(component, reliability)
    if evidence and policy.reason in _BY_THE_TEST:
        said.append(_resting_on(evidence.fit.wear.beta, evidence.fit.beta))
    return said


def _resting_on(tested: float, shown: float) -> Message:
    if round(tested, 2) == round(shown, 2):
        return Message("beta_is", beta=round(tested, 2))
    return Message("beta_tested", beta=round(tested, 2))


def _replacing(component: Component, age: float, reliability: float) -> list[Message]:
    saving, clock, unit = component.saving, component.clock.name, component.clock.unit_name
    now = None if component.present is None else rounded(component.present)
    if saving is None:
        said = [Message("do_target", time=age, clock=clock, percent=100 * reliability)]
        return said if now is None else [*said, Message("present_is", time=now, unit=unit)]
    if now is not None and saving.share < _ABOUT_AS_GOOD:
        return [Message("do_as_now", time=age, now=now, clock=clock, unit=unit)]
    against = Message("against_failure") if now is None else Message("against_interval", time=now, unit=unit)
    return [Message("do_replace", time=age, clock=clock), Message("saves", against=against, **_percents(saving))]


def _not_replacing(component: Component, reliability: float) -> list[Message]:
    policy, saving, clock = component.policy, component.saving, component.clock
    now = None if component.present is None else rounded(component.present)
    said = [repeats_advice(component.repeats) if component.repeats else Message(f"because_{policy.reason}")]
    if component.wearing:
        said.append(mode_advice(component.wearing, clock.name, reliability))
    if policy.reason == "cause":
        return said
    if policy.action in ("keep", "more_data"):
        said.append(Message("do_keep_none") if now is None else Message("do_keep", time=now, clock=clock.name))
    elif now is not None:
        said.append(Message("do_stop", time=now, clock=clock.name))
        if saving is not None and saving.share > 0:
            against = Message("against_interval", time=now, unit=clock.unit_name)
            said.append(Message("saves", against=against, **_percents(saving)))
    elif policy.action == "run_to_failure":
        said.append(Message("do_run"))
    return said


def cautions(component: Component) -> list[Message]:
    """The notes that change what to do. That costs are missing is said once, and not of each component."""
    return [note for note in component.notes if note.key in ("beyond_every_life", "bad_actor", "lives_shorten")][:2]


def changes_interval(component: Component) -> bool:
    """Whether an age is advised that is worth moving to, or one is kept that is better dropped."""
    action, saving = component.policy.action, component.saving
    if action == "replace":
        return saving is None or component.present is None or saving.share >= _ABOUT_AS_GOOD
    return action in ("run_to_failure", "investigate") and component.present is not None


def asset_alerts(finding: Finding, advice: list[Message]) -> list[Message]:
    """What makes an asset stand out, whatever its components need."""
    if finding.group.silent:
        return []
    return [*(advice if _worsens(finding) else ()), *(note for note in finding.notes if note.key == "fails_more")]


def stands_out(finding: Finding) -> bool:
    """Whether it is in service, and is getting worse or fails more than its family."""
    return not finding.group.silent and (_worsens(finding) or any(n.key == "fails_more" for n in finding.notes))


def _worsens(finding: Finding) -> bool:
    return finding.trend == "worsening" and finding.model.name == "grp"


def group_advice(finding: Finding, data: Dataset, reliability: float, by_component: bool) -> list[Message]:
    """`by_component` says that the plan has components, whose advice this must not contradict."""
    verdict, model = finding.verdict, finding.model
    if by_component and verdict.advice in _OF_THE_WHOLE:
        if finding.trend is None and finding.failures >= ENOUGH:  # the log supports no trend
            return [Message("advice_ranked_only")]
        return [Message("advice_see_components" if finding.trend else "advice_few_see_components")]
    if by_component and verdict.advice == "improving":
        return [Message("advice_improving_see_components")]
    if finding.wearing and verdict.advice != "silent":
        return [Message("advice_modes_differ"), mode_advice(finding.wearing, data.clock_name, reliability)]
    if verdict.kinds:
        return [Message("kinds_no_policy"), *kinds_advice(verdict.kinds, data.unit_name)]
    said = _of_the_whole(finding, data, reliability)
    if verdict.advice in _BY_THE_TEST and model.tested_beta and model.beta:
        said.append(_resting_on(model.tested_beta, model.beta))
    return said


def _of_the_whole(finding: Finding, data: Dataset, reliability: float) -> list[Message]:
    verdict, clock = finding.verdict, data.clock_name
    if verdict.advice == "target":
        return [Message("advice_target", time=finding.model.time_to_target, percent=100 * reliability, clock=clock)]
    if verdict.advice == "overhaul":
        run = float(finding.group.times.sum())
        return [Message("advice_overhaul", time=verdict.replace_at, run=run, clock=clock, unit=data.unit_name)]
    if verdict.advice in ("no_wear", "does_not_pay") and data.layout == "events":
        return [Message(f"advice_asset_{verdict.advice}")]  # its parts may wear, though the whole does not
    if verdict.advice != "cheapest":
        return [Message(f"advice_{verdict.advice}")]
    said = [Message("advice_cheapest", time=verdict.replace_at, clock=clock)]
    if verdict.saving_range is None:
        return [*said, Message("saves_about", share=round(100 * (verdict.saving or 0.0)))]
    return [*said, Message("saves", against=Message("against_failure"), **_percents(verdict.saving_range))]
