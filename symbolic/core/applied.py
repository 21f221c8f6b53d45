"""Functions with no closed form: unspecified ones, and those defined by an equation.

Each is an opaque head applied to arguments, so substitution and printing never reach into a definition.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sympy import Add, Atom, Basic, Dummy, Expr, Integral, S, Symbol, Tuple, preorder_traversal, sympify

from symbolic.core.binding import Binder, substitute
from symbolic.core.domain import Domain
from symbolic.core.logic import AllOf, Formula
from symbolic.core.shapes import RootCount
from symbolic.errors import InputError


class Head(Atom):
    """The name of a function and the parts of its definition, hidden from tree walks."""

    __slots__ = ("name", "parts")

    def __new__(cls, name: str, parts: Tuple) -> Any:
        head = Atom.__new__(cls)
        head.name, head.parts = name, parts
        return head

    def __getnewargs__(self) -> tuple[str, Tuple]:
        return self.name, self.parts

    def __getstate__(self) -> None:
        return None

    def _hashable_content(self) -> tuple[str, Tuple]:
        return self.name, self.parts

    def _sympystr(self, printer: Any) -> str:
        return self.name


class _Applied(Expr):
    is_commutative = True
    is_real = True

    def __new__(cls, *args: Any) -> Any:
        return Expr.__new__(cls, *(sympify(arg, strict=True) for arg in args))

    @property
    def head(self) -> Head:
        return self.args[0]

    @property
    def name(self) -> str:
        return self.head.name

    @property
    def arguments(self) -> tuple[Expr, ...]:
        return self.args[1:]

    @property
    def parameters(self) -> tuple[Symbol, ...]:
        """The symbols that the function was declared with."""
        return tuple(self.head.parts[0])

    def partial(self, position: int) -> Expr:
        raise NotImplementedError

    def __call__(self, *arguments: Any) -> Expr:
        if len(arguments) != len(self.arguments):
            names = ", ".join(map(str, self.parameters))
            raise InputError(f"{self.name} takes ({names}), but {len(arguments)} arguments were given.")
        return self.func(self.head, *arguments)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        slopes = (argument.diff(symbol) for argument in self.arguments)
        return Add(*(self.partial(n) * slope for n, slope in enumerate(slopes) if slope is not S.Zero))

    def _here(self, part: Any) -> Any:
        return substitute(part, dict(zip(self.parameters, self.arguments, strict=True)))

    def _sympystr(self, printer: Any) -> str:
        return f"{self.name}({', '.join(printer._print(argument) for argument in self.arguments)})"


class Unspecified(_Applied):
    """An unspecified function, or one of its partial derivatives, at some arguments.

    It is smooth on its domain. All else that is known of it comes as hypotheses.
    """

    @classmethod
    def declare(cls, name: str, domains: dict[Symbol, Domain]) -> "Unspecified":
        inside = AllOf(*(domain.contains(symbol) for symbol, domain in domains.items()))
        return cls(Head(name, Tuple(Tuple(*domains), Tuple(*[0] * len(domains)), inside)), *domains)

    @property
    def orders(self) -> tuple[int, ...]:
        """How often it has been differentiated in each position."""
        return tuple(map(int, self.head.parts[1]))

    @property
    def in_domain(self) -> Formula:
        return self._here(self.head.parts[2])

    def partial(self, position: int) -> Expr:
        parameters, _, inside = self.head.parts
        orders = (order + (n == position) for n, order in enumerate(self.orders))
        return self.func(Head(self.name, Tuple(parameters, Tuple(*orders), inside)), *self.arguments)

    def realised(self, formula: Expr) -> Expr:
        """Its value when the function is `formula`, an expression in its parameters."""
        for parameter, order in zip(self.parameters, self.orders, strict=True):
            formula = formula.diff(parameter, order)
        return self._here(formula)

    def _sympystr(self, printer: Any) -> str:
        if len(self.orders) == 1:
            marks = "'" * self.orders[0]
        else:
            marks = "".join(f"_{p}" * n for p, n in zip(self.parameters, self.orders, strict=True))
        return self.name + marks + super()._sympystr(printer).removeprefix(self.name)


class Root(_Applied):
    """The only zero of an equation in an open bracket. With none, or several, it has no value."""

    @classmethod
    def define(
        cls, name: str, equation: Expr, unknown: Symbol, low: Any, high: Any, order: Sequence[Symbol] = ()
    ) -> "Root":
        """Its parameters are the free symbols: those in `order`, then the others by name."""
        problem = RootCount(equation, unknown, low, high, 1, 1)
        free = problem.free_symbols
        parameters = [*(s for s in order if s in free), *sorted(free - set(order), key=str)]
        return cls(Head(name, Tuple(Tuple(*parameters), problem)), *parameters)

    @property
    def problem(self) -> RootCount:
        """That the equation has one root, at these arguments: its body, variable, low and high."""
        return self._here(self.head.parts[1])

    def residual(self, value: Expr) -> Expr:
        """The equation's left side at `value`; zero at the root."""
        problem = self.problem
        return substitute(problem.body, {problem.variable: value})

    def partial(self, position: int) -> Expr:
        problem = self.head.parts[1]
        slope = -problem.body.diff(self.parameters[position]) / problem.body.diff(problem.variable)
        values = dict(zip(self.parameters, self.arguments, strict=True))
        return substitute(slope, {**values, problem.variable: self})

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        if not any(getattr(parameter, "is_list", False) for parameter in self.parameters):
            return super()._eval_derivative(symbol)
        # A list's partial derivative is that in one entry, while its argument may move them all.
        body, unknown = self.problem.args[:2]
        return substitute(-body.diff(symbol) / body.diff(unknown), {unknown: self})

    def redefined(self, change: Callable[[Basic], Basic]) -> Expr:
        """The root, at the same arguments, of the equation that `change` makes of this one's."""
        problem = change(self.head.parts[1])
        if problem == self.head.parts[1]:
            return self
        order = () if list(self.parameters) == sorted(self.parameters, key=str) else self.parameters
        equation, unknown, low, high = problem.args[:4]
        return self._here(Root.define(self.name, equation, unknown, low, high, order))


