import os
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

from derivations import Derivation, Phi, load, prove
from derivations.checking.result import Result
from derivations.report.cuts import cut_through
from derivations.report.notation import Notation
from derivations.report.writing import write_report
from symbolic.core.evidence import Sampling
from symbolic.errors import InputError
from symbolic.text import parse_expression

HOSTILE = r"<script>alert(1)</script> \input{secret} $x^$ 50% & [link](x) | <img src=x> #1"
PAPER = f"""
from derivations import Derivation, Eq, Phi
words = {HOSTILE!r}
d = Derivation(words, source=words)
x, a = d.symbols("x a", "(0, 2)")
f = d.function("f", x, where=lambda f: f.diff(x) > 0)
d.define("square", a * x**2)
lemma = d.claim("lemma", x**2 < 2 * x)
d.claim(words, x**2 < 3 * x, by=lemma, text=words)
d.claim("rises", d.increasing(f + x, x))
d.claim("hard", Phi(x) < x + 1, expect="tested")
d.erratum("eq-1", printed=x**2 < x, provided=x < 1, text=words, impact=words)
columns = [{{x: "1/3"}}, {{x: "2/3"}}]
d.erratum("table", printed=d.table(a * x, rows={{words: {{a: 1}}}}, columns=columns, printed="0.33 0.66"))
d.note(words, words)
side = d.classify("side", {{words: x < a, "right": x >= a}})
d.figure(words, words, x=(x, 0, 2), y=(a, 0, 2)).regions(side).curve(x**2, words)
d.figure("surface", "", x=(x, "0.1", 1), y=(a, "0.1", 1)).surface(a * x, words)
"""


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    path = tmp_path_factory.mktemp("paper") / "index.py"
    path.write_text(PAPER)
    derivation = load(path)
    results = derivation.check(jobs=1)
    results["hard"] = Result("tested", sampling=Sampling(200, 1, "0.5"), subgoal="Phi(x) < x + 1")
    return [(derivation, results)]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.words = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.words += data


def test_html_stands_alone_and_keeps_text_as_text(checked, tmp_path):
    write_report(checked, tmp_path, "html")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["index-2.html", "index.html"]
    page = Page((tmp_path / "index-2.html").read_text())
    names = [tag for tag, _ in page.tags]
    assert (names.count("script"), names.count("img"), names.count("svg")) == (1, 0, 3)
    assert HOSTILE in page.words
    ids = [attributes["id"] for _, attributes in page.tags if "id" in attributes]
    links = [attributes["href"] for tag, attributes in page.tags if tag == "a"]
    assert len(ids) == len(set(ids))
    assert "#claim-lemma" in links and all(link == "index.html" or link[1:] in ids for link in links)
    assert page.words.index("As printed") < page.words.index("Symbols")
    assert sum(attributes.get("class") == "differs" for _, attributes in page.tags) == 1
    assert "tested, not proved" in page.words


def test_markdown_keeps_text_as_text(checked, tmp_path):
    text = write_report(checked, tmp_path, "markdown").read_text()
    assert "<script" not in text and "<img" not in text and "[link]" not in text and "$x^$" not in text
    assert "**0.66**" in text and "*tested, not proved*" in text
    assert len(list((tmp_path / "report-figures").glob("*.svg"))) == 3


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_appendix_compiles(checked, tmp_path):
    path = write_report(checked, tmp_path, "latex")
    assert r"\input{" not in path.read_text()
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]


def test_a_users_own_page_is_not_replaced(checked, tmp_path):
    (tmp_path / "report.md").write_text("mine")
    with pytest.raises(InputError, match="another folder"):
        write_report(checked, tmp_path, "markdown")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_plot_passes_through_the_counterexample(checked):
    ((derivation, results),) = checked
    cut = cut_through(derivation.claims["eq-1"], results["eq-1"])
    assert cut.curves["left side"] == pytest.approx([x**2 for x in cut.x])
    (x, left), (_, right) = cut.marks
    assert left == x**2 >= right == x


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_in_a_browser(checked, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    write_report(checked, tmp_path, "html")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 390, "height": 800})
        troubles, requests = [], []
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "index-2.html").as_uri())
        base, exponent = (
            part.bounding_box() for part in page.locator("#claim-lemma .formula msup > *").all()
        )
        assert exponent["y"] < base["y"] and exponent["x"] > base["x"]
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.click('#filter [data-verdict="refuted"]')
        assert page.locator(".claim:visible").count() == 2
        page.click('.erratum a[href="#claim-eq-1-corrected"]')
        assert page.locator(".claim:visible").count() == 7
        browser.close()
    assert troubles == [] and all(url.startswith("file:") for url in requests)


def test_a_long_repeat_is_named_and_spelt_out_once():
    d = Derivation("Long")
    x, y = d.symbols("x y")
    repeat = Phi(x + y) * Phi(x - y) / (1 + x**2 + y**4)
    first, second = Notation(d).displayed(sum(Phi(repeat + n) for n in range(12)), "f")
    assert first.text.startswith("f = Phi(A_1) + ") and "x" not in first.text
    assert parse_expression(second.text.removeprefix("where A_1 = ")).value == repeat


def test_notebooks_show_mathematics(checked):
    ((derivation, results),) = checked
    for shown in (derivation, results, prove("x^2 >= 0")):
        assert "<math" in shown._repr_html_() and "<script" not in shown._repr_html_()
    assert r"x^{2} < 2 x" in derivation.claims["lemma"]._repr_latex_()
    assert (
        r"f^{\prime}\left(x\right) > 0"
        in derivation.claims["rises"].assertion.goal.hypotheses[0]._repr_latex_()
    )
    assert r"a x^{2}" in derivation["square"]._repr_latex_()


def test_new_writes_a_working_file_and_never_overwrites(derive, tmp_path):
    assert derive("new", "paper.py").returncode == 0
    assert derive("check", "paper.py").returncode == 0
    (tmp_path / "paper.py").write_text("mine")
    assert derive("new", "paper.py").returncode == 2
    assert (tmp_path / "paper.py").read_text() == "mine"


def test_each_claim_is_a_pytest_item(tmp_path):
    (tmp_path / "paper.py").write_text(
        'from derivations import Derivation\nd = Derivation("T")\nx = d.symbols("x", "(0, oo)")\n'
        'd.claim("good", x + 1 > 0)\nd.claim("bad", x**2 >= x)\n'
    )
    root = str(Path(__file__).resolve().parents[2])
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONPATH": root}
    command = [sys.executable, "-m", "pytest", "-v", "-p", "derivations.pytest_plugin", "paper.py"]
    output = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    assert "good PASSED" in output and "bad FAILED" in output and "at x = 1/2" in output
