"""Results as JSON. It is strict: infinities are strings, and what is undetermined is null."""

import json
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..mechanics.tensors import voigt
from ..studies.results.heading import OK, Heading
from ..studies.results.result import Result

if TYPE_CHECKING:
    from ..studies.check import Report
    from ..studies.load import Loaded


def plain(value: Any) -> Any:
    """Data in JSON's own types. Fifteen digits keep 1 from reading 0.9999999999999998."""
    if isinstance(value, float):
        if value == 0:  # most entries of a tensor are, and none is written −0
            return 0.0
        if math.isfinite(value):
            return float(f"{value:.15g}")
        return None if math.isnan(value) else str(value)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def json_line(record: Any) -> str:
    return json.dumps(plain(record), allow_nan=False)


def json_text(record: Any) -> str:
    """Indented, but with each vector, and each row of a table, on one line."""
    return _indented(plain(record), "") + "\n"


def _indented(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{json.dumps(key)}: {_indented(item, inner)}" for key, item in value.items()]
        return "{" + _block(lines, indent) + "}"
    if isinstance(value, list) and any(isinstance(item, list | dict) for item in value):
        if indent:  # the rows of a table
            lines = [json.dumps(row) for row in value]
        else:  # a list of whole records
            lines = [_indented(record, inner) for record in value]
        return "[" + _block(lines, indent) + "]"
    return json.dumps(value)


def _block(lines: list[str], indent: str) -> str:
    """What stands between two brackets that have this indent."""
    return "\n" + ",\n".join(f"{indent}  {line}" for line in lines) + "\n" + indent


def json_document(data: Any, format: str) -> str:
    """One record or a list of them, as `json` or as `jsonl`."""
    if format == "json":
        return json_text(data)
    records = data if isinstance(data, list) else [data]
    return "".join(json_line(record) + "\n" for record in records)


def heading_record(heading: Heading, parameters: dict[str, float]) -> dict[str, Any]:
    return {
        "cell": heading.cell,
        "dimension": heading.dimension,
        "parameters": parameters,
        "theory": None if heading.model == "solid" else heading.theory,
        "repeat": heading.repeat,
        "units": heading.units,
        "length_unit": heading.length_unit,
        "voigt": voigt.labels(heading.dimension),
    }


def result_record(result: Result) -> dict[str, Any]:
    solved = result.status == OK
    record = heading_record(result.heading, result.parameters) | {
        "status": result.status,
        "length": result.length,
        "stiffness": result.stiffness if solved else None,
        "compliance": result.compliance if solved else None,
        "constants": result.constants,
        "symmetry": result.symmetry or None,
    }
    if result.heading.dimension == 2:
        record["symmetry_angle"] = result.symmetry_angle
        record["auxetic"] = result.auxetic or None
        record["thickness"] = None if result.heading.units == "dimensionless" else result.thickness
    if result.heading.extruded:
        record["extruded"] = True
    return record | {
        "isotropic": result.isotropic or None,
        "extremes": result.extremes,
        "averages": _averages(result),
        "anisotropy": result.anisotropy,
        **result.summary,
        "density_unit": result.heading.density_unit,
        "mechanisms": result.mechanisms,
        "warnings": result.warnings,
        "model": result.model,
        "error_estimate": result.error_estimate,
    }


def _averages(result: Result) -> dict[str, dict[str, float]]:
    """The constants of each average: the column E_voigt is ["voigt"]["E"]."""
    averages: dict[str, dict[str, float]] = {}
    for column, value in result.averages.items():
        constant, average = column.split("_")
        averages.setdefault(average, {})[constant] = value
    return averages


def node_columns(loaded: "Loaded") -> dict[str, Any]:
    turns = ["theta"] if loaded.heading.dimension == 2 else ["theta1", "theta2", "theta3"]
    moves = {f"u{axis}": column for axis, column in enumerate(loaded.displacements.T, 1)}
    return moves | dict(zip(turns, loaded.rotations.T, strict=True))


def beam_columns(loaded: "Loaded") -> dict[str, Any]:
    """What is reported for each beam."""
    total = sum(loaded.energies.values(), np.zeros(len(loaded.beams)))
    shares = {
        f"share_{kind}": part / np.where(total, total, np.nan)
        for kind, part in loaded.energies.items()
    }
    return {
        "from": [start for start, _ in loaded.beams],
        "to": [end for _, end in loaded.beams],
        "shift": loaded.shifts.tolist(),
        **loaded.forces,
        "energy": total,
        **shares,
        "peak_stress": loaded.peak_stress,
        "von_mises": loaded.von_mises,
        "margin": loaded.margin,
    }


def load_record(loaded: "Loaded") -> dict[str, Any]:
    rotations = loaded.rotations[:, 0] if loaded.heading.dimension == 2 else loaded.rotations
    nodes = zip(loaded.nodes, loaded.displacements, rotations, strict=True)
    beams = beam_columns(loaded)
    return heading_record(loaded.heading, loaded.parameters) | {
        "stress": loaded.stress,
        "strain": loaded.strain,
        "energy_density": loaded.energy_density,
        "energy_shares": loaded.energy_shares,
        "nodes": [
            {"name": name, "displacement": displacement, "rotation": rotation}
            for name, displacement, rotation in nodes
        ],
        "beams": [dict(zip(beams, row, strict=True)) for row in zip(*beams.values(), strict=True)],
        "warnings": [problem.summary for problem in loaded.problems],
    }


def report_record(report: "Report") -> dict[str, Any]:
    result = report.result
    return heading_record(report.heading, result.parameters) | {
        "joints": report.joints,
        "beams": report.beams,
        "struts": report.struts,
        "hinges": report.hinges,
        "welds": report.welds,
        "rigid_bodies": report.rigid_bodies,
        "sections": report.sections,
        "free_ends": report.free_ends,
        "loose_parts": report.loose_parts,
        "length": result.length,
        "relative_density": result.relative_density,
        "mechanisms": result.mechanisms,
        "overlap": bool(result.overlap),
        "warnings": [problem.summary for problem in (*report.heading.problems, *report.findings)],
    }
