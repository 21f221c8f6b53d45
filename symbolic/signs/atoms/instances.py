"""Instances of universal hypotheses, found by matching their atoms with those of the goal.

Any instance is true, provided that what is put for a variable has a value. Matching only chooses.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

from sympy import Basic, Expr, Integral, Symbol

from symbolic.algebra.trees import is_atom, open_parts, size, symbols_of
from symbolic.core.applied import Head, Root, Unspecified
from symbolic.core.binding import Binder, fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.logic import AllOf, AnyOf, Compare, ForAll, Formula, implies, leaves
from symbolic.core.shapes import Monotone
from symbolic.core.sums import is_indexed

Binding = dict[Symbol, Expr]
_MOST_INSTANCES = 16


@lru_cache(maxsize=2000)
def opened(formula: Formula) -> tuple[tuple[Symbol, ...], Formula]:
    """Variables, and a body that follows from the formula whatever is put for them."""
    taken = set(symbols_of(formula))
    variables: list[Symbol] = []

    def renamed(variable: Symbol) -> Symbol:
        variables.append(fresh_symbol(variable.name, taken) if variable in taken else variable)
        taken.add(variables[-1])
        return variables[-1]

    def strip(part: Formula) -> Formula:
        if isinstance(part, AllOf):
            return AllOf(*map(strip, part.args))
        if isinstance(part, AnyOf):
            # In a conjunction that may be false, one instance would not guard the parts after it.
            earlier = [option if option.has(AllOf) else strip(option) for option in part.args[:-1]]
            return AnyOf(*earlier, *map(strip, part.args[-1:]))
        if isinstance(part, ForAll):
            return strip(part.body.at({part.variable: renamed(part.variable)}))
        if isinstance(part, Monotone):
            a, b = renamed(part.variable), renamed(part.variable)
            order = AllOf(between(a, part.low, b), between(b, a, part.high))
            ends = [substitute(part.body, {part.variable: end}) for end in (a, b)]
            return AllOf(part, implies(order, Compare(ends[0], part.op, ends[1])))
        return part

    body = strip(formula)
    return tuple(variables), body


@lru_cache(maxsize=2000)
def _patterns(formula: Formula) -> tuple[tuple[Basic, ...], bool]:
    """The parts to match, and whether the formula is of no use unless one of them matches."""
    variables, body = opened(formula)
    parts = dict.fromkeys(part for leaf in leaves(body) for part in open_parts(leaf))
    atoms = [
        part
        for part in parts
        if (is_atom(part) or isinstance(part, Binder)) and symbols_of(part) & set(variables)
    ]
    opaque = [part for part in atoms if isinstance(part, Unspecified | Root | Integral | Binder)]
    return tuple(sorted(opaque or atoms, key=lambda part: (-len(symbols_of(part)), size(part)))), bool(opaque)


def instances(
    formula: Formula, terms: Sequence[Basic], has_value: Callable[[Expr], bool]
) -> Iterator[Formula]:
    """Instances at the terms. A variable that matching leaves free stands for the symbol of its own name."""
    variables, _ = opened(formula)
    patterns, must_match = _patterns(formula)
    options: list[list[Binding]] = []
    for pattern in patterns:
        found = (_matched(pattern, term, set(variables)) for term in terms if term.func is pattern.func)
        options.append([match for match in found if match and all(map(has_value, match.values()))])
    present = {term for term in terms if term.is_Symbol}
    bindings = list(islice(_joined(options, {}), 4 * _MOST_INSTANCES))
    if not patterns and len(variables) == 1:
        bindings += [{variables[0]: symbol} for symbol in sorted(present, key=str)]
    seen: set[tuple[Expr, ...]] = set()
    for binding in bindings:
        if not binding and (must_match or not present & set(variables)):
            continue
        values = tuple(binding.get(variable, variable) for variable in variables)
        if any(map(is_indexed, values)):
            continue
        if values not in seen and len(seen) < _MOST_INSTANCES:
            seen.add(values)
            yield _instance(formula, values)


@lru_cache(maxsize=5000)
def _instance(formula: Formula, values: tuple[Expr, ...]) -> Formula:
    variables, body = opened(formula)
    return body if values == variables else body.at(dict(zip(variables, values, strict=True)))


def _joined(options: list[list[Binding]], binding: Binding) -> Iterator[Binding]:
    """The largest unions of matches that agree, one match a pattern."""
    useful = [
        match
        for matches in options
        for match in matches
        if match.keys() - binding.keys()
        and all(binding.get(key, value) == value for key, value in match.items())
    ]
    if not useful or not binding:
        yield binding
    lead = useful[0].keys() if useful else set()
    seen: list[Binding] = []
    for match in useful:
        if match not in seen and (not binding or match.keys() & lead):
            seen.append(match)
            yield from _joined(options, binding | match)


def _matched(pattern: Basic, term: Basic, variables: set[Symbol]) -> Binding | None:
    unknown = symbols_of(pattern) & variables
    if not unknown:
        return None if isinstance(pattern, Head) and pattern != term else {}
    if pattern == term:
        return {variable: variable for variable in unknown}
    if len(unknown) == 1 and isinstance(pattern, Expr) and isinstance(term, Expr):
        (variable,) = unknown
        rest, part = pattern.as_independent(variable, as_Add=True)
        slope, core = part.as_coeff_Mul()
        if core == variable:
            return {variable: (term - rest) / slope}
    if pattern.func is not term.func or len(pattern.args) != len(term.args):
        return {} if isinstance(pattern, Expr) and not is_atom(pattern) else None
    binding: Binding = {}
    for inner, other in zip(pattern.args, term.args, strict=True):
        match = _matched(inner, other, variables)
        if match is None:
            return None
        binding = match | binding
    return binding
