"""Reading what users pass to the control tools: scalars, vectors and matrices of exact expressions."""

import math
from collections.abc import Mapping
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from sympy import (
    Abs,
    Basic,
    Expr,
    Heaviside,
    Matrix,
    MatrixBase,
    Max,
    Min,
    Piecewise,
    Rational,
    Symbol,
    ceiling,
    floor,
    sign,
)

from symbolic.core.applied import Unspecified, realise
from symbolic.core.binding import substitute
from symbolic.core.convert import as_expression
from symbolic.errors import InputError
from symbolic.text import parse_number


class Table(dict):
    """A dict that also answers for a matrix of its keys."""

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, MatrixBase):
            return Matrix(key).applyfunc(self.__getitem__)
        if key not in self:
            raise InputError(f"There is no entry for {key}. Known: {listing(self)}.")
        return super().__getitem__(key)


def listing(things: Any) -> str:
    return ", ".join(map(str, things)) or "none"


def scalar(value: Any) -> Expr:
    """An exact expression; a 1 by 1 matrix, such as x.T * Q * x, counts as its entry."""
    return as_expression(value[0] if isinstance(value, MatrixBase) and value.shape == (1, 1) else value)


def number_or_formula(value: Any) -> Expr:
    """Text is an exact decimal or fraction; a float is the shortest decimal that gives it."""
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, Real) and not isinstance(value, Basic | bool | Integral | Fraction):
        if not math.isfinite(value):
            raise InputError(f"Expected a finite number, but got {value}.")
        return Rational(Fraction(repr(float(value))))
    return scalar(value)


def entries(value: Any) -> list[Any]:
    """The leaves of nested lists, tuples and matrices; anything else is its own only leaf."""
    if isinstance(value, MatrixBase | list | tuple):
        return [leaf for part in value for leaf in entries(part)]
    return [value]


def table_of(pairs: Any, what: str) -> Table:
    """From a dict or a list of pairs, in which a vector or matrix stands for its entries."""
    listed = list(pairs.items()) if isinstance(pairs, Mapping) else pairs
    if not isinstance(listed, list | tuple) or not all(
        isinstance(pair, tuple | list) and len(pair) == 2 for pair in listed
    ):
        raise InputError(f"Give {what} as a dict, or as a list of (key, value) pairs, not {pairs!r}.")
    table = Table()
    for key, value in listed:
        keys, values = entries(key), entries(value)
        if len(keys) != len(values):
            raise InputError(f"In {what}, ({listing(keys)}) needs {len(keys)} entries but has {len(values)}.")
        for name, entry in zip(map(scalar, keys), map(scalar, values), strict=True):
            if (table.setdefault(name, entry) - entry).expand() != 0:
                raise InputError(f"In {what}, {name} is given two different values.")
    return table


def symbols_of(value: Any, what: str) -> tuple[Symbol, ...]:
    found = tuple(dict.fromkeys(entries(value)))
    for symbol in found:
        if not isinstance(symbol, Symbol):
            raise InputError(f"Each {what} must be a symbol, but got {symbol!r}.")
    return found


def specialise(node: Any, values: Mapping[Expr, Expr]) -> Any:
    """Put values for symbols, and formulas for unspecified functions and so for their derivatives."""
    for key in values:
        if isinstance(key, Unspecified) and (any(key.orders) or key.arguments != key.parameters):
            raise InputError(f"Give a formula for the whole function {key.name}, not for {key}.")
    functions = {key.name: value for key, value in values.items() if isinstance(key, Unspecified)}
    symbols = {key: value for key, value in values.items() if not isinstance(key, Unspecified)}
    symbols_of(list(symbols), "thing to replace that is not a function")
    return substitute(realise(node, functions) if functions else node, symbols)


def require_smooth(expr: Expr, variables: tuple[Symbol, ...], why: str) -> None:
    for part in expr.atoms(Abs, sign, Min, Max, Heaviside, floor, ceiling):
        if part.free_symbols & set(variables):
            raise InputError(f"{why}, but {part} has a kink or a jump. Treat each piece on its own.")
    for part in expr.atoms(Piecewise):
        if any(condition.free_symbols & set(variables) for _, condition in part.args):
            raise InputError(f"{why}, but {part} may have a kink or a jump. Treat each piece on its own.")
