"""`derive prove`."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from derivations.cli.shared import Jobs, Json, Timeout, coloured, echo_steps, progress
from symbolic.errors import InputError, unknown_name

if TYPE_CHECKING:
    from derivations.checking.texts import Answer

_OPTIONS = ("--var", "--assume", "--cases", "--timeout", "--jobs", "--json", "--explain")
_EXIT_CODES = {"proved": 0, "tested": 3, "open": 3, "refuted": 1, "undefined": 1, "vacuous": 1, "error": 2}
_WORST_FIRST = (2, 1, 3, 0)


def prove(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar='"CLAIM"', help='Plain text, Unicode or LaTeX, such as "exp(x) >= 1 + x".'),
    ] = None,
    var: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help='A domain, as "x in (0, oo)". Other names are real.'),
    ] = None,
    assume: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help='A hypothesis, as "a > x".')
    ] = None,
    cases: Annotated[
        Path | None, typer.Option(metavar="FILE.jsonl", help="Decide each case in a file.")
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="For a false claim, look for a hypothesis that makes it true.")
    ] = False,
    jobs: Jobs = None,
    timeout: Timeout = 30,
    as_json: Json = False,
) -> None:
    """Prove or refute a claim given as text, which is never run.

    Exits with 0 if proved, 1 if refuted, undefined or vacuous, and 3 if only tested or open.
    """
    for word in words or []:
        if word.startswith("--") and word[2:3].isalpha() and " " not in word:
            raise unknown_name("option", word.partition("=")[0], _OPTIONS)
    if cases is not None:
        if words or var or assume or explain:
            raise InputError(
                "--cases takes no claim, --var, --assume or --explain: the file holds the cases."
            )
        verdicts = _prove_cases(cases, jobs, timeout, as_json)
    elif not words or len(words) > 1:
        raise InputError(
            'Give one claim in quotes, as in: derive prove "exp(x) >= 1 + x", or use --cases FILE.'
        )
    else:
        verdicts = [_prove_one(words[0], var or [], assume or [], timeout, explain, as_json)]
    codes = {_EXIT_CODES[verdict] for verdict in verdicts}
    raise typer.Exit(next((code for code in _WORST_FIRST if code in codes), 0))


def _prove_one(
    claim: str,
    variables: Sequence[str],
    assumptions: Sequence[str],
    timeout: float,
    explain: bool,
    as_json: bool,
) -> str:
    from derivations.checking.result import FALSE_VERDICTS, Result
    from derivations.checking.texts import answer, as_answer, explanation
    from derivations.checking.workers import workers

    why = None
    with workers(1, 1, timeout) as pool:
        found = as_answer(pool.outcome(pool.submit(answer, claim, variables, assumptions, timeout, False)))
        if explain and found.result.verdict in FALSE_VERDICTS:
            why = pool.outcome(pool.submit(explanation, claim, variables, assumptions, timeout))
    if isinstance(why, Result):
        typer.echo(f"No explanation: {why.reason}.", err=True)
        why = None
    if as_json:
        extra = {"explanation": why.as_json() if why else None} if explain else {}
        typer.echo(json.dumps({**_row("claim", found), **extra}))
    else:
        _echo_reading(found)
        typer.echo(coloured(found.result.verdict))
        for line in (*found.result.evidence(), *(why.lines() if why else ())):
            typer.echo(f"  {line}")
        echo_steps(found.result, 2)
    return found.result.verdict


def _echo_reading(found: "Answer") -> None:
    if found.understood is None:
        return
    typer.echo(f"claim: {found.understood['claim']}")
    domains = [
        f"{name} real" if d == "real" else f"{name} in {d}" for name, d in found.understood["vars"].items()
    ]
    if domains:
        typer.echo(f"for:   {', '.join(domains)}")
    for hypothesis in found.understood["assume"]:
        typer.echo(f"given: {hypothesis}")
    for remark in found.understood["remarks"]:
        typer.echo(f"note:  {remark}")


def _row(id: Any, found: "Answer") -> dict[str, Any]:
    return {"id": id, **found.result.as_json(), "understood": found.understood}


def _prove_cases(path: Path, jobs: int | None, timeout: float, as_json: bool) -> list[str]:
    from derivations.checking.texts import answer, as_answer
    from derivations.checking.workers import workers
    from derivations.files import BadCase, Case, read_cases

    cases = list(read_cases(path))
    verdicts = []
    with workers(jobs, len(cases), timeout) as pool, progress("Proving", len(cases)) as advance:
        futures = [
            pool.submit(answer, case.claim, case.variables, case.assumptions, timeout, False)
            if isinstance(case, Case)
            else None
            for case in cases
        ]
        for case, future in zip(cases, futures, strict=True):
            try:
                if isinstance(case, BadCase):
                    raise InputError(case.error)
                assert future is not None
                found = as_answer(pool.outcome(future))
            except InputError as error:
                row = {"id": case.id, "error": str(error)}
                line = f"{coloured('error', 9)} {case.id}: {error}"
            else:
                row = _row(case.id, found)
                notes = [*found.result.evidence(), *(found.understood or {}).get("remarks", ())]
                line = (
                    f"{coloured(found.result.verdict, 9)} {case.id}{': ' if notes else ''}{'; '.join(notes)}"
                )
            typer.echo(json.dumps(row) if as_json else line, file=sys.stdout)
            verdicts.append(row.get("verdict", "error"))
            advance()
    return verdicts
