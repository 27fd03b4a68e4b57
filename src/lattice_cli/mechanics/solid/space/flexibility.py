"""The flexibility of one joint under the tractions on its cuts, for a Young's modulus of 1.

A sector that repeats is condensed onto its border once. Turned into each of its places, it is then
one large element among the cones of the other sectors.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from ...arrays import Array, Indices, cross
from . import cones
from .creases import BALL
from .cuts import Tractions, rigid_motions
from .joint import Joint
from .meshing.sectors import Copy, Mesh, Sector, copies, mesh_joint
from .substructures import Element, Part, Substructure, condense

SKIN = 0.2  # the depth of the outermost layer, in radii
LAYER_RATIO = 4.0  # of each layer's depth to the one outside it


class Level(NamedTuple):
    """How finely a joint is solved."""

    order: int  # of the polynomials
    layers: int  # of thin triangles along the creases


class Solved(NamedTuple):
    flexibility: Array  # (modes, modes) of all the cuts in turn, for tractions in equilibrium
    order: int
    unknowns: int
    surface: Array | None = None  # (triangles, nodes, 3), without the cuts
    stress: Array | None = None  # (triangles, nodes, modes, 3, 3)


class JointProblem(NamedTuple):
    """A joint at one level."""

    joint: Joint
    mesh: Mesh
    element: cones.Triangle
    along: cones.Ray
    tractions: list[Tractions]  # of each strut
    poisson: float

    @property
    def depth(self) -> int:
        """The unknowns along each ray, for one component of the displacement."""
        return len(self.along.surface_slopes)


class Repeated(NamedTuple):
    """A copy of a sector, with its original condensed."""

    copy: Copy
    inside: Substructure
    amounts: Array  # each mode of the joint, as the original feels it: (its own modes, the joint's)


def tractions_at(level: Level, poisson: float) -> dict[bool, Tractions]:
    """The modes of a cut that is shared, and of one that is not."""
    return {True: Tractions(poisson, degree=max(2, level.order - 1)), False: Tractions(poisson)}


def solve_joint(joint: Joint, level: Level, poisson: float, stress: bool = False) -> Solved:
    problem = _problem(joint, level, poisson)
    repeated = _repeated(problem, keep_motions=stress)
    places = [one.copy.place for one in repeated]
    single = [sector for sector in problem.mesh.sectors if sector not in places]
    no_nodes = np.zeros(0, dtype=np.intp)
    whole = condense(_elements(problem, single, repeated), kept=no_nodes, keep_motions=stress)

    # The loads work on the nodes of the whole, and on those within each copy.
    work = whole.work
    for _, inside, amounts in repeated:
        work = work + amounts.T @ inside.work @ amounts

    # Only tractions in equilibrium are ever applied. Leave out what the supports add to the others.
    balanced = null_space(_rigid_modes(problem).T)
    projector = balanced @ balanced.T
    solved = Solved(
        flexibility=projector @ work @ projector,
        order=level.order,
        unknowns=len(problem.mesh.points) * 3 * problem.depth,
    )
    if not stress:
        return solved

    nothing_kept = np.zeros((0, 3 * problem.depth, len(projector)))
    motions = whole.motions(nothing_kept, projector)
    pieces = [_surface(problem, sector, motions) for sector in single]
    for copy, inside, amounts in repeated:
        turned_back = _turn(copy.turn.T, motions[copy.border])
        own_motions = inside.motions(turned_back, amounts @ projector)
        pieces.append(_copied_surface(problem, copy, own_motions))
    surface, stresses = map(np.concatenate, zip(*pieces, strict=True))
    return solved._replace(surface=surface, stress=stresses)


def _repeated(problem: JointProblem, keep_motions: bool) -> list[Repeated]:
    """Each original is condensed once, under the modes of its own cut."""
    condensed: dict[Sector, Substructure] = {}
    repeated = []
    for copy in copies(problem.joint, problem.mesh):
        sector = copy.original
        if sector not in condensed:
            own_cones = _cones(problem, sector, _loads(problem, sector))
            condensed[sector] = condense(own_cones, sector.border, keep_motions)
        amounts = _amounts(problem, copy)
        repeated.append(Repeated(copy=copy, inside=condensed[sector], amounts=amounts))
    return repeated


def _elements(
    problem: JointProblem, single: list[Sector], repeated: list[Repeated]
) -> list[Element]:
    """The cones of the single sectors, and one element for each copy. The last has the supports."""
    elements = []
    for sector in single:
        loads = _loads(problem, sector) @ _own_modes(problem, sector)
        elements += _cones(problem, sector, loads)
    for copy, inside, amounts in repeated:
        elements.append(Element(copy.border, partial(_turned, inside.kept, copy, amounts)))
    last = elements.pop()
    return [*elements, Element(last.nodes, partial(_held, problem, last))]


def _problem(joint: Joint, level: Level, poisson: float) -> JointProblem:
    element = cones.triangle(level.order)
    modes = tractions_at(level, poisson)
    return JointProblem(
        joint=joint,
        mesh=mesh_joint(joint, element, level.layers),
        element=element,
        along=_layers(joint, level),
        tractions=[modes[shared] for shared in joint.shared.tolist()],
        poisson=poisson,
    )


def _layers(joint: Joint, level: Level) -> cones.Ray:
    """Layers that thin out towards the surface, where the creases are."""
    star = joint.star
    tips = np.hypot(star.reaches, star.radii)
    depth = SKIN * (star.radii / tips).min() / LAYER_RATIO ** (level.layers - 1)
    breaks = [1.0]
    while depth < 0.5:
        breaks.insert(0, 1 - depth)
        depth *= LAYER_RATIO
    return cones.ray([0.0, *breaks], [level.order] * len(breaks))


def _cones(problem: JointProblem, sector: Sector, loads: Array) -> list[Element]:
    """`loads` are the forces at the surface, (triangles, nodes, 3, cases)."""

    def matrices(nodes: Indices, outermost: Array) -> Part:
        points = problem.mesh.points[nodes]
        stiffness = cones.cone_stiffness(points, problem.element, problem.along, problem.poisson)
        forces = np.zeros((len(nodes), 3, problem.depth, loads.shape[-1]))
        forces[:, :, -1] = outermost
        return Part(nodes=nodes, stiffness=stiffness, loads=forces.reshape(len(stiffness), -1))

    return [
        Element(nodes, partial(matrices, nodes, forces))
        for nodes, forces in zip(sector.triangles, loads, strict=True)
    ]


def _loads(problem: JointProblem, sector: Sector) -> Array:
    """The nodal forces of each mode of a sector's cut, (triangles, nodes, 3, modes)."""
    points = problem.mesh.points[sector.triangles]
    if sector.body == BALL:
        return np.zeros((*points.shape, 0))
    element = problem.element
    modes = problem.tractions[sector.body]
    frame = problem.joint.star.frames[sector.body]
    local = points[sector.on_cut] @ frame.T / problem.joint.star.radii[sector.body]
    local[..., 2] = 0.0
    places, along_xi, along_eta = np.einsum("dpm,tmi->dtpi", element.shapes, local)
    weights = element.weights * cross(along_xi, along_eta)[..., 2] / np.pi
    both = np.concatenate([modes.at(places), Tractions(modes.poisson).at(places)], axis=-1)
    forces = np.einsum("tp,pm,tpik->tmik", weights, element.shapes[0], both)
    # The mesh's disc is not quite round. A little of the six modes makes the resultants exact.
    resultants = np.einsum("tmik,tmir->kr", forces, rigid_motions(local))
    lack = (modes.resultants - resultants[:-6]) @ np.linalg.inv(resultants[-6:])
    exact = forces[..., :-6] + forces[..., -6:] @ lack.T
    loads = np.zeros((*points.shape, len(modes)))
    loads[sector.on_cut] = frame.T @ exact
    return loads


