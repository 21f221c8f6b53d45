"""Runs every example in the manual, a page at a time."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)
RUN = ("python", "pycon", "console")


def blocks(page):
    return [block for block in BLOCK.findall(page.read_text(encoding="utf-8")) if block[0] in RUN]


def page_name(page):
    return str(page.relative_to(ROOT))


def run_console(text, derive):
    for entry in re.split(r"^\$ ", text, flags=re.M)[1:]:
        command, *expected = entry.replace("\\\n", " ").splitlines()
        program, *arguments = shlex.split(command, comments=True)
        if program == "cat":
            output = Path(arguments[0]).read_text(encoding="utf-8")
        else:
            assert program == "derive", command
            done = derive(*arguments)
            output = done.stdout + done.stderr
            assert expected or done.returncode == 0, f"{command}\n{output}"
        for line in expected:
            pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
            assert re.search(pattern, output), f"{command}\nlacks {line!r} in\n{output}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=page_name)
def test_the_examples_run(page, derive, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    namespace = {"__name__": "manual"}
    for kind, text in blocks(page):
        if kind == "python":
            if saved := re.match(r"# file: (\S+)", text):
                Path(saved[1]).write_text(text, encoding="utf-8")
            exec(text, namespace)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, namespace, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(test, clear_globs=False).failed
            namespace.update(test.globs)
        else:
            run_console(text, derive)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
