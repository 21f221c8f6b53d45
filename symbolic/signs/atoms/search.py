"""The search for a contradiction: the solver is given only the facts that its last model broke.

So hypotheses that have nothing to do with the claim never reach it, and a proof cites few facts.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from random import Random

from flint import fmpq

from symbolic.algebra.field import rounded
from symbolic.core.budget import checkpoint
from symbolic.core.goal import Step
from symbolic.signs.atoms.axioms import BASIC, FINE, ORDER
from symbolic.signs.atoms.clauses import NO, YES, Fact, Values, is_met, number_text
from symbolic.signs.atoms.facts import Facts
from symbolic.signs.atoms.refinement import refinements
from symbolic.signs.atoms.solver import Answer, Engine, solve


@dataclass(frozen=True)
class Effort:
    seconds: float
    """For each call of the solver."""
    engines: Sequence[Engine]
    setbacks: int
    """How many times the solver may fail to answer."""
    refinements: int
    everything: bool = False
    """Whether to look at hypotheses that share no variable with the claim."""
    finest: int = FINE
    rounds: int = 100
    """How many times to add facts beyond the basic ones."""
    neighbours: int = 0
    """How many times to look for a model close to the last, when the solver cannot answer outright."""


class Search:
    def __init__(self, facts: Facts, effort: Effort) -> None:
        self.facts, self.effort = facts, effort
        self.chosen = [fact for fact in facts.denial if fact.clause != YES]
        self.answer = Answer()
        self._offered: set[Fact] = set(self.chosen)
        self._engines = list(effort.engines)
        self._refinements = effort.refinements
        self._model: Values = {}
        self._is_hard = False
        self._rounds = 0
        self._random = Random(0)

    def refutes(self) -> bool:
        """Whether the facts contradict each other."""
        if any(fact.clause == NO for fact in self.chosen):
            return True
        if self.effort.everything and not self.facts.subjects and self._settles_at_once():
            return self.answer.unsat
        setbacks, model = 0, None
        batch: list[Fact] = []
        while True:
            self.answer = self._solve(self._with_ranges([*self.chosen, *batch]))
            if self.answer.known:
                self.chosen += batch
                model = self._model = self.answer.model or {}
                if self.answer.unsat:
                    return True
            else:
                setbacks += 1
                if setbacks > self.effort.setbacks:
                    return False
            batch = self._broken(model)
            self._offered.update(batch)
            if not batch:
                return False

    def _settles_at_once(self) -> bool:
        """With polynomials alone, the solver often copes with every fact together."""
        facts = [*self.chosen, *self.facts.offer(BASIC, frozenset())]
        names = frozenset().union(*(fact.variables for fact in facts))
        for engine in self._engines:
            self.answer = solve((fact.text for fact in facts), names, 2 * self.effort.seconds, engine)
            if self.answer.known:
                self.chosen = facts
                return True
        return False

    def steps(self) -> tuple[Step, ...]:
        shown = (Step(fact.reason, fact.statement()) for fact in self.chosen if fact.reason)
        return tuple(
            dict.fromkeys(step for step in shown if step.reason != "known" or step.statement is not None)
        )

    def _solve(self, facts: list[Fact]) -> Answer:
        names = frozenset().union(*(fact.variables for fact in facts))
        for engine in self._engines:
            if self._is_hard and engine is self._engines[0] and (near := self._near(facts, names)):
                return near
            answer = solve((fact.text for fact in facts), names, self.effort.seconds, engine)
            if answer.known:
                self._engines.sort(key=lambda other: other is not engine)
                return answer
            if not self._is_hard:
                self._is_hard = True
                if near := self._near(facts, names):
                    return near
        return Answer()

    def _near(self, facts: list[Fact], names: frozenset[Hashable]) -> Answer | None:
        """A model that keeps most of the last one's values, which leaves the solver few unknowns."""
        old = sorted(key for key in names if isinstance(key, int) and key in self._model)
        broken = [
            fact
            for fact in facts
            if not (fact.variables <= self._model.keys() and is_met(fact.clause, self._model))
        ]
        suspects = [key for key in old if any(key in fact.variables for fact in broken)]
        for attempt in range(self.effort.neighbours if old else 0):
            free = self._random.sample(suspects, min(len(suspects), (attempt + 1) // 2, 4))
            free += self._random.sample(old, min(len(old), attempt * len(old) // 24))
            answer = self._holding(
                facts, {key: self._model[key] for key in old if key not in free}, self.effort.seconds / 3
            )
            if answer.model is not None and not answer.rounded:
                return answer
        return None

    def _holding(self, facts: list[Fact], values: Values, seconds: float) -> Answer:
        held = [f"(= v{key} {number_text(value)})" for key, value in values.items()]
        return solve(
            [*held, *(fact.text for fact in facts)],
            frozenset().union(*(fact.variables for fact in facts)),
            seconds,
        )

    def rational_model(self) -> Values | None:
        """The last model, moved so that its values are rational if they can be."""
        answer, facts = self.answer, self._with_ranges(self.chosen)
        held: dict[Hashable, fmpq] = {}
        while answer.model is not None and answer.rounded:
            trials = (
                {key: rounded(answer.model[key], way, bits)}
                for bits in (3, 20)
                for key in sorted(answer.rounded, key=str)[:4]
                for way in (1, -1)
            )
            moves = ((trial, self._holding(facts, held | trial, self.effort.seconds)) for trial in trials)
            found = next((move for move in moves if move[1].model is not None), None)
            if found is None:
                break
            held, answer = held | found[0], found[1]
        return answer.model

    def _with_ranges(self, facts: list[Fact]) -> list[Fact]:
        """The bounds on each variable cost nothing, so they come with it."""
        names = frozenset().union(*(fact.variables for fact in facts))
        basic = self.facts.offer(BASIC, names)
        ranges = [
            fact
            for fact in basic
            if len(fact.variables) <= 1 and fact.weight <= 2 and fact.variables <= names
        ]
        return list(dict.fromkeys([*facts, *ranges]))

    def _broken(self, model: Values | None) -> list[Fact]:
        """The next few facts to add: first those that bring in no new variable."""
        in_play = frozenset().union(*(fact.variables for fact in self.chosen))
        count = 2 + len(self.chosen) // 4
        for stage, closed in (
            (BASIC, True),
            (ORDER, True),
            (BASIC, False),
            (FINE, True),
            (ORDER, False),
            (FINE, False),
        ):
            if stage > BASIC and self._rounds >= self.effort.rounds or stage > self.effort.finest:
                continue
            checkpoint()
            offered = self.facts.offer(stage, in_play)
            if stage == FINE:
                offered = [*offered, *self.facts.stages[BASIC]]
            waiting = [fact for fact in offered if fact not in self._offered and fact.variables & in_play]
            if closed:
                found = [
                    fact
                    for fact in waiting
                    if fact.variables <= in_play and (model is None or not is_met(fact.clause, model))
                ]
            else:
                found = [fact for fact in waiting if not fact.variables <= in_play]
            if found:
                self._rounds += stage > BASIC
                return sorted(found, key=lambda fact: (len(fact.variables - in_play), fact.weight))[:count]
        if model is not None and self._refinements > 0:
            self._refinements -= 1
            if found := list(refinements(self.facts.reader, self.facts.subjects, model)):
                return found
        if self.effort.everything or not in_play or not self.facts.goal.claim.free_symbols:
            unrelated = (
                fact
                for fact in self.facts.stages[BASIC]
                if fact not in self._offered and not fact.variables <= in_play
            )
            return sorted(unrelated, key=lambda fact: (len(fact.variables) <= 1, fact.weight))[:count]
        return []
