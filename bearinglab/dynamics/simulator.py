"""What turns a case into responses: the dynamic model, or a user's own solver."""

import inspect
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from threading import Event

from bearinglab.case.roller_case import Case
from bearinglab.case.service import as_running
from bearinglab.dynamics.integrator import SimulationError
from bearinglab.dynamics.responses import RESPONSES
from bearinglab.dynamics.run import Run, simulate
from bearinglab.dynamics.version import MODEL_VERSION
from bearinglab.errors import InputError


@dataclass(frozen=True)
class Simulator:
    """A solver for a `Runner` to use in place of the dynamic model.

    Parameters
    ----------
    function : callable
        Takes a `Case`, and returns a `Run` or a number for each response, by name. It raises `SimulationError` for
        a run that fails. If it has the keywords `history` or `cancel`, it gets them as `simulate` does.
        The case has running clearances, unless it asks for a heat balance, which is then the solver's to make.
    version : str
        Change it whenever the results change. Stored runs are reused only for the same function and version.
    responses : collection of str
        The names of the responses, each ending in its unit. By default those of the dynamic model.
    """

    function: Callable[..., Run | Mapping[str, float]]
    version: str
    responses: Collection[str] = tuple(RESPONSES)

    def __post_init__(self) -> None:
        names = (self.responses,) if isinstance(self.responses, str) else tuple(self.responses)
        if not names or not all(isinstance(name, str) and name.isidentifier() for name in names):
            raise InputError(
                f"Simulator: name each response with letters, digits and underscores, such as 'wear_um', not {names}."
            )
        object.__setattr__(self, "responses", names)
        object.__setattr__(self, "version", str(self.version))

    @property
    def name(self) -> str:
        """The function's name, or "" for the dynamic model."""
        if self.function is simulate:
            return ""
        return getattr(self.function, "__name__", type(self.function).__name__)

    def run(self, case: Case, history: bool = False, cancel: Event | None = None) -> Run:
        """One run, with a finite value for each response and for no other."""
        accepted = inspect.signature(self.function).parameters
        options = {"history": history, "cancel": cancel}
        if self.name and not case.thermal.balance:
            case = as_running(case)
        result = self.function(case, **{name: value for name, value in options.items() if name in accepted})
        if isinstance(result, Mapping):
            result = Run(
                dict(result), {}, orbit_type="", steps=0, rejected_steps=0, settled=True, warnings=()
            )
        if not isinstance(result, Run):
            raise InputError(
                f"The simulator {self.name} returned {type(result).__name__}. Return a dict of responses, or a Run."
            )
        return replace(result, responses={name: self._value(result, name) for name in self.responses})

    def _value(self, run: Run, name: str) -> float:
        if name not in run.responses:
            raise InputError(
                f"The simulator {self.name} returned no {name}. Return it, or leave it out of its responses."
            )
        value = float(run.responses[name])
        if not math.isfinite(value):
            raise SimulationError(f"The simulator gave {value} for {name}.", status="diverged")
        return value


DYNAMIC_MODEL = Simulator(simulate, MODEL_VERSION)
