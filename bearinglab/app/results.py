"""The result folders: what each was made from, how it stands, and the jobs that fill them.

Beside the command's own files, a folder holds `inputs/` with the case as it was, `result.json` with what the
command printed, and `task.json` with what was asked.
"""

import json
import re
import shutil
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from filecmp import cmp
from functools import cached_property, lru_cache
from itertools import count
from pathlib import Path
from typing import Any, Literal

from markupsafe import Markup
from pydantic import BaseModel, ValidationError

import bearinglab
from bearinglab.app.actions import ACTIONS, Task, command_line
from bearinglab.app.columns import check_traces
from bearinglab.app.folder import Folder
from bearinglab.app.form import flattened, shown
from bearinglab.app.jobs import Job
from bearinglab.errors import InputError
from bearinglab.files import read_toml
from bearinglab.files.output import was_written

State = Literal["running", "done", "failed", "cancelled"]


class Record(BaseModel):
    """task.json. `stamp` holds the size and the time of the task's table, which may be too large to copy."""

    task: Task
    state: State = "running"
    date: datetime
    stamp: list[int] = []
    messages: str = ""


@dataclass
class Result:
    """One folder. One that the command line made has no record."""

    folder: Folder
    name: str
    record: Record | None

    @property
    def date(self) -> datetime:
        if self.record:
            return self.record.date
        return datetime.fromtimestamp(max(self.file(name).stat().st_mtime for name in self.files))

    def file(self, name: str) -> Path:
        return self.folder.path(f"{self.name}/{name}")

    @cached_property
    def files(self) -> list[str]:
        found = (path.name for path in self.file("").glob("[!.]*") if path.name != "task.json")
        return sorted(n for n in found if self.folder.holds(f"{self.name}/{n}") and self.file(n).is_file())

    @property
    def report(self) -> str | None:
        names = [ACTIONS[self.record.task.action].report] if self.record else ["report.html", *self.pages]
        return next((name for name in names if name in self.files), None)

    @property
    def pages(self) -> list[str]:
        return [name for name in self.files if name.endswith(".html") and was_written(self.file(name))]

    @property
    def answer(self) -> tuple[bool, list[str]]:
        """The opening of its report: whether it is a warning, and its paragraphs as text, less the small print."""
        page = self.file(self.report).read_text("utf-8", "replace") if self.report in self.pages else ""
        found = re.search(r'<(p|div) [^>]*class="([^"]*(?:answer|warning))">(.*?)</\1>', page, re.DOTALL)
        parts = found[3].split("</p>") if found else []
        texts = (Markup(part).striptags() for part in parts if not re.search('class="(note|on-screen)', part))
        return bool(found and "warning" in found[2]), list(filter(None, texts))

    @cached_property
    def printed(self) -> dict[str, Any]:
        """The command's JSON. That of a study from the command line is made again from its file."""
        with suppress(OSError, ValueError):
            if not self.record and "study.nc" in self.files:
                return _stored_study(self.file("study.nc"), self.date)
            return json.loads(self.file("result.json").read_bytes())
        return {}

    @property
    def words(self) -> list[str]:
        assert self.record
        task = self.record.task
        return task.words(self.name, f"{self.name}/inputs/{task.case}" if task.case else "")

    @property
    def command(self) -> str:
        return command_line(self.words)

    @cached_property
    def inputs(self) -> dict[str, str]:
        if not self.record:
            return {key: shown(value) for key, value in flattened(self.printed.get("given", {})).items()}
        case = self.record.task.case
        return self._keys(f"{self.name}/inputs/{case}") if case else {}

    @cached_property
    def study(self) -> "Result | None":
        """The study that a drawing goes on from."""
        return (
            open_result(self.folder, self.record.task.study)
            if self.record and self.record.task.study
            else None
        )

    @cached_property
    def changes(self) -> list[str]:
        """How its own inputs differ now from those that it was made from."""
        if not self.record:
            return []
        task, found = self.record.task, []
        with suppress(InputError, OSError):
            if task.case and not (now := self._keys(task.case)):
                found.append(f"{task.case} is gone or cannot be read")
            elif task.case:
                found += (
                    f"{key}: {self.inputs.get(key, 'left out')} \N{RIGHTWARDS ARROW} {now.get(key, 'left out')}"
                    for key in self.inputs | now
                    if self.inputs.get(key) != now.get(key)
                )
                for name in self.folder.named_in(read_toml(self.folder.path(task.case))):
                    if not cmp(self.folder.path(name), self.file(f"inputs/{name}"), shallow=False):
                        found.append(f"{name} has changed")
        if task.file and _stamp(self.folder, task.file) != self.record.stamp:
            found.append(f"{task.file} has changed")
        return found

    @property
    def subject(self) -> str:
        """The case that it belongs to, or else the table."""
        record = (self.study or self).record
        return record.task.subject if record else ""

    def _keys(self, name: str) -> dict[str, str]:
        with suppress(InputError):
            return {key: shown(value) for key, value in flattened(read_toml(self.folder.path(name))).items()}
        return {}


def open_result(folder: Folder, name: str) -> Result:
    """The result in that folder. A record that this release cannot follow counts as none."""
    with suppress(OSError, ValidationError, InputError):
        record = Record.model_validate_json(folder.path(f"{name}/task.json").read_bytes())
        record.task.words(name)
        return Result(folder, name, record)
    return Result(folder, name, None)


