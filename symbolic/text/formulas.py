"""From a parse tree to a formula. Each part of `and` and `or` guards the parts after it."""

from typing import Any

from lark import Tree
from sympy import Expr, S

from symbolic.core.domain import between
from symbolic.core.logic import FALSE, TRUE, AllOf, AnyOf, Compare, Formula, iff, implies
from symbolic.evident import evident_truth
from symbolic.text import ambiguity
from symbolic.text.expressions import ExpressionBuilder
from symbolic.text.syntax import kind_of, last_token

_SETS = {"R": (S.NegativeInfinity, S.Infinity), "positive": (S.Zero, S.Infinity)}


class Builder(ExpressionBuilder):
    """Each `_state_` method builds the rule or the token of that name."""

    def formula(self, node: Any) -> Formula:
        build = getattr(self, f"_state_{kind_of(node)}", None)
        if build is None:
            self.extended(node)
            message = f"'{self.written(node)}' states nothing. Compare it with something, as in x > 0."
            raise self.source.error(message, last_token(node).end_pos)
        return build(node)

    def _state_start(self, node: Any) -> Formula:
        """Commas join statements, and `x, y > 0` speaks of both names."""
        ambiguity.check_shared_bounds(node.children[::2], self.source)
        statements, names = [], []
        for item in node.children[::2]:
            if kind_of(item) == "NAME" and item is not node.children[-1]:
                names.append(item)
                continue
            if kind_of(item) == "NUMBER" and len(node.children) > 1:
                raise self.error(
                    "A number stands alone beside a comma. Write 0.5 and 1000, not 0,5 or 1,000.", item
                )
            if names and (kind_of(item) not in ("relation", "member") or kind_of(item.children[0]) != "NAME"):
                self.formula(names[0])
            statements += [Tree(item.data, [name, *item.children[1:]]) for name in names] + [item]
            names = []
        for comma in node.children[1::2]:
            if self.source.text[comma.start_pos - 1 : comma.end_pos + 1].replace(",", "").isdigit():
                raise self.error(
                    "A comma stands between digits. Write 0.5 and 1000, not 0,5 or 1,000.", comma
                )
        return self._joined(AllOf, statements)

    def _joined(self, connective: Any, nodes: list[Any]) -> Formula:
        parts = []
        with self.collector.branching() as guard:
            for node in nodes:
                parts.append(self.formula(node))
                guard(parts[-1] if connective is AllOf else parts[-1].negated())
        return connective(*parts)

    def _state_conjunction(self, node: Any) -> Formula:
        return self._joined(AllOf, node.children[::2])

    def _state_disjunction(self, node: Any) -> Formula:
        return self._joined(AnyOf, node.children[::2])

    def _state_negated(self, node: Any) -> Formula:
        return self.formula(node.children[1]).negated()

    def _state_implication(self, node: Any) -> Formula:
        left, arrow, right = node.children
        if kind_of(right) == "implication":
            raise self.error(
                "A chain of implications can be read in two ways: add brackets.", right.children[1]
            )
        premise = self.formula(left)
        if arrow.type == "IFF":
            return iff(premise, self.formula(right))
        with self.collector.branching() as guard:
            guard(premise)
            return implies(premise, self.formula(right))

    def _state_TRUTH(self, word: Any) -> Formula:
        return TRUE if word == "true" else FALSE

    def _state_group(self, node: Any) -> Formula:
        ambiguity.check_shared_bounds(self.items(node), self.source)
        return self._joined(AllOf, self.items(node))

    def _state_relation(self, node: Any) -> Formula:
        """a < b < c is a < b and b < c."""
        links = []
        left = self.extended(node.children[0])
        with self.collector.branching() as guard:
            for relation, side in zip(node.children[1::2], node.children[2::2], strict=True):
                right = self.extended(side)
                link = _comparison(left, relation.value, right)
                links.append(link)
                guard(link)
                left = right
        if len(links) > 1 and "!=" in node.children[1::2]:
            self.source.vocabulary.remark(f"In {self.written(node)}, compared only neighbours.")
        return AllOf(*links)

    def _state_member(self, node: Any) -> Formula:
        value = self.expression(node.children[0])
        self.collector.applying(None, [value], self.written(node))
        return between(value, *self.interval(node.children[2]))

    def interval(self, node: Any) -> tuple[Expr, Expr, bool, bool]:
        """The ends of an interval, and whether each is included."""
        if kind_of(node) == "REALS":
            return *_SETS["R"], False, False
        if kind_of(node) == "NAME" and node.value in _SETS:
            return *_SETS[node.value], False, False
        if kind_of(node) != "group" or len(node.children) != 5 or node.children[0] not in ("(", "["):
            raise self.error("Expected an interval such as (0, 1], [0, oo) or real.", node)
        opening, low, _, high, closing = node.children
        start, end = self.extended(low), self.extended(high)
        if start is S.Infinity or end is S.NegativeInfinity:
            raise self.error("This interval is empty. Put its lower end first.", node)
        return (
            start,
            end,
            opening == "[" and start is not S.NegativeInfinity,
            closing == "[" and end is not S.Infinity,
        )


def _comparison(left: Expr, op: str, right: Expr) -> Formula:
    """Only a limit can be infinite, so any other comparison with oo is settled here."""
    comparison = Compare(left, op, right)
    if not any(side in (S.Infinity, S.NegativeInfinity) for side in (left, right)):
        return comparison
    return {True: TRUE, False: FALSE, None: comparison}[evident_truth(comparison)]
