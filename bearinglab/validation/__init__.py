"""Measured cage speed against the model. The checks against the literature are in `validation.checks`."""

from typing import TYPE_CHECKING

from bearinglab._lazy import on_first_use

if TYPE_CHECKING:
    from bearinglab.files.recordings.trace import TraceLayout
    from bearinglab.signals.speed import CageSpeed, measure_cage_speed
    from bearinglab.signals.vibration import VibrationSpeed, measure_vibration
    from bearinglab.validation.comparison import Validation
    from bearinglab.validation.findings import Calibration
    from bearinglab.validation.measurements import Measurement, read_measurements
    from bearinglab.validation.workflow import calibrate, validate

__all__ = [
    "CageSpeed",
    "Calibration",
    "Measurement",
    "TraceLayout",
    "Validation",
    "VibrationSpeed",
    "calibrate",
    "measure_cage_speed",
    "measure_vibration",
    "read_measurements",
    "validate",
]

_HOMES = {
    "CageSpeed": "bearinglab.signals.speed",
    "Calibration": "findings",
    "Measurement": "measurements",
    "TraceLayout": "bearinglab.files.recordings.trace",
    "Validation": "comparison",
    "VibrationSpeed": "bearinglab.signals.vibration",
    "calibrate": "workflow",
    "measure_cage_speed": "bearinglab.signals.speed",
    "measure_vibration": "bearinglab.signals.vibration",
    "read_measurements": "measurements",
    "validate": "workflow",
}
# So that measuring a trace does not wait for the compiled model.
__getattr__, __dir__ = on_first_use(__name__, _HOMES)
