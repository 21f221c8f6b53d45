import json

import pytest

from derivations.files import BadCase, Case, read_cases
from symbolic.errors import InputError

RECORDS = [
    {"id": "café", "vars": {"x": "(0, 1]"}, "assume": ["x < 1"], "claim": "log(x) < x", "truth": True},
    {"id": 2, "claim": "1 < 2"},
]
CLEAN = [Case("café", "log(x) < x", {"x": "(0, 1]"}, ("x < 1",)), Case("2", "1 < 2", (), ())]
LINES = [json.dumps(record, ensure_ascii=False) for record in RECORDS]


@pytest.fixture
def read(tmp_path):
    def cases(content, encoding="utf-8"):
        (tmp_path / "cases").write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return list(read_cases(tmp_path / "cases"))

    return cases


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\n\n \n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(read, encoding, end):
    assert read(end.join(LINES), encoding) == CLEAN


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2),
        json.dumps({"cases": RECORDS}),
        "".join(json.dumps(record, indent=2) for record in RECORDS),
        f"```json\n# a note\n{LINES[0]},\n\ufeff{LINES[1]}\n```\n\x1a",
        "\n".join(LINES).replace('"assume": ["x < 1"]', '"Assumptions": "x < 1"'),
    ],
)
def test_layouts(read, content):
    assert read(content) == CLEAN


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('{"id": "a", "claim": "x >', "not JSON"),
        ("{'claim': 'x > 0'}", "double quotes"),
        (r'{"claim": "\sigma > 0"}', "backslash"),
        ("x > 0", "not a case"),
        ('{"id": "a"}', 'needs a "claim"'),
        ('{"claim": "x > 0", "asume": ["x > 1"]}', 'Did you mean "assume"'),
        ('{"claim": "x > 0", "assume": ["x > 1"], "assume": []}', "twice"),
        ('{"claim": "x > 0", "vars": {"x": [0, 1]}}', "shows its ends"),
        ('{"claim": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=range(9),
)
def test_a_bad_line_costs_only_itself(read, line, words):
    first, bad, last = read("\n".join([LINES[0], line, LINES[1]]))
    assert [first, last] == CLEAN
    assert isinstance(bad, BadCase) and bad.error.startswith("Line 2") and words in bad.error


def test_symbols_in_a_legacy_code_page_are_not_guessed(read):
    line = '{"claim": "ρ > 0"}\n'
    bad, good = read(line.encode("cp1253") + line.encode())
    assert "UTF-8" in bad.error and good.claim == "ρ > 0"


def test_a_list_that_was_cut_short_is_reported(read):
    assert "never closed" in read(json.dumps(RECORDS)[:-1])[-1].error


@pytest.mark.parametrize(
    ("content", "words"), [(b"\n", "no cases"), (b"\x1f\x8b\x08", "gzip"), (b"\xff\xfe{", "utf-16")]
)
def test_files_with_no_cases(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)
