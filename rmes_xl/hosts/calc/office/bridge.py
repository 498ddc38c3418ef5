"""The service that our Basic module calls."""

from __future__ import annotations

from collections.abc import Callable, Collection

import unohelper
from com.sun.star.lang import XServiceInfo, XSingleComponentFactory
from com.sun.star.script import XInvocation

from .calls import find_calls
from .cells import Reader, address_of, error_value, plain_rows
from .values import Json, Rows, Uno

Key = tuple[object, ...]  # a formula's name, then the address or the text of each argument

SERVICE = "org.rmesxl.Bridge"
_REMEMBERED = 20_000
_NOT_AVAILABLE = 32767  # Calc's code for #N/A


class Bridge(unohelper.Base, XInvocation, XSingleComponentFactory, XServiceInfo):
    """Calc cannot tell a macro which cell called it, so a failure is remembered by its arguments."""

    def __init__(self, names: Collection[str], compute: Callable[[str, list[Rows]], Json]) -> None:
        self._names, self._compute = names, compute
        self.reader: Reader | None = None
        self.language = ""  # the workbook's
        self._failures: dict[Key, str] = {}
        self._gaps: dict[Key, str] = {}  # the causes of #N/A

    def serve(self, document: Uno) -> None:
        self.reader = Reader(document)
        self.language = _language_of(document)
        self._failures.clear()
        self._gaps.clear()

    def formula(self, name: str, values: tuple[Uno, ...]) -> object:
        if self.reader is None:
            return "#N/A"
        key: list[object] = [name]
        arguments = []
        for value in values:
            is_range = hasattr(value, "getDataArray")
            arguments.append(self.reader.rows(value) if is_range else plain_rows(value))
            key.append(address_of(value) if is_range else repr(arguments[-1]))
        answer = self._compute(name, arguments)
        self._failures.pop(tuple(key), None)
        self._gaps.pop(tuple(key), None)
        if isinstance(answer, dict):
            _remember(self._gaps, tuple(key), answer["cause"])
            answer = answer["cells"]
        if not isinstance(answer, list):
            return _for_basic(answer)
        if len(answer) == 1 and answer[0][0] in ("#VALUE!", "#NUM!"):
            _remember(self._failures, tuple(key), answer[0][1])
        return tuple(tuple(map(_for_basic, row)) for row in answer)

    def reason(self, area: Uno) -> str:
        cell = area.getCellByPosition(0, 0)
        cell.getValue()  # has it calculated, if it is waiting
        if not cell.getError():
            return ""
        formula, sheet = cell.getFormula(), cell.getSpreadsheet()
        reasons = {**self._failures, **self._gaps} if cell.getError() == _NOT_AVAILABLE else self._failures
        for name, spans in find_calls(formula, self._names):
            known = [name, *(_recognise(formula[start:end].strip(), sheet) for start, end in spans)]
            for key, reason in reversed(reasons.items()):
                wanted = known + ["[[None]]"] * (len(key) - len(known))
                if all(mine is None or mine == theirs for mine, theirs in zip(wanted, key)):
                    return reason
        return ""

    def invoke(self, method: str, arguments: tuple[Uno, ...], *_: object) -> tuple[object, tuple[()], tuple[()]]:
        methods: dict[str, Callable[..., object]] = {
            "formula": self.formula,
            "reason": self.reason,
            "failure": error_value,
        }
        return methods[method.lower()](*arguments), (), ()

    def hasMethod(self, name: str) -> bool:
        return name.lower() in ("formula", "reason", "failure")

    def hasProperty(self, name: str) -> bool:
        return False

    def getIntrospection(self) -> None:
        return None

    def createInstanceWithContext(self, context: Uno) -> Bridge:
        return self

    def getImplementationName(self) -> str:
        return SERVICE

    def supportsService(self, name: str) -> bool:
        return name == SERVICE

    def getSupportedServiceNames(self) -> tuple[str]:
        return (SERVICE,)


def _language_of(document: Uno) -> str:
    recorded = document.DocumentProperties.UserDefinedProperties.getPropertyValues()
    return next((str(item.Value) for item in recorded if item.Name == "rmes-xl language"), "")


def _remember(reasons: dict[Key, str], key: Key, reason: str) -> None:
    if len(reasons) >= _REMEMBERED:
        del reasons[next(iter(reasons))]
    reasons[key] = reason


def _for_basic(cell: object) -> object:
    return float(cell) if type(cell) is int else cell


def _recognise(text: str, sheet: Uno) -> object:
    """How a literal or a reference would have been remembered; None for an expression."""
    if text.startswith('"') and '"' not in text[1:-1].replace('""', ""):
        return repr(plain_rows(text[1:-1].replace('""', '"')))
    try:
        return repr(plain_rows(float(text)))
    except ValueError:
        pass
    try:
        return address_of(sheet.getCellRangeByName(text))
    except Exception:  # UNO's own RuntimeException
        return None
