"""Numbers as they stand in the cells of a table."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

_SIGNS = str.maketrans("−–‒’", "---'", "$€£¥\u200b\u200e\u200f\ufeff")
_NUMBER = re.compile(r"([-+]?) ?([0-9.,](?:[0-9.,' ]*[0-9.,])?)(?:[eEdD]([-+]?[0-9]{1,4}))? ?(%?)(-?)")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])(?:[0-9]{2,3}\1)*[0-9]{3}")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\- {mark}]") for mark in ".,"}


class BadNumber(ValueError):
    """The message continues a sentence that names the cell."""


class AmbiguousNumber(BadNumber):
    """It is a number, but which one depends on the decimal mark."""


def _parts(cell: str) -> tuple[bool, str, int] | None:
    """Whether it is negative, its digits and separators, and the power of ten that multiplies them."""
    if not cell.isascii() and any(unicodedata.category(character) == "No" for character in cell):
        return None
    written = unicodedata.normalize("NFKC", cell).translate(_SIGNS).strip().removeprefix("'")
    if quoted := re.fullmatch(r'="(.*)"', written):
        written = quoted[1]
    bracketed = written[:1] + written[-1:] == "()"
    match = _NUMBER.fullmatch((written[1:-1] if bracketed else written).strip())
    if not match or bracketed + bool(match[1]) + bool(match[5]) > 1:
        return None
    return bracketed or "-" in (match[1], match[5]), match[2], int(match[3] or 0) - 2 * bool(match[4])


def _evident_mark(digits: str) -> str | None:
    """The decimal mark that these digits show; "" if they have none, and None if they read two ways."""
    if _EITHER_WAY.fullmatch(digits):
        return None
    marks = re.findall("[.,]", digits)
    return "" if not marks or _GROUPED.fullmatch(digits) else marks[-1]


def marks_shown(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that some of these cells can only be using."""
    found = (_parts(cell) for cell in set(cells) if isinstance(cell, str))
    return {mark for parts in found if parts and (mark := _evident_mark(parts[1]))}


class NumberReader:
    """Each cell is read by its own spelling. Only 1.234 and 1,234 depend on the table's decimal mark."""

    def __init__(self, mark: str | None, point_is_likely: bool) -> None:
        self._mark = mark
        self._plain_mark = mark or ("." if point_is_likely else None)

    def plain_column(self, cells: Sequence[Any]) -> np.ndarray | None:
        """The whole column at once, if every cell is a plain decimal."""
        try:
            if self._plain_mark is None or _NOT_PLAIN[self._plain_mark].search("".join(cells)):
                return None
            pointed = cells if self._plain_mark == "." else [cell.replace(",", ".") for cell in cells]
            return np.array(list(map(float, pointed)))
        except (TypeError, ValueError):
            return None

    def number(self, cell: Any) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        if cell is None or not str(cell).strip():
            raise BadNumber("is empty")
        if not isinstance(cell, str):
            raise BadNumber(f"holds {cell}, which is not a number")
        parts = _parts(cell)
        if parts is not None:
            negative, digits, exponent = parts
            mark = self._mark_in(digits, exponent, cell)
            whole, _, fraction = digits.rpartition(mark) if mark else (digits, "", "")
            grouped = _GROUPED.fullmatch(whole)
            if grouped and grouped[1] != mark:
                whole = whole.replace(grouped[1], "")
            if (whole + fraction).isdigit():
                return float(Decimal(f"{'-' * negative}{whole}.{fraction}e{exponent}"))
        raise BadNumber(f"holds {cell[:60]!r}, which is not a number")

    def _mark_in(self, digits: str, exponent: int, cell: str) -> str:
        evident = _evident_mark(digits)
        if evident is not None:
            return evident
        separator = digits[-4]
        if exponent not in (0, -2) or separator == self._plain_mark:
            return separator
        if self._mark is None:
            readings = f"{digits.replace(separator, '.')} or {digits.replace(separator, '')}"
            raise AmbiguousNumber(
                f"holds {cell!r}, which may be {readings}. Give --decimal point or --decimal comma"
            )
        return ""
