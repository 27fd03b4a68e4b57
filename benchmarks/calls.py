"""Small pieces of work that are done many times, in CPU time.

Their unit is the point: what OpenSeesPy takes for one honeycomb.
"""

import json
import time
from functools import partial

import numpy as np
from timing import HERE, Row, command, in_turns, process

import lattice_cli as lattice

TURNS = 11


def calls(peer, folder):
    def point():
        return json.loads(process(peer, HERE / "peer_opensees.py", 2000).output)["cpu_seconds"]

    def row(what, work, target):
        ours, theirs = in_turns(work, point, TURNS)
        return Row(
            what=what,
            ours=f"{1000 * ours:.2f} ms",
            against=f"OpenSeesPy point {1000 * theirs:.3f} ms",
            ratio=f"{ours / theirs:.1f} points (at most {target})",
            met=ours / theirs <= target,
        )

    slenderness = partial(one_call, "honeycomb", "lambda", np.linspace(5, 50, 300))
    yield row("One `homogenize` call on a loaded honeycomb", slenderness, 8)
    angle = partial(one_call, "reentrant", "alpha", np.linspace(50, 80, 300))
    yield row("The same on reentrant, with a new angle", angle, 8)
    line = f"sweep triangular --repeat 10x10 --jitter 0.2 -o {folder}/seeds.csv --seed 1:"
    yield row("One seed of triangular 10×10, jittered", partial(one_more, line, 200), 40)
    line = f"sweep octet --lambda 5:50 --format json -o {folder}/octet.json --points "
    yield row("One JSON row of an octet sweep", partial(one_more, line, 1000), 10)


def one_call(name, parameter, values):
    """As an optimizer makes it: the cell is loaded once, and each call has a new value."""
    cell = lattice.load_cell(name)
    start = time.process_time()
    for value in values:
        lattice.homogenize(cell, {parameter: value})
    return (time.process_time() - start) / len(values)


def one_more(line, count):
    """What a row adds to a sweep, without the start-up. The line lacks only the number of rows."""
    short = command(f"{line}2", 1)
    long = command(f"{line}{2 + count}", 1)
    return (long.cpu_seconds - short.cpu_seconds) / count
