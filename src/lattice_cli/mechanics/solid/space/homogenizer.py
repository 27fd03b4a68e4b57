"""The stiffness of a lattice that is one piece of solid: the union of its round struts.

Each strut is cut a little past the creases of its two joints (`network`, `creases`). A joint is
meshed (`meshing`, `cones`) and solved alone (`flexibility`, `substructures`) for the tractions on
its cuts (`cuts`). Turned or mirrored copies are solved once (`joint`). The joints and the
struts' middles then assemble periodically, as beams do (`assembly`), so no mesh is periodic.

The order of the polynomials rises until the error is within the tolerance. Each order leaves about
a third of the last one's error, so the result is extrapolated by a share of the last change.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import scipy.linalg

from ....errors import AnalysisError
from ...arrays import Array, Progress, silent
from ...cell import Cell
from ...reference import Reference
from .assembly import Placed, assemble
from .creases import Star
from .field import stress_field
from .flexibility import Level, Solved, solve_joint, tractions_at
from .joint import Joint
from .meshing.surface import MeshFailed
from .network import Cuts, Network, refusal


class Extrapolation(NamedTuple):
    """In shares of the change since the last level. They were fitted on finer solutions."""

    remainder: float  # the error that is still left, and is taken away
    doubt: float  # how far that may be off


LEVELS = {
    Level(order=2, layers=1): Extrapolation(remainder=0.0, doubt=np.inf),
    Level(order=3, layers=1): Extrapolation(remainder=0.43, doubt=0.3),
    Level(order=4, layers=1): Extrapolation(remainder=0.55, doubt=0.25),
    Level(order=5, layers=1): Extrapolation(remainder=0.65, doubt=0.3),
    Level(order=6, layers=2): Extrapolation(remainder=0.3, doubt=0.3),
}
ROUNDING = 3e-4  # the error of the faces' shapes, and of taking nearly congruent joints for one
# A cut that lies z radii past the creases errs by up to CUT_ERROR × exp(−DECAY z).
CUT_ERROR = 0.15
DECAY = 4.2  # twice the rate of the slowest end effect in a round bar
STUBS = (1.25, 1.75)  # the first serves a tolerance of 0.005 or more
MOST_JOINTS = 400  # that differ
MOST_STRUTS = 20_000
MOST_ASPECT = 20_000  # of a strut's length over its radius
MOST_POISSON = 0.495  # the elements lock as the solid becomes incompressible

Shape = tuple[tuple[float, ...], ...]  # the numbers of a joint, as a key
Task = Callable[[], Solved]
Runner = Callable[[list[Task]], Iterable[Solved]]  # gives the tasks' results, in their order


class Struts(NamedTuple):
    """The beams of a cell as round bars of one isotropic material."""

    radii: Array  # (beams,)
    young: float
    poisson: float


class Volume(NamedTuple):
    """With all radii times s, the solid's volume is summed × s² − overlap × s³."""

    summed: float
    overlap: float


def solid_volume(cell: Cell, radii: Array) -> Volume:
    """It holds while the struts touch only at their joints, which `solid_struts` checks."""
    network = Network.of(cell, radii)
    return Volume(summed=network.summed_volume, overlap=network.overlap)


def run_here(tasks: list[Task]) -> Iterable[Solved]:
    return (task() for task in tasks)


