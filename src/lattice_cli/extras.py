"""The optional packages, and what to say when one is missing."""

from importlib import import_module

from .errors import LatticeError

PACKAGES = {
    "plot": ["matplotlib"],
    "formula": ["sympy"],
    "verify": ["skfem", "shapely"],
    "cad": ["ezdxf", "manifold3d", "shapely"],
    "notebook": ["pandas"],
    "cluster": ["distributed"],
}
NAMES = {"skfem": "scikit-fem"}  # where a package is not called as it is imported


def require(extra: str, *only: str) -> None:
    for package in only or PACKAGES[extra]:
        try:
            import_module(package)
        except ImportError:
            name = NAMES.get(package, package)
            raise LatticeError(
                f"this needs {name}, from the extra lattice-homogenizer[{extra}]: "
                f'run pip install ".[{extra}]" in a clone of the project'
            ) from None
