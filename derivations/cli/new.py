"""`derive new`."""

from importlib.resources import files
from pathlib import Path
from shlex import quote
from typing import Annotated

import typer

from symbolic.errors import InputError


def new(file: Annotated[Path, typer.Argument(metavar="FILE.py", help="It must not exist yet.")]) -> None:
    """Write a small working derivation to start from."""
    if file.suffix != ".py":
        raise InputError(f"A derivation is a Python file. Name it {file.stem or 'my_paper'}.py.")
    template = files(__package__).joinpath("starter.txt").read_text(encoding="utf-8")
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("x", encoding="utf-8") as output:
            output.write(template)
    except FileExistsError:
        raise InputError(f"{file} exists already, and was left as it is. Choose another name.") from None
    typer.echo(f"Wrote {file}. Next: derive check {quote(str(file))}")
