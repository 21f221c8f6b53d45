"""The one place where bytes become text."""

import codecs
import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from symbolic.errors import InputError

GUESSED_CODE_PAGE = "cp1252"
_BLOCK = 1 << 20
# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook. Unpack it, or give a workbook the ending .xlsx",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF. Save its contents as text",
    b"PAR1": "a Parquet file. Save it as CSV",
}


@dataclass(frozen=True)
class TextFile:
    stream: io.TextIOWrapper
    """Line ends are left as they are."""
    encoding: str
    guessed: bool
    """The file is in some legacy code page. Its ASCII is right, and writing it back restores every byte."""
    lines: int
    """Roughly how many there are, for a progress bar."""


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file, able to seek even if it is a pipe."""
    with ExitStack() as stack:
        try:
            file: IO[bytes] = stack.enter_context(path.open("rb"))
        except FileNotFoundError:
            raise InputError(f"There is no file {path}. Check the name and the folder.") from None
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
        if not file.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(file, copy)
            copy.seek(0)
            file = copy
        yield file


def _first_fault(file: IO[bytes], encoding: str) -> int | None:
    """The line of the first byte that is not in this encoding."""
    file.seek(0)
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        while block := file.read(_BLOCK):
            line += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
        return line + before.count(b"\n")
    return None


def _evident_encoding(head: bytes, path: Path) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for signature, kind in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(f"{path} is not text: it is {kind}.")
    if head.count(0) * 8 <= len(head):
        return None
    order = "le" if head[1::2].count(0) > head[::2].count(0) else "be"
    return f"utf-32-{order}" if head.count(0) > 0.6 * len(head) else f"utf-16-{order}"


def _checked_name(encoding: str) -> str:
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {encoding!r}. Try cp1252, cp1251, shift_jis or utf-8.") from None
    return encoding


@contextmanager
def open_text(path: Path, encoding: str | None = None) -> Iterator[TextFile]:
    """Open a text file. A byte-order mark outranks `encoding`; with neither, UTF-8 is tried first."""
    with open_bytes(path) as file:
        stated = _evident_encoding(file.read(4096), path) or (encoding and _checked_name(encoding))
        fault = _first_fault(file, stated or "utf-8")
        if fault and stated:
            raise InputError(f"Line {fault} of {path} is not valid {stated}. Save the file again as UTF-8.")
        chosen = stated or (GUESSED_CODE_PAGE if fault else "utf-8")
        file.seek(0)
        lines = sum(block.count(b"\n") for block in iter(lambda: file.read(_BLOCK), b""))
        file.seek(0)
        stream = io.TextIOWrapper(file, chosen, errors="surrogateescape", newline="")
        yield TextFile(stream, chosen, bool(fault), lines)


def read_text(path: Path) -> str:
    """A whole file. Bytes of some legacy code page are left as lone surrogates, for `guessed_letters`."""
    with open_text(path) as file:
        content = file.stream.read()
    if not file.guessed:
        return content
    return content.encode(GUESSED_CODE_PAGE, "surrogateescape").decode("utf-8", "surrogateescape")


def guessed_letters(text: str) -> str:
    """The text with a likely letter for each byte that could not be decoded."""

    def letter(match: re.Match[str]) -> str:
        return bytes([ord(match[0]) % 256]).decode(GUESSED_CODE_PAGE, "replace")

    return re.sub("[\ud800-\udfff]", letter, text)
