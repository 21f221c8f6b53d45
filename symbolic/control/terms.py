"""Splitting an expression into independent terms in some variables, to match their coefficients.

Under a logarithm or a fractional power, each factor that holds a variable is taken to be positive. So
what comes out is only a suggestion: the obligations of a verification never pass through here.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from math import lcm
from typing import Any

import sympy
from sympy import QQ, Add, Dummy, Expr, Mul, S, cancel, default_sort_key, exp, factor_terms, log, powsimp
from sympy.polys.fields import FracField

_FACTORED_TERMS = 12


def terms_in(expr: Expr, variables: Iterable[Expr]) -> dict[Expr, Expr]:
    """Functions of the variables, highest first, each with a coefficient that is free of them and not 0."""
    variables = tuple(variables)
    fraction, meanings = _as_fraction(_split(expr, variables))
    varies = [meaning.has(*variables) for meaning in meanings]

    def read(polynomial: Any) -> Expr:
        shared = polynomial.ring.from_dict({tuple(map(min, zip(*polynomial.monoms(), strict=True))): 1})
        content, rest = polynomial.quo(shared).primitive()
        factors = (QQ.to_sympy(content), shared.as_expr(*meanings), _merged(rest.as_expr(*meanings)))
        return Mul(*factors)

    constant = reduce(lambda a, b: a.gcd(b), _grouped(fraction.denom, varies).values())
    below_all = read(fraction.denom.quo(constant))
    terms = {}
    for monomial, coefficient in sorted(_grouped(fraction.numer, varies).items(), key=_highest_first):
        above, below = coefficient.cancel(constant)
        term = _merged(Mul(*map(pow, meanings, monomial)) / below_all)
        terms[term] = _merged(read(above) / read(below))
    return terms


def _merged(expr: Expr) -> Expr:
    """With the powers of each base multiplied together. SymPy does it slowly, so only when there are any."""
    leaves = _leaves(expr)
    bases = {leaf.as_base_exp()[0] for leaf in leaves}
    has_pair = len(bases) < len(leaves) or any(
        _is_power(leaf) and leaf.args[0].is_Add and leaf.is_Pow for leaf in leaves
    )
    return powsimp(expr, combine="exp") if has_pair else expr


def tidy(expr: Expr, variables: Iterable[Expr]) -> Expr:
    """The expression with all that cancels cancelled, gathered by the variables."""
    return Add(*(coefficient * term for term, coefficient in terms_in(expr, variables).items()))


def readable(expr: Expr, variables: Iterable[Expr]) -> Expr:
    """As `tidy`, with each coefficient in small factored pieces, as it would be printed in a paper."""
    return Add(*(_in_pieces(coefficient) * term for term, coefficient in terms_in(expr, variables).items()))


def _in_pieces(coefficient: Expr) -> Expr:
    """Gather the terms that are divided by the same things, and factor each group that is small."""
    above, below = coefficient.as_numer_denom()
    groups: dict[frozenset, list[Expr]] = defaultdict(list)
    if above.has(Add) and not any(map(_is_power, _leaves(coefficient))):
        for term in Add.make_args(sympy.expand_mul(above)):
            groups[frozenset(_leaves((term / below).as_numer_denom()[1]))].append(term)
    pieces = (
        (Add(*terms) / below).factor() if 1 < len(terms) <= _FACTORED_TERMS else Add(*terms) / below
        for terms in groups.values()
    )
    return Add(*pieces) if groups else coefficient


def unsigned(expr: Expr) -> Expr:
    """Without the absolute values that SymPy makes of the roots of squares, taking each base as positive."""
    return expr.replace(sympy.Abs, lambda inside: inside)


def _highest_first(item: tuple[tuple[int, ...], Any]) -> tuple[int, tuple[int, ...]]:
    return -sum(item[0]), item[0]


def _grouped(polynomial: Any, varies: list[bool]) -> dict[tuple[int, ...], Any]:
    groups: dict[tuple[int, ...], dict] = defaultdict(dict)
    for monomial, number in polynomial.terms():
        outer = tuple(power * flag for power, flag in zip(monomial, varies, strict=True))
        groups[outer][tuple(a - b for a, b in zip(monomial, outer, strict=True))] = number
    return {outer: polynomial.ring.from_dict(inner) for outer, inner in groups.items()}


def _is_power(expr: Expr) -> bool:
    return isinstance(expr, exp) or (expr.is_Pow and not expr.exp.is_Integer)


def _split(expr: Expr, variables: tuple[Expr, ...]) -> Expr:
    """Distribute powers and logarithms over products, from the leaves up."""
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, exp | log)):
        return expr
    args = [_split(arg, variables) for arg in expr.args]
    if isinstance(expr, log):
        return Add(*(power * log(base) for base, power in _positive_factors(args[0], variables)))
    if isinstance(expr, exp):
        return _exponential(args[0], variables)
    return _power(args[0], args[1], variables) if _is_power(expr) else expr.func(*args)


def _power(base: Expr, exponent: Expr, variables: tuple[Expr, ...]) -> Expr:
    product = Mul(*(part ** cancel(power * exponent) for part, power in _positive_factors(base, variables)))
    return product if base.has(sympy.Abs) else unsigned(product)


def _exponential(exponent: Expr, variables: tuple[Expr, ...]) -> Expr:
    if not exponent.has(log):
        return exp(exponent)
    factors = []
    for term, coefficient in terms_in(exponent, exponent.atoms(log)).items():
        is_power = isinstance(term, log)
        factors.append(_power(term.args[0], coefficient, variables) if is_power else exp(term * coefficient))
    return Mul(*factors)


def _positive_factors(product: Expr, variables: tuple[Expr, ...]) -> Iterator[tuple[Expr, Expr]]:
    """Bases and exponents. Constant factors of unknown sign stay together, as two may be negative."""
    doubtful = []
    for factor in Mul.make_args(factor_terms(tidy(product, ()) if product.has(Add) else product)):
        if factor.is_Rational and factor > 0:
            yield from ((S(prime), S(power)) for prime, power in sympy.factorrat(factor, limit=1000).items())
        elif _is_power(factor) or factor.has(*variables):
            yield factor.as_base_exp()
        else:
            doubtful.append(factor)
    rest = Mul(*doubtful)
    if rest.is_Pow and rest.exp.is_odd:
        yield rest.args
    elif rest != 1:
        yield rest, S.One


def _leaves(expr: Expr) -> set[Expr]:
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return set().union(*map(_leaves, expr.args))
    return set() if expr.is_Rational else {expr}


def _as_fraction(expr: Expr) -> tuple[Any, list[Expr]]:
    """A ratio of polynomials, and what each of their generators means."""
    powers: dict[Expr, list[Expr]] = defaultdict(list)
    for leaf in _leaves(expr):
        if _is_power(leaf) or leaf is S.Exp1:
            powers[leaf.as_base_exp()[0]].append(leaf)
    rewritten: dict[Expr, Expr] = {}
    meaning: dict[Expr, Expr] = {}
    for base in sorted(powers, key=default_sort_key):
        _name_powers(base, sorted(powers[base], key=default_sort_key), rewritten, meaning)
    expr = _rewrite(expr, rewritten)
    leaves = sorted(_leaves(expr), key=lambda leaf: default_sort_key(meaning.get(leaf, leaf))) or [Dummy()]
    field = FracField([f"x{n}" for n in range(len(leaves))], QQ)
    fraction = _evaluate(expr, dict(zip(leaves, field.gens, strict=True)), field)
    return fraction, [meaning.get(leaf, leaf) for leaf in leaves]


def _name_powers(base: Expr, powers: list[Expr], rewritten: dict, meaning: dict) -> None:
    """Write powers of one base as products of whole powers of independent ones."""
    exponents = [cancel(power.as_base_exp()[1]) for power in powers]
    common = reduce(sympy.lcm, (exponent.as_numer_denom()[1] for exponent in exponents))
    parts = [_exponent_parts(exponent, common) for exponent in exponents]
    units = {}
    for key in sorted(set().union(*parts), key=default_sort_key):
        scale = lcm(*(part[key].q for part in parts if key in part))
        is_whole = key == 1 and scale == 1 and base is not S.Exp1
        unit = base if is_whole else Dummy()
        if not is_whole:
            meaning[unit] = base ** (key / scale)
        units[key] = unit, scale
    for power, part in zip(powers, parts, strict=True):
        rewritten[power] = Mul(*(units[key][0] ** (part[key] * units[key][1]) for key in part))
    if S.One in units and units[S.One][1] > 1 and not (base.is_number or base.is_Add or base.is_Mul):
        rewritten[base] = units[S.One][0] ** units[S.One][1]


def _exponent_parts(exponent: Expr, denominator: Expr) -> dict[Expr, Expr]:
    """The exponent as a rational combination of 1, monomials, and proper fractions over the denominator."""
    if denominator.is_number:
        return dict(exponent.expand().as_coefficients_dict())
    whole, remainder = sympy.div(cancel(exponent * denominator), denominator)
    proper = {key / denominator: n for key, n in remainder.expand().as_coefficients_dict().items()}
    return {key: n for key, n in {**whole.expand().as_coefficients_dict(), **proper}.items() if n}


def _rewrite(expr: Expr, rewritten: dict[Expr, Expr]) -> Expr:
    """Like xreplace, but it never reaches inside a leaf."""
    if expr in rewritten:
        return rewritten[expr]
    if rewritten and (expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)):
        return expr.func(*(_rewrite(arg, rewritten) for arg in expr.args))
    return expr


def _evaluate(expr: Expr, known: dict[Expr, Any], field: FracField) -> Any:
    if expr not in known:
        if expr.is_Rational:
            known[expr] = field(QQ(expr.p, expr.q))
        elif expr.is_Pow:
            known[expr] = _evaluate(expr.base, known, field) ** int(expr.exp)
        else:
            combine = (lambda a, b: a + b) if expr.is_Add else (lambda a, b: a * b)
            known[expr] = reduce(combine, (_evaluate(arg, known, field) for arg in expr.args))
    return known[expr]
