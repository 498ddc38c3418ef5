"""The table of words and parts that the user sees, and may edit and give back."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from rmes_xl.names import fold
from rmes_xl.reading.texts.jobs import Job, read_jobs
from rmes_xl.reading.texts.table import part_of

_SAMPLES = 2


class WordRow(NamedTuple):
    words: str
    part: str
    count: int  # type: ignore[assignment]  # hides tuple.count
    samples: tuple[str, ...]


class Tagging(NamedTuple):
    """A log's texts, the jobs read from them, and the user's `words, part` by which they were read."""

    texts: Sequence[str]
    jobs: Sequence[Job]
    table: Sequence[tuple[str, str]]

    @property
    def share(self) -> float:
        """Of the orders, those that name a part."""
        return sum(bool(job.part) for job in self.jobs) / len(self.jobs)


def word_table(texts: Sequence[str], jobs: Sequence[Job], table: Sequence[tuple[str, str]] = ()) -> list[WordRow]:
    """The user's rows and one for each other part, the most frequent first.

    `jobs` are those that `read_jobs` gave for these texts and this table. Giving the rows' `words, part` back to it
    gives the same jobs.
    """
    own = [(words, part) for words, part in table if words.strip()]
    by_part: dict[str, list[int]] = defaultdict(list)
    for index, (_, part) in enumerate(own):
        by_part[part_of(part)].append(index)
    taken_by = _rows_taken(texts, own) if any(part and len(rows) > 1 for part, rows in by_part.items()) else {}

    found: dict[tuple[str, str], list[str]] = {row: [] for row in own}
    for text, job in zip(texts, jobs):
        if not job.part:
            continue
        row = (job.part.lower(), job.part)
        if job.part in by_part:
            rows = by_part[job.part]
            row = own[taken_by[text] if taken_by.get(text) in rows else rows[0]]
        found.setdefault(row, []).append(text)
    shown = [WordRow(words, part, len(seen), _samples(seen)) for (words, part), seen in found.items()]
    return sorted(shown, key=lambda row: (-row.count, fold(row.part), row.words))


def _rows_taken(texts: Sequence[str], table: Sequence[tuple[str, str]]) -> dict[str, int]:
    """The row that each text falls under, for rows that share a part."""
    labels = {f"\0{index}": index for index in range(len(table))}
    labelled = [(words, label if part_of(part) else "") for (words, part), label in zip(table, labels)]
    jobs = read_jobs(texts, labelled)
    return {text: labels[job.part] for text, job in zip(texts, jobs) if job.part in labels}


def _samples(texts: list[str]) -> tuple[str, ...]:
    """The commonest."""
    seen = Counter(texts)
    return tuple(sorted(seen, key=lambda text: (-seen[text], text))[:_SAMPLES])
