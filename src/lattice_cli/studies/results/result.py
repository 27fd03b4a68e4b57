"""The result at one point: the solid that a cell behaves as."""

from dataclasses import dataclass, field
from typing import Any

from ...errors import Problem
from ...mechanics.arrays import Array
from .deferring import Deferring
from .heading import OK, Heading
from .rows import result_value, result_values


def mechanism_problem(cell: str, count: int) -> Problem:
    strains = "one strain meets" if count == 1 else f"{count} independent strains meet"
    cause = f"{cell} is a mechanism: {strains} no resistance"
    return Problem(cause, "The moduli that this takes away are 0.")


def fused_problem(cell: str) -> Problem:
    cause = f"beams of {cell} that pass over one another are fused in the solid"
    return Problem(cause, "The beam model keeps them apart.")


@dataclass(frozen=True, eq=False, repr=False)
class Result(Deferring):
    """The solid that a cell behaves as. NaN marks what is unknown or undetermined.

    Moduli are in `heading.units`. Tensors are in Voigt order with engineering shear strain:
    11, 22, 12 in 2D, and 11, 22, 33, 23, 13, 12 in 3D. A name gives any column, as in ["E1"].

    status
        "ok", or in a sweep the reason why this point has no result.
    parameters
        The values of the parameters and numeric options, by their columns' names.
    stiffness, compliance
        C and S, of shape (3, 3) in 2D and (6, 6) in 3D.
    constants
        E1, G12, nu12, eta1_12, K and their fellows.
    length, thickness
        The reference length l, and the thickness h of the plate that a 2D cell stands for.
    relative_density, mass_density
        The beams' volume, and their mass, over the cell's volume. With the solid model they are
        those of the true solid, in which a joint counts once.
    mechanisms
        How many independent strains meet no resistance.
    symmetry, symmetry_angle
        The class, such as "cubic", and in 2D the angle of its axes in degrees.
    isotropic
        The Lamé constants and their like. It is empty unless the solid is isotropic.
    averages, anisotropy
        The Voigt, Reuss and Hill moduli, and the universal anisotropy index.
    extremes
        The least and greatest constants over direction, and where they lie.
    auxetic
        2D: whether Poisson's ratio is negative in "none", "some" or "all" directions.
    summary
        The columns that head every result, such as the two densities, by name.
    error_estimate
        The solid model's estimate of the relative error in any modulus. It is 0 for beams.
    stubby
        Whether these are the beams of a real lattice that would be stiffer made in one piece.
    strengths
        The columns of strength that were named, such as "yield_c1".
    refusal
        In a sweep, why one of those has no value at this point. Otherwise it is empty.
    """

    heading: Heading
    status: str
    parameters: dict[str, float]
    stiffness: Array
    compliance: Array
    constants: dict[str, float]
    length: float
    thickness: float
    relative_density: float
    mass_density: float
    mechanisms: int
    symmetry: str
    symmetry_angle: float
    isotropic: dict[str, float]
    averages: dict[str, float]
    anisotropy: float
    extremes: dict[str, Any]
    auxetic: str
    summary: dict[str, float] = field(default_factory=dict, repr=False)
    error_estimate: float = 0.0
    stubby: bool = False
    strengths: dict[str, float] = field(default_factory=dict)
    refusal: str = ""

    def __getitem__(self, name: str) -> Any:
        return result_value(self, name)

    @property
    def columns(self) -> list[str]:
        """The names that it can be indexed by."""
        return list(result_values(self))

    @property
    def model(self) -> str:
        """Either "beams" or "solid"."""
        return self.heading.model

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The warnings, each with its cause, its remedy and its places in the file."""
        problems = list(self.heading.problems)
        if self.mechanisms:
            problems.append(mechanism_problem(self.heading.cell, self.mechanisms))
        if self.model == "solid" and self.heading.crossings and self.status == OK:
            problems.append(fused_problem(self.heading.cell))
        return tuple(problems)

    @property
    def warnings(self) -> list[str]:
        """The warnings as text, one line each."""
        return [problem.summary for problem in self.problems]

    @property
    def overlap(self) -> str:
        """Why the beams could not all be cut from one solid piece, if they could not."""
        if self.model == "solid":
            return ""
        if self.relative_density > 1:
            room = "one plane" if self.heading.cell_dimension == 2 else "space"
            return f"Solid beams this stubby would overlap in {room}"
        return "The beams overlap where they cross" if self.heading.crossings else ""
