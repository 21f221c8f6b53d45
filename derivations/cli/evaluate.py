"""`derive eval`."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from derivations.cli.shared import find_quantity
from symbolic.errors import InputError


def evaluate(
    quantity: Annotated[str, typer.Argument(metavar="PAPER.QUANTITY", help="Or FILE.py.QUANTITY.")],
    values: Annotated[
        list[str] | None, typer.Argument(metavar="[name=value]...", help="A list is name=[0.1,0.2].")
    ] = None,
    digits: Annotated[int, typer.Option(metavar="N", help="Significant digits, each one certified.")] = 15,
) -> None:
    """Evaluate a quantity."""
    import mpmath

    from derivations.quantities import Classification

    found, arguments = find_quantity(quantity), _arguments(values or [])
    if isinstance(found, Classification):
        typer.echo(found.evaluate(**arguments))
    else:
        typer.echo(mpmath.nstr(found.evaluate(digits=digits, **arguments), digits, strip_zeros=False))


def _arguments(pairs: Sequence[str]) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise InputError(f"{pair!r} is not name=value. Write it without spaces, as rho=0.2.")
        if name in arguments:
            raise InputError(f"{name} is given twice. Keep one value.")
        arguments[name] = value[1:-1].split(",") if value[0] + value[-1] == "[]" else value
    return arguments
