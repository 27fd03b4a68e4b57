"""What was read from a cell, and what looks wrong with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from ..errors import Problem
from ..language.loading import Source
from ..language.quantities.parameters import BUILT_IN
from ..mechanics.arrays import Indices, Progress, silent
from ..mechanics.cell import Cell
from ..mechanics.graph import connected_components
from .planning.options import Options, Values
from .planning.plan import plan
from .planning.study import Point, Study
from .results.heading import Heading
from .results.result import Result
from .results.shown import Shown
from .solving import solve_one

STIFFNESSES = ("EA", "GA", "EJ", "GJt", "GA2", "EJ2")
MOST_NAMES = 10  # in one finding


@dataclass(frozen=True, eq=False, repr=False)
class Report(Shown):
    """A cell as it was understood. Nodes go by their names in the file.

    heading
        The cell's name, dimension and units, and the warnings that reading it gave.
    result
        The solid that the cell behaves as.
    joints, beams, struts, hinges
        How many of each one cell has.
    welds
        The groups of written nodes that are one node.
    rigid_bodies
        The groups of nodes that move as one body.
    sections
        By name: how many `beams` use it, its stiffnesses EA, GA and EJ (in 3D also GJt, GA2 and
        EJ2) in the cell's units, and its `slenderness`, `phi` and `kappa`. NaN marks the unknown.
    free_ends
        The nodes where a beam ends and meets nothing.
    loose_parts
        The nodes of each connected part that joins no other cell.
    findings
        What looks wrong, beyond the warnings in `heading.problems`.
    """

    heading: Heading
    result: Result
    joints: int
    beams: int
    struts: int
    hinges: int
    welds: list[list[str]]
    rigid_bodies: list[list[str]]
    sections: dict[str, dict[str, float]]
    free_ends: list[str]
    loose_parts: list[list[str]]
    findings: list[Problem]


def check(
    cell: Source, parameters: Mapping[str, Values] | None = None, **options: Unpack[Options]
) -> Report:
    """A cell's joints, beams and sections as they were understood, and anything suspect.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, a dict, or what `load_cell` returned.
    parameters
        One value for each parameter that is set, by name: a number in the cell's units, or a text
        such as "0.5 mm".
    **options
        See `Options`.

    Returns
    -------
    Report
        With the counts, the `sections` in the cell's units, and the `findings`, such as free ends
        and unused parameters.

    Raises
    ------
    CellError
        If the cell is faulty, or a value is outside its range.
    UsageError
        If the call is wrong, as when it gives a range in place of one value.
    AnalysisError
        If the solver has no answer for a sound cell.

    Examples
    --------
    >>> report = check("honeycomb")
    >>> report.joints, report.beams, report.findings
    (2, 3, [])
    """
    return inspect(plan(cell, parameters, options))


def inspect(study: Study, progress: Progress = silent) -> Report:
    """The report on a study of one point."""
    study.beams_only("check")
    point = study.single().point()
    result = solve_one(study, progress)[0]
    cell = point.cell
    written = cell.drawing.names
    node_of_written = cell.drawing.node[: len(written)]
    _, first_written = np.unique(node_of_written, return_index=True)
    node_names = [written[first] for first in first_written]

    idle = _idle_nodes(cell)
    free_ends = _named(cell.free_ends, node_names)
    loose_parts = [_named(part, node_names) for part in _loose_parts(cell, idle)]
    unused_parameters = _unused_parameters(study, point)
    sections = _sections(study, point)
    unused_sections = [name for name, section in sections.items() if section["beams"] == 0]
    suspects = {
        "free ends, which carry no load": free_ends,
        "nodes that no beam meets": _named(idle, node_names),
        "loose parts, which join no other cell": [f"({_first_few(part)})" for part in loose_parts],
        "sections that no beam uses": unused_sections,
        "parameters that the cell does not use": unused_parameters,
    }
    findings = [
        Problem(f"{what}: {_first_few(names)}") for what, names in suspects.items() if names
    ]
    return Report(
        heading=result.heading,
        result=result,
        joints=int(cell.joint.max()) + 1 - len(idle),
        beams=len(cell.beams),
        struts=int(point.instance.layout.struts[0]),
        hinges=int(cell.hinges.sum()),
        welds=_sharing_a_label(node_of_written, written),
        rigid_bodies=_sharing_a_label(cell.anchor, node_names),
        sections=sections,
        free_ends=free_ends,
        loose_parts=loose_parts,
        findings=[*study.heading.further(result.problems), *findings],
    )


def _named(nodes: Indices, names: Sequence[str]) -> list[str]:
    return [names[node] for node in nodes]


def _first_few(names: Sequence[str]) -> str:
    text = ", ".join(names[:MOST_NAMES])
    if len(names) > MOST_NAMES:
        text += f" and {len(names) - MOST_NAMES:,} more"
    return text


def _sharing_a_label(labels: Indices, names: Sequence[str]) -> list[list[str]]:
    """The names in each group of two or more."""
    return [_named(group, names) for group in _groups(labels) if len(group) > 1]


def _idle_nodes(cell: Cell) -> Indices:
    """The nodes that belong to no beam and to no rigid body."""
    body_sizes = np.bincount(cell.anchor)[cell.anchor]
    return np.setdiff1d(np.flatnonzero(body_sizes == 1), cell.ends)


def _unused_parameters(study: Study, point: Point) -> list[str]:
    used = point.instance.scope.used()
    return [
        name
        for name, parameter in study.template.description.parameters.items()
        if parameter.written and name not in used and name not in BUILT_IN
    ]


def _groups(labels: Indices) -> list[Indices]:
    """The indices that have each label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _loose_parts(cell: Cell, idle: Indices) -> list[Indices]:
    """The nodes of each connected part that never meets its own image."""
    count = len(cell.anchor)
    rigid_links = np.column_stack([cell.anchor, np.arange(count)])
    ends = np.vstack([cell.ends, rigid_links])
    shifts = np.vstack([cell.shifts, cell.reach])
    leader, _, loops = connected_components(count, ends, shifts)
    reaches_an_image = loops.any(axis=1)
    periodic = leader[ends[reaches_an_image, 0]]
    not_loose = {*periodic.tolist(), *idle.tolist()}
    return [group for group in _groups(leader) if group[0] not in not_loose]


def _sections(study: Study, point: Point) -> dict[str, dict[str, float]]:
    """Each section's stiffnesses, with Λ = l √(EA/EJ), φ = √(EA/GA) and κ."""
    scope = point.instance.scope
    table = {}
    for index, section in enumerate(study.template.description.sections):
        properties = point.instance.sections[index]
        stiffness = dict(zip(STIFFNESSES, properties.stiffness[0], strict=False))
        kappa = properties.kappa
        if section.kind == "dimensionless" and "kappa" in scope.used():
            kappa = scope.array(scope.values["kappa"])
        own_length = section.given.get("length")
        length = scope(own_length) if own_length else point.cell.length
        with np.errstate(all="ignore"):
            table[section.name] = {
                "beams": int((point.cell.section == index).sum()),
                **{name: float(value) for name, value in stiffness.items()},
                "slenderness": float(length[0] * np.sqrt(stiffness["EA"] / stiffness["EJ"])),
                "phi": float(np.sqrt(stiffness["EA"] / stiffness["GA"])),
                "kappa": np.nan if kappa is None else float(kappa[0]),
            }
    return table
