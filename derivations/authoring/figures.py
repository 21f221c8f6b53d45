"""A figure as a description: what to draw, over which ranges. The report draws it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sympy import Expr, Symbol

from derivations.authoring.scope import Scope
from derivations.authoring.statements import exact
from derivations.quantities import Classification, Quantity
from symbolic.errors import InputError


@dataclass(frozen=True)
class Axis:
    """An axis runs through a symbol's values, or only has a label, and perhaps a range to show."""

    label: str
    symbol: Symbol | None = None
    span: tuple[float, float] | None = None
    log: bool = False


@dataclass(frozen=True)
class Layer:
    kind: str
    """"curve", "surface", "regions" or "series"."""
    source: Quantity | Classification | Callable[[], tuple[Sequence[float], Sequence[float]]]
    label: str = ""
    at: Mapping[Symbol, Any] = field(default_factory=dict)
    dashed: bool = False
    parameter: tuple[Axis, Quantity] | None = None
    """For a parametric curve: the range of its parameter, and its abscissa."""


class Figure:
    """Each method adds a layer and returns the figure. A point outside a layer's domain is a gap."""

    def __init__(
        self,
        id: str,
        caption: str,
        axes: tuple[Axis, Axis],
        at: Mapping[Symbol, Any],
        scope: Scope,
        quantity: Callable[[Expr, Any], Quantity],
    ):
        self.id, self.caption, self.axes = id, caption, axes
        self.layers: list[Layer] = []
        self._at, self._scope, self._quantity = at, scope, quantity

    def curve(
        self,
        expr: Any,
        label: str = "",
        *,
        at: Mapping[Any, Any] | None = None,
        where: Any = (),
        dashed: bool = False,
        x: Any = None,
        along: tuple[Any, Any, Any] | None = None,
    ) -> "Figure":
        """Draw expr against the x axis where the relations `where` hold.

        With `x=` and `along=(t, low, high)`, draw the parametric curve (x(t), expr(t)).
        """
        if (x is None) != (along is None):
            raise InputError("A parametric curve needs both x=... and along=(t, low, high).")
        parameter = None if along is None else (axis(self._scope, along), self._quantity(exact(x), ()))
        quantity = self._quantity(exact(expr), where)
        return self._add(Layer("curve", quantity, label, self._values(at), dashed, parameter))

    def surface(self, expr: Any, label: str = "", *, at: Mapping[Any, Any] | None = None) -> "Figure":
        """Draw expr over both axes."""
        return self._add(Layer("surface", self._quantity(exact(expr), ()), label, self._values(at)))

    def regions(self, classification: Classification, *, at: Mapping[Any, Any] | None = None) -> "Figure":
        """Shade the plane of both axes by class."""
        return self._add(Layer("regions", classification, at=self._values(at)))

    def series(
        self, compute: Callable[[], tuple[Sequence[float], Sequence[float]]], label: str = ""
    ) -> "Figure":
        """Draw the (xs, ys) that `compute` returns when the figure is drawn: a simulated path, say."""
        return self._add(Layer("series", compute, label))

    def data(self, points: int = 201) -> list[Any]:
        """Each layer's numbers, as a Trace with `label`, `x`, `y` and, over a plane, `z`."""
        from derivations.figure_data import traces

        return traces(self.layers, self.axes, points)

    def _values(self, at: Mapping[Any, Any] | None) -> dict[Symbol, Any]:
        return {**self._at, **self._scope.point(at or {})}

    def _add(self, layer: Layer) -> "Figure":
        if not callable(getattr(layer.source, "evaluate", layer.source)):
            raise InputError(f"Figure {self.id} cannot draw {layer.source!r}.")
        if isinstance(layer.source, Quantity | Classification):
            moving = (
                [layer.parameter[0]] if layer.parameter else self.axes[: 1 if layer.kind == "curve" else 2]
            )
            if any(one.symbol is None for one in moving):
                raise InputError(f"Figure {self.id} needs its axes as (symbol, low, high) for this layer.")
            known = {str(symbol) for symbol in (*layer.at, *(one.symbol for one in moving))}
            if missing := [name for name in layer.source.arguments if name not in known]:
                raise InputError(f"Figure {self.id} has no value for {', '.join(missing)}. Give it in at=.")
        self.layers.append(layer)
        return self


def axis(scope: Scope, description: Any, log: bool = False) -> Axis:
    """An axis from a label, (label, low, high) or (symbol, low, high)."""
    if isinstance(description, str):
        return Axis(description, log=log)
    if not isinstance(description, list | tuple) or len(description) != 3:
        raise InputError(f"An axis is a label or (symbol, low, high), not {description!r}.")
    name, low, high = description
    symbol = None if isinstance(name, str) else scope.named(name)
    return Axis(str(name), symbol, (float(exact(low)), float(exact(high))), log)
