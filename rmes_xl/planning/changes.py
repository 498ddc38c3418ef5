"""What has changed since an earlier report: ages, overdue parts and bad actors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rmes_xl.errors import Message
from rmes_xl.names import name_key
from rmes_xl.planning.components import Component
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.wording import rounded, stands_out
from rmes_xl.records.results import Results

_MOVED = 0.1  # the change in an age that is worth rescheduling for


def results_of(components: Sequence[Component], findings: Sequence[Finding]) -> Results:
    advised = [component for component in components if component.policy.action == "replace"]
    overdue = [(due.asset, c.part.name) for c in components if c.scheduled for due in c.due if due.overdue]
    standing_out = [f.group.name for f in findings if stands_out(f)]
    standing_out += [note.facts["asset"] for c in components for note in c.notes if note.key == "bad_actor"]
    return Results(
        ages={(c.part.family, c.part.name): rounded(c.policy.replace_at or 0.0) for c in advised},
        overdue=tuple(dict.fromkeys(overdue)),
        bad_actors=tuple(dict.fromkeys(standing_out)),
    )


def _key(names: tuple[str, str]) -> tuple[str, str]:
    return name_key(names[0]), name_key(names[1])


def _label(names: tuple[str, str]) -> str:
    return " · ".join(filter(None, names))


def changes_since(earlier: Results, now: Results, unit: Message) -> list[Message]:
    said = list(_of_ages(earlier, now, unit))
    were_overdue, were_bad = set(map(_key, earlier.overdue)), set(map(name_key, earlier.bad_actors))
    if overdue := [_label(names) for names in now.overdue if _key(names) not in were_overdue]:
        said.append(Message("newly_overdue", count=len(overdue), names=overdue))
    if bad_actors := [asset for asset in now.bad_actors if name_key(asset) not in were_bad]:
        said.append(Message("new_bad_actors", names=bad_actors))
    return said or [Message("nothing_changed")]


def _of_ages(earlier: Results, now: Results, unit: Message) -> Iterator[Message]:
    before = {_key(names): age for names, age in earlier.ages.items()}
    for names, age in now.ages.items():
        old = before.get(_key(names))
        if old is None:
            yield Message("age_is_new", component=_label(names), time=age, unit=unit)
        elif abs(age - old) > _MOVED * old:
            yield Message("age_has_moved", component=_label(names), old=old, time=age, unit=unit)
    still_advised = set(map(_key, now.ages))
    if gone := [_label(names) for names in earlier.ages if _key(names) not in still_advised]:
        yield Message("ages_withdrawn", names=gone)
