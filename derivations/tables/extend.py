"""Adding a quantity to a table, as one more column."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from derivations.tables.header import Wanted, chosen_columns, result_title
from derivations.tables.job import Job, count_missing
from derivations.tables.numbers import AmbiguousNumber, BadNumber, NumberReader, marks_shown
from derivations.tables.reading import Table, open_table
from derivations.tables.writing import is_workbook, open_writer
from symbolic.errors import InputError

Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]
"""Given a label and a total, yields a function that advances."""

_BLOCK_CELLS = 100_000
_ROWS_SAMPLED = 2000
_TOTALS = frozenset(
    spelling + colon
    for word in ("total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "totale")
    for spelling in (word, word.capitalize(), word.title(), word.upper())
    for colon in ("", ":")
)


@dataclass(frozen=True)
class TableOptions:
    """What the user may say of a file, where it does not say so itself."""

    titles: Mapping[str, str] = field(default_factory=dict)
    mark: str | None = None
    encoding: str | None = None
    sheet: str | None = None


def _is_blank(cells: list[Any]) -> bool:
    """Old end-of-file marks, and the fence of a pasted code block, count as nothing."""
    return all(cell is None or not str(cell).strip(" \t\xa0\x1a\0`") for cell in cells)


class _Body:
    """The rows below the header."""

    def __init__(self, job: Job, table: Table, columns: dict[str, int], mark: str | None) -> None:
        self._job, self._table, self._columns = job, table, columns
        sample = list(islice(table.rows, _ROWS_SAMPLED))
        self._rows = chain(sample, table.rows)
        shown = (
            {mark}
            if mark
            else marks_shown(row[n] for row in sample for n in columns.values() if n < len(row))
        )
        known = min(shown) if len(shown) == 1 else None
        semicolons = table.layout.delimiter == ";"
        self.mark = known or ("," if semicolons else ".")
        self._reader = NumberReader(known, point_is_likely=not shown and not semicolons)
        self.missing = self.first_missing = self.first_total = 0

    def blocks(self) -> Iterator[tuple[list[list[Any]], list[Any]]]:
        """Rows with their results; a blank row has None."""
        top = self._table.header.row + 2
        while rows := list(islice(self._rows, max(1, _BLOCK_CELLS // self._table.width))):
            yield rows, self._results(rows, top)
            top += len(rows)

    def _results(self, rows: list[list[Any]], top: int) -> list[Any]:
        width, probe = self._table.width, min(self._columns.values())
        filled = [
            n
            for n, row in enumerate(rows)
            if (len(row) == width and row[probe] and not str(row[probe]).isspace() and row[0] not in _TOTALS)
            or self._is_data(row, top + n)
        ]
        data = rows if len(filled) == len(rows) else [rows[n] for n in filled]
        if not data:
            return [None] * len(rows)

        def place(index: int, argument: str | None) -> str:
            return self._place(top + filled[index], argument)

        numbers = {
            name: self._numbers([row[n] for row in data], name, place) for name, n in self._columns.items()
        }
        found = self._job.results(numbers, place)
        if self._job.keep_going and (missing := count_missing(found)):
            self.missing += missing
            first = next(n for n, result in zip(filled, found, strict=True) if count_missing([result]))
            self.first_missing = self.first_missing or top + first
        return (
            found if data is rows else list(map(dict(zip(filled, found, strict=True)).get, range(len(rows))))
        )

    def _is_data(self, row: list[Any], number: int) -> bool:
        """Whether a row is to be evaluated. If it is, it is brought to the table's width."""
        width = self._table.width
        if _is_blank(row):
            row[:] = [""] * len(row)
            return False
        if row[0] in _TOTALS:
            self.first_total = self.first_total or number
            return False
        if not _is_blank(row[width:]):
            cause = (
                "a decimal comma or a comma in text"
                if self._table.layout.delimiter == ","
                else "a delimiter in text"
            )
            raise InputError(
                f"{self._place(number, None)} has {len(row)} cells, but the header has {width}. "
                f"Look for {cause}, and put that cell in quotation marks."
            )
        row[width:] = []
        row += [""] * (width - len(row))
        return True

    def _place(self, number: int, argument: str | None) -> str:
        place = f"{self._table.where}, row {number}"
        if argument is None:
            return place
        column = self._columns[argument]
        return f"{place}, column {column + 1} ({self._table.header.titles[column]})"

    def _numbers(self, cells: list[Any], name: str, place: Callable[[int, str], str]) -> np.ndarray:
        plain = self._reader.plain_column(cells)
        if plain is not None:
            return plain
        numbers = np.empty(len(cells))
        for index, cell in enumerate(cells):
            try:
                numbers[index] = self._reader.number(cell)
            except AmbiguousNumber as error:
                raise InputError(f"{place(index, name)} {error}.") from None
            except BadNumber as error:
                if not self._job.keep_going:
                    unsaved = cell in (None, "") and self._table.sheet is not None
                    hint = " If it holds a formula, open and save the workbook first." if unsaved else ""
                    advice = "To leave such rows empty, add --keep-going."
                    raise InputError(f"{place(index, name)} {error}.{hint} {advice}") from None
                numbers[index] = math.nan
        return numbers


def _column_notes(job: Job, table: Table, columns: dict[str, int], options: TableOptions) -> Iterator[str]:
    for name, column in columns.items():
        title = table.header.titles[column]
        if name not in options.titles and title != name:
            yield f"Read the column {title!r} as {name}."
        if "%" in title:
            yield f"In the column {title!r}, a number with no % sign of its own is not divided by 100."
    for name in job.fixed.keys() & set(table.header.titles):
        yield f"Used the value given for {name} in every row, and not the column of that name."


def extend_table(
    job: Job, source: Path, target: Path | None, options: TableOptions, progress: Progress
) -> list[str]:
    """Write the table with a column of results, and return notes on the readings that were taken."""
    wanted = Wanted(job.quantity.name, job.quantity.arguments, job.open_arguments, options.titles)
    if both := sorted(options.titles.keys() & job.fixed.keys()):
        raise InputError(f"{both[0]} is given both a value and a column. Keep one.")
    if not wanted.needed:
        raise InputError("Every argument has a value, so none is left to read from the table. Leave one out.")
    job.check_varying(wanted.needed)
    with open_table(source, wanted, options.encoding, options.sheet) as table:
        columns = chosen_columns(table.header, wanted, table.where)
        notes = list(_column_notes(job, table, columns, options))
        if table.guessed_encoding and (target is None or is_workbook(target)):
            notes.append(
                f"{source} is not UTF-8. Read it as Windows-1252; for another code page give --encoding."
            )
        *above, titles = islice(table.rows, table.header.row + 1)
        titles += [""] * (table.width - len(titles))
        body = _Body(job, table, columns, options.mark)
        layout = replace(table.layout, mark=body.mark)
        with open_writer(target, layout, notes, table) as writer, progress("Rows", table.length) as advance:
            writer.write(
                [*above, titles], [*[None] * len(above), result_title(job.quantity.name, table.header.titles)]
            )
            advance(len(above) + 1)
            for rows, results in body.blocks():
                writer.write(rows, results)
                advance(len(rows))
    if body.first_total:
        notes.append(f"Gave no result to rows labelled as totals; the first is row {body.first_total}.")
    if body.missing:
        notes.append(f"Left {body.missing:,} row(s) without a value; the first is row {body.first_missing}.")
    return notes
