"""How a name is typeset: `sigma_T`, `d1`, `k_star`, `x_hat`, `PD`. Whatever it holds, it stays text."""

import re
import unicodedata

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = frozenset(f"{_LOWER} {_UPPER} ell".split())
GREEK_LETTERS = {
    unicodedata.lookup(
        f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {name.upper().replace('MBD', 'MD')}"
    ): name
    for name in GREEK - {"ell"}
} | {"ς": "sigma", "∆": "Delta", "ℓ": "ell"}
ACCENTS = ("hat", "bar", "tilde", "dot", "ddot", "check", "underline")
MARKS = {"star": "*", "prime": r"\prime"}

_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{letter: rf"\ensuremath{{\{name}}}" for letter, name in GREEK_LETTERS.items()},
    **dict(zip("–—−‘’“”§", ("--", "---", "-", "`", "'", "``", "''", r"\S{}"), strict=True)),
}


def _escaped(character: str) -> str:
    if character in _ESCAPES or character.isascii():
        return _ESCAPES.get(character, character if character.isprintable() else " ")
    # pdfLaTeX stops at a character that its fonts lack, so only the common accents are kept.
    letter = unicodedata.normalize("NFD", character)[0]
    if letter.isascii() and letter.isalpha():
        return character if character <= "ÿ" else letter
    return character if character in "ßæÆøØłŁœŒ" else rf"[U+{ord(character):04X}]"


def escape_latex(words: str) -> str:
    """Text that LaTeX, in text mode, prints as it stands."""
    return "".join(map(_escaped, words))


def _word(word: str) -> str:
    if word in GREEK:
        return "\\" + word
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def latex_name(name: str, subscripts: tuple[str, ...] = (), primes: int = 0) -> str:
    """The name in math mode, with any further subscripts and primes."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):
        below = f"_{{{','.join(subscripts)}}}" if subscripts else ""
        return rf"\text{{{escape_latex(name)}}}" + "'" * primes + below
    stem, *parts = name.split("_")
    if numbered := re.fullmatch(r"([A-Za-z]+)(\d+)", stem):
        stem, parts = numbered[1], [numbered[2], *parts]
    typeset = _word(stem)
    for accent in (part for part in parts if part in ACCENTS):
        typeset = rf"\{accent}{{{typeset}}}"
    lower = [_word(part) for part in parts if part not in ACCENTS and part not in MARKS] + list(subscripts)
    upper = [MARKS[part] for part in parts if part in MARKS] + [r"\prime"] * primes
    if lower:
        typeset += f"_{{{','.join(lower)}}}"
    return typeset + (f"^{{{''.join(upper)}}}" if upper else "")
