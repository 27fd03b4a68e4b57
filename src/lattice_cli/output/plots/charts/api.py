"""The charts, for Python. Matplotlib is imported when one is drawn."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Unpack

import numpy as np

from ....errors import UsageError
from ....extras import require
from ....language.loading import Source
from ....studies.planning.options import Options, Values
from ....studies.planning.plan import plan
from ....studies.results.columns import check_columns
from ....studies.results.strengths import strength_columns
from ....studies.results.sweep import Sweep
from ....studies.results.sweeps import Sweeps
from ....studies.solving import solve_one
from ...widths import read_width
from ..figures import styled_figure
from ..input_units import parameter_units
from .grids import USUAL_COLUMNS, Chart, Grid, lay_out, plan_chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_sweep(
    sweeps: Sweep | Sweeps | Iterable[Sweep | Sweeps],
    columns: str | Sequence[str] | None = None,
    *,
    x: str | None = None,
    logx: bool = False,
    logy: bool = False,
    overlay: bool = False,
    polar: bool = False,
    width: str | None = None,
) -> "Figure":
    """Columns of a sweep as curves, or as maps where it has two ranges of over ten values.

    Parameters
    ----------
    sweeps
        What `sweep` returned for one cell or several, or a list of those to draw together.
    columns
        A name or several, with a panel for each. The default is the strengths that the sweep
        was asked for, or else E1, G12 and nu12.
    x
        The column along the x axis, such as "relative_density". The default is the first range.
    logx, logy
        Whether an axis is logarithmic. One that has negative values stays linear.
    overlay
        Whether columns of one kind, such as all the strengths, share a panel.
    polar
        Whether x, an angle in degrees, is drawn on polar axes.
    width
        Such as "85 mm" or "3.4 in". The default fits a page of 170 mm.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, `savefig` writes it, and its `axes` can be changed.

    Raises
    ------
    UsageError
        If nothing varies, a column does not exist, or there are too many curves to tell apart.

    Examples
    --------
    >>> from lattice_cli import sweep
    >>> both = sweep(["octet", "bcc"], density=[0.01, 0.1], es="110 GPa")
    >>> figure = plot_sweep(both, "E1", x="relative_density", logx=True, logy=True, width="3.4 in")
    >>> len(figure.axes[0].lines), float(figure.get_figwidth())
    (2, 3.4)
    """
    inches = _read_request(width)
    from .curves import sweep_figure

    solved = _listed(sweeps)
    known = [name for one in solved for name in _known_columns(one)]
    if columns is None:
        columns = solved[0].heading.strengths or USUAL_COLUMNS
    if x is not None:
        [x] = check_columns([str(x)], known)
    chart = Chart(x=x, logx=logx, logy=logy, overlay=overlay, polar=polar)
    studies = [one.origins[0].study for one in solved]
    chart = plan_chart(studies, check_columns(_names(columns), known), chart)
    grids = [_grid(one, chart) for one in solved]
    return styled_figure(lambda: sweep_figure(grids, chart), inches)


def plot_polar(
    cell: Source,
    parameters: Mapping[str, Values] | None = None,
    *,
    width: str | None = None,
    **options: Unpack[Options],
) -> "Figure":
    """E, G and Poisson's ratio against direction. In 3D, the surface of E.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, or what `load_cell` or `parse_cell` returned.
    parameters
        Values for the cell's parameters, by name, as in `homogenize`.
    width
        Such as "85 mm" or "3.4 in". The default fits a page of 170 mm.
    **options
        model, theory, es, density and the others: see `Options`.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, `savefig` writes it, and its `axes` can be changed.

    Raises
    ------
    CellError, UsageError, AnalysisError
        As `homogenize` does.

    Examples
    --------
    >>> figure = plot_polar("reentrant", {"lambda": 5})
    >>> [axes.name for axes in figure.axes]
    ['polar', 'polar', 'polar']
    """
    inches = _read_request(width)
    from .polar import polar_figure

    solved = solve_one(plan(cell, parameters, options, may_extrude=True))
    return styled_figure(lambda: polar_figure(solved), inches)


def plot_strength(
    cell: Source,
    parameters: Mapping[str, Values] | None = None,
    *,
    plane: str = "11,22",
    width: str | None = None,
    **options: Unpack[Options],
) -> "Figure":
    """First yield, collapse and buckling in a plane of two stresses, with the others zero.

    It is for a perfect lattice with linear forces, and no stress concentration at the joints.
    Without a yield stress, only buckling is drawn.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, or what `load_cell` or `parse_cell` returned.
    parameters
        Values for the cell's parameters, by name, as in `homogenize`.
    plane
        The two components of stress, such as "11,12".
    width
        Such as "85 mm" or "3.4 in". The default fits a page of 170 mm.
    **options
        es, yield_stress, density and the others: see `Options`.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, `savefig` writes it, and its `axes` can be changed.

    Raises
    ------
    CellError, UsageError, AnalysisError
        As `strength` does.

    Examples
    --------
    >>> figure = plot_strength("square", density=0.1, es="70 GPa")
    >>> figure.axes[0].get_xlabel().endswith("(GPa)")
    True
    """
    inches = _read_request(width)
    from ....studies.strength.envelope import find_envelopes
    from .envelopes import envelopes_figure

    study = plan(cell, parameters, options).single()
    study.beams_only("plot_strength")
    envelopes = find_envelopes(study, ",".join(_names(plane)))
    return styled_figure(lambda: envelopes_figure(envelopes, parameter_units(study)), inches)


def _read_request(width: str | None) -> float | None:
    """The width in inches, once it is known that there is something to draw with."""
    require("plot")
    return None if width is None else read_width(width)


def _names(given: str | Iterable[str]) -> list[str]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [name.strip() for name in str(given).split(",")]
    return [str(name) for name in given]


def _listed(sweeps: Sweep | Sweeps | Iterable[Sweep | Sweeps]) -> list[Sweep]:
    """One for each cell."""
    if isinstance(sweeps, Sweep):
        return [sweeps]
    if isinstance(sweeps, Sweeps):
        return list(sweeps.cells.values())
    given = list(sweeps) if isinstance(sweeps, Iterable) else []
    if not given or not all(isinstance(one, Sweep | Sweeps) for one in given):
        raise UsageError("plot_sweep needs sweeps", "Pass what `sweep` returns, or a list of them.")
    return [part for one in given for part in _listed(one)]


def _known_columns(solved: Sweep) -> list[str]:
    return [*solved.columns, *strength_columns(solved.heading.dimension)]


def _grid(solved: Sweep, chart: Chart) -> Grid:
    """A column that only the other sweeps have is blank."""
    own = _known_columns(solved)
    blank = np.full(len(solved), np.nan)
    columns = {name: solved.column(name) if name in own else blank for name in chart.needed}
    return lay_out(solved.origins[0].study, columns, chart)
