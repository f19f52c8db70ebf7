"""How a command's reader understands a dropped table or recording, column by column."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from bearinglab.app.actions import ACTIONS, Task
from bearinglab.app.folder import RECORDINGS, Folder
from bearinglab.app.form import number
from bearinglab.errors import BearinglabError
from bearinglab.files import DataTable, load_case, read_table, read_toml
from bearinglab.files.chains import load_chain
from bearinglab.files.chains import roles as chain_roles
from bearinglab.files.chains.words import ROLES, role_of
from bearinglab.files.events import _ROLES as _EVENT_ROLES
from bearinglab.files.events import _by_headings, read_event
from bearinglab.files.events import _named as _named_in_event
from bearinglab.files.recordings.reader import read_recording
from bearinglab.files.recordings.trace import TraceLayout
from bearinglab.files.tables.cells import as_text, is_missing
from bearinglab.files.tables.contents import Contents, read_contents
from bearinglab.files.tables.reader import contents_of
from bearinglab.validation import read_measurements
from bearinglab.validation.measurements import _COLUMNS, _ROLES, _TRACE, _fold, _unit_in

UNUSED = "not used"
_SHOWN_ROWS = 8


@dataclass
class Reading:
    """By heading: the first `cells`, and the `meanings`. `rows` are the first of what the command would work on."""

    roles: dict[str, str] = field(default_factory=dict)  # what a column may be said to be, with its label
    units: tuple[str, ...] = ()  # that may end a role
    refusals: dict[str, str] = field(default_factory=dict)  # by heading, the choice that leaves it out
    cells: dict[str, list[Any]] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    count: int = 0
    warnings: tuple[str, ...] = ()
    error: str = ""

    @property
    def grid(self) -> tuple[list[str], list[list[Any]]]:
        keys = list(dict.fromkeys(key for row in self.rows for key in row))
        return keys, [[row.get(key) for key in keys] for row in self.rows]


def flags_of(action: str, typed: Mapping[str, str]) -> list[tuple[str, str]]:
    """The command's flags, from the page's fields. Those of a column are named "role:HEADING" and "unit:HEADING"."""
    typed = {key: text.strip() for key, text in typed.items() if text.strip()}
    for key in typed.keys() & {"rate", "pulses-per-turn", "shaft-rpm", "low", "high"}:
        typed[key] = str(number(typed[key]))
    if typed.keys() & {"low", "high"}:
        typed["limits"] = f"{typed.get('low', '')}:{typed.get('high', '')}"
    flags = [(flag, typed[flag]) for flag in ACTIONS[action].flags if flag in typed]
    for heading, role in ((key[5:], role) for key, role in typed.items() if key.startswith("role:")):
        if action == "recording":
            flags.append((role, heading))
        elif role.endswith("="):  # No column is to have this role.
            flags.append(("column", role))
        else:
            flags.append(
                ("column", "_".join(filter(None, (role, typed.get(f"unit:{heading}")))) + f"={heading}")
            )
    return flags


def reading(folder: Folder, task: Task) -> Reading:
    """As far as the reader gets. Its error names the cure."""
    found = Reading()
    try:
        READERS[task.action](folder, task, found)
    except BearinglabError as error:
        found.error = str(error)
    return found


def likely_action(folder: Folder, name: str) -> str:
    """The first kind as which the file can be read, or else the one that knows the most of its columns."""
    path, known = folder.path(name), {}
    if path.stat().st_size > 10**6 or path.suffix.lower() in RECORDINGS:
        return "recording"
    for action in READERS:
        found = reading(folder, Task(action=action, file=name))
        if not found.error:
            return action
        known[action] = sum(meaning != UNUSED for meaning in found.meanings.values())
        known[action] += 10 * (action == "recording" and found.count > 100)
    return max(known, key=known.__getitem__)


def check_traces(folder: Folder, task: Task) -> None:
    """A rig's table may name a recording in each row."""
    table, named = read_table(folder.path(task.file), **_format(task)), _named(task)
    headings = [text for role, text in named.items() if _fold(role) == "trace"]
    for heading in headings or [text for text in table.headings if re.fullmatch(_TRACE, _fold(text))]:
        for row, name in enumerate(table.texts(heading)):
            if not is_missing(name):
                folder.path(str(Path(task.file).parent / name), table.where(row, heading))


def _rig(folder: Folder, task: Task, found: Reading) -> None:
    path, named, flags = folder.path(task.file), _named(task), dict(task.flags)
    found.roles = {role: role.replace("_", " ") for role in _ROLES}
    found.units = ("rpm", "Hz", "rad/s", "N", "kN", "lbf", "pct", "C", "K", "F", "W", "kW", "Nm", "Nmm")
    table = read_table(path, **_format(task))
    found.cells = _first_cells(contents_of(table))
    chosen = {table.find(text): role for role, text in named.items()}
    free = dict(zip((*_COLUMNS, "trace"), _ROLES, strict=True))
    for heading in sorted(table.headings, key=lambda heading: heading not in chosen):
        name, unit = _quantity(table, heading, chosen.get(heading), free)
        unit = next((each for each in found.units if each.casefold() == unit), unit)
        found.meanings[heading] = found.roles[free.pop(name)] + (unit and f", in {unit}") if name else UNUSED
    check_traces(folder, task)
    vibration = "vibration" in flags and task.case
    if vibration:
        list(folder.named_in(read_toml(folder.path(task.case))))
    points = read_measurements(
        path,
        traces=_layout(task),
        pulses_per_turn=int(float(flags.get("pulses-per-turn", 1))),
        vibration=load_case(folder.path(task.case)) if vibration else None,
        columns=named,
        **_format(task),
    )
    rows = [{k: v for k, v in vars(p).items() if isinstance(v, float)} | dict(p.settings) for p in points]
    found.rows, found.count = rows[:_SHOWN_ROWS], len(rows)
    found.warnings = tuple(text for point in points for text in point.warnings)
    keys = {_fold(key): f"the case's {key}" for point in points for key in point.settings}
    found.meanings |= {heading: keys[_fold(heading)] for heading in table.headings if _fold(heading) in keys}


