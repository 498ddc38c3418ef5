"""Where on its asset a part is: a side, a number, or both."""

from __future__ import annotations

import re
from functools import lru_cache

from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.tokens import Tokens

_AXES = (("front", "middle", "rear"), ("upper", "lower"), ("inner", "outer"), ("left", "right"))
# The patterns search the letters of `kinds`.
_NEXT_JOB = re.compile(r"[bC](?=[^bC]*[PB])")
_MARKED_NUMBER = re.compile(r"(?<![MAu])H(n)(?!U)")  # but not "truck No. 6"
_NUMBER_AFTER = re.compile(r"[PBQJFGqiDL]*(?<!L)(n)(?![UnPB]|L[UPB])")  # but not "2 hours", or a quantity


def position(tokens: Tokens, shape: str, head: int) -> str:
    """Such as "rear right" or "left 2", from the words that are not about another part."""
    if kinds.SIDE not in shape and kinds.NUMBER not in shape:
        return ""
    start, end = _stretch(shape, head)
    words = _sides(tuple([token.name for token in tokens[start:end] if token.kind == kinds.SIDE]))
    number = _MARKED_NUMBER.search(shape, start, end) or _NUMBER_AFTER.match(shape, head + 1)
    if number:
        return f"{words} {tokens[number.start(1)].name}".lstrip()
    return words


def _stretch(shape: str, head: int) -> tuple[int, int]:
    start = max(shape.rfind(kinds.BREAK, 0, head), shape.rfind(kinds.CONJUNCTION, 0, head), 0)
    earlier = shape[:start]
    # "Left pump leaks, replace seal" is still about the left one.
    if kinds.SIDE not in shape[start:] or (kinds.PART not in earlier and kinds.ASSEMBLY not in earlier):
        start = 0
    following = _NEXT_JOB.search(shape, head)
    return start, following.start() if following else len(shape)


@lru_cache(maxsize=1024)
def _sides(names: tuple[str, ...]) -> str:
    """In a fixed order. A text that says both left and right has no one side."""
    said = " ".join(names).split()
    sides = []
    for axis in _AXES:
        on_axis = [side for side in axis if side in said]
        if len(on_axis) == 1:
            sides += on_axis
    return " ".join(sides)
