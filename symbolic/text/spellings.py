"""The ways in which people write each token."""

from symbolic.printing.names import GREEK


def _table(*rows: tuple[str, str, str]) -> dict[str, tuple[str, str]]:
    return {spelling: (kind, value) for kind, value, spellings in rows for spelling in spellings.split()}


OPERATORS = _table(
    ("SIGN", "+", "+"),
    ("SIGN", "-", "- − – ‐ ‑ ‒"),
    ("TIMES", "*", r"* × · ⋅ ∙ ∗ • \cdot \times \ast"),
    ("OVER", "/", r"/ ÷ ∕ ⁄ \div"),
    ("CARET", "^", "^ ** ˆ"),
    ("UNDER", "_", "_"),
    ("COMMA", ",", ", ;"),
    ("RELATION", "<", r"< \lt"),
    ("RELATION", ">", r"> \gt"),
    ("RELATION", "<=", r"<= =< ≤ ⩽ ≦ \le \leq \leqslant \leqq"),
    ("RELATION", ">=", r">= ≥ ⩾ ≧ \ge \geq \geqslant \geqq"),
    ("RELATION", "==", r"== = ≡ \equiv"),
    ("RELATION", "!=", "!= <> ~= ≠ =\u0338 \u0338= " r"\ne \neq \not="),
    ("IN", "in", r"∈ \in"),
    ("AND", "and", r"&& ∧ \land \wedge"),
    ("OR", "or", r"∨ \lor \vee"),
    ("NOT", "not", r"¬ \neg \lnot"),
    ("IMPLIES", "implies", r"=> ==> ⇒ ⟹ \implies \Rightarrow \Longrightarrow"),
    ("IFF", "iff", r"<=> <==> ⇔ ⟺ \iff \Leftrightarrow \Longleftrightarrow"),
    ("TO", "+-", r"-> → ⟶ \to \rightarrow \longrightarrow"),
    ("TO", "+", r"↓ ↘ \downarrow \searrow"),
    ("TO", "-", r"↑ ↗ \uparrow \nearrow"),
    ("INFINITY", "oo", r"∞ \infty"),
    ("EULER", "e", "ⅇ"),
    ("REALS", "real", "ℝ"),
    ("OPEN", "(", "("),
    ("CLOSE", "(", ")"),
    ("OPEN", "[", r"[ \lbrack"),
    ("CLOSE", "[", r"] \rbrack"),
    ("OPEN", "{", "{"),
    ("CLOSE", "{", "}"),
    ("OPEN", r"\{", r"\{ \lbrace"),
    ("CLOSE", r"\{", r"\} \rbrace"),
    ("BAR", "either", r"| ∣ \vert"),
    ("BAR", "open", r"\lvert"),
    ("BAR", "close", r"\rvert"),
    ("NAME", "sqrt", r"√ \sqrt"),
    ("FRAC", "frac", r"\frac \dfrac \tfrac \cfrac \nicefrac"),
    ("PARTIAL", "partial", r"∂ \partial"),
    ("LIM", "lim", r"\lim"),
    ("INTEGRAL", "int", r"∫ \int"),
    ("COLUMN", "&", "&"),
    ("ROW", "row", "\\\\"),
)

KEYWORDS = _table(
    ("AND", "and", "and AND"),
    ("OR", "or", "or OR"),
    ("NOT", "not", "not NOT"),
    ("IMPLIES", "implies", "implies"),
    ("IFF", "iff", "iff"),
    ("IN", "in", "in"),
    ("INFINITY", "oo", "oo inf Inf infinity Infinity infty"),
    ("TRUTH", "true", "true True otherwise else"),
    ("TRUTH", "false", "false False"),
    ("REALS", "real", "real reals Reals"),
)

FUNCTION_NAMES = {
    **{name: name for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")},
    **{name: name for name in ("erf", "erfc", "abs", "sign", "min", "max", "log2", "log10")},
    **{name: name for name in ("Phi", "phi", "Phi_inv", "Psi", "Phi2")},
    **{name: name for name in ("piecewise", "diff", "limit", "integral")},
    **{name.capitalize(): name for name in ("exp", "log", "sqrt", "abs", "min", "max", "piecewise")},
    "ln": "log",
    "log_e": "log",
    "log_2": "log2",
    "log_10": "log10",
    "arctan": "atan",
    "sgn": "sign",
    "Phi_2": "Phi2",
    "N": "Phi",
    "lim": "limit",
    "integrate": "integral",
}
ALSO_VARIABLES = frozenset({"phi", "Phi", "Psi", "N", "Phi_2", "Phi2"})
"""Names of functions that papers also give to parameters."""

GREEK_COMMANDS = {name: name for name in GREEK} | {
    f"var{name}": name for name in ("epsilon", "theta", "kappa", "rho", "sigma", "phi")
}
ACCENT_COMMANDS = {name: name for name in ("hat", "bar", "tilde", "dot", "ddot", "check", "underline")} | {
    "widehat": "hat",
    "widetilde": "tilde",
    "overline": "bar",
}
COMBINING_ACCENTS = {
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0305": "bar",
    "\u0307": "dot",
    "\u0308": "ddot",
    "\u030c": "check",
    "\u0332": "underline",
}
UPRIGHT_COMMANDS = ("mathrm", "text", "textrm", "textit", "mathit", "mathsf", "mbox", "operatorname")

SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣʸᵃᵇᵏᵐᵖʳᵗᵀ", "0123456789+-()nixyabkmprtT", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜₓ", "0123456789aehijklmnoprstx", strict=True))

ADVICE = {
    "%": "A percent sign belongs straight after a number, as in 5%.",
    "!": "Factorials are not supported. For negation write 'not', and for inequality '!='.",
    **dict.fromkeys(
        ("≈", "≃", "~", r"\approx", r"\simeq", r"\sim"), "State the tolerance: abs(a - b) < 0.001."
    ),
    **dict.fromkeys(("±", r"\pm", r"\mp"), "Write the two cases out, joined by 'or'."),
    **dict.fromkeys(("∑", "∏", r"\sum", r"\prod"), "Write the terms out, or use a Python derivation."),
    **dict.fromkeys(("∀", r"\forall"), "A claim is already about every value; give ranges with --var."),
    **dict.fromkeys((r"\mathbb", r"\mathcal", r"\mathbf", r"\boldsymbol"), "Give it a plain name."),
}
