"""Strength and the plate of curved and tapered beams, against closed forms and straight pieces."""

from dataclasses import replace

import numpy as np
import pytest
from support import read

import lattice_cli as lattice
from lattice_cli.errors import AnalysisError
from lattice_cli.mechanics.curved.geometry import faceted
from lattice_cli.mechanics.solid.plane.outline import plate_outline, solid_fraction
from lattice_cli.mechanics.solid.plane.symmetry import point_group
from lattice_cli.mechanics.strength.buckling.mode import mode_shape
from lattice_cli.mechanics.strength.buckling.search import buckling
from lattice_cli.mechanics.strength.buckling.waves import Waves
from lattice_cli.mechanics.strength.collapse import limit_factors
from lattice_cli.studies.planning.plan import plan
from lattice_cli.studies.strength.measures import plastic_sections

MATERIAL = {"E": 1000, "nu": 0.3, "yield_stress": 2}
WIDTH = 0.01
WALL = {"shape": "rectangle", "width": WIDTH, "depth": 1}


def square(along, across, section=WALL, dimension=2, **more):
    """One joint, and a beam with these keys along each of the first two axes."""
    keys = [along, across, {}]
    axes = np.eye(dimension, dtype=int).tolist()
    return {
        "basis": axes,
        "nodes": {"O": [0] * dimension},
        "materials": {"solid": MATERIAL},
        "sections": {"wall": {**section, "material": "solid"}},
        "beams": [
            {"from": "O", "to": "O", "shift": axis, **own}
            for axis, own in zip(axes, keys, strict=False)
        ],
        **more,
    }


def cell_of(data):
    return plan(read(data), {}, {}).point().cell


def test_a_tapered_cantilever_yields_and_collapses_inside_its_length():
    # Shear puts V = τ on the hinged beam. At x from the hinge, M = V x and w = w0 (1 + 3 x).
    # Then 6 M/w² and 4 M/w² peak at x = 1/3, where x/(1 + 3 x)² = 1/12.
    cell = read(square({"taper": "1 + 3*s", "hinge": "from"}, {"taper": 5}))
    peak = 6 / (12 * WIDTH**2)
    loaded = lattice.load(cell, stress=[0, 0, 1])
    assert loaded.peak_stress[0] == pytest.approx(peak, rel=1e-7)
    assert loaded.von_mises[0] == pytest.approx(peak, rel=1e-7)
    assert loaded.margin[0] + 1 == pytest.approx(2 / peak, rel=1e-7)
    failure = lattice.strength(cell, loads=["s12"], measures=["yield", "collapse"]).loads["s12"]
    assert failure.first_yield == pytest.approx(2 / peak, rel=1e-7)
    assert failure.shift == (1, 0)
    assert 0.995 <= failure.collapse / (1.5 * 2 / peak) <= 1


def test_yield_is_swept_over_a_taper():
    data = square({"taper": "1 + k*s", "hinge": "from"}, {"taper": 9}, parameters={"k": 2})
    k = np.array([1.5, 2.0, 3.7])
    found = lattice.sweep(read(data), {"k": k}, strengths=["yield_s12"]).column("yield_s12")
    assert found == pytest.approx(2 * WIDTH**2 * 4 * k / 6, rel=1e-7)


def test_a_bowed_rod_yields_at_its_crown():
    radius = 0.01
    rod = {"shape": "circle", "radius": radius}
    bowed = {"offset": "0.4*s*(1 - s)", "hinge": "both", "taper": 1.5}
    cell = read(square(bowed, {}, rod, dimension=3))
    area = np.pi * (1.5 * radius) ** 2
    crown = 1 / area + 0.1 * 4 / (area * 1.5 * radius)
    assert lattice.load(cell, stress=[1, 0, 0, 0, 0, 0]).von_mises[0] == pytest.approx(crown)


