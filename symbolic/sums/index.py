"""The index i of a goal: fixing it, and saying when a fact holds whatever it is.

Once the i-th entries are plain symbols, no method can take what is said of them for a fact about a list.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from sympy import Basic, Derivative, Integral, Subs, Symbol

from symbolic.algebra.trees import open_parts, size, symbols_of
from symbolic.core.applied import Root
from symbolic.core.binding import Binder, fresh_symbol
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import Compare, Fails, Formula, leaves
from symbolic.core.sums import Each, Entry, Total, for_each, is_indexed, is_summing_root, spans_lists
from symbolic.definedness import has_value

_SMALL = 50
_MOST_REMEMBERED = 5000
_BY_DOMAINS: dict[Goal, Step] = {}

Prove = Callable[[Goal], Step | None]


def is_about_an_index(goal: Goal) -> bool:
    """Whether the goal must go to `prove_at_an_index`, and to no other method."""
    return (
        isinstance(goal.claim, Each)
        or is_indexed(goal.claim)
        or any(is_indexed(hypothesis) or _denies_each(hypothesis) for hypothesis in goal.hypotheses)
    )


def prove_at_an_index(goal: Goal, prove: Prove, prove_quickly: Prove) -> Step | None:
    """Prove the goal with a symbol for each i-th entry, of which all that holds for every i is known."""
    if is_ambiguous(goal.claim):
        return None
    if step := _by_domains(goal, prove_quickly):
        return step
    if is_indexed(goal.claim) or any(map(is_indexed, goal.hypotheses)):
        return prove(at_an_index(goal.assuming(*_terms_below_sums(goal, prove_quickly))))
    if (denial := next(filter(_denies_each, goal.hypotheses), None)) is not None:
        others = tuple(hypothesis for hypothesis in goal.hypotheses if hypothesis != denial)
        return prove(Goal(goal.claim, goal.domains, others).assuming(denial.args[0].args[0].negated()))
    step = prove(goal.asking(goal.claim.args[0]))
    return step and Step("for any i", goal.claim, (step,))


def at_an_index(goal: Goal) -> Goal:
    hypotheses = [hypothesis for hypothesis in goal.hypotheses if not is_ambiguous(hypothesis)]
    hypotheses += [hypothesis.args[0] for hypothesis in hypotheses if isinstance(hypothesis, Each)]
    if not any(spans_lists(part) for part in (goal.claim, *hypotheses) if not isinstance(part, Each)):
        kept = isinstance(goal.claim, Each)
        hypotheses = [part for part in hypotheses if kept or not isinstance(part, Each)]
    taken = names_in(goal)
    lists = sorted((symbol for symbol in taken if isinstance(symbol, Entry)), key=str)
    entries = {}
    for entry in lists:
        entries[entry] = fresh_symbol(f"{entry.name}_i", taken)
        taken.add(entries[entry])
    domains = {**goal.domains, **{symbol: goal.domain(entry) for entry, symbol in entries.items()}}
    pairs = frozenset(entries.items())
    return Goal(_fixed(goal.claim, pairs), domains).assuming(*(_fixed(h, pairs) for h in hypotheses))


def with_fact(goal: Goal, fact: Formula) -> Goal:
    """Assume what was proved from the goal's hypotheses: for every i, unless they single out one."""
    return goal.assuming(fact) if particular(goal) else goal.assuming(for_each(fact), fact)


def names_in(goal: Goal) -> set[Symbol]:
    """Every symbol that is declared, free or bound."""
    return set(goal.domains).union(*map(_names, (goal.claim, *goal.hypotheses)))


@lru_cache(maxsize=20_000)
def _names(node: Basic) -> frozenset[Symbol]:
    inner = (*node.args, node.head.parts) if isinstance(node, Root) else node.args
    return frozenset([node] if node.is_Symbol else ()).union(*map(_names, inner))


def bound_by(node: Basic) -> set[Symbol]:
    """The symbols that the node runs through, or differentiates in."""
    if isinstance(node, Binder):
        return {node.variable}
    return set(node.variables) if isinstance(node, Integral | Derivative | Subs) else set()


