"""Random claims whose truth is known by construction, each beside false twins that differ by a hair.

A law is a template. Its holes are filled with random expressions of a known range:
`a`, `b` are real; `p`, `q` are positive; `u` lies in (0, 1); `t` vanishes somewhere and takes both signs;
`k`, `m` are positive numbers and `c` is any number.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from random import Random

HAIR = "10^(-30)"
DOMAINS = {"x": "real", "y": "real", "v": "(0, oo)", "w": "(0, 1)"}


@dataclass(frozen=True)
class RandomCase:
    kind: str
    claim: str
    truth: str
    """One of "true", "false" (with a value everywhere), "undefined" (somewhere), or "unknown"."""
    assume: tuple[str, ...] = ()
    domains: tuple[tuple[str, str], ...] = ()

    @property
    def variables(self) -> dict[str, str]:
        names = set(re.findall(r"\b\w+\b", " ".join((self.claim, *self.assume))))
        return {name: domain for name, domain in (DOMAINS | dict(self.domains)).items() if name in names}


_GRAMMAR = {
    "a": """
        x; x; y; v; {a} + {c}; {a} + {a}; {a} - {a}; {a}*{a}; {c}*{a}; {a}^2; {a}^3; {a}/{p}; log({p});
        sin({a}); cos({a}); atan({a}); abs({a}); max({a}, {a}); min({a}, {c}); erf({a}); tanh({a});
        Phi_inv({u}); {p}
    """,
    "p": """
        v; v; w; exp(x); exp({a}); {k} + {a}^2; {p} + {p}; {k}*{p}; {p}/{p}; sqrt({p}); {p}^{c}; {p}^y;
        Phi({a}); phi({a}); cosh(x); {k} + abs({a})
    """,
    "u": "w; w; w^2; 1 - w; Phi({a}); 1/(1 + {p}); exp(-{p})",
    "t": """
        x; x - {c}; {k}*x + {c}; x - y; x^2 - {k}; x^3 - {c}; exp(x) - {k}; log(v) - {c}; v - {k};
        v*x - {c}; sin(x - {c}); x + {c}*y - 1; sqrt(v) - {k}; x - cos(x); Phi(x) - 1/2; x - pi
    """,
}
_PLAIN = {"a": "xxyv", "p": "vvw", "u": "w", "t": "x"}
_ALIASES = {"b": "a", "q": "p"}

IDENTITIES = {
    "algebra": """
        ({a} + {b})^2 == {a}^2 + 2*{a}*{b} + {b}^2; {a}^3 - {b}^3 == ({a} - {b})*({a}^2 + {a}*{b} + {b}^2);
        1/{p} + 1/{q} == ({p} + {q})/({p}*{q}); {p}/({p} + {q}) == 1 - {q}/({p} + {q})
    """,
    "powers": """
        ({p}*{q})^{a} == {p}^{a}*{q}^{a}; {p}^({a} + {b}) == {p}^{a}*{p}^{b};
        ({p}^{a})^{b} == {p}^({a}*{b}); sqrt({p}*{q}) == sqrt({p})*sqrt({q});
        log({p}*{q}) == log({p}) + log({q}); log({p}^{a}) == {a}*log({p}); exp({a}*log({p})) == {p}^{a};
        sqrt({p} + 1) - sqrt({p}) == 1/(sqrt({p} + 1) + sqrt({p}));
        log(1 + exp({a})) == {a} + log(1 + exp(-{a}))
    """,
    "kinks": """
        sqrt({a}^2) == abs({a}); max({a}, {b}) + min({a}, {b}) == {a} + {b};
        abs({a}*{b}) == abs({a})*abs({b}); max({a}, {b}) == ({a} + {b} + abs({a} - {b}))/2;
        max({a}, 0) - max(-{a}, 0) == {a}; piecewise(({a}, {a} > {b}), {b}) == max({a}, {b})
    """,
    "trigonometry": """
        sin({a})^2 + cos({a})^2 == 1; sin(2*{a}) == 2*sin({a})*cos({a}); cosh({a})^2 - sinh({a})^2 == 1;
        cos({a} + {b}) == cos({a})*cos({b}) - sin({a})*sin({b}); atan({p}) + atan(1/{p}) == pi/2;
        tanh({a}) == 1 - 2/(exp(2*{a}) + 1)
    """,
    "gaussian": """
        Phi({a}) + Phi(-{a}) == 1; 2*Phi({a}*sqrt(2)) == 1 + erf({a}); Phi_inv(1 - {u}) == -Phi_inv({u});
        phi({a} - {b}) == phi({a})*exp({a}*{b} - {b}^2/2); Phi(Phi_inv({u})) == {u};
        Psi({a})*phi({a}) == Phi({a})
    """,
    "limits": """
        limit(sin({k}*z)/z, z, 0) == {k}; limit((1 + {c}/z)^z, z, oo) == exp({c});
        limit(({p}^z - 1)/z, z, 0) == log({p}); limit((exp({a}*z) - 1 - {a}*z)/z^2, z, 0) == {a}^2/2;
        limit(sqrt(z^2 + {c}*z) - z, z, oo) == {c}/2;
        limit(({k}*z^2 + {a}*z)/({m}*z^2 + 1), z, oo) == {k}/{m}; limit(Phi({a} + {p}/z), z, 0, "+") == 1;
        limit(Phi({a} + {p}/z), z, 0, "-") == 0; limit(z*log(z)*{c}, z, 0, "+") == 0;
        limit(atan({p}*z), z, -oo) == -pi/2; limit(z*Phi({k}*z + {c})/phi({k}*z + {c}), z, -oo) == -1/{k};
        limit((1 - cos({k}*z))/z^2, z, 0) == {k}^2/2;
        limit(log(exp({k}*z) + exp({m}*z))/z, z, oo) == max({k}, {m});
        limit(abs({k}*z)/z, z, 0, "-") == -{k};
        limit((w*v^z + (1 - w)*{k}^z)^(1/z), z, 0) == v^w*{k}^(1 - w)
    """,
    "integrals": """
        integral(exp(-{k}*z), z, 0, oo) == 1/{k}; integral(z*exp(-v*z), z, 0, oo) == 1/v^2;
        integral(exp({c}*z)*phi(z), z, -oo, oo) == exp({c}^2/2); integral(z*phi(z), z, x, oo) == phi(x);
        integral(z^{k}, z, 0, v) == v^({k} + 1)/({k} + 1);
        integral(1/({k}^2 + z^2), z, 0, oo) == pi/(2*{k});
        integral(Phi({c} + {k}*z)*phi(z), z, -oo, oo) == Phi({c}/sqrt(1 + {k}^2));
        integral(1/sqrt(z), z, 0, v) == 2*sqrt(v);
        diff(integral(exp(-{k}*z^2), z, 0, x), x) == exp(-{k}*x^2)
    """,
}

# The left side is at least the right, and equal to it where t is 0.
CONTACTS = """
    exp({t}) >= 1 + {t}; {t}^2 >= 0; cosh({t}) >= 1 + {t}^2/2; cos({t}) >= 1 - {t}^2/2;
    abs({t}) >= abs(sin({t})); abs({t}) >= abs(atan({t})); {t}^2 >= log(1 + {t}^2);
    {t}*(Phi({t}) - 1/2) >= 0; phi(0) >= phi({t}); {t}*tanh({t}) >= 0;
    ({a} + {t})^2 + {a}^2 >= 2*{a}*({a} + {t}); exp({t}) + exp(-{t}) >= 2;
    (1 + {t}^2)^(1 + {k}) >= 1 + (1 + {k})*{t}^2; 1 + {t}^2/2 >= sqrt(1 + {t}^2);
    w*exp({t}) + 1 - w >= exp(w*{t}); max({t}, -{k}*{t}) >= 0; 1/4 >= Phi({t})*Phi(-{t});
    {t}*exp({t}) >= exp({t}) - 1; log(1 + exp({t})) >= log(2) + {t}/2;
    abs({t}) + abs({a}) >= abs({t} + {a})
