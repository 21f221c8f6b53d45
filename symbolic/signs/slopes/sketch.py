"""The sign of a function from the sign of its slope and its limits at the ends.

Two things are proved of a function on a stretch, each in terms of both for a simpler one: that it is
positive, and that it falls through zero at most once, with no word on where.
"""

from collections.abc import Callable, Hashable, Iterable
from enum import IntEnum
from functools import lru_cache
from itertools import chain, islice, product
from typing import Any, cast

from sympy import Expr

from symbolic.algebra.knowledge import MINUS, PLUS
from symbolic.algebra.polynomials import ONE, Poly, Ratio, factors
from symbolic.algebra.trees import symbols_of
from symbolic.core.binding import real_symbol, substitute
from symbolic.core.budget import OutOfTime, budget, checkpoint, time_left
from symbolic.core.domain import UNIT, between
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import FALSE, SIGNS, TRUE, Compare, Formula, conjuncts
from symbolic.limits.regularity import smooth
from symbolic.signs.atoms.method import prove_by_atoms
from symbolic.signs.cases import every
from symbolic.signs.slopes.cuts import contacts, inner_points, turning_part
from symbolic.signs.slopes.ends import EndValue, end_value
from symbolic.signs.slopes.forms import Form, derivative
from symbolic.signs.slopes.stretch import Stretch

_MOST_TERMS = 200
_MOST_TERMS_SOLVED = 10
_MOST_QUOTIENTS = 3
_MOST_CUTS = 2
_SOLVER_SECONDS = 0.15
_S, _T = real_symbol("<s>"), real_symbol("<t>")
_UNITS = {_S: UNIT, _T: UNIT}


class Level(IntEnum):
    """How often a function that is called positive may be zero."""

    WEAK = 0
    ALMOST = 1
    """At isolated points, which is enough for a slope."""
    STRICT = 2

    @property
    def op(self) -> str:
        return ">" if self else ">="


Proof = Step | None


@lru_cache(maxsize=2)
def _findings(prover: Hashable) -> dict[Hashable, Any]:
    """What has been worked out outlasts a turn, so that the next one starts where this one stopped."""
    return {}


