"""Expressions compiled to straight-line programs, which any arithmetic can run."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from operator import itemgetter
from typing import Any

import sympy
from sympy import Add, Basic, CRootOf, Derivative, Dummy, Expr, Integral, Piecewise, S, Subs, Symbol

from numeric.balls.precision import Unsupported
from symbolic.core.applied import Root
from symbolic.core.logic import Compare
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Entry, Total, is_indexed

Values = Mapping[Symbol, Any]
"""Each symbol's value in some arithmetic; a list has a tuple of them."""

INDEX = Dummy("i")
"""The position in the lists, which a Total binds."""

_NAMED = "exp log sin cos tan cot atan sinh cosh tanh erf erfc sign"
_FUNCTIONS = {getattr(sympy, name): name for name in _NAMED.split()}
_FUNCTIONS |= {function: function.__name__ for function in (Phi, phi, Phi_inv, Psi, Phi2)}
_FUNCTIONS[sympy.Abs] = "abs"
_FOLDS = {sympy.Max: "max", sympy.Min: "min"}
_SCOPES = {
    Piecewise: "piecewise",
    Total: "total",
    Integral: "integral",
    Derivative: "derivative",
    Subs: "subs",
}
_Instruction = tuple[int, Callable[..., Any], Callable[[list[Any]], tuple[Any, ...]]]


