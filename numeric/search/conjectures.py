"""Guesses at a simple extra hypothesis that would make a false claim true. None of them is proved here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, islice
from random import Random

from flint import arb, ctx
from sympy import Expr, Mul, Rational, S, Symbol

from numeric.search.counterexample import failures, lengths
from numeric.search.hunt import SEED, solutions
from numeric.search.space.axes import Axis, positions
from numeric.search.space.equations import is_equation, subexpressions
from numeric.search.space.gauges import Status, gauge
from numeric.search.space.landscape import Landscape, Region
from numeric.search.space.numbers import recognised, roundings
from symbolic.core.applied import unspecified_in
from symbolic.core.goal import Goal
from symbolic.core.logic import TRUE, AllOf, Compare, Formula, leaves

_WEAKEST_FIRST = ("!=", "<=", ">=", "<", ">", "==")
_PLAIN = (S.Zero, S.One, S.NegativeOne, S.Half, Rational(2))
_MOST_SYMBOLS = 12


@dataclass(frozen=True)
class Conjecture:
    hypothesis: Formula
    keeps: frozenset[int]
    """Which of the sampled points at which the claim holds meet the hypothesis."""


def conjectures(goal: Goal) -> Iterator[Conjecture]:
    """Hypotheses that shut out every sampled failure, the widest first: singly, in pairs, then equations."""
    with ctx.workprec(192):
        simple = list(_candidates(goal))
    if lengths(goal) != [0] or unspecified_in(AllOf(*goal.hypotheses, goal.claim)):
        yield from (Conjecture(hypothesis, frozenset()) for hypothesis in simple)
        return
    landscape = Landscape(failures(goal, 0, {}))
    with ctx.workprec(landscape.bits):
        good, bad = _survey(landscape)
        met = {h: (_meeting(h, landscape.symbols, good), _meeting(h, landscape.symbols, bad)) for h in simple}
    useful = {h: sets for h, sets in met.items() if sets[0] or h.op == "=="}
    singles = [Conjecture(h, keeps) for h, (keeps, admits) in useful.items() if not admits]
    partial = [h for h, (keeps, admits) in useful.items() if admits and h.op != "=="][:80]
    pairs = []
    for one, other in combinations(partial, 2):
        keeps, admits = (met[one][n] & met[other][n] for n in (0, 1))
        if keeps and not admits:
            pairs.append(Conjecture(AllOf(*sorted((one, other), key=lambda h: h.op[0] != ">")), keeps))
    ranges = [conjecture for conjecture in singles if not is_equation(conjecture.hypothesis)]
    for group in (ranges, pairs, [conjecture for conjecture in singles if conjecture not in ranges]):
        yield from sorted(group, key=lambda conjecture: -len(conjecture.keeps))


def _survey(landscape: Landscape) -> tuple[list[list[arb]], list[list[arb]]]:
    """Points that meet the hypotheses: where the claim holds, and where it fails or has no value."""
    good, bad = [], []
    count = 30 if landscape.is_delicate else 300
    for position in dict.fromkeys(islice(positions(landscape.axes, Random(SEED), thorough=False), count)):
        sight = landscape.sharp_sight(position)
        if sight.admitted >= Status.TIE:
            if sight.aim in (Status.NO, Status.CLOSE):
                good.append(landscape.values(position))
            elif sight.aim == Status.YES:
                bad.append(landscape.values(position))
    return good, bad


def _meeting(hypothesis: Formula, symbols: tuple[Symbol, ...], points: Sequence[list[arb]]) -> frozenset[int]:
    read = gauge(hypothesis, symbols)
    return frozenset(n for n, values in enumerate(points) if read(values).status >= Status.TIE)


def _candidates(goal: Goal) -> Iterator[Compare]:
    """Thresholds on one symbol, orders between two, and the signs of the claim's linear factors."""
    symbols = sorted(goal.symbols, key=lambda symbol: symbol not in goal.claim.free_symbols)[:_MOST_SYMBOLS]
    gaps = [leaf.difference for leaf in leaves(goal.claim) if isinstance(leaf, Compare)]
    nodes = subexpressions([*gaps, goal.claim])
    sides = [(x, value) for x in symbols for value in _thresholds(Axis(x, goal.domain(x), nodes), nodes)]
    sides += combinations(symbols, 2)
    factors = (f for gap in gaps if gap.count_ops() < 60 for f in Mul.make_args(_factored(gap)))
    for node in dict.fromkeys(chain(factors, nodes)):
        related = node.is_Add and len(node.free_symbols) > 1 and node.free_symbols <= set(symbols)
        if related and node.count_ops() <= 3 and node.is_polynomial() and not {node, -node} & set(gaps):
            right = -sum(term for term in node.args if term.could_extract_minus_sign())
            sides.append((node + right, right))
    return (Compare(left, op, right) for left, right in dict.fromkeys(sides) for op in _WEAKEST_FIRST)


def _factored(gap: Expr) -> Expr:
    return gap.factor() if gap.is_rational_function() else gap


def _thresholds(axis: Axis, nodes: Sequence[Expr]) -> list[Expr]:
    """Where a part of the claim changes sign: a closed form, or else a decimal on either side."""
    found = list(axis.zeros)
    alone = [node for node in nodes if isinstance(node, Expr) and node.free_symbols == {axis.symbol}]
    for node in alone[:8]:
        landscape = Landscape(Region({axis.symbol: axis.domain}, (Compare(node, "==", 0),), TRUE))
        if landscape.unsolved and not landscape.is_delicate:
            for _, _, zero in solutions(landscape, [(S.Zero,)], thorough=True):
                closed = recognised(zero, 60)
                found += list(roundings(zero, 3))[-2:] if closed is None else [closed]
    return [value for value in dict.fromkeys((*found, *_PLAIN, *axis.closed_ends)) if axis.holds(value)]
