import contextlib
import http.client
import json
import os
import shutil
import threading
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit

import browser
import pytest

from bearinglab.app.server import open_server
from bearinglab.cli.app import launcher


@dataclass
class App:
    """A server of this test's own, on loopback."""

    root: Path
    address: str

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def token(self):
        return self.address.rpartition("=")[2]

    def page(self, path=""):
        return f"http://127.0.0.1:{self.port}/{self.token}/{quote(path, '/?=&')}"

    def ask(self, path, body=None, method=None, **headers):
        """The status, the text and the headers of the answer. A path that starts with / lacks the token."""
        if isinstance(body, dict):
            body, headers = json.dumps(body), headers | {"Content-Type": "application/json"}
        whole = path if path.startswith("/") else f"/{self.token}/{path}"
        with contextlib.closing(
            http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        ) as connection:
            connection.request(
                method or ("GET" if body is None else "POST"), quote(whole, "/?=&%"), body, headers
            )
            answer = connection.getresponse()
            return answer.status, answer.read().decode(), answer.headers


@contextlib.contextmanager
def _served(root, command=None):
    with open_server(root, 0, command or launcher()) as (server, address):
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield App(root, address)
        finally:
            server.shutdown()


@pytest.fixture(scope="session")
def serve():
    return _served


@pytest.fixture(scope="session")
def _shared(tmp_path_factory):
    with _served(tmp_path_factory.mktemp("outside") / "my Käfige") as app:
        yield app


@pytest.fixture
def app(_shared):
    """The one server, with its folder emptied."""
    for path in _shared.root.glob("[!.]*"):
        shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
    return _shared


@pytest.fixture(scope="session")
def _browser(tmp_path_factory):
    if os.name != "posix" or not browser.EXECUTABLE:
        pytest.skip("needs Chromium")
    with browser.launched(tmp_path_factory.mktemp("profile")) as opened:
        opened.resize(1280, 720)
        yield opened


@pytest.fixture
def tab(_browser):
    yield _browser
    assert _browser.value(
        "[document.documentElement, document.querySelector('main')].every(e => e.scrollWidth <= e.clientWidth)"
    )
    _browser.value("addEventListener('beforeunload', event => event.stopImmediatePropagation(), true)")
    _browser.open("about:blank")


@pytest.fixture
def shown(_browser):
    """Checks each figure on the page against a command's JSON, and returns how many there were."""

    def check(printed, within="body"):
        cells = f"[...document.querySelectorAll('{within} [data-json]')].map(e => [e.dataset.json, e.textContent])"
        pairs = _browser.value(cells)
        for path, text in pairs:
            value, rest = printed, path
            while rest:
                key, _, rest = (rest, "", "") if rest in value else rest.partition(".")
                value = value[int(key) if isinstance(value, list) else key]
            assert (
                text == value if isinstance(value, str) else float(text) == pytest.approx(value, rel=5e-4)
            ), path
        return len(pairs)

    return check
