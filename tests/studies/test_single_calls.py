"""One call of `homogenize` puts off its costly fields, and nothing but the clock can tell."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest

from lattice_cli import homogenize, load_cell, sweep

CASES = [
    ("honeycomb", {"lambda": 12}),
    ("reentrant", {"alpha": 40}),
    ("oblique", {}),
    ("general-honeycomb", {"h": 4.9, "theta": -29}),  # its beams nearly meet, which is warned of
    ("octet", {"lambda": np.inf}),
]


@pytest.mark.parametrize(("name", "parameters"), CASES)
@pytest.mark.parametrize(
    "fields_of",
    [
        vars,
        dataclasses.asdict,
        lambda result: vars(dataclasses.replace(result)),
        lambda result: vars(copy.copy(result)),
        lambda result: vars(copy.deepcopy(result)),
        lambda result: vars(pickle.loads(pickle.dumps(result))),
    ],
)
def test_a_fresh_result_has_every_field_of_a_sweeps(name, parameters, fields_of):
    cell = load_cell(name)
    expected = fields_of(sweep(cell, parameters)[0])
    np.testing.assert_equal(fields_of(homogenize(cell, parameters)), expected)


@pytest.mark.parametrize(("name", "parameters"), CASES[:2])
def test_changing_a_result_or_its_inputs_changes_nothing_else(name, parameters):
    cell = load_cell(name)
    expected = sweep(cell, parameters)[0]
    given = {key: np.array([float(value)]) for key, value in parameters.items()}
    result = homogenize(cell, given)
    for values in given.values():
        values *= 2
    result.stiffness[:] = 7
    result.compliance[:] = 7
    result.constants.update(dict.fromkeys(result.constants, 7.0))
    homogenize(cell, given)
    for field in ("heading", "symmetry", "isotropic", "averages", "extremes"):
        np.testing.assert_equal(getattr(result, field), getattr(expected, field))
    assert homogenize(cell, parameters).to_dict() == expected.to_dict()


def test_a_waiting_result_is_frozen_and_knows_its_names():
    result = homogenize("square")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.symmetry = "isotropic"
    with pytest.raises(AttributeError, match="symetry"):
        _ = result.symetry
    assert result.symmetry == "cubic"
