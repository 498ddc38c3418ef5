"""The words in vocabulary.toml, loaded when first needed."""

from __future__ import annotations

from functools import cache
from pathlib import Path


@cache
def _sections() -> dict[str, dict[str, str]]:
    import tomllib

    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def listed(section: str, name: str) -> tuple[str, ...]:
    """One list: of phrases if it has commas, and otherwise of words."""
    text = _sections()[section][name]
    if "," in text or section == "standard":
        return tuple(" ".join(phrase.split()) for phrase in text.split(","))
    return tuple(text.split())


@cache
def index(section: str) -> dict[str, tuple[str, ...]]:
    """For each word or phrase of a section, the names of the lists that hold it."""
    names: dict[str, tuple[str, ...]] = {}
    for name in _sections()[section]:
        for word in listed(section, name):
            names[word] = (*names.get(word, ()), name)
    return names
