"""The normal distribution's functions, as SymPy functions that are never rewritten to erf."""

from typing import Any

import mpmath
from sympy import Expr, Function, S, pi, sqrt
from sympy.core.function import ArgumentIndexError


class _RealFunction(Function):
    """Real wherever it has a value; `_numeric` serves `evalf`, which is for display and never proves."""

    latex_name: str

    def _eval_is_real(self) -> bool:
        return True

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        arguments = ", ".join(printer._print(argument) for argument in self.args)
        applied = rf"{self.latex_name}\left({arguments}\right)"
        return applied if exp is None else f"{applied}^{{{exp}}}"

    @staticmethod
    def _numeric(x: Any) -> Any:
        return None

    def _eval_evalf(self, prec: int) -> Expr | None:
        if len(self.args) > 1 or not self.args[0].is_comparable:
            return None
        # Guard bits: the tails amplify the argument's rounding error.
        working = 2 * prec + 200
        with mpmath.workprec(working):
            value = self._numeric(self.args[0]._to_mpmath(working, allow_ints=False))
        return None if value is None else Expr._from_mpmath(value, prec)


class _PositiveFunction(_RealFunction):
    def _eval_is_positive(self) -> bool | None:
        return True if all(argument.is_real for argument in self.args) else None


class phi(_PositiveFunction):
    """The standard normal density."""

    nargs = 1
    latex_name = r"\varphi"
    _numeric = staticmethod(mpmath.npdf)

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        if x in (S.Infinity, S.NegativeInfinity):
            return S.Zero
        if x is S.Zero:
            return 1 / sqrt(2 * pi)
        return cls(-x) if x.could_extract_minus_sign() else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return -self.args[0] * self


class Phi(_PositiveFunction):
    """The standard normal distribution function. Phi(-x) is kept as written: it is the accurate tail."""

    nargs = 1
    latex_name = r"\Phi"
    _numeric = staticmethod(mpmath.ncdf)

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        if isinstance(x, Phi_inv):
            return x.args[0]
        return {S.Infinity: S.One, S.NegativeInfinity: S.Zero, S.Zero: S.Half}.get(x)

    def fdiff(self, argindex: int = 1) -> Expr:
        return phi(self.args[0])


class Phi_inv(_RealFunction):
    """The standard normal quantile, on (0, 1)."""

    nargs = 1
    latex_name = r"\Phi^{-1}"

    @classmethod
    def eval(cls, p: Expr) -> Expr | None:
        if isinstance(p, Phi):
            return p.args[0]
        return {S.One: S.Infinity, S.Zero: S.NegativeInfinity, S.Half: S.Zero}.get(p)

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / phi(self)

    @staticmethod
    def _numeric(p: Any) -> Any:
        if not 0 < p < 1:
            return None
        log_tail = mpmath.log(min(p, 1 - p))
        x = -mpmath.sqrt(-2 * log_tail)
        # log Phi is concave, so Newton's method rises to the root from this start.
        for _ in range(10 + mpmath.mp.prec.bit_length()):
            mass = mpmath.ncdf(x)
            x -= (mpmath.log(mass) - log_tail) * mass / mpmath.npdf(x)
        return x if p < 0.5 else -x


class Psi(_PositiveFunction):
    """Phi/phi, the Mills ratio reflected."""

    nargs = 1
    latex_name = r"\Psi"

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        return {S.Infinity: S.Infinity, S.NegativeInfinity: S.Zero, S.Zero: sqrt(pi / 2)}.get(x)

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 + self.args[0] * self

    @staticmethod
    def _numeric(x: Any) -> Any:
        return mpmath.ncdf(x) / mpmath.npdf(x)


class Phi2(_RealFunction):
    """P(X < s, Y < t) for standard normals with correlation rho in (-1, 1)."""

    nargs = 3
    latex_name = r"\Phi_2"

    @classmethod
    def eval(cls, s: Expr, t: Expr, rho: Expr) -> Expr | None:
        if S.NegativeInfinity in (s, t):
            return S.Zero
        if S.Infinity in (s, t) or rho is S.Zero:
            return Phi(s) * Phi(t)
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        s, t, rho = self.args
        spread = sqrt(1 - rho**2)
        if argindex == 1:
            return phi(s) * Phi((t - rho * s) / spread)
        if argindex == 2:
            return phi(t) * Phi((s - rho * t) / spread)
        if argindex == 3:
            return phi(s) * phi((t - rho * s) / spread) / spread
        raise ArgumentIndexError(self, argindex)
