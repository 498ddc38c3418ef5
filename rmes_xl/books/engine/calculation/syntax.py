"""Parse a formula into a tree."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from rmes_xl.books.engine.model import Ref
from rmes_xl.reading.cells.text import column_index


class Literal(NamedTuple):
    value: str | float


class Name(NamedTuple):
    """A defined name."""

    text: str


class Operation(NamedTuple):
    sign: str
    left: Node
    right: Node


class Call(NamedTuple):
    name: str
    arguments: tuple[Node, ...]


Node = Literal | Ref | Name | Operation | Call

_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")
    |(?P<ref>'(?P<sheet>[^']+)'!\$(?P<left>[A-Z]+)\$(?P<top>\d+)(?::\$(?P<right>[A-Z]+)\$(?P<bottom>\d+))?)
    |(?P<number>\d+\.?\d*(?:[eE][+-]?\d+)?)
    |(?P<call>[\w.]+)\(
    |(?P<name>\w+)
    |(?P<sign><=|>=|<>|\S)""",
    re.VERBOSE,
)
_BINDING = {sign: k for k, signs in enumerate(("= <> < > <= >=", "&", "+ -", "* /", "^"), 1) for sign in signs.split()}
_NEGATION = 6  # Excel negates before it raises to a power


def parse(formula: str) -> Node:
    tokens = list(_TOKEN.finditer(formula))[::-1]
    node = _expression(tokens, 0)
    if tokens:
        raise SyntaxError(formula)
    return node


def _expression(tokens: list[re.Match[str]], floor: int) -> Node:
    node = _operand(tokens)
    while tokens and _BINDING.get(tokens[-1][0], 0) > floor:
        sign = tokens.pop()[0]
        node = Operation(sign, node, _expression(tokens, _BINDING[sign]))
    return node


def _operand(tokens: list[re.Match[str]]) -> Node:
    token = tokens.pop()
    if token["text"]:
        return Literal(token[0][1:-1].replace('""', '"'))
    if token["number"]:
        return Literal(float(token[0]))
    if token["ref"]:
        return _ref(*token.group("sheet", "left", "top", "right", "bottom"))
    if token["name"]:
        return Name(token[0])
    if token[0] == "-":
        return Operation("-", Literal(0.0), _expression(tokens, _NEGATION))
    if not (token["call"] or token[0] == "("):
        raise SyntaxError(token.string)
    arguments = []
    while tokens[-1][0] != ")":
        arguments.append(_expression(tokens, 0))
        if tokens[-1][0] == ",":
            tokens.pop()
    tokens.pop()
    return Call(token["call"], tuple(arguments)) if token["call"] else arguments[0]


@lru_cache(maxsize=1024)  # a sheet's formulas name the same few cells again and again
def _ref(sheet: str, left: str, top: str, right: str | None, bottom: str | None) -> Ref:
    row, column = int(top) - 1, column_index(left)
    return Ref(sheet, row, column, int(bottom or top) - row, column_index(right or left) - column + 1)
