"""Headless Chromium, driven over its debugging pipe."""

import base64
import contextlib
import itertools
import json
import os
import select
import shutil
import subprocess
import time

EXECUTABLE = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
_FLAGS = (
    "--headless", "--disable-gpu", "--hide-scrollbars",
    "--disable-dev-shm-usage", "--no-first-run", "--remote-debugging-pipe", "--disable-background-networking",
    "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)  # fmt: skip
_PATIENCE_S = 180


@contextlib.contextmanager
def launched(profile):
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    # Chromium listens on descriptor 3 and answers on 4.
    shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 0</dev/null 1>&2', "sh"]
    command = [*shell, EXECUTABLE, *_FLAGS, *as_root, f"--user-data-dir={profile}"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        try:
            yield Tab(process)
        finally:
            process.terminate()


class Tab:
    def __init__(self, process):
        self._process, self._ids, self._unread, self._session = process, itertools.count(1), b"", {}
        self.events = []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def call(self, method, **params):
        request = {"id": next(self._ids), "method": method, "params": params} | self._session
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        self._process.stdin.flush()
        while (message := self._receive()).get("id") != request["id"]:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    def open(self, place):
        """A file's path, or an address."""
        self.events.clear()
        self.call("Page.navigate", url=place if isinstance(place, str) else place.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.events.append(self._receive())

    def seen(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer["result"].get("description")
        return answer["result"].get("value")

    def until(self, expression):
        """The expression's value once it is true. Meanwhile the page may change, or give way to another."""
        deadline = time.monotonic() + _PATIENCE_S
        while time.monotonic() < deadline:
            with contextlib.suppress(AssertionError):
                if found := self.value(f"document.readyState == 'complete' && ({expression})"):
                    return found
            time.sleep(0.1)
        raise AssertionError(f"never true: {expression}\n{self.text('body')}")

    def type(self, selector, text):
        """Replace a field's text, as typing does."""
        self.value(
            f"(field => (field.focus(), field.select()))(document.querySelector({json.dumps(selector)}))"
        )
        if text:
            self.call("Input.insertText", text=text)
        else:
            self.press("Delete")

    def press(self, key, control=False):
        code = {"Tab": 9, "Enter": 13, "ArrowDown": 40, "Delete": 46}.get(key) or ord(key.upper())
        event = {"key": key, "windowsVirtualKeyCode": code, "modifiers": 2 * control}
        self.call("Input.dispatchKeyEvent", type="keyDown", text="\r" if key == "Enter" else "", **event)
        self.call("Input.dispatchKeyEvent", type="keyUp", **event)

    def drop(self, path):
        """Drag a file onto the page."""
        data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.call("Input.dispatchDragEvent", type=kind, x=300, y=300, data=data)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def window(self):
        """A PNG of what the window shows."""
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])

    def text(self, selector):
        return self.value(f"document.querySelector({json.dumps(selector)}).innerText")

    def drag(self, selector, *places):
        """Press, move and release the mouse. A place is a pair of shares of the element's width and height."""
        found = f"document.querySelector({json.dumps(selector)})"
        box = self.value(
            f"{found}.scrollIntoView({{block: 'center'}}), {found}.getBoundingClientRect().toJSON()"
        )
        steps = [
            ("Pressed", places[0]),
            *(("Moved", place) for place in places[1:]),
            ("Released", places[-1]),
        ]
        for kind, (across, down) in steps:
            at = {"x": box["x"] + across * box["width"], "y": box["y"] + down * box["height"]}
            held = {"button": "left", "buttons": int(kind != "Released"), "clickCount": 1}
            self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", **at, **held)

    def click(self, selector):
        self.drag(selector, (0.5, 0.5))

    def overflow(self, width, media):
        """By how many pixels the page is wider than a window or a sheet of `width`."""
        self.call("Emulation.setEmulatedMedia", media=media)
        self.resize(width, 768)
        return self.value("document.documentElement.scrollWidth - document.documentElement.clientWidth")

    def screenshot(self, first, last, width, media="screen", scale=1):
        """A PNG from the top of one element to the foot of another, each given by a CSS selector."""
        self.overflow(width, media)
        self.value("dispatchEvent(new Event('beforeprint'))")  # An animation stops at its still picture.
        top, bottom = (
            self.value(f"document.querySelector({json.dumps(part)}).getBoundingClientRect().{edge} + scrollY")
            for part, edge in ((first, "top"), (last, "bottom"))
        )
        clip = {"x": 0, "y": top, "width": width, "height": bottom - top + 2, "scale": scale}
        return base64.b64decode(
            self.call("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)["data"]
        )

    def pdf(self):
        return base64.b64decode(self.call("Page.printToPDF")["data"])

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _PATIENCE_S)[0], "Chromium does not answer"
            chunk = os.read(self._process.stdout.fileno(), 1 << 20)
            assert chunk, "Chromium has stopped"
            self._unread += chunk
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)
