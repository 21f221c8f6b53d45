"""A quantity's graph, with the tests that decide in which rows floating point can be trusted."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from operator import and_, or_
from typing import Any

from sympy import Expr, Symbol

from numeric.fast.graph.nodes import (
    ALWAYS,
    LENGTH,
    NAN,
    NEVER,
    Node,
    anywhere,
    apply,
    argument,
    everywhere,
    select,
)
from numeric.fast.graph.sensitivity import ROUNDING, beneath, near_underflow, rests_on_noise, rounding_error
from numeric.fast.lowering import Scope
from symbolic.core.definition import Condition
from symbolic.core.domain import Domain
from symbolic.core.sums import Entry

TOLERANCE = 1e-11
"""The largest estimated relative error that is let through. The estimate is a sum of worst cases."""
_ROUGH = 1e-7
_SMALLEST = 1e-300
# A product that underflows is lost unless a factor of at least 1/this brings it back.
_SMALL_RESULT = 1e-150


class Screen:
    def __init__(self, expr: Expr, domains: Mapping[Symbol, Domain], conditions: Sequence[Condition]):
        symbols = {
            symbol: argument(isinstance(symbol, Entry), *float_ends(domain))
            for symbol, domain in domains.items()
        }
        self.inputs = [*symbols.values(), LENGTH]
        scope = Scope(symbols)
        inside = (everywhere(within(symbols[symbol], domain)) for symbol, domain in domains.items())
        self.admitted = reduce(and_, inside, ALWAYS)
        self.refused = ~self.admitted
        for condition in conditions:
            holds, unsure = scope.where(self.admitted).verdict(condition.formula, lenient=True)
            self.refused |= self.admitted & anywhere(~holds & ~unsure)
            self.admitted &= everywhere(holds & ~unsure)
        self.value = scope.where(self.admitted).value(expr)
        self._needs = scope.needs

    @cached_property
    def quick(self) -> Node:
        """The value where it is plainly right, and NaN in any row that deserves a closer look."""
        size = abs(self.value)
        sound = rounding_error(self.value, relative=True) < TOLERANCE / ROUNDING
        sound &= (size > _SMALL_RESULT) & (size < math.inf)
        sound = (sound & ~near_underflow(self.value)) | _is_plainly_zero(self.value)
        return select(self.admitted & sound, self.value, NAN)

    @cached_property
    def careful(self) -> tuple[Node, Node, Node]:
        """With underflow counted: the value or NaN, the same to a rough tolerance, where there is none."""
        size = abs(self.value)
        error = ROUNDING * (rounding_error(self.value, underflow=True) / apply("maximum", size, _SMALLEST))
        undefined = reduce(or_, (need.surely_fails() for need in self._needs), self.refused)
        usable = (
            self.admitted & ~undefined & (size < math.inf) & ((size > 0) | ~_cancels_entirely(self.value))
        )
        usable &= ~rests_on_noise(self.value)
        fine, rough = (select(usable & (error < limit), self.value, NAN) for limit in (TOLERANCE, _ROUGH))
        return fine, rough, undefined


def float_ends(domain: Domain) -> tuple[float, float]:
    """The nearest floats, which stand for the ends themselves: 0.0003 is in [0.0003, 1)."""
    return float(domain.low.evalf(30)), float(domain.high.evalf(30))


def within(x: Any, domain: Domain) -> Any:
    """For a node or a float."""
    low, high = float_ends(domain)
    return (x >= low if domain.low_closed else x > low) & (x <= high if domain.high_closed else x < high)


def _is_plainly_zero(value: Node) -> Node:
    if value.op == "select":
        mask, chosen, otherwise = value.args
        return (mask & _is_plainly_zero(chosen)) | (~mask & _is_plainly_zero(otherwise))
    return ALWAYS if value.op == "exact" and value.data == 0 else NEVER


def _cancels_entirely(value: Node) -> Node:
    """A first-order estimate misses the error in a product of two differences that both round to zero."""
    sums = (node for node in beneath(value) if node.op in ("add", "subtract"))
    inexact = (node for node in sums if any(arg.op not in ("argument", "exact") for arg in node.args))
    return reduce(
        or_, (anywhere(apply("equal", node, 0) & (abs(node.args[0]) > 0)) for node in inexact), NEVER
    )
