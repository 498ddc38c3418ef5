"""Which word is the part, and what was done to it. The patterns search the letters of `kinds`, one for each word."""

from __future__ import annotations

import re
from typing import NamedTuple

from rmes_xl.reading.texts import kinds

NOWHERE = -1


class Parse(NamedTuple):
    """Places in a text's words."""

    head: int
    qualifier: int
    action: str


class _Order(NamedTuple):
    """The patterns that depend on which end of a phrase has its head. Group 1 is the head."""

    phrase: re.Pattern[str]
    object: re.Pattern[str]  # from just after a verb
    harmless: re.Pattern[str]  # from just after a verb of change: oil, a shift
    generic: re.Pattern[str]


_HEAD_FIRST = _Order(
    phrase=re.compile(r"([PB])[PBQJFGqiDL]*"),
    object=re.compile(r"(?:C[RTIOV])*[iLDnHwcsUGp]*([PBf])"),
    harmless=re.compile(r"(?:C[RTIOV])*[iLnwcU]*[FN][PBQJFGqiDL]*"),
    generic=re.compile(r"(G)[iL]*[QJFq]"),
)
_HEAD_LAST = _Order(
    phrase=re.compile(r"(?=[PB])[PBQFGqufsiD]*([PB])"),
    object=re.compile(r"(?:C[RTIOV])*[iDnHwcUSMAp]*(?:[PBQFGqufsiD]*([PB])|[QFGquiD]*(f))"),
    harmless=re.compile(r"(?:C[RTIOV])*[iDnwcUp]*[PBQGqiD]*[FN](?!S|[^bCp]*[PBf])"),
    generic=re.compile(r"[QFq](G)"),
)
_REPLACING = re.compile(r"R|w(?=[iDLQFq]*[PB])|(?<=[PBQJ])w")
_DENIED = re.compile(r"zi*$")
_SIDE_OF_OWNER = re.compile(r"(?<=P)D(?=[iD]*B)")  # "starter LH engine" is a starter on an engine
_QUALIFIER_AFTER = re.compile(r"[iDLGHnw]*([PBQJFq])")
_PROPOSED_AFTER = re.compile(r"[iD]*L(f)")
_QUALIFIER_BEFORE = re.compile(r"[iDGs]*([PBQFqf])")  # searched backwards
_OWNER = re.compile(r"[iDS]*p[iDnHQFq]*[PBQFGqiD]*([PB])|(Q)(?![QFS])")  # "bolts on the cab", "filter hydraulic"


def parse(shape: str, head_first: bool) -> Parse:
    order = _HEAD_FIRST if head_first else _HEAD_LAST
    if not head_first:
        shape = _SIDE_OF_OWNER.sub(kinds.PLACE, shape)
    head, action = _work(shape, order)
    if head == NOWHERE:
        head = _subject(shape, order, 0, len(shape))
    if head == NOWHERE:
        return Parse(NOWHERE, NOWHERE, action)
    return Parse(head, _qualifier(shape, head, head_first), action)


def _found(match: re.Match[str] | None) -> int:
    if match is None or match.lastindex is None:
        return NOWHERE
    return match.start(match.lastindex)


def _work(shape: str, order: _Order) -> tuple[int, str]:
    """The action, and its object if it has one. A replacement wins over a repair, and that over an inspection."""
    if kinds.REPLACE in shape or kinds.NEW in shape:
        head = _replaced(shape, order)
        if head is not None:
            return head, "replace"
    if kinds.INSTALL in shape and kinds.SYMPTOM in shape and kinds.REPAIR not in shape:
        head = _found(order.object.match(shape, shape.find(kinds.INSTALL) + 1))
        if head != NOWHERE:
            return head, "replace"
    for kind, action in ((kinds.REPAIR, "repair"), (kinds.INSPECT, "inspect")):
        verb = shape.find(kind)
        if verb != NOWHERE:
            return _found(order.object.match(shape, verb + 1)), action
    return NOWHERE, "other"


def _replaced(shape: str, order: _Order) -> int | None:
    """The place of what was replaced, NOWHERE if the verb does not say, or None if nothing was."""
    bare_verb = None
    for verb in _REPLACING.finditer(shape):
        start, end = verb.span()
        if kinds.NEGATION in shape and _DENIED.search(shape, max(start - 4, 0), start):
            continue
        harmless = order.harmless.match(shape, end)
        if harmless:
            # "Change oil and filter" does replace the filter.
            end = harmless.end() + 1
            if shape[end - 1 : end] not in (kinds.CONJUNCTION, kinds.BREAK):
                continue
        elif order is _HEAD_LAST and shape[start - 1 : start] in (kinds.FLUID, kinds.NOT_A_PART):
            continue
        head = _found(order.object.match(shape, end))
        if head != NOWHERE:
            return head
        if not harmless and bare_verb is None:
            bare_verb = start
    if bare_verb is None:
        return None
    return _subject(shape, order, shape.rfind(kinds.BREAK, 0, bare_verb) + 1, bare_verb)


def _subject(shape: str, order: _Order, start: int, end: int) -> int:
    """The first part, or else the first assembly, system or proposed word."""
    assembly = NOWHERE
    for phrase in order.phrase.finditer(shape, start, end):
        head = phrase.start(1)
        if shape[head] == kinds.PART:
            return _proposed_before(shape, head, order)
        if assembly == NOWHERE:
            assembly = _proposed_before(shape, head, order)
    if assembly != NOWHERE:
        return assembly
    proposed = shape.find(kinds.PROPOSED_PART, start, end)
    if proposed != NOWHERE:
        return proposed
    return _found(order.generic.search(shape, start, end))


def _proposed_before(shape: str, head: int, order: _Order) -> int:
    """The head, unless it only qualifies a proposed part."""
    before = shape[:head].removesuffix(kinds.LINK)
    if order is _HEAD_FIRST and before.endswith(kinds.PROPOSED_PART):
        return len(before) - 1
    return head


def _qualifier(shape: str, head: int, head_first: bool) -> int:
    if head_first:
        return _found(_QUALIFIER_AFTER.match(shape, head + 1) or _PROPOSED_AFTER.match(shape, head + 1))
    before = _QUALIFIER_BEFORE.match(shape[:head][::-1])
    if before:
        return head - 1 - before.start(1)
    return _found(_OWNER.match(shape, head + 1))
