"""The multibody model of a cylindrical roller bearing."""

from bearinglab.dynamics.batch import Failure, simulate_all
from bearinglab.dynamics.integrator import SimulationError
from bearinglab.dynamics.model import check_runnable
from bearinglab.dynamics.responses import RESPONSES
from bearinglab.dynamics.run import Run, simulate
from bearinglab.dynamics.simulator import Simulator
from bearinglab.dynamics.version import MODEL_VERSION

__all__ = [
    "MODEL_VERSION",
    "RESPONSES",
    "Failure",
    "Run",
    "SimulationError",
    "Simulator",
    "check_runnable",
    "simulate",
    "simulate_all",
]
