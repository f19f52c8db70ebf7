"""An event: speeds and loads against time. The case holds its rows, so a stored study or a worker needs no file."""

import hashlib
from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from bearinglab.errors import suggest

# Each with the largest size that it may have.
COLUMNS = {
    "time_s": 1e10, "inner_speed_rpm": 1e6, "outer_speed_rpm": 1e6, "radial_load_N": 1e9, "direction_deg": 1e9,
    "axial_load_N": 1e9,
}  # fmt: skip
MOST_ROWS = 100_000
# Below this share of an event's highest speed between the rings, the bearing counts as at rest.
SLOWEST_SHARE = 0.05


class RowError(ValueError):
    """What is wrong with one value of an event. `row` counts from 0."""

    def __init__(self, column: str, row: int, problem: str) -> None:
        super().__init__(f"{column}, entry {row + 1}: {problem}")
        self.column, self.row, self.problem = column, row, problem


class Event(str):
    """Its text names it and has a digest of its rows, so lists of inputs and the keys of stored runs take it as is.

    `columns` holds those of COLUMNS that it has. `notes` says what its reader left out or guessed.
    """

    name: str
    columns: dict[str, NDArray[np.float64]]
    notes: tuple[str, ...]

    def __new__(cls, table: Mapping[str, Any]) -> Self:
        columns = _checked({key: value for key, value in table.items() if key not in ("name", "notes")})
        name, times, notes = str(table.get("name", "")), columns["time_s"], table.get("notes", ())
        digest = hashlib.sha256(b"".join(key.encode() + row.tobytes() for key, row in columns.items()))
        size = f"{len(times)} rows over {times[-1] - times[0]:.4g} s, digest {digest.hexdigest()[:12]}"
        event = super().__new__(cls, f"{name} ({size})" if name else size)
        event.name, event.columns = name, columns
        event.notes = tuple(map(str, notes)) if isinstance(notes, list | tuple) else (str(notes),)
        return event

    def __reduce__(self) -> tuple[Any, ...]:
        return Event, (self.as_table(),)

    def as_table(self) -> dict[str, Any]:
        """As a case file would hold it."""
        labels = {"name": self.name, "notes": list(self.notes)}
        return {k: v for k, v in labels.items() if v} | {k: v.tolist() for k, v in self.columns.items()}

    def speeds_apart(self, inner_speed_rpm: float, outer_speed_rpm: float) -> NDArray[np.float64]:
        """The inner ring's speed less the outer's, in each row. The arguments stand in for columns that it lacks."""
        inner = self.columns.get("inner_speed_rpm", np.full_like(self.columns["time_s"], inner_speed_rpm))
        return inner - self.columns.get("outer_speed_rpm", outer_speed_rpm)

    def starts_at_rest(self, inner_speed_rpm: float, outer_speed_rpm: float) -> bool:
        apart = np.abs(self.speeds_apart(inner_speed_rpm, outer_speed_rpm))
        return bool(apart[0] < SLOWEST_SHARE * apart.max())

    def conditions(self, inner_speed_rpm: float, outer_speed_rpm: float) -> dict[str, float]:
        """The keys of [operation] that it sets: from its first row, or from its fastest if it starts at rest."""
        speeds = inner_speed_rpm, outer_speed_rpm
        row = int(np.abs(self.speeds_apart(*speeds)).argmax()) if self.starts_at_rest(*speeds) else 0
        values = {key: float(column[row]) for key, column in self.columns.items()}
        if "radial_load_N" in values:
            values["radial_load_N"] = abs(values["radial_load_N"])
        return {key: value for key, value in values.items() if key not in ("time_s", "direction_deg")}


def seconds(time: float) -> str:
    """A time of an event, to a tenth of a millisecond: a logger's clock may stand at many thousands."""
    return f"{round(time, 4):z.15g}"


def _checked(table: Mapping[str, Any]) -> dict[str, NDArray[np.float64]]:
    for key in table:
        if key not in COLUMNS:
            raise ValueError(f"an event has no column '{key}'. {suggest(str(key), COLUMNS)}")
    if "time_s" not in table or len(table) < 2:
        raise ValueError(f"an event needs time_s, and one or more of {', '.join(list(COLUMNS)[1:])}.")
    columns = {key: _numbers(key, table[key]) for key in COLUMNS if key in table}
    times = columns["time_s"]
    for key, values in columns.items():
        if len(values) != len(times):
            raise ValueError(
                f"{key} has {len(values)} values, and time_s has {len(times)}. Give one for each time."
            )
    if len(times) > MOST_ROWS:
        raise ValueError(
            f"has {len(times):,} rows, and the limit is {MOST_ROWS:,}. Keep the part that matters."
        )
    for row in np.flatnonzero(np.diff(times) < 0)[:1].tolist():
        problem = (
            f"the time goes back from {seconds(times[row])} to {seconds(times[row + 1])} s. Sort the rows."
        )
        raise RowError("time_s", row + 1, problem)
    if len(times) < 2 or times[-1] - times[0] < 1e-6:
        raise ValueError(
            "no time passes in this event. Give a row for its start and one for its end, at least."
        )
    return columns


def _numbers(key: str, values: Any) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise ValueError(f"{key} needs a list of numbers, such as [0, 1.5].")
    array = array.astype("<f8") + 0.0  # -0.0 would have another digest
    for row in np.flatnonzero(~(np.abs(array) <= COLUMNS[key]))[:1].tolist():
        raise RowError(
            key, row, f"{array[row]:g} is not within {COLUMNS[key]:g} of zero. Check it, and its unit."
        )
    array.flags.writeable = False
    return array


def _event_of(value: Any) -> Event | None:
    if value is None or isinstance(value, Event):
        return value
    if isinstance(value, Mapping) and "file" not in value:
        return Event(value)
    if isinstance(value, str) and not value:
        return None
    raise ValueError(
        "needs a file's name or a table of columns. Only a case file may name a file: "
        "in Python, give bearinglab.files.read_event(path)."
    )


EventKey = Annotated[
    Event | None,
    PlainValidator(_event_of),
    PlainSerializer(Event.as_table, when_used="json-unless-none"),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "object"}]}),
]
