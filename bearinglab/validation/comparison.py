"""The model and pure rolling, each against the measurements."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from bearinglab._json import json_data
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage, usage, usage_by_any_solver
from bearinglab.dynamics import MODEL_VERSION, Simulator
from bearinglab.dynamics.diagnostics import GROSS_SKIDDING, ROLLERS_SKID
from bearinglab.errors import ComputationError
from bearinglab.runs.store import Record
from bearinglab.validation.points import RigPoint, model_temperatures_C

if TYPE_CHECKING:
    from bearinglab.validation.findings import Calibration

Verdict = Literal["better", "indistinguishable", "worse"]
_LEAST_NOISE_PCT = 0.1  # the pure-rolling speed itself is known no better, from a drawing's dimensions
_EVIDENCE = 6.0  # twice the log of a likelihood ratio of 20


@dataclass(frozen=True)
class ErrorSummary:
    """Prediction minus measurement over all points. `largest` is a magnitude."""

    rms: float
    bias: float
    largest: float

    @classmethod
    def of(cls, errors: Sequence[float | None]) -> "ErrorSummary":
        """The summary of those errors that are defined."""
        values = np.array([error for error in errors if error is not None])
        return cls(float(np.sqrt(np.mean(values**2))), float(values.mean()), float(np.abs(values).max()))


@dataclass(frozen=True)
class ComparedPoint:
    """One row. Speed errors are in % of the measured speed, slip errors in percentage points.

    The model's fields are None where its run failed, and so is what was not measured.
    """

    source: str
    shaft_speed_rpm: float
    outer_speed_rpm: float
    radial_load_N: float
    temperature_C: float
    measured_cage_speed_rpm: float | None
    uncertainty_rpm: float | None
    measured_slip_pct: float | None
    measured_power_W: float | None
    pure_rolling_rpm: float
    pure_rolling_error_pct: float | None
    model_cage_speed_rpm: float | None = None
    error_rpm: float | None = None
    error_pct: float | None = None
    model_slip_pct: float | None = None
    slip_error_pct: float | None = None
    model_power_W: float | None = None
    power_error_pct: float | None = None
    settled: bool | None = None
    # By part: "inner_ring", "outer_ring", and "oil" as it leaves.
    measured_temperatures_C: dict[str, float] = field(default_factory=dict)
    model_temperatures_C: dict[str, float] = field(default_factory=dict)

    @property
    def temperature_errors_K(self) -> dict[str, float]:
        measured = self.measured_temperatures_C
        return {part: celsius - measured[part] for part, celsius in self.model_temperatures_C.items()}


@dataclass(frozen=True)
class Validation:
    """How far the model, and pure rolling, lie from a set of measurements.

    With a `calibration`, the figures are those of the calibrated model, if the data held an answer. The
    errors of speed and slip are None if only temperatures were measured.
    """

    case: Case
    points: tuple[ComparedPoint, ...]
    speed_error_pct: ErrorSummary | None
    slip_error_pct: ErrorSummary | None
    pure_rolling_speed_error_pct: ErrorSummary | None
    pure_rolling_slip_error_pct: ErrorSummary | None
    power_error_pct: ErrorSummary | None
    verdict: Verdict
    assumed: dict[str, Any]
    warnings: tuple[str, ...]
    inputs: Usage = field(default_factory=Usage)
    model_version: str = MODEL_VERSION
    calibration: "Calibration | None" = field(default=None, repr=False)

    @property
    def temperature_errors_K(self) -> dict[str, ErrorSummary]:
        """For each part whose temperature was measured."""
        errors = [point.temperature_errors_K for point in self.points]
        parts = dict.fromkeys(part for each in errors for part in each)
        return {part: ErrorSummary.of([each.get(part) for each in errors]) for part in parts}

    @property
    def temperature_error_K(self) -> ErrorSummary | None:
        """Over all parts."""
        return _summary([error for point in self.points for error in point.temperature_errors_K.values()])

    @property
    def conclusion(self) -> str:
        """The size of the errors, and the verdict, in words."""
        return " ".join(filter(None, [self._about_speed(), self._about_temperatures()]))

    def _about_temperatures(self) -> str:
        if (error := self.temperature_error_K) is None:
            return ""
        text = f"The model misses the temperatures by {error.rms:.3g} K RMS, and by {error.largest:.3g} K at most."
        if self.calibration and self.calibration.left_out:
            old, new = (v.temperature_error_K for v in (self.calibration.before, self.calibration.left_out))
            if old and new:
                text += f" On points left out of the fit that is {new.rms:.3g} K, against {old.rms:.3g} K before it."
        return text

    def _about_speed(self) -> str:
        error = self.speed_error_pct
        if error is None or self.pure_rolling_speed_error_pct is None:
            return ""
        rolling = f"pure rolling, which misses it by {self.pure_rolling_speed_error_pct.rms:.3g} % RMS"
        text = f"The model misses the cage speed by {error.rms:.3g} % RMS, and by {error.largest:.3g} % at most. "
        text += {
            "better": f"It does better than {rolling}.",
            "indistinguishable": f"Beyond chance it does no better than {rolling}. These data cannot tell them "
            "apart, so they do not test the model. Add points at which the cage slips more (light load, high "
            "speed), or calibrate if it slips already.",
            "worse": f"It does worse than {rolling}. Check the case's clearance, oil fraction and traction, or "
            "calibrate them.",
        }[self.verdict]
        if unsettled := sum(point.settled is False for point in self.points):
            text += f" At {unsettled} of {len(self.points)} points the simulated cage had not settled."
        # A model that was fitted to the data has not been tested by them.
        if self.calibration and self.calibration.left_out:
            fits = (self.calibration.before, self.calibration.left_out)
            old, new = ((each.speed_error_pct or error).rms for each in fits)
            text += (
                f" It was calibrated on these data; on points left out of the fit the error is {new:.3g} %, "
                f"{'which is worse than the' if new > old else 'against'} {old:.3g} % before calibration."
            )
        return text

    def as_dict(self) -> dict[str, Any]:
        """The fields of `bearinglab validate --json`."""
        fields = {
            "points": [asdict(point) for point in self.points],
            **_flat(self.speed_error_pct) | _flat_slip(self.slip_error_pct),
            "pure_rolling": _flat(self.pure_rolling_speed_error_pct)
            | _flat_slip(self.pure_rolling_slip_error_pct),
            "power": _flat(self.power_error_pct) if self.power_error_pct else None,
            "temperatures": {
                part: {"rms_error_K": error.rms, "bias_K": error.bias, "max_error_K": error.largest}
                for part, error in self.temperature_errors_K.items()
            },
            "verdict": self.verdict,
            "conclusion": self.conclusion,
            "seed": self.case.simulation.seed,
            "model_version": self.model_version,
            **self.inputs.as_dict(),
            "assumed": self.assumed | self.inputs.dormant,
            "warnings": (*self.warnings, *(self.calibration.warnings if self.calibration else ())),
            "calibration": self.calibration.as_dict() if self.calibration else None,
        }
        return json_data(fields)


def compare(
    case: Case,
    points: Sequence[RigPoint],
    runs: Sequence[Record],
    simulator: Simulator,
    notes: Sequence[str] = (),
) -> Validation:
    """Set each point beside its run."""
    if not any(run.ok for run in runs):
        raise ComputationError(f"No point could be simulated. {_run_warnings(points, runs)[0]}")
    rows = tuple(map(_compared, points, runs))
    ran = [row for row in rows if row.error_pct is not None]
    speed = _summary([row.error_pct for row in ran])
    rolling = _summary([row.pure_rolling_error_pct for row in ran])
    changes = [point.changes for point in points]
    inputs = (
        usage_by_any_solver(case, changes) if simulator.name else usage(case, "simulation", changes=changes)
    )
    return Validation(
        case=case,
        points=rows,
        speed_error_pct=speed,
        slip_error_pct=_summary([row.slip_error_pct for row in ran]),
        pure_rolling_speed_error_pct=rolling,
        pure_rolling_slip_error_pct=_summary([-(row.measured_slip_pct or 0.0) for row in ran]),
        power_error_pct=_summary([row.power_error_pct for row in rows]),
        verdict=_verdict(ran, speed.rms, rolling.rms) if speed and rolling else "indistinguishable",
        warnings=(*notes, *_run_warnings(points, runs), *_cautions(rows)),
        assumed=inputs.assumed,
        inputs=inputs,
        model_version=simulator.version,
    )


def _summary(errors: Sequence[float | None]) -> ErrorSummary | None:
    return ErrorSummary.of(errors) if any(error is not None for error in errors) else None


def _flat(
    error: ErrorSummary | None, names: Sequence[str] = ("rms_error_pct", "bias_pct", "max_error_pct")
) -> dict[str, float | None]:
    return dict(zip(names, astuple(error), strict=True)) if error else dict.fromkeys(names)


def _flat_slip(error: ErrorSummary | None) -> dict[str, float | None]:
    return _flat(error, ("rms_slip_error_pct", "slip_bias_pct", "max_slip_error_pct"))


def _compared(point: RigPoint, run: Record) -> ComparedPoint:
    measured, operation = point.cage_speed_rpm, point.case.operation
    model: dict[str, Any] = {}
    if run.ok:
        speed, power = point.forward(run.responses["cage_speed_rpm"]), run.responses["power_loss_W"]
        model = {
            "model_cage_speed_rpm": speed,
            "model_slip_pct": point.slip_pct(speed),
            "model_power_W": power,
            "power_error_pct": 100 * (power / point.power_W - 1) if point.power_W else None,
            "model_temperatures_C": model_temperatures_C(point, run),
            "settled": run.settled,
        }
        if measured:
            model |= {
                "error_rpm": speed - measured,
                "error_pct": 100 * (speed / measured - 1),
                "slip_error_pct": point.slip_pct(speed) - point.slip_pct(measured),
            }
    return ComparedPoint(
        source=point.source,
        shaft_speed_rpm=operation.inner_speed_rpm,
        outer_speed_rpm=operation.outer_speed_rpm,
        radial_load_N=operation.radial_load_N,
        temperature_C=point.case.lubricant.temperature_C,
        measured_cage_speed_rpm=measured,
        uncertainty_rpm=point.uncertainty_rpm,
        measured_slip_pct=measured and point.slip_pct(measured),
        measured_power_W=point.power_W,
        pure_rolling_rpm=point.rolling_rpm,
        pure_rolling_error_pct=measured and 100 * (point.rolling_rpm / measured - 1),
        measured_temperatures_C=point.temperatures_C,
        **model,
    )


def _verdict(rows: Sequence[ComparedPoint], model_rms: float, rolling_rms: float) -> Verdict:
    """A likelihood ratio, in which the noise is the stated uncertainty or the better predictor's error."""
    stated = ErrorSummary.of(
        [100 * (r.uncertainty_rpm or 0.0) / (r.measured_cage_speed_rpm or 1.0) for r in rows]
    ).rms
    noise = max(stated, min(model_rms, rolling_rms), _LEAST_NOISE_PCT)
    evidence = len(rows) * (rolling_rms**2 - model_rms**2) / noise**2
    return "better" if evidence > _EVIDENCE else "worse" if evidence < -_EVIDENCE else "indistinguishable"


