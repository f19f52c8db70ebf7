"""The runs kept in a results folder: one small file each, named after everything that decides its result."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from bearinglab.case.dependencies import FOUND_BY_A_BALANCE
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import given_values
from bearinglab.dynamics import Run, Simulator
from bearinglab.dynamics.batch import Failure
from bearinglab.errors import ComputationError, InputError
from bearinglab.runs.lock import FolderLock
from bearinglab.runs.orbit import Orbit, orbit_of

# Part of each key, so a record in another format is never read.
_FORMAT_VERSION = 1


class Record(BaseModel):
    """What is kept of one run. A failed run has a reason and no responses."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    status: str
    reason: str
    responses: dict[str, float]
    settled: bool
    warnings: tuple[str, ...]
    orbit: Orbit
    orbit_type: str = ""
    revolutions: float = 0.0  # settling included
    power_by_source_W: dict[str, float] = {}
    in_service: dict[
        str, Any
    ] = {}  # the JSON fields of a heat balance, or of clearances that were typed as made

    @property
    def ok(self) -> bool:
        return self.status == "ok"


def record_of(outcome: Run | Failure) -> Record:
    if isinstance(outcome, Failure):
        return Record(
            status=outcome.status, reason=outcome.message, responses={}, settled=False, warnings=(), orbit={}
        )
    history = outcome.history
    return Record(
        status="ok",
        reason="",
        responses=outcome.responses,
        settled=outcome.settled,
        warnings=outcome.warnings,
        orbit_type=outcome.orbit_type,
        revolutions=outcome.settle_revolutions + outcome.revolutions,
        power_by_source_W=outcome.power_by_source_W,
        in_service=outcome.in_service,
        orbit={} if history is None else orbit_of(history),
    )


def run_key(case: Case, simulator: Simulator, orbit: bool = False) -> str:
    """A digest of the inputs with their defaults, the seed, and the simulator with its version."""
    inputs = case.inputs()
    del inputs["bearing.name"]
    # Giving these changes a run even at their default values.
    given: tuple[Any, ...] = case.simulation.given_lengths
    if case.thermal.balance:  # It finds those of them that are left out.
        given += (sorted(key for key in given_values(case) if key in FOUND_BY_A_BALANCE),)
    solver = simulator.name, simulator.version, simulator.responses
    text = json.dumps([_FORMAT_VERSION, solver, orbit, inputs, given], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:40]


class RunStore:
    """Open it to hold the folder's lock."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._runs = folder / ".bearinglab" / "runs"
        self._lock = FolderLock(folder)

    def open(self, on_waiting: Callable[[str], None]) -> None:
        try:
            self._runs.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(on_waiting)
        except (FileExistsError, NotADirectoryError):
            raise InputError(
                f"{self._folder}: a file is in the way of this folder. Write somewhere else."
            ) from None
        except OSError as error:
            raise self._unwritable(error) from None

    def close(self) -> None:
        self._lock.release()

    def get(self, key: str) -> Record | None:
        """The stored run, or None if it is absent or damaged and must be made again."""
        try:
            return Record.model_validate_json((self._runs / f"{key}.json").read_bytes())
        except (OSError, ValidationError):
            return None

    def put(self, key: str, record: Record) -> None:
        self._lock.check()
        # The lock makes one name safe, and a file left by a kill is then taken up by the next write.
        aside = self._runs / "next.part"
        try:
            aside.write_bytes(record.model_dump_json().encode())
            aside.replace(self._runs / f"{key}.json")
        except OSError as error:
            with suppress(OSError):
                aside.unlink()
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> ComputationError:
        return ComputationError(
            f"{self._folder}: cannot be written: {error.strerror or error}. Free some space or write somewhere "
            "else. The runs stored so far are safe, and the same command goes on from them."
        )
