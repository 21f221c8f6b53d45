"""Tokens whose role depends on their neighbours: bars, functions, differentials, sides of a limit."""

import re
from collections.abc import Iterator

from symbolic.text import sizes
from symbolic.text.source import Source
from symbolic.text.spellings import ALSO_VARIABLES, FUNCTION_NAMES
from symbolic.text.tokens import Token, token

_ENDS_OPERAND = frozenset({"NUMBER", "NAME", "EULER", "INFINITY", "CLOSE", "END_CASES"})
_STARTS_OPERAND = frozenset(
    {"NUMBER", "NAME", "EULER", "INFINITY", "OPEN", "FRAC", "FUNCTION", "BARE", "ROOT"}
)
_CLOSERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "|": "|"}
_NEED_BRACKETS = frozenset({"min", "max", "piecewise", "diff", "limit", "integral", "Phi_inv"})


def assign_roles(tokens: list[Token], source: Source) -> list[Token]:
    """The tokens that the grammar reads."""
    for step in (_layout, _brackets, _derivatives, _differentials, _sides, _functions):
        tokens = list(step(tokens, source))
    return tokens


def names_used(tokens: list[Token]) -> set[str]:
    """The names that stand somewhere with no bracket or inverse sign after them."""
    return {
        each.value
        for n, each in enumerate(tokens)
        if each.type == "NAME"
        and _kind(tokens, n + 1) != "OPEN"
        and (each.value not in FUNCTION_NAMES or (each.value in ALSO_VARIABLES and not _is_called(tokens, n)))
    }


def _kind(tokens: list[Token], index: int) -> str:
    return tokens[index].type if 0 <= index < len(tokens) else "END"


def _retyped(old: Token, kind: str, value: str | None = None, last: Token | None = None) -> Token:
    return token(kind, old.value if value is None else value, old.start_pos, (last or old).end_pos)


def _after_group(tokens: list[Token], index: int) -> int:
    """The index after the bracket that opens at `index` closes, or after the single token there."""
    depth = 0
    for n in range(index, len(tokens)):
        depth += {"OPEN": 1, "CLOSE": -1}.get(tokens[n].type, 0)
        if depth <= 0:
            return n + 1
    return len(tokens)


def _layout(tokens: list[Token], source: Source) -> Iterator[Token]:
    """Outside `cases`, & and line breaks only align a display; a typed & between relations is `and`."""
    depth = 0
    for n, each in enumerate(tokens):
        depth += {"CASES": 1, "END_CASES": -1}.get(each.type, 0)
        following = _kind(tokens, n + 1)
        if depth > 0:
            trailing = each.type == "COMMA" and following in ("COLUMN", "ROW", "END_CASES")
            if not trailing and (each.type, following) != ("ROW", "END_CASES"):
                yield each
        elif each.type == "COLUMN":
            if _kind(tokens, n - 1) in _ENDS_OPERAND | {"BAR"} and following != "RELATION":
                yield _retyped(each, "AND")
        elif each.type == "ROW":
            onward = _kind(tokens, n + 2) if following == "COLUMN" else following
            if onward in _STARTS_OPERAND and _kind(tokens, n - 1) in _ENDS_OPERAND:
                yield _retyped(each, "AND")
        else:
            yield each


def _brackets(tokens: list[Token], source: Source) -> Iterator[Token]:
    """Match the brackets, and turn |x| into abs(x)."""
    opened: list[Token] = []
    previous, skip = "START", -1
    for n, each in enumerate(tokens):
        if n == skip:
            continue
        if each.type == "BAR":
            inside = bool(opened) and opened[-1].value == "|"
            if not inside and source.text[max(each.start_pos - 1, 0) : each.end_pos + 2] == " || ":
                each, skip = _retyped(each, "OR"), n + 1
            elif each.value == "close" or (each.value == "either" and inside and previous in _ENDS_OPERAND):
                each = _retyped(each, "CLOSE", "|")
            else:
                yield _retyped(each, "FUNCTION", "abs")
                each = _retyped(each, "OPEN", "|")
        if each.type == "OPEN":
            opened.append(each)
            if len(opened) > sizes.MAX_NESTING:
                raise source.error(sizes.TOO_DEEP, each.start_pos)
        elif each.type == "CLOSE":
            if not opened:
                raise source.error("This bracket closes nothing.", each.start_pos)
            first = opened.pop().value
            # (0, 1] is an interval: the builder refuses it anywhere else.
            if first != each.value and {first, each.value} != {"(", "["}:
                raise source.error(f"Expected {_CLOSERS[first]} here.", each.start_pos)
        previous = each.type
        yield each
    if opened:
        missing = _CLOSERS[opened[-1].value]
        raise source.error(f"This bracket is never closed: add {missing}.", opened[-1].start_pos)