def _listed(sources: Sequence[str]) -> str:
    """Places such as "file, row 3", named together without repeating the file."""
    shown = [sources[0], *(source.rpartition(", ")[2] for source in sources[1:8])]
    return ", ".join(shown) + (f" and {len(sources) - 8} more" if len(sources) > 8 else "")


def _run_warnings(points: Sequence[RigPoint], runs: Sequence[Record]) -> list[str]:
    """Each run's own warnings, such as that its cage had not settled, under the name of its row."""
    notes = [
        f"{point.source}: {text}"
        for point, run in zip(points, runs, strict=True)
        for text in (run.warnings if run.ok else [f"{run.reason} The point is left out."])
        if not text.startswith((GROSS_SKIDDING, ROLLERS_SKID))  # which such tests seek, and the table shows
    ]
    more = [f"{len(notes) - 10} more warnings from the runs are not shown. Each point says if it settled."]
    return notes if len(notes) <= 11 else notes[:10] + more


def _cautions(rows: Sequence[ComparedPoint]) -> list[str]:
    notes = []
    # With the outer ring turning, drag can truly carry a cage past its rolling speed.
    if fast := [row.source for row in rows if (row.measured_slip_pct or 0) < -3 and not row.outer_speed_rpm]:
        notes.append(
            f"{_listed(fast)}: the measured cage outruns pure rolling by more than 3 %. Check the measurement, "
            "bearing.pitch_diameter_mm and bearing.roller_diameter_mm."
        )
    if stalled := [row.source for row in rows if (row.measured_slip_pct or 0) > 95]:
        notes.append(f"{_listed(stalled)}: the measured cage hardly turns. Check the unit of its speed.")
    return notes
