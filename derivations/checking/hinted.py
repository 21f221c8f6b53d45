"""Running hints. Each turns a goal into subgoals that imply it, and the prover must close them all."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Expr, Integral, S, Symbol

from derivations.authoring.claims import Claim
from derivations.authoring.hints import Cases, Differentiate, Have, Hint, Let, Squeeze, Use
from derivations.checking.kernel import shortened
from derivations.checking.lemmas import Instance, LemmaProver
from derivations.checking.smoothness import smooth_if
from symbolic.core.binding import Binder, fresh_symbol, substitute
from symbolic.core.budget import budget, time_left
from symbolic.core.domain import REAL
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import FALSE, MIRROR, TRUE, AllOf, Compare, Formula, HasValue, conjuncts
from symbolic.core.shapes import Eventually, Limit
from symbolic.core.sums import is_indexed
from symbolic.definedness import has_value, requirements
from symbolic.sums import holds_sums
from symbolic.sums.index import with_fact

Hints = Sequence[Hint]


class Guide:
    """A claim's hints, and those of its lemmas that were proved."""

    def __init__(self, hints: Hints = (), lemmas: Mapping[str, Claim] | None = None):
        self.hints, self._lemmas = tuple(hints), lemmas or {}
        self.prover = LemmaProver(self._lemmas)
        self.used = self.prover.used
        self._troubles: dict[str, None] = {}
        self._left: Goal | None = None

    @property
    def troubles(self) -> list[str]:
        """What went wrong with the hints, for a claim that ends undecided."""
        return list(self._troubles)

    @property
    def left(self) -> Goal | None:
        return self._left or self.prover.strategy.left

    def prove(self, goal: Goal) -> Step | None:
        self._left = None
        return self._run(goal, self.hints)

    def prove_with_lemmas(self, goal: Goal) -> Step | None:
        """For side conditions: the lemmas may help, but the other hints are about the claim."""
        return self._run(goal, [hint for hint in self.hints if isinstance(hint, Use)])

    def _run(self, goal: Goal, hints: Hints) -> Step | None:
        if not hints:
            if self.hints:
                self._left = goal
            return self.prover.prove(goal)
        hint, rest = hints[0], hints[1:]
        match hint:
            case Use():
                return self._use(hint, goal, rest)
            case Have():
                return self._have(hint, goal, rest)
            case Cases():
                return self._cases(hint, goal, rest)
            case Let():
                return self._let(hint, goal, rest)
            case Differentiate():
                return self._differentiate(hint, goal, rest)
            case Squeeze():
                return self._squeeze(hint, goal, rest)
        raise TypeError(hint)

    def _fail(self, trouble: str) -> Step | None:
        self._troubles[trouble] = None
        return None

    def _guarded(self, goal: Goal) -> Goal:
        """The goal, also asking for whatever its claim needs in order to have a value and is not plain."""
        needs = [
            need.formula
            for need in requirements(goal.claim)
            if not self.prover.prove_quickly(goal.assuming(need.guard).asking(need.condition))
        ]
        return goal.asking(AllOf(*needs, goal.claim))

    def _side_condition(self, goal: Goal) -> Step | None:
        """Proved within a part of the time, since the proof may do without it."""
        if step := self.prover.prove_quickly(goal):
            return step
        with budget(min(time_left() / 4, 5)):
            return self.prover.prove(goal)
        return None

    def _use(self, hint: Use, goal: Goal, rest: Hints) -> Step | None:
        lemma = self._lemmas.get(hint.lemma)
        if lemma is None or lemma.cells:
            self._fail(
                f"{hint.lemma} was not used: it {'holds at given points only' if lemma else 'is not proved'}"
            )
            return self._run(goal, rest)
        statement = lemma.assertion.goal
        incoming = set().union(*(value.free_symbols for key, value in hint.values.items() if key.is_Symbol))
        unmatched = (set(statement.symbols) - hint.values.keys() | incoming) - set(goal.symbols)
        instance = Instance(statement, hint.values, {*hint.every, *unmatched})
        if not instance.usable:
            self._fail(
                f"{lemma.id} was not used: only a smooth formula can stand for a function, "
                "and no entry for a symbol or a function inside a sum"
            )
            return self._run(goal, rest)
        fact, premises, unmet = instance.as_fact(goal, self._side_condition)
        if unmet is not None:
            self._fail(f"{lemma.id} needs {shortened(unmet)}, which was not shown")
        self.used[lemma.id] = None
        return _after(
            Step(
                f"by {lemma.id}",
                instance.conclusion if unmet is None and not instance.bound else fact,
                tuple(premises),
            ),
            self._run(with_fact(goal, fact), rest),
        )

    def _have(self, hint: Have, goal: Goal, rest: Hints) -> Step | None:
        step = self._run(self._guarded(goal.asking(hint.formula)), hint.by)
        if step is None:
            return self._fail(f"the step {shortened(hint.formula)} was not proved")
        return _after(Step("first", hint.formula, (step,)), self._run(with_fact(goal, hint.formula), rest))

    def _cases(self, hint: Cases, goal: Goal, rest: Hints) -> Step | None:
        steps, remaining = [], goal
        for condition, own in (*hint.branches, (TRUE, ())):
            if condition != TRUE and not self._side_condition(remaining.asking(has_value(condition))):
                return self._fail(f"the case {shortened(condition)} may have no value")
            branch = remaining.assuming(condition)
            step = self.prover.prove_quickly(branch.asking(FALSE)) if condition == TRUE else None
            if (step := step or self._run(branch, [*own, *rest])) is None:
                return None
            steps.append(
                Step("otherwise", None, (step,)) if condition == TRUE else Step("case", condition, (step,))
            )
            remaining = remaining.assuming(condition.negated())
        return Step("by cases", goal.claim, tuple(steps))

    def _let(self, hint: Let, goal: Goal, rest: Hints) -> Step | None:
        old = set(goal.symbols).union(*(value.free_symbols for value in hint.names.values()))
        if clash := sorted(map(str, old & hint.names.keys())):
            return self._fail(f"let needs a new symbol, but the goal already holds {', '.join(clash)}")
        if holds_sums(goal) and any(
            is_indexed(part) for pair in (*hint.names.items(), *hint.so.items()) for part in pair
        ):
            return self._fail("let cannot name an entry of a list beside a sum: use a lemma about one term")
        ranges = [goal.domain(name).contains(value) for name, value in hint.names.items()]
        inverses = [Compare(symbol, "==", substitute(value, hint.names)) for symbol, value in hint.so.items()]
        duty = AllOf(*map(has_value, hint.names.values()), *ranges, *inverses)
        if (fits := self._run(self._guarded(goal.asking(duty)), ())) is None:
            return self._fail(f"let needs {shortened(duty)}, which was not shown")

        def changed(formula: Formula) -> Formula:
            for name, value in hint.names.items():
                formula = _named(formula, value, name)
            return formula.at(hint.so)

        equations = [Compare(name, "==", value) for name, value in hint.names.items()]
        hypotheses = [goal.domain(symbol).contains(value) for symbol, value in hint.so.items()]
        hypotheses += map(changed, goal.hypotheses)
        hypotheses += [] if hint.forget or hint.so else equations
        new = Goal(changed(goal.claim), goal.domains)
        # The new symbols may range over more points than the old ones reached.
        for hypothesis in conjuncts(AllOf(*hypotheses)):
            if self.prover.prove_quickly(new.asking(has_value(hypothesis))):
                new = new.assuming(hypothesis)
        return _after(Step("let", AllOf(*equations), (fits,)), self._run(self._guarded(new), rest))

    def _differentiate(self, hint: Differentiate, goal: Goal, rest: Hints) -> Step | None:
        *needs, claim = conjuncts(goal.claim)
        x, start = hint.variable, hint.start
        if not isinstance(claim, Compare) or claim.op == "!=" or x in start.free_symbols:
            return self._fail(
                "differentiate needs one relation other than !=, and a start free of the variable"
            )
        if holds_sums(goal) and is_indexed(x):
            return self._fail("differentiate cannot move an entry of a list beside a sum")
        if claim.has(Limit) or claim.left.is_infinite or claim.right.is_infinite:
            return self._fail("differentiate needs finite sides")
        regular = smooth_if(claim.difference, {x})
        if regular is None:
            return self._fail(f"differentiate needs both sides smooth in {x}")
        before = self._run(goal.asking(AllOf(*needs)), ())
        side = self._side(goal, x, start)
        if before is None or side is None:
            return self._fail(f"differentiate needs {x} to lie strictly on one side of {shortened(start)}")
        weak = {"<": "<=", ">": ">="}.get(claim.op, claim.op)
        anchor = Compare(Limit(claim.difference, x, start, "+" if side == ">" else "-"), weak, 0)
        path = _path(goal, x, start, side)
        slope = Compare(claim.difference.diff(x), claim.op if side == ">" else MIRROR[claim.op], 0)
        steps = [
            self._run(path.asking(regular), ()),
            self._run(self._guarded(goal.asking(anchor)), ()),
        ]
        if not all(steps) or (rising := self._run(self._guarded(path.asking(slope)), rest)) is None:
            return None
        return Step(f"by its derivative in {x} and its limit", claim, (*filter(None, steps), rising))

    def _squeeze(self, hint: Squeeze, goal: Goal, rest: Hints) -> Step | None:
        *needs, claim = conjuncts(goal.claim)
        if not (isinstance(claim, Compare) and claim.op == "==" and isinstance(claim.left, Limit)):
            return self._fail("squeeze needs a claim of the form Eq(limit(...), value)")
        limit, x = claim.left, claim.left.variable
        if x in goal.symbols:
            return self._fail(f"squeeze needs {x} to stand in the limit alone, not in a hypothesis")
        approach = x, limit.point, limit.side
        ends = [Compare(Limit(bound, *approach), "==", claim.right) for bound in (hint.low, hint.high)]
        near = Eventually(AllOf(has_value(hint.where), hint.where), *approach)
        if (outer := self._run(self._guarded(goal.asking(AllOf(near, *ends))), ())) is None:
            return self._fail(
                "squeeze needs its condition to hold near the point, and both bounds to converge"
            )
        bounded = AllOf(Compare(hint.low, "<=", limit.body), Compare(limit.body, "<=", hint.high))
        nearby = Goal(bounded, {**goal.domains, x: REAL}, goal.hypotheses).assuming(hint.where)
        if (inner := self._run(self._guarded(nearby), rest)) is None:
            return None
        if not self._run(goal.assuming(HasValue(limit)).asking(AllOf(*needs)), ()):
            return None
        return Step("squeezed between two bounds with the same limit", claim, (outer, inner))

    def _side(self, goal: Goal, x: Symbol, start: Expr) -> str | None:
        if start.is_infinite:
            return "<" if start is S.Infinity else ">"
        asked = (goal.asking(AllOf(has_value(start), Compare(x, side, start))) for side in "><")
        return next((side for side, one in zip("><", asked, strict=True) if self._side_condition(one)), None)


