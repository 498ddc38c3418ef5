"""Which orders of a log are failures. Plain words settle it; a site's codes are asked about."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from rmes_xl.errors import InputError, Message
from rmes_xl.names import fold
from rmes_xl.reading.cells.kinds import kind_of, progress_of, said_by
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.meaning.draft import MOST_KINDS, Draft
from rmes_xl.reading.meaning.profiles import Profile, is_open
from rmes_xl.reading.meaning.remembered import ask_about_new_kinds, new_values, remembered_marks
from rmes_xl.reading.meaning.values import named_values, split_values, value_choices, value_key
from rmes_xl.reading.options import BY_ACTION, NONE, means_none
from rmes_xl.reading.questions import Choice, ask_values

_NAMED = 3.0  # the weight from which a column is taken without asking whether it holds types of order
_OF_SOMETHING_ELSE = ("asset", "machine", "component", "system", "family", "place", "other", "cost", "time", "count")

Kinds = Mapping[str, str | None]  # each value's meaning; None where it has to be asked


def _yes_means(profile: Profile) -> str | None:
    """What a mark means under a header such as "Preventive" or "Breakdown"."""
    if profile.named("plan"):
        return "skipped"
    if not profile.yes_no or profile.named("time", "kind", "index", "date", "cost"):
        return None
    said = kind_of(profile.column.header)
    if said is None and profile.named("failure", "stoppage"):
        return "failure"
    if said is None and profile.named("censor"):
        return "skipped"
    plain = said_by(profile.column.header) & {"failure", "planned"}
    return said if plain else None


def _is_yes(value: str, profile: Profile) -> bool:
    return bool(value) and (profile.named("plan") or meaning(value) == "yes" or fold(value) == "s")


def plain_kinds(profile: Profile) -> dict[str, str | None]:
    if marked := _yes_means(profile):
        unmarked = "skipped" if marked == "failure" else "failure"
        return {value: marked if _is_yes(value, profile) else unmarked for value in profile.tally}
    if is_free_text(profile):
        return {value: "skipped" if _plainly_planned(value) else "failure" for value in profile.tally}
    kinds = {value: kind_of(value) for value in profile.values}
    if "renewal" in kinds.values() and not any("failure" in said_by(value) for value in kinds):
        # Beside "repair" or alone, a replacement may well be what mended a failure.
        kinds.update({v: None for v, kind in kinds.items() if kind == "renewal" and "planned" not in said_by(v)})
    if len(kinds) == 1 and None in kinds.values():
        kinds = dict.fromkeys(kinds, "failure")  # a single type throughout
    if blanks := profile.tally[""]:
        said, rare = set(kinds.values()), blanks <= max(1, len(profile.column.cells) / 20)
        if "failure" not in said and None not in said:
            kinds[""] = "skipped" if rare else "failure"  # only planned work is marked
        else:
            kinds[""] = None if not rare else "failure" if said == {"failure"} else "skipped"
    return kinds


def is_free_text(profile: Profile) -> bool:
    many = profile.distinct > MOST_KINDS or (profile.prose and not profile.repeats)
    return many and not profile.named("kind")


def _plainly_planned(value: str) -> bool:
    said = said_by(value)
    return "planned" in said and "failure" not in said


def _hints_at_other_work(value: str) -> bool:
    said = said_by(value)
    return (said == {"doubtful"} and len(value.split()) <= 2) or said >= {"renewal", "no_part"}


def _share(profile: Profile, wanted: set[str]) -> float:
    """The share of the rows with a value that use one of these lists of words."""
    using = (count for cell, count in Counter(profile.sample).items() if said_by(shown(cell)) & wanted)
    return sum(using) / len(profile.sample)


def kind_weight(profile: Profile) -> float:
    """From _NAMED up the column holds the types of order; below, it may."""
    named = profile.named
    if not profile.label:
        return 0.0
    if marked := _yes_means(profile):
        if len(profile.tally) == 1 and marked == "failure":
            return 0.0
        # SAP marks as breakdowns only the failures that stopped the machine.
        return 4.0 if marked == "skipped" and not named("plan") else 3.0
    if named("workflow", "date", "life") or (profile.numeric and not named("kind")):
        return 0.0
    if named("kind") and named("asset", "machine", "component", "other", "cost") and not named("order", "work"):
        return 0.0
    planned, failures = _share(profile, {"planned"}), _share(profile, {"failure"})
    if profile.distinct > MOST_KINDS or is_free_text(profile):
        return float(planned >= 0.1 and not named("other") and len(profile.keys) * planned >= 2)
    is_state = named("status") and profile.mostly(lambda cell: progress_of(shown(cell)))
    if planned and failures and planned + failures > 0.5 and not is_state:
        return 6.0 if named("kind", "work") else 4.5
    if named("kind") and not named("failure", "mode", "symptom", "action"):
        trades = _share(profile, {"trade"}) >= 0.5
        return 3.0 + 1.5 * named("order") + 0.75 * named("work", "stoppage") + 0.5 * bool(planned) - 0.5 * trades
    if named(*_OF_SOMETHING_ELSE, "group") or is_state:
        return 0.0
    if planned:
        return 1.0 if profile.prose or named("action") else 3.0
    if profile.distinct < 2 or named("action", "status"):
        return 0.0
    if profile.repeats and any(_hints_at_other_work(value) for value in profile.values):
        return 2.0
    if named("mode", "symptom", "failure") or not profile.repeats:
        return 0.0
    if profile.prose:
        return 0.0
    if failures and _share(profile, {"failure", "upkeep", "renewal", "repair"}) > 0.5:
        return 3.0
    unexplained = named("work") or (profile.coded and profile.senses <= {"index", "order"}) or failures > 0.2
    return 2.0 * unexplained


def find_kinds(draft: Draft) -> Kinds:
    """The meaning of each type of order; empty if every row is a failure."""
    options = draft.options
    if draft.is_open("kind"):
        _find_column(draft)
    profile = draft.roles.get("kind")
    if profile is None:
        named = [given for given in (options.failure_kinds, options.renewal_kinds) if given is not None]
        if named and not draft.asked("kind"):
            raise InputError("kinds_need_column")
        return {}
    kinds = _as_the_flags_say(draft, profile)
    marks = {value_key(value): mark for value, mark in (remembered_marks(options) | draft.marks).items()}
    draft.marks = {value: marks[value_key(value)] for value in kinds if value_key(value) in marks}
    kinds |= {value: "skipped" if mark == BY_ACTION else mark for value, mark in draft.marks.items()}
    if None in kinds.values() and not options.earlier.kinds:
        kinds = _without_undated(kinds, profile, draft.roles["failed-at"])
    if None not in kinds.values() or draft.asked("kind"):
        return kinds
    if options.earlier.kinds:
        ask_about_new_kinds(draft, profile, [value for value, kind in kinds.items() if kind is None])
    else:
        question = ask_values("failure-kinds", Message("which_failures", column=profile.name), value_choices(profile))
        draft.questions.append(replace(question, others=(Choice(NONE, Message("none_of_them")),)))
    return kinds


def _as_the_flags_say(draft: Draft, profile: Profile) -> dict[str, str | None]:
    options, kinds = draft.options, plain_kinds(profile)

    def named(flag: str) -> set[str]:
        given = options.value_of(flag)
        if given is None or (means_none(given) and given not in profile.tally):
            return set()
        return named_values(given, profile, flag, draft.account.notes, known=options.earlier.kinds)

    failures, renewals = named("failure-kinds"), named("renewal-kinds")
    if both := sorted(failures & renewals):
        raise InputError("kind_twice", values=both)
    if options.failure_kinds is None:
        kinds |= dict.fromkeys(new_values(options, profile))
    else:
        kinds = {value: "renewal" if kind_of(value) == "renewal" else "skipped" for value in kinds}
    if options.renewal_kinds is not None:
        kinds = {value: "skipped" if kind == "renewal" else kind for value, kind in kinds.items()}
    return kinds | dict.fromkeys(failures, "failure") | dict.fromkeys(renewals, "renewal")


def _without_undated(kinds: Kinds, profile: Profile, date: Profile) -> dict[str, str | None]:
    """A type that never has a date, as SAP's requests have no start of malfunction, cannot change the result."""
    dated = {profile.value_of[cell] for cell, day in zip(profile.column.cells, date.column.cells) if not is_open(day)}
    only = "failure" if len(dated) == 1 else None
    return {value: kind or (only if value in dated else "skipped") for value, kind in kinds.items()}


