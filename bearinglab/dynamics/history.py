"""The time history of a run, as an xarray dataset."""

import json
import math
from threading import Event
from typing import Any

import numpy as np
import xarray as xr

from bearinglab._version import __version__
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import usage
from bearinglab.dynamics.integrator import Integrator
from bearinglab.dynamics.kernel.arrays import (
    LOSSES,
    OUTPUTS,
    Array,
    Body,
    Out,
    Parameters,
    Probe,
    Roller,
    roller_rows,
)
from bearinglab.dynamics.model import RPM, build_model
from bearinglab.dynamics.responses import cage_slip_pct
from bearinglab.dynamics.schedule import Schedule, start_sampling

FORMAT_VERSION = 1
# The cap on the stretch from which the spectra are taken.
_SPECTRUM_REVOLUTIONS, _SPECTRUM_STEPS = 64, 500_000
_LEAST_SPECTRUM_SAMPLES = 8


def build_history(case: Case, running: Case, schedule: Schedule, cancel: Event | None) -> xr.Dataset:
    """Samples of the end of the run, the trend of the whole run, and spectra. `running` is the case as it ran."""
    model, p = schedule.integrator.model, schedule.integrator.model.p
    times, samples, pocket_peaks = schedule.integrator.samples()
    y, out = samples[:, : model.states], samples[:, model.states :]
    states, probes = roller_rows(y, p.rollers), roller_rows(out, p.rollers, OUTPUTS)
    angle = y[:, Body.CAGE_ANGLE]
    centre, acceleration = _vibration(p, times, y)
    shaken_times, shaken, _ = (
        (times, samples, None) if case.simulation.full_model else _run_on_in_full(running, schedule, cancel)
    )
    shaken_centre, shaken_acceleration = _vibration(p, shaken_times, shaken)
    trend_times, means = schedule.trend.means()

    by_time = {
        "cage_x_mm": 1e3 * centre.real,
        "cage_y_mm": 1e3 * centre.imag,
        "cage_angle_deg": np.degrees(angle) % 360,
        "cage_speed_rpm": y[:, Body.CAGE_SPEED] / RPM,
        "cage_tilt_x_mrad": 1e3 * y[:, Body.CAGE_TILT_X],
        "cage_tilt_y_mrad": 1e3 * y[:, Body.CAGE_TILT_Y],
        "land_force_N": out[:, Out.LAND_FORCE],
        "inner_speed_rpm": out[:, Out.SPEED_SHARE] * p.inner_speed / RPM,
        "ring_x_um": 1e6 * y[:, Body.RING_X],
        "ring_y_um": 1e6 * y[:, Body.RING_Y],
        "ring_acceleration_m_s2": acceleration,
    }
    by_roller = {
        "roller_angle_deg": np.degrees(angle[:, None] + model.pocket_angles + states[:, Roller.LEAD]) % 360,
        "inner_load_N": probes[:, Probe.INNER_LOAD],
        "outer_load_N": probes[:, Probe.OUTER_LOAD],
        "inner_slip_m_s": probes[:, Probe.INNER_SLIP],
        "outer_slip_m_s": probes[:, Probe.OUTER_SLIP],
        "roller_spin_rpm": states[:, Roller.SPIN] / RPM,
        "tilt_mrad": 1e3 * states[:, Roller.TILT],
        "skew_mrad": 1e3 * states[:, Roller.SKEW],
        "pocket_force_N": pocket_peaks,
    }
    variables: dict[str, Any] = {
        **{name: ("time_s", values.copy()) for name, values in by_time.items()},
        **{name: (("time_s", "roller"), values.astype(np.float32)) for name, values in by_roller.items()},
        "pocket_angles": ("roller", model.pocket_angles, {"units": "rad"}),  # on the cage
        "cage_spectrum_um": (
            "frequency_Hz",
            np.hypot(*(_amplitudes(1e6 * c) for c in (shaken_centre.real, shaken_centre.imag))),
        ),
        "vibration_spectrum_m_s2": ("frequency_Hz", _amplitudes(shaken_acceleration)),
        "cage_slip_pct": ("revolution", cage_slip_pct(p, means.T)),
        "power_W": (("revolution", "source"), means[:, : len(LOSSES)]),
    }
    coordinates = {
        "time_s": times,
        "roller": np.arange(p.rollers),
        "frequency_Hz": np.fft.rfftfreq(len(shaken_times), shaken_times[1] - shaken_times[0]),
        "revolution": trend_times / model.period,
        "source": [source.name.lower() for source in LOSSES],
    }
    attributes = {
        "format": "bearinglab simulation",
        "format_version": FORMAT_VERSION,
        "bearinglab_version": __version__,
        "given": json.dumps(case.given()),
        "assumed": json.dumps(usage(case, "simulation").assumed),
        "seed": case.simulation.seed,
        "cage_play_mm": 1e3 * model.cage_play,
    }
    return xr.Dataset(variables, coordinates, attributes)


def _run_on_in_full(case: Case, schedule: Schedule, cancel: Event | None) -> tuple[Array, Array, Array]:
    """Samples of the full model, which takes over at the run's end: mass scaling has no place in a spectrum."""
    in_full = case.simulation.model_copy(update={"full_model": True})
    model, ended = build_model(case.model_copy(update={"simulation": in_full})), schedule.integrator
    integrator = Integrator(model, ended.work.y, case.simulation.tolerance, time=ended.time, cancel=cancel)
    length = min(schedule.measured, _SPECTRUM_REVOLUTIONS)
    start_sampling(integrator, length)
    # In short pieces, as a slow bearing's full model can need more than the cap for one revolution.
    for end in np.linspace(0, length, 513)[1:]:
        integrator.advance(ended.time + end * model.period)
        if integrator.attempts > _SPECTRUM_STEPS:
            break
    samples = integrator.samples()
    # At a crawl it gets too few, and they lie so far apart that mass scaling does not show in them.
    return samples if len(samples[0]) >= _LEAST_SPECTRUM_SAMPLES else ended.samples()


def _vibration(p: Parameters, times: Array, y: Array) -> tuple[Any, Array]:
    """The cage's centre as a complex number, and the inner ring's acceleration along the load."""
    centre = (
        y[:, Body.CAGE_X] + 1j * y[:, Body.CAGE_Y] - p.cage_unbalance * np.exp(1j * y[:, Body.CAGE_ANGLE])
    )
    # From the change of velocity between samples, which averages out what is too fast for them.
    return centre, np.diff(y[:, Body.RING_VX], prepend=y[0, Body.RING_VX]) / (times[1] - times[0])


def _amplitudes(signal: Array) -> Array:
    """The amplitude of each sinusoid in a signal, through a Hann window."""
    window = np.sin(math.pi * (np.arange(len(signal)) + 0.5) / len(signal)) ** 2
    return 2 * np.abs(np.fft.rfft((signal - signal.mean()) * window)) / window.sum()