def _is_d(each: Token) -> bool:
    return each.type == "PARTIAL" or (each.type == "NAME" and each.value == "d")


def _split_d(each: Token, source: Source) -> list[Token]:
    """A typed dx as d and x, unless dx is declared."""
    joined = each.type == "NAME" and re.match("d[A-Za-z]", each.value)
    if not joined or each.value in source.vocabulary.declared or each.value[1:] not in source.vocabulary.used:
        return [each]
    middle = each.start_pos + 1
    return [token("NAME", "d", each.start_pos, middle), token("NAME", each.value[1:], middle, each.end_pos)]


def _order(tokens: list[Token], index: int) -> tuple[int, int]:
    """The whole exponent written at `index`, or 1, and the index after it."""
    if _kind(tokens, index) != "CARET":
        return 1, index
    end = _after_group(tokens, index + 1)
    inside = [each for each in tokens[index + 1 : end] if each.type not in ("OPEN", "CLOSE")]
    whole = len(inside) == 1 and re.fullmatch(r"[1-9][0-9]{0,3}", inside[0].value)
    return (int(inside[0].value), end) if whole else (1, index)


def _variables_below(tokens: list[Token]) -> tuple[list[str], int]:
    """The variables of a denominator such as ∂x² ∂y, one for each differentiation, and where it ends."""
    names: list[str] = []
    index = 0
    while _kind(tokens, index + 1) == "NAME" and _is_d(tokens[index]):
        count, after = _order(tokens, index + 2)
        names += [tokens[index + 1].value] * count
        index = after
    return names, index


def _derivatives(tokens: list[Token], source: Source) -> Iterator[Token]:
    r"""Rewrite \frac{\partial}{\partial x}, \frac{\partial f}{\partial x}, d/dx and \partial_x."""
    index = 0
    while index < len(tokens):
        found = _fraction_derivative(tokens, index, source) or _inline_derivative(tokens, index, source)
        if found:
            replacement, index = found
            yield from replacement
        elif tokens[index].type == "PARTIAL":
            advice = r"Write a derivative as \frac{\partial}{\partial x} f, ∂/∂x f or diff(f, x)."
            raise source.error(advice, tokens[index].start_pos)
        else:
            yield tokens[index]
            index += 1


def _fraction_derivative(tokens: list[Token], index: int, source: Source) -> tuple[list[Token], int] | None:
    if tokens[index].type != "FRAC" or _kind(tokens, index + 1) != "OPEN":
        return None
    middle = _after_group(tokens, index + 1)
    end = _after_group(tokens, middle)
    top, bottom = tokens[index + 2 : middle - 1], tokens[middle + 1 : end - 1]
    if not top or not _is_d(top[0]):
        return None
    bottom = [part for each in bottom for part in _split_d(each, source)]
    names, after = _variables_below(bottom)
    order, rest = _order(top, 1)
    if not names or after != len(bottom) or (top[0].type == "NAME" and "d" in source.vocabulary.declared):
        return None
    if top[0].type == "NAME" and _kind(top, rest) in ("SIGN", "TIMES", "OVER"):
        return None
    if order != len(names):
        raise source.error("The orders above and below this derivative differ.", tokens[index].start_pos)
    operator = _retyped(tokens[index], "DERIVATIVE", " ".join(reversed(names)), tokens[end - 1])
    if rest == len(top):
        return [operator], end
    body = [tokens[index + 1], *_derivatives(top[rest:], source), tokens[middle - 1]]
    return [_retyped(tokens[index], "OPEN", "{"), operator, *body, tokens[end - 1]], end


def _inline_derivative(tokens: list[Token], index: int, source: Source) -> tuple[list[Token], int] | None:
    first = tokens[index]
    if first.type == "PARTIAL" and [_kind(tokens, index + 1), _kind(tokens, index + 2)] == ["UNDER", "NAME"]:
        return [_retyped(first, "DERIVATIVE", tokens[index + 2].value, tokens[index + 2])], index + 3
    if not _is_d(first) or (first.type == "NAME" and "d" in source.vocabulary.declared):
        return None
    order, slash = _order(tokens, index + 1)
    if _kind(tokens, slash) != "OVER" or slash + 1 == len(tokens):
        return None
    opening = _split_d(tokens[slash + 1], source)
    below = opening + tokens[slash + 2 : slash + 2 + 8 * order]
    names, after = _variables_below(below)
    end = slash + 2 + after - len(opening)
    if len(names) != order or _kind(tokens, end) not in _STARTS_OPERAND:
        return None
    return [_retyped(first, "DERIVATIVE", " ".join(reversed(names)), tokens[end - 1])], end


