import os
import random

import mpmath
import pytest
import sympy
from sympy import Rational, S, cos, exp, log, oo, pi, sin, sqrt

from numeric.intervals import isolate_roots, prove_by_intervals, suspect_point
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import Compare
from symbolic.text import parse_problem

x, y = real_symbol("x"), real_symbol("y")


class IntervalsOnly:
    def prove(self, goal):
        return prove_by_intervals(goal, self)


def proved(claim, domains="", *assumptions):
    variables = [part.strip() for part in domains.split(";") if part]
    return IntervalsOnly().prove(parse_problem(claim, variables, assumptions).problem.goal) is not None


# Each row holds with the first filling of its gap, and is false with the second.
NEIGHBOURS = [
    ("x*exp(-x) < {}", "0.36787944118", "0.36787944117", "x in [0, 9]"),
    ("exp(2*x) >= 1 + 2*x + {}", "0", "10^(-60)", ""),
    ("exp(x - 2/7) {} 5/7 + x", ">=", ">", ""),
    ("cos(x) < 1 - x^2/2 + x^4/{}", "24", "24.0000001", "x in (0, 5]"),
    ("sin(x) {} x", "<=", "<", "x in [0, oo)"),
    ("sin(x) + sqrt(3)*cos(x) {} 2", "<=", "<", ""),
    ("sin(x/3) + sin(x/2) < {}", "1.91", "1.9", ""),
    ("(x^2 - 2)^2*exp(x) {} 0", ">=", ">", ""),
    ("exp(x) - 2*x {} 2 - 2*log(2)", ">=", ">", ""),
    ("(1 - cos(x))/x^2 < 1/2 - {}", "0", "10^(-30)", "x in (0, oo)"),
    ("(1 + 1/x)^(x + {}) > exp(1)", "1/2", "0.499999", "x in (0, oo)"),
    ("x^x > {}", "0.6922", "0.6923", "x in (0, oo)"),
    ("log(x) < {}*x^(1/200)", "74", "73", "x in (0, oo)"),
    ("exp(-1/x) < {}*x^3", "1.35", "1.34", "x in (0, oo)"),
    ("x^2*cos(1/x) > -{}", "0.1284", "0.1283", "x in (0, oo)"),
    ("sqrt(x) + sqrt(1 - x) {} 1", ">=", ">", "x in [0, 1]"),
    ("1 - Phi(x) < phi(x)*(1/x - 1/x^3 + {}/x^5)", "3", "2.9999", "x in (0, oo)"),
    ("Phi_inv(x) <= {}*(x - 1/2)", "sqrt(2*pi)", "2.50663", "x in [0.1, 0.5]"),
    ("Phi2(x, x, 1/2) > {}*Phi(x)^2", "1.05", "1.06", "x in [-1, 1]"),
    ("abs(sin(x) - x + x^3/6) <= {}", "8.34*10^(-18)", "8.33*10^(-18)", "x in [-0.001, 0.001]"),
    ("abs(log(x)) >= abs(x - 1)/max(x, {})", "1", "0.999", "x in (0, oo)"),
    ("x < 1 or x > 2 or sin(x) > {}", "0.8414", "0.8415", ""),
    ("1 - {}*exp(-10^14*(x - 0.61803)^2) > 0", "0.999", "1.001", "x in (0, 1)"),
    ("tan(x) < {}", "1.0001*10^8", "0.9999*10^8", "x in (0, oo)", "x < pi/2 - 10^(-8)"),
    ("cos(x) {} 0", ">=", ">", "", "abs(x) <= pi/2"),
    ("x^2/(exp(x) - 1 - x) > {}*exp(-abs(x))", "2", "2.000001", "", "x != 0"),
    ("sin(x)*cos(y) + x*y/4 < {}", "1.0844", "1.0842", "x in [0, 2]; y in [0, 1]"),
    ("exp(x*y) - 1 {} x*y/2", ">=", ">", "x in [0, 1]; y in [1, 2]"),
    ("y*x*exp(-x) + 1/(1 + x) < {}", "1.32", "1.25", "x in [0, oo); y in [1, 2]"),
    ("x + y < {}", "1.4143", "1.4142", "x in [-2, 2]; y in [-2, 2]", "x^2 + y^2 <= 1"),
    ("exp(a*b) + c*sin(d) - log(1 + e) < {}", "3.56", "3.559", "; ".join(f"{v} in [0, 1]" for v in "abcde")),
    ("integral(exp(-t^2), t, 0, oo) > {}", "0.886226925452758", "0.886226925452759", ""),
    ("integral(exp(t^2), t, 0, x) < {}*x", "1.47", "1.46", "x in [1/2, 1]"),
]