def _own_modes(problem: JointProblem, sector: Sector) -> Array:
    """Which of the joint's modes act on a sector's cut: (its own modes, the joint's)."""
    struts = np.repeat(range(len(problem.tractions)), list(map(len, problem.tractions)))
    return np.eye(len(struts))[struts == sector.body]


def _amounts(problem: JointProblem, copy: Copy) -> Array:
    """A copy's cut has axes of its own, so its modes are mixtures of the original's."""
    frames = problem.joint.star.frames
    axes = frames[copy.place.body] @ copy.turn @ frames[copy.original.body].T
    change = problem.tractions[copy.place.body].change_of_axes(axes)
    return change.T @ _own_modes(problem, copy.place)


def _turn(turn: Array, vectors: Array) -> Array:
    """Q v, for an array that runs over the nodes, and then over x, y and z."""
    return (turn @ vectors.reshape(len(vectors), 3, -1)).reshape(vectors.shape)


def _turned(part: Part, copy: Copy, amounts: Array) -> Part:
    """An original's border in the place of its copy: Q K Qᵀ and Q f."""

    def turn_rows(matrix: Array) -> Array:
        return _turn(copy.turn, matrix.reshape(len(part.nodes), -1)).reshape(matrix.shape)

    stiffness = turn_rows(turn_rows(part.stiffness).T)
    return Part(nodes=copy.border, stiffness=stiffness, loads=turn_rows(part.loads @ amounts))


def _held(problem: JointProblem, element: Element) -> Part:
    """The node is fixed, and springs stop it from turning. Loads in equilibrium strain none."""
    turns = np.zeros((len(element.nodes), 3, problem.depth, 3))
    turns[:, :, -1] = rigid_motions(problem.mesh.points[element.nodes])[..., 3:]
    columns = turns.reshape(-1, 3)
    part = element.matrices()
    return part._replace(stiffness=part.stiffness + columns @ columns.T / (columns**2).sum())


def _rigid_modes(problem: JointProblem) -> Array:
    star = problem.joint.star
    return np.vstack(
        [
            modes.in_rigid_motion(frame, cut * frame[2], radius)
            for modes, frame, cut, radius in zip(
                problem.tractions, star.frames, problem.joint.cuts, star.radii, strict=True
            )
        ]
    )


def _surface(problem: JointProblem, sector: Sector, motions: Array) -> tuple[Array, Array]:
    """The points of a sector's bare triangles and their stresses, from the motions by node."""
    points = problem.mesh.points[sector.bare]
    nodal = motions[sector.bare].reshape(*sector.bare.shape, 3, problem.depth, -1)
    stress = cones.surface_stress(points, nodal, problem.element, problem.along, problem.poisson)
    return points, stress


def _copied_surface(problem: JointProblem, copy: Copy, motions: Array) -> tuple[Array, Array]:
    """The same for a copy, from the motions of its original's nodes."""
    _, stress = _surface(problem, copy.original, motions)
    stress = copy.turn @ stress @ copy.turn.T
    turned = problem.mesh.points @ copy.turn.T
    turned[copy.original.border] = problem.mesh.points[copy.border]  # leaves no hairline cracks
    points = turned[copy.original.bare]
    if np.linalg.det(copy.turn) < 0:  # the triangles must stay anticlockwise
        return points[:, problem.element.mirrored], stress[:, problem.element.mirrored]
    return points, stress
