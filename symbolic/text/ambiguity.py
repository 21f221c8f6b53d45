"""Notation that people read in more than one way: state the reading taken, or ask."""

import re
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from symbolic.printing.names import GREEK
from symbolic.text.scanner import is_latex
from symbolic.text.source import Source
from symbolic.text.spellings import FUNCTION_NAMES
from symbolic.text.syntax import kind_of, last_token, start_of, without_brackets

_USUALLY_FUNCTIONS = frozenset({*"fghuFGHU", "gamma", "Gamma", "zeta"})
_LISTED = "exp, log, sqrt, abs, min, max, sin, cos, tan, atan, sinh, cosh, tanh, erf, erfc, Phi, phi, Phi_inv"


def written(node: Any, source: Source, last: Any = None) -> str:
    return source.excerpt(start_of(node), last_token(node if last is None else last).end_pos)


def _base(node: Any) -> Any:
    return node.children[0] if kind_of(node) in ("raised", "positive_part") else node


def _unsigned(node: Any) -> Any:
    while kind_of(node) == "signed":
        node = node.children[1]
    return node


def check_juxtaposition(left: Any, right: Any, dividing: bool, source: Source) -> None:
    """Two factors stand side by side; `dividing` says that the left one follows a slash."""
    left, place = _unsigned(left), start_of(right)
    first, second = written(left, source), written(right, source)
    touching = last_token(left).end_pos == place
    if kind_of(left) == "NUMBER" and kind_of(_base(right)) == "NUMBER":
        raise source.error(
            "Two numbers stand side by side. Remove the space, or put * or + between them.", place
        )
    gap, typed = source.text[last_token(left).end_pos : place], not is_latex(source.text)
    if "quad" in gap or "$" in gap or (typed and "\n" in gap):
        raise source.error(
            "A new formula seems to start here. Put 'and' before it, or * for a product.", place
        )
    if typed and gap:
        source.vocabulary.remark(f"Read {first} {second} as a product.")
    if kind_of(left) == "NAME" and kind_of(_base(right)) == "group":
        _check_bracket_after_name(left, _base(right), touching, source)
    if kind_of(left) == "raised" and kind_of(_base(left)) == "NAME" and kind_of(_base(right)) == "group":
        _check_bracket_after_power(left, _base(right), source)
    if dividing:
        advice = f"write .../({first}*{second}) or (.../{first})*{second}"
        raise source.error(f"It is not clear whether {second} is below the line: {advice}.", place)
    if (
        kind_of(left) == "bare"
        and kind_of(_base(right)) not in ("bare", "call")
        and not first.startswith(r"\sqrt")
    ):
        function = left.children[0].value
        raise source.error(f"It is not clear whether {second} is inside {function}: add brackets.", place)
    if kind_of(left) == "raised" and touching and kind_of(_unsigned(left.children[2])) != "group":
        source.vocabulary.remark(f"Read {first}{second} as ({first})*{second}.")
    if kind_of(left) == "NUMBER" and kind_of(right) == "fraction":
        parts = [without_brackets(part) for part in right.children[1:]]
        if all(kind_of(part) == "NUMBER" for part in parts):
            source.vocabulary.remark(f"Read {first} {second} as a product, not as a mixed number.")
    if kind_of(left) == "NAME" and kind_of(_base(right)) in ("NAME", "NUMBER"):
        _check_two_words(left, _base(right), source)


def _check_two_words(left: Any, right: Any, source: Source) -> None:
    typed = written(left, source, right).isascii() and not is_latex(source.text)
    long = [each for each in (left, right) if len(each) > 1 and each.isalpha() and each not in GREEK]
    if typed and any(each not in source.vocabulary.declared for each in long):
        message = f"'{left}' and '{right}' stand side by side. For a product write {left}*{right}."
        raise source.error(message, right.start_pos)
    if left == "Delta":
        source.vocabulary.remark(f"Read {written(left, source, right)} as the product {left}*{right}.")


def _stem(name: Any) -> str:
    return re.split(r"[_0-9]", name.value)[0]


def _is_usually_a_function(name: Any) -> bool:
    return _stem(name) in _USUALLY_FUNCTIONS or name.endswith("_prime")


def _is_like_a_factor(name: Any, group: Any) -> bool:
    return kind_of(group.children[1]) == "sum" and not _is_usually_a_function(name)


