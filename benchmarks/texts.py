"""`python -m benchmarks.texts [labelled.csv ...]`: how well and how fast free text is read.

A labelled file is one log's column, in UTF-8, with the headers `text`, `word` and `replaced`. `word` is the word that
names the part, or several separated by `|` if any is right, or blank if there is none. `replaced` is 1 or 0. A row
with no `replaced` is read with the others, but not scored.

With the folder RMES_REAL, it also scores the excavators that the glossary was not built from.
"""

import csv
import os
import random
import re
import sys
import time
from pathlib import Path
from typing import NamedTuple

from rmes_xl.names import fold
from rmes_xl.reading.texts import kinds, read_jobs, word_table
from rmes_xl.reading.texts.lexicon import lexicon

TEST_EXCAVATORS = {"B", "C", "E"}
# The University of Western Australia's `Part` is a class. These are the classes that a single noun names.
NOUNS = {
    "Cover": "cover guard",
    "Fan": "fan",
    "Filter": "filter screen",
    "GET": "tooth teeth tip",
    "Idler": "idler",
    "Ladder": "ladder stair step",
    "Lights": "light",
    "Pump": "pump",
    "Radio": "radio",
    "Seal": "seal ring oring o-ring gasket",
    "Tank": "tank",
}


class Label(NamedTuple):
    text: str
    words: set[str] | None  # None if not known
    replaced: bool | None


def labelled(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if row["replaced"]:
                yield Label(row["text"], set(fold(row["word"]).split("|")) - {""}, row["replaced"] == "1")
            else:
                yield Label(row["text"], None, None)


def excavators(path):
    with open(path, encoding="utf-8", errors="replace", newline="") as file:
        for row in csv.DictReader(file):
            if row["Asset"] in TEST_EXCAVATORS:
                text = row["OriginalShorttext"]
                nouns = NOUNS.get(row["Part"], "").split()
                words = {word for word in re.findall(r"[a-z-]+", fold(text)) if word.removesuffix("s") in nouns}
                yield Label(text, words or None, "Replace" in (row["Action"] or ""))


def share(results):
    if not results:
        return "no labels"
    return f"{sum(results)}/{len(results)} = {sum(results) / len(results):.1%}"


def score(name, labels):
    pairs = list(zip(labels, read_jobs([label.text for label in labels])))
    word = [fold(job.word) in label.words for label, job in pairs if label.words]
    none = [not job.part for label, job in pairs if label.words == set()]
    action = [(job.action == "replace") == label.replaced for label, job in pairs if label.replaced is not None]
    print(f"{name}: word {share(word)}; no part {share(none)}; replaced or not {share(action)}")


def invented(count):
    """Different texts of 4 to 10 words. Drawn from the whole glossary, they vary far more than a log's."""
    rng = random.Random(1)
    words = {}
    for word, entry in lexicon("es").words.items():
        words.setdefault(entry.kind, []).append(word.upper())
    words[kinds.UNKNOWN] = ["".join(rng.choices("BCDFLMPRTAEIOU", k=7)) for _ in range(2000)]
    starts = words[kinds.REPLACE] + words[kinds.REPAIR] + words[kinds.SYMPTOM]
    extras = (kinds.LINK, kinds.PART, kinds.QUALIFIER, kinds.SIDE, kinds.SYMPTOM, kinds.PLAIN, kinds.UNKNOWN)
    for number in range(count):
        middle = [rng.choice(words[kind]) for kind in rng.sample(extras, rng.randint(0, 6))]
        job = [rng.choice(starts), rng.choice(words[kinds.PART]), *middle]
        yield " ".join([f"OT{4_000_000 + number}", *job, f"CAEX-{rng.randint(100, 400)}"])


def speed():
    different = list(invented(200_000))
    for name, texts in (("different", different), ("repeated", different[:200] * 1000)):
        start = time.process_time()
        jobs = read_jobs(texts)
        read = time.process_time()
        word_table(texts, jobs)
        print(
            f"200,000 {name} texts: {read - start:.2f} s of CPU, and {time.process_time() - read:.2f} s for the table"
        )


def main():
    for path in sys.argv[1:]:
        score(Path(path).name, list(labelled(path)))
    if "RMES_REAL" in os.environ:
        score("excavators", list(excavators(Path(os.environ["RMES_REAL"]) / "excavator_orders.csv")))
    speed()


if __name__ == "__main__":
    main()
