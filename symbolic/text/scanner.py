"""From characters to tokens. Each token keeps its place in the text, for carets and excerpts."""

import re
import unicodedata

from symbolic.printing.names import GREEK, GREEK_LETTERS, latex_name
from symbolic.text import sizes
from symbolic.text import spellings as spelt
from symbolic.text.source import Source
from symbolic.text.tokens import Token, token

_UPRIGHT = "|".join(spelt.UPRIGHT_COMMANDS)
_IGNORED = re.compile(
    r"""(?: [\s$\u200b-\u200f\u2060-\u2064\ufeff\u00ad] | ~(?!=) | \\[,;:!>\ ()\[\]]
    | \\(?:label|tag|hspace|phantom)\*?\{[^{}]*\}
    | \\(?:begin|end)\{(?:equation|align|aligned|gather|multline|split|eqnarray|displaymath|math)\*?\}
    | \\(?:left|right)\.
    | \\(?:q?quad|(?:display|text|script)style|(?:no)?limits|nonumber|notag|enspace|thinspace)(?![A-Za-z])
    )+""",
    re.VERBOSE,
)
_SIZED = re.compile(r"\\(left|right|[bB]igg?[lr]?)(?![A-Za-z])\s*")
_NUMBER = re.compile(
    r"(?:[0-9]+(?:\.[0-9]+|\.(?![.A-Za-z]))?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?(?:(?: |\\,)?\\?%)?"
)
_STRING = re.compile(r"""["'“”‘’](\+-|[-+−])["'“”‘’]""")
_COMMAND = re.compile(r"\\not=|\\[A-Za-z]+|\\.?", re.DOTALL)
_OPERATOR = re.compile("|".join(map(re.escape, sorted(spelt.OPERATORS, key=len, reverse=True))))
_CASES = re.compile(r"\\(begin|end)\{d?cases\}")
_REALS = re.compile(r"\\mathbb\s*(?:\{R\}|R)")
_WORDS = re.compile(rf"\\(?:{_UPRIGHT})\*?\s*\{{((?:[^{{}}\\]|\\[_ ,;])*)\}}|\{{\\rm\s+(\w+)\}}")
_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*")
_LETTERS = re.compile(r"([A-Za-z]+)([0-9]*)")
_DIGITS = re.compile(r"[0-9]+")
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SUBSCRIPT = re.compile(rf"_\s*({_BRACED}|\\(?:{_UPRIGHT})\{{[^{{}}]*\}}|\\[A-Za-z]+|[A-Za-z0-9]+|[^\W_])")
_POWER_THEN_SUBSCRIPT = re.compile(rf"\^(?:[A-Za-z0-9]|\\[A-Za-z]+|{_BRACED})(?=_)")
_MARK = r"[*∗]|\\(?:ast|star|prime)(?![A-Za-z])"
_MARKS = re.compile(rf"\^\s*(?:{_MARK}|\{{(?:\s*(?:{_MARK}))+\s*\}})|['′″’]+")
_LOST_BACKSLASH = re.compile(
    "[\a\b]|\f(?=rac)|\v(?=ar|ee|ert)|\r(?=ho|ight|vert)"
    "|\t(?=heta|au|imes|ext|an|ilde|frac|o\\b)|\n(?=eq|[ue]\\b)"
)
_CONDITIONAL = frozenset({"if", "for", "when", "whenever", "where", "given", "with", "provided"})
_KEPT = frozenset({*spelt.OPERATORS, *spelt.SUPERSCRIPTS, *spelt.SUBSCRIPTS, *GREEK_LETTERS})


def _plain(character: str) -> str:
    """The ordinary form of a character from a PDF, such as x for a mathematical italic x."""
    if character.isascii() or character in _KEPT:
        return character
    normal = unicodedata.normalize("NFKC", character)
    tag = unicodedata.decomposition(character)
    return normal if len(normal) == 1 and not tag.startswith(("<super>", "<sub>", "<circle>")) else character


def is_latex(text: str) -> bool:
    """In LaTeX each letter is a name of its own. Someone who types * between factors does not mean that."""
    return bool(re.search(r"[\\${]", text)) and not re.search(r"[\w)]\s*\*+\s*[\w(\\]", text)


def scan(source: Source, declaring: bool = False) -> list[Token]:
    sizes.check_length(source.text)
    if lost := _LOST_BACKSLASH.search(source.text):
        message = "A backslash was lost here. In JSON and in Python strings, write it twice."
        raise source.error(message, lost.start())
    return _Scanner(source, is_latex(source.text) and not declaring).run()