class Program:
    """Each step calls a method of the arithmetic, which sits in register 0. Equal subtrees share a register.

    A comparison compiles to its left side less its right, with nothing cancelled.
    """

    def __init__(self, node: Basic) -> None:
        self.inputs: dict[Symbol, int] = {}
        self._registers: list[Any] = [None]
        self._needs: list[frozenset[Symbol]] = [frozenset()]
        self._steps: list[tuple[int, str, tuple[int, ...]]] = []
        self._compiled: dict[Basic, int] = {}
        self._plans: dict[tuple[type, Symbol | None], tuple[list[_Instruction], list[_Instruction]]] = {}
        self._result = self._compile(node)

    def run(self, arithmetic: Any, values: Values) -> Any:
        return self._start(arithmetic, values, None)[0][self._result]

    def bind(self, arithmetic: Any, values: Values, variable: Symbol) -> Callable[[Any], Any]:
        """A function of one variable. What does not depend on that is computed once, now."""
        fixed, steps = self._start(arithmetic, values, variable)
        slot, result = self.inputs.get(variable), self._result

        def at(value: Any) -> Any:
            registers = fixed.copy()
            if slot is not None:
                registers[slot] = value
            for target, operation, operands in steps:
                registers[target] = operation(*operands(registers))
            return registers[result]

        return at

    def _start(
        self, arithmetic: Any, values: Values, variable: Symbol | None
    ) -> tuple[list[Any], list[_Instruction]]:
        now, later = self._plan(type(arithmetic), variable)
        registers = self._registers.copy()
        registers[0] = arithmetic
        for symbol, slot in self.inputs.items():
            if symbol in values:
                registers[slot] = values[symbol]
            elif symbol is not INDEX and symbol != variable:
                raise Unsupported(f"{symbol} has been given no value")
        for target, operation, operands in now:
            registers[target] = operation(*operands(registers))
        return registers, later

    def _plan(self, kind: type, variable: Symbol | None) -> tuple[list[_Instruction], list[_Instruction]]:
        if (kind, variable) not in self._plans:
            plan: tuple[list[_Instruction], list[_Instruction]] = ([], [])
            for target, name, slots in self._steps:
                plan[variable in self._needs[target]].append(
                    (target, getattr(kind, name), itemgetter(0, *slots))
                )
            self._plans[kind, variable] = plan
        return self._plans[kind, variable]

    def _store(self, content: Any, needs: frozenset[Symbol] = frozenset()) -> int:
        self._registers.append(content)
        self._needs.append(needs)
        return len(self._registers) - 1

    def _emit(self, name: str, *slots: int) -> int:
        target = self._store(None, frozenset().union(*(self._needs[slot] for slot in slots)))
        self._steps.append((target, name, slots))
        return target

    def _input(self, symbol: Symbol) -> int:
        if symbol not in self.inputs:
            self.inputs[symbol] = self._store(None, frozenset([symbol]))
        return self.inputs[symbol]

    def _compile(self, node: Basic) -> int:
        if node not in self._compiled:
            self._compiled[node] = self._translate(node)
        return self._compiled[node]

    def _translate(self, node: Any) -> int:
        if isinstance(node, Entry):
            return self._emit("entry", self._input(node), self._input(INDEX))
        if node.is_Symbol:
            return self._input(node)
        if node.is_Rational or node in (S.Pi, S.Exp1) or isinstance(node, CRootOf) and node.is_real:
            return self._emit("constant", self._store(node))
        if node.is_Float:
            return self._compile(sympy.Rational(node))
        if node in (S.NaN, S.ComplexInfinity, S.ImaginaryUnit):
            return self._emit("undefined", self._store(node))
        if isinstance(node, Compare):
            return self._emit("sub", self._compile(node.left), self._compile(node.right))
        if isinstance(node, sympy.Tuple):
            return self._emit("gathered", *map(self._compile, node))
        if node.is_Add:
            return self._fold("add", _with_tails(node))
        if node.is_Mul:
            return self._fold("mul", node.args)
        if node.is_Pow:
            return self._power(*node.args)
        if node.func in _FUNCTIONS:
            return self._emit(_FUNCTIONS[node.func], *map(self._compile, node.args))
        if node.func in _FOLDS:
            return self._fold(_FOLDS[node.func], node.args)
        if node.func in _SCOPES:
            return self._emit(_SCOPES[node.func], self._store(node), self._scope(node))
        if isinstance(node, Root):
            return self._root(node)
        if isinstance(node, sympy.Heaviside):
            return self._compile((1 + sympy.sign(node.args[0], evaluate=False)) / 2)
        if isinstance(node, sympy.DiracDelta):
            return self._emit("mul", self._compile(S.Zero), self._power(node.args[0], S.NegativeOne))
        return self._emit("unknown", self._store(node))

    def _fold(self, name: str, operands: Any) -> int:
        result, *rest = map(self._compile, operands)
        for slot in rest:
            result = self._emit(name, result, slot)
        return result

    def _power(self, base: Expr, exponent: Expr) -> int:
        if exponent.is_Integer:
            return self._emit("integer_power", self._compile(base), self._store(int(exponent)))
        if exponent.is_Rational:
            return self._emit("rational_power", self._compile(base), self._store(exponent))
        return self._emit("power", self._compile(base), self._compile(exponent))

    def _scope(self, node: Basic) -> int:
        """The values of the node's symbols, for a step that evaluates the node's parts itself."""
        symbols = sorted(node.free_symbols, key=str) + [INDEX] * is_indexed(node)
        return self._emit("scope", self._store(symbols), *map(self._input, symbols))

    def _root(self, root: Root) -> int:
        problem, symbols = root.head.parts[1], list(root.parameters)
        slots = [
            self._emit("column", self._store(argument), self._scope(Total(argument)))
            if isinstance(parameter, Entry)
            else self._compile(argument)
            for parameter, argument in zip(symbols, root.arguments, strict=True)
        ]
        if is_indexed(problem):
            symbols.append(INDEX)
            slots.append(self._input(INDEX))
        return self._emit("root", self._store(root), self._emit("scope", self._store(symbols), *slots))


@lru_cache(maxsize=4096)
def compiled(node: Basic) -> Program:
    return Program(node)


@lru_cache(maxsize=4096)
def holds_any(node: Basic, kinds: tuple[type, ...]) -> bool:
    """Like `has`, but it looks into the equations of roots too."""
    parts = (node.head.parts[1], *node.arguments) if isinstance(node, Root) else node.args
    return isinstance(node, kinds) or any(holds_any(part, kinds) for part in parts)


def _with_tails(total: Add) -> tuple[Expr, ...]:
    """The terms, with 1 - Phi(x) as Phi(-x) and 1 - erf(x) as erfc(x), which do not cancel in the tail."""
    constant, terms = total.as_coeff_add()
    for term in terms if constant else ():
        factor, function = term.as_coeff_Mul()
        if factor == -constant and isinstance(function, Phi | sympy.erf):
            x = function.args[0]
            tail = Phi(-x, evaluate=False) if isinstance(function, Phi) else sympy.erfc(x, evaluate=False)
            return (constant * tail, *(other for other in terms if other is not term))
    return total.args
