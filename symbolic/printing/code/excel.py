"""Named spreadsheet cells, as tab-separated rows to paste into Excel or LibreOffice."""

import re

from sympy import Basic, Expr, Piecewise

from symbolic.core.definition import Definition
from symbolic.core.sums import is_indexed
from symbolic.errors import InputError
from symbolic.printing.code.dialect import ATOM, POWER, PRODUCT, SUM, Code, Dialect, within
from symbolic.printing.code.plan import Check, Names, Plan, one_line

_LONGEST_FORMULA = 8192
_SAME_NAME = (
    "sqrt",
    "exp",
    "sin",
    "cos",
    "tan",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "erf",
    "erfc",
    "sign",
    "Abs",
)
_CELL_OR_WORD = re.compile(r"[A-Z]{1,3}\d+|R\d*(?:C\d*)?|C\d*|TRUE|FALSE", re.IGNORECASE)

# Phi2 is summed as in the other targets, at a fixed step of 1/32.
_GROWTH = 'EXP(ROW(INDIRECT("1:3360"))/32-45)'
_U_SQUARED = f"((1+{{c}})/(1-{{c}})/(1+{_GROWTH})^2)"
_PHI2 = (
    "(MAX(0,NORMSDIST(MIN({a},{b}))-NORMSDIST(-MAX({a},{b})))+SUMPRODUCT("
    f"EXP(-({{a}}^2+{{b}}^2)/4-(({{a}}+{{b}})^2/{_U_SQUARED}+({{a}}-{{b}})^2*{_U_SQUARED})/8)"
    f"*SQRT({_U_SQUARED})/(1+{_U_SQUARED})/(1+1/{_GROWTH}))/(32*PI()))"
)
_REPEATING = {
    "expm1": "IF(ABS({0})<1,2*EXP({a}/2)*SINH({a}/2),EXP({0})-1)",
    "log1p": "IF(ABS({0})<0.5,2*ATANH({a}/(2+{a})),LN(1+{a}))",
    "Psi": "IF({a}>-30,NORMSDIST({0})/NORMDIST({0},0,1,FALSE),"
    "-1/({a}+1/({a}+2/({a}+3/({a}+4/({a}+5/({a}+6/{a})))))))",
    "Phi2": _PHI2,
}


class _Excel(Dialect):
    language = "a spreadsheet"
    functions = {
        **{name: f"{name.upper()}({{0}})" for name in _SAME_NAME},
        **_REPEATING,
        "log": "LN({0})",
        "Phi": "NORMSDIST({0})",
        "phi": "NORMDIST({0},0,1,FALSE)",
        "Phi_inv": "NORMSINV({0})",
        "Min": "MIN({0},{1})",
        "Max": "MAX({0},{1})",
        "Pi": "PI()",
        "Exp1": "EXP(1)",
        "NaN": "NA()",
    }
    relations = {"==": "=", "!=": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
    times, over, plus, minus = "*", "/", "+", "-"

    def negative(self, code: Code) -> Code:
        """In a spreadsheet -x^2 is (-x)^2."""
        return f"-{within(code, ATOM if '^' in code[0] else PRODUCT)}", SUM

    def power(self, base: Expr, exponent: Expr) -> Code:
        return f"{within(self.code(base), ATOM)}^{within(self.code(exponent), ATOM)}", POWER

    def choice(self, condition: Code, value: Code, otherwise: Code) -> Code:
        return f"IF({condition[0]},{value[0]},{otherwise[0]})", ATOM

    def joined(self, parts: list[Code], all_of: bool) -> Code:
        return f"{'AND' if all_of else 'OR'}({','.join(part[0] for part in parts)})", ATOM


def _needs_a_cell(parent: Basic, part: Basic) -> bool:
    return (type(parent).__name__ in _REPEATING and not part.is_number) or isinstance(part, Piecewise)


def excel_cells(definition: Definition) -> str:
    if any(map(is_indexed, definition.domains)):
        raise InputError(
            f"{definition.name} takes lists, which a cell cannot hold. Use --to python or --to c."
        )
    names = Names(lambda name: bool(_CELL_OR_WORD.fullmatch(name)), ignore_case=True)
    plan = Plan(definition, names, "step_", eager=True, wanted=_needs_a_cell)
    dialect = _Excel(plan.names)
    passed = [*plan.arguments, *plan.inputs]
    rows = [[plan.names[node], "", plan.meaning(node)] for node in passed]
    tests = [f"COUNT({','.join(plan.names[node] for node in passed)})={len(passed)}"] if passed else []
    for statement in plan.statements:
        if isinstance(statement, Check):
            tests.append(dialect.code(statement.formula)[0])
        else:
            rows.append([plan.names[statement], f"={dialect.formula(statement)[0]}"])
    result = dialect.code(plan.result)[0]
    if tests:
        rows.append([names.new("in_domain"), f"=AND({','.join(tests)})"])
        result = f"IF({rows[-1][0]},{result},NA())"
    rows.append([plan.function, f"={result}"])
    if any(len(row[1]) > _LONGEST_FORMULA for row in rows):
        raise InputError(
            f"{definition.name} is too long for a spreadsheet's cell. Use --to python or --to c."
        )
    notes = [f"Formula for {plan.title()}", *map(one_line, plan.notes)]
    first = len(notes) + 2
    cells = f"A{first}:B{first + len(rows) - 1}"
    notes.append(f"Paste at A1, select {cells}, create names from the left column, then fill in column B.")
    return "\n".join([*notes, *map("\t".join, rows)]) + "\n"
