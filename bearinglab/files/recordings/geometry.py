"""What reading a vibration record needs from a case file: the rolling elements and the nominal speeds."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field

from bearinglab.bearing import BallCase, Case
from bearinglab.case.dependencies import READS
from bearinglab.case.internals import MOST_ELEMENTS
from bearinglab.case.usage import Usage, usage
from bearinglab.errors import InputError
from bearinglab.files.any_case import load_any_case
from bearinglab.files.toml import read_toml
from bearinglab.schema import Table, parse
from bearinglab.signals.lines import Bearing, Elements

_KEYS = (("rollers", "roller_diameter_mm"), ("balls", "ball_diameter_mm"))


class _RollingElements(Table):
    name: str = ""
    type: str = ""
    pitch_diameter_mm: float = Field(gt=0)
    rollers: int | None = Field(None, ge=3, le=MOST_ELEMENTS)
    roller_diameter_mm: float | None = Field(None, gt=0)
    balls: int | None = Field(None, ge=3, le=MOST_ELEMENTS)
    ball_diameter_mm: float | None = Field(None, gt=0)


class _Speeds(Table):
    inner_speed_rpm: float = Field(0.0, ge=-1e6, le=1e6)
    outer_speed_rpm: float = Field(0.0, ge=-1e6, le=1e6)
    radial_load_N: float = 0.0


class _BareCase(Table):
    """A file without the bearing's outer sizes, which have no say in its frequencies."""

    model_config = ConfigDict(extra="ignore")
    bearing: _RollingElements
    operation: _Speeds = Field(default_factory=_Speeds.model_construct)


def read_bearing(
    path: str | Path,
    shaft_speed_rpm: float | None = None,
    overrides: Iterable[str] = (),
    others: tuple[Elements, ...] = (),
) -> tuple[Bearing, list[str]]:
    """The bearing of a case file, and warnings. `shaft_speed_rpm` replaces the inner ring's speed."""
    case = _load(path, overrides)
    inner = case.operation.if_given("inner_speed_rpm") if shaft_speed_rpm is None else shaft_speed_rpm
    if inner is None:
        raise InputError(f"{path}: operation.inner_speed_rpm: missing. Add it, or give --shaft-rpm.")
    try:
        return bearing_of(case, inner, case.operation.outer_speed_rpm, others), guessed_sizes(case)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_other_bearings(paths: Sequence[str | Path], vibration: bool) -> tuple[Elements, ...]:
    """The rolling elements in the case files of a shaft's other bearings. Their speeds are not read."""
    if paths and not vibration:
        raise InputError("--other-bearing sets lines of a vibration record aside. Give --vibration too.")
    bearings = [read_bearing(path, 60.0)[0] for path in paths]
    return tuple(Elements(bearing.elements, bearing.gamma) for bearing in bearings)


def vibration_inputs(path: str | Path, shaft_speed_rpm: float | None, overrides: Iterable[str]) -> Usage:
    """The keys of the file that `read_bearing` leaves unused."""
    case = _load(path, overrides)
    if isinstance(case, _BareCase):
        tables = {
            name: table for name, table in read_toml(path, overrides).items() if isinstance(table, dict)
        }
        read = {*READS["frequencies"], "bearing.name", "bearing.type"}
        unused = {
            f"{name}.{key}": "" for name in tables for key in tables[name] if f"{name}.{key}" not in read
        }
    else:
        unused = usage(case, "frequencies").unused
    if shaft_speed_rpm is not None and case.operation.if_given("inner_speed_rpm") is not None:
        unused["operation.inner_speed_rpm"] = "--shaft-rpm is given"
    return Usage(unused=unused)


def _load(path: str | Path, overrides: Iterable[str]) -> Case | BallCase | _BareCase:
    data = read_toml(path, overrides)
    table = data.get("bearing")
    bare = isinstance(table, dict) and not {"bore_mm", "outer_diameter_mm"} & set(table)
    return parse(_BareCase, data, str(path)) if bare else load_any_case(path, overrides)


def bearing_of(
    case: Case | BallCase | _BareCase, inner_rpm: float, outer_rpm: float, others: tuple[Elements, ...] = ()
) -> Bearing:
    """The case's bearing at these ring speeds. A guess at the number of elements would misplace every line."""
    table: Any = case.bearing
    count, diameter = _keys(table)
    for key in (count, diameter):
        if getattr(table, key) is None or (key == count and key not in table.model_fields_set):
            raise InputError(f"bearing.{key}: missing. The lines of a vibration record depend on it: add it.")
    gamma = getattr(table, diameter) / table.pitch_diameter_mm
    return Bearing(getattr(table, count), gamma, inner_rpm / 60, outer_rpm / 60, others)


def guessed_sizes(case: Case | BallCase | _BareCase) -> list[str]:
    """A warning for each size that the slip rests on and the file does not give."""
    return [
        f"bearing.{key} is not given, so the slip rests on a guess of {getattr(case.bearing, key):.4g} mm."
        for key in (_keys(case.bearing)[1], "pitch_diameter_mm")
        if key not in case.bearing.model_fields_set
    ]


def _keys(table: Table) -> tuple[str, str]:
    return _KEYS[not table.model_fields_set.isdisjoint(_KEYS[1])]
