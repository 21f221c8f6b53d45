"""Signs of the constants that a calculation meets, and a split into cases where a sign is not fixed."""

from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import Generic, TypeVar

from sympy import Expr, S, Symbol, exp, factor

from symbolic.algebra.normal_form import is_zero
from symbolic.core.binding import fresh_symbol
from symbolic.core.budget import budget, time_left
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import FALSE, TRUE, Compare, Formula
from symbolic.core.special import Phi, Psi, phi
from symbolic.core.sums import Entry

T = TypeVar("T")

RELATION = {1: ">", -1: "<", 0: "=="}
INFINITIES = (S.Infinity, S.NegativeInfinity)
_MOST_SPLITS = 5
_SIDE_SECONDS = 3.0


class Unknown(Exception):
    """The calculation cannot go on. This shows nothing about the claim."""


class _Undecided(Exception):
    def __init__(self, constant: Expr) -> None:
        self.constant = constant


def is_finite(expr: Expr) -> bool:
    """Whether no infinity or complex number has crept into its arithmetic. Ends of ranges do not count."""
    if expr in (*INFINITIES, S.ComplexInfinity, S.NaN, S.ImaginaryUnit):
        return False
    return not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function) or all(
        map(is_finite, expr.args)
    )


class Signs:
    """Signs that hold throughout a goal's domain, with the proofs of those that took one."""

    def __init__(self, goal: Goal, prover: Prover, given: dict[Expr, int] | None = None) -> None:
        self.goal, self.prover = goal, prover
        self.steps: list[Step] = []
        self.wandering: set[Symbol] = set()
        self._found: dict[Expr, int | None] = dict(given or {})

    def wanderer(self, stem: str, beside: Expr) -> Symbol:
        """A symbol for something that stays bounded but need not settle.

        Coefficients are continuous in it, so a sign that holds for all its values holds with a margin.
        """
        symbol = fresh_symbol(
            stem, {*self.goal.symbols, *self.goal.domains, *self.wandering, *beside.atoms()}
        )
        self.wandering.add(symbol)
        return symbol

    def holds(self, formula: Formula) -> bool:
        """Whether the cheap methods prove it."""
        return self.record(self.prover.prove_quickly(self.goal.asking(formula)))

    def established(self, formula: Formula) -> bool:
        """Whether any method proves it."""
        return formula == TRUE or (formula != FALSE and self.proves(self.goal.asking(formula)))

    def proves(self, side_condition: Goal) -> bool:
        """One that fails must leave time for another route."""
        with budget(min(_SIDE_SECONDS, time_left() / 2)):
            return self.record(self.prover.prove(side_condition))
        return False

    def record(self, step: Step | None) -> bool:
        if step is not None and step not in self.steps:
            self.steps.append(step)
        return step is not None

    def evident(self, constant: Expr) -> int | None:
        """The sign, where the domains and the signs found so far show it with no search."""
        if constant.is_Rational:
            return (constant.p > 0) - (constant.p < 0)
        scale, core = _normalised(constant)
        if self._found.get(core) is None:
            found = self._by_form(core)
            if found is None:
                return None
            self._found[core] = found
        return scale * (self._found[core] or 0)

    def _by_form(self, constant: Expr) -> int | None:
        if isinstance(constant, exp | Phi | phi | Psi):
            return 1
        if not constant.free_symbols and (found := self.prover.sign(constant)) is not None:
            return found
        if constant.is_Pow:
            base = self.evident(constant.base)
            return (
                1
                if base == 1
                else base ** int(constant.exp % 2)
                if base and constant.exp.is_Integer
                else None
            )
        if constant.is_Mul:
            signs = [self.evident(part) for part in constant.args]
            return 0 if 0 in signs else None if None in signs else prod(s for s in signs if s)
        alike = {self.evident(term) for term in constant.args} - {0} if constant.is_Add else {None}
        if len(alike) == 1 and None not in alike:
            return alike.pop()
        return next((sign for sign in (1, -1) if self._positive_by_domains(sign * constant)), None)

    def _positive_by_domains(self, linear: Expr) -> bool:
        least, attained = S.Zero, True
        for symbol, weight in linear.as_coefficients_dict().items():
            if symbol is S.One:
                least += weight
                continue
            if not symbol.is_Symbol:
                return False
            domain = self.goal.domain(symbol)
            end, closed = (domain.low, domain.low_closed) if weight > 0 else (domain.high, domain.high_closed)
            if not end.is_Rational:
                return False
            least, attained = least + weight * end, attained and closed
        return bool(least > 0 or (least == 0 and not attained))

    def known(self, constant: Expr) -> int | None:
        """The sign if it is the same throughout and can be proved."""
        if (found := self.evident(constant)) is not None:
            return found
        scale, core = _normalised(constant)
        if core not in self._found:
            self._found[core] = self._proved(core)
        found = self._found[core]
        return None if found is None else scale * found

    def _proved(self, constant: Expr) -> int | None:
        if constant.is_Add and is_zero(constant, self.goal, self.prover):
            return 0
        return next((sign for sign, op in RELATION.items() if self.holds(Compare(constant, op, 0))), None)

    def of(self, constant: Expr) -> int:
        """The sign. If it is not fixed, `by_cases` starts again in each case."""
        if (found := self.known(constant)) is not None:
            return found
        factors = constant if constant.is_Mul or constant.is_Pow else factor(constant)
        if factors.is_Mul and len(factors.args) > 1:
            return prod(self.of(part) for part in factors.args)
        if factors.is_Pow and factors.exp.is_Integer:
            return self.of(factors.base) ** abs(int(factors.exp))
        symbols = constant.free_symbols
        # An entry's sign may differ along its list, and a wanderer's along the approach.
        if not symbols or symbols & self.wandering or any(isinstance(s, Entry) for s in symbols):
            raise Unknown
        raise _Undecided(_normalised(constant)[1])

    def vanishes(self, constant: Expr) -> bool:
        """Whether it is zero; False means that it is nowhere zero."""
        if self.known(constant) is None and self.holds(Compare(constant, "!=", 0)):
            return False
        return self.of(constant) == 0


def _normalised(constant: Expr) -> tuple[int, Expr]:
    """A sign and the core that is shared by all rational multiples of the constant."""
    weight, core = constant.as_coeff_Mul()
    core = core.primitive()[1]
    sign = -1 if weight < 0 else 1
    return (-sign, -core) if core.is_Add and core.could_extract_minus_sign() else (sign, core)


@dataclass(frozen=True)
class Case(Generic[T]):
    conditions: tuple[Compare, ...]
    result: T
    steps: tuple[Step, ...]


def by_cases(calculate: Callable[[Signs], T], goal: Goal, prover: Prover) -> list[Case[T]] | None:
    """The result of a calculation in each of some cases that cover the goal's domain."""

    def explore(given: dict[Expr, int]) -> list[Case[T]]:
        conditions = tuple(Compare(constant, RELATION[sign], 0) for constant, sign in given.items())
        signs = Signs(goal.assuming(*conditions), prover, given)
        try:
            return [Case(conditions, calculate(signs), tuple(signs.steps))]
        except _Undecided as undecided:
            constant = undecided.constant
        except Unknown:
            if given and signs.holds(FALSE):
                return []
            raise
        if len(given) == _MOST_SPLITS:
            raise Unknown
        possible = (s for s, op in RELATION.items() if not signs.holds(Compare(constant, op, 0).negated()))
        return [case for sign in possible for case in explore({**given, constant: sign})]

    try:
        return explore({})
    except Unknown:
        return None
