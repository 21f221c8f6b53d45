"""Options and output that several commands share."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symbolic.errors import InputError

if TYPE_CHECKING:
    from derivations.authoring.derivation import Derivation
    from derivations.checking.result import Result

Sources = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PAPER | FILE.py]...",
        help="Shipped papers, or files of yours, which are run as Python. None: every paper.",
    ),
]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Worker processes. Default: one a core.")]
Timeout = Annotated[float, typer.Option(metavar="S", help="Seconds of processor time for each claim.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]

_COLOURS = {"proved": "green", "refuted": "red", "undefined": "red", "vacuous": "magenta"}


def coloured(verdict: str, width: int = 0) -> str:
    return typer.style(verdict.ljust(width), fg=_COLOURS.get(verdict, "yellow"), bold=True)


def load_all(sources: Sequence[str] | None) -> list["Derivation"]:
    from derivations.loading import load, paper_names

    return [load(source) for source in dict.fromkeys(sources or paper_names())]


def find_quantity(reference: str) -> Any:
    """The quantity or classification named by PAPER.QUANTITY or FILE.py.QUANTITY."""
    from derivations.loading import load

    source, _, name = reference.replace(".py:", ".py.").rpartition(".")
    if not source or (name == "py" and not source.endswith(".py")):
        raise InputError(
            f"{reference!r} names no quantity. Write PAPER.QUANTITY or FILE.py.QUANTITY; "
            "`derive list PAPER` shows the quantities."
        )
    return load(source)[name]


@contextmanager
def progress(label: str, total: int | None) -> Iterator[Callable[..., None]]:
    """Yields advance(steps=1). The bar is on stderr, and only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda steps=1: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = label, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    # No refresh thread: workers are forked while the bar is up.
    with Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task(label, total=total)
        bar.refresh()
        yield lambda steps=1: bar.update(task, advance=steps, refresh=True)


def check_all(
    derivations: Sequence["Derivation"],
    ids: Sequence[Sequence[str]],
    jobs: int | None,
    timeout: float,
    typeset: bool = False,
) -> list[dict[str, "Result"]]:
    """Each derivation's results for its ids, in the order stated, with a progress bar meanwhile."""
    from derivations.checking.schedule import check_claims, with_lemmas

    batches = [(derivation.claims, wanted) for derivation, wanted in zip(derivations, ids, strict=True)]
    found = {}
    with progress("Checking", sum(len(with_lemmas(*batch)) for batch in batches)) as advance:
        for number, claim, result in check_claims(batches, jobs, timeout, typeset):
            found[number, claim.id] = result
            advance()
    return [{id: found[number, id] for id in wanted} for number, wanted in enumerate(ids)]


def echo_steps(result: "Result", indent: int) -> None:
    for line in result.steps:
        words = f"{line.reason}: {line.statement}" if line.statement else line.reason
        typer.echo(" " * (indent + 2 * line.depth) + words)
