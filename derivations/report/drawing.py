"""Figures as SVG and PDF."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler

from derivations.authoring.figures import Figure
from derivations.figure_data import Trace, traces
from derivations.report.cuts import Cut
from symbolic.printing.names import GREEK_LETTERS

# Okabe and Ito's colours, which stay apart for colour-blind readers and on light and dark pages.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c8c8c"]
_INK = "#222223"
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=_COLOURS),
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), _INK),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon", "text.parse_math"), False),
    "axes.formatter.useoffset": False,
    "font.size": 10,
    "svg.fonttype": "none",
    "svg.hashsalt": "derivations",
}
_GREEK = {name: letter for letter, name in reversed(GREEK_LETTERS.items())} | {"sigma": "σ", "Delta": "Δ"}
_SURFACE_POINTS = 19
_CURVE_POINTS = 241


def drawn(subject: Figure | Cut, format: str) -> bytes:
    """`format` is "svg" or "pdf"."""
    small = isinstance(subject, Cut)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # A missing glyph or a crowded layout is no reason to alarm the reader.
        warnings.simplefilter("ignore", UserWarning)
        canvas = Canvas(figsize=(4.2, 2.3) if small else (5.6, 3.7), layout="constrained")
        draw: Callable[[Canvas, Any], None] = _draw_cut if small else _draw_figure
        draw(canvas, subject)
        output = io.BytesIO()
        metadata = {"Date": None, "Creator": None} if format == "svg" else {"CreationDate": None}
        canvas.savefig(output, format=format, transparent=True, metadata=metadata)
    return output.getvalue()


def inline_svg(subject: Figure | Cut, key: str) -> str:
    """SVG for a page that holds others: its ink follows the page's, and its ids are its own."""
    svg = drawn(subject, "svg").decode()
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], flags=re.S)

    def retagged(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{key}-", tag[0]).replace(_INK, "currentColor")

    return re.sub(r"<[^>]+>", retagged, svg)


def _words(label: str) -> str:
    return re.sub(r"(?<![A-Za-z])[A-Za-z]+", lambda word: _GREEK.get(word[0], word[0]), label)


def _draw_figure(canvas: Canvas, figure: Figure) -> None:
    solid = any(layer.kind == "surface" for layer in figure.layers)
    axes: Any = canvas.add_subplot(projection="3d" if solid else None)
    handles: list[Any] = []
    for layer, trace in zip(
        figure.layers,
        traces(figure.layers, figure.axes, _SURFACE_POINTS if solid else _CURVE_POINTS, refinements=2),
        strict=True,
    ):
        if layer.kind == "surface":
            _surface(axes, trace)
        elif layer.kind == "regions":
            handles += _regions(axes, trace, layer.source.classes)  # type: ignore[union-attr]
        else:
            style = {
                "linestyle": "--" if layer.dashed else "-",
                "linewidth": 1 if layer.kind == "series" else 1.7,
            }
            line = axes.plot(
                trace.x, _broken_at_poles(trace.y, figure.axes[1].span), label=_words(trace.label), **style
            )
            handles += line if trace.label else []
    for name, axis in zip("xy", figure.axes, strict=True):
        axes.set(**{f"{name}label": _words(axis.label)})
        if axis.log:
            axes.set(**{f"{name}scale": "log"})
            getattr(axes, f"{name}axis").set_major_formatter("{x:g}")
            getattr(axes, f"{name}axis").set_minor_formatter("")
        if axis.span:
            axes.set(**{f"{name}lim": axis.span})
    _legend(canvas, handles)


def _broken_at_poles(y: np.ndarray, span: tuple[float, float] | None) -> np.ndarray:
    """A curve that leaps from above the frame to below it, or back, is not joined up."""
    if span is None:
        return y
    side = (y > span[1]).astype(int) - (y < span[0])
    return np.where(np.append(side[1:] * side[:-1] < 0, False), np.nan, y)


def _legend(canvas: Canvas, handles: Sequence[Any]) -> None:
    if handles:
        columns = max(1, min(4, 64 // (max(len(handle.get_label()) for handle in handles) + 5)))
        canvas.legend(handles=handles, loc="outside upper center", ncols=columns, fontsize=9)


def _surface(axes: Any, trace: Trace) -> None:
    axes.plot_surface(*np.meshgrid(trace.x, trace.y), trace.z, cmap="viridis", linewidth=0)
    # Seen from its lowest corner, a surface hides none of itself.
    corners = {-135: (0, 0), -45: (0, -1), 45: (-1, -1), 135: (-1, 0)}
    heights = np.nan_to_num(np.asarray(trace.z, dtype=float), nan=np.inf)
    axes.view_init(25, min(corners, key=lambda azimuth: heights[corners[azimuth]]) + 12)
    axes.set_zlabel(_words(trace.label))
    axes.set_box_aspect(None, zoom=0.92)
    axes.locator_params(nbins=4)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color((0.5, 0.5, 0.5, 0.06))


def _regions(axes: Any, trace: Trace, classes: Sequence[str]) -> list[Patch]:
    patches = []
    for name, colour in zip(classes, [*_COLOURS[::-1], *_COLOURS] * len(classes), strict=False):
        if (inside := np.equal(trace.z, name)).any():  # type: ignore[arg-type]
            axes.contourf(trace.x, trace.y, inside, levels=[0.5, 1.5], colors=[colour], alpha=0.25)
            patches.append(Patch(color=colour, alpha=0.25, linewidth=0, label=name))
    return patches


def _draw_cut(canvas: Canvas, cut: Cut) -> None:
    axes = canvas.add_subplot()
    handles = [axes.plot(cut.x, values, label=label)[0] for label, values in cut.curves.items()]
    marks = axes.plot(*zip(*cut.marks, strict=True), "o", color=_INK, markersize=4, label="counterexample")
    axes.set_xlabel(_words(cut.variable))
    axes.locator_params(nbins=5)
    _legend(canvas, handles + marks)
