"""Timing a process or a call, and the rows of the table."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
LATTICE = str(Path(sys.executable).with_name("lattice"))


class Timed(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


class Row(NamedTuple):
    what: str
    ours: str
    against: str
    ratio: str
    met: bool


def process(*arguments):
    """The times and the peak memory of a whole process, which a small launcher starts."""
    with tempfile.NamedTemporaryFile("r") as usage:
        launcher = [sys.executable, "-S", HERE / "measure.py", usage.name]
        done = subprocess.run([*launcher, *map(str, arguments)], capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{arguments} failed:\n{done.stderr}")
        seconds, cpu_seconds, megabytes = json.load(usage)
    return Timed(seconds=seconds, cpu_seconds=cpu_seconds, megabytes=megabytes, output=done.stdout)


def command(line, runs=3):
    return sorted(process(LATTICE, *line.split()) for _ in range(runs))[runs // 2]


def call(function, runs=5):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turns(ours, theirs, turns):
    """Two times, from the turn with the median ratio. A shared machine's speed drifts."""
    pairs = [(ours(), theirs()) for _ in range(turns)]
    return sorted(pairs, key=lambda pair: pair[0] / pair[1])[turns // 2]


def in_start_ups(what, line, target, turns=5):
    """A command against `homogenize honeycomb`."""
    ours, start = in_turns(
        lambda: command(line, 1).seconds, lambda: command("homogenize honeycomb").seconds, turns
    )
    return within(what, ours, "one start-up", start, target)


def faster(what, ours, peer, theirs, target):
    ratio = f"{theirs / ours:.1f}× faster (target {target}×)"
    return Row(what, f"{ours:.2f} s", f"{peer} {theirs:.1f} s", ratio, theirs / ours >= target)


def within(what, ours, base, theirs, target):
    ratio = f"{ours / theirs:.2f}× (at most {target}×)"
    return Row(what, f"{ours:.2f} s", f"{base} {theirs:.2f} s", ratio, ours / theirs <= target)
