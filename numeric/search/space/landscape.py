"""The set of counterexamples as something to search: free coordinates, and a reading at each position."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flint import arb, ctx
from sympy import QQ, ZZ, Abs, Dummy, Expr, Integral, Max, Min, S, Symbol, groebner

from numeric.search.space.axes import Axis, Position
from numeric.search.space.equations import bounds_on, eliminated, is_equation, narrowed, subexpressions
from numeric.search.space.gauges import Gauge, Status, gauge, is_estimated, values_of
from numeric.search.space.numbers import as_ball, complexity
from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.domain import REAL, Domain
from symbolic.core.logic import TRUE, AllOf, AnyOf, Compare, Formula, conjuncts, leaves
from symbolic.core.shapes import Limit, Monotone, RootCount
from symbolic.core.special import Phi2

_COSTS = {Integral: 3000, Root: 1500, Phi2: 1000, RootCount: 600, Monotone: 600, Limit: 100}
"""Roughly, in plain arithmetic operations."""


@dataclass(frozen=True)
class Region:
    """The points of the domains that meet the conditions and the aim. Only the aim is optimised."""

    domains: Mapping[Symbol, Domain]
    conditions: tuple[Formula, ...]
    aim: Formula
    coefficients: frozenset[Symbol] = frozenset()
    """The symbols that pick a function from its family."""

    def branches(self) -> Iterator["Region"]:
        """The region as a union: one for each way in which the aim can hold, with equations set apart."""
        if isinstance(self.aim, AnyOf):
            for part in self.aim.args:
                yield from replace(self, aim=part).branches()
            return
        *guards, last = conjuncts(self.aim) or (TRUE,)
        region = replace(self, conditions=(*self.conditions, *guards), aim=last)
        if isinstance(last, AnyOf):
            yield from region.branches()
        else:
            yield replace(region, aim=TRUE).within(last) if is_equation(last) else region

    def within(self, condition: Formula) -> "Region":
        return replace(self, conditions=(*self.conditions, condition))

    def cuts(self) -> Iterator["Region"]:
        """Slices that sampling would never hit: borders of the conditions, and zeros of subexpressions."""
        comparisons = [leaf for part in self.conditions for leaf in leaves(part) if isinstance(leaf, Compare)]
        gaps = [leaf.difference for leaf in comparisons if leaf.op in ("<=", ">=", "==")]
        for node in subexpressions([self.aim, *self.conditions]):
            if node.is_Function or node.is_Pow or node.is_Mul:
                gaps += [argument for argument in node.args if argument.is_Add]
            if isinstance(node, Min | Max):
                gaps.append(node.args[0] - node.args[1])
            elif isinstance(node, Abs) or (node.is_Pow and node.exp.is_positive):
                gaps.append(node.args[0])
        gaps += [
            leaf.difference for leaf in leaves(self.aim) if isinstance(leaf, Compare) and leaf.op == "=="
        ]
        imposed = {part.difference for part in self.conditions if is_equation(part)}
        for gap in dict.fromkeys(gaps):
            known = gap.free_symbols and gap.free_symbols <= self.domains.keys()
            if known and not gap.is_Symbol and gap not in imposed:
                yield replace(self, conditions=(Compare(gap, "==", 0), *self.conditions))

    def pinned(self, equation: Formula, values: Mapping[Symbol, Expr]) -> "Region":
        """With one solution of an equation in its place."""
        pins = (Compare(symbol, "==", value) for symbol, value in values.items())
        return replace(self, conditions=(*pins, *(part for part in self.conditions if part != equation)))

    def triangular(self) -> "Region":
        """With a few polynomial equations recast so that they can be solved one at a time."""
        equations = [part for part in self.conditions if is_equation(part)]
        symbols = sorted(AllOf(*equations).free_symbols, key=str)
        polynomials = [part.difference.as_poly(*symbols) if symbols else None for part in equations]
        if len(symbols) > 5 or not all(p is not None and p.domain in (ZZ, QQ) for p in polynomials):
            return self
        basis = (Compare(part, "==", 0) for part in groebner(polynomials, *symbols, order="lex").exprs)
        return replace(
            self, conditions=(*basis, *(part for part in self.conditions if part not in equations))
        )

    def with_slacks(self) -> "Region":
        """Each inequality between variables as an equation with a slack, which opens out a thin region."""
        domains, conditions = dict(self.domains), list(self.conditions)
        for index, part in enumerate(self.conditions):
            related = sorted(part.free_symbols, key=str)
            if (
                len(related) > 1
                and isinstance(part, Compare)
                and any(any(bounds_on(s, [part])) for s in related)
            ):
                slack = Dummy(f"slack{index}", real=True)
                domains[slack] = Domain(S.Zero, low_closed=part.op[-1] == "=")
                signed = slack if part.op[0] == ">" else -slack
                conditions[index] = Compare(part.left, "==", part.right + signed)
        return replace(self, domains=domains, conditions=tuple(conditions))


class Sight(NamedTuple):
    """What is seen at one position."""

    admitted: Status
    """The worst of the conditions."""
    aim: Status
    distance: tuple[arb, arb]
    """How far the conditions are from holding, then the aim: less is nearer."""

    @property
    def status(self) -> Status:
        """A condition that is met with a tie counts as met."""
        return self.aim if self.admitted >= Status.TIE else min(self.admitted, Status.BLURRED)


class Landscape:
    """A region with its linear equations solved. `turn` varies the choice of what to solve for."""

    def __init__(self, region: Region, turn: int = 0) -> None:
        self.region = region
        domains = {s: narrowed(s, region.conditions, domain) for s, domain in region.domains.items()}
        equations = [part for part in region.conditions if is_equation(part) and not is_estimated(part)]
        self.solved, left = eliminated([part.difference for part in equations], _roomiest(domains, turn))
        order = sorted(left, key=lambda index: len(left[index].free_symbols))
        self.unsolved = [equations[index] for index in order]
        self.involved = left[order[0]].free_symbols if order else set()
        """The free coordinates that the first unsolved equation depends on."""
        fixed = [symbol for symbol, _ in self.solved]
        self._nodes = subexpressions([region.aim, *region.conditions])
        self.axes = [
            Axis(s, domains[s], self._nodes, s in region.coefficients) for s in domains if s not in fixed
        ]
        self.symbols = (*(axis.symbol for axis in self.axes), *fixed)
        self._steps = [
            values_of([value], self.symbols[: len(self.axes) + n]) for n, (_, value) in enumerate(self.solved)
        ]
        bounds = [part for symbol in fixed for part in conjuncts(domains[symbol].contains(symbol))]
        others = [part for part in region.conditions if part not in equations]
        # A function's properties are dear to look at, so that is done only where the aim holds.
        gate = [region.aim] if region.coefficients else []
        conditions = sorted([*bounds, *others, *self.unsolved[1:], *gate], key=is_estimated)
        self._gauges = [gauge(part, self.symbols) for part in conditions]
        self._first_unsolved = [gauge(part, self.symbols) for part in self.unsolved[:1]]
        self._aims: dict[bool, Gauge] = {}
        self.cost = sum(_COSTS.get(type(node), 1) for node in self._nodes) + 20
        self.is_heavy = self.cost > 1000 + len(self._nodes)
        self.is_delicate = self.is_heavy or any(map(is_estimated, (*region.conditions, region.aim)))
        """Quadrature and the prover are not to be given numbers with hundreds of digits."""
        digits = max((complexity(node) for node in self._nodes if node.is_Rational), default=0)
        self.bits = (80 if self.is_heavy else 192) + 2 * min(digits, 1000)

    def values(self, position: Position) -> list[arb]:
        """A ball for each of `symbols`."""
        values = [as_ball(value) for value in position]
        for step in self._steps:
            values += step(values)
        return values

    def sight(self, position: Position, relative: bool = False, on_crossing: bool = False) -> Sight:
        """With `on_crossing`, the first unsolved equation is taken as met."""
        values = self.values(position)
        admitted, violation = Status.YES, arb(0)
        gauges = self._gauges if on_crossing else self._first_unsolved + self._gauges
        for passed, read in enumerate(gauges):
            status, margin = read(values)
            admitted = min(admitted, status)
            if status < Status.TIE:
                violation = (violation - margin).mid()
                if self.is_delicate:
                    # Stopping here saves time, and passing more conditions still counts as progress.
                    violation = (len(gauges) - passed + violation.atan() / 2).mid()
                    break
        if admitted < Status.TIE:
            return Sight(admitted, Status.NO, (violation, arb.pos_inf()))
        if relative not in self._aims:
            self._aims[relative] = gauge(self.region.aim, self.symbols, relative)
        status, margin = self._aims[relative](values)
        return Sight(admitted, status, (violation, -margin))

    def sharp_sight(self, position: Position, on_crossing: bool = False) -> Sight:
        """Looks again with more bits if the first look cannot tell."""
        sight = self.sight(position, on_crossing=on_crossing)
        if sight.status in (Status.NO, Status.YES) or self.is_heavy:
            return sight
        written = max((complexity(value) for value in position if not isinstance(value, arb)), default=0)
        with ctx.workprec(3 * self.bits + min(4 * written, 3000)):
            return self.sight(position, on_crossing=on_crossing)

    @cached_property
    def residual(self) -> Callable[[Position], arb]:
        """The first unsolved equation's left side less its right."""
        evaluate = values_of([self.unsolved[0].difference], self.symbols)
        return lambda position: evaluate(self.values(position))[0]

    def point(self, position: Position) -> dict[Symbol, Expr]:
        """The value of every symbol at an exact position."""
        point = {axis.symbol: value for axis, value in zip(self.axes, position, strict=True)}
        for symbol, value in self.solved:
            point[symbol] = substitute(value, point)
        return point


def _roomiest(domains: Mapping[Symbol, Domain], turn: int) -> list[Symbol]:
    """The symbols in the order in which to solve for them: a solution is likelier to fit a wide domain."""

    def finite_ends(symbol: Symbol) -> int:
        return (domains[symbol].low != REAL.low) + (domains[symbol].high != REAL.high)

    order = sorted((symbol for symbol in domains if not symbol.is_Dummy), key=finite_ends)
    start = turn % len(order) if order else 0
    return order[start:] + order[:start]
