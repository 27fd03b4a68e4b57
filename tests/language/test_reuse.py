"""A loaded cell keeps its geometry between calls, and no result may depend on that."""

import pickle

import numpy as np
import pytest
from support import read

from lattice_cli import CellError, homogenize, load

# Each parameter reaches the cell by another way. `far` moves a node only through `near`.
CELL = """\
parameters:
  {{far: {far}, near: far/2, skew: {skew}, zone: {zone}, l: {l}, twist: {twist}, bow: {bow},
  w: {w}, limit: {{value: 3*w, max: 1}}}}
require: [w < l]
length: l
joint_radius: zone
basis: [[1, 0, 0], [skew, 1, 0], [0, 0.1, 1]]
nodes: {{A: [0, 0, 0], B: [near, 0.4, 0.55]}}
materials: {{m: {{E: 1, nu: 0.3}}}}
sections: {{s: {{shape: rectangle, width: w, depth: 0.03}}}}
beams:
  - {{from: B, to: A, up: [1, twist, 0]}}
  - {{from: B, to: A, shift: [1, 0, 0], {shape}}}
  - [B, A, [0, 1, 0]]
  - [B, A, [0, 0, 1]]
"""
WRITTEN = {"far": 0.9, "skew": 0.2, "zone": 0.02, "l": 1, "twist": -0.5, "bow": 0.3, "w": 0.05}


def cell_at(shape="arc: bow", **values):
    return read(CELL.format(shape=shape, **WRITTEN | values))


@pytest.mark.parametrize("shape", ["arc: bow", "up: [bow, 1, 0]"])
def test_a_value_that_is_set_is_as_if_it_were_written(shape):
    cell = cell_at(shape)
    for name, value in [*WRITTEN.items(), ("w", 0.06)]:
        found = homogenize(cell, {name: 1.3 * value})
        expected = homogenize(cell_at(shape, **{name: 1.3 * value}))
        np.testing.assert_allclose(found.stiffness, expected.stiffness, rtol=1e-9, atol=1e-16)
        assert found.length == pytest.approx(expected.length)
        assert found.relative_density == pytest.approx(expected.relative_density)
        assert found.parameters == pytest.approx(expected.parameters)


def test_other_studies_leave_the_cell_as_it_was():
    cell = cell_at()
    before = homogenize(cell).to_dict()
    homogenize(cell, size=3, repeat=2, jitter=0.01)
    load(cell, stress=[1, 0, 0, 0, 0, 0]).displacements[...] = 7
    assert homogenize(cell).to_dict() == before
    assert homogenize(pickle.loads(pickle.dumps(cell))).to_dict() == before


@pytest.mark.parametrize(
    ("values", "words"), [({"w": 0.4}, "limit must be at most 1"), ({"l": 0.01}, "w < l")]
)
def test_what_a_value_touches_is_checked_again(values, words):
    with pytest.raises(CellError, match=words):
        homogenize(cell_at(), values)
