"""Long work, each as the real command in a process of its own.

So a result is the command's by construction, a crash leaves the app standing, and the form never waits for a run.
Ending the process is safe at any moment: runs and files are stored whole, and a folder's lock ends with its holder.
"""

import os
import re
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

# The lines that `cli.common.log_lines` writes to a pipe.
_PROGRESS = re.compile(
    r"(?P<stage>.+?)(: ((?P<done>\d+) of )?(?P<total>\d+)( runs)?|: starting)?( after \d+ s)?"
)
_WINDOWS_FLAGS = sum(
    getattr(subprocess, name, 0) for name in ("CREATE_NO_WINDOW", "BELOW_NORMAL_PRIORITY_CLASS")
)


class Progress:
    """What a command has said on standard error."""

    def __init__(self) -> None:
        self.stage, self.done, self.total = "Starting", 0, 0
        self.messages: list[str] = []
        self._first: tuple[float, int] | None = None
        self._left_s: float | None = None
        self._begun = time.monotonic()

    def hear(self, line: str, now: float) -> None:
        found = _PROGRESS.fullmatch(line)
        if not found or not (found["total"] or line.startswith("Starting") or ": starting" in line):
            if (message := re.sub(r" after \d+ s$", "", line)) and message not in self.messages:
                self.messages.append(message)
            return
        stage, done, total = found["stage"], int(found["done"] or 0), int(found["total"] or 0)
        if stage != self.stage or done < self.done:
            self._first = self._left_s = None
        elif self._first and done > self.done:
            self._left_s = (now - self._first[0]) * (total - done) / (done - self._first[1])
        # The pace counts from the first news of a stage, by when the stored runs have gone by.
        if done and not self._first:
            self._first = now, done
        self.stage, self.done, self.total = stage, done, total

    def as_dict(self) -> dict[str, Any]:
        text = f"{self.stage}: {self.done} of {self.total}" if self.total else self.stage
        if self._left_s:
            text += f", about {_span(self._left_s)} left in this stage"
        text += f". Begun {_span(time.monotonic() - self._begun)} ago."
        return {"text": text, "done": self.done, "total": self.total, "notes": "\n".join(self.messages)}


def _span(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if seconds > 100 else f"{max(seconds, 1):.0f} s"


class Job:
    """Starts at once. `ended` gets the exit code, or None if it was stopped, with what it printed."""

    def __init__(
        self, command: Sequence[str], folder: Path, out: Path, ended: Callable[[int | None, str], None]
    ) -> None:
        self.progress, self._stopped, self._ended = Progress(), False, ended
        with out.open("wb") as file:
            self._process = subprocess.Popen(
                command,
                cwd=folder,
                env=os.environ | {"PYTHONIOENCODING": "utf-8"},
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                # Ctrl-C in the terminal is for the app, which then stops its jobs.
                start_new_session=True,
                creationflags=_WINDOWS_FLAGS,
            )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def is_running(self) -> bool:
        return self._listener.is_alive()

    def stop(self) -> None:
        self._stopped = True
        self._process.kill()
        self._listener.join()

    def _listen(self) -> None:
        with self._process as process:
            for line in process.stderr or ():
                self.progress.hear(line.rstrip(), time.monotonic())
        code = process.returncode
        self._ended(None if self._stopped and code else code, "\n".join(self.progress.messages))
