"""What must hold for an expression to have a real value.

One table of rules serves the parser, which applies it before SymPy can cancel anything, and expressions
that were built in Python. Requirements come innermost first, so each may rely on those before it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeAlias

from sympy import (
    Abs,
    Add,
    Basic,
    Derivative,
    Expr,
    Function,
    Heaviside,
    Integral,
    Max,
    Min,
    Piecewise,
    Pow,
    Product,
    S,
    Subs,
    Sum,
    Symbol,
    atan,
    cos,
    cosh,
    erf,
    erfc,
    exp,
    im,
    log,
    re,
    sign,
    sin,
    sinh,
    tan,
    tanh,
)

from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.convert import as_formula
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Problem, Requirement
from symbolic.core.logic import (
    FALSE,
    TRUE,
    AllOf,
    AnyOf,
    Compare,
    ForAll,
    Formula,
    HasValue,
    IsInteger,
    conjuncts,
    implies,
    leaves,
)
from symbolic.core.shapes import Eventually, Limit, Monotone, RootCount
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Each, Total, for_each
from symbolic.evident import evident_signs, evident_truth
from symbolic.printing import text
from symbolic.real import real_derivative

Place: TypeAlias = Basic | str
"""The subexpression that a requirement is about, or the text it was read from."""


def _power_conditions(base: Expr, exponent: Expr) -> list[Formula]:
    """0^0 is 1, and a negative base takes whole exponents only."""
    if exponent.is_Integer:
        return [Compare(base, "!=", 0)] if exponent < 0 else []
    if exponent.is_Rational:
        return [Compare(base, ">" if exponent < 0 else ">=", 0)]
    at_zero = AllOf(Compare(base, "==", 0), Compare(exponent, ">=", 0))
    return [AnyOf(Compare(base, ">", 0), at_zero, AllOf(Compare(base, "<", 0), IsInteger(exponent)))]


RULES: dict[Any, Callable[..., list[Formula]]] = {
    Pow: _power_conditions,
    log: lambda x: [Compare(x, ">", 0)],
    tan: lambda x: [Compare(cos(x), "!=", 0)],
    Phi_inv: lambda p: [Compare(p, ">", 0), Compare(p, "<", 1)],
    Phi2: lambda s, t, rho: [Compare(rho, ">", -1), Compare(rho, "<", 1)],
}
_EVERYWHERE = (exp, sin, cos, atan, sinh, cosh, tanh, erf, erfc, Abs, sign, Heaviside, re, im, Phi, phi, Psi)


def _has_no_rule(node: Basic) -> bool:
    """Nothing may be assumed of where a function such as asin or gamma has a value."""
    if isinstance(node, Function):
        return node.func not in RULES and not isinstance(node, (*_EVERYWHERE, Piecewise))
    return isinstance(node, Sum | Product)


def conditions_of(function: Any, arguments: Sequence[Expr]) -> list[Formula]:
    """What `function` needs of arguments that have values themselves."""
    return RULES[function](*arguments) if function in RULES else []


class Collector:
    """Gathers requirements under the guards and the bound variables that are in force."""

    def __init__(self) -> None:
        self._found: dict[tuple[Formula, Formula, bool], Requirement] = {}
        self._hypotheses: tuple[Formula, ...] = ()
        self._guards: tuple[Formula, ...] = ()
        self._walked: set[tuple[Basic, tuple[Formula, ...]]] = set()

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        return tuple(self._found.values())

    def assume(self, hypothesis: Formula) -> None:
        self._hypotheses += conjuncts(hypothesis)

    def need(self, condition: Formula, place: Place, necessary: bool = True) -> None:
        known = (*self._hypotheses, *self._guards)
        if condition in known or evident_truth(condition):
            return
        guard = AllOf(*known)
        if not any((g, condition, n) in self._found for g in (TRUE, guard) for n in (True, necessary)):
            written = place if isinstance(place, str) else text(place)
            self._found[guard, condition, necessary] = Requirement(guard, condition, written, necessary)

    def applying(self, function: Any, arguments: Sequence[Expr], place: Place) -> None:
        """Record what one operation needs of its arguments."""
        for argument in arguments:
            if isinstance(argument, Limit):
                # Arithmetic on an infinite limit may make sense, but SymPy would cancel oo - oo.
                self.need(Compare(argument, "<", S.Infinity), place, necessary=False)
                self.need(Compare(argument, ">", S.NegativeInfinity), place, necessary=False)
        for condition in conditions_of(function, arguments):
            self.need(condition, place)

    @contextmanager
    def branching(self) -> Iterator[Callable[[Formula], None]]:
        """Yields a function that adds a guard, which lasts to the end of the block."""
        outer = self._guards

        def guard(formula: Formula) -> None:
            self._guards += conjuncts(formula)

        yield guard
        self._guards = outer

    @contextmanager
    def _apart(self) -> Iterator[list[Requirement]]:
        """Yields a list that, after the block, holds what the block required, free of outer guards."""
        outer = self._found, self._hypotheses, self._guards, self._walked
        self._found, self._hypotheses, self._guards, self._walked = {}, (), (), set()
        inner: list[Requirement] = []
        yield inner
        inner.extend(self.requirements)
        self._found, self._hypotheses, self._guards, self._walked = outer

    @contextmanager
    def _binding(self, variable: Symbol, bind: Callable[[Formula], Formula]) -> Iterator[None]:
        with self._apart() as inner:
            yield
        for each in inner:
            statement = each.formula
            bound = bind(statement) if variable in statement.free_symbols else statement
            self.need(bound, each.subexpression, each.necessary)

    def near(self, variable: Symbol, point: Expr, side: str) -> Any:
        """A block whose requirements need hold only as the variable approaches the point."""
        return self._binding(variable, lambda statement: Eventually(statement, variable, point, side))

    @contextmanager
    def throughout(self, variable: Symbol, low: Expr, high: Expr, integrating: bool) -> Iterator[None]:
        """A block whose requirements hold on an open interval.

        An integral may run backwards, and does not notice a single point.
        """
        with self._apart() as inner:
            yield
        ends = [(low, high), (high, low)] if integrating else [(low, high)]
        outside = low.free_symbols | high.free_symbols
        for each in inner:
            statement = each.formula
            dummy = variable
            if variable in outside:
                dummy = fresh_symbol(variable.name, outside | statement.free_symbols)
                statement = substitute(statement, {variable: dummy})
            for start, end in ends:
                if (
                    start is S.Infinity
                    or end is S.NegativeInfinity
                    or evident_truth(Compare(start, ">=", end))
                ):
                    continue
                if dummy in statement.free_symbols:
                    bound = ForAll(implies(between(dummy, start, end), statement), dummy)
                    self.need(bound, each.subexpression, each.necessary and not integrating)
                else:
                    with self.branching() as guard:
                        if not evident_truth(Compare(start, "<", end)):
                            guard(Compare(start, "<", end))
                        self.need(statement, each.subexpression, each.necessary)

    def differentiating(self, function: Expr, variable: Symbol, place: Place, has_edge: bool = True) -> None:
        """Record what makes the chain rule valid for a function that has a value: no kink is met.

        `has_edge` says that its domain, as it was written, may hold an end point.
        """
        with self._apart() as inner:
            self._avoid_kinks(function, variable, place, len(_edges(function, variable)) > 1)
        necessary = len(inner) == 1 and _has_one_true_kink(function, variable, has_edge)
        for each in inner:
            with self.branching() as guard:
                guard(each.guard)
                self.need(each.condition, place, necessary)

    def _avoid_kinks(self, node: Expr, variable: Symbol, place: Place, hemmed: bool = True) -> None:
        """`hemmed` says that the edges of two roots may meet, and leave no side to approach from."""
        if variable not in node.free_symbols:
            return
        if isinstance(node, Piecewise):
            with self.branching() as guard:
                for value, condition in node.args:
                    formula = piece_condition(condition)
                    self._avoid_ties(as_formula(condition), variable, place)
                    with self.branching() as taken:
                        taken(formula)
                        self._avoid_kinks(value, variable, place, hemmed)
                    guard(formula.negated())
            return
        for argument in node.args:
            self._avoid_kinks(argument, variable, place, hemmed)
        for gap in _kinks(node):
            if variable in gap.free_symbols:
                self.need(Compare(gap, "!=", 0), place)
        if node.is_Pow and variable in node.exp.free_symbols:
            self.need(Compare(node.base, ">", 0), place)
        elif _has_smooth_edge(node, variable):
            crossing = FALSE if hemmed else Compare(real_derivative(node.base, variable), "!=", 0)
            self.need(AnyOf(Compare(node.base, "!=", 0), crossing), place)

    def _avoid_ties(self, condition: Formula, variable: Symbol, place: Place) -> None:
        """The condition keeps its truth value near the point."""
        if isinstance(condition, Compare):
            self._avoid_kinks(condition.difference, variable, place)
            if variable in condition.free_symbols:
                self.need(Compare(condition.left, "!=", condition.right), place)
        else:
            for part in condition.args:
                self._avoid_ties(part, variable, place)

    def walk(self, node: Any) -> None:
        """Record all that a formula or an expression requires."""
        if node in (S.ImaginaryUnit, S.ComplexInfinity, S.NaN):
            self.need(FALSE, node, necessary=False)
        if not node.args or (node, self._guards) in self._walked:
            return
        self._walked.add((node, self._guards))
        if isinstance(node, HasValue):
            self._walk_parts(node.args[0])
            return
        self._walk_parts(node)
        if isinstance(node, Root | Integral | Limit | Derivative):
            self.need(HasValue(node), node)
        elif _has_no_rule(node):
            self.need(HasValue(node), node, necessary=False)

    def _walk_parts(self, node: Any) -> None:
        if isinstance(node, AllOf | AnyOf):
            with self.branching() as guard:
                for part in node.args:
                    self.walk(part)
                    guard(part if isinstance(node, AllOf) else part.negated())
        elif isinstance(node, Piecewise):
            self._walk_piecewise(node)
        elif isinstance(node, Limit | Eventually):
            self.walk(node.point)
            with self.near(node.variable, node.point, node.side):
                self.walk(node.body)
        elif isinstance(node, ForAll):
            with self._binding(node.variable, lambda statement: ForAll(statement, node.variable)):
                self.walk(node.body)
        elif isinstance(node, Monotone | RootCount):
            self._walk_over(node.body, node.variable, node.low, node.high, integrating=False)
        elif isinstance(node, Integral):
            inner = Integral(node.function, *node.limits[:-1]) if len(node.limits) > 1 else node.function
            variable, low, high = node.limits[-1]
            self._walk_over(inner, variable, low, high, integrating=True)
        elif isinstance(node, Subs):
            self._walk_at_point(node)
        elif isinstance(node, Total | Each):
            self._walk_entries(node.args[0])
        else:
            for argument in node.args:
                self.walk(argument)
            if isinstance(node, Root):
                self._walk_parts(node.problem)
            if isinstance(node, Unspecified):
                for condition in conjuncts(node.in_domain):
                    self.need(condition, node)
            if isinstance(node, Expr):
                self.applying(node.func, node.args, node)

    def _walk_over(self, body: Expr, variable: Symbol, low: Expr, high: Expr, integrating: bool) -> None:
        self.walk(low)
        self.walk(high)
        with self.throughout(variable, low, high, integrating):
            self.walk(body)

    def _walk_at_point(self, node: Subs) -> None:
        self.walk(node.point)
        with self._apart() as inner:
            self.walk(node.expr)
        point = dict(zip(node.variables, node.point, strict=True))
        for each in inner:
            self.need(each.formula.at(point), each.subexpression, each.necessary)

    def _walk_piecewise(self, node: Piecewise) -> None:
        conditions = [piece_condition(condition) for _, condition in node.args]
        with self.branching() as guard:
            for (value, written), condition in zip(node.args, conditions, strict=True):
                self.walk(condition)
                if condition != as_formula(written):
                    self.need(AnyOf(condition, _false_without_value(as_formula(written).negated())), node)
                with self.branching() as taken:
                    taken(condition)
                    self.walk(value)
                guard(condition.negated())
        self.need(AnyOf(*conditions), node)

    def _walk_entries(self, body: Basic) -> None:
        """A guard on the i-th entry says nothing of the other entries."""
        with self._apart() as inner:
            self.walk(body)
        for each in inner:
            self.need(for_each(each.formula), each.subexpression, each.necessary)


def _kinks(node: Expr) -> list[Expr]:
    """Expressions at whose zeros this one operation may have no derivative."""
    if isinstance(node, Abs | sign):
        return [node.args[0]]
    if isinstance(node, Min | Max):
        return [a - b for n, a in enumerate(node.args) for b in node.args[:n]]
    if not node.is_Pow or node.exp.is_Integer or (node.exp.is_Rational and node.exp < 0):
        return []
    # The slope of u^(3/2) is finite at u = 0, but when u is a product SymPy writes it over a factor of u.
    harmless = node.exp.is_Rational and node.exp > 1 and (node.base.is_Add or node.base.is_Symbol)
    return [] if harmless else [node.base]


def _has_smooth_edge(node: Expr, variable: Symbol) -> bool:
    """Whether it is a root such as u^(3/2), whose domain ends at u = 0 with a finite slope."""
    if not node.is_Pow or node.exp.is_Integer or _kinks(node) or node.exp < 0:
        return False
    return variable in node.base.free_symbols and -1 in evident_signs(node.base)


def _edges(function: Expr, variable: Symbol) -> set[Expr]:
    return {power.base for power in function.atoms(Pow) if _has_smooth_edge(power, variable)}


def _has_one_true_kink(function: Expr, variable: Symbol, has_edge: bool) -> bool:
    """One term is a constant times a kink of a linear function, and the others are smooth."""
    rough = [
        term
        for term in Add.make_args(function)
        if term.has(Abs, sign, Min, Max, Piecewise) or any(map(_kinks, term.atoms(Pow)))
    ]
    if len(rough) != 1:
        return False
    kink = rough[0].as_coeff_Mul()[1]
    gaps = _kinks(kink)
    if len(gaps) != 1 or (kink.is_Pow and not (kink.exp.is_Rational and kink.exp < 1)):
        return False
    if has_edge and not kink.is_Pow:
        # At the edge of its domain a function needs only a one-sided derivative, which a corner has.
        return False
    if not all(argument.is_polynomial(variable) for argument in kink.args):
        return False
    slope = gaps[0].diff(variable)
    return variable not in slope.free_symbols and 0 not in evident_signs(slope)


def requirements(node: Formula | Expr, guard: Formula = TRUE) -> tuple[Requirement, ...]:
    """All that must hold, wherever the guard does, for a formula or an expression to have a value."""
    collector = Collector()
    collector.assume(guard)
    collector.walk(node)
    return collector.requirements


def needs_of(node: Formula | Expr) -> list[Formula]:
    """Formulas that together are enough for the node to have a value."""
    return [need.formula for need in requirements(node)]


def has_value(node: Formula | Expr) -> Formula:
    """A formula that has a value itself, and is enough for the node to have one."""
    return AllOf(*needs_of(node))


@lru_cache(maxsize=4096)
def piece_condition(condition: Basic) -> Formula:
    """The condition of a piece, safe to read from left to right.

    SymPy sorts and merges these conditions, so a part may come before the one that guarded it. The order
    cannot matter once a part with no value counts as false, for then the other parts settle the condition.
    """
    formula = as_formula(condition)
    return _false_without_value(formula) if any(map(requirements, list(leaves(formula))[:-1])) else formula


def _false_without_value(formula: Formula) -> Formula:
    if isinstance(formula, AllOf | AnyOf):
        return formula.func(*map(_false_without_value, formula.args))
    return AllOf(has_value(formula), formula)


def problem_of(goal: Goal) -> Problem:
    """The goal with its requirements. Each hypothesis guards those after it, and the claim."""
    collector = Collector()
    for hypothesis in goal.hypotheses:
        collector.walk(hypothesis)
        collector.assume(hypothesis)
    collector.walk(goal.claim)
    return Problem(goal, collector.requirements)
