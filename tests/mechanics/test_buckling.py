"""Elastic buckling, against published values, subdivided beams and physical identities."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import scipy.linalg
from support import (
    assert_close,
    beam_vector,
    built_in_data,
    pinned,
    random_cell,
    random_rotation,
    read,
    turned,
)

from lattice_cli.errors import AnalysisError
from lattice_cli.mechanics.response import solve_response
from lattice_cli.mechanics.strength.buckling.mode import mode_shape
from lattice_cli.mechanics.strength.buckling.search import buckling
from lattice_cli.mechanics.supercell import repeat
from lattice_cli.mechanics.tensors.voigt import stress_rotation
from lattice_cli.studies.planning.plan import plan

C1 = [-1, 0, 0]
C2 = [0, -1, 0]
CH = [-1, -1, 0]
AXIAL = np.array([1, 1, 1, 0, 0, 0])
SKEW = {2: np.array([-1, -0.4, 0.3]), 3: np.array([-1, -0.4, -0.7, 0.2, -0.1, 0.3])}


def cell_of(data):
    return plan(data if isinstance(data, str) else read(data), {}, {}).point().cell


def with_section(cell, slenderness=300, phi=0, axial=1):
    """Unit beams with EJ = 1/Λ² and GA = 1/φ²."""
    bending = 1 / slenderness**2
    shear = 1 / phi**2 if phi else np.inf
    section = np.array([axial, shear, bending, bending / 1.3, shear, bending][: cell.freedoms])
    return replace(cell, stiffness=section * np.ones_like(cell.stiffness), approaches=())


def skew_cell(seed, d, body=True):
    """A random cell, less the nodes that only make it slower in space."""
    data = random_cell(seed, d, body=body)
    nodes = {name: node for name, node in data["nodes"].items() if name in "ABCDE"}
    beams = [beam for beam in data["beams"] if {beam["from"], beam["to"]} <= set(nodes)]
    return data | {"nodes": nodes, "beams": beams}


def buckle(cell, stress):
    return buckling(cell, np.array([stress], dtype=float))[0]


@pytest.mark.parametrize(
    ("name", "stress", "slender", "stocky", "waves"),
    [
        ("square", C1, 5.6878, 5.2389, None),
        ("square", CH, 5.4341, 5.0307, None),
        ("triangular", C1, 30.062, 25.012, [(0.438, -0.281)]),
        ("triangular", C2, 34.491, 29.082, [(0, 0.5)]),
        ("triangular", CH, 25.763, 22.759, [(1 / 3, -1 / 3)]),
        ("honeycomb", C1, 2.5325, 2.4527, [(0.5, 0.5)]),
        ("honeycomb", CH, 2.1076, 2.0497, [(0.5, 0.5), (0.5, 0), (0, 0.5)]),
        ("kagome", C1, 7.9155, 7.0548, [(0.5, 0), (0.5, 0.5)]),  # mirror images
        ("kagome", [0, 0, 1], 11.324, 9.390, None),
        ("cubic", [-1, 0, 0, 0, 0, 0], 5.6878, 5.2389, None),
        ("octet", [-1, 0, 0, 0, 0, 0], 54.00, 47.50, [(0, 0.5, 0.5)]),
    ],
)
def test_built_in_lattices(name, stress, slender, stocky, waves):
    """The values are from a separate code, with subdivided cubic elements."""
    cell = cell_of(name)
    found = buckle(with_section(cell), stress)
    assert found.factor * 300**2 == pytest.approx(slender, rel=1e-3)
    assert found.long == (waves is None)
    assert abs(found.wave - (waves or [0 * found.wave])).max(axis=1).min() < 1e-3
    sheared = buckle(with_section(cell, 20, 1.76), stress)
    assert sheared.factor * 20**2 == pytest.approx(stocky, rel=1e-3)


def subdivided(cell, stress, wave, parts=8):
    """The factor and mode of one wave, from cubic elements. A hinge is a rotation of its own."""
    d = cell.dimension
    size = cell.freedoms
    tension = solve_response(cell, stress, stressed=True).forces["N"]
    inner = size * (parts - 1) + 2 * (d - 1)
    count = size * cell.nodes.shape[1] + inner * len(cell.ends)
    elastic = np.zeros((count, count), complex)
    geometric = np.zeros((count, count), complex)
    stations = []
    for b, (start, end) in enumerate(cell.ends):
        t = cell.vectors[0, b] / cell.lengths[0, b]
        if d == 2:
            axes = np.array([t, [-t[1], t[0]]])
            frame = scipy.linalg.block_diag(axes, 1)
        else:
            width = np.cross(cell.up[0, b], t)
            width /= np.linalg.norm(width)
            axes = np.array([t, width, np.cross(t, width)])
            frame = scipy.linalg.block_diag(axes, axes)
        own = size * cell.nodes.shape[1] + inner * b + np.arange(inner)
        unknowns = np.append(
            np.r_[size * start + np.arange(size), own], size * end + np.arange(size)
        )
        pick = np.eye(len(unknowns), dtype=complex)
        points = [frame @ pick[:size], *pick[size : size * parts].reshape(parts - 1, size, -1)]
        points.append(frame @ pick[-size:] * np.exp(2j * np.pi * cell.shifts[b] @ wave))
        for side in np.flatnonzero(cell.hinges[b]):
            first = size * parts + side * (d - 1)
            points[-side][1 - d :] = pick[first : first + d - 1]
        stations.append((unknowns, np.array([axes.T @ point[:d] for point in points])))

        h = cell.lengths[0, b] / parts
        section = cell.stiffness[0, cell.section[b]]
        cubic = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        string = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
        bars = [(0, section[0])] if d == 2 else [(0, section[0]), (3, section[3])]
        planes = [(1, 2, h, 2)] if d == 2 else [(1, 5, h, 2), (2, 4, -h, 5)]
        k = np.zeros_like(pick)
        g = np.zeros_like(pick)
        for p, q in pairwise(points):
            for i, rigidity in bars:
                k += rigidity / h * np.outer((q[i] - p[i]).conj(), q[i] - p[i])
            for w, turn, lever, column in planes:
                rows = np.array([p[w], lever * p[turn], q[w], lever * q[turn]])
                k += section[column] / h**3 * rows.conj().T @ cubic @ rows
                g += tension[b] / (30 * h) * rows.conj().T @ string @ rows
        np.add.at(elastic, np.ix_(unknowns, unknowns), k)
        np.add.at(geometric, np.ix_(unknowns, unknowns), g)
    elastic += np.diag(elastic.diagonal() == 0)  # unknowns that nothing uses
    if not wave.any():  # a periodic mode may translate freely
        elastic[:d, :d] += np.eye(d)
    values, vectors = scipy.linalg.eigh(geometric, elastic, subset_by_index=[0, 0])
    return -1 / values[0], np.array([rows @ vectors[at, 0] for at, rows in stations])


def without_shear(cell):
    stiffness = cell.stiffness.copy()
    stiffness[..., 1::3] = np.inf
    return replace(cell, stiffness=stiffness, approaches=())


@pytest.mark.parametrize(("seed", "d"), [(0, 2), (1, 2), (2, 2), (3, 2), (1, 3)])
def test_skew_cells_against_subdivided_beams(seed, d):
    cell = without_shear(cell_of(skew_cell(seed, d, body=False)))
    found = buckle(cell, SKEW[d])
    wave = found.wave
    if found.long:
        wave = 2e-3 * cell.basis[0] @ found.direction
    parts = 8 if d == 2 else 4
    factor, _ = subdivided(cell, SKEW[d], wave, parts)
    assert found.factor == pytest.approx(factor, rel=1e-3 if d == 2 else 3e-3)
    for other in np.random.default_rng(seed).uniform(-0.5, 0.5, (12 if d == 2 else 3, d)):
        assert subdivided(cell, SKEW[d], other, 2)[0] > found.factor

    shape, wave = mode_shape(cell, found, 5)
    _, expected = subdivided(cell, SKEW[d], wave, 4)
    if not wave.any():
        shape = shape - shape[0, 0]
        expected = expected - expected[0, 0]
    expected *= np.vdot(expected, shape) / np.vdot(expected, expected)
    assert abs(shape - expected).max() < (0.1 if found.long else 0.01)


def rebased(data):
    d = len(data["basis"])
    change = np.array([[2, 7], [1, 3]] if d == 2 else [[1, 4, 0], [0, 1, -3], [1, 5, -2]])
    inverse = np.rint(np.linalg.inv(change)).astype(int)
    beams = [beam | {"shift": beam["shift"] @ inverse} for beam in data["beams"]]
    return data | {"basis": change @ data["basis"], "beams": beams}


def split(data):
    """With a node on each of the first three beams."""
    nodes = dict(data["nodes"])
    beams = data["beams"][3:]
    for index, beam in enumerate(data["beams"][:3]):
        middle = f"M{index}"
        nodes[middle] = nodes[beam["from"]] + 0.37 * beam_vector(data, beam)
        second = {key: value for key, value in beam.items() if key != "hinge"}
        beams += [beam | {"to": middle, "shift": 0 * beam["shift"]}, second | {"from": middle}]
    return data | {"nodes": nodes, "beams": beams}


@pytest.mark.parametrize(("seed", "d"), [(0, 2), (1, 2), (2, 2), (2, 3)])
def test_the_description_does_not_matter(seed, d):
    data = skew_cell(seed, d)
    cell = cell_of(data)
    expected = pytest.approx(buckle(cell, SKEW[d]).factor, rel=1e-5)
    assert buckle(cell_of(rebased(data)), SKEW[d]).factor == expected
    rotation = random_rotation(seed, d)
    stress = stress_rotation(rotation) @ SKEW[d]
    assert buckle(cell_of(turned(data, rotation)), stress).factor == expected
    if d == 2:
        assert buckle(cell_of(split(data)), SKEW[d]).factor == expected
        assert buckle(repeat(cell, (2, 1)), SKEW[d]).factor == expected


def test_a_supercell_in_space():
    cell = with_section(cell_of("octet"), 30, 1.76)
    expected = buckle(cell, SKEW[3]).factor
    assert buckle(repeat(cell, (3, 1, 1)), SKEW[3]).factor == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_a_rigid_body_is_the_limit_of_a_stiff_beam(seed):
    data = random_cell(seed)
    expected = buckle(cell_of(data), SKEW[2]).factor
    data["rigid_bodies"] = {}
    data["beams"].append({"from": "D", "to": "E", "section": "stiff"})
    for rigidity in (1e5, "inf"):
        data["sections"]["stiff"] = dict.fromkeys(["EA", "GA", "EJ"], rigidity)
        assert buckle(cell_of(data), SKEW[2]).factor == pytest.approx(expected, rel=1e-3)


def test_a_rigid_body_in_space():
    data = built_in_data("cubic")
    data["nodes"] = {"N0": np.zeros(3), "N1": np.array([0.4, 0, 0])}
    for beam in data["beams"]:
        if beam_vector(data, beam)[0]:
            beam["from"] = "N1"
    rigid = buckle(cell_of(data | {"rigid_bodies": {"body": ["N0", "N1"]}}), SKEW[3] * AXIAL)
    data["beams"].append({"from": "N0", "to": "N1", "section": "stiff"})
    data["sections"]["stiff"] = dict.fromkeys(["EA", "GA", "EJ", "GJt", "GA2", "EJ2"], 1e4)
    assert buckle(cell_of(data), SKEW[3] * AXIAL).factor == pytest.approx(rigid.factor, rel=1e-4)


def test_a_beam_with_one_hinge_buckles_at_the_root_of_tan_x_equals_x():
    """Rigid girders hold the clamped ends, and diagonal ties keep the storeys from swaying."""
    beams = [
        {"from": "O", "to": "O", "shift": [1, 0], "section": "column", "hinge": "from"},
        {"from": "O", "to": "O", "shift": [0, 1], "section": "stiff"},
        {"from": "O", "to": "O", "shift": [1, 1], "section": "stiff"},
    ]
    sections = {"column": {"EA": 1, "GA": "inf", "EJ": 1e-7}}
    sections["stiff"] = {"EA": 1, "GA": "inf", "EJ": 1e-3}
    data = {"basis": np.eye(2), "nodes": {"O": [0, 0]}, "beams": beams, "sections": sections}
    cell = cell_of(data | {"thickness": 1})
    found = buckle(cell, C1)
    compression = -solve_response(cell, np.array(C1), stressed=True).forces["N"][0]
    root = 4.4934095
    assert found.factor * compression == pytest.approx(root**2 * 1e-7, rel=1e-3)
    x = np.linspace(0, 1, 9)
    expected = np.sin(root * x) - x * np.sin(root)
    for mode in (found, found._replace(local=True, factor=root**2 * 1e-7 / compression)):
        assert_close(mode_shape(cell, mode, x).shape[0, :, 1].real, expected / expected.max(), 2e-3)


def test_joint_zones_against_the_sway_of_a_frame():
    """Between rigid girders, each storey sways at the Euler load of its column's free length."""
    data = built_in_data("square")
    data["sections"] = {"column": {"EA": 1, "GA": "inf", "EJ": 1e-4}}
    data["sections"]["girder"] = {"EA": 1e3, "GA": "inf", "EJ": 1e2}
    for beam in data["beams"]:
        beam["section"] = "column" if beam_vector(data, beam)[0] else "girder"
    cell = replace(cell_of(data), zones=np.full((1, 2, 2), 0.1))
    assert buckle(cell, C1).factor == pytest.approx(np.pi**2 * 1e-4 / 0.8**2, rel=1e-3)


