"""Slips of units and names draw a warning, and honest input draws none."""

import numpy as np
import pytest

from lattice_cli import design, homogenize, parse_cell, sweep
from lattice_cli.language import catalogue
from lattice_cli.output.plots import style
from lattice_cli.studies.planning.plan import plan
from lattice_cli.studies.results.comparing import _modulus_units

HONEYCOMB = """\
parameters: {{theta: {value}}}
basis: [[cos({angle}), 1 + sin({angle})], [-cos({angle}), 1 + sin({angle})]]
nodes: {{A: [0, 0], B: [0, 1]}}
beams: [[B, A], [B, A, [1, 0]], [B, A, [0, 1]]]
weld: false
crossings: pass
"""
GRID = """\
units: {{length: {}, stress: {}, density: {}}}
parameters: {{es: 10}}
materials: {{m: {{E: 70, nu: 0.3, density: 2}}}}
sections: {{s: {{shape: rectangle, width: 1, depth: 5, material: m}}}}
basis: [[es, 0], [0, es]]
nodes: {{A: [0, 0]}}
beams: [[A, A, [1, 0]], [A, A, [0, 1]]]
"""


def honeycomb(value, angle="theta"):
    return HONEYCOMB.format(value=value, angle=angle)


@pytest.fixture
def figure(lattice, monkeypatch):
    figures = []

    def keep(figure, path, _):
        figures.append(figure)
        path.touch()

    def call(line):
        run = lattice(f"{line} --plot out.png")
        assert run.status == 0, run.err
        return figures.pop()

    monkeypatch.setattr(style, "save", keep)
    return call


@pytest.mark.parametrize(
    ("value", "angle", "subject", "line"),
    [
        ("30", "theta", "30 in theta", 1),
        ("-20", "theta", "20 in theta", 1),
        ("10", "theta", "10 in theta", 1),
        ("35.264", "theta", "35.264 in theta", 1),
        ("60", "pi/2 - theta", "60 in theta", 1),
        ("30, half: theta/2", "half", "30 in theta", 1),
        ("1", "60", "60 in", 2),
        ("12", "360/theta", "360 in", 2),
        ("60 deg", "90 - theta", "90 in", 2),
    ],
)
def test_degrees_given_as_radians(value, angle, subject, line):
    (problem,) = parse_cell(honeycomb(value, angle)).warnings
    assert problem.cause.startswith(subject)
    assert " deg" in problem.remedy
    assert problem.places[0].line == line


@pytest.mark.parametrize(
    ("value", "angle"),
    [
        ("0.5", "theta"),
        ("6.8068", "theta"),
        ("13*pi/6", "theta"),
        ("390 deg", "theta"),
        ("3.4", "2*theta"),
        ("30", "theta*deg"),
        ("390", "theta*pi/180"),
        ("390", "theta*3.14159/180"),
        ("390", "theta/57.2958"),
        ("13", "2*pi*theta/12"),
        ("30, R: 60", "theta/R"),
    ],
)
def test_honest_radians(value, angle):
    assert parse_cell(honeycomb(value, angle)).warnings == ()


def test_angles_are_judged_as_they_are_set():
    radians = parse_cell(honeycomb(0.5))
    for values in ("30", "10:40", [10, 20]):
        (problem,) = sweep(radians, {"theta": values}).heading.problems
        assert "in theta looks like degrees" in problem.cause
    for values in ("0:1", "0:40deg", "390deg", "0:13*pi/6", "20 rad"):
        assert sweep(radians, {"theta": values}).heading.problems == ()
    assert homogenize(parse_cell(honeycomb(30)), {"theta": "30deg"}).warnings == []


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sweep general-honeycomb --set t=20:100um", "20 has no unit and is read as mm, not as um"),
        ("sweep general-honeycomb --set t=100um,200", "200 has no unit"),
        ("design general-honeycomb --vary t=0.1:200um --maximize E1", "0.1 has no unit"),
        ("sweep square --es 70GPa,200,3000MPa", "200 has no unit and is read as GPa"),
        ("sweep square --es 1 --density 10:30%", "10 has no unit and is read as a fraction"),
        ("sweep cell.yaml --set theta=10:40deg", "10 has no unit and is read as radians"),
        ("homogenize cell.yaml --set theta=20", "theta=20deg"),
        ("homogenize reentrant --set alpha=pi/3", "alpha is a number of degrees"),
        ("homogenize octet --density 20", "0.2 or 20%"),
        ("homogenize bcc octet kelvin cubic --density 0.1", "--es 1"),
        ("homogenize square octet --columns S11", "different cells"),
        ("design octet --vary density=0.1:0.2 --maximize E1", "different densities"),
    ],
)
def test_one_warning(lattice, write, line, words):
    write(honeycomb("30 deg"))
    run = lattice(line)
    assert run.status == 0
    assert words in run.err
    assert run.err.count("warning:") == 1


