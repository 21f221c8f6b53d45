"""The evaluators against hand-written SciPy and mpmath, side by side.

    python benchmarks/evaluators.py [--repeats N]

Times are processor seconds on one thread, the best of N runs taken in turn. Building and compiling a function
is timed apart. Every rival's values are compared with ours. Exits with 1 if a target is missed.
"""

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri, owens_t

from derivations import load

DIGITS = 50


@dataclass(frozen=True)
class Race:
    work: str
    ours: Callable[[], Any]
    against: str
    rival: Callable[[], Any]
    target: int
    tolerance: float = 1e-8


def risk_weight_by_hand(PD: Any, LGD: Any, M: Any) -> Any:
    R = 0.24 - 0.12 * (1 - np.exp(-50 * PD)) / (1 - math.exp(-50))
    b = (0.11852 - 0.05478 * np.log(PD)) ** 2
    stressed = ndtr((ndtri(PD) + np.sqrt(R) * ndtri(0.999)) / np.sqrt(1 - R))
    return 12.5 * LGD * (stressed - PD) * (1 + (M - 2.5) * b) / (1 - 1.5 * b)


def bivariate_by_owen(h: float, k: float, rho: float) -> float:
    spread = math.sqrt(1 - rho * rho)
    wedges = owens_t(h, (k - rho * h) / (h * spread)) + owens_t(k, (h - rho * k) / (k * spread))
    return (ndtr(h) + ndtr(k)) / 2 - wedges - (0.5 if h * k < 0 else 0)


def k_star_by_brentq(r: float, R: float, d: float, PD: float, rho: float) -> float:
    E0, c, s, loading = (r - R) / (1 + r), float(ndtri(PD)), math.sqrt(1 - rho), math.sqrt(rho)

    def first_order_condition(E: float) -> float:
        x = float(ndtri(E))
        g = (s * x - c) / loading
        density = s / loading * math.exp((x * x - g * g) / 2)
        return E0 - PD - d * (bivariate_by_owen(-c, -g, -loading) + (E - E0) * (1 - E) * density)

    return (brentq(first_order_condition, E0, 1 - 1e-12, xtol=1e-15) - E0) / (1 - E0)


def cdf_by_brentq(x: float, PD: float, rho: float, w: float, sigma_T: float) -> float:
    a = math.sqrt(1 - rho) * sigma_T
    y = brentq(lambda y: ndtr(y) - w * math.exp(a * a / 2 - a * y) * ndtr(y - a) - x, -10, 10, xtol=1e-15)
    return ndtr((math.sqrt(1 - rho) * y - ndtri(PD)) / math.sqrt(rho))


def inverse_by_mpmath(p: Any) -> Any:
    return mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1)


def quantile_by_mpmath(q: Any, PD: Any, rho: Any) -> Any:
    return mpmath.ncdf(
        (inverse_by_mpmath(PD) + mpmath.sqrt(rho) * inverse_by_mpmath(q)) / mpmath.sqrt(1 - rho)
    )


def bivariate_by_mpmath(s: Any, t: Any, rho: Any) -> Any:
    """Plackett's integral over a short finite range, which is the quickest form for `quad`."""

    def integrand(angle: Any) -> Any:
        cosine, sine = mpmath.cos_sin(angle)
        return mpmath.exp((2 * s * t * sine - s * s - t * t) / (2 * cosine**2))

    return mpmath.ncdf(s) * mpmath.ncdf(t) + mpmath.quad(integrand, [0, mpmath.asin(rho)]) / (2 * mpmath.pi)


def k_star_by_mpmath(r: Any, R: Any, d: Any, PD: Any, rho: Any) -> Any:
    E0, c, s, loading = (r - R) / (1 + r), inverse_by_mpmath(PD), mpmath.sqrt(1 - rho), mpmath.sqrt(rho)

    def first_order_condition(E: Any) -> Any:
        x = inverse_by_mpmath(E)
        g = (s * x - c) / loading
        density = s / loading * mpmath.exp((x * x - g * g) / 2)
        return E0 - PD - d * (bivariate_by_mpmath(-c, -g, -loading) + (E - E0) * (1 - E) * density)

    return (mpmath.findroot(first_order_condition, (0.2, 0.25)) - E0) / (1 - E0)


def uniform(rows: int, **ranges: tuple[float, float]) -> dict[str, Any]:
    generator = np.random.default_rng(0)
    return {name: generator.uniform(*ends, rows) for name, ends in ranges.items()}


def loans(rows: int) -> dict[str, Any]:
    return uniform(rows, PD=(0.0005, 0.2), LGD=(0.1, 0.9), M=(1, 5))


def built(quantity: Any) -> dict[str, Callable[..., Any]]:
    functions = {}
    for label, build in (("numpy()", quantity.numpy), ("compile()", lambda: quantity.compile(threads=1))):
        start = time.process_time()
        functions[label] = build()
        print(f"{quantity.name}.{label} built in {time.process_time() - start:.2f} s", file=sys.stderr)
    return functions


