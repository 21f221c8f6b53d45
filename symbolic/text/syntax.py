"""From tokens to a parse tree, or to an error with a caret under the place."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Tree, UnexpectedToken
from lark.lexer import Lexer

from symbolic.errors import InputError
from symbolic.text import sizes
from symbolic.text.roles import assign_roles
from symbolic.text.source import Source
from symbolic.text.tokens import Token


class _Scanned(Lexer):
    """Hands Lark the tokens that are already made."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer=_Scanned, maybe_placeholders=False)


def parse_tree(tokens: list[Token], source: Source) -> Tree:
    tokens = assign_roles(tokens, source)
    if not tokens:
        raise InputError("The text is empty. Write something like: exp(x) >= 1 + x")
    parser = _parser().parse_interactive("")
    for each in tokens:
        try:
            parser.feed_token(each)
        except UnexpectedToken as error:
            found = source.excerpt(each.start_pos, each.end_pos) or each.value
            raise source.error(
                f"Did not expect '{found}' here.{_advice(each, error)}", each.start_pos
            ) from None
    try:
        tree = parser.feed_eof(tokens[-1])
    except UnexpectedToken as error:
        message = f"The text ends too soon.{_advice(tokens[-1], error)}"
        raise source.error(message, len(source.text.rstrip())) from None
    _check_depth(tree, source)
    return tree


def _advice(found: Token, error: UnexpectedToken) -> str:
    if found.type == "TO":
        return " Write a limit as limit(f, x, a), and an implication with =>."
    if "UNDER" in error.expected and "NUMBER" not in error.expected:
        return r" Write a limit as \lim_{x \to a} f, and an integral as \int_a^b f \, dx."
    if "NUMBER" in error.expected and "TIMES" not in error.expected:
        return " A number, a name or a bracket is missing."
    return ""


def _check_depth(tree: Tree, source: Source) -> None:
    """Towers of signs and exponents nest without brackets."""
    level: list[Any] = [tree]
    for _ in range(sizes.MAX_TREE_DEPTH):
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
        if not level:
            return
    raise source.error(sizes.TOO_DEEP, start_of(level[0]))


def start_of(node: Any) -> int:
    while isinstance(node, Tree):
        node = node.children[0]
    return node.start_pos


def last_token(node: Any) -> Any:
    while isinstance(node, Tree):
        node = node.children[-1]
    return node


def kind_of(node: Any) -> str:
    """A rule's name in lower case, or a token's in capitals."""
    return str(node.data) if isinstance(node, Tree) else node.type


def without_brackets(node: Any) -> Any:
    while kind_of(node) == "group" and len(node.children) == 3:
        node = node.children[1]
    return node
