"""The names of a quantity's arguments, as they are typed."""

from contextlib import suppress
from typing import Any

from symbolic.errors import InputError, unknown_name


def argument_named(name: str, quantity: Any) -> str:
    """The argument that a name such as rho or ρ stands for."""
    if name not in quantity.arguments:
        from symbolic.text import parse_name

        with suppress(InputError):
            name = parse_name(name)
    if name not in quantity.arguments:
        raise unknown_name(f"argument of {quantity.name}", name, quantity.arguments)
    return name