def closed_form_races(quantity: Any, functions: dict[str, Callable[..., Any]]) -> Iterator[Race]:
    rows = loans(1_000_000)
    symbols = sorted(quantity.expr.free_symbols, key=str)
    lambdified = sympy.lambdify(symbols, quantity.expr, [{"Phi": ndtr, "Phi_inv": ndtri}, "scipy"], cse=True)
    for (label, ours), target in zip(functions.items(), (1, 4), strict=True):
        for name, rival in (("NumPy and scipy.special", risk_weight_by_hand), ("sympy.lambdify", lambdified)):
            work = f"{quantity.name}, 1e6 rows, {label}"
            yield Race(work, partial(ours, **rows), name, partial(rival, **rows), target)


def root_races(quantity: Any, by_brentq: Callable[..., float], rows: dict[str, Any]) -> Iterator[Race]:
    points = [dict(zip(rows, map(float, values), strict=True)) for values in zip(*rows.values(), strict=True)]
    for label, ours in built(quantity).items():
        work = f"{quantity.name}, 1e4 points, {label}"
        yield Race(work, partial(ours, **rows), "a brentq loop", lambda: [by_brentq(**p) for p in points], 30)


def digits_race(
    quantity: Any, against: str, by_mpmath: Callable[..., Any], target: int, **point: str
) -> Race:
    """Each run takes new points, so that no cache on either side can answer."""
    last = list(point)[-1]
    count = 50 if target < 10 else 2

    def runs(function: Callable[..., Any]) -> Callable[[], list[Any]]:
        serials = iter(range(10**6))
        return lambda: [
            function(**point | {last: f"{point[last]}0{next(serials):06}1"}) for _ in range(count)
        ]

    def rival(**values: str) -> Any:
        with mpmath.workdps(DIGITS):
            return by_mpmath(**{name: mpmath.mpf(value) for name, value in values.items()})

    ours = runs(lambda **values: quantity.evaluate(digits=DIGITS, **values))
    return Race(
        f"{quantity.name}, {count} points, evaluate(digits=50)", ours, against, runs(rival), target, 1e-45
    )


def races(risk_weight: Any, functions: dict[str, Callable[..., Any]]) -> Iterator[Race]:
    bubble, merton = load("bubble_bank"), load("vasicek_merton")
    yield from closed_form_races(risk_weight, functions)
    banks = uniform(10_000, r=(0.14, 0.16), R=(0.04, 0.05), d=(0.5, 0.9), PD=(0.05, 0.07), rho=(0.15, 0.6))
    yield from root_races(bubble["k_star"], k_star_by_brentq, banks)
    losses = uniform(10_000, x=(0.001, 0.5), PD=(0.005, 0.1), rho=(0.05, 0.5), w=(0.1, 0.9), sigma_T=(0.1, 1))
    yield from root_races(merton["cdf"], cdf_by_brentq, losses)
    yield digits_race(bubble["quantile"], "mpmath", quantile_by_mpmath, 5, q="0.999", rho="0.2", PD="0.04")
    yield digits_race(merton["Phi2"], "mpmath quad", bivariate_by_mpmath, 10, s="-2", t="-1", rho="0.5")
    bank = {"r": "0.15", "R": "0.05", "d": "0.5", "PD": "0.06", "rho": "0.2"}
    yield digits_race(bubble["k_star"], "mpmath findroot and quad", k_star_by_mpmath, 10, **bank)


def best_times(first: Callable[[], Any], second: Callable[[], Any], repeats: int) -> tuple[float, float]:
    def seconds(run: Callable[[], Any]) -> float:
        start = time.process_time()
        run()
        return time.process_time() - start

    times = [(seconds(first), seconds(second)) for _ in range(repeats)]
    return min(a for a, _ in times), min(b for _, b in times)


def run(race: Race, repeats: int) -> bool:
    found, expected = np.array(race.ours()), np.array(race.rival())
    gap = np.max(np.abs((found - expected) / expected))
    ours, rival = best_times(race.ours, race.rival, repeats)
    met = gap <= race.tolerance and rival / ours >= race.target
    print(
        f"| {race.work} | {1e3 * ours:.1f} | {race.against} | {1e3 * rival:.1f} | {rival / ours:.2f} "
        f"| {race.target}{'' if met else ', MISSED'} | {float(gap):.0e} |",
        flush=True,
    )
    return bool(met)


def scales(label: str, function: Callable[..., Any], repeats: int) -> bool:
    few, many = loans(1_000_000), loans(10_000_000)
    short, long = best_times(lambda: function(**few), lambda: function(**many), repeats)
    met = long <= 12 * short
    print(f"{label}: 10 times the rows, {long / short:.1f} times the time (12{'' if met else ', MISSED'})")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    risk_weight = load("basel_irb")["corporate_risk_weight"]
    functions = built(risk_weight)
    print("| work | ms | against | ms | times faster | target | largest relative gap |\n" + "|---" * 7 + "|")
    met = [run(race, repeats) for race in races(risk_weight, functions)]
    print()
    met += [scales(label, function, repeats) for label, function in functions.items()]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
