"""Branch and bound in several variables, on boxes that may be unbounded."""

from collections import Counter
from collections.abc import Iterator, Mapping

from flint import arb
from sympy import Expr, Symbol

from numeric.balls.arithmetic.interval import Interval, below
from numeric.balls.evaluation import POINTS, interval_of
from numeric.intervals.clauses import smoothed
from numeric.intervals.enclosures import Box, by_expansion, by_ranges, by_slopes
from numeric.intervals.line import Stuck, cut_of
from symbolic.core.budget import checkpoint
from symbolic.core.domain import Domain
from symbolic.core.logic import FALSE, TRUE, Formula

_MOST_BOXES = 8000
_MOST_SPLITS = 22
_MOST_UNBOUNDED_SPLITS = 7
_MOST_FAILED_EXPANSIONS = 40
_EXPANSION_TERMS = 4


class Paving:
    """Shows that a formula holds at each point of a box at which it has a value, or raises Stuck."""

    def __init__(self, formula: Formula, domains: Mapping[Symbol, Domain]) -> None:
        self.formula, self.domains = smoothed(formula), domains
        self.whole = {symbol: interval_of(domain) for symbol, domain in domains.items()}
        self.boxes = 0
        self.faces: set[tuple[Symbol, Expr]] = set()
        """Closed ends beside which an expansion was used. The formula is still to be shown on them."""
        self._failed_expansions = 0

    def run(self) -> None:
        # Depth first, so that a place where the margin is zero is met early.
        stack: list[tuple[Box, Formula, Counter[Symbol]]] = [(self.whole, self.formula, Counter())]
        while stack:
            checkpoint()
            box, formula, splits = stack.pop()
            self.boxes += 1
            left, directions = by_ranges(formula, box), set[Symbol]()
            if left is not TRUE and left is not FALSE:
                left, directions = by_slopes(left, box)
            if left is TRUE or self._holds_at_edge(left, box, splits):
                continue
            if left is FALSE or self.boxes > _MOST_BOXES:
                raise Stuck
            symbol = min((s for s in box if s in directions), key=splits.__getitem__, default=None)
            if symbol is None or splits[symbol] >= (
                _MOST_SPLITS if box[symbol].bounded else _MOST_UNBOUNDED_SPLITS
            ):
                raise Stuck
            side, cut = box[symbol], cut_of(box[symbol])
            halves = [Interval(side.low, cut), Interval(cut, side.high)]
            # The half on the edge of the domain is the likelier to be hopeless, so it is taken first.
            halves.sort(key=lambda half: (not half.bounded, half.low == self.whole[symbol].low))  # noqa: B023
            stack.extend(({**box, symbol: half}, left, splits + Counter([symbol])) for half in halves)

    def _holds_at_edge(self, formula: Formula, box: Box, splits: Counter[Symbol]) -> bool:
        for symbol, end, side, start, closed in self._edges(box, splits):
            if self._failed_expansions < _MOST_FAILED_EXPANSIONS and symbol in formula.free_symbols:
                others = {other: span for other, span in box.items() if other != symbol}
                if by_expansion(formula, symbol, end, side, start, _EXPANSION_TERMS, others) is TRUE:
                    if closed:
                        self.faces.add((symbol, end))
                    return True
                self._failed_expansions += 1
        return False

    def _edges(self, box: Box, splits: Counter[Symbol]) -> Iterator[tuple[Symbol, Expr, int, arb, bool]]:
        """The ends of the domain to which the box is close enough for an expansion."""
        for symbol, span in box.items():
            domain, whole = self.domains[symbol], self.whole[symbol]
            for end, side, closed, near, edge, far in (
                (domain.low, 1, domain.low_closed, span.low, whole.low, span.high),
                (domain.high, -1, domain.high_closed, span.high, whole.high, span.low),
            ):
                if near == edge and splits[symbol] > 1 and far.is_finite():
                    start = below(-side * far if end.is_infinite else side / (far - POINTS.value(end, {})))
                    if start > 3:
                        yield symbol, end, side, start, closed
