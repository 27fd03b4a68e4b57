"""The conditions under which a cell keeps the layout that it has at the formula's point.

Whether a beam is upright decides its default `up`. Whether a strut runs straight through a node
decides the default length and the joint zones. Each is so where the sine of an angle is small.
"""

from typing import Any, NamedTuple

import numpy as np
import sympy

from ...language.joining.struts import MOST_KINK, STRAIGHT
from ...language.orientation import MOST_UPRIGHT, UPRIGHT, fold_of, tilt
from ...language.placing import Layout
from ...language.template import Instance, Template
from ...mechanics.arrays import Array, Indices, Mask, cross, dot, norm

SHORT = 60  # operations in an expression that is worth simplifying


class Angle(NamedTuple):
    """It is negligible if its sine is below `rounding`, which is kept from `least` to `most`."""

    sine: Any
    rounding: Any  # what the cell's `tolerance` allows, if it gives one
    least: float
    most: float


def same_layout(template: Template, layout: Layout, like: Layout) -> Mask:
    """The points of a batch at which every decision that bears on the moduli is as in `like`."""
    same = np.ones(1, dtype=bool)
    if _struts_matter(template):
        same = same & (layout.straight == like.straight).all(axis=1)
    if layout.upright is not None and like.upright is not None:
        same = same & (layout.upright == like.upright)[:, _turnable(template)].all(axis=1)
    return same


def layout_conditions(template: Template, exact: Instance, like: Instance) -> list[Any]:
    """Expressions that are all positive only where the layout is that of `like`."""
    given = template.description.lengths.get("tolerance")
    tolerance = exact.scope.stretched(exact.scope(given))[0] if given else None
    found = []
    if _struts_matter(template):
        found += _strut_conditions(template, exact, like, tolerance)
    if like.layout.upright is not None:
        found += _upright_conditions(template, exact, like, tolerance)
    return [condition for condition in found if condition.free_symbols]


def _struts_matter(template: Template) -> bool:
    description = template.description
    if "joint_radius" in description.lengths:
        return True
    if "length" in description.lengths:
        return False
    return any(section.kind == "dimensionless" for section in description.sections)


def _turnable(template: Template) -> Indices:
    """The beams that take the default `up`, and whose section is not round."""
    frame = template.description.frame
    unequal = np.array([fold_of(section) > 0 for section in template.description.sections])
    return np.setdiff1d(np.flatnonzero(unequal[frame.section]), frame.oriented)


def _strut_conditions(
    template: Template, exact: Instance, like: Instance, tolerance: Any
) -> list[Any]:
    elbows = template.joints.elbows
    outward = exact.cell.vectors[0][elbows.beams] * elbows.signs[..., None]
    kinks = elbows.kinks(like.cell.vectors)[0]
    found = []
    for pair, kink, straight in zip(outward, kinks, like.layout.straight[0], strict=True):
        rounding = None if tolerance is None else tolerance * (1 / norm(pair)).sum()
        angle = Angle(sine=_sine(pair), rounding=rounding, least=STRAIGHT, most=MOST_KINK)
        found += _same_side(angle, straight, kink)
        if straight:  # and not folded back
            found.append(sympy.factor(-dot(pair[:1], pair[1:])[0]))
    return found


def _upright_conditions(
    template: Template, exact: Instance, like: Instance, tolerance: Any
) -> list[Any]:
    assert like.layout.upright is not None
    vectors = template.written_vectors(exact.cell.basis, exact.cell.nodes)[0]
    tilts = tilt(template.written_vectors(like.cell.basis, like.cell.nodes))[0]
    found = []
    for beam in _turnable(template):
        pair = np.array([vectors[beam], sympy.sympify([0, 0, 1])])
        rounding = None if tolerance is None else 2 * tolerance / norm(pair)[0]
        angle = Angle(sine=_sine(pair), rounding=rounding, least=UPRIGHT, most=MOST_UPRIGHT)
        found += _same_side(angle, like.layout.upright[0, beam], tilts[beam])
    return found


def _sine(pair: Array) -> Any:
    """|a × b|/(|a| |b|)."""
    normal = cross(pair[:1], pair[1:])
    square = sympy.factor(dot(normal, normal)[0] / dot(pair, pair).prod())
    if sympy.count_ops(square) < SHORT:
        square = sympy.trigsimp(square)
    return sympy.sqrt(square)


def _same_side(angle: Angle, negligible: bool, size: float) -> list[Any]:
    """What keeps an angle of this size on its side of the threshold."""
    least = sympy.Rational(str(angle.least))
    most = sympy.Rational(str(angle.most))
    if negligible:
        if angle.rounding is None or size < angle.least:
            return [least - angle.sine]
        return [angle.rounding - angle.sine, most - angle.sine]
    if angle.rounding is None:
        return [angle.sine - least]
    if size > angle.most:
        return [angle.sine - most]
    return [angle.sine - least, angle.sine - angle.rounding]
