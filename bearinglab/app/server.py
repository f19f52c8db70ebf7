"""The server and its guards. It is for one user on one machine."""

import logging
import mimetypes
import secrets
import socket
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from flask import Flask, Response, abort, redirect, request
from jinja2 import ChoiceLoader, PackageLoader
from werkzeug.serving import BaseWSGIServer, make_server

from bearinglab._version import __version__
from bearinglab.app.folder import Folder
from bearinglab.app.results import Results
from bearinglab.app.views import pages
from bearinglab.errors import InputError
from bearinglab.report.rendering import number

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@contextmanager
def open_server(root: Path, port: int, launcher: Sequence[str]) -> Iterator[tuple[BaseWSGIServer, str]]:
    """A server on the folder, ready for `serve_forever`, and its address. Its jobs stop with the block.

    Port 0 is any free one. `launcher` is the command that stands for `bearinglab` in a job.
    """
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # Its log of requests would show the token.
    with ExitStack() as held:
        try:
            # Our own socket: Werkzeug's would let another program on Windows take the same port.
            listener = held.enter_context(socket.create_server((HOST, port)))
        except OSError:
            raise InputError(
                f"--port {port}: is in use or not allowed. Leave it out for a free one."
            ) from None
        folder = Folder(root)
        try:
            folder.path(".bearinglab").mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(folder.path(".bearinglab/app.lock"), timeout=0, thread_local=False))
        except Timeout:
            raise InputError(
                f"{root}: the app is already open on this folder. Use the address that it printed, or stop it."
            ) from None
        except OSError as error:
            raise InputError(f"{root}: cannot be written: {error.strerror}. Name another folder.") from None
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        results = Results(folder, launcher)
        server = make_server(HOST, port, _app(results, port, token), threaded=True, fd=listener.fileno())
        held.callback(server.server_close)
        held.callback(results.close)
        results.resume_interrupted()
        yield server, f"http://{HOST}:{port}/?token={token}"


def _app(results: Results, port: int, token: str) -> Flask:
    # The token leads every path. A cookie would also go to every other server on this machine.
    app = Flask(__package__, static_url_path=f"/{token}/static")
    app.config.update(RESULTS=results, MAX_CONTENT_LENGTH=5 * 10**6)
    app.register_blueprint(pages, url_prefix=f"/{token}")
    app.jinja_loader = ChoiceLoader([PackageLoader(__package__), PackageLoader("bearinglab.report", "")])
    app.jinja_env.filters.update(number=number)
    app.jinja_env.globals.update(version=__version__, zip=zip)
    # Windows takes these from the registry, where any program may have changed them.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    @app.before_request
    def guard() -> Any:
        host = request.headers.get("Host", "")
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(
                Response("This app answers only its own pages, on this machine.", 403, mimetype="text/plain")
            )
        given = request.path.split("/")[1] or request.args.get("token", "")
        if not secrets.compare_digest(given.encode(), token.encode()):
            text = "Open the address that `bearinglab app` printed. It is new at each start."
            abort(Response(text, 403, mimetype="text/plain"))
        return redirect(f"/{token}/") if request.path == "/" else None

    @app.after_request
    def protect(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    return app
