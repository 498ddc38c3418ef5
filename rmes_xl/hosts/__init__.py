"""The spreadsheets that run our formulas: Excel for Windows, and LibreOffice Calc."""

from dataclasses import dataclass

from rmes_xl.errors import Message


@dataclass(frozen=True)
class Check:
    """One link that `doctor` tried. If it failed, `detail` says how to mend it."""

    link: Message
    passed: bool
    detail: Message | str = ""

    def __str__(self) -> str:
        detail = f": {self.detail}" if self.detail else ""
        return f"[{Message('passed' if self.passed else 'not_passed')}] {self.link}{detail}"
