"""The shape in which a lattice buckles.

Between its ends, at ξ = ∓1, a beam with the sway s and the bend b leaves its chord by

    w = s (sin uξ / sin u − ξ) / (2 β u² f) + b L (cos u − cos uξ) / (4 β u sin u),

where f = g + 4 EJ/(GA L²), in the terms of `columns`.
"""

from typing import NamedTuple

import numpy as np

from ....errors import AnalysisError
from ...arrays import Array, spin
from ...beams import BEND, SWAY
from ...cell import Cell
from ...graph import reduction
from ...kinematics import end_arms, kinematics
from .columns import sway_function
from .energy import Energy, beam_axes, loaded_energy
from .facets import Facets, cut_into_facets
from .search import EQUAL, Buckling
from .waves import FiniteWaves, Stability

LONG_WAVE = 8  # the cells in one length of the wave that stands for a long one
TAUT = 200.0  # a beam in tension is as straight as a string well before this |u|


class Mode(NamedTuple):
    """A beam that starts in the image n moves by Re(shape × exp(2πi wave·n))."""

    shape: Array  # (beams, stations, d), complex, with a largest displacement of 1
    wave: Array  # (d,), in turns


def mode_shape(cell: Cell, found: Buckling, stations: int | Array) -> Mode:
    """The mode at values of s, from 0 to 1 between each beam's nodes, or at so many even ones."""
    if found.wave is None or found.forces is None:
        cause = "never buckles under" if found.factor > 0 else "is a mechanism under"
        raise AnalysisError(f"the lattice {cause} this load, so has no mode", "Try another load.")
    fractions = np.linspace(0, 1, stations) if isinstance(stations, int) else np.asarray(stations)
    facets = cut_into_facets(cell)
    energy = loaded_energy(facets, found.forces)
    wave = found.wave
    if found.direction is not None:
        phases = cell.basis[0] @ found.direction
        wave = phases / (LONG_WAVE * abs(reduction(cell.basis[0]) @ phases).max())

    # Each station lies on one straight piece, at some fraction of it.
    pieces = np.zeros((len(cell.ends), len(fractions)), dtype=np.intp)
    for beam in range(len(cell.ends)):
        chain = np.flatnonzero(facets.parent == beam)
        pieces[beam] = chain[np.searchsorted(facets.spans[chain[1:], 0], fractions)]
    within = (fractions - facets.spans[:, :1]) / np.diff(facets.spans)
    shapes = _piece_shapes(facets, energy, found, wave, within)
    shape = shapes[pieces, np.arange(len(fractions))]
    if not found.local:
        shape *= np.exp(-2j * np.pi * cell.reach[cell.ends[:, 0]] @ wave)[:, None, None]

    largest = shape.flat[abs(shape).argmax()]
    if largest != 0:
        shape = shape / largest
        shape /= np.linalg.norm(shape, axis=-1).max()
    return Mode(shape=shape.astype(complex), wave=wave)


def _piece_shapes(
    facets: Facets, energy: Energy, found: Buckling, wave: Array, fractions: Array
) -> Array:
    """The motion at fractions (pieces, stations), with each beam's first joint in the image 0."""
    cell = facets.cell
    # Each station is at ξ on the free length, or beyond that on a rigid zone.
    along = fractions * cell.lengths[0, :, None]
    if cell.zones is not None:
        along = along - cell.zones[0, :, :1]
    free = np.clip(along, 0, energy.columns.length)
    xi = 2 * free / energy.columns.length - 1
    axes = beam_axes(cell, kinematics(cell).periodic[0])

    if found.local:
        return np.einsum("bps,bpi->bsi", _own_shapes(cell, energy, found.factor, xi), axes[:, 1:])
    family = FiniteWaves.up_to(energy, found.factor)
    motion = Stability(family, found.factor).weakest_motion(wave)
    modes = (family.rows(wave) @ motion)[: energy.unloaded.size].reshape(-1, cell.freedoms)
    sway = modes[:, SWAY::3] * energy.scale
    bend = modes[:, BEND::3] * np.array([1, -1])[: cell.dimension - 1]  # as changes of slope
    bowed = _deflections(cell, energy, found.factor, sway, bend, xi)
    beyond = (along - free)[..., None] * axes[:, :1]
    chords = _chords(cell, energy, facets.motion(motion, wave), wave, xi, beyond)
    return chords + np.einsum("bps,bpi->bsi", bowed, axes[:, 1:])


