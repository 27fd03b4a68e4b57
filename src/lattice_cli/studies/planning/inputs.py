"""What a caller sets: checking it, and bringing it into the cell's units."""

from collections.abc import Mapping, Sequence

import numpy as np

from ... import limits
from ...errors import Problem, UsageError, suggestion
from ...language.quantities import units
from ...language.quantities.angles import trace_angles
from ...language.quantities.dimensions import Measure, dimensional_algebra
from ...language.quantities.expressions import Expression, ExpressionError, parse, parse_unit
from ...language.quantities.parameters import built_in_name
from ...language.quantities.unit_check import measure_parameters, unit_faults
from ...language.template import Template
from ..results.heading import Heading
from . import slips
from .options import DENSITY, NUMERIC_OPTIONS, STRUT, YIELD_STRESS, Input, NumericOption, Values
from .ranges import Axis, listed, parse_axis


class InputReader:
    """Reads the values of parameters and of numeric options, and notes the slips in them."""

    def __init__(self, template: Template) -> None:
        self.template = template
        self.description = template.description
        self.system = self.description.units.system  # an option may bring a unit that it lacks
        self.warnings: list[Problem] = []
        self.typed: dict[Input, list[slips.Typed]] = {}
        self.greatest: dict[str, float] = {}  # of each parameter, the likeliest to be degrees

    def name(self, typed: Input) -> Input:
        """The parameter that a word spells, or the option that a flag does."""
        if isinstance(typed, NumericOption) or typed in self.description.parameters:
            return typed
        for option in NUMERIC_OPTIONS.values():
            if typed == option.flag:
                return option
        if meant := built_in_name(typed):
            return meant
        settable = sorted(self.template.instance({}).scope.used())
        remedy = suggestion(typed, settable, "parameters")
        if typed in NUMERIC_OPTIONS:
            remedy = f"Use the option {NUMERIC_OPTIONS[typed]}."
        elif remedy.endswith("?"):
            remedy += f" Its parameters are: {', '.join(settable)}."
        raise UsageError(f"{self.template.name} has no parameter '{typed}'", remedy)

    def axis(self, name: Input, values: Values, points: int | None, log: bool) -> Axis:
        if isinstance(values, str):
            axis = self._parse_axis(name, values, points, log)
        else:
            try:
                axis = listed(np.array(values, dtype=float).ravel() + 0.0)
            except (TypeError, ValueError):
                axis = listed(np.empty(0))
            if not axis.size or np.isnan(axis.values).any():
                raise UsageError(f"the values of {name} are not numbers", "Give one or more.")
        if isinstance(name, NumericOption):
            second = axis.at(np.array([min(1, axis.size - 1)]))  # it shows a step that is not whole
            if not name.test(np.append(axis.values, second)).all():
                raise UsageError(f"{name} must be {name.must}", "Check its value.")
        self._look_for_slips(name, axis)
        return axis

    def _parse_axis(self, name: Input, values: str, points: int | None, log: bool) -> Axis:
        try:
            return parse_axis(str(name), values, lambda text: self.number(name, text), points, log)
        except UsageError as error:  # a missing unit may be why a step does not fit
            slip = self._unit_slip(name)
            raise UsageError([*error.problems, slip] if slip else error.problems) from None

    def number(self, name: Input, text: str) -> float:
        try:
            plain = slips.plain_text(self.description, name, text)
            expression = parse(plain)
            if isinstance(name, NumericOption):
                measure = self._option(name, expression)
            else:
                measure = self._parameter(name, expression)
        except ExpressionError as error:
            raise UsageError(f"in {name} = '{text[:80]}', {error.cause}", error.remedy) from None
        self.typed.setdefault(name, []).append(slips.Typed(text.strip(), expression, measure))
        if plain != text:  # 60deg is 60, without the round-off of its conversion
            return float(f"{measure.value:.15g}")
        return float(measure.value)

    def _unit_slip(self, name: Input) -> Problem | None:
        typed = self.typed.get(name, [])
        if slips.counts_degrees(self.description, name):
            return slips.radians_for_degrees(name, typed)
        return slips.mixed_units(name, typed, self.system)

    def _look_for_slips(self, name: Input, axis: Axis) -> None:
        typed = self.typed.get(name, [])
        slip = self._unit_slip(name)
        if not slip and name in self.angles({}):
            slip = slips.degrees_for_radians(name, typed)
        if not slip and name is DENSITY and axis.values.max() > 1:
            slip = slips.dense(axis.values.max())
        if slip:
            self.warnings.append(slip)
        if isinstance(name, str) and self.description.angles.present:
            bare = [value.measure.value for value in typed if value.bare] if typed else axis.values
            finite = np.extract(np.isfinite(bare), bare)
            greatest = finite[abs(finite).argmax()] if finite.size and not slip else 0.0
            self.greatest[name] = float(greatest)

    def angles(self, settings: Mapping[str, Expression]) -> list[str]:
        """The parameters that are angles written in degrees, in the file or in these settings."""
        description = self.description
        measures = self.template.measures
        if settings:
            measures = measure_parameters(
                description.parameters, description.order, description.units, settings
            )
        return slips.shown_in_degrees(description, measures, settings)

    def set_in_degrees(self) -> dict[str, Expression]:
        return {
            name: value.expression
            for name, values in self.typed.items()
            for value in values
            if value.in_degrees and isinstance(name, str)
        }

    def problems(self) -> tuple[Problem, ...]:
        """The warnings of the cell and of what was read. Angles are judged as they are set."""
        description = self.description
        angles = description.angles
        kept = [problem for problem in self.template.warnings if problem not in angles.slips]
        if self.greatest:
            angles = trace_angles(
                description.document,
                description.quantities,
                description.parameters,
                description.order,
                description.units.system,
                {name: parse(repr(value)) for name, value in self.greatest.items()},
            )
        return (*angles.slips, *kept, *self.warnings)

    def _measure(self, expression: Expression, system: units.System) -> Measure:
        measure: Measure = expression.run(dimensional_algebra(()), {}, system)
        if np.isnan(measure.value):
            raise ExpressionError("the value is undefined or too large", "Check the expression.")
        return measure

    def _option(self, option: NumericOption, expression: Expression) -> Measure:
        system = units.System()
        if option.dimension != units.NUMBER:
            base = units.BASES[option.dimension.index(1)]
            self._adopt_unit(option, base, expression)
            system = units.System(**{base: getattr(self.system, base)})
        measure = self._measure(expression, system)
        if measure.dimension not in (units.NUMBER, option.dimension):
            cause = f"the value is {units.noun(measure.dimension)}"
            raise ExpressionError(cause, f"Give {units.noun(option.dimension)}.")
        return measure

    def _adopt_unit(self, option: NumericOption, base: str, expression: Expression) -> None:
        """Where the cell has no unit of this kind, the option's becomes that of the results."""
        if getattr(self.system, base) is not None or not expression.units:
            return
        if option is STRUT:  # it would give a meaning to coordinates that have none
            remedy = "Add --size with a unit, such as --size 5mm, or give a bare number."
            raise ExpressionError("the cell does not say what its unit of length is", remedy)
        if option is YIELD_STRESS:  # it would give a meaning to a modulus that has none
            remedy = "Give the modulus a unit too, or give a bare number in the modulus's unit."
            if self.description.dimensionless:
                remedy = "Give --es with a unit, such as --es 114GPa."
            raise ExpressionError("the solid's modulus has no unit to convert it to", remedy)
        own = [unit for unit in expression.units if unit.dimension == option.dimension]
        unit = own[0] if own else getattr(units.DEFAULTS, base)
        self.system = self.system._replace(**{base: unit})

    def _parameter(self, name: str, expression: Expression) -> Measure:
        description = self.description
        rules = description.units
        measure = self._measure(expression, rules.system)
        for base, unit, power in zip(units.BASES, rules.system, measure.dimension, strict=True):
            if power and unit is None:
                remedy = "Give a bare number, or add `units` to the cell."
                raise ExpressionError(f"the cell does not say what its unit of {base} is", remedy)
        parameters = description.parameters
        order = description.order
        if measure.dimension != units.NUMBER or measure.degrees:
            measures = measure_parameters(parameters, order, rules, {name: expression})
            checked = description.quantities, parameters, description.requirements
            for _, cause, remedy in unit_faults(*checked, measures, rules):
                raise ExpressionError(f"the unit does not fit: {cause}", remedy)
        elif not measure.universal and parameters[name].written:
            written = self.template.measures[name]
            if any(written.dimension[base] for base in rules.mixed):
                raise ExpressionError("the cell mixes units and has no `units`", "Give the unit.")
        return measure


