"""Warnings that depend on the shapes that a study gives its cell, and not on the file alone."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import CellError, Problem
from ...language.geometry import geometry
from ...language.joining.joiner import join
from ...language.joining.neighbours import TooCrowded
from ...language.joining.topology import Topology
from ...language.orientation import PARALLEL, fold_of, rounding_tilt, tilt
from ...language.quantities.quantity import Reader
from ...language.template import Instance, Template
from ...mechanics.arrays import Array, Mask, cross, norm, take, unit
from .options import ES, Input, parameters_among
from .ranges import Axis
from .sizing import thickening
from .study import Study

MOST_SHAPES = 1024  # that are looked at in one sweep
MOST_CURVED_SHAPES = 12  # that are joined again, where chords do not show what comes near
MOST_BEAMS = 200_000  # in all those shapes together
NEAR_SWITCH = math.sin(math.radians(5))  # the tilt within which a default `up` is in doubt
FACET_KINK = 2 * math.sin(math.radians(45.01) / 2)  # a milder kink is part of a curve

Settings = dict[str, Array]


def with_cautions(study: Study, first: Instance | None) -> Study:
    if found := cautions(study, first):
        heading = study.heading._replace(problems=(*study.heading.problems, *found))
        return replace(study, heading=heading)
    return study


@np.errstate(all="ignore")
def cautions(study: Study, first: Instance | None) -> list[Problem]:
    """The warnings of joining as they stand at the study's values, and those of its shapes.

    `first` is the instance at the study's first point, if that is at hand.
    """
    template = study.template
    settings = _shapes(study)
    if not settings and not _has_doubts(template):
        return list(template.join_warnings)
    if first and study.size == 1 and settings.keys() == study.axes.keys():
        instance = first
    else:
        instance = template.instance(settings, study.euler)
    sound = np.flatnonzero(np.broadcast_to(instance.scope.sound(), _count(settings)))
    if not len(sound):
        return list(template.join_warnings)
    if len(sound) < _count(settings):
        settings = {name: take(values, sound) for name, values in settings.items()}
        instance = template.instance(settings, study.euler)
    problems = _joining(template, settings, instance) if settings else list(template.join_warnings)
    if len(template.joints.elbows.nodes) and _length_matters(study):
        problems += _reference_length(template, settings, instance)
    if instance.layout.upright is not None:
        problems += _orientation(template, settings, instance)
    return problems


def _count(settings: Settings) -> int:
    return max(map(len, settings.values()), default=1)


def _shapes(study: Study) -> Settings:
    """The grid of the parameters that move nodes, or an even sample of a large one."""
    axes: dict[Input, Axis] = {
        name: axis for name, axis in study.axes.items() if name in study.template.shaping
    }
    if not axes:
        return {}
    if study.size == 1:
        return parameters_among(study.inputs(0, 1))
    shapes = replace(study, axes=axes)
    most = min(MOST_SHAPES, 1 + MOST_BEAMS // len(study.template.joints.segments.ends))
    points = np.linspace(0, shapes.size - 1, min(most, shapes.size))
    return parameters_among(study.inputs(0, 1) | shapes.inputs_at(np.rint(points).astype(int)))


def _where(settings: Settings, point: int) -> str:
    """The start of a message about one point of a sweep."""
    varying = [f"{name} = {x[point]:.6g}" for name, x in settings.items() if len(x) > 1]
    return f"at {', '.join(varying)}, " if varying else ""


def _has_doubts(template: Template) -> bool:
    return bool(len(template.joints.elbows.nodes) or _unequal(template).any())


def _joining(template: Template, settings: Settings, instance: Instance) -> list[Problem]:
    """What joining says at the first shape, the first with a crossing, and the tightest."""
    rules = template.description.rules
    if rules.get("weld") == "false" and rules.get("crossings") == "pass":
        return list(template.join_warnings)
    points = [0]
    if _count(settings) > 1:
        contacts = template.contacts(instance)
        with suppress(TooCrowded):
            points += [int((contacts.crossings() > 0).argmax()), int(contacts.clearance().argmin())]
        if template.description.frame.curved.any():
            spread = np.linspace(0, _count(settings) - 1, MOST_CURVED_SHAPES)
            points = sorted(points + np.rint(spread).astype(int).tolist())
    problems: dict[object, Problem] = {}
    for point in dict.fromkeys(points):
        for problem in _join_again(template, settings, point):
            key = (problem.places, problem.remedy.partition(" from ")[0])
            if problem not in template.join_warnings:
                problem = problem._replace(cause=_where(settings, point) + problem.cause)
            problems.setdefault(key, problem)
    return list(problems.values())


def _join_again(template: Template, settings: Settings, point: int) -> list[Problem]:
    description = template.description
    scope = description.scope({name: take(x, np.array([point])) for name, x in settings.items()})
    reader = Reader(description.document, [])
    remedy = "Joints are found at the values in the file. Write these values there to join them."
    try:
        joints = join(reader, description, scope, geometry(scope, description))
    except CellError as error:
        first = error.problems[0]
        return [first._replace(remedy="A file with these values would be refused for it.")]
    beam = _joined_otherwise(template, joints)
    if beam is None:
        return reader.warnings
    cause = f"{description.frame.beam_name(beam)} touches another part, and is not joined to it"
    return [description.document.problem(("beams", beam), cause, remedy)]


def _joined_otherwise(template: Template, joints: Topology) -> int | None:
    """The first written beam that has other ends, or other pieces, than in the file."""
    frame = template.description.frame
    written = template.joints
    moved = (joints.first[joints.node[frame.ends]] != written.first[written.node[frame.ends]]).any(
        1
    )
    count = len(frame.ends)
    pieces = np.bincount(joints.segments.parent, minlength=count)
    differs = moved | (pieces != np.bincount(written.segments.parent, minlength=count))
    return int(differs.argmax()) if differs.any() else None


def _length_matters(study: Study) -> bool:
    """The default l scales dimensionless moduli and the slenderness. Real sizes override both."""
    description = study.template.description
    if "length" in description.lengths or not description.dimensionless:
        return False
    return not (thickening(study.axes) and ES in study.axes)


def _reference_length(template: Template, settings: Settings, instance: Instance) -> list[Problem]:
    joints = template.joints
    frame = template.description.frame
    layout = instance.layout
    remedy = "Give `length`, since the slenderness and the moduli refer to it."

    def problem(elbow: int, cause: str) -> list[Problem]:
        point = joints.first[joints.elbows.nodes[elbow]]
        cause = cause.format(f"node '{joints.names[point]}'")
        return [template.description.document.problem(frame.point_path(point), cause, remedy)]

    if np.ptp(layout.struts):
        point = int(layout.struts.argmin())
        elbow = int((layout.straight[point] & ~layout.straight.all(axis=0)).argmax())
        cause = "the beams at {} are one straight strut, and elsewhere in the sweep they are two"
        return problem(elbow, _where(settings, point) + cause + ", so the default l jumps")
    cell = instance.cell
    kinks = joints.elbows.kinks(joints.segments.vectors(cell.basis, cell.nodes))
    facets = (~layout.straight & (kinks < FACET_KINK)).any(axis=0)
    if facets.any():
        cause = "the beams at {} look like facets of one curved strut, but the default l counts"
        return problem(int(facets.argmax()), cause + " each facet as a strut")
    return []


def _unequal(template: Template) -> Mask:
    """The written beams whose stiffness depends on which way they face."""
    description = template.description
    if description.dimension == 2:
        return np.zeros(len(description.frame.section), dtype=bool)
    folds = np.array([fold_of(section) for section in description.sections])
    return np.equal(folds[description.frame.section], 2) | description.frame.curved


def _orientation(template: Template, settings: Settings, instance: Instance) -> list[Problem]:
    """Unequal sections and curves that a slight move of a node would turn."""
    frame = template.description.frame
    cell = instance.cell
    unequal = _unequal(template)
    if not unequal.any():
        return []
    by_default = unequal & ~np.isin(np.arange(len(unequal)), frame.oriented)
    vectors = template.written_vectors(cell.basis, cell.nodes)
    tangent = unit(vectors)
    # A beam that leans towards x has its depth in the xz plane under either rule.
    leans = abs(tangent[..., 1]) > np.maximum(0.02 * tilt(vectors), PARALLEL)
    leans &= tilt(vectors) > rounding_tilt(vectors, instance.tolerance)
    upright = np.any(np.asarray(instance.layout.upright), axis=0)
    jumps = by_default & upright
    if jumps.any():
        swept = leans.any(axis=0) & ~leans.all(axis=0)
        jumps &= swept | _leans_with_a_parameter(template, settings, instance)
    near = by_default & (leans & (tilt(vectors) < NEAR_SWITCH)).any(axis=0)
    given = np.zeros(len(unequal), dtype=bool)
    if len(frame.oriented):
        up = unit(instance.scope.vectors(frame.up))
        sine = norm(cross(up, tangent[:, frame.oriented]))
        given[frame.oriented] = (sine < NEAR_SWITCH / 5).any(axis=0)
    causes = [
        (jumps, "the default `up` of {} jumps from x to z as a parameter tilts the beam"),
        (near, "{} is nearly along z, where the default `up` switches from z to x"),
        (given & unequal, "`up` of {} is nearly parallel to the beam"),
    ]
    for beams, cause in causes:
        if beams.any():
            beam = int(beams.argmax())
            reason = "it is curved" if frame.curved[beam] else "its section is unequal"
            cause = f"{cause.format(frame.beam_name(beam))}, and {reason}"
            remedy = "Give it an `up` that points across it, to say which way its depth faces."
            return [template.description.document.problem(("beams", beam), cause, remedy)]
    return []


def _leans_with_a_parameter(template: Template, settings: Settings, instance: Instance) -> Mask:
    """The beams that tilt towards y when some parameter changes a little."""
    first = {name: values[:1] for name, values in settings.items()}
    before = unit(template.written_vectors(instance.cell.basis, instance.cell.nodes))[0]
    leans = np.zeros(len(before), dtype=bool)
    for name in sorted(template.shaping):
        value = instance.scope.array(instance.scope.values[name])[:1]
        cell = template.instance(first | {name: value + 0.1 * np.maximum(abs(value), 1)}).cell
        after = unit(template.written_vectors(cell.basis, cell.nodes))[0]
        leans |= abs(after[:, 1] - before[:, 1]) > 2e-4
    return leans
