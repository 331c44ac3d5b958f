"""Boundary value and eigenvalue problems of ordinary differential equations, solved to a true error.

    >>> rod = bvplab.Problem(equations="T'' + h*(200 - T) = 0", conditions=["T(0) = 300", "T(10) = 400"],
    ...                      interval=(0, 10), parameters={"h": 0.05})
    >>> bvplab.solve(rod, tol=1e-8)["T"](5.0)

solve, eigen, sweep and study are the commands of those names, and their keywords are the commands' flags. solve_bvp
stands in for SciPy's. New methods derive from the classes in bvplab.methods.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import methods
    from ._problem import Problem
    from ._results import NotSolved, Result, Solutions, Spectrum, Sweep
    from ._solve_bvp import BVPResult, solve_bvp
    from ._solving import eigen, solve, sweep
    from ._study import Study, study

    __version__: str

__all__ = ["BVPResult", "NotSolved", "Problem", "Result", "Solutions", "Spectrum", "Study", "Sweep", "eigen", "methods",
           "solve", "solve_bvp", "study", "sweep"]

# Each is imported on first use, so that the bvplab command does not wait for NumPy.
_MODULES = {"_core": ["__version__"], "_problem": ["Problem"], "_solve_bvp": ["BVPResult", "solve_bvp"],
            "_results": ["NotSolved", "Result", "Solutions", "Spectrum", "Sweep"],
            "_solving": ["eigen", "solve", "sweep"], "_study": ["Study", "study"]}

if not TYPE_CHECKING:
    def __getattr__(name: str) -> Any:
        if name == "methods":
            return import_module(".methods", __name__)
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module("." + module, __name__), name)
                return globals()[name]
        raise AttributeError(f"module 'bvplab' has no attribute {name!r}", name=name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
