"""A cell file, ready to give a `Cell` at any parameter values.

Shapes that start with P run over a batch of values, and have P = 1 where all of them agree.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..errors import Problem
from ..mechanics.arrays import Array, Indices, stack, take
from ..mechanics.cell import Cell
from .description import Description
from .joining.contacts import Contacts
from .joining.topology import Topology, welded_vectors
from .placing import Layout, Placed, place, placing_parameters
from .quantities.dimensions import Measure
from .quantities.expressions import NUMERIC, Algebra
from .quantities.scope import Fault, Scope
from .quantities.unit_check import measure_parameters
from .sections.properties import AS_WRITTEN, Properties, Sizing
from .sections.stiffness import (
    are_ordinary,
    check_stiffness,
    plate_thickness,
    section_properties,
    short_of_limits,
    stiffness_table,
)


class Instance(NamedTuple):
    """A template at a batch of parameter values."""

    cell: Cell
    scope: Scope
    sections: list[Properties]
    thickness: Array  # (P,), of the plate that a 2D cell stands for; 1 in 3D
    real_volume: Array  # (P,), of the cell, with that thickness
    layout: Layout
    tolerance: Array  # (P,), the gap within which things are joined
    size: Array  # (P,), the length that people call the size of one cell

    def densities(self, cell: Cell, points: Indices) -> Array:
        """The relative density and the mass density of `cell`, made from these points of the batch.

        Both count every beam from node to node, with its curve and its taper, and are NaN where a
        section does not say. The shape is (2, points).
        """
        solid_volume: Any = 0.0
        mass: Any = 0.0
        for index, section in enumerate(self.sections):
            own = cell.section == index
            if own.any():
                area = np.nan if section.area is None else take(section.area, points)
                density = np.nan if section.density is None else take(section.density, points)
                volume = area * cell.volumes_per_area[:, own].sum(axis=1)
                solid_volume = solid_volume + volume
                mass = mass + density * volume
        copies = math.prod(cell.tiling.counts) if cell.tiling else 1
        cell_volume = take(self.real_volume, points) * copies
        return stack([solid_volume / cell_volume, mass / cell_volume]).T


@dataclass(frozen=True, eq=False)
class Template:
    """What `load_cell` returns. Its joints are fixed; its parameters may be set."""

    name: str
    summary: str
    description: Description
    joints: Topology
    warnings: tuple[Problem, ...]
    join_warnings: tuple[Problem, ...] = ()  # those of them that depend on where the nodes are
    shaping: frozenset[str] = frozenset()  # the parameters that move nodes or shape beams

    def __repr__(self) -> str:
        return f"<{self.dimension}D cell {self.name!r}>"

    def __getstate__(self) -> dict[str, Any]:
        """A copy, as for a worker, goes without what is only remembered."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def dimension(self) -> int:
        return self.description.dimension

    @cached_property
    def measures(self) -> Mapping[str, Measure]:
        """What each parameter measures, as it is written."""
        description = self.description
        return measure_parameters(description.parameters, description.order, description.units, {})

    def problem(self, fault: Fault) -> Problem:
        return fault_problem(self.description, fault)

    @np.errstate(all="ignore")
    def instance(
        self,
        settings: Mapping[str, Any],
        euler: bool = False,
        solid_modulus: Array | None = None,
        algebra: Algebra = NUMERIC,
        length: Array | None = None,
        like: Instance | None = None,
        sizing: Sizing = AS_WRITTEN,
    ) -> Instance:
        """The cell at these values. Faulty points are listed in its scope, and hold nonsense.

        `solid_modulus` makes a dimensionless cell real. `length` stands in for the mean strut
        length, which a formula may want as a symbol. Symbols decide nothing, so a formula takes
        its layout from the instance that it is `like`, by default the file's own.
        """
        description = self.description
        scope = description.scope(settings, algebra)

        if scope.exact:
            layout = (like or self.instance({})).layout
            placed = place(scope, description, self.joints, sizing.size, layout, length)
        elif sizing.size is not None or scope.changed & self._placing_parameters:
            placed = place(scope, description, self.joints, sizing.size)
        else:
            placed, placing_scope = self._placed_as_written
            scope.read |= placing_scope.read
            scope.faults += placing_scope.faults
        length = placed.cell.length

        # What the beams are made of.
        sections = section_properties(scope, description, euler, length, solid_modulus, sizing)
        stiffness = stiffness_table(sections)
        thickness = plate_thickness(scope, description, sections)

        # What the energy is divided by. Dimensionless moduli are in EA/(l h) or EA/l².
        real_volume = placed.cell.volume * thickness
        volume = real_volume
        if description.dimensionless and solid_modulus is None:
            volume = placed.cell.volume / length ** (self.dimension - 1)

        approaches: tuple[Array, ...] = ()
        if not scope.exact:
            scope.check_parameters(description.requirements, scope.changed)
            if not are_ordinary(stiffness):
                check_stiffness(scope, description, stiffness)
                approaches = self._approaches(scope, euler, length, solid_modulus, sizing)
        return Instance(
            cell=placed.cell.with_sections(stiffness, volume, approaches),
            scope=scope,
            sections=sections,
            thickness=thickness,
            real_volume=real_volume,
            layout=placed.layout,
            tolerance=placed.tolerance,
            size=placed.size,
        )

    def contacts(self, instance: Instance) -> Contacts:
        return Contacts(
            segments=self.joints.segments,
            basis=instance.cell.basis,
            nodes=instance.cell.nodes,
            tolerance=instance.tolerance,
        )

    def written_vectors(self, basis: Array, nodes: Array) -> Array:
        """Each written beam between its welded ends, (P, beams, d)."""
        joints = self.joints
        return welded_vectors(self.description.frame, joints.node, joints.shift, basis, nodes)

    @cached_property
    def _placing_parameters(self) -> set[str]:
        return placing_parameters(self.description)

    @cached_property
    def _placed_as_written(self) -> tuple[Placed, Scope]:
        """It serves all values that change only the sections."""
        scope = self.description.scope({})
        return place(scope, self.description, self.joints), scope

    def _approaches(
        self, scope: Scope, euler: bool, length: Array, solid_modulus: Array | None, sizing: Sizing
    ) -> tuple[Array, ...]:
        """The stiffnesses just short of their zeros and infinities, on two ways to that limit."""
        description = self.description
        return tuple(
            stiffness_table(
                section_properties(nearby, description, euler, length, solid_modulus, sizing)
            )
            for nearby in short_of_limits(scope, description)
        )


def fault_problem(description: Description, fault: Fault) -> Problem:
    if not fault.path:
        return Problem(cause=fault.cause, remedy=fault.remedy)
    return description.document.problem(fault.path, fault.cause, fault.remedy, *fault.others)
