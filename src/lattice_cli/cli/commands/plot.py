"""`lattice plot`: pictures of a cell, its deformed shape, its constants and its strength."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ...studies.parallel.executors import executor
from ...studies.solving import solve_one
from ..help import PlainCommand
from ..options import CellArgument, Jobs, Settings, Strain, Stress, option, with_settings
from ..pictures import Width, check_picture, save_picture
from ..terminal import Meter, report, tell

HELP = """Pictures of a cell, its deformation, stiffness and strength.

\b
Examples:
  lattice plot cell reentrant-rigid -o cell.png
  lattice plot deformed honeycomb --lambda 1 --compare -o bent.pdf
  lattice plot polar oblique -o polar.svg
  lattice plot strength honeycomb -o envelopes.png
  lattice plot buckling honeycomb --load ch -o mode.png

For curves against a parameter, use `lattice sweep --plot FILE`.
"""
command = typer.Typer(help=HELP, no_args_is_help=True, rich_markup_mode=None)

Picture = Annotated[
    Path, option("-o", "--output", metavar="FILE", help="The PNG, SVG or PDF to write.")
]
Cells = Annotated[
    str | None, option("--cells", metavar="NxM", help="The size of the patch, in cells.")
]
View = Annotated[
    str | None,
    option("--view", metavar="AZ,EL", help="In 3D, the azimuth and elevation in degrees."),
]


@command.command("cell", cls=PlainCommand)
@with_settings
def cell_(
    settings: Settings,
    cell: CellArgument,
    output: Picture,
    cells: Cells = None,
    view: View = None,
    width: Width = None,
) -> None:
    """The unit cell among its neighbours.

    \b
    Examples:
      lattice plot cell cell.yaml -o cell.png
      lattice plot cell kelvin --density 0.1 --view 30,20 --width 85mm -o kelvin.pdf
      lattice plot cell kagome --repeat 8x8 --jitter 0.2 --remove 0.1 -o spoilt.svg

    A cubic lattice is shown as its cube, unless --cells is given.
    """
    check_picture(output, [cell])
    from ...output.plots.scenes.subjects import cell_picture

    save_picture(output, cell_picture(settings.study(cell), cells, view), width)


@command.command(cls=PlainCommand)
@with_settings
def deformed(
    settings: Settings,
    cell: CellArgument,
    output: Picture,
    stress: Stress = None,
    strain: Strain = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Euler-Bernoulli beside Timoshenko.")
    ] = False,
    color: Annotated[
        str,
        option(
            "--color", metavar="WHAT", help="N (default), V, M, T, stress, mises, energy, none."
        ),
    ] = "N",
    scale: Annotated[
        float | None, option("--scale", metavar="FACTOR", help="Magnify displacements by this.")
    ] = None,
    cells: Cells = None,
    view: View = None,
    width: Width = None,
) -> None:
    """A patch under a load, over its undeformed ghost.

    \b
    Examples:
      lattice plot deformed honeycomb --stress 1,0,0 --color M -o bent.png
      lattice plot deformed triangular --lambda 1 --compare -o auxetic.pdf

    Without --stress or --strain, the load is a stress along axis 1 that gives a small strain.
    With --scale, it is a unit stress.
    """
    check_picture(output, [cell])
    from ...output.plots.scenes.subjects import deformed_picture

    study = settings.study(cell)
    with Meter() as meter:
        draw, problems = deformed_picture(
            study,
            stress=stress,
            strain=strain,
            compare=compare,
            color=color,
            scale=scale,
            cells=cells,
            view=view,
            progress=meter,
        )
    report("warning", study.heading.further(problems))
    save_picture(output, draw, width)


@command.command(cls=PlainCommand)
@with_settings
def polar(
    settings: Settings,
    cell: CellArgument,
    output: Picture,
    jobs: Jobs = 1,
    view: View = None,
    width: Width = None,
) -> None:
    """E, G and nu against direction, or in 3D the surface of E.

    \b
    Examples:
      lattice plot polar reentrant --lambda 5 -o polar.png
      lattice plot polar octet -o surface.png
    """
    check_picture(output, [cell])
    from ...output.plots.charts.polar import polar_figure
    from ...output.plots.painting.view import read_view

    study = settings.study(cell)
    viewpoint = read_view(view, study.heading.dimension)
    with executor(jobs, notice=tell) as workers, Meter() as meter:
        solved = solve_one(study, meter, workers.results)
    report("warning", study.heading.further(solved[0].problems))

    def draw() -> Any:
        figure: Any = polar_figure(solved)
        if viewpoint is not None:
            figure.axes[0].view_init(elev=viewpoint.elevation, azim=viewpoint.azimuth)
        return figure

    save_picture(output, draw, width)


@command.command(cls=PlainCommand)
@with_settings
def strength(
    settings: Settings,
    cell: CellArgument,
    output: Picture,
    plane: Annotated[
        str, option("--plane", metavar="IJ,KL", help="The two stresses. Default: 11,22.")
    ] = "11,22",
    width: Width = None,
) -> None:
    """Yield, collapse and buckling in a plane of two stresses.

    \b
    Examples:
      lattice plot strength honeycomb --density 0.1 --es 70GPa --yield-stress 250MPa -o safe.png
      lattice plot strength kagome --plane 11,12 -o stable.png

    The other stresses are zero. Without a yield stress, only buckling is drawn.
    """
    check_picture(output, [cell])
    from ...output.plots.charts.envelopes import envelopes_figure
    from ...output.plots.input_units import parameter_units
    from ...studies.strength.envelope import find_envelopes

    study = settings.study(cell).single()
    study.beams_only("plot strength")
    with Meter() as meter:
        envelopes = find_envelopes(study, plane, meter)
    save_picture(output, lambda: envelopes_figure(envelopes, parameter_units(study)), width)


@command.command(cls=PlainCommand)
@with_settings
def buckling(
    settings: Settings,
    cell: CellArgument,
    output: Picture,
    load: Annotated[
        str | None, option("--load", metavar="NAME", help="c1 (default), c2, s12, ch, and so on.")
    ] = None,
    stress: Stress = None,
    cells: Cells = None,
    view: View = None,
    width: Width = None,
) -> None:
    """The first buckling mode, over its undeformed ghost.

    \b
    Examples:
      lattice plot buckling honeycomb --load ch -o flower.png
      lattice plot buckling triangular --stress -1,-0.5,0 --cells 8x6 -o mode.png

    Without --cells, the patch is large enough to show the wave.
    """
    check_picture(output, [cell])
    from ...output.plots.scenes.subjects import buckling_picture

    save_picture(output, buckling_picture(settings.study(cell), load, stress, cells, view), width)
