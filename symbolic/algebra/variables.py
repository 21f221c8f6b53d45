"""Changes of variable, each of which maps a goal to an equivalent one."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from sympy import Basic, Expr, S, Symbol, exp, log

from symbolic.algebra.normal_form import plain_reader
from symbolic.algebra.polynomials import Ratio, coefficients, support
from symbolic.algebra.reading import Reader
from symbolic.algebra.trees import (
    is_atom,
    is_real_valued,
    is_uniform,
    open_parts,
    size,
    symbols_of,
)
from symbolic.core.binding import fresh_symbol
from symbolic.core.domain import POSITIVE, REAL, Domain
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import AllOf, Compare, Formula, conjuncts
from symbolic.core.special import Phi, Phi_inv
from symbolic.definedness import needs_of, requirements
from symbolic.evident import evident_truth


def implied_by_value(node: Basic) -> list[Formula]:
    """What holds wherever the node has a value."""
    needs = requirements(node) if is_real_valued(node) else ()
    return [need.formula for need in needs if need.necessary]


def at_value(goal: Goal, symbol: Symbol, value: Expr) -> Goal:
    """The part of the goal where a symbol equals an expression, which must have a value throughout it."""
    place = {symbol: value}
    domains = {other: domain for other, domain in goal.domains.items() if other != symbol}
    facts = AllOf(
        *implied_by_value(value), goal.domain(symbol).contains(value), *(h.at(place) for h in goal.hypotheses)
    )
    return Goal(goal.claim.at(place), domains).assuming(
        *(fact for fact in conjuncts(facts) if not evident_truth(fact))
    )


def solutions(reader: Reader, value: Ratio, symbol: Symbol) -> Expr | None:
    """Where a value vanishes, if its numerator is linear in the symbol or in one invertible atom of it.

    The answer is only a suggestion: it may have no value, and may not be a zero.
    """
    value = reader.reduced(value)
    moving = [index for index in support(value.top) if symbol in symbols_of(reader.atoms[index])]
    if len(moving) != 1:
        return None
    parts = coefficients(value.top, moving[0])
    if any(not part.is_zero() for part in parts[1:-1]) or parts[0].is_zero() and len(parts) > 2:
        return None
    side, target = (
        reader.atoms[moving[0]],
        reader.factored(-Ratio(parts[0]) / Ratio(parts[-1])) ** (S.One / (len(parts) - 1)),
    )
    return _undone(side, target, symbol)


def _undone(side: Expr, target: Expr, symbol: Symbol) -> Expr | None:
    while side != symbol:
        moving = [part for part in side.args if symbol in symbols_of(part)]
        if len(moving) != 1 or not is_real_valued(target):
            return None
        (inner,) = moving
        if side.is_Add or side.is_Mul:
            rest = side.func(*(part for part in side.args if part != inner))
            target = target - rest if side.is_Add else target / rest
        elif side.is_Pow:
            target = target ** (1 / side.exp) if inner == side.base else log(target) / log(side.base)
        elif side.func in _INVERSES:
            target = _INVERSES[side.func](target)
        else:
            return None
        side = inner
    return target if is_real_valued(target) else None


_INVERSES = {exp: log, log: exp, Phi: Phi_inv, Phi_inv: Phi}


def prove_by_substitution(goal: Goal, prover: Prover) -> Step | None:
    """Use up an equality that gives one of the claim's symbols."""
    for hypothesis in goal.hypotheses:
        if not (isinstance(hypothesis, Compare) and hypothesis.op == "==" and is_real_valued(hypothesis)):
            continue
        for symbol in sorted(
            symbols_of(hypothesis) & symbols_of(goal.claim), key=lambda s: (s != hypothesis.left, str(s))
        ):
            rest, term = hypothesis.difference.as_independent(symbol, as_Add=True)
            slope, core = term.as_independent(symbol, as_Add=False)
            if core != symbol or symbol in symbols_of(rest) or not is_uniform(hypothesis, goal):
                continue
            if prover.prove_quickly(goal.asking(Compare(slope, "!=", 0))):
                value, others = -rest / slope, tuple(h for h in goal.hypotheses if h != hypothesis)
                step = prover.prove(at_value(replace(goal, hypotheses=others), symbol, value))
                return step and Step(f"by putting {symbol} = {value}", goal.claim, (step,))
    return None


