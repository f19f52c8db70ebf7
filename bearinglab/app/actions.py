"""What the app can be asked to do, each as the command that does it."""

import os
import re
import shlex
from collections.abc import Iterable
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

from bearinglab.errors import InputError


class Action(NamedTuple):
    """`words` follow `bearinglab`. `flags` are those that a page may add: none of them takes a path."""

    title: str
    words: str
    report: str
    flags: tuple[str, ...] = ()


_TABLE = ("decimal", "encoding", "sheet", "column")
_TRACE = ("rate", "pulses-per-turn", "pulse-times")
ACTIONS = {
    "rating": Action("Rating", "rate {case} --out {out}/report.html", "report.html"),
    "fits": Action("Choice of fits", "rate {case} --select --out {out}/report.html", "report.html"),
    "simulation": Action("Simulation", "simulate {case} --out {out}/run.nc", "run-report.html"),
    "points": Action(
        "Simulation of all points", "simulate {case} --all-points --out {out}/run.nc", "run-report.html"
    ),
    "event": Action(
        "Simulation of an event",
        "simulate {case} --event {file} --out {out}/run.nc",
        "run-report.html",
        _TABLE,
    ),
    "study": Action("Study", "study {case} --out {out}", "report.html"),
    "drawing": Action("Drawing", "tolerance {study} --out {out}", "tolerances.html", ("design",)),
    "rig": Action(
        "Comparison with a rig",
        "validate {case} {file} --out {out}",
        "report.html",
        (*_TABLE, *_TRACE, "vibration", "calibrate"),
    ),
    "recording": Action(
        "Cage speed",
        "cage-speed {file} --out {out}/speed.csv --plot {out}/speed.png",
        "speed.png",
        (*_TABLE[:3], *_TRACE, "time", "frame", "signal", "shaft-rpm"),
    ),
    "chain": Action(
        "Stack-up", "chain {file} --out {out}", "chain.html", (*_TABLE, "limits", "unit", "tolerance-unit")
    ),
}
# The flag by which these take a TOML file, if they are given one.
_OPTIONAL_FILE = {"drawing": "--settings", "recording": "--vibration"}
_SWITCHES = ("pulse-times", "vibration")


class Task(BaseModel):
    """One action on files of the folder. `case` is a TOML file: for a drawing, its settings."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format_version: Literal[1] = 1
    action: str
    case: str = ""
    file: str = ""
    study: str = ""
    flags: tuple[tuple[str, str], ...] = ()

    @property
    def subject(self) -> str:
        """The file under which its result is listed."""
        return self.file if self.action in ("chain", "recording") else self.case

    def words(self, out: str, case: str = "") -> list[str]:
        """The command's arguments. `case` stands in for the task's own."""
        if self.action not in ACTIONS or any(f not in ACTIONS[self.action].flags for f, _ in self.flags):
            raise InputError(f"The app has no such action as '{self.action}' with these options.")
        names = {"case": case or self.case, "file": self.file, "study": self.study, "out": out}
        names = {key: f"./{name}" if name.startswith("-") else name for key, name in names.items()}
        words = [word.format(**names) for word in ACTIONS[self.action].words.split()]
        if not all(words):
            raise InputError(f"{ACTIONS[self.action].title}: no file was chosen for it.")
        if self.case and self.action in _OPTIONAL_FILE:
            words += [_OPTIONAL_FILE[self.action], names["case"]]
        for flag, value in self.flags:
            words += [f"--{flag}"] if flag in _SWITCHES else [f"--{flag}", value]
        return words


def command_line(words: Iterable[str]) -> str:
    """As it would be typed in this system's terminal."""
    if os.name != "nt":
        return shlex.join(["bearinglab", *words])
    quoted = (w if re.fullmatch(r"[\w./:=+-]+", w) else '"' + w.replace('"', '""') + '"' for w in words)
    return " ".join(["bearinglab", *quoted])