def skew_cell(pieces=None):
    """A skew cell with an arc and a tapered wave, or the same written as straight pieces."""
    basis = np.array([[1, 0], [0.3, 0.9]])
    wave = {"offset": "0.08*sin(2*pi*s)", "taper": "1 + 0.3*s"}
    data = square(wave, {"arc": 1.0}, basis=basis)
    if pieces is None:
        return read(data)
    s = np.linspace(0, 1, pieces + 1)
    chord = complex(*basis[1])
    lines = [s + 0.08j * np.sin(2 * np.pi * s), chord * (np.exp(1j * s) - 1) / (np.exp(1j) - 1)]
    tapers = [1 + 0.3 * (s[1:] + s[:-1]) / 2, np.ones(pieces)]
    data["beams"] = []
    data["sections"] = {}
    for axis in range(2):
        names = ["O", *(f"N{axis}_{i}" for i in range(1, pieces)), "O"]
        for i in range(pieces):
            if i > 0:
                data["nodes"][names[i]] = [lines[axis][i].real, lines[axis][i].imag]
            section = f"w{axis}_{i}"
            width = WIDTH * tapers[axis][i]
            data["sections"][section] = {**WALL, "width": width, "material": "solid"}
            shift = np.eye(2, dtype=int)[axis] * (i == pieces - 1)
            beam = {"from": names[i], "to": names[i + 1], "shift": shift, "section": section}
            data["beams"].append(beam)
    return read(data)


def test_a_curved_cell_is_as_strong_as_its_straight_pieces():
    stress = [-1, -0.6, 0.05]
    true = lattice.strength(skew_cell(), stress=stress).loads["load"]

    def of_pieces(count, measure):
        found = lattice.strength(skew_cell(count), stress=stress, measures=[measure])
        return found.loads["load"].factors[measure]

    assert true.first_yield == pytest.approx(of_pieces(100, "yield"), rel=1e-4)
    assert true.collapse == pytest.approx(of_pieces(24, "collapse"), rel=5e-3)
    assert true.buckling == pytest.approx(of_pieces(12, "buckling"), rel=3e-3)


def test_a_curved_bar_in_space_collapses_as_its_straight_pieces():
    bar = {"shape": "rectangle", "width": 0.02, "depth": 0.03}
    point = plan(read(square({"arc": 1.2}, {}, bar, dimension=3)), {}, {}).point()
    sections = plastic_sections(point.instance)
    stress = np.array([[1, 0, 0, 0, 0.2, 0.1]])
    pieces = limit_factors(faceted(point.cell, 16)[0], sections, stress)
    assert limit_factors(point.cell, sections, stress) == pytest.approx(pieces, rel=5e-3)


def test_a_tapered_column_buckles_as_its_closed_form():
    # With J = J0 (1 + k s)⁴ between hinges, P = π² EJ0 (1 + k)²/L². The other beams brace it.
    radius = 0.002
    rod = {"shape": "circle", "radius": radius}
    data = square({"taper": "1 + s", "hinge": "both"}, {}, rod, dimension=3)
    data["sections"]["stout"] = {"shape": "circle", "radius": 0.02, "material": "solid"}
    data["beams"][0]["section"] = "wall"
    data["beams"][1:] = [
        {"from": "O", "to": "O", "shift": shift, "section": "stout"}
        for shift in ([0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1])
    ]
    cell = cell_of(data)
    [found] = buckling(cell, np.array([[-1.0, 0, 0, 0, 0, 0]]))
    euler = np.pi**2 * 1000 * np.pi * radius**4 / 4
    assert found.factor * -found.forces[0, 0] == pytest.approx(4 * euler, rel=5e-3)
    s = np.linspace(0, 1, 9)
    bow = (1 + s) * np.sin(2 * np.pi * s / (1 + s))
    moved = np.linalg.norm(mode_shape(cell, found, s).shape[0], axis=-1)
    assert moved == pytest.approx(bow / bow.max(), abs=0.01)


