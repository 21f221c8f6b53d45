import subprocess
import sys

import pytest
from sympy import Rational

from symbolic.printing import latex, text
from symbolic.text import parse_expression, parse_formula, parse_problem, sizes

TOO_LARGE = r"""[
    "9^9^9^9", "2^(10^12)", "1e999999999999", "1e-200000", "9" * 100_001, "x^(10^7)", "(2*x)^(10^6)",
    "exp(10^20*log(2))", "2^(x + 10^15)/2^x", "(2^(10^15*x))^(1/x)", "exp(exp(exp(10)))", "erfc(1e300)",
    "cos(atan(1e5000))",
    "sqrt(10^5000 + 1)", "*".join(["1e99000"] * 50), "diff(exp(x^2), x, 10000)",
    "(" * 61 + "x" + ")" * 61, "-" * 5000 + "x", "x^" * 5000 + "x", "x+" * 100_000 + "x",
]"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits")
def test_what_is_past_a_limit_is_refused_under_caps_on_memory_and_time():
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
from symbolic.errors import InputError
from symbolic.text import parse_expression
for written in {TOO_LARGE}:
    try:
        parse_expression(written)
        print("accepted", written[:40])
    except InputError as error:
        print("refused" if "limit" in str(error) else error)
"""
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert set(lines.splitlines()) == {"refused"}


def test_huge_numbers_are_read_and_printed():
    value = parse_expression("10^5000 + 1e-5000 + " + "7" * 5000).value
    assert value == 10**5000 + Rational(1, 10**5000) + (10**5000 - 1) // 9 * 7
    assert parse_expression(text(value)).value == value == parse_expression(latex(value)).value


def test_a_finely_divided_exponent_does_not_hang():
    assert float(parse_expression("12^0.123456789").value) == pytest.approx(12**0.123456789, rel=1e-14)


def test_a_long_claim_in_a_hundred_variables():
    names = [f"v{n}" for n in range(100)]
    claim = " + ".join(f"{n + 2}*{a}*{b}" for n, a in enumerate(names) for b in names[:9]) + " > 0"
    goal = parse_problem(
        claim, dict.fromkeys(names, "(0, oo)"), [f"{name} < 9" for name in names]
    ).problem.goal
    assert len(claim) > 10_000 and len(goal.symbols) == len(goal.hypotheses) == 100


def test_the_deepest_nesting_allowed_is_read_and_printed():
    depth = sizes.MAX_NESTING
    claim = parse_formula("1 + x*(" * depth + "y" + ")" * depth + " > 0").value
    assert parse_formula(text(claim)).value == claim and latex(claim).count("x") == depth
