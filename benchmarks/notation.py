"""The notation of case files, read with Python's own grammar so that nothing is shared with the checker.

The text is parsed to a tree and walked. It is never run.
"""

import ast
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
OPERATIONS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}

_NUMBER = re.compile(r"(?<![\w.])\d+(\.\d*)?([eE][-+]?\d+)?")
_NAME = re.compile(r"(?<![\w.])(?!(?:and|or|not)\b)([A-Za-z]\w*)")


class Node(NamedTuple):
    """The head is an operator, a function's name, or one of "number", "name", "side" and "tuple"."""

    head: str
    args: tuple


@lru_cache(maxsize=1024)
def parse(text: str) -> Node:
    # Names get a prefix, since `lambda` is one; numbers become strings, since decimals are exact.
    quoted = _NUMBER.sub(lambda match: f"b'{match[0]}'", _NAME.sub(r"_\1", text))
    return _node(ast.parse(quoted.replace("^", "**").strip(), mode="eval").body)


def _node(tree: ast.expr) -> Node:
    match tree:
        case ast.Constant(value=bytes(digits)):
            return Node("number", (Fraction(digits.decode()),))
        case ast.Constant(value=str(side)):
            return Node("side", (side,))
        case ast.Name(id=name):
            return Node("name", (name[1:],))
        case ast.BinOp(left, op, right):
            return Node(OPERATIONS[type(op)], (_node(left), _node(right)))
        case ast.UnaryOp(ast.USub() | ast.Not() as op, operand):
            return Node("not" if isinstance(op, ast.Not) else "negative", (_node(operand),))
        case ast.BoolOp(op, parts):
            return Node("and" if isinstance(op, ast.And) else "or", tuple(map(_node, parts)))
        case ast.Compare(left, ops, others):
            sides = list(map(_node, (left, *others)))
            links = tuple(Node(RELATIONS[type(op)], (sides[n], sides[n + 1])) for n, op in enumerate(ops))
            return links[0] if len(links) == 1 else Node("and", links)
        case ast.Call(ast.Name(id=name), arguments):
            return Node(name[1:], tuple(map(_node, arguments)))
        case ast.Tuple(parts):
            return Node("tuple", tuple(map(_node, parts)))
    raise ValueError(f"not in the notation: {ast.dump(tree)}")


def domain_conditions(name: str, domain: str) -> list[str]:
    """An interval such as (0, 1], as the relations x > 0 and x <= 1."""
    if domain == "real":
        return []
    low, high = (end.strip() for end in domain[1:-1].split(","))
    bounds = ((">=" if domain[0] == "[" else ">", low), ("<=" if domain[-1] == "]" else "<", high))
    return [f"{name} {op} {end}" for op, end in bounds if not end.endswith("oo")]
