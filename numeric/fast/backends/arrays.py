"""The NumPy backend: one ufunc for each node, writing into a few scratch arrays."""

import math
from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import itemgetter
from typing import Any

import numpy as np
from scipy import special

from numeric.fast.backends import coefficients as fitted
from numeric.fast.backends.elementary import HUGE
from numeric.fast.graph.nodes import Node, apply, argument, as_node, ordered, select
from numeric.fast.program import Array, Kernel
from numeric.fast.solvers.bivariate import FAR, far_wedge, near_wedge

# Stores that straddle cache lines take twice as long.
_ALIGNMENT = 64
# The least probability that the central fit of the quantile covers.
_CENTRE = 0.0005
_NEAR_UNDERFLOW = -37.5


def _as_kernel(function: Callable[..., Node], arity: int) -> Callable[..., Array]:
    parameters = [argument() for _ in range(arity)]
    kernel = array_kernel(parameters, [function(*parameters)])
    return lambda *arrays: kernel(*arrays)[0]


def _ratio(x: Node, *tables: Sequence[float]) -> Node:
    """Scaled so that the denominator's leading coefficient is 1, which saves a pass over the array."""
    above, below = (
        reduce(lambda high, c: high * x + c, (as_node(c / tables[1][-1]) for c in reversed(table)))
        for table in tables
    )
    return above / below


def _central_quantile(p: Node) -> Node:
    # Signs and the factor 2 go into the coefficients, where they cost nothing.
    numerator = [2 * c * (-1) ** n for n, c in enumerate(fitted.CENTRE_NUMERATOR)]
    denominator = [c * (-1) ** n for n, c in enumerate(fitted.CENTRE_DENOMINATOR)]
    return _ratio(apply("log", (1 - p) * p * 4), numerator, denominator) * (p - 0.5)


def _Phi(x: Array, out: Array | None = None) -> Array:
    """SciPy's drops to 0 while the value is still a float."""
    deep = x < _NEAR_UNDERFLOW
    if not deep.any():
        return special.ndtr(x, out)
    result = np.atleast_1d(special.ndtr(x))
    result[np.atleast_1d(deep)] = np.exp(special.log_ndtr(x[deep]))
    return result


def _Phi_inv(p: Array) -> Array:
    """Whole-array polynomials are twice as fast as SciPy's scalar loop, which is left the far tails."""
    p = np.atleast_1d(p)
    result = _CENTRAL_QUANTILE(p)
    tails = (p < _CENTRE) | (p > 1 - _CENTRE)
    if tails.any():
        result[tails] = special.ndtri(p[tails])
    return result


def _scaled_Phi(x: Node) -> Node:
    size = abs(x)
    near = apply("minimum", size, HUGE)
    tail = _ratio(near, fitted.TAIL_NUMERATOR, fitted.TAIL_DENOMINATOR) * (
        HUGE / apply("maximum", size, HUGE)
    )
    return select(x < 0, tail, 1 - tail * apply("exp", -0.5 * (x * x)))


def _wedge(h: Array, m: Array, tail: Array) -> Array:
    h, m, tail = np.broadcast_arrays(np.atleast_1d(h), m, tail)
    near = m < FAR
    if near.all():
        return _NEAR_WEDGE(h, m, tail)
    result = np.empty(h.shape)
    result[near], result[~near] = _NEAR_WEDGE(h[near], m[near], tail[near]), _FAR_WEDGE(h[~near], m[~near])
    return result


class _Plan:
    """Instructions over a list of slots, in which nodes of the full shape share a few scratch arrays.

    `axes` says along which axes each input varies.
    """

    def __init__(self, inputs: Sequence[Node], outputs: Sequence[Node], axes: Sequence[frozenset[int]]):
        varies = dict(zip(inputs, axes, strict=True))
        nodes = [n for n in ordered(outputs, lambda n: () if n in varies else n.operands) if n not in varies]
        slots = {node: n for n, node in enumerate([*inputs, *nodes])}
        last_use = {arg: node for node in nodes for arg in node.operands}
        full = frozenset().union(*axes)
        free: list[int] = []
        held: dict[Node, int] = {}
        self.scratch = 0
        self.instructions = []
        for node in (node for node in nodes if not node.is_constant):
            function = _FUNCTIONS[node.op]
            varies[node] = frozenset().union(*(varies.get(arg, ()) for arg in node.operands))
            spent = [
                arg for arg in dict.fromkeys(node.operands) if last_use[arg] is node and arg not in outputs
            ]
            # The last one freed is the first one used again: it is still in the cache.
            free += [held.pop(arg) for arg in spent if arg in held]
            places = [slots[arg] for arg in node.operands]
            if node.op in _UFUNCS and full and varies[node] == full and node not in outputs:
                self.scratch += not free
                held[node] = free.pop() if free else len(slots) + self.scratch - 1
                places.append(held[node])
            fetch = itemgetter(*places) if len(places) > 1 else itemgetter(slice(places[0], places[0] + 1))
            self.instructions.append((function, fetch, slots[node], [slots[arg] for arg in spent]))
        self.start = [np.array(node.data) if node.is_constant else None for node in nodes]
        self.wanted = [slots[node] for node in outputs]

    def run(self, arrays: Sequence[Array], shape: tuple[int, ...]) -> list[Array]:
        # NumPy's quickest loops take a lone value only if it has no axes.
        values: list[Any] = [array.reshape(()) if array.size == 1 else array for array in arrays]
        values += *self.start, *_aligned(self.scratch, shape)
        for function, fetch, target, spent in self.instructions:
            values[target] = function(*fetch(values))
            for place in spent:
                values[place] = None
        return [np.atleast_1d(values[place]) for place in self.wanted]


def _aligned(count: int, shape: tuple[int, ...]) -> Array:
    size, line = math.prod(shape), _ALIGNMENT // 8
    padded = size + -size % line
    memory = np.empty(count * padded + line)
    skip = -memory.ctypes.data % _ALIGNMENT // 8
    return memory[skip : skip + count * padded].reshape(count, padded)[:, :size].reshape(count, *shape)


def array_kernel(inputs: Sequence[Node], outputs: Sequence[Node]) -> Kernel:
    plan = cache(lambda axes: _Plan(inputs, outputs, axes))

    def kernel(*arrays: Array) -> list[Array]:
        shape = np.broadcast_shapes(*{array.shape for array in arrays}, (1,))
        if 0 in shape:
            return [np.empty(shape) for _ in outputs]
        axes = tuple(frozenset(n for n, size in enumerate(reversed(a.shape)) if size > 1) for a in arrays)
        return plan(axes).run(arrays, shape)

    return kernel


_CENTRAL_QUANTILE = _as_kernel(_central_quantile, 1)
_NEAR_WEDGE, _FAR_WEDGE = _as_kernel(near_wedge, 3), _as_kernel(far_wedge, 2)
_UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("add", "subtract", "multiply", "divide", "negative", "absolute")},
    **{name: getattr(np, name) for name in ("sqrt", "power", "exp", "expm1", "log", "log1p")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")},
    "minimum": lambda a, b, out=None: np.minimum(a, b, out=out),
    "maximum": lambda a, b, out=None: np.maximum(a, b, out=out),
    "given": np.positive,
    "erf": special.erf,
    "Phi": _Phi,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = _UFUNCS | {
    "less": np.less,
    "at_most": np.less_equal,
    "equal": np.equal,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "select": np.where,
    "Phi_inv": _Phi_inv,
    "scaled_Phi": _as_kernel(_scaled_Phi, 1),
    "wedge": _wedge,
}
