"""What the commands that make many runs share: where the runs go, progress, and Ctrl-C."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import log_lines, warn

if TYPE_CHECKING:
    from bearinglab.dynamics import Simulator
    from bearinglab.runs.runner import Runner

SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler, such as tcp://127.0.0.1:8786."),
]

_INTERRUPTED = 130


@contextmanager
def open_runner(
    folder: Path | None, workers: int | None, scheduler: str | None, simulator: "Simulator | None" = None
) -> Iterator["Runner"]:
    """A runner on `folder` that shows its progress on standard error."""
    from bearinglab.dynamics.simulator import DYNAMIC_MODEL
    from bearinglab.runs.runner import Runner

    try:
        with (
            _progress() as show,
            Runner(
                folder,
                workers=workers,
                scheduler=scheduler,
                progress=show,
                simulator=simulator or DYNAMIC_MODEL,
            ) as runner,
        ):
            yield runner
    except KeyboardInterrupt:
        if folder:
            warn(
                f"The finished runs are kept in {folder}. The same command goes on from them.",
                label="stopped",
            )
        _leave_busy_threads()
        raise typer.Exit(_INTERRUPTED) from None


def _leave_busy_threads() -> None:
    """A thread that is compiling the kernel cannot be stopped, and Python would wait for it."""
    deadline = time.monotonic() + 0.4
    for thread in threading.enumerate():
        if thread.name.startswith("bearinglab"):
            thread.join(max(deadline - time.monotonic(), 0))
            if thread.is_alive():
                sys.stderr.flush()
                os._exit(_INTERRUPTED)


@contextmanager
def _progress() -> Iterator[Callable[[str, int, int], None]]:
    if not sys.stderr.isatty():
        with log_lines("Starting") as log:
            yield lambda stage, done, total: log(
                stage + (f": {done} of {total} runs" if done else f": {total} runs" if total else ""),
                not done,
            )
        return
    from rich import progress
    from rich.console import Console

    columns = (*progress.Progress.get_default_columns(), progress.MofNCompleteColumn())
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, refresh_per_second=4
    ) as bar:
        tasks: dict[str, progress.TaskID] = {}

        def show(stage: str, done: int, total: int) -> None:
            if not total:  # A notice, which is too long for a bar and must outlast it.
                bar.console.print(stage, markup=False, highlight=False, soft_wrap=True)
                return
            if stage not in tasks:
                tasks[stage] = bar.add_task(stage)
            bar.update(tasks[stage], completed=done, total=total)

        yield show
