"""The facts that a counterexample would have to meet, produced as the solver comes to need them."""

from collections.abc import Hashable, Iterator, Set
from contextlib import suppress
from functools import cache, partial
from itertools import combinations, islice

from sympy import Basic, Derivative, Expr, Integral, Piecewise, Symbol, atan, exp, log

from symbolic.algebra.equations import define_roots
from symbolic.algebra.exponentials import exponential, log_of_ratio
from symbolic.algebra.field import Application
from symbolic.algebra.knowledge import NONZERO, ZERO, Signs
from symbolic.algebra.polynomials import RING, Poly, Ratio, Unwieldy, factors, support
from symbolic.algebra.reading import GUARDED_ROOT, OPS, RECIPROCAL, Reader, bracket
from symbolic.algebra.trees import open_parts
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.convert import as_formula
from symbolic.core.domain import between
from symbolic.core.goal import Goal
from symbolic.core.logic import (
    AllOf,
    AnyOf,
    Compare,
    Formula,
    HasValue,
    conjuncts,
    iff,
    implies,
    leaves,
)
from symbolic.core.special import Phi
from symbolic.signs.atoms import axioms
from symbolic.signs.atoms.axioms import BASIC, FINE, FIRST, ORDER, SECOND, Axiom
from symbolic.signs.atoms.clauses import NO, YES, Clause, Fact, Literal, any_of, has_sign
from symbolic.signs.atoms.instances import instances, opened
from symbolic.signs.atoms.translation import Translator

_MOST_PAIRED = 8
_MOST_MEAN_VALUES = 10


