"""--size, --strut, --rho-s and --density, against files that have those sizes and closed forms."""

import numpy as np
import pytest

from lattice_cli import formula, homogenize, load, parse_cell, sweep
from lattice_cli.studies.planning.plan import plan

PART = {"size": "5mm", "strut": "0.8mm", "es": "114GPa", "rho_s": "4430kg/m^3"}
SKEW = """
units: {{length: mm, stress: GPa}}
materials: {{ti: {{E: 114, nu: 0.3}}}}
sections:
  a: {{shape: circle, diameter: 0.3*{g}}}
  b: {{shape: tube, radius: 0.2*{g}, wall: 0.05*{g}}}
  c: {{shape: rectangle, width: 0.1*{g}, depth: 0.25*{g}}}
basis: [[2*{s}, 0, 0], [0.3*{s}, 3*{s}, 0], [0.5*{s}, 0.2*{s}, 2.5*{s}]]
joint_radius: 0.1*{s}
nodes: {{O: [0, 0, 0]}}
beams:
  - {{from: O, to: O, shift: [1, 0, 0], section: a}}
  - {{from: O, to: O, shift: [0, 1, 0], section: b}}
  - {{from: O, to: O, shift: [0, 0, 1], section: c, up: [0, 1, 0]}}
"""
GRID = """
basis: [[2, 0], [0.4, 3]]
nodes: {O: [0, 0]}
beams:
  - {from: O, to: O, shift: [1, 0], section: a}
  - {from: O, to: O, shift: [0, 1], section: b}
"""
SPRINGS = GRID + "sections: {a: {EA: 5, GA: 2, EJ: 0.1}, b: {a: 0.1, ka: 9, kt: 4, kr: 0.3}}"


def assert_same(one, other):
    np.testing.assert_allclose(one.stiffness, other.stiffness, rtol=1e-9, atol=1e-12)


def test_a_built_in_takes_real_dimensions():
    result = homogenize("octet", **PART)
    fraction = 24 * (5 / 2**0.5) * np.pi * 0.4**2 / 5**3
    assert result.relative_density == pytest.approx(fraction)
    assert result.mass_density == pytest.approx(4430 * fraction)
    assert result.length == pytest.approx(5 / 2**0.5)
    assert (result.heading.length_unit, result.heading.density_unit) == ("mm", "kg/m^3")
    assert_same(result, homogenize("octet", density=fraction, es="114GPa"))


@pytest.mark.parametrize(
    ("name", "strut"),
    [("cubic", 1), ("bcc", 3**0.5 / 2), ("diamond", 3**0.5 / 4), ("kelvin", 2**0.5 / 4)],
)
def test_size_is_the_edge_of_the_cube(name, strut):
    assert homogenize(name, size=7).length == pytest.approx(7 * strut)


@pytest.mark.parametrize("more", ["", "thickness: 3"])
def test_walls_in_the_plane(more):
    grid = "basis: [[2, 0], [0, 4]]\nnodes: {O: [0, 0]}\nbeams: [[O, O, [1, 0]], [O, O, [0, 1]]]\n"
    result = homogenize(parse_cell(grid + more), size="5mm", strut="0.5mm", es=70)
    assert result.constants["E1"] == pytest.approx(70 * 0.5 / 10)
    assert result.relative_density == pytest.approx(0.5 / 10 + 0.5 / 5)


def test_the_density_of_the_solid_sets_its_struts():
    """A 5 mm octet with 0.8 mm struts is 0.262 solid, where the beams add up to 0.341."""
    study = plan("octet", {}, {"model": "solid", "size": "5mm", "density": 0.262})
    assert study.point().instance.sections[0].shape.width == pytest.approx(0.8, rel=1e-3)


def test_a_saved_design_keeps_its_sizes(lattice):
    sizes = "--size 5mm --es 114GPa"
    run = lattice(f"design octet {sizes} --vary strut=0.2mm:1mm --target E1=2 --save part.yaml")
    assert sizes in " ".join(run.err.split())
    again = lattice(f"homogenize part.yaml {sizes} --format json").json
    assert again["constants"]["E1"] == pytest.approx(2)


def test_forces_are_real():
    loaded = load("cubic", stress=[2, 0, 0, 0, 0, 0], **PART)
    assert loaded.forces["N"][0] == pytest.approx(2 * 5**2)
    assert loaded.peak_stress[0] == pytest.approx(50 / (np.pi * 0.4**2))


def test_the_unit_of_length_is_that_of_size():
    result = homogenize("cubic", strut="800um", size="0.5cm")
    assert result.heading.length_unit == "cm"
    assert result.parameters["lambda"] == pytest.approx(4 * 5 / 0.8)


def test_a_real_cell_scales_as_its_file_would():
    cell = parse_cell(SKEW.format(s=1, g=1))
    assert_same(homogenize(cell, size="6mm"), homogenize(cell))
    expected = homogenize(parse_cell(SKEW.format(s=3, g=2)))
    assert_same(homogenize(cell, size="0.6cm", strut=0.6), expected)
    assert_same(homogenize(cell, size=6, density=expected.relative_density), expected)


def test_size_changes_no_modulus_of_bare_stiffnesses():
    assert_same(homogenize(parse_cell(SPRINGS), size=9), homogenize(parse_cell(SPRINGS)))


