"""Many runs at once, through any `concurrent.futures.Executor`."""

import os
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from queue import Empty, SimpleQueue
from threading import Event
from typing import TypeVar

from bearinglab.case.roller_case import Case
from bearinglab.dynamics.integrator import SimulationError
from bearinglab.dynamics.run import Run
from bearinglab.dynamics.simulator import DYNAMIC_MODEL, Simulator
from bearinglab.dynamics.version import MODEL_VERSION
from bearinglab.errors import BearinglabError, ComputationError, InputError

Tag = TypeVar("Tag")

# Enough to feed a cluster whose size we cannot know.
_IN_FLIGHT_ELSEWHERE = 1024
# An untimed wait is deaf to Ctrl-C on Windows.
_POLL_S = 0.1


@dataclass(frozen=True)
class Failure:
    """A run that diverged or stalled. The message names the setting to change."""

    status: str
    message: str


def usable_cores() -> int:
    """The cores that this process may use, which a batch system may have limited."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def simulate_each(
    jobs: Iterable[tuple[Tag, Case]],
    simulator: Simulator = DYNAMIC_MODEL,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    history: bool = False,
    cancel: Event | None = None,
) -> Generator[tuple[Tag, Run | Failure], None, None]:
    """Yield (tag, outcome) for each (tag, case), as the runs end.

    Jobs are drawn only as they are needed, so memory is flat. Without an `executor`, `workers` threads run
    them. Closing the generator, an exception or `cancel` stops the runs that are under way.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers: must be 1 or more, not {workers}.")
    threads = workers or usable_cores()
    pool = executor or ThreadPoolExecutor(threads, thread_name_prefix="bearinglab")
    room = 2 * threads if workers or executor is None else _IN_FLIGHT_ELSEWHERE
    # An event cannot reach another process.
    stop = Event() if isinstance(pool, ThreadPoolExecutor) else None
    waiting = iter(jobs)
    in_flight: dict[Future, Tag] = {}
    ended: SimpleQueue[Future] = SimpleQueue()
    try:
        while True:
            for tag, case in islice(waiting, room - len(in_flight)):
                future = pool.submit(_attempt, simulator, case, history, stop)
                in_flight[future] = tag
                future.add_done_callback(ended.put)
            if not in_flight:
                return
            future = _next_ended(ended, cancel)
            yield in_flight.pop(future), _outcome(future)
    finally:
        if stop:
            stop.set()
        for future in in_flight:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)


def simulate_all(
    cases: Sequence[Case],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    history: bool = False,
    progress: Callable[[float, float], None] | None = None,
    cancel: Event | None = None,
) -> list[Run | Failure]:
    """Simulate many cases at once, without storing them. A `Runner` also stores and resumes.

    Parameters
    ----------
    cases : sequence of Case
    executor : concurrent.futures.Executor, optional
        Where the runs go. By default to threads.
    workers : int, optional
        Runs at a time. By default one for each core.
    history : bool
        Whether each run keeps its time history.
    progress : callable, optional
        Called with the number of runs done and their total.
    cancel : threading.Event, optional
        Setting it stops the runs, and raises `SimulationError`.

    Returns
    -------
    list of Run or Failure
        The outcome of each case, in order.
    """
    outcomes: dict[int, Run | Failure] = {}
    runs = simulate_each(enumerate(cases), executor=executor, workers=workers, history=history, cancel=cancel)
    with closing(runs):
        for index, outcome in runs:
            outcomes[index] = outcome
            if progress:
                progress(len(outcomes), len(cases))
    return [outcomes[index] for index in range(len(cases))]


def _attempt(simulator: Simulator, case: Case, history: bool, stop: Event | None) -> Run | Failure:
    if not simulator.name and simulator.version != MODEL_VERSION:
        raise ComputationError(
            f"A worker has model {MODEL_VERSION}, and this machine has {simulator.version}. "
            "Install the same version of bearinglab on both."
        )
    try:
        return simulator.run(case, history, stop)
    except SimulationError as error:
        return Failure(error.details.get("status", "failed"), str(error))


def _next_ended(ended: SimpleQueue[Future], cancel: Event | None) -> Future:
    while not (cancel and cancel.is_set()):
        try:
            return ended.get(timeout=_POLL_S)
        except Empty:
            continue
    raise cancelled()


def cancelled() -> SimulationError:
    return SimulationError("The runs were cancelled.", status="cancelled")


def _outcome(future: Future) -> Run | Failure:
    try:
        return future.result()
    except BearinglabError:
        raise
    except Exception as error:
        # Not a Failure: that would blame the case for a fault of the machine.
        raise ComputationError(
            f"A run was lost: {type(error).__name__}: {error}. Check the workers, and start again."
        ) from error
