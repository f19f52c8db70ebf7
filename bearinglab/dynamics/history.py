"""The time history of a run, as an xarray dataset."""

import json
import math
from threading import Event
from typing import Any

import numpy as np
import xarray as xr

from bearinglab._version import __version__
from bearinglab.case.event import COLUMNS
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import usage
from bearinglab.dynamics.duty import RPM, TO_SI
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
from bearinglab.dynamics.model import Model, build_model
from bearinglab.dynamics.responses import cage_slip_pct
from bearinglab.dynamics.schedule import Schedule, start_sampling
from bearinglab.dynamics.states import recorded_states
from bearinglab.dynamics.transient import Transient

FORMAT_VERSION = 1
# The cap on the stretch from which the spectra are taken.
_SPECTRUM_REVOLUTIONS, _SPECTRUM_STEPS = 64, 500_000
_LEAST_SPECTRUM_SAMPLES = 8


def build_history(
    case: Case, running: Case, schedule: Schedule, transient: Transient | None, cancel: Event | None
) -> xr.Dataset:
    """Samples, with the trend and the spectra of a steady run or the course of an event.

    `running` is the case as it ran.
    """
    model = schedule.integrator.model
    attributes = {
        "format": "bearinglab simulation",
        "format_version": FORMAT_VERSION,
        "bearinglab_version": __version__,
        "given": json.dumps(case.given()),
        "assumed": json.dumps(usage(case, "simulation").assumed),
        "seed": case.simulation.seed,
        "cage_play_mm": 1e3 * model.cage_play,
    }
    if transient is None:
        samples = schedule.integrator.samples()
        shaken = samples if case.simulation.full_model else _run_on_in_full(running, schedule, cancel)
        parts = [_sampled(model, *samples), _spectra(model.p, *shaken[:2]), _trend(schedule)]
    else:
        assert transient.samples is not None
        times, rows, peaks = transient.samples
        parts = [_sampled(model, times - transient.delay, rows, peaks), _course(transient)]
        attributes |= {
            "worst_response": transient.worst,
            "worst_time_s": transient.peaks[transient.worst]["time_s"],
        }
    return xr.merge(parts).assign_attrs(attributes)


def _sampled(model: Model, times: Array, samples: Array, peaks: Array) -> xr.Dataset:
    p, y, out = model.p, samples[:, : model.states], samples[:, model.states :]
    probes, angle = roller_rows(out, p.rollers, OUTPUTS), y[:, Body.CAGE_ANGLE]
    pocket_force, inner_smearing, outer_smearing = roller_rows(peaks, p.rollers, 0).swapaxes(0, 1)
    lead = roller_rows(y, p.rollers)[:, Roller.LEAD]
    centre, acceleration = _vibration(p, times, y)
    values = recorded_states(p, y) | {
        "cage_x_mm": 1e3 * centre.real,
        "cage_y_mm": 1e3 * centre.imag,
        "cage_angle_deg": np.degrees(angle) % 360,
        "land_force_N": out[:, Out.LAND_FORCE].copy(),
        "inner_speed_rpm": out[:, Out.INNER_SPEED] / RPM,
        "ring_acceleration_m_s2": acceleration,
        "roller_angle_deg": np.degrees(angle[:, None] + model.pocket_angles + lead) % 360,
        "inner_load_N": probes[:, Probe.INNER_LOAD],
        "outer_load_N": probes[:, Probe.OUTER_LOAD],
        "inner_slip_m_s": probes[:, Probe.INNER_SLIP],
        "outer_slip_m_s": probes[:, Probe.OUTER_SLIP],
        "inner_flange_load_N": probes[:, Probe.INNER_FLANGE_LOAD],
        "outer_flange_load_N": probes[:, Probe.OUTER_FLANGE_LOAD],
        "pocket_force_N": pocket_force,
        "inner_smearing_W_mm2": inner_smearing / 1e6,
        "outer_smearing_W_mm2": outer_smearing / 1e6,
    }
    variables: dict[str, Any] = {
        name: ("time_s", each) if each.ndim == 1 else (("time_s", "roller"), each.astype(np.float32))
        for name, each in values.items()
    }
    variables["pocket_angles"] = "roller", model.pocket_angles, {"units": "rad"}  # on the cage
    return xr.Dataset(variables, {"time_s": times, "roller": np.arange(p.rollers)})


def _spectra(p: Parameters, times: Array, samples: Array) -> xr.Dataset:
    centre, acceleration = _vibration(p, times, samples)
    of_cage = np.hypot(*(_amplitudes(1e6 * part) for part in (centre.real, centre.imag)))
    return xr.Dataset(
        {
            "cage_spectrum_um": ("frequency_Hz", of_cage),
            "vibration_spectrum_m_s2": ("frequency_Hz", _amplitudes(acceleration)),
        },
        {"frequency_Hz": np.fft.rfftfreq(len(times), times[1] - times[0])},
    )


def _trend(schedule: Schedule) -> xr.Dataset:
    model, (times, means) = schedule.integrator.model, schedule.trend.means()
    return xr.Dataset(
        {
            "cage_slip_pct": ("revolution", cage_slip_pct(model.p, means.T)),
            "power_W": (("revolution", "source"), means[:, : len(LOSSES)]),
        },
        {"revolution": times / model.period, "source": [source.name.lower() for source in LOSSES]},
    )


def _course(transient: Transient) -> xr.Dataset:
    """The duty and every response, in each stretch of an event."""
    _, *duty = zip(COLUMNS, (transient.duty / TO_SI).T, strict=True)
    series = {
        f"event_{name}": ("event_time_s", values) for name, values in (*duty, *transient.series.items())
    }
    return xr.Dataset(series, {"event_time_s": transient.times})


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