def test_density_of_walls_beside_rods():
    sections = "{a: {shape: rectangle, width: 0.1, depth: 2}, b: {shape: circle, radius: 0.2}}"
    cell = parse_cell(GRID + "materials: {m: {E: 1, nu: 0.3}}\nsections: " + sections)
    result = homogenize(cell, density=0.3, rho_s=10)
    assert (result.relative_density, result.mass_density) == pytest.approx((0.3, 3))
    assert result.thickness == 2


def test_fixed_slendernesses_keep_their_proportion():
    def cell(a, b):
        return parse_cell(GRID + f"length: 2\nsections: {{a: {{slenderness: {a}}}, b: {b}}}")

    thick = homogenize(cell(20, "{}"), strut=2 * 12**0.5 / 10, es=1)
    assert_same(thick, homogenize(cell(10, "{slenderness: 10}"), es=1))


def test_sweeps_and_supercells():
    swept = sweep("kelvin", size="4mm,8mm", strut="0.4,0.8", es=1)
    np.testing.assert_allclose(swept.stiffness[0], swept.stiffness[3], atol=1e-12)
    one = homogenize("kelvin", size=4, strut=0.8, es=1, repeat=2)
    np.testing.assert_allclose(swept.stiffness[1], one.stiffness, atol=1e-12)


def test_a_formula_takes_sizes_exactly():
    sympy = pytest.importorskip("sympy")
    found = formula("square", {"phi": 0}, size="5mm", strut="500um", es="70GPa")
    assert found.constants["E1"] == sympy.Integer(7)


def test_a_parameter_called_size_keeps_its_column(lattice, write):
    write(
        "parameters: {size: 2}\n" + GRID.replace("[2, 0]", "[size, 0]") + "sections: {a: {}, b: {}}"
    )
    [row] = lattice("homogenize cell.yaml --set size=4 --size 8 --format csv").rows
    assert (row["size"], row["option_size"]) == ("4", "8")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("homogenize octet --strut 0.8mm", "Add --size"),
        ("homogenize octet --size 5 --strut 0.8mm", "Add --size"),
        ("homogenize octet --size 5GPa", "Give a length"),
        ("homogenize octet --size 0", "positive"),
        ("homogenize octet --strut 0.1 --lambda 9", "lambda is set too"),
        ("homogenize octet --strut 0.1 --density 0.1", "both say"),
        ("homogenize general-honeycomb --strut 1 --set t=0.3", "depends on t"),
        ("homogenize general-honeycomb --density 0", "above 0"),
        ("homogenize cell.yaml --density 0.1", "no shape"),
        ("homogenize cell.yaml --rho-s 1", "no area"),
        ("homogenize octet --tolerance 0.01", "for the solid"),
        ("homogenize octet --model solid --tolerance 1e-4", "from 0.001"),
        ("homogenize octet --model solid --phi 1", "for beams"),
        ("check octet --model solid", "works on beams"),
        ("formula general-honeycomb --density 0.1", "only where it sets lambda"),
    ],
)
def test_refusals(lattice, write, line, words):
    write(SPRINGS)
    run = lattice(line)
    assert run.status
    assert words in " ".join(run.err.split())


@pytest.mark.parametrize("line", ["octet --size 5mm --strut 800", "general-honeycomb --strut 500"])
def test_a_strut_thicker_than_the_cell_is_warned_of(lattice, line):
    run = lattice(f"homogenize {line} --columns E1")
    assert "more than the cell's size" in run.err
    assert lattice("homogenize octet --size 5mm --strut 0.8 --columns E1").err == ""


def test_the_strength_of_beams_that_would_overlap_says_so(lattice):
    line = "strength octet --es 1 --yield-stress 0.01 --measures yield --lambda"
    assert "would overlap" in lattice(f"{line} 5").out
    assert "would overlap" not in lattice(f"{line} 20").out


def test_a_column_of_mass_density_names_its_unit(lattice):
    line = "homogenize octet --rho-s 4.43g/cm^3 --columns"
    assert "mass density is in g/cm^3" in lattice(f"{line} mass_density").out
    assert "mass density" not in lattice(f"{line} E1").out


def test_a_yield_stress_without_a_modulus_asks_for_one(lattice):
    assert "Give --es" in lattice("strength octet --yield-stress 880MPa").err


def test_a_saved_design_names_the_options_that_it_needs(lattice, tmp_path):
    goal = "--vary strut=0.2:1 --save out.yaml --target E1="
    lattice(f"design general-honeycomb {goal}100")
    lattice(f"design out.yaml {goal.replace('out', 'again')}200")
    lines = (tmp_path / "again.yaml").read_text().splitlines()
    [options] = [line.partition("options")[2] for line in lines if "design needs" in line]
    found = lattice(f"homogenize again.yaml {options} --format json").json
    assert found["constants"]["E1"] == pytest.approx(200)


def test_a_design_that_needs_no_option_drops_the_comment_of_an_earlier_one(lattice, tmp_path):
    lattice("design general-honeycomb --vary strut=0.2:1 --target E1=100 --save out.yaml")
    assert "design needs" in (tmp_path / "out.yaml").read_text()
    lattice("design out.yaml --vary t=0.2:1 --target E1=100 --save again.yaml")
    assert "design needs" not in (tmp_path / "again.yaml").read_text()