"""

# The left side exceeds the right, by less than any constant somewhere far away.
ASYMPTOTES = """
    exp({k}*x + {c}) > 0; 1 > Phi({k}*x + {c}); phi({k}*v)/({k}*v) > Phi(-{k}*v); {k}/v > log(1 + {k}/v);
    Phi(-{k}*v) > {k}*v*phi({k}*v)/(1 + {k}^2*v^2); pi/2 > atan({k}*x + {c}); sqrt(x^2 + {k}) > x;
    1 > tanh(x + {c}); log(1 + exp({k}*x)) > max({k}*x, 0); exp({k}) > (1 + {k}/v)^v;
    phi(x + {c}) + (x + {c})*Phi(x + {c}) > 0; (v + {k})^(1/2) > v^(1/2); 1 > w^{k}
"""

# True where z > 0, and without a value at z = 0.
POLES = """
    {k}/{z} > 0; {z}/{z} == 1; log({z}) < {z}; {z} + 1/{z} >= 2; exp(log({z})) == {z}; sin({z})/{z} < 1;
    ({z}^2 + {k}*{z})/{z} == {z} + {k}; {z}^(-{k}) > 0; 0*log({z}) == 0; 1/(exp({z}) - 1) < 1/{z};
    {z}*log({z}) >= {z} - 1; Phi(Phi_inv({z}/(1 + {z}))) > 0; diff(sqrt({z}), x) > 0;
    integral(exp(-{z}*s), s, 0, oo) > 0
