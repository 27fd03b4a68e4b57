"""What a cell does under a uniform stress or strain.

The solver gives states of unit energy, with strains g and stresses h (see `elasticity`). The
response is their sum, each in the amount of the work that the load does on it:

    a = g·σ under a stress,    a = h·ε under a strain.

In the limit a mechanism moves without force, and a rigid state bears force without moving.
"""

from typing import NamedTuple

import numpy as np

from ..errors import AnalysisError
from .arrays import Array, Indices, Progress, silent, spin
from .beams import BEND, BEND2, STRETCH, SWAY, SWAY2, TWIST
from .cell import Cell
from .curved.forces import chord_modes, end_levers, square_integrals
from .homogenizer import unit_states
from .kinematics import chord_forces, length_scale, mode_units
from .solvers.graded import States
from .tensors import voigt
from .tensors.elasticity import Elasticity

ROUND_OFF = 1e-12
STILL = 1e-6  # what moves less than this, in a loose motion of order one, is held


class Motion(NamedTuple):
    """Node n in the image at lattice vector a moves by displacements[n] + ε a."""

    strain: Array  # (3 or 6,)
    displacements: Array  # (nodes, d)
    rotations: Array  # (nodes, 1 or 3)


class Response(NamedTuple):
    """One solution. Node n in the image at lattice vector a moves by displacements[n] + ε a."""

    stress: Array  # (3 or 6,)
    strain: Array  # (3 or 6,)
    displacements: Array  # (nodes, d)
    rotations: Array  # (nodes, 1 or 3)
    forces: dict[str, Array]  # for each beam: N, V, M_from, M_to; in space T, V2, M2_from, M2_to
    unique: bool  # false if a mechanism or a rigid direction leaves part of this open
    loose: list[Motion]  # of order one: adding any of them gives another solution


def solve_response(
    cell: Cell, load: Array, stressed: bool, progress: Progress = silent
) -> Response:
    """The response of a cell at one point. `load` is the stress if `stressed`, else the strain."""
    return superpose(cell, unit_states(cell, progress, forces=True), load, stressed)


def superpose(cell: Cell, states: States, load: Array, stressed: bool) -> Response:
    """The same from the cell's states with their forces, which several loads can share."""
    solid = states.elasticity
    amounts = _amounts(solid, load, stressed)
    moving = np.where(solid.orders >= 0, amounts, 0.0)
    bearing = np.where(solid.orders <= 0, amounts, 0.0)

    # Each of these has a row for each path to the limit.
    strains = _superposed(solid.strains, moving)
    motions = _superposed(states.motions, moving)
    stresses = _superposed(solid.stresses, bearing)
    forces = _superposed(states.forces, bearing)

    # Two random mixtures of the motions that nothing resists show all that they leave open.
    probes = np.random.default_rng(0).normal(size=(2, states.loose.shape[-1])) @ states.loose[0].T
    datum = _datum(cell, probes[0])
    loose = [_node_motion(cell, probe, np.zeros_like(load), datum) for probe in probes]
    loose.append(_path_dependence(cell, motions, strains, datum))

    noise = max(ROUND_OFF, float(solid.noise[0]))
    stress = load if stressed else _cleaned(stresses[0], noise)
    strain = _cleaned(strains[0], noise) if stressed else load
    moved = _node_motion(cell, motions[0], strain, datum)
    size = float(abs(strain).max())
    return Response(
        stress=stress,
        strain=strain,
        displacements=_cleaned(moved.displacements, noise, size * float(length_scale(cell)[0])),
        rotations=_cleaned(moved.rotations, noise, size),
        forces=_beam_forces(cell, forces[0], noise),
        unique=_paths_agree(strains) and _paths_agree(stresses) and _paths_agree(forces),
        loose=loose,
    )


def _amounts(solid: Elasticity, load: Array, stressed: bool) -> Array:
    """The amount of each state, (paths, states), unless the load is one that cannot be applied."""
    conjugates = solid.strains if stressed else solid.stresses
    amounts = solid.components(conjugates, load[None])[:, 0, 0]
    if stressed and amounts[:, solid.orders > 0].any():
        cause = "the lattice is a mechanism under this stress, and cannot carry it"
        raise AnalysisError(cause, "Prescribe the strain with --strain, or stiffen the cell.")
    if not stressed and amounts[:, solid.orders < 0].any():
        cause = "the lattice is rigid against this strain, which would take an infinite stress"
        raise AnalysisError(cause, "Prescribe the stress with --stress instead.")
    return amounts


def _superposed(states: Array, amounts: Array) -> Array:
    """The sum of states (paths, 1, n, states) in those amounts: (paths, n)."""
    return (states[:, 0] @ amounts[..., None])[..., 0]


def _paths_agree(paths: Array) -> bool:
    return bool(abs(paths[0] - paths[-1]).max() <= 1e-7 * abs(paths).max())


def _path_dependence(cell: Cell, motions: Array, strains: Array, datum: int) -> Motion:
    """How the paths to a limit differ, relative to the whole motion. That too is undetermined."""
    size = max(abs(motions).max(), abs(strains).max()) or 1.0
    motion = (motions[-1] - motions[0]) / size
    strain = (strains[-1] - strains[0]) / size
    return _node_motion(cell, motion, strain, datum)