def test_a_unit_taper_buckles_as_a_plain_beam_between_rigid_bodies():
    plain = plan("hexachiral", {}, {}).point().cell
    tapered = cell_of(square({"taper": "1 + 1e-9*s"}, {}))
    shaped = replace(plain, curves=tapered.curves, curve=np.zeros(len(plain.ends), dtype=int))
    stress = np.array([[-1.0, -0.3, 0.1]])
    [expected] = buckling(plain, stress)
    [found] = buckling(shaped, stress)
    assert found.factor == pytest.approx(expected.factor, rel=2e-3)
    modes = [mode_shape(plain, expected, 9), mode_shape(shaped, found, 9)]
    first, second = (mode.shape.ravel() / np.linalg.norm(mode.shape) for mode in modes)
    assert abs(np.vdot(first, second)) == pytest.approx(1, abs=1e-3)


def test_the_plate_has_the_area_and_symmetry_of_curved_walls():
    pytest.importorskip("shapely")
    ring = square({}, {}, nodes={"A": [0.2, 0.5], "B": [0.8, 0.5]})
    ring["beams"] = [
        {"from": "A", "to": "B", "arc": np.pi, "taper": "1 + sin(pi*s)"},
        {"from": "B", "to": "A", "arc": np.pi},
        {"from": "B", "to": "A", "shift": [1, 0]},
        {"from": "A", "to": "A", "shift": [0, 1], "offset": "0.1*sin(pi*s)"},
    ]
    cell = cell_of(ring)
    ring_alone = replace(cell, curve=cell.curve[:2], ends=cell.ends[:2], shifts=cell.shifts[:2])
    area = 0.3 * np.pi * 0.05 * (2 + 2 / np.pi)
    assert solid_fraction(ring_alone, np.full(2, 0.05)) == pytest.approx(area, rel=2e-4)
    wave = {"offset": "0.1*sin(2*pi*s)"}
    assert len(point_group(plate_outline(cell_of(square(wave, wave)), np.full(2, 0.05)))) == 4


def test_a_slender_curved_plate_is_its_beams():
    pytest.importorskip("skfem")
    wave = {"offset": "0.08*sin(2*pi*s)", "taper": "1 + 0.3*s"}
    ratios = []
    for width in (0.01, 0.005):
        data = square(wave, {"arc": -1.0}, {**WALL, "width": width}, basis=[[1, 0], [0.3, 0.9]])
        gaps = lattice.verify(read(data), model="plate", tolerance=0.005).difference
        ratios.append(np.array([1 / (1 + gaps[name]) for name in ("E1", "E2", "G12")]))
    # The solid joints stiffen the plate in proportion to the width.
    assert 2 * ratios[1] - ratios[0] == pytest.approx(1, abs=5e-3)


def test_a_sweep_of_an_arc_meshes_each_plate():
    pytest.importorskip("skfem")
    data = square({"arc": "turn"}, {}, {**WALL, "width": 0.1}, parameters={"turn": 1})
    found = lattice.sweep(read(data), {"turn": [0.5, 1.5]}, model="solid", tolerance=0.05)
    flat, bowed = found.column("E1")
    assert bowed < flat / 2


@pytest.mark.parametrize(
    ("model", "section", "dimension"),
    [("layered", WALL, 2), ("solid", {"shape": "circle", "radius": 0.1}, 3)],
)
def test_models_of_straight_beams_refuse_others(model, section, dimension):
    pytest.importorskip("skfem")
    cell = read(square({"taper": "1 + s"}, {}, section, dimension))
    with pytest.raises(AnalysisError, match="the beam from 'O' to 'O' is tapered"):
        lattice.verify(cell, model=model)


@pytest.mark.parametrize("stress", [[-1, -0.4, 0.3], [0.2, -1, 0]])
def test_relaxing_the_unknowns_within_beams_changes_no_factor(monkeypatch, stress):
    cell = plan(skew_cell(), {}, {}).point().cell
    [found] = buckling(cell, np.array([stress]))
    monkeypatch.setattr(Waves, "relaxed", lambda self, factor: self)
    [expected] = buckling(cell, np.array([stress]))
    assert 0 < found.factor == pytest.approx(expected.factor, rel=1e-5)
