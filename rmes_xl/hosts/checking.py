"""What `doctor` does in either spreadsheet: it fits ten known lives, and reports on each link."""

import math
from dataclasses import dataclass

from rmes_xl.errors import HostError, Message

TIMES = (105.0, 217.0, 255.0, 598.0, 641.0, 812.0, 922.0, 1030.0, 1059.0, 1208.0)
STATUS = "SSSSSFFSSF"
_BETA = 4.76692


@dataclass(frozen=True)
class Check:
    """One link that `doctor` tried. If it failed, `detail` says how to mend it."""

    link: Message
    passed: bool
    detail: Message | str = ""

    def __str__(self) -> str:
        detail = f": {self.detail}" if self.detail else ""
        return f"[{Message('passed' if self.passed else 'not_passed')}] {self.link}{detail}"


def require_beta(answer: object) -> str:
    if not (isinstance(answer, float) and math.isclose(answer, _BETA, rel_tol=1e-5)):
        raise HostError("formula_failed", detail=str(answer)[:200])
    return f"WEIBULL_FIT: beta = {answer:.5f}"
