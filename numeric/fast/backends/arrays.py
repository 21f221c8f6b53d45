"""The NumPy backend: one ufunc for each node, writing into a few scratch arrays."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from operator import itemgetter
from typing import Any

import numpy as np
from scipy import special

from numeric.fast.backends import tabulated
from numeric.fast.backends.wedges import wedge
from numeric.fast.graph.nodes import Node, ordered
from numeric.fast.program import Array, Kernel, aligned

# Below this many rows, one call of np.where costs less than three others.
_FEW = 1000


def _select(mask: Array, chosen: Array, otherwise: Array, result: Array, bits: Array) -> Array:
    """np.where branches on each row, which is slow when rows differ. This blends their bits."""
    count = np.count_nonzero(mask)
    if count in (0, mask.size):
        np.copyto(result, chosen if count else otherwise)
    elif mask.size < _FEW:
        return np.where(mask, chosen, otherwise)
    else:
        bits, blend, base = bits.view(np.int64), result.view(np.int64), otherwise.view(np.int64)
        np.copyto(bits, mask)
        np.bitwise_xor(chosen.view(np.int64), base, out=blend)
        blend *= bits
        blend ^= base
    return result


def _with_own_space(function: Callable[..., Array], count: int, *arrays: Array) -> Array:
    shape = np.broadcast(*arrays).shape or (1,)
    return function(*arrays, *(np.empty(shape) for _ in range(count)))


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

        def borrowed() -> int:
            # The last one freed is the first one used again: it is still in the cache.
            self.scratch += not free
            return free.pop() if free else len(slots) + self.scratch - 1

        for node in (node for node in nodes if not node.is_constant):
            function, lent = _FUNCTIONS[node.op], _BORROWERS.get(node.op, 0)
            varies[node] = frozenset().union(*(varies.get(arg, ()) for arg in node.operands))
            spent = [
                arg for arg in dict.fromkeys(node.operands) if last_use[arg] is node and arg not in outputs
            ]
            in_scratch = bool(full) and varies[node] == full and node not in outputs
            dropped = [slots[arg] for arg in spent if arg not in held and not arg.is_constant]
            # Only a ufunc may write over its own operands.
            space = [borrowed() for _ in range(lent * in_scratch)]
            free += [held.pop(arg) for arg in spent if arg in held]
            if in_scratch and node.op in _UFUNCS:
                space = [borrowed()]
            if space:
                held[node] = space[0]
                free += space[1:]
            elif lent:
                function = partial(_with_own_space, function, lent)
            places = [slots[arg] for arg in node.operands] + space
            fetch = itemgetter(*places) if len(places) > 1 else itemgetter(slice(places[0], places[0] + 1))
            self.instructions.append((function, fetch, slots[node], dropped))
        self.start = [np.array(node.data) if node.is_constant else None for node in nodes]
        self.wanted = [slots[node] for node in outputs]

    def run(self, arrays: Sequence[Array], shape: tuple[int, ...]) -> list[Array]:
        # NumPy's quickest loops take a lone value only if it has no axes.
        values: list[Any] = [array.reshape(()) if array.size == 1 else array for array in arrays]
        values += *self.start, *aligned(self.scratch, shape)
        for function, fetch, target, spent in self.instructions:
            values[target] = function(*fetch(values))
            for place in spent:
                values[place] = None
        return [np.atleast_1d(values[place]) for place in self.wanted]


def array_kernel(inputs: Sequence[Node], outputs: Sequence[Node]) -> Kernel:
    plan = cache(lambda axes: _Plan(inputs, outputs, axes))

    def kernel(*arrays: Array, out: Array | None = None) -> list[Array]:
        shapes = [array.shape for array in arrays]
        axes = {s: frozenset(n for n, size in enumerate(reversed(s)) if size > 1) for s in set(shapes)}
        shape = np.broadcast_shapes(*axes, (1,))
        if 0 in shape:
            return [np.empty(shape) for _ in outputs]
        return plan(tuple(axes[s] for s in shapes)).run(arrays, shape)

    return kernel


_UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("add", "subtract", "multiply", "divide", "negative", "absolute")},
    **{name: getattr(np, name) for name in ("sqrt", "power", "exp", "expm1", "log", "log1p")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")},
    "minimum": lambda a, b, out=None: np.minimum(a, b, out=out),
    "maximum": lambda a, b, out=None: np.maximum(a, b, out=out),
    "given": np.positive,
    "erf": special.erf,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = _UFUNCS | {
    "less": np.less,
    "at_most": np.less_equal,
    "equal": np.equal,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "select": _select,
    "least": partial(np.minimum.reduce, axis=None),
    "greatest": partial(np.maximum.reduce, axis=None),
    "Phi": tabulated.Phi,
    "Phi_inv": tabulated.Phi_inv,
    "scaled_Phi": tabulated.scaled_Phi,
    "wedge": wedge,
}
_BORROWERS = {"select": 2, "Phi": 4, "Phi_inv": 4, "scaled_Phi": 4}
"""How many arrays each is lent after its operands. It answers in the first."""
