"""A piece of the user's text, and what is known of its names from the texts that came with it."""

from dataclasses import dataclass, field

from symbolic.errors import InputError

_WINDOW = 45


@dataclass
class Vocabulary:
    """Shared by a claim, its declarations and its assumptions, so that a name means one thing in all."""

    declared: set[str] = field(default_factory=set)
    used: set[str] = field(default_factory=set)
    """Names that stand somewhere with no bracket after them, and so cannot be functions."""
    remarks: dict[str, None] = field(default_factory=dict)

    def knows(self, name: str) -> bool:
        return name in self.declared or name in self.used

    def remark(self, words: str) -> None:
        self.remarks[words] = None


def _visible(text: str) -> str:
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


@dataclass(frozen=True)
class Source:
    text: str
    vocabulary: Vocabulary

    def excerpt(self, start: int, end: int) -> str:
        words = " ".join(_visible(self.text[start:end]).split())
        return words if len(words) <= 200 else f"{words[:120]} ... {words[-60:]}"

    def error(self, message: str, position: int) -> InputError:
        """An error that shows the text with a caret under the place."""
        start, end = max(0, position - _WINDOW), position + _WINDOW
        before = ("..." if start else "") + _visible(self.text[start:position])
        after = _visible(self.text[position:end]) + ("..." if end < len(self.text) else "")
        return InputError(f"{message}\n  {before}{after}\n  {' ' * len(before)}^")
