"""What a report says of one paper, whatever its format."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from sympy import Symbol

from derivations.authoring.claims import SEVERITIES, Claim
from derivations.authoring.derivation import Derivation
from derivations.authoring.tables import point_label
from derivations.checking.result import FALSE_VERDICTS, VERDICTS, CellResult, Result
from derivations.quantities import Classification, Quantity
from derivations.report.notation import Math, Notation
from symbolic.core.applied import Root
from symbolic.core.domain import Domain
from symbolic.core.logic import Compare, Formula, HasValue, conjuncts
from symbolic.core.sums import Each
from symbolic.printing import latex

MEANINGS = {
    "proved": "true at every point of the domain",
    "refuted": "false at a certified counterexample",
    "undefined": "has no value at some point",
    "vacuous": "its hypotheses contradict each other",
    "tested": "not proved; sampling found no counterexample",
    "open": "neither proved nor tested",
}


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
            return self.paper.notation.displayed(self.claim.tabulated)
        parts = conjuncts(self.claim.assertion.conclusion.formula)
        parts = tuple(p for p in parts if not (isinstance(p, Compare) and p.left == p.right == 0)) or parts
        # That a root has a value is said by its equation.
        stated = (
            part.args[0].problem if isinstance(part, HasValue) and isinstance(part.args[0], Root) else part
            for part in parts
        )
        return [line for part in stated for line in self.paper.notation.displayed(part)]

    @cached_property
    def hypotheses(self) -> list[Math]:
        stated = self.claim.assertion.goal.hypotheses
        own = (h for h in stated if h not in self.paper.property_of and Each(h) not in stated)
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
        return point_label(cells[0].point) if len(cells) == 1 else f"{len(cells)} stated points"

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
        self.notes = derivation.notes
        self.figures = sorted(derivation.figures.values(), key=lambda figure: _number_in(figure.id))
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
        faulty = [
            e
            for e in self.entries.values()
            if e.claim.erratum or (e.unexpected and e.verdict in FALSE_VERDICTS)
        ]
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
            first, *rest = self.notation.displayed(quantity.expr.problem)
            lines = [("the root of", first), *(("", line) for line in rest)]
        else:
            lines = [("", line) for line in self.notation.displayed(quantity.expr, quantity.name)]
        conditions = [self.notation(part) for c in definition.conditions for part in conjuncts(c.formula)]
        source = definition.source.removeprefix(self.source).lstrip(", ")
        return Defined(f"{quantity.name}({', '.join(quantity.arguments)})", source, lines, conditions)


def _number_in(id: str) -> list[int]:
    return [int(digits) for digits in re.findall("[0-9]{1,9}", id)]


def slugs(names: Iterable[str], prefix: str = "", taken: Sequence[str] = ()) -> Iterator[str]:
    """Distinct names that are safe in a path, a link and a label, on any file system."""
    used = set(taken)
    for name in names:
        stem = prefix + (re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:80] or "item")
        slug = next(s for s in (f"{stem}-{n}" if n > 1 else stem for n in count(1)) if s.lower() not in used)
        used.add(slug.lower())
        yield slug
