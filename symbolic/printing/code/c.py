"""A C99 function that needs only math.h."""

import re
import textwrap
from collections.abc import Iterator

from sympy import Expr

from symbolic.core.definition import Definition
from symbolic.core.sums import Total, is_indexed
from symbolic.printing.code.dialect import AND, CHOICE, OR, RELATION, Code, Dialect, within
from symbolic.printing.code.helpers import helper_sources
from symbolic.printing.code.plan import Check, Names, Plan

_UNARY = "sqrt exp expm1 log log1p sin cos tan atan sinh cosh tanh erf erfc sign phi Phi Phi_inv Psi"
_KEYWORDS = """
    auto break case char const continue default do double else enum extern float for goto if inline int long
    register restrict return short signed sizeof static struct switch typedef union unsigned void volatile
    while asm bool true false typeof main linux unix errno abs index class new delete this
"""
_MATH_H = """
    acos asin atan2 acosh asinh atanh cbrt ceil copysign drem exp2 exp10 fabs fdim finite floor fma fmax fmin
    fmod frexp gamma hypot ilogb j0 j1 jn y0 y1 yn ldexp lgamma llrint llround log2 log10 logb lrint lround
    modf nan nearbyint nextafter pow remainder remquo rint round scalb scalbn signgam significand tgamma trunc
    isnan isinf isfinite isnormal signbit fpclassify float_t double_t
"""
_MACROS = r"PI|NAN|INFINITY|HUGE(_VAL[FL]?)?|MAXFLOAT|M_(E|PI(_\d)?|\d_\w*PI|LN\d+|LOG\d+E|SQRT[\d_]*\d)"
_RESERVED = re.compile(
    "|".join(["Phi2", _MACROS, *_KEYWORDS.split(), *(f"{name}[fl]?" for name in (_UNARY + _MATH_H).split())])
)


class _C(Dialect):
    language = "C"
    functions = {
        **{name: f"{name}({{0}})" for name in _UNARY.split()},
        "Phi2": "Phi2({0}, {1}, {2})",
        "pow": "pow({0}, {1})",
        "Abs": "fabs({0})",
        "Min": "fmin({0}, {1})",
        "Max": "fmax({0}, {1})",
        "Pi": "PI",
        "Exp1": "exp(1.0)",
        "NaN": "NAN",
    }

    def integer(self, value: int) -> str:
        return f"{value}.0"

    def power(self, base: Expr, exponent: Expr) -> Code:
        return self.call("pow", base, exponent)

    def choice(self, condition: Code, value: Code, otherwise: Code) -> Code:
        return f"{within(condition, OR)} ? {within(value, OR)} : {otherwise[0]}", CHOICE

    def joined(self, parts: list[Code], all_of: bool) -> Code:
        return (" && " if all_of else " || ").join(within(p, RELATION) for p in parts), AND if all_of else OR


def _summed(name: str, total: Total, dialect: _C) -> Iterator[str]:
    yield f"double {name} = 0;"
    yield f"for (int i = 0; i < n; i++) {name} += {dialect.code(total.summand)[0]};"


def _body(plan: Plan, dialect: _C, names: Names) -> Iterator[str]:
    if plan.lists:
        yield "if (n < 1) return NAN;"
    for statement in plan.statements:
        if isinstance(statement, Check):
            loop = "for (int i = 0; i < n; i++) " if is_indexed(statement.formula) else ""
            yield f"{loop}if (!({dialect.code(statement.formula)[0]})) return NAN;"
        elif isinstance(statement, Total):
            yield from _summed(plan.names[statement], statement, dialect)
        else:
            yield f"const double {plan.names[statement]} = {dialect.formula(statement)[0]};"
    if isinstance(plan.result, Total):
        yield from _summed(name := names.new("total"), plan.result, dialect)
        yield f"return {name};"
    else:
        yield f"return {dialect.code(plan.result)[0]};"


def _comment(lines: list[str]) -> str:
    wrapped = (part for line in lines for part in textwrap.wrap(line, 96, subsequent_indent="    ") or [""])
    # Nothing in the text may end the comment, open another, or splice a line through a backslash.
    safe = (
        re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", re.sub(r"\\$", r"\\.", each))
        for each in wrapped
    )
    return "/*\n" + "".join(f" * {line}".rstrip() + "\n" for line in safe) + " */"


def c_source(definition: Definition) -> str:
    counters = ("i", "n") if any(map(is_indexed, definition.domains)) else ()
    names = Names(lambda name: name in counters or bool(_RESERVED.fullmatch(name)))
    plan = Plan(definition, names, "t", eager=True, wanted=lambda _, part: isinstance(part, Total))
    dialect = _C(plan.names)
    body = list(_body(plan, dialect, names))
    passed = [*plan.arguments, *plan.inputs]
    words = set(re.findall(r"\w+", " ".join(body)))
    unused = [f"(void){plan.names[node]};" for node in passed if plan.names[node] not in words]
    parameters = [
        f"{'const double *' if node in plan.lists else 'double '}{plan.names[node]}" for node in passed
    ]
    signature = f"double {plan.function}({', '.join(['int n'] * bool(plan.lists) + parameters) or 'void'})"
    notes = [
        *plan.header(),
        *["n: the length of the lists"] * bool(plan.lists),
        "Outside its domain it gives NAN.",
    ]
    inside = textwrap.indent("\n".join(unused + body), "    ")
    function = f"{_comment(notes)}\n{signature}\n{{\n{inside}\n}}"
    return "\n\n".join(["#include <math.h>", *helper_sources("c_helpers.txt", dialect.used), function]) + "\n"