def prove_by_quantile(goal: Goal, prover: Prover) -> Step | None:
    """Make a normal quantile the variable, in place of its probability."""
    quantiles = (part for part in open_parts(goal.claim) if isinstance(part, Phi_inv))
    change = next((change for meaning in quantiles for change in _changes(meaning, goal, prover)), None)
    return None if change is None or not isinstance(goal.claim, Compare) else _proved_after(*change, prover)


def prove_by_new_variable(goal: Goal, prover: Prover) -> Step | None:
    """Name an argument, or a ratio of two symbols, if that leaves the claim simpler."""
    if not isinstance(goal.claim, Compare) or not is_real_valued(goal.claim):
        return None
    changes = [change for meaning in _meanings(goal) for change in _changes(meaning, goal, prover)]
    best = min(changes, key=lambda change: _intricacy(change[1], prover), default=None)
    if best is None or _intricacy(best[1], prover) >= _intricacy(goal, prover):
        return None
    return _proved_after(*best, prover)


def _proved_after(definition: Compare, changed: Goal, prover: Prover) -> Step | None:
    step = prover.prove(_without_idle_hypotheses(changed, prover))
    return step and Step("by a change of variable", definition, (step,))


def _meanings(goal: Goal) -> list[Expr]:
    arguments = {
        u
        for atom in open_parts(goal.claim)
        if is_atom(atom)
        for u in atom.args
        if isinstance(u, Expr) and len(symbols_of(u)) > 1 and u in open_parts(atom)
    }
    positive = [s for s in sorted(symbols_of(goal.claim), key=str) if goal.domain(s) == POSITIVE]
    ratios = [a / b for a, b in combinations(positive[:4], 2)]
    return list(dict.fromkeys([*sorted(arguments, key=lambda u: (-size(u), str(u)))[:4], *ratios]))


def _changes(meaning: Expr, goal: Goal, prover: Prover) -> Iterator[tuple[Compare, Goal]]:
    """The definition of a new variable, and the goal in terms of it, for each symbol that it can replace."""
    new = fresh_symbol("z", {*goal.symbols, *goal.domains})
    once = [
        symbol for symbol in symbols_of(meaning) if meaning.count(symbol) == 1 and is_uniform(meaning, goal)
    ]
    for symbol in sorted(once, key=lambda symbol: (goal.domain(symbol) != REAL, str(symbol)))[:2]:
        if (changed := _changed(goal, symbol, meaning, new, prover)) is not None:
            yield Compare(new, "==", meaning), changed


def _changed(goal: Goal, symbol: Symbol, meaning: Expr, new: Symbol, prover: Prover) -> Goal | None:
    """The goal in terms of `new`, which stands for `meaning`, with the symbol gone."""
    value = _undone(meaning, new, symbol)
    if value is None:
        return None
    back = Compare(value, "==", symbol).at({new: meaning})
    if not all(
        prover.prove_quickly(goal.asking(need))
        for need in (*(n.at({new: meaning}) for n in needs_of(value)), back)
    ):
        return None
    wider = replace(goal, domains={**goal.domains, new: _range(meaning, goal, prover)})
    return at_value(wider, symbol, value)


def _range(meaning: Expr, goal: Goal, prover: Prover) -> Domain:
    reader = plain_reader(goal, prover)
    value, domain = reader.read(meaning), REAL
    for end in (-1, 0, 1):
        if -1 not in (signs := reader.signs(value - end)):
            domain = replace(domain, low=S(end), low_closed=0 in signs)
        if 1 not in (signs := reader.signs(value + end)):
            domain = replace(domain, high=S(-end), high_closed=0 in signs)
    return domain if domain.low < domain.high else REAL


def _intricacy(goal: Goal, prover: Prover) -> tuple[int, int]:
    """How many symbols the doubtful factors hold, and how many their atoms do."""
    reader = plain_reader(goal, prover)
    rest = reader.knowledge.undecided(reader.read(goal.claim.difference))[1]
    atoms = [reader.atoms[index] for index in frozenset().union(*(support(part) for part, _ in rest))]
    inner = sum(len(symbols_of(atom)) ** 2 for atom in atoms if atom.args)
    return len(frozenset().union(*map(symbols_of, atoms))), inner


def _without_idle_hypotheses(goal: Goal, prover: Prover) -> Goal:
    """Leave out the hypotheses that the domains and those before them imply."""
    kept = replace(goal, hypotheses=())
    for hypothesis in goal.hypotheses:
        if size(hypothesis) > 60 or not prover.prove_quickly(kept.asking(hypothesis)):
            kept = kept.assuming(hypothesis)
    return kept
