"""Output that appears whole or not at all."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from symbolic.errors import InputError


@contextmanager
def whole_output(path: Path | None) -> Iterator[IO[bytes]]:
    """A file whose contents reach `path`, or standard output, only if the block ends well."""
    if path is not None and path.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write, such as {path / 'out.csv'}.")
    if path is not None and (path.is_file() or not path.exists()):
        with _replacing(path) as file:
            yield file
        return
    with tempfile.TemporaryFile() as file:
        yield file
        file.seek(0)
        if path is None:
            shutil.copyfileobj(file, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:
            with path.open("wb") as device:
                shutil.copyfileobj(file, device)


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}. Create it first.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        advice = "Check the disk, and close the file in any other program."
        raise InputError(f"Cannot write {path}: {error.strerror or error}. {advice}") from None
    finally:
        draft.unlink(missing_ok=True)
