"""What a report says of one paper, whatever its format."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

from sympy import Basic, Expr, S, Symbol

from derivations.authoring.claims import SEVERITIES, Claim
from derivations.authoring.derivation import Derivation
from derivations.authoring.tables import point_label
from derivations.checking.result import FALSE_VERDICTS, VERDICTS, CellResult, Result
from derivations.quantities import Classification, Quantity
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.domain import Domain
from symbolic.core.logic import AllOf, AnyOf, ForAll, Formula, HasValue, conjuncts
from symbolic.printing import latex, text

MEANINGS = {
    "proved": "true at every point of the domain",
    "refuted": "false at a certified counterexample",
    "undefined": "has no value at some point",
    "vacuous": "its hypotheses contradict each other",
    "tested": "not proved; sampling found no counterexample",
    "open": "neither proved nor tested",
}


@dataclass(frozen=True)
class Math:
    latex: str
    text: str


class Notation:
    """Writes formulas with the paper's named quantities in place of their definitions."""

    def __init__(self, derivation: Derivation):
        taken = {symbol.name for symbol in derivation._scope.domains}
        self._names: dict[Expr, Expr] = {}
        self._written: dict[Basic, Math] = {}
        for name, quantity in derivation.quantities.items():
            expr = quantity.expr if isinstance(quantity, Quantity) and name not in taken else S.One
            if len(expr.atoms(Symbol)) > 1 and not isinstance(expr, Root):
                self._names.setdefault(expr, real_symbol(name))
                self._names.setdefault(-expr, -real_symbol(name))

    def __call__(self, node: Basic) -> Math:
        if node not in self._written:
            self._written[node] = self._math(node.xreplace(self._names))
        return self._written[node]

    def definition(self, expr: Expr) -> Math:
        """Its own name must not stand in for it."""
        return self._math(expr.xreplace({k: v for k, v in self._names.items() if k not in (expr, -expr)}))

    def _math(self, node: Basic) -> Math:
        return Math(_with_implications(node), text(node))


def _with_implications(node: Any) -> str:
    """`a or b` is stored for `not a implies b`, and the second is how papers put it."""
    if isinstance(node, ForAll):
        return rf"\forall {latex(node.variable)}:\; {_with_implications(node.body)}"
    if isinstance(node, AnyOf) and node.args:
        *premises, conclusion = node.args
        premise = AllOf(*(part.negated() for part in premises))
        return rf"{latex(premise)} \;\Rightarrow\; {latex(conclusion)}"
    return latex(node)


def interval(domain: Domain) -> Math:
    low, high = "[" if domain.low_closed else "(", "]" if domain.high_closed else ")"
    written = rf"\left{low}{latex(domain.low)}, {latex(domain.high)}\right{high}"
    return Math(written, str(domain))


@dataclass(frozen=True)
class Grid:
    columns: list[str]
    rows: dict[str, list[CellResult]]


@dataclass
class Entry:
    """A claim with its result, if it has been checked."""

    claim: Claim
    result: Result | None
    anchor: str
    paper: "Paper"

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def verdict(self) -> str:
        return self.result.verdict if self.result else "unchecked"

    @property
    def unexpected(self) -> bool:
        return self.result is not None and not self.result.meets(self.claim.expected)

    @property
    def severity(self) -> str:
        return SEVERITIES[self.claim.erratum.severity] if self.claim.erratum else ""

    @cached_property
    def statement(self) -> list[Math]:
        if self.claim.tabulated is not None:
            return [self.paper.notation(self.claim.tabulated)]
        parts = conjuncts(self.claim.assertion.conclusion.formula)
        # That a root has a value is said by its equation.
        stated = (
            part.args[0].problem if isinstance(part, HasValue) and isinstance(part.args[0], Root) else part
            for part in parts
        )
        return list(map(self.paper.notation, stated))

    @cached_property
    def hypotheses(self) -> list[Math]:
        own = (h for h in self.claim.assertion.goal.hypotheses if h not in self.paper.property_of)
        return [self.paper.notation(hypothesis) for hypothesis in own]

    @property
    def functions(self) -> list[str]:
        """The unspecified functions whose stated properties are hypotheses too."""
        owners = (self.paper.property_of.get(h) for h in self.claim.assertion.goal.hypotheses)
        return list(dict.fromkeys(filter(None, owners)))

    @property
    def points(self) -> str:
        cells = self.claim.cells
        if self.claim.tabulated is not None or not cells:
            return ""
        return point_label(cells[0].point) if len(cells) == 1 else f"each of {len(cells)} points"

    @property
    def evidence(self) -> list[str]:
        return self.result.evidence() if self.result else []

    @property
    def lemmas(self) -> list["Entry"]:
        used = self.result.lemmas if self.result and self.verdict == "proved" else ()
        return [self.paper.entries[id] for id in used if id in self.paper.entries]

    @property
    def corrections(self) -> list["Entry"]:
        prefix = f"{self.id}/corrected"
        return [entry for id, entry in self.paper.entries.items() if id.startswith(prefix)]

    @cached_property
    def grid(self) -> Grid | None:
        if self.claim.tabulated is None or not (self.result and self.result.cells):
            return None
        rows: dict[str, list[CellResult]] = {}
        for cell in self.result.cells:
            rows.setdefault(cell.row, []).append(cell)
        return Grid([cell.column for cell in next(iter(rows.values()))], rows)


