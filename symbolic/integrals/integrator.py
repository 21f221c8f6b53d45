"""The value of an integral by rules, each of which also shows that it converges."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from sympy import Add, Expr, Mul, Pow, S, Symbol, atan, erf, erfc, exp, log, pi, rf, sqrt

from symbolic.algebra.normal_form import is_zero
from symbolic.core.applied import Unspecified
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.logic import TRUE, AllOf, Compare
from symbolic.core.special import Phi, Phi_inv, phi
from symbolic.definedness import has_value
from symbolic.integrals.antiderivatives import lowered, outer_function, own_guess, sympy_guess
from symbolic.integrals.convergence import converges
from symbolic.integrals.gaussian import gaussian_integral
from symbolic.integrals.pieces import KINKS, pieces
from symbolic.integrals.span import Span, order
from symbolic.integrals.terms import polynomial, power_and_exponent, terms_of, without_exponentials
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.evaluation import one_sided
from symbolic.limits.nodes import constants_have_values, outermost
from symbolic.limits.regularity import continuous, smooth
from symbolic.limits.stated import stated_formulas
from symbolic.real import real_derivative

_DEEPEST = 4


class Integrator:
    """If `partly`, a term that no rule closes is left as an integral, once it is shown to converge."""

    def __init__(self, signs: Signs, partly: bool = False) -> None:
        self._signs, self._partly = signs, partly
        self._depth = 0
        self.rules: list[str] = []
        """The names of those that were used."""

    def integral(self, integrand: Expr, span: Span) -> Expr:
        t, signs = span.variable, self._signs
        if span.low == span.high or integrand is S.Zero:
            return S.Zero
        integrand = self._with_exponentials(integrand, t)
        # An integrand that is smooth on the closed range needs neither cuts nor a direction.
        if self._is_smooth_throughout(integrand, span):
            with suppress(Unknown):
                return self._termwise(integrand, span, (self._gaussian, self._across_closed_range))
        direction = order(span.low, span.high, signs)
        if direction == 0:
            return S.Zero
        parts = pieces(integrand, span if direction > 0 else span.flipped(), signs)
        if len(parts) > 1:
            self.rules.append("cutting the range")
        return direction * Add(*(self._of_piece(*part) for part in parts))

    def diverges(self, integrand: Expr, span: Span) -> bool:
        """Whether an antiderivative has no finite limit at an end. False shows nothing."""
        t, signs = span.variable, self._signs
        direction = order(span.low, span.high, signs)
        for piece, part in (
            pieces(integrand, span if direction > 0 else span.flipped(), signs) if direction else ()
        ):
            with suppress(Unknown):
                guess = own_guess(piece, t, signs)
                if part.holds(continuous(piece, {t}), signs):
                    found = self._checked(
                        sympy_guess(piece, t, signs) if guess is None else guess, piece, part
                    )
                    if any(one_sided(found, end, signs).value in (None, *INFINITIES) for end in part.ends):
                        return True
        return False

    def _is_smooth_throughout(self, integrand: Expr, span: Span) -> bool:
        t, signs = span.variable, self._signs
        if integrand.has(*KINKS) or not span.holds_closed(smooth(integrand, {t}), signs):
            return False
        needed = constants_have_values(integrand, t)
        if needed == TRUE or not span.is_bounded or signs.evident(span.high - span.low):
            return True
        return signs.holds(needed)

    def _with_exponentials(self, integrand: Expr, t: Symbol) -> Expr:
        def is_exponential(node: Expr) -> bool:
            if not node.is_Pow or t in node.base.free_symbols or t not in node.exp.free_symbols:
                return False
            return self._signs.known(node.base) == 1

        return integrand.replace(is_exponential, lambda node: exp(node.exp * log(node.base)))

    def _of_piece(self, integrand: Expr, span: Span) -> Expr:
        if not span.holds(continuous(integrand, {span.variable}), self._signs):
            raise Unknown
        with suppress(Unknown):
            return self._by_stated_slope(integrand, span)
        rules = [self._gaussian, self._by_own_guess, self._gamma, self._by_substitution, self._by_parts]
        rules += [self._left_alone] if self._partly else [self._by_sympy_guess]
        with suppress(Unknown):
            return self._termwise(integrand, span, tuple(rules))
        if integrand in terms_of(integrand, span.variable):
            raise Unknown
        return self._by_first(integrand, span, (self._by_own_guess, rules[-1]))

    def _termwise(self, integrand: Expr, span: Span, rules: tuple[Callable[[Expr, Span], Expr], ...]) -> Expr:
        terms = terms_of(integrand, span.variable)
        return Add(*(weight * self._by_first(term, span, rules) for term, weight in terms.items()))

    def _by_first(self, term: Expr, span: Span, rules: tuple[Callable[[Expr, Span], Expr], ...]) -> Expr:
        used = len(self.rules)
        for rule in rules:
            with suppress(Unknown):
                if is_finite(value := rule(term, span)):
                    return value
            del self.rules[used:]
        raise Unknown

    def _deeper(self, integrand: Expr, span: Span, rule: str) -> Expr:
        if self._depth == _DEEPEST:
            raise Unknown
        self.rules.append(rule)
        self._depth += 1
        try:
            return self.integral(integrand, span)
        finally:
            self._depth -= 1

    def _gaussian(self, term: Expr, span: Span) -> Expr:
        self.rules.append("the Gaussian rules")
        return gaussian_integral(term, span, self._signs)

    def _left_alone(self, term: Expr, span: Span) -> Expr:
        if not converges(term, span, self._signs):
            raise Unknown
        return span.integral(term)

    def _checked(self, guess: Expr | None, term: Expr, span: Span, closed: bool = False) -> Expr:
        """The guess, once it is shown to be smooth on the range and to have the term as its derivative."""
        if guess is None:
            raise Unknown
        t, signs = span.variable, self._signs
        holds = span.holds_closed if closed else span.holds
        is_negative = span.holds_closed if closed else partial(span.holds, quickly=True)
        for logarithm in sorted(guess.atoms(log), key=str):
            negative = Compare(logarithm.args[0], "<", 0)
            if t in logarithm.free_symbols and not term.has(logarithm) and is_negative(negative, signs):
                guess = guess.xreplace({logarithm: log(-logarithm.args[0])})
        if not (holds(smooth(guess, {t}), signs) and holds(has_value(guess), signs)):
            raise Unknown
        error = real_derivative(guess, t) - term
        for way in (span, span.flipped()) if closed and span.is_bounded else (span,):
            is_empty = way.is_bounded and signs.evident(way.high - way.low) == -1
            if not is_empty and not is_zero(error, way.within(signs.goal), signs.prover):
                raise Unknown
        self.rules.append("an antiderivative, checked by differentiation")
        return guess

    def _across_closed_range(self, term: Expr, span: Span) -> Expr:
        if not span.is_bounded:
            raise Unknown
        t = span.variable
        found = self._checked(own_guess(term, t, self._signs), term, span, closed=True)
        return substitute(found, {t: span.high}) - substitute(found, {t: span.low})

    def _by_own_guess(self, term: Expr, span: Span) -> Expr:
        return span.change(
            self._checked(own_guess(term, span.variable, self._signs), term, span), self._signs
        )

    def _by_sympy_guess(self, term: Expr, span: Span) -> Expr:
        return span.change(
            self._checked(sympy_guess(term, span.variable, self._signs), term, span), self._signs
        )

    def _by_stated_slope(self, integrand: Expr, span: Span) -> Expr:
        """Take off a multiple of a slope that a hypothesis gives, so that its largest term is gone."""
        t, signs = span.variable, self._signs
        for call, slope in stated_formulas(signs.goal, t):
            primitive = lowered(call, t)
            terms, own = terms_of(integrand, t), terms_of(slope, t)
            largest = max(own, key=lambda term: (term.count_ops(), str(term)), default=None)
            if primitive and largest in terms and signs.known(own[largest]):
                if not span.holds(smooth(primitive, {t}) & Compare(call, "==", slope), signs):
                    continue
                weight = terms[largest] / own[largest]
                rest = Add(
                    *(
                        (terms.get(term, 0) - weight * own.get(term, 0)) * term
                        for term in {**terms, **own}
                        if term != largest
                    )
                )
                return weight * span.change(primitive, signs) + self._deeper(
                    rest, span, "a stated derivative"
                )
        raise Unknown

    def _gamma(self, term: Expr, span: Span) -> Expr:
        """t^p exp(-rate t) on (0, oo): scaled to rate 1, with p lowered by whole steps while it converges."""
        t, signs = span.variable, self._signs
        power, exponent, others = power_and_exponent(term, t)
        line = polynomial(exponent, t, 1)
        if others or line is None or (span.low, span.high) != (0, S.Infinity):
            raise Unknown
        if signs.known(line[1]) != -1 or signs.known(power + 1) != 1:
            raise Unknown
        steps = 0
        while steps < 64 and signs.known(power - steps) == 1:
            steps += 1
        least = power - steps
        if least not in (0, -S.Half) and not self._partly:
            raise Unknown
        core = {S.Zero: S.One, -S.Half: sqrt(pi)}.get(least, span.integral(t**least * exp(-t)))
        self.rules.append("the recurrence of the gamma integral")
        return exp(line[0]) * rf(least + 1, steps) * core / (-line[1]) ** (power + 1)

    def _by_substitution(self, term: Expr, span: Span) -> Expr:
        """u = inner(t), where inner is smooth and its derivative is never zero."""
        t, signs = span.variable, self._signs
        u = fresh_symbol(
            "u",
            {
                *term.atoms(Symbol),
                *signs.goal.symbols,
                *signs.goal.domains,
                *span.integral(term).free_symbols,
            },
        )
        for inner, outer in _substitutions(term, t, u):
            with suppress(Unknown):
                if span.holds(
                    AllOf(smooth(inner, {t}), Compare(inner.diff(t), "!=", 0)), signs, quickly=True
                ):
                    image = Span(t, *span.end_values(inner, signs))
                    return self._deeper(substitute(outer, {u: t}), image, "a change of variable")
        raise Unknown

    def _by_parts(self, term: Expr, span: Span) -> Expr:
        t, signs = span.variable, self._signs
        for kept, raised in _partitions(term, t, signs):
            with suppress(Unknown):
                if span.holds(smooth(kept, {t}), signs):
                    raised = self._checked(raised, term / kept, span)
                    ends = span.change(kept * raised, signs)
                    return ends - self._deeper(
                        real_derivative(kept, t) * raised, span, "integration by parts"
                    )
        raise Unknown


def _substitutions(term: Expr, t: Symbol, u: Symbol) -> Iterator[tuple[Expr, Expr]]:
    """An inner function, and the integrand in terms of its value."""
    undoing = {Phi_inv: Phi(u), log: exp(u)}
    for inner in outermost(term, (Phi_inv, log)):
        if t in inner.free_symbols and (line := polynomial(inner.args[0], t, 1)):
            outer = (term / inner.diff(t)).xreplace({inner: u})
            outer = substitute(outer, {t: (undoing[inner.func] - line[0]) / line[1]})
            yield inner, outer.replace(log, without_exponentials)
    if term.has(exp, phi, Phi) and any(
        p.base == t and p.exp.is_Rational and p.exp.q == 2 for p in term.atoms(Pow)
    ):
        yield sqrt(t), 2 * u * substitute(term, {t: u**2})
    for call in outermost(term, Unspecified):
        moving = [argument for argument in call.arguments if t in argument.free_symbols]
        if (
            len(moving) == 1
            and t not in moving
            and (outer := outer_function(term, t, moving[0], u)) is not None
        ):
            yield moving[0], outer


def _partitions(term: Expr, t: Symbol, signs: Signs) -> Iterator[tuple[Expr, Expr | None]]:
    """A factor to differentiate, and a guess at an antiderivative of the rest."""
    factors = Mul.make_args(term)
    calls = sorted(
        (call for call in term.atoms(Unspecified) if t in call.free_symbols), key=lambda call: call.name
    )
    if calls:
        # Derivatives always move off the same function, so that equal integrals come to look alike.
        first = calls[0]
        is_alone = first in factors and sum(call.name == first.name for call in calls) == 1
        if is_alone and first != term and (primitive := lowered(first, t)):
            yield term / first, primitive
        return
    for factor in factors:
        base, power = factor.as_base_exp()
        if isinstance(base, Phi | erf | erfc | log | atan) and power.is_Integer and power > 0:
            yield factor, own_guess(term / factor, t, signs)
