"""A second opinion on a claim at a point, from mpmath alone.

It is not rigorous: a sum that cancels to the last few digits is taken to be zero. It shares no code with the
checker, which is what makes a disagreement worth reading.
"""

import operator
from collections.abc import Mapping
from contextlib import suppress

import mpmath
from mpmath import mp, mpf
from notation import RELATIONS, Node, parse

CALCULUS = ("diff", "limit", "integral")
_CALCULUS_DIGITS = 36
_ORDERS = dict(
    zip(
        RELATIONS.values(),
        (getattr(operator, op) for op in ["lt", "le", "gt", "ge", "eq", "ne"]),
        strict=True,
    )
)


class Undefined(ArithmeticError):
    pass


class Unreadable(ArithmeticError):
    """The reference cannot tell."""


def holds(formula: str, point: Mapping[str, str], digits: int) -> bool:
    """The point's values are text too. Raises Undefined or Unreadable."""
    rough = any(f"{name}(" in formula for name in CALCULUS)
    with mp.workdps(_CALCULUS_DIGITS + 10 if "integral(" in formula else digits):
        values = {name: _Reader(rough).value(parse(text), {}) for name, text in point.items()}
        return _Reader(rough).value(parse(formula), values)


def is_extreme(formula: str, point: Mapping[str, str]) -> bool:
    """Whether evaluating it meets a number beyond 10^150 or its reciprocal, or a tail as thin as that."""
    reader = _Reader(rough=False)
    with mp.workdps(60), suppress(Undefined, Unreadable, OverflowError):
        reader.value(parse(formula), {name: reader.value(parse(text), {}) for name, text in point.items()})
    return reader.met_extreme


def _snapped(value: mpf, scale: mpf) -> mpf:
    return mpf(0) if abs(value) <= abs(scale) * mp.eps**0.8 else value


def _needs(condition: bool) -> None:
    if not condition:
        raise Undefined


def _moderate(x: mpf) -> mpf:
    if abs(x) > 1e60:
        raise Unreadable
    return x


def _power(base: mpf, exponent: mpf) -> mpf:
    _needs(base > 0 or (base == 0 and exponent >= 0) or (base < 0 and mpmath.isint(exponent)))
    return base ** _moderate(exponent)


def _quotient(a: mpf, b: mpf) -> mpf:
    _needs(b != 0)
    return a / b


def _log(x: mpf) -> mpf:
    _needs(x > 0)
    return _snapped(mpmath.log(x), mpf(1))


def _quantile(p: mpf) -> mpf:
    _needs(0 < p < 1)
    if min(p, 1 - p) < 1e-200:
        raise Unreadable
    with mp.extraprec(int(-mpmath.log(min(p, 1 - p), 2)) + 20):
        return mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1)


def _cos(x: mpf) -> mpf:
    return _snapped(mpmath.cos(_moderate(x)), x)


_FUNCTIONS = {
    "+": lambda a, b: _snapped(a + b, a),
    "-": lambda a, b: _snapped(a - b, a),
    "*": operator.mul,
    "/": _quotient,
    "^": _power,
    "negative": operator.neg,
    "log": _log,
    "sqrt": lambda x: _power(x, mpf(0.5)),
    "sin": lambda x: _snapped(mpmath.sin(_moderate(x)), x),
    "cos": _cos,
    "tan": lambda x: _quotient(mpmath.sin(_moderate(x)), _cos(x)),
    "abs": abs,
    "max": max,
    "min": min,
    "sign": mpmath.sign,
    "atan": mpmath.atan,
    "Phi_inv": _quantile,
    "Psi": lambda x: mpmath.ncdf(_moderate(x)) / mpmath.npdf(x),
    "Phi": lambda x: mpmath.ncdf(_moderate(x)),
    "phi": lambda x: mpmath.npdf(_moderate(x)),
} | {
    name: lambda x, name=name: getattr(mpmath, name)(_moderate(x))
    for name in ["exp", "sinh", "cosh", "tanh", "erf", "erfc"]
}

_SATURATION = {"Phi": 26, "erf": 18, "tanh": 170}
_CONSTANTS = {"pi": mpmath.pi, "oo": mpmath.inf}


