"""The table of an event: time against speeds and loads, with units taken from the headings."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bearinglab.case.event import Event, RowError
from bearinglab.errors import InputError, suggest
from bearinglab.files.tables.headings import fold, known_unit, split_unit
from bearinglab.files.tables.reader import DataTable, read_table


class _Role(NamedTuple):
    """`headings` is a pattern for a folded heading without its unit. `units` holds each unit's size in ours."""

    headings: str
    units: Mapping[str, float]


_SPEED = {"rpm": 1.0, "Hz": 60.0, "rad/s": 30 / math.pi}
_FORCE = {"N": 1.0, "kN": 1e3, "lbf": 4.4482216152605}
_TURNING = "(rotation(al)?)?(speed|frequency)"
_ROLES = {
    "time_s": _Role(
        "t|(elapsed)?time|zeit|时间", {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0}
    ),
    "inner_speed_rpm": _Role(
        f"ni?|rpm|{_TURNING}|n?(shaft|rotor|inner(ring|race)?)({_TURNING})?|speedinner(ring)?|drehzahl|(内圈)?转速",
        _SPEED,
    ),
    "outer_speed_rpm": _Role(f"no|n?outer(ring|race)?({_TURNING})?|speedouter(ring)?|外圈转速", _SPEED),
    "radial_load_N": _Role(
        "fr|radial|(radial|bearing)?(load|force)|radial(last|kraft)|径向(载荷|力)", _FORCE
    ),
    "direction_deg": _Role(
        "(radial)?(load|force)?direction|(radial)?(load|force)angle|angle|(last)?richtung",
        {"deg": 1.0, "rad": 180 / math.pi},
    ),
    "axial_load_N": _Role("fa|(axial|thrust)(load|force)?|axial(last|kraft)|轴向(载荷|力)", _FORCE),
}
_NOTES = "(data)?source|notes?|comments?|remarks?|description|phase|step|id|no\\.?|name|date|unnamed.*"
_OPTIONS = ("file", "columns", "decimal", "encoding", "sheet")


