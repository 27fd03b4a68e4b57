"""The stiffnesses of all of a cell's sections, at a batch of parameter values."""

import numpy as np

from ...mechanics.arrays import Array, stack
from ..description import Description
from ..quantities.scope import Scope
from .dimensionless import dimensionless_section
from .properties import AS_WRITTEN, Assumptions, Properties, Sizing
from .real import real_section

DECADES = 100  # the most that a stiffness may be from 1
NEARLY_ZERO = 1e-18  # how far short of 0, or of inf, a parameter stops on its way to the limit


def section_properties(
    scope: Scope,
    description: Description,
    euler: bool,
    length: Array,
    solid_modulus: Array | None,
    sizing: Sizing = AS_WRITTEN,
) -> list[Properties]:
    """Every section is checked, but only those that beams use make the cell depend on anything."""
    assumed = Assumptions(
        dimension=description.dimension,
        euler=euler,
        plane_strain=description.rules.get("walls") == "plane_strain",
        sizing=sizing,
        wall_depth=_given_thickness(scope, description),
        length=length,
        solid_modulus=solid_modulus,
    )
    used = set(description.frame.section.tolist())
    properties = []
    for index, section in enumerate(description.sections):
        with scope.aside(index not in used):
            if section.kind == "dimensionless":
                first = next(one for one in description.sections if one.kind == section.kind)
                properties.append(dimensionless_section(scope, section, first, assumed))
            else:
                properties.append(real_section(scope, section, assumed))
    return properties


def stiffness_table(sections: list[Properties]) -> Array:
    """Shape (P, sections, modes)."""
    return stack([section.stiffness for section in sections], axis=1)


def are_ordinary(stiffness: Array) -> bool:
    """Whether no entry is a limit, undefined, or too large or too small to compute with."""
    return bool(stiffness.min() > 10.0**-DECADES and stiffness.max() < 10.0**DECADES)


def check_stiffness(scope: Scope, description: Description, stiffness: Array) -> None:
    """Reject the points at which an entry of the table cannot be computed with."""
    for index, section in enumerate(description.sections):
        values = stiffness[:, index]
        path = ("sections", section.name)
        subject = f"a stiffness of section '{section.name}'"

        undefined = np.isnan(values).any(axis=1) & scope.sound()
        cause = f"{subject} is zero times infinity"
        scope.reject(undefined, path, cause, "Make one of the two finite.")

        decades = abs(np.log10(values))
        absurd = (np.isfinite(decades) & (decades > DECADES)).any(axis=1)
        cause = f"{subject} is too large or too small to compute with"
        scope.reject(absurd, path, cause, "For a limit, write exactly 0 or inf.")


def short_of_limits(scope: Scope, description: Description) -> list[Scope]:
    """Two scopes in which each parameter that is 0 or inf stops just short of it.

    They stop at different distances, which shows whether a limit depends on the way to it.
    """
    scopes = []
    for way in (0, 1):
        nudged = {}
        for rank, (name, value) in enumerate(scope.values.items(), 1):
            if name in scope.settings or not description.parameters[name].value.expression.names:
                small = NEARLY_ZERO * (1.5 + way * np.sin(rank**2))
                finite = np.where(np.isinf(value), np.sign(value) / small, value)
                nudged[name] = np.where(finite == 0, small, finite)
        nearby = description.scope(nudged)
        nearby.stretch = scope.stretch
        scopes.append(nearby)
    return scopes


def plate_thickness(scope: Scope, description: Description, sections: list[Properties]) -> Array:
    """h, (P,): as given, or the common depth of the rectangles, or 1."""
    is_given = "thickness" in description.lengths
    if is_given or description.dimension == 3 or description.dimensionless:
        return _given_thickness(scope, description)
    used = set(description.frame.section.tolist())
    depths = {}
    for index, section in enumerate(description.sections):
        shape = sections[index].shape
        if index in used and section.kind == "rectangle" and shape:
            depths[section.name] = shape.depth
    if not depths:
        return scope.stretched(scope.number("1"))
    first, *others = depths
    if not scope.exact:
        for name in others:
            differ = abs(depths[name] - depths[first]) > 1e-12 * depths[name]
            names = f"'{first}' and '{name}'"
            cause = f"sections {names} differ in depth, so the plate has no thickness"
            remedy = "Give `thickness` for the cell."
            scope.reject(differ, ("sections", name, "depth"), cause, remedy)
    return depths[first]


def _given_thickness(scope: Scope, description: Description) -> Array:
    """It cancels from the moduli of a dimensionless cell, whose walls are that deep."""
    given = description.lengths.get("thickness")
    if given is None:
        return scope.number("1")
    with scope.aside(description.dimensionless):
        return scope.positive(given)