@pytest.mark.parametrize(
    "line",
    [
        "sweep honeycomb --lambda 0:50",
        "sweep honeycomb --density 0.1 --phi 0,1",
        "sweep general-honeycomb --set t=20um:0.1mm",
        "sweep general-honeycomb --set t=0.1:0.2mm",
        "sweep square --es 70:110GPa",
        "sweep reentrant --set alpha=70:80deg --angle 10:20deg --points 2",
        "homogenize square honeycomb --columns E1",
        "homogenize bcc octet --density 0.1 --es 1",
        "homogenize bcc octet --density 0.1 --columns nu12",
    ],
)
def test_no_warning(lattice, line):
    run = lattice(line)
    assert (run.status, run.err) == (0, "")


def test_built_in_cells_have_no_slips():
    for name in catalogue.names():
        assert plan(name, {}, {}).heading.problems == ()


def test_a_step_that_does_not_fit_for_want_of_a_unit(lattice):
    run = lattice("sweep general-honeycomb --set t=20:100um:10um")
    assert run.status == 2
    assert "as in 20um" in run.err


def test_percentages():
    found = sweep("octet", density="10%:30%:10%,45 %")
    assert found.relative_density == pytest.approx([0.1, 0.2, 0.3, 0.45])


@pytest.mark.parametrize("cell", ["kelvin", "reentrant-rigid"])
def test_the_unit_of_dimensionless_moduli(cell):
    real = homogenize(cell, density=0.1, es=1).constants["E1"]
    own = homogenize(cell, density=0.1).constants["E1"]
    assert _modulus_units(plan(cell, {}, {"density": 0.1})) == pytest.approx([real / own])


@pytest.mark.parametrize(
    ("column", "units"),
    [
        ("E1", "MPa in a, GPa in b"),
        ("length", "mm in a, cm in b"),
        ("es", "mm in a, cm in b"),
        ("mass_density", "kg/m^3 in a, g/cm^3 in b"),
    ],
)
def test_columns_that_mix_units(lattice, write, column, units):
    write(GRID.format("mm", "MPa", "kg/m^3"), "a.yaml")
    write(GRID.format("cm", "GPa", "g/cm^3"), "b.yaml")
    assert units in lattice(f"homogenize a.yaml b.yaml --columns {column}").err
    assert lattice(f"homogenize a.yaml a.yaml --columns {column}").err == ""
    assert lattice("homogenize a.yaml b.yaml --columns nu12").err == ""


def test_a_column_of_degrees_and_radians(lattice, write):
    write(honeycomb("30 deg"))
    run = lattice("homogenize cell.yaml general-honeycomb --columns theta")
    assert "radians in cell, degrees in general-honeycomb" in run.err


def test_a_parameter_is_not_the_option(lattice, write, figure):
    write(GRID.format("mm", "MPa", "kg/m^3"))
    assert "thickness h = 5 mm" in lattice("homogenize cell.yaml").out
    assert figure("sweep cell.yaml --set es=5,10").axes[0].get_xlabel() == "es (mm)"
    assert figure("sweep square --es 5,10").axes[0].get_xlabel() == "$E_s$"
    cell = parse_cell(honeycomb(0.5).replace("theta", "es"))
    found = design(cell, vary={"es": (0.2, 0.8)}, targets=["es=0.3"], es=2)
    assert found.values == pytest.approx({"es": 0.3})


