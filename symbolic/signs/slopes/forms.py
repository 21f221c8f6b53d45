"""A function taken apart: its factors, what it might be divided by, and where it might be cut."""

from collections.abc import Iterator, Set
from functools import cached_property, lru_cache
from itertools import dropwhile

from sympy import Add, Expr, Integral, Mul, S, Symbol, cos, exp, log, sin

from symbolic.algebra.exponentials import exponential, log_of_ratio
from symbolic.algebra.knowledge import MINUS, NOT_MINUS, NOT_PLUS, PLUS, multiplied
from symbolic.algebra.normal_form import plain_reader
from symbolic.algebra.polynomials import (
    ONE,
    RING,
    Poly,
    Ratio,
    coefficients,
    degree,
    exact,
    factors,
    rewritten,
    support,
    terms,
)
from symbolic.algebra.trees import size, symbols_of
from symbolic.algebra.variables import solutions
from symbolic.core.binding import substitute
from symbolic.core.goal import Prover, Step
from symbolic.core.special import Phi, phi
from symbolic.real import real_derivative
from symbolic.signs.atoms.recall import recall_lemmas
from symbolic.signs.slopes.stretch import Stretch

_LARGEST_POINT = 12


@lru_cache(maxsize=4096)
def derivative(function: Expr, x: Symbol) -> Expr:
    """Right where the function is smooth, which also lets the derivative pass into an integral."""
    if x not in symbols_of(function):
        return S.Zero
    # SymPy is slow over sums and products, since it asks of every part whether it is zero.
    parts = function.args
    if function.is_Add:
        return Add(*(derivative(part, x) for part in parts))
    if function.is_Mul:
        moving = (n for n, part in enumerate(parts) if x in symbols_of(part))
        return Add(*(Mul(*parts[:n], derivative(parts[n], x), *parts[n + 1 :]) for n in moving))
    if function.is_Pow and function.exp.is_Integer:
        return Mul(function.exp, function.base ** (function.exp - 1), derivative(function.base, x))
    return function.diff(x) if function.has(Integral) else real_derivative(function, x)


def _is_algebraic(expr: Expr, symbols: Set[Symbol]) -> bool:
    if expr.is_Symbol or not symbols & symbols_of(expr):
        return True
    is_arithmetic = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational)
    return bool(is_arithmetic) and all(_is_algebraic(part, symbols) for part in expr.args)


