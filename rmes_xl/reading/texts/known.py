"""What the glossary alone sees in texts. Unknown words count for nothing here, since they may be people's names."""

from __future__ import annotations

from collections.abc import Collection

from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.languages import by_language
from rmes_xl.reading.texts.phrases import Phrases
from rmes_xl.reading.texts.tokens import Tokenizer


def naming_parts(texts: Collection[str], assets: Collection[str] = ()) -> set[str]:
    """Those with a word for a part, outside any asset's name."""
    found = set()
    for language, group in by_language(texts).items():
        tokenizer = Tokenizer(language)
        phrases = Phrases(tokenizer, assets)
        for text in group:
            if any(token.kind in (kinds.PART, kinds.ASSEMBLY) for token in phrases.join(tokenizer.split(text))):
                found.add(text)
    return found
