"""The loads at which a cell yields, collapses and buckles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from ...errors import AnalysisError, Problem, UsageError, suggestion
from ...language.loading import Source
from ...mechanics.arrays import Array, Progress, silent
from ...mechanics.cell import Cell
from ..planning.options import Options, Values
from ..planning.plan import plan
from ..planning.study import Study
from ..results.heading import Heading
from ..results.shown import Shown, writer
from ..results.strengths import LIMITS, MEASURES, NEEDS
from .columns import yield_remedy
from .loads import OWN_LOAD, Stress, named_loads, read_stress
from .measures import can_yield, lesser, plastic_sections
from .waves import wave_words

if TYPE_CHECKING:
    from ...mechanics.strength.buckling.search import Buckling


@dataclass(frozen=True, eq=False)
class Failure:
    """How a lattice fails under one load.

    The four numbers are factors on `stress`, and so stresses for the named loads. Each is inf
    where that failure never comes, 0 where a mechanism cannot carry the load, and NaN where it is
    unknown or was not asked for.

    stress
        The load, in Voigt order.
    first_yield, collapse, buckling
        The factors at which the first fibre yields, the beams form a plastic mechanism, and the
        elastic lattice loses its stability.
    strength
        The lesser of `first_yield` and `buckling`. It is unknown if one of them is.
    governs
        "yield", "buckling" or "mechanism". It is None if the strength is unknown or infinite.
    beam, shift
        The names of the `from` and `to` nodes of the first beam to yield, and the number of cells
        from the one to the other. They are None if no beam yields.
    wave, wave_words
        The buckling mode's phase along each basis vector, in turns, and how it repeats, such as
        "every second cell" or "long". They are None if nothing buckles.
    """

    stress: Array
    first_yield: float
    collapse: float
    buckling: float
    strength: float
    governs: str | None
    beam: tuple[str, str] | None
    shift: tuple[int, ...] | None
    wave: Array | None
    wave_words: str | None

    def __repr__(self) -> str:
        factors = ", ".join(f"{name} = {factor:.4g}" for name, factor in self.factors.items())
        return f"<Failure: {factors}>"

    @property
    def factors(self) -> dict[str, float]:
        """The four numbers, by their names in JSON and CSV."""
        return {
            "yield": self.first_yield,
            "collapse": self.collapse,
            "buckling": self.buckling,
            "strength": self.strength,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Strength(Shown):
    """How a lattice fails under each of some loads. Stresses are in `heading.units`.

    heading, parameters
        The cell's name, dimension and units, and the values of its parameters and options.
    loads
        The `Failure` under each load, by its name.
    measures
        Those of "yield", "collapse" and "buckling" that were asked for.
    notes
        What is unknown and why, and the limits of the model.
    """

    heading: Heading
    parameters: dict[str, float]
    loads: dict[str, Failure]
    measures: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The warnings, each with its cause and its remedy."""
        return self.heading.problems

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each load, as in the CSV. It needs pandas."""
        return writer("data").strength_frame(self)


def strength(
    cell: Source,
    parameters: Mapping[str, Values] | None = None,
    *,
    loads: Sequence[str] | None = None,
    stress: Stress | None = None,
    measures: Sequence[str] | None = None,
    **options: Unpack[Options],
) -> Strength:
    """The loads at which a lattice first yields, collapses plastically and buckles elastically.

    They are those of a perfect, infinite lattice, from its linear beam forces. Beam stresses
    leave out the concentration at the joints.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, a dict, or what `load_cell` returned.
    parameters
        One value for each parameter that is set, by name: a number in the cell's units, or a text
        such as "0.5 mm".
    loads
        Some of the named loads, which are unit stresses: "t1", "c1" and their fellows for tension
        and compression, "s12" and its fellows for shear, and "ch" for equal compression along
        every axis. The default is all of them.
    stress
        In their place, one load called "load": numbers or a text with commas, in Voigt order.
    measures
        Some of "yield", "collapse" and "buckling". The default is all three.
    **options
        See `Options`. Yield and collapse need a `yield_stress`, here or in the cell's materials.

    Returns
    -------
    Strength
        With a `Failure` for each of its `loads`.

    Raises
    ------
    CellError
        If the cell is faulty, or a value is outside its range.
    UsageError
        If the call is wrong, as when it asks for the solid model.
    AnalysisError
        If the cell is too large for one of the measures.

    Examples
    --------
    >>> found = strength("honeycomb", loads=["c1"], es="70000 MPa", yield_stress="250 MPa")
    >>> failure = found.loads["c1"]
    >>> round(failure.strength, 1), failure.governs, failure.wave_words
    (3.2, 'yield', 'every second cell')
    """
    return find_strength(plan(cell, parameters, options), loads, stress, measures)


@np.errstate(all="ignore")
def find_strength(
    study: Study,
    loads: Sequence[str] | None,
    stress: Stress | None,
    measures: Sequence[str] | None,
    progress: Progress = silent,
) -> Strength:
    """The strength of a study of one point."""
    from ...mechanics.strength.buckling.search import buckling
    from ...mechanics.strength.collapse import collapse
    from ...mechanics.strength.yielding import first_yield

    study.beams_only("strength")
    chosen = _choose_loads(loads, stress, study.heading)
    asked = _choose_measures(measures)
    point = study.single().point()
    sections = plastic_sections(point.instance)
    stresses = np.array(list(chosen.values()))

    modes: Sequence[Buckling | None] = [None] * len(chosen)
    collapses = np.full(len(chosen), np.nan)
    yields = np.full(len(chosen), np.nan)
    beams = np.zeros(len(chosen), dtype=np.intp)
    try:
        if "collapse" in asked:  # under no load, so that its limit of size is met before any search
            collapse(point.cell, sections, stresses[:0])
        if "buckling" in asked:
            modes = buckling(point.cell, stresses, progress)
        if "collapse" in asked:
            collapses = collapse(point.cell, sections, stresses, progress)
    except AnalysisError as error:
        problem = error.problems[0]
        remedy = f"{problem.remedy} --measures yield computes first yield alone."
        raise AnalysisError(problem.cause, remedy.strip()) from None
    if "yield" in asked:
        yielding = first_yield(point.cell, sections, stresses[None], progress)
        yields = yielding.factor[0]
        beams = yielding.beam[0]

    failures = {}
    for at, name in enumerate(chosen):
        failures[name] = _failure(
            cell=point.cell,
            stress=stresses[at],
            first_yield=float(yields[at]),
            beam=int(beams[at]),
            collapse=float(collapses[at]),
            mode=modes[at],
        )
    notes = []
    if asked != ("buckling",) and not can_yield(point.instance):
        notes.append("Yield, collapse and strength need a yield stress and a shape for each beam.")
        if "buckling" in asked:
            notes.append("Only buckling is known, and the lattice may yield long before it.")
        notes.append(yield_remedy(study))
    density = point.instance.densities(point.cell, np.zeros(1, dtype=np.intp))[0, 0]
    if density > 1:
        notes.append(f"Solid beams would overlap, at this relative density of {density:.4g}.")
    return Strength(
        heading=study.heading,
        parameters=point.parameters,
        loads=failures,
        measures=asked,
        notes=(*notes, *LIMITS),
    )


def _choose_loads(
    loads: Sequence[str] | None, stress: Stress | None, heading: Heading
) -> dict[str, Array]:
    if stress is not None:
        if loads:
            raise UsageError("--loads and --stress both say which load", "Keep one of the two.")
        return {OWN_LOAD: read_stress(stress, heading)}
    named = named_loads(heading.dimension)
    if not loads:
        return named
    return {name: named[name] for name in _known(loads, list(named), "load")}


def _choose_measures(measures: Sequence[str] | None) -> tuple[str, ...]:
    if not measures:
        return MEASURES
    needed = {need for name in _known(measures, list(NEEDS), "measure") for need in NEEDS[name]}
    return tuple(measure for measure in MEASURES if measure in needed)


def _known(names: Sequence[str], known: list[str], noun: str) -> Sequence[str]:
    if isinstance(names, str):
        names = [name.strip() for name in names.split(",")]
    for name in names:
        if name not in known:
            raise UsageError(f"there is no {noun} '{name}'", suggestion(name, known, f"{noun}s"))
    return names


def _failure(
    cell: Cell,
    stress: Array,
    first_yield: float,
    beam: int,
    collapse: float,
    mode: "Buckling | None",
) -> Failure:
    buckling = np.nan if mode is None else float(mode.factor)
    least = float(lesser(np.array(first_yield), np.array(buckling)))
    ends = None
    shift = None
    if 0 < first_yield < np.inf:
        drawing = cell.drawing
        start, end = drawing.ends[beam]
        ends = (drawing.names[start], drawing.names[end])
        shift = tuple((cell.shifts[beam] + drawing.shift[start] - drawing.shift[end]).tolist())
    wave = None
    words = None
    if mode is not None and 0 < buckling < np.inf:
        wave = np.asarray(mode.wave) + 0.0  # adding 0 turns -0 into 0
        words = wave_words(wave, mode.long)
    return Failure(
        stress=stress,
        first_yield=first_yield,
        collapse=collapse,
        buckling=buckling,
        strength=least,
        governs=_governs(first_yield, least),
        beam=ends,
        shift=shift,
        wave=wave,
        wave_words=words,
    )


def _governs(first_yield: float, least: float) -> str | None:
    if not np.isfinite(least):
        return None
    if first_yield == 0 or (least == 0 and np.isnan(first_yield)):
        return "mechanism"
    return "yield" if first_yield == least else "buckling"
