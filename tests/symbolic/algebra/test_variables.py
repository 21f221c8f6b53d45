import pytest

from symbolic.algebra.variables import prove_by_new_variable, prove_by_quantile, prove_by_substitution


@pytest.mark.parametrize(
    ("method", "true", "false"),
    [
        (
            prove_by_quantile,
            "phi(Phi_inv(p)) > -p*Phi_inv(p) | p: unit",
            "phi(Phi_inv(p)) > -2*p*Phi_inv(p) | p: unit",
        ),
        (prove_by_quantile, "Phi_inv(p) < 1 | p: (0, 0.84]", "Phi_inv(p) < 1 | p: (0, 0.842]"),
        (
            prove_by_new_variable,
            "exp(-a*t)*(1 + a*t)^2 < 1.48 | a t: +",
            "exp(-a*t)*(1 + a*t)^2 < 1.48 | a: +",
        ),
        (prove_by_new_variable, "exp(x - y) > 1 + x - y | | x > y", "exp(x - y) > 1 + x - y | | x >= y"),
        (prove_by_new_variable, "exp(a*t) >= 1 + a*t | a: +", "exp(a*t) > 1 + a*t | a: 0+; t: +"),
        (prove_by_substitution, "x*y <= exp(x) | x y: + | x*y == 1 + x", "y < exp(x) | x: 0+ | x*y == x^2"),
    ],
)
def test_change_of_variable(method, true, false, proves, is_fooled):
    assert proves(true, method)
    assert not is_fooled(false, method)
