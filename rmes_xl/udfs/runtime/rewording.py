"""Reword a formula's note for a sheet, whose reader sees labels and no arguments.

A reason reaches the sheet as finished text, through RMES_WHY, so each message is recognised by its wording.
"""

from __future__ import annotations

import re
from functools import cache
from string import Formatter

from rmes_xl.language import catalogue, current

_AUDIENCE = "@worksheet"


def reworded(note: str, labels: dict[str, str]) -> str:
    """`labels` holds what the sheet calls each argument and option."""
    for pattern, wording in _wordings(current()):
        if match := pattern.search(note):
            facts = {name: labels.get(fact, fact) for name, fact in match.groupdict().items()}
            note = note[: match.start()] + wording.format_map(facts) + note[match.end() :]
    # An error begins with the argument at fault. Further on, "times" or "age" is an ordinary word.
    return re.sub(r"^[a-z_]+", lambda name: labels.get(name[0], name[0]), note)


@cache
def _wordings(language: str) -> list[tuple[re.Pattern[str], str]]:
    texts, found = catalogue(language), []
    for key, wording in texts.items():
        if key.endswith(_AUDIENCE):
            plain = key.removesuffix(_AUDIENCE)
            found.append((_pattern(texts.get(f"{plain}@formula") or texts[plain]), wording))
    return found


def _pattern(template: str) -> re.Pattern[str]:
    pieces = [
        re.escape(literal) + (f"(?P<{fact}>.+?)" if fact else "") for literal, fact, *_ in Formatter().parse(template)
    ]
    return re.compile("".join(pieces))
