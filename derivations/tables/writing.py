"""Rows and their results, written as CSV or as a workbook. Text never becomes a formula."""

import codecs
import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Any, Protocol

from derivations.files.decoding import open_bytes
from derivations.files.output import whole_output
from derivations.tables.reading import WORKBOOK_ENDINGS, Layout, Table, load_workbook
from symbolic.errors import InputError

SHEET_ROWS = 1_048_576
_LONGEST_TEXT = 32_767
# A spreadsheet runs a cell that starts with one of = + - @. A signed number, or a lone dash, is harmless.
_FORMULA = r"\s*(?:[=@]|[-+](?![-+0-9.,%' eE]*(?:\0|\Z)))"
_ANY_FORMULA, _IS_FORMULA = re.compile(r"\0" + _FORMULA), re.compile(_FORMULA)
_NOT_WRITTEN = (".xls", ".xlsb", ".ods", ".parquet", ".json", ".gz", ".zip")


class Writer(Protocol):
    def write(self, rows: Sequence[list[Any]], results: Sequence[Any]) -> None:
        """Write each row with its result after it. A row whose result is None is written alone."""

    def finish(self) -> list[str]:
        """Complete the file, and return any notes for the user."""


def number_cells(values: Sequence[Any], mark: str = ".") -> list[Any]:
    """Floats as the shortest text that reads back to them, and NaN as an empty cell."""
    return [
        (repr(value).replace(".", mark) if value == value else "") if isinstance(value, float) else value
        for value in values
    ]


class CsvWriter:
    def __init__(self, file: IO[bytes], layout: Layout) -> None:
        self._file, self.layout, self._defused = file, layout, 0
        self._encoder = codecs.getincrementalencoder(layout.encoding)("surrogateescape")

    def write(self, rows: Sequence[list[Any]], results: Sequence[Any]) -> None:
        try:
            everything = "\0" + "\0".join(chain.from_iterable(rows))
        except TypeError:
            everything = "\0" + "\0".join(map(str, chain.from_iterable(rows)))
        if _ANY_FORMULA.search(everything):
            rows = [list(map(self._safe, row)) for row in rows]
        cells = number_cells(results, self.layout.mark)
        if not all(isinstance(result, float) for result in results):
            cells = list(map(self._safe, cells))
        buffer = io.StringIO()
        # The csv module does not quote a lone carriage return, which would then start a row.
        quoting: Any = csv.QUOTE_ALL if re.search("\r(?!\n)", everything) else csv.QUOTE_MINIMAL
        writer = csv.writer(
            buffer, delimiter=self.layout.delimiter, lineterminator=self.layout.line_end, quoting=quoting
        )
        writer.writerows(row if cell is None else [*row, cell] for row, cell in zip(rows, cells, strict=True))
        self.write_text(buffer.getvalue())

    def write_text(self, text: str) -> None:
        try:
            self._file.write(self._encoder.encode(text))
        except UnicodeEncodeError as error:
            letter = error.object[error.start]
            raise InputError(
                f"{letter!r} cannot be written in {self.layout.encoding}. Save the table as UTF-8."
            ) from None

    def _safe(self, cell: Any) -> Any:
        if not isinstance(cell, str) or not _IS_FORMULA.match(cell):
            return cell
        self._defused += 1
        return f"'{cell}"

    def finish(self) -> list[str]:
        if not self._defused:
            return []
        return [f"Put ' before {self._defused:,} text cell(s) that a spreadsheet would have run as formulas."]


