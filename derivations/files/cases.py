"""Case files: one JSON object a line. A line that cannot be read costs only itself."""

import json
import re
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from derivations.files.decoding import guessed_letters, read_text
from symbolic.errors import InputError

_FIELDS = {
    "id": "id",
    "claim": "claim",
    **dict.fromkeys(("vars", "var", "variables"), "vars"),
    **dict.fromkeys(("assume", "assumes", "assumption", "assumptions", "hypotheses"), "assume"),
}
_BETWEEN = re.compile(r"(?:[\s,\ufeff\x1a\x1e\x00]+|(?:#|//|```)[^\n]*)*")
_EXAMPLE = '{"id": "a", "vars": {"x": "(0, oo)"}, "assume": [], "claim": "log(x) < x"}'


@dataclass(frozen=True)
class Case:
    """The arguments of `parse_problem`, still as text."""

    id: str
    claim: str
    variables: dict[str, str] | tuple[str, ...]
    assumptions: tuple[str, ...]


@dataclass(frozen=True)
class BadCase:
    id: str
    error: str


def read_cases(path: Path | str) -> Iterator[Case | BadCase]:
    """The cases of a file, in order. A JSON array, and objects spread over several lines, are read too."""
    content = re.sub(r"\r\n?", "\n", read_text(Path(path)))
    found = False
    for line, record in _records(content):
        found = True
        yield _case(record, line)
    if not found:
        raise InputError(f"{path} holds no cases. Write one a line, like this: {_EXAMPLE}")


class _Pairs(list):
    """A JSON object, with any repeated keys kept so that they can be refused."""


def _records(content: str) -> Iterator[tuple[int, Any]]:
    """Each value with its line; an InputError stands for a line that is not JSON."""
    # Numbers stay as they were written, since a float would round them.
    decoder = json.JSONDecoder(object_pairs_hook=_Pairs, parse_float=str, parse_int=str, strict=False)
    position, line, counted, in_array = 0, 1, 0, False
    while (position := _BETWEEN.match(content, position).end()) < len(content):  # type: ignore[union-attr]
        line, counted = line + content.count("\n", counted, position), position
        if content[position] == ("]" if in_array else "["):
            position, in_array = position + 1, not in_array
            continue
        try:
            record, position = decoder.raw_decode(content, position)
        except (json.JSONDecodeError, RecursionError) as error:
            end = content.find("\n", position) % (len(content) + 1)
            yield line, _not_json(error, content[position:end], line)
            position = end
            continue
        wrapped = dict(record).get("cases") if isinstance(record, _Pairs) else None
        yield from ((line, each) for each in (wrapped if type(wrapped) is list else [record]))
    if in_array:
        yield line, InputError("The list of cases is never closed with ]. The file may have been cut short.")


def _not_json(error: Exception, written: str, line: int) -> InputError:
    if not isinstance(error, json.JSONDecodeError):
        return InputError("This is nested too deeply to be a case.")
    if error.msg.startswith("Invalid \\"):
        return InputError(f"This is not JSON: write the backslash at column {error.colno} twice.")
    if not written.startswith("{"):
        return InputError(f"This is not a case. Write one a line, like this: {_EXAMPLE}")
    place = f"at column {error.colno}" if error.lineno == line else "by the end of the line"
    quotes = ' JSON takes straight double quotes, ".' if re.search("[{,] *['“”]", written) else ""
    return InputError(f"This is not JSON: {error.msg.lower().removesuffix(' at')} {place}.{quotes}")


def _case(record: Any, line: int) -> Case | BadCase:
    identifier = f"line {line}"
    try:
        if isinstance(record, InputError):
            raise record
        if not isinstance(record, _Pairs):
            raise InputError(f"This is not a case. Write one a line, like this: {_EXAMPLE}")
        given = next((value for key, value in record if key.strip().lower() == "id"), None)
        if isinstance(given, str) and given.strip():
            identifier = guessed_letters(given.strip())
        fields = _fields(record)
        if not isinstance(fields.get("claim"), str):
            raise InputError('The case needs a "claim", as text.')
        case = Case(
            identifier,
            fields["claim"],
            _variables(fields.get("vars")),
            _texts(fields.get("assume"), "assume"),
        )
        if guessed_letters(stated := json.dumps(astuple(case), ensure_ascii=False)) != stated:
            raise InputError(
                "The file is not UTF-8, so the symbols in this case are uncertain. Save it as UTF-8."
            )
        return case
    except InputError as error:
        return BadCase(identifier, f"Line {line}: {error}")


def _fields(record: _Pairs) -> dict[str, Any]:
    """Other fields are ignored, unless one looks like a misspelling that would drop a hypothesis."""
    fields: dict[str, Any] = {}
    for key, value in record:
        spelt = key.strip().lower()
        if spelt in _FIELDS:
            if _FIELDS[spelt] in fields:
                raise InputError(f'"{_FIELDS[spelt]}" is given twice. Keep one.')
            fields[_FIELDS[spelt]] = value
    for key, _ in record:
        for near in get_close_matches(key.strip().lower(), _FIELDS, n=1, cutoff=0.75):
            if _FIELDS[near] not in fields and near != "id":
                raise InputError(f'Unknown field {key!r}. Did you mean "{_FIELDS[near]}"?')
    return fields


def _texts(value: Any, field: str) -> tuple[str, ...]:
    items = [] if value is None else [value] if isinstance(value, str) else value
    if type(items) is not list or not all(isinstance(item, str) for item in items):
        raise InputError(f'"{field}" must be a list of texts, such as ["x > 0"].')
    return tuple(item for item in items if item.strip())


def _variables(value: Any) -> dict[str, str] | tuple[str, ...]:
    if not isinstance(value, _Pairs):
        return _texts(value, "vars")
    domains: dict[str, str] = {}
    for name, domain in value:
        if name in domains:
            raise InputError(f"The variable {name!r} is given twice. Keep one.")
        if not isinstance(domain, str):
            raise InputError(f'Give the domain of {name!r} as text that shows its ends: "(0, 1]" or "real".')
        domains[name] = domain
    return domains
