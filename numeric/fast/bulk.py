"""A closed form's checks made for many rows at once, from the least and greatest of a few of its values.

In NumPy every check is another pass over the rows. Interval arithmetic can often show that all would pass.
"""

import math
from collections.abc import Sequence

import numpy as np

from numeric.fast.arguments import Columns
from numeric.fast.backends.arrays import array_kernel
from numeric.fast.graph.nodes import NAN, Node, apply, ordered
from numeric.fast.graph.ranges import Range, range_of
from numeric.fast.program import Array

# Their ranges follow closely enough from those of their operands.
_PREDICTABLE = frozenset({"multiply", "divide", "negative", "absolute", "sqrt", "exp", "expm1", "log"})
_FALSE, _TRUE, _EITHER = Range(0, 0), Range(1, 1), Range(0, 1)


class Bulk:
    """For a graph that gives its value where a mask holds, and NaN elsewhere."""

    def __init__(self, inputs: Sequence[Node], screened: Node):
        self._mask, value, _ = screened.args
        self._measured = [
            node
            for node in ordered([value, *inputs], lambda node: node.operands)
            if node is value or node in inputs or _is_unpredictable(node)
        ]
        ends = (apply(end, node) for node in self._measured for end in ("least", "greatest"))
        self._kernel = array_kernel(inputs, [*ends, value])
        known = set(self._measured)
        checks = ordered([self._mask], lambda node: () if node in known else node.operands)
        self._checks = [node for node in checks if node not in known]

    @staticmethod
    def suits(screened: Node) -> bool:
        nodes = ordered([screened], lambda node: node.operands)
        closed = not any(node.listed or node.op == "given" for node in nodes)
        return closed and screened.op == "select" and screened.args[2] is NAN

    def fill(self, columns: Columns, blocks: list[slice], result: Array) -> list[slice]:
        """Fills in the blocks whose rows all pass, and gives the others."""
        spans: list[Array] = []
        for rows in blocks:
            with np.errstate(all="ignore"):
                *ends, result[rows] = self._kernel(*columns.at(rows))
            spans.append(np.concatenate(ends).reshape(-1, 2).T)
            if len(spans) == 1 and not self._passes(*spans[0]):
                return blocks
        if self._passes(np.min(spans, axis=0)[0], np.max(spans, axis=0)[1]):
            return []
        return [rows for rows, span in zip(blocks, spans, strict=True) if not self._passes(*span)]

    def _passes(self, lows: Array, highs: Array) -> bool:
        found = map(_finite, map(Range, lows.tolist(), highs.tolist()))
        ranges = dict(zip(self._measured, found, strict=True))
        for node in self._checks:
            ranges[node] = _range(node, [ranges[arg] for arg in node.operands])
        return ranges[self._mask] == _TRUE


def _is_unpredictable(node: Node) -> bool:
    if node.op in ("add", "subtract"):
        return node.range.error == math.inf
    return not (node.is_constant or node.is_mask or node.op in _PREDICTABLE)


def _finite(span: Range) -> Range | None:
    return span if math.isfinite(span.low) and math.isfinite(span.high) else None


def _range(node: Node, operands: Sequence[Range | None]) -> Range | None:
    """None where a row may be NaN. A mask lies between 0 and 1."""
    if node.is_constant:
        return None if math.isnan(node.data) else Range(node.data, node.data)
    if node.op == "select" and operands[0] != _EITHER:
        return operands[1 if operands[0] == _TRUE else 2]
    known = [span for span in operands if span is not None]
    if len(known) < len(operands):
        return _EITHER if node.is_mask else None
    match node.op, known:
        case "less", (a, b):
            return Range(a.high < b.low, a.low < b.high)
        case "at_most", (a, b):
            return Range(a.high <= b.low, a.low <= b.high)
        case "equal", (a, b):
            return _FALSE if a.high < b.low or b.high < a.low else _EITHER
        case "and" | "or", (a, b):
            join = min if node.op == "and" else max
            return Range(join(a.low, b.low), join(a.high, b.high))
        case "not", (a,):
            return Range(1 - a.high, 1 - a.low)
        case "select", (_, a, b):
            return Range(min(a.low, b.low), max(a.high, b.high))
        case "sqrt", (a,) if a.low < 0:
            return None
    # An infinite constant may be compared with, but arithmetic on it may give NaN.
    return _finite(range_of(node.op, *known)) if all(map(_finite, known)) else None