def _find_column(draft: Draft) -> None:
    options, asset = draft.options, draft.roles.get("group")
    given = options.renewal_kinds if options.failure_kinds is None else options.failure_kinds
    if given is not None and not means_none(given):
        # The values tell their column.
        def holds(profile: Profile) -> float:
            if not profile.label:
                return 0.0
            wanted = set(map(value_key, split_values(given, profile.tally)))
            found = wanted & set(map(value_key, profile.tally))
            return 10 * len(found) + kind_weight(profile) if found else 0.0

        if draft.take("kind", holds):
            return

    of_failures = any(p.named("failure", "mode") and p.filled > 0.95 and not p.flags for p in draft.profiles)

    def weight(profile: Profile) -> float:
        own = kind_weight(profile)
        # Where every row has a date or a mode of failure, a remark may mention an inspection and mean nothing.
        if not own or (of_failures and own <= 1):
            return 0.0
        # What never changes within an asset is the type of the asset.
        of_asset = asset is not None and asset.repeats and profile.distinct > 1 and profile.follows(asset)
        plain = _share(profile, {"planned", "failure"}) or profile.named("order", "work")
        return 0.0 if of_asset and not plain and not _yes_means(profile) else own

    ranked = draft.ranked(weight)
    # A column with one type throughout says less than any that tells the orders apart.
    telling = [(w, p) for w, p in ranked if set(plain_kinds(p).values()) != {"failure"}]
    if ranked and ranked[0][0] >= 6:
        telling = ranked[:1]
    elif ranked and ranked[0][0] >= _NAMED and _share(ranked[0][1], {"failure"}) > 0.5:
        telling = [(w, p) for w, p in telling if w >= _NAMED]
    if not telling:
        draft.take("kind", lambda p: weight(p) * (weight(p) >= _NAMED and p.named("kind")))
    elif telling[0][0] < _NAMED:
        draft.ask("kind", Message("maybe_kinds"), [p for _, p in telling])
    else:
        most, best = telling[0]
        draft.roles["kind"] = best
        rivals = [p for w, p in telling[1:] if most - w < 0.5 and w >= _NAMED and not _same_failures(best, p)]
        if rivals:
            draft.ask("kind", Message("ambiguous_kinds"), [best, *rivals])


def _same_failures(first: Profile, second: Profile) -> bool:
    if first.same_labels(second):
        return True
    ours, theirs = (profile.per_row(plain_kinds(profile)) for profile in (first, second))
    return None not in ours and bool((ours == theirs).all())
