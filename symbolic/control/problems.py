"""Expected values and control problems: their equations, optimal controls and candidate solutions."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sympy import Abs, Dummy, Expr, Matrix, S, Symbol, Tuple, factor_terms

from symbolic.control import ansatz
from symbolic.control.inputs import Table, entries, listing, scalar, specialise, symbols_of, table_of
from symbolic.control.ito import SDE, Increment
from symbolic.control.odes import ODEs, is_function_of_time
from symbolic.control.solving import solve
from symbolic.control.terms import readable, terms_in, tidy, unsigned
from symbolic.control.verification import Verification
from symbolic.core.applied import Unspecified
from symbolic.core.binding import fresh_symbol, real_symbol, substitute
from symbolic.core.domain import REAL
from symbolic.core.logic import TRUE, AllOf, Compare, Formula
from symbolic.core.shapes import Limit
from symbolic.errors import InputError


class ExpectedValue:
    """V(t, x): the expectation of a running payoff until the horizon, plus a terminal one, discounted to t.

    The discount rate may depend on time and the state. V solves the Feynman-Kac equation.
    """

    controls: tuple[Symbol, ...] = ()

    def __init__(
        self, sde: SDE, *, running: Any = 0, terminal: Any = 0, discount: Any = 0, horizon: Any = S.Infinity
    ):
        if not isinstance(sde, SDE):
            raise InputError(f"The dynamics must be an SDE, as in SDE({{x: mu*dt}}, time=t), not {sde!r}.")
        self.sde, self.time, self.states = sde, sde.time, sde.states
        self.running, self.discount, self.horizon = scalar(running), scalar(discount), scalar(horizon)
        self.terminal = substitute(scalar(terminal), {self.time: self.horizon})
        if self.horizon is S.Infinity and scalar(terminal) != 0:
            raise InputError("A terminal value needs a finite horizon. Give horizon=T.")
        if self.horizon.has(self.time, *self.states):
            raise InputError(f"The horizon must be a fixed time, but got {self.horizon}.")
        if any(part.has(Increment) for part in (self.running, self.terminal, self.discount)):
            raise InputError("Give payoffs and the discount as rates, without dt.")
        model = Tuple(
            self.running, self.discount, *self.states, *sde.differentials.values(), *sde.correlation
        )
        taken = {real_symbol(part.name) for part in model.atoms(Unspecified, Symbol)}
        name = fresh_symbol("V", taken).name
        self.value = Unspecified.declare(name, dict.fromkeys((self.time, *self.states), REAL))

    def _candidate(self, value: Any) -> Expr:
        value = self.value if value is None else scalar(value)
        if held := [control for control in self.controls if value.has(control)]:
            raise InputError(f"A value function depends on time and the state, not on {listing(held)}.")
        return value

    def hamiltonian(self, value: Any = None) -> Expr:
        """The running payoff, plus the generator of the value, less its discount; for any controls."""
        value = self._candidate(value)
        return self.running + self.sde.generator(value) - self.discount * value

    def optimal_controls(self, value: Any = None) -> Table:
        return Table()

    def _optimality(self, value: Expr, law: Table) -> dict[str, Formula]:
        return {}

    def _law(self, value: Expr, law: Any) -> Table:
        if law is None:
            return self.optimal_controls(value)
        law = table_of(law, "the law")
        if set(law) != set(self.controls) or any(rule.has(*self.controls) for rule in law.values()):
            raise InputError(
                f"The law must give each of {listing(self.controls)} from time and the state alone."
            )
        return law

    def residual(self, value: Any = None, law: Any = None) -> Expr:
        """V_t plus the Hamiltonian under the law, by default the optimal one. It should be 0."""
        value = self._candidate(value)
        return value.diff(self.time) + substitute(self.hamiltonian(value), self._law(value, law))

    @property
    def equation(self) -> Formula:
        """The HJB or Feynman-Kac equation for the unspecified function `value`."""
        return Compare(readable(self.residual(), _derivatives(self.residual(), self.value)), "==", 0)

    def verify(self, value: Any, odes: ODEs | None = None, law: Any = None) -> Verification:
        """The obligations of a candidate, whose coefficients may be given by ODEs, and of its law."""
        value = self._candidate(value)
        law = self._law(value, law)
        residual = self.residual(value, law)
        final = substitute(value, {self.time: self.horizon})
        if final.has(S.NaN, S.ComplexInfinity):
            final = Limit(value, self.time, self.horizon, "-")
        if odes is not None:
            if not isinstance(odes, ODEs) or odes.time != self.time:
                raise InputError(f"Give the coefficients' equations as ODEs in {self.time}.")
            residual = odes.along(residual)
            if self.horizon not in (odes.at, S.Infinity):
                raise InputError(f"The ODEs must be given at the horizon {self.horizon}, not at {odes.at}.")
            final = odes.at_start(value)
        obligations = {
            "correlations": self.sde.correlations_possible,
            **self._optimality(value, law),
            "residual": Compare(residual, "==", 0),
            "terminal": TRUE if self.horizon is S.Infinity else Compare(final, "==", self.terminal),
        }
        stated = {name: formula for name, formula in obligations.items() if formula != TRUE}
        return Verification(value, law, stated, self.states)

    def match(self, value: Any, unknowns: Any, *, terminal: Any = None, law: Any = None) -> "Solution":
        """Put an ansatz into the equation and match terms, for the equations of its unknown coefficients.

        Functions of time get ODEs and terminal values; other unknowns get algebraic or reduced equations.
        """
        value = self._candidate(value)
        unknowns = self._unknowns(value, unknowns)
        law = self._law(value, law)
        functions = [y for y in unknowns if is_function_of_time(y, self.time)]
        others = [y for y in unknowns if y not in functions]
        held = set().union(*(y.free_symbols for y in unknowns))
        variables = [x for x in (self.time, *self.states) if x not in held]
        residual = self.residual(value, law)
        terms = terms_in(residual if self.hamiltonian(value).has(Abs) else unsigned(residual), variables)
        rates, left = ansatz.rates_from(terms, functions, self.time)
        equations = ansatz.equations_from(left, others)
        if loose := [y for y in functions if y not in rates]:
            raise InputError(f"The equation does not determine {listing(loose)}. Leave it out of the ansatz.")
        odes = None
        if functions:
            odes = ODEs(rates, terminal=self._terminal_values(value, functions, terminal), at=self.horizon)
        return Solution(self, value, law, odes, tuple(Compare(e, "==", 0) for e in equations), tuple(others))

    def _unknowns(self, value: Expr, unknowns: Any) -> list[Expr]:
        unknowns = list(dict.fromkeys(map(scalar, entries(unknowns))))
        if not unknowns:
            raise InputError("Name the unknown coefficients. To check a complete formula, use .verify().")
        for y in unknowns:
            is_function = isinstance(y, Unspecified) and set(y.arguments) <= {self.time, *self.states}
            if not (is_function or y.is_Symbol) or y in (self.time, *self.states):
                raise InputError(
                    f'An unknown is a symbol, or comes from d.function("q", {self.time}) and is used at '
                    f"{self.time} itself; {y} is neither. Its ODE can be put in the time to go afterwards."
                )
            if not value.has(y):
                raise InputError(f"The unknown {y} is not in the ansatz {value}.")
            if is_function_of_time(y, self.time) and self.horizon is S.Infinity:
                raise InputError(
                    f"With no horizon, {y} has no terminal value. Give horizon=T, or use a constant."
                )
        return unknowns

    def _terminal_values(self, value: Expr, functions: list[Expr], given: Any) -> dict[Expr, Expr]:
        given = table_of(given or {}, "the terminal values")
        ends = {y: Dummy(y.name, real=True) for y in functions if y not in given}
        final = substitute(value.xreplace({**given, **ends}), {self.time: self.horizon})
        found = ansatz.terminal_values(final, self.terminal, list(ends.values()), self.states)
        if missing := [y for y, end in ends.items() if end not in found]:
            raise InputError(
                f"The terminal condition does not settle {listing(y(self.horizon) for y in missing)}. "
                f"Give it as terminal={{{missing[0].name}: ...}}; the verification checks it."
            )
        return {**given, **{y: found[end] for y, end in ends.items()}}


class ControlProblem(ExpectedValue):
    """Choose the controls, as functions of time and the state, to minimize or to maximize an expected value.

    `minimize=` or `maximize=` is the running payoff. A control may be a vector of symbols.
    """

    def __init__(
        self,
        sde: SDE,
        controls: Any,
        *,
        minimize: Any = None,
        maximize: Any = None,
        terminal: Any = 0,
        discount: Any = 0,
        horizon: Any = S.Infinity,
    ):
        if (minimize is None) == (maximize is None):
            raise InputError("Give the running payoff as either minimize= or maximize=. It may be 0.")
        running = maximize if minimize is None else minimize
        super().__init__(sde, running=running, terminal=terminal, discount=discount, horizon=horizon)
        self.minimizes = maximize is None
        self._laws: dict[Expr, dict[Symbol, Expr]] = {}
        self.controls = symbols_of(controls, "control")
        if not self.controls:
            raise InputError("There is no control. Name one, or use ExpectedValue.")
        for control in self.controls:
            if control in (self.time, *self.states) or self.terminal.has(control):
                raise InputError(
                    f"The control {control} cannot be a state, the time, or in the terminal value."
                )
            if not self._hamiltonian.has(control):
                raise InputError(f"The control {control} is in neither the dynamics nor the payoff.")

    @cached_property
    def _hamiltonian(self) -> Expr:
        return self.hamiltonian()

    @cached_property
    def _blocks(self) -> list[list[Symbol]]:
        """Groups of controls that do not interact with any other group."""
        controls = self.controls
        slopes = [self._hamiltonian.diff(u) for u in controls]
        links = Matrix(len(controls), len(controls), lambda i, j: int(i == j or slopes[i].has(controls[j])))
        return [[controls[n] for n in sorted(block)] for block in (links + links.T).connected_components()]

    def first_order_conditions(self, value: Any = None) -> Table:
        """For each control, the slope of the Hamiltonian in it, which is zero at an interior optimum."""
        hamiltonian = self.hamiltonian(value)
        return Table((control, hamiltonian.diff(control)) for control in self.controls)

    def convexity(self, value: Any = None) -> Formula:
        """That the Hamiltonian is strictly convex in the controls (concave, to maximize), by its minors.

        The controls are free in it: it is claimed over all of their domains, so the optimum is global.
        """
        slopes, sign = self.first_order_conditions(value), 1 if self.minimizes else -1
        hessians = (sign * Matrix([slopes[u] for u in block]).jacobian(block) for block in self._blocks)
        minors = (h[:n, :n].det("laplace") for h in hessians for n in range(1, h.rows + 1))
        return AllOf(*(Compare(minor, ">", 0) for minor in minors))

    @cached_property
    def _general_law(self) -> dict[Symbol, Expr]:
        slopes = self.first_order_conditions()
        return {u: rule for block in self._blocks for u, rule in _stationary(block, slopes).items()}

    def optimal_controls(self, value: Any = None) -> Table:
        """The solution of the first-order conditions, in the derivatives of `value` or for a candidate."""
        if value is None:
            return Table(self._general_law)
        value = self._candidate(value)
        if value not in self._laws:
            self._laws[value] = {u: self._rule(u, value) for u in self.controls}
        return Table(self._laws[value])

    def _rule(self, control: Symbol, value: Expr) -> Expr:
        rule = specialise(self._general_law[control], {self.value: value})
        if not (self._hamiltonian.has(Abs) or value.has(Abs)):
            rule = unsigned(rule)
        with suppress(ZeroDivisionError):
            if not rule.has(S.NaN, S.ComplexInfinity):
                # Cancelling an inverse matrix of many symbols is slow, and makes it no easier to read.
                is_small = all(len(block) <= 2 for block in self._blocks if control in block)
                return factor_terms(tidy(rule, self.states)) if is_small else rule
        raise InputError(f"With V = {value}, the Hamiltonian has no optimum in {control}. Try another form.")

    def _optimality(self, value: Expr, law: Table) -> dict[str, Formula]:
        slopes = self.first_order_conditions(value).values()
        stationary = AllOf(*(Compare(substitute(slope, law), "==", 0) for slope in slopes))
        return {"first-order": stationary, "convexity": self.convexity(value)}


@dataclass(frozen=True, repr=False)
class Solution:
    """An ansatz with the equations that its unknowns must meet."""

    problem: ExpectedValue
    value: Expr
    law: Table
    _odes: ODEs | None
    equations: tuple[Compare, ...]
    """For the unknowns that are not functions of time alone: `others`."""
    others: tuple[Expr, ...]

    @property
    def odes(self) -> ODEs:
        """For the unknowns that are functions of time."""
        if self._odes is None:
            raise InputError("No unknown is a function of time alone. The equations are in .equations.")
        return self._odes

    def roots(self) -> list[Table]:
        """Candidate values of the constant unknowns. Convexity and stability choose among them."""
        if not self.others or not all(y.is_Symbol for y in self.others):
            raise InputError("Only constants have roots. For functions, see .odes and .equations.")
        roots = ansatz.roots_of([equation.left for equation in self.equations], self.others)
        if not roots:
            raise InputError("No real solution was found in closed form. The equations are in .equations.")
        return [Table((y, readable(value, ())) for y, value in root.items()) for root in roots]

    def verify(self, values: Any = None) -> Verification:
        """The obligations under the derived ODEs, with `values` put for some unknowns or for all."""
        values = table_of(values or {}, "the values")
        functions = set(self._odes.unknowns if self._odes else ())
        if strangers := [key for key in values if key not in {*self.others, *functions}]:
            raise InputError(f"{listing(strangers)} is not an unknown of the ansatz.")
        odes = self.odes.subs(values) if functions - set(values) else None
        law = {control: specialise(rule, values) for control, rule in self.law.items()}
        return self.problem.verify(specialise(self.value, values), odes, law)

    def __repr__(self) -> str:
        law = (f"{control}* = {rule}" for control, rule in self.law.items())
        return "\n".join(map(str, (f"V = {self.value}", *law, *filter(None, [self._odes]), *self.equations)))


def _derivatives(expr: Expr, function: Unspecified) -> list[Expr]:
    return [use for use in expr.atoms(Unspecified) if use.name == function.name]


def _stationary(block: list[Symbol], slopes: Table) -> dict[Symbol, Expr]:
    gradient = Matrix([slopes[u] for u in block])
    hessian = gradient.jacobian(block)
    if not hessian.has(*block):
        determinant = hessian.det("laplace")
        if determinant == 0 or (len(block) <= 2 and tidy(determinant, ()) == 0):
            raise InputError(
                f"The Hamiltonian is linear along {listing(block)}, so it has no interior optimum. "
                "Give each control a convex cost, or a risk of its own."
            )
        pull = hessian.adjugate("laplace") * gradient.xreplace(dict.fromkeys(block, S.Zero))
        return {u: -entry / determinant for u, entry in zip(block, pull, strict=True)}
    if len(block) == 1:
        roots = [{block[0]: root} for root in solve(gradient[0], block[0])]
    else:
        roots = [root for root in ansatz.roots_of(list(gradient), block) if len(root) == len(block)]
    if len(roots) != 1:
        fault = "several solutions" if roots else "no closed form"
        conditions = "; ".join(f"{slope} = 0" for slope in gradient)
        raise InputError(
            f"The first-order conditions {conditions} give {fault} "
            f"for {listing(block)}. Pass your own as law={{{block[0]}: ...}}; the verification checks it."
        )
    return roots[0]
