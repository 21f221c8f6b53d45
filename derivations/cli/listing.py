"""`derive list`."""

from typing import Annotated

import typer

from derivations.cli.shared import load_all


def list_contents(
    paper: Annotated[
        str | None, typer.Argument(metavar="[PAPER | FILE.py]", help="None: list the papers.")
    ] = None,
) -> None:
    """List the shipped papers, or one paper's quantities and claims."""
    if paper is None:
        for derivation in load_all(None):
            typer.echo(f"{derivation.name:<15} {derivation.source}: {derivation.title}")
        return
    (derivation,) = load_all([paper])
    typer.secho(f"{derivation.name}: {derivation.title}", bold=True)
    typer.secho("\nQuantities", bold=True)
    domains = {}
    for quantity in derivation.quantities.values():
        typer.echo(f"  {quantity.name}({', '.join(quantity.arguments)})")
        domains.update(quantity.domains)
    typer.secho("\nArguments", bold=True)
    for name, domain in domains.items():
        typer.echo(f"  {name}: {domain}")
    typer.secho("\nClaims", bold=True)
    width = max(map(len, derivation.claims), default=0)
    for claim in derivation.claims.values():
        typer.echo(f"  {claim.id:<{width}}  {'(erratum) ' if claim.erratum else ''}{claim.text}".rstrip())
