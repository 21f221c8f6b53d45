"""The steps of a generated function, in no particular language."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

from sympy import Basic, Derivative, Expr, Integral, Piecewise, Symbol, ordered
from sympy.logic.boolalg import Boolean

from symbolic.core.applied import Root, Unspecified
from symbolic.core.definition import Definition
from symbolic.core.logic import AllOf, AnyOf, Compare, Formula, conjuncts, leaves
from symbolic.core.shapes import Limit
from symbolic.core.sums import Each, Entry, is_indexed
from symbolic.errors import InputError
from symbolic.printing.plain import text
from symbolic.stable import stabilised

OPAQUE = (Root, Integral, Limit, Derivative, Unspecified)
"""What has no closed form, and so is handed to the generated function."""


def one_line(words: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in words).split())


def is_reciprocal(node: Expr) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and node.exp < 0)


def _opaque_parts(node: Basic) -> set[Expr]:
    return {node} if isinstance(node, OPAQUE) else set().union(*map(_opaque_parts, node.args))


def describe(node: Expr) -> str:
    """What an opaque part is, in words."""
    if not isinstance(node, Root):
        return text(node)
    body, unknown, low, high = map(text, node.problem.args[:4])
    return f"the one {unknown} in ({low}, {high}) at which {body} = 0"


class Sharing:
    """Picks the parts of some expressions that deserve a name: those that repeat, and those that are long."""

    def __init__(self, roots: Iterable[Basic], shortest: int, longest: int, eager: bool = True) -> None:
        """Sizes count nodes. Unless `eager`, nothing is lifted out of a branch that may not be taken."""
        self._shortest, self._longest, self._eager = shortest, longest, eager
        self._uses: Counter[Basic] = Counter()
        self._sizes: dict[Basic, int] = {}
        for root in roots:
            self._count(root)

    def _count(self, node: Basic) -> None:
        self._uses[node] += 1
        if self._uses[node] == 1 and not isinstance(node, OPAQUE):
            for part in node.args:
                self._count(part)

    def _size(self, node: Basic) -> int:
        if node in self._sizes:
            return self._sizes[node]
        return 1 if isinstance(node, OPAQUE) else 1 + sum(map(self._size, node.args))

    def steps(self, node: Basic, wanted: Callable[[Basic, Basic], bool] = lambda *_: False) -> Iterator[Expr]:
        """New parts of `node` to name, innermost first. `wanted(parent, part)` asks for others."""
        if isinstance(node, OPAQUE) or node in self._sizes:
            return
        parts = node.args
        if not self._eager and isinstance(node, Piecewise | AllOf | AnyOf):
            parts = node.args[0].args[1:] if isinstance(node, Piecewise) else node.args[:1]
        for part in parts:
            yield from self.steps(part, wanted)
            size = self._size(part)
            if size == 1 or not isinstance(part, Expr) or isinstance(part, Boolean) or is_indexed(part):
                continue
            # A reciprocal is printed as a division, so a name for it would only add a line.
            if is_reciprocal(part) and not wanted(node, part):
                continue
            repeats = self._uses[part] > 1 and size >= self._shortest
            long = self._size(node) > self._longest and size > self._longest / 3
            if repeats or long or wanted(node, part):
                self._sizes[part] = 1
                yield part


class Names:
    """Identifiers that are distinct, and that the target does not keep for itself."""

    def __init__(self, is_reserved: Callable[[str], bool], ignore_case: bool = False) -> None:
        self._is_reserved = is_reserved
        self._key = str.casefold if ignore_case else str
        self._taken: set[str] = set()

    def new(self, wish: str) -> str:
        plain = unicodedata.normalize("NFKD", wish).encode("ascii", "ignore").decode()
        name = re.sub(r"\W", "_", plain).lstrip("_")
        name = name if name[:1].isalpha() else f"x{name}"
        while self._is_reserved(name) or self._key(name) in self._taken:
            name += "_"
        self._taken.add(self._key(name))
        return name

    def numbered(self, stem: str) -> str:
        return self.new(next(f"{stem}{n}" for n in count(1) if self._key(f"{stem}{n}") not in self._taken))


@dataclass(frozen=True)
class Check:
    """A condition on the arguments; one that is indexed is about every entry."""

    formula: Formula
    message: str


class Plan:
    """`statements` holds checks, and expressions to assign to their `names`, in the order to run them."""

    def __init__(
        self,
        definition: Definition,
        names: Names,
        step_stem: str,
        eager: bool,
        wanted: Callable[[Basic, Basic], bool] = lambda *_: False,
    ) -> None:
        _refuse_unless_expressible(definition)
        self.definition, self.result = definition, stabilised(definition.expr)
        self.arguments: list[Symbol] = list(definition.domains)
        self.lists = [symbol for symbol in self.arguments if isinstance(symbol, Entry)]
        self.inputs: list[Expr] = list(ordered(_opaque_parts(self.result)))
        self.names: dict[Basic, str] = {symbol: names.new(symbol.name) for symbol in self.arguments}
        self.function = names.new(definition.name)
        for node in self.inputs:
            applied = isinstance(node, Root | Unspecified)
            self.names[node] = (
                names.new(node.name) if applied else names.numbered(f"{type(node).__name__.lower()}_")
            )
        self.notes: list[str] = []
        self.statements: list[Check | Expr] = []
        checks = self._checks()
        sharing = Sharing(
            [*(check.formula for check in checks), self.result], shortest=4, longest=30, eager=eager
        )
        for root, check in [*((check.formula, check) for check in checks), (self.result, None)]:
            for step in sharing.steps(root, wanted):
                self.names[step] = names.numbered(step_stem)
                self.statements.append(step)
            if check:
                self.statements.append(check)

    def _checks(self) -> list[Check]:
        checks = [
            Check(inside, f"{self.names[symbol]} must be in {domain}")
            for symbol, domain in self.definition.domains.items()
            if (inside := domain.contains(symbol)).args
        ]
        for condition in self.definition.conditions:
            for part in conjuncts(condition.formula):
                formula = part.args[0] if isinstance(part, Each) else part
                plain = all(isinstance(leaf, Compare) for leaf in leaves(formula))
                checked = plain and _opaque_parts(formula) <= set(self.inputs)
                self.notes.append(f"Needs{'' if checked else ' (not checked here)'}: {text(part)}")
                if checked:
                    checks.append(Check(formula, f"{self.definition.name} needs {text(part)}"))
        return checks

    def title(self) -> str:
        source = self.definition.source
        return one_line(f"{self.definition.name}: {source}" if source else self.definition.name)

    def meaning(self, node: Any) -> str:
        """What to pass for an argument or an input."""
        if node in self.inputs:
            return one_line(f"to be supplied: {describe(node)}")
        domain = self.definition.domains[node]
        words = str(domain) if str(domain) == "real" else f"in {domain}"
        words = f"a list, each {words}" if node in self.lists else words
        return one_line(words if self.names[node] == node.name else f"{node.name}, {words}")

    def header(self) -> list[str]:
        """The lines of a comment that names the source and the domain."""
        parameters = [f"{self.names[node]}: {self.meaning(node)}" for node in (*self.arguments, *self.inputs)]
        return [self.title(), "", *parameters, *map(one_line, self.notes)]


def _refuse_unless_expressible(definition: Definition) -> None:
    instead = "Use --to latex for its equation, and `derive eval` or .numpy() for its values."
    if isinstance(definition.expr, OPAQUE):
        what = describe(definition.expr)
        shown = f": it is {what}" if len(what) < 300 else ""
        raise InputError(f"{definition.name} has no closed form to write as code{shown}. {instead}")
    if is_indexed(definition.expr) or any(map(is_indexed, _opaque_parts(definition.expr))):
        raise InputError(f"{definition.name} needs a separate result for each entry of a list. {instead}")
