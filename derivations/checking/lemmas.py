"""Earlier claims as facts about a new goal."""

from collections.abc import Mapping
from typing import Any

from sympy import Expr, Rational, Symbol

from derivations.authoring.claims import Claim
from derivations.checking.instances import at_values, within_domains
from derivations.checking.smoothness import stands_for
from derivations.proving.strategy import Strategy
from symbolic.core.applied import Root
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import TRUE, AllOf, ForAll, Formula, HasValue, conjuncts, implies
from symbolic.core.shapes import Limit
from symbolic.core.sums import Entry, for_each, is_indexed, spans_lists
from symbolic.definedness import has_value, requirements
from symbolic.sums.index import summed_symbols, with_fact


class Instance:
    """A proved claim at some values: where the premises hold, in order, so does the conclusion."""

    def __init__(self, lemma: Goal, values: Mapping[Any, Expr], every: set[Symbol]):
        point = {key: value for key, value in values.items() if key.is_Symbol}
        functions = {key: value for key, value in values.items() if not key.is_Symbol}
        # A function's formula speaks of the new goal's symbols, so the lemma's are replaced first.
        own = {symbol: point.get(symbol, symbol) for symbol in lemma.symbols}
        # A list stays free: there is no quantifier over lists.
        self.bound = sorted((symbol for symbol in every if not isinstance(symbol, Entry)), key=str)
        whole = AllOf(lemma.claim, *lemma.hypotheses)
        summed = summed_symbols(whole)
        lists = {symbol: value for symbol, value in own.items() if isinstance(symbol, Entry) and summed}
        captured = {s: s for s in summed & own.keys() - lists.keys() if is_indexed(own[s])}
        own |= captured
        formulas = {function.name: formula for function, formula in functions.items()}

        def here(formula: Formula) -> Formula:
            return at_values(formula.at(own), {}, formulas)

        fits = [stands_for(function, formula) for function, formula in functions.items()]
        # An unspecified function is the same one for every entry of a sum.
        varies = spans_lists(whole) and any(map(is_indexed, formulas.values()))
        self.usable = not captured and not varies and all(fit is not None for fit in fits)
        self.premises = conjuncts(
            AllOf(
                *(fit for fit in fits if fit is not None),
                for_each(AllOf(*map(has_value, lists.values()), within_domains(lemma, lists))),
                *map(has_value, own.values()),
                within_domains(lemma, own),
                *map(here, lemma.hypotheses),
            )
        )
        self.conclusion = here(lemma.claim)

    def as_fact(self, goal: Goal, prove: Any) -> tuple[Formula, list[Step], Formula | None]:
        """The fact without the premises that can be proved, their proofs, and the first one that cannot."""
        kept: list[Formula] = []
        unmet: list[Formula] = []
        steps: list[Step] = []
        for premise in dict.fromkeys(self.premises):
            if premise.free_symbols & set(self.bound):
                kept.append(premise)
                continue
            if premise in goal.hypotheses or _is_a_domain(premise, goal):
                continue
            # A premise about the bound symbols may have been this one's guard.
            duty = premise if kept == unmet else AllOf(has_value(premise), premise)
            if step := prove(goal.assuming(*unmet).asking(duty)):
                steps.append(step)
            else:
                kept.append(premise)
                unmet += [premise] if duty is premise else []
        facts = []
        for part in conjuncts(AllOf(*self._implied(), self.conclusion)):
            fact = implies(AllOf(*kept), part) if kept else part
            for symbol in reversed(self.bound):
                fact = ForAll(fact, symbol) if symbol in fact.free_symbols else fact
            facts.append(fact)
        return AllOf(*facts), steps, next(iter(unmet), None)

    def _implied(self) -> list[Formula]:
        """What is proved has a value. Of limits that is worth saying, as it is dear to prove again."""
        needs = requirements(self.conclusion) if self.conclusion.has(Limit) else ()
        return [need.condition for need in needs if need.necessary and need.guard == TRUE]


def _is_a_domain(premise: Formula, goal: Goal) -> bool:
    return any(premise in conjuncts(goal.domain(symbol).contains(symbol)) for symbol in premise.free_symbols)


class LemmaProver:
    """The prover, told for each root in a goal that it exists wherever an earlier claim proved so."""

    def __init__(self, lemmas: Mapping[str, Claim]):
        self.strategy = Strategy()
        self.used: dict[str, None] = {}
        self._roots = {
            formula.args[0].head: lemma
            for lemma in lemmas.values()
            if isinstance(formula := lemma.assertion.conclusion.formula, HasValue)
            and isinstance(formula.args[0], Root)
            and formula.args[0].arguments == formula.args[0].parameters
            and not lemma.cells
        }

    def with_roots(self, goal: Goal) -> Goal:
        if not self._roots:
            return goal
        present = AllOf(goal.claim, *goal.hypotheses).atoms(Root)
        for root in sorted(present, key=lambda root: (len(root.atoms(Root)), str(root))):
            if root.head in self._roots and HasValue(root) not in goal.hypotheses:
                fact, _, _ = self.root_instance(root, goal).as_fact(goal, self.strategy.prove_quickly)
                goal = with_fact(goal, fact)
        return goal

    def root_instance(self, root: Root, goal: Goal) -> Instance:
        lemma = self._roots[root.head]
        self.used[lemma.id] = None
        values = dict(zip(root.parameters, root.arguments, strict=True))
        return Instance(lemma.assertion.goal, values, root.free_symbols - set(goal.symbols))

    def knows(self, root: Root) -> bool:
        return root.head in self._roots

    def prove(self, goal: Goal) -> Step | None:
        return self.strategy.prove(self.with_roots(goal))

    def prove_quickly(self, goal: Goal) -> Step | None:
        return self.strategy.prove_quickly(self.with_roots(goal))

    def bounds(self, expr: Expr, box: Mapping[Symbol, Domain]) -> tuple[Expr, Expr]:
        return self.strategy.bounds(expr, box)

    def sign(self, constant: Expr) -> int | None:
        return self.strategy.sign(constant)

    def likely_counterexample(self, goal: Goal) -> Mapping[Symbol, Rational] | None:
        return self.strategy.likely_counterexample(goal)