def _fill(cell: Any, value: Any) -> Any:
    """Give a worksheet's cell its value, as text if it is text."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if isinstance(value, float) and not math.isfinite(value):
        value = None if math.isnan(value) else repr(value)
    if isinstance(value, str):
        if (
            ILLEGAL_CHARACTERS_RE.search(value)
            or len(value) > _LONGEST_TEXT
            or re.search("[\ud800-\udfff]", value)
        ):
            raise InputError(f"A workbook cannot hold the text {value[:40]!r}. Write a .csv file instead.")
        cell.value = value or None
        cell.data_type = "s" if value else "n"
    else:
        cell.value = value
    return cell


class NewWorkbook:
    """Cells of CSV text that are plainly numbers become numbers; 007 and long identifiers stay text."""

    def __init__(self, file: IO[bytes], mark: str) -> None:
        from openpyxl import Workbook

        self._file, self._book, self._count = file, Workbook(write_only=True), 0
        self._sheet = self._book.create_sheet("Results")
        self._number = re.compile(
            rf"-?(?:0|[1-9][0-9]{{0,14}})(?:[{mark}][0-9]+(?:[eE][-+]?[0-9]+)?|e[-+][0-9]+)?"
        )

    def write(self, rows: Sequence[list[Any]], results: Sequence[Any]) -> None:
        from openpyxl.cell import WriteOnlyCell

        self._count += len(rows)
        if self._count > SHEET_ROWS:
            raise InputError(f"A worksheet holds at most {SHEET_ROWS:,} rows. Write a .csv file instead.")
        for row, result in zip(rows, results, strict=True):
            values = [float(cell.replace(",", ".")) if self._number.fullmatch(cell) else cell for cell in row]
            self._sheet.append([_fill(WriteOnlyCell(self._sheet), value) for value in (*values, result)])

    def finish(self) -> list[str]:
        self._book.save(self._file)
        return []

    def abandon(self) -> None:
        if not self._sheet.closed:
            self._sheet.close()


class ExtendedWorkbook:
    """A copy of the workbook that was read, with its other sheets, formats and formulas."""

    def __init__(self, file: IO[bytes], table: Table, macros: bool) -> None:
        with open_bytes(table.path) as original:
            self._book = load_workbook(original, table.path, rich_text=True, keep_vba=macros)
        self._file, self._sheet, self._row = file, self._book[table.sheet], 0
        # Formulas with no saved value, and merged titles, may reach beyond the last column of values.
        filled = (cell.column for row in self._sheet.iter_rows() for cell in row if cell.value is not None)
        merged = (
            cells.max_col for cells in self._sheet.merged_cells.ranges if cells.max_row > table.header.row
        )
        self._column = max(chain(filled, merged)) + 1

    def write(self, rows: Sequence[list[Any]], results: Sequence[Any]) -> None:
        for result in results:
            self._row += 1
            if result is not None:
                _fill(self._sheet.cell(self._row, self._column), result)

    def finish(self) -> list[str]:
        self._book.save(self._file)
        return []


def is_workbook(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() in WORKBOOK_ENDINGS


@contextmanager
def open_writer(
    path: Path | None, layout: Layout, notes: list[str], table: Table | None = None
) -> Iterator[Writer]:
    """A writer for the kind of file that the name's ending asks for; with no name, CSV on standard output."""
    ending = path.suffix.lower() if path else ""
    from_workbook = table is not None and table.sheet is not None
    if ending in _NOT_WRITTEN or (ending == ".xlsm" and not (table and table.path.suffix.lower() == ending)):
        raise InputError(f"Cannot write a {ending} file. End the name with .csv or .xlsx.")
    if path and table and from_workbook and path.exists() and path.samefile(table.path):
        raise InputError("A workbook's charts and images may not be copied, so give the output another name.")
    with whole_output(path) as file:
        writer: Writer
        if not is_workbook(path):
            delimiter = "\t" if ending == ".tsv" else layout.delimiter
            kept = replace(layout, delimiter=delimiter)
            writer = CsvWriter(file, kept if path else replace(kept, encoding="utf-8", line_end="\n"))
        elif table and from_workbook:
            writer = ExtendedWorkbook(file, table, macros=ending == ".xlsm")
        else:
            writer = NewWorkbook(file, layout.mark)
        try:
            yield writer
            notes += writer.finish()
        finally:
            if isinstance(writer, NewWorkbook):
                writer.abandon()
