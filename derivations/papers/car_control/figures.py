"""The paper has no figures. These show its solution for the bank W."""

from functools import cache, partial
from typing import Any

from derivations import control
from derivations.papers.car_control import long_run, optimal_law
from derivations.papers.car_control.constant_coefficients import kappa_r_of_tau, q_of_tau, tau
from derivations.papers.car_control.dynamics import d, kappa
from derivations.papers.car_control.optimal_law import c1, kappa_r, law, odes, problem, rho

AT_W = {**long_run.W, **long_run.GROUPS_AT_W}
weights = d.figure(
    "q", "The weight q settles at q0, whatever the terminal cost.", x=(tau, 0, 5), y="q", at=AT_W
)
for terminal_weight in ("0.1", "1", "3"):
    weights.curve(q_of_tau, f"c1 = {terminal_weight}", at={c1: terminal_weight})
weights.curve(long_run.q0, "q0", dashed=True)

targets = d.figure(
    "kappa_r",
    "The reference ratio moves from rho at the horizon to xi far from it. Here xi is above rho.",
    x=(tau, 0, 5),
    y="kappa_r",
    at=AT_W,
)
targets.curve(kappa_r_of_tau, "kappa_r").curve(long_run.xi, "xi", dashed=True).curve(rho, "rho", dashed=True)

PATHS = 4


@cache
def simulated() -> Any:
    return control.simulate(problem, {**optimal_law.W, kappa: "0.12"}, law=law, odes=odes, paths=PATHS)


def path(n: int) -> tuple[Any, Any]:
    return simulated().times, simulated().paths[kappa][n]


def reference_path() -> tuple[Any, Any]:
    times = simulated().times
    return times, control.solve_numerically(odes, times, optimal_law.W)[kappa_r]


paths = d.figure("paths", "Simulated ratios under the optimal law, from 12%.", x="t", y="kappa")
for n in range(PATHS):
    paths.series(partial(path, n), f"path {n + 1}")
paths.series(reference_path, "kappa_r")
