"""Systems of stochastic differential equations, and Itô's formula for functions of their state."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from sympy import Add, Expr, Matrix, S, Symbol

from symbolic.control.inputs import Table, listing, require_smooth, scalar, specialise, symbols_of, table_of
from symbolic.control.solving import solve
from symbolic.control.terms import readable
from symbolic.core.binding import substitute
from symbolic.core.logic import AllOf, Compare, Formula
from symbolic.errors import InputError


class Increment(Symbol):
    """dt, or the increment of a Brownian motion."""


dt = Increment("dt", real=True)


def brownian(names: str) -> Any:
    """The increments of standard Brownian motions: `dW, dZ = brownian("dW dZ")`."""
    words = names.replace(",", " ").split() if isinstance(names, str) else []
    if not words or "dt" in words or len(set(words)) < len(words):
        raise InputError(f'Name each increment once, as in brownian("dW dZ"), but got {names!r}.')
    increments = tuple(Increment(word, real=True) for word in words)
    return increments[0] if len(increments) == 1 else increments


class SDE:
    """`SDE({x: mu * dt + sigma * dW}, time=t)`: each state with its differential.

    A pair (vector of states, vector of differentials) may stand for several. Brownian motions are
    independent unless `correlations={(dW, dZ): rho}` says otherwise.
    """

    def __init__(self, differentials: Any, time: Symbol, correlations: Mapping[Any, Any] | None = None):
        self.differentials = table_of(differentials, "the differentials")
        self.states = symbols_of(list(self.differentials), "state")
        if not isinstance(time, Symbol) or isinstance(time, Increment) or time in self.states:
            raise InputError(f"The time must be a symbol of its own, such as t, but got {time!r}.")
        if not self.states:
            raise InputError("An SDE needs a state, as in SDE({x: mu*dt + sigma*dW}, time=t).")
        self.time = time
        self._correlations = dict(_correlation(*item) for item in (correlations or {}).items())
        found = set().union(*(d.atoms(Increment) for d in self.differentials.values()), *self._correlations)
        self.noises = tuple(sorted(found - {dt}, key=str))
        rows = [_coefficients(x, self.differentials[x], (dt, *self.noises)) for x in self.states]
        self.drifts = Matrix([row[0] for row in rows])
        self.volatilities = Matrix(len(rows), len(self.noises), [v for row in rows for v in row[1:]])
        size = len(self.noises)
        self.correlation = Matrix(size, size, lambda i, j: self._between(self.noises[i], self.noises[j]))

    def _between(self, first: Expr, second: Expr) -> Expr:
        return S.One if first == second else self._correlations.get(frozenset((first, second)), S.Zero)

    def __repr__(self) -> str:
        return "\n".join(f"d{state} = {differential}" for state, differential in self.differentials.items())

    def _smooth(self, f: Any) -> Expr:
        f = scalar(f)
        require_smooth(f, (self.time, *self.states), "Itô's formula needs a smooth function")
        return f

    def generator(self, f: Any) -> Expr:
        """The generator applied to f: its drift, less the partial derivative in time."""
        f = self._smooth(f)
        covariance = self.volatilities * self.correlation * self.volatilities.T
        slopes = [f.diff(x) for x in self.states]
        curvature = (
            covariance[i, j] * slope.diff(x) / 2
            for i, slope in enumerate(slopes)
            for j, x in enumerate(self.states)
            if covariance[i, j] != 0
        )
        return Add(*(drift * slope for drift, slope in zip(self.drifts, slopes, strict=True)), *curvature)

    def drift(self, f: Any) -> Expr:
        """The coefficient of dt in df, for a function f of time and the state."""
        return self.generator(f) + scalar(f).diff(self.time)

    def loadings(self, f: Any) -> Table:
        """The coefficient of each Brownian increment in df."""
        f = self._smooth(f)
        row = Matrix([[f.diff(x) for x in self.states]]) * self.volatilities
        return Table(zip(self.noises, row, strict=True))

    def ito(self, f: Any) -> Expr:
        """The differential df, by Itô's formula."""
        return self.drift(f) * dt + Add(*(loading * noise for noise, loading in self.loadings(f).items()))

    def covariance(self, f: Any, g: Any) -> Expr:
        """df dg / dt."""
        left, right = self.loadings(f), self.loadings(g)
        return Add(*(left[i] * right[j] * self._between(i, j) for i in self.noises for j in self.noises))

    def variance(self, f: Any) -> Expr:
        """(df)^2 / dt."""
        return self.covariance(f, f)

    @property
    def correlations_possible(self) -> Formula:
        """That the correlation matrix is positive semidefinite."""
        linked = [n for n, noise in enumerate(self.noises) if any(noise in key for key in self._correlations)]
        subsets = (list(c) for size in range(2, len(linked) + 1) for c in combinations(linked, size))
        minors = dict.fromkeys(self.correlation.extract(rows, rows).det("berkowitz") for rows in subsets)
        return AllOf(*(Compare(minor, ">=", 0) for minor in minors if minor != 1))

    def subs(self, values: Any) -> "SDE":
        """With values for parameters, functions or controls. A feedback law gives the closed loop."""
        values = table_of(values, "the values")
        return SDE(
            {state: specialise(differential, values) for state, differential in self.differentials.items()},
            self.time,
            {tuple(pair): specialise(rho, values) for pair, rho in self._correlations.items()},
        )

    def in_terms_of(self, definitions: Any) -> "SDE":
        """The SDE of new states, such as `{kappa: K / A}`, if it can be written in them alone."""
        definitions = table_of(definitions, "the new states")
        new = symbols_of(list(definitions), "new state")
        old = self._old_states(definitions)
        differentials = {}
        for state, f in definitions.items():
            parts = {dt: self.drift(f), **self.loadings(f)}
            differentials[state] = Add(*(readable(substitute(c, old), new) * d for d, c in parts.items()))
            if left := [x for x in self.states if x not in new and differentials[state].has(x)]:
                raise InputError(
                    f"d{state} also depends on {listing(left)}. Keep it as a state: add {left[0]}: {left[0]}."
                )
        correlations = {tuple(pair): substitute(rho, old) for pair, rho in self._correlations.items()}
        return SDE(differentials, self.time, correlations)

    def _old_states(self, definitions: Table) -> dict[Symbol, Expr]:
        old: dict[Symbol, Expr] = {}
        for state, f in definitions.items():
            if state == f:
                continue
            if state in self.states:
                raise InputError(f"{state} is already a state. Give {f} a new symbol.")
            equation = substitute(f, old) - state
            candidates = (x for x in self.states if equation.has(x) and x not in definitions)
            inverse = next(({x: found[0]} for x in candidates if len(found := solve(equation, x)) == 1), None)
            if inverse is None:
                raise InputError(
                    f"{state} = {f} cannot be solved uniquely for a state. Use .ito({f}) instead."
                )
            old = {**{x: substitute(value, inverse) for x, value in old.items()}, **inverse}
        return old


def _correlation(pair: Any, value: Any) -> tuple[frozenset, Expr]:
    noises = frozenset(pair) if isinstance(pair, tuple) and len(pair) == 2 else frozenset()
    if len(noises) != 2 or dt in noises or not all(isinstance(noise, Increment) for noise in noises):
        raise InputError(f"A correlation is between two increments, as in {{(dW, dZ): rho}}, not {pair!r}.")
    rho = scalar(value)
    if rho.is_Rational and abs(rho) > 1:
        raise InputError(f"The correlation of {listing(pair)} is {rho}, which is outside [-1, 1].")
    return noises, rho


def _coefficients(state: Symbol, differential: Expr, basis: tuple[Increment, ...]) -> list[Expr]:
    coefficients = [differential.diff(d) for d in basis]
    if any(coefficient.has(Increment) for coefficient in coefficients):
        raise InputError(f"d{state} must be linear in {listing(basis)}, but it is {differential}.")
    if (loose := differential.xreplace(dict.fromkeys(basis, S.Zero)).expand()) != 0:
        raise InputError(
            f"In d{state}, the term {loose} has no differential. Multiply it by dt or an increment."
        )
    return coefficients
