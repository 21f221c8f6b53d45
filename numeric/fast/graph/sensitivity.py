"""Slopes and rounding errors of a graph, by one backward pass over it.

To first order, the error of a result is the sum over the operations of the error that each commits,
times the slope of the result in that operation's value. Errors are counted in roundings: an error of
`e` stands for e * ROUNDING.
"""

import math
import sys
from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

from numeric.fast.graph.nodes import (
    ALWAYS,
    NEVER,
    ONE,
    ZERO,
    Node,
    added,
    anywhere,
    apply,
    ordered,
    select,
    total,
)
from numeric.fast.graph.ranges import ROUNDINGS_IN_A_FUNCTION

ROUNDING = 2.0**-53
DENSITY_AT_ZERO = 1 / math.sqrt(2 * math.pi)

_EXACT = frozenset(
    {
        "argument",
        "variable",
        "result",
        "exact",
        "negative",
        "absolute",
        "select",
        "minimum",
        "maximum",
        "given",
    }
)
_ARITHMETIC = frozenset({"rounded", "add", "subtract", "multiply", "divide", "sqrt"})
_INPUTS = {"given": slice(2, None, 2), "select": slice(1, None), "total": slice(1)}
_MAY_UNDERFLOW = frozenset({"multiply", "divide", "exp", "Phi", "power", "given"})
_MAGNIFYING = frozenset({"divide", "sqrt", "log", "power", "Phi_inv"})
_NEAR_UNDERFLOW = 1e-290
# A node whose relative error is known to stay below this many roundings is not looked into.
_TAME = 24
_ROUGHLY = 3
# Where one of these has levelled off, its slope hides that its operand may be nothing but rounding error.
_LEVELLING = frozenset(
    {"Phi", "scaled_Phi", "erf", "tanh", "atan", "exp", "expm1", "cos", "cosh", "minimum", "maximum"}
)
_LEAST_SLOPE = 1e-8
_NOISY = 1e-3


def density(x: Node) -> Node:
    return DENSITY_AT_ZERO * apply("exp", -0.5 * (x * x))


# The slope of v = f(x).
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "absolute": lambda x, v: select(x < 0, -1, 1),
    "expm1": lambda x, v: apply("exp", x),
    "log1p": lambda x, v: 1 / (1 + x),
    "Phi": lambda x, v: density(x),
    "Phi_inv": lambda x, v: 1 / density(v),
    "scaled_Phi": lambda x, v: density(apply("maximum", x, 0)) + apply("minimum", x, 0) * v,
    "erf": lambda x, v: 2 / math.sqrt(math.pi) * apply("exp", -(x * x)),
    "sin": lambda x, v: apply("cos", x),
    "cos": lambda x, v: -apply("sin", x),
    "tan": lambda x, v: 1 + v * v,
    "atan": lambda x, v: 1 / (1 + x * x),
    "sinh": lambda x, v: apply("cosh", x),
    "cosh": lambda x, v: apply("sinh", x),
    "tanh": lambda x, v: 1 / apply("cosh", x) / apply("cosh", x),
}


class Scaled(NamedTuple):
    """A node times a number that is kept apart, so that signs and constants cost nothing per row."""

    factor: float
    node: Node

    def times(self, other: Node | float) -> "Scaled":
        if not isinstance(other, Node):
            return Scaled(self.factor * other, self.node)
        if other.is_constant:
            return self.times(other.data)
        if other.op == "multiply" and other.args[0].is_constant:
            return self.times(other.args[0]).times(other.args[1])
        return Scaled(self.factor, self.node * other)

    def over(self, other: Node) -> "Scaled":
        return Scaled(self.factor, self.node * (1 / other))

    def whole(self) -> Node:
        return -self.node if self.factor == -1 else self.factor * self.node


class Flow(NamedTuple):
    """How a result depends on one node, in the rows where `guard` holds; elsewhere it does not."""

    slope: Scaled
    share: Scaled
    """The slope times the node's value. It passes through products unchanged."""
    guard: Node = ALWAYS

    def guarded_slope(self) -> Node:
        return select(self.guard, self.slope.whole(), 0)


def _inputs(node: Node) -> tuple[Node, ...]:
    if node.op in ("call", "result") or node.is_mask:
        return ()
    return node.args[_INPUTS.get(node.op, slice(None))]