class _Reader:
    def __init__(self, rough: bool) -> None:
        self._rough = rough
        self.met_extreme = False
        self._largest_term = mpf(0)

    def value(self, node: Node, point: Mapping[str, mpf]):
        head, args = node
        if head == "number":
            return mpf(args[0].numerator) / args[0].denominator
        if head == "name":
            return point[args[0]] if args[0] in point else +_CONSTANTS[args[0]]
        if head in ("and", "or"):
            return (all if head == "and" else any)(self.value(part, point) for part in args)
        if head == "not":
            return not self.value(args[0], point)
        if head == "piecewise":
            chosen = next((case for case in args[:-1] if self.value(case.args[1], point)), None)
            return self.value(chosen.args[0] if chosen else args[-1], point)
        if head in (*CALCULUS, "root"):
            body, (name,) = args[0], args[1].args
            others = [arg.args[0] if arg.head == "side" else self.value(arg, point) for arg in args[2:]]
            at = [point[name]] if head == "diff" else others
            # Terms inside are summed at a higher precision, so they say nothing of the noise outside.
            outside = self._largest_term
            found = _BINDERS[head](lambda x: self.value(body, {**point, name: x}), *at)
            self._largest_term = outside
            return found
        if head not in _ORDERS and head not in _FUNCTIONS:
            raise Unreadable
        values = [self.value(arg, point) for arg in args]
        if head in "+-":
            self._largest_term = max(self._largest_term, abs(values[0]))
        reach = _SATURATION.get(head, 1e150)
        self.met_extreme |= any(x and mpmath.isfinite(x) and not 1e-150 < abs(x) < reach for x in values)
        return self._compare(head, *values) if head in _ORDERS else _FUNCTIONS[head](*values)

    def _compare(self, op: str, left: mpf, right: mpf) -> bool:
        if mpmath.isinf(left) or mpmath.isinf(right):
            return _ORDERS[op](left, right)
        gap = _snapped(left - right, max(abs(left), self._largest_term))
        if self._rough and abs(gap) < max(1, abs(left)) * mpf(10) ** -_CALCULUS_DIGITS:
            if abs(left) > 1e4:
                raise Unreadable  # The tolerance would hide a twin's difference.
            gap = 0
        return _ORDERS[op](gap, 0)


def _agreed(estimates: list[mpf]) -> mpf:
    first, last = estimates[0], estimates[-1]
    _needs(first == last or abs(first - last) < 1e-20 * max(1, min(abs(first), abs(last))))
    return first


def _derivative(function, x: mpf) -> mpf:
    with mp.workdps(mp.dps + 200):
        # The steps differ in side and in size, so that a kink or an infinite slope shows as a disagreement.
        slopes = [(function(x + step) - function(x)) / step for step in (mpf(10) ** -80, -(mpf(10) ** -90))]
    return _agreed(slopes)


def _limit(function, point: mpf, sides: str = "+-") -> mpf:
    reach = mp.dps * 5 // 6
    with mp.workdps(6 * mp.dps):
        # Two distances, so that an oscillation shows as a disagreement.
        steps = (mpf(10) ** -reach, mpf(11) ** -reach)
        if mpmath.isinf(point):
            near = [mpmath.sign(point) / step for step in steps]
        else:
            near = [point + int(f"{side}1") * step for side in sides for step in steps]
        values = [function(x) for x in near]
    return _agreed([mpmath.sign(value) * mpmath.inf if abs(value) > 1e20 else value for value in values])


def _integral(function, low: mpf, high: mpf) -> mpf:
    middle = [x for x in (-4, 0, 4) if low < x < high] if mpmath.isinf(high - low) else []
    value, error = mpmath.quad(function, [low, *middle, high], error=True)
    if error > mpf(10) ** -(_CALCULUS_DIGITS + 2):
        raise Unreadable
    return value


def _root(function, low: mpf, high: mpf) -> mpf:
    _needs(function(low) * function(high) < 0)
    return mpmath.findroot(function, (low, high), solver="anderson", verify=False)


_BINDERS = {"diff": _derivative, "limit": _limit, "integral": _integral, "root": _root}