def _chords(
    cell: Cell, energy: Energy, motion: Array, wave: Array, xi: Array, beyond: Array
) -> Array:
    """The motion of straight beams. `beyond` leads from the free length to a zone's stations."""
    d = cell.dimension
    joints = motion.reshape(-1, cell.freedoms)[cell.joint[cell.ends]]
    joints[:, 1] *= np.exp(2j * np.pi * cell.steps @ wave)[:, None]
    moved = np.zeros(beyond.shape, dtype=complex)
    for side, (arms, share) in enumerate(zip(end_arms(cell), (1 - xi, 1 + xi), strict=True)):
        joint = joints[:, side, None]
        carried = joint[..., :d] * energy.scale + spin(joint[..., d:], arms[0, :, None] + beyond)
        moved += share[..., None] / 2 * carried
    return moved


def _deflections(
    cell: Cell, energy: Energy, factor: float, sway: Array, bend: Array, xi: Array
) -> Array:
    """w, (beams, planes, stations). Beside a hinge, the sway alone sets both of its parts."""
    columns = energy.columns
    compression = factor * energy.compression
    square = np.maximum(columns.u_squared(compression), -(TAUT**2))
    square = np.where(abs(square) < 1e-6, 1e-6, square)
    g = sway_function(square)
    with np.errstate(all="ignore"):
        beta = 1 - compression / columns.shear
        flexibility = g + 4 * columns.bending / (columns.shear * columns.length**2)
        turning = np.where(columns.hinged, 1 / (1 - square * g), 0.0)
        force = sway / (flexibility + turning)
        side = np.where(cell.hinges[:, :1], -1, 1)
        lever = np.where(columns.hinged, side * force * turning, bend * columns.length / 2)
        odd, even = _bows(square, xi)
        w = (force[..., None] * odd + lever[..., None] * even) / (2 * beta[..., None])
    straight = (columns.hinged == 2) | (columns.bending == 0)
    return np.where(np.isfinite(w) & ~straight[..., None], w, 0.0)


def _bows(square: Array, xi: Array) -> tuple[Array, Array]:
    """(sin uξ / sin u − ξ)/u² and (cos u − cos uξ)/(u sin u), which are real in tension too."""
    u = np.sqrt(square.astype(complex))[..., None]
    xi = xi[:, None]
    odd = (np.sin(u * xi) / np.sin(u) - xi) / u**2
    even = (np.cos(u) - np.cos(u * xi)) / (u * np.sin(u))
    return odd.real, even.real


def _own_shapes(cell: Cell, energy: Energy, factor: float, xi: Array) -> Array:
    """w of the beams that buckle between still joints, each in one plane."""
    critical = energy.own_factors() <= factor * (1 + EQUAL)
    critical &= critical.cumsum(axis=1) == 1
    square = energy.columns.u_squared(factor * energy.compression)
    square = np.where(critical & (square > 0), square, 1.0)
    u = np.sqrt(square)[..., None]
    w = np.cos(u * xi[:, None]) - np.cos(u)

    # With one hinge, the odd part cancels the moment at that end.
    side = np.where(cell.hinges[:, 0], -1, 1)[:, None, None]
    odd = np.cos(u) * (np.sin(u * xi[:, None]) / np.sin(u) - xi[:, None])
    w = np.where(energy.columns.hinged[..., None] == 1, w - side * odd, w)
    return np.where(critical[..., None], w, 0.0)