@pytest.mark.parametrize("row", NEIGHBOURS, ids=[row[0] for row in NEIGHBOURS])
def test_a_claim_is_proved_and_its_false_neighbour_is_not(row):
    claim, true, false, *context = row
    assert proved(claim.format(true), *context)
    assert not proved(claim.format(false), *context)


@pytest.mark.parametrize("claim", ["1/x > 0", "tan(x + 1.5) > 0", "atan(1/x) > 0", "sin(x)/x > 0.96"])
def test_a_pole_is_not_crossed(claim):
    assert not proved(claim, "x in [-1/2, 1/2]", "x != 0")


@pytest.mark.parametrize(
    ("claim", "point"),
    [("x^3*exp(-x) < 1.344250845", 3), ("sin(x) + sqrt(3)*cos(x) < 2", pi / 6), ("x < exp(x)", None)],
)
def test_a_narrow_dip_is_pointed_out(claim, point):
    assert suspect_point(parse_problem(claim, [], []).problem.goal) == (point and {x: point})


def test_roots_in_claims():
    root = Root.define("W", y * exp(y) - x, y, -1, oo)
    box = {x: Domain(S.One, S(2), True, True)}
    for share, holds in ((Rational("0.568"), True), (Rational("0.567"), False)):
        assert bool(IntervalsOnly().prove(Goal(Compare(root, "<", share * x), box))) is holds


def test_what_no_expansion_settles_is_handed_back():
    class Recording:
        def __init__(self, answer):
            self.answer, self.asked = answer, []

        def prove(self, goal):
            self.asked.append(goal.domain(x))
            return self.answer

    goal = parse_problem("Phi_inv(x) > -1/x", ["x in (0, 1/2)"], []).problem.goal
    willing = Recording(Step("given"))
    assert prove_by_intervals(goal, willing).beneath
    assert willing.asked == [Domain(S.Zero, Rational(1, 16), False, True)]
    assert prove_by_intervals(goal, Recording(None)) is None


def test_random_bounds_are_proved_only_when_true():
    """A bound just over a sampled value is false; one well under a dense sample's least is true."""
    rng = random.Random(5)
    atoms = ["sin({}*x + y)", "exp({}*x*y/4)", "atan({}*x - y)", "abs(x - {}/4)", "log(5 + {}*x)", "x*y^{}"]
    for _ in range(int(os.environ.get("PROPERTY_ROUNDS", "12"))):
        text = "{} - {}*{}".format(*(rng.choice(atoms).format(rng.randint(1, 4)) for _ in range(3)))
        text = text.replace("y", "x") if rng.random() < 0.5 else text
        expr = parse_problem(f"{text} > 0", [], []).problem.goal.claim.left
        function = sympy.lambdify((x, y), expr, "math")
        least = min(function(i / 40, j / 40) for i in range(-40, 41) for j in range(-40, 41))
        box = "x in [-1, 1]; y in [-1, 1]"
        assert not proved(f"{text} > {least + 1e-9:.12f}", box), text
        assert proved(f"{text} > {least - 0.05:.12f}", box), text


@pytest.mark.parametrize(
    ("expr", "low", "high", "zeros"),
    [
        (sin(x), 0, 3 * pi, [mpmath.pi, 2 * mpmath.pi]),
        (exp(x) - 3 * x, -oo, oo, [-mpmath.lambertw(-1 / 3, branch).real for branch in (0, -1)]),
        (exp(x) - 1 - x, -oo, oo, [0]),
        (1 / x - cos(x) / x**3, -1, 1, [-0.8241323123025225, 0.8241323123025225]),
        (log(x) - sqrt(x), 0, oo, []),
        ((x - 1) ** 2 - Rational(2, 10**20), 0, 2, [1 - 2**0.5 * 1e-10, 1 + 2**0.5 * 1e-10]),
        ((x - 1) ** 2 + Rational(1, 10**20), 0, 2, []),
    ],
)
def test_isolate_roots(expr, low, high, zeros):
    found = isolate_roots(expr, x, low, high)
    assert [float(start) for start, _ in found] == pytest.approx([float(zero) for zero in zeros], rel=1e-14)
    assert all(0 <= end - start < 1e-25 for start, end in found)


@pytest.mark.parametrize("expr", [sin(x), sin(1 / x), abs(x) - x, x - y])
def test_isolate_roots_gives_no_count_it_cannot_certify(expr):
    assert isolate_roots(expr, x, 0, oo) is None