def _differentials(tokens: list[Token], source: Source) -> Iterator[Token]:
    """Mark the dx that ends each integral."""
    waiting: list[tuple[int, Token]] = []
    depth = index = 0
    while index < len(tokens):
        each = tokens[index]
        index += 1
        depth += {"OPEN": 1, "CLOSE": -1}.get(each.type, 0)
        if each.type == "INTEGRAL":
            if _kind(tokens, index) not in ("UNDER", "CARET"):
                raise source.error(r"An integral needs both ends, as in \int_0^1 x \, dx.", each.start_pos)
            waiting.append((depth, each))
        elif waiting and waiting[-1][0] == depth and each.type == "NAME":
            variable = None
            if each.value == "d" and _kind(tokens, index) == "NAME":
                touching = each.end_pos == tokens[index].start_pos
                if touching or _kind(tokens, index + 1) not in _STARTS_OPERAND | {"CARET"}:
                    variable, index = tokens[index], index + 1
            elif len(parts := _split_d(each, source)) == 2:
                variable = parts[1]
            if variable is not None:
                waiting.pop()
                if _kind(tokens, index) == "CARET":
                    raise source.error(
                        "Put brackets around an integral to raise it.", tokens[index].start_pos
                    )
                each = _retyped(each, "DIFFERENTIAL", variable.value, variable)
        yield each
    if waiting:
        advice = r"This integral needs a differential at its end, outside any fraction: \int_0^1 x \, dx."
        raise source.error(advice, waiting[-1][1].start_pos)


def _sides(tokens: list[Token], source: Source) -> Iterator[Token]:
    """A lone sign is the side of a limit under `lim`, and a positive part, (S - K)^+, elsewhere."""
    index, limit_ends = 0, set()
    while index < len(tokens):
        each = tokens[index]
        kinds = [_kind(tokens, index + n) for n in range(4)]
        if kinds[:3] == ["LIM", "UNDER", "OPEN"]:
            limit_ends.add(_after_group(tokens, index + 2) - 1)
        length = (
            4 if kinds == ["CARET", "OPEN", "SIGN", "CLOSE"] else 2 if kinds[:2] == ["CARET", "SIGN"] else 1
        )
        sign, last = tokens[index + length // 2], tokens[index + length - 1]
        attached = length == 2 and kinds[2] in _STARTS_OPERAND and last.end_pos == tokens[index + 2].start_pos
        if sign.type == "SIGN" and index + length in limit_ends:
            yield _retyped(each, "SIDE", sign.value, last)
        elif length > 1 and sign.value == "+" and not attached:
            yield _retyped(each, "POSITIVE_PART", "+", last)
        else:
            length = 1
            yield each
        index += length


def _is_called(tokens: list[Token], index: int) -> bool:
    """Whether a bracket follows, perhaps after an exponent as in Phi^{-1}(p)."""
    index += 1
    if _kind(tokens, index) == "CARET":
        index = _after_group(tokens, index + 1 + (_kind(tokens, index + 1) == "SIGN"))
    return _kind(tokens, index) == "OPEN"


def _functions(tokens: list[Token], source: Source) -> Iterator[Token]:
    for n, each in enumerate(tokens):
        if each.type != "NAME" or each.value not in FUNCTION_NAMES:
            yield each
        elif each.value in ALSO_VARIABLES:
            yield _function_or_variable(tokens, n, source)
        elif source.text.startswith(r"\sqrt", each.start_pos) and tokens[n + 1 : n + 2] == ["["]:
            yield _retyped(each, "ROOT")
        elif _is_called(tokens, n):
            yield _retyped(each, "FUNCTION", FUNCTION_NAMES[each.value])
        elif each.value in source.vocabulary.declared:
            yield each
        elif FUNCTION_NAMES[each.value] in _NEED_BRACKETS or _kind(tokens, n + 1) not in {
            *_STARTS_OPERAND,
            "CARET",
        }:
            advice = f"{each.value} is a function: write {each.value}(...), or declare it as a variable."
            raise source.error(advice, each.start_pos)
        else:
            yield _retyped(each, "BARE", FUNCTION_NAMES[each.value])


def _function_or_variable(tokens: list[Token], index: int, source: Source) -> Token:
    each, vocabulary = tokens[index], source.vocabulary
    name = each.value
    if not _is_called(tokens, index):
        if name.startswith("Phi") and name not in vocabulary.declared:
            vocabulary.remark(f"Read {name}, with no bracket after it, as a variable.")
        return each
    direct = tokens[index + 1].type == "OPEN" and each.end_pos == tokens[index + 1].start_pos
    if vocabulary.knows(name) and (name == "N" or (name in vocabulary.declared and not direct)):
        return each
    if name == "N":
        vocabulary.remark(
            "Read N(...) as Phi(...), the normal distribution function. For a product write N*(...)."
        )
    elif vocabulary.knows(name):
        vocabulary.remark(f"Read {name}(...) as the function and {name} alone as a variable.")
    return _retyped(each, "FUNCTION", FUNCTION_NAMES[name])
