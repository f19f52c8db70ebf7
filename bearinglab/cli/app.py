"""bearinglab app"""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from bearinglab.cli import common


def command(
    folder: Annotated[Path, typer.Argument(help="The folder of your cases and results.")] = Path(),
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port on 127.0.0.1. 0 is any free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Describe, rate, simulate and study a bearing in the browser."""
    import webbrowser

    from bearinglab.app.server import open_server

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), open_server(folder, port, launcher()) as (server, address):
        print(address, flush=True)
        print(f"The app works in {folder.resolve()}. Keep this window open; Ctrl-C stops it.", flush=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()


def launcher() -> list[str]:
    """The command that runs `job` with this very installation, and imports nothing from the user's folder."""
    paths = [str(Path(entry).resolve()) for entry in sys.path]
    return [
        sys.executable,
        "-P",
        "-c",
        f"import sys; sys.path[:] = {paths!a}; from {__name__} import job; job()",
    ]


def job() -> None:
    """One command for the app: it tells its progress often, and ends when the app is gone."""
    from bearinglab.cli import main

    def end_with_the_app() -> None:
        # Waiting on standard input would be plainer, but on Windows that blocks the loading of libraries.
        with suppress(OSError):
            while os.write(2, b"\n"):
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=end_with_the_app, daemon=True).start()
    common.SILENCE_S = 0.5
    main()
