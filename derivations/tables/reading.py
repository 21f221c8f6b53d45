"""A CSV file or a worksheet as a stream of rows."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any

from derivations.files.decoding import open_bytes, open_text
from derivations.tables.header import ROWS_SEARCHED, Header, Wanted, best_header
from symbolic.errors import InputError, unknown_name

WORKBOOK_ENDINGS = (".xlsx", ".xlsm")
_DELIMITERS = ",;\t|"
_SAMPLE = 1 << 18
_LONGEST_CELL = 1 << 24


@dataclass(frozen=True)
class Layout:
    """How a CSV file is written."""

    delimiter: str = ","
    line_end: str = "\n"
    encoding: str = "utf-8"
    mark: str = "."


@dataclass(frozen=True)
class Table:
    path: Path
    rows: Iterator[list[Any]]
    """Every row, from the top of the file."""
    header: Header
    width: int
    length: int
    """Roughly how many rows there are."""
    layout: Layout = Layout()
    guessed_encoding: bool = False
    sheet: str | None = None

    @property
    def where(self) -> str:
        return str(self.path) if self.sheet is None else f"Sheet {self.sheet!r} of {self.path}"


@contextmanager
def open_table(path: Path, wanted: Wanted, encoding: str | None, sheet: str | None) -> Iterator[Table]:
    if path.suffix.lower() in WORKBOOK_ENDINGS:
        with open_bytes(path) as file:
            # Some programs save CSV under the name of a workbook.
            if file.read(2) in (b"PK", b"\xd0\xcf"):
                with closing(load_workbook(file, path, read_only=True, data_only=True)) as book:
                    yield _worksheet(book, path, wanted, sheet)
                return
    if sheet is not None:
        raise InputError(f"{path} is not a workbook, so it has no sheets. Leave out --sheet.")
    with open_text(path, encoding) as text:
        sample = text.stream.read(_SAMPLE)
        text.stream.seek(0)
        csv.field_size_limit(_LONGEST_CELL)
        delimiter, header = _delimited(sample, wanted, path)
        line_end = "\r\n" if "\r\n" in sample else "\n"
        rows = _csv_rows(text.stream, delimiter, path)
        layout = Layout(delimiter, line_end, text.encoding)
        yield Table(path, rows, header, len(header.titles), text.lines, layout, text.guessed)


def _delimited(sample: str, wanted: Wanted, path: Path) -> tuple[str, Header]:
    """The delimiter under which a row names the most arguments, and then has the most cells."""
    stated = re.match(r'"?sep=([^\w\r\n"])"?[\r\n]', sample)
    found = []
    for delimiter in stated[1] if stated else _DELIMITERS:
        rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), ROWS_SEARCHED))
        if header := best_header(rows, wanted):
            # With a single column, this tells 0,5 from two cells.
            fits = all(len(row) <= len(header.titles) for row in rows[header.row :])
            found.append(((*header.rank, fits), delimiter, header))
    if not found:
        raise InputError(f"{path} is empty. It needs a header row that names {', '.join(wanted.needed)}.")
    return max(found, key=lambda each: each[0])[1:]


def _csv_rows(stream: IO[str], delimiter: str, path: Path) -> Iterator[list[str]]:
    reader = csv.reader(stream, delimiter=delimiter, strict=True)
    line = 0
    try:
        for row in reader:
            line = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f"In {path}, a quotation mark on line {line + 1} is never closed, or has text after it. "
            'Inside a quoted cell, write a quotation mark twice: "a ""b"" c".'
        ) from None


@contextmanager
def _reading_workbook(path: Path) -> Iterator[None]:
    """openpyxl reports damage by whichever exception its XML or zip reader meets."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        raise InputError(
            f"{path} cannot be read as a workbook ({error!s:.100}). It may be damaged, protected by a "
            "password or in an old format: save it again as .xlsx or CSV."
        ) from None


def load_workbook(file: IO[bytes], path: Path, **options: bool) -> Any:
    import openpyxl

    file.seek(0)
    with _reading_workbook(path):
        return openpyxl.load_workbook(file, **options)


def _sheet_rows(sheet: Any, path: Path) -> Iterator[list[Any]]:
    """Rows without their empty ends. The size that a sheet declares is often wrong."""
    sheet.reset_dimensions()
    rows = sheet.iter_rows(values_only=True)
    while True:
        with _reading_workbook(path):
            block = list(islice(rows, 1000))
        if not block:
            return
        for row in map(list, block):
            while row and row[-1] is None:
                row.pop()
            yield row


def _worksheet(book: Any, path: Path, wanted: Wanted, name: str | None) -> Table:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is not None and name not in sheets:
        raise unknown_name("sheet", name, sheets)
    headers = {
        title: header
        for title in ([name] if name is not None else sheets)
        if (header := best_header(list(islice(_sheet_rows(sheets[title], path), ROWS_SEARCHED)), wanted))
    }
    if not headers:
        raise InputError(f"{path} is empty. It needs a header row that names {', '.join(wanted.needed)}.")
    complete = [title for title, header in headers.items() if len(header.columns) == len(wanted.needed)]
    visible = [title for title in complete if sheets[title].sheet_state == "visible"] or complete
    if len(visible) > 1:
        raise InputError(
            f"Several sheets of {path} have these columns: {', '.join(visible)}. Choose with --sheet."
        )
    title = visible[0] if visible else max(headers, key=lambda each: len(headers[each].columns))
    widths = [len(row) for row in _sheet_rows(sheets[title], path)]
    return Table(
        path, _sheet_rows(sheets[title], path), headers[title], max(widths), len(widths), sheet=title
    )
