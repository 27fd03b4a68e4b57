import numpy as np
import pytest
from scipy.linalg import eigvalsh
from support import SKEW, assert_close, read

from lattice_cli import AnalysisError, homogenize
from lattice_cli.mechanics.arrays import silent
from lattice_cli.mechanics.solid.plane import plate as plates
from lattice_cli.mechanics.solid.plane.outline import plate_outline, solid_fraction
from lattice_cli.mechanics.solid.plane.plate import plate
from lattice_cli.mechanics.solid.plane.symmetry import point_group
from lattice_cli.mechanics.solid.plane.walls import Walls
from lattice_cli.studies.planning.plan import plan

ARROW = """\
basis: [[1, 0], [0.1, 1]]
nodes: {A: [-0.3, -0.2], N: [0, 0], B: [0.3, -0.25], C: [0.05, 0.3]}
beams: [[B, A, [1, 0]], [C, A, [0, 1]], [C, B, [0, 1]]]
"""


def cell_of(source, parameters=None, **options):
    if "\n" in source:
        source = read(source)
    return plan(source, parameters or {}, options).point().cell


def equal(cell, value):
    return np.full(len(cell.ends), value)


def solved(cell, width, tolerance=0.01):
    ones = equal(cell, 1.0)
    walls = Walls(width=width * ones, depth=ones, young=ones, poisson=0.3 * ones)
    return plate(cell, walls, tolerance, silent)


@pytest.mark.parametrize("width", [0.001, 0.2, 0.5, 0.7])
def test_the_solid_fraction_of_triangles(width):
    cell = cell_of("triangular")
    hole = max(1 - np.sqrt(3) * width, 0)
    widths = np.full(3, width * cell.lengths[0, 0])
    assert solid_fraction(cell, widths) == pytest.approx(1 - hole**2)


@pytest.mark.parametrize(
    ("source", "options", "order"),
    [
        ("honeycomb", {}, 12),
        ("honeycomb", {"repeat": (2, 3)}, 12),
        ("honeycomb", {"repeat": 2, "jitter": 0.001, "seed": 1}, 1),
        ("kagome", {}, 12),
        ("square", {}, 8),
        ("reentrant", {}, 4),
        ("hexachiral", {}, 6),
        ("anti-tetrachiral", {}, 8),
        ("triangular-rigid", {}, 12),
        ("reentrant-rigid", {}, 8),
        (SKEW, {}, 1),
        (ARROW + "rigid_bodies: {a: [A, N, B, C]}", {}, 1),
    ],
    ids=range(12),
)
@pytest.mark.parametrize("width", [0.002, 0.07])
def test_the_order_of_the_point_group(source, options, order, width):
    cell = cell_of(source, **options)
    assert len(point_group(plate_outline(cell, equal(cell, width)))) == order


def test_one_wider_wall_lowers_the_symmetry():
    outline = plate_outline(cell_of("honeycomb"), np.array([0.1, 0.1, 0.1001]))
    assert len(point_group(outline)) == 4


def test_a_coarse_honeycomb_is_exactly_isotropic():
    s = solved(cell_of("honeycomb"), 0.15).compliance
    assert s[0, 2] == s[1, 2] == 0
    assert [s[1, 1], s[2, 2]] == pytest.approx([s[0, 0], 2 * (s[0, 0] - s[0, 1])], rel=1e-11)


def test_a_slightly_skew_cell_keeps_its_coupling():
    text = "basis: [[1, 0], [%g, 1]]\nnodes: {A: [0, 0]}\nbeams: [[A, A, [1, 0]], [A, A, [0, 1]]]"
    s = solved(cell_of(text % 0.002), 0.1, 0.01).compliance
    # A pull along y shears the leaning walls by the lean.
    assert s[1, 2] / s[2, 2] == pytest.approx(-0.002, rel=0.1)


@pytest.mark.parametrize("source", [SKEW, "reentrant"], ids=["skew", "reentrant"])
def test_the_estimate_bounds_the_error(source):
    coarse = solved(cell_of(source), 0.12, 0.03)
    fine = solved(cell_of(source), 0.12, 0.006)
    ratios = np.linalg.eigvals(np.linalg.solve(coarse.compliance, fine.compliance)).real
    assert 0 < ratios.max() - 1 < coarse.details["error"]


def test_a_ring_is_a_disc():
    cell = cell_of("hexachiral")
    width = 0.1
    outer = 0.3 + width / 2
    inner = 0.3 - width / 2
    # Each end of a ligament covers half of a circular segment.
    covered = (outer**2 * np.arccos(inner / outer) - inner * np.sqrt(outer**2 - inner**2)) / 2
    area = np.pi * outer**2 + 3 * width * np.sqrt(4 - 0.6**2) - 6 * covered
    fraction = pytest.approx(area / (2 * np.sqrt(3)), rel=2e-5)
    details = solved(cell, width, 0.05).details
    assert solid_fraction(cell, equal(cell, width)) == fraction
    assert details["solid_fraction"] == fraction
    assert details["bodies"] == "1 rigid body taken as a disc"


