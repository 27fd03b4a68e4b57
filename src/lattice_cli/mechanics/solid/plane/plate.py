"""The periodic cell as one perforated plate in plane stress, with adaptive quadratic triangles.

The displacement is ε x plus a periodic part, which relaxes under each unit strain. The energies
of those three motions make the stiffness. Each round refines where the stress jumps the most.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse
import skfem

from ....errors import AnalysisError
from ...arrays import Array, Mask, Progress, rounded
from ...cell import Cell
from ...graph import connected_components
from ...reference import Reference
from ...solvers.preconditioners import nearly_inverse
from ...tensors import voigt
from .mesh import Mesh
from .outline import first_mesh, mean_widths, plate_outline
from .sheet import sheet_stiffness
from .symmetry import point_group, symmetrized
from .walls import Walls, plane_stress

MOST_TRIANGLES = 300_000
MARKED = 0.7  # the share of the error whose triangles are refined
RISE = 1e-5  # the most that round-off may add to an energy, which is the finest tolerance


class Field(NamedTuple):
    """The stress in the solid, at each triangle's corners, under a unit mean stress along x."""

    mesh: Mesh
    stress: Array  # (triangles, 3 corners, 3)


def plate(cell: Cell, walls: Walls, tolerance: float, progress: Progress) -> Reference:
    """The compliance of a plane cell at one point, refined to that relative tolerance."""
    # Ties decide much of a mesh. Round-off in the input must not, or no result could be repeated.
    cell = replace(cell, basis=rounded(cell.basis), nodes=rounded(cell.nodes))
    walls = walls._replace(width=rounded(walls.width))
    poisson = float(rounded(walls.poisson)[0])
    if 4 * (cell.true_lengths[0] / mean_widths(cell, walls.width).min()).sum() > MOST_TRIANGLES / 4:
        raise AnalysisError(
            "the plate is too large to mesh", "Use a smaller cell, or the layered model."
        )
    outline = plate_outline(cell, walls.width)
    mesh = first_mesh(outline)
    history: list[tuple[int, Array]] = []
    while len(mesh.triangles) <= MOST_TRIANGLES:
        energy, stress = _solve(mesh, poisson)
        if history:
            _check_falling(history[-1][1], energy)
        history.append((len(mesh.triangles), energy))
        unit_energy_strains = np.linalg.inv(np.linalg.cholesky(energy)).T
        errors = _indicators(mesh, stress @ unit_energy_strains, poisson)
        error = 0.0 if errors.sum() < 1e-12 else _estimate(history)
        progress(f"Plate of {len(mesh.triangles):,} triangles, error {error:.0e}")
        if error <= tolerance:
            area = abs(np.linalg.det(outline.basis))
            compliance = _compliance(symmetrized(energy, point_group(outline)))
            scale = cell.volume[0] / (walls.young[0] * walls.depth[0])
            details: dict[str, Any] = {
                "error": error,
                "tolerance": tolerance,
                "triangles": len(mesh.triangles),
                "solid_fraction": round(float(mesh.areas.sum() / area), 9),
            }
            if outline.remark:
                details["bodies"] = outline.remark
            return Reference(
                compliance=compliance * scale,
                details=details,
                field=Field(mesh=mesh, stress=stress @ np.linalg.inv(energy)[0] * area),
            )
        mesh = mesh.refined(_worst(errors))
    cause = f"the plate did not reach the tolerance {tolerance:g} with {MOST_TRIANGLES:,} triangles"
    raise AnalysisError(cause, "Raise --tolerance. Walls that barely touch converge slowly.")


def _compliance(stiffness: Array) -> Array:
    """The inverse, with exact zeros where a symmetry has left only round-off."""
    coupled = abs(stiffness) > 1e-12 * stiffness.max()
    np.fill_diagonal(coupled, True)
    compliance = np.linalg.inv(np.where(coupled, stiffness, 0.0))
    return (compliance + compliance.T) / 2


def _check_falling(coarse: Array, fine: Array) -> None:
    """The meshes are nested, so energies only fall. One that rises is spoilt by round-off."""
    if scipy.linalg.eigvalsh(fine, coarse).max() > 1 + RISE:
        cause = "the plate's mesh is too ill-conditioned to be solved"
        raise AnalysisError(cause, "Change a width slightly, or use the beam model.")


def _estimate(history: list[tuple[int, Array]]) -> float:
    """The relative error of the least accurate modulus.

    At best it falls as the triangles squared. Taken to fall only as their number, it is the change
    since half as many.
    """
    count, energy = history[-1]
    for before, coarse in reversed(history):
        if 2 * before <= count:
            change = scipy.linalg.eigvalsh(coarse - energy, energy).max()
            return float(max(change, 0.0) / (count / before - 1))
    return np.inf


