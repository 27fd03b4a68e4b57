"""Engineering constants, from the compliance S.

    E_i = 1 / S_ii    G_ij = 1 / S_ss    ν_ij = −S_ji / S_ii    η_a_b = S_ab / S_bb

Here s is the place of the shear ij in Voigt order, and η couples a shear with a normal strain.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from . import voigt
from .elasticity import Elasticity, Leading


class Ratio(NamedTuple):
    """sign × S[row, column] / S[column, column]; without a row, 1 / S[column, column]."""

    row: int | None
    column: int
    sign: int = 1


@cache
def definitions(dimension: int) -> Mapping[str, Ratio]:
    """Every constant but K. ν_ij and η_a_b are strains per unit of the strain that is loaded."""
    labels = voigt.labels(dimension)
    normal = {str(i + 1): i for i in range(dimension)}
    shear = {label: i for i, label in enumerate(labels) if i >= dimension}
    table = {f"E{name}": Ratio(row=None, column=i) for name, i in normal.items()}
    table |= {f"G{name}": Ratio(row=None, column=i) for name, i in shear.items()}
    for i, j in sorted(voigt.PAIRS[dimension][dimension:]):
        table[f"nu{i + 1}{j + 1}"] = Ratio(row=j, column=i, sign=-1)
        table[f"nu{j + 1}{i + 1}"] = Ratio(row=i, column=j, sign=-1)
    for rows, columns in ((normal, shear), (shear, normal)):
        for a, row in rows.items():
            for b, column in columns.items():
                table[f"eta{a}_{b}"] = Ratio(row=row, column=column)
    return table


def constant_names(dimension: int) -> list[str]:
    return [*definitions(dimension), "K"]


def tensors_and_constants(solid: Elasticity) -> tuple[Array, Array, dict[str, Array]]:
    """C, S and the constants. K is 1 over the dilatation under unit hydrostatic stress."""
    compliance = solid.compliance()
    inverses = compliance.diagonal().inverse()
    moduli = inverses.limit() + 0.0  # no negative zero
    ratios = compliance.times(inverses).limit() + 0.0
    constants = {}
    for name, (row, column, sign) in definitions(solid.dimension).items():
        value = moduli[:, 0, column] if row is None else ratios[:, row, column]
        constants[name] = value if sign > 0 else 0.0 - value
    pressure = voigt.hydrostatic(solid.dimension)[None].astype(float)
    constants["K"] = solid.compliance(pressure).entry(0, 0).inverse().limit()
    return solid.stiffness().limit(), compliance.limit(), constants


def compliance_constants(compliance: Array) -> dict[str, float]:
    """The constants of one finite compliance, which a finite specimen may leave unsymmetric."""
    d = voigt.DIMENSION[len(compliance)]
    constants = {}
    for name, (row, column, sign) in definitions(d).items():
        numerator = 1 if row is None else sign * compliance[row, column]
        constants[name] = float(numerator / compliance[column, column]) + 0.0  # no negative zero
    constants["K"] = float(1 / compliance[:d, :d].sum())
    return constants


class _Isotropic(NamedTuple):
    """An isotropic solid, in arrays of shape (P,)."""

    bulk: Array
    shear: Array
    ratio: Array  # G/K, which may have a limit where both are 0 or infinite

    @classmethod
    def limit_of(cls, bulk: Leading, shear: Leading) -> "_Isotropic":
        return cls(bulk=bulk.limit(), shear=shear.limit(), ratio=shear.over(bulk).limit())


def averages(solid: Elasticity) -> dict[str, Array]:
    """The Voigt, Reuss and Hill moduli of a randomly oriented aggregate, and its anisotropy.

    The universal index is 5 G_V/G_R + K_V/K_R − 6 in space, and 2 G_V/G_R + K_V/K_R − 3
    in the plane: zero for an isotropic solid.
    """
    d = solid.dimension
    scale = voigt.mandel_scale(d)
    pressure = voigt.hydrostatic(d)[None].astype(float)
    deviators = np.linalg.svd(pressure).Vh[1:]  # an orthonormal basis of the pure shears
    shears = len(deviators)

    # Voigt averages the stiffness over those, and Reuss the compliance.
    bulk_voigt = solid.stiffness(pressure / d).trace()
    bulk_reuss = solid.compliance(pressure).trace().inverse()
    shear_voigt = solid.stiffness(deviators * scale / np.sqrt(2 * shears)).trace()
    shear_reuss = solid.compliance(deviators / scale * np.sqrt(2 / shears)).trace().inverse()
    upper = _Isotropic.limit_of(bulk_voigt, shear_voigt)
    lower = _Isotropic.limit_of(bulk_reuss, shear_reuss)
    bulk_hill = (upper.bulk + lower.bulk) / 2
    shear_hill = (upper.shear + lower.shear) / 2
    mean = _Isotropic(bulk=bulk_hill, shear=shear_hill, ratio=shear_hill / bulk_hill)

    table = {}
    for name, (bulk, shear, ratio) in {"voigt": upper, "reuss": lower, "hill": mean}.items():
        poisson = d / (d - 1 + 2 * ratio / d) - 1
        table[f"K_{name}"] = bulk
        table[f"G_{name}"] = shear
        table[f"E_{name}"] = 1 / (1 / (d * d * bulk) + (d - 1) / (2 * d * shear))
        table[f"nu_{name}"] = np.where(abs(poisson) < solid.noise, 0.0, poisson)
    shear_spread = shear_voigt.over(shear_reuss).limit()
    bulk_spread = bulk_voigt.over(bulk_reuss).limit()
    index = shears * (shear_spread - 1) + bulk_spread - 1
    table["anisotropy"] = np.where(index < 16 * solid.noise, 0.0, index)
    return table


def isotropic_extras(stiffness: Array, constants: dict[str, Array]) -> dict[str, Array]:
    """The Lamé constants and, in the plane, the solid that behaves so in plane strain.

    That solid has ν = n/(1 + n) and E = e (1 − ν²), where e and n are the plane constants.
    """
    extras = {"lame_lambda": stiffness[..., 0, 1], "lame_mu": constants["G12"]}
    if stiffness.shape[-1] == 3:
        with np.errstate(divide="ignore", invalid="ignore"):
            plane = constants["nu12"]
            poisson = plane / np.where(abs(1 + plane) < 1e-14, 0.0, 1 + plane)
            young = constants["E1"] * (1 - poisson**2)
        extras |= {"E_plane_strain": young, "nu_plane_strain": poisson}
    return extras
