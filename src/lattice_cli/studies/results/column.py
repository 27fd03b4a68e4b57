"""What a column of results is: its names, its kind, and how it is computed."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from ...mechanics.arrays import Array
from .heading import Heading

if TYPE_CHECKING:
    from ..planning.study import Part
    from .sweep import Sweep


class Kind(Enum):
    """What a column measures, which fixes its unit."""

    STRESS = auto()  # a modulus or a strength
    COMPLIANCE = auto()
    RATIO = auto()  # of two strains
    FRACTION = auto()  # which may be typed as a percentage
    NUMBER = auto()
    ANGLE = auto()  # in degrees
    LENGTH = auto()
    MASS_DENSITY = auto()
    TEXT = auto()

    def unit(self, heading: Heading) -> str | None:
        """The unit in these results, or None if there is none or the cell does not say."""
        has_units = heading.units not in ("dimensionless", "unspecified")
        units = {
            Kind.STRESS: heading.units if has_units else None,
            Kind.COMPLIANCE: f"1/{heading.units}" if has_units else None,
            Kind.ANGLE: "°",
            Kind.LENGTH: heading.length_unit,
            Kind.MASS_DENSITY: heading.density_unit,
        }
        return units.get(self)


@dataclass(frozen=True, kw_only=True)
class Column:
    """A column has `of_sweep` or `of_cells`, and either gives one value for each point."""

    name: str  # in CSV, JSON, --columns and --target
    kind: Kind
    of_sweep: Callable[["Sweep"], Array] | None = None  # from the tensors and other columns
    of_cells: Callable[["Part"], Array] | None = None  # from the cells, their sections and forces
    printed: str = ""  # in tables, if that is not its name
    tex: str = ""  # in plots
    default: bool = False  # it is in CSV without being named
    # Words for a column that is part of every result: of its table, its JSON and its `summary`.
    summary: str = ""
    digits: int = 6  # in that table

    @property
    def label(self) -> str:
        return self.printed or self.name
