"""A derivation: the quantities, claims, notes and figures of one paper."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from sympy import Expr, Symbol

from derivations.authoring.claims import SEVERITIES, Cell, Claim, Erratum, Note
from derivations.authoring.declarations import Declarations, identifier, zero_of
from derivations.authoring.definitions import Definitions
from derivations.authoring.figures import Figure, axis
from derivations.authoring.hints import as_hints, lemmas_of, resolved
from derivations.authoring.scope import listed
from derivations.authoring.solutions import Optimum, Solution
from derivations.authoring.statements import exact
from derivations.authoring.tables import Table, point_label
from derivations.checking.closed_forms import closed
from derivations.checking.result import VERDICTS, Result
from derivations.checking.schedule import DEFAULT_SECONDS, check_claims, selected
from derivations.quantities import Classification, Quantity
from symbolic.core.applied import Root, roots_in, unspecified_in
from symbolic.core.goal import Requirement
from symbolic.core.logic import AllOf, Compare, HasValue
from symbolic.core.sums import Entry
from symbolic.errors import InputError, unknown_name
from symbolic.optimisation import away_from_kinks, jacobian_determinant, unmarked


class Derivation(Declarations):
    """One paper's model and what it claims. Nothing is checked until `check`, or `derive check`."""

    def __init__(self, title: str, *, source: str = "") -> None:
        """`source` cites the paper, as "Merton (1974)"."""
        super().__init__()
        self.title, self.source = str(title), str(source)
        self.name = ""
        self.notes: list[Note] = []
        self.figures: dict[str, Figure] = {}
        self._claims: dict[str, Claim] = {}
        self._definitions = Definitions(self._scope)

    @property
    def claims(self) -> Mapping[str, Claim]:
        return MappingProxyType(self._claims)

    @property
    def quantities(self) -> Mapping[str, Quantity | Classification]:
        return MappingProxyType(self._definitions.named)

    def __getitem__(self, name: str) -> Any:
        if name not in self.quantities:
            raise unknown_name(f"quantity of {self.name or self.title}", str(name), self.quantities)
        return self.quantities[name]

    def _repr_html_(self) -> str:
        from derivations.report.notebook import derivation_html

        return derivation_html(self)

    def __repr__(self) -> str:
        return f"<Derivation {self.title!r}: {len(self._claims)} claims, {len(self.quantities)} quantities>"

    def define(self, name: str, expr: Any, *, args: Any = None, assuming: Any = (), source: str = "") -> Expr:
        """Name a quantity, so that it can be evaluated and printed as `d[name]`. Returns the expression.

        `args` orders its arguments, or renames them if it is a dict by keyword. `assuming` narrows its
        domain, and `source` is as "equation (3)".
        """
        value = exact(expr)
        plain = unmarked(value)
        self._definitions.keep(self._definitions.quantity(name, plain, args, assuming, self._cited(source)))
        return value

    def implicit(
        self,
        name: str,
        equation: Any,
        unknown: Symbol,
        *,
        between: Any = None,
        args: Any = None,
        assuming: Any = (),
        source: str = "",
        id: str = "",
        text: str = "",
        by: Any = (),
    ) -> Expr:
        """The only root of an equation in an open interval; a quantity too, if its functions are concrete.

        That there is exactly one becomes a claim, `id` or "NAME/unique", which later claims use unasked.
        """
        order = list(self._definitions.arguments(args).values())
        root = Root.define(
            identifier(name), zero_of(equation), unknown, *self._interval(unknown, between), order
        )
        words = text or f"The equation for {name} has exactly one root."
        claim = self.claim(id or f"{name}/unique", HasValue(root), assuming=assuming, by=by, text=words)
        self._definitions.root_claims[root.head] = claim
        return root if unspecified_in(root) else self.define(name, root, args=args, source=source)

    def classify(
        self, name: str, classes: Mapping[str, Any], *, args: Any = None, assuming: Any = (), source: str = ""
    ) -> Classification:
        """Name regions of the parameter space; a point is in the first whose condition it meets."""
        regions = self._definitions.classification(name, classes, args, assuming, self._cited(source))
        return self._definitions.keep(regions)

    def derive(self, expr: Any, *, assuming: Any = ()) -> Expr:
        """The expression with each integral and limit replaced by a proved closed form."""
        value = exact(expr)
        return closed(value, self._scope.assertion(Compare(value, "==", value), assuming).goal)

    def maximize(
        self,
        objective: Any,
        *,
        over: Any,
        assuming: Any = (),
        assume_soc: bool = False,
        id: str = "",
        by: Any = (),
    ) -> Optimum:
        """The interior maximum. Its second-order condition becomes a claim, `id` or "CHOICE/soc".

        With `assume_soc`, that condition is a hypothesis of every claim about the optimum instead.
        """
        return self._optimum(objective, over, assuming, assume_soc, id, by, maximum=True)

    def minimize(
        self,
        objective: Any,
        *,
        over: Any,
        assuming: Any = (),
        assume_soc: bool = False,
        id: str = "",
        by: Any = (),
    ) -> Optimum:
        """The interior minimum; see `maximize`."""
        return self._optimum(objective, over, assuming, assume_soc, id, by, maximum=False)

    def equilibrium(
        self, equations: Any, *, over: Any, assuming: Any = (), id: str = "", by: Any = ()
    ) -> Solution:
        """A solution of as many equations as unknowns.

        That its Jacobian is not zero becomes a claim, `id` or "UNKNOWNS/jacobian".
        """
        zeros, unknowns = list(map(zero_of, listed(equations))), list(map(self._scope.named, listed(over)))
        if len(zeros) != len(unknowns) or not zeros:
            raise InputError(f"There are {len(zeros)} equations for {len(unknowns)} unknowns. Give one each.")
        solution = Solution(zeros, unknowns, self._scope.formulas(assuming))
        claim = self.claim(
            id or f"{'-'.join(map(str, unknowns))}/jacobian",
            Compare(jacobian_determinant(zeros, unknowns), "!=", 0),
            assuming=[assuming, solution.equations],
            by=by,
            text="The Jacobian is not zero at a solution, so the implicit function theorem applies.",
        )
        self._needing(claim, away_from_kinks(zeros, unknowns))
        return solution

    def claim(
        self,
        id: str,
        statement: Any,
        *,
        assuming: Any = (),
        at: Any = None,
        by: Any = (),
        text: str = "",
        expect: str = "proved",
        counterexample: Mapping[Any, Any] | None = None,
    ) -> Claim:
        """State that a relation, its text, or a table holds wherever the hypotheses do.

        `at` makes the claim at one point {symbol: value}, or at each of a list of them. `by` lists earlier
        claims and hints. `counterexample` suggests a point, which is certified like any other.
        """
        if not isinstance(id, str) or not id.strip():
            raise InputError('A claim starts with its id, as text: d.claim("eq-3", ...).')
        if id in self._claims:
            raise InputError(f"There is already a claim {id!r}. Name its parts {id}/a, {id}/b and so on.")
        if expect not in VERDICTS:
            raise unknown_name("verdict", str(expect), VERDICTS)
        cells = statement.cells if isinstance(statement, Table) else ()
        if cells and listed(at):
            raise InputError(
                "A table has its own points. Give the values that they share as d.table(at=...)."
            )
        whole = Compare(statement.value, "==", statement.value) if cells else statement
        assertion = self._scope.assertion(whole, assuming)
        points = map(self._scope.numbers, listed(at))
        cells += tuple(Cell(point, assertion.conclusion.formula, point_label(point)) for point in points)
        for cell in cells:
            _refuse_missing_lists(cell.point, assertion.goal.symbols)
        hints = as_hints(by)
        lemmas = [self._earlier(id, lemma) for lemma in lemmas_of(hints)]
        goal = assertion.goal
        heads = {root.head for root in roots_in(AllOf(goal.claim, *goal.hypotheses))}
        lemmas += [claim.id for head, claim in self._definitions.root_claims.items() if head in heads]
        self._claims[id] = Claim(
            id,
            assertion,
            str(text),
            expect,
            resolved(hints, self._scope),
            tuple(dict.fromkeys(lemmas)),
            self._scope.point(counterexample or {}),
            cells,
            statement.value if isinstance(statement, Table) else None,
        )
        return self._claims[id]

    def erratum(
        self,
        id: str,
        *,
        printed: Any,
        corrected: Any = None,
        assuming: Any = (),
        provided: Any = (),
        at: Any = None,
        by: Any = (),
        text: str = "",
        severity: str = "substantive",
        impact: str = "",
        counterexample: Mapping[Any, Any] | None = None,
    ) -> Claim:
        """State that `printed` is false and, as "ID/corrected", what is true. Returns the last of them.

        The correction is `corrected`, or the printed statement, under the extra hypotheses `provided`; `by`
        is for its proof. `severity` is "substantive", "edge" or "slip"; `impact` says what survives.
        """
        if severity not in SEVERITIES:
            raise unknown_name("severity", str(severity), SEVERITIES)
        self.claim(
            id, printed, assuming=assuming, at=at, text=text, expect="refuted", counterexample=counterexample
        )
        self._claims[id] = replace(self._claims[id], erratum=Erratum(severity, str(impact)))
        if corrected is None and not listed(provided):
            return self._claims[id]
        right = printed if corrected is None else corrected
        return self.claim(f"{id}/corrected", right, assuming=[assuming, provided], at=at, by=by)

    def note(self, id: str, text: str) -> None:
        """Record a remark with nothing to check, such as a wrong caption."""
        self.notes.append(Note(str(id), str(text)))

    def figure(
        self,
        id: str,
        caption: str,
        *,
        x: Any,
        y: Any = "",
        at: Mapping[Any, Any] | None = None,
        log: str = "",
    ) -> Figure:
        """Start a figure. An axis is a label or (symbol or label, low, high); log is "x", "y" or "xy"."""
        if id in self.figures:
            raise InputError(f"There is already a figure {id!r}. Choose another id.")
        axes = axis(self._scope, x, "x" in log), axis(self._scope, y, "y" in log)
        values = self._scope.point(at or {})
        self.figures[id] = Figure(str(id), str(caption), axes, values, self._scope, self._drawn)
        return self.figures[id]

    def check(
        self, *ids: str, jobs: int | None = None, timeout: float = DEFAULT_SECONDS
    ) -> dict[str, Result]:
        """Check every claim, or those with these ids and their parts, in worker processes."""
        wanted = selected(self._claims, ids)
        results = {
            claim.id: result
            for _, claim, result in check_claims([(self._claims, wanted)], jobs, timeout, True)
        }
        return _Results(self, {id: results[id] for id in wanted})

    def _earlier(self, user: str, lemma: Any) -> str:
        id = getattr(lemma, "id", lemma)
        if id not in self._claims or (
            isinstance(lemma, Claim) and lemma.assertion is not self._claims[id].assertion
        ):
            raise InputError(
                f"{user!r} uses {id!r}, which is not an earlier claim of this derivation. "
                "State a claim before those that use it; that rules out circular proofs."
            )
        return id

    def _optimum(
        self, objective: Any, over: Any, assuming: Any, assume_soc: bool, id: str, by: Any, maximum: bool
    ) -> Optimum:
        value, choices = self._scope.verified(exact(objective)), list(map(self._scope.named, listed(over)))
        if not choices or not set(choices) <= value.free_symbols:
            raise InputError(f"The objective must depend on each symbol in over={over!r}.")
        optimum = Optimum(value, choices, self._scope.formulas(assuming), maximum, assume_soc)
        if not assume_soc:
            claim = self.claim(
                id or f"{'-'.join(map(str, choices))}/soc",
                optimum.soc,
                assuming=[assuming, optimum.foc],
                by=by,
                text=f"Each stationary point is a strict local {'maximum' if maximum else 'minimum'}.",
            )
            self._needing(claim, away_from_kinks([value], choices))
        return optimum

    def _needing(self, claim: Claim, needs: list[Requirement]) -> None:
        assertion = replace(claim.assertion, regularity=(*claim.assertion.regularity, *needs))
        self._claims[claim.id] = replace(claim, assertion=assertion)

    def _drawn(self, expr: Expr, where: Any) -> Quantity:
        return self._definitions.quantity("curve", expr, None, where, "")

    def _cited(self, place: str) -> str:
        return ", ".join(filter(None, (self.source, place)))


def _refuse_missing_lists(point: Mapping[Symbol, Any], symbols: list[Symbol]) -> None:
    """Once a sum is written out, a list that has no values would stand for one number in every term."""
    missing = [str(symbol) for symbol in symbols if isinstance(symbol, Entry) and symbol not in point]
    if missing and any(isinstance(value, tuple) for value in point.values()):
        raise InputError(f"The point gives the entries of one list, so it needs those of {missing[0]} too.")


class _Results(dict[str, Result]):
    """Results by claim id. In a notebook they show beside their claims."""

    def __init__(self, derivation: Derivation, results: Mapping[str, Result]):
        super().__init__(results)
        self._derivation = derivation

    def _repr_html_(self) -> str:
        from derivations.report.notebook import derivation_html

        return derivation_html(self._derivation, self)
