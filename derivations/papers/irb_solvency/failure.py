"""The probability that a competitive bank fails: equations (24) and (28) to (31)."""

from sympy import Expr

from derivations import Eq, Implies, Phi, cases, have, total, use
from derivations.papers.irb_solvency.insufficiency import BANK, P_I, z_bar
from derivations.papers.irb_solvency.model import (
    AT_EACH,
    EACH_IS_A_RATE,
    alpha,
    calibrated,
    covered_is_a_rate,
    each,
    invested,
    lgd,
    one,
    paper,
    t,
    z,
)
from derivations.papers.irb_solvency.pricing import (
    delta,
    each_book,
    has_income,
    kappa,
    margin_crosses,
    margin_falls,
    margin_in_delta,
    margin_is_no_higher,
    markup,
    one_book,
    other_delta,
)

markups = paper.lists("markups", "[0, oo)")


def margins(z: Expr, markups: Expr = 0) -> Expr:
    """The left side of (28), at the break-even rates plus markups."""
    return total(alpha * each_book.margin(z, markups))


def for_each_class(*lemmas: object, at: dict[Expr, Expr]) -> list[object]:
    return [EACH_IS_A_RATE, *(use(lemma, {**AT_EACH, kappa: each.covered, **at}) for lemma in lemmas)]


z_hat = paper.implicit(
    "z_hat",
    margins(z),
    z,
    assuming=invested,
    by=for_each_class(margin_falls, margin_crosses, at={markup: 0}),
    source="equations (28) and (30)",
    id="eq-28/unique",
    text="For any portfolio, exactly one threshold meets (28) at the rates of (30).",
)
P_F = Phi(-z_hat)  # (24)
failure = paper.define(
    "failure", calibrated(P_F), args={**BANK, "lgd": lgd, "delta": delta}, source="equation (24)"
)

ONE_CLASS = {kappa: one.covered, markup: 0}
z_hat_one = paper.implicit(
    "z_hat_one",
    one_book.margin(z),
    z,
    by=[covered_is_a_rate, use(margin_falls, ONE_CLASS), use(margin_crosses, ONE_CLASS)],
    source="equation (31)",
    id="eq-31/unique",
    text="The same for one class.",
)
failure_one = calibrated(Phi(-z_hat_one))
loan_rate = paper.define("loan_rate", calibrated(one_book.break_even(z_hat_one)), source="equation (31)")

before, after = margins(z, markups), margins(t, markups)
margins_fall = paper.claim(
    "threshold.portfolio",
    Implies(z <= t, before >= after),
    by=cases((z <= t, [*for_each_class(margin_is_no_higher, at={markup: markups}), have(before >= after)])),
    text="A portfolio's margin never rises in z.",
)


def beyond(threshold: Expr, value: Expr, premium: Expr = 0) -> list[object]:
    """The hints that put a threshold beyond a value, where the portfolio's margin is still positive."""
    return [
        have(margins(value, premium) > 0),
        use(margins_fall, {z: threshold, t: value, markups: premium}),
        have(threshold > value),
    ]


per_unit = margins(z).subs(lgd, 1).subs(z, z_hat)
paper.claim(
    "table-3/lgd-cancels",
    Eq(z_hat, z_hat.subs(lgd, 1)) & Eq(each_book.break_even(z), lgd * each_book.break_even(z).subs(lgd, 1)),
    assuming=invested,
    by=have(Eq(per_unit, 0), by=have(Eq(margins(z_hat), lgd * per_unit))),
    text="Capital and loan rates are proportional to lgd, so P_F does not depend on it.",
)
z_other = z_hat.subs(delta, other_delta)
paper.claim(
    "table-3/delta-lowers",
    z_hat > z_other,
    assuming=[invested, delta > other_delta],
    by=[
        *for_each_class(margin_in_delta, at={z: z_other}),
        have(margins(z_other) > margins(z).subs(delta, other_delta).subs(z, z_other)),
        *beyond(z_hat, z_other),
    ],
    text="A higher cost of capital raises the threshold, and so lowers P_F.",
)
outlasts = paper.claim(
    "pf-split/threshold",
    z_hat > z_bar,
    assuming=invested,
    by=[
        *for_each_class(has_income, at={z: z_bar}),
        have(total(alpha * (1 - each.defaults(z_bar)) * each_book.break_even(z_bar)) > 0),
        *beyond(z_hat, z_bar),
    ],
    text="Where its capital runs out, the bank still has its interest income.",
)
paper.claim(
    "pf-split",
    (1 - P_I > 0) & (P_I - P_F > 0),
    assuming=invested,
    by=outlasts,
    text="So both parts of 1 - P_F = (1 - P_I) + (P_I - P_F) are probabilities.",
)