class Results:
    """`launcher` is the command that stands for `bearinglab`."""

    def __init__(self, folder: Folder, launcher: Sequence[str]) -> None:
        self.folder, self._launcher = folder, launcher
        self._jobs: dict[str, Job] = {}
        self._lock = threading.RLock()

    def listed(self) -> list[Result]:
        """Newest first. Whatever a command writes has a .bearinglab beside it."""
        root = self.folder.root
        marks = (mark for depth in ("", "*/", "*/*/") for mark in root.glob(f"{depth}.bearinglab"))
        names = (mark.parent.relative_to(root).as_posix() for mark in marks)
        found = [open_result(self.folder, name) for name in names if self.folder.holds(name)]
        return sorted((r for r in found if r.record or r.pages), key=lambda r: r.date, reverse=True)

    def progress(self) -> dict[str, Any]:
        """Of each job that is running, by its folder."""
        return {name: job.progress.as_dict() for name, job in list(self._jobs.items()) if job.is_running}

    def place_of(self, task: Task) -> str:
        """The folder of this task: the one where it was begun with these very inputs, or else a new one."""
        stem = Path(task.file or task.case).stem
        if task.study:
            stem = re.sub(r"-study-\d+$", "", self.folder.path(task.study).name)
        places = (f"results/{stem}-{task.action}-{number}" for number in count(1))
        while self.folder.path(name := next(places)).exists():
            result = open_result(self.folder, name)
            if result.record and result.record.task == task and not result.changes:
                break
        return name

    def start(self, task: Task) -> Result:
        """Run the task on a copy of its case, so that the case may be edited meanwhile."""
        for name in filter(None, (task.case, task.file)):
            if self.folder.path(name) and name not in self.folder.files():
                raise InputError(f"{name}: is not among the files at the top of the app's folder.")
        with self._lock:
            result = Result(self.folder, self.place_of(task), Record(task=task, date=datetime.now()))
            if result.name not in self.progress():
                task.words(result.name)
                for name in list(self._inputs(task, task.case)):
                    (copy := result.file(f"inputs/{name}")).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(self.folder.path(name), copy)
                self._run(result)
            return result

    def resume(self, name: str) -> None:
        with self._lock:
            result = open_result(self.folder, name)
            if not result.record:
                raise InputError(f"{name}: was not begun by the app. Run its command again.")
            if name not in self.progress():
                self._run(result)

    def resume_interrupted(self) -> None:
        """Go on with the jobs that were running when the app last stopped."""
        for result in self.listed():
            if result.record and result.record.state == "running":
                try:
                    self.resume(result.name)
                except InputError as error:
                    _note(result, state="failed", messages=str(error))

    def cancel(self, name: str) -> None:
        with self._lock:
            if name in self.progress():
                self._jobs[name].stop()
            result = open_result(self.folder, name)
            if result.record and result.record.state == "running":
                _note(result, state="cancelled")

    def close(self) -> None:
        """Stop the jobs. Their records still say that they are running, so the next start goes on with them."""
        for name in self.progress():
            self._jobs[name].stop()

    def _inputs(self, task: Task, case: str) -> Iterator[str]:
        """The case and the files that it names, after a check of all that the command would read."""
        for name in (task.file, f"{task.study or '.'}/study.nc", f"{task.study or '.'}/.bearinglab/runs"):
            self.folder.path(name)
        if task.action == "rig":
            check_traces(self.folder, task)
        if case:
            yield case
            beside = Folder(self.folder.path(case).parent)
            yield from beside.named_in(read_toml(self.folder.path(case)))

    def _run(self, result: Result) -> None:
        assert result.record
        task = result.record.task
        list(self._inputs(task, f"{result.name}/inputs/{task.case}" if task.case else ""))
        result.file(".bearinglab/runs")
        result.file(".bearinglab").mkdir(parents=True, exist_ok=True)
        stamp = _stamp(self.folder, task.file) if task.file else []
        _note(result, state="running", date=datetime.now(), stamp=stamp, messages="")

        def ended(code: int | None, messages: str) -> None:
            if code is not None:
                with suppress(OSError):  # The user may have deleted the folder.
                    _note(result, state="failed" if code else "done", messages=messages)

        command = [*self._launcher, *result.words, "--json"]
        self._jobs[result.name] = Job(command, self.folder.root, result.file("result.json"), ended)


@lru_cache(maxsize=32)
def _stored_study(path: Path, date: datetime) -> dict[str, Any]:
    """`date` makes a newer study be read anew."""
    with suppress(InputError):  # A damaged file takes seconds to give up on, so that is remembered too.
        study = bearinglab.open_study(path)
        return study.as_dict() | {"given": study.case.given()}
    return {}


def _stamp(folder: Folder, name: str) -> list[int]:
    with suppress(OSError, InputError):
        found = folder.path(name).stat()
        return [found.st_size, found.st_mtime_ns]
    return []


def _note(result: Result, **changes: Any) -> None:
    assert result.record
    result.record = result.record.model_copy(update=changes)
    # In place: Windows refuses to rename over a file that a page is reading.
    result.file("task.json").write_text(result.record.model_dump_json(indent=2), encoding="utf-8")
