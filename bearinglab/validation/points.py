"""A measurement checked against its bearing, and turned into a case to simulate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bearinglab.bearing.kinematics import cage_speed
from bearinglab.case.roller_case import Case
from bearinglab.dynamics import check_runnable
from bearinglab.errors import InputError
from bearinglab.runs.runner import Runner
from bearinglab.runs.store import Record
from bearinglab.validation.measurements import MOST_POINTS, Measurement


@dataclass(frozen=True)
class RigPoint:
    """What was measured at one operating point. Cage speeds are magnitudes, in the direction of rolling.

    It has a cage speed, temperatures or both.
    """

    source: str
    changes: dict[str, Any]
    case: Case
    rolling_rpm: float
    cage_speed_rpm: float | None
    uncertainty_rpm: float | None
    power_W: float | None
    power_uncertainty_pct: float | None
    temperatures_C: dict[str, float]

    def slip_pct(self, speed_rpm: float) -> float:
        """The slip of a cage that runs at this speed."""
        return 100 * (1 - speed_rpm / self.rolling_rpm)

    def forward(self, signed_rpm: float) -> float:
        """A simulated cage speed, as positive when it turns the way of pure rolling."""
        return signed_rpm * math.copysign(1, _rolling_speed(self.case))


def rig_points(case: Case, measurements: Sequence[Measurement]) -> list[RigPoint]:
    """Check every measurement before anything is simulated. An error names its row."""
    if not 1 <= len(measurements) <= MOST_POINTS:
        raise InputError(f"Give from 1 to {MOST_POINTS} measurements, not {len(measurements)}.")
    points = []
    for number, measurement in enumerate(measurements, 1):
        source = measurement.source or f"point {number}"
        try:
            point = _rig_point(case, measurement, source)
            if point.cage_speed_rpm is not None or point.temperatures_C:
                points.append(point)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
    if not points:
        raise InputError(
            "thermal.balance: only temperatures were measured, and those are results of a heat balance. Set it to true."
        )
    return points


def notes_on(measurements: Sequence[Measurement], points: Sequence[RigPoint]) -> list[str]:
    """The measurements' own warnings, and one if some of their temperatures cannot be compared."""
    notes = [note for measurement in measurements for note in measurement.warnings]
    if sum(bool(each.temperatures_C) for each in measurements) > sum(
        bool(each.temperatures_C) for each in points
    ):
        notes.append(
            "Measured temperatures are not compared, because thermal.balance is false. Set it to true."
        )
    kept = {point.source for point in points}
    sources = (measurement.source or f"point {number}" for number, measurement in enumerate(measurements, 1))
    notes += [
        f"{source}: left out, with no cage speed, slip or trace." for source in sources if source not in kept
    ]
    return notes


def run_points(
    runner: Runner, stage: str, cases: Sequence[Case], progress: Callable[[float, float], None] | None
) -> list[Record]:
    """The record of each case, in order. `progress` is called with (done, total)."""
    for name in ("cage_speed_rpm", "power_loss_W"):
        if name not in runner.simulator.responses:
            raise InputError(
                f"The simulator {runner.simulator.name} must give {name} to be compared with a rig."
            )
    records: dict[int, Record] = {}

    def receive(index: int, record: Record) -> None:
        records[index] = record
        if progress:
            progress(len(records), len(cases))

    runner.stream(stage, cases, len(cases), receive)
    return [records[index] for index in range(len(cases))]


def model_temperatures_C(point: RigPoint, run: Record) -> dict[str, float]:
    """Of the parts that were measured. A user's own simulator gives them as responses, such as `outer_ring_C`."""
    found = {f"{part}_C": celsius for part, celsius in run.in_service.get("temperatures_C", {}).items()}
    found |= run.responses
    for part in point.temperatures_C:
        if f"{part}_C" not in found:
            raise InputError(f"The simulator must give {part}_C to be compared with that temperature.")
    return {part: found[f"{part}_C"] for part in point.temperatures_C}


def _rolling_speed(case: Case) -> float:
    gamma = case.bearing.roller_diameter_mm / case.bearing.pitch_diameter_mm
    return cage_speed(case.operation.inner_speed_rpm, case.operation.outer_speed_rpm, gamma)


def _rig_point(case: Case, point: Measurement, source: str) -> RigPoint:
    for name, value in vars(point).items():
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{name} must be a finite number, not {value}.")
        if ("uncertainty" in name) and value is not None and value < 0:
            raise InputError(f"an uncertainty cannot be negative, but {name} is {value:g}.")
    stated = {
        "operation.inner_speed_rpm": point.shaft_speed_rpm,
        "operation.outer_speed_rpm": point.outer_speed_rpm,
        "operation.radial_load_N": point.radial_load_N,
        "lubricant.temperature_C": point.temperature_C,
    }
    changes = {**point.settings, **{key: float(value) for key, value in stated.items() if value is not None}}
    # A row is a steady operating point, whatever run-up the case describes.
    changes["operation.run_up_s"] = 0.0
    case = case.with_values(changes)
    rings = (case.operation.inner_speed_rpm, case.operation.outer_speed_rpm)
    rolling = _rolling_speed(case)
    if abs(rolling) <= 1e-3 * max(map(abs, rings)) or rings[0] == rings[1]:
        raise InputError("at these ring speeds the cage or the rollers stand still. Remove the row.")
    check_runnable(case)

    uncertainty = point.uncertainty_rpm
    if point.slip_uncertainty_pct is not None and uncertainty is None:
        uncertainty = abs(rolling) * point.slip_uncertainty_pct / 100
    power = point.power_W
    if power is None and point.torque_Nm is not None:
        power = point.torque_Nm * abs(rings[0] - rings[1]) * math.pi / 30
    if power is not None and not 1e-9 < power < 1e9:
        raise InputError(
            f"power or torque must be above zero, but gives {power:g} W. Correct or empty the cell."
        )
    for part, celsius in point.temperatures_C.items():
        if not -100 < celsius < 600:
            raise InputError(
                f"the {part.replace('_', ' ')} cannot be at {celsius:g} C. Check the heading's unit."
            )
    speed = _measured_speed(point, rolling, max(map(abs, rings)))
    if uncertainty is not None and speed is not None and uncertainty > speed:
        raise InputError(f"the uncertainty, {uncertainty:g} r/min, exceeds the cage speed. Check its unit.")
    return RigPoint(
        source,
        changes,
        case,
        abs(rolling),
        speed,
        uncertainty,
        power,
        point.power_uncertainty_pct,
        point.temperatures_C if case.thermal.balance else {},
    )


def _measured_speed(point: Measurement, rolling: float, fastest_ring: float) -> float | None:
    if point.cage_speed_rpm is not None:
        speed = abs(point.cage_speed_rpm) if rolling < 0 else point.cage_speed_rpm
    elif point.cage_slip_pct is not None:
        speed = abs(rolling) * (1 - point.cage_slip_pct / 100)
    elif point.temperatures_C:
        return None
    else:
        raise InputError("there is no cage speed, slip or trace. Give one, or remove the row.")
    if speed > fastest_ring:
        raise InputError(
            f"the cage, at {speed:.6g} r/min, is faster than its shaft, at {fastest_ring:.6g} r/min. Check the "
            "units in the headings, that the columns are not swapped, and the pulses per turn. An accelerometer's "
            "records need --vibration."
        )
    if speed < 1e-4 * abs(rolling):
        raise InputError(
            f"the cage speed comes to {speed:.6g} r/min. It must be above zero, and slip below 100 %."
        )
    return float(speed)
