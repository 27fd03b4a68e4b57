"""Reading the geometry and the topology, as they are written."""

from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..mechanics.arrays import Indices, Mask
from .curves.forms import Form, read_forms
from .quantities import units
from .quantities.expressions import NUMERIC
from .quantities.quantity import Reader, Vectors
from .syntax.document import Path
from .syntax.validation import describe

Rows = dict[Path, list[str]]  # vectors as text, by their place in the file
KeyedBeams = dict[int, dict[str, Any]]  # the beams that are written as mappings, by number


class Frame(NamedTuple):
    """The points, beams and rigid bodies of a file, before anything is joined."""

    basis: Vectors  # d of them
    names: list[str]  # of the points
    points: Vectors
    fractional: bool  # whether the points count basis vectors, and are not lengths
    ends: Indices  # (beams, 2), points; -1 for a name that is not defined
    shifts: Indices  # (beams, d), the image in which each beam ends
    hinges: Mask  # (beams, 2)
    section: Indices  # (beams,)
    oriented: Indices  # the beams that give `up`
    up: Vectors  # one for each of those
    bodies: list[Indices]  # the points of each rigid body
    forms: list[Form]  # the different ways in which beams are curved or tapered
    form: Indices  # (beams,), PLAIN for a beam that is neither

    @property
    def curved(self) -> Mask:
        """The beams with an `arc` or an `offset`, (beams,)."""
        of_forms = [form.curved for form in self.forms]
        return np.array([*of_forms, False])[self.form]  # the last is that of PLAIN

    def beam_name(self, beam: int) -> str:
        start, end = (self.names[point] for point in self.ends[beam])
        shift = f" {self.shifts[beam].tolist()}" if self.shifts[beam].any() else ""
        return f"beam {beam + 1} ({start} → {end}{shift})"

    def point_path(self, point: int) -> Path:
        """Where a point is written. Those past the written ones were made by crossings."""
        return ("nodes", self.names[point]) if point < len(self.names) else ("crossings",)


def basis_rows(data: dict[str, Any]) -> list[list[str]]:
    basis = data["basis"]
    return [basis[key] for key in sorted(basis)] if isinstance(basis, dict) else list(basis)


def read_frame(reader: Reader, data: dict[str, Any]) -> Frame:
    rows: Rows = {("basis", index): row for index, row in enumerate(basis_rows(data))}
    dimension = len(rows)
    basis = reader.vectors(rows, dimension, units.LENGTH)

    fractional = data.get("coordinates") == "fractional"
    nodes: Rows = {("nodes", name): row for name, row in data["nodes"].items()}
    points = reader.vectors(nodes, dimension, units.NUMBER if fractional else units.LENGTH)
    point_number = {name: index for index, name in enumerate(data["nodes"])}

    ends, shifts, section = _read_beams(reader, data, point_number, dimension)
    # Only a beam that is written as a mapping has further keys.
    keyed = {index: beam for index, beam in enumerate(data["beams"]) if type(beam) is dict}
    oriented, up = _read_up(reader, keyed, dimension)
    forms, form = read_forms(reader, keyed, len(ends))
    return Frame(
        basis=basis,
        names=list(point_number),
        points=points,
        fractional=fractional,
        ends=ends,
        shifts=shifts,
        hinges=_read_hinges(keyed, len(ends)),
        section=section,
        oriented=oriented,
        up=up,
        bodies=_read_bodies(reader, data.get("rigid_bodies", {}), point_number),
        forms=forms,
        form=form,
    )


def _read_beams(
    reader: Reader, data: dict[str, Any], point_number: dict[str, int], dimension: int
) -> tuple[Indices, Indices, Indices]:
    """What every beam has: its ends, its shift and its section.

    A large file spends its time in this loop, so a plain, sound beam makes no call.
    """
    sections = {name: index for index, name in enumerate(data.get("sections") or ["default"])}
    default = 0 if len(sections) == 1 else sections.get("default", -1)
    ends = []
    shifts = []
    section = np.full(len(data["beams"]), default)
    known_shifts: dict[tuple[str, ...] | None, list[int]] = {None: [0] * dimension}
    for index, beam in enumerate(data["beams"]):
        path = ("beams", index)
        start, end, shift = beam if type(beam) is tuple else map(beam.get, ("from", "to", "shift"))

        if start in point_number and end in point_number:
            ends.append((point_number[start], point_number[end]))
        else:
            start_point = reader.lookup(start, point_number, (*path, "from"), "node")
            end_point = reader.lookup(end, point_number, (*path, "to"), "node")
            ends.append((start_point, end_point))

        key = None if shift is None else tuple(shift)
        if key not in known_shifts:
            known_shifts[key] = _read_shift(reader, shift, (*path, "shift"), dimension)
        shifts.append(known_shifts[key])

        if type(beam) is dict and "section" in beam:
            section[index] = reader.lookup(beam["section"], sections, (*path, "section"), "section")
        elif default < 0:
            remedy = f"Give it one of {', '.join(sections)}, or call one of them `default`."
            reader.fault(path, f"{describe(path)} names no section, and there are several", remedy)
    return np.array(ends), np.array(shifts), section


def _read_hinges(keyed: KeyedBeams, count: int) -> Mask:
    """A `hinge` is at one end, `from` or `to`, or else at both."""
    hinges = np.zeros((count, 2), dtype=bool)
    for index, beam in keyed.items():
        if "hinge" in beam:
            hinges[index, 0] = beam["hinge"] != "to"
            hinges[index, 1] = beam["hinge"] != "from"
    return hinges


def _read_up(reader: Reader, keyed: KeyedBeams, dimension: int) -> tuple[Indices, Vectors]:
    """The beams that give `up`, and what they give."""
    oriented = [index for index, beam in keyed.items() if "up" in beam]
    if dimension == 2 and oriented:
        reader.fault(("beams", oriented[0], "up"), "`up` is for 3D cells only", "Remove it.")
        oriented = []
    rows: Rows = {("beams", index, "up"): keyed[index]["up"] for index in oriented}
    return np.array(oriented, dtype=np.intp), reader.vectors(rows, dimension, None)


def _read_bodies(
    reader: Reader, written: dict[str, list[str]], point_number: dict[str, int]
) -> list[Indices]:
    bodies = []
    for body, names in written.items():
        points = [
            reader.lookup(name, point_number, ("rigid_bodies", body, index), "node")
            for index, name in enumerate(names)
        ]
        bodies.append(np.array(points))
    return bodies


def _read_shift(reader: Reader, texts: list[str], path: Path, dimension: int) -> list[int]:
    """Whole numbers. After a fault, a shift that gives the beam some length."""
    if not reader.has_size(texts, path, dimension):
        return [limits.SHIFT] * dimension
    shift = []
    for axis, text in enumerate(texts):
        expression = reader.quantity(text, (*path, axis), units.NUMBER).expression
        value = np.nan  # a shift may not depend on a parameter
        if not expression.names:
            value = float(expression.run(NUMERIC, {}, units.System()))
        whole = value.is_integer() and abs(value) <= limits.SHIFT
        if not whole and text == expression.text:
            cause = f"{describe(path)} must be a fixed whole number, but is {text}"
            remedy = f"A shift counts basis vectors, up to a limit of {limits.SHIFT:,}."
            reader.fault((*path, axis), cause, remedy)
        shift.append(int(value) if whole else limits.SHIFT)
    return shift
