"""Definite integrals."""

from flint import acb, arb, ctx

from numeric.balls.arithmetic.base import attempt
from numeric.balls.arithmetic.smooth import Holomorphic, integral_parts
from numeric.balls.program import compiled
from numeric.balls.quadrature import integrate


def enclose_integral(points, node, values):
    body, variable, low, high = integral_parts(node)
    real = compiled(body).bind(points, values, variable)
    continued = compiled(body).bind(Holomorphic(points), values, variable)

    def integrand(z, analytic):
        found = attempt(continued, z) if analytic else attempt(real, z.real)
        return acb(arb.nan() if found is None else found)

    return integrate(integrand, points.value(low, values), points.value(high, values), arb(2) ** -ctx.prec)