def unspecified_in(node: Basic) -> set[Unspecified]:
    """Every use of an unspecified function, those inside the equations of roots included."""
    found = node.atoms(Unspecified)
    return found.union(*(unspecified_in(root.head.parts[1]) for root in node.atoms(Root)))


def roots_in(node: Basic) -> set[Root]:
    """Every root, those inside the equations of other roots included."""
    found = node.atoms(Root)
    return found.union(*(roots_in(root.head.parts[1]) for root in found))


def realise(node: Any, formulas: Mapping[str, Expr]) -> Any:
    """Put concrete functions, given by name as expressions in their parameters, for unspecified ones."""
    parameters = {applied.name: set(applied.parameters) for applied in unspecified_in(node)}
    bound = _bound_in(node)
    # A formula's other symbols hide behind masks wherever the node binds their names.
    masks: dict[Symbol, Symbol] = {}
    masked = {}
    for name in sorted(parameters.keys() & formulas.keys()):
        at_risk = (formulas[name].free_symbols - parameters[name]) & bound
        hidden = {symbol: masks.setdefault(symbol, Dummy(symbol.name, real=True)) for symbol in at_risk}
        masked[name] = substitute(formulas[name], hidden)
    return substitute(_realised(node, masked), {mask: symbol for symbol, mask in masks.items()})


def _realised(node: Any, formulas: Mapping[str, Expr]) -> Any:
    def concrete(applied: _Applied) -> Expr:
        if isinstance(applied, Root):
            return applied.redefined(lambda problem: _realised(problem, formulas))
        assert isinstance(applied, Unspecified)
        return applied.realised(formulas[applied.name]) if applied.name in formulas else applied

    return node.replace(lambda part: isinstance(part, _Applied), concrete)


def _bound_in(node: Basic) -> set[Symbol]:
    bound: set[Symbol] = set()
    for part in preorder_traversal(node):
        if isinstance(part, Binder):
            bound.add(part.variable)
        elif isinstance(part, Integral):
            bound.update(part.variables)
        elif isinstance(part, Root):
            moved = (p for p, argument in zip(part.parameters, part.arguments, strict=True) if p != argument)
            bound.update(moved, _bound_in(part.head.parts[1]))
    return bound
