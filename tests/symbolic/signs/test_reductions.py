import pytest

from symbolic.signs.cases import prove_by_alternatives, prove_by_branches, prove_by_closed_ends
from symbolic.signs.direct import prove_directly
from symbolic.signs.reductions import prove_by_factors, prove_by_inverting, prove_by_squaring, prove_nonzero
from symbolic.signs.squares import prove_by_squares

CASES = [
    (prove_directly, "(x - y)^2 + exp(x) > 0", "(x - y)^2 + x^2 > 0"),
    (prove_directly, "1 - a*b > 0 | a: unit; b: [0, 1]", "1 - a*b > 0 | a b: [0, 1]"),
    (prove_directly, "x*(x - 1) > 0 | y: (1, oo) | x > y", "x*(x - 1) > 0 | y: + | x > y"),
    (prove_directly, "1 + x*Psi(x) > 0", "1 + 2*x*Psi(x) > 0"),
    (prove_directly, "x^a >= 0 | x a: 0+", "x^a > 0 | x a: 0+"),
    (prove_by_branches, "abs(atan(x)) <= abs(x)", "abs(atan(x)) < abs(x)"),
    (prove_by_branches, "max(x, 0) < log(1 + exp(x))", "min(x, 0) > -log(1 + exp(-x)) + 10^(-30)"),
    (prove_by_branches, "sign(x)*(exp(x) - 1) >= 0", "sign(x)^2 > 0"),
    (prove_by_branches, "x^a <= 1 | x: [0, 1]; a: 0+", "x^a < 1 | x: [0, 1); a: 0+"),
    (prove_by_branches, "exp(x) < 3 | | abs(x) < 1", "exp(x) > 1/2 | | abs(x) < 1"),
    (prove_by_alternatives, "exp(x) > 1 + x | | x != 0", "exp(x) > 1 | | x != 0"),
    (
        prove_by_alternatives,
        "x*log(x) > -0.3 | x: + | x < 0.1 or x > 0.7",
        "x*log(x) > -0.3 | x: + | x < 0.1 or x > 0.5",
    ),
    (prove_by_closed_ends, "x^a >= 1 | x: [1, oo); a: 0+", "x^a > 1 | x: (1, oo); a: 0+"),
    (
        prove_by_squares,
        "a*x^2 + 2*b*x + c >= 0 | a c: 0+ | a*c >= b^2",
        "a*x^2 + 2*b*x + c >= 0 | a: 0+ | a*c >= b^2",
    ),
    (prove_nonzero, "exp(x) != x", "exp(x) != x + 1"),
    (prove_by_factors, "(exp(x) - x)*(atan(y) - y) < 0 | y: +", "(exp(x) - x)*(atan(y) - y) < 0 | y: 0+"),
    (prove_by_factors, "(x - y)*(x^3 + x - y^3 - y)*(exp(x) - x) >= 0", "(x - y)^2*(exp(x) - x) > 0"),
    (prove_by_factors, "x*(atan(x) - x) <= 0", "x*(atan(x) - x) < 0"),
    (prove_by_inverting, "Phi(x^2) > 1 - Phi(1 - x)", "Phi(x^2) > 1 - Phi(1/4 - x)"),
    (prove_by_inverting, "(1 + 1/n)^n < exp(1) | n: +", "(1 + 1/n)^(n + 1) < exp(1) | n: +"),
    (prove_by_squaring, "sqrt(x^2 + 1) > x", "x > -sqrt(x^2 - 1) | | x^2 >= 1"),
    (prove_by_squaring, "1 + x/2 >= sqrt(1 + x) | x: [-1, oo)", "x/2 - 1 >= sqrt(1 - x) | x: (-oo, 1]"),
]


@pytest.mark.parametrize(("method", "true", "false"), CASES, ids=[case[1] for case in CASES])
def test_reduction(method, true, false, proves, is_fooled):
    assert proves(true, method)
    assert not is_fooled(false, method)
