"""A cell as another program's file: a material card for a solver, or a part for a machine."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Unpack

from ..errors import Problem, UsageError, suggestion
from ..language.loading import Source
from ..mechanics.arrays import Progress, silent
from ..output.files import check_target, replacing
from ..studies.planning.options import Options, Values
from ..studies.planning.plan import plan
from ..studies.planning.study import Study
from ..studies.solid.solving import Runner
from ..studies.solving import solve_one
from .cards import abaqus, ansys, lsdyna, nastran
from .cards.material import check_convertible, equivalent_material
from .cards.units import UnitSystem, unit_system
from .parts.box import Box

CARDS = {
    "abaqus": abaqus.material_card,
    "calculix": abaqus.material_card,
    "ansys": ansys.material_card,
    "nastran": nastran.material_card,
    "lsdyna": lsdyna.material_card,
}
PARTS = ("stl", "3mf", "dxf")
EXTENSIONS = {
    ".inp": "abaqus",
    ".mac": "ansys",
    ".apdl": "ansys",
    ".bdf": "nastran",
    ".nas": "nastran",
    ".k": "lsdyna",
    ".key": "lsdyna",
    ".stl": "stl",
    ".3mf": "3mf",
    ".dxf": "dxf",
}
# Whoever names one of these wants a shape, and would not expect a card in it.
OTHER_SHAPES = (".step", ".stp", ".iges", ".igs", ".obj", ".ply", ".amf", ".ltcx", ".dwg", ".svg")


class Request(NamedTuple):
    """What is to be written."""

    target: str
    system: UnitSystem | None
    box: Box | None


class Exported(NamedTuple):
    data: bytes
    problems: Sequence[Problem]  # beyond those of the study's heading
    notes: Sequence[str]


def export(
    cell: Source,
    path: str | os.PathLike[str],
    parameters: Mapping[str, Values] | None = None,
    *,
    to: str | None = None,
    units: str | None = None,
    box: Box | None = None,
    **options: Unpack[Options],
) -> Path:
    """Write a cell's equivalent solid as a material card, or a block of the lattice as a part.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, a dict, or what `load_cell` returned.
    path
        The file to write. One that exists is replaced only by a complete one.
    parameters
        Values for the cell's parameters, by name: numbers in the cell's units, or texts such as
        "0.5 mm".
    to
        A card: "abaqus" (.inp), "ansys" (.mac, .apdl), "nastran" (.bdf, .nas) or "lsdyna" (.k,
        .key). Or a part: "stl", "3mf" or "dxf". By default the path's extension tells, and any
        other extension gives Abaqus's card.
    units
        A card's system of units: "mm-t-s", "m-kg-s", "mm-kg-s", "mm-kg-ms", "mm-g-ms" or
        "in-lbf-s". By default it has the cell's length and stress, and the second.
    box
        A part's extent along each axis, from the origin, such as (30, 30, 10).
    **options
        model, theory, es, density and the others: see `Options`.

    Returns
    -------
    Path
        The file that was written. The command's warnings are issued as Python's; its notes are not.

    Raises
    ------
    CellError
        If the cell is faulty, or a value is outside its range.
    UsageError
        If the call is wrong, as when it asks for `units` of a dimensionless cell.
    AnalysisError
        If the tensor is singular or infinite, and so makes no material.
    LatticeError
        If the file cannot be written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     card = export("octet", f"{folder}/octet.bdf", density=0.1, es="110 GPa", units="mm-t-s")
    ...     card.read_text().splitlines()[-6][:40]
    'MAT9*                  1 1853.3062445249'
    """
    if not isinstance(path, str | os.PathLike):
        cause = f"the path is of type {type(path).__name__}, and names no file"
        raise UsageError(cause, "Give it second, as in export('octet', 'octet.inp', parameters).")
    file = Path(path)
    request = read_request(file, to, units, box)
    check_target(file, [os.fspath(cell)] if isinstance(cell, str | os.PathLike) else [])
    study = plan(cell, parameters, options, may_extrude=True)
    exported = export_study(study, request)
    for problem in [*study.heading.problems, *exported.problems]:
        warnings.warn(str(problem), stacklevel=2)
    save(exported, file)
    return file


def read_request(path: Path | None, to: str | None, units: str | None, box: Box | None) -> Request:
    target = _target(path, to)
    if target in PARTS and units is not None:
        cause = f"--units is for material cards, and {target.upper()} is a part"
        raise UsageError(cause, "Leave it out.")
    if target in CARDS and box is not None:
        cause = f"--box is for parts, and this would be a material card for {target}"
        raise UsageError(cause, "Leave it out, or write a .stl, .3mf or .dxf file.")
    system = None if units is None else unit_system(units)
    return Request(target=target, system=system, box=box)


def _target(path: Path | None, to: str | None) -> str:
    if to is None:
        extension = path.suffix.lower() if path else ""
        if extension in OTHER_SHAPES:
            remedy = "Write the part as .stl, .3mf or .dxf, or ask for a card with --to."
            raise UsageError(f"there is no export to {extension} files", remedy)
        return EXTENSIONS.get(extension, "abaqus")
    target = str(to).lower().replace("-", "")  # LS-DYNA
    known = [*CARDS, *PARTS]
    if target not in known:
        raise UsageError(f"there is no export to '{to}'", suggestion(target, known, "targets"))
    return target


def export_study(
    study: Study, request: Request, progress: Progress = silent, run: Runner | None = None
) -> Exported:
    if request.target in PARTS:
        from .parts.block import part_bytes

        part = part_bytes(study, request.target, request.box, progress)
        return Exported(data=part.data, problems=[], notes=part.notes)
    if request.system:
        check_convertible(study.heading)  # before a solve that may be long
    result = solve_one(study, progress, run)[0]
    material = equivalent_material(result, request.system)
    card = CARDS[request.target](material)
    problems = list(study.heading.further(result.problems))
    if request.target == "lsdyna" and material.density is None:
        cause = "the card has no density, and LS-DYNA needs one"
        problems.append(Problem(cause, "Fill in RO, or give the cell's material a density."))
    return Exported(data=card.encode(), problems=problems, notes=[])


def save(exported: Exported, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(exported.data)
