"""Large polynomial problems, made linear: each monomial is taken as a variable of its own.

That loses what ties the monomials together, so products of the facts are added to restore enough of it.
"""

from collections.abc import Iterator
from itertools import islice

from symbolic.algebra.knowledge import ANY, NONZERO, ZERO, Signs, multiplied, times
from symbolic.algebra.normal_form import informed_reader
from symbolic.algebra.polynomials import RING, Monomial, Poly, terms
from symbolic.algebra.reading import Reader
from symbolic.core.budget import checkpoint, time_left
from symbolic.core.goal import Goal, Prover, Step
from symbolic.signs.atoms.axioms import BASIC
from symbolic.signs.atoms.clauses import Clause, Literal, number_text, sign_text, smt_text, variables
from symbolic.signs.atoms.facts import Facts
from symbolic.signs.atoms.solver import LINEARISING, solve

_PRODUCTS_BY_ROUND = (0, 300, 800, 2000)


def prove_by_products(goal: Goal, prover: Prover) -> Step | None:
    for solved in (False, True):
        reader = informed_reader(goal, prover, solved)
        facts = Facts(goal, reader)
        denial = [fact.clause for fact in facts.denial]
        clauses = denial + [fact.clause for fact in facts.offer(BASIC, frozenset())]
        if _refuted(denial, clauses, reader):
            return Step(
                "a weighted sum of products of the hypotheses contradicts its denial (z3)", goal.claim
            )
        if not any(signs == ZERO for _, signs in reader.knowledge.entries.values()):
            break
    return None


def _refuted(denial: list[Clause], clauses: list[Clause], reader: Reader) -> bool:
    columns: dict[Monomial, int] = {}

    def linear(parts: tuple[Poly, ...]) -> str:
        poly = multiplied((part, 1) for part in parts)
        summands = (
            f"(* {number_text(c)} {f'v{columns.setdefault(m, len(columns))}' if m else '1.0'})"
            for c, m in terms(poly)
        )
        return f"(+ 0.0 0.0 {' '.join(summands)})"

    products = _Products(clauses, reader)
    names = {name for clause in clauses for name in variables(clause) if isinstance(name, str)}
    texts = [smt_text(clause, linear) for clause in denial]
    wanted = list(columns)
    texts += [smt_text(clause, linear) for clause in clauses[len(denial) :]]
    wanted = wanted or list(columns)
    for count in _PRODUCTS_BY_ROUND:
        added = list(islice(products.holding(wanted), count))
        if count and not added and len(wanted) == len(columns):
            return False
        texts += [smt_text(literal, linear) for literal in added]
        ranges = (sign_text(f"v{column}", products.signs(monomial)) for monomial, column in columns.items())
        answer = solve([*texts, *ranges], [*columns.values(), *names], time_left() / 3, LINEARISING)
        if answer.model is None:
            return answer.unsat
        if count:
            fresh = (m for literal in added for _, m in terms(literal.factors[0]))
            wanted = list(dict.fromkeys([*wanted, *fresh, *columns]))
    return False


class _Products:
    def __init__(self, clauses: list[Clause], reader: Reader) -> None:
        literals = [c for c in clauses if isinstance(c, Literal) and c.signs not in (NONZERO, ANY)]
        self.facts = sorted(
            ((multiplied((part, 1) for part in c.factors), c.signs) for c in literals),
            key=lambda fact: len(fact[0]),
        )
        self.knowledge = reader.knowledge
        self.having: dict[Monomial, list[int]] = {}
        for n, (poly, _) in enumerate(self.facts):
            for _, monomial in terms(poly) if len(poly) > 1 else ():
                self.having.setdefault(monomial, []).append(n)
        self._made: set[tuple[int, object]] = set()

    def signs(self, monomial: Monomial) -> Signs:
        return self.knowledge.of_monomial(monomial)

    def holding(self, monomials: list[Monomial]) -> Iterator[Literal]:
        """New products in which one of the monomials occurs, so that it can be cancelled."""
        for monomial in monomials:
            checkpoint()
            for part, rest in islice(_divisions(monomial), 64):
                for n in self.having.get(part, ()) if part and rest else ():
                    poly, signs = self.facts[n]
                    scaled = times(signs, self.signs(rest))
                    if scaled != ANY and self._is_new(n, rest):
                        yield Literal((poly * _poly(rest),), scaled)
                    for k in self.having.get(rest, ()) if signs != ZERO else ():
                        other, other_signs = self.facts[k]
                        if (
                            other_signs != ZERO
                            and len(poly) * len(other) <= 200
                            and self._is_new(min(n, k), max(n, k))
                        ):
                            yield Literal((poly * other,), times(signs, other_signs))

    def _is_new(self, fact: int, multiplier: object) -> bool:
        fresh = (fact, multiplier) not in self._made
        self._made.add((fact, multiplier))
        return fresh


def _poly(monomial: Monomial) -> Poly:
    return multiplied((RING.gen(index), n) for index, n in monomial)


def _divisions(monomial: Monomial) -> Iterator[tuple[Monomial, Monomial]]:
    """Every way to write it as a product of two."""
    if not monomial:
        yield (), ()
        return
    (index, n), others = monomial[0], monomial[1:]
    for left, right in _divisions(others):
        for k in range(n + 1):
            yield ((index, k),) * (k > 0) + left, ((index, n - k),) * (k < n) + right
