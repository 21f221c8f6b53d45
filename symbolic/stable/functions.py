"""Functions that appear only in rewritten formulas."""

from sympy import Expr, Function, Piecewise


class Either(Function):
    """Either(x, a, b) is a where x < 0 and b elsewhere.

    Unlike a Piecewise, the whole formula has the same value with either choice when x is near 0.
    """

    nargs = 3

    def as_piecewise(self) -> Expr:
        test, below, otherwise = self.args
        return Piecewise((below, test < 0), (otherwise, True))


class ScaledPhi(Function):
    """Phi(x) exp(min(x, 0)^2/2), which neither underflows nor overflows."""

    nargs = 1


class LowerSquare(Function):
    """min(x, 0)^2."""

    nargs = 1