@pytest.mark.parametrize("axial", [1, 1e6])
def test_a_pinned_triangle_buckles_at_eulers_load(axial):
    cell = with_section(cell_of(pinned("triangular")), axial=axial)
    found = buckle(cell, CH)
    assert found.factor == pytest.approx(np.sqrt(3) * np.pi**2 / 300**2)
    assert found.local
    bowed = np.linalg.norm(mode_shape(cell, found, 9).shape, axis=-1)
    assert_close(bowed, np.tile(np.sin(np.linspace(0, np.pi, 9)), (3, 1)))


def test_inextensible_beams_are_the_limit_of_slender_ones():
    cell = with_section(cell_of("honeycomb"), axial=np.inf)
    assert buckle(cell, C1).factor * 300**2 == pytest.approx(2.5325, rel=1e-3)


def test_tension_never_buckles():
    for name in ("square", "triangular", "honeycomb"):
        found = buckle(cell_of(name), [1, 1, 0])
        assert found.factor == np.inf
        assert found.wave is None


def test_mechanisms():
    square = cell_of(pinned("square"))
    assert buckle(square, [0, 0, 1]).factor == 0  # it cannot carry shear
    assert buckle(square, C1).factor == 0  # it carries this, but not stably
    assert buckle(square, [1, 0, 0]).factor == np.inf
    assert buckle(cell_of(pinned("kagome")), CH).factor == 0


