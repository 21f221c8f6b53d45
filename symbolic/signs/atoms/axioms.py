"""All that the solver is told about each function.

An axiom is trusted, and tested against Arb. A lemma is proved by the test suite from the axioms and the
lemmas above it. Each holds for all real u, v and so on, and its guards keep every term within its domain.
"""

from dataclasses import dataclass
from functools import cached_property

from sympy import Abs, Expr, Rational, atan, cos, exp, log, pi, sign, sin

from symbolic.core.binding import real_symbol
from symbolic.core.logic import AllOf, AnyOf, Compare, Formula, implies
from symbolic.core.special import Phi, Phi2, Phi_inv, phi

u, v, t, w, r, q = map(real_symbol, ("u", "v", "t", "w", "r", "q"))
FIRST, SECOND = (u, t, r), (v, w, q)
"""The arguments of the function in a fact, and of its second use in a fact about a pair."""

BASIC, ORDER, FINE = 0, 1, 2
"""How early a fact is offered to the solver."""


@dataclass(frozen=True)
class Axiom:
    name: str
    term: Expr
    """The function at the first arguments."""
    formula: Formula
    stage: int = BASIC

    @cached_property
    def about_pair(self) -> bool:
        return v in self.formula.free_symbols


def _same_sign(left: Expr, right: Expr) -> Formula:
    return AnyOf(*(AllOf(Compare(left, op, 0), Compare(right, op, 0)) for op in ("<", "==", ">")))


def _inside(low: Expr, high: Expr, *values: Expr, op: str = "<") -> Formula:
    return AllOf(*(AllOf(Compare(low, op, value), Compare(value, op, high)) for value in values))


def _above_unless(left: Expr, right: Expr, contact: Expr) -> Formula:
    return AnyOf(
        AllOf(Compare(contact, "==", 0), Compare(left, "==", right)),
        AllOf(Compare(contact, "!=", 0), Compare(left, ">", right)),
    )


def _of(term: Expr, *facts: tuple[str, Formula, int]) -> list[Axiom]:
    return [Axiom(name, term, formula, stage) for name, formula, stage in facts]


def _positive(*values: Expr) -> Formula:
    return AllOf(*(Compare(value, ">", 0) for value in values))


_HALF = Rational(1, 2)

