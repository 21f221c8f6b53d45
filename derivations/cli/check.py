"""`derive check`."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from derivations.cli.shared import Jobs, Json, Sources, Timeout, check_all, coloured, echo_steps, load_all
from symbolic.errors import unknown_name

if TYPE_CHECKING:
    from derivations.authoring.claims import Claim
    from derivations.authoring.derivation import Derivation
    from derivations.checking.result import Result


def check(
    sources: Sources = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this claim and its parts, with their proofs.")
    ] = None,
    jobs: Jobs = None,
    timeout: Timeout = 60,
    as_json: Json = False,
) -> None:
    """Check the claims of papers. Exits with 1 if a verdict is not the expected one."""
    derivations = load_all(sources)
    ids = _chosen(derivations, only or [])
    checked = list(zip(derivations, check_all(derivations, ids, jobs, timeout), strict=True))
    notes = [
        (derivation, note)
        for derivation in derivations
        for note in derivation.notes
        if not only or any(note.id == id or note.id.startswith(f"{id}/") for id in only)
    ]
    if as_json:
        claims = [_row(d, d.claims[id], result) for d, results in checked for id, result in results.items()]
        remarks = [{"paper": d.name, "id": note.id, "text": note.text} for d, note in notes]
        typer.echo(json.dumps({"claims": claims, "notes": remarks}))
    else:
        for derivation, results in checked:
            own = [note for owner, note in notes if owner is derivation]
            if results or own or not only:
                _summarise(derivation, results, own, in_detail=bool(only))
    met = all(result.meets(d.claims[id].expected) for d, results in checked for id, result in results.items())
    raise typer.Exit(0 if met else 1)


def _chosen(derivations: Sequence["Derivation"], only: Sequence[str]) -> list[list[str]]:
    from derivations.checking.schedule import matching

    known = dict.fromkeys(id for d in derivations for id in (*d.claims, *(note.id for note in d.notes)))
    for id in only:
        if not matching(known, id):
            raise unknown_name("claim", id, known)
    return [
        [name for name in d.claims if not only or any(matching([name], id) for id in only)]
        for d in derivations
    ]


def _row(derivation: "Derivation", claim: "Claim", result: "Result") -> dict[str, Any]:
    erratum = vars(claim.erratum) if claim.erratum else None
    heading = {"paper": derivation.name, "id": claim.id, "expected": claim.expected, "text": claim.text}
    return {**heading, **result.as_json(), "erratum": erratum}


def _summarise(
    derivation: "Derivation", results: Mapping[str, "Result"], notes: Sequence[Any], in_detail: bool
) -> None:
    from derivations.checking.result import VERDICTS

    typer.secho(f"{derivation.name}: {derivation.title}", bold=True)
    unexpected = [id for id, result in results.items() if not result.meets(derivation.claims[id].expected)]
    for id, result in results.items():
        _describe(derivation.claims[id], result, id in unexpected, in_detail)
    for note in notes:
        typer.echo(f"  {'note':<9} {note.id}: {note.text}")
    tally = Counter(result.verdict for result in results.values())
    counts = ", ".join(f"{tally[verdict]} {verdict}" for verdict in VERDICTS if tally[verdict])
    closing = f"not as expected: {', '.join(unexpected)}" if unexpected else "all as expected"
    total = f"{len(results)} claim{'' if len(results) == 1 else 's'}"
    typer.secho(f"{total}: {counts}; {closing}\n" if results else "no claims\n", bold=True)


def _describe(claim: "Claim", result: "Result", unexpected: bool, in_detail: bool) -> None:
    from derivations.authoring.claims import SEVERITIES
    from derivations.checking.kernel import shortened

    remark = f"  (erratum: {SEVERITIES[claim.erratum.severity]})" if claim.erratum else ""
    if unexpected:
        remark = typer.style(f"  (expected {claim.expected})", fg="red", bold=True)
    typer.echo(f"  {coloured(result.verdict, 9)} {claim.id}{remark}")
    if result.verdict == "proved" and not in_detail:
        return
    details = [claim.text]
    if in_detail and claim.tabulated is None:
        goal = claim.assertion.goal
        details += [f"claim: {shortened(goal.claim)}", *(f"given: {shortened(h)}" for h in goal.hypotheses)]
    details += [*result.evidence(), claim.erratum.impact if claim.erratum else ""]
    for line in filter(None, details):
        typer.echo(" " * 14 + line)
    if in_detail:
        echo_steps(result, 14)
