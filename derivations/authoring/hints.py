"""Hints: the steps of a proof that the prover cannot find alone. These are records; checking runs them.

Every hint is checked, so one can make a true claim provable but never a false one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from sympy import Expr, Symbol

from derivations.authoring.scope import Scope, listed
from derivations.authoring.statements import exact, symbol_argument
from symbolic.core.logic import SIGNS, Compare, Formula
from symbolic.errors import InputError
from symbolic.optimisation import unmarked


class Hint:
    def resolved(self, scope: Scope) -> "Hint":
        """The hint with what the user wrote turned into the scope's symbols and formulas."""
        raise NotImplementedError

    def lemmas(self) -> Iterator[Any]:
        """The claims, or ids, that it uses."""
        return iter(())


@dataclass(frozen=True)
class Use(Hint):
    lemma: Any
    values: Mapping[Any, Any] = field(default_factory=dict)
    every: tuple[Symbol, ...] = ()

    def resolved(self, scope: Scope) -> Hint:
        values = scope.point(self.values)
        for key, value in values.items():
            if isinstance(value, tuple):
                raise InputError(f"use takes one expression for {key}, not a list.")
            values[key] = scope.verified(unmarked(value))
        return Use(getattr(self.lemma, "id", self.lemma), values, tuple(map(scope.named, self.every)))

    def lemmas(self) -> Iterator[Any]:
        yield self.lemma


@dataclass(frozen=True)
class Have(Hint):
    formula: Any
    by: tuple[Hint, ...] = ()

    def resolved(self, scope: Scope) -> Hint:
        return Have(_formula(scope, self.formula), resolved(self.by, scope))

    def lemmas(self) -> Iterator[Any]:
        return lemmas_of(self.by)


@dataclass(frozen=True)
class Cases(Hint):
    branches: tuple[tuple[Any, tuple[Hint, ...]], ...]

    def resolved(self, scope: Scope) -> Hint:
        return Cases(tuple((_formula(scope, case), resolved(by, scope)) for case, by in self.branches))

    def lemmas(self) -> Iterator[Any]:
        return lemmas_of(tuple(hint for _, by in self.branches for hint in by))


@dataclass(frozen=True)
class Let(Hint):
    names: Mapping[Any, Expr]
    so: Mapping[Any, Expr]
    forget: bool

    def resolved(self, scope: Scope) -> Hint:
        names, so = (
            {scope.named(key): scope.verified(unmarked(exact(value))) for key, value in values.items()}
            for values in (self.names, self.so)
        )
        return replace(self, names=names, so=so)


@dataclass(frozen=True)
class Differentiate(Hint):
    variable: Symbol
    start: Expr

    def resolved(self, scope: Scope) -> Hint:
        return Differentiate(scope.named(self.variable), scope.verified(self.start))


@dataclass(frozen=True)
class Squeeze(Hint):
    low: Expr
    high: Expr
    where: Any

    def resolved(self, scope: Scope) -> Hint:
        return Squeeze(scope.verified(self.low), scope.verified(self.high), _formula(scope, self.where))


def use(claim: Any, at: Mapping[Any, Any] | None = None, *, every: Any = ()) -> Hint:
    """Use an earlier claim, given by itself or by its id, once it is proved.

    `at` gives values for its symbols and formulas for its unspecified functions. Its other symbols keep
    their names; those in `every`, and those that the goal lacks, range over their whole domain.
    """
    return Use(claim, at or {}, tuple(listed(every)))


def have(statement: Any, *, by: Any = ()) -> Hint:
    """Prove a step first, with hints of its own, and then use it."""
    return Have(statement, as_hints(by))


def chain(first: Any, *links: Any, by: Any = ()) -> list[Hint]:
    """chain(a, "<", b, "==", c): prove each link, and then use them all."""
    operators, terms = links[::2], [first, *links[1::2]]
    if not links or len(links) % 2 or not all(isinstance(op, str) and op in SIGNS for op in operators):
        raise InputError(f'Write chain(a, "<", b, "==", c), with relations from {", ".join(SIGNS)}.')
    steps = zip(terms, operators, terms[1:], strict=False)
    return [have(Compare(exact(left), op, exact(right)), by=by) for left, op, right in steps]


def cases(*conditions: Any) -> Hint:
    """Split into the first condition, else the second, and so on, and last the case that none holds.

    A pair (condition, hints) gives that case hints of its own, which come before the remaining ones.
    """
    pairs = (case if isinstance(case, tuple) and len(case) == 2 else (case, ()) for case in conditions)
    return Cases(tuple((case, as_hints(by)) for case, by in pairs))


def let(names: Mapping[Any, Any], *, so: Mapping[Any, Any] | None = None, forget: bool = False) -> Hint:
    """Name subexpressions by declared symbols that the goal does not hold yet.

    `so` gives old symbols in the new ones, which changes variables: let({c: Phi_inv(p)}, so={p: Phi(c)}).
    With `forget`, a new symbol keeps only its domain and what earlier steps showed of it.
    """
    return Let(names, so or {}, forget)


def differentiate(variable: Symbol, *, start: Any) -> Hint:
    """Prove a relation from its limit at `start` and the sign of its derivative from there on.

    The hints that follow are for the derivative.
    """
    return Differentiate(symbol_argument(variable), exact(start))


def squeeze(low: Any, high: Any, *, where: Any) -> Hint:
    """Prove Eq(limit(f, x, a), v) from two bounds on f that tend to v and hold `where`, as x nears a.

    The hints that follow are for low <= f <= high.
    """
    return Squeeze(exact(low), exact(high), where)


def as_hints(values: Any) -> tuple[Hint, ...]:
    """A bare claim, or its id, stands for use(claim)."""
    hints = []
    for value in listed(values):
        if not isinstance(value, Hint | str) and not hasattr(value, "assertion"):
            raise InputError(f"`by` takes earlier claims and hints such as have(...), not {value!r}.")
        hints.append(value if isinstance(value, Hint) else Use(value))
    return tuple(hints)


def resolved(hints: tuple[Hint, ...], scope: Scope) -> tuple[Hint, ...]:
    return tuple(hint.resolved(scope) for hint in hints)


def lemmas_of(hints: tuple[Hint, ...]) -> Iterator[Any]:
    return (lemma for hint in hints for lemma in hint.lemmas())


def _formula(scope: Scope, value: Any) -> Formula:
    return unmarked(scope.stated(value).formula)
