"""The tables of a validation, as both the terminal and the report show them."""

from typing import Any

from bearinglab.validation import Calibration, Validation
from bearinglab.validation.comparison import ErrorSummary

Table = tuple[list[str], list[list[Any]]]
MEASURED_PARTS = {"inner_ring": "Inner ring", "outer_ring": "Outer ring", "oil": "Outlet"}


def point_table(result: Validation) -> Table:
    """A row for each point. Columns that hold nothing are left out."""
    points = result.points
    columns: dict[str, list[Any]] = {
        "Shaft (r/min)": [p.shaft_speed_rpm for p in points],
        "Outer ring (r/min)": [p.outer_speed_rpm or None for p in points],
        "Load (N)": [p.radial_load_N for p in points],
        "Cage (r/min)": [p.measured_cage_speed_rpm for p in points],
        "Model (r/min)": [p.model_cage_speed_rpm for p in points],
        "Error (%)": [_rounded(p.error_pct) for p in points],
        "Pure rolling error (%)": [_rounded(p.pure_rolling_error_pct) for p in points],
        "Slip (%)": [_rounded(p.measured_slip_pct) for p in points],
        "Model slip (%)": [_rounded(p.model_slip_pct) for p in points],
        "Power error (%)": [_rounded(p.power_error_pct) for p in points],
        **{
            f"{label}{what} (C)": [_rounded(getattr(p, field).get(part), 1) for p in points]
            for part, label in MEASURED_PARTS.items()
            for what, field in (("", "measured_temperatures_C"), (", model", "model_temperatures_C"))
        },
        "Run": [{True: "settled", False: "NOT SETTLED", None: "FAILED"}[p.settled] for p in points],
    }
    shown = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
    return list(shown), [list(row) for row in zip(*shown.values(), strict=True)]


def error_table(result: Validation, calibration: Calibration | None) -> Table:
    """RMS, bias and largest error of each predictor."""
    models = {"model": result}
    if calibration and calibration.left_out:
        models = {
            "calibrated model": result,
            "calibrated, points left out": calibration.left_out,
            "model before calibration": calibration.before,
        }
    summaries: dict[tuple[str, str], ErrorSummary | None] = {
        **{("Cage speed (%)", name): model.speed_error_pct for name, model in models.items()},
        ("Cage speed (%)", "pure rolling"): result.pure_rolling_speed_error_pct,
        **{("Slip (points)", name): model.slip_error_pct for name, model in models.items()},
        ("Slip (points)", "pure rolling"): result.pure_rolling_slip_error_pct,
        **{("Power (%)", name): model.power_error_pct for name, model in models.items()},
        **{
            (f"{label} (K)", name): model.temperature_errors_K.get(part)
            for part, label in MEASURED_PARTS.items()
            for name, model in models.items()
        },
    }
    rows = [[*key, *map(_rounded, (s.rms, s.bias, s.largest))] for key, s in summaries.items() if s]
    return ["Error in", "Of", "RMS", "Bias", "Largest"], rows


def input_table(calibration: Calibration) -> Table:
    """A row for each calibrated input."""
    rows = [
        [key, f.start, f.value, _span(f.ci95), _span(f.bounds), "yes" if f.determined else "NO"]
        for key, f in calibration.inputs.items()
    ]
    return ["Input", "Before", "Fitted", "95 % interval", "Bounds", "Determined"], rows


def _span(pair: tuple[float, float] | None) -> str:
    return f"{pair[0]:.4g} to {pair[1]:.4g}" if pair else "-"


def _rounded(value: float | None, decimals: int = 2) -> float | None:
    return None if value is None else round(value, decimals) + 0.0