def _worst(errors: Array) -> Mask:
    """The triangles that hold the MARKED share of the error, and at least a tenth of all."""
    ranked = np.sort(errors)[::-1]
    count = max(int(np.searchsorted(np.cumsum(ranked), MARKED * ranked.sum())), len(ranked) // 10)
    return errors >= ranked[count]


def _solve(mesh: Mesh, poisson: float) -> tuple[Array, Array]:
    """For a unit modulus: the energy matrix of the unit strains, and their corner stresses."""
    grid = skfem.MeshTri(mesh.points.T.copy(), mesh.triangles.T.copy(), sort_t=False)
    element = skfem.ElementTriP2()
    flexible = skfem.Basis(grid, element, intorder=2, elements=np.flatnonzero(~mesh.rigid))
    corners = skfem.Basis(grid, element, quadrature=(np.eye(3)[1:], np.ones(3) / 6))
    stiffness = sheet_stiffness(flexible, poisson)
    spread, motions = _constraints(mesh, corners.doflocs.T, corners.element_dofs.T[mesh.rigid])
    inverse = nearly_inverse(spread.T @ stiffness @ spread)
    for _ in range(3):  # refinement removes the factorization's shift
        motions = motions - spread @ inverse(spread.T @ (stiffness @ motions))
    u, v = np.split(motions, 2)
    ux, uy = _gradient(corners, u)
    vx, vy = _gradient(corners, v)
    stress = plane_stress(poisson) @ np.stack([ux, vy, uy + vx], axis=-2)
    energy = motions.T @ (stiffness @ motions)
    energy = (energy + energy.T) / 2
    if not np.linalg.eigvalsh(energy)[0] > 1e-15 * energy.trace():
        raise AnalysisError(
            "the plate falls apart: its walls do not connect in every direction", "Check the cell."
        )
    return energy, stress


def _gradient(corners: Any, values: Array) -> Array:
    """Of a field with a column for each strain: (2, triangles, 3 corners, strains)."""
    return np.stack([corners.interpolate(column).grad for column in values.T], axis=-1)


def _constraints(mesh: Mesh, places: Array, rigid: Array) -> tuple[Any, Array]:
    """u = spread z + affine ε. Images share their unknowns, as do the points of a rigid body.

    `places` are the elements' nodes, (count, 2), and `rigid` has the six of each rigid triangle.
    """
    first, point = mesh.periodic(places)
    image = np.rint((places - places[first][point]) @ np.linalg.inv(mesh.basis)).astype(np.intp)
    ties = np.column_stack([np.repeat(rigid[:, 0], 5), rigid[:, 1:].ravel()])
    leader, reach, loops = connected_components(
        len(first), point[ties], image[ties[:, 1]] - image[ties[:, 0]]
    )
    if loops.any():
        cause = "the plate model does not apply: the rigid bodies touch right across the cell"
        raise AnalysisError(cause, "Use thinner walls, or the layered model.")
    arms = (places[first] + reach @ mesh.basis - places[first][leader])[point]

    # Each owner has the unknowns (U, V, θ), and u = U − θ arm_y, v = V + θ arm_x.
    count = len(places)
    owner = leader[point]
    rows = np.tile(np.arange(2 * count), 2)
    columns = np.concatenate([3 * owner, 3 * owner + 1, 3 * owner + 2, 3 * owner + 2])
    entries = np.concatenate([np.ones(2 * count), -arms[:, 1], arms[:, 0]])
    used = entries != 0
    unknowns, columns = np.unique(columns[used], return_inverse=True)
    spread = scipy.sparse.csr_array(
        (entries[used], (rows[used], columns)), shape=(2 * count, len(unknowns))
    )
    affine = np.einsum("kij,pj->ipk", voigt.strain_tensor(np.eye(3)), places - arms)
    return spread, affine.reshape(-1, 3)


def _indicators(mesh: Mesh, stress: Array, poisson: float) -> Array:
    """Each triangle's error in energy, from how far its corner stresses are from their means."""
    point = mesh.periodic(mesh.points)[1][mesh.triangles]
    flexible = ~mesh.rigid
    sums = np.zeros((point.max() + 1, 3, 3))
    np.add.at(sums, point[flexible], stress[flexible])
    counts = np.bincount(point[flexible].ravel(), minlength=len(sums))
    jumps = stress - (sums / np.maximum(counts, 1)[:, None, None])[point]
    energies = (jumps * (np.linalg.inv(plane_stress(poisson)) @ jumps)).sum(axis=(1, 2, 3))
    return np.where(flexible, energies * mesh.areas / 3, 0.0)
