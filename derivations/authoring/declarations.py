"""The part of a Derivation that declares symbols, functions and hypotheses, and builds statements on them."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from sympy import Expr, Symbol, oo

from derivations.authoring.scope import Scope, Stated, listed
from derivations.authoring.statements import exact, statement
from derivations.authoring.tables import Axis, Table, printed_table
from symbolic.core.applied import Unspecified, realise
from symbolic.core.binding import real_symbol, substitute
from symbolic.core.domain import between as strictly_between
from symbolic.core.logic import AllOf, Compare, ForAll, Formula, conjuncts, implies
from symbolic.core.shapes import Monotone, RootCount
from symbolic.core.sums import Entry
from symbolic.definedness import requirements
from symbolic.errors import InputError
from symbolic.evident import evident_truth
from symbolic.text import parse_domain


class Declarations:
    def __init__(self) -> None:
        self._scope = Scope()
        self._functions: set[str] = set()

    def symbols(self, names: str, domain: str = "real") -> Any:
        """Declare symbols that range over an interval such as "(0, 1]". One name gives one symbol."""
        return self._declared(names, domain, real_symbol)

    def lists(self, names: str, domain: str = "real") -> Any:
        """Declare lists of one common length, each as its i-th entry. `total` sums over i."""
        return self._declared(names, domain, lambda name: Entry(name, real=True))

    def function(self, name: str, *variables: Symbol, where: Callable[[Any], Any] | None = None) -> Any:
        """Declare a smooth function on its variables' domains, of which only `where(f)` is known.

        The result is f(variables); call it, or a derivative of it, for other arguments.
        """
        if not variables or len(set(variables)) < len(variables):
            raise InputError(f'Give the function distinct variables: d.function("{name}", x).')
        if name in self._functions:
            raise InputError(f"The function {name} is already declared. Choose another name.")
        function = Unspecified.declare(identifier(name), {v: self._scope.domain(v) for v in variables})
        for hypothesis in self._scope.hypotheses(where(function) if where else None):
            if not hypothesis.formula.free_symbols & set(variables):
                self._scope.standing.append((name, hypothesis))
                continue
            for part in conjuncts(hypothesis.formula):
                general = self._scope.for_all([v for v in variables if v in part.free_symbols], part)
                self._scope.standing.append((name, Stated(general)))
        self._functions.add(name)
        return function

    def assume(self, *hypotheses: Any) -> None:
        """State hypotheses for each later claim or quantity that they bear on.

        A hypothesis bears on a claim if they share a symbol, directly or through other hypotheses. One
        that mentions an unspecified function bears on the claims that mention that function.
        """
        self._scope.standing += [(None, hypothesis) for hypothesis in self._scope.hypotheses(hypotheses)]

    def specialize(self, expr: Any, formulas: Mapping[Any, Any]) -> Any:
        """An expression or a relation with formulas, {f: formula}, in place of unspecified functions."""
        if not all(isinstance(function, Unspecified) for function in formulas):
            raise InputError("specialize takes functions from d.function. For symbols, use .subs.")
        node = expr if isinstance(expr, Expr) else statement(expr)
        return realise(node, {function.name: exact(formula) for function, formula in formulas.items()})

    def for_all(self, variables: Any, relation: Any) -> Formula:
        """The relation holds for all values of the variables in their domains."""
        return self._scope.for_all(listed(variables), statement(relation))

    def increasing(
        self, expr: Any, variable: Symbol, *, between: Any = None, strictly: bool = True
    ) -> Formula:
        """The expression rises in the variable over its domain, or over the open interval `between`."""
        return self._monotone(exact(expr), variable, between, "<" if strictly else "<=")

    def decreasing(
        self, expr: Any, variable: Symbol, *, between: Any = None, strictly: bool = True
    ) -> Formula:
        """The expression falls in the variable over its domain, or over the open interval `between`."""
        return self._monotone(exact(expr), variable, between, ">" if strictly else ">=")

    def roots(self, equation: Any, variable: Symbol, count: Any = 1, *, between: Any = None) -> Formula:
        """The equation has exactly `count` distinct roots; a pair (least, most) gives a range."""
        domain = self._scope.domain(variable)
        if between is None and (domain.low_closed or domain.high_closed):
            raise InputError(
                f"Roots are counted in an open interval, and {variable} is in {domain}. "
                f"Pass between=({domain.low}, {domain.high}), and claim the ends apart."
            )
        least, most = map(exact, count if isinstance(count, tuple) and len(count) == 2 else (count, count))
        if not (least.is_Integer and (most.is_Integer or most is oo) and 0 <= least <= most):
            raise InputError(f"count is a whole number, or a pair such as (1, oo), not {count!r}.")
        return RootCount(zero_of(equation), variable, *self._interval(variable, between), least, most)

    def table(
        self,
        expr: Any,
        *,
        rows: Axis,
        columns: Axis,
        printed: str,
        at: Mapping[Any, Any] | None = None,
        unit: str = "",
    ) -> Table:
        """Each printed cell is the expression, correctly rounded, at the values of its row and column.

        An axis is a list of {symbol: value}, or a dict of them by heading. Pass unit="%" for percentages.
        """
        value = self._scope.verified(exact(expr))
        return printed_table(self._scope, value, rows, columns, printed, at or {}, unit)

    def _declared(self, names: str, domain: str, make: Callable[[str], Symbol]) -> Any:
        if not isinstance(names, str) or not isinstance(domain, str) or not names.strip():
            raise InputError('Give names and a domain as text: d.symbols("x y", "(0, oo)").')
        interval = parse_domain(domain)
        words = re.split(r"[\s,]+", names.strip(" ,\n"))
        made = tuple(self._scope.declare(make(identifier(word)), interval) for word in words)
        return made[0] if len(made) == 1 else made

    def _interval(self, variable: Symbol, between: Any) -> tuple[Expr, Expr]:
        domain = self._scope.domain(variable)
        if between is None:
            for function, hypothesis in self._scope.standing:
                if function is None and variable in hypothesis.formula.free_symbols:
                    raise InputError(
                        f"{variable} is restricted by {hypothesis.formula}. "
                        "Give its range as between=(low, high)."
                    )
            return domain.low, domain.high
        if not isinstance(between, list | tuple) or len(between) != 2:
            raise InputError(f"between is a pair (low, high), not {between!r}.")
        low, high = map(exact, between)
        if variable in low.free_symbols | high.free_symbols:
            raise InputError(f"The range of {variable} cannot depend on {variable}.")
        return low, high

    def _monotone(self, expr: Expr, variable: Symbol, between: Any, op: str) -> Formula:
        low, high = self._interval(variable, between)
        parts: list[Formula] = [Monotone(expr, variable, low, high, op)]
        domain, inside = self._scope.domain(variable), strictly_between(variable, low, high)
        if between is None and domain.low_closed:
            parts.append(
                ForAll(implies(inside, Compare(substitute(expr, {variable: low}), op, expr)), variable)
            )
        if between is None and domain.high_closed:
            parts.append(
                ForAll(implies(inside, Compare(expr, op, substitute(expr, {variable: high}))), variable)
            )
        for end, closed in ((low, domain.low_closed), (high, domain.high_closed)):
            if between is None and closed and _hides_a_fault(expr, variable, end):
                at_end = implies(Compare(variable, "==", end), Compare(expr, "==", expr))
                parts.append(ForAll(at_end, variable))
        return AllOf(*parts)


def _hides_a_fault(expr: Expr, variable: Symbol, end: Expr) -> bool:
    """Whether substitution may give a value where there is none, as it gives 0 for 1/(1 + 1/x) at 0."""
    kept = {need.condition for need in requirements(substitute(expr, {variable: end}))}
    conditions = (need.condition.at({variable: end}) for need in requirements(expr))
    return not all(condition in kept or evident_truth(condition) for condition in conditions)


def identifier(name: Any) -> str:
    if not isinstance(name, str) or not name.isidentifier():
        raise InputError(f"{name!r} is not a name. Use letters, digits and underscores, such as sigma_T.")
    return name


def zero_of(equation: Any) -> Expr:
    """The expression that vanishes: left minus right of an equation, or the expression itself."""
    if isinstance(equation, Expr):
        return exact(equation)
    formula = statement(equation)
    if not isinstance(formula, Compare) or formula.op != "==":
        raise InputError(f"Expected one equation, or an expression that is zero, but got {formula}.")
    return formula.difference
