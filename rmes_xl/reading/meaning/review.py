"""`--review`: a question for everything in a finished reading that the user may change."""

from __future__ import annotations

from collections.abc import Iterator

from rmes_xl.errors import Message
from rmes_xl.reading.meaning.draft import Draft, role_name
from rmes_xl.reading.meaning.logs.dates import downtime_unit
from rmes_xl.reading.meaning.values import BLANK, value_choices
from rmes_xl.reading.options import NONE, roles_of
from rmes_xl.reading.questions import Choice, Question, ask_option, ask_values

_UNITS = {"h": "in_hours", "min": "in_minutes", "s": "in_seconds", "d": "unit_d"}


def review_questions(draft: Draft, layout: str) -> Iterator[Question]:
    if not draft.options.review:
        return
    for role in roles_of(layout, draft.roles):
        profile = draft.roles.get(role)
        now = profile.name if profile else Message("no_column", meaning=Message("without_it"))
        yield draft.question(role, Message("review_role", role=role_name(role), now=now), [profile] if profile else [])
        if profile and role == "downtime":
            unit = Message(_UNITS.get(draft.options.downtime_unit or downtime_unit(profile), "in_hours"))
            yield ask_option("downtime-unit", Message("review_unit", column=profile.name, now=unit), **_UNITS)
        if profile and role == "status":
            doubt = Message("which_statuses", column=profile.name)
            yield ask_values("failure-kinds", doubt, value_choices(profile))
        if profile and role == "kind":
            for meaning, key in (("failure", "which_failures"), ("renewal", "which_renewals")):
                now_so = [value or BLANK for value, kind in draft.kinds.items() if kind == meaning]
                none = Message("none_of_them")
                doubt = Message("review_kinds", doubt=Message(key, column=profile.name), now=now_so or none)
                yield ask_values(f"{meaning}-kinds", doubt, [*value_choices(profile), Choice(NONE, none)])
