"""Formulas that SymPy never evaluates or reorders.

SymPy's own relations decide themselves with floats when they are built, and its And and Or sort their
arguments, which loses left-to-right guarding. There is no Not: `negated` pushes a negation to the leaves.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from sympy import ITE, And, Basic, Equivalent, Expr, Implies, Not, Or, Symbol, log, sympify, tan
from sympy.core.relational import Relational
from sympy.core.symbol import Str
from sympy.logic.boolalg import Boolean, BooleanAtom

from symbolic.core.binding import Binder, substitute
from symbolic.core.special import Phi_inv
from symbolic.errors import InputError

NEGATION = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
MIRROR = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
SIGNS = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}}


class Formula(Boolean):
    """A statement about real numbers."""

    def __new__(cls, *args: Any) -> Any:
        # strict: a string is never handed to SymPy's parser, which would run it.
        return Basic.__new__(cls, *(sympify(arg, strict=True) for arg in args))

    @property
    def free_symbols(self) -> set[Symbol]:
        return set(_free_symbols(self))

    def negated(self) -> "Formula":
        return Fails(self)

    def at(self, values: Mapping[Symbol, Expr]) -> "Formula":
        """The formula with free symbols replaced, all at once."""
        return substitute(self, values)

    def __bool__(self) -> bool:
        raise TypeError("A claim has no truth value until it is checked. Join relations with & and |.")

    def __and__(self, other: Any) -> "Formula":
        return AllOf(self, statement(other))

    def __or__(self, other: Any) -> "Formula":
        return AnyOf(self, statement(other))

    def __invert__(self) -> "Formula":
        return self.negated()


@lru_cache(maxsize=20_000)
def _free_symbols(formula: Formula) -> frozenset[Symbol]:
    """Remembered, as the same hypotheses are asked about by every subgoal."""
    return frozenset().union(*(part.free_symbols for part in formula.args))


class Compare(Formula):
    """`left op right`, where op is a key of SIGNS. A side may be oo, -oo or a limit."""

    def __new__(cls, left: Any, op: str | Str, right: Any) -> Any:
        return super().__new__(cls, left, Str(op) if isinstance(op, str) else op, right)

    @property
    def left(self) -> Expr:
        return self.args[0]

    @property
    def op(self) -> str:
        return self.args[1].name

    @property
    def right(self) -> Expr:
        return self.args[2]

    @property
    def difference(self) -> Expr:
        return self.left - self.right

    def negated(self) -> "Compare":
        return Compare(self.left, NEGATION[self.op], self.right)

    def _sympystr(self, printer: Any) -> str:
        return f"{printer._print(self.left)} {self.op} {printer._print(self.right)}"


class _Connective(Formula):
    word: str
    empty: str

    def __new__(cls, *parts: Any) -> Any:
        flat = [leaf for part in parts for leaf in (part.args if isinstance(part, cls) else (part,))]
        return flat[0] if len(flat) == 1 else super().__new__(cls, *flat)

    def _sympystr(self, printer: Any) -> str:
        texts = [
            f"({printer._print(part)})" if isinstance(part, _Connective | ForAll) else printer._print(part)
            for part in self.args
        ]
        return f" {self.word} ".join(texts) or self.empty


class AllOf(_Connective):
    """Conjunction; each part guards those after it."""

    word, empty = "and", "true"

    def negated(self) -> Formula:
        return AnyOf(*(part.negated() for part in self.args))


class AnyOf(_Connective):
    """Disjunction; the negation of each part guards those after it."""

    word, empty = "or", "false"

    def negated(self) -> Formula:
        return AllOf(*(part.negated() for part in self.args))


class Fails(Formula):
    """The negation of a formula that has no negated form of its own."""

    def negated(self) -> Formula:
        return self.args[0]

    def _sympystr(self, printer: Any) -> str:
        return f"not ({printer._print(self.args[0])})"


class ForAll(Binder, Formula):
    """ForAll(body, x): the body holds for every real x. Its range is a guard inside the body."""

    def _sympystr(self, printer: Any) -> str:
        return f"for all {printer._print(self.variable)}: {printer._print(self.body)}"


class IsInteger(Formula):
    """IsInteger(e): what a power of a negative base needs of its exponent."""

    def _sympystr(self, printer: Any) -> str:
        return f"{printer._print(self.args[0])} is an integer"


class HasValue(Formula):
    """HasValue(node): a Root is unique, an Integral converges, a Limit or a Derivative exists."""

    def _sympystr(self, printer: Any) -> str:
        return f"{printer._print(self.args[0])} exists"


TRUE: Formula = AllOf()
FALSE: Formula = AnyOf()


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return AnyOf(premise.negated(), conclusion)


def iff(left: Formula, right: Formula) -> Formula:
    return AllOf(implies(left, right), implies(right, left))


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.args if isinstance(formula, AllOf) else (formula,)


def leaves(formula: Formula) -> Iterator[Formula]:
    """The parts of a formula that are neither `and` nor `or`, left to right."""
    if isinstance(formula, _Connective):
        for part in formula.args:
            yield from leaves(part)
    else:
        yield formula


def from_sympy(value: Any) -> Formula:
    """A formula from SymPy's relations and connectives, which may hold formulas."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, BooleanAtom):
        return TRUE if value else FALSE
    if isinstance(value, Relational):
        return Compare(value.lhs, value.rel_op, value.rhs)
    if isinstance(value, ITE):
        return from_sympy(value.to_nnf(simplify=False))
    if type(value) not in _CONNECTIVES:
        raise InputError(f"Expected a relation such as Eq(a, b) or a < b, but got {value!r}.")
    parts = sorted(value.args, key=_partial_operations) if isinstance(value, And | Or) else value.args
    return _CONNECTIVES[type(value)](*map(from_sympy, parts))


def _partial_operations(node: Basic) -> int:
    """SymPy has lost the order of the parts, and those with a value everywhere are the ones that guard."""
    is_root_or_quotient = node.is_Pow and not (node.exp.is_Integer and node.exp > 0)
    own = is_root_or_quotient or isinstance(node, log | tan | Phi_inv)
    return int(own and bool(node.free_symbols)) + sum(map(_partial_operations, node.args))


_CONNECTIVES: dict[type, Any] = {
    And: AllOf,
    Or: AnyOf,
    Not: lambda part: part.negated(),
    Implies: implies,
    Equivalent: lambda first, *rest: AllOf(*(iff(first, other) for other in rest)),
}


def statement(value: Any) -> Formula:
    """A formula from what a user passed as a relation, refusing one that was decided too early."""
    if isinstance(value, bool):
        raise InputError(
            f"Got the Python value {value} in place of a relation: `a == b` and `a != b` compare at once. "
            "Write Eq(a, b) or Ne(a, b), imported from derivations."
        )
    if isinstance(value, BooleanAtom):
        raise InputError(
            f"SymPy reduced this relation to {value} before it could be checked. Write it with Eq, Ne, Lt, "
            "Le, Gt or Ge imported from derivations, which keep both sides."
        )
    return from_sympy(value)
