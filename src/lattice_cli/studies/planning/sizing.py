"""Giving a cell the size, the struts or the density that the caller asks for.

--size stretches the whole cell. --strut and --density then thicken its beams: through the
slenderness Λ of a dimensionless cell, and otherwise by a factor g on every section, its girth.
"""

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from ...errors import Problem, UsageError
from ...language.sections.properties import Sizing
from ...language.sections.section import SHAPE_KEYS
from ...language.template import Instance, Template
from ...mechanics.arrays import Array
from .options import (
    DENSITY,
    ES,
    RHO_S,
    SIZE,
    STRUT,
    YIELD_STRESS,
    Input,
    Inputs,
    NumericOption,
    parameters_among,
)

if TYPE_CHECKING:
    from .study import Study


def thickening(names: Collection[Input]) -> NumericOption | None:
    """The option that says how thick the beams are, if one is given."""
    return next((option for option in (STRUT, DENSITY) if option in names), None)


def sets_lambda(study: "Study") -> bool:
    """Whether the beams get their thickness through the parameter lambda."""
    description = study.template.description
    if not thickening(study.axes) or not description.dimensionless:
        return False
    if DENSITY in study.axes and not study.solid:
        return True
    sections = [description.sections[0], *description.used_sections.values()]
    return all("lambda" in section.given["slenderness"].expression.names for section in sections)


def check_sizing(template: Template, names: Collection[Input]) -> None:
    """Refuse the options that contradict one another, or that the sections cannot follow."""
    description = template.description
    sections = description.used_sections.values()
    option = thickening(names)
    if STRUT in names and DENSITY in names:
        cause = "--strut and --density both say how thick the beams are"
        raise UsageError(cause, "Give one of the two.")
    if description.dimensionless:
        if option and "lambda" in names:
            raise UsageError(f"{option} sets lambda, and lambda is set too", "Give one of the two.")
        if YIELD_STRESS in names and ES not in names:
            cause = f"--yield-stress needs the solid's modulus, as {template.name} is dimensionless"
            remedy = "Add --es, such as --es 114GPa. For ratios, give --es 1 --yield-stress 1."
            raise UsageError(cause, remedy)
        return
    for section in sections:
        subject = f"section '{section.name}' of {template.name}"
        if option and section.kind not in SHAPE_KEYS:
            cause = f"{option} scales the shapes of sections, and {subject} has no shape"
            raise UsageError(cause, "Give it a `shape`, or set its parameters with --set.")
        if RHO_S in names and section.material is None:
            cause = f"--rho-s needs the beams' volume, and {subject} has no area"
            raise UsageError(cause, "Give it a shape and a material.")
    if YIELD_STRESS in names and not any(section.kind in SHAPE_KEYS for section in sections):
        cause = f"--yield-stress needs sections with a shape, and {template.name} has none"
        raise UsageError(cause, "Give them a shape and a material.")
    materials = {id(section.material) for section in sections if section.material}
    if YIELD_STRESS in names and len(materials) > 1:
        cause = f"--yield-stress is for one solid, and {template.name} has several materials"
        raise UsageError(cause, "Give each material its `yield_stress`.")
    if RHO_S in names and len(materials) > 1:
        cause = f"--rho-s is for one solid, and {template.name} has several materials"
        raise UsageError(cause, "Give each material its `density`.")


def sizing_problems(study: "Study") -> list[Problem]:
    return _strut_problems(study) + _yield_stress_problems(study) + _joint_radius_problems(study)


def _strut_problems(study: "Study") -> list[Problem]:
    """In `--size 5mm --strut 800`, the 800 is in mm too."""
    if STRUT not in study.axes:
        return []
    strut = study.axes[STRUT].values.max()
    if SIZE in study.axes:
        size = study.axes[SIZE].values.max()
    else:
        size = _instance(study, study.inputs(0, 1)).size[0]
    if not strut > size:
        return []
    unit = f" {study.heading.length_unit or ''}".rstrip()
    cause = f"--strut is {strut:g}{unit}, which is more than the cell's size of {size:g}{unit}"
    return [Problem(cause, "Check its value and its unit.")]


def _yield_stress_problems(study: "Study") -> list[Problem]:
    """In `--es 114GPa --yield-stress 880`, the 880 is in GPa too."""
    unit = study.heading.units
    if YIELD_STRESS not in study.axes or unit == "unspecified":
        return []
    inputs = study.inputs(0, 1)
    given = inputs[YIELD_STRESS][0]
    sections = _instance(study, inputs).sections
    if not any(one.young is not None and given > one.young[0] for one in sections):
        return []
    cause = f"--yield-stress is {given:g} {unit}, which is more than the solid's modulus"
    return [Problem(cause, f"Check its unit: a bare number is in {unit}.")]


