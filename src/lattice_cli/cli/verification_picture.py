"""The picture of `verify --plot`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import UsageError
from ..mechanics.arrays import Array
from ..mechanics.tensors.constants import constant_names
from ..output.plots.input_units import parameter_units
from ..output.verifications import MAIN_CONSTANTS
from ..studies.planning.options import Input, NumericOption
from ..studies.planning.ranges import Axis
from ..studies.planning.study import Study
from ..studies.solving import solve_all
from ..studies.verify.models import MODELS, Model
from ..studies.verify.struts import BeamsOfSolid
from ..studies.verify.verify import Comparison
from .pictures import save_picture

if TYPE_CHECKING:
    from ..output.plots.charts.verification import Series

SMOOTH = 200  # the points of a homogenized curve
SMOOTH_FITTED = 40  # where each has its struts fitted to a true density


class VerificationPicture:
    """The plan of the picture, checked before the models are run."""

    def __init__(
        self,
        study: Study,
        models: list[Model],
        chosen: list[str] | None,
        path: Path,
        width: float | None,
    ) -> None:
        over_one_range = len(study.varying) == 1
        of_one_field = not study.varying and any(model.has_field for model in models)
        if not (over_one_range or of_one_field):
            cause = "--plot draws the models over one range, or the solid at one point"
            raise UsageError(cause, "Give one range, such as --lambda 6:30:4, or --model solid.")
        self.study = study
        self.path = path
        self.width = width
        wanted = [name.removesuffix("_reference") for name in chosen or ()]
        dimension = study.heading.dimension
        self.names = [name for name in constant_names(dimension) if name in wanted]
        if not self.names:
            self.names = MAIN_CONSTANTS[dimension]

    def save(self, rows: Sequence[Comparison]) -> None:
        if self.study.varying:
            self._save_range(rows)
        else:
            self._save_field(rows)

    def _save_field(self, rows: Sequence[Comparison]) -> None:
        from ..output.plots.charts.verification import stress_figure

        solid = next(
            row.verification for row in rows if row.verification and MODELS[row.model].has_field
        )
        save_picture(
            self.path, lambda: stress_figure(solid, parameter_units(self.study)), self.width
        )

    def _save_range(self, rows: Sequence[Comparison]) -> None:
        from ..output.plots.charts.verification import models_figure

        study = self.study
        varying = study.varying[0]
        series = [*self._curves(varying), *self._marks(varying, rows)]
        save_picture(self.path, lambda: models_figure(series, study), self.width)

    def _curves(self, varying: Input) -> Iterator["Series"]:
        """Both beam theories; and if the cell has rigid joint zones, with them and without."""
        from ..output.plots.charts.verification import Series

        smooth = _finely_sampled(self.study, varying)
        variants = {"beams": _without_joint_zones(smooth)}
        if "joint_radius" in smooth.template.description.lengths:
            variants["joints"] = smooth
        for model, study in variants.items():
            for euler in (False, True):
                solved = solve_all(study.with_theory(euler))
                yield Series(
                    model=model,
                    theory=solved.heading.theory,
                    x=study.inputs(0, study.size)[varying],
                    columns={name: solved.constants[name] for name in self.names},
                )

    def _marks(self, varying: Input, rows: Sequence[Comparison]) -> list["Series"]:
        """A solid model is the same under either theory, and is drawn once."""
        from ..output.plots.charts.verification import Series

        size = self.study.size
        x = self.study.axes[varying].at(np.arange(size))
        marks = {}
        for start in range(0, len(rows), size):
            run = rows[start : start + size]
            model = run[0].model
            theory = run[0].homogenized.heading.theory
            columns = {name: _reference_values(run, name) for name in self.names}
            key = model if MODELS[model].meshed else f"{model} {theory}"
            marks[key] = Series(model=model, theory=theory, x=x, columns=columns)
        return list(marks.values())


def _reference_values(rows: Sequence[Comparison], name: str) -> Array:
    """A constant of the finer model, with NaN where that has no result."""
    return np.array(
        [row.verification.constants[name] if row.verification else np.nan for row in rows]
    )


def _finely_sampled(study: Study, varying: Input) -> Study:
    """The same range at enough points for a smooth curve, where that is cheap and has a meaning."""
    counts = isinstance(varying, NumericOption) and varying.whole
    if counts or study.batch_size <= 1:
        return study
    axis = study.axes[varying]
    values = axis.at(np.arange(axis.size))
    ends = np.sort(values[np.isfinite(values)])[[0, -1]]
    size = SMOOTH_FITTED if isinstance(study, BeamsOfSolid) else SMOOTH
    return replace(study, axes=study.axes | {varying: Axis(values=ends, size=size, log=axis.log)})


def _without_joint_zones(study: Study) -> Study:
    description = study.template.description
    lengths = {key: value for key, value in description.lengths.items() if key != "joint_radius"}
    template = replace(study.template, description=description._replace(lengths=lengths))
    return replace(study, template=template)
