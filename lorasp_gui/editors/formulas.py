"""Works out what may be typed in place of a number: a sum such as =65000*2, or a change such as +5%."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable

from lorasp.case.fields import SHARE, Field
from lorasp.files.numbers import NumberError, parse_amount
from lorasp.files.units import tidy

LONGEST = 200  # Characters. Python's parser gives up on brackets nested much deeper than this allows.
_NUMBER = re.compile(r"([0-9.,]+(?:[eE][-+]?[0-9]+)?)\s*(%?)")
CHANGE = re.compile(r"([-+])\s*([0-9.,]+)\s*%|([*/])\s*([0-9.,]+)")
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: math.pow, ast.UAdd: operator.pos, ast.USub: operator.neg,
}  # fmt: skip


def worked_out(formula: str, decimal: str) -> float:
    """Return the value of a text that starts with '='. Raises NumberError."""

    def plain(match: re.Match[str]) -> str:
        return repr(parse_amount(match[1], decimal).value / (100 if match[2] else 1))

    try:
        if len(formula) <= LONGEST:
            source = _NUMBER.sub(plain, formula[1:]).replace("^", "**").replace("×", "*").strip()
            if math.isfinite(value := _value(ast.parse(source, mode="eval").body)):
                return tidy(value)
    except (SyntaxError, ValueError, ArithmeticError):
        pass
    raise NumberError(f"'{formula:.60}' cannot be worked out.", "Use numbers, + - * / ^ and brackets, as in =65000*2.")


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(float() as number):
            return number
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(operand))
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(left), _value(right))
    raise ValueError


def factor_of(field: Field, text: str, decimal: str) -> float:
    """Return the factor of a CHANGE such as +5%, -5%, *2 or /2, or raise NumberError."""
    match = CHANGE.fullmatch(text.strip())
    assert match
    sign, amount = match[1] or match[3], parse_amount(match[2] or match[4], decimal).value
    if match[1] and field.unit == SHARE:
        raise NumberError(
            f"'{text:.60}' can mean points, or a share of the share.", "Type the new value, or a * factor."
        )
    if sign == "/" and not amount:
        raise NumberError("Nothing can be divided by 0.", "Type another number.")
    return 1 / amount if sign == "/" else {"+": 1 + amount / 100, "-": 1 - amount / 100, "*": amount}[sign]