def test_a_concave_body_is_its_convex_pieces():
    whole = solved(cell_of(ARROW + "rigid_bodies: {a: [A, N, B, C]}"), 0.06, 0.01)
    pieces = solved(cell_of(ARROW + "rigid_bodies: {a: [A, N, C], b: [N, B, C]}"), 0.06, 0.01)
    assert_close(whole.compliance, pieces.compliance, 0.003)
    assert whole.details["solid_fraction"] == pytest.approx(pieces.details["solid_fraction"])
    assert whole.details["bodies"] == "1 rigid body taken as a concave polygon"
    assert "bodies" not in pieces.details


WHEEL = """\
basis: [[1, 0], [0, 1]]
nodes: {O: [0, 0], E: [0.2, 0], N: [0, 0.2], W: [-0.2, 0], S: [0, -0.2]}
beams: [[E, W, [1, 0]], [N, S, [0, 1]]]
rigid_bodies: {wheel: [O, E, N, W, S]}
"""


@pytest.mark.parametrize(
    ("source", "parameters", "remark"),
    [
        ("triangular-rigid", {}, ""),
        ("reentrant-rigid", {"eta": 0.4}, ""),
        (
            "reentrant-rigid",
            {"eta": 0.25},
            "2 rigid bodies, each taken as the convex hull, though perhaps round",
        ),
        (WHEEL, {}, "1 rigid body taken as the convex hull, though perhaps concave"),
    ],
    ids=range(4),
)
def test_bodies_that_stay_their_hull(source, parameters, remark):
    cell = cell_of(source, parameters)
    assert plate_outline(cell, equal(cell, 0.05)).remark == remark


@pytest.mark.parametrize("name", ["honeycomb", "reentrant", "kagome"])
def test_round_off_in_the_input_does_not_change_the_mesh(name):
    """So a design's values, printed to 15 digits, give its result again."""
    moduli = [
        homogenize(name, model="solid", tolerance=0.01, es=1, density=0.2 + step).constants["E1"]
        for step in 3e-16 * np.arange(5)
    ]
    assert moduli == pytest.approx([moduli[0]] * 5, rel=1e-9)


def braced(widths, node, skew):
    """Three walls of unequal widths meet a fourth at acute angles."""
    routes = [("P", [0, 0]), ("P", [1, 0]), ("P", [0, 1]), ("O", [1, 0])]
    return {
        "basis": [[10, 0], [skew, 8]],
        "coordinates": "fractional",
        "nodes": {"O": [0, 0], "P": node},
        "materials": {"m": {"E": 1, "nu": 0.33}},
        "sections": {
            f"s{i}": {"shape": "rectangle", "width": width, "depth": 5}
            for i, width in enumerate(widths)
        },
        "beams": [[start, "O", shift, f"s{i}"] for i, (start, shift) in enumerate(routes)],
    }


@pytest.mark.parametrize(
    "cell",
    [
        braced([0.52, 0.5, 0.2, 0.2], [0.3, 0.3], 3),  # its outline has an edge of 1e-9
        braced([0.45, 0.5, 0.2, 0.2], [0.3, 0.3], 3),
        braced([0.56, 0.5, 0.2, 0.2], [0.25, 0.3], 3),
        braced([0.4] * 4, [0.29, 0.25], 0.5),  # a corner misses its image by 3e-8
        braced([0.1, 0.05, 0.05, 0.05], [0.31, 0.41], 0.9),  # a long wall invites fans of slivers
    ],
)
def test_a_supercell_is_the_same_plate_within_the_estimates(cell):
    one = homogenize(cell, model="solid", tolerance=0.002)
    two = homogenize(cell, model="solid", tolerance=0.002, repeat="2x1")
    gap = abs(eigvalsh(one.stiffness, two.stiffness) - 1).max()
    assert gap < max(one.error_estimate, two.error_estimate)


def test_an_energy_that_rises_is_an_error_and_no_convergence(monkeypatch):
    solve = plates._solve
    growth = iter(1.1 ** np.arange(20))

    def spoilt(mesh, poisson):
        energy, stress = solve(mesh, poisson)
        return energy * next(growth), stress

    monkeypatch.setattr(plates, "_solve", spoilt)
    with pytest.raises(AnalysisError, match="ill-conditioned"):
        homogenize("triangular", {"lambda": 17}, model="solid")
