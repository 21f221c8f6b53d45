"""`derive report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from derivations.cli.shared import Jobs, Sources, Timeout, check_all, load_all
from symbolic.errors import InputError


class Format(StrEnum):
    html = "html"
    latex = "latex"
    markdown = "markdown"


def report(
    folder: Annotated[Path, typer.Option("-o", "--output", metavar="FOLDER", help="Where to write it.")],
    sources: Sources = None,
    format: Annotated[
        Format, typer.Option(help="Static pages, an appendix, or text for a pull request.")
    ] = Format.html,
    jobs: Jobs = None,
    timeout: Timeout = 60,
) -> None:
    """Check papers and write a report of them. Exits with 1 if a verdict is not the expected one."""
    from derivations.report.writing import FIRST_FILE, refuse_foreign, write_report

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder, which is made if it is missing.")
    refuse_foreign(folder / FIRST_FILE[format])
    derivations = load_all(sources)
    folder.mkdir(parents=True, exist_ok=True)
    results = check_all(
        derivations, [list(d.claims) for d in derivations], jobs, timeout, format is Format.html
    )
    checked = list(zip(derivations, results, strict=True))
    typer.echo(write_report(checked, folder, format))
    unexpected = [id for d, found in checked for id in found if not found[id].meets(d.claims[id].expected)]
    if unexpected:
        typer.echo(f"Not as expected: {', '.join(unexpected)}", err=True)
    raise typer.Exit(1 if unexpected else 0)
