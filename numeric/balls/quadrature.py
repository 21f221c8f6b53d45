"""Arb's rigorous Gauss-Legendre quadrature, made safe to interrupt."""

from collections.abc import Callable

from flint import acb, arb, ctx


def integrate(integrand: Callable[[acb, bool], acb], low: arb, high: arb, tolerance: arb) -> arb:
    """An enclosure of a real integral, to the working precision or to an absolute tolerance.

    When its second argument is true, the integrand must return a ball that is not finite unless it is
    holomorphic on the first. Otherwise the first is real.
    """
    raised: list[BaseException] = []

    def guarded(z: acb, analytic: bool) -> acb:
        try:
            # Zero ends the subdivision at once; the result is then thrown away.
            return acb(0) if raised else integrand(z, analytic)
        except BaseException as error:
            raised.append(error)
            return acb(0)

    result = acb.integral(
        guarded,
        low,
        high,
        abs_tol=tolerance,
        eval_limit=ctx.prec * (100 + ctx.prec // 2),
        depth_limit=4 * ctx.prec,
        use_heap=True,
    )
    if raised:
        raise raised[0]
    return result.real
