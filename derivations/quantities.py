"""Named formulas as users call them: numbers, functions, derivatives and code."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Integral
from typing import Any

import mpmath
from sympy import Expr, Rational, Symbol

from numeric.balls import admit, certified_value, mpmath_function, truth
from symbolic.core.convert import as_expression
from symbolic.core.definition import Condition, Definition
from symbolic.core.evidence import Point
from symbolic.core.logic import Formula
from symbolic.core.sums import Entry
from symbolic.errors import DomainError, InputError, PrecisionError, unknown_name
from symbolic.printing import latex, latex_name
from symbolic.real import needs_care, real_derivative
from symbolic.text import parse_number

MOST_DIGITS = 100_000


class _Callable:
    def __init__(self, definition: Definition):
        self._definition = definition
        self._symbols = {symbol.name: symbol for symbol in definition.domains}

    @property
    def name(self) -> str:
        return self._definition.name

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of its keyword arguments."""
        return tuple(self._symbols)

    @property
    def domains(self) -> dict[str, str]:
        """Each argument's domain, as text."""
        return {
            symbol.name: f"a list, each in {domain}" if isinstance(symbol, Entry) else str(domain)
            for symbol, domain in self._definition.domains.items()
        }

    def _symbol(self, name: str) -> Symbol:
        if name not in self._symbols:
            raise unknown_name(f"argument of {self.name}", name, self._symbols)
        return self._symbols[name]

    def _point(self, values: Mapping[str, Any]) -> Point:
        point = {symbol: _argument(symbol, values[symbol.name]) for symbol in map(self._symbol, values)}
        if len(point) < len(self._symbols):
            missing = ", ".join(name for name in self._symbols if name not in values)
            raise InputError(f"{self.name} needs a value for {missing}. It takes {', '.join(self._symbols)}.")
        lengths = {str(symbol): len(value) for symbol, value in point.items() if isinstance(value, tuple)}
        if len(set(lengths.values())) > 1:
            found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
            raise InputError(f"The lists must be equally long, but {found}.")
        return point

    def __repr__(self) -> str:
        return f"<{self.name}({', '.join(self._symbols)})>"


class Quantity(_Callable):
    """A formula with its domain."""

    @property
    def expr(self) -> Expr:
        return self._definition.expr

    def evaluate(self, /, digits: int = 15, **values: Any) -> mpmath.mpf:
        """The value, with every digit certified. Text is exact; a float is read as the decimal it prints as.

        Raises DomainError outside the domain, and PrecisionError if the digits cannot be certified.
        """
        return certified_value(self._definition, self._point(values), _digits(digits))

    def mpmath(self) -> Callable[..., Any]:
        """A function of the same keywords that works at mpmath's precision when it is called."""
        return mpmath_function(self._definition)

    def numpy(self, *, on_error: str = "raise") -> Callable[..., Any]:
        """A float64 function that broadcasts. With on_error="nan", rows outside the domain give NaN."""
        from numeric.fast import numpy_function

        return numpy_function(self._definition, on_error=on_error)

    def compile(self, *, on_error: str = "raise", threads: int | None = None) -> Callable[..., Any]:
        """Like `numpy`, as one compiled loop. Needs the extra `fast`."""
        from numeric.fast import compiled_function

        return compiled_function(self._definition, on_error=on_error, threads=threads)

    def diff(self, name: str | Symbol) -> "Quantity":
        """The partial derivative in an argument."""
        symbol = self._symbol(str(name))
        if isinstance(symbol, Entry):
            raise InputError(f"{symbol} is a list. Differentiate {self.name} in a single number.")
        source = self._definition.source
        return Quantity(
            replace(
                self._definition,
                name=f"d{self.name}_d{symbol}",
                expr=self.expr.diff(symbol)
                if needs_care(self.expr, symbol)
                else real_derivative(self.expr, symbol),
                source=f"derivative in {symbol} of {source or self.name}",
            )
        )

    def shape(self, over: str, /, digits: int = 15, **values: Any) -> Any:
        """How it rises and falls in the argument `over`: a shape's name, certified modes and end limits."""
        from derivations.shape import shape_of

        if over in values:
            raise InputError(f"The shape runs through every {over}, so give no value for it.")
        variable = self._symbol(over)
        point = dict(self._point({**values, over: 0}))
        del point[variable]
        return shape_of(self._definition, variable, point, _digits(digits))

    def latex(self) -> str:
        return latex(self.expr)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {latex_name(self.name)} = {self.latex()}$"

    def code(self, target: str) -> str:
        """Stand-alone text for "latex", "python", "c" or "excel"."""
        from symbolic.printing import generate

        return generate(self._definition, target)


class Classification(_Callable):
    """Named regions of the parameter space. A point is in the first one whose condition it meets."""

    def __init__(self, definition: Definition, classes: Mapping[str, Formula]):
        super().__init__(definition)
        self._classes = dict(classes)

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(self._classes)

    def __getitem__(self, label: str) -> Formula:
        """The class's own condition, to assume in a claim or a quantity."""
        if label not in self._classes:
            raise unknown_name(f"class of {self.name}", label, self._classes)
        return self._classes[label]

    def evaluate(self, /, **values: Any) -> str:
        """The name of the point's class, certified."""
        point = self._point(values)
        admit(self._definition, point)
        for label, condition in self._classes.items():
            inside = truth(condition, point)
            if inside is None:
                raise PrecisionError(f"The point is too near the border of {label!r} to be classified.")
            if inside:
                return label
        raise DomainError(f"The point is in none of {', '.join(self._classes)}: {self.name} leaves it out.")

    def numpy(self, *, on_error: str = "raise") -> Callable[..., Any]:
        """A float64 function that gives an array of names, with "" for a point in no class."""
        import numpy as np

        from numeric.fast import numpy_function

        admitted = numpy_function(self._definition, on_error=on_error)
        tests = [
            numpy_function(
                replace(self._definition, conditions=(*self._definition.conditions, Condition(condition))),
                on_error="nan",
            )
            for condition in self._classes.values()
        ]

        def classify(**values: Any) -> Any:
            admitted(**values)
            return np.select([~np.isnan(test(**values)) for test in tests], self.classes, "")[()]

        return classify

    def diagnoses(self) -> tuple[tuple[Formula, str], ...]:
        """For error messages: what to say of a point in each class."""
        return tuple((formula, f"Its {self.name} is {label!r}.") for label, formula in self._classes.items())


def _digits(digits: Any) -> int:
    if not isinstance(digits, Integral) or not 1 <= int(digits) <= MOST_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}.")
    return int(digits)


def _argument(symbol: Symbol, value: Any) -> Expr | tuple[Expr, ...]:
    is_list = not isinstance(value, str) and hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0
    if isinstance(symbol, Entry):
        entries = tuple(_number(symbol, entry) for entry in (value if is_list else [value]))
        if not entries:
            raise InputError(f"{symbol} needs at least one entry.")
        return entries
    if is_list:
        raise InputError(f"{symbol} takes one number. For arrays, use .numpy().")
    return _number(symbol, value)


def _number(symbol: Symbol, value: Any) -> Expr:
    try:
        if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
            return Rational(*mpmath.libmp.to_rational(value._mpf_))
        if isinstance(value, str | float | Decimal) or hasattr(value, "dtype"):
            number = parse_number(str(value))
        else:
            number = as_expression(value)
    except InputError as error:
        raise InputError(f"The value of {symbol} is not a number. {error}") from None
    if not number.is_Rational and (number.free_symbols or not number.is_real):
        raise InputError(f"{symbol} needs a finite real number, not {value}.")
    return number
