import pytest

from symbolic.signs.slopes.method import prove_by_slopes

PAIRS = {
    "closed end": ("x*exp(x) >= exp(x) - 1 | x: 0+", "x*exp(x) > exp(x) - 1 | x: 0+"),
    "end value": ("log(1 + x) > x/(1 + x) | x: +", "log(1 + x) > x/(1 + x) + 10^(-30) | x: +"),
    "limit at infinity": ("atan(x) > pi/2 - 1/x | x: +", "atan(x) > pi/2 - 1/x + 10^(-30) | x: +"),
    "pole inside": ("1/(1 - x) - x > 0 | x: unit", "1/(1 - x) - x > 0 | x: + | x != 1"),
    "pole in the divisor": (
        "(x - 1)*log(x) >= 2*(x - 1)^2/(x + 1) | x: +",
        "(x - 1)*log(x) + x - 2 < 0 | x: (0, 2)",
    ),
    "inner contact": ("x*log(x/y) >= x - y | x y: +", "x*log(x/y) > x - y | x y: +"),
    "contact that may be outside": ("exp(x) - a*x >= a - a*log(a) | x a: +", "exp(x) - a*x >= 1 | x a: +"),
    "no dip": ("sin(x) > 2*x/pi | x: + | x < pi/2", "sin(x) > 2*x/pi | x: + | x <= pi/2"),
    "a dip": ("x^2 - 1 < exp(x)/100 | x: (-1, 1)", "x^2 - 1 + exp(x)/100 > 0 | x: (-2, 2)"),
    "flat for one parameter": (
        "(1 + x)^r > 1 + r*x | x: +; r: (1, oo)",
        "(1 + x)^r > 1 + r*x | x: +; r: [1, oo)",
    ),
    "slope with isolated zeros": ("x - sin(x) + x^3 > 0 | x: +", "a^2*(exp(x) - 1) > 0 | x: +"),
    "moving ends": (
        "log(y/x) < (y - x)/sqrt(x*y) | x y: + | x < y",
        "log(y/x) < (y - x)/sqrt(x*y) | x y: + | x <= y",
    ),
    "bound to be solved for": (
        "k^a > d*k | k d: +; a: unit | d*k^(1 - a) < 1",
        "k^a > d*k | k d: +; a: unit | d*k < 1",
    ),
    "powers": (
        "a*b <= a^p/p + (p - 1)*b^(p/(p - 1))/p | a b: +; p: (1, oo)",
        "a*b <= a^p/p + (p - 1)*b^(p/(p - 1))/p | a b: +; p: unit",
    ),
    "Mills ratio": ("Psi(-x) > 2/(x + sqrt(x^2 + 4)) | x: +", "Psi(-x) > 2/(x + sqrt(x^2 + 3.999)) | x: +"),
    "turning far from the ends": (
        "exp(x) > 1.84*x^2 | x: +",
        "exp(x) > 1.85*x^2 | x: +",
    ),
    "constant": ("atan(x) + atan(1/x) == pi/2 | x: +", "atan(x) + atan(1/x) == pi/2 | | x != 0"),
    "dropped guard": ("sqrt(y)*exp(x) >= sqrt(y)*(1 + x) | | y >= x^2", "sqrt(y) + y*x > 0 | | y >= x^2"),
}


@pytest.mark.parametrize("name", PAIRS)
def test_calculus_in_one_variable(name, proves, is_fooled):
    true, false = PAIRS[name]
    assert proves(true, prove_by_slopes)
    assert not is_fooled(false, prove_by_slopes)