class Facts:
    def __init__(self, goal: Goal, reader: Reader) -> None:
        self.goal, self.reader, self.translator = goal, reader, Translator(reader)
        self.stages: tuple[list[Fact], ...] = [], [], []
        self._done: set[Hashable] = set()
        self._universal: list[Formula] = []
        self._inverted: set[int] = set()
        """Logarithms read as exponentials. Two of them need no pairing, as the logarithms have had it."""
        hypotheses = [part for hypothesis in goal.hypotheses for part in conjuncts(hypothesis)]
        self.denial = self._denial()
        """Clauses that together say that the claim fails."""
        for hypothesis in hypotheses:
            self._assume(hypothesis, "hypothesis")
        self._instantiate()
        with suppress(Unwieldy):
            self._restate()
        self.subjects = self._applications()
        self._mean_values_wanted = bool(self._universal)

    def _denial(self) -> list[Fact]:
        """The failure of all but the last alternative guards it, and so is assumed."""
        *guards, last = (
            self.goal.claim.args
            if isinstance(self.goal.claim, AnyOf) and self.goal.claim.args
            else (self.goal.claim,)
        )
        denial = []
        for guard in guards:
            denial.append(Fact(self.translator.clause(guard, holds=False, reached=True)))
            if isinstance(guard, Compare):
                self.reader.assume(guard.negated())
        return [*denial, Fact(self.translator.clause(last, holds=False, reached=True))]

    def _assume(self, formula: Formula, reason: str) -> None:
        if formula in self._done or formula in self.reader.assumed:
            return
        self._done.add(formula)
        if opened(formula)[0] and reason == "hypothesis":
            self._universal.append(formula)
        if isinstance(formula, AllOf):
            for part in formula.args:
                self._assume(part, reason)
            return
        if (
            isinstance(formula, AnyOf)
            and formula.args
            and self.translator.clause(formula.args[0], reached=True) == NO
        ):
            self._assume(AnyOf(*formula.args[1:]), reason)
            return
        self.reader.assume(formula)
        if formula not in self.reader.assumed:
            self._add(BASIC, self.translator.clause(formula, reached=True), reason, formula)

    def _add(self, stage: int, clause: Clause, reason: str = "", statement: Basic | None = None) -> None:
        if clause != YES:
            self.stages[stage].append(Fact(clause, reason, lambda: statement))

    def _instantiate(self) -> None:
        spoken = [
            part
            for leaf in leaves(self.goal.claim)
            if not isinstance(leaf, Compare)
            for part in open_parts(leaf)
        ]
        for _ in range(2):
            define_roots(self.reader)
            terms = [*spoken, *self.reader.values, *self.reader.opaque.values()]
            for formula in list(self._universal):
                for instance in instances(formula, list(dict.fromkeys(terms)), self._has_value):
                    self._assume(instance, "instance of a hypothesis")
        define_roots(self.reader)

    def _has_value(self, expr: Expr) -> bool:
        if expr in self.reader.values or expr.is_Symbol or expr.is_Rational:
            return True
        if (
            isinstance(self.goal.claim, HasValue)
            and expr in self.goal.claim.args[0].args
            and isinstance(self.goal.claim.args[0], Root)
        ):
            return True
        arithmetic = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0)
        return bool(arithmetic) and all(map(self._has_value, expr.args))

    def _restate(self) -> None:
        """Take the logarithm of what compares two powers, and the exponential of a sum of logarithms."""
        reader = self.reader
        if not (reader.exponentials or reader.logarithms):
            return
        polys = [
            part for fact in self.denial if isinstance(fact.clause, Literal) for part in fact.clause.factors
        ]
        polys += [
            part for value in reader.assumed.values() for part, _ in factors(reader.reduced(value).top)[1]
        ]
        logs, has_powers = {min(u.support) for u, _ in reader.logarithms}, bool(reader.exponentials)
        for poly in (poly for poly in polys if len(poly) > 1):
            present = logs & support(poly)
            if not present and len(poly) == 2:
                log_of_ratio(reader, poly)
            elif (
                len(present) > 1 - has_powers
                and len(poly) <= 6
                and all(poly.derivative(n).is_constant() for n in present)
            ):
                exponential(reader, Ratio(poly / poly.derivative(min(present))))

    def _applications(self) -> list[Application]:
        """The uses of functions that facts are about. Those that the facts themselves bring in are not."""
        found = list(self.reader.applications)
        found += [
            Application(Phi, (-known.arguments[0],), -known.value + 1) for known in found if known.head is Phi
        ]
        if any(known.head is exp for known in found):
            inverted = [Application(exp, (u,), value) for u, value in self.reader.logarithms]
            self._inverted.update(map(id, inverted))
            found += inverted
        return found

    def offer(self, stage: int, in_play: Set[Hashable]) -> list[Fact]:
        """The facts of one stage, with those about the variables now in play added."""
        if stage == FINE and self._mean_values_wanted:
            self._mean_values_wanted = False
            self._mean_values()
        if stage == BASIC:
            self._definitions()
        is_news = self._is_new("offer", stage, frozenset(in_play), len(self.subjects))
        active = [known for known in self.subjects if is_news and self._is_active(known, in_play)]
        for known in active:
            self._about(known, stage, [other for other in active if other.head == known.head][:_MOST_PAIRED])
        self._learnt(in_play)
        return self.stages[stage]

    def _is_active(self, known: Application, in_play: Set[Hashable]) -> bool:
        inside = frozenset().union(*(self.reader.reduced(u).support for u in known.arguments))
        value = self.reader.reduced(known.value).support
        return bool((value - inside or value) & in_play) or inside <= in_play

    def _is_new(self, *key: Hashable) -> bool:
        fresh = key not in self._done
        self._done.add(key)
        return fresh

    def _about(self, known: Application, stage: int, kin: list[Application]) -> None:
        table = [axiom for axiom in (*axioms.AXIOMS, *axioms.LEMMAS) if axiom.term.func == known.head]
        if self._is_new(stage, id(known)):
            for axiom in table:
                if axiom.stage == stage and not axiom.about_pair and id(known) not in self._inverted:
                    self._instance(axiom, known)
            if stage == BASIC:
                self._inverse(known)
        for other in kin if stage != BASIC and any(known is other for other in kin) else ():
            if (
                other is not known
                and not {id(known), id(other)} <= self._inverted
                and self._is_new(stage, id(known), id(other))
            ):
                for axiom in table:
                    if (
                        axiom.stage == stage
                        and axiom.about_pair
                        and (stage == FINE or self._is_new(axiom.name, frozenset({id(known), id(other)})))
                    ):
                        self._instance(axiom, known, other)
                if (
                    stage == ORDER
                    and known.head not in (exp, log, Phi, atan)
                    and self._is_new("congruence", frozenset({id(known), id(other)}))
                ):
                    self._congruence(known, other)

    def _instance(self, axiom: Axiom, *uses: Application) -> None:
        given: dict[Expr, Ratio] = {}
        for use, symbols, term in zip(uses, (FIRST, SECOND), _terms(axiom.term), strict=False):
            given |= dict(zip(symbols, use.arguments, strict=False)) | {term: use.value}
        clause = self.translator.clause(axiom.formula, given=given)
        if clause != YES:
            self.stages[axiom.stage].append(Fact(clause, axiom.name, partial(self._place, uses)))

    def _place(self, uses: tuple[Application, ...]) -> Formula:
        named = (
            pair
            for use, symbols in zip(uses, (FIRST, SECOND), strict=False)
            for pair in zip(symbols, use.arguments, strict=False)
        )
        return AllOf(*(Compare(symbol, "==", self.reader.factored(value)) for symbol, value in named))

    def _congruence(self, known: Application, other: Application) -> None:
        with suppress(Unwieldy):
            differ = [
                has_sign(self.reader, a - b, NONZERO)
                for a, b in zip(known.arguments, other.arguments, strict=True)
            ]
            self._add(ORDER, any_of([*differ, has_sign(self.reader, known.value - other.value, ZERO)]))

    def _inverse(self, known: Application) -> None:
        """What defines a reciprocal or a root that may have no value."""
        sign = partial(has_sign, self.reader)
        if known.head == RECIPROCAL:
            self._add(
                BASIC,
                any_of([sign(known.arguments[0], ZERO), sign(known.arguments[0] * known.value - 1, ZERO)]),
            )
        elif isinstance(known.head, tuple) and known.head[0] == GUARDED_ROOT:
            (radicand,) = known.arguments
            self._add(
                BASIC, any_of([sign(radicand, {-1}), sign(known.value ** known.head[1] - radicand, ZERO)])
            )

    def _definitions(self) -> None:
        for expr in list(self.reader.opaque.values()):
            if self._is_new("definition", expr):
                before = len(self.reader.applications)
                for formula in _definition(expr):
                    self._add(BASIC, self.translator.clause(formula))
                self.subjects += self.reader.applications[before:] if isinstance(expr, Piecewise) else []
        for expr in list(self.reader.values):
            if isinstance(expr, Root | Integral | Derivative) and self._is_new("value", expr):
                self._add(BASIC, self.translator.clause(HasValue(expr)))
        self.stages[BASIC].extend(self.translator.exclusions)
        self.translator.exclusions.clear()

    def _learnt(self, in_play: Set[Hashable]) -> None:
        """What the reader knows. Clauses leave out the factors that it settles, so it is stated as it is."""
        for key, (poly, signs) in self.reader.knowledge.entries.items():
            if self._is_new(key, signs):
                self.stages[BASIC].append(
                    Fact(Literal((poly,), signs), "known", partial(self._statement, poly, signs))
                )
        for index, (power, value) in self.reader.rules.items():
            if (power > 1 or index in in_play) and self._is_new("rule", index, power):
                relation = self.reader.reduced(value)
                self._add(BASIC, Literal((RING.gen(index) ** power * relation.bottom - relation.top,), ZERO))

    def _statement(self, poly: Poly, signs: Signs) -> Formula | None:
        if (
            self.reader.is_constant(poly)
            or signs not in OPS
            or (len(support(poly)) == 1 and poly.total_degree() == 1)
        ):
            return None
        return Compare(self.reader.factored(Ratio(poly)), OPS[signs], 0)

    def _mean_values(self) -> None:
        """Tie two values of an unspecified function by a slope that a hypothesis speaks of."""
        spoken = {use.head for formula in self._universal for use in formula.atoms(Unspecified)}
        taken = {*self.goal.symbols, *self.goal.domains, *self.reader.values}
        taken.update(variable for formula in self._universal for variable in opened(formula)[0])
        for _ in range(2):
            uses = [expr for expr in self.reader.values if isinstance(expr, Unspecified)]
            for first, second, position in islice(self._neighbours(uses, spoken), _MOST_MEAN_VALUES):
                middle = fresh_symbol("xi", taken)
                taken.add(middle)
                self._assume(_mean_value(first, second, position, middle), "the mean value theorem")
        self._instantiate()
        known = {id(application) for application in self.subjects}
        self.subjects += [
            new for new in self.reader.applications if id(new) not in known and isinstance(new.head, Basic)
        ]

    def _neighbours(
        self, uses: list[Unspecified], spoken: set[Basic]
    ) -> Iterator[tuple[Unspecified, Unspecified, int]]:
        for first, second in combinations(uses, 2):
            if first.head == second.head:
                pairs = zip(first.arguments, second.arguments, strict=True)
                moved = [
                    n
                    for n, (a, b) in enumerate(pairs)
                    if not self.reader.equal(self.reader.read(a), self.reader.read(b))
                ]
                if len(moved) == 1 and self._is_new("mean value", first, second):
                    slope = first.partial(moved[0])
                    if {slope.head, slope.partial(moved[0]).head} & spoken:
                        yield first, second, moved[0]


def _mean_value(first: Unspecified, second: Unspecified, position: int, middle: Symbol) -> Formula:
    a, b = first.arguments[position], second.arguments[position]
    slope = first.partial(position)(*first.arguments[:position], middle, *first.arguments[position + 1 :])
    place = AnyOf(
        between(middle, a, b), between(middle, b, a), AllOf(Compare(middle, "==", a), Compare(a, "==", b))
    )
    return AllOf(place, Compare(second - first, "==", slope * (b - a)))


@cache
def _terms(term: Expr) -> tuple[Expr, Expr]:
    return term, substitute(term, dict(zip(FIRST, SECOND, strict=True)))


def _definition(expr: Expr) -> Iterator[Formula]:
    if isinstance(expr, Root):
        yield iff(HasValue(expr), expr.problem)
        yield implies(HasValue(expr), AllOf(bracket(expr), Compare(expr.residual(expr), "==", 0)))
    if isinstance(expr, Piecewise):
        earlier: list[Formula] = []
        for branch, condition in expr.args:
            yield AnyOf(*earlier, as_formula(condition).negated(), Compare(expr, "==", branch))
            earlier.append(as_formula(condition))