def read_event(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Event:
    """Read speeds and loads against time, as a value for the key `operation.event`.

    Parameters
    ----------
    path : path
        A text file or a workbook. It has a column of time, and any of: the speed of either ring, the radial load,
        its direction and the axial load. Each heading gives its unit.
    columns : mapping, optional
        The heading or number of a column by its role, as in {"radial_load": "F1"}. A role may end in the unit that
        a heading lacks, as in "radial_load_kN". Default: by the headings.
    decimal, encoding, sheet : optional
        As in `read_table`.

    Returns
    -------
    Event
        Its `columns` are in s, r/min, N and degrees. Its `notes` name what was left out or guessed.
    """
    table = read_table(path, decimal=decimal, encoding=encoding, sheet=sheet)
    chosen = _named(table, columns or {})
    chosen |= dict(_by_headings(table, chosen))
    unused = [heading for heading in table.headings if heading not in dict(chosen.values())]
    # As in a template that was filled in only in part.
    empty = [heading for heading, _ in chosen.values() if not any(table.texts(heading))]
    chosen = {key: found for key, found in chosen.items() if found[0] not in empty}
    _check_complete(table, chosen, unused)
    values = {key: _in_our_unit(table, key, *found) for key, found in chosen.items()}
    notes = list(table.warnings)
    notes += [
        f"{table.source}: the column '{heading}' is empty, so the case's value holds." for heading in empty
    ]
    if others := [heading for heading in unused if not re.fullmatch(_NOTES, fold(heading))]:
        notes.append(
            f"{table.source}: these columns are not used: {', '.join(others)}. To use one, give --column ROLE=HEADING."
        )
    if "direction_deg" in values:
        notes += _unwrap(table, values["direction_deg"])
    try:
        # Without the folder, so that the same table is the same event wherever it lies.
        name = Path(path).name
        return Event({"name": name, "notes": [note.replace(str(path), name) for note in notes], **values})
    except RowError as error:
        raise InputError(f"{table.where(error.row, chosen[error.column][0])}: {error.problem}") from None
    except ValueError as error:
        raise InputError(f"{table.source}: {error}") from None


def event_in_case(value: Any, folder: Path) -> Any:
    """A case file's value of an `event` key, with the file that it names read. A name is relative to `folder`."""
    options = {"file": value} if isinstance(value, str) and value and not isinstance(value, Event) else value
    if not isinstance(options, Mapping) or "file" not in options:
        return value
    for key, option in options.items():
        if key not in _OPTIONS:
            raise InputError(f"{key}: unknown beside 'file'. {suggest(key, _OPTIONS)}")
        kinds: Any = {"columns": Mapping, "sheet": str | int}.get(key, str)
        if not isinstance(option, kinds):
            raise InputError(
                f"{key}: must be {'a table' if key == 'columns' else 'text in quotes'}, not {option!r}."
            )
    others: dict[str, Any] = {key: option for key, option in options.items() if key != "file"}
    try:
        return read_event(folder / options["file"].replace("\\", "/"), **others)
    except InputError as error:
        if " --" not in str(error):
            raise
        raise InputError(
            f"{error} In a case file, such options stand beside the name: "
            'event = { file = "stop.csv", decimal = "comma", columns = { radial_load_kN = "F1" } }.'
        ) from None


def _role_of(label: str) -> str | None:
    label = re.sub(r"^operation\.|\.", "", fold(label))
    return next((key for key, role in _ROLES.items() if re.fullmatch(role.headings, label)), None)


def _named(table: DataTable, columns: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """The heading and the unit of each column that the user has named."""
    named: dict[str, tuple[str, str]] = {}
    for role, text in columns.items():
        label, unit = _split(role)
        key, heading = _role_of(label), table.find(str(text))
        if key is None:
            raise InputError(f"--column {role}: no such role. {suggest(role, map(_without_unit, _ROLES))}")
        if key in named or heading in dict(named.values()):
            raise InputError(f"--column {role}={text}: give each role and each column once.")
        own = _unit_of(table, heading)
        if unit and own in _ROLES[key].units and own != unit:
            raise InputError(
                f"--column {role}={text}: that column is in {own}. Leave the unit out of the role."
            )
        named[key] = heading, unit or own
    return named


def _by_headings(
    table: DataTable, named: Mapping[str, tuple[str, str]]
) -> Iterator[tuple[str, tuple[str, str]]]:
    found: dict[str, str] = {}
    for heading in table.headings:
        label, unit = _split(re.sub(r" #\d+$", "", heading))[0], _unit_of(table, heading)
        key = _role_of(label) or _role_of(table.label(heading))
        # "No." and "n" also number the rows.
        if (
            key is None
            or key in named
            or heading in dict(named.values())
            or (not unit and fold(label) in ("no", "no."))
        ):
            continue
        if key in found:
            raise InputError(
                f"{table.source}: '{found[key]}' and '{heading}' name the same thing. Keep one, or choose it with "
                f"--column {_without_unit(key)}=HEADING."
            )
        found[key] = heading
        yield key, (heading, unit)


def _split(text: str) -> tuple[str, str]:
    """A label and its unit. The last part of speed_rad_s is no second."""
    return split_unit(re.sub(r"_rad_s$", " (rad/s)", text))


def _unit_of(table: DataTable, heading: str) -> str:
    if heading.endswith("_rad_s"):
        return "rad/s"
    return table.unit(heading) or ("rpm" if known_unit(heading) == "rpm" else "")


def _without_unit(key: str) -> str:
    return key.rpartition("_")[0]


def _check_complete(table: DataTable, chosen: Mapping[str, Any], unused: list[str]) -> None:
    """A speed or a force under an unknown heading is most likely the one that was meant."""
    if "time_s" not in chosen:
        raise InputError(
            f"{table.source}: no column of time among {', '.join(table.headings)}. Head it time_s or 'Time (ms)', "
            "or name it with --column time_s=HEADING."
        )
    for keys in (("inner_speed_rpm", "outer_speed_rpm"), ("radial_load_N", "axial_load_N")):
        likely = [heading for heading in unused if _unit_of(table, heading) in _ROLES[keys[0]].units]
        if likely and chosen.keys().isdisjoint(keys):
            raise InputError(
                f"{table.source}: it is not clear what '{likely[0]}' is. Head it {' or '.join(keys)}, name it with "
                f'--column "{_without_unit(keys[0])}={likely[0]}", or delete it.'
            )
    if len(chosen) < 2:
        raise InputError(
            f"{table.source}: no column of a speed or a load among {', '.join(table.headings)}. Head them "
            f"{', '.join(list(_ROLES)[1:])}, or name them with --column ROLE=HEADING."
        )


def _in_our_unit(table: DataTable, key: str, heading: str, unit: str) -> np.ndarray:
    units = _ROLES[key].units
    if unit not in units:
        problem = f"the unit '{unit}' does not fit" if unit else "it has no unit"
        raise InputError(
            f"{table.source}, column '{heading}': {problem}. Put one of {', '.join(units)} in brackets after the "
            f'heading, or give --column "{key}={heading}" if it is in {next(iter(units))}.'
        )
    return units[unit] * table.numbers(heading)


def _unwrap(table: DataTable, degrees: np.ndarray) -> list[str]:
    """A logged angle jumps from 359 to 0. Whole turns between two rows are meant as they stand."""
    steps = np.diff(degrees)
    wraps = (np.abs(steps) > 180) & (np.abs(steps) < 360) & (np.ptp(degrees) <= 360)
    degrees[1:] -= 360 * np.cumsum(np.sign(steps) * wraps)
    if not wraps.any():
        return []
    return [
        f"{table.where(int(wraps.argmax()) + 1)}: the direction jumps by over 180 degrees, so the load is taken to "
        "turn the short way. For the long way, add a row between."
    ]