def _quantity(table: DataTable, heading: str, role: str | None, names: Iterable[str]) -> tuple[str, str]:
    """The one of `names` that a rig's column holds, by its `role` or else by its heading, and its unit."""
    own = _fold(table.unit(heading))
    for name, word in product(names, [role] if role else [heading, table.label(heading)]):
        if name == "trace":
            return (name if re.fullmatch(_TRACE, _fold(word)) else ""), ""
        # Only its unit tells a ring's temperature from its speed.
        if (unit := _unit_in(word, name)) is not None and (not own or own in _COLUMNS[name][1]):
            return name, own or unit
    return "", ""


def _chain(folder: Folder, task: Task, found: Reading) -> None:
    path, named, flags = folder.path(task.file), _named(task), dict(task.flags)
    found.roles = {role: role.replace("_", " ") for role in ROLES}
    contents = read_contents(path, **_format(task), vocabulary=chain_roles.vocabulary(named))
    found.cells = _first_cells(contents)
    found.meanings = {heading: (role_of(heading) or [UNUSED])[0] for heading in found.cells}
    roles = {column.text: role for role, column in chain_roles.assign_roles(contents, named).items()}
    found.meanings = {heading: roles.get(heading, UNUSED) for heading in found.cells}
    found.refusals = {heading: f"{role}=" for heading, role in roles.items()}
    units: dict[str, Any] = {"unit": flags.get("unit"), "tolerance_unit": flags.get("tolerance-unit")}
    table = load_chain(path, columns=named, **units, **_format(task))
    found.meanings |= table.columns
    keys = ("name", "sensitivity", "nominal_mm", "upper_mm", "lower_mm")
    found.rows = [{key: getattr(link, key) for key in keys} for link in table.links[:_SHOWN_ROWS]]
    found.count, found.warnings = len(table.links), table.warnings


def _event(folder: Folder, task: Task, found: Reading) -> None:
    path, named = folder.path(task.file), _named(task)
    roles = {key: key.rpartition("_")[0] for key in _EVENT_ROLES}
    found.roles = {role: role.replace("_", " ") for role in roles.values()}
    found.units = tuple(dict.fromkeys(unit for role in _EVENT_ROLES.values() for unit in role.units))
    table = read_table(path, **_format(task))
    found.cells = _first_cells(contents_of(table))
    found.meanings = dict.fromkeys(table.headings, UNUSED)
    chosen = _named_in_event(table, named)
    for key, (heading, unit) in (chosen | dict(_by_headings(table, chosen))).items():
        found.meanings[heading] = found.roles[roles[key]] + (unit and f", in {unit}")
    event = read_event(path, columns=named, **_format(task))
    found.count, found.warnings = len(event.columns["time_s"]), event.notes
    found.rows = [
        {key: float(values[row]) for key, values in event.columns.items()}
        for row in range(min(found.count, _SHOWN_ROWS))
    ]


def _recording(folder: Folder, task: Task, found: Reading) -> None:
    found.roles = {"time": "time", "frame": "frame number", "signal": "signal"}
    recording, layout = read_recording(folder.path(task.file), **_format(task)), _layout(task)
    for channel in recording.channels:
        found.cells[channel.name] = []
        with suppress(BearinglabError):  # A column of notes.
            samples = channel.load()
            found.cells[channel.name], found.count = samples[:3].tolist(), len(samples)
    trace = layout.read(recording)
    found.meanings = {name: "signal" if name in trace.names else UNUSED for name in found.cells}
    # The trace does not name its clock: that is the column which, when named, gives the same times.
    for role, name in ((role, name) for role in ("time", "frame") for name in found.cells):
        with suppress(BearinglabError):
            again = replace(layout, **{role: name}, signals=trace.names).read(recording)  # type: ignore[arg-type]
            if np.array_equal(again.time_s, trace.time_s):
                found.meanings[name] = found.roles[role]
                break
    signals = dict(zip(trace.names, trace.signal.T, strict=True)) if trace.signal is not None else {}
    found.count, found.warnings = len(trace.time_s), trace.warnings
    found.rows = [
        {"time, s": float(time)} | {name: float(samples[row]) for name, samples in signals.items()}
        for row, time in enumerate(trace.time_s[:_SHOWN_ROWS])
    ]


READERS = {"rig": _rig, "chain": _chain, "event": _event, "recording": _recording}


def _format(task: Task) -> dict[str, Any]:
    return {key: dict(task.flags).get(key) for key in ("decimal", "encoding", "sheet")}


def _named(task: Task) -> dict[str, str]:
    pairs = (value.partition("=") for flag, value in task.flags if flag == "column")
    return {role.strip(): heading.strip() for role, _, heading in pairs}


def _layout(task: Task) -> TraceLayout:
    flags = dict(task.flags)
    signals = [value for flag, value in task.flags if flag == "signal"]
    rate = float(flags["rate"]) if "rate" in flags else None
    return TraceLayout(flags.get("time"), flags.get("frame"), rate, signals, "pulse-times" in flags)


def _first_cells(contents: Contents) -> dict[str, list[Any]]:
    return {column.text: list(map(as_text, contents.cells(column, 3))) for column in contents.columns}
