"""Removing an inverse function by a change of variable: where z = h^-1(x), write x = h(z)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from sympy import Basic, Expr, S, Symbol, Tuple

from symbolic.core.applied import Root
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import TRUE, AllOf, Compare, HasValue
from symbolic.core.special import Phi, Phi_inv
from symbolic.core.sums import Entry
from symbolic.shapes.curve import Curve, Enquiry
from symbolic.shapes.monotone import monotone
from symbolic.shapes.stated import same_point
from symbolic.shapes.structure import coefficients, named, parts


@dataclass(frozen=True)
class Inverse:
    """Wherever `atom` has a value, that lies in the interval of `forward`, which takes it to `old`."""

    atom: Expr
    old: Symbol
    forward: Curve
    step: Step

    def rewritten(self, node: Any) -> Any:
        return substitute(named(node, self.atom, self.forward.variable), {self.old: self.forward.body})


def inverses(node: Basic, old: Symbol, goal: Goal, enquiry: Enquiry, kinds: Any = Root) -> Iterator[Inverse]:
    """The inverse functions of `old` in the node: those whose equation is linear in it.

    The goal says nothing about `old`.
    """
    for atom in parts(node, kinds):
        stem = atom.problem.variable.name if isinstance(atom, Root) else "z"
        new = fresh_symbol(stem, {old, *goal.symbols, *node.free_symbols})
        if isinstance(atom, Root):
            equation, low, high = atom.residual(new), atom.problem.low, atom.problem.high
        else:
            equation, low, high = Phi(new) - atom.args[0], S.NegativeInfinity, S.Infinity
        line = coefficients(equation, old)
        if not line or len(line) != 2 or low.has(old) or high.has(old):
            continue
        forward = Curve(-line[0] / line[1], new, low, high, goal.asking(TRUE), enquiry)
        if step := forward.throughout(Compare(line[1], "!=", 0)):
            yield Inverse(
                atom,
                old,
                forward,
                Step("change the variable", Compare(old, "==", forward.body), (step,)),
            )


@dataclass(frozen=True)
class Bijection:
    """An inverse whose forward function is continuous and strictly monotone, from `least` to `greatest`."""

    inverse: Inverse
    rising: bool
    least: Expr
    greatest: Expr
    step: Step

    def preimage(self, point: Expr, side: str) -> Expr | None:
        """Where the new variable goes as the old one nears the point from above ("+") or below ("-")."""
        forward = self.inverse.forward
        if same_point(point, self.least if side == "+" else self.greatest, forward):
            return forward.low if (side == "+") == self.rising else forward.high
        if point.is_infinite or not forward.enquiry.trial(
            forward.context.asking(between(point, self.least, self.greatest))
        ):
            return None
        return substitute(self.inverse.atom, {self.inverse.old: point})


def _bijection(inverse: Inverse) -> Bijection | None:
    forward = inverse.forward
    if not (forward.is_filled() and (regular := forward.continuous())):
        return None
    for op in ("<", ">"):
        if (step := monotone(forward, op)) and (start := forward.limit(0)) and (end := forward.limit(1)):
            least, greatest = (start[0], end[0]) if op == "<" else (end[0], start[0])
            beneath = (*inverse.step.beneath, regular, step, start[1], end[1])
            return Bijection(inverse, op == "<", least, greatest, replace(inverse.step, beneath=beneath))
    return None


def straightened(curve: Curve) -> tuple[Curve, Bijection] | None:
    """The curve in a variable that removes an inverse function, and that change of variable."""
    context = curve.context.asking(between(S.Zero, curve.low, curve.high))
    for inverse in inverses(curve.body, curve.variable, context, curve.enquiry, (Root, Phi_inv)):
        if not (way := _bijection(inverse)):
            continue
        ends = [way.preimage(curve.low, "+"), way.preimage(curve.high, "-")]
        if None not in ends:
            low, high = ends if way.rising else ends[::-1]
            valued = (HasValue(end) for end in ends if isinstance(end, Root))
            new = inverse.forward.with_body(inverse.rewritten(curve.body)).on(low, high).assuming(*valued)
            return new, way
    return None


def by_elimination(goal: Goal, enquiry: Enquiry) -> Step | None:
    """Let a root be the free variable, and one of its parameters a function of it."""
    for root in parts(goal.claim, Root):
        if HasValue(root) not in goal.hypotheses:
            continue
        for old in () if root.has(Entry) else sorted(root.free_symbols, key=str):
            others = Goal(
                goal.claim, goal.domains, tuple(h for h in goal.hypotheses if old not in h.free_symbols)
            )
            taken = AllOf(root.problem, *goal.hypotheses)
            for inverse in inverses(Tuple(root, *taken.free_symbols), old, others, enquiry):
                if inverse.atom != root:
                    continue
                kept = map(inverse.rewritten, (goal.domain(old).contains(old), *goal.hypotheses))
                new = inverse.forward.inside.assuming(*kept).asking(inverse.rewritten(goal.claim))
                step = enquiry.insist(new)
                return step and Step("by a change of variable", goal.claim, (inverse.step, step))
    return None
