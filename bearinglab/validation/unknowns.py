"""The inputs that a calibration may vary, with their bounds."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from bearinglab.case.roller_case import Case
from bearinglab.dynamics import check_runnable
from bearinglab.errors import InputError, suggest
from bearinglab.validation.points import RigPoint

Bounds = tuple[float, float]
MOST_KEYS = 4
# A factor on the case's own lubricant.traction_factor.
TRACTION = "traction"
_MEASURABLE = ("bearing.pitch_diameter_mm", "bearing.roller_diameter_mm")


@dataclass(frozen=True)
class Unknown:
    """One input to fit. Its position runs from 0 at `low` to 1 at `high`."""

    key: str
    start: float
    low: float
    high: float

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 and self.high >= 3 * self.low and not self.key.endswith("_C")

    def value(self, position: float) -> float:
        if self.logarithmic:
            return min(float(self.low * (self.high / self.low) ** position), self.high)
        return min(float(self.low + position * (self.high - self.low)), self.high)

    def position(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def changes(self, case: Case, value: float) -> dict[str, float]:
        """The keys of `case` that this value sets."""
        if self.key == TRACTION:
            return {"lubricant.traction_factor": value * case.lubricant.traction_factor}
        return {self.key: value}


def changes_at(case: Case, unknowns: Sequence[Unknown], positions: Iterable[float]) -> dict[str, float]:
    """The keys of `case` at one place in the unit cube."""
    parts = [u.changes(case, u.value(position)) for u, position in zip(unknowns, positions, strict=True)]
    return {key: value for part in parts for key, value in part.items()}


def full_keys(case: Case, keys: Iterable[str] | Mapping[str, Bounds | None]) -> dict[str, Bounds | None]:
    """The keys written in full, each with its bounds if they were given."""
    keys = [keys] if isinstance(keys, str) else keys
    asked = list(keys.items()) if isinstance(keys, Mapping) else [(key, None) for key in keys]
    if not 1 <= len(asked) <= MOST_KEYS:
        raise InputError(f"Calibrate from 1 to {MOST_KEYS} keys at a time, not {len(asked)}.")
    names = [_full_key(case, name) for name, _ in asked]
    touched = ["lubricant.traction_factor" if name == TRACTION else name for name in names]
    for key in touched:
        if touched.count(key) > 1:
            raise InputError(f"{key}: is to be calibrated twice. Name it once.")
    return {name: bounds for name, (_, bounds) in zip(names, asked, strict=True)}


def choose_unknowns(
    case: Case, points: Sequence[RigPoint], keys: Mapping[str, Bounds | None]
) -> list[Unknown]:
    """Check that every point can be simulated at every corner of the keys' bounds."""
    unknowns = [_unknown(case, key, bounds) for key, bounds in keys.items()]
    for key in changes_at(case, unknowns, [0.0] * len(unknowns)):
        if key.startswith("thermal.") and not any(point.case.thermal.balance for point in points):
            raise InputError(f"{key}: plays no part while thermal.balance is false. Set that to true.")
        if any(key in point.changes for point in points):
            raise InputError(f"{key}: the table sets it for each row, so it cannot be calibrated.")
    for corner, point in itertools.product(itertools.product((0, 1), repeat=len(unknowns)), points):
        try:
            check_runnable(point.case.with_values(changes_at(case, unknowns, corner)))
        except InputError as error:
            raise InputError(f"{error} Narrow the bounds of the calibration: KEY=LOW:HIGH.") from None
    return unknowns


def _full_key(case: Case, name: str) -> str:
    numbers = [
        k for k, v in case.inputs().items() if isinstance(v, float) and not k.startswith("simulation.")
    ]
    if name in (TRACTION, f"lubricant.{TRACTION}"):
        return TRACTION
    matches = [key for key in case.inputs() if name in (key, key.partition(".")[2])]
    if len(matches) > 1:
        raise InputError(f"{name}: write it in full, as {' or '.join(matches)}.")
    if not matches:
        raise InputError(f"{name}: unknown key. {suggest(name, [*numbers, TRACTION])}")
    if matches[0] not in numbers or matches[0] in _MEASURABLE:
        raise InputError(
            f"{matches[0]}: cannot be calibrated. Choose an uncertain physical input, such as "
            f"lubricant.oil_fraction, {TRACTION} or clearance.radial_mm."
        )
    return matches[0]


def _unknown(case: Case, key: str, bounds: Bounds | None) -> Unknown:
    start = 1.0 if key == TRACTION else float(case.value(key))
    low, high = bounds or _default_bounds(case, key, start)
    if not -math.inf < low < high < math.inf:
        raise InputError(f"{key}: its bounds must be finite and rise, as in LOW:HIGH, not {low:g}:{high:g}.")
    return Unknown(key, start, float(low), float(high))


def _default_bounds(case: Case, key: str, start: float) -> Bounds:
    if key == "lubricant.oil_fraction":
        return min(0.001, start / 3 or 0.001), min(max(0.1, 3 * start), 1.0)
    if key == "lubricant.temperature_C":
        return max(start - 30, -55), min(start + 30, 250)
    if key.endswith("_W_K") and start > 0:  # How well a machine sheds heat is known only roughly.
        return start / 10, start * 10
    if start <= 0:
        raise InputError(f"{key}: is {start:g}, which suggests no bounds. Give them: {key}=LOW:HIGH.")

    def allowed(value: float) -> bool:
        try:
            case.with_values(Unknown(key, start, start, start).changes(case, value))
        except InputError:
            return False
        return True

    low, high = (next(v for f in (4, 2, 1.5, 1.1, 1) if allowed(v := start * f**way)) for way in (-1, 1))
    return low, high
