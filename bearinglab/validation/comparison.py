"""The model and pure rolling, each against the measurements."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from bearinglab._json import json_data
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage, usage, usage_by_any_solver
from bearinglab.dynamics import MODEL_VERSION, Simulator
from bearinglab.dynamics.diagnostics import GROSS_SKIDDING, ROLLERS_SKID
from bearinglab.errors import ComputationError
from bearinglab.runs.store import Record
from bearinglab.validation.points import RigPoint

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

    The model's fields are None where its run failed.
    """

    source: str
    shaft_speed_rpm: float
    outer_speed_rpm: float
    radial_load_N: float
    temperature_C: float
    measured_cage_speed_rpm: float
    uncertainty_rpm: float | None
    measured_slip_pct: float
    measured_power_W: float | None
    pure_rolling_rpm: float
    pure_rolling_error_pct: float
    model_cage_speed_rpm: float | None = None
    error_rpm: float | None = None
    error_pct: float | None = None
    model_slip_pct: float | None = None
    slip_error_pct: float | None = None
    model_power_W: float | None = None
    power_error_pct: float | None = None
    settled: bool | None = None


@dataclass(frozen=True)
class Validation:
    """How far the model, and pure rolling, lie from a set of measurements.

    With a `calibration`, the figures are those of the calibrated model, if the data held an answer.
    """

    case: Case
    points: tuple[ComparedPoint, ...]
    speed_error_pct: ErrorSummary
    slip_error_pct: ErrorSummary
    pure_rolling_speed_error_pct: ErrorSummary
    pure_rolling_slip_error_pct: ErrorSummary
    power_error_pct: ErrorSummary | None
    verdict: Verdict
    assumed: dict[str, Any]
    warnings: tuple[str, ...]
    inputs: Usage = field(default_factory=Usage)
    model_version: str = MODEL_VERSION
    calibration: "Calibration | None" = field(default=None, repr=False)

    @property
    def conclusion(self) -> str:
        """The size of the error, and then the verdict, in words."""
        error = self.speed_error_pct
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
            old, new = (v.speed_error_pct.rms for v in (self.calibration.before, self.calibration.left_out))
            text += (
                f" It was calibrated on these data; on points left out of the fit the error is {new:.3g} %, "
                f"{'which is worse than the' if new > old else 'against'} {old:.3g} % before calibration."
            )
        return text

    def as_dict(self) -> dict[str, Any]:
        """The fields of `bearinglab validate --json`."""
        fields = {
            "points": [asdict(point) for point in self.points],
            **_flat(self.speed_error_pct, self.slip_error_pct),
            "pure_rolling": _flat(self.pure_rolling_speed_error_pct, self.pure_rolling_slip_error_pct),
            "power": _flat(self.power_error_pct) if self.power_error_pct else None,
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
    speed = ErrorSummary.of([row.error_pct for row in ran])
    rolling = ErrorSummary.of([row.pure_rolling_error_pct for row in ran])
    powers = [row.power_error_pct for row in ran if row.power_error_pct is not None]
    changes = [point.changes for point in points]
    inputs = (
        usage_by_any_solver(case, changes) if simulator.name else usage(case, "simulation", changes=changes)
    )
    return Validation(
        case=case,
        points=rows,
        speed_error_pct=speed,
        slip_error_pct=ErrorSummary.of([row.slip_error_pct for row in ran]),
        pure_rolling_speed_error_pct=rolling,
        pure_rolling_slip_error_pct=ErrorSummary.of([-row.measured_slip_pct for row in ran]),
        power_error_pct=ErrorSummary.of(powers) if powers else None,
        verdict=_verdict(ran, speed.rms, rolling.rms),
        warnings=(*notes, *_run_warnings(points, runs), *_cautions(rows)),
        assumed=inputs.assumed,
        inputs=inputs,
        model_version=simulator.version,
    )


def _flat(speed: ErrorSummary, slip: ErrorSummary | None = None) -> dict[str, float]:
    fields = {"rms_error_pct": speed.rms, "bias_pct": speed.bias, "max_error_pct": speed.largest}
    if slip:
        fields |= {
            "rms_slip_error_pct": slip.rms,
            "slip_bias_pct": slip.bias,
            "max_slip_error_pct": slip.largest,
        }
    return fields


def _compared(point: RigPoint, run: Record) -> ComparedPoint:
    measured, operation = point.cage_speed_rpm, point.case.operation
    model: dict[str, Any] = {}
    if run.ok:
        speed, power = point.forward(run.responses["cage_speed_rpm"]), run.responses["power_loss_W"]
        model = {
            "model_cage_speed_rpm": speed,
            "error_rpm": speed - measured,
            "error_pct": 100 * (speed / measured - 1),
            "model_slip_pct": point.slip_pct(speed),
            "slip_error_pct": point.slip_pct(speed) - point.slip_pct(measured),
            "model_power_W": power,
            "power_error_pct": 100 * (power / point.power_W - 1) if point.power_W else None,
            "settled": run.settled,
        }
    return ComparedPoint(
        source=point.source,
        shaft_speed_rpm=operation.inner_speed_rpm,
        outer_speed_rpm=operation.outer_speed_rpm,
        radial_load_N=operation.radial_load_N,
        temperature_C=point.case.lubricant.temperature_C,
        measured_cage_speed_rpm=measured,
        uncertainty_rpm=point.uncertainty_rpm,
        measured_slip_pct=point.slip_pct(measured),
        measured_power_W=point.power_W,
        pure_rolling_rpm=point.rolling_rpm,
        pure_rolling_error_pct=100 * (point.rolling_rpm / measured - 1),
        **model,
    )


def _verdict(rows: Sequence[ComparedPoint], model_rms: float, rolling_rms: float) -> Verdict:
    """A likelihood ratio, in which the noise is the stated uncertainty or the better predictor's error."""
    stated = ErrorSummary.of([100 * (r.uncertainty_rpm or 0.0) / r.measured_cage_speed_rpm for r in rows]).rms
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
    if fast := [row.source for row in rows if row.measured_slip_pct < -3 and not row.outer_speed_rpm]:
        notes.append(
            f"{_listed(fast)}: the measured cage outruns pure rolling by more than 3 %. Check the measurement, "
            "bearing.pitch_diameter_mm and bearing.roller_diameter_mm."
        )
    if stalled := [row.source for row in rows if row.measured_slip_pct > 95]:
        notes.append(f"{_listed(stalled)}: the measured cage hardly turns. Check the unit of its speed.")
    return notes
