"""The exact Timoshenko beam, as independent modes of deformation.

For a beam of length L, tangent t and normal n, whose ends differ in displacement by Δu:

    mode      deformation              stiffness
    stretch   t·Δu                     EA / L
    sway      n·Δu − L (θ0 + θ1) / 2   1 / (L³/(12 EJ) + L/GA)
    bend      θ1 − θ0                  EJ / L

A space beam adds twist (GJt / L), and sway and bend in the plane of its depth.
A hinge frees the bend. The sway then counts the other end's rotation alone, with the
stiffness 1 / (L³/(3 EJ) + L/GA). Two hinges free the sway too.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Mask, cross, stack, unit

STRETCH = 0
SWAY = 1
BEND = 2
TWIST = 3
SWAY2 = 4
BEND2 = 5


class Modes(NamedTuple):
    """deformation = along·Δu + start·θ0 + end·θ1, in arrays of shape (P, beams, modes, :)."""

    along: Array
    start: Array
    end: Array


def section_axes(tangent: Array, up: Array | None) -> tuple[Array, Array]:
    """The direction of the width, and that of the depth: the axis of bending in the plane."""
    if up is None:
        return stack([-tangent[..., 1], tangent[..., 0]]), np.ones_like(tangent[..., :1])
    width = unit(cross(up, tangent))
    return width, cross(tangent, width)


def end_shares(hinges: Mask) -> Array:
    """Twice the weight of each end's rotation in the sway: (1, 1), or (2, 0) beside a hinge."""
    other_end_hinged = hinges[:, ::-1]
    return np.where(hinges, 0, np.where(other_end_hinged, 2, 1))


def beam_modes(
    tangent: Array,  # (P, beams, d)
    length: Array,  # (P, beams)
    up: Array | None,  # (P, beams, 3), or None in the plane
    hinges: Mask,  # (beams, 2)
) -> Modes:
    """The deformations of the table above, each as a row (along, start, end)."""
    width, depth = section_axes(tangent, up)
    shares = end_shares(hinges)
    first = (length * shares[:, 0] / 2)[..., None]  # the lever of θ0 in the sway
    second = (length * shares[:, 1] / 2)[..., None]  # that of θ1
    still = np.zeros_like(tangent)  # no part in Δu
    level = np.zeros_like(depth)  # no part in θ
    modes = [
        (tangent, level, level),
        (width, -first * depth, -second * depth),
        (still, -depth, depth),
    ]
    if up is not None:
        modes += [
            (still, -tangent, tangent),
            (depth, first * width, second * width),
            (still, -width, width),
        ]
    along, start, end = zip(*modes, strict=True)
    return Modes(along=stack(along, axis=-2), start=stack(start, axis=-2), end=stack(end, axis=-2))


def mode_stiffness(section: Array, length: Array, hinges: Mask) -> Array:
    """Each mode's stiffness, from each beam's EA, GA, EJ (GJt, GA2, EJ2). 0 and inf are exact."""
    hinged = hinges[:, 0] | hinges[:, 1]
    modes = []
    with np.errstate(divide="ignore", over="ignore"):
        for plane in range(0, section.shape[-1], 3):
            axial = section[..., plane + STRETCH]  # EA, then GJt
            shear = section[..., plane + SWAY]
            bending = section[..., plane + BEND]
            flexibility = length**2 / (np.where(hinged, 3, 12) * bending) + 1 / shear
            modes += [axial / length, 1 / (flexibility * length), bending / length]
    stiffness = stack(modes)
    if hinged.any():
        stiffness[..., hinged, BEND::3] = 0
        stiffness[..., hinges.all(axis=1), SWAY::3] = 0
    return stiffness