def point_motions(cell: Cell, response: Response, node: Indices, shift: Indices) -> Motion:
    """How some images of the nodes move, with NaN for each component that nothing fixes."""
    vectors = shift @ cell.basis[0]
    images = vectors @ voigt.strain_tensor(response.strain)
    displacements = response.displacements[node] + images
    displacements[abs(displacements) <= 1e-13 * abs(images)] = 0.0
    rotations = response.rotations[node]
    for loose in response.loose:
        moved = loose.displacements[node] + vectors @ voigt.strain_tensor(loose.strain)
        displacements[abs(moved) > STILL * length_scale(cell)[0]] = np.nan
        rotations[abs(loose.rotations[node]) > STILL] = np.nan
    return Motion(strain=response.strain, displacements=displacements, rotations=rotations)


def _cleaned(values: Array, noise: float, size: float = 0.0) -> Array:
    """With zero for what is round-off beside the largest value, or beside `size`."""
    return np.where(abs(values) > noise * max(size, abs(values).max()), values, 0.0)


def _datum(cell: Cell, probe: Array) -> int:
    """The joint from which displacements are measured, given a random loose motion.

    It is the first of the joints that move as one and hold the most beams, so that a dangling
    node does not make every other one undetermined.
    """
    slides = probe.reshape(-1, cell.freedoms)[:, : cell.dimension]
    part = np.zeros(len(slides), dtype=np.intp)  # shared by joints that move as one
    for slide in slides.T:
        order = np.lexsort((slide, part))
        apart = (np.diff(slide[order]) > STILL) | (np.diff(part[order]) != 0)
        part[order] = np.append(0, np.cumsum(apart))
    beam_ends = np.bincount(part[cell.joint[cell.ends]].ravel(), minlength=len(part))
    return int(beam_ends[part].argmax())


def _node_motion(cell: Cell, motion: Array, strain: Array, datum: int) -> Motion:
    """A node moves with its joint. The datum has no periodic displacement."""
    d = cell.dimension
    joints = motion.reshape(-1, cell.freedoms)
    periodic = (joints[cell.joint, :d] - joints[datum, :d]) * length_scale(cell)[0]
    rotations = joints[cell.joint, d:]
    arms = cell.arms[0]
    moved = (cell.nodes[0] - arms) @ voigt.strain_tensor(strain) + periodic + spin(rotations, arms)
    return Motion(strain=strain, displacements=moved, rotations=rotations)


def _beam_forces(cell: Cell, mode_forces: Array, noise: float) -> dict[str, Array]:
    """From k B z, the force in each mode. A moment is what the joint applies to the beam:

    M_from = −M − V L/2 and M_to = M − V L/2, where M is the force in the bend and V in the sway.
    A curved beam's are in the axes of its chord, with the moments at its free length's true ends.
    """
    size = float(abs(mode_forces).max())
    modes = chord_forces(cell, _cleaned(mode_forces, noise).reshape(1, 1, -1, cell.freedoms))[0, 0]
    if cell.shaped.size:  # mixing their modes leaves new round-off
        floor = noise * size * cell.volume[0] / mode_units(cell)[0]
        modes[abs(modes) <= floor] = 0.0
    levers, heights = end_levers(cell)

    def end_moments(sway: Array, bend: Array, eccentric: Array | float = 0.0) -> Array:
        both = (bend[:, None] + sway[:, None] * levers + eccentric) * np.array([-1, 1])
        return _cleaned(both, noise, size * cell.volume[0]).T

    forces = {"N": modes[:, STRETCH], "V": modes[:, SWAY]}
    eccentric = modes[:, STRETCH, None] * heights
    forces["M_from"], forces["M_to"] = end_moments(modes[:, SWAY], modes[:, BEND], eccentric)
    if cell.dimension == 3:
        forces["T"] = modes[:, TWIST]
        forces["V2"] = modes[:, SWAY2]
        forces["M2_from"], forces["M2_to"] = end_moments(-modes[:, SWAY2], modes[:, BEND2])
    return forces


def energies(cell: Cell, forces: dict[str, Array]) -> dict[str, Array]:
    """The energy of each beam by kind: ∫ N²/2EA, ∫ V²/2GA, ∫ M²/2EJ and ∫ T²/2GJt."""
    beams = cell.beams
    length = cell.free_lengths[0, beams]
    stiffness = cell.stiffness[0, cell.section[beams]]
    is_shaped = np.isin(beams, cell.shaped)
    along_curves = square_integrals(cell, chord_modes(cell, forces))[beams]

    def stored(mean_square: Array, mode: int) -> Array:
        rigidity = stiffness[:, mode]
        rigidity = np.where(rigidity == 0, np.inf, rigidity)  # such a mode bears no force
        integral = np.where(is_shaped, along_curves[:, mode], length * mean_square[beams])
        return integral / (2 * rigidity)

    def bending(name: str, mode: int) -> Array:
        # The bending moment is linear, from −a to b.
        a = forces[f"{name}_from"]
        b = forces[f"{name}_to"]
        return stored((a * a - a * b + b * b) / 3, mode)

    parts = {
        "stretching": stored(forces["N"] ** 2, STRETCH),
        "shear": stored(forces["V"] ** 2, SWAY),
        "bending": bending("M", BEND),
    }
    if cell.dimension == 3:
        parts["shear"] = parts["shear"] + stored(forces["V2"] ** 2, SWAY2)
        parts["bending"] = parts["bending"] + bending("M2", BEND2)
        parts["torsion"] = stored(forces["T"] ** 2, TWIST)
    return parts