def _joint_radius_problems(study: "Study") -> list[Problem]:
    description = study.template.description
    option = thickening(study.axes)
    if not option or sets_lambda(study) or "joint_radius" not in description.lengths:
        return []
    cause = f"{option} scales the sections, and `joint_radius` does not follow them"
    remedy = "If it should, set the parameters of both with --set."
    return [description.document.problem(("joint_radius",), cause, remedy)]


def sized_instance(study: "Study", inputs: Inputs) -> Instance:
    """The perfect cell at a batch of points, with the sizes that the options ask for."""
    option = thickening(inputs)
    if option is None:
        return _instance(study, inputs)
    trial = _instance(study, inputs)
    if option is STRUT:
        girth = inputs[STRUT] / _widths(study, trial)[0]
    else:
        girth = _girth_for_density(study, inputs, trial)
    instance = _thickened(study, inputs, trial, girth)
    if option is DENSITY and study.solid and instance.scope.sound().any():
        instance = _at_solid_fraction(study, inputs, trial, instance, girth)
    return instance


def _instance(study: "Study", inputs: Inputs, girth: Array | None = None) -> Instance:
    sizing = Sizing(
        size=inputs.get(SIZE),
        girth=girth,
        density=inputs.get(RHO_S),
        yield_stress=inputs.get(YIELD_STRESS),
    )
    settings = parameters_among(inputs)
    return study.template.instance(settings, study.euler, inputs.get(ES), sizing=sizing)


def _widths(study: "Study", instance: Instance) -> list[Array]:
    """The diameter or wall thickness of each section in use, each (P,)."""
    shapes = [instance.sections[index].shape for index in study.template.description.used_sections]
    return [shape.width for shape in shapes if shape]


def _density(instance: Instance, inputs: Inputs) -> Array:
    """The beams' relative density, which counts each from node to node."""
    points = np.arange(max(map(len, inputs.values())))
    return instance.densities(instance.cell, points)[0]


def _girth_for_density(study: "Study", inputs: Inputs, trial: Instance) -> Array:
    """The root of ρ = a g + b g². Walls in the plane make up a, and all other sections b."""
    wanted = inputs[DENSITY]
    written = _density(trial, inputs)
    if study.template.dimension == 3:
        return np.sqrt(wanted / written)
    if study.template.description.dimensionless:
        return wanted / written
    doubled = _density(_instance(study, inputs, np.full(1, 2.0)), inputs)
    b = doubled / 2 - written
    a = written - b
    return 2 * wanted / (a + np.sqrt(a**2 + 4 * b * wanted))


def _thickened(study: "Study", inputs: Inputs, trial: Instance, girth: Array) -> Instance:
    """The trial cell with its beams `girth` times as thick."""
    option = thickening(inputs)
    if not sets_lambda(study):
        instance = _instance(study, inputs, girth)
        cause = f"{option} must be above 0, and needs sections of a finite size to scale"
        lost = ~(np.isfinite(girth) & (girth > 0))
        later = instance.scope.faults  # these only follow from the faults that go before them
        instance.scope.faults = list(trial.scope.faults)
        instance.scope.reject(lost, (), cause, "Check its value, and the sections.")
        instance.scope.faults += later
        return instance

    slenderness = trial.scope.values["lambda"] / girth
    instance = _instance(study, inputs | {"lambda": slenderness})
    if option is DENSITY and not study.solid:
        met = np.isclose(_density(instance, inputs), inputs[DENSITY], rtol=1e-9, atol=0)
        cause = "--density needs the first section's slenderness to be proportional to lambda"
    else:
        met = np.full(1, "lambda" not in study.template.shaping)
        for before, after in zip(_widths(study, trial), _widths(study, instance), strict=True):
            met = met & np.isclose(after, before * girth, rtol=1e-9, atol=0)
        cause = f"{option} needs every section's slenderness to be proportional to lambda"
    remedy = "The geometry must not depend on it either. Set lambda directly."
    instance.scope.faults[:0] = trial.scope.faults
    instance.scope.reject(~met & instance.scope.sound(), (), cause, remedy)
    return instance


def _at_solid_fraction(
    study: "Study", inputs: Inputs, trial: Instance, guess: Instance, girth: Array
) -> Instance:
    """Beams share their joints, so a solid needs thicker ones than the `guess` that counts all."""
    from ..solid.density import fitted_scale

    scale = fitted_scale(study, guess, inputs, inputs[DENSITY])
    found = np.isfinite(scale)
    instance = _thickened(study, inputs, trial, girth * np.where(found, scale, 1))
    cause = "no thickness of the beams gives the solid this --density"
    remedy = "Choose a lower one, above 0, at which the struts are still distinct."
    instance.scope.reject(~found & instance.scope.sound(), (), cause, remedy)
    return instance
