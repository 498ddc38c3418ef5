"""What an earlier report's word is worth for this export: its types of order, and its dates of observation."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl.errors import Message
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.meaning.values import BLANK, split_values, value_choices, value_key
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import ask_about_new


def remembered_marks(options: ReadOptions) -> dict[str, str]:
    """The earlier report's marks, as far as the flags given now leave them."""
    marks = dict(options.earlier.kinds)
    for given, meaning in ((options.failure_kinds, "failure"), (options.renewal_kinds, "renewal")):
        if given is not None:
            named = set(map(value_key, split_values(given, marks)))
            marks = {value: "skipped" if mark == meaning else mark for value, mark in marks.items()}
            marks |= {value: meaning for value in marks if value_key(value) in named}
    return marks


def new_values(options: ReadOptions, profile: Profile) -> list[str]:
    """Those that the earlier report did not know, if it knew any."""
    known = set(map(value_key, options.earlier.kinds))
    return [value for value in profile.tally if value_key(value) not in known] if known else []


def ask_about_new_kinds(draft: Draft, profile: Profile, new: Sequence[str]) -> None:
    choices = value_choices(profile, new)
    doubt = Message("new_kinds", column=profile.name, values=[choice.label for choice in choices])
    failures = [value or BLANK for value, mark in remembered_marks(draft.options).items() if mark == "failure"]
    draft.questions.append(ask_about_new("failure-kinds", doubt, choices, failures))


def forget(draft: Draft, flag: str) -> None:
    """Drop a remembered start or end that this export has outgrown."""
    draft.account.warnings.append(Message(f"{flag}_forgotten", value=draft.options.value_of(flag)))
    draft.options = draft.options.without(flag)