AXIOMS: tuple[Axiom, ...] = (
    *_of(
        exp(u),
        ("exp(u) - 1 has the sign of u", _same_sign(exp(u) - 1, u), BASIC),
        ("exp increases", _same_sign(exp(u) - exp(v), u - v), ORDER),
        ("exp(u) >= 1 + u", _above_unless(exp(u), 1 + u, u), ORDER),
        ("exp(u) (1 - u) <= 1", _above_unless(1, exp(u) * (1 - u), u), FINE),
        ("exp(u) exp(v) - 1 has the sign of u + v", _same_sign(exp(u + v) - 1, u + v), FINE),
        ("exp lies above its tangents", _above_unless(exp(u), exp(v) * (1 + u - v), u - v), FINE),
    ),
    *_of(
        log(u),
        ("log(u) has the sign of u - 1", implies(_positive(u), _same_sign(log(u), u - 1)), BASIC),
        ("log increases", implies(_positive(u, v), _same_sign(log(u) - log(v), u - v)), ORDER),
        ("log(u) <= u - 1", implies(_positive(u), _above_unless(u - 1, log(u), u - 1)), ORDER),
        ("u log(u) >= u - 1", implies(_positive(u), _above_unless(u * log(u), u - 1, u - 1)), FINE),
        (
            "log lies below its tangents",
            implies(_positive(u, v), _above_unless(u - v, v * (log(u) - log(v)), u - v)),
            FINE,
        ),
    ),
    *_of(
        Phi(u),
        ("Phi(u) - 1/2 has the sign of u", _same_sign(Phi(u) - _HALF, u), BASIC),
        ("Phi increases", _same_sign(Phi(u) - Phi(v), u - v), ORDER),
    ),
    *_of(
        Phi_inv(u),
        (
            "Phi_inv(u) has the sign of u - 1/2",
            implies(_inside(0, 1, u), _same_sign(Phi_inv(u), u - _HALF)),
            BASIC,
        ),
        (
            "Phi_inv increases",
            implies(_inside(0, 1, u, v), _same_sign(Phi_inv(u) - Phi_inv(v), u - v)),
            ORDER,
        ),
    ),
    *_of(
        Phi2(u, t, r),
        (
            "Phi2 lies strictly within the Frechet bounds",
            implies(
                _inside(-1, 1, r),
                _positive(
                    *(Phi(z) - Phi2(u, t, r) for z in (u, t)),
                    Phi2(u, t, r),
                    Phi2(u, t, r) + 1 - Phi(u) - Phi(t),
                ),
            ),
            BASIC,
        ),
        (
            "Phi2(u, t, r) - Phi(u) Phi(t) has the sign of r",
            implies(_inside(-1, 1, r), _same_sign(Phi2(u, t, r) - Phi(u) * Phi(t), r)),
            ORDER,
        ),
        (
            "Phi2 increases in each argument",
            implies(
                AllOf(_inside(-1, 1, r, q), Compare(u, ">=", v), Compare(t, ">=", w), Compare(r, ">=", q)),
                _same_sign(Phi2(u, t, r) - Phi2(v, w, q), u + t + r - v - w - q),
            ),
            FINE,
        ),
    ),
    *_of(
        atan(u),
        ("atan(u) has the sign of u", _same_sign(atan(u), u), BASIC),
        ("abs(atan(u)) < pi/2", _inside(-pi / 2, pi / 2, atan(u)), BASIC),
        ("atan increases", _same_sign(atan(u) - atan(v), u - v), ORDER),
        ("u - atan(u) has the sign of u", _same_sign(u - atan(u), u), FINE),
    ),
    *_of(
        sin(u),
        (
            "the sign of sin on (-2 pi, 2 pi)",
            implies(_inside(-2 * pi, 2 * pi, u), _same_sign(sin(u), u * (pi - u) * (pi + u))),
            BASIC,
        ),
        ("u - sin(u) has the sign of u", _same_sign(u - sin(u), u), ORDER),
        (
            "sin increases on [-pi/2, pi/2]",
            implies(_inside(-pi / 2, pi / 2, u, v, op="<="), _same_sign(sin(u) - sin(v), u - v)),
            ORDER,
        ),
        ("sin(u) - u + u^3/6 has the sign of u", _same_sign(sin(u) - u + u**3 / 6, u), FINE),
    ),
    *_of(
        cos(u),
        (
            "the sign of cos on (-3 pi/2, 3 pi/2)",
            implies(_inside(-3 * pi / 2, 3 * pi / 2, u), _same_sign(cos(u), (pi - 2 * u) * (pi + 2 * u))),
            BASIC,
        ),
        (
            "cos falls with abs(u) on [-pi, pi]",
            implies(_inside(-pi, pi, u, v, op="<="), _same_sign(cos(u) - cos(v), v**2 - u**2)),
            ORDER,
        ),
        ("cos(u) >= 1 - u^2/2", _above_unless(cos(u), 1 - u**2 / 2, u), FINE),
    ),
    *_of(
        Abs(u),
        (
            "abs(u) is u or -u",
            AllOf(*(implies(Compare(z, ">=", 0), Compare(Abs(u), "==", z)) for z in (u, -u))),
            BASIC,
        ),
    ),
    *_of(
        sign(u),
        (
            "sign(u) is -1, 0 or 1",
            AnyOf(
                *(
                    AllOf(Compare(u, op, 0), Compare(sign(u), "==", n))
                    for n, op in ((-1, "<"), (0, "=="), (1, ">"))
                )
            ),
            BASIC,
        ),
    ),
    *_of(
        u**t,
        ("u^t > 0 for u > 0", implies(_positive(u), _positive(u**t)), BASIC),
        (
            "0^t = 0 for t > 0",
            implies(AllOf(Compare(u, "==", 0), _positive(t)), Compare(u**t, "==", 0)),
            BASIC,
        ),
        (
            "u^t - 1 has the sign of t (u - 1)",
            implies(_positive(u), _same_sign(u**t - 1, t * (u - 1))),
            ORDER,
        ),
    ),
)

_MASS = Phi(v) - Phi(u)

LEMMAS: tuple[Axiom, ...] = (
    *_of(
        Phi(u),
        ("Gordon's bound, phi(u) + u Phi(u) > 0", _positive(phi(u) + u * Phi(u)), ORDER),
        (
            "Gordon's bound, (1 + u^2) Phi(u) + u phi(u) > 0",
            _positive((1 + u**2) * Phi(u) + u * phi(u)),
            FINE,
        ),
        (
            "Birnbaum's bound, Phi^2 - u Phi phi - phi^2 > 0",
            _positive(Phi(u) ** 2 - u * Phi(u) * phi(u) - phi(u) ** 2),
            FINE,
        ),
        (
            "Sampford's bound, (u^2 - 1) Phi^2 + 3 u Phi phi + 2 phi^2 > 0",
            _positive((u**2 - 1) * Phi(u) ** 2 + 3 * u * Phi(u) * phi(u) + 2 * phi(u) ** 2),
            FINE,
        ),
        (
            "Phi/phi increases",
            implies(Compare(u, "<", v), Compare(Phi(u) * phi(v), "<", Phi(v) * phi(u))),
            FINE,
        ),
        (
            "a normal truncated to (u, v) has its mean inside",
            implies(Compare(u, "<", v), _inside(u * _MASS, v * _MASS, phi(u) - phi(v))),
            FINE,
        ),
    ),
)
