"""Systems of first-order ODEs for functions of time, given at one end."""

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Expr, ImmutableMatrix, Integral, Matrix, S, Symbol, exp

from symbolic.control.inputs import (
    Table,
    listing,
    number_or_formula,
    require_smooth,
    scalar,
    specialise,
    table_of,
)
from symbolic.control.riccati import Riccati
from symbolic.control.terms import readable, terms_in
from symbolic.core.applied import Unspecified
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import REAL
from symbolic.core.logic import AllOf, Compare, Formula
from symbolic.errors import InputError


class ODEs:
    """`ODEs({q: rate}, terminal={q: c}, at=T)` says dq/dt = rate and q(T) = c; `initial=` runs forward.

    `odes[q]` is dq/dt. A pair of matrices may stand for their entries.
    """

    def __init__(self, rates: Any, *, at: Any, initial: Any = None, terminal: Any = None):
        if (initial is None) == (terminal is None):
            raise InputError("Give either initial= or terminal=: the values at the time `at`.")
        self.rates = table_of(rates, "the rates")
        self.unknowns = tuple(self.rates)
        self.time = _time_of(self.unknowns)
        self.at = scalar(at)
        self.direction = 1 if terminal is None else -1
        self.values = table_of(initial if terminal is None else terminal, "the given values")
        if set(self.values) != set(self.unknowns):
            raise InputError(
                f"Give a value for each of {listing(self.unknowns)}, not {listing(self.values)}."
            )
        if any(given.has(self.time, *self.unknowns) for given in (self.at, *self.values.values())):
            raise InputError(f"The given values and their time must not depend on {self.time}.")
        names = {y.name for y in self.unknowns}
        for use in set().union(*(rate.atoms(Unspecified) for rate in self.rates.values())):
            if use.name in names and use not in self.rates:
                raise InputError(f"A rate holds {use}. Write each in {listing(self.unknowns)} alone.")

    def __getitem__(self, unknown: Any) -> Expr:
        return self.rates[unknown]

    def __repr__(self) -> str:
        return "\n".join(
            f"{y.diff(self.time)} = {rate},  {y(self.at)} = {self.values[y]}"
            for y, rate in self.rates.items()
        )

    def _rebuilt(self, rates: Mapping[Expr, Expr], values: Mapping[Expr, Expr], at: Expr) -> "ODEs":
        return ODEs(rates, at=at, **{"initial" if self.direction > 0 else "terminal": values})

    def subs(self, values: Any) -> "ODEs":
        """With values for parameters and functions. An unknown that is given a value loses its equation."""
        values = table_of(values, "the values")
        kept = [y for y in self.unknowns if y not in values]
        return self._rebuilt(
            {y: specialise(self.rates[y], values) for y in kept},
            {y: specialise(self.values[y], values) for y in kept},
            specialise(self.at, values),
        )

    def with_rates(self, rates: Any) -> "ODEs":
        """With other rates for some unknowns, such as printed ones."""
        return self._rebuilt({**self.rates, **table_of(rates, "the rates")}, self.values, self.at)

    def along(self, expr: Expr) -> Expr:
        """The expression with each unknown's derivative replaced by its rate."""
        return expr.xreplace({y.diff(self.time): rate for y, rate in self.rates.items()})

    def at_start(self, expr: Expr) -> Expr:
        """The expression at the time of the given values."""
        return substitute(expr.xreplace(self.values), {self.time: self.at})

    def riccati(self, unknown: Expr, discriminant_sign: str = "positive") -> Riccati:
        """The equation of one unknown, in the time elapsed. Other unknowns count as coefficients."""
        # Barrier rules take the coefficients as given, which would be circular if they depended on it.
        reached = {unknown}
        while more := {y for y in self.unknowns if y not in reached and any(self[x].has(y) for x in reached)}:
            reached |= more
        if coupled := [y for y in self.unknowns if y in reached - {unknown} and self[y].has(unknown)]:
            raise InputError(f"{unknown} is coupled to {listing(coupled)}. Use solve_numerically().")
        return _riccati(self, unknown, self.direction * self[unknown], discriminant_sign)

    def closed_forms(self, tau: Any = None, discriminant_sign: str = "positive") -> Table:
        """Candidate solutions after a time tau (by default, as functions of time), to claim by `solved_by`.

        Unknowns are taken one at a time: Riccati and Bernoulli equations with constant coefficients, and
        linear equations, which may leave an Integral.
        """
        taken = {self.time}.union(*(e.free_symbols for e in (*self.rates.values(), *self.values.values())))
        elapsed = fresh_symbol("u", taken | self.at.free_symbols)
        forms: dict[Expr, Expr] = {}
        while waiting := [y for y in self.unknowns if y not in forms]:
            ready = [y for y in waiting if not self[y].has(*(other for other in waiting if other != y))]
            if not ready:
                raise InputError(f"The equations of {listing(waiting)} are coupled. Use solve_numerically().")
            forms[ready[0]] = self._closed_form(ready[0], forms, elapsed, discriminant_sign)
        tau = self.direction * (self.time - self.at) if tau is None else scalar(tau)
        return Table((y, substitute(forms[y], {elapsed: tau})) for y in self.unknowns)

    def _closed_form(self, y: Expr, forms: dict[Expr, Expr], tau: Symbol, sign: str) -> Expr:
        rate = self.direction * self[y]
        if (bernoulli := _bernoulli(rate, y, self.values[y], tau)) is not None:
            return bernoulli
        equation = self.riccati(y, sign)
        if equation.is_constant or equation.a != 0:
            return equation.closed_form(tau)
        if equation.b == 0 and (area := self._area(rate, forms, tau, sign)) is not None:
            return equation.initial + area
        clock = {self.time: self.at + self.direction * tau}
        slope, source = (substitute(part.xreplace(forms), clock) for part in (equation.b, equation.c))
        u = fresh_symbol("w", slope.free_symbols | source.free_symbols | {tau})
        if (growth := self._area(equation.b, forms, tau, sign)) is None:
            growth = Integral(substitute(slope, {tau: u}), (u, 0, tau))
        # The growth stays inside the integral, where it cannot overflow.
        carried = exp(growth - substitute(growth, {tau: u})) * substitute(source, {tau: u})
        return equation.initial * exp(growth) + (Integral(carried, (u, 0, tau)) if source != 0 else 0)

    def _area(self, rate: Expr, forms: dict[Expr, Expr], tau: Symbol, sign: str) -> Expr | None:
        """The integral of a sum of polynomials, each in one unknown that solves a Riccati equation."""
        area = S.Zero
        for term, coefficient in terms_in(rate, (self.time,)).items():
            y, power = term.as_base_exp()
            if term == 1:
                area += coefficient * tau
            elif y in forms and power.is_Integer and power > 0 and _is_quadratic(self[y], y):
                if not (equation := self.riccati(y, sign)).is_constant:
                    return None
                area += coefficient * equation.integral(term, y, tau)
            else:
                return None
        return area

    def solved_by(self, forms: Any, tau: Symbol | None = None) -> Formula:
        """That these functions of tau (by default, of time) meet their equations and their given values."""
        forms = table_of(forms, "the solutions")
        if tau is not None and not isinstance(tau, Symbol):
            raise InputError(
                f"tau must be a symbol, but got {tau}. Leave it out for functions of {self.time}."
            )
        clock, start, speed = (self.time, self.at, 1) if tau is None else (tau, S.Zero, self.direction)
        now = {} if tau is None else {self.time: self.at + self.direction * tau}
        parts = []
        for y, form in forms.items():
            require_smooth(form, (clock,), "A solution must be differentiable")
            if missing := [other for other in self.unknowns if other not in forms and self[y].has(other)]:
                raise InputError(f"The equation of {y} holds {listing(missing)}. Give its solution too.")
            rate = substitute(self[y].xreplace(forms), now)
            parts.append(Compare(form.diff(clock), "==", speed * rate))
            parts.append(Compare(substitute(form, {clock: start}), "==", self.values[y]))
        return AllOf(*parts)


