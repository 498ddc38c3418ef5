"""The spreadsheets that run our formulas: Excel for Windows, and LibreOffice Calc."""

from dataclasses import dataclass

from rmes_xl.errors import Message


@dataclass(frozen=True)
class Check:
    """One link that `doctor` tried. If it failed, `detail` says how to mend it."""

    link: Message
    passed: bool
    detail: Message | str = ""
