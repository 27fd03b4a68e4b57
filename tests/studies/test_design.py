import json
from dataclasses import replace

import numpy as np
import pytest
from closed_forms import reentrant
from support import SQUARE, read

from lattice_cli import design, homogenize, sweep
from lattice_cli.language.rewriting import with_values
from lattice_cli.studies.design import trials
from lattice_cli.studies.solving import solve as solve_batch


def test_one_target(lattice):
    line = "design honeycomb --phi 1 --target nu12=0.5 --vary lambda=0:50 --format json"
    found = lattice(line).json
    assert (found["parameters"]["lambda"], found["reached"]) == (
        pytest.approx(48**0.5, rel=1e-12),
        True,
    )
    assert found["targets"][0]["range"] == pytest.approx([0, 2500 / 2548])
    assert lattice(line).json == found
    assert lattice(line.replace("json", "csv")).rows[0]["nu12"] == "0.5"


def test_two_targets_with_two_variables():
    wanted = reentrant(13, 1, 70)
    targets = [f"{name}={float(wanted[name])!r}" for name in ("E2", "nu12")]
    found = design(
        "reentrant", {"phi": 1}, targets=targets, vary={"alpha": (60, 90), "lambda": "1:50"}
    )
    assert [found.result.constants[name] for name in ("E2", "nu12")] == pytest.approx(
        [wanted["E2"], wanted["nu12"]], rel=1e-10
    )
    assert {"alpha": pytest.approx(70), "lambda": pytest.approx(13)} in [
        found.values,
        *found.others,
    ]


def test_further_solutions_are_reported():
    found = design("reentrant", {"phi": 1}, targets=["nu12=-3"], vary={"alpha": (60, 90)})
    cosines = np.roots([-400 + 3 * 400, -400, 36])  # of -(Θ - 12) c (1 + c) = -3 (Θ c² + 12 s²)
    assert [one["alpha"] for one in (found.values, *found.others)] == pytest.approx(
        np.degrees(np.arccos(cosines))
    )


def test_a_target_out_of_reach_exits_3(lattice, tmp_path):
    run = lattice("design triangular --target nu12=0.5 --vary lambda=0:50 --save out.yaml")
    assert (run.status, (tmp_path / "out.yaml").exists()) == (3, False)
    assert "closest point is lambda = 50" in run.err
    assert "0.204633 to 0.331235" in run.out


def test_an_optimum_under_a_bound_beats_a_fine_grid():
    ranges = {"t": "0.1:2", "theta": "-20:60"}
    found = design(
        "general-honeycomb",
        targets=["E1>=0.2 GPa", "G12>50"],
        minimize="relative_density",
        vary=ranges,
    )
    grid = sweep("general-honeycomb", ranges, points=150)
    best = grid.relative_density[
        (grid.constants["E1"] >= 200) & (grid.constants["G12"] >= 50)
    ].min()
    assert found.result.relative_density <= best
    assert [outcome.value for outcome in found.targets] == pytest.approx([200, 50])


def test_an_optimum_stays_within_the_cells_valid_range():
    found = design("reentrant-rigid", minimize="nu12", vary={"alpha": (10, 90)})
    assert found.values["alpha"] == pytest.approx(np.degrees(np.arctan(0.6)), rel=1e-7)


