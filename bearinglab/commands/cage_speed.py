"""The `cage-speed` command: the speed of a cage from a recording."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bearinglab._json import json_data
from bearinglab.errors import ComputationError, InputError
from bearinglab.files.recordings import refuse_pulses
from bearinglab.files.recordings.reader import read_recording
from bearinglab.files.recordings.trace import Trace, TraceLayout
from bearinglab.signals.speed import CageSpeed
from bearinglab.signals.vibration import VibrationAnalysis

if TYPE_CHECKING:
    from bearinglab.case.usage import Usage


class NoBearingFrequencies(ComputationError):
    """A vibration record gives no speed. The spectra in `analysis` show why."""

    analysis: VibrationAnalysis


@dataclass(frozen=True)
class RecordedSpeed:
    """The `speed` in a `trace`. A vibration record also has its `analysis`, and the `inputs` of its case file."""

    trace: Trace
    speed: CageSpeed
    analysis: VibrationAnalysis | None = None
    inputs: "Usage | None" = None

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab cage-speed`."""
        fields = self.speed.as_dict()
        if self.inputs is not None:
            fields["unused"] = list(self.inputs.unused)
        return json_data(fields)


def measure_recording(
    path: str | Path,
    layout: TraceLayout | None = None,
    *,
    pulses_per_turn: int = 1,
    shaft_speed_rpm: float | None = None,
    vibration: str | Path | None = None,
    overrides: Sequence[str] = (),
    other_bearings: Sequence[str | Path] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> RecordedSpeed:
    """Measure cage speed from a marker's track, a probe's pulses or vibration, as `bearinglab cage-speed` does.

    Parameters
    ----------
    path : path
        The recording: CSV, text, .xlsx, .lvm, WAV, MAT, TDMS or UFF.
    layout : TraceLayout, optional
        The columns of the time and the signal, and the sampling rate in Hz. Default: found from the file.
    pulses_per_turn : int
        Pulses or waves in one turn of the cage.
    shaft_speed_rpm : float, optional
        The speed of the shaft, in r/min. It reveals aliasing, or replaces the speed in the case file.
    vibration : path, optional
        The bearing's case file, if the recording is from an accelerometer.
    overrides : sequence of str
        Changes to that file, each as "table.key=value".
    other_bearings : sequence of paths
        With `vibration`, the case files of the shaft's other bearings, whose lines are set aside.
    decimal, encoding, sheet : optional
        As in `read_table`.

    Returns
    -------
    RecordedSpeed
        Has the `speed`, with its figures in r/min and its warnings, and `as_dict()`.

    Raises
    ------
    ComputationError
        If the recording shows no rotation of the cage.
    """
    layout = layout or TraceLayout()
    if vibration:
        refuse_pulses(pulses_per_turn, layout.pulse_times)
    elif overrides:
        raise InputError("--set changes the case file of --vibration. Give that, or leave --set out.")
    elif other_bearings:
        raise InputError("--other-bearing sets lines of a vibration record aside. Give --vibration too.")
    trace = layout.read(read_recording(path, decimal=decimal, encoding=encoding, sheet=sheet))
    if not vibration:
        return RecordedSpeed(trace, trace.measure(pulses_per_turn, shaft_speed_rpm))
    # Only a vibration record waits for the models of a case.
    from bearinglab.files.recordings.geometry import read_bearing, read_other_bearings, vibration_inputs

    others = read_other_bearings(other_bearings, vibration=True)
    analysis = trace.analyse(*read_bearing(vibration, shaft_speed_rpm, overrides, others))
    if analysis.result is None:
        error = NoBearingFrequencies(analysis.reason)
        error.analysis = analysis
        raise error
    return RecordedSpeed(
        trace, analysis.result, analysis, vibration_inputs(vibration, shaft_speed_rpm, overrides)
    )
