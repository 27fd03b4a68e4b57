"""Groups of columns that are computed together from the tensors, when one is first asked for."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ...mechanics.arrays import Array, Mask
from ...mechanics.tensors.constants import averages, isotropic_extras
from ...mechanics.tensors.directions import auxetic, extremes
from ...mechanics.tensors.elasticity import Elasticity
from ...mechanics.tensors.symmetry import symmetry

if TYPE_CHECKING:
    from .sweep import Sweep

Columns = dict[str, Array]
Group = Callable[["Sweep"], Columns]

AVERAGES = ("voigt", "reuss", "hill")
IN_ANY_DIRECTION = {"E": "E1", "G": "G12", "nu": "nu12"}  # of an isotropic solid
CHUNK = 256  # points at a time, to bound the memory of the searches


def extreme_names(dimension: int) -> list[str]:
    constants = ("E", "G", "nu") if dimension == 2 else ("E",)
    return [f"{constant}_{end}" for constant in constants for end in ("min", "max")]


def classes(sweep: "Sweep") -> Columns:
    def compute(solid: Elasticity) -> Columns:
        names, angles = symmetry(solid)
        return {"symmetry": names, "symmetry_angle": angles}

    columns = {"symmetry": _no_words(sweep), "symmetry_angle": _no_numbers(sweep)}
    _fill(columns, sweep, compute)
    return columns


def means(sweep: "Sweep") -> Columns:
    names = [f"{constant}_{kind}" for kind in AVERAGES for constant in ("K", "G", "E", "nu")]
    columns = {name: _no_numbers(sweep) for name in [*names, "anisotropy"]}
    _fill(columns, sweep, averages)
    columns["anisotropy"][_is_isotropic(sweep)] = 0.0
    return columns


def ends(sweep: "Sweep") -> Columns:
    """The extremes over direction. An isotropic solid needs no search for them."""
    plane = sweep.heading.dimension == 2
    even = _is_isotropic(sweep)
    columns = {}
    for name in extreme_names(sweep.heading.dimension):
        constant = sweep.constants[IN_ANY_DIRECTION[name.partition("_")[0]]]
        columns[name] = np.where(even, constant, np.nan)
        if plane:
            columns[f"{name}_angle"] = np.where(even, 0.0, np.nan)
        else:
            columns[f"{name}_direction"] = np.where(even[:, None], [1.0, 0.0, 0.0], np.nan)
    if plane:
        columns["auxetic"] = _no_words(sweep)
        columns["auxetic"][even] = auxetic(columns["nu_min"][even], columns["nu_max"][even])
    _fill(columns, sweep, extremes, among=~even)
    return columns


def isotropic(sweep: "Sweep") -> Columns:
    extras = isotropic_extras(sweep.stiffness, sweep.constants)
    return {name: np.where(_is_isotropic(sweep), values, np.nan) for name, values in extras.items()}


def _is_isotropic(sweep: "Sweep") -> Mask:
    return sweep.once(classes)["symmetry"] == "isotropic"


def _no_numbers(sweep: "Sweep") -> Array:
    return np.full(len(sweep), np.nan)


def _no_words(sweep: "Sweep") -> Array:
    return np.full(len(sweep), "", dtype="U24")


@np.errstate(all="ignore")
def _fill(
    columns: Columns,
    sweep: "Sweep",
    compute: Callable[[Elasticity], Columns],
    among: Mask | None = None,
) -> None:
    """Compute solid by solid. The points that have no solid keep their blanks."""
    for points, solid in sweep.solids:
        wanted = np.arange(len(points)) if among is None else np.flatnonzero(among[points])
        for start in range(0, len(wanted), CHUNK):
            chunk = wanted[start : start + CHUNK]
            for name, values in compute(solid.at(chunk)).items():
                columns[name][points[chunk]] = values