class _Scanner:
    def __init__(self, source: Source, by_letter: bool) -> None:
        self.source, self.vocabulary, self.by_letter = source, source.vocabulary, by_letter
        self.text = "".join(map(_plain, source.text))
        self.at = 0
        self.tokens: list[Token] = []
        self.read_early: dict[int, int] = {}
        """Subscripts that follow an exponent are read with their name; this says where each ends."""

    def run(self) -> list[Token]:
        readers = (self._number, self._string, self._environment, self._name, self._operator, self._raised)
        while self.at < len(self.text):
            if self.at in self.read_early:
                self.at = self.read_early[self.at]
            elif not self._take(_IGNORED) and not self._full_stop() and not any(read() for read in readers):
                raise self._stray()
        return self.tokens

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def _emit(self, kind: str, value: str, start: int) -> bool:
        self.tokens.append(token(kind, value, start, self.at))
        return True

    def _full_stop(self) -> bool:
        """Skip the punctuation that ends a displayed equation."""
        if self.text[self.at] not in ".,;":
            return False
        rest = _IGNORED.match(self.text, self.at + 1)
        if (rest.end() if rest else self.at + 1) < len(self.text):
            return False
        self.at = len(self.text)
        return True

    def _stray(self) -> Exception:
        command = _COMMAND.match(self.text, self.at)
        found = command[0] if command else self.text[self.at]
        if command:
            shown = f"The LaTeX command {self.source.excerpt(*command.span())}"
        elif found.isascii() and found.isprintable():
            shown = f"The character {found!r}"
        else:
            shown = f"The character U+{ord(found):04X} ({unicodedata.name(found, 'unnamed').lower()})"
        advice = spelt.ADVICE.get(found, "Remove it, or write it out in plain text.")
        return self.source.error(f"{shown} is not understood here. {advice}", self.at)

    def _number(self) -> bool:
        start = self.at
        if self._in_short_fraction() and self.text[start] in "0123456789":
            self.at += 1
            return self._emit("NUMBER", self.text[start], start)
        if match := self._take(_NUMBER):
            letter = re.search("[eE](?=[-+−])", match[0])
            if letter and (self.by_letter or self.vocabulary.knows(letter[0])):
                self.vocabulary.remark(f"Read {match[0]} as one number, with a power of ten.")
            return self._emit("NUMBER", re.sub(r"[\\, ]", "", match[0]).replace("−", "-"), start)
        top, slash, bottom = unicodedata.normalize("NFKC", self.text[start]).partition("⁄")
        if slash and top and bottom:
            self.at += 1
            return self._emit("NUMBER", f"{top}/{bottom}", start)
        return False

    def _in_short_fraction(self) -> bool:
        r"""In \frac12 each digit is an argument."""
        kinds = [each.type for each in self.tokens[-2:]]
        return kinds[-1:] == ["FRAC"] or kinds in (["FRAC", "NUMBER"], ["FRAC", "NAME"])

    def _string(self) -> bool:
        match = self._take(_STRING)
        return bool(match and self._emit("STRING", match[1].replace("−", "-"), match.start()))

    def _environment(self) -> bool:
        if match := self._take(_CASES):
            return self._emit("CASES" if match[1] == "begin" else "END_CASES", "cases", match.start())
        match = self._take(_REALS)
        return bool(match and self._emit("REALS", "real", match.start()))

    def _operator(self) -> bool:
        start = self.at
        size = self._take(_SIZED)
        match = _COMMAND.match(self.text, self.at) or _OPERATOR.match(self.text, self.at)
        if not match or match[0] not in spelt.OPERATORS:
            if size:
                raise self.source.error(f"Expected a bracket after {size[0].strip()}.", start)
            return False
        self.at = match.end()
        kind, value = spelt.OPERATORS[match[0]]
        if kind == "BAR" and size:
            value = "open" if size[1].endswith(("left", "l")) else "close" if size[1][-1] in "tr" else value
        return self._emit(kind, value, start)

    def _raised(self) -> bool:
        """A run of superscript characters is a bracketed exponent."""
        start = self.at
        while self.text[self.at : self.at + 1] in spelt.SUPERSCRIPTS:
            self.at += 1
        if self.at == start:
            return False
        lowered = "".join(spelt.SUPERSCRIPTS[character] for character in self.text[start : self.at])
        self.tokens += [token("CARET", "^", start, start), token("OPEN", "{", start, start)]
        for part in re.finditer(r"\d+|.", lowered):
            kind, value = spelt.OPERATORS.get(part[0], ("NUMBER" if part[0].isdigit() else "NAME", part[0]))
            self.tokens.append(token(kind, value, start + part.start(), start + part.end()))
        return self._emit("CLOSE", "{", self.at - 1)

    def _name(self) -> bool:
        start = self.at
        if words := self._take(_WORDS):
            return self._upright(words)
        if self.text[start].isascii() and self.text[start].isalpha():
            return self._typed()
        parts = self._special_stem()
        if parts is None:
            self.at = start
            return False
        return self._finish(parts, start, typed=False)

    def _upright(self, match: re.Match[str]) -> bool:
        r"""\text{...} holds one name, or words such as "and" and "otherwise"."""
        words = re.sub(r"\\[ ,;]|[~,.]", " ", match[1] or match[2] or "").replace(r"\_", "_").split()
        if words and words[0] in _CONDITIONAL:
            self._condition_follows(match.start())
            del words[0]
        if all(word in spelt.KEYWORDS for word in words):
            for word in words:
                self._emit(*spelt.KEYWORDS[word], match.start())
            return True
        if len(words) > 1 or not _IDENTIFIER.fullmatch(words[0]):
            raise self.source.error(
                "Only a name, 'and', 'or' or 'not' may stand here as text.", match.start()
            )
        if words == ["e"] and not self.text.startswith("_", self.at):
            return self._emit("EULER", "e", match.start())
        return self._finish(words, match.start(), typed=False)

    def _condition_follows(self, start: int) -> bool:
        """Inside `cases`, "if" says nothing. Elsewhere, what follows it must not pass for a factor."""
        if not self.tokens or self.tokens[-1].type != "COLUMN":
            raise self.source.error("Give a condition with --assume, or write CONDITION => CLAIM.", start)
        return True

    def _is_word(self, word: str) -> bool:
        return self.vocabulary.knows(word) or word in spelt.FUNCTION_NAMES or word in spelt.KEYWORDS

    def _typed(self) -> bool:
        start = self.at
        whole, letters = _IDENTIFIER.match(self.text, start), _LETTERS.match(self.text, start)
        assert whole and letters
        if self.text.startswith("lim_", start) and not self.vocabulary.knows(whole[0]):
            self.at += 3
            return self._emit("LIM", "lim", start)
        if whole[0] in _CONDITIONAL and whole[0] not in self.vocabulary.declared:
            self.at = whole.end()
            return self._condition_follows(start)
        if not self.by_letter or self._is_word(whole[0]):
            self.at = whole.end()
            if whole[0] in spelt.KEYWORDS and whole[0] not in self.vocabulary.declared:
                return self._emit(*spelt.KEYWORDS[whole[0]], start)
            return self._finish([whole[0]], start, typed=True)
        run = letters[1]
        called = len(run) > 3 and self.text.startswith(("(", r"\left("), letters.end())
        if len(run) > 1 and not (self._is_word(run) or run in GREEK or called):
            if not re.fullmatch("d[a-z]", run) or not re.search(r"\\int|\\frac\s*\{\s*d", self.text):
                self.vocabulary.remark(
                    f"Read {run} as the product {'*'.join(run)}, as LaTeX does. "
                    rf"For one name, declare it or write \mathrm{{{run}}}."
                )
            for letter in run[:-1]:
                self.at += 1
                self._emit("NAME", letter, self.at - 1)
        start, self.at = self.at, letters.end()
        return self._finish([self.text[start : self.at]], start, typed=False)

    def _special_stem(self, depth: int = 0) -> list[str] | None:
        """A Greek or accented letter, or a function's command."""
        character = self.text[self.at : self.at + 1]
        if character in GREEK_LETTERS:
            self.at += 1
            digits = self._take(_DIGITS)
            return [GREEK_LETTERS[character] + (digits[0] if digits else "")]
        letter, *marks = list(unicodedata.normalize("NFD", character or " "))
        if len(marks) == 1 and marks[0] in spelt.COMBINING_ACCENTS and letter.isascii() and letter.isalpha():
            self.at += 1
            return [letter, spelt.COMBINING_ACCENTS[marks[0]]]
        command = self._take(_COMMAND)
        name = command[0][1:] if command else ""
        if name in spelt.GREEK_COMMANDS:
            plain = spelt.GREEK_COMMANDS[name]
            if name != plain and plain != "phi" and f"\\{plain}" in self.text:
                self.vocabulary.remark(f"Read both \\{name} and \\{plain} as the one name {plain}.")
            return [plain]
        if name in spelt.FUNCTION_NAMES and f"\\{name}" not in spelt.OPERATORS:
            return [name]
        return self._accented(name, depth) if name in spelt.ACCENT_COMMANDS and depth < 4 else None

    def _accented(self, accent: str, depth: int) -> list[str]:
        start = self.at
        self._take(_IGNORED)
        braced = self._take(re.compile(r"\{\s*"))
        word = self._take(_WORDS) or self._take(re.compile(r"([A-Za-z]+[0-9]*)" if braced else r"([A-Za-z])"))
        parts = [word[1] or word[2] or ""] if word else self._special_stem(depth + 1)
        if parts and _IDENTIFIER.fullmatch(parts[0]):
            parts += [spelt.ACCENT_COMMANDS[accent], *(self._subscript() if braced else [])]
            if not braced or self._take(re.compile(r"\s*\}")):
                return parts
        raise self.source.error(rf"\{accent} must be over a single name, as in \{accent}{{x}}.", start)

    def _subscript(self) -> list[str]:
        start = self.at
        while self.text[self.at : self.at + 1] in spelt.SUBSCRIPTS:
            self.at += 1
        if self.at > start:
            return ["".join(spelt.SUBSCRIPTS[character] for character in self.text[start : self.at])]
        match = self._take(_SUBSCRIPT)
        if not match:
            return []
        written = match[1]
        if self.by_letter and written.isalnum() and not written.isdigit() and written not in ("max", "min"):
            digits = _DIGITS.match(written)
            first = digits[0] if digits else written[0]
            if first != written:
                self.vocabulary.remark(f"In _{written}, took only {first} as the subscript, as LaTeX does.")
            written, self.at = first, match.start(1) + len(first)
        written = re.sub(rf"\\(?:{_UPRIGHT}|rm)(?![A-Za-z])|\\[,;! ]|[{{}}]", " ", written)
        written = re.sub(r"[-−]", " minus ", written.replace("+", " plus "))
        pieces = re.findall(r"\\[A-Za-z]+|[A-Za-z0-9]+|[^\s,_]", written)
        parts = [GREEK_LETTERS.get(p) or spelt.GREEK_COMMANDS.get(p.removeprefix("\\"), p) for p in pieces]
        if not parts or not all(part.isascii() and part.isalnum() for part in parts):
            raise self.source.error("A subscript may hold only letters, digits, commas, + and -.", start)
        return parts

    def _finish(self, parts: list[str], start: int, typed: bool) -> bool:
        """Read the accents, subscripts and stars after a stem, which are all part of the name."""
        bare, marks = self.at, []
        while True:
            if accent := spelt.COMBINING_ACCENTS.get(self.text[self.at : self.at + 1]):
                parts.append(accent)
                self.at += 1
            elif match := self._take(_MARKS):
                found = re.findall(r"[*∗'′’]|ast|star|prime", match[0].replace("″", "′′"))
                marks += ["star" if mark in ("*", "∗", "ast", "star") else "prime" for mark in found]
            elif below := self._subscript():
                parts += below
            else:
                break
        end = self.at
        # Typed, x^k_1 is x to the power k_1.
        typed_exponent = not self.by_letter and self.text[end + 1 : end + 2].isalpha()
        if not typed_exponent and self._take(_POWER_THEN_SUBSCRIPT):
            after_power = self.at
            if below := self._subscript():
                parts += below
                self.read_early[after_power] = self.at
            self.at = end
        name = "_".join(parts + marks)
        if name != parts[0]:
            self._check_marked(parts[0], name, start)
        return self._emit("NAME", name if typed and end == bare else self._as_known(name), start)

    def _check_marked(self, stem: str, name: str, start: int) -> None:
        r"""A function with a subscript or a prime, as in \log_b x, must not pass for a factor."""
        is_function = stem in spelt.FUNCTION_NAMES and stem not in spelt.ALSO_VARIABLES
        is_declared = {name, self.source.text.strip()} & self.vocabulary.declared
        if is_function and name not in spelt.FUNCTION_NAMES and not is_declared:
            advice = "Write log(x, base)" if stem == "log" else f"Write {stem}(...) with nothing attached"
            written = self.source.excerpt(start, self.at)
            raise self.source.error(
                f"Unknown function '{written}'. {advice}, or declare it as a name.", start
            )

    def _as_known(self, name: str) -> str:
        """The name already in use that is typeset the same way: d1 for d_{1}."""
        if self.vocabulary.knows(name) or not re.search(r"[_0-9]", name):
            return name
        typeset = latex_name(name)
        known = (*self.vocabulary.declared, *self.vocabulary.used)
        return min(
            (other for other in known if other[0] == name[0] and latex_name(other) == typeset), default=name
        )
