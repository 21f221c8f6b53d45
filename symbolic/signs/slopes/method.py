"""The proof method: choose the variable, and see to the ends of its interval."""

from collections.abc import Iterator, Sequence

from sympy import Expr, S

from symbolic.algebra.normal_form import is_zero
from symbolic.algebra.trees import is_real_valued, symbols_of
from symbolic.algebra.variables import at_value
from symbolic.core.binding import substitute
from symbolic.core.budget import budget, time_left
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import Compare
from symbolic.signs.cases import every
from symbolic.signs.slopes.ends import end_value
from symbolic.signs.slopes.forms import Form, derivative
from symbolic.signs.slopes.sketch import Level, Sketcher
from symbolic.signs.slopes.stretch import End, Stretch, stretch_of

_MOST_VARIABLES = 5
Round = tuple[int, bool]
"""How many derivatives deep to go, and whether slopes are also handed to the whole prover."""
Choice = tuple[Stretch, End, End]


def prove_by_slopes(goal: Goal, prover: Prover) -> Step | None:
    return _prove(goal, prover, ((1, False), (4, False)))


def prove_by_slopes_at_length(goal: Goal, prover: Prover) -> Step | None:
    return _prove(goal, prover, ((1, True), (7, False), (3, True), (14, False)))


def _prove(goal: Goal, prover: Prover, rounds: Sequence[Round]) -> Step | None:
    claim = goal.claim
    if not isinstance(claim, Compare) or claim.op == "!=" or not is_real_valued(claim):
        return None
    f = -claim.difference if "<" in claim.op else claim.difference
    sketcher = Sketcher(prover)
    choices = _choices(f, goal, sketcher)
    if claim.op == "==":
        return next(
            filter(None, (_finished(_vanishes(f, c[0], sketcher), c, goal, sketcher) for c in choices)), None
        )
    level, spent = Level.WEAK if "=" in claim.op else Level.STRICT, set()
    for depth, sketcher.patient in rounds[len(choices) == 1 :]:
        for choice in choices:
            if choice in spent and not sketcher.patient:
                continue
            sketcher.cut_short = False
            with budget(time_left() * (0.6 if len(choices) > 1 and depth > 1 else 1)):
                if step := _finished(sketcher.positive(f, choice[0], level, depth), choice, goal, sketcher):
                    return step
                spent |= set() if sketcher.cut_short else {choice}
    return None


def _choices(f: Expr, goal: Goal, sketcher: Sketcher) -> list[Choice]:
    """The variables in which the function is smooth, those with the simplest slope first."""
    found: dict[Choice, tuple[int, int]] = {}
    for x in sorted(symbols_of(f), key=lambda x: (f.count(x), str(x)))[: 2 * _MOST_VARIABLES]:
        choice = stretch_of(goal, x, sketcher.prover)
        if choice is not None and sketcher.is_smooth(f, choice[0]):
            found[choice] = Form(derivative(f, x), choice[0], sketcher.prover).hardness
    return sorted(found, key=found.__getitem__)[:_MOST_VARIABLES]


def _finished(inner: Step | None, choice: Choice, goal: Goal, sketcher: Sketcher) -> Step | None:
    """A proof for the open interval, with its closed ends added."""
    if inner is None:
        return None
    x = choice[0].variable
    ends = [end.value for end in choice[1:] if end.closed]
    steps = every(sketcher.ask(at_value(goal, x, end)) for end in ends)
    if steps is None:
        return None
    at_ends = (
        Step("at the end", Compare(x, "==", end), (step,)) for end, step in zip(ends, steps, strict=True)
    )
    return Step(f"by calculus in {x}", goal.claim, (inner, *at_ends))


def _vanishes(f: Expr, on: Stretch, sketcher: Sketcher) -> Step | None:
    """A function whose slope is zero, and which is zero at one point or in a limit."""
    slope, prover = derivative(f, on.variable), sketcher.prover
    if not is_zero(slope, on.inside, prover):
        return None
    flat = Step("by the normal form", Compare(slope, "==", 0))
    for value in _values(f, on, prover):
        if step := sketcher.ask(on.context.asking(Compare(value, "==", 0))):
            return Step(
                f"it is constant in {on.variable}, and zero at one point", Compare(f, "==", 0), (flat, step)
            )
    return None


def _values(f: Expr, on: Stretch, prover: Prover) -> Iterator[Expr]:
    for point in (S.Zero, S.One):
        if prover.prove_quickly(on.context.asking(between(point, on.low, on.high))):
            yield substitute(f, {on.variable: point})
    for at_high in (False, True):
        value = end_value(f, on, at_high, prover).value
        if value is not None and is_real_valued(value):
            yield value