@lru_cache(maxsize=20_000)
def is_ambiguous(node: Basic) -> bool:
    """Whether one entry moves inside a sum, or is passed into one: that would take a second index."""
    return spans_lists(node) and (_needs_second_index(node) or any(map(is_ambiguous, node.args)))


@lru_cache(maxsize=20_000)
def summed_symbols(node: Basic) -> frozenset[Symbol]:
    """The symbols inside the node's sums, for which no i-th entry can be substituted."""
    if isinstance(node, Total | Each) or is_summing_root(node):
        return symbols_of(node)
    return frozenset().union(*map(summed_symbols, node.args))


def _needs_second_index(node: Basic) -> bool:
    if is_summing_root(node):
        equation = node.head.parts[1]
        values = zip((*node.parameters, equation.variable), (*node.arguments, node), strict=True)
        passed = {name for name, value in values if is_indexed(value) and not isinstance(name, Entry)}
        return bool(passed & summed_symbols(equation.body)) or is_ambiguous(equation)
    if not (variables := bound_by(node)) or not spans_lists(node.args[0]):
        return False
    if any(isinstance(variable, Entry) for variable in variables):
        return True
    return any(map(is_indexed, node.args[1:])) and bool(variables & summed_symbols(node.args[0]))


def _by_domains(goal: Goal, prove_quickly: Prove) -> Step | None:
    """Most of what a sum needs to have a value rests on no hypothesis, and recurs from claim to claim."""
    body = goal.claim.args[0] if isinstance(goal.claim, Each) else None
    if not isinstance(body, Compare) or size(body) > _SMALL:
        return None
    bare = Goal(body, {symbol: goal.domain(symbol) for symbol in symbols_of(body)})
    step = _BY_DOMAINS.get(bare) or prove_quickly(at_an_index(bare))
    if step and len(_BY_DOMAINS) < _MOST_REMEMBERED:
        _BY_DOMAINS[bare] = step
    return step


def _denies_each(hypothesis: Formula) -> bool:
    return isinstance(hypothesis, Fails) and isinstance(hypothesis.args[0], Each)


def particular(goal: Goal) -> list[Formula]:
    """The hypotheses that are known of the i-th entries alone."""
    return [h for h in goal.hypotheses if is_indexed(h) and Each(h) not in goal.hypotheses]


@lru_cache(maxsize=20_000)
def _fixed(node: Any, entries: frozenset[tuple[Entry, Symbol]]) -> Any:
    if not is_indexed(node):
        return node
    if isinstance(node, Entry):
        return dict(entries)[node]
    if isinstance(node, Root) and any(isinstance(parameter, Entry) for parameter in node.parameters):
        return Root.define(node.name, *_fixed(node.problem, entries).args[:4])
    return node.func(*(_fixed(argument, entries) for argument in node.args))


@lru_cache(maxsize=5000)
def _open_sums(node: Basic) -> tuple[Total, ...]:
    return tuple(part for part in open_parts(node) if isinstance(part, Total))


def _terms_below_sums(goal: Goal, prove_quickly: Prove) -> Iterator[Formula]:
    """A sum of terms that are never negative is at least the i-th."""
    comparisons = [part for part in (*leaves(goal.claim), *goal.hypotheses) if isinstance(part, Compare)]
    sums = dict.fromkeys(node for part in comparisons for node in _open_sums(part))
    singled = (part for part in (goal.claim, *particular(goal)) if is_indexed(part))
    named = set().union(*map(_names, singled))
    general = Goal(goal.claim, goal.domains, tuple(h for h in goal.hypotheses if not is_indexed(h)))
    for node in sums:
        term = node.summand
        if size(term) > _SMALL or spans_lists(term) or not is_indexed(term) or not term.atoms(Entry) <= named:
            continue
        if prove_quickly(at_an_index(general.asking(has_value(term) & Compare(term, ">=", 0)))):
            yield Compare(node, ">=", term)
