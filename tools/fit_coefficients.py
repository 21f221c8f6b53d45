"""Fit the approximations that the array evaluators use, against Arb.

    python tools/fit_coefficients.py > numeric/fast/backends/coefficients.py

Each is a polynomial or a ratio of two, fitted for relative error at Chebyshev points by least squares,
reweighted until the ratio's own error is what is minimised (Sanathanan and Koerner, 1963).
A quadrature rule is such a ratio in partial fractions.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb_poly, arb, arb_mat, arb_poly, ctx

POINTS = 160
REWEIGHTINGS = 6


@dataclass(frozen=True)
class Target:
    name: str
    meaning: str
    function: Callable[[arb], arb]
    low: float
    high: float
    degrees: tuple[int, int]
    argument: Callable[[arb], arb] = lambda t: t
    """Carries the Chebyshev points of [low, high] to where the function is sampled."""


def exp_remainder(r: arb) -> arb:
    return (r.expm1() - r) / r**2


def log_remainder(z: arb) -> arb:
    return (2 * z.sqrt().atanh() / z.sqrt() - 2) / z


def erf_over_x(z: arb) -> arb:
    return z.sqrt().erf() / z.sqrt()


def scaled_tail(a: arb) -> arb:
    return (a / arb(2).sqrt()).erfc() / 2 * (a**2 / 2).exp()


def quantile_over_offset(w: arb) -> arb:
    four_pq = (-w).exp()
    offset = (1 - four_pq).sqrt()
    return arb(2).sqrt() * (four_pq / (1 + offset)).erfcinv() / offset


def quantile_from(start: float) -> Callable[[arb], arb]:
    return lambda z: quantile_over_offset((z + start) ** 2)


def crowded_at_zero(t: arb) -> arb:
    return t * (2 * t + 1) / 3


def mean_over_squares(z: arb) -> arb:
    return z.sqrt().atan() / z.sqrt()


def mean_under_decay(z: arb) -> arb:
    return (1 / z).exp() * (1 / z).expint(1) / z


TARGETS = (
    Target("EXP", "(exp(r) - 1 - r)/r^2 for |r| <= log(2)/2", exp_remainder, -0.347, 0.347, (10, 0)),
    Target("LOG", "(2 atanh(s)/s - 2)/z for z = s^2 <= 0.0295", log_remainder, 0, 0.0295, (6, 0)),
    Target("ERF", "erf(x)/x for z = x^2 <= 1", erf_over_x, 0, 1, (11, 0)),
    Target("TAIL", "Phi(-a) exp(a^2/2) for a >= 0", scaled_tail, 0, 1, (10, 11), lambda t: 4 * t / (1 - t)),
    Target(
        "CENTRE", "Phi_inv(p)/(2p - 1) for w = -log(4p(1 - p)) <= 6.25", quantile_over_offset, 0, 6.25, (9, 9)
    ),
    Target("FLANK", "the same for z = sqrt(w) - 2.5 <= 2.5", quantile_from(2.5), 0, 2.5, (9, 9)),
    Target("EXTREME", "the same for z = sqrt(w) - 5 <= 22.3", quantile_from(5), 0, 3.15, (9, 9), arb.expm1),
)
# Each function is the mean of 1/(1 + z y) over y. A rule that is right for it is right for any integrand
# whose singularities lie where its poles do, with fewer nodes than Gauss's.
RULES = (
    Target("SQUARES", "y = x^2 for x uniform in (0, 1)", mean_over_squares, 0, 1, (8, 9), crowded_at_zero),
    Target("DECAY", "y exponential", mean_under_decay, 0, 1, (8, 9), lambda t: crowded_at_zero(t) / 2),
)


def samples(target: Target, count: int) -> list[tuple[arb, arb]]:
    middle, half = (arb(target.low) + target.high) / 2, (arb(target.high) - target.low) / 2
    chebyshev = (middle + half * (arb(2 * n + 1) / (2 * count)).cos_pi() for n in range(count))
    return [(x, target.function(x).mid()) for x in (target.argument(t).mid() for t in chebyshev)]


def fit(target: Target) -> tuple[arb_poly, arb_poly]:
    """The numerator and the denominator."""
    top, bottom = target.degrees
    points = samples(target, POINTS)
    denominator = arb_poly([1, 0.25]) ** bottom
    for _ in range(REWEIGHTINGS if bottom else 1):
        rows = [
            [x**n / (y * denominator(x)) for n in range(top + 1)]
            + [-(x**n) / denominator(x) for n in range(1, bottom + 1)]
            for x, y in points
        ]
        matrix, wanted = arb_mat(rows), arb_mat([[1 / denominator(x)] for x, _ in points])
        solution = (matrix.transpose() * matrix).solve(matrix.transpose() * wanted, algorithm="approx")
        found = [entry.mid() for entry in solution.entries()]
        denominator = arb_poly([1, *found[top + 1 :]])
    return arb_poly(found[: top + 1]), denominator


def nodes_and_weights(target: Target) -> list[tuple[float, float]]:
    above, below = (arb_poly(part.coeffs()[::-1]) for part in fit(target))
    poles = [root.real for root in acb_poly(below).roots(tol=1e-40)]
    return sorted((float(-pole), float(above(pole) / below.derivative()(pole))) for pole in poles)


def largest_error(target: Target, numerator: list[float], denominator: list[float]) -> float:
    top, bottom = arb_poly(numerator), arb_poly(denominator)
    return max(float(abs(top(x) / bottom(x) / y - 1)) for x, y in samples(target, 4 * POINTS))


def source() -> str:
    lines = ['"""Written by tools/fit_coefficients.py. The lowest power comes first."""']
    with ctx.workprec(768):
        for target in TARGETS:
            numerator, denominator = ([float(c) for c in part.coeffs()] for part in fit(target))
            error = largest_error(target, numerator, denominator)
            lines += ["", f"# {target.meaning}; relative error {error:.1e}"]
            ratio = {"_NUMERATOR": numerator, "_DENOMINATOR": denominator}
            for suffix, coefficients in (ratio if target.degrees[1] else {"": numerator}).items():
                lines += [f"{target.name}{suffix} = (", *(f"    {c!r}," for c in coefficients), ")"]
        for target in RULES:
            lines += ["", f"# Nodes and weights for a mean over {target.meaning}", f"{target.name} = ("]
            lines += [*(f"    {pair!r}," for pair in nodes_and_weights(target)), ")"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(source(), end="")
