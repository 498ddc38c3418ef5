"""Excel refuses a call with too many arguments, but Calc's Basic drops them in silence. Here they are refused too."""

from __future__ import annotations

import re

from rmes_xl.errors import Message
from rmes_xl.udfs.runtime.declare import Answer, Formula

_DECLARATION = re.compile(r"^Public Function (\w+)\((.*)\) As Variant$", re.MULTILINE)


def catching_surplus(module: str) -> str:
    """The module, with one more parameter on each formula, which reaches Python only when it is given."""

    def widened(match: re.Match[str]) -> str:
        name, declared = match[1], ", ".join(filter(None, (match[2], "Optional surplus As Variant")))
        values = ", ".join(f"RmesValue({parameter})" for parameter in re.findall(r"(\w+) As Variant", declared))
        return (
            f"Public Function {name}({declared}) As Variant\n"
            "    If Not IsMissing(surplus) Then\n"
            f'        {name} = RmesCall("{name}", Array({values}), False)\n'
            "        Exit Function\n"
            "    End If"
        )

    return _DECLARATION.sub(widened, module)


def refusal(formula: Formula) -> Answer:
    return [["#VALUE!", str(Message("too_many_arguments", signature=formula.signature))]]
