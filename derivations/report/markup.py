"""Mathematics and users' words in each format. Words always stay words."""

import html
import re
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from derivations.report.content import MEANINGS
from derivations.report.notation import Math
from symbolic.printing import escape_latex

# Past these lengths a formula is of no use to a reader, and TeX overflows.
_LONGEST_TYPESET = 3000
_LONGEST_TEXT = 1500
_LONGEST_UNBROKEN = 80
_BREAKS = frozenset("+\N{MINUS SIGN}=<>≤≥≠⇒")
_OPENERS = frozenset("([,=<>≤≥≠→⇒")


def mathml(formula: Math) -> Markup:
    return _mathml(formula.latex) or Markup("<code>{}</code>").format(_abridged(formula.text))


@lru_cache(maxsize=8192)
def _mathml(latex: str) -> Markup | None:
    if not latex or len(latex) > _LONGEST_TYPESET:
        return None
    (row,) = convert_to_element(latex)
    pieces = _pieces(row) if len(latex) > _LONGEST_UNBROKEN else [row]
    return Markup("<wbr>".join(f'<math displaystyle="true">{_serialised(piece)}</math>' for piece in pieces))


def _pieces(row: Element) -> list[Element]:
    """Browsers never break a formula, so it is cut before each of its outermost signs."""
    pieces = [Element("mrow")]
    for child in row:
        before = pieces[-1][-1] if len(pieces[-1]) else None
        if child.tag == "mo" and _words(child) in _BREAKS and before is not None and before.tag != "mo":
            child.set("form", "infix")
            pieces.append(Element("mrow"))
        pieces[-1].append(child)
    return pieces


def _serialised(element: Element, opening: bool = False) -> str:
    """The converter's own serialiser unescapes its text, which would let markup through."""
    tag, attributes, words = element.tag, dict(element.attrib), _words(element)
    if tag == "mi" and len(words) == 1 and "Α" <= words <= "Ω":
        attributes["mathvariant"] = "normal"
    if tag == "mo" and words in "()[]":
        attributes.setdefault("stretchy", "false")
    if tag == "mo" and opening and words == "\N{MINUS SIGN}":
        attributes.setdefault("form", "prefix")
    if tag == "msub" and _words(element[0]) == "lim":
        tag = "munder"
    if tag == "msup" and set("".join(map(_words, element[1].iter()))) == {"\N{PRIME}"}:
        tag = "mrow"  # a prime's glyph is raised already
    children = (
        _serialised(child, before is None or (before.tag == "mo" and _words(before) in _OPENERS))
        for before, child in zip([None, *element], element, strict=False)
    )
    written = "".join(f' {name}="{html.escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{written}>{html.escape(words)}{''.join(children)}</{tag}>"


def _words(element: Element) -> str:
    return html.unescape(element.text or "")


def _abridged(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]} ..."


class _Ready(str):
    """Text that is already in the target format."""


def _tex_math(formula: Math) -> str:
    if len(formula.latex) > _LONGEST_TYPESET // 3:
        return _Ready(rf"{{\footnotesize\raggedright\ttfamily {escape_latex(_abridged(formula.text))}\par}}")
    return _Ready(rf"\fitted{{{formula.latex}}}")


def _markdown_math(formula: Math) -> str:
    if len(formula.latex) > _LONGEST_TYPESET or "`" in formula.latex:
        return _abridged(formula.text)
    return _Ready(f"$`{formula.latex}`$")


def _markdown_words(words: str) -> str:
    plain = html.escape(" ".join(words.split()), quote=False)
    # As entities, signs stay text in tables and HTML blocks too, and start no link or mention.
    plain = re.sub(
        r"[\\`*\[\]|$~@!]|(?<!&)#|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])|:(?=//)",
        lambda sign: f"&#{ord(sign[0])};",
        plain,
    )
    return re.sub(r"^(\d*)([-+=.)])(?![0-9])", lambda start: f"{start[1]}&#{ord(start[2])};", plain)


def environment(format: str) -> Environment:
    """Templates for "html", "latex" or "markdown", in which every value is escaped unless marked ready."""
    options: dict[str, Any] = {"autoescape": True}
    if format != "html":
        # A bracket at the start of a cell or an item would be read as an option.
        escape = (
            (lambda words: escape_latex(words).replace("[", "{[}")) if format == "latex" else _markdown_words
        )
        options = {"finalize": lambda value: value if isinstance(value, _Ready) else escape(str(value))}
    if format == "latex":
        marks = {"block": ("<%", "%>"), "variable": ("<<", ">>"), "comment": ("<#", "#>")}
        for kind, (start, end) in marks.items():
            options |= {f"{kind}_start_string": start, f"{kind}_end_string": end}
    templates = Environment(
        loader=PackageLoader("derivations.report"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    templates.filters["math"] = {"html": mathml, "latex": _tex_math, "markdown": _markdown_math}[format]
    templates.filters["ready"] = _Ready
    templates.globals.update(meanings=MEANINGS, Math=Math)
    return templates
