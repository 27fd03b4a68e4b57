"""The elastic constants against direction."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter

from ....mechanics.arrays import Array, stack
from ....mechanics.tensors.directions import plane_constants, young_modulus
from ....studies.results.sweep import Sweep
from ..input_units import parameter_units
from ..style import BLUE, NEGATIVE_DASHES, UNSIGNED, VERMILION, axis_label, caption, new_figure
from .panels import add_legend, panels

LEAST_POLAR = 1.65  # inches, so that two share a column of a journal


def polar_figure(solved: Sweep) -> Figure:
    """For a study of one point: E, G and ν in the plane, or the surface of E in space."""
    with np.errstate(all="ignore"):
        figure = _plane(solved) if solved.heading.dimension == 2 else _surface(solved)
    title = caption(solved.heading, solved[0].parameters, parameter_units(solved.origins[0].study))
    if solved.heading.model == "solid":
        title += " (solid)"
    if solved.heading.extruded:
        title += " (deep core)"
    figure.suptitle(title)
    return figure


def draw_signed(
    axes: Any, angles: Array, values: Array, colours: tuple[Any, Any], name: str, **marks: Any
) -> None:
    """The size of a value as a radius, dashed where it is negative."""
    values = np.where(np.isfinite(values), values, np.nan)
    axes.plot(angles, np.where(values >= 0, values, np.nan), color=colours[0], gid=name, **marks)
    if (values < 0).any():
        radii = np.where(values < 0, -values, np.nan)
        axes.plot(
            angles,
            radii,
            color=colours[1],
            linestyle=NEGATIVE_DASHES,
            gid=f"negative {name}",
            **marks,
        )


def tidy_polar(axes: Any) -> None:
    axes.set_rmin(0)
    axes.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5], prune="lower"))
    axes.tick_params(labelsize=7.5, pad=1)
    axes.tick_params(axis="y", labelcolor="#555555")


def _label(constant: str, solved: Sweep) -> str:
    """E, G or nu, which are the solid's even if the cell has a parameter of that name."""
    return axis_label(constant, solved.heading._replace(parameters=()))


def _angles(extremes: dict[str, Any]) -> Array:
    """In radians. A slender lattice has narrow peaks, so they crowd around each extreme."""
    directions = [angle for name, angle in extremes.items() if name.endswith("angle")]
    peaks = np.add.outer(directions, [0, 90, 180, 270])
    offsets = np.geomspace(1e-3, 3, 24)
    near = np.add.outer(peaks, np.concatenate([[0], offsets, -offsets])).ravel() % 360
    return np.radians(np.unique(np.append(np.linspace(0, 360, 721), near[np.isfinite(near)])))


def _why_blank(finite: Array) -> str:
    """The end of a panel's title, if its finite values draw no curve."""
    if not finite.size:
        return " is infinite or undetermined"
    return "" if finite.any() else " = 0"


def _plane(solved: Sweep) -> Figure:
    angles = _angles(solved[0].extremes)
    figure, axes_list = panels(3, polar=True, least=LEAST_POLAR)
    curves = plane_constants(solved.solids[0][1], angles[None])
    for axes, (name, values) in zip(axes_list, curves.items(), strict=True):
        draw_signed(axes, angles, values[0], (BLUE, VERMILION), name)
        finite = abs(values[np.isfinite(values)])
        axes.set_rmax(1.08 * finite.max(initial=0.0) or 1.0)
        axes.set_title(_label(name, solved) + _why_blank(finite))
        # The numbers go where the curve is nearest the centre.
        spokes = np.arange(22.5, 180, 45)
        radii = np.interp(np.radians(spokes), angles, np.nan_to_num(abs(values[0])))
        axes.set_rlabel_position(spokes[radii.argmin()])
        tidy_polar(axes)
    if (curves["nu"] < 0).any():
        keys = [
            Line2D([], [], color=BLUE),
            Line2D([], [], color=VERMILION, linestyle=NEGATIVE_DASHES),
        ]
        add_legend(figure, keys, [r"$\nu > 0$", r"$\nu < 0$"])
    return figure


def _surface(solved: Sweep) -> Figure:
    polar, azimuth = np.meshgrid(np.linspace(0, np.pi, 61), np.linspace(0, 2 * np.pi, 121))
    directions = stack(
        [np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]
    )
    young = young_modulus(solved.solids[0][1], directions.reshape(1, -1, 3)).reshape(polar.shape)
    young[~np.isfinite(young)] = np.nan
    least = solved[0].extremes["E_min"]
    top = solved[0].extremes["E_max"]
    if not 0 < top < np.inf:
        top = float(np.nan_to_num(young).max()) or 1.0
    colours = ScalarMappable(Normalize(min(least, 0.99 * top), top), UNSIGNED)
    figure = new_figure(5.2, 4.4)
    axes: Any = figure.add_subplot(projection="3d", proj_type="ortho")
    surface = np.moveaxis(young[..., None] * directions, -1, 0)
    axes.plot_surface(
        *surface,
        facecolors=colours.to_rgba(young),
        rstride=1,
        cstride=1,
        shade=False,
        rasterized=True,
        gid="E",
    )
    _frame_surface(axes, top)
    figure.colorbar(colours, ax=axes, shrink=0.6, pad=0.08, label=_label("E", solved))
    return figure


def _frame_surface(axes: Any, top: float) -> None:
    axes.set(
        xlim=(-top, top),
        ylim=(-top, top),
        zlim=(-top, top),
        xlabel="$x$",
        ylabel="$y$",
        zlabel="$z$",
    )
    axes.set_box_aspect((1, 1, 1), zoom=0.92)
    axes.view_init(22, -62)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_major_locator(MaxNLocator(4))
        axis.set_major_formatter(NullFormatter())  # these are directions: the colours give E
        axis.labelpad = -8
        axis.set_pane_color("white")
