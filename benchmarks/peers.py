"""A case put to plain SymPy and to plain z3, as a practised user of each would put it.

Each returns True, False, or None for no answer.
"""

import operator
from functools import reduce

import sympy
import z3
from notation import Node, domain_conditions, parse

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMMON = _ARITHMETIC | _ORDERS | {"negative": operator.neg}


def _premises(case: dict) -> list[Node]:
    bounds = [bound for name, domain in case["vars"].items() for bound in domain_conditions(name, domain)]
    return [parse(text) for text in (*bounds, *case["assume"])]


def _sympy_limit(body, variable, point, side="+-"):
    return sympy.limit(body, variable, point, "+" if point.is_infinite and side == "+-" else side)


_SYMPY = _COMMON | {
    "^": operator.pow,
    "==": sympy.Eq,
    "!=": sympy.Ne,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "abs": sympy.Abs,
    "max": sympy.Max,
    "min": sympy.Min,
    "Phi": lambda x: (1 + sympy.erf(x / sympy.sqrt(2))) / 2,
    "phi": lambda x: sympy.exp(-(x**2) / 2) / sympy.sqrt(2 * sympy.pi),
    "Phi_inv": lambda p: sympy.sqrt(2) * sympy.erfinv(2 * p - 1),
    "limit": _sympy_limit,
    "integral": lambda body, variable, low, high: sympy.integrate(body, (variable, low, high)),
    **{
        name: getattr(sympy, name)
        for name in [
            "exp",
            "log",
            "sqrt",
            "sin",
            "cos",
            "tan",
            "atan",
            "sinh",
            "cosh",
            "tanh",
            "erf",
            "erfc",
            "diff",
        ]
    },
}


def _to_sympy(node: Node, symbols: dict):
    head, args = node
    if head == "number":
        return sympy.Rational(args[0].numerator, args[0].denominator)
    if head == "side":
        return args[0]
    if head == "name":
        constants = {"pi": sympy.pi, "oo": sympy.oo}
        return (constants | symbols).get(args[0], sympy.Symbol(args[0], real=True))
    return _SYMPY[head](*(_to_sympy(arg, symbols) for arg in args))


def _signed_symbol(name: str, domain: str) -> sympy.Symbol:
    low = -sympy.oo if domain == "real" else _to_sympy(parse(domain[1:].split(",")[0]), {})
    if low > 0 or (low == 0 and domain[0] == "("):
        return sympy.Symbol(name, positive=True)
    return sympy.Symbol(name, nonnegative=True) if low == 0 else sympy.Symbol(name, real=True)


def ask_sympy(case: dict) -> bool | None:
    """Evaluation under sign assumptions, `simplify`, `solveset` in one variable, and `ask`, in turn."""
    symbols = {name: _signed_symbol(name, domain) for name, domain in case["vars"].items()}
    claim = _to_sympy(parse(case["claim"]), symbols)
    premise = sympy.And(*(_to_sympy(part, symbols) for part in _premises(case)))
    for attempt in (_evaluated, _simplified, _solved, _asked):
        try:
            if (answer := attempt(claim, premise, case)) is not None:
                return answer
        except Exception:
            continue
    return None


def _evaluated(claim, premise, case: dict) -> bool | None:
    return {sympy.true: True, sympy.false: False}.get(claim)


def _simplified(claim, premise, case: dict) -> bool | None:
    return _evaluated(claim.func(sympy.simplify(claim.lhs - claim.rhs), 0), premise, case)


def _solved(claim, premise, case: dict) -> bool | None:
    # Without sign assumptions, so that the domain's bounds stay in the premise.
    (symbol,) = (sympy.Symbol(name, real=True) for name in case["vars"])
    allowed = _solution_set(
        sympy.And(*(_to_sympy(part, {}) for part in _premises(case))), symbol, sympy.Reals
    )
    found = _solution_set(sympy.Not(_to_sympy(parse(case["claim"]), {})), symbol, allowed)
    return None if found.has(sympy.ConditionSet) else found.is_empty


def _solution_set(formula, symbol, domain):
    if isinstance(formula, sympy.And | sympy.Or):
        parts = [_solution_set(part, symbol, domain) for part in formula.args]
        return (sympy.Intersection if isinstance(formula, sympy.And) else sympy.Union)(*parts)
    return sympy.solveset(formula, symbol, domain)


def _asked(claim, premise, case: dict) -> bool | None:
    return sympy.ask(claim, premise)


class _Z3:
    """Roots are defined by equations. Other functions are opaque, and then only `unsat` counts."""

    TABLE = _COMMON | {
        "==": operator.eq,
        "!=": operator.ne,
        "and": z3.And,
        "or": z3.Or,
        "not": z3.Not,
        "abs": z3.Abs,
        "max": lambda a, b: z3.If(a > b, a, b),
        "min": lambda a, b: z3.If(a < b, a, b),
    }

    def __init__(self, names) -> None:
        self.solver, self.is_exact, self._names, self._atoms = z3.Solver(), True, names, {}

    def term(self, node: Node):
        head, args = node
        if head == "number":
            return z3.RealVal(str(args[0]))
        if head == "name" and args[0] in self._names:
            return z3.Real(args[0])
        if head in self.TABLE:
            return self.TABLE[head](*map(self.term, args))
        if head == "^" and args[1].head == "number" and args[1].args[0].denominator == 1:
            return reduce(operator.mul, [self.term(args[0])] * int(args[1].args[0]), z3.RealVal(1))
        if head == "^" and args[1].head == "negative":
            return 1 / self.term(Node("^", (args[0], *args[1].args)))
        if node not in self._atoms:
            atom = self._atoms[node] = z3.FreshReal()
            if head == "sqrt":
                square = self.term(args[0])
                self.solver.add(z3.Implies(square >= 0, z3.And(atom >= 0, atom * atom == square)))
            else:
                self.is_exact = False
        return self._atoms[node]


def ask_z3(case: dict) -> bool | None:
    problem = _Z3(case["vars"])
    problem.solver.add(*map(problem.term, _premises(case)), z3.Not(problem.term(parse(case["claim"]))))
    outcome = problem.solver.check()
    if outcome == z3.unsat:
        return True
    return False if outcome == z3.sat and problem.is_exact else None
