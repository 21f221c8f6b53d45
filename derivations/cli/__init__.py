"""The `derive` command. Each command imports its mathematics only when it runs."""

import atexit
import gc
import os
import signal
import sys

from symbolic.errors import InputError, PrecisionError

BAD_INPUT = 2


def main() -> None:
    _fix_hash_seed()
    # SymPy makes many long-lived objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.set_int_max_str_digits(0)  # the parser has its own limits on the size of numbers
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    from derivations.cli.app import app

    try:
        app(prog_name="derive")
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except PrecisionError as error:
        _fail(str(error), 1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}. Check the path and its permissions.", BAD_INPUT)


def _fail(message: str, code: int) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(code)


def _fix_hash_seed() -> None:
    """The order of sets steers the search for a proof, so it must be the same in every run."""
    if os.name == "posix" and "PYTHONHASHSEED" not in os.environ:
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], {**os.environ, "PYTHONHASHSEED": "0"})
