"""The arithmetic that a description may hold.

An expression is parsed against an allow-list and turned into NumPy calls; Python never evaluates it.
All numbers are floats and there are no loops, so its cost is bounded by its length.
"""

import ast
import inspect
import math
import re
import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from . import Array
from .bores import STANDARDS, by_size, schedule_40_size, schedule_bore
from .laws import LAWS
from .units import conversion

MAX_LENGTH = 400

Lookup = Callable[[str], Array]
_Step = Callable[[Lookup], Any]


class Function(NamedTuple):
    call: Callable[..., Any]
    #: What a reason calls it. Plain mathematics has no name.
    law: str | None = None


_OF_BORES: tuple[Callable[..., Any], ...] = (
    *(each.bore_of for each in STANDARDS.values()),
    *(schedule_40_size, schedule_bore, by_size),
)

FUNCTIONS = {
    **{call.__name__: Function(call, law.title) for law in LAWS for call in law.functions},
    **{call.__name__: Function(call) for call in _OF_BORES},
    "sqrt": Function(lambda x: np.sqrt(x)),
    "exp": Function(lambda x: np.exp(x)),
    "ln": Function(lambda x: np.log(x)),
    "log10": Function(lambda x: np.log10(x)),
    "abs": Function(lambda x: np.abs(x)),
    "min": Function(lambda x, y: np.minimum(x, y)),
    "max": Function(lambda x, y: np.maximum(x, y)),
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_UNIT = re.compile(r"\[([^\[\]]*)\]")


class Expression:
    """A formula over named values. `d[ft]` is `d` converted to feet, and `^` is a power.

    >>> Expression("d[ft]^2 / 2", {"d": "in"})(lambda name: np.array(24.0)).item()
    2.0
    """

    def __init__(self, text: str, units: Mapping[str, str | None]) -> None:
        """`units` holds every name that may be used. Raises ValueError on anything outside the allow-list."""
        if len(text) > MAX_LENGTH:
            raise ValueError(f"longer than {MAX_LENGTH} characters")
        self.text = text
        self.names: set[str] = set()
        self.laws: list[str] = []
        self._units = units
        source = _UNIT.sub(lambda unit: f"[{unit[1].strip()!r}]", " ".join(text.split())).replace("^", "**")
        try:
            with warnings.catch_warnings(action="ignore"):  # Python would add remarks of its own to our one line.
                tree = ast.parse(source, mode="eval")
            self._step = self._compile(tree.body)
        except (SyntaxError, RecursionError, MemoryError, OverflowError) as error:
            raise ValueError(f"{text!r} is not arithmetic") from error

    @property
    def title(self) -> str:
        """What a reason calls it."""
        laws = [law for law in self.laws if law not in ("continuity", "V² / 2g")] or self.laws
        if laws:
            return " or ".join(dict.fromkeys(laws))
        if converted := re.fullmatch(r"(\w+)\[[^\]]*\]", self.text):
            return f"conversion from {self._units[converted[1]]}"
        return "the row's own argument" if self.text in self.names else f"the formula {self.text}"

    def __call__(self, lookup: Lookup) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(self._step(lookup), dtype=float)

    def _compile(self, node: ast.expr) -> _Step:
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                constant = np.float64(number)
                return lambda lookup: constant
            case ast.Name(id="pi") if "pi" not in self._units:
                return lambda lookup: np.float64(math.pi)
            case ast.Name(id=name):
                self._use(name)
                return lambda lookup: lookup(name)
            case ast.Subscript(value=ast.Name(id=name), slice=ast.Constant(value=str(target))):
                unit = self._use(name)
                if unit is None:
                    raise ValueError(f"{name} has no unit to convert from")
                factor = conversion(unit, target)
                return lambda lookup: lookup(name) * factor
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return self._apply(_OPERATORS[type(op)], [left, right])
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
                return self._apply(_OPERATORS[type(sign)], [operand])
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._apply(self._function(name, len(arguments)), arguments)
        raise ValueError(f"{ast.unparse(node)!r} is not allowed: use numbers, names, + - * / ^ and functions")

    def _use(self, name: str) -> str | None:
        if name not in self._units:
            raise ValueError(f"unknown name {name!r}; this table has {', '.join(self._units)}")
        self.names.add(name)
        return self._units[name]

    def _function(self, name: str, arguments: int) -> Callable[..., Any]:
        if name not in FUNCTIONS:
            raise ValueError(f"unknown function {name!r}; the known ones are {', '.join(FUNCTIONS)}")
        function = FUNCTIONS[name]
        signature = inspect.signature(function.call)
        try:
            signature.bind(*range(arguments))
        except TypeError as error:
            raise ValueError(f"{name} takes ({', '.join(signature.parameters)})") from error
        if function.law:
            self.laws.append(function.law)
        return function.call

    def _apply(self, call: Callable[..., Any], operands: list[ast.expr]) -> _Step:
        steps = [self._compile(operand) for operand in operands]
        return lambda lookup: call(*[step(lookup) for step in steps])


@lru_cache(maxsize=2048)
def compiled(text: str, units: tuple[tuple[str, str | None], ...]) -> Expression:
    """For a formula that is run many times."""
    return Expression(text, dict(units))


class Scope(dict[str, Array]):
    """Named values. One that is lacking is worked out by its formula when it is asked for, or else is NaN.

    >>> Scope({"d": np.array(3.0)}, {"area": Expression("d^2", {"d": None})})["area"].item()
    9.0
    """

    def __init__(self, known: Mapping[str, Array], formulas: Mapping[str, Expression]) -> None:
        super().__init__(known)
        self._formulas = formulas

    def __missing__(self, name: str) -> Array:
        formula = self._formulas.get(name)
        self[name] = formula(self.__getitem__) if formula else np.asarray(np.nan)
        return self[name]
