"""The columns of a log that say what failed: the asset, its family and component, the mode and the cost."""

from __future__ import annotations

from rmes_xl.errors import Message
from rmes_xl.reading.cells.kinds import progress_of
from rmes_xl.reading.cells.text import shown, tokens
from rmes_xl.reading.cells.vocabulary import listed
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.logs.label_checks import fault_as_a_label
from rmes_xl.reading.meaning.profiles import Profile

# Beside "equipment", these words name something about it and not the thing itself.
_ABOUT_IT = ("kind", "status", "censor", "other", "cost", "time", "life", "date", "count", "failure", "mode", "plan")
_NAMED = 3.0  # the weight from which a header names the asset outright
_AN_EXPORT = 4  # columns of text, from which a table is seldom the diary of one machine


def asset_weight(profile: Profile) -> float:
    named = profile.named
    if not named("asset", "machine", "functional", "group", "place"):
        return 0.0
    if not profile.label or named(*_ABOUT_IT, "order", "downtime", "calendar") or profile.filled < 0.3:
        return 0.0
    if named("asset", "machine") and not named("family", "component", "system", "place"):
        if profile.yes_no and profile.distinct > 1 and len(profile.words) > 1:
            return 0.0
        weight = 5.5 if named("asset") else 4.5
        # An unknown word may turn it into something else, as in "parent asset".
        if not named("index", "text") and not named("group") and len(profile.words) > 1:
            weight -= 0.5
    elif named("functional"):
        weight = 4.0
    elif named("asset", "group", "place"):
        weight = 2.0
    else:
        return 0.0
    if named("text"):
        weight -= 1.25
    if profile.filled < 0.9:
        weight -= 1.0
    if len(profile.keys) >= 8 and profile.distinct == len(profile.keys):
        weight -= 1.0
    return max(weight, 0.5)


def find_asset(draft: Draft) -> None:
    """Several machines pooled as one, or one split in several, would give plausible and wrong numbers."""
    if not draft.is_open("group"):
        return
    ranked = draft.ranked(asset_weight)
    if ranked and ranked[0][0] >= _NAMED:
        draft.settle("group", asset_weight)
        return
    weak, unknown = [p for _, p in ranked], [p for p in draft.free if _could_name_assets(p)]
    candidates = list(dict.fromkeys([*weak, *unknown]))
    rivals = [p for p in candidates if not (weak and _is_a_site(p) and p.follows(weak[0]))]
    if draft.headless and (texts := [p for p in candidates if not p.numeric]):
        draft.roles["group"] = texts[0]
    elif weak and not weak[0].named("text") and weak[0].filled > 0.8 and all(weak[0].same_labels(p) for p in rivals):
        draft.roles["group"] = weak[0]
    elif candidates:
        draft.ask("group", Message("ambiguous_asset"), candidates)
    elif len(texts := [p for p in draft.free if p.label and not p.numeric and p.distinct > 1]) >= _AN_EXPORT:
        draft.ask("group", Message("ambiguous_asset"), texts)


def _could_name_assets(profile: Profile) -> bool:
    if not profile.label or profile.counts_rows or profile.filled < 0.3 or profile.distinct < 2:
        return False
    if profile.named("asset", "machine"):
        return not profile.named("time", "life", "count", "status", "cost")
    if profile.mostly(lambda cell: progress_of(shown(cell))):
        return False
    if profile.senses <= ({"index", "text"} if profile.numeric else {"index", "text", "time", "life"}):
        return profile.repeats or not (profile.numeric or profile.named("index") or profile.prose)
    return _is_a_site(profile)


def _is_a_site(profile: Profile) -> bool:
    """A site or an area stands in for the machine in some logs."""
    return bool(set(profile.words) & set(listed("words", "sites")))


def _names_parts(profile: Profile) -> bool:
    if not profile.repeats:
        return False
    parts = set(listed("words", "parts"))
    naming = [value for value in profile.values[:100] if parts & set(tokens(value))]
    return 2 <= len(naming) >= len(profile.values[:100]) / 2


def component_weight(profile: Profile) -> float:
    named = profile.named
    if not profile.label or profile.flags or named("status", "other", "count", "cost", "time", "mode", "date"):
        return 0.0
    if named("component"):
        weight = 4.0
    elif named("system"):
        weight = 2.0 if "item" in profile.words else 3.0
    else:
        return float(profile.senses <= {"failure"} and not profile.prose and _names_parts(profile))
    return weight - 1.5 * (profile.numeric or named("index")) - 1.5 * (profile.filled < 0.3)


def mode_weight(profile: Profile) -> float:
    named = profile.named
    if not profile.sample or profile.dated or named("date", "time", "cost", "count"):
        return 0.0
    if named("mode"):
        return 4.0 if named("failure") else 3.0
    return 3.0 if named("kind") and named("failure") else 0.0


def _log_mode_weight(profile: Profile) -> float:
    if weight := mode_weight(profile):
        return weight
    if not profile.label or profile.flags:
        return 0.0
    if profile.senses - {"index"} == {"failure"} and not (profile.numeric and not profile.named("index")):
        return 2.0
    return float(profile.named("symptom") and profile.repeats)


def _action_weight(profile: Profile) -> float:
    remarks = profile.prose and profile.filled < 0.3
    return float(
        profile.named("action") and profile.label and not (profile.numeric or profile.named("index") or remarks)
    )


def _cost_weight(profile: Profile) -> float:
    if not profile.named("cost") or profile.named("other", "kind", "index", "scheduled") or profile.dated:
        return 0.0
    if not profile.mostly(lambda cell: any(map(str.isdigit, shown(cell)))):
        return 0.0
    return 1.0 + 2 * ("total" in profile.words or len(profile.words) == 1) + profile.named("actual")


def find_details(draft: Draft) -> None:
    """These add to a reading and cannot spoil it, so the likeliest column is taken and said."""
    asset = draft.roles.get("group")

    def component(profile: Profile) -> float:
        if not (weight := component_weight(profile)):
            return 0.0
        # A system that contains the asset is no part of it.
        above = asset is not None and asset.repeats and asset.distinct > 1 and profile.follows(asset)
        return 0.0 if above and not profile.named("component") else unless_faulty(weight, profile)

    def unless_faulty(weight: float, profile: Profile) -> float:
        return 0.0 if weight and fault_as_a_label(draft, profile) else weight

    def description(profile: Profile) -> float:
        of_assets = profile.named("asset", "machine") and not profile.named("kind", "status", "other", "place")
        named = profile.named("text") or bool({"nombre", "name", "nome"} & set(profile.words))
        return float(asset is not None and of_assets and named and profile.label and profile.follows(asset))

    def family(profile: Profile) -> float:
        of_assets = profile.named("kind") and profile.named("asset", "machine")
        if asset is None or not profile.label or not (of_assets or profile.named("family")):
            return 0.0
        return (1.0 + ("familia" in profile.words or "family" in profile.words)) * profile.follows(asset)

    draft.take("family", family)
    part = draft.take("component", component)
    draft.take("mode", lambda p: unless_faulty(_log_mode_weight(p), p))
    if part and draft.is_open("mode") and part.senses == {"failure"}:
        draft.roles["mode"] = part
    draft.take("action", _action_weight)
    draft.take("cost", _cost_weight)
    draft.take("name", description)
