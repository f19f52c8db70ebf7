"""A table of rig tests: one row for each operating point, with units taken from the headings."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from bearinglab.case.roller_case import Case
from bearinglab.errors import BearinglabError, InputError, suggest
from bearinglab.files.recordings.geometry import bearing_of, read_other_bearings
from bearinglab.files.recordings.reader import read_recording
from bearinglab.files.recordings.trace import Trace, TraceLayout
from bearinglab.files.tables.cells import is_missing
from bearinglab.files.tables.contents import name_rows
from bearinglab.files.tables.headings import Heading
from bearinglab.files.tables.reader import DataTable, contents_of, read_table
from bearinglab.schema import dotted_keys
from bearinglab.signals.lines import Elements
from bearinglab.signals.speed import CageSpeed

MOST_POINTS = 2000


@dataclass(frozen=True)
class Measurement:
    """One operating point of a rig. Give the cage's speed, its slip or a temperature that was measured.

    A condition that is None comes from the case. `temperature_C` is one, and sets lubricant.temperature_C.
    Uncertainties are standard ones. `settings` holds other keys of the case that differ at this point.
    """

    shaft_speed_rpm: float
    radial_load_N: float | None = None
    cage_speed_rpm: float | None = None
    cage_slip_pct: float | None = field(default=None, kw_only=True)
    uncertainty_rpm: float | None = field(default=None, kw_only=True)
    slip_uncertainty_pct: float | None = field(default=None, kw_only=True)
    outer_speed_rpm: float | None = field(default=None, kw_only=True)
    temperature_C: float | None = field(default=None, kw_only=True)
    power_W: float | None = field(default=None, kw_only=True)
    torque_Nm: float | None = field(default=None, kw_only=True)
    power_uncertainty_pct: float | None = field(default=None, kw_only=True)
    inner_ring_C: float | None = field(default=None, kw_only=True)
    outer_ring_C: float | None = field(default=None, kw_only=True)
    outlet_C: float | None = field(default=None, kw_only=True)
    settings: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    source: str = field(default="", kw_only=True)
    warnings: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def temperatures_C(self) -> dict[str, float]:
        """Those that were measured, by the names that a heat balance gives them."""
        found = {"inner_ring": self.inner_ring_C, "outer_ring": self.outer_ring_C, "oil": self.outlet_C}
        return {part: celsius for part, celsius in found.items() if celsius is not None}


# Each unit, in lower case and without separators, with its (scale, offset) to ours.
Units = Mapping[str, tuple[float, float]]
_SPEED: Units = {
    **dict.fromkeys(("rpm", "rmin1"), (1, 0)),
    **dict.fromkeys(("hz", "rps", "r/s", "rev/s"), (60, 0)),
    **dict.fromkeys(("rad/s", "rads", "radpers"), (30 / math.pi, 0)),
    "krpm": (1e3, 0),
}
_LOAD: Units = {"n": (1, 0), "kn": (1e3, 0), "lbf": (4.4482216152605, 0)}
_PERCENT: Units = {"pct": (1, 0)}
_POWER: Units = {"w": (1, 0), "kw": (1e3, 0)}
_TORQUE: Units = {"nm": (1, 0), "nmm": (1e-3, 0), "mnm": (1e-3, 0), "ncm": (1e-2, 0)}
_TEMPERATURE: Units = {"c": (1, 0), "k": (1, -273.15), "f": (5 / 9, -160 / 9)}
_ERROR = "(uncertainty|std|stdev|sd|sigma)"
# For each quantity: the headings that name it, its units, and headings to offer in a message.
_COLUMNS: Mapping[str, tuple[str, Units, str]] = {
    "shaft_speed_rpm": (
        "n?(shaft|inner|innerring|innerrace|rotor)(rotational)?(speed|frequency)?|(rotational)?speed|operationinnerspeed",
        _SPEED,
        "shaft_speed_rpm, 'Shaft speed (Hz)' or 'Shaft speed (rad/s)'",
    ),
    "outer_speed_rpm": ("(operation)?outer(ring|race)?speed", _SPEED, "outer_speed_rpm"),
    "radial_load_N": ("(operation)?(radial)?(load|force)|fr", _LOAD, "radial_load_N or 'Load (kN)'"),
    "cage_speed_rpm": (
        "n?cage(rotational)?(speed|frequency)?",
        _SPEED,
        "cage_speed_rpm, 'Cage speed (Hz)' or 'Cage speed (rad/s)'",
    ),
    "cage_slip_pct": ("(cage)?slip(ratio|rate)?", _PERCENT, "cage_slip_pct or 'Slip (%)'"),
    "temperature_C": ("(oil|lubricant)?temp(erature)?", _TEMPERATURE, "temperature_C"),
    "power_W": ("(friction)?power(loss)?", _POWER, "power_W or 'Power (kW)'"),
    "torque_Nm": ("(friction)?torque", _TORQUE, "torque_Nm or 'Torque (N mm)'"),
    "uncertainty": (f"(cage)?(speed)?{_ERROR}", {**_SPEED, **_PERCENT}, "uncertainty_rpm or uncertainty_pct"),
    "slip_uncertainty_pct": (f"(cage)?slip{_ERROR}", _PERCENT, "slip_uncertainty_pct"),
    "power_uncertainty": (
        f"(power(loss)?|torque){_ERROR}",
        {**_POWER, **_TORQUE, **_PERCENT},
        "power_uncertainty_W, torque_uncertainty_Nm or power_uncertainty_pct",
    ),
    "inner_ring_C": ("t?inner(ring|race)?(temp(erature)?)?", _TEMPERATURE, "inner_ring_C"),
    "outer_ring_C": ("t?outer(ring|race)?(temp(erature)?)?", _TEMPERATURE, "outer_ring_C"),
    "outlet_C": ("t?(oil)?out(let)?(oil)?(temp(erature)?)?", _TEMPERATURE, "outlet_C"),
}
_MEASURED_HEAT = ("inner_ring_C", "outer_ring_C", "outlet_C")
_TRACE = "(trace|recording|vibration)(file|name)?|file(name)?"
_ROLES = (
    "shaft_speed", "outer_speed", "load", "cage_speed", "slip", "temperature", "power", "torque", "uncertainty",
    "slip_uncertainty", "power_uncertainty", "inner_ring_temperature", "outer_ring_temperature", "outlet_temperature",
    "trace",
)  # fmt: skip
_OWN_COLUMNS = {"operation.inner_speed_rpm", "operation.outer_speed_rpm", "operation.radial_load_N"}
_NOTES = "(data)?source|origin|notes?|comments?|remarks?|(run|test|point)(no|id)?|id|no|name|date|data"


@dataclass(frozen=True)
class _Column:
    heading: str
    unit: str
    values: list[float | None]


def read_measurements(
    path: str | Path,
    *,
    traces: TraceLayout | None = None,
    pulses_per_turn: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    vibration: Case | None = None,
    other_bearings: Sequence[str | Path] = (),
    columns: Mapping[str, str] | None = None,
) -> list[Measurement]:
    """Read a table of rig tests. A row may name a trace, relative to the table, in place of a cage speed.

    Parameters
    ----------
    path : path
        A text file or a workbook, with a row for each operating point.
    traces : TraceLayout, optional
        The columns and the sampling rate of the recordings that the rows name.
    pulses_per_turn : int
        Pulses or waves in one turn of the cage, in those recordings.
    decimal, encoding, sheet : optional
        As in `read_table`.
    vibration : Case, optional
        The traces are accelerometer records of this case's bearing. The shaft speed that a record shows
        replaces its row's.
    other_bearings : sequence of paths
        With `vibration`, the case files of the shaft's other bearings, whose lines are set aside.
    columns : mapping, optional
        The heading or number of a column by its role, as in {"cage_speed": "n_K"}. A role may end in the unit
        that a heading lacks, as in "cage_speed_Hz". Default: by the headings.

    Returns
    -------
    list of Measurement
        A row without a cage speed, slip, trace or measured temperature is left out, and named in the first
        one's `warnings`.
    """
    others = read_other_bearings(other_bearings, vibration is not None)
    table = read_table(path, decimal=decimal, encoding=encoding, sheet=sheet)
    if len(table) > MOST_POINTS:
        raise InputError(
            f"{path}: has {len(table)} rows, and each is simulated; the limit is {MOST_POINTS}. "
            "Average each operating point first. For a trace, use cage-speed."
        )
    known = {_fold(key): key for key in dotted_keys(Case) if key not in _OWN_COLUMNS}
    keys = {
        heading: known[_fold(heading)]
        for heading in table.headings
        if "." in heading and _fold(heading) in known
    }
    if len(set(keys.values())) < len(keys):
        raise InputError(f"{table.source}: two of {', '.join(keys)} name the same key. Keep one.")
    named = _named(table, columns or {})
    taken = {*keys, *(heading for heading, _ in named.values())}
    free = [column for column in contents_of(table).columns if column.text not in taken]
    # Only its unit tells a ring's temperature from its speed.
    warm = [
        column
        for column in free
        if _fold(table.unit(column.text)) in _TEMPERATURE or column.text.endswith("_C")
    ]
    heat = {
        name: found for name in _MEASURED_HEAT if (found := named.get(name) or _by_heading(table, name, warm))
    }
    free = [column for column in free if column.text not in (heading for heading, _ in heat.values())]
    others_of = (name for name in _COLUMNS if name not in _MEASURED_HEAT)
    chosen = heat | {
        name: found for name in others_of if (found := named.get(name) or _by_heading(table, name, free))
    }
    by_heading = (column.text for column in free if re.fullmatch(_TRACE, _fold(column.text)))
    trace = named["trace"][0] if "trace" in named else next(by_heading, None)
    if "shaft_speed_rpm" not in chosen:
        raise _missing(table, "shaft speed", _COLUMNS["shaft_speed_rpm"][2], "shaft_speed")
    if not trace and not heat and not {"cage_speed_rpm", "cage_slip_pct"} & set(chosen):
        raise _missing(table, "measured cage speed", "cage_speed_rpm, cage_slip_pct or trace", "cage_speed")
    if vibration and not trace:
        raise _missing(table, "vibration records", "trace", "trace")

    read = {name: _read_column(table, name, *found) for name, found in chosen.items()}
    settings = {key: _settings(table, heading, key) for heading, key in keys.items()}
    points, lost = [], []
    for row, name in enumerate(table.texts(trace) if trace else [""] * len(table)):
        typed = any(read[n].values[row] is not None for n in ("cage_speed_rpm", "cage_slip_pct") if n in read)
        recorded = not typed and not is_missing(name)
        if not (typed or recorded or any(read[part].values[row] is not None for part in heat)):
            lost.append(contents_of(table).data.numbers[row])
            continue
        changes = {key: values[row] for key, values in settings.items() if values[row] is not None}
        point = replace(_point(table, read, row), settings=changes)
        if recorded:
            file = Path(path).parent / name.replace("\\", "/")
            try:
                record = (traces or TraceLayout()).read(
                    read_recording(file, decimal=decimal, encoding=encoding)
                )
                point = _from_trace(point, record, pulses_per_turn, vibration, others)
            except BearinglabError as error:
                raise type(error)(f"{point.source}: {error}") from None
        points.append(point)
    if not points:
        raise InputError(
            f"{table.source}: there is no cage speed, slip or trace in {name_rows(lost)}. Give one."
        )
    used = {column.heading for column in read.values()} | {trace, *keys}
    notes = _table_notes(table, used, "radial_load_N" in read, lost)
    return [replace(points[0], warnings=(*notes, *points[0].warnings)), *points[1:]]


def _fold(text: str) -> str:
    return re.sub(r"[\s_.*\N{MIDDLE DOT}\N{DOT OPERATOR}-]|measured", "", text.casefold())


def _missing(table: DataTable, what: str, examples: str, role: str) -> InputError:
    return InputError(
        f"{table.source}: no column of {what} among {', '.join(table.headings)}. Head it {examples}, "
        f"or name it with --column {role}=HEADING."
    )


def _unit_in(text: str, name: str) -> str | None:
    """If `text` names this quantity, the unit that ends it, or "". The table reader does not know all of ours."""
    pattern, units, _ = _COLUMNS[name]
    match = re.fullmatch(f"(?:{pattern})(?:/?(?P<unit>{'|'.join(units)}))?", _fold(text))
    return match and (match["unit"] or "")


def _named(table: DataTable, columns: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """For each quantity whose column the user has named: its heading and its unit."""
    named: dict[str, tuple[str, str]] = {}
    for role, text in columns.items():
        meanings = {"trace": ""} if _fold(role) == "trace" else {n: _unit_in(role, n) for n in _COLUMNS}
        name = next((name for name, unit in meanings.items() if unit is not None), None)
        if name is None:
            raise InputError(f"--column {role}: no such role. {suggest(role, _ROLES)}")
        heading = table.find(text)
        if name in named or any(heading == other for other, _ in named.values()):
            raise InputError(f"--column {role}={text}: give each role and each column once.")
        named[name] = heading, _fold(table.unit(text)) or meanings[name] or ""
    return named


def _by_heading(table: DataTable, name: str, columns: Sequence[Heading]) -> tuple[str, str] | None:
    """The heading that names this quantity, and its unit."""
    found = [c.text for c in columns if _unit_in(c.text, name) or _unit_in(c.label, name) == ""]
    if len(found) > 1:
        raise InputError(
            f"{table.source}: '{found[0]}' and '{found[1]}' name the same thing. Keep one, or choose it with "
            f"--column {name}=HEADING."
        )
    return (found[0], _unit_in(found[0], name) or _fold(table.unit(found[0]))) if found else None


def _read_column(table: DataTable, name: str, heading: str, unit: str) -> _Column:
    _, units, examples = _COLUMNS[name]
    if unit not in units:
        problem = f"the unit '{table.unit(heading)}' does not fit" if unit else "it has no unit"
        raise InputError(f"{table.source}, column '{heading}': {problem}. Head it {examples}.")
    scale, offset = units[unit]
    numbers = table.numbers(heading, allow_empty=True).tolist()
    return _Column(heading, unit, [None if math.isnan(v) else v * scale + offset for v in numbers])


def _settings(table: DataTable, heading: str, key: str) -> list[Any]:
    """A column of values for one key of the case, with None for an empty cell."""
    texts = table.texts(heading)
    if key.endswith(".name") or not any(map(str.isdigit, "".join(texts))):
        return [text or None for text in texts]
    numbers = table.numbers(heading, allow_empty=True).tolist()
    return [None if math.isnan(value) else int(value) if value.is_integer() else value for value in numbers]


def _point(table: DataTable, columns: Mapping[str, _Column], row: int) -> Measurement:
    values: dict[str, Any] = {name: c.values[row] for name, c in columns.items() if c.values[row] is not None}
    for name in ("shaft_speed_rpm", "radial_load_N"):
        if name in columns and name not in values:
            place = table.where(row, columns[name].heading)
            raise InputError(f"{place}: has no value. Fill it in, or delete the row.")
    if (spread := values.pop("uncertainty", None)) is not None:
        if columns["uncertainty"].unit != "pct":
            values["uncertainty_rpm"] = spread
        elif "cage_speed_rpm" in values:
            values["uncertainty_rpm"] = spread * abs(values["cage_speed_rpm"]) / 100
        else:
            values.setdefault("slip_uncertainty_pct", spread)
    if (spread := values.pop("power_uncertainty", None)) is not None:
        unit = columns["power_uncertainty"].unit
        whole = 100 if unit == "pct" else values.get("power_W" if unit in _POWER else "torque_Nm")
        if not whole:
            place = table.where(row, columns["power_uncertainty"].heading)
            raise InputError(f"{place}: there is no {'power' if unit in _POWER else 'torque'} to go with it.")
        values["power_uncertainty_pct"] = 100 * spread / abs(whole)
    return Measurement(**values, source=table.where(row))


def _from_trace(
    point: Measurement, trace: Trace, pulses: int, vibration: Case | None, others: tuple[Elements, ...]
) -> Measurement:
    speed: CageSpeed
    if vibration:
        case = vibration.with_values(point.settings)
        outer = case.operation.outer_speed_rpm if point.outer_speed_rpm is None else point.outer_speed_rpm
        bearing = bearing_of(case, point.shaft_speed_rpm, outer, others)
        speed = trace.analyse(bearing).speed()
        ring, nominal = (
            ("shaft_speed_rpm", bearing.inner) if bearing.turning == 1 else ("outer_speed_rpm", outer)
        )
        true_speed: dict[str, Any] = {ring: math.copysign(speed.shaft_speed_rpm, nominal)}
        point = replace(point, **true_speed)
    else:
        speed = trace.measure(
            pulses, max(abs(point.shaft_speed_rpm), abs(point.outer_speed_rpm or 0.0)) or None
        )
    # The reader of a trace knows only one ring's speed.
    warnings = [text for text in speed.warnings if not (point.outer_speed_rpm and "outer ring turns" in text)]
    stated = point.uncertainty_rpm is not None or point.slip_uncertainty_pct is not None
    return replace(
        point,
        cage_speed_rpm=speed.cage_speed_rpm,
        uncertainty_rpm=point.uncertainty_rpm if stated else speed.uncertainty_rpm,
        warnings=tuple(f"{Path(trace.source).name}: {message}" for message in warnings),
    )


def _table_notes(table: DataTable, used: set[str | None], has_load: bool, lost: Sequence[int]) -> list[str]:
    notes = [] if has_load else [f"{table.source}: no column of load was found, so the case's load is used."]
    if lost:
        notes.append(f"{table.source}: left out, with no cage speed, slip or trace: {name_rows(lost)}.")
    unused = [h for h in table.headings if h not in used and not re.fullmatch(_NOTES, _fold(h))]
    if unused:
        notes.append(
            f"{table.source}: these columns are not used: {', '.join(unused)}. To use one, give --column ROLE=HEADING."
        )
    return [*table.warnings, *notes]
