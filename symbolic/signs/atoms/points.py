"""Points at which a goal may fail, from the solver's models. They are guesses, for others to certify."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from symbolic.algebra.normal_form import informed_reader
from symbolic.algebra.polynomials import Unwieldy, rational
from symbolic.algebra.reading import Reader
from symbolic.core.budget import budget, time_left
from symbolic.core.evidence import Point
from symbolic.core.goal import Goal, Prover
from symbolic.signs.atoms.clauses import Values, value_at
from symbolic.signs.atoms.facts import Facts
from symbolic.signs.atoms.search import Effort, Search
from symbolic.signs.atoms.solver import CELLS, ENGINES, LINEARISING
from symbolic.signs.squares import with_slacks

_ATTEMPTS = (
    (False, Effort(0.04, (CELLS, LINEARISING), setbacks=0, refinements=4, everything=True, neighbours=12)),
    (True, Effort(0.04, (CELLS, LINEARISING), setbacks=0, refinements=12, everything=True, neighbours=12)),
    (False, Effort(0.2, ENGINES, setbacks=1, refinements=30, everything=True, neighbours=40)),
)
"""Whether to solve the equalities first, and how hard to try."""


def candidate_points(goal: Goal, prover: Prover) -> Iterator[Point]:
    """Rational values for every symbol. With atoms, the solver may be wrong about the claim there."""
    for solved, effort in _ATTEMPTS:
        point = None
        with budget(0.6 * time_left()), suppress(Unwieldy):
            reader = informed_reader(goal, prover, solved)
            for symbol in goal.symbols:
                reader.read(symbol)
            reader = with_slacks(reader) if solved and not reader.applications else reader
            search = Search(Facts(goal, reader), effort)
            if search.refutes() and not solved:
                return
            if (model := search.rational_model()) is not None:
                point = _point(goal, reader, model)
        if point is not None:
            yield point


def _point(goal: Goal, reader: Reader, model: Values) -> Point | None:
    values = {**dict.fromkeys(range(len(reader.atoms)), fmpq(1)), **model}
    point = {}
    for symbol in goal.symbols:
        value = reader.read(symbol)
        if (bottom := value_at(value.bottom, values)) == 0:
            return None
        point[symbol] = rational(value_at(value.top, values) / bottom)
    return point
