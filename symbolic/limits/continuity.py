"""Limits by continuity and the arithmetic of oo, which settle every form that is not indeterminate."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import prod

from sympy import Abs, Expr, Integral, Max, Min, Mul, Piecewise, Pow, S, cos, log, sin

from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import substitute
from symbolic.core.domain import between
from symbolic.core.logic import TRUE, Compare, Formula, HasValue, conjuncts
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, Phi2, Phi_inv
from symbolic.core.sums import Total
from symbolic.definedness import piece_condition
from symbolic.limits.approach import Approach, approaches
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.regularity import SMOOTH_EVERYWHERE, of_outermost, smooth
from symbolic.limits.rewriting import NoValue, Rewriting
from symbolic.limits.stated import placings, stated_formulas, stated_values
from symbolic.real import real_apply

Solver = Callable[[Expr, Approach], Expr]


class Continuity:
    """With `solve`, which finds the limits of parts by any method, it is thorough; without, it is quick."""

    def __init__(self, approach: Approach, signs: Signs, solve: Solver | None = None) -> None:
        self._approach, self._signs, self._solve = approach, signs, solve
        self._found: dict[Expr, Expr] = {approach.variable: approach.point}

    def _part(self, expr: Expr) -> Expr:
        if expr not in self._found:
            if not self._approach.moves(expr):
                return expr
            self._found[expr] = self._solve(expr, self._approach) if self._solve else self.limit(expr)
        return self._found[expr]

    def limit(self, expr: Expr) -> Expr:
        if expr.is_Symbol or not self._approach.moves(expr):
            return self._part(expr)
        value = next(self._stated(expr), None)
        value = self._by_rule(expr) if value is None else value
        self._require(value in INFINITIES or is_finite(value))
        return value

    def _by_rule(self, expr: Expr) -> Expr:
        if isinstance(expr, Integral):
            return self._integral(expr)
        if isinstance(expr, Unspecified | Root):
            return self._implicit(expr)
        if isinstance(expr, Piecewise):
            return self._piecewise(expr)
        self._require(
            expr.is_Add
            or expr.is_Mul
            or expr.is_Pow
            or expr.is_Function
            or isinstance(expr, Min | Max | Total)
        )
        values = [self._part(argument) for argument in expr.args]
        infinite = {value for value in values if value in INFINITIES}
        if expr.is_Add or isinstance(expr, Total):
            self._require(len(infinite) < 2)
            return infinite.pop() if infinite else expr.func(*values)
        if expr.is_Mul:
            return self._product(values)
        if expr.is_Pow and infinite:
            return self._unbounded_power(*values)
        if isinstance(expr, Min | Max):
            return expr.func(*values) if infinite else real_apply(expr.func, *values)
        if isinstance(expr, Phi2) and values[2] not in INFINITIES:
            return self._bivariate(expr, *values)
        if infinite:
            self._require(
                isinstance(expr, (*SMOOTH_EVERYWHERE, Abs))
                or (isinstance(expr, log) and values[0] is S.Infinity)
            )
            self._require(not isinstance(expr, sin | cos))
        elif not isinstance(expr, Abs):
            if (value := self._at_edge(expr, values)) is not None:
                return value
            self._stay_inside(expr, values)
        return expr.func(*values) if infinite else real_apply(expr.func, *values)

    def _bivariate(self, expr: Phi2, s: Expr, t: Expr, rho: Expr) -> Expr:
        """Phi2 extends continuously to infinite arguments and to perfect correlation."""
        if self._sign(1 - rho**2) > 0:
            return Phi2(s, t, rho)
        self._require(self._near(between(expr.args[2], -1, 1)))
        if self._sign(rho) > 0:
            return real_apply(Min, Phi(s), Phi(t))
        return real_apply(Max, S.Zero, Phi(s) - Phi(-t))

    @staticmethod
    def _require(condition: bool) -> None:
        if not condition:
            raise Unknown

    def _sign(self, value: Expr) -> int:
        if value in INFINITIES:
            return 1 if value is S.Infinity else -1
        found = self._signs.of(value) if self._solve else self._signs.known(value)
        if found is None:
            raise Unknown
        return found

    def _near(self, formula: Formula) -> bool:
        if self._solve is None:
            return False
        with suppress(Unknown, NoValue):
            return Rewriting(formula, self._approach, self._signs).truth(formula)
        return self._signs.established(self._approach.eventually(formula))

    def _at_edge(self, expr: Expr, values: list[Expr]) -> Expr | None:
        """The limit of a power, log or Phi_inv whose argument tends to an edge of its domain from inside."""
        if self._solve is None or not isinstance(expr, Pow | log | Phi_inv):
            return None
        inner, end = expr.args[0], values[0]
        if isinstance(expr, Phi_inv) and self._signs.known(1 - end) == 0:
            return S.Infinity if self._near(Compare(inner, "<", 1)) else None
        if (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0) or self._signs.known(end) != 0:
            return None
        if expr.is_Pow and self._sign(values[1]) >= 0:
            return S.Zero if self._sign(values[1]) and self._near(Compare(inner, ">=", 0)) else None
        if self._near(Compare(inner, ">", 0)):
            return S.Infinity if expr.is_Pow else S.NegativeInfinity
        if expr.is_Pow and expr.exp.is_Integer and self._near(Compare(inner, "<", 0)):
            return (-1) ** expr.exp * S.Infinity
        return None

    def _stay_inside(self, expr: Expr, values: list[Expr]) -> None:
        """The limits of the arguments lie where the function is smooth."""
        moving = {self._approach.variable}
        at_limit = expr.func(*values, evaluate=False)
        if expr.is_Pow and not expr.exp.is_Integer:
            conditions: Formula = Compare(at_limit.base, ">", 0)
        else:
            conditions = of_outermost(at_limit, moving, True)
        for condition in conjuncts(conditions):
            self._require(isinstance(condition, Compare))
            found = self._sign(condition.difference)
            self._require(found != 0 and condition.op in ("!=", ">" if found > 0 else "<"))

    def _product(self, values: list[Expr]) -> Expr:
        if not any(value in INFINITIES for value in values):
            return Mul(*values)
        direction = prod(map(self._sign, values))
        self._require(direction != 0)
        return direction * S.Infinity

    def _unbounded_power(self, base: Expr, exponent: Expr) -> Expr:
        self._require(base is not S.NegativeInfinity and self._sign(base) > 0)
        growth = self._sign(exponent) * (1 if base is S.Infinity else self._sign(base - 1))
        self._require(growth != 0)
        return S.Infinity if growth > 0 else S.Zero

    def _piecewise(self, expr: Piecewise) -> Expr:
        for piece, condition in expr.args:
            if self._near(piece_condition(condition)):
                return self._part(piece)
            self._require(self._near(piece_condition(condition).negated()))
        raise Unknown

    def _implicit(self, expr: Unspecified | Root) -> Expr:
        values = [self._part(argument) for argument in expr.arguments]
        if not any(value in INFINITIES for value in values) and self._is_continuous_at(expr, values):
            return expr(*values)
        for call, formula in (
            stated_formulas(self._signs.goal, self._approach.variable) if self._solve else ()
        ):
            if call == expr and not self._is_circular(formula) and self._near(Compare(call, "==", formula)):
                return self._part(formula)
        moving = [argument for argument in expr.arguments if self._approach.moves(argument)]
        if self._solve is None or len(moving) > 1 or moving[0].is_Symbol:
            raise Unknown
        plain = expr(*(self._approach.variable if each == moving[0] else each for each in expr.arguments))
        return self._solve(plain, self._landing(moving[0]))

    def _is_circular(self, formula: Expr) -> bool:
        """Whether it holds a function that has a stated formula too."""
        defined = {call.head for call, _ in stated_formulas(self._signs.goal, self._approach.variable)}
        return any(call.head in defined for call in formula.atoms(Unspecified))

    def _is_continuous_at(self, expr: Unspecified | Root, values: list[Expr]) -> bool:
        places = zip(expr.parameters, expr.arguments, strict=True)
        moving = {parameter for parameter, argument in places if self._approach.moves(argument)}
        interior = smooth(expr(*expr.parameters), moving).at(dict(zip(expr.parameters, values, strict=True)))
        if isinstance(expr, Root):
            return self._near(HasValue(expr)) and self._signs.established(interior)
        if interior == TRUE or self._signs.holds(interior):
            return True
        return self._near(expr.in_domain) and self._signs.established(expr(*values).in_domain)

    def _landing(self, inner: Expr) -> Approach:
        """How an inner function approaches its limit, which it must not reach."""
        x, point = self._approach.variable, self._part(inner)
        if inner == x:
            return self._approach
        if point in INFINITIES:
            return Approach(x, point, -self._sign(point))
        for direction, op in ((1, ">"), (-1, "<")):
            if self._near(Compare(inner, op, point)):
                return Approach(x, point, direction)
        raise Unknown

    def _integral(self, integral: Integral) -> Expr:
        self._require(self._solve is not None and len(integral.limits) == 1)
        x, (variable, *ends) = self._approach.variable, integral.limits[0]
        values = [self._part(end) for end in ends]
        if variable != x and self._approach.moves(integral.function):
            point = self._approach.point
            self._require(point not in INFINITIES)
            self._require(self._signs.established(smooth(integral, {x}).at({x: point})))
            return substitute(integral, {x: point})
        for end, value in zip(ends, values, strict=True):
            # What lies between an end and its limit vanishes if the integrand is tame there, or converges.
            if self._approach.moves(end) and not self._is_tame(integral.function, variable, value):
                self._require(self._near(HasValue(Integral(integral.function, (variable, end, value)))))
        if values[0] == values[1]:
            return S.Zero
        whole = Integral(integral.function, (variable, *values))
        self._require(self._signs.established(HasValue(whole)))
        return whole

    def _is_tame(self, integrand: Expr, variable: Expr, point: Expr) -> bool:
        return point not in INFINITIES and self._signs.holds(
            smooth(integrand, {variable}).at({variable: point})
        )

    def _stated(self, expr: Expr) -> Iterator[Expr]:
        """Limits that follow from a hypothesis, by composition and up to a factor."""
        calls = sorted(filter(self._approach.moves, expr.atoms(Unspecified)), key=str)
        for limit, value in stated_values(self._signs.goal, Limit) if calls else ():
            for inner in dict.fromkeys(placings(limit, calls)):
                body = substitute(limit.body, {limit.variable: inner})
                factor, own = expr / body, set(filter(self._approach.moves, body.atoms(Unspecified)))
                if factor.has(*own) or len(factor.atoms(Unspecified)) >= len(expr.atoms(Unspecified)):
                    continue
                try:
                    landing = self._landing(inner)
                    sides = [side.direction for side in approaches(limit, self._signs.goal)[1]]
                    fits = landing.direction in sides and self._is_same(landing.point, limit.point)
                    if fits and self._approach.keeps_a_value(factor, self._signs):
                        yield self._product([value, self._part(factor)])
                except Unknown:
                    continue

    def _is_same(self, first: Expr, second: Expr) -> bool:
        return first == second or (is_finite(first - second) and self._signs.known(first - second) == 0)
