"""One joint of round struts: its volume, its mesh, and the solver of its flexibility."""

from dataclasses import replace

import numpy as np
import pytest
from support import random_rotation

from lattice_cli.mechanics.solid.space import cones, creases, flexibility
from lattice_cli.mechanics.solid.space.creases import Star
from lattice_cli.mechanics.solid.space.cuts import shear_factor
from lattice_cli.mechanics.solid.space.flexibility import Level, solve_joint
from lattice_cli.mechanics.solid.space.joint import Joint
from lattice_cli.mechanics.solid.space.meshing.sectors import Mesh, copies, mesh_joint
from lattice_cli.mechanics.solid.space.substructures import Element, Part, condense


@pytest.mark.parametrize(
    ("directions", "radii", "overlap"),
    [
        ([[1, 0, 0], [-1, 0, 0]], [1, 1], 0),
        ([[1, 0, 0], [0, 1, 0]], [1, 1], 4 / 3 - np.pi / 3),  # a quarter of Steinmetz's solid
        ([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0]], [1] * 4, 16 / 3),
        (
            [[1, 0, 0], [-1, 0, 0]],
            [1, 0.6],
            -2 * np.pi / 3 * 0.8**3,
        ),  # what a bore leaves of a ball
    ],
)
def test_the_volume_of_a_joint(directions, radii, overlap):
    turned = np.array(directions) @ random_rotation(1, 3)
    assert Star.of(turned, np.array(radii, dtype=float)).overlap == pytest.approx(overlap, abs=2e-4)


@pytest.mark.parametrize("seed", range(8))
def test_the_mesh_of_a_random_joint_holds_its_volume(seed):
    """Half are nearly symmetric, so that creases almost meet. Radii are equal, close or not."""
    random = np.random.default_rng(seed)
    directions = random.permutation(np.delete(np.indices((3, 3, 3)).reshape(3, -1).T - 1.0, 13, 0))[
        :5
    ]
    directions += random.normal(size=(5, 3)) * (1e-4 if seed % 2 else 0.15)
    radii = np.sort(1 - random.uniform(0, [0, 0.02, 0.4, 0.7][seed // 2], 5))[::-1]
    star = Star.of(directions / np.linalg.norm(directions, axis=1, keepdims=True), radii)
    cuts = star.reaches + star.radii
    element = cones.triangle(3)
    mesh = mesh_joint(Joint(star, cuts, np.zeros(5, dtype=bool)), element, 1)
    points = mesh.points[np.vstack([sector.triangles for sector in mesh.sectors])]
    volume = (np.linalg.det(cones.jacobians(points, element.shapes)) @ element.weights).sum() / 3
    assert volume == pytest.approx(np.pi * star.radii**2 @ cuts - star.overlap, rel=1e-3)


@pytest.mark.parametrize("kept", [[], [7, 2, 10], [9, 10, 0, 4]])  # the last leave it in two
def test_substructures_solve_as_one_matrix_does(kept):
    random = np.random.default_rng(0)
    elements = np.array([[i, (i + 1) % 9, 9 + i % 2] for i in range(9)])
    roots = random.normal(size=(9, 6, 6))
    blocks = roots @ roots.mT
    loads = random.normal(size=(9, 6, 4))
    stiffness = np.zeros((11, 2, 11, 2))
    forces = np.zeros((11, 2, 4))
    for nodes, block, load in zip(elements, blocks, loads, strict=True):
        stiffness[np.ix_(nodes, [0, 1], nodes, [0, 1])] += block.reshape(3, 2, 3, 2)
        forces[nodes] += load.reshape(3, 2, 4)
    expected = np.linalg.solve(stiffness.reshape(22, 22), forces.reshape(22, 4))
    parts = [Part(*fields) for fields in zip(elements, blocks, loads, strict=True)]
    lazy = [Element(part.nodes, lambda part=part: part) for part in parts]
    found = condense(lazy, np.array(kept, dtype=int), keep_motions=True)
    border = np.linalg.solve(found.kept.stiffness, found.kept.loads)
    motions = found.motions(border.reshape(len(kept), 2, 4), np.eye(4))
    assert motions.reshape(22, 4) == pytest.approx(expected)
    work = found.work + found.kept.loads.T @ border
    assert work == pytest.approx(forces.reshape(22, 4).T @ expected)


def test_the_shear_factor_is_renton_s():
    assert shear_factor(0.3) == pytest.approx(6 * 1.3**2 / (7 + 14 * 0.3 + 8 * 0.09))


SKEW = np.array([[1, 0.1, 0.2], [0.3, 1, -0.1], [-0.2, 0.25, 1]])
TRIPOD = [[np.cos(turn), np.sin(turn), -0.4] for turn in 2 * np.pi * np.arange(3) / 3]


def joint_of(directions, radii, shared=False):
    directions = np.array(directions) @ random_rotation(2, 3)
    star = Star.of(directions / np.linalg.norm(directions, axis=1)[:, None], np.array(radii))
    return Joint(star, star.reaches + star.radii, np.full(len(radii), shared))


def written_out(mesh, repeated, element):
    """The mesh with the cones of each original really put in the places of its copies."""
    points = mesh.points
    sectors = [one for one in mesh.sectors if one not in [copy.place for copy in repeated]]
    for copy in repeated:
        numbers = len(points) + np.arange(len(mesh.points))
        numbers[copy.original.border] = copy.border
        points = np.vstack([points, mesh.points @ copy.turn.T])
        triangles = numbers[copy.original.triangles]
        if np.linalg.det(copy.turn) < 0:
            triangles = triangles[:, element.mirrored]
        sectors.append(replace(copy.place, triangles=triangles, on_cut=copy.original.on_cut))
    return Mesh(points=points, sectors=sectors)


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize(
    ("directions", "radii", "originals", "count"),
    [
        ([*SKEW, *-SKEW], [1.0] * 6, 3, 6),  # only the inversion, which is a mirror
        ([*TRIPOD, [0, 0, 1]], [1.0, 1.0, 1.0, 0.9], 1, 3),  # turns, beside a single strut
    ],
)
def test_a_sector_that_repeats_is_solved_once(
    monkeypatch, directions, radii, originals, count, shared
):
    monkeypatch.setattr(creases, "BISECTIONS", 35)  # so that the borders agree to round-off
    joint = joint_of(directions, radii, shared)
    element = cones.triangle(2)
    mesh = mesh_joint(joint, element, 1)
    repeated = copies(joint, mesh)
    assert (len({copy.original for copy in repeated}), len(repeated)) == (originals, count)
    found = solve_joint(joint, Level(2, 1), 0.3, stress=True)

    monkeypatch.setattr(flexibility, "mesh_joint", lambda *_: written_out(mesh, repeated, element))
    monkeypatch.setattr(flexibility, "copies", lambda *_: [])
    expected = solve_joint(joint, Level(2, 1), 0.3, stress=True)
    for name in ("flexibility", "surface", "stress"):
        wanted = getattr(expected, name)
        np.testing.assert_allclose(getattr(found, name), wanted, atol=1e-7 * abs(wanted).max())


def test_sectors_that_are_only_nearly_alike_are_solved_apart():
    joint = joint_of([*SKEW, *-SKEW], [1.0] * 6)
    joint.cuts[0] += 1e-4  # within what makes two joints congruent
    assert len(joint.symmetries) == 2
    repeated = copies(joint, mesh_joint(joint, cones.triangle(2), 1))
    assert sorted(copy.place.body for copy in repeated) == [1, 2, 4, 5]
