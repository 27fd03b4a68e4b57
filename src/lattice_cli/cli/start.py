"""The entry point of the `lattice` command."""

import gc
import os
import sys


def main() -> None:
    """The `lattice` command. What is set here must be set before NumPy is imported."""
    # The matrices are small or sparse. BLAS threads only fight over them, and make the last
    # digit depend on the machine.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Looking for plugins reads the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # glibc returns freed memory to the system, and each batch would pay for its pages anew.
    # Once it has seen a block of this size freed, it keeps up to twice as much.
    bytes(2**24)
    gc.disable()  # importing makes many objects and no garbage
    from .app import build, run

    app = build(sys.argv[1:])
    gc.freeze()
    gc.enable()
    run(app)