"""

# Rules that hold only on part of the line, or only for some limits.
FALLACIES = {
    "false": """
        sqrt({t}^2) == {t}; abs({t} + 1) == abs({t}) + 1; ({t}^2)^(3/2) == {t}^3; max({t}, 0)^2 == {t}^2;
        atan({t})*{t} > 0; sqrt({t}^2*{p}) == {t}*sqrt({p}); limit(Phi({t}*z), z, oo) == 1;
        limit(exp(-{t}^2*z), z, oo) == 0; limit(({t}^2*z + 1)/({t}^2*z + 2), z, oo) == 1;
        integral(abs(z), z, 0, {t}) == {t}^2/2; sign({t})^2 == 1; limit(atan({t}*z), z, oo) != 0;
        integral(exp(z^2), z, 0, {t}) >= 0; min({t}*{a}, {t}*({a} + 1)) == {t}*{a}
    """,
    "undefined": """
        log({t}^2) == 2*log({t}); sqrt({t})^2 == {t}; {t}*(1/{t}) == 1; 1/{t}^2 > 0; tan({k}*x)^2 >= 0;
        log(abs({t})) < abs({t}); limit(abs(z)/z*{k}, z, 0) == {k}; limit({k}/z, z, 0) == oo;
        ({t}^{k})^2 >= 0*log({t}); limit(atan({k}/z), z, 0) == pi/2; integral({k}/z^2, z, -1, 1) == -2*{k};
        integral({k}/z, z, -1, 1) == 0; integral({k}*z, z, -oo, oo) == 0; limit(sin({k}*z), z, oo) <= 1;
        diff(abs(x - {c}), x)^2 <= 1; diff(max(x, {c}), x) >= 0; integral(cos({k}*z), z, 0, oo) <= 1/{k}
    """,
}

INCREASING = """
    exp({z}); {z}^3; atan({z}); Phi({z}); {z} + {c}; {k}*{z}; tanh({z}); {z} + sin({z}); log(1 + exp({z}));
    {z}*abs({z}); Psi({z}); {z}/sqrt(1 + {z}^2); erf({z})
