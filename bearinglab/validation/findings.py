"""What a calibration found, and what the data leave open."""

import itertools
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from bearinglab.case.roller_case import Case
from bearinglab.signals.phase import Array
from bearinglab.validation.comparison import Validation
from bearinglab.validation.points import RigPoint
from bearinglab.validation.posterior import Posterior
from bearinglab.validation.unknowns import Unknown

_LEAST_SLIP_PCT = 1.0
_ASSUMED_UNCERTAINTY_PCT = 0.5
_NEAR_BOUND = 0.04
_MISFIT_K = 3.0
_SUMMARY = (
    "rms_error_pct",
    "bias_pct",
    "max_error_pct",
    "rms_slip_error_pct",
    "max_slip_error_pct",
    "power",
    "temperatures",
)


@dataclass(frozen=True)
class FittedInput:
    """One calibrated input. If it is not `determined`, its value is only one of many that fit."""

    start: float
    bounds: tuple[float, float]
    value: float | None = None
    ci95: tuple[float, float] | None = None
    determined: bool = False


@dataclass(frozen=True)
class Calibration:
    """The fitted inputs, and the model against the data before the fit, after it, and on points left out.

    `case` is the calibrated case. It is None, like `after` and `left_out`, if the data hold no answer.
    """

    inputs: dict[str, FittedInput]
    case: Case | None
    before: Validation
    after: Validation | None
    left_out: Validation | None
    inseparable: tuple[tuple[str, str], ...]
    samples: dict[str, Array]
    runs: int
    warnings: tuple[str, ...]

    @classmethod
    def without_answer(
        cls, before: Validation, unknowns: Sequence[Unknown], reason: str, runs: int
    ) -> "Calibration":
        """The result when nothing could be fitted. `reason` is its first warning."""
        inputs = {u.key: FittedInput(u.start, (u.low, u.high)) for u in unknowns}
        return cls(inputs, None, before, None, None, (), {}, runs, (reason,))

    def as_dict(self) -> dict[str, Any]:
        """The `calibration` field of `bearinglab validate --json`."""

        def summary(validation: Validation | None) -> dict[str, Any] | None:
            if validation is None:
                return None
            fields = validation.as_dict()
            return {name: fields[name] for name in _SUMMARY} | {
                "errors_pct": [point.error_pct for point in validation.points]
            }

        return {
            "calibrated": self.case is not None,
            "inputs": {key: asdict(fitted) for key, fitted in self.inputs.items()},
            "before": summary(self.before),
            "left_out": summary(self.left_out),
            "inseparable": self.inseparable,
            "runs": self.runs,
            "warnings": self.warnings,
        }


def lack_of_slip(points: Sequence[RigPoint], unknowns: Sequence[Unknown]) -> str | None:
    """Why these data cannot calibrate anything, if the cage just rolls and nothing else was measured."""
    if any(point.power_W or point.temperatures_C for point in points):
        return None
    slips = [abs(point.slip_pct(point.cage_speed_rpm or 0.0)) for point in points]

    def sure_slip(point: RigPoint, slip: float) -> float:
        stated = point.uncertainty_rpm
        spread = _ASSUMED_UNCERTAINTY_PCT if stated is None else 100 * stated / point.rolling_rpm
        return slip - 3 * spread

    if max(map(sure_slip, points, slips)) > _LEAST_SLIP_PCT:
        return None
    most = max(slips)
    return (
        f"These data cannot determine {_names(unknowns)}: they show no slip to speak of (at most {most:.2g} %), "
        "and a cage that rolls turns at the same speed whatever the oil does. Add points at light load and "
        "high speed, or a column of power or torque."
    )