def _path(goal: Goal, x: Symbol, start: Expr, side: str) -> Goal:
    """The goal's point is renamed, and x runs from the start up to it. Its claim is still to be set."""
    end = fresh_symbol(f"{x}_end", {*goal.symbols, *goal.domains, *start.free_symbols})
    domain = goal.domain(x)
    path = Goal(TRUE, {**goal.domains, x: REAL, end: domain})
    path = path.assuming(*(hypothesis.at({x: end}) for hypothesis in goal.hypotheses))
    beyond_start = [] if start.is_infinite else [Compare(x, side, start)]
    return path.assuming(*beyond_start, Compare(x, "<=" if side == ">" else ">=", end))


def _after(first: Step, then: Step | None) -> Step | None:
    if then is None:
        return None
    later = then.beneath if then.reason == _IN_STEPS else (then,)
    return Step(_IN_STEPS, None, (first, *later))


_IN_STEPS = "in steps"


def _named(node: Any, value: Expr, name: Symbol) -> Any:
    """The node with `name` for `value`, and for its powers, unless a bound variable would be caught."""
    if node == value:
        return name
    if not node.args:
        return node
    bound = (
        {node.variable}
        if isinstance(node, Binder)
        else set(node.variables)
        if isinstance(node, Integral)
        else set()
    )
    if bound & {name, *value.free_symbols} or node.is_Derivative:
        return node
    if (
        isinstance(node, Expr)
        and (node.is_Pow or node.is_Mul or node.is_Add)
        and not node.has(Integral, Limit)
    ):
        candidate = node.subs(value, name)
        if candidate != node and substitute(candidate, {name: value}) == node:
            return candidate
    args = [_named(arg, value, name) for arg in node.args]
    return node if args == list(node.args) else node.func(*args)
