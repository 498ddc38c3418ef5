"""Decisions put into words."""

from __future__ import annotations

from rmes_xl.errors import Message
from rmes_xl.planning.components import Component
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.modes import WearingMode
from rmes_xl.planning.policy import Saving
from rmes_xl.planning.populations import kinds_advice
from rmes_xl.planning.signals import quick_repeats

_ABOUT_AS_GOOD = 0.02  # a saving too small to move an interval for
# What an asset's gaps show once any repair restarts their clock says nothing about its parts.
_OF_THE_WHOLE = ("few", "contradicted", "early", "no_wear", "does_not_pay", "mixed", "cheapest", "target")


def rounded(time: float) -> float:
    """To three digits: an interval is no more exact than that."""
    return float(f"{time:.3g}")


def _percents(saving: Saving) -> dict[str, int]:
    return {name: round(100 * getattr(saving, name)) for name in ("share", "lower", "upper")}


def _wearing(mode: WearingMode, unit: Message, reliability: float) -> Message:
    facts = {"beta": round(mode.beta, 2), "time": rounded(mode.age), "percent": 100 * reliability}
    return Message("advice_mode_wears", mode=mode.name, unit=unit, **facts)


def component_advice(component: Component, reliability: float) -> list[Message]:
    policy, present, saving = component.policy, component.present, component.saving
    now = None if present is None else rounded(present)
    if policy.action == "replace" and policy.replace_at is not None:
        age = rounded(policy.replace_at)
        if saving is None:
            said = [Message("do_target", time=age, percent=100 * reliability)]
            return said if now is None else [*said, Message("present_is", time=now)]
        if now is not None and saving.share < _ABOUT_AS_GOOD:
            return [Message("do_as_now", time=age, now=now)]
        against = Message("against_failure") if now is None else Message("against_interval", time=now)
        return [Message("do_replace", time=age), Message("saves", against=against, **_percents(saving))]
    said = [Message(f"because_{policy.reason}")]
    if policy.reason == "early":
        days, seen, by_chance = quick_repeats(component.part.lives)
        if seen > 1.2 * by_chance:
            said = [Message("repeats_soon", days=days, seen=round(100 * seen), chance=round(100 * by_chance))]
    if component.wearing:
        said.append(_wearing(component.wearing, Message("unit_h"), reliability))
    if policy.action in ("keep", "more_data"):
        said.append(Message("do_keep_none") if now is None else Message("do_keep", time=now))
    elif now is not None:
        said.append(Message("do_stop", time=now))
        if saving is not None and saving.share > 0:
            said.append(Message("saves", against=Message("against_interval", time=now), **_percents(saving)))
    elif policy.action == "run_to_failure":
        said.append(Message("do_run"))
    return said


def cautions(component: Component) -> list[Message]:
    """The notes that change what to do. That costs are missing is said once, and not of each component."""
    return [note for note in component.notes if note.key in ("beyond_every_life", "bad_actor", "lives_shorten")][:2]


def changes_practice(component: Component) -> bool:
    action, saving = component.policy.action, component.saving
    if action == "replace":
        return saving is None or component.present is None or saving.share >= _ABOUT_AS_GOOD
    stops = action == "run_to_failure" and component.present is not None
    return stops or action == "investigate" or component.wearing is not None


def asset_alerts(finding: Finding, advice: list[Message]) -> list[Message]:
    """What makes an asset stand out, whatever its components need."""
    if finding.group.silent:
        return []
    worsens = finding.trend == "worsening" and finding.model.name == "grp"
    return [*(advice if worsens else ()), *(note for note in finding.notes if note.key == "fails_more")]


def group_advice(finding: Finding, unit: Message, reliability: float, by_component: bool) -> list[Message]:
    """`by_component` says that the plan has components, whose advice this must not contradict."""
    verdict, model = finding.verdict, finding.model
    if by_component and verdict.advice in _OF_THE_WHOLE:
        return [Message("advice_see_components" if finding.trend else "advice_few_see_components")]
    if by_component and verdict.advice == "improving":
        return [Message("advice_improving_see_components")]
    if finding.wearing and verdict.advice != "silent":
        return [Message("advice_modes_differ"), _wearing(finding.wearing, unit, reliability)]
    if verdict.kinds:
        return [Message("kinds_no_policy"), *kinds_advice(verdict.kinds, unit)]
    if verdict.advice == "target":
        return [Message("advice_target", time=model.time_to_target, percent=100 * reliability, unit=unit)]
    if verdict.advice == "overhaul":
        return [Message("advice_overhaul", time=verdict.replace_at, run=float(finding.group.times.sum()), unit=unit)]
    if verdict.advice != "cheapest":
        return [Message(f"advice_{verdict.advice}")]
    said = [Message("advice_cheapest", time=verdict.replace_at, unit=unit)]
    if verdict.saving_range is None:
        return [*said, Message("saves_about", share=round(100 * (verdict.saving or 0.0)))]
    return [*said, Message("saves", against=Message("against_failure"), **_percents(verdict.saving_range))]
