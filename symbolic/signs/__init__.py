"""Proofs of inequalities."""

from collections.abc import Iterator

import z3
from sympy import Rational, exp, log

from symbolic.algebra.normal_form import is_zero
from symbolic.core.evidence import Point
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import AllOf, AnyOf, Compare
from symbolic.core.special import Phi, Psi, phi


def candidate_points(goal: Goal, prover: Prover) -> Iterator[Point]:
    yield from ()


def prove_by_atoms(goal: Goal, prover: Prover) -> Step | None:
    solver, names = z3.Solver(), {}
    solver.set("rlimit", 300000)

    def term(e):
        if e.is_Rational:
            return z3.RealVal(str(e))
        if e.is_Add or e.is_Mul:
            return (z3.Sum if e.is_Add else z3.Product)([term(a) for a in e.args])
        if e.is_Pow and e.exp.is_Integer:
            power = z3.Product([term(e.base)] * abs(int(e.exp)))
            return power if e.exp > 0 else 1 / power
        if e not in names:
            v = names[e] = z3.Real(f"a{len(names)}")
            if isinstance(e, exp | Phi | phi | Psi):
                solver.add(v > 0)
            if isinstance(e, Phi):
                solver.add(v < 1)
            if isinstance(e, log):
                solver.add(v <= term(e.args[0]) - 1, (v > 0) == (term(e.args[0]) > 1))
            if e.is_Pow:
                solver.add(z3.Implies(term(e.base) > 0, v > 0))
            if e.is_number:
                low, high = prover.bounds(e, {})
                if isinstance(low, Rational) and isinstance(high, Rational):
                    solver.add(v >= term(low), v <= term(high))
        return names[e]

    def formula(f):
        if isinstance(f, AllOf | AnyOf):
            return (z3.And if isinstance(f, AllOf) else z3.Or)([formula(a) for a in f.args])
        if isinstance(f, Compare) and not f.difference.is_infinite:
            d = term(f.difference)
            return {"<": d < 0, "<=": d <= 0, ">": d > 0, ">=": d >= 0, "==": d == 0, "!=": d != 0}[f.op]
        return names.setdefault(f, z3.Bool(f"b{len(names)}"))

    claim = goal.claim
    if (
        isinstance(claim, Compare)
        and claim.op in ("==", "<=", ">=")
        and is_zero(claim.difference, goal, prover)
    ):
        return Step("both sides have the same normal form", claim)
    solver.add(*map(formula, goal.hypotheses), z3.Not(formula(claim)))
    solver.add(*(formula(goal.domain(s).contains(s)) for s in goal.symbols))
    return Step("polynomial arithmetic (z3)", claim) if solver.check() == z3.unsat else None
