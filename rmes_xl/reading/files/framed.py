"""Lists drawn with bars and dashes, as SAP saves them "unconverted"."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from rmes_xl.reading.account import Account


def is_framed(lines: list[str]) -> bool:
    """Whether the table's lines lie between bars, under a rule or padded to one length."""
    lines = [line.strip() for line in lines if line.strip()]
    rules = sum(map(_is_rule, lines))
    barred = [line for line in lines if line[0] == "|" == line[-1] and line.count("|") > 2 and not _is_rule(line)]
    if len(barred) < 2 or len(barred) < sum("|" in line for line in lines) / 3:
        return False
    return rules > 0 or len(set(map(len, barred))) == 1


def split_framed(lines: list[str], account: Account) -> list[list[str]]:
    """A row for each line. Rules, and the titles of each page, are left blank and accounted for."""
    lines = [line.strip() for line in lines]
    shapes = Counter(_bars(line) for line in lines[:1000] if line.startswith("|") and not _is_rule(line))
    # Weighted by width, so that a box of statistics above a short list is not taken for it.
    usual = max(shapes, key=lambda bars: shapes[bars] * len(bars) ** 2)
    rows: list[list[str]] = []
    for number, line in enumerate(lines, 1):
        cells: list[str] = []
        if _is_rule(line):
            account.skip("rule_row", [number])
        elif len(line) == usual[-1] + 1 and all(line[k] == "|" for k in usual):
            # By position, since a text may hold a bar, and nothing is quoted.
            cells = ["", *(line[left + 1 : right] for left, right in pairwise(usual))]
        elif line.count("|") >= max(len(usual) - 1, 2) or (line.startswith("|") and not line.endswith("|")):
            cells = ["", *line.removeprefix("|").removesuffix("|").split("|")]
        elif line:
            account.skip("total_row" if line.lstrip("| ").startswith("*") else "title_row", [number])
        rows.append([cell.strip() for cell in cells])
    return rows


def _is_rule(line: str) -> bool:
    return not line.strip("-=+|: ") and ("---" in line or "===" in line)


def _bars(line: str) -> tuple[int, ...]:
    return tuple(bar.start() for bar in re.finditer(r"\|", line))
