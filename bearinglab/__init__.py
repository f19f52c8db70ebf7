"""Dynamics, clearance optimization and tolerancing of rolling bearings."""

from typing import TYPE_CHECKING

from bearinglab._lazy import on_first_use
from bearinglab._version import __version__
from bearinglab.errors import BearinglabError, ComputationError, InputError

if TYPE_CHECKING:
    from bearinglab.bearing import Case, rate
    from bearinglab.dynamics import Simulator, simulate
    from bearinglab.files import load_case
    from bearinglab.study import Runner, find_tolerances, open_study, run_study, run_sweep, save_study

__all__ = [
    "BearinglabError", "Case", "ComputationError", "InputError", "Runner", "Simulator", "__version__",
    "find_tolerances", "load_case", "open_study", "rate", "run_study", "run_sweep", "save_study", "simulate",
]  # fmt: skip

_HOMES = {
    "Case": "bearing", "rate": "bearing", "simulate": "dynamics", "Simulator": "dynamics", "load_case": "files",
    **dict.fromkeys(("Runner", "find_tolerances", "open_study", "run_study", "run_sweep", "save_study"), "study"),
}  # fmt: skip
# So that `bearinglab --help` does not wait for numba or statsmodels.
__getattr__, __dir__ = on_first_use(__name__, _HOMES)
