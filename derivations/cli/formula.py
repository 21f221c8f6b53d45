"""`derive formula`."""

from typing import Annotated

import typer

from derivations.cli.arguments import argument_named
from derivations.cli.shared import find_quantity
from symbolic.errors import InputError


def formula(
    quantity: Annotated[str, typer.Argument(metavar="PAPER.QUANTITY", help="Or FILE.py.QUANTITY.")],
    diff: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Differentiate in this argument. Repeat it for higher derivatives."
        ),
    ] = None,
    to: Annotated[str, typer.Option(metavar="latex|python|c|excel", help="The language.")] = "latex",
) -> None:
    """Write a quantity, or a derivative of it, as LaTeX, code or spreadsheet cells."""
    from derivations.quantities import Quantity

    found = find_quantity(quantity)
    if not isinstance(found, Quantity):
        raise InputError(f"{found.name} gives the name of a class, not a number, so it has no formula.")
    for name in diff or []:
        found = found.diff(argument_named(name, found))
    typer.echo(found.code(to), nl=False)