@pytest.mark.parametrize(
    ("cell", "options", "column", "value"),
    [
        ("reentrant", "--vary alpha=60:90 --lambda 6 --theory euler", "nu12", -0.4),
        ("general-honeycomb", "--vary t=100um:2mm --set theta=-10", "E1", 900),
        ("octet", "--vary density=0.01:0.5", "G12", 0.73),
    ],
)
def test_a_saved_cell_gives_its_target_back(lattice, cell, options, column, value):
    assert lattice(f"design {cell} {options} --target {column}={value} --save out.yaml").err == ""
    assert homogenize("out.yaml").constants[column] == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    "parameters",
    [
        "parameters: {a: 1}  # kept\n",
        "Parameters:  # kept\n  a:\n    value: 1 + 0\n    min: 0\n",
        "parameters:\n  b: &one 1\n  a: *one\n",
        "parameters: {<<: {a: 1}}",
    ],
)
def test_values_are_written_into_any_layout(parameters):
    text = with_values(
        read(SQUARE + "sections: {s: {slenderness: a*lambda}}\n" + parameters),
        {"a": 2.5, "lambda": 3.0},
    )
    found = homogenize(read(text)).parameters
    assert (found["a"], found["lambda"], "# kept" in text) == (2.5, 3, "# kept" in parameters)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--target nu12=0", "varies 1 to"),
        ("--vary alpha=60:90", "needs a goal"),
        ("--vary alpha=60:90 --target nu=0", "no column 'nu'"),
        ("--vary alpha=60:90 --target E1", "in quotes"),
        ("--vary lambda --target E1=1", "needs a range"),
        ("--vary alpha=60:90 --lambda 1:2 --target E1=1", "only --vary"),
    ],
)
def test_slips(lattice, options, words):
    run = lattice(f"design reentrant {options}")
    assert (run.status, words in run.err) == (2, True)


@pytest.fixture
def stand_in(monkeypatch):
    """For the solid: beams that are 4 less slender, and end at lambda = 9. Lists the solves."""
    solves = []

    def solve(study, inputs, progress):
        solves.append(inputs)
        beams = replace(study, heading=study.heading._replace(model="beams"))
        solution = solve_batch(beams, inputs | {"lambda": inputs["lambda"] - 4})
        if inputs["lambda"][0] < 9:
            solution.status[0] = "the struts merge"
        return solution

    monkeypatch.setattr(trials, "solve", solve)
    return solves


def test_a_guided_optimum_is_the_true_one(stand_in):
    goals = {"targets": ["nu12=-3.5", "relative_density<=0.3"], "maximize": "G12"}
    exact = design("reentrant", vary={"alpha": (60, 80), "lambda": (6, 36)}, **goals)
    found = design(
        "reentrant", vary={"alpha": (60, 80), "lambda": (10, 40)}, model="solid", **goals
    )
    assert found.reached
    assert found.solves == len(stand_in) < 30
    assert found.objective.value == pytest.approx(exact.objective.value, rel=2e-3)
    assert found.result.relative_density <= 0.3


def test_a_guided_design_recovers_from_a_refused_first_guess(stand_in):
    wanted = float(homogenize("honeycomb", {"lambda": 5.5}).constants["E1"])
    found = design("honeycomb", vary={"lambda": (5, 50)}, targets=[f"E1={wanted}"], model="solid")
    assert stand_in[0]["lambda"] < 9
    assert (found.reached, found.refusal) == (True, "the struts merge")
    assert found.values["lambda"] == pytest.approx(9.5, rel=1e-3)
    assert found.solves < 20


def test_a_guided_design_stops_at_the_solids_limit(lattice, stand_in):
    run = lattice("design honeycomb --model solid --vary lambda=5:50 --target E1=5 --format json")
    found = json.loads(run.out)
    assert (run.status, found["solves"] < 20) == (3, True)
    assert found["values"]["lambda"] == pytest.approx(9, abs=0.2)


def test_a_solid_that_is_refused_everywhere_says_why(lattice, stand_in):
    run = lattice("design honeycomb --model solid --vary lambda=5:8 --maximize E1")
    assert (run.status, "the struts merge" in run.err) == (1, True)


def test_a_solid_design_is_a_true_solve(lattice):
    line = "design honeycomb --model solid --tolerance 0.01 --vary density=0.05:0.4"
    found = lattice(
        f"{line} --es 1 --target E1>=0.02 --minimize relative_density --format json"
    ).json
    direct = homogenize("honeycomb", model="solid", tolerance=0.01, es=1, **found["values"])
    beams = homogenize("honeycomb", es=1, **found["values"])
    assert found["targets"][0]["value"] == pytest.approx(direct.constants["E1"], rel=1e-9)
    assert 0.02 <= direct.constants["E1"] < 0.0201
    assert beams.constants["E1"] < 0.019
    assert 1 < found["solves"] < 15
