"""Families of smooth functions to try in place of an unspecified one. Their coefficients are searched."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from sympy import Add, Expr, Mul, S, Symbol, atan, exp, log, sin, sqrt

from numeric.search.space.equations import narrowed
from symbolic.core.applied import Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.domain import Domain
from symbolic.core.logic import conjuncts
from symbolic.core.special import Phi, phi

_MOST_COMBINATIONS = 60


def combinations(uses: set[Unspecified]) -> Iterator[Mapping[str, Expr]]:
    """A family for each function, by name: the plainest combinations first."""
    declared = {use.name: use(*use.parameters) for use in sorted(uses, key=str)}
    choices = [list(enumerate(_families(function))) for function in declared.values()]
    if len(choices) > 3:
        choices = [choice[: max(2, int(3000 ** (1 / len(choices))))] for choice in choices]
    ranked = sorted(islice(product(*choices), 10**4), key=lambda picks: sum(rank for rank, _ in picks))
    for picks in ranked[:_MOST_COMBINATIONS]:
        yield {name: formula for name, (_, formula) in zip(declared, picks, strict=True)}


def _families(function: Unspecified) -> list[Expr]:
    # No symbol of a user's can have these names.
    coefficients = [real_symbol(f"{function.name}#{n}") for n in range(3 + 3 * len(function.parameters) ** 2)]
    domains = {x: narrowed(x, conjuncts(function.in_domain)) for x in function.parameters}
    if len(domains) == 1:
        return _of_one_variable(*next(iter(domains.items())), coefficients)
    return _of_several(domains, coefficients)


def _positive(x: Symbol, domain: Domain) -> Expr | None:
    """A linear function that is positive on the domain."""
    if domain.low is not S.NegativeInfinity:
        return x - domain.low + int(domain.low_closed)
    return None if domain.high is S.Infinity else domain.high - x + int(domain.high_closed)


def _of_one_variable(x: Symbol, domain: Domain, coefficients: Sequence[Symbol]) -> list[Expr]:
    a, b, c, k = coefficients[:4]
    found = [a + b * x, a + b * x + c * x**2]
    if (t := _positive(x, domain)) is not None:
        found += [a + b * t**k, a + b * log(t), a + b / (1 + t), a + b * log(1 + t) + c * x]
    found += [a + b * exp(k * x), a + b * x + c * x**2 + k * x**3, a + c * x + b * exp(k * x)]
    if t is not None and domain.low.is_finite and domain.high.is_finite:
        u, width = (x - domain.low) / (domain.high - domain.low), domain.high - domain.low
        # Mixtures of beta densities, which integrate to 1 whatever the weight.
        found += [(1 - a + a * beta) / width for beta in (6 * u * (1 - u), 9 * u**8, 9 * (1 - u) ** 8)]
        found += [(1 - a + a * 630 * u**4 * (1 - u) ** 4) / width]
    elif t is not None:
        found += [k * exp(-k * t), k**2 * t * exp(-k * t), 1 - exp(-k * t), a + b * t**k + c * x]
    else:
        found += [phi(x - a), a + b * sqrt(1 + x**2) + c * x]
    return [*found, a + b * Phi(k * x + c), a + b * atan(k * x + c), a + c * x + b * sin(k * x)]


def _of_several(domains: Mapping[Symbol, Domain], coefficients: Sequence[Symbol]) -> list[Expr]:
    xs, n = list(domains), len(domains)
    (a, b, c), weights, powers, rest = (
        coefficients[:3], coefficients[3 : 3 + n], coefficients[3 + n : 3 + 2 * n], coefficients[3 + 2 * n :]
    )  # fmt: skip
    linear = Add(*(w * x for w, x in zip(weights, xs, strict=True)))
    products = (x * y for index, x in enumerate(xs) for y in xs[index:])
    found = [a + linear, a + linear + Add(*(w * term for w, term in zip(rest, products, strict=False)))]
    ts = [exp(x) if (t := _positive(x, domain)) is None else t for x, domain in domains.items()]
    raised = [t**k for t, k in zip(ts, powers, strict=True)]
    homogeneous = Mul(*raised[:-1]) * ts[-1] ** (1 - Add(*powers[:-1]))
    separable = Add(*(w * term for w, term in zip(weights, raised, strict=True)))
    logarithmic = Add(*(w * log(t) for w, t in zip(weights, ts, strict=True)))
    mixed = Add(*(k * t for k, t in zip(powers, ts, strict=True)))
    return [
        *found,
        b * Mul(*raised),
        b * homogeneous,
        a + logarithmic,
        a + separable,
        a + logarithmic + b * log(Add(*ts)),
        a + linear + b * Mul(*raised),
        a + linear + b * exp(c * mixed),
    ]
