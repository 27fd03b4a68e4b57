"""The elastic solid that a periodic lattice of beams behaves as.

Each command that computes has a function. It takes a cell (a path, the name of a built-in
lattice, or a dict), a mapping of parameter values, and the keywords of `Options`.

    homogenize, sweep      the tensors and constants, at one point or over a grid
    load                   displacements and beam forces under a uniform stress or strain
    strength               the loads at which it yields, collapses and buckles
    check                  what was read from a cell, and what looks wrong
    formula, design        closed forms, and the parameter values that meet a target
    verify                 the result beside that of a finer model
    plot_sweep, plot_...   pictures, as Matplotlib figures
    import_cell            the cell in another program's file
    export                 a material card for a solver, or a part to print or cut
    load_cell, parse_cell  a cell that is read once, to pass to the others

>>> from lattice_cli import homogenize
>>> round(homogenize("honeycomb", {"lambda": 20}).constants["nu12"], 4)
0.8986
"""

from importlib import import_module

TYPE_CHECKING = False  # importing `typing` for it would slow the start
if TYPE_CHECKING:
    from .errors import AnalysisError, CellError, LatticeError, Problem, UsageError
    from .exchange.exporting import export
    from .exchange.importing import import_cell
    from .language.loading import load_cell, parse_cell
    from .language.template import Template
    from .output.plots.charts.api import plot_polar, plot_strength, plot_sweep
    from .output.plots.scenes.api import plot_buckling, plot_cell, plot_deformed
    from .studies.check import Report, check
    from .studies.design.design import Design, design
    from .studies.design.goals import Outcome
    from .studies.formula.formula import Formula, formula
    from .studies.load import Loaded, load
    from .studies.planning.options import Options
    from .studies.results.heading import Heading
    from .studies.results.result import Result
    from .studies.results.sweep import Sweep
    from .studies.results.sweeps import Sweeps
    from .studies.strength.strength import Failure, Strength, strength
    from .studies.sweep import homogenize, sweep
    from .studies.verify.verify import Verification, verify

__version__ = "0.2.0"
__all__ = [
    "AnalysisError",
    "CellError",
    "Design",
    "Failure",
    "Formula",
    "Heading",
    "LatticeError",
    "Loaded",
    "Options",
    "Outcome",
    "Problem",
    "Report",
    "Result",
    "Strength",
    "Sweep",
    "Sweeps",
    "Template",
    "UsageError",
    "Verification",
    "check",
    "design",
    "export",
    "formula",
    "homogenize",
    "import_cell",
    "load",
    "load_cell",
    "parse_cell",
    "plot_buckling",
    "plot_cell",
    "plot_deformed",
    "plot_polar",
    "plot_strength",
    "plot_sweep",
    "strength",
    "sweep",
    "verify",
]
_HOMES = {
    "errors": ["AnalysisError", "CellError", "LatticeError", "Problem", "UsageError"],
    "exchange.exporting": ["export"],
    "exchange.importing": ["import_cell"],
    "language.loading": ["load_cell", "parse_cell"],
    "language.template": ["Template"],
    "output.plots.charts.api": ["plot_polar", "plot_strength", "plot_sweep"],
    "output.plots.scenes.api": ["plot_buckling", "plot_cell", "plot_deformed"],
    "studies.check": ["Report", "check"],
    "studies.design.design": ["Design", "design"],
    "studies.design.goals": ["Outcome"],
    "studies.formula.formula": ["Formula", "formula"],
    "studies.load": ["Loaded", "load"],
    "studies.planning.options": ["Options"],
    "studies.results.heading": ["Heading"],
    "studies.results.result": ["Result"],
    "studies.results.sweep": ["Sweep"],
    "studies.results.sweeps": ["Sweeps"],
    "studies.strength.strength": ["Failure", "Strength", "strength"],
    "studies.sweep": ["homogenize", "sweep"],
    "studies.verify.verify": ["Verification", "verify"],
}


def __getattr__(name: str) -> object:
    """Each name is imported on first use, so that a command loads only what it needs."""
    for home, names in _HOMES.items():
        if name in names:
            found = getattr(import_module(f".{home}", __name__), name)
            if name.islower():  # a function
                from .calls import checked

                found = checked(found)
                found.__module__ = __name__  # where pickle looks for it
            globals()[name] = found
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
