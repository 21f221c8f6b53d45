"""A report's files, in each format."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from markupsafe import Markup

from derivations.authoring.derivation import Derivation
from derivations.checking.result import Result
from derivations.files.output import whole_output
from derivations.report.content import Entry, Paper, slugs
from derivations.report.cuts import Cut, cut_through
from derivations.report.drawing import drawn, inline_svg
from derivations.report.markup import environment
from symbolic.errors import InputError

FIRST_FILE = {"html": "index.html", "latex": "appendix.tex", "markdown": "report.md"}
_SIGNATURE = "Written by derive report."


def write_report(
    checked: Sequence[tuple[Derivation, Mapping[str, Result]]], folder: Path, format: str
) -> Path:
    """Write the report, and return the file to open first. Nothing is written until all of it is ready."""
    names = slugs((derivation.name for derivation, _ in checked), taken=["index"])
    papers = [
        Paper(derivation, results, name) for (derivation, results), name in zip(checked, names, strict=True)
    ]
    files = _files(papers, format)
    for name in files:
        refuse_foreign(folder / name)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with whole_output(folder / name) as file:
            file.write(content)
    return folder / FIRST_FILE[format]


def refuse_foreign(path: Path) -> None:
    """An earlier report may be replaced; a page of the user's own may not."""
    is_page = path.suffix in (".html", ".tex", ".md")
    if is_page and path.exists() and _SIGNATURE.encode() not in path.read_bytes()[:500]:
        raise InputError(f"{path} exists and is not from an earlier report. Choose another folder with -o.")


def _files(papers: Sequence[Paper], format: str) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    numbers = count(1)

    def picture(subject: Any) -> str:
        """Inline SVG, or the path of a file."""
        key = f"figure-{next(numbers)}"
        if format == "html":
            return Markup(inline_svg(subject, key))
        kind = "pdf" if format == "latex" else "svg"
        path = f"report-figures/{key}.{kind}"
        files[path] = drawn(subject, kind)
        return path

    @cache
    def cut_of(paper: Paper, id: str) -> Cut | None:
        entry: Entry = paper.entries[id]
        return cut_through(entry.claim, entry.result) if entry.result else None

    templates = environment(format)
    templates.globals.update(picture=picture, cut_of=cut_of, signature=_SIGNATURE, papers=papers)
    first = FIRST_FILE[format]
    files[first] = templates.get_template(f"{first}.jinja").render().encode()
    for paper in papers if format == "html" else ():
        files[f"{paper.file}.html"] = templates.get_template("paper.html.jinja").render(paper=paper).encode()
    return files
