"""What a derivation has declared so far, and the goal that this makes of a statement."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sympy import AccumBounds, Basic, Integral, S, Symbol
from sympy.core.function import AppliedUndef

from derivations.authoring.statements import exact, statement
from symbolic.core.applied import Unspecified, unspecified_in
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal, Problem, Requirement
from symbolic.core.logic import AllOf, Compare, ForAll, Formula, HasValue, conjuncts, implies, leaves
from symbolic.core.shapes import Limit, Monotone, RootCount
from symbolic.core.sums import Each, Entry, is_indexed
from symbolic.definedness import requirements
from symbolic.errors import InputError, unknown_name
from symbolic.optimisation import check_solutions, response_requirements, solution_hypotheses, unmarked
from symbolic.sums.index import is_ambiguous
from symbolic.text import parse_formula


@dataclass(frozen=True)
class Stated:
    """A formula, with what it needs in order to have a value. Text keeps needs that SymPy would cancel."""

    formula: Formula
    needs: tuple[Requirement, ...] | None = None

    def requirements_under(self, guard: Formula) -> tuple[Requirement, ...]:
        return requirements(self.formula, guard) if self.needs is None else _under(guard, self.needs)

    @property
    def names(self) -> set[Symbol | str]:
        """Its symbols and functions, those that were cancelled from its text included."""
        parts = (part for need in self.needs or () for part in (need.guard, need.condition))
        return set().union(*map(_names, (self.formula, *parts)))


def _under(guard: Formula, needs: Iterable[Requirement]) -> tuple[Requirement, ...]:
    return tuple(replace(need, guard=AllOf(guard, need.guard)) for need in needs)


@dataclass(frozen=True)
class Assertion:
    """A statement with every hypothesis that applies to it. Its Problem is built only when it is checked."""

    conclusion: Stated
    hypotheses: tuple[Stated, ...]
    domains: Mapping[Symbol, Domain]
    regularity: tuple[Requirement, ...] = ()
    """What must hold at a solution for the derivatives that were taken there to exist."""

    @property
    def goal(self) -> Goal:
        return Goal(self.conclusion.formula, self.domains).assuming(*(h.formula for h in self.hypotheses))

    def problem(self) -> Problem:
        needs: list[Requirement] = []
        guard: Formula = AllOf()
        for hypothesis in self.hypotheses:
            needs += hypothesis.requirements_under(guard)
            guard = AllOf(guard, hypothesis.formula)
        needs += _under(guard, self.regularity)
        return Problem(self.goal, (*needs, *self.conclusion.requirements_under(guard)))


@dataclass
class Scope:
    domains: dict[Symbol, Domain] = field(default_factory=dict)
    standing: list[tuple[str | None, Stated]] = field(default_factory=list)
    """Hypotheses in the order stated, each beside the function it is a property of, if any."""

    def declare(self, symbol: Symbol, domain: Domain) -> Symbol:
        for other in self.domains:
            if other.name == symbol.name and (other != symbol or self.domains[other] != domain):
                raise InputError(
                    f"{symbol} is already declared, in {self.domains[other]}. Choose another name, "
                    "or narrow it for one claim with assuming=[...]."
                )
        self.domains[symbol] = domain
        return symbol

    def domain(self, symbol: Any) -> Domain:
        return self.domains[self.named(symbol)]

    def named(self, name: Any) -> Symbol:
        """The declared symbol that is, or is called, `name`."""
        if isinstance(name, Symbol) and name in self.domains:
            return name
        by_name = {symbol.name: symbol for symbol in self.domains}
        if isinstance(name, str) and name in by_name:
            return by_name[name]
        if str(name) in by_name:
            raise InputError(
                f"Two different symbols are named {name}. Use the one that d.symbols returned, not SymPy's."
            )
        raise InputError(f"{unknown_name('symbol', str(name), by_name)} Declare it with d.symbols.")

    def verified(self, node: Any) -> Any:
        """The node, once it is known to hold only what this derivation declared."""
        for symbol in sorted(node.free_symbols - self.domains.keys(), key=str):
            self.named(symbol)
        for applied in node.atoms(AppliedUndef):
            raise InputError(f"{applied} is one of SymPy's undefined functions. Declare it with d.function.")
        for integral in node.atoms(Integral):
            if any(len(limits) != 3 for limits in integral.limits):
                raise InputError(f"{integral} has no limits. Write integral(f, x, low, high).")
        if is_ambiguous(node):
            raise InputError(
                "One entry of a list cannot move inside a sum over that list, or be passed into one. "
                "State it with .diff(entry), or with a symbol from d.symbols."
            )
        return node

    def stated(self, value: Any) -> Stated:
        if not isinstance(value, str):
            return Stated(self.verified(statement(value)))
        parsed = parse_formula(value, names=[symbol.name for symbol in self.domains])
        for need in parsed.requirements:
            self.verified(need.condition)
        return Stated(self.verified(parsed.value), parsed.requirements)

    def formulas(self, values: Any) -> list[Formula]:
        return [self.stated(value).formula for value in listed(values)]

    def hypotheses(self, values: Any) -> list[Stated]:
        """A hypothesis about an entry of a list is about every entry."""
        found = []
        for value in listed(values):
            hypothesis = self.stated(value)
            is_plain = not (is_indexed(hypothesis.formula) or hypothesis.formula.has(Limit, Integral))
            if hypothesis.needs is not None or is_plain:
                found.append(hypothesis)
                continue
            for part in conjuncts(hypothesis.formula):
                found += [Stated(Each(part))] if is_indexed(part) else []
                found.append(_existing(part))
        return found

    def for_all(self, symbols: Iterable[Symbol], formula: Formula) -> Formula:
        for symbol in reversed(list(symbols)):
            formula = ForAll(implies(self.domain(symbol).contains(symbol), formula), symbol)
        return formula

    def point(self, values: Mapping[Any, Any]) -> dict[Any, Any]:
        """Exact values by symbol, or by unspecified function; a list's values become a tuple."""
        if not isinstance(values, Mapping):
            raise InputError(f'Expected values by symbol, such as {{x: "0.5"}}, but got {values!r}.')
        return {
            key if isinstance(key, Unspecified) else self.named(key): (
                tuple(map(exact, value)) if isinstance(value, list | tuple) else exact(value)
            )
            for key, value in values.items()
        }

    def numbers(self, values: Mapping[Any, Any]) -> dict[Any, Any]:
        """A point at which to make a claim: a real number, or a list of them, for each of some symbols."""
        point = self.point(values)
        for key, value in point.items():
            if isinstance(key, Unspecified):
                raise InputError(
                    f"A point gives values to symbols. For {key.name}, claim d.specialize(statement, ...)."
                )
            if isinstance(value, tuple) and not isinstance(key, Entry):
                raise InputError(f"{key} is not a list. For several points, pass a list of {{{key}: value}}.")
            for entry in value if isinstance(value, tuple) else (value,):
                if entry.free_symbols or unspecified_in(entry):
                    raise InputError(
                        f"A point holds numbers, but {key} is {entry}. Pass assuming=Eq({key}, ...) instead."
                    )
                if entry.is_infinite or entry.has(S.ImaginaryUnit, S.ComplexInfinity, S.NaN, AccumBounds):
                    raise InputError(f"{key} = {entry} is not a real number. For infinity, claim a limit.")
        lengths = {len(value) for value in point.values() if isinstance(value, tuple)}
        if len(lengths) > 1 or 0 in lengths:
            raise InputError("The lists at a point need one common length, of 1 or more.")
        return point

    def assertion(self, value: Any, assuming: Any = ()) -> Assertion:
        own = [*self.hypotheses(assuming), self.stated(value)]
        _refuse_hypotheses_on_bound_variables(own[-1].formula, own[:-1])
        written = [*self._applying_to(own), *own]
        check_solutions([part.formula for part in written])
        parts: list[Stated] = []
        regularity: list[Requirement] = []
        for part in written:
            parts += [
                *map(Stated, solution_hypotheses(part.formula)),
                Stated(unmarked(part.formula), part.needs),
            ]
            regularity += response_requirements(part.formula)
        *hypotheses, conclusion = parts
        return Assertion(
            conclusion, tuple(dict.fromkeys(hypotheses)), self.domains, tuple(dict.fromkeys(regularity))
        )

    def _applying_to(self, statements: Sequence[Stated]) -> list[Stated]:
        """The standing hypotheses that share a symbol or a function with them, directly or not."""
        reached = set().union(*(part.names for part in statements))
        chosen: set[int] = set()
        while True:
            new = {
                position
                for position, (function, hypothesis) in enumerate(self.standing)
                if position not in chosen and _applies(function, hypothesis.formula, reached)
            }
            if not new:
                return [self.standing[position][1] for position in sorted(chosen)]
            chosen |= new
            reached = reached.union(*(self.standing[position][1].names for position in new))


