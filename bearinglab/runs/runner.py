"""Where runs are made and kept: an executor joined to a folder's run store."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import Self

from bearinglab.case.roller_case import Case
from bearinglab.dynamics.batch import cancelled, simulate_each
from bearinglab.dynamics.simulator import DYNAMIC_MODEL, Simulator
from bearinglab.errors import InputError
from bearinglab.runs.cluster import dask_executor
from bearinglab.runs.store import Record, RunStore, record_of, run_key

MOST_RUNS = 1_000_000


@dataclass
class RunCounts:
    """Runs asked for, how many of them came from the store, and how many failed."""

    total: int = 0
    reused: int = 0
    failed: int = 0


class Runner:
    """Makes, stores and resumes the runs of a study, a sweep or a validation. Use it in a `with` block.

    Parameters
    ----------
    folder : path, optional
        Each run is stored there as it ends, and is never made twice. The folder is locked from the first run
        to the end of the block.
    workers : int, optional
        Runs at a time. By default one thread for each core.
    executor : concurrent.futures.Executor, optional
        Where the runs go, in place of threads.
    scheduler : str, optional
        The address of a Dask scheduler, in place of threads.
    progress : callable, optional
        Called with (stage, done, total), and with (a notice, 0, 0), which may come from another thread.
    simulator : Simulator, optional
        Your own solver, in place of the dynamic model.
    """

    def __init__(
        self,
        folder: str | Path | None = None,
        *,
        workers: int | None = None,
        executor: Executor | None = None,
        scheduler: str | None = None,
        progress: Callable[[str, int, int], None] | None = None,
        simulator: Simulator = DYNAMIC_MODEL,
    ) -> None:
        if executor is not None and scheduler is not None:
            raise InputError("Give an executor or a scheduler, not both.")
        if not isinstance(simulator, Simulator):
            raise InputError("simulator: wrap your function, as in Simulator(function, version, responses).")
        self.simulator, self.counts, self._cancel = simulator, RunCounts(), Event()
        self._store = None if folder is None else RunStore(Path(folder))
        self._workers, self._executor, self._scheduler = workers, executor, scheduler
        self._progress = progress or (lambda stage, done, total: None)
        self._held: ExitStack | None = None
        self._started = False

    def __enter__(self) -> Self:
        self._held = ExitStack()
        return self

    def __exit__(self, *exception: object) -> None:
        held, self._held, self._started = self._held, None, False
        if held:
            held.close()

    def cancel(self) -> None:
        """Stop the work, from any thread. The call that is making runs raises `SimulationError`, as do later ones.

        The runs that have ended stay in the folder, and a new runner goes on from them.
        """
        self._cancel.set()

    def _start(self) -> None:
        """Put off until a run is needed, so that bad input leaves no folder behind."""
        if self._started or (self._store is None and self._scheduler is None):
            return
        if self._held is None:
            raise InputError(
                "A Runner with a folder or a scheduler needs a block: `with Runner(...) as runner:`."
            )
        if self._store:
            self._store.open(self.notify)
            self._held.callback(self._store.close)
        if self._scheduler is not None:
            self._executor = self._held.enter_context(dask_executor(self._scheduler, self.notify))
        self._started = True

    def _stop_if_cancelled(self) -> None:
        if self._cancel.is_set():
            raise cancelled()

    def notify(self, message: str) -> None:
        """Pass a sentence to `progress`, to be shown before the runs go on."""
        self._progress(message, 0, 0)

    def stream(
        self,
        stage: str,
        cases: Iterable[Case],
        total: int,
        receive: Callable[[int, Record], None],
        orbit: bool = False,
    ) -> None:
        """Hand each case's index and record to `receive`, in any order, holding only a few at a time."""
        self._stop_if_cancelled()
        self._start()
        # A run that is only repeated for its orbit is not one more run.
        counts = RunCounts() if orbit else self.counts
        before = counts.total

        def deliver(index: int, record: Record) -> None:
            counts.total += 1
            counts.failed += not record.ok
            receive(index, record)
            self._progress(stage, counts.total - before, total)

        def not_stored() -> Iterator[tuple[tuple[int, str], Case]]:
            for index, case in enumerate(cases):
                self._stop_if_cancelled()
                key = run_key(case, self.simulator, orbit)
                if self._store and (record := self._store.get(key)):
                    counts.reused += 1
                    deliver(index, record)
                else:
                    yield (index, key), case

        self._progress(stage, 0, total)
        runs = simulate_each(
            not_stored(),
            self.simulator,
            executor=self._executor,
            workers=self._workers,
            history=orbit,
            cancel=self._cancel,
        )
        with closing(runs):
            for (index, key), outcome in runs:
                record = record_of(outcome)
                if self._store:
                    self._store.put(key, record)
                deliver(index, record)

    def records(self, stage: str, cases: Sequence[Case], orbit: bool = False) -> list[Record]:
        """The record of each case, in order. `stage` names them for `progress`, and `orbit` keeps the motion."""
        records: dict[int, Record] = {}
        self.stream(stage, cases, len(cases), records.__setitem__, orbit)
        return [records[index] for index in range(len(cases))]
