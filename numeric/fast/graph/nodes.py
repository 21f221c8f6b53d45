"""Floating-point computations as graphs in which equal parts are one node.

Every node stands for one value per row. A `listed` node has one per entry of a list in each row.
"""

import math
import operator
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import reduce
from typing import Any
from weakref import WeakValueDictionary

from numeric.fast.graph.ranges import Range, range_of

MASKS = frozenset({"less", "at_most", "equal", "and", "or", "not", "truth"})
_FOLDED = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "negative": operator.neg}


class Node:
    __slots__ = ("op", "args", "data", "listed", "variables", "range", "__weakref__")

    def __init__(self, op: str, args: tuple["Node", ...], data: Any, listed: bool):
        self.op, self.args, self.data, self.listed = op, args, data, listed
        self.variables: frozenset[Node] = frozenset().union(*(arg.variables for arg in args))
        """The unknowns and variables of integration that it depends on."""
        if op in ("exact", "rounded"):
            self.range = Range(data, data, int(op == "rounded"))
        else:
            self.range = range_of(op, *(arg.range for arg in args))

    @property
    def operands(self) -> tuple["Node", ...]:
        """The arguments that its value is computed from."""
        return self.args[:1] if self.op == "given" else self.args

    @property
    def is_constant(self) -> bool:
        return self.op in ("exact", "rounded", "truth")

    @property
    def is_mask(self) -> bool:
        return self.op in MASKS

    def __add__(self, other: "Operand") -> "Node":
        other = as_node(other)
        return other if self is ZERO else self if other is ZERO else apply("add", self, other)

    def __sub__(self, other: "Operand") -> "Node":
        other = as_node(other)
        return self if other is ZERO else -other if self is ZERO else apply("subtract", self, other)

    def __mul__(self, other: "Operand") -> "Node":
        other = as_node(other)
        return other if self is ONE else self if other is ONE else apply("multiply", self, other)

    def __truediv__(self, other: "Operand") -> "Node":
        return self if as_node(other) is ONE else apply("divide", self, other)

    def __radd__(self, other: float) -> "Node":
        return as_node(other) + self

    def __rsub__(self, other: float) -> "Node":
        return as_node(other) - self

    def __rmul__(self, other: float) -> "Node":
        return as_node(other) * self

    def __rtruediv__(self, other: float) -> "Node":
        return as_node(other) / self

    def __neg__(self) -> "Node":
        return self.args[0] if self.op == "negative" else apply("negative", self)

    def __abs__(self) -> "Node":
        if self.is_constant:
            return constant(abs(self.data), self.op == "exact")
        if self.op == "negative":
            return abs(self.args[0])
        return self if self.range.low >= 0 else apply("absolute", self)

    def __lt__(self, other: "Operand") -> "Node":
        return apply("less", self, other)

    def __le__(self, other: "Operand") -> "Node":
        return apply("at_most", self, other)

    def __gt__(self, other: "Operand") -> "Node":
        return apply("less", other, self)

    def __ge__(self, other: "Operand") -> "Node":
        return apply("at_most", other, self)

    def __and__(self, other: "Node") -> "Node":
        if self is ALWAYS or other is NEVER or self is other:
            return other
        return self if other is ALWAYS or self is NEVER else apply("and", self, other)

    def __or__(self, other: "Node") -> "Node":
        if self is NEVER or other is ALWAYS or self is other:
            return other
        return self if other is NEVER or self is ALWAYS else apply("or", self, other)

    def __invert__(self) -> "Node":
        if self.is_constant:
            return NEVER if self.data else ALWAYS
        return self.args[0] if self.op == "not" else apply("not", self)


Operand = Node | float
_nodes: WeakValueDictionary[Hashable, Node] = WeakValueDictionary()
_lock = threading.Lock()


def make(op: str, args: Sequence[Node] = (), data: Hashable = None, listed: bool | None = None) -> Node:
    listed = any(arg.listed for arg in args) if listed is None else listed
    key = (op, tuple(map(id, args)), data, listed)
    with _lock:
        node = _nodes.get(key)
        if node is None:
            node = _nodes[key] = Node(op, tuple(args), data, listed)
    return node


