"""Checking a call, and laying out its study."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ... import limits
from ...errors import UsageError
from ...language.loading import Source, load_cell
from ...language.quantities.parameters import BUILT_IN
from ...language.sections.section import SHAPE_KEYS
from ...language.template import Instance, Template
from ..results.columns import input_column
from ..results.heading import Heading
from ..solid.bodies import body_problems
from .cautions import with_cautions
from .core import as_core, extrude_refusal, is_extruded
from .inputs import InputReader, is_euler, read_counts
from .model import check_solid, read_model, read_tolerance
from .options import (
    ANGLE,
    ES,
    JITTER,
    NUMERIC_OPTIONS,
    REMOVE,
    SEED,
    SIZE,
    Input,
    NumericOption,
    Options,
    Values,
)
from .ranges import DEFAULT_POINTS, Axis
from .sizing import check_sizing, sets_lambda, sizing_problems, thickening
from .study import Study


def plan(
    cell: Source,
    parameters: Mapping[Any, Values] | None,
    options: Options,
    points: int | None = None,
    log: Collection[str] = (),
    reads: tuple[str, ...] = (),
    may_extrude: bool = False,
) -> Study:
    """`parameters` may hold numeric options too, which fixes their order in the grid."""
    study, first = plan_with_instance(cell, parameters, options, points, log, reads, may_extrude)
    return with_cautions(study, first)


@np.errstate(all="ignore")
def plan_with_instance(
    cell: Source,
    parameters: Mapping[Any, Values] | None,
    options: Options,
    points: int | None = None,
    log: Collection[str] = (),
    reads: tuple[str, ...] = (),
    may_extrude: bool = False,
) -> tuple[Study, Instance | None]:
    """The study without its `cautions`, and the instance that checking it may have made."""
    template = load_cell(cell)
    if is_extruded(options):
        if not may_extrude:
            raise extrude_refusal("this function")
        template = as_core(template, options)
    reader = InputReader(template)
    typed = _name_inputs(reader, parameters or {}, options)
    axes = _read_axes(reader, typed, points, log)
    _check_options(template, axes)
    if read_model(options) == "solid":
        check_solid(template, axes, options)
        reads = (*reads, "nu_s")
    study = Study(
        template=template,
        axes=axes,
        heading=_heading(reader, axes, options),
        reads=reads if template.description.dimensionless else (),
        typed=typed,
    )
    if study.size > limits.SWEEP_POINTS:
        cause = f"the sweep has {study.size:,} points, past the limit of {limits.SWEEP_POINTS:,}"
        raise UsageError(cause, "Use larger steps or fewer --points.")
    first = None
    if names := _set_parameters(study):
        first = study.instance(study.inputs(0, 1))
        _check_dependence(study, names, first.scope.used())
    _check_not_undone(study)
    problems = [one for one in study.heading.problems if one not in template.join_warnings]
    problems += sizing_problems(study)
    problems += body_problems(study)
    if tuple(problems) != study.heading.problems:
        study = replace(study, heading=study.heading._replace(problems=tuple(problems)))
    return study, first


def _name_inputs(
    reader: InputReader, parameters: Mapping[Any, Values], options: Mapping[str, Any]
) -> dict[Input, Values]:
    typed: dict[Input, Values] = {}
    for spelling, values in parameters.items():
        name = reader.name(spelling)
        if name in typed:
            raise UsageError(f"{name} is set twice", "Keep one value.")
        typed[name] = values
    for keyword, values in options.items():
        if keyword in NUMERIC_OPTIONS:
            typed[NUMERIC_OPTIONS[keyword]] = values
    return typed


def _read_axes(
    reader: InputReader, typed: dict[Input, Values], points: int | None, log: Collection[str]
) -> dict[Input, Axis]:
    spaced = [name for name, values in typed.items() if _has_range_without_step(values)]
    if points is not None and (not spaced or points < 2):
        remedy = "It counts the points of a range START:STOP, so give one, and 2 points or more."
        raise UsageError(f"--points {points} cannot be used here", remedy)
    geometric = {_log_input(reader, word, typed) for word in log}
    axes = {}
    for name in sorted(typed, key=lambda name: name not in (SIZE, ES)):  # they may bring a unit
        values = typed[name]
        count: int | None = points or DEFAULT_POINTS
        if isinstance(name, NumericOption) and name.whole:
            # It is counted one by one, unless --points can mean nothing else.
            count = points if spaced == [name] else None
        axes[name] = reader.axis(name, values, count, name in geometric)
    return {name: axes[name] for name in typed}


def _has_range_without_step(values: Values) -> bool:
    return isinstance(values, str) and any(part.count(":") == 1 for part in values.split(","))


def _log_input(reader: InputReader, word: str, typed: Collection[Input]) -> Input:
    option = NUMERIC_OPTIONS.get(word)
    if option and option in typed and word not in typed:
        return option
    name = reader.name(word)
    if name not in typed:
        raise UsageError(f"--log {name} names nothing that is swept", f"Give {name} a range.")
    return name


def _check_options(template: Template, names: Collection[Input]) -> None:
    """Options that would do nothing, or that contradict one another."""
    if ANGLE in names and template.dimension == 3:
        raise UsageError(f"--angle is for 2D cells, and {template.name} is 3D", "Leave it out.")
    if ES in names and not template.description.dimensionless:
        cause = f"--es is for dimensionless cells, and {template.name} has real sections"
        raise UsageError(cause, "Set the parameters of its materials and sections with --set.")
    check_sizing(template, names)
    if SEED in names and JITTER not in names and REMOVE not in names:
        raise UsageError("nothing depends on --seed", "Add --jitter or --remove.")


def _heading(reader: InputReader, names: Collection[Input], options: Options) -> Heading:
    template = reader.template
    description = template.description
    repeat = None
    if "repeat" in options:
        repeat = read_counts("--repeat", options["repeat"], template)
    euler = is_euler(options.get("theory", "timoshenko"))
    length, stress, density = (unit.name if unit else None for unit in reader.system)
    is_real = ES in names or not description.dimensionless
    own = description.parameters
    return Heading(
        cell=template.name,
        dimension=3 if is_extruded(options) else template.dimension,
        units=(stress or "unspecified") if is_real else "dimensionless",
        length_unit=length,
        density_unit=density,
        theory="euler" if euler else "timoshenko",
        repeat=repeat,
        crossings=template.joints.passing,
        problems=reader.problems(),
        shaped=not description.dimensionless,
        angles=tuple(input_column(name, own) for name in reader.angles(reader.set_in_degrees())),
        parameters=tuple(input_column(name, own) for name in own),
        model=read_model(options),
        tolerance=read_tolerance(options, template.dimension),
        extruded=is_extruded(options),
    )


def _set_parameters(study: Study) -> list[str]:
    names = [name for name in study.axes if isinstance(name, str)]
    if sets_lambda(study):
        names.append("lambda")
    return names


def _check_dependence(study: Study, names: list[str], used: set[str]) -> None:
    """Setting what changes nothing is an error, never a flat curve."""
    template = study.template
    for name in names:
        if name in used:
            continue
        cause = f"nothing in {template.name} depends on {name}"
        if name in template.instance({}, study.euler).scope.used():
            cause += f" once {', '.join(other for other in names if other != name)} is set"
        elif study.euler and name in BUILT_IN and name != "lambda":
            cause += " with --theory euler"
        choices = ", ".join(other for other in template.description.parameters if other in used)
        remedy = f"What can be set: {choices}." if choices else "It has no parameter to set."
        raise UsageError(cause, remedy)


def _check_not_undone(study: Study) -> None:
    """A parameter that only sets the size or the thickness does nothing once an option does."""
    options = [option for option in (SIZE, thickening(study.axes)) if option in study.axes]
    if not options:
        return
    sizes = set(study.template.shaping)
    for section in study.template.description.used_sections.values():
        for key in section.given.keys() & SHAPE_KEYS.get(section.kind, ()):
            sizes.update(section.given[key].expression.names)
    beams = replace(study, heading=study.heading._replace(model="beams"))
    inputs = study.inputs(0, 1)
    for name in study.axes:
        if name not in sizes or not 0 < abs(inputs[name][0]) < np.inf:
            continue
        changed = inputs | {name: 0.99 * inputs[name]}
        is_undone = _same_cell(beams.instance(inputs), beams.instance(changed))
        if is_undone and study.size > 1:
            last = study.inputs(study.size - 1, study.size)
            changed = last | {name: 0.99 * inputs[name]}
            is_undone = _same_cell(beams.instance(last), beams.instance(changed))
        if is_undone:
            given = " and ".join(map(str, options))
            cause = f"with {given}, nothing in {study.template.name} depends on {name}"
            raise UsageError(cause, f"Set either {name} or the option.")


def _same_cell(one: Instance, other: Instance) -> bool:
    if one.scope.faults or other.scope.faults:
        return False
    for field in ("basis", "nodes", "stiffness", "volume", "zones", "up"):
        values = getattr(one.cell, field)
        if values is not None and not np.allclose(
            values, getattr(other.cell, field), rtol=1e-13, atol=0
        ):
            return False
    return True
