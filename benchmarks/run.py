"""Time lattice beside its peers, and check that their answers agree.

Usage: run.py PEER_PYTHON [GROUP...]. Prints a Markdown table, and fails if a target is missed.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from calls import calls
from solids import BOX, REFERENCES, STUBBY_OCTET, octet_struts
from timing import HERE, Row, call, command, faster, in_start_ups, in_turns, process, within

import lattice_cli as lattice
from lattice_cli.language.catalogue import PAPER, names
from lattice_cli.studies.formula.formula import TIME_LIMIT
from lattice_cli.studies.planning.plan import plan

POINTS = 100_000
# What any program on our libraries pays to start. Like `lattice`, it runs BLAS on one thread.
BARE_IMPORTS = """
import os
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
import numpy, pydantic, rich, typer, yaml

class Model(pydantic.BaseModel):
    value: float
"""


def sweeps(peer, folder):
    runs = [json.loads(process(peer, HERE / "peer_opensees.py", 5000).output) for _ in range(3)]
    ours = lattice.sweep("honeycomb", {"lambda": np.linspace(1, 50, 5000)})
    np.testing.assert_allclose(ours.stiffness, runs[0]["stiffness"], rtol=1e-9, atol=1e-13)
    theirs = POINTS * statistics.median(run["seconds"] for run in runs)
    line = f"sweep honeycomb --lambda 0:50 -o {folder}/sweep.csv --points"
    small = command(f"{line} {POINTS}")
    large = command(f"{line} {10 * POINTS}", 1)
    yield faster("100,000 honeycomb points to CSV", small.seconds, "OpenSeesPy", theirs, 6)
    for name, grid, target in (
        ("honeycomb", {"lambda": "0:50"}, 30),
        ("reentrant-rigid", {"alpha": "35:90"}, 5),
    ):
        seconds = call(lambda name=name, grid=grid: lattice.sweep(name, grid, points=POINTS))
        yield faster(f"100,000 {name} points, Python API", seconds, "OpenSeesPy", theirs, target)
    yield within("1,000,000 points to CSV", large.seconds, "a tenth", small.seconds, 15)
    flat = large.megabytes < 1.2 * small.megabytes
    yield Row(
        "The same, peak memory",
        f"{large.megabytes:.0f} MB",
        f"a tenth {small.megabytes:.0f} MB",
        "flat",
        flat,
    )


def startup(*_):
    ours, bare = in_turns(
        lambda: command("homogenize honeycomb", 1).cpu_seconds,
        lambda: process(sys.executable, "-c", BARE_IMPORTS).cpu_seconds,
        41,
    )
    yield within("`homogenize honeycomb`, CPU time", ours, "bare imports", bare, 1.3)
    line = "verify triangular --model plate"
    yield in_start_ups(f"`{line}`", line, 10)


def in_fedoo(peer, folder, name, **options):
    cell = plan(name, {}, options).point().cell
    _, shear, bending = cell.stiffness[0, 0]
    arrays = {
        "basis": cell.basis[0],
        "nodes": cell.nodes[0],
        "ends": cell.ends,
        "shifts": cell.shifts,
    }
    np.savez(folder / "cell.npz", **arrays, EJ=bending, GA=shear, volume=cell.volume[0])
    return process(peer, HERE / "peer_fedoo.py", folder / "cell.npz")


def supercells(peer, folder):
    def ours(line):
        return command(f"homogenize {line} --jitter 0.2 --format json")

    def agree(timed, theirs):
        found, expected = (
            np.array(json.loads(run.output)["compliance"]) for run in (timed, theirs)
        )
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-8 * expected.max())

    theirs = in_fedoo(peer, folder, "triangular", repeat=316, jitter=0.2)
    large = ours("triangular --repeat 316")
    agree(large, theirs)
    yield faster("Triangular 316×316, jittered", large.seconds, "fedoo", theirs.seconds, 3)
    memory = f"{large.megabytes:.0f} MB", f"fedoo {theirs.megabytes:.0f} MB"
    yield Row("The same, peak memory", *memory, "under 1 GB", large.megabytes < 1000)
    yield within("The same", large.seconds, "100×100", ours("triangular --repeat 100").seconds, 15)
    removed = ours("triangular --repeat 316 --remove 0.1").seconds
    yield faster("The same with `--remove 0.1`", removed, "fedoo, none removed,", theirs.seconds, 1)
    octet = ours("octet --repeat 21x20x20").seconds
    yield faster("Octet 21×20×20, jittered", octet, "fedoo, triangular,", theirs.seconds, 1)
    damaged = ours("honeycomb --repeat 224 --remove 0.1").seconds
    what = "Honeycomb 224×224, jittered, `--remove 0.1`"
    yield faster(what, damaged, "fedoo, triangular,", theirs.seconds, 2)
    theirs = in_fedoo(peer, folder, "honeycomb", repeat=224, jitter=0.2)
    honeycomb = ours("honeycomb --repeat 224")
    agree(honeycomb, theirs)
    yield faster("Honeycomb 224×224, jittered", honeycomb.seconds, "fedoo", theirs.seconds, 1)


def reading(_, folder):
    for count in (100, 316):
        cell = plan("triangular", {}, {"repeat": count, "jitter": 0.2}).point().cell
        path = folder / f"{count}.yaml"
        nodes = [f"  n{i}: {node}" for i, node in enumerate(cell.nodes[0].tolist())]
        routes = zip(cell.ends.tolist(), cell.shifts.tolist(), strict=True)
        beams = [
            f"  - [n{a}, n{b}, {shift}]" if any(shift) else f"  - [n{a}, n{b}]"
            for (a, b), shift in routes
        ]
        path.write_text(
            "\n".join([f"basis: {cell.basis[0].tolist()}", "nodes:", *nodes, "beams:", *beams])
        )

    def load(count, runs):
        return lambda: call(lambda: lattice.load_cell(folder / f"{count}.yaml"), runs)

    def compose():
        return call(lambda: yaml.compose((folder / "100.yaml").read_text(), yaml.CSafeLoader), 1)

    small, composer = in_turns(load(100, 1), compose, 5)
    yield within("Reading and joining 30,000 beams", small, "PyYAML's C composer", composer, 2)
    large, small = in_turns(load(316, 1), load(100, 3), 5)
    yield within("The same, 299,568 beams", large, "a tenth", small, 15)


def formulas(*_):
    for name in PAPER:
        limit = 30 if "rigid" in name or name == "reentrant" else 5
        seconds = command(f"formula {name}").seconds
        yield Row(f"`formula {name}`", f"{seconds:.2f} s", "", f"under {limit} s", seconds < limit)
    seconds = command(f"formula kelvin --time-limit {5 * TIME_LIMIT}", 1).seconds
    target = f"under the default limit of {TIME_LIMIT:g} s"
    yield Row("`formula kelvin`", f"{seconds:.2f} s", "", target, seconds < TIME_LIMIT)


def solid(_, folder):
    for reference in REFERENCES:
        line = reference_line(reference, folder)
        timed = command(line, 1)
        found = json.loads(timed.output)
        error = reference.worst_error(found["constants"])
        fraction_error = found["relative_density"] / reference.fraction - 1
        yield Row(
            what=f"Solid {reference.name}",
            ours=f"moduli {error:+.2%} (estimate {found['error_estimate']:.2%})",
            against="NGSolve",
            ratio=f"fraction {fraction_error:+.2%} (at most 1.5% and 0.2%)",
            met=abs(error) <= 0.015 and abs(fraction_error) <= 0.002,
        )
        if reference.cell in ("octet", "bcc", "kelvin"):
            yield in_start_ups("The same", line, 20, turns=3)
            memory = f"{timed.megabytes:.0f} MB"
            yield Row("The same, peak memory", memory, "", "under 1 GB", timed.megabytes < 1000)


def strength(_, folder):
    solid = "--es 70GPa --yield-stress 250MPa"
    plane = [name for name in names() if lattice.load_cell(name).dimension == 2]
    for name in (*plane, "octet", "kelvin"):
        is_dimensionless = lattice.load_cell(name).description.dimensionless
        options = solid if is_dimensionless else ""
        target = 5 if name in plane else 25
        yield in_start_ups(f"`strength {name}`", f"strength {name} {options}", target)
    line = f"sweep honeycomb {solid} --lambda 5:50 --points {POINTS} -o {folder}/sweep.csv"
    plain = command(f"{line} --columns lambda,E1").seconds
    yielding = command(f"{line} --columns lambda,E1,yield_c1").seconds
    yield within("100,000 honeycomb points with `yield_c1`", yielding, "without", plain, 3)


def reference_line(reference, folder):
    line = "homogenize --model solid --format json"
    if reference.cell == "box":
        (folder / "box.yaml").write_text(BOX)
        return f"{line} {folder}/box.yaml"
    return f"{line} {reference.cell} --es 1 --lambda {reference.slenderness}"


def voxels(peer, folder):
    ours = command(reference_line(STUBBY_OCTET, folder))
    our_error = STUBBY_OCTET.worst_error(json.loads(ours.output)["constants"])
    starts, ends = octet_struts()
    np.savez(folder / "struts.npz", starts=starts, ends=ends, radius=STUBBY_OCTET.radius)
    theirs = process(peer, HERE / "peer_mugrid.py", folder / "struts.npz", 96, 0.01)
    compliance = np.linalg.inv(json.loads(theirs.output)["stiffness"])
    their_error = STUBBY_OCTET.worst_error(
        {"E1": 1 / compliance[0, 0], "G12": 1 / compliance[5, 5]}
    )
    what = f"Solid {STUBBY_OCTET.name}, CPU time, moduli {our_error:+.2%}"
    against = f"muGrid on 96³ voxels, moduli {their_error:+.2%},"
    yield faster(what, ours.cpu_seconds, against, theirs.cpu_seconds, 10)


def check_opensees(peer):
    """Before anything is timed. Its wheel links to libraries that it does not bring."""
    trial = subprocess.run(
        [peer, "-c", "import openseespy.opensees"], capture_output=True, text=True
    )
    if trial.returncode:
        errors = [line for line in trial.stderr.splitlines() if "Error: " in line]
        reason = errors[0] if errors else f"exit status {trial.returncode}"
        sys.exit(
            f"error: the peer OpenSeesPy does not load: {reason}\n"
            "  On Linux it needs the system's BLAS and LAPACK: apt install libblas3 liblapack3.\n"
            "  Only the groups `sweeps` and `calls` use it, and ONLY=... picks another."
        )


def main(peer, *chosen):
    groups = {
        group.__name__: group
        for group in (
            sweeps,
            calls,
            startup,
            supercells,
            reading,
            formulas,
            strength,
            solid,
            voxels,
        )
    }
    if not chosen or "sweeps" in chosen or "calls" in chosen:
        check_opensees(peer)
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, NumPy {np.__version__}\n")
    print("| Task | lattice | Against | Result |\n| --- | --- | --- | --- |")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen or groups:
            for *cells, met in groups[name](peer, Path(folder)):
                if not met:
                    cells[-1] += " MISSED"
                    missed += 1
                print("| " + " | ".join(cells) + " |", flush=True)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