def read_constant(option: str, text: str, heading: Heading, stress: bool) -> float:
    """A load or a target. A stress may carry a unit if the results have one."""
    known = stress and heading.units not in ("dimensionless", "unspecified")
    try:
        system = units.System(stress=parse_unit(heading.units) if known else None)
        with np.errstate(all="ignore"):
            found = parse(text).run(dimensional_algebra(()), {}, system)
        if found.dimension not in (units.NUMBER, units.STRESS if known else None):
            wanted = "a stress" if known else "a bare number, as this has no unit here"
            raise ExpressionError(f"the value is {units.noun(found.dimension)}", f"Give {wanted}.")
    except ExpressionError as error:
        raise UsageError(f"in {option} '{text[:80]}', {error.cause}", error.remedy) from None
    return float(found.value)


def is_euler(theory: str) -> bool:
    if theory.lower() not in ("timoshenko", "euler", "euler-bernoulli"):
        raise UsageError(f"'{theory}' is not a beam theory", "Choose timoshenko or euler.")
    return theory.lower() != "timoshenko"


def read_counts(
    option: str, counts: str | int | Sequence[int], template: Template
) -> tuple[int, ...]:
    """`20x20`, or one count for every direction."""
    d = template.dimension
    if isinstance(counts, str):
        words = counts.lower().replace("×", "x").split("x")
        counts = [int(word) if word.strip().isdecimal() and len(word) < 12 else 0 for word in words]
    whole = tuple(np.ravel(counts).tolist())
    whole = whole * d if len(whole) == 1 else whole
    if len(whole) != d or not all(isinstance(count, int) and count > 0 for count in whole):
        remedy = f"Write it as {'x'.join(['20'] * d)}."
        raise UsageError(f"{option} needs {d} positive whole numbers for a {d}D cell", remedy)
    if np.prod(whole, dtype=float) * len(template.joints.segments.ends) > limits.BEAMS:
        cause = f"{option} makes more beams than the limit of {limits.BEAMS:,}"
        raise UsageError(cause, "Use fewer cells.")
    return whole