class Form:
    """A function that has a value throughout a stretch, in normal form."""

    def __init__(self, function: Expr, stretch: Stretch, prover: Prover) -> None:
        self.x = stretch.variable
        self.reader = plain_reader(stretch.inside, prover)
        self.value = self.reader.read(function)
        self.lemmas = tuple(map(Step, recall_lemmas(self.reader, self.value)))
        self.signs = self.reader.signs(self.value)
        if len(self.signs) > 1 and function.is_Add:
            self.signs &= self.reader.structure(function)
        self.is_opaque = bool(self.reader.opaque)
        self.sign, self.doubtful = self.reader.knowledge.undecided(self.value)
        """The function has this sign times that of the product of these factors."""

    def moves(self, poly: Poly) -> bool:
        return bool(self._moving(poly))

    def _moving(self, poly: Poly) -> list[int]:
        return [index for index in sorted(support(poly)) if self.x in symbols_of(self.reader.atoms[index])]

    def _rank(self, index: int) -> int:
        """How hard an atom is to be rid of: one like log or Phi goes when it is differentiated alone."""
        atom = self.reader.atoms[index]
        if _is_algebraic(atom, {self.x}):
            return 0
        return 1 if atom.is_Pow or isinstance(atom, exp | phi | sin | cos) else 2

    @cached_property
    def difficulty(self) -> tuple[int, int]:
        """The weight of the transcendental atoms that are in doubt, and the number of terms."""
        odd = [part for part, n in self.doubtful if n == 1]
        return sum(map(self.weight, odd)), sum(map(len, odd))

    @cached_property
    def hardness(self) -> tuple[int, int]:
        """The difficulty, counting as algebraic a factor that has an algebraic equivalent."""
        hard = [
            part for part, n in self.doubtful if n == 1 and self.weight(part) and self.algebraic(part) is None
        ]
        return sum(1 if self.suits_solver(part) else self.weight(part) for part in hard), self.difficulty[1]

    def weight(self, poly: Poly) -> int:
        return sum(
            self._rank(index) * (self._rank(index) + min(degree(poly, index), 3))
            for index in self._moving(poly)
        )

    def written(self, quotient: Ratio) -> Expr:
        """As a sum over the powers of its hardest atom, so that a term that is constant shows as one."""
        moving = self._moving(quotient.top)
        if not moving or quotient.bottom.is_one():
            return self.reader.expr(quotient)
        index = max(moving, key=lambda index: (self._rank(index), index))
        parts = (part * RING.gen(index) ** n for n, part in enumerate(coefficients(quotient.top, index)))
        return Add(*(self.reader.factored(Ratio(part) / Ratio(quotient.bottom)) for part in parts))

    def has_isolated_zeros(self, poly: Poly) -> bool:
        """Whether it is a polynomial in the variable with a coefficient that is never zero."""
        moving = self._moving(poly)
        if len(moving) != 1 or self.reader.atoms[moving[0]] != self.x:
            return False
        return any(0 not in self.reader.signs(Ratio(part)) for part in coefficients(poly, moving[0]))

    def divisors(self, poly: Poly) -> Iterator[Poly]:
        """Coefficients that stand in the way of differentiating an atom out of a polynomial."""
        found: list[Poly] = []
        for index in sorted(self._moving(poly), key=lambda index: (-self._rank(index), -index)):
            parts, rank = coefficients(poly, index), self._rank(index)
            if rank == 2:
                found.append(parts[-1])
            elif rank == 1:
                found += [
                    parts[0],
                    parts[-1] * RING.gen(index) ** (len(parts) - 1),
                    RING.gen(index) ** (len(parts) - 1),
                ]
        if len(poly) <= 3 and any(self._rank(index) == 2 for index in self._moving(poly)):
            found += [
                multiplied((RING.gen(index), n) for index, n in monomial) for _, monomial in terms(poly)
            ]
        seen = []
        for divisor in (*found, ONE):
            moving = multiplied(factor for factor in factors(divisor)[1] if self.moves(factor[0]))
            if moving not in seen:
                seen.append(moving)
                yield moving

    def logarithm(self, poly: Poly) -> Ratio | None:
        """A function with the sign of a difference of two powers, in which the exponents are factors."""
        if any(self._rank(index) == 2 for index in self._moving(poly)) or self.weight(poly) == 0:
            return None
        return log_of_ratio(self.reader, poly)

    def algebraic(self, poly: Poly) -> Ratio | None:
        """A plainer function with the same sign that is algebraic in the variable."""
        if self.weight(poly) == 0:
            return self._unrooted(poly)
        value = self.logarithm(poly) or Ratio(poly)
        if self.weight(value.top) + self.weight(value.bottom) == 0:
            return value
        moving = self._moving(value.top)
        if (
            not moving
            or self.moves(value.bottom)
            or not all(isinstance(self.reader.atoms[n], log) for n in moving)
        ):
            return None
        slopes = [Ratio(value.top.derivative(index)) / Ratio(value.bottom) for index in moving]
        if self.moves(slopes[0].top) or any((slope / slopes[0]).constant is None for slope in slopes):
            return None
        scale = slopes[0]
        found = None
        if 0 not in self.reader.signs(Ratio((value / scale).bottom)):
            found = (exponential(self.reader, value / scale) - 1) * scale
        return found if found is not None and self.weight(found.top) == 0 else None

    def _conjugate(self, poly: Poly) -> Ratio | None:
        """A - B r, if the polynomial is A + B r for a square root r that moves."""
        for index in self._moving(poly)[-1:]:
            if self.weight(poly) == 0 and self.reader.rules.get(index, (0,))[0] == 2:
                return rewritten(poly, index, 1, -Ratio(RING.gen(index)))
        return None

    def _unrooted(self, poly: Poly) -> Ratio | None:
        conjugate = self._conjugate(poly)
        if conjugate is None or (signs := self.reader.signs(conjugate)) not in (PLUS, MINUS):
            return None
        return self.reader.reduced(conjugate * Ratio(poly) * min(signs))

    def falls_by_descartes(self, poly: Poly, low: Expr) -> bool:
        """Whether it is a polynomial whose coefficients about `low` are positive and then negative."""
        moving = self._moving(poly)
        if len(moving) != 1 or not low.is_Rational:
            return False
        atom = self.reader.atoms[moving[0]]
        if atom != self.x and not (
            low == 0 and atom.is_Pow and atom.base == self.x and atom.exp.is_Rational and atom.exp > 0
        ):
            return False
        shifted = rewritten(poly, moving[0], 1, Ratio(RING.gen(moving[0])) + exact(low)).top
        signs = [self.reader.signs(Ratio(part)) for part in coefficients(shifted, moving[0])]
        later = dropwhile(lambda sign: sign <= NOT_MINUS, signs)
        return all(sign <= NOT_PLUS for sign in later) and any(0 not in sign for sign in signs)

    def suits_solver(self, poly: Poly) -> bool:
        """Whether it is algebraic, in the parameters too, or looks like a lemma on a pair."""
        atoms = [self.reader.atoms[index] for index in support(poly)]
        is_pair = len(poly) <= 4 and sum(isinstance(atom, Phi) for atom in atoms) == 2
        return is_pair or all(_is_algebraic(atom, symbols_of(atom)) for atom in atoms)

    def zeros(self, poly: Poly) -> Iterator[Expr]:
        """Points at which a factor may vanish, where they can be written down."""
        for part, _ in factors(poly)[1]:
            if self.moves(part) and self.reader.signs(Ratio(part)) not in (PLUS, MINUS):
                if (point := solutions(self.reader, Ratio(part), self.x)) is not None:
                    yield point
                    if degree(part, self._moving(part)[0]) % 2 == 0:
                        yield -point
                elif (plainer := self.algebraic(part)) is not None:
                    yield from self.zeros(plainer.top)
                else:
                    yield from self._quadratic_zeros(part)
                    yield from self._zeros_of_norm(part)

    def _zeros_of_norm(self, poly: Poly) -> Iterator[Expr]:
        """A + B r, for a square root r, vanishes only where A^2 - B^2 r^2 does."""
        if (conjugate := self._conjugate(poly)) is not None:
            for point in self.zeros(self.reader.reduced(conjugate * Ratio(poly)).top):
                value = substitute(self.reader.expr(poly), {self.x: point})
                if size(point) <= _LARGEST_POINT and not (value.is_number and self.reader.prover.sign(value)):
                    yield point

    def _quadratic_zeros(self, poly: Poly) -> Iterator[Expr]:
        (index, *others) = sorted(support(poly))
        if not others and self.reader.atoms[index] == self.x and degree(poly, index) == 2:
            c, b, a = map(self.reader.expr, coefficients(poly, index))
            if (discriminant := b**2 - 4 * a * c) > 0:
                yield from ((-b + way * discriminant**S.Half) / (2 * a) for way in (-1, 1))
