"""The special functions that are copied into generated code, each only where it is used."""

import re
from collections.abc import Iterable
from pathlib import Path


def helper_sources(file: str, used: Iterable[str]) -> list[str]:
    """The helpers that are used, with those that they call. In the file, each follows a line `@name`."""
    _, *parts = re.split(r"^@(\w+)\n", Path(__file__).with_name(file).read_text("utf-8"), flags=re.MULTILINE)
    sources = dict(zip(parts[::2], map(str.strip, parts[1::2]), strict=True))
    needed = set(used)
    for name in reversed(sources):
        if name in needed:
            needed.update(re.findall(r"(?<![\w.])(\w+)\(", sources[name]))
    return [source for name, source in sources.items() if name in needed]