def solid_struts(
    cell: Cell,
    struts: Struts,
    tolerance: float,
    progress: Progress = silent,
    run: Runner = run_here,
    stress: bool = False,
) -> Reference:
    """The compliance of a cell at one point. `stress` asks for a `Field` too."""
    network = _network(cell, struts)
    stub = STUBS[0] if tolerance >= 0.005 else STUBS[1]
    floor = ROUNDING + CUT_ERROR * np.exp(-DECAY * stub)
    cuts = network.cuts(stub)
    joints = _placed_joints(network, cuts)
    originals = {joint.original: joint.meeting.node for joint in reversed(joints)}
    coarser = None
    error = np.inf
    for level, (remainder, doubt) in LEVELS.items():
        drawn = stress and coarser is not None
        solved = _solve_joints(network, originals, level, struts.poisson, drawn, progress, run)
        flexibilities = {joint: found.flexibility for joint, found in solved.items()}
        relaxed = assemble(
            network, cuts, joints, flexibilities, tractions_at(level, struts.poisson)
        )
        compliance = np.linalg.inv(relaxed.energy)
        if coarser is not None:
            change = compliance - coarser
            error = floor + doubt * abs(scipy.linalg.eigvalsh(change, compliance)).max()
            if error <= tolerance:
                size = abs(np.linalg.det(cell.basis[0]))
                details = {
                    "error": float(error),
                    "tolerance": tolerance,
                    "solid_fraction": float((network.summed_volume - network.overlap) / size),
                    "joints": len(originals),
                    "unknowns": sum(found.unknowns for found in solved.values()),
                }
                field = None
                if stress:
                    field = stress_field(network, cuts, joints, solved, relaxed, struts.poisson)
                limit = (compliance + remainder * change) * cell.volume[0] / struts.young
                return Reference(compliance=(limit + limit.T) / 2, details=details, field=field)
        coarser = compliance
    cause = f"the solid model reached an error of {error:.2g}, and not the tolerance {tolerance:g}"
    raise AnalysisError(cause, "Raise --tolerance.")


def _network(cell: Cell, struts: Struts) -> Network:
    if len(cell.ends) > MOST_STRUTS:
        reason = f"the cell has more than the limit of {MOST_STRUTS:,} struts"
        raise refusal(reason, "Use a smaller cell.")
    if not -1 < struts.poisson <= MOST_POISSON:
        reason = f"it needs a Poisson ratio above -1 and up to {MOST_POISSON}"
        raise refusal(reason, "For rubber, 0.49 gives nearly the same lattice.")
    network = Network.of(cell, struts.radii)
    aspects = network.lengths / network.radii
    if aspects.max() > MOST_ASPECT:
        reason = f"{network.name(int(aspects.argmax()))} is over {MOST_ASPECT:,} radii long"
        raise refusal(reason, "Struts so slender behave as beams.")
    if not network.meetings:
        raise refusal("no two struts meet", "Check the cell.")
    return network


def _placed_joints(network: Network, cuts: Cuts) -> list[Placed]:
    originals: list[Joint] = []
    placed = []
    for meeting in network.meetings:
        joint = Joint(
            star=meeting.star,
            cuts=cuts.distances[meeting.struts, meeting.sides] / meeting.radius,
            shared=cuts.shared[meeting.struts],
        )
        original = next((one for one in originals if next(one.congruences(joint), None)), joint)
        if original is joint:
            originals.append(joint)
        if len(originals) > MOST_JOINTS:
            reason = f"the cell has more than the limit of {MOST_JOINTS} different joints"
            raise refusal(reason, "Use a smaller cell.")
        ways = list(original.congruences(joint))
        placed.append(Placed(meeting=meeting, original=original, ways=ways))
    return placed


def _solve_joints(
    network: Network,
    nodes: dict[Joint, int],
    level: Level,
    poisson: float,
    stress: bool,
    progress: Progress,
    run: Runner,
) -> dict[Joint, Solved]:
    """`nodes` has a node at which each joint stands, to name it by."""
    tasks: list[Task] = []
    for joint in nodes:
        if stress:
            tasks.append(partial(solve_joint, joint, level, poisson, stress=True))
        else:
            arrays = (joint.star.directions, joint.star.radii, joint.cuts.round(9), joint.shared)
            shape = tuple(tuple(array.flat) for array in arrays)
            tasks.append(partial(_remembered, shape, level, poisson))
    results = iter(run(tasks))
    solved = {}
    for count, (joint, node) in enumerate(nodes.items(), 1):
        progress(f"Solving joint {count} of {len(nodes)} to order {level.order}")
        try:
            solved[joint] = next(results)
        except MeshFailed:
            reason = f"the joint at {network.node_name(node)} could not be meshed"
            raise refusal(reason, "Change a radius or an angle there slightly.") from None
    return solved


@lru_cache(512)
def _remembered(shape: Shape, level: Level, poisson: float) -> Solved:
    """A joint's shape does not depend on the struts' size, so a sweep of density solves it once."""
    return solve_joint(_joint(shape), level, poisson)


@lru_cache(64)
def _joint(shape: Shape) -> Joint:
    directions, radii, cuts, shared = map(np.array, shape)
    return Joint(star=Star(directions.reshape(-1, 3), radii), cuts=cuts, shared=shared)
