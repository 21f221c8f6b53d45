"""Run a graph: runs of elementwise operations go to a backend, with sums and solvers between them."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from numeric.fast.graph.nodes import Node, ordered

Array = NDArray[Any]
"""Rows run along the last axis, which has length 1 if all are alike. A list adds a first axis."""
Kernel = Callable[..., Sequence[Array]]
Backend = Callable[[Sequence[Node], Sequence[Node]], Kernel]
"""Makes the kernel that computes some outputs from some inputs, element by element.

A kernel with one output may be offered a contiguous array `out` to write it in, which it is free to decline.
"""

_CACHE_LINE = 64


class Solver(Protocol):
    @property
    def inputs(self) -> Sequence[Node]: ...

    @property
    def outputs(self) -> Sequence[Node]:
        """The body that it evaluates again and again."""

    def solve(self, body: Kernel, *args: Array) -> Sequence[Array]: ...


def rows_of(array: Array, rows: Array | slice) -> Array:
    if array.shape[-1] == 1:
        return array
    return array[..., rows] if isinstance(rows, slice) else array.take(rows, axis=-1)


def row_count(arrays: Sequence[Array]) -> int:
    return max(array.shape[-1] for array in arrays)


def aligned(count: int, shape: tuple[int, ...]) -> Array:
    """Empty arrays that each start on a cache line: stores that straddle two take twice as long."""
    size, line = math.prod(shape), _CACHE_LINE // 8
    padded = size + -size % line
    memory = np.empty(count * padded + line)
    skip = -memory.ctypes.data % _CACHE_LINE // 8
    return memory[skip : skip + count * padded].reshape(count, padded)[:, :size].reshape(count, *shape)


class Program:
    def __init__(self, inputs: Sequence[Node], outputs: Sequence[Node], backend: Backend):
        self.inputs, self.outputs = list(inputs), list(outputs)
        known = set(inputs)
        nodes = ordered(outputs, lambda node: () if node in known else node.operands)
        self.constants = {node: np.array([node.data]) for node in nodes if node.is_constant}
        groups = _grouped([node for node in nodes if node not in known and not node.is_constant])
        self.steps: list[tuple[Kernel, Sequence[Node], Sequence[Node]]] = []
        bodies: dict[Solver, Program] = {}
        needed = set(outputs)
        for group in reversed(groups):
            node, inside = group[0], set(group)
            results = [member for member in group if member in needed]
            operands = dict.fromkeys(arg for member in group for arg in member.operands if arg not in inside)
            needed.update(operands)
            if node.op == "call":
                if node.data not in bodies:
                    bodies[node.data] = Program(node.data.inputs, node.data.outputs, backend)
                self.steps.append((_calling(node, bodies[node.data], results), node.args, results))
            elif node.op == "total":
                self.steps.append((_summing, node.args, results))
            else:
                taken = [arg for arg in operands if not arg.is_constant]
                self.steps.append((backend(taken, results), taken, results))
        self.steps.reverse()
        last = groups[-1][-1] if groups else None
        self._ends_in_backend = [last] == self.outputs and groups[-1][0].op not in ("call", "total")

    def __call__(self, *arrays: Array, out: Array | None = None) -> list[Array]:
        values = self.constants | dict(zip(self.inputs, arrays, strict=True))
        for step in self.steps:
            kernel, taken, results = step
            offer = {"out": out} if self._ends_in_backend and step is self.steps[-1] else {}
            values.update(zip(results, kernel(*[values[node] for node in taken], **offer), strict=True))
        return [values[node] for node in self.outputs]


def _grouped(nodes: list[Node]) -> list[list[Node]]:
    """In the order to run them: each sum, each call with its results, and the largest runs between."""
    stage: dict[Node, int] = {}
    groups: dict[tuple[int, int], list[Node]] = {}
    places: dict[Node, tuple[int, int]] = {}
    for position, node in enumerate(nodes):
        waits = node.op in ("call", "total")
        stage[node] = max(stage.get(arg, 0) for arg in node.operands) + waits
        if node.op == "result":
            places[node] = places[node.args[0]]
        else:
            places[node] = (stage[node], position if waits else len(nodes) + node.listed)
        groups.setdefault(places[node], []).append(node)
    return [groups[place] for place in sorted(groups)]


def _summing(entries: Array, length: Array) -> list[Array]:
    if entries.ndim == 1:
        return [entries * length]
    # Along a contiguous axis NumPy adds in pairs, so the error does not grow with the list.
    return [np.ascontiguousarray(entries.T).sum(axis=-1)]


def _calling(node: Node, body: Kernel, results: Sequence[Node]) -> Kernel:
    def for_each_row(*args: Array) -> list[Array]:
        found = node.data.solve(body, *args)
        return [found[result.data] for result in results]

    def for_each_entry(*args: Array) -> list[Array]:
        spread = np.broadcast_arrays(*args)
        return [
            found.reshape(spread[0].shape) for found in for_each_row(*(array.ravel() for array in spread))
        ]

    return for_each_entry if node.listed else for_each_row
