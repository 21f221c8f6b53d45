"""From users' values and exact expressions to plain functions for time stepping."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import mpmath
import sympy
from sympy import Dummy, Expr, Symbol

from symbolic.control.inputs import entries, listing, number_or_formula, scalar, specialise
from symbolic.core.applied import Root, Unspecified
from symbolic.core.domain import REAL
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, phi
from symbolic.core.sums import Total
from symbolic.errors import InputError


def read_values(values: Any, used: Iterable[Expr]) -> dict[Expr, Expr]:
    """Values keyed by symbols, functions or names. Unused ones are kept, so that one table serves all."""
    if not isinstance(values, Mapping):
        raise InputError(f"Give the values as a dict, such as {{sigma: 0.2}}, not {values!r}.")
    named: dict[str, Expr] = {}
    for expr in used:
        named.update({symbol.name: symbol for symbol in expr.free_symbols})
        for use in expr.atoms(Unspecified):
            named[use.name] = Unspecified.declare(use.name, dict.fromkeys(use.parameters, REAL))
    table = {}
    for key, value in values.items():
        if isinstance(key, str):
            if key in named:
                table[named[key]] = number_or_formula(value)
            continue
        keys, given = entries(key), entries(value.tolist() if hasattr(value, "tolist") else value)
        if len(keys) != len(given):
            raise InputError(f"({listing(keys)}) needs {len(keys)} values but has {len(given)}.")
        table.update(zip(map(scalar, keys), map(number_or_formula, given), strict=True))
    return table


def with_values(expr: Expr, values: Mapping[Expr, Expr], variables: Sequence[Expr]) -> Expr:
    """The expression in the variables alone."""
    expr = specialise(expr, {key: value for key, value in values.items() if key not in variables})
    hidden = expr.xreplace(dict.fromkeys(variables, Dummy()))
    left = {part.name for part in hidden.atoms(Unspecified) | hidden.free_symbols if not part.is_Dummy}
    if missing := sorted(left - {variable.name for variable in variables if variable.is_Symbol}):
        raise InputError(f"No value is given for {listing(missing)}. Add each to the values, spelt as here.")
    return expr


def constant(expr: Expr, values: Mapping[Expr, Expr], what: str) -> Expr:
    value = with_values(expr, values, ())
    if not (value.is_real and value.is_finite):
        raise InputError(f"{what} must be a finite real number, but it is {value}.")
    return value


def function_of(variables: Sequence[Expr], exprs: Sequence[Expr], library: str) -> Callable[..., list]:
    """A function of the variables, for "numpy" or "mpmath", that gives a list of values."""
    # Names of our own: nothing that a user typed reaches the generated code.
    names = [Symbol(f"v{n}", real=True) for n in range(len(variables))]
    bodies = [expr.xreplace(dict(zip(variables, names, strict=True))) for expr in exprs]
    for body in bodies:
        if found := body.atoms(sympy.Integral, sympy.Derivative, Root, Limit, Total) or _unknown_calls(body):
            raise InputError(f"{found.pop()} cannot be stepped through time. Give a closed form, or its ODE.")
    if library == "mpmath":
        modules = [{"Phi": mpmath.ncdf, "phi": mpmath.npdf}, "mpmath"]
    else:
        from scipy.special import ndtr

        bodies = [
            body.replace(phi, lambda x: sympy.exp(-(x**2) / 2) / sympy.sqrt(2 * sympy.pi)) for body in bodies
        ]
        modules = [{"Phi": ndtr}, "scipy", "numpy"]
    return sympy.lambdify(names, bodies, modules, cse=True, docstring_limit=0)


def _unknown_calls(expr: Expr) -> set[Expr]:
    calls = expr.atoms(sympy.Function)
    return {
        f
        for f in calls
        if not isinstance(f, Phi | phi) and not str(type(f).__module__).startswith("sympy.functions")
    }


def whole(value: Any, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise InputError(f"{what} must be a whole number, at least {least}, but got {value!r}.")
    return int(value)
