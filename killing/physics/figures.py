"""The figure of an orbit: its path, each constant's drift, and a Poincaré section."""

from __future__ import annotations

import io
import os
import pathlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Line3DCollection  # type: ignore[import-untyped]

from reduction.errors import InputError

from ..notation import TEXT
from ..saving import write_atomically
from .chart import Array, Chart
from .formulas import read_axes
from .names import spelled
from .start import times_at

if TYPE_CHECKING:
    from .orbit import Orbit

_ROUNDING = 1e-16
_FORMATS = ("png", "pdf", "svg", "jpg", "jpeg", "eps")


def file_format(path: str | os.PathLike[str]) -> str:
    suffix = pathlib.Path(path).suffix[1:].lower()
    if suffix not in _FORMATS:
        raise InputError(f"cannot draw {path}: its name must end in one of .{', .'.join(_FORMATS)}")
    return suffix


def _natural_axes(orbit: Orbit, chart: Chart, start: Array) -> tuple[list[sp.Expr], bool]:
    """What to plot, and whether it is Cartesian: the axes of angles reveal spherical and polar charts."""
    coordinates = chart.metric.coordinates
    times = times_at(chart, start)[:1] if chart.roles.time is None else [chart.roles.time]
    space = [x for a, x in enumerate(coordinates) if a not in times]
    angles = [coordinates[a] for a in chart.roles.axes]
    for a, factors in chart.roles.axes.items():
        phi, zeros = coordinates[a], [factor.as_expr() for factor in factors]
        for x in space:
            others = [y for y in space if y != x and y not in angles]
            if sp.sin(x) in zeros and len(others) < 2:
                radius = others[0] if others else 1
                return [
                    radius * sp.sin(x) * sp.cos(phi),
                    radius * sp.sin(x) * sp.sin(phi),
                    radius * sp.cos(x),
                ], True
        for x in space:
            if x in zeros and not any(zero.has(sp.sin) for zero in zeros):
                return [x * sp.cos(phi), x * sp.sin(phi), *[y for y in space if y not in (x, phi)][:1]], True
    moving = [x for x in space if x not in angles and np.ptp(orbit.evaluate(x)) > 0]
    chosen = list(dict.fromkeys([*moving, *space, *coordinates]))[: max(2, min(3, len(moving)))]
    return chosen if len(chosen) > 1 else [*chosen, *chart.space.names.momenta], False


def _label(expr: sp.Expr) -> str:
    return TEXT.formula(expr.xreplace({x: sp.Symbol(spelled(TEXT, x)) for x in expr.free_symbols}))


def _draw_path(figure: Figure, place: Any, orbit: Orbit, exprs: list[sp.Expr], isometric: bool) -> None:
    points = np.column_stack([orbit.evaluate(expr).real for expr in exprs])
    if not np.isfinite(points).all():
        raise InputError("the axes of the figure are not finite all along the orbit")
    spans = np.ptp(points, axis=0)
    if isometric and len(exprs) == 3 and spans[2] <= 1e-6 * spans.max():
        points, exprs = points[:, :2], exprs[:2]
    solid = len(exprs) == 3
    panel = figure.add_subplot(place, projection="3d" if solid else None)
    segments = np.stack([points[:-1], points[1:]], axis=1)
    line = (Line3DCollection if solid else LineCollection)(
        segments, cmap="viridis", linewidth=1.1, capstyle="round"
    )
    line.set_array(orbit.parameter[:-1])
    (panel.add_collection3d if solid else panel.add_collection)(line)
    panel.plot(*points.T, linestyle="none")  # sets the limits
    panel.plot(*points[:1].T, "o", color="crimson", markersize=4)
    if isometric:
        panel.plot(*np.zeros((len(exprs), 1)), "+", color="black")
        if solid:
            reach = abs(points).max()
            height = max(abs(points[:, 2]).max(), reach / 2)
            panel.set(xlim=(-reach, reach), ylim=(-reach, reach), zlim=(-height, height))
            panel.set_box_aspect((reach, reach, height))
        else:
            panel.set_aspect("equal", adjustable="datalim")
    for letter, expr in zip("xyz", exprs):
        axis = getattr(panel, f"{letter}axis")
        axis.set_label_text(_label(expr), parse_math=False)
        if solid:
            axis.set_pane_color((1, 1, 1, 0))
            axis.get_major_locator().set_params(nbins=4)
    figure.colorbar(line, ax=panel, label="λ", location="left", shrink=0.6, aspect=30, pad=0.02)
    title = " ".join(filter(None, [orbit.character, "geodesic"]))
    panel.set_title(
        f"{orbit.metric.name}: {title}" if orbit.metric.name else title.capitalize(), parse_math=False
    )


def _draw_drift(panel: Any, orbit: Orbit) -> None:
    """The largest change so far, which is readable where the change itself is noise."""
    for name, changes in orbit.changes.items():
        label = spelled(TEXT, name) + (f"  {meaning}" if (meaning := orbit.meanings[name]) else "")
        largest = np.maximum.accumulate(np.maximum(changes, _ROUNDING))
        panel.semilogy(
            orbit.parameter, largest, label=label + "  (exact)" * (not orbit.drift[name]), linewidth=1.3
        )
    top = max([1e-12, *orbit.drift.values()])
    panel.set(
        xlabel="λ", ylabel="largest relative change so far", title="Drift", ylim=(_ROUNDING / 3, top * 1e3)
    )
    panel.grid(alpha=0.3)
    many = len(orbit.changes) > 6
    panel.legend(loc="upper left", fontsize="x-small" if many else "small", ncols=1 + many, frameon=False)


def _draw_section(panel: Any, chart: Chart, level: sp.Expr, columns: Mapping[str, Array]) -> None:
    """Plot the first conjugate pair that neither the surface nor a symmetry fixes."""
    coordinates, momenta = chart.metric.coordinates, chart.space.names.momenta
    a = min(range(chart.dimension), key=lambda a: (level.has(coordinates[a]), a in chart.roles.ignorable))
    x, p = columns[coordinates[a].name], columns[momenta[a].name]
    panel.plot(x, p, ".", markersize=3)
    panel.set_xlabel(_label(coordinates[a]), parse_math=False)
    panel.set_ylabel(_label(momenta[a]), parse_math=False)
    panel.set_title(f"{len(x)} crossing{'s' * (len(x) != 1)} of {_label(level)} = 0", parse_math=False)


def draw(
    orbit: Orbit,
    chart: Chart,
    start: Array,
    path: str | os.PathLike[str] | None,
    axes: Any,
    level: sp.Expr | None,
) -> Figure:
    suffix = None if path is None else file_format(path)
    exprs, isometric = _natural_axes(orbit, chart, start) if axes is None else (read_axes(chart, axes), False)
    widths = [1.35, 1, 1][: 2 + (level is not None)]
    options = {"figsize": (4.6 * sum(widths), 4.6), "layout": "constrained"}
    if path is None:
        from matplotlib import pyplot  # so that a notebook or pyplot.show() displays it

        figure = pyplot.figure(**options)
    else:
        figure = Figure(**options)
    places = figure.add_gridspec(1, len(widths), width_ratios=widths, wspace=0.08)
    _draw_path(figure, places[0], orbit, exprs, isometric)
    _draw_drift(figure.add_subplot(places[1]), orbit)
    if level is not None:
        _draw_section(figure.add_subplot(places[2]), chart, level, orbit.section(level))
    if path is not None:
        content = io.BytesIO()
        figure.savefig(content, format=suffix, dpi=110)
        write_atomically(path, content.getvalue())
    return figure