def matrix_riccati(
    A: Any, B: Any, Q: Any, R: Any, *, terminal: Any, horizon: Any, time: Symbol
) -> tuple[Any, ODEs]:
    """A symmetric matrix P, and its ODEs -dP/dt = A'P + PA - P B R^-1 B' P + Q, P(horizon) = terminal."""
    A, B, Q, R, terminal = (_matrix(part) for part in (A, B, Q, R, terminal))
    n, m = B.shape
    for name, part, size in (("A", A, n), ("Q", Q, n), ("R", R, m), ("terminal", terminal, n)):
        if part.shape != (size, size):
            raise InputError(f"B is {n} by {m}, so {name} must be {size} by {size}, not {part.shape}.")
        if name != "A" and part != part.T:
            raise InputError(f"{name} must be symmetric.")
    if R.det() == 0:
        raise InputError("R must be invertible: every control needs a cost.")
    P = ImmutableMatrix(
        n, n, lambda i, j: Unspecified.declare(f"P_{min(i, j) + 1}_{max(i, j) + 1}", {time: REAL})
    )
    rates = (P * B) * R.inv() * (B.T * P) - A.T * P - P * A - Q
    upper = [(i, j) for i in range(n) for j in range(i, n)]
    return P, ODEs({P[k]: rates[k] for k in upper}, terminal={P[k]: terminal[k] for k in upper}, at=horizon)