@dataclass(frozen=True)
class Defined:
    """A quantity or a classification. Each line is a label and a formula."""

    signature: str
    source: str
    lines: list[tuple[str, Math]]
    conditions: list[Math]


class Paper:
    def __init__(self, derivation: Derivation, results: Mapping[str, Result], file: str = ""):
        self.derivation, self.file = derivation, file
        self.name, self.title, self.source = derivation.name, derivation.title, derivation.source
        self.notes, self.figures = derivation.notes, list(derivation.figures.values())
        self.notation = Notation(derivation)
        self.property_of: dict[Formula, str] = {
            part: function
            for function, hypothesis in derivation._scope.standing
            for part in conjuncts(hypothesis.formula)
            if function
        }
        anchors = slugs(derivation.claims, prefix="claim-")
        self.entries = {
            id: Entry(claim, results.get(id), anchor, self)
            for (id, claim), anchor in zip(derivation.claims.items(), anchors, strict=True)
        }

    @property
    def tally(self) -> dict[str, int]:
        found = Counter(entry.verdict for entry in self.entries.values())
        return {verdict: found[verdict] for verdict in VERDICTS if found[verdict]}

    @property
    def errata(self) -> list[Entry]:
        """The declared errata, gravest first, after any claim that turned out false unannounced."""
        order = ["", *SEVERITIES]
        faulty = [e for e in self.entries.values() if e.claim.erratum or e.verdict in FALSE_VERDICTS]
        return sorted(faulty, key=lambda e: order.index(e.claim.erratum.severity if e.claim.erratum else ""))

    @property
    def unexpected(self) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.unexpected]

    @property
    def tables(self) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.grid]

    @property
    def domains(self) -> list[Math]:
        """The symbols, grouped by domain."""
        groups: dict[Domain, list[Symbol]] = {}
        for symbol, domain in self.derivation._scope.domains.items():
            groups.setdefault(domain, []).append(symbol)
        return [
            Math(
                rf"{', '.join(map(latex, row))} \in {interval(domain).latex}",
                f"{', '.join(map(str, row))} in {domain}",
            )
            for domain, symbols in groups.items()
            for row in (symbols[start : start + 8] for start in range(0, len(symbols), 8))
        ]

    @property
    def functions(self) -> dict[str, list[Math]]:
        properties: dict[str, list[Math]] = {}
        for formula, function in self.property_of.items():
            if not isinstance(formula, HasValue):
                properties.setdefault(function, []).append(self.notation(formula))
        return properties

    @property
    def definitions(self) -> list[Defined]:
        return [self._defined(quantity) for quantity in self.derivation.quantities.values()]

    def _defined(self, quantity: Quantity | Classification) -> Defined:
        definition = quantity._definition
        if isinstance(quantity, Classification):
            lines = [(label, self.notation(quantity[label])) for label in quantity.classes]
        elif isinstance(quantity.expr, Root):
            lines = [("the root of", self.notation(quantity.expr.problem))]
        else:
            name, value = real_symbol(quantity.name), self.notation.definition(quantity.expr)
            lines = [("", Math(f"{latex(name)} = {value.latex}", f"{name} = {value.text}"))]
        conditions = [self.notation(part) for c in definition.conditions for part in conjuncts(c.formula)]
        source = definition.source.removeprefix(self.source).lstrip(", ")
        return Defined(f"{quantity.name}({', '.join(quantity.arguments)})", source, lines, conditions)


def slugs(names: Iterable[str], prefix: str = "", taken: Sequence[str] = ()) -> Iterator[str]:
    """Distinct names that are safe in a path, a link and a label, on any file system."""
    used = set(taken)
    for name in names:
        stem = prefix + (re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:80] or "item")
        slug = next(s for s in (f"{stem}-{n}" if n > 1 else stem for n in count(1)) if s.lower() not in used)
        used.add(slug.lower())
        yield slug