def _check_bracket_after_power(power: Any, group: Any, source: Source) -> None:
    """F^{-1}(p) is an inverse function to most readers, and G^{2}(x) a square of G(x)."""
    name, _, exponent = power.children
    exponent, first = without_brackets(exponent), written(power, source)
    inverse = kind_of(exponent) == "signed" and exponent.children == ["-", "1"]
    if name.value in source.vocabulary.declared or group.children[0] != "(":
        return
    if inverse and not _is_like_a_factor(name, group):
        message = f"Inverse functions such as {first} are not supported. For a product write {first}*(...)."
        raise source.error(message, name.start_pos)
    if inverse or _is_usually_a_function(name):
        source.vocabulary.remark(f"Read {first}(...) as the product {first}*(...), not as a function.")


def _check_bracket_after_name(name: Any, group: Any, touching: bool, source: Source) -> None:
    stem = _stem(name)
    short = len(stem) == 1 or stem in GREEK or source.text[name.start_pos] == "\\"
    like_a_factor = _is_like_a_factor(name, group)
    variable = source.vocabulary.knows(name.value) or name.value == "pi"
    if len(group.children) == 3 and (variable or (short and (like_a_factor or not touching))):
        source.vocabulary.remark(f"Read {name}(...) as the product {name}*(...), not as a function.")
        return
    nearest = get_close_matches(name.value, FUNCTION_NAMES, n=1, cutoff=0.65)
    folded = [known for known in FUNCTION_NAMES if known.lower() == name.value.lower() and len(known) > 1]
    guess = (
        f"Did you mean {(folded or nearest)[0]}?"
        if folded or nearest
        else f"The functions include {_LISTED}."
    )
    raise source.error(
        f"Unknown function '{name}'. {guess} For a product write {name}*(...).", name.start_pos
    )


def check_operator(left: Any, operator: Any, right: Any, source: Source) -> None:
    """Two factors stand on the sides of a * or a /."""
    left = _unsigned(left)
    first, second = written(left, source), written(right, source)
    if operator.type == "TIMES":
        starred = kind_of(left) == "NAME" and source.text[left.end_pos] in "*∗"
        if starred and kind_of(right) == "signed" and _may_join_terms(operator, right, source):
            advice = f"write {first}^* for a starred name, or {first}*({second}) for a product"
            raise source.error(f"It is not clear what this star means: {advice}.", operator.start_pos)
    elif kind_of(left) == "bare":
        source.vocabulary.remark(f"Read {first}/... as ({first})/...")
    elif all(_is_like_a_differential(side, source) for side in (left, right)):
        source.vocabulary.remark(
            f"Read {first}/{second} as a quotient of two variables. For a derivative write diff(f, x)."
        )


def _may_join_terms(star: Any, signed: Any, source: Source) -> bool:
    """The sign in `k* - 1` is spaced as a difference is; that in `k*-1` or `k* -1` is not."""
    return source.text[star.end_pos].isspace() and source.text[signed.children[0].end_pos].isspace()


def _is_like_a_differential(node: Any, source: Source) -> bool:
    if kind_of(node) != "NAME" or not node.startswith("d") or node.value in source.vocabulary.declared:
        return False
    rest = node.value[1:]
    return (len(rest) == 1 and rest.isalpha()) or rest in GREEK or source.vocabulary.knows(rest)


def check_shared_bounds(items: list[Any], source: Source) -> None:
    """`0 < a, b < 1` puts both names between both bounds for some, and gives each one bound for others."""
    statements = [item for item in items if kind_of(item) != "NAME"]
    for first, second in pairwise(statements):
        if kind_of(first) != "relation" or kind_of(second) != "relation":
            continue
        (bound, before, *more), (name, after, *others) = first.children, second.children
        single = len(more) == len(others) == 1 and kind_of(more[0]) == kind_of(name) == "NAME"
        if single and kind_of(bound) != "NAME" and before[0] == after[0] and before[0] in "<>":
            both = f"{written(first, source)} {after} {written(others[0], source)}"
            raise source.error(
                f"It is not clear whether both bounds hold for each name. Write {both} and so on for each, "
                "or put 'and' for the comma.",
                start_of(second),
            )


def note_joined_name(name: str, source: Source) -> None:
    """A typed xy, where x and y are variables and xy is not declared."""
    vocabulary = source.vocabulary
    if name not in vocabulary.declared and len(name) > 1 and all(map(vocabulary.knows, name)):
        vocabulary.remark(f"Read {name} as one name. For a product write {'*'.join(name)}.")


def note_reach(node: Any, body: Any, source: Source) -> None:
    """An operator with no brackets of its own takes the whole product after it."""
    if kind_of(body) == "product":
        operator = source.excerpt(start_of(node), start_of(body))
        source.vocabulary.remark(f"Applied {operator} to the whole of {written(body, source)}.")
