"""A Python function that needs only the standard library."""

import json
import keyword
import textwrap
from collections.abc import Iterator

from sympy import Expr

from symbolic.core.definition import Definition
from symbolic.core.sums import Total, is_indexed
from symbolic.printing.code.dialect import AND, ATOM, CHOICE, OR, POWER, RELATION, Code, Dialect, within
from symbolic.printing.code.helpers import helper_sources
from symbolic.printing.code.plan import Check, Names, Plan

_FROM_MATH = ("sqrt", "log", "log1p", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "erf", "erfc")
_HELPERS = ("exp", "expm1", "sign", "phi", "Phi", "Phi_inv", "Psi")
_RESERVED = {*_HELPERS, *("Phi2", "math", "statistics", "abs", "min", "max", "all", "len", "range", "int")}


class _Python(Dialect):
    language = "Python"
    functions = {
        **{name: f"math.{name}({{0}})" for name in _FROM_MATH},
        **{name: f"{name}({{0}})" for name in _HELPERS},
        "Phi2": "Phi2({0}, {1}, {2})",
        "pow": "math.pow({0}, {1})",
        "Abs": "abs({0})",
        "Min": "min({0}, {1})",
        "Max": "max({0}, {1})",
        "Pi": "math.pi",
        "Exp1": "math.e",
        "NaN": "math.nan",
    }

    def power(self, base: Expr, exponent: Expr) -> Code:
        if not exponent.is_Integer:
            # ** would give a complex number for a negative base.
            return self.call("pow", base, exponent)
        return f"{within(self.code(base), ATOM)}**{exponent}", POWER

    def choice(self, condition: Code, value: Code, otherwise: Code) -> Code:
        return f"{within(value, OR)} if {within(condition, OR)} else {otherwise[0]}", CHOICE

    def joined(self, parts: list[Code], all_of: bool) -> Code:
        return (" and " if all_of else " or ").join(within(p, RELATION) for p in parts), AND if all_of else OR

    def total(self, node: Total) -> Code:
        return f"math.fsum({self.code(node.summand)[0]} for i in range(n))", ATOM


def _body(plan: Plan, dialect: _Python) -> Iterator[str]:
    if plan.lists:
        first, *others = (plan.names[symbol] for symbol in plan.lists)
        yield f"n = len({first})"
        yield f"if {' or '.join(['n == 0', *(f'len({other}) != n' for other in others)])}:"
        yield '    raise ValueError("the lists must be equally long, and not empty")'
    for statement in plan.statements:
        if isinstance(statement, Check):
            test = dialect.code(statement.formula)[0]
            yield (
                f"if not all({test} for i in range(n)):"
                if is_indexed(statement.formula)
                else f"if not ({test}):"
            )
            yield f"    raise ValueError({json.dumps(textwrap.shorten(statement.message, 200))})"
        else:
            yield f"{plan.names[statement]} = {dialect.formula(statement)[0]}"
    yield f"return {dialect.code(plan.result)[0]}"


def python_source(definition: Definition) -> str:
    has_lists = any(map(is_indexed, definition.domains))
    reserved = {*_RESERVED, "ValueError", *(("i", "n") if has_lists else ())}
    plan = Plan(definition, Names(lambda name: keyword.iskeyword(name) or name in reserved), "t", eager=False)
    dialect = _Python(plan.names)
    body = list(_body(plan, dialect))
    notes = [
        part for line in plan.header() for part in textwrap.wrap(line, 96, subsequent_indent="    ") or [""]
    ]
    docstring = "\n".join(notes).rstrip().replace("\\", "\\\\").replace('"', '\\"')
    parameters = ", ".join(plan.names[node] for node in (*plan.arguments, *plan.inputs))
    inside = textwrap.indent("\n".join([f'"""{docstring}', '"""', *body]), "    ")
    blocks = [
        *helper_sources("python_helpers.txt", dialect.used),
        f"def {plan.function}({parameters}):\n{inside}",
    ]
    imports = "\n".join(
        f"import {name}" for name in ("math", "statistics") if any(f"{name}." in b for b in blocks)
    )
    return "\n\n\n".join(filter(None, [imports, *blocks])) + "\n"
