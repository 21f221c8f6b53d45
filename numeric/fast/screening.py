"""A quantity's graph, with the tests that decide in which rows floating point can be trusted."""

import math
from functools import cached_property, reduce
from operator import and_, or_

from sympy import Expr

from numeric.fast.graph import ALWAYS, LENGTH, NAN, NEVER, Node, anywhere, apply, argument, ordered, select
from numeric.fast.lowering import Scope, compared
from numeric.fast.sensitivity import MAY_UNDERFLOW, ROUNDING, rounding_error
from symbolic.core.definition import Definition
from symbolic.core.domain import Domain
from symbolic.core.sums import Entry

TOLERANCE = 2e-11
"""The largest estimated relative error that is let through. The estimate is a sum of worst cases."""
_SMALLEST = 1e-300
_NEAR_UNDERFLOW = 1e-290
# A product that underflows is lost unless a factor of at least 1/this brings it back.
_SMALL_RESULT = 1e-150


class Screen:
    def __init__(self, definition: Definition):
        symbols = {symbol: argument(isinstance(symbol, Entry)) for symbol in definition.domains}
        self.inputs = [*symbols.values(), LENGTH]
        scope = Scope(symbols)
        inside = (_inside(symbols[symbol], domain, scope) for symbol, domain in definition.domains.items())
        self.admitted = reduce(and_, inside, ALWAYS)
        self.refused = ~self.admitted
        for condition in definition.conditions:
            holds, unsure = scope.where(self.admitted).verdict(condition.formula, lenient=True)
            self.refused |= self.admitted & anywhere(~holds & ~unsure)
            self.admitted &= ~anywhere(~holds | unsure)
        self.value = scope.where(self.admitted).value(definition.expr)
        self._needs = scope.needs

    @cached_property
    def quick(self) -> Node:
        """The value where it is plainly right, and NaN in any row that deserves a closer look."""
        size = abs(self.value)
        sound = (rounding_error(self.value) < (TOLERANCE / ROUNDING) * size) & (size > _SMALL_RESULT)
        sound = (sound & ~_underflows(self.value)) | _is_plainly_zero(self.value)
        return select(self.admitted & sound, self.value, NAN)

    @cached_property
    def careful(self) -> tuple[Node, Node]:
        """The value or NaN, allowing for underflow; and where there certainly is no value."""
        size = abs(self.value)
        sound = rounding_error(self.value, underflow=True) < (TOLERANCE / ROUNDING) * apply(
            "maximum", size, _SMALLEST
        )
        sound &= (size < math.inf) & ((size > 0) | ~_cancels_entirely(self.value))
        undefined = reduce(or_, (need.surely_fails() for need in self._needs), self.refused)
        return select(self.admitted & sound & ~undefined, self.value, NAN), undefined


def _inside(x: Node, domain: Domain, scope: Scope) -> Node:
    def meets(op: str, end: Expr, closed: bool) -> Node:
        return compared(x, op + "=" * closed, scope.value(end))

    return ~anywhere(
        ~(meets(">", domain.low, domain.low_closed) & meets("<", domain.high, domain.high_closed))
    )


def _beneath(value: Node) -> list[Node]:
    """The nodes that the value is made from, without the workings of its solvers."""
    return ordered(
        [value], lambda node: node.args[2::2] if node.op == "given" else () if node.is_mask else node.args
    )


def _underflows(value: Node) -> Node:
    """Where something tiny may have lost digits that a later step magnifies."""
    nodes = _beneath(value)
    magnified = {
        arg for node in nodes if node.op in ("divide", "sqrt", "log", "power", "Phi_inv") for arg in node.args
    }
    watched = (
        node
        for node in nodes
        if node.op in MAY_UNDERFLOW and (node in magnified or node.op in ("exp", "Phi"))
    )
    return reduce(or_, (anywhere(abs(node) < _NEAR_UNDERFLOW) for node in watched), NEVER)


def _is_plainly_zero(value: Node) -> Node:
    if value.op == "select":
        mask, chosen, otherwise = value.args
        return (mask & _is_plainly_zero(chosen)) | (~mask & _is_plainly_zero(otherwise))
    return ALWAYS if value.op == "exact" and value.data == 0 else NEVER


def _cancels_entirely(value: Node) -> Node:
    """A first-order estimate misses the error in a product of two differences that both round to zero."""
    sums = (node for node in _beneath(value) if node.op in ("add", "subtract"))
    inexact = (node for node in sums if any(arg.op not in ("argument", "exact") for arg in node.args))
    return reduce(
        or_, (anywhere(apply("equal", node, 0) & (abs(node.args[0]) > 0)) for node in inexact), NEVER
    )
