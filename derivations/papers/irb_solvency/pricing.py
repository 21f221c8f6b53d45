"""What a loan earns, and the rate at which it breaks even: equations (19), (21), (26), (30) and (31)."""

from dataclasses import dataclass

from sympy import Expr, oo, sqrt

from derivations import (
    Eq,
    Iff,
    Phi,
    Phi2,
    Phi_inv,
    cases,
    differentiate,
    have,
    integral,
    phi,
)
from derivations.models.vasicek import conditional_pd
from derivations.papers.irb_solvency.model import (
    PD,
    each,
    lgd,
    one,
    p,
    paper,
    rho,
    t,
    varrho,
    z,
)

delta = paper.symbols("delta", "[0, oo)")  # the cost of capital
kappa = paper.symbols("kappa", "(0, 1)")  # any covered default rate
markup = paper.symbols("markup", "[0, oo)")  # over the break-even rate
other_delta = paper.symbols("other_delta", "[0, oo)")
rate = paper.symbols("rate")


@dataclass(frozen=True)
class Book:
    """A class of loans and the capital behind it, per unit lent, in a bank that fails beyond z."""

    p: Expr
    rho: Expr
    covered: Expr

    @property
    def k(self) -> Expr:
        return lgd * self.covered  # (19)

    def defaults(self, z: Expr) -> Expr:
        return conditional_pd(z, self.p, self.rho)

    def profit(self, rate: Expr, z: Expr) -> Expr:
        return self.k + (1 - self.defaults(z)) * rate - lgd * self.defaults(z)  # (21)

    def lost(self, z: Expr) -> Expr:
        """The probability that a loan defaults and the bank survives."""
        return Phi2(Phi_inv(self.p), z, -sqrt(self.rho))

    def repaid(self, z: Expr) -> Expr:
        return Phi(z) - self.lost(z)

    def value(self, rate: Expr, z: Expr) -> Expr:
        """(26), with its integral worked out."""
        return -self.k + (self.k * Phi(z) + rate * self.repaid(z) - lgd * self.lost(z)) / (1 + delta)

    def break_even(self, z: Expr) -> Expr:
        """The rate that solves (30)."""
        return ((delta + Phi(-z)) * self.k + lgd * self.lost(z)) / self.repaid(z)

    def margin(self, z: Expr, markup: Expr = 0) -> Expr:
        """The profit at z of loans that are priced for failure at z."""
        return self.profit(self.break_even(z) + markup, z)


book = Book(PD, rho, kappa)
one_book, each_book = Book(PD, rho, one.covered), Book(p, varrho, each.covered)
q, repaid = book.defaults(z), book.repaid(z)


def surviving(payoff: Expr) -> Expr:
    """The mean of a payoff, a function of t, over the states in which the bank survives."""
    return integral(payoff * phi(t), t, -oo, z)


paper.claim(
    "eq-21",
    Eq((1 - q) * (1 + rate) + q * (1 - lgd) - (1 - book.k), book.k + rate - q * (lgd + rate))
    & Eq(book.k + rate - q * (lgd + rate), book.profit(rate, z)),
    text="Repayments and recoveries, less deposits.",
)
paper.claim(
    "eq-26",
    Eq(-book.k + surviving(book.profit(rate, t)) / (1 + delta), book.value(rate, z))
    & Eq(surviving(1 - book.defaults(t)), repaid),
    text="The value of a loan to shareholders, in terms of the bivariate normal distribution.",
)
repaid_more = paper.claim(
    "threshold.repaid",
    repaid > (1 - q) * Phi(z),
    by=differentiate(z, start=-oo),
    text="More is repaid on average before the threshold than at it.",
)
repaid_rises = paper.claim(
    "threshold.repaid-rises",
    repaid < book.repaid(t),
    assuming=z < t,
    by=differentiate(t, start=z),
    text="A later failure leaves more to be repaid.",
)
paper.claim(
    "eq-30",
    Iff(Eq(book.value(rate, z), 0), Eq(rate, book.break_even(z))),
    text="(30) is linear in the loan rate.",
)
paper.claim(
    "eq-31",
    Iff(
        Eq(book.value(rate, z), 0),
        Eq(surviving(book.k + (1 - book.defaults(t)) * rate - lgd * book.defaults(t)) / (1 + delta), book.k),
    ),
    text="For one class, (30) says that the discounted payoff equals the capital put up.",
)


# The paper takes for granted that prices and the threshold of failure fix each other. They do, because the
# margin of every class falls in z.
hazard, mills = q.diff(z) / (1 - q), phi(z) / Phi(z)
spread = (1 - q) * phi(z) - (mills - hazard) * repaid
hazard_rises = paper.claim("threshold.hazard", hazard.diff(z) > 0, text="The hazard rate of p(z) rises.")
spread_positive = paper.claim(
    "threshold.spread",
    spread > 0,
    by=[
        differentiate(z, start=-oo),
        have(Eq(spread.diff(z), mills * (z + mills) * (repaid - (1 - q) * Phi(z)) + hazard.diff(z) * repaid)),
        have(z + mills > 0),
        hazard_rises,
        repaid_more,
    ],
    text="Repayment at the threshold falls in z, relative to its mean before the threshold.",
)
margin = book.margin(z, markup)
on_deposits = (1 - kappa) * (1 - q) * Phi(z) * spread
on_capital = (1 + delta) * kappa * (q.diff(z) * repaid + (1 - q) ** 2 * phi(z))
slope = paper.claim(
    "threshold.slope",
    margin.diff(z) < 0,
    by=[
        spread_positive,
        have(Eq(margin.diff(z), -markup * q.diff(z) - lgd * (on_deposits + on_capital) / repaid**2)),
    ],
    text="So the margin has a negative slope.",
)
margin_falls = paper.claim(
    "threshold.falls", paper.decreasing(margin, z), by=slope, text="The margin falls in z."
)
margin_crosses = paper.claim(
    "threshold.crosses", paper.roots(margin, z, (1, oo)), text="It falls from infinity to below zero."
)
margin_is_lower = paper.claim(
    "threshold.lower",
    margin > book.margin(t, markup),
    assuming=z < t,
    by=margin_falls,
    text="It is lower at a later z.",
)
margin_is_no_higher = paper.claim(
    "threshold.no-higher",
    margin >= book.margin(t, markup),
    assuming=z <= t,
    by=cases(Eq(z, t), (z < t, margin_is_lower)),
    text="The same, with a tie allowed.",
)
margin_in_delta = paper.claim(
    "threshold.delta",
    book.margin(z) > book.margin(z).subs(delta, other_delta),
    assuming=delta > other_delta,
    by=repaid_more,
    text="It rises with the cost of capital.",
)
has_income = paper.claim(
    "threshold.income", (1 - q) * book.break_even(z) > 0, by=repaid_more, text="Interest income is positive."
)