def _passed_down(node: Node, flow: Flow) -> Iterator[tuple[Node, Flow]]:
    slope, share, guard = flow

    def sloped(arg: Node, value: Scaled, where: Node = ALWAYS) -> tuple[Node, Flow]:
        return arg, Flow(value, value.times(arg), guard & where)

    match node.op, node.args:
        case "add" | "subtract", (a, b):
            yield sloped(a, slope)
            yield sloped(b, slope.times(1 if node.op == "add" else -1))
        case "negative", (a,):
            yield a, Flow(slope.times(-1), share, guard)
        case "multiply", (a, b) if a is b:
            yield a, Flow(slope.times(a).times(2), share.times(2), guard)
        case "multiply", (a, b):
            yield a, Flow(slope.times(b), share, guard)
            yield b, Flow(slope.times(a), share, guard)
        case "divide", (a, b):
            yield a, Flow(slope.over(b), share, guard)
            yield b, Flow(share.over(b).times(-1), share.times(-1), guard)
        case "sqrt", (a,):
            yield a, Flow(slope.over(node).times(0.5), share.times(0.5), guard)
        case "exp", (a,):
            yield sloped(a, share)
        case "log", (a,):
            yield a, Flow(slope.over(a), slope, guard)
        case "power", (a, b):
            yield a, Flow(share.times(b).over(a), share.times(b), guard)
            yield sloped(b, share.times(select(apply("equal", a, 0), 0, apply("log", abs(a)))))
        case "select", (mask, a, b):
            yield a, Flow(slope, share, guard & mask)
            yield b, Flow(slope, share, guard & ~mask)
        case "minimum" | "maximum", (a, b):
            first = a <= b if node.op == "minimum" else a >= b
            yield a, Flow(slope, share, guard & first)
            yield b, Flow(slope, share, guard & ~first)
        case "total", (a, _):
            yield sloped(a, slope)
        case "given", (_, _, *links):
            yield from (sloped(a, slope.times(d)) for a, d in zip(links[::2], links[1::2], strict=True))
        case op, (a,):
            yield sloped(a, slope.times(_SLOPES[op](a, node)))


def _is_square(node: Node) -> bool:
    return node.op == "multiply" and node.args[0] is node.args[1]


def _hidden_operands(node: Node) -> list[Node]:
    """The operands whose errors may be large while the node's slope in them is all but zero."""
    if node.op == "divide" or _is_square(node):
        operands = node.args[1:]
    else:
        operands = _inputs(node) if node.op in _LEVELLING or (node.op == "given" and node.data) else ()
    return [arg for arg in operands if arg.range.error > _TAME]


def _least_flows(node: Node, flow: Flow) -> Iterator[tuple[Node, Flow]]:
    """Slopes too small to matter, unless an operand has lost nearly all its digits."""
    least = Scaled(_LEAST_SLOPE, ONE)
    for arg in _hidden_operands(node):
        if node.op != "divide" and not (_is_square(node) and arg.op in ("add", "subtract")):
            yield arg, Flow(least, least.times(arg), flow.guard)
        elif flow.share.node is not ONE:
            yield arg, Flow(least.over(arg), least, flow.guard)


def _merged(node: Node, flows: list[Flow]) -> Flow:
    if len(flows) == 1:
        return flows[0]
    guards = list(dict.fromkeys(flow.guard for flow in flows))
    guard = reduce(or_, guards)
    unit = flows[0].slope.factor or 1.0
    summed = ZERO
    for flow in flows:
        factor, part = flow.slope.factor / unit, flow.slope.node
        part = abs(factor) * (part if len(guards) == 1 else select(flow.guard, part, 0))
        summed = summed + part if factor > 0 else summed - part
    slope = Scaled(unit, summed)
    return Flow(slope, slope.times(node), guard)


def flows_into(output: Node, enter: Callable[[Node], bool], relative: bool = False) -> dict[Node, Flow]:
    """How the output depends on each node beneath it, looking only inside those that `enter` accepts.

    With `relative`, it is the output's logarithm that depends on them, and no slope levels off entirely.
    """
    slope, share = (1 / output, ONE) if relative else (ONE, output)
    pending = {output: [Flow(Scaled(1, slope), Scaled(1, share))]}
    flows = {}
    for node in reversed(ordered([output], lambda node: _inputs(node) if enter(node) else ())):
        flows[node] = _merged(node, pending.pop(node))
        if enter(node) and _inputs(node):
            least = _least_flows(node, flows[node]) if relative else ()
            for arg, flow in (*_passed_down(node, flows[node]), *least):
                if relative and flow.share.node is ONE:
                    # A factor of the output: one division replaces the product of all the others.
                    flow = flow._replace(slope=flow.share.over(arg))
                if node.listed and not arg.listed and not output.listed and not arg.is_constant:
                    summed = Scaled(1, total(flow.guarded_slope()))
                    flow = Flow(summed, summed.times(arg), anywhere(flow.guard))
                pending.setdefault(arg, []).append(flow)
    return flows


def slope_in(output: Node, bound: Node) -> Node:
    flow = flows_into(output, lambda node: bound in node.variables).get(bound)
    return ZERO if flow is None else flow.guarded_slope()