class Sketcher:
    """Every function given to it must have a value throughout its stretch."""

    def __init__(self, prover: Prover) -> None:
        self.prover = prover
        self.patient = False
        """Whether slopes are also handed to the whole prover."""
        self.cut_short = False
        """Whether a greater depth might have helped."""
        self._kept = _findings(cast(Hashable, prover))
        self._failed: dict[Hashable, tuple[int, bool]] = {}

    def _once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]

    def _form(self, f: Expr, on: Stretch) -> Form:
        return self._once((Form, f, on), lambda: Form(f, on, self.prover))

    def _slope(self, f: Expr, on: Stretch) -> Expr:
        return self._once((derivative, f, on.variable), lambda: derivative(f, on.variable))

    def _end(self, f: Expr, on: Stretch, at_high: bool) -> EndValue:
        if (EndValue, -f, on, at_high) in self._kept:
            return self._kept[EndValue, -f, on, at_high].negated()
        return self._once((EndValue, f, on, at_high), lambda: end_value(f, on, at_high, self.prover))

    def is_smooth(self, f: Expr, on: Stretch) -> bool:
        needs = conjuncts(smooth(f, {on.variable}))
        return FALSE not in needs and all(self.ask(on.inside.asking(need)) for need in needs)

    def ask(self, goal: Goal) -> Proof:
        if goal.claim == FALSE:
            return self.prover.prove_quickly(goal)
        with budget(0.85 * time_left()):
            return self.prover.prove(goal)
        return None

    def _solved(self, goal: Goal) -> Proof:
        if (goal, self.patient) not in self._kept:
            self._kept[goal, self.patient] = None
            with budget(_SOLVER_SECONDS * (4 if self.patient else 1)):
                self._kept[goal, self.patient] = self._kept.get((goal, False)) or prove_by_atoms(
                    goal, self.prover
                )
        return self._kept[goal, self.patient]

    def _plausible(self, goal: Goal) -> bool:
        return goal.claim != FALSE and self.prover.likely_counterexample(goal) is None

    def _searched(self, rule: Callable[..., Proof], f: Expr, on: Stretch, level: Level, depth: int) -> Proof:
        checkpoint()
        key = rule.__name__, f, on, level
        if key in self._kept:
            return self._kept[key]
        tried, was_cut_short = self._failed.get(key, (-1, True))
        effort = depth + 100 * self.patient
        if effort <= tried:
            self.cut_short |= was_cut_short
            return None
        # Marked as failed from the start, so that a function met again beneath itself is not pursued.
        self._failed[key] = effort, False
        outer, self.cut_short = self.cut_short, False
        try:
            step = rule(f, on, level, depth)
        except OutOfTime:
            self._failed[key] = tried, True
            raise
        self._failed[key] = effort, self.cut_short
        self.cut_short |= outer
        if step:
            self._kept[key] = step
        return step

    def positive(self, f: Expr, on: Stretch, level: Level, depth: int) -> Proof:
        return self._searched(self._positive, f, on, level, depth)

    def falls(self, f: Expr, on: Stretch, level: Level, depth: int) -> Proof:
        """It is positive up to some point and negative after it. Either part may be empty."""
        return self._searched(self._falls, f, on, level, depth)

    def _positive(self, f: Expr, on: Stretch, level: Level, depth: int) -> Proof:
        goal = on.inside.asking(Compare(f, level.op, 0))
        if not self._may_hold(Compare(f, ">" if level == Level.STRICT else ">=", 0), on):
            return None
        if on.variable not in symbols_of(f):
            return self.ask(goal)
        form = self._form(f, on)
        if form.signs <= SIGNS[level.op]:
            return Step("by the signs of its terms and factors", goal.claim, form.lemmas)
        # The solver is slow to give up on transcendental atoms, which calculus is about to remove.
        is_easy = form.difficulty[0] == 0 and form.difficulty[1] <= _MOST_TERMS_SOLVED
        if (is_easy or form.is_opaque) and (step := self.prover.prove_quickly(goal)):
            return step
        if (found := self._core(form, on, level, depth)) is None:
            return self._by_cuts(f, on, level, depth, form.zeros(form.value.top))
        core, steps = found
        simpler = goal.asking(Compare(form.reader.expr(core), level.op, 0))
        if not form.moves(core):
            step = self.ask(simpler)
        elif (plainer := form.algebraic(core)) is not None:
            step = (
                self._by_ends(f, on, level, 0, monotone=True)
                if depth and form.weight(core) and self.is_smooth(f, on)
                else None
            )
            if step is None and (step := self.positive(form.reader.factored(plainer), on, level, depth)):
                step = Step("it has the sign of a plainer function", simpler.claim, (step,))
        else:
            suits, is_plain = form.suits_solver(core), form.weight(core) == 0
            step = self._solved(simpler) if suits and not is_plain else None
            step = (
                step
                or self._by_calculus(f, core, on, level, depth)
                or (self._solved(simpler) if suits else None)
            )
        if step is None or step.statement == goal.claim:
            return step
        return Step("its other factors keep one sign", goal.claim, (*steps, step))

    def _core(
        self, form: Form, on: Stretch, level: Level, depth: int
    ) -> tuple[Poly, tuple[Step, ...]] | None:
        """One factor that has the function's sign, given the proofs that the others keep theirs."""
        if form.sign not in (PLUS, MINUS) or form.difficulty[1] > _MOST_TERMS:
            return None
        core, way, steps = None, min(form.sign), list(form.lemmas)
        ordered = sorted(
            form.doubtful, key=lambda factor: (-factor[1], form.weight(factor[0]), len(factor[0]))
        )
        for position, (part, n) in enumerate(ordered):
            needed = Level.WEAK if level == Level.ALMOST and form.has_isolated_zeros(part) else level
            if n == 2 and needed == Level.WEAK:
                continue
            last = n == 1 and core is None and position == len(ordered) - 1
            if not last and (found := self._signed(form.reader.expr(part), on, needed, depth)):
                way, steps = way * found[0] ** n, [*steps, found[1]]
            elif n == 1 and core is None:
                core = part
            else:
                return None
        return (ONE if core is None else core) * way, tuple(steps)

    def _signed(self, f: Expr, on: Stretch, level: Level, depth: int) -> tuple[int, Step] | None:
        for way in (1, -1):
            if step := self.positive(way * f, on, level, depth):
                return way, step
        return None

    def _quotients(self, f: Expr, core: Poly, on: Stretch, depth: int) -> list[Expr]:
        """Smooth functions with the sign of the core, those with the simplest slopes first."""
        form, found = self._form(f, on), [f]
        if self.is_smooth(f, on) and self._form(self._slope(f, on), on).hardness[0] == 0 < form.weight(core):
            return found
        for divisor in form.divisors(core):
            quotient = Ratio(core)
            for part, n in factors(divisor)[1]:
                if signed := self._signed(form.reader.expr(part), on, Level.STRICT, min(depth - 1, 2)):
                    quotient /= Ratio(part * signed[0]) ** n
            found.append(form.written(quotient))
        if (logarithm := form.logarithm(core)) is not None:
            found.insert(1, form.written(logarithm))
        distinct = {
            form.reader.read(h) * form.reader.read(h).top.leading_coefficient() ** -1: h
            for h in reversed(found)
            if h != 0
        }
        slopes = {
            h: self._form(self._slope(h, on), on).hardness
            for h in reversed(distinct.values())
            if self.is_smooth(h, on)
        }
        ranked = sorted(slopes, key=slopes.__getitem__)
        return [
            h
            for h in ranked[:_MOST_QUOTIENTS]
            if slopes[h][0] <= max(slopes[ranked[0]][0], form.weight(core))
        ]

    def _by_calculus(self, f: Expr, core: Poly, on: Stretch, level: Level, depth: int) -> Proof:
        if depth == 0:
            self.cut_short = True
            return None
        form, quotients = self._form(f, on), self._quotients(f, core, on, depth)
        poles = [point for divisor in form.divisors(core) for point in form.zeros(divisor)]
        # A coefficient that changes sign may be what keeps the slope from being simpler.
        stuck = not quotients or self._form(self._slope(quotients[0], on), on).hardness[0] > form.weight(core)
        if stuck and (step := self._by_cuts(f, on, level, depth, poles)):
            return step
        for h in quotients:
            slope = self._form(self._slope(h, on), on)
            step = (
                self._by_ends(h, on, level, depth - 1, monotone=True)
                or self._by_cuts(h, on, level, depth, slope.zeros(slope.value.top))
                or (self._at_contact(f, on, level, depth) if h is quotients[0] else None)
                or self._by_ends(h, on, level, depth - 1, monotone=False)
                or (self._by_tails(h, on, level, depth) if h is quotients[0] else None)
            )
            if step:
                return step
        step = self._by_cuts(f, on, level, depth, poles)
        return step or (self._by_minimum(quotients[0], on, level) if quotients else None)

    def _at_contact(self, f: Expr, on: Stretch, level: Level, depth: int) -> Proof:
        if level == Level.STRICT:
            return None
        points = self._once((contacts, f, on), lambda: list(islice(contacts(f, on, self.prover), 2)))
        return self._by_cuts(f, on, level, depth, points)

    def _by_ends(self, h: Expr, on: Stretch, level: Level, depth: int, monotone: bool) -> Proof:
        """A function with no dip is least at an end."""
        slope = self._slope(h, on)
        options = [(Level.ALMOST, ">="), (Level.WEAK, ">")] if level else [(Level.WEAK, ">=")]
        shapes = (
            [("rises", slope, [False]), ("falls", -slope, [True])]
            if monotone
            else [("has no dip", None, [False, True])]
        )
        for (word, rate, ends), (slope_level, op) in product(shapes, options):
            if rate is not None and not self._may_hold(Compare(rate, ">=", 0), on):
                continue
            if rate is None and not self._may_fall(slope, on):
                continue
            limits = [self._end(h, on, at_high) for at_high in ends]
            if not all(self._plausible(limit.goal(op, on.context)) for limit in limits):
                continue
            shape = (
                self.falls(slope, on, slope_level, depth)
                if rate is None
                else self.positive(rate, on, slope_level, depth)
            )
            if shape is None and rate is not None and self.patient:
                shape = self.ask(on.inside.asking(Compare(rate, slope_level.op, 0)))
            if shape and (at_ends := self._at_ends(limits, op, on)):
                reason = f"it {word} as {on.variable} goes from {on.low} to {on.high}"
                return Step(reason, Compare(h, level.op, 0), (shape, *at_ends))
        return None

    def _at_ends(self, limits: list[EndValue], op: str, on: Stretch) -> list[Step] | None:
        steps = []
        for limit in limits:
            if (step := self.ask(limit.goal(op, on.context))) is None:
                return None
            steps.append(limit.step(step))
        return steps

    def _may_hold(self, claim: Formula, on: Stretch) -> bool:
        if on.low.is_number and on.high.is_number:
            return self._plausible(on.inside.asking(claim))
        return self._plausible(
            Goal(on.placed(claim, _S), {**on.context.domains, **_UNITS}, on.context.hypotheses)
        )

    def _may_fall(self, f: Expr, on: Stretch) -> bool:
        """Whether no negative value is found before a positive one."""

        def look() -> bool:
            claim = on.placed(Compare(f, ">=", 0), _S) | on.placed(Compare(f, "<=", 0), _S + _T * (1 - _S))
            return self._plausible(Goal(claim, {**on.context.domains, **_UNITS}, on.context.hypotheses))

        return self._once((_T, f, on), look)

    def _falls(self, f: Expr, on: Stretch, level: Level, depth: int) -> Proof:
        if not self._may_fall(f, on):
            return None
        if found := self._signed(f, on, level, min(depth, 1)):
            return found[1]
        form = self._form(f, on)
        if (cored := self._core(form, on, level, depth)) is None:
            return None
        core, steps = cored
        reason = f"it is positive and then negative, at most, as {on.variable} rises"
        if not form.moves(core):
            constant = on.context.asking(Compare(form.reader.expr(core), "!=", 0) if level else TRUE)
            return (step := self.ask(constant)) and Step(reason, f, (*steps, step))
        if form.falls_by_descartes(core, on.hull.low):
            return Step(reason, f, (*steps, Step("by Descartes' rule of signs", form.reader.expr(core))))
        if (plainer := form.algebraic(core)) is not None:
            step = self.falls(form.reader.factored(plainer), on, level, depth)
            return step and Step(reason, f, (*steps, step))
        if depth == 0:
            self.cut_short = True
            return None
        quotients = self._quotients(f, core, on, depth)
        for h in quotients:
            if beneath := self._falls_by_slope(h, on, level, depth - 1):
                return Step(reason, f, (*steps, *beneath))
        for h in quotients[:1] if self.patient or form.suits_solver(core) else ():
            crossing = on.inside.assuming(Compare(h, "==", 0)).asking(Compare(self._slope(h, on), "<", 0))
            if step := self._solved(crossing):
                return Step(reason, f, (*steps, Step("it falls wherever it is zero", h, (step,))))
        return None

    def _falls_by_slope(self, h: Expr, on: Stretch, level: Level, depth: int) -> list[Step] | None:
        slope = self._slope(h, on)
        if step := self.positive(-slope, on, level, depth):
            return [step]
        for way in (1, -1):
            if self._may_fall(way * slope, on):
                limit = self._end(way * h, on, at_high=way < 0)
                step = (
                    self.falls(way * slope, on, level, depth)
                    if self._plausible(limit.goal(">=", on.context))
                    else None
                )
                if step and (at_end := self._at_ends([limit], ">=", on)):
                    return [step, *at_end]
        return None

    def _by_cuts(self, f: Expr, on: Stretch, level: Level, depth: int, points: Iterable[Expr]) -> Proof:
        for point, outside in islice(inner_points(points, on, self.prover), _MOST_CUTS * (on.cuts < 3)):
            within = on.assuming(between(point, on.low, on.high)) if outside else on
            value = Compare(substitute(f, {on.variable: point}), ">" if level == Level.STRICT else ">=", 0)
            pieces = [*within.cut_at(point), *map(on.assuming, outside)]
            if not self._plausible(within.context.asking(value)):
                return None
            steps = every(
                chain(
                    (self.positive(f, piece, level, depth) for piece in pieces),
                    map(self.ask, [within.context.asking(value)]),
                )
            )
            if steps:
                return Step(
                    f"on each side of {on.variable} = {point}, and there", Compare(f, level.op, 0), steps
                )
        return None

    def _by_tails(self, h: Expr, on: Stretch, level: Level, depth: int) -> Proof:
        """With no parameters, the part where the function turns is left to interval arithmetic."""
        middle = self._once((turning_part, h, on), lambda: turning_part(self._slope(h, on), on, self.prover))
        if middle is None:
            return None
        claim = Compare(h, level.op, 0)
        tails = (
            self.positive(h, tail, level, depth - 1)
            for tail in (on.cut_at(middle.low)[0], on.cut_at(middle.high)[1])
        )
        steps = every(chain(tails, map(self.ask, [Goal(claim, {on.variable: middle})])))
        return Step(f"for {on.variable} in {middle}, and on each side", claim, steps) if steps else None

    def _by_minimum(self, h: Expr, on: Stretch, level: Level) -> Proof:
        """If it were too low anywhere but not at the ends, it would be so at a minimum inside."""
        if not self.patient:
            return None
        slope, claim = self._slope(h, on), Compare(h, level.op, 0)
        at_ends = self._at_ends([self._end(h, on, at_high) for at_high in (False, True)], ">=", on)
        minimum = on.inside.assuming(
            Compare(slope, "==", 0), Compare(self._slope(slope, on), ">=", 0)
        ).asking(claim)
        step = at_ends and self._solved(minimum)
        return (
            Step(f"it holds at both ends and at any minimum in {on.variable}", claim, (*at_ends, step))
            if at_ends and step
            else None
        )
