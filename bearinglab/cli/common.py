"""Options and output that the commands share."""

import json
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from bearinglab._json import json_data

# The longest that a command whose output is piped works without a word.
SILENCE_S = 15.0

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="TABLE.KEY=VALUE", help="Change a key of the file. May be repeated."),
]
WorkersOption = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Runs at a time. Default: one for each core.")
]


def emit_json(result: Mapping[str, Any]) -> None:
    """Print the command's one JSON object, with null for an undefined figure."""
    print(json.dumps(json_data(result), indent=2, allow_nan=False))


def warn(message: str, label: str = "warning") -> None:
    """Print to standard error."""
    print(f"{label}: {message}", file=sys.stderr)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "", digits: int = 5
) -> None:
    """Print aligned plain text, never wrapped or cut: numbers to the right, text to the left."""
    from rich.cells import cell_len

    body = [list(row) for row in rows]
    cells = [list(headings), *([_cell(value, digits) for value in row] for row in body)]
    widths = [max(cell_len(row[i]) for row in cells) for i in range(len(headings))]
    is_text = [all(isinstance(row[i], str) for row in body) for i in range(len(headings))]
    cells.insert(1, ["-" * width for width in widths])
    if title:
        print(title)
    for row in cells:
        # By columns on the screen: a Chinese character takes two.
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = (c + gap if t else gap + c for c, gap, t in zip(row, gaps, is_text, strict=True))
        print("  ".join(padded).rstrip())
    print()


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """On standard error: a bar on a terminal, else a line now and then. Yields a function of (done, total)."""
    if not sys.stderr.isatty():
        with log_lines(f"{label}: starting") as show:
            yield lambda done, total: show(f"{label}: {done:.0f} of {total:.0f}")
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def log_lines(state: str) -> Iterator[Callable[..., None]]:
    """For a pipe. Yields a function of the latest state, which is printed `at_once` or after a silence."""
    began = last = time.monotonic()
    ended = threading.Event()

    def show(latest: str = "", at_once: bool = False) -> None:
        nonlocal state, last
        state, now = latest or state, time.monotonic()
        if at_once or now - last >= SILENCE_S:
            last = now
            sys.stderr.write(f"{state}\n" if at_once else f"{state} after {now - began:.0f} s\n")
            sys.stderr.flush()

    def watch() -> None:
        """A compilation or one long run reports nothing itself."""
        while not ended.wait(1.0):
            show()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield show
    finally:
        ended.set()


def _cell(value: Any, digits: int) -> str:
    value = json_data(value)
    if isinstance(value, float):
        return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:.{digits}g}"
    return "-" if value is None else str(value)
