"""Errors whose message is written for the user: it names the cause and the next step."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The command line prints the message and exits with 2."""


class DomainError(InputError):
    """A value lies outside the domain of a quantity."""


class PrecisionError(ArithmeticError):
    """The digits asked for could not be certified, so none are given."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """An error for a misspelt name that offers the nearest known one."""
    names = list(known)
    folded = {candidate.casefold(): candidate for candidate in names}
    nearest = [folded[match] for match in get_close_matches(name.casefold(), folded, n=1, cutoff=0.5)]
    listing = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    guess = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {name!r}.{guess} Known: {listing or 'none'}.")
