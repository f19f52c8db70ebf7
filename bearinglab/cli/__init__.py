"""The command line. Each command imports its heavy libraries inside its function, so --help stays quick."""

import atexit
import gc
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab._version import __version__
from bearinglab.cli.common import emit_json, warn
from bearinglab.errors import BearinglabError, InputError

if TYPE_CHECKING:
    from bearinglab.dynamics import Simulator

# Each lives in the module of its name, as the function `command`.
_COMMANDS = (
    "app", "example", "study", "simulate", "sweep", "tolerance", "rate", "geometry", "design", "fit", "predict",
    "optimize", "chain", "cage-speed", "validate", "verify", "schema",
)  # fmt: skip
# Before `app` is made: importing the module of that name would replace it.
_MODULES = {name: import_module(f"{__name__}.{name.replace('-', '_')}") for name in _COMMANDS}

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for _name, _module in _MODULES.items():
    app.command(_name)(_module.command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bearinglab {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Dynamics, clearance optimization and tolerancing of rolling bearings."""


def main(arguments: Sequence[str] | None = None, simulator: "Simulator | None" = None) -> None:
    """Run one command and exit: 2 for bad input, 1 for a computation without an answer.

    `simulator` replaces the dynamic model in the commands that make many runs.
    """
    if arguments is None:
        # The libraries make many lasting objects, and sweeping them takes a quarter of a short command.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
        if not sys.warnoptions:
            # A library's warning speaks to us, not to the user. PYTHONWARNINGS=default shows them.
            warnings.showwarning = lambda *_, **__: None
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    for stream in (sys.stdout, sys.stderr):
        # A legacy console must not fail on a name that it cannot show.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="bearinglab", obj=simulator)
    except BearinglabError as error:
        warn(str(error), label="error")
        if "--json" in arguments:
            emit_json({"error": str(error)} | error.details)
        sys.exit(2 if isinstance(error, InputError) else 1)
