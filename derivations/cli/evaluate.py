"""`derive eval`: one certified value, a column for a table, or a sweep."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from derivations.cli.arguments import argument_named
from derivations.cli.shared import Jobs, find_quantity, progress
from symbolic.errors import InputError, unknown_name

_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_DEFAULT_DIGITS = 15


def _option(metavar: str, words: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=words)


def evaluate(
    quantity: Annotated[str, typer.Argument(metavar="PAPER.QUANTITY", help="Or FILE.py.QUANTITY.")],
    values: Annotated[
        list[str] | None, typer.Argument(metavar="[name=value]...", help="A list is name=[0.1,0.2].")
    ] = None,
    digits: Annotated[
        int | None, _option("N", "Significant digits, each one certified. Default: 15.")
    ] = None,
    table: Annotated[
        Path | None, _option("FILE", "Add a column of results to this CSV or xlsx file.")
    ] = None,
    grid: Annotated[
        list[str] | None, _option("name=LOW:HIGH:COUNT", "Sweep an argument. Repeatable.")
    ] = None,
    output: Annotated[Path | None, _option("FILE", "Write here: .csv or .xlsx.", "--output", "-o")] = None,
    keep_going: Annotated[bool, typer.Option("--keep-going", help="Leave rows with no value empty.")] = False,
    column: Annotated[list[str] | None, _option("name=TITLE", "The column that holds an argument.")] = None,
    decimal: Annotated[str | None, _option("point|comma", "The table's decimal mark.")] = None,
    encoding: Annotated[str | None, _option("NAME", "The table's code page, such as cp1251.")] = None,
    sheet: Annotated[str | None, _option("NAME", "The sheet of a workbook to read.")] = None,
    jobs: Jobs = None,
    scheduler: Annotated[str | None, _option("ADDRESS", "Run the sweep on this Dask cluster.")] = None,
) -> None:
    """Evaluate a quantity at a point, for each row of a table, or over a grid."""
    many = table is not None or bool(grid)
    if table is not None and grid:
        raise InputError("Give --table or --grid, not both.")
    if many and digits is not None:
        raise InputError("--digits is for a single value. Tables and sweeps are in double precision.")
    _only_with("--table or --grid", many, output=output, keep_going=keep_going or None)
    _only_with(
        "--table", table is not None, column=column or None, decimal=decimal, encoding=encoding, sheet=sheet
    )
    _only_with("--grid", bool(grid), jobs=jobs, scheduler=scheduler)
    if decimal is not None and decimal not in _MARKS:
        raise unknown_name("decimal mark", decimal, ("point", "comma"))

    found = find_quantity(quantity)
    fixed = {name: _listed(value) for name, value in _pairs(values, found, "rho=0.2").items()}
    if not many:
        typer.echo(_single_value(found, fixed, _DEFAULT_DIGITS if digits is None else digits))
        return

    from derivations.tables.extend import TableOptions, extend_table
    from derivations.tables.grid import Grid, parse_axis
    from derivations.tables.job import Job
    from derivations.tables.sweep import sweep

    job, target = Job(found, fixed, keep_going), None if output == Path("-") else output
    if table is not None:
        titles = _pairs(column, found, "--column PD=default_rate")
        notes = extend_table(
            job, table, target, TableOptions(titles, _MARKS.get(decimal or ""), encoding, sheet), progress
        )
    else:
        axes = {
            name: parse_axis(name, text) for name, text in _pairs(grid, found, "--grid rho=0.1:0.9:9").items()
        }
        notes = sweep(job, Grid(axes), target, jobs, scheduler, progress)
    for note in notes:
        typer.echo(f"note: {note}", err=True)


def _only_with(needed: str, present: bool, **options: Any) -> None:
    for name, value in options.items():
        if value is not None and not present:
            raise InputError(f"--{name.replace('_', '-')} goes with {needed}. Add that, or leave it out.")


def _single_value(quantity: Any, values: dict[str, Any], digits: int) -> str:
    import mpmath

    from derivations.quantities import Classification

    if isinstance(quantity, Classification):
        return quantity.evaluate(**values)
    return mpmath.nstr(quantity.evaluate(digits=digits, **values), digits, strip_zeros=False)


def _pairs(texts: Sequence[str] | None, quantity: Any, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in texts or []:
        written, equals, value = (part.strip() for part in pair.partition("="))
        if not (written and equals and value):
            raise InputError(f"{pair!r} is not name=value. Write it without spaces, as {example}.")
        name = argument_named(written, quantity)
        if name in pairs:
            raise InputError(f"{name} is given twice. Keep one value.")
        pairs[name] = value
    return pairs


def _listed(value: str) -> str | list[str]:
    return value[1:-1].split(",") if value[0] + value[-1] == "[]" else value