def test_degrees_are_shown_and_radians_are_kept(lattice, write, figure):
    write(honeycomb("30 deg, r: 2, arc: r*theta"))
    assert "theta = 30°" in lattice("homogenize cell.yaml").out
    assert plan("cell.yaml", {}, {}).heading.angles == ("theta",)
    assert lattice("homogenize cell.yaml --columns theta").out.split()[:3] == ["theta", "(°)", "30"]
    assert float(lattice("homogenize cell.yaml --format csv").rows[0]["theta"]) == pytest.approx(
        np.pi / 6
    )
    line = "sweep cell.yaml --set theta=10deg,20deg --columns ν12"
    axes = figure(line).axes[0]
    assert axes.lines[0].get_xdata() == pytest.approx([10, 20])
    assert axes.get_xlabel() == r"$\theta$ (°)"
    polar = figure(f"{line} --polar").axes[0]
    assert polar.lines[0].get_xdata() == pytest.approx(np.radians([10, 20]))


def test_a_design_keeps_its_degrees(lattice, write, tmp_path):
    write(honeycomb("30 deg"))
    run = lattice("design cell.yaml --vary theta=10deg:40deg --minimize theta --save out.yaml")
    assert "theta = 10°" in run.out
    assert "theta: 10 deg" in (tmp_path / "out.yaml").read_text()
    found = design("reentrant", vary={"alpha": "60deg:90deg"}, targets=["alpha=70deg"])
    assert found.values["alpha"] == pytest.approx(70)


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ("reentrant", "alpha"),
        ("reentrant-rigid", "alpha"),
        ("reentrant-3d", "alpha"),
        ("general-honeycomb", "theta"),
    ],
)
def test_built_in_cells_accept_degrees(lattice, cell, name):
    bare = lattice(f"sweep {cell} --set {name}=60:75:5")
    assert len(bare.rows) == 4
    assert lattice(f"sweep {cell} --set {name}=60deg:75°:5deg") == bare


@pytest.mark.parametrize("angle", ["theta*deg", "pi*theta/180", "(90 - theta)*deg", "theta/2 deg"])
def test_a_number_of_degrees_may_carry_its_unit(angle):
    cell = parse_cell(honeycomb(30, angle.replace("theta/2", "(theta/2)")))
    assert homogenize(cell, {"theta": "40deg"}).parameters["theta"] == 40
    found = homogenize(cell, {"theta": "0.5 rad"}, angle="0.5 rad").parameters
    assert [found["theta"], found["angle"]] == pytest.approx([np.degrees(0.5)] * 2)


def test_printed_names_are_read(lattice):
    printed = lattice("homogenize oblique --format csv --columns 'Λ,φ,ν12,η1,12,η12,2,ν_min,E₁'")
    assert list(printed.rows[0]) == ["lambda", "phi", "nu12", "eta1_12", "eta12_2", "nu_min", "E1"]
    assert "'nu12'" in lattice("homogenize square --columns v12").err
    assert "lame_lambda" in lattice("homogenize square --columns λ").err
    found = design("honeycomb", vary={"lambda": (1, 50)}, targets=["ν12=0.5"], minimize="Λ")
    assert found.result.constants["nu12"] == pytest.approx(0.5)


def test_a_parameter_in_degrees_that_also_reaches_a_sine_bare_is_warned_of():
    cell = {
        "parameters": {"alpha": 2},
        "basis": [[1, 0], ["0.1*sin(2.5*alpha)", "1 + sin(alpha*deg)"]],
        "nodes": {"O": [0, 0]},
        "beams": [["O", "O", [1, 0]], ["O", "O", [0, 1]]],
    }
    assert homogenize(cell).warnings == []
    [warning] = homogenize(cell, {"alpha": 60}).warnings
    assert "60 in alpha looks like degrees" in warning