def test_a_large_cell_is_refused():
    with pytest.raises(AnalysisError, match="at most 100 in 2D"):
        buckle(repeat(cell_of("square"), (11, 10)), C1)


def four_spokes(basis, node, slenderness):
    """As a truss it has a line of waves that stretch no beam, which is no line of the grids."""
    shifts = [[0, 0], [1, 0], [0, 1], [1, 1]]
    beams = [{"from": "B", "to": "A", "shift": shift} for shift in shifts]
    cell = cell_of({"basis": basis, "nodes": {"A": [0, 0], "B": node}, "beams": beams})
    return with_section(cell, slenderness)


@pytest.mark.parametrize(
    ("basis", "node", "stress"),
    [
        ([[0.91, 0.14], [-0.1, 0.98]], [0.34, 0.42], [0, 0, 1]),
        ([[0.89, -0.25], [0.07, 1.11]], [0.55, 0.38], [0, 0, 1]),
        ([[1.05, -0.12], [0.17, 1.0]], [0.45, 0.53], [0, 0, 1]),
        ([[1.2, -0.04], [0.04, 0.76]], [0.5, 0.58], C1),
        ([[1.16, 0.19], [0.08, 0.87]], [0.53, 0.36], C1),
    ],
)
def test_a_narrow_valley_is_found_at_any_slenderness(basis, node, stress):
    """At Λ = 150 it is wide. The factor then falls as 1/Λ², while the valley narrows as 1/Λ."""
    wide = buckle(four_spokes(basis, node, 150), stress)
    for slenderness in (1000, 5000):
        cell = four_spokes(basis, node, slenderness)
        found = buckle(cell, stress)
        assert found.factor * slenderness**2 == pytest.approx(wide.factor * 150**2, rel=5e-3)
        if not found.long:
            factor, _ = subdivided(cell, np.array(stress), found.wave)
            assert factor == pytest.approx(found.factor, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_beam_with_one_hinge_between_images_of_one_joint(seed):
    """The search starts beside that beam's own buckling, where its stiffness has a pole."""
    basis = np.eye(3) + np.random.default_rng(seed).uniform(-0.25, 0.25, (3, 3))
    shifts = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, -1]]
    beams = [{"from": "A", "to": "A", "shift": shift} for shift in shifts]
    beams[1]["hinge"] = "from"
    cell = with_section(cell_of({"basis": basis, "nodes": {"A": [0, 0, 0]}, "beams": beams}), 30)
    for stress in (-AXIAL, np.array([0, -1, 0, 0, 0, 0])):
        found = buckle(cell, stress)
        wave = 2e-3 * basis @ found.direction if found.long else found.wave
        assert subdivided(cell, stress, wave)[0] == pytest.approx(found.factor, rel=3e-3)


