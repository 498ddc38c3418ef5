"""Names that stand where a component would, and are no part: nobody stocks "Operational" or "Leak"."""

from __future__ import annotations

from collections.abc import Collection

from rmes_xl.reading.cells.text import tokens
from rmes_xl.reading.cells.vocabulary import listed
from rmes_xl.reading.texts import naming_parts, read_jobs


def _cause_words(label: str) -> list[bool]:
    words = [word for word in tokens(label) if word not in listed("words", "beside_causes")]
    return [word.startswith(listed("words", "causes")) for word in words]


def _is_the_whole(label: str) -> bool:
    words = tokens(label)
    return bool(words) and (words[0] in ("entire", "whole") or set(words) <= set(listed("words", "whole_asset")))


def what_components_are(components: Collection[str]) -> dict[str, str]:
    """`cause` or `asset`, for each that is plainly no part."""
    causes = {label: "cause" for label in components if (words := _cause_words(label)) and all(words)}
    return causes | {label: "asset" for label in components if _is_the_whole(label)}


def what_modes_are(modes: Collection[str]) -> dict[str, str]:
    """`cause` or `mode`, for each that names no part."""
    parts = naming_parts(modes)
    rest = [label for label in modes if label not in parts]
    found = {}
    for label, job in zip(rest, read_jobs(rest)):
        if any(_cause_words(label)):
            found[label] = "cause"
        elif not job.part:
            found[label] = "mode"
    return found
