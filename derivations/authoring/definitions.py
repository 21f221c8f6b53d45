"""A derivation's quantities: their arguments, and the conditions that they inherit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sympy import Expr, S, Symbol

from derivations.authoring.claims import Claim
from derivations.authoring.declarations import identifier
from derivations.authoring.scope import Scope, listed
from derivations.quantities import Classification, Quantity
from symbolic.core.applied import Head, Root, unspecified_in
from symbolic.core.binding import substitute
from symbolic.core.definition import Condition, Definition
from symbolic.core.logic import TRUE, Formula, HasValue, implies
from symbolic.core.sums import Each
from symbolic.definedness import requirements
from symbolic.errors import InputError


class Definitions:
    def __init__(self, scope: Scope):
        self.named: dict[str, Quantity | Classification] = {}
        self.root_claims: dict[Head, Claim] = {}
        """For each root, the claim that it is unique."""
        self._scope = scope

    def keep(self, quantity: Any) -> Any:
        if quantity.name in self.named:
            raise InputError(f"The quantity {quantity.name} is already defined. Choose another name.")
        self.named[quantity.name] = quantity
        return quantity

    def arguments(self, args: Any) -> dict[str, Symbol]:
        """Symbols by keyword: from a list of them, or from a dict that renames them."""
        if isinstance(args, Mapping):
            return {identifier(name): self._scope.named(symbol) for name, symbol in args.items()}
        return {symbol.name: symbol for symbol in map(self._scope.named, listed(args))}

    def quantity(self, name: str, expr: Expr, args: Any, assuming: Any, source: str) -> Quantity:
        definition, _ = self._definition(name, self._scope.verified(expr), (), args, assuming, source)
        return Quantity(definition)

    def classification(
        self, name: str, classes: Mapping[str, Any], args: Any, assuming: Any, source: str
    ) -> Classification:
        formulas = dict(zip(map(str, classes), self._scope.formulas(list(classes.values())), strict=True))
        definition, renaming = self._definition(name, S.One, list(formulas.values()), args, assuming, source)
        return Classification(
            definition, {label: formula.at(renaming) for label, formula in formulas.items()}
        )

    def _definition(
        self, name: str, expr: Expr, also: Sequence[Formula], args: Any, assuming: Any, source: str
    ) -> tuple[Definition, dict[Symbol, Symbol]]:
        scope, own = self._scope, self._scope.formulas(assuming)
        needed = expr.free_symbols.union(*(formula.free_symbols for formula in (*own, *also)))
        arguments = self.arguments([s for s in scope.domains if s in needed] if args is None else args)
        if missing := sorted(map(str, needed - set(arguments.values()))):
            raise InputError(f"{name} depends on {', '.join(missing)}, which args leaves out.")
        renaming = {s: type(s)(keyword, real=True) for keyword, s in arguments.items() if keyword != s.name}
        standing = [hypothesis.formula for function, hypothesis in scope.standing if function is None]
        conditions = tuple(
            Condition(formula.at(renaming), tuple((f.at(renaming), t) for f, t in self._diagnoses(formula)))
            for formula in dict.fromkeys((*standing, *own, *self._root_conditions(expr)))
            if formula.free_symbols <= set(arguments.values()) and not unspecified_in(formula)
        )
        domains = {renaming.get(symbol, symbol): scope.domains[symbol] for symbol in arguments.values()}
        return Definition(identifier(name), substitute(expr, renaming), domains, conditions, source), renaming

    def _root_conditions(self, expr: Expr) -> Iterator[Formula]:
        """The hypotheses under which each root was claimed to be unique, wherever that root is needed."""
        for need in requirements(expr) if expr.has(Root) else ():
            needed = need.condition.args[0] if isinstance(need.condition, Each) else need.condition
            root = needed.args[0] if isinstance(needed, HasValue) else None
            if isinstance(root, Root) and root.head in self.root_claims:
                values = dict(zip(root.parameters, root.arguments, strict=True))
                for hypothesis in self.root_claims[root.head].assertion.hypotheses:
                    condition = hypothesis.formula.at(values)
                    yield condition if need.guard == TRUE else implies(need.guard, condition)

    def _diagnoses(self, condition: Formula) -> tuple[tuple[Formula, str], ...]:
        for regions in self.named.values():
            if isinstance(regions, Classification) and any(condition == regions[c] for c in regions.classes):
                return regions.diagnoses()
        return ()
