"""Formulas about a function of one variable: on an interval, or near a point. Also the limit itself."""

from typing import Any

from sympy import Expr, Integer, S, sympify
from sympy.core.symbol import Str

from symbolic.core.binding import Binder
from symbolic.core.logic import Formula


def _word(word: str | Str) -> Str:
    return Str(word) if isinstance(word, str) else word


class _Approach(Binder):
    """Args are (body, variable, point, side); side is "+", "-" or "+-", and is "+-" at infinity."""

    @property
    def point(self) -> Expr:
        return self.args[2]

    @property
    def side(self) -> str:
        return self.args[3].name


class Limit(_Approach, Expr):
    """A real number, oo or -oo. It has no value unless the body has one on every side approached."""

    is_commutative = True
    is_number = False

    def __new__(cls, body: Any, variable: Any, point: Any, side: str | Str = "+-") -> Any:
        point = sympify(point, strict=True)
        side = "+-" if point in (S.Infinity, S.NegativeInfinity) else side
        return Expr.__new__(cls, sympify(body, strict=True), variable, point, _word(side))

    def _sympystr(self, printer: Any) -> str:
        side = "" if self.side == "+-" else f', "{self.side}"'
        return f"limit({', '.join(printer._print(arg) for arg in self.args[:3])}{side})"


class Eventually(_Approach, Formula):
    """The body, a formula, holds at every other point close enough to the point."""

    def __new__(cls, body: Any, variable: Any, point: Any, side: str | Str = "+-") -> Any:
        return Formula.__new__(cls, body, variable, point, _word(side))

    def _sympystr(self, printer: Any) -> str:
        body, variable, point = (printer._print(arg) for arg in self.args[:3])
        return f"{body} as {variable} -> {point}{'' if self.side == '+-' else self.side}"


class _OnInterval(Binder, Formula):
    """Args are (body, variable, low, high, ...). The interval is open and its ends may hold parameters."""

    @property
    def low(self) -> Expr:
        return self.args[2]

    @property
    def high(self) -> Expr:
        return self.args[3]

    def _interval(self, printer: Any) -> str:
        variable, low, high = (printer._print(arg) for arg in self.args[1:4])
        return f"{variable} in ({low}, {high})"


class Monotone(_OnInterval):
    """u < v in the interval implies `body(u) op body(v)`: op is "<" for strictly increasing."""

    WORDS = {"<": "strictly increases", "<=": "never falls", ">": "strictly decreases", ">=": "never rises"}

    def __new__(cls, body: Any, variable: Any, low: Any, high: Any, op: str | Str) -> Any:
        return Formula.__new__(cls, body, variable, low, high, _word(op))

    @property
    def op(self) -> str:
        return self.args[4].name

    def _sympystr(self, printer: Any) -> str:
        return f"{printer._print(self.body)} {self.WORDS[self.op]} for {self._interval(printer)}"


class RootCount(_OnInterval):
    """The number of distinct zeros of the body lies in [least, most]; most may be oo."""

    @property
    def least(self) -> Integer:
        return self.args[4]

    @property
    def most(self) -> Expr:
        return self.args[5]

    @property
    def count_text(self) -> str:
        if self.least == self.most:
            amount = f"exactly {self.least}" if self.least else "no"
        elif self.most is S.Infinity:
            amount = f"at least {self.least}"
        else:
            amount = f"{self.least} to {self.most}" if self.least else f"at most {self.most}"
        return f"{amount} root{'' if amount.endswith(' 1') else 's'}"

    def _sympystr(self, printer: Any) -> str:
        return f"{printer._print(self.body)} has {self.count_text} for {self._interval(printer)}"