def rounding_error(
    output: Node, bound: Node | None = None, underflow: bool = False, relative: bool = False
) -> Node:
    """An estimate, in roundings, of the output's absolute error.

    With `bound`, only what changes with that variable is counted, and the variable itself as rounded.
    With `underflow`, so are the digits that values near the smallest float have lost.
    With `relative`, the error is divided by the output, which saves operations.
    """

    def is_counted(node: Node) -> bool:
        return bound is None or bound in node.variables

    def is_tame(node: Node) -> bool:
        return not underflow and node.range.error <= _TAME

    def is_shared(node: Node) -> bool:
        """Each entry of the output depends on all the entries of a sum."""
        return node.op == "total" and output.listed

    def enter(node: Node) -> bool:
        return is_counted(node) and not is_tame(node) and not is_shared(node)

    # By guard, by whether each entry has its own, and by node: the multiples of |node| that add up.
    groups: dict[tuple[Node, bool], dict[Node, float]] = {}
    for node, flow in flows_into(output, enter, relative).items():
        if not is_counted(node):
            continue
        errors = [flow.share.times(node.range.error if is_tame(node) else _own_error(node, bound))]
        if node.op == "Phi":
            # SciPy rounds x/sqrt(2) and its square: an error in x that no other use of x shares.
            errors += (into.share.times(ROUNDINGS_IN_A_FUNCTION) for _, into in _passed_down(node, flow))
        if node.op == "given":
            errors.append(flow.slope.times(node.args[1]))
        if is_shared(node):
            errors.append(flow.slope.times(rounding_error(node, bound, underflow)))
        if underflow and node.op in _MAY_UNDERFLOW:
            errors.append(Scaled(1, flow.slope.whole() * (ROUNDINGS_IN_A_FUNCTION * sys.float_info.min)))
        for factor, error in (scaled for scaled in errors if scaled.factor):
            group = groups.setdefault((flow.guard, node.listed or error.listed or flow.guard.listed), {})
            group[error] = group.get(error, 0) + abs(factor)

    def summed(guard: Node, listed: bool, group: dict[Node, float]) -> Node:
        part = select(guard, _weighted_sum(group, 1 if underflow else _ROUGHLY), 0)
        return total(part) if listed and not output.listed else part

    return added(summed(*key, group) for key, group in groups.items())


def _weighted_sum(terms: dict[Node, float], slack: float) -> Node:
    """To save multiplications, each factor may be raised to another that is at most `slack` times it."""
    alike: dict[float, list[Node]] = {}
    shared = math.inf
    for error, factor in sorted(terms.items(), key=lambda term: -term[1]):
        shared = shared if shared <= slack * factor else factor
        alike.setdefault(shared, []).append(abs(error))
    return added(factor * added(errors) for factor, errors in alike.items())


def _own_error(node: Node, bound: Node | None) -> int:
    if node.op in _ARITHMETIC or node is bound:
        return 1
    return 0 if node.op in _EXACT else ROUNDINGS_IN_A_FUNCTION


def beneath(output: Node) -> list[Node]:
    """The nodes whose errors reach the output."""
    return ordered([output], _inputs)


def rests_on_noise(output: Node) -> Node:
    """Where an operand is too uncertain for an estimate of first order to mean anything."""
    noisy = NEVER
    for node, flow in flows_into(output, lambda node: True).items():
        operands = _hidden_operands(node)
        if operands and node.op in ("minimum", "maximum"):
            gap = node.args[0] - node.args[1]
            allowed = {gap: abs(gap)}
        elif _is_square(node):
            # The error of second order must be negligible, unless that of first order exceeds it.
            room = apply("sqrt", 1e-12 * abs(output / flow.slope.whole()))
            allowed = {arg: select(room > abs(arg), room, abs(arg)) for arg in operands}
        else:
            allowed = {arg: _NOISY * (abs(arg) + int(node.op != "divide")) for arg in operands}
        for arg, most in allowed.items():
            noisy |= anywhere(flow.guard & (ROUNDING * rounding_error(arg) > most))
    return noisy


def near_underflow(output: Node) -> Node:
    """Where something tiny may have lost digits that a later step could magnify."""
    nodes = beneath(output)
    magnified = {arg for node in nodes if node.op in _MAGNIFYING for arg in node.args}
    watched = (
        node
        for node in nodes
        if node.op in _MAY_UNDERFLOW and (node in magnified or node.op in ("exp", "Phi", "power"))
        if node.range.smallest < _NEAR_UNDERFLOW
    )
    return reduce(or_, (anywhere(abs(node) < _NEAR_UNDERFLOW) for node in watched), NEVER)
