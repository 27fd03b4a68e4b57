"""The union of round struts, against other solutions and identities.

The reference values are from curved tetrahedra of order 3 to 7 in NGSolve, extrapolated, and are
good to about 0.5 %. Es = 1 and ν_s = 0.3.
"""

import numpy as np
import pytest
from scipy.linalg import eigvalsh
from support import random_rotation, read, solid, turned_stiffness

from lattice_cli import AnalysisError, homogenize

REFERENCE_ERROR = 0.005


def bars(basis, nodes, beams):
    """Each beam is from, to, shift and radius."""
    return {
        "basis": basis,
        "nodes": nodes,
        "materials": {"solid": {"E": 1, "nu": 0.3}},
        "sections": {f"s{i}": {"shape": "circle", "radius": b[3]} for i, b in enumerate(beams)},
        "beams": [
            {"from": a, "to": b, "shift": shift, "section": f"s{i}"}
            for i, (a, b, shift, _) in enumerate(beams)
        ],
    }


def skew(scale=1.0, turn=None):
    """Two joints with four unequal struts at no special angles. They are mirror images."""
    turn = np.eye(3) if turn is None else turn
    basis = np.array([[0, 0.7, 0.7], [0.8, 0, 0.6], [0.7, 0.7, 0.1]]) @ turn.T
    nodes = {"O": np.zeros(3), "P": turn @ [0.38, 0.35, 0.35]}
    routes = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
    radii = scale * np.array([0.05, 0.04, 0.03, 0.05])
    return bars(
        basis, nodes, [("P", "O", s, r) for s, r in zip(routes, radii.tolist(), strict=True)]
    )


def departure(stiffness, other):
    """The greatest relative difference in energy, over all strains."""
    return abs(eigvalsh(stiffness, other) - 1).max()


@pytest.mark.parametrize(
    ("name", "slenderness", "fraction", "young", "shear", "poisson"),
    [
        ("cubic", 20, 0.08293, 0.03317, 0.000630, 0.050),
        ("cubic", 10, 0.28648, 0.1405, 0.01290, 0.106),
        ("bcc", 34.641, 0.04952, 0.000348, 0.006303, 0.491),
        ("bcc", 13.856, 0.26354, 0.01990, 0.04332, 0.435),
        ("kelvin", 14.142, 0.05910, 0.003239, 0.000914, 0.437),
    ],
)
def test_the_reference_values(name, slenderness, fraction, young, shear, poisson):
    found = homogenize(name, {"lambda": slenderness}, es=1, model="solid")
    estimate = found.error_estimate
    assert estimate <= 0.01
    assert found.relative_density == pytest.approx(fraction, rel=2e-4)
    assert found.constants["E1"] == pytest.approx(young, rel=estimate + REFERENCE_ERROR)
    assert found.constants["G12"] == pytest.approx(shear, rel=estimate + REFERENCE_ERROR)
    assert found.constants["nu12"] == pytest.approx(poisson, abs=0.002)
    assert found.symmetry == "cubic"


def test_the_estimate_bounds_the_error_on_a_skew_cell():
    coarse = solid(skew(), model="solid", tolerance=0.1)
    fine = solid(skew(), model="solid", tolerance=0.005)
    estimate = coarse.error_estimate
    assert fine.error_estimate < estimate / 2
    assert estimate / 20 < departure(coarse.stiffness, fine.stiffness) < estimate


def test_beams_are_the_slender_limit():
    gaps = []
    for scale in (0.1, 0.01, 0.002):
        found = solid(skew(scale), model="solid", tolerance=0.1)
        gaps.append(departure(found.stiffness, solid(skew(scale)).stiffness) / scale)
    assert 0.2 < gaps[0] < 2
    assert gaps == pytest.approx([gaps[1]] * 3, rel=0.1)  # the gap is that of the joints' size


def test_a_turned_cell_gives_the_turned_tensor():
    turn = random_rotation(3, 3)
    found = solid(skew(), model="solid", tolerance=0.1)
    other = solid(skew(turn=turn), model="solid", tolerance=0.1)
    expected = turned_stiffness(found.stiffness, turn)
    assert departure(other.stiffness, expected) < found.error_estimate
    assert other.relative_density == pytest.approx(found.relative_density, rel=1e-5)


def test_the_cubic_cell_of_bcc_is_its_primitive_cell():
    """Its struts are drawn in two pieces, which must count as one."""
    corners = np.indices((2, 2, 2)).reshape(3, -1).T
    nodes = {"O": [0, 0, 0], "M": [0.5, 0.5, 0.5], "cut": [0.05, 0.05, 0.05]}
    beams = [("M", "O", corner, 0.05) for corner in corners[1:]]
    beams += [("M", "cut", [0, 0, 0], 0.05), ("O", "cut", [0, 0, 0], 0.05)]
    cubic = solid(bars(np.eye(3), nodes, beams), model="solid")
    primitive = homogenize("bcc", size=1, strut=0.1, es=1, model="solid")
    assert departure(cubic.stiffness, primitive.stiffness) < 0.003
    assert cubic.relative_density == pytest.approx(primitive.relative_density, rel=1e-6)


def test_a_shared_cut_agrees_with_two_cuts_and_a_beam():
    """The gap between diamond's joints is 2.75 radii at Λ = 8.328, where the method changes."""
    sides = [
        homogenize("diamond", {"lambda": x}, model="solid", tolerance=0.1) for x in (8.32, 8.34)
    ]
    assert 1e-5 < departure(sides[0].stiffness, sides[1].stiffness) < 0.01


def test_elbows_and_free_ends():
    data = skew(0.05)
    data["nodes"] |= {"bend": [0.3, 0.1, 0.15], "tip": [0.5, 0.5, -0.1]}
    data["beams"][0]["to"] = "bend"
    data["beams"] += [{"from": "bend", "to": "O", "section": "s0"}]
    data["beams"] += [{"from": "P", "to": "tip", "section": "s0"}]
    found = solid(data, model="solid", tolerance=0.1)
    beams = solid(data)
    assert eigvalsh(found.stiffness, beams.stiffness).min() - 0.999 > 0
    assert departure(found.stiffness, beams.stiffness) < 0.06
    assert found.relative_density == pytest.approx(beams.relative_density, rel=0.01)


AXES = [("O", "O", shift, 0.1) for shift in np.eye(3, dtype=int)]


@pytest.mark.parametrize(
    ("nodes", "beams", "words"),
    [
        ({"P": [0.5, 0.005, 0]}, [("O", "P", [0, 0, 0], 0.05)], "merge along their length"),
        ({"P": [0.3, 0.1, 0.1]}, [("O", "P", [0, 0, 0], 0.05)], "O → P merges with its neighbours"),
        ({"P": [0.85, 0.85, 0.1]}, [("O", "P", [0, 0, 0], 0.12)], "touches .* away from a node"),
        ({}, [("O", "O", [1, 1, 0], 0.02), ("O", "O", [1, -1, 0], 0.02)], "crossings: join"),
    ],
)
def test_what_cannot_be_cut_apart_is_refused(nodes, beams, words):
    cell = read(bars(np.eye(3), {"O": [0, 0, 0]} | nodes, AXES + beams))
    with pytest.raises(AnalysisError, match=words):
        homogenize(cell, model="solid")
