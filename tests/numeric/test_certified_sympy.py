from sympy import Abs, Rational, log, sinh
from sympy.core.cache import clear_cache

from numeric.certified_sympy import certified_signs


def test_sympy_does_not_misjudge_a_hidden_zero():
    clear_cache()
    with certified_signs():
        tiny = sinh(log(2) + log(3) - log(6) - Rational(1, 10**300))
        assert tiny.is_positive is not True
        assert Abs(tiny) != tiny
        assert Abs(log(2) - 1) == 1 - log(2)
