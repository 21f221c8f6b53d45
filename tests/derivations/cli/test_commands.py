import json

import pytest

PAPER = """\
from derivations import Derivation, Eq
d = Derivation("Mine")
x = d.symbols("x", "(0, 1)")
print("chatter")
d.define("square", x**2)
lemma = d.claim("small", x**2 < x)
d.claim("smaller", x**2 < 2 * x, by=lemma)
d.erratum("eq-1", printed=Eq((1 + x) ** 2, 1 + x**2), corrected=Eq((1 + x) ** 2, 1 + 2 * x + x**2))
d.note("fig-1", "The caption is wrong.")
"""


def test_check_prints_one_json_object(derive, tmp_path):
    (tmp_path / "mine.py").write_text(PAPER)
    done = derive("check", "mine.py", "--json")
    report = json.loads(done.stdout)
    assert done.returncode == 0
    assert [(c["paper"], c["id"], c["verdict"], c["expected"]) for c in report["claims"]] == [
        ("mine", "small", "proved", "proved"),
        ("mine", "smaller", "proved", "proved"),
        ("mine", "eq-1", "refuted", "refuted"),
        ("mine", "eq-1/corrected", "proved", "proved"),
    ]
    assert list(report["claims"][2]["witness"]) == ["x"]
    assert report["notes"] == [{"paper": "mine", "id": "fig-1", "text": "The caption is wrong."}]


def test_only_checks_the_lemmas_but_reports_the_claim(derive, tmp_path):
    (tmp_path / "mine.py").write_text(PAPER)
    (claim,) = json.loads(derive("check", "mine.py", "--only", "smaller", "--json").stdout)["claims"]
    assert (claim["id"], claim["lemmas"]) == ("smaller", ["small"])


def test_an_unexpected_verdict_exits_with_1(derive, tmp_path):
    (tmp_path / "mine.py").write_text(PAPER + 'd.claim("big", x > 0.5)')
    done = derive("check", "mine.py")
    assert done.returncode == 1 and "not as expected: big" in done.stdout


@pytest.mark.parametrize(
    ("line", "words"), [('d.claim("a", x == 1)', "Eq"), ("y + 1", "NameError"), ("x = (", "never closed")]
)
def test_an_error_in_a_file_is_given_with_its_line(derive, tmp_path, line, words):
    (tmp_path / "mine.py").write_text(PAPER + line)
    done = derive("check", "mine.py")
    assert done.returncode == 2 and "mine.py, line 10" in done.stderr and words in done.stderr


def test_a_files_quantities_can_be_evaluated_and_listed(derive, tmp_path):
    (tmp_path / "mine.py").write_text(PAPER)
    assert derive("eval", "mine.py.square", "x=1/3", "--digits", 5).stdout == "0.11111\n"
    assert "square(x)" in derive("list", "mine.py").stdout


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["-x^2 <= 0"], 0, "proved"),
        (["x > 0", "--var", "x in [0, 1]"], 1, "at x = 0"),
        (["(1 - x)*Phi(x) > 0", "--explain"], 1, "x < 1"),
        (["exp(x)*Phi(x) + cos(x) > sin(x)^2 - 3", "--timeout", "0.001"], 3, "open"),
    ],
)
def test_prove_exit_codes(derive, arguments, code, words):
    done = derive("prove", *arguments)
    assert done.returncode == code and words in done.stdout


def test_a_case_that_does_not_parse_does_not_stop_the_rest(derive, tmp_path):
    rows = [json.dumps({"id": id, "claim": claim}) for id, claim in (("a", "1 + > 2"), ("b", "x^2 >= 0"))]
    (tmp_path / "cases.jsonl").write_text("\n".join([*rows, "{oops"]))
    done = derive("prove", "--cases", "cases.jsonl", "--json")
    first, second, third = map(json.loads, done.stdout.splitlines())
    assert "error" in first and "verdict" not in first and "error" in third
    assert (second["id"], second["verdict"], done.returncode) == ("b", "proved", 2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", "buble_bank"], "Did you mean 'bubble_bank'"),
        (["check", "nowhere.py"], "no file"),
        (["check", "basel_irb", "--jobs", "0"], "at least 1"),
        (["eval", "bubble_bank.kstar"], "Did you mean 'k_star'"),
        (["eval", "bubble_bank.cdf", "x=0.1", "PD=0.1", "rho=1"], "(0, 1)"),
        (["eval", "bubble_bank"], "PAPER.QUANTITY"),
        (["prove", "x + * 2 > 0"], "    ^"),
        (["prove", "x > 0", "--asume", "x > 1"], "--assume"),
        (["prove", "__import__('os').mkdir('ran') > 0"], "^"),
    ],
)
def test_bad_input_exits_with_2(derive, tmp_path, arguments, words):
    done = derive(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert not (tmp_path / "ran").exists()
