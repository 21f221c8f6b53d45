"""Feed the parser well-formed, damaged and random text. Only an InputError may come out.

python benchmarks/fuzz_parser.py --seconds 600 --seed 1
"""

import argparse
import random
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

from symbolic.errors import InputError
from symbolic.printing import latex, text
from symbolic.text import parse_domain, parse_number, parse_problem, spellings

MEMORY_BYTES = 1 << 30
SLOW_SECONDS = 2
_LEAVES = r"""
    x y x y a e pi d N phi PD 0 1 2 3 9 -1 0.5 1e-3 5% 1e300 1e-5000 10^5000 0.123456789 (1/3) ½
    ρ σ_T x² \rho \hat{x}_1 k^* d_{1} \mathrm{LGD} x' (pi-3) (3-pi) (x-x) exp(100) oo
"""
_SHAPES = r"""
    @+@ @-@ @*@ @/@ (@)^(@) @^@ (@)(@) -@ (@)^2 (@)^(1/3) |@| √(@) (@)^+ exp(@) log(@) sqrt(@) sin(@) cos(@)
    tan(@) atan(@) sinh(@) cosh(@) tanh(@) erf(@) erfc(@) abs(@) sign(@) Phi(@) phi(@) Phi_inv(@) Psi(@)
    min(@,@) max(@,@,@) log(@,@) Phi2(@,@,@) diff(@,x) diff(@,x,2) diff(@,x,y) limit(@,x,@) limit(@,y,@,"+")
    integral(@,x,@,@) piecewise((@,?),@) piecewise((@,?)) \frac{@}{@} \sqrt[@]{@} e^{@} \ln~@ d/dx(@)
    \Phi^{-1}\left(@\right) \int_{@}^{@}@\,dx \lim_{x\to~@^+}@ \frac{\partial}{\partial~x}@
    \frac{d^2(@)}{dx^2} \begin{cases}@&\text{if}?\\@&\text{otherwise}\end{cases}
"""
_FRAGMENTS = r"\left \right \text{ \mathrm{d} \hat \begin{cases} \end{cases} \, $ % . ' dx _{ ^{ \ {\rm"
LEAVES, SHAPES = _LEAVES.split(), _SHAPES.split()
STATEMENTS = ("@ < @", "@ >= @", "@ = @", "@ != @", "@ < @ <= @", "@ in (@, @]")
CONNECTIVES = ("? and ?", "? or ?", "not (?)", "? => ?", "(?) <=> (?)")
PIECES = (
    *LEAVES,
    *spellings.OPERATORS,
    *spellings.KEYWORDS,
    *spellings.FUNCTION_NAMES,
    *spellings.SUPERSCRIPTS,
    *spellings.SUBSCRIPTS,
    *spellings.COMBINING_ACCENTS,
    *_FRAGMENTS.split(),
    *(" ", "\u00a0", "\0", "\n", '"+"', "\ud800", "٣", "𝑥"),
)


def filled(shape: str, rng: random.Random, depth: int) -> str:
    """Put an expression for each @ and a statement for each ?."""
    parts = []
    for character in shape:
        if character == "@":
            deeper = depth > 0 and rng.random() < 0.7
            parts.append(filled(rng.choice(SHAPES), rng, depth - 1) if deeper else rng.choice(LEAVES))
        elif character == "?":
            joined = depth > 0 and rng.random() < 0.2
            parts.append(filled(rng.choice(CONNECTIVES if joined else STATEMENTS), rng, depth - 1))
        else:
            parts.append(character)
    return "".join(parts)


def damaged(written: str, rng: random.Random) -> str:
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(written))
        end = start + rng.choice((0, 0, 1, 1, 2, 6))
        repeated = written[start:end] * rng.choice((2, 5, 300))
        stray = chr(rng.randrange(rng.choice((0x80, 0x2400, 0x110000))))
        written = written[:start] + rng.choice(("", rng.choice(PIECES), repeated, stray)) + written[end:]
    return written


def sample(rng: random.Random) -> str:
    kind = rng.random()
    if kind < 0.2:
        return rng.choice(("", " ")).join(rng.choices(PIECES, k=rng.randint(0, 9)))
    written = filled("?", rng, rng.randint(1, 4))
    return written if kind < 0.6 else damaged(written, rng)


def read(written: str, rng: random.Random) -> None:
    role = rng.random()
    if role < 0.04:
        parse_domain(written.partition(" in ")[2])
    elif role < 0.08:
        parse_number(written.partition(" ")[0])
    else:
        claim, declared = (
            ("x > 0", [written]) if role < 0.18 else (written, ["e", "N > 0"] if role < 0.3 else [])
        )
        problem = parse_problem(claim, declared).problem
        for formula in (
            problem.goal.claim,
            *problem.goal.hypotheses,
            *(r.condition for r in problem.requirements),
        ):
            text(formula), latex(formula)


def fuzz(seconds: float, seed: int) -> Counter[str]:
    rng, outcomes = random.Random(seed), Counter[str]()
    end = time.process_time() + seconds
    while (began := time.process_time()) < end:
        written = sample(rng)
        try:
            read(written, rng)
            outcome = "read"
        except InputError:
            outcome = "refused"
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "sympy" not in Path(frame.filename).parts][-1]
            outcome = f"FAULT {type(error).__name__} in {frames[-1].name} from {ours.name}"
            if outcomes[outcome] < 3:
                print(outcome, ascii(written[:300]), flush=True)
        outcomes[outcome] += 1
        if time.process_time() - began > SLOW_SECONDS:
            outcomes["(of these, slow)"] += 1
            print(f"slow, {time.process_time() - began:.0f} s:", ascii(written[:300]), flush=True)
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600, help="processor time")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    sys.set_int_max_str_digits(0)
    outcomes = fuzz(options.seconds, options.seed)
    for outcome, count in outcomes.most_common():
        print(f"{count:9,} {outcome}")
    sys.exit(any(outcome.startswith("FAULT") for outcome in outcomes))


if __name__ == "__main__":
    main()