def constant(value: float, exact: bool = False) -> Node:
    return make("exact" if exact else "rounded", data=float(value))


def as_node(value: Operand) -> Node:
    return (
        value
        if isinstance(value, Node)
        else constant(value, float(value * 1024).is_integer() and abs(value) < 2**40)
    )


def apply(op: str, *operands: Operand) -> Node:
    args = [as_node(operand) for operand in operands]
    if op in _FOLDED and all(
        arg.op == "exact" and abs(arg.data) < 2**20 and arg.data.is_integer() for arg in args
    ):
        return constant(_FOLDED[op](*(arg.data for arg in args)), exact=True)  # type: ignore[operator]
    return make(op, args)


def argument(listed: bool = False, low: float = -math.inf, high: float = math.inf) -> Node:
    """An exact input. Where it is not between low and high, estimates of errors mean nothing."""
    node = Node("argument", (), None, listed)
    node.range = Range(low, high, 0)
    return node


def variable(depth: int, listed: bool) -> Node:
    """An unknown or a variable of integration, inside `depth` - 1 others."""
    node = Node("variable", (), depth, listed)
    node.variables = frozenset([node])
    return node


ZERO, ONE, NAN = constant(0, True), constant(1, True), constant(math.nan, True)
ALWAYS, NEVER = make("truth", data=True), make("truth", data=False)
LENGTH = argument()
"""The number of entries in each list."""


def select(mask: Node, chosen: Operand, otherwise: Operand) -> Node:
    if mask.is_constant:
        return as_node(chosen if mask.data else otherwise)
    return apply("select", mask, chosen, otherwise)


def total(summand: Node) -> Node:
    return make("total", [summand, LENGTH], listed=False) if summand.listed else summand * LENGTH


def anywhere(mask: Node) -> Node:
    """True in the rows where the mask holds for some entry."""
    return total(select(mask, 1, 0)) > 0 if mask.listed else mask


def everywhere(mask: Node) -> Node:
    return ~anywhere(~mask)


def added(terms: Iterable[Node]) -> Node:
    return reduce(operator.add, terms, ZERO)


def given(value: Node, error: Node, slopes: Iterable[tuple[Node, Node]], levels_off: bool = False) -> Node:
    """`value`, with its own error in roundings and its slope in each node that it depends on."""
    return make("given", [value, error, *(n for pair in slopes for n in pair)], levels_off, value.listed)


def call(solver: Hashable, args: Sequence[Node], listed: Sequence[bool]) -> list[Node]:
    """The results of a solver that iterates; `listed` says which of them have a value for each entry."""
    whole = make("call", args, solver, listed[0])
    return [make("result", [whole], n, flag) for n, flag in enumerate(listed)]


def ordered(outputs: Iterable[Node], beneath: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The outputs and all that is beneath them, each node after those it rests on."""
    order: list[Node] = []
    seen: set[Node] = set()
    stack: list[tuple[Any, Any]] = [(None, iter(outputs))]
    while stack:
        node = next((child for child in stack[-1][1] if child not in seen), None)
        if node is None:
            order.append(stack.pop()[0])
        else:
            seen.add(node)
            stack.append((node, iter(beneath(node))))
    return order[:-1]


def replaced(outputs: Sequence[Node], bound: Node, value: Node) -> list[Node]:
    """The outputs with `value` in the place of a variable."""
    new: dict[Node, Node] = {bound: value}
    for node in ordered(outputs, lambda node: node.args if bound in node.variables else ()):
        if node is not bound and bound in node.variables:
            new[node] = rebuilt(node, new)
    return [new.get(node, node) for node in outputs]


def rebuilt(node: Node, new: Mapping[Node, Node]) -> Node:
    return make(node.op, [new.get(arg, arg) for arg in node.args], node.data, node.listed)


def invariants(outputs: Sequence[Node], bound: Node) -> list[Node]:
    """What the outputs need that does not change with a variable, and so is computed once outside."""
    needed = ordered(outputs, lambda node: node.operands if bound in node.variables else ())
    return [node for node in needed if bound not in node.variables and not node.is_constant]