@pytest.mark.parametrize("counts", [(2, 1, 1), (3, 1, 1)])
def test_a_long_supercell_keeps_two_close_valleys_of_long_waves_apart(counts):
    """They differ by 0.5 %, and a grid that is even in its phases would see only the higher."""
    routes = [("O", [1, 0, 0], 0.5), ("O", [0, 1, 0], 0.7), ("P", [0, 0, 0], 0.4)]
    routes += [("P", [1, 0, 1], 0.5), ("P", [0, 1, 1], 0.7), ("P", [1, 1, 0], 0.4)]
    data = {
        "basis": [[5, 0, 0], [1.2, 4, 0], [0.7, -0.9, 4.5]],
        "coordinates": "fractional",
        "nodes": {"O": [0, 0, 0], "P": [0.45, 0.55, 0.4]},
        "materials": {"m": {"E": 1, "nu": 0.34}},
        "sections": {f"d{size}": {"shape": "circle", "diameter": size} for *_, size in routes},
        "beams": [[start, "O", shift, f"d{size}"] for start, shift, size in routes],
    }
    cell = cell_of(data)
    stress = [-1, -0.4, -0.2, 0.1, 0.3, -0.2]
    found = buckle(repeat(cell, counts), stress)
    expected = buckle(cell, stress)
    assert found.factor == pytest.approx(expected.factor, rel=1e-5)
    assert abs(found.direction @ expected.direction) == pytest.approx(1, abs=1e-4)
