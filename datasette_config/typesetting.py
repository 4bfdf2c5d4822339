"""Sets units and formulas as print does."""

import ast
import re

from markupsafe import Markup

_RAISED = str.maketrans("23", "²³")
_SIGNS = {ast.Add: "+", ast.Sub: "−"}


def units_set(text: object) -> str:
    """
    >>> units_set("3 ft3/s in 2 m2"), units_set("ft/1000ft")
    ('3 ft³/s in 2 m²', 'ft/1000 ft')
    """
    raised = re.sub(
        r"(?:\b(?:ft|in|yd|[cm]?m)|(?<=/)s)[23]\b", lambda unit: unit[0].translate(_RAISED), str(text or "")
    )
    return re.sub(r"(/\d+)(ft|m|yd)\b", r"\1 \2", raised)


def mathematics(formula: str) -> Markup:
    """MathML for arithmetic such as "H = m * V^1.73". What is not arithmetic is shown as it is written."""
    try:
        sides = [_set(ast.parse(side.strip().replace("^", "**"), mode="eval").body) for side in formula.split("=")]
    except (SyntaxError, ValueError):
        return Markup("<code>{}</code>").format(formula)
    return Markup('<math displaystyle="true">{}</math>').format(Markup("<mo>=</mo>").join(sides))


def _set(node: ast.expr) -> Markup:
    match node:
        case ast.Constant(value=int() | float() as value):
            return Markup("<mn>{}</mn>").format(f"{value:g}")
        case ast.Name(id=name) if "_" in name:
            return Markup("<msub><mi>{}</mi><mi>{}</mi></msub>").format(*name.split("_", 1))
        case ast.Name(id=name):
            return Markup("<mi>{}</mi>").format(name)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return Markup("<mrow><mo>−</mo>{}</mrow>").format(_factor(operand))
        case ast.Call(func=ast.Name(id="sqrt"), args=[inner]):
            return Markup("<msqrt>{}</msqrt>").format(_set(inner))
        case ast.BinOp(left=left, op=ast.Div(), right=right):
            return Markup("<mfrac>{}{}</mfrac>").format(_set(left), _set(right))
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            base = _bracketed(left) if isinstance(left, ast.BinOp | ast.UnaryOp) else _set(left)
            return Markup("<msup>{}{}</msup>").format(base, _set(right))
        case ast.BinOp(left=left, op=ast.Mult(), right=right):
            factor = _factor(right)
            sign = "·" if re.match(r"(?:<m(?:sup|row)>)*<mn>", factor) else "\N{THIN SPACE}"
            return Markup('<mrow>{}<mo lspace="0.1em" rspace="0.1em">{}</mo>{}</mrow>').format(
                _factor(left), sign, factor
            )
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as sign, right=right):
            return Markup("<mrow>{}<mo>{}</mo>{}</mrow>").format(_set(left), _SIGNS[type(sign)], _factor(right))
    raise ValueError("not arithmetic")


def _factor(node: ast.expr) -> Markup:
    return _bracketed(node) if isinstance(node, ast.BinOp) and type(node.op) in _SIGNS else _set(node)


def _bracketed(node: ast.expr) -> Markup:
    return Markup("<mrow><mo>(</mo>{}<mo>)</mo></mrow>").format(_set(node))
