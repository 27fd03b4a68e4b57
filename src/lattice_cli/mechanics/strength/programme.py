"""The linear programme of limit analysis, solved by column generation.

Each station's resultants are a mixture of true points of its yield surface, so the answer is a
lower bound. The dual is a mechanism, whose plastic work is an upper bound. The points that do
that work join the mixture, until the bounds meet.

A point has either normal or shear resultants. The weights of the two kinds add up to the m and
the t of `surfaces`, which lie in a polygon inscribed in m² + t² = 1.
"""

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...errors import AnalysisError
from ..arrays import Array, Indices
from ..shapes import Shape
from .between import UNSEEN, Between
from .surfaces import first_points, is_shear, plastic_work, surface_points

if TYPE_CHECKING:
    from scipy.sparse import csc_array

GAP = 3e-3  # between the bounds, at which the lower one is the answer
SIDES = 16  # of the polygon in a quadrant, which then lacks 1.2e-3 at most
ROUNDS = 100
STEPS = 20  # of the solver in one round, for each constraint
NOTHING = 1e-7  # a factor below this, in units of the weakest capacity, is a mechanism's
SMOOTHING = (0.0, 0.5, 0.85)  # the best mechanism's shares in the blends that are tried


class Programme(NamedTuple):
    """All of the linear programme but the load and the surface points, in units of `force`."""

    forces: "csc_array"  # Bᵀ above R, on the modes that bear force
    balances: int  # the rows of Bᵀ, of which the last are the stress
    shapes: dict[int, Shape]  # by section
    section: Indices  # (stations,)
    capacity: Array  # (stations, modes)
    force: float  # the weakest capacity, times the unit of its deformation in B
    between: Between | None = None  # the sections of shaped beams, which may become stations


class Points(NamedTuple):
    """The points from which the stations' resultants are mixed."""

    station: Indices  # (points,)
    resultants: Array  # (points, modes), over the station's capacities


def greatest_factor(programme: Programme, stress: Array) -> float:
    """The lower bound, once a mechanism shows that it is within GAP of the limit."""
    between = programme.between
    imposed = np.zeros(0, dtype=np.intp)  # of `between`
    if between is not None:
        imposed = between.first
        programme = _with_stations(programme, between, imposed)
    points = _first_points(programme)
    shear = is_shear(programme.capacity.shape[1])
    safe = 0.0
    upper = np.inf
    best = None
    for _ in range(ROUNDS):
        count = len(programme.section)
        lower, rates, forces = _solve(programme, stress, points)
        if lower < NOTHING:
            return 0.0
        if lower == np.inf:
            return lower
        # The dual jumps about from round to round. Blends with the best so far steady it.
        blends = [rates]
        if best is not None:
            best = np.pad(best, ((0, count - len(best)), (0, 0)))
            blends = [share * best + (1 - share) * rates for share in SMOOTHING]
        parts = [points]
        for blend in blends:
            found = _working_points(programme, blend)
            work = float(plastic_work(found, blend).sum())
            if work < upper:
                upper = work
                best = blend
            for kind in (~shear, shear):
                flowing = np.flatnonzero(abs(blend * kind).max(axis=1) > 1e-6 * lower / count)
                parts.append(Points(station=flowing, resultants=found[flowing] * kind))
        if between is None:
            safe = lower
        else:
            usage = between.usage(programme.shapes, forces)
            usage[imposed] = np.minimum(usage[imposed], 1.0)
            safe = max(safe, lower / (max(usage.max(), 1.0) + UNSEEN))
            more = between.overloaded(usage)
            if more.size:
                imposed = np.append(imposed, more)
                programme = _with_stations(programme, between, more)
                parts.append(_first_points(programme))
        if upper <= safe * (1 + GAP):
            return safe
        points = _merged(parts)
    raise _failure(f"its bounds are still {upper / safe - 1:.1%} apart")


def _with_stations(programme: Programme, between: Between, sections: Indices) -> Programme:
    """With the yield surface imposed at these sections too."""
    from scipy import sparse

    modes = between.capacity.shape[1]
    rows = (sections[:, None] * modes + np.arange(modes)).ravel()
    return programme._replace(
        forces=sparse.vstack([programme.forces, between.resultants[rows]], format="csc"),
        section=np.append(programme.section, between.section[sections]),
        capacity=np.vstack([programme.capacity, between.capacity[sections]]),
    )


