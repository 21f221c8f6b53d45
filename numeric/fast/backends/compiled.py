"""One Numba loop for a run of elementwise nodes, written in vector instructions.

The loop's body is emitted as LLVM instructions straight from the graph. No source text is generated, so no
name from a user's formula reaches the compiler, and vectorisation does not depend on the optimiser.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from numeric.fast.backends.elementary import FUNCTIONS, Phi_from_bell
from numeric.fast.graph.nodes import Node, apply, argument, ordered
from numeric.fast.program import Array, Kernel

# Several registers' worth, so that the processor has independent work while a polynomial's steps wait.
LANES = 32

_DOUBLE, _INDEX = ir.DoubleType(), ir.IntType(64)
_FLOATS, _BITS, _MASK = (ir.VectorType(kind, LANES) for kind in (_DOUBLE, _INDEX, ir.IntType(1)))
_INSTRUCTIONS = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv", "negative": "fneg"}
_INSTRUCTIONS |= {"and": "and_", "or": "or_", "not": "not_", "select": "select"}
_COMPARISONS = {"less": "<", "at_most": "<=", "equal": "=="}
_INTRINSICS = {"absolute": "fabs", "sqrt": "sqrt", "fused": "fma", "round": "rint", "copysign": "copysign"}
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
# Adding this to a small whole number leaves that number in the low bits of the sum.
_SHIFTER = 2.0**_MANTISSA_BITS


def _splat(kind: ir.VectorType, value: Any) -> ir.Constant:
    return ir.Constant(kind, [value] * LANES)


def _emit(builder: ir.IRBuilder, known: Mapping[Node, ir.Value], outputs: Sequence[Node]) -> list[ir.Value]:
    values = dict(known)
    nodes = ordered(outputs, lambda node: () if node in known else node.operands)
    for node in nodes:
        if node in values:
            continue
        if node.is_constant:
            values[node] = _splat(_MASK, int(node.data)) if node.is_mask else _splat(_FLOATS, node.data)
        elif node.op == "patch":
            values[node] = _patch(builder, node.data, *(values[arg] for arg in node.args))
        elif node.op == "Phi":
            # Its slope needs the same exponential, which is then computed once.
            (x,) = node.args
            bell = apply("exp", -0.5 * (x * x))
            (values[bell],) = _emit(builder, values, [bell])
            values[node] = _call(builder, Phi_from_bell, [values[x], values[bell]])
        else:
            values[node] = _operation(builder, node.op, [values[arg] for arg in node.operands])
    return [values[node] for node in outputs]


def _operation(builder: ir.IRBuilder, op: str, args: list[ir.Value]) -> ir.Value:
    if op == "given":
        return args[0]
    if op in _INSTRUCTIONS:
        return getattr(builder, _INSTRUCTIONS[op])(*args)
    if op in _COMPARISONS:
        return builder.fcmp_ordered(_COMPARISONS[op], *args)
    if op in _INTRINSICS:
        return builder.call(
            _declared(builder, f"llvm.{_INTRINSICS[op]}.v{LANES}f64", _FLOATS, len(args)), args
        )
    if op in ("minimum", "maximum"):
        wins = builder.fcmp_ordered("<" if op == "minimum" else ">", *args)
        return builder.select(builder.or_(wins, builder.fcmp_unordered("uno", args[0], args[0])), *args)
    if op == "two_to":
        shifted = builder.bitcast(builder.fadd(args[0], _splat(_FLOATS, _SHIFTER + _EXPONENT_BIAS)), _BITS)
        return builder.bitcast(builder.shl(shifted, _splat(_BITS, _MANTISSA_BITS)), _FLOATS)
    if op == "exponent":
        field = builder.lshr(builder.bitcast(args[0], _BITS), _splat(_BITS, _MANTISSA_BITS))
        shifted = builder.bitcast(
            builder.or_(field, builder.bitcast(_splat(_FLOATS, _SHIFTER), _BITS)), _FLOATS
        )
        return builder.fsub(shifted, _splat(_FLOATS, _SHIFTER + _EXPONENT_BIAS))
    if op in FUNCTIONS:
        return _call(builder, FUNCTIONS[op], args)
    return _lane_by_lane(builder, _declared(builder, op, _DOUBLE, 1), args[0])


def _patch(
    builder: ir.IRBuilder, unusual: Callable[..., Node], usual: ir.Value, mask: ir.Value, *args: ir.Value
) -> ir.Value:
    lanes, before = ir.IntType(LANES), builder.block
    with builder.if_then(builder.icmp_unsigned("!=", builder.bitcast(mask, lanes), lanes(0)), likely=False):
        patched, inside = builder.select(mask, _call(builder, unusual, args), usual), builder.block
    result = builder.phi(_FLOATS)
    result.add_incoming(usual, before)
    result.add_incoming(patched, inside)
    return result


def _declared(builder: ir.IRBuilder, name: str, kind: ir.Type, count: int) -> ir.Function:
    return cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * count), name)


def _call(caller: ir.IRBuilder, formula: Callable[..., Node], args: Sequence[ir.Value]) -> ir.Value:
    """Each special function is emitted once in a kernel, however often it is used."""
    function = _declared(caller, f"vector.{formula.__name__}", _FLOATS, len(args))
    if not function.blocks:
        function.linkage = "internal"
        builder, parameters = ir.IRBuilder(function.append_basic_block()), [argument() for _ in args]
        builder.ret(
            *_emit(builder, dict(zip(parameters, function.args, strict=True)), [formula(*parameters)])
        )
    return caller.call(function, args)


def _lane_by_lane(builder: ir.IRBuilder, scalar: ir.Function, vector: ir.Value) -> ir.Value:
    """The trigonometric functions come from the C library."""
    for lane in map(ir.IntType(32), range(LANES)):
        vector = builder.insert_element(
            vector, builder.call(scalar, [builder.extract_element(vector, lane)]), lane
        )
    return vector


def _emit_loop(
    builder: ir.IRBuilder, table: ir.Value, inputs: Sequence[Node], outputs: Sequence[Node]
) -> None:
    """The table holds the number of rows, then an address and a stride in bytes for each input and output."""
    count, *cells = (
        builder.load(builder.gep(table, [_INDEX(n)])) for n in range(1 + 2 * (len(inputs) + len(outputs)))
    )
    last = builder.sub(count, _INDEX(LANES))
    with cgutils.for_range_slice(builder, _INDEX(0), count, _INDEX(LANES), _INDEX) as (index, _):
        # The last vector overlaps the one before it, and so ends with the array.
        row = builder.select(builder.icmp_signed("<", index, last), index, last)
        places = [
            builder.inttoptr(builder.add(address, builder.mul(row, stride)), _FLOATS.as_pointer())
            for address, stride in zip(cells[::2], cells[1::2], strict=True)
        ]
        known = {}
        for node, place in zip(inputs, places, strict=False):
            loaded = builder.load(place, align=8)
            known[node] = builder.fcmp_ordered("!=", loaded, _splat(_FLOATS, 0.0)) if node.is_mask else loaded
        for node, value, place in zip(
            outputs, _emit(builder, known, outputs), places[len(inputs) :], strict=True
        ):
            stored = (
                builder.select(value, _splat(_FLOATS, 1.0), _splat(_FLOATS, 0.0)) if node.is_mask else value
            )
            builder.store(stored, place, align=8)


def compiled_kernel(inputs: Sequence[Node], outputs: Sequence[Node]) -> Kernel:
    @intrinsic
    def vector_loop(typing_context: Any, table: Any) -> tuple[Any, Any]:
        def generate(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> Any:
            _emit_loop(builder, context.make_array(table)(context, builder, args[0]).data, inputs, outputs)
            return context.get_dummy_value()

        return numba.void(table), generate

    @numba.njit(numba.void(numba.int64[::1]), nogil=True, no_cfunc_wrapper=True, _nrt=False)
    def run(table: Array) -> None:
        vector_loop(table)  # type: ignore[call-arg]

    def kernel(*arrays: Array, out: Array | None = None) -> list[Array]:
        shape = np.broadcast_shapes(*{array.shape for array in arrays}, (1,))
        count = math.prod(shape)
        columns = [_column(array, shape) for array in arrays]
        if out is not None and out.shape == shape and count >= LANES:
            results = out[None]
        else:
            results = np.empty((len(outputs), max(count, LANES)))
        table = [results.shape[1]]
        for column in (*columns, *results):
            table += column.ctypes.data, column.itemsize * (column.size > LANES)
        run(np.array(table, dtype=np.int64))
        return [result[:count].reshape(shape) for result in results]

    return kernel


def _column(array: Array, shape: tuple[int, ...]) -> Array:
    """Contiguous floats that fill at least a vector. A lone value fills one, which is read repeatedly."""
    if array.size == 1:
        return np.full(LANES, array.item(), dtype=float)
    column = np.ascontiguousarray(
        array if array.shape == shape else np.broadcast_to(array, shape), dtype=float
    )
    return column if column.size >= LANES else np.resize(column, LANES)