def diagnose(
    unknowns: Sequence[Unknown],
    posterior: Posterior,
    best: Array,
    before: Validation,
    after: Validation,
    left_out: Validation,
    runs: int,
    cautions: Sequence[str],
) -> Calibration:
    """Turn the posterior into values, intervals and warnings."""
    intervals, correlations = posterior.intervals(), posterior.correlations()
    inputs = {u.key: _fitted(u, at, *span) for u, at, span in zip(unknowns, best, intervals, strict=True)}
    pairs, notes = [], []
    for (i, first), (j, second) in itertools.combinations(enumerate(inputs), 2):
        sure = inputs[first].determined and inputs[second].determined
        if abs(correlations[i, j]) > (0.95 if sure else 0.75):
            pairs.append((first, second))
            notes.append(
                f"The data cannot separate {first} from {second} (correlation {correlations[i, j]:+.2f}): a change "
                "in one is made up by the other. Fix one of them, or add power or torque, or other loads."
            )
    if not any(fitted.determined for fitted in inputs.values()):
        spans = "; ".join(f"{key} {_span(fitted)}" for key, fitted in inputs.items())
        if pairs:
            reason = " ".join([f"These data cannot determine {_names(unknowns)} ({spans}).", *notes])
            return Calibration(inputs, None, before, None, None, tuple(pairs), {}, runs, (reason,))
        reason = (
            f"These data cannot determine {_names(unknowns)}: the fit is about as good for any of {spans}. "
            "Add points that slip more, or power, torque or temperatures, or calibrate another key."
        )
        return Calibration.without_answer(before, unknowns, reason, runs)

    for unknown, (low, high) in zip(unknowns, intervals, strict=True):
        fitted = inputs[unknown.key]
        if not fitted.determined and not any(unknown.key in pair for pair in pairs):
            notes.append(f"The data cannot determine {unknown.key}: any value from {_span(fitted)} fits.")
        elif fitted.determined and (low < _NEAR_BOUND / 4 or high > 1 - _NEAR_BOUND / 4):
            notes.append(
                f"{unknown.key} ends at a bound ({unknown.low:g} to {unknown.high:g}), so the best fit may lie "
                "beyond it. Widen the bounds if that is physical; otherwise something else in the case is wrong."
            )
    drawn = np.random.default_rng(0).choice(posterior.samples, 2000, p=posterior.weights())
    samples = {
        u.key: np.array([u.value(x) for x in column]) for u, column in zip(unknowns, drawn.T, strict=True)
    }
    warnings = (*_harm(before, left_out), *notes, *_misfit(after, left_out), *cautions)
    return Calibration(inputs, after.case, before, after, left_out, tuple(pairs), samples, runs, warnings)


def _fitted(unknown: Unknown, best: float, low: float, high: float) -> FittedInput:
    ci95 = (unknown.value(min(low, best)), unknown.value(max(high, best)))
    open_ended = low < _NEAR_BOUND or high > 1 - _NEAR_BOUND
    vague = high - low > (0.25 if open_ended else 0.5) or (unknown.logarithmic and ci95[1] > 4 * ci95[0])
    return FittedInput(unknown.start, (unknown.low, unknown.high), unknown.value(best), ci95, not vague)


def _harm(before: Validation, left_out: Validation) -> list[str]:
    """A fit nearly always helps the points that it has seen, so only those left out can show that it did harm."""
    errors = {
        "cage speed": (before.speed_error_pct, left_out.speed_error_pct, "%"),
        "power": (before.power_error_pct, left_out.power_error_pct, "%"),
        "temperatures": (before.temperature_error_K, left_out.temperature_error_K, "K"),
    }
    return [
        f"Calibration makes the {name} worse at points left out of the fit: they are missed by {new.rms:.3g} {unit} "
        f"RMS, against {old.rms:.3g} {unit} before. To predict {name}, keep your own case, or calibrate another key."
        for name, (old, new, unit) in errors.items()
        if old and new and new.rms > old.rms
    ]


def _misfit(after: Validation, left_out: Validation) -> list[str]:
    notes = []
    if (heat := after.temperature_error_K) and heat.rms > _MISFIT_K:
        notes.append(
            f"Even calibrated, the model misses the temperatures by {heat.rms:.3g} K RMS. Calibrate the other "
            "conductance or lubricant.oil_fraction too, or give thermal.housing_C and thermal.shaft_C."
        )
    if after.speed_error_pct is None or left_out.speed_error_pct is None:
        return notes
    rms = after.speed_error_pct.rms
    stated = [
        100 * p.uncertainty_rpm / p.measured_cage_speed_rpm
        for p in after.points
        if p.uncertainty_rpm and p.measured_cage_speed_rpm
    ]
    if rms > max(3 * np.sqrt(np.mean(np.square(stated))) if stated else 3.0, 1.0):
        notes.append(
            f"Even calibrated, the model misses the cage speeds by {rms:.3g} % RMS, more than measurement "
            "explains. The fitted values may be standing in for something else that is wrong."
        )
    if left_out.speed_error_pct.rms > max(2 * rms, 1.0):
        notes.append(
            f"Points left out of the fit are missed by {left_out.speed_error_pct.rms:.3g} % RMS, against {rms:.3g} % "
            "within it: the fit leans on few points. Add more, or calibrate fewer keys."
        )
    return notes


def _span(fitted: FittedInput) -> str:
    low, high = fitted.ci95 or fitted.bounds
    return f"{low:.3g} to {high:.3g}"


def _names(unknowns: Sequence[Unknown]) -> str:
    return " or ".join(unknown.key for unknown in unknowns)
