"""The model against a rig's measurements, with or without a calibration."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from bearinglab.case.roller_case import Case
from bearinglab.errors import InputError
from bearinglab.runs.runner import Runner
from bearinglab.validation.calibration import fit_inputs
from bearinglab.validation.comparison import Validation, compare
from bearinglab.validation.findings import Calibration
from bearinglab.validation.measurements import Measurement
from bearinglab.validation.points import notes_on, rig_points, run_points
from bearinglab.validation.unknowns import Bounds


def validate(
    case: Case,
    measurements: Sequence[Measurement],
    *,
    calibrate: Iterable[str] | Mapping[str, Bounds | None] = (),
    runner: Runner | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Validation:
    """Simulate each measured point, and compare the model and pure rolling with it.

    Parameters
    ----------
    case : Case
        The bearing on the rig. Its own settings and seed are used.
    measurements : sequence of Measurement
        As `read_measurements` gives them.
    calibrate : keys, optional
        Inputs to fit first, as for the function `calibrate`.
    runner : Runner, optional
        Makes and stores the runs.
    workers, executor : optional
        Short for `runner=Runner(workers=workers, executor=executor)`.
    progress : callable, optional
        Called with the number of runs done and their total.

    Returns
    -------
    Validation
        Speed errors are in % of the measured speed, slip errors in percentage points, and temperature errors in K.
    """
    runner = _runner(runner, workers, executor)
    if calibrate:
        calibration = fit_inputs(case, measurements, calibrate, runner, progress)
        return replace(calibration.after or calibration.before, calibration=calibration)
    points = rig_points(case, measurements)
    runs = run_points(runner, "Measured points", [point.case for point in points], progress)
    return compare(case, points, runs, runner.simulator, notes_on(measurements, points))


def calibrate(
    case: Case,
    measurements: Sequence[Measurement],
    keys: Iterable[str] | Mapping[str, Bounds | None],
    *,
    runner: Runner | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Calibration:
    """Fit uncertain inputs to measurements.

    Parameters
    ----------
    case : Case
        The bearing on the rig. Its seed fixes every random choice.
    measurements : sequence of Measurement
    keys : iterable of str, or mapping
        Up to four dotted keys, or "traction". A mapping gives each its (low, high), in the key's own unit.
    runner, workers, executor, progress : optional
        As for `validate`.

    Returns
    -------
    Calibration
        If the data hold no answer, its `case` is None, and its `warnings` say why.
    """
    return fit_inputs(case, measurements, keys, _runner(runner, workers, executor), progress)


def _runner(runner: Runner | None, workers: int | None, executor: Executor | None) -> Runner:
    if runner is None:
        return Runner(workers=workers, executor=executor)
    if workers is not None or executor is not None:
        raise InputError("Give workers and executor to the Runner, not beside it.")
    return runner
