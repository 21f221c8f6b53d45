"""Finding the header row, and the column of each argument."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from symbolic.errors import InputError
from symbolic.text import parse_name

ROWS_SEARCHED = 200


@dataclass(frozen=True)
class Wanted:
    """The arguments that a table must supply."""

    quantity: str
    arguments: Sequence[str]
    """All of the quantity's arguments, so that `r` is never taken for `R`."""
    needed: Sequence[str]
    titles: Mapping[str, str] = field(default_factory=dict)
    """The user's choice of column, by argument."""


@dataclass(frozen=True)
class Header:
    row: int
    """How many rows stand above it."""
    titles: list[str]
    columns: dict[str, list[int]]
    """For each argument that was found, the columns that could hold it."""

    @property
    def rank(self) -> tuple[int, int]:
        return len(self.columns), sum(map(bool, self.titles))


def _tidy(cell: Any) -> str:
    visible = re.sub("[\ufeff\u200b-\u200f]", "", "" if cell is None else str(cell))
    return " ".join(visible.split()).removeprefix("#").strip().strip("\"'")


def _spelt(title: str) -> str:
    """sigma_T for σ_T or $\\sigma_T$."""
    if len(title) > 40 or (title.isascii() and "\\" not in title and "$" not in title):
        return title
    try:
        return parse_name(title)
    except InputError:
        return title


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", name)).casefold()


def _columns(titles: list[str], wanted: Wanted) -> dict[str, list[int]]:
    names = list(map(_spelt, titles))
    folded = list(map(_folded, names))
    exact, loose = {}, {}
    for argument in wanted.needed:
        title = _tidy(wanted.titles.get(argument, argument))
        if found := [n for n, name in enumerate(names) if title in (name, titles[n])]:
            exact[argument] = found
        elif not any(other != argument and _folded(other) == _folded(title) for other in wanted.arguments):
            loose[argument] = [n for n, name in enumerate(folded) if name == _folded(title)]
    loose = {argument: found for argument, found in loose.items() if found}
    # One letter in the other case is another quantity, unless longer names show that the case was changed.
    return exact | (loose if any(len(argument) > 1 for argument in loose) else {})


def best_header(rows: Sequence[Sequence[Any]], wanted: Wanted) -> Header | None:
    """The first row that names the most arguments; if none names any, the first of the widest."""
    tidied = ([_tidy(cell) for cell in row] for row in rows[:ROWS_SEARCHED])
    headers = [Header(n, titles, _columns(titles, wanted)) for n, titles in enumerate(tidied) if any(titles)]
    return max(
        headers, key=lambda each: (len(each.columns), 0 if each.columns else each.rank[1]), default=None
    )


def chosen_columns(header: Header, wanted: Wanted, where: str) -> dict[str, int]:
    """The one column of each argument that is needed."""
    titles = [title for title in header.titles if title]
    if missing := [argument for argument in wanted.needed if argument not in header.columns]:
        first = wanted.titles.get(missing[0], missing[0])
        free = [t for n, t in enumerate(header.titles) if t and [n] not in header.columns.values()]
        alike = [title for title in free if _folded(first) in map(_folded, re.findall(r"[^\W_]+", title))]
        nearest = alike or get_close_matches(first, free, n=1, cutoff=0.5)
        listing = ", ".join(title[:40] for title in titles[:15]) + (", ..." if len(titles) > 15 else "")
        raise InputError(
            f"{where} has no column for {', '.join(wanted.titles.get(name, name) for name in missing)}, "
            f"which {wanted.quantity} needs. The header seems to be row {header.row + 1}: {listing}. "
            f"Name the column, as in --column '{missing[0]}={nearest[0] if nearest else 'TITLE'}', "
            f"or give one value for every row, as in {missing[0]}=0.5."
        )
    for argument, found in header.columns.items():
        if len(found) > 1:
            places = " and ".join(f"{n + 1} ({header.titles[n]})" for n in found[:2])
            raise InputError(f"{where} has two columns for {argument}: {places}. Rename or remove one.")
    return {argument: header.columns[argument][0] for argument in wanted.needed}


def result_title(name: str, titles: Sequence[str]) -> str:
    """The quantity's name, numbered if the table already has such a column."""
    candidates = [name, *(f"{name}_{n}" for n in range(2, len(titles) + 2))]
    return next(candidate for candidate in candidates if candidate not in titles)
