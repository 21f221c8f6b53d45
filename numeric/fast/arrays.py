"""The NumPy backend: one ufunc for each node, writing over arrays that are no longer needed."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from numeric.fast.bivariate import FAR, far_wedge, near_wedge
from numeric.fast.graph import Node, argument, ordered
from numeric.fast.program import Array, Kernel


def _scaled_Phi(x: Array) -> Array:
    tail = special.erfcx(np.abs(x) * math.sqrt(0.5)) * 0.5
    return np.where(x < 0, tail, 1 - tail * np.exp(-0.5 * x * x))


@cache
def _wedge_kernel(piece: Callable[[Node, Node], Node]) -> Kernel:
    h, m = argument(), argument()
    return array_kernel([h, m], [piece(h, m)])


def _wedge(h: Array, m: Array) -> Array:
    h, m = np.broadcast_arrays(h, m)
    result = np.empty(h.shape)
    for piece, rows in ((near_wedge, m < FAR), (far_wedge, ~(m < FAR))):
        if rows.any():
            result[rows] = _wedge_kernel(piece)(h[rows], m[rows])[0]
    return result


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("add", "subtract", "multiply", "divide", "negative", "absolute")},
    **{name: getattr(np, name) for name in ("sqrt", "power", "exp", "expm1", "log", "log1p", "minimum")},
    **{name: getattr(np, name) for name in ("maximum", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")},
    "less": np.less,
    "at_most": np.less_equal,
    "equal": np.equal,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "select": np.where,
    "given": np.positive,
    "erf": special.erf,
    "Phi": special.ndtr,
    "Phi_inv": special.ndtri,
    "scaled_Phi": _scaled_Phi,
    "wedge": _wedge,
}


def array_kernel(inputs: Sequence[Node], outputs: Sequence[Node]) -> Kernel:
    known = set(inputs)
    nodes = [
        node for node in ordered(outputs, lambda n: () if n in known else n.operands) if node not in known
    ]
    slots = {node: n for n, node in enumerate([*inputs, *nodes])}
    start = [np.array(node.data) if node.is_constant else None for node in nodes]
    computed = [node for node in nodes if not node.is_constant]
    last_use = {arg: node for node in computed for arg in node.operands}
    scratch = set(computed) - set(outputs)
    instructions = []
    for node in computed:
        function = _FUNCTIONS[node.op]
        spent = [arg for arg in node.operands if arg in scratch and last_use[arg] is node]
        reusable = [
            slots[arg] for arg in spent if arg.is_mask == node.is_mask and isinstance(function, np.ufunc)
        ]
        places = [slots[arg] for arg in node.operands]
        instructions.append((function, places, slots[node], reusable[:1], [slots[arg] for arg in spent]))
    wanted = [slots[node] for node in outputs]

    def kernel(*arrays: Array) -> list[Array]:
        values: list[Any] = [*arrays, *start]
        full = np.broadcast_shapes(*{array.shape for array in arrays}, (1,))
        for function, places, target, reusable, spent in instructions:
            operands = [values[place] for place in places]
            if reusable and values[reusable[0]].shape == full:
                values[target] = function(*operands, out=values[reusable[0]])
            else:
                values[target] = function(*operands)
            for place in spent:
                values[place] = None
        return [np.atleast_1d(values[place]) for place in wanted]

    return kernel
