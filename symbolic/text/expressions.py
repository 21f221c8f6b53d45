"""From a parse tree to an exact expression, recording what each operation needs before it is simplified."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import sympy
from sympy import Add, Expr, Integral, Max, Mul, Pow, S, Symbol

from symbolic.core.binding import definite_integral, real_symbol
from symbolic.core.logic import TRUE, AnyOf, Formula, HasValue
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.definedness import Collector, conditions_of
from symbolic.evident import evident_truth
from symbolic.real import NoValue, needs_care, piecewise, real_apply, real_derivative
from symbolic.text import ambiguity, sizes
from symbolic.text.source import Source
from symbolic.text.syntax import kind_of, last_token, start_of, without_brackets
from symbolic.text.tokens import Token

_SYMPY_NAMES = ("log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "erf", "erfc", "sign")
_FUNCTIONS = {
    **{name: getattr(sympy, name) for name in _SYMPY_NAMES},
    **{function.__name__: function for function in (Phi, phi, Phi_inv, Psi, Phi2)},
    **{function.__name__.lower(): function for function in (sympy.Abs, sympy.Min, Max)},
}
_OF_ANY_SIZE = (sympy.log, sympy.atan, sympy.Abs, sympy.sign, sympy.Min, Max)
_USAGE = {
    "log": (1, 2, "log(x) or log(x, base)"),
    "Phi2": (3, 3, "Phi2(s, t, rho)"),
    "min": (2, None, "min(a, b, ...)"),
    "max": (2, None, "max(a, b, ...)"),
    "piecewise": (1, None, "piecewise((value, condition), ..., otherwise)"),
    "diff": (2, None, "diff(f, x), diff(f, x, 2) or diff(f, x, y)"),
    "limit": (3, 4, 'limit(f, x, a), or limit(f, x, a, "+") for one side'),
    "integral": (4, 4, "integral(f, x, low, high)"),
}
_INVERSES = {"Phi": "Phi_inv", "tan": "atan"}


class ExpressionBuilder:
    """Each `_on_` method builds the rule or the token of that name."""

    def __init__(self, source: Source, collector: Collector) -> None:
        self.source, self.collector = source, collector
        self.bound: list[str] = []
        self._radicands: list[Expr] = []

    def formula(self, node: Any) -> Formula:
        raise NotImplementedError

    def error(self, message: str, node: Any) -> Exception:
        return self.source.error(message, start_of(node))

    def written(self, node: Any, last: Any = None) -> str:
        return ambiguity.written(node, self.source, last)

    def expression(self, node: Any) -> Expr:
        build: Callable[[Any], Expr] | None = getattr(self, f"_on_{kind_of(node)}", None)
        if build is None:
            raise self.error("Expected a number or an expression here.", node)
        try:
            value = build(node)
        except sizes.TooLarge as error:
            raise self.error(str(error), node) from None
        if value.is_Rational:
            # Asked in another order, SymPy may test a huge number for primality to learn its sign.
            _ = value.is_positive, value.is_zero
        return value

    def extended(self, node: Any) -> Expr:
        """An expression, oo or -oo."""
        inner, direction = without_brackets(node), 1
        while kind_of(inner) == "signed":
            direction *= -1 if inner.children[0] == "-" else 1
            inner = without_brackets(inner.children[1])
        return direction * S.Infinity if kind_of(inner) == "INFINITY" else self.expression(node)

    def _apply(self, function: Any, arguments: list[Expr], place: str) -> Expr:
        self.collector.applying(function, arguments, place)
        if any(evident_truth(condition) is False for condition in conditions_of(function, arguments)):
            return NoValue(place)
        return real_apply(function, *arguments)

    def _power(self, base: Expr, exponent: Expr, place: str) -> Expr:
        sizes.check_power(base, exponent)
        if not exponent.is_Integer:
            self._radicands.append(base)
        coefficient, rest = base.as_coeff_Mul(rational=True)
        fine = (
            exponent.is_Rational
            and exponent.q > 1
            and max(exponent.q, abs(coefficient.p), coefficient.q) > 1000
        )
        if not fine or coefficient in (0, 1, -1) or (base.is_Rational and base < 0):
            return self._apply(Pow, [base, exponent], place)
        factors = [Pow(prime, count * exponent) for prime, count in sizes.prime_powers(abs(coefficient))]
        return Mul(*factors, self._apply(Pow, [rest if coefficient > 0 else -rest, exponent], place))

    def _product(self, factors: list[Expr], place: str) -> Expr:
        sizes.check_product(factors)
        return self._apply(Mul, factors, place)

    def _quotient(self, top: Expr, bottom: Expr, place: str) -> Expr:
        return self._product([top, self._apply(Pow, [bottom, S.NegativeOne], place)], place)

    def _on_NUMBER(self, number: Token) -> Expr:
        if len(number) > 2 and number.startswith("0") and number.isdigit():
            raise self.error("Write a number with no separator between its thousands.", number)
        return sizes.exact_number(number.value)

    def _on_EULER(self, _: Token) -> Expr:
        return S.Exp1

    def _on_INFINITY(self, node: Token) -> Expr:
        raise self.error("Infinity cannot be used in arithmetic. Write a limit: limit(f, x, oo).", node)

    def _on_NAME(self, name: Token) -> Expr:
        vocabulary = self.source.vocabulary
        if (
            name.value in ("pi", "e")
            and name.value not in vocabulary.declared
            and name.value not in self.bound
        ):
            if name.value == "e":
                vocabulary.remark("Read e as Euler's number, 2.718... To make it a variable, declare it.")
            return S.Pi if name.value == "pi" else S.Exp1
        ambiguity.note_joined_name(name.value, self.source)
        return real_symbol(name.value)

    def items(self, group: Any) -> list[Any]:
        """What stands between the commas of a bracket that is not an interval."""
        opening, *_, closing = group.children
        if opening.value != closing.value:
            raise self.error("This bracket does not match the one that it closes.", closing)
        return group.children[1:-1:2]

    def _on_group(self, group: Any) -> Expr:
        items = self.items(group)
        if len(items) > 1:
            raise self.error(
                "Did not expect a comma here. Decimals take a point, as in 0.5.", group.children[2]
            )
        return self.expression(items[0])

    def _on_signed(self, node: Any) -> Expr:
        value = self.expression(node.children[1])
        return -value if node.children[0] == "-" else value

    def _on_sum(self, node: Any) -> Expr:
        values = [self.expression(term) for term in node.children[::2]]
        self.collector.applying(Add, values, self.written(node))
        sizes.check_sum(values)
        signs = ["+", *node.children[1::2]]
        return Add(*(-value if sign == "-" else value for sign, value in zip(signs, values, strict=True)))

    def _on_product(self, node: Any) -> Expr:
        factors: list[Expr] = []
        previous, operator, dividing = None, None, False
        for child in node.children:
            if kind_of(child) in ("TIMES", "OVER"):
                operator = child
                continue
            if previous is not None and operator is None:
                ambiguity.check_juxtaposition(previous, child, dividing, self.source)
            elif operator is not None:
                ambiguity.check_operator(previous, operator, child, self.source)
            previous, dividing, operator = child, operator is not None and operator.type == "OVER", None
            if kind_of(child) == "signed":
                # Kept apart, the sign is not multiplied into a bracket.
                factors.append(S.NegativeOne if child.children[0] == "-" else S.One)
                child = child.children[1]
            value = self.expression(child)
            factors.append(
                self._apply(Pow, [value, S.NegativeOne], self.written(node, child)) if dividing else value
            )
        return self._product(factors, self.written(node))

    def _on_fraction(self, node: Any) -> Expr:
        top, bottom = map(self.expression, node.children[1:])
        return self._quotient(top, bottom, self.written(node))

    def _on_raised(self, node: Any) -> Expr:
        base, _, exponent = node.children
        if kind_of(base) == "call" and base.children[0] not in ("sqrt", "abs"):
            group = base.children[-1]
            if group.children[0] == "{" and kind_of(group.children[1]) != "group":
                self.source.vocabulary.remark(
                    f"Raised the whole of {self.written(base)} to the power after it."
                )
        return self._power(self.expression(base), self.expression(exponent), self.written(node))

    def _on_root(self, node: Any) -> Expr:
        index, radicand = map(self.expression, node.children[1:])
        place = self.written(node)
        if index != 2:
            self.source.vocabulary.remark(
                f"Read {place} as a power, which has no value at a negative number."
            )
        return self._power(radicand, self._quotient(S.One, index, place), place)

    def _on_positive_part(self, node: Any) -> Expr:
        self.source.vocabulary.remark("Read (...)^+ as the positive part, max(..., 0).")
        return self._apply(Max, [self.expression(node.children[0]), S.Zero], self.written(node))

    def _on_call(self, node: Any) -> Expr:
        group = node.children[-1]
        while group.children[0] == "{" and len(group.children) == 3 and kind_of(group.children[1]) == "group":
            group = group.children[1]
        return self._called(node, self.items(group))

    def _on_bare(self, node: Any) -> Expr:
        return self._called(node, [node.children[-1]])

    def _called(self, node: Any, arguments: list[Any]) -> Expr:
        name, place = node.children[0].value, self.written(node)
        exponent = self.expression(node.children[2]) if len(node.children) == 4 else S.One
        if exponent == -1:
            if name not in _INVERSES:
                raise self.error(
                    f"It is not clear whether this is an inverse or 1/{name}: write it out.", node
                )
            name, exponent = _INVERSES[name], S.One
        least, most, usage = _USAGE.get(name, (1, 1, f"{name}(x)"))
        if not least <= len(arguments) <= (most or len(arguments)):
            count = f"{len(arguments)} argument{'s' * (len(arguments) > 1)}"
            raise self.error(f"{name} was given {count}. Write {usage}.", node)
        special = getattr(self, f"_call_{name}", None)
        value = special(arguments, place) if special else self._function(name, arguments, place)
        if exponent == 1:
            return value
        self.source.vocabulary.remark(f"Read {place} as a power of the value of {name}.")
        return self._power(value, exponent, place)

    def _function(self, name: str, arguments: list[Any], place: str) -> Expr:
        values = [self.expression(argument) for argument in arguments]
        if name == "exp":
            return self._power(S.Exp1, values[0], place)
        if name == "sqrt":
            return self._power(values[0], S.Half, place)
        if name in ("log2", "log10"):
            name, values = "log", [values[0], S(int(name[3:]))]
        if name == "log" and len(values) == 2:
            top, bottom = (self._apply(sympy.log, [value], place) for value in values)
            return self._quotient(top, bottom, place)
        if name == "atan":
            sizes.check_slope(values[0])
        if _FUNCTIONS[name] not in _OF_ANY_SIZE:
            for value in values:
                sizes.check_argument(value)
        return self._apply(_FUNCTIONS[name], values, place)

    def _variable(self, node: Any) -> Symbol:
        if kind_of(node) not in ("NAME", "DIFFERENTIAL"):
            raise self.error("Expected the name of a variable here.", node)
        return real_symbol(node.value)

    @contextmanager
    def _binding(self, variable: Symbol) -> Iterator[None]:
        self.bound.append(variable.name)
        yield
        self.bound.pop()

    def _call_diff(self, arguments: list[Any], place: str) -> Expr:
        variables: list[Symbol] = []
        for previous, argument in zip(arguments, arguments[1:], strict=False):
            if kind_of(argument) == "NUMBER" and variables and kind_of(previous) == "NAME":
                order = self.expression(argument)
                if not order.is_Integer or order < 1:
                    raise self.error("The order of a derivative is a whole number, 1 or more.", argument)
                variables += variables[-1:] * int(min(order - 1, sizes.MAX_ORDER))
            else:
                variables.append(self._variable(argument))
        return self._differentiated(arguments[0], variables, place)

    def _on_derivative(self, node: Any) -> Expr:
        operator, body = node.children
        names, inner = operator.value.split(), without_brackets(body)
        if kind_of(inner) == "NAME" and inner.value not in names:
            advice = f"Write out its formula, or give the derivative a name such as d{inner}_d{names[0]}."
            raise self.error(f"{inner} is a variable, not a function of {names[0]}. {advice}", inner)
        if self.source.text[operator.start_pos] == "d" or r"\partial" not in self.written(operator):
            self.source.vocabulary.remark(f"Read {self.written(operator)} as a derivative.")
        ambiguity.note_reach(node, body, self.source)
        return self._differentiated(body, [real_symbol(name) for name in names], self.written(node))

    def _differentiated(self, body: Any, variables: list[Symbol], place: str) -> Expr:
        if len(variables) > sizes.MAX_ORDER:
            raise sizes.TooLarge(
                f"The order of this derivative is beyond {sizes.MAX_ORDER}, which is the limit."
            )
        for variable in variables:
            if variable.name in ("e", "pi") and variable.name not in {
                *self.source.vocabulary.declared,
                *self.bound,
            }:
                raise self.error(f"To differentiate by {variable}, declare it as a variable.", body)
        earlier = len(self._radicands)
        value = self.expression(body)
        under_roots = {symbol for base in self._radicands[earlier:] for symbol in base.free_symbols}
        self.collector.applying(Add, [value], place)
        if value.is_Symbol and value not in variables:
            self.source.vocabulary.remark(f"{value} is a variable, not a function, so {place} is 0.")
        for variable in variables:
            careful = needs_care(value, variable)
            if not careful:
                self.collector.differentiating(value, variable, place, variable in under_roots)
            value = real_derivative(value, variable)
            if careful:
                self.collector.need(HasValue(value), place)
        return value

    def _call_limit(self, arguments: list[Any], place: str) -> Expr:
        body, variable, point, *side = arguments
        if last_token(point).type == "POSITIVE_PART" or (side and kind_of(side[0]) != "STRING"):
            raise self.error('Give the side as a fourth argument, "+" or "-".', arguments[-1])
        return self._limit(body, self._variable(variable), point, side[0].value if side else "+-", place)

    def _on_limit(self, node: Any) -> Expr:
        variable, arrow, point, after = node.children[3:7]
        ambiguity.note_reach(node, node.children[-1], self.source)
        side = after.value if after.type == "SIDE" else arrow.value
        return self._limit(node.children[-1], self._variable(variable), point, side, self.written(node))

    def _limit(self, body: Any, variable: Symbol, point: Any, side: str, place: str) -> Expr:
        target = self.extended(point)
        if variable in target.free_symbols:
            raise self.error(f"The point that {variable} approaches cannot depend on {variable}.", point)
        if side == ("+" if target is S.Infinity else "-") and target in (S.Infinity, S.NegativeInfinity):
            self.source.vocabulary.remark(f"Ignored the side in {place}: infinity has only one.")
        side = "+-" if target in (S.Infinity, S.NegativeInfinity) else side
        with self._binding(variable), self.collector.near(variable, target, side):
            value = self.expression(body)
        limit = Limit(value, variable, target, side)
        self.collector.applying(Limit, [value, target], place)
        self.collector.need(HasValue(limit), place)
        return limit

    def _call_integral(self, arguments: list[Any], place: str) -> Expr:
        body, variable, low, high = arguments
        return self._integral(body, self._variable(variable), low, high, place)

    def _on_integral(self, node: Any) -> Expr:
        _, ends, body, differential = node.children
        first, second = ends.children[1::2]
        low, high = (first, second) if ends.children[0].type == "UNDER" else (second, first)
        return self._integral(body, self._variable(differential), low, high, self.written(node))

    def _integral(self, body: Any, variable: Symbol, low: Any, high: Any, place: str) -> Expr:
        start, end = self.extended(low), self.extended(high)
        with self._binding(variable), self.collector.throughout(variable, start, end, integrating=True):
            value = self.expression(body)
            self.collector.applying(Integral, [value], place)
        integral = definite_integral(value, variable, start, end)
        self.collector.need(HasValue(integral), place)
        return integral

    def _call_piecewise(self, arguments: list[Any], place: str) -> Expr:
        pieces = [self.items(each) if kind_of(each) == "group" else [each] for each in arguments]
        for n, piece in enumerate(pieces):
            if len(piece) != 2 and (len(piece) > 2 or n < len(pieces) - 1):
                raise self.error(
                    f"Expected (value, condition) here. Write {_USAGE['piecewise'][2]}.", arguments[n]
                )
        return self._pieces(pieces, place)

    def _on_cases(self, node: Any) -> Expr:
        return self._pieces([row.children[::2] for row in node.children[1:-1:2]], self.written(node))

    def _pieces(self, pieces: list[list[Any]], place: str) -> Expr:
        built = []
        with self.collector.branching() as guard:
            for value, *when in pieces:
                condition = self.formula(when[0]) if when else TRUE
                if condition.has(sympy.Piecewise, Limit, S.Infinity, S.NegativeInfinity):
                    raise self.error(
                        "A condition of piecewise cannot hold piecewise, a limit or oo.", when[0]
                    )
                with self.collector.branching() as taken:
                    taken(condition)
                    built.append((self.expression(value), condition))
                    self.collector.applying(sympy.Piecewise, [built[-1][0]], place)
                guard(condition.negated())
        self.collector.need(AnyOf(*(condition for _, condition in built)), place)
        return piecewise(built)
