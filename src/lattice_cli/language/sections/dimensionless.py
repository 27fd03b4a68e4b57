"""Dimensionless sections, given by a slenderness λ and a shear coefficient φ.

The radius of gyration is r = √(J/A) = l/λ, so that

    EA : GA : EJ = 1 : 1/φ² : r²,    and in space GJt = torsion × EJ.

The unit is the first section's EA. It is that of a wall as deep as the plate in the plane,
and of a round strut in space. Given the solid's modulus, the stiffnesses are real ones.
"""

from typing import NamedTuple

import numpy as np

from ...mechanics.arrays import Array, stack
from ...mechanics.shapes import Shape
from ..quantities.expressions import parse
from ..quantities.quantity import Quantity
from ..quantities.scope import Scope
from .properties import Assumptions, Properties
from .section import Section

NU_S = Quantity(expression=parse("nu_s", ["nu_s"]), path=())


class Size(NamedTuple):
    relative_area: Array  # (P,)
    gyration: Array  # (P,), the radius r
    width: Array  # (P,): √12 r of a wall, or the diameter 4r of a strut


def dimensionless_section(
    scope: Scope, section: Section, first: Section, assumed: Assumptions
) -> Properties:
    """`first` is the cell's first section, which the others are measured against."""
    plane = assumed.dimension == 2
    size = _size(scope, section, assumed, may_vanish=section is not first)
    first_size = size if section is first else _size(scope, first, assumed, may_vanish=False)
    if plane:
        first_area = first_size.width * assumed.wall_depth
    else:
        first_area = scope.number("pi/4") * first_size.width**2
    share = size.relative_area / first_size.relative_area
    area = _times(share, first_area)

    if assumed.solid_modulus is None:
        axial = share
    else:
        axial = _times(share, assumed.solid_modulus * first_area)
    ratios = _stiffness_ratios(scope, section, size.gyration, assumed)
    stiffness = stack([_times(axial, ratio) for ratio in ratios])
    if scope.exact:
        return Properties(stiffness=stiffness, area=area)

    moment = area * size.gyration**2
    shape = Shape(
        area=area,
        moment=moment,
        moment2=moment,
        width=size.width,
        depth=area / size.width if plane else size.width,
        round=not plane,
    )
    return Properties(
        stiffness=stiffness,
        area=area,
        shape=shape,
        young=1 / first_area if assumed.solid_modulus is None else assumed.solid_modulus,
        poisson=scope.array(scope.values["nu_s"]),
        density=assumed.sizing.density,
        yield_stress=_yield_stress(shape, assumed),
    )


def _yield_stress(shape: Shape, assumed: Assumptions) -> Array | None:
    """A strut whose area does not match its slenderness has no fibres that could yield."""
    given = assumed.sizing.yield_stress
    if given is None:
        return None
    is_true = shape.is_true()
    if is_true.all():
        return given
    if not is_true.any():
        return None
    return np.where(is_true, given, np.nan)


def _size(scope: Scope, section: Section, assumed: Assumptions, may_vanish: bool) -> Size:
    given = section.given
    area = scope.number("1")
    if "area" in given:
        area = scope.positive(given["area"], limits=may_vanish)
    length = scope.positive(given["length"]) if "length" in given else assumed.length
    gyration = _over(length, scope.positive(given["slenderness"], limits=True), scope)
    if assumed.sizing.girth is not None:
        gyration = gyration * assumed.sizing.girth
    width = gyration * scope.number("sqrt(12)" if assumed.dimension == 2 else "4")
    return Size(relative_area=area, gyration=gyration, width=width)


def _stiffness_ratios(
    scope: Scope, section: Section, gyration: Array, assumed: Assumptions
) -> list[Array]:
    """The stiffness of each mode over the section's own EA."""
    one = scope.number("1")
    phi = 0 * one if assumed.euler else scope.positive(section.given["phi"], limits=True)
    axial = 1 / (1 - scope(NU_S) ** 2) if assumed.plane_strain else one
    shear = _over(one, phi**2, scope)
    bending = axial * gyration**2
    if assumed.dimension == 2:
        return [axial, shear, bending]
    torsion = _times(scope.positive(section.given["torsion"], limits=True), bending)
    return [axial, shear, bending, torsion, shear, bending]


def _over(a: Array, b: Array, scope: Scope) -> Array:
    """a/b for a > 0, where an exact a/0 is inf too."""
    if scope.exact and b[0] == 0:
        return scope.number("inf")
    return a / b


def _times(factor: Array, value: Array) -> Array:
    """factor × value, where a factor of 0 leaves nothing even of inf."""
    if np.count_nonzero(factor) == factor.size:
        return factor * value
    return np.where(factor == 0, factor, factor * value)
