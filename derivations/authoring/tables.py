"""A printed table, as a statement about each of its cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Expr

from derivations.authoring.claims import Cell
from derivations.authoring.scope import Scope
from derivations.authoring.statements import rounds_to
from symbolic.errors import InputError

Axis = Sequence[Mapping[Any, Any]] | Mapping[str, Mapping[Any, Any]]


@dataclass(frozen=True)
class Table:
    value: Expr
    cells: tuple[Cell, ...]


def printed_table(
    scope: Scope, value: Expr, rows: Axis, columns: Axis, printed: str, at: Mapping[Any, Any], unit: str
) -> Table:
    row_axis, column_axis, fixed = _axis(scope, rows), _axis(scope, columns), scope.numbers(at)
    lines = [line.split() for line in printed.strip().splitlines() if line.strip()]
    if len(lines) != len(row_axis) or any(len(line) != len(column_axis) for line in lines):
        found = ", ".join(str(len(line)) for line in lines)
        raise InputError(
            f"The table has {len(row_axis)} rows and {len(column_axis)} columns, "
            f"but the printed lines hold {found} values. Give one line a row, with no headings."
        )
    cells = (
        Cell({**fixed, **across, **down}, rounds_to(value, entry + unit), row, column, entry + unit)
        for (row, across), line in zip(row_axis, lines, strict=True)
        for (column, down), entry in zip(column_axis, line, strict=True)
    )
    return Table(value, tuple(cells))


def _axis(scope: Scope, axis: Axis) -> list[tuple[str, dict[Any, Any]]]:
    if isinstance(axis, Mapping):
        return [(str(label), scope.numbers(values)) for label, values in axis.items()]
    points = [scope.numbers(values) for values in axis]
    return [(point_label(point), point) for point in points]


def point_label(point: Mapping[Any, Any]) -> str:
    return ", ".join(f"{symbol} = {_short(value)}" for symbol, value in point.items())


def _short(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_short, value))}]"
    return f"{float(value):.12g}" if value.is_Rational else str(value)
