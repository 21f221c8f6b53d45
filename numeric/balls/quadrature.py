"""Arb's rigorous Gauss-Legendre quadrature, made safe to interrupt."""

from collections.abc import Callable

from flint import acb, arb, ctx

Integrand = Callable[[acb, bool], acb]
"""When its second argument is true, it returns a ball that is not finite unless it is holomorphic on the
first. Otherwise the first is real."""

_PATIENCE = 40
_ROUGH_CALLS = 120


class _NeverHolomorphic(Exception):
    pass


def integrate(integrand: Integrand, low: arb, high: arb, tolerance: arb, dear: bool = False) -> arb:
    """An enclosure of a real integral, to the working precision or to an absolute tolerance.

    A dear integrand that is not soon found to be holomorphic somewhere gets only a rough enclosure.
    """
    outcomes: list[bool] = []

    def watched(z: acb, analytic: bool) -> acb:
        found = integrand(z, analytic)
        if analytic and len(outcomes) < _PATIENCE:
            outcomes.append(found.is_finite())
            if len(outcomes) == _PATIENCE and not any(outcomes):
                raise _NeverHolomorphic
        return found

    try:
        return _integral(
            watched if dear else integrand, low, high, tolerance, ctx.prec * (100 + ctx.prec // 2)
        )
    except _NeverHolomorphic:
        return _integral(integrand, low, high, tolerance, _ROUGH_CALLS)


def _integral(integrand: Integrand, low: arb, high: arb, tolerance: arb, calls: int) -> arb:
    raised: list[BaseException] = []

    def guarded(z: acb, analytic: bool) -> acb:
        try:
            # Zero ends the subdivision at once; the result is then thrown away.
            return acb(0) if raised else integrand(z, analytic)
        except BaseException as error:
            raised.append(error)
            return acb(0)

    result = acb.integral(
        guarded, low, high, abs_tol=tolerance, eval_limit=calls, depth_limit=4 * ctx.prec, use_heap=True
    )
    if raised:
        raise raised[0]
    return result.real