def _matrix(value: Any) -> Matrix:
    rows = value.tolist() if hasattr(value, "tolist") else value
    rows = [row if isinstance(row, list) else [row] for row in (rows if isinstance(rows, list) else [rows])]
    if len({len(row) for row in rows}) != 1:
        raise InputError(f"The rows of a matrix must have one length, but got {value!r}.")
    return Matrix([[number_or_formula(entry) for entry in row] for row in rows])


def _time_of(unknowns: tuple[Expr, ...]) -> Symbol:
    for y in unknowns:
        if not is_function_of_time(y, unknowns[0].args[-1] if unknowns[0].args else None):
            raise InputError(
                f'Each unknown must be a function of one time, from d.function("q", t), not {y}.'
            )
    if not unknowns:
        raise InputError("There is no equation. Give each unknown with its rate, as in {q: 1 - q**2}.")
    return unknowns[0].args[-1]


def is_function_of_time(y: Expr, time: Any) -> bool:
    return isinstance(y, Unspecified) and y.orders == (0,) and y.arguments == y.parameters == (time,)


def _is_quadratic(rate: Expr, y: Expr) -> bool:
    return set(terms_in(rate, (y,))) <= {y**2, y, S.One}


def _riccati(odes: ODEs, y: Expr, rate: Expr, sign: str) -> Riccati:
    """Coefficients by plain differentiation, since barrier conditions are stated in them."""
    z = sympy.Dummy(real=True)
    rate = rate.xreplace({y: z})
    if not rate.is_polynomial(z) or rate.diff(z, 3).expand() != 0:
        raise InputError(
            f"The rate of {y} is not a polynomial of degree 2 or less in it. Use solve_numerically()."
        )
    a, b, c = (rate.diff(z, n).xreplace({z: S.Zero}) / sympy.factorial(n) for n in (2, 1, 0))
    return Riccati(a, b, c, odes.values[y], odes.time, sign)


def _bernoulli(rate: Expr, y: Expr, initial: Expr, tau: Symbol) -> Expr | None:
    """The positive solution of y' = b y + c y^n, for n other than 0 and 2: y^(1 - n) is then linear."""
    terms = terms_in(rate, (y,))
    slope = terms.pop(y, S.Zero)
    if len(terms) != 1:
        return None
    ((term, source),) = terms.items()
    base, n = term.as_base_exp()
    if base != y or n == 2 or any(part.has(*y.arguments) for part in (n, slope, source)):
        return None
    power, slope, source = (readable((1 - n) * part, ()) for part in (S.One, slope, source))
    return Riccati(0, slope, source, initial**power).closed_form(tau) ** (1 / power)
