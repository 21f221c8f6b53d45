"""An expression near a point, rewritten over a scale so that it can be expanded."""

from sympy import (
    Abs,
    Add,
    Basic,
    Expr,
    Integral,
    Max,
    Min,
    Mul,
    Piecewise,
    S,
    Symbol,
    atan,
    cos,
    cosh,
    erf,
    erfc,
    exp,
    log,
    pi,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)

from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import substitute
from symbolic.core.logic import SIGNS, AllOf, AnyOf, Compare, Formula, HasValue
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.definedness import piece_condition
from symbolic.limits.approach import Approach
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.expansion import Expansion, Monomial, Term, as_product, tidy
from symbolic.limits.regularity import smooth
from symbolic.limits.series import distributed

_MOST_PEELS = 24


class NoValue(Exception):
    """The expression has no value at points as near as one likes."""


class Rewriting:
    """With a `phase`, only those points count at which the one unbounded angle is the phase, modulo 2 pi."""

    def __init__(self, subject: Basic, approach: Approach, signs: Signs, phase: Expr | None = None) -> None:
        self.expansion = Expansion(signs)
        self.angles: dict[Expr, Expr] = {}
        self._approach, self._signs, self._phase = approach, signs, phase
        self._logs: dict[Symbol, Expr] = {}
        self._log_sizes: dict[Symbol, Monomial] = {}
        self._done = {approach.variable: approach.in_terms_of(self.expansion.new_member(0))}
        self._remainders: dict[Expr, Expr] = {}
        self._subject = subject

    def limit(self, expr: Expr) -> Expr:
        return self._limit(self._prepared(expr))

    def truth(self, formula: Formula) -> bool:
        """Whether the formula is true in the end; if not, it is false in the end."""
        if isinstance(formula, AllOf | AnyOf):
            return (all if isinstance(formula, AllOf) else any)(map(self.truth, formula.args))
        if not isinstance(formula, Compare):
            raise Unknown
        gap = self._prepared(formula.left) - self._prepared(formula.right)
        if formula.op in ("==", "!="):
            return (self.expansion.leading(gap) is None) == (formula.op == "==")
        return self.expansion.sign(gap) in SIGNS[formula.op]

    def _limit(self, prepared: Expr) -> Expr:
        value = self.expansion.limit(prepared)
        if not (value in INFINITIES or is_finite(value)):
            raise Unknown
        return value

    def _prepared(self, expr: Expr) -> Expr:
        if expr not in self._done:
            self._done[expr] = self._rewritten(expr) if self._approach.moves(expr) else expr
            if not is_finite(self._done[expr]):
                raise Unknown
        return self._done[expr]

    def _rewritten(self, expr: Expr) -> Expr:
        if isinstance(expr, Piecewise):
            for piece, condition in expr.args:
                if self.truth(piece_condition(condition)):
                    return self._prepared(piece)
            raise NoValue
        if isinstance(expr, Integral | Unspecified | Root):
            return self._implicit(expr)
        if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function or isinstance(expr, Min | Max)):
            raise Unknown
        args = [self._prepared(argument) for argument in expr.args]
        if expr.is_Add or expr.is_Mul:
            return expr.func(*args)
        if expr.is_Pow:
            return self._power(*args)
        return self._function(expr, args)

    def _function(self, expr: Expr, args: list[Expr]) -> Expr:
        u = args[0]
        match expr:
            case exp():
                return self._exp(u)
            case log():
                return self._log(u)
            case Abs():
                return self._absolute(u)
            case sign():
                return S(self.expansion.sign(u))
            case Min() | Max():
                for other in args[1:]:
                    u = self._extreme(u, other, 1 if isinstance(expr, Max) else -1)
                return u
            case sin() | cos():
                return expr.func(self._angle(u))
            case tan():
                return sin(self._angle(u)) * self._power(cos(self._angle(u)), S.NegativeOne)
            case sinh() | cosh():
                return (self._exp(u) + (1 if isinstance(expr, cosh) else -1) * self._exp(-u)) / 2
            case tanh():
                return 1 - 2 / (self._exp(2 * u) + 1)
            case atan():
                end = self._limit(u)
                return sign(end) * pi / 2 - atan(1 / u) if end in INFINITIES else atan(u)
            case erf() | erfc() if self._limit(u) not in INFINITIES:
                return expr.func(u)
            case erf():
                return 1 - 2 * self._normal(-sqrt(2) * u)
            case erfc():
                return 2 * self._normal(-sqrt(2) * u)
            case phi():
                return self._density(u)
            case Phi():
                return self._normal(u)
            case Psi():
                return 1 / self._density(u) - Psi(-u) if self._limit(u) is S.Infinity else Psi(u)
            case Phi_inv():
                return self._quantile(u)
            case Phi2():
                return self._bivariate(*args)
        raise Unknown

    def _absolute(self, u: Expr) -> Expr:
        try:
            return self.expansion.sign(u) * u
        except Unknown:
            centre = self._limit(u)
        if centre in INFINITIES:
            raise Unknown
        # An oscillation has no sign, but taking sizes brings no two numbers further apart.
        return Abs(centre, evaluate=False) + self._remainder(Abs(u, evaluate=False), u - centre)

    def _extreme(self, first: Expr, second: Expr, direction: int) -> Expr:
        try:
            return second if self.expansion.sign(second - first) == direction else first
        except Unknown:
            return (first + second + direction * self._absolute(second - first)) / 2

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if exponent.is_Integer:
            if exponent < 0 and self.expansion.leading(base) is None:
                raise NoValue
            return base**exponent
        direction = self.expansion.sign(base)
        if direction > 0:
            if self.expansion.fastest(exponent) is None:
                return base**exponent
            return self._exp(distributed(exponent, self._log(base)))
        if direction == 0 and self.expansion.sign(exponent) > 0:
            return S.Zero
        raise NoValue if exponent.is_Rational else Unknown

    def _log(self, u: Expr) -> Expr:
        if self.expansion.sign(u) <= 0:
            raise NoValue
        return self._log_of_size(u)

    def _log_of_size(self, u: Expr) -> Expr:
        """log |u|, where u is not zero."""
        if self.expansion.fastest(u) is None:
            return log(self._signs.of(u) * u)
        if isinstance(u, exp):
            return u.args[0]
        if u.is_Mul:
            return Add(*map(self._log_of_size, u.args))
        if u.is_Pow:
            return distributed(u.exp, self._log_of_size(u.base))
        size = self._leading(u).monomial
        growth = Add(*(distributed(power, self._log_of(member)) for member, power in size.items() if power))
        return growth + log(distributed(self.expansion.sign(u) / as_product(size), u))

    def _leading(self, nonzero: Expr) -> Term:
        term = self.expansion.leading(nonzero)
        if term is None:
            raise Unknown
        return term

    def _log_of(self, member: Symbol) -> Expr:
        if member not in self._logs:
            slowest = self.expansion.new_member(0)
            self._logs[member], self._log_sizes[member] = slowest, {slowest: S.One}
        return self._logs[member]

    def _exp(self, u: Expr) -> Expr:
        """Powers of the scale for the growing terms of u, times exp of what converges."""
        growing, rest, _ = self.expansion.divided(u)
        powers = [exp(rest)]
        for slower, power in growing:
            left = distributed(slower, power)
            for _ in range(_MOST_PEELS):
                peeled = self._peeled(left)
                if peeled is None:
                    break
                member, weight = peeled
                powers.append(member ** tidy(weight))
                left -= distributed(weight, self._logs[member])
            else:
                raise Unknown
        return Mul(*powers)

    def _peeled(self, growing: Expr) -> tuple[Symbol, Expr] | None:
        """A member of the scale, and the multiple of its log that takes a term off; None if none is left."""
        plain = [self._as_term(term) for term in Add.make_args(growing)]
        term = plain[0] if all(plain) else self.expansion.leading(growing)
        if term is None or growing is S.Zero:
            return None
        scale = self.expansion.scale
        position = len(scale)
        for member in reversed([member for member in scale if member in self._logs]):
            order = self.expansion.compare(term.monomial, self._log_sizes[member])
            if order == 0:
                return member, term.coefficient
            if order > 0:
                break
            position = scale.index(member)
        member = self.expansion.new_member(position)
        self._logs[member] = (
            as_product(term.monomial) if all(plain) else distributed(1 / term.coefficient, growing)
        )
        self._log_sizes[member] = term.monomial
        return member, term.coefficient

    def _as_term(self, product: Expr) -> Term | None:
        coefficient, varying = product.as_independent(*self.expansion.scale, as_Add=False)
        monomial: Monomial = {}
        for base, power in (factor.as_base_exp() for factor in Mul.make_args(varying)):
            if base not in self.expansion.scale:
                return None
            monomial[base] = monomial.get(base, S.Zero) + power
        return Term(coefficient, monomial)

    def _angle(self, u: Expr) -> Expr:
        """The angle with its growing part reduced modulo 2 pi."""
        if self._limit(u) not in INFINITIES:
            return u
        growing, rest, _ = self.expansion.divided(u)
        whole = Add(*(distributed(*pair) for pair in growing))
        pace = whole.primitive()[0].p * (-1 if whole.could_extract_minus_sign() else 1)
        turning = whole / pace
        if turning not in self.angles:
            if self._phase is not None and (self.angles or turning.free_symbols & self._signs.wandering):
                raise Unknown
            self.angles[turning] = (
                self._signs.wanderer("angle", self._subject) if self._phase is None else self._phase
            )
        return pace * self.angles[turning] + rest

    def _density(self, u: Expr) -> Expr:
        return self._exp(-(u**2) / 2) / sqrt(2 * pi) if self._limit(u) in INFINITIES else phi(u)

    def _normal(self, u: Expr) -> Expr:
        end = self._limit(u)
        if end is S.Infinity:
            return 1 - self._density(u) * Psi(-u)
        return self._density(u) * Psi(u) if end is S.NegativeInfinity else Phi(u)

    def _remainder(self, of: Expr, bound: Expr) -> Expr:
        """O(bound), as a bounded unknown that is the same each time `of` is met."""
        if of not in self._remainders:
            self._remainders[of] = self._signs.wanderer("bounded", self._subject)
        return self._remainders[of] * bound

    def _quantile(self, p: Expr) -> Expr:
        if self.expansion.sign(p) <= 0 or self.expansion.sign(1 - p) <= 0:
            raise NoValue
        for direction, tail in ((-1, p), (1, 1 - p)):
            if self._signs.vanishes(self._limit(tail)):
                # With L = -log(tail), the square of the quantile is 2 L - log(4 pi L) + O(log(L)/L).
                depth = -self._log(tail)
                error = self._remainder(Phi_inv(tail, evaluate=False), self._log(depth) / depth)
                return direction * sqrt(2 * depth - self._log(4 * pi * depth) + error)
        return Phi_inv(p)

    def _bivariate(self, s: Expr, t: Expr, rho: Expr) -> Expr:
        if self.expansion.sign(1 - rho**2) <= 0:
            raise NoValue
        whole = Phi2(s, t, rho, evaluate=False)
        for u, other in ((s, t), (t, s)):
            if self._limit(u) is S.NegativeInfinity:
                # The event also puts the sum of the two normals below s + t.
                levels = (s + t) / sqrt(2 + 2 * rho), other
                for level in levels if self._limit(other) is S.NegativeInfinity else ():
                    u = self._extreme(u, level, -1)
                return self._remainder(whole, self._normal(u))
            if self._limit(u) is S.Infinity and self._limit(other) is not S.NegativeInfinity:
                return self._normal(other) + self._remainder(whole, self._normal(-u))
        if not self._signs.vanishes(1 - self._limit(rho) ** 2):
            return Phi2(s, t, rho)
        # The slope in rho is at most 1/(2 pi sqrt(1 - rho^2)).
        error = self._remainder(whole, sqrt(1 - rho**2))
        if self.expansion.sign(rho) > 0:
            return Phi(t if self.expansion.sign(s - t) > 0 else s) + error
        return (Phi(s) - Phi(-t) if self.expansion.sign(s + t) > 0 else 0) + error

    def _implicit(self, expr: Integral | Unspecified | Root) -> Expr:
        """A function with no closed form, where it is smooth at the limit of its arguments."""
        slots = {}

        def opened(argument: Expr) -> Expr:
            if not self._approach.moves(argument):
                return argument
            slot = self._signs.wanderer("argument", self._subject)
            slots[slot] = self._prepared(argument)
            return slot

        if isinstance(expr, Integral):
            if len(expr.limits) > 1 or self._approach.moves(expr.function):
                raise Unknown
            variable, *ends = expr.limits[0]
            function = Integral(expr.function, (variable, *map(opened, ends)))
        else:
            function = expr(*map(opened, expr.arguments))
        limits = {slot: self._limit(argument) for slot, argument in slots.items()}
        if any(
            value in INFINITIES or value.free_symbols & self._signs.wandering for value in limits.values()
        ):
            raise Unknown
        needed = smooth(function, slots.keys()).at(limits)
        if isinstance(expr, Root):
            needed = AllOf(needed, self._approach.eventually(HasValue(expr)))
        if not self._signs.established(needed):
            raise Unknown
        return substitute(function, slots)