def listed(values: Any) -> list[Any]:
    """One value, or a nested list of them, as a flat list."""
    if isinstance(values, list | tuple):
        return [leaf for value in values for leaf in listed(value)]
    return [] if values is None else [values]


def _names(node: Basic) -> set[Symbol | str]:
    return node.free_symbols | {applied.name for applied in unspecified_in(node)}


def _applies(function: str | None, hypothesis: Formula, reached: set[Symbol | str]) -> bool:
    if function is not None:
        return function in reached
    names = _names(hypothesis)
    functions = {name for name in names if isinstance(name, str)}
    return not names or bool((functions or names) & reached)


def _existing(hypothesis: Formula) -> Stated:
    """To assume something of an unspecified function's limit or integral is to assume that it exists."""
    nodes = hypothesis.atoms(Limit, Integral) if isinstance(hypothesis, Compare) else ()
    assumed = sorted(
        (n for n in nodes if unspecified_in(n) and n.free_symbols <= hypothesis.free_symbols), key=str
    )
    if not assumed:
        return Stated(hypothesis)
    is_all_assumed = all(
        side in assumed or not requirements(side) for side in (hypothesis.left, hypothesis.right)
    )
    return Stated(AllOf(*map(HasValue, assumed), hypothesis), () if is_all_assumed else None)


def _refuse_hypotheses_on_bound_variables(conclusion: Formula, hypotheses: list[Stated]) -> None:
    bound = {leaf.variable for leaf in leaves(conclusion) if isinstance(leaf, Monotone | RootCount)}
    for hypothesis in hypotheses:
        for variable in (bound - conclusion.free_symbols) & hypothesis.formula.free_symbols:
            raise InputError(
                f"The hypothesis {hypothesis.formula} cannot restrict {variable}, which the claim runs "
                "through. Give its range as between=(low, high)."
            )