def _first_points(programme: Programme) -> Points:
    parts = [Points(np.zeros(0, dtype=np.intp), programme.capacity[:0])]
    for index, shape in programme.shapes.items():
        own = np.flatnonzero(programme.section == index)
        first = first_points(shape, programme.capacity.shape[1])
        station = np.repeat(own, len(first))
        parts.append(Points(station=station, resultants=np.tile(first, (len(own), 1))))
    return _merged(parts)


def _merged(parts: list[Points]) -> Points:
    """All the points, but for those that nearly repeat an earlier one."""
    station = np.concatenate([part.station for part in parts])
    resultants = np.vstack([part.resultants for part in parts])
    keys = np.column_stack([station, resultants.round(4)])
    distinct = np.unique(keys, axis=0, return_index=True)[1]
    return Points(station=station[distinct], resultants=resultants[distinct])


def _working_points(programme: Programme, rates: Array) -> Array:
    """The point of each station's surface that does the most work on its rates."""
    points = np.empty_like(rates)
    for index, shape in programme.shapes.items():
        own = programme.section == index
        points[own] = surface_points(shape, rates[own])
    return points


def _matrix(programme: Programme, stress: Array, points: Points) -> "csc_array":
    """The constraints on λ, the forces f, the points' weights w and the corners' weights c:

    Bᵀ f − λ σ = 0,   R f − Σ w point = 0,   Σ w − Σ c corner ≤ 0 for m and t,   Σ c ≤ 1.
    """
    from scipy import sparse

    count, modes = programme.capacity.shape
    height = programme.forces.shape[0]
    size = len(points.station)
    load = np.zeros((height, 1))
    load[programme.balances - len(stress) : programme.balances, 0] = -stress

    rows = programme.balances + points.station[:, None] * modes + np.arange(modes)
    entries = -points.resultants * programme.capacity[points.station]
    places = (rows.ravel(), np.repeat(np.arange(size), modes))
    mixtures = sparse.csc_array((entries.ravel(), places), shape=(height, size))

    sheared = points.resultants[:, is_shear(modes)].any(axis=1)
    places = (2 * points.station + sheared, np.arange(size))
    weights = sparse.csc_array((np.ones(size), places), shape=(2 * count, size))

    angles = np.linspace(0, np.pi / 2, SIDES + 1)
    each = sparse.eye_array(count)
    corners = sparse.kron(each, np.array([np.cos(angles), np.sin(angles)]))
    totals = sparse.kron(each, np.ones((1, len(angles))))
    blocks: Any = [
        [sparse.csc_array(load), programme.forces, mixtures, None],
        [None, None, weights, -corners],
        [None, None, None, totals],
    ]
    matrix = sparse.block_array(blocks, format="csc")
    matrix.eliminate_zeros()
    return matrix


def _solve(programme: Programme, stress: Array, points: Points) -> tuple[float, Array, Array]:
    """The greatest factor with these points, its mechanism, and its forces f.

    The mechanism is each station's rates of deformation, times its capacities, on which the load
    does unit work.
    """
    from scipy.optimize import linprog

    count, modes = programme.capacity.shape
    height, forces = programme.forces.shape
    matrix = _matrix(programme, stress, points)
    bounds = np.tile([0, np.inf], (matrix.shape[1], 1))
    bounds[: 1 + forces] = (-np.inf, np.inf)
    cost = np.zeros(matrix.shape[1])
    cost[0] = -1
    solve = partial(
        linprog,
        cost,
        A_eq=matrix[:height],
        b_eq=np.zeros(height),
        A_ub=matrix[height:],
        b_ub=np.repeat([0, 1], [2 * count, count]),
        bounds=bounds,
    )
    steps = STEPS * matrix.shape[0]
    options = {"presolve": False, "simplex_dual_edge_weight_strategy": "devex", "maxiter": steps}
    result = solve(method="highs-ds", options=options)
    if result.status not in (0, 3):  # the simplex method can stall on so degenerate a programme
        result = solve(method="highs-ipm", options={"maxiter": steps})
    if result.status == 3:  # unbounded
        return np.inf, np.zeros((count, modes)), np.zeros(forces)
    if result.status != 0:
        raise _failure("its linear programme is too ill-conditioned")
    rates = -np.asarray(result.eqlin.marginals)[programme.balances :].reshape(count, modes)
    solution = np.asarray(result.x)
    return float(solution[0]), rates * programme.capacity, solution[1 : 1 + forces]


def _failure(reason: str) -> AnalysisError:
    return AnalysisError(
        f"the collapse load was not found: {reason}",
        "Look for extreme sections or lengths, or ask for first yield alone.",
    )