"""

# A smooth function of z, and its derivative in z.
SLOPES = """
    exp({z}), exp({z}); sin({z}), cos({z}); cos({z}), -sin({z}); atan({z}), 1/(1 + {z}^2);
    Phi({z}), phi({z}); phi({z}), -{z}*phi({z}); {z}^3, 3*{z}^2; log({k} + {z}^2), 2*{z}/({k} + {z}^2);
    {z}*exp(-{z}), (1 - {z})*exp(-{z}); sqrt(1 + {z}^2), {z}/sqrt(1 + {z}^2); {k}*{z} + {c}, {k};
    tanh({z}), 1 - tanh({z})^2; {k}^{z}, log({k})*{k}^{z}; {z}*Phi({z}) + phi({z}), Phi({z})
"""


class _Filler:
    """Gives each hole one random value, kept for as long as the filler is."""

    def __init__(self, rng: Random, depth: int, **given: str) -> None:
        self._rng, self._depth, self._holes = rng, depth, {name: f"({text})" for name, text in given.items()}

    def __call__(self, template: str) -> str:
        return re.sub(r"\{(\w)\}", self._hole, template)

    def _hole(self, match: re.Match) -> str:
        if match[1] not in self._holes:
            self._holes[match[1]] = _random(self._rng, _ALIASES.get(match[1], match[1]), self._depth)
        return self._holes[match[1]]


def _one_of(rng: Random, choices: str) -> str:
    return rng.choice(choices.split(";")).strip()


def _random(rng: Random, hole: str, depth: int) -> str:
    if hole in "ckm":
        number = Fraction(rng.randint(1, 12), rng.choice((1, 1, 2, 3, 4, 7, 10)))
        text = str(-number if hole == "c" and rng.random() < 0.5 else number)
    elif depth == 0 and hole != "t":
        text = rng.choice(_PLAIN[hole])
    else:
        template = _one_of(rng, _GRAMMAR[hole])
        text = re.sub(r"\{(\w)\}", lambda match: _random(rng, match[1], max(depth - 1, 0)), template)
    return text if text.isalnum() else f"({text})"


def _filler(rng: Random, **given: str) -> _Filler:
    return _Filler(rng, rng.choice((0, 1, 1, 1, 2)), **given)


def _twin(rng: Random, kind: str, law: str, variants: dict[str, str]) -> RandomCase:
    """The law or a twin of it, perhaps disguised by the same change to both sides."""
    left, right = law.split(next(op for op in (" == ", " >= ", " > ") if op in law))
    pattern, truth = rng.choice(list(variants.items()))
    if rng.random() < 0.25 and kind not in ("limits", "integrals"):
        extra = _random(rng, "a", 1)
        left, right = f"{left} + {extra}", f"{extra} + {right}"
    return RandomCase(kind, pattern.format(L=left, R=right, h=HAIR), truth)


_EQUAL = {
    "{L} == {R}": "true",
    "{L} >= {R}": "true",
    "{L} < {R} + {h}": "true",
    "{L} == {R} + {h}": "false",
    "{L} <= {R} - {h}": "false",
    "{L} > {R}": "false",
}
_TOUCHING = {
    "{L} >= {R}": "true",
    "not ({L} < {R})": "true",
    "{L} > {R} - {h}": "true",
    "{L} > {R}": "false",
    "{L} >= {R} + {h}": "false",
    "{L} != {R}": "false",
}
_APPROACHING = {"{L} > {R}": "true", "{L} != {R}": "true", "{L} >= {R} + {h}": "false", "{L} <= {R}": "false"}


def identity(rng: Random) -> RandomCase:
    kind = rng.choice(list(IDENTITIES))
    return _twin(rng, kind, _filler(rng)(_one_of(rng, IDENTITIES[kind])), _EQUAL)


def contact(rng: Random) -> RandomCase:
    return _twin(rng, "contacts", _filler(rng)(_one_of(rng, CONTACTS)), _TOUCHING)


def asymptote(rng: Random) -> RandomCase:
    return _twin(rng, "asymptotes", _filler(rng)(_one_of(rng, ASYMPTOTES)), _APPROACHING)


def pole(rng: Random) -> RandomCase:
    edge = _random(rng, "c", 0)
    claim = _filler(rng, z=f"{_random(rng, 'k', 0)}*(x - {edge})")(_one_of(rng, POLES))
    return rng.choice(
        (
            RandomCase("poles", claim, "true", domains=(("x", f"({edge}, oo)"),)),
            RandomCase("poles", claim, "true", assume=(f"x > {edge}",)),
            RandomCase("poles", f"x <= {edge} or {claim}", "true"),
            RandomCase("poles", claim, "undefined", domains=(("x", f"[{edge}, oo)"),)),
            RandomCase("poles", claim, "undefined", assume=(f"x > {edge} - {HAIR}",)),
            RandomCase("poles", f"x < {edge} or {claim}", "undefined"),
        )
    )


def fallacy(rng: Random) -> RandomCase:
    truth = rng.choice(list(FALLACIES))
    return RandomCase("fallacies", _filler(rng)(_one_of(rng, FALLACIES[truth])), truth)


def order(rng: Random) -> RandomCase:
    function = "{z}"
    for _ in range(rng.randint(1, 2)):
        function = _filler(rng, z=function)(_one_of(rng, INCREASING))
    low, high = (function.format(z=name) for name in "xy")
    claim, hypothesis, truth = rng.choice(
        (
            (f"{low} < {high}", "x < y", "true"),
            ("x <= y", f"{low} <= {high}", "true"),
            (f"{low} < {high}", "x <= y", "false"),
            (f"{low} <= {high}", f"x < y + {HAIR}", "false"),
            (f"{low} + {HAIR} < {high}", "x < y", "false"),
        )
    )
    return RandomCase("orders", claim, truth, (hypothesis,))


def _function_and_slope(rng: Random, variable: str, depth: int) -> tuple[str, str]:
    function, slope = variable, "1"
    for _ in range(depth):
        outer, factor = map(_filler(rng, z=function), _one_of(rng, SLOPES).split(", "))
        function, slope = outer, f"({factor})*{slope}"
    return function, slope


def derivative(rng: Random) -> RandomCase:
    function, slope = _function_and_slope(rng, "x", rng.randint(1, 3))
    return _twin(rng, "derivatives", f"diff({function}, x) == {slope}", _EQUAL)


def antiderivative(rng: Random) -> RandomCase:
    function, slope = _function_and_slope(rng, "z", rng.randint(1, 2))
    low, high = rng.choice(("0", "(-1)", "(1/2)")), rng.choice(("1", "x", "w"))
    ends = [re.sub(r"\bz\b", end, function) for end in (high, low)]
    return _twin(
        rng, "integrals", f"integral({slope}, z, {low}, {high}) == ({ends[0]}) - ({ends[1]})", _EQUAL
    )


def wild(rng: Random) -> RandomCase:
    """Nobody knows its truth, so only the reference can object to the verdict."""

    def relation() -> str:
        left = _random(rng, rng.choice("aapt"), rng.randint(1, 2))
        if rng.random() < 0.3:
            left = _one_of(rng, "log({0}); sqrt({0}); 1/{0}; {0}^(1/3); {0}^y; tan({0})").format(left)
        return f"{left} {rng.choice(('<', '<=', '>', '>=', '!='))} {_random(rng, rng.choice('apuc'), 1)}"

    claim = (
        relation() if rng.random() < 0.6 else f"{relation()} {rng.choice(('and', 'or', 'or'))} {relation()}"
    )
    return RandomCase("wild", claim, "unknown", tuple(relation() for _ in range(rng.choice((0, 1, 1, 2)))))


_MAKERS: dict[Callable[[Random], RandomCase], int] = {
    identity: 14,
    contact: 8,
    asymptote: 3,
    pole: 4,
    fallacy: 3,
    order: 2,
    derivative: 2,
    antiderivative: 1,
    wild: 7,
}


def random_cases(seed: int) -> Iterator[RandomCase]:
    """Distinct cases without end."""
    rng, seen = Random(seed), set()
    while True:
        (make,) = rng.choices(list(_MAKERS), list(_MAKERS.values()))
        if (case := make(rng)) not in seen:
            seen.add(case)
            yield case
