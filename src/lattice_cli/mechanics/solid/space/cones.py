"""Finite elements for a solid that can be seen whole from one point.

Each element is the cone from that point to a curved triangle y(ξ, η) of the surface:

    x = q y(ξ, η),    0 ≤ q ≤ 1,    u = Σ R_a(q) S_m(ξ, η) u_ma.

With the rows g of the inverse of [y, ∂y/∂ξ, ∂y/∂η], and its determinant J,

    ∇(R S) = R' (S g_q) + (R/q) (S_ξ g_ξ + S_η g_η),    dV = q² J dq dξ dη.

So every integral is one over q times one over the triangle, and only the surface needs a mesh.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...arrays import Array


def gauss(count: int) -> tuple[Array, Array]:
    """Gauss's points and weights on 0 to 1."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def lobatto(order: int) -> Array:
    """Lobatto's points on 0 to 1, at which polynomials interpolate well."""
    inner = legendre.Legendre.basis(order).deriv().roots()
    return np.concatenate([[0.0], (np.sort(inner.real) + 1) / 2, [1.0]])


class Triangle:
    """Lagrange polynomials S of one order on the triangle ξ, η ≥ 0, ξ + η ≤ 1.

    Points are given by their barycentric coordinates (1 − ξ − η, ξ, η).
    """

    def __init__(self, order: int) -> None:
        self.order = order
        self._powers = np.array([(i, j) for i in range(order + 1) for j in range(order + 1 - i)])
        # Blyth and Pozrikidis's nodes, which are Lobatto's along each side.
        steps = np.column_stack([order - self._powers.sum(axis=1), self._powers])
        spaced = lobatto(order)[steps]
        self.nodes = spaced + (1 - spaced.sum(axis=1, keepdims=True)) / 3
        self.nodes[steps == 0] = 0.0
        # The nodes with η and 1 − ξ − η exchanged, which turns the triangle over.
        self.mirrored = np.lexsort((steps[:, 0], steps[:, 1]))
        self._to_lagrange = np.linalg.inv(self._monomials(self.nodes)[0])
        # The quadrature is a square of Gauss points, folded into the triangle.
        line, weights = gauss(order + 2)
        xi = line.repeat(len(line))
        eta = np.outer(1 - line, line).ravel()
        self.weights = np.outer(weights * (1 - line), weights).ravel()
        self.shapes = self.shapes_at(np.column_stack([1 - xi - eta, xi, eta]))

    def shapes_at(self, points: Array) -> Array:
        """S, S_ξ and S_η at points (..., 3), as (3, ..., nodes)."""
        return self._monomials(points) @ self._to_lagrange

    def values(self, points: Array) -> Array:
        return self.shapes_at(points)[0]

    def _monomials(self, points: Array) -> Array:
        i, j = self._powers.T
        x = points[..., 1:2] - 1 / 3
        y = points[..., 2:3] - 1 / 3
        along_xi = i * x ** np.maximum(i - 1, 0) * y**j
        along_eta = j * x**i * y ** np.maximum(j - 1, 0)
        return np.array([x**i * y**j, along_xi, along_eta])


triangle = cache(Triangle)


class Ray(NamedTuple):
    """Piecewise polynomials R(q) that vanish at the apex. Only the last is not 0 at the surface."""

    products: Array  # (2, 2, R, R): ∫ f g q² dq, where f and g are each R' or R/q
    surface_slopes: Array  # (R,), R' at q = 1


def ray(breaks: list[float], orders: list[int]) -> Ray:
    """Layers between `breaks`, from 0 to 1, each with its own order."""
    size = sum(orders) + 1
    products = np.zeros((2, 2, size, size))
    first = 0
    for low, high, order in zip(breaks[:-1], breaks[1:], orders, strict=True):
        coefficients = np.linalg.inv(legendre.legvander(2 * lobatto(order) - 1, order))
        slopes = legendre.legder(coefficients) * 2 / (high - low)
        points, weights = gauss(order + 1)
        q = low + (high - low) * points
        values = legendre.legval(2 * points - 1, coefficients)
        factors = np.array([q * legendre.legval(2 * points - 1, slopes), values])
        own = slice(first, first + order + 1)
        products[..., own, own] += np.einsum("xap,ybp,p->xyab", factors, factors, weights) * (
            high - low
        )
        first += order
    surface_slopes = np.zeros(size)
    surface_slopes[own] = legendre.legval(1.0, slopes)
    return Ray(products=products[..., 1:, 1:], surface_slopes=surface_slopes[1:])


def lame(poisson: float) -> tuple[float, float]:
    """λ and μ for a unit Young's modulus."""
    return poisson / ((1 + poisson) * (1 - 2 * poisson)), 1 / (2 * (1 + poisson))


def jacobians(nodes: Array, shapes: Array) -> Array:
    """[y, ∂y/∂ξ, ∂y/∂η] as columns, (..., points, 3, 3), for nodes of shape (..., nodes, 3)."""
    return np.einsum("dpm,...mi->...pid", shapes, nodes)


def cone_stiffness(nodes: Array, element: Triangle, along: Ray, poisson: float) -> Array:
    """K of one cone. The unknowns run over the nodes, then over x, y and z, then over R."""
    jacobian = jacobians(nodes, element.shapes)
    rows = np.linalg.inv(jacobian)
    radial = np.einsum("pm,pi->pmi", element.shapes[0], rows[:, 0])
    lateral = np.einsum("dpm,pdi->pmi", element.shapes[1:], rows[:, 1:])
    gradients = np.stack([radial, lateral], axis=1).reshape(len(rows), -1)
    weights = element.weights * np.linalg.det(jacobian)
    count = len(nodes)
    # ∫ ∂_i S_m ∂_j S_n, and from it λ ∂_i ∂_j + μ ∂_j ∂_i + μ δ_ij ∂_k ∂_k.
    pairs = ((gradients.T * weights) @ gradients).reshape(2, count, 3, 2, count, 3)
    lam, mu = lame(poisson)
    laplace = np.einsum("xmkynk,ij->xmiynj", pairs, np.eye(3))
    energy = lam * pairs + mu * (pairs.swapaxes(2, 5) + laplace)
    stiffness = np.tensordot(energy, along.products, axes=([0, 3], [0, 1]))  # (m, i, n, j, a, b)
    size = count * 3 * len(along.surface_slopes)
    return stiffness.transpose(0, 1, 4, 2, 3, 5).reshape(size, size)


def surface_stress(
    nodes: Array, motions: Array, element: Triangle, along: Ray, poisson: float
) -> Array:
    """The stress tensors at the nodes of the surface triangles, (triangles, nodes, cases, 3, 3).

    `nodes` has the shape (triangles, nodes, 3), and `motions` (triangles, nodes, 3, R, cases).
    """
    shapes = element.shapes_at(element.nodes)
    rows = np.linalg.inv(jacobians(nodes, shapes))
    outward = np.einsum("tmiac,a->tmic", motions, along.surface_slopes)
    lateral = np.einsum("dpm,tmic->dtpic", shapes[1:], motions[..., -1, :])
    gradient = np.einsum("dtpic,tpdj->tpcij", np.array([outward, *lateral]), rows)
    lam, mu = lame(poisson)
    dilatation = np.trace(gradient, axis1=-2, axis2=-1)[..., None, None]
    return lam * dilatation * np.eye(3) + mu * (gradient + gradient.swapaxes(-1, -2))
