"""A run through an event: it is measured in short stretches, which give each response against time and its peak."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bearinglab.bearing.friction import estimates_W
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.duty import SPEEDS, duty_at, duty_table, event_rows, under_duty
from bearinglab.dynamics.integrator import Integrator
from bearinglab.dynamics.kernel.arrays import Array, Duty
from bearinglab.dynamics.kernel.monitor import Extreme
from bearinglab.dynamics.responses import Window, responses, work_and_losses
from bearinglab.dynamics.schedule import BLOCK_REVOLUTIONS, SAMPLES_PER_REVOLUTION

# A stretch is a revolution at the highest speed. A short event has this many, and a very long one no more than that.
_LEAST_STRETCHES, _MOST_STRETCHES = 50, 4000
# The history keeps this many revolutions, of which the last few follow the worst moment.
_KEPT, _KEPT_AFTER = 10, 2.5
_ESTIMATED_MOMENTS = 32
_LOWEST_IS_WORST = ("min_film_um", "cage_fatigue_safety")
# Shares of a speed. Over a whole event they are weighted by that speed, as it may change its sign.
_SHARES_OF_SPEED = ("cage_slip_pct", "roller_slip_pct", "whirl_speed_ratio")
_TIMED_BY = {
    **dict.fromkeys(
        ("impact_force_N", "max_impact_force_N", "bar_stress_MPa", "cage_fatigue_safety"),
        Extreme.POCKET_FORCE,
    ),
    "max_land_force_N": Extreme.LAND_FORCE,
    "max_roller_load_N": Extreme.ROLLER_LOAD,
    "max_tilt_mrad": Extreme.TILT,
    "max_skew_mrad": Extreme.SKEW,
    "max_contact_stress_MPa": Extreme.INNER_SLICE_LOAD,
    "max_flange_load_N": Extreme.FLANGE_LOAD,
    "smearing_W_mm2": Extreme.SMEARING,
}


@dataclass(frozen=True)
class Transient:
    """What was measured through an event. Times are those of its table, except in `samples`."""

    window: Window  # the whole event
    revolutions: float  # of the faster ring
    times: Array  # the middle of each stretch
    duty: Array  # at those times, by `Duty`
    series: dict[str, Array]  # each response in each stretch
    responses: dict[str, float]
    peaks: dict[str, dict[str, float]]
    worst: str  # the response whose peak is the worst moment
    samples: tuple[Array, Array, Array] | None  # around that moment, as `Integrator.samples` gives them
    delay: float  # the integrator's time less the table's


def shortest_period(case: Case) -> float:
    """Of a revolution of the faster ring, during the event."""
    return 2 * math.pi / float(np.abs(event_rows(case.operation)[:, SPEEDS]).max())


def run_event(
    case: Case, integrator: Integrator, sampled: bool, progress: Callable[[float, float], None]
) -> Transient:
    """From the integrator's present state on. `progress` gets the revolutions at the highest speed, and their total."""
    rows, period, began = event_rows(case.operation), shortest_period(case), integrator.time
    duration, delay = float(np.ptp(rows[:, Duty.TIME])), began - float(rows[0, Duty.TIME])
    table = duty_table(integrator.model.p, case.operation, began)
    integrator.model = replace(integrator.model, duty=table)
    count = min(max(round(duration / period), _LEAST_STRETCHES), _MOST_STRETCHES)
    edges = began + np.linspace(0, duration, count + 1)
    if sampled:
        spacing = min(period / SAMPLES_PER_REVOLUTION, duration / 64)
        integrator.start_sampling(spacing, math.ceil((_KEPT * period + duration / count) / spacing))

    windows, moments, found = [], [], []
    worst, severity, keep_until, samples = "", -1.0, 0.0, None
    for until in edges[1:].tolist():
        windows.append(window := _measure(integrator, until))
        moments.append(integrator.work.moments.copy())
        found.append(values := responses(case, integrator.model, window))
        for name, share in _shares_of_limits(case, values).items():
            if share > severity:
                worst, severity = name, share
                moment = moments[-1][_TIMED_BY[name]]
                keep_until = max(moment + _KEPT_AFTER * period, began + BLOCK_REVOLUTIONS * period)
        if sampled and until - window.duration < keep_until:
            times, values_then, peaks = integrator.samples()
            kept = times <= keep_until
            samples = times[kept], values_then[kept], peaks[kept]
        progress((until - began) / period, duration / period)

    middles, whole = (edges[1:] + edges[:-1]) / 2, _joined(windows, duration / period)
    series = {name: np.array([values[name] for values in found]) for name in found[0]}
    # A stretch at rest has no work against which to judge its own residual, so this one is the sum so far.
    unaccounted = [work_and_losses(window)[0] for window in windows]
    series["energy_residual_pct"] = 100 * np.cumsum(unaccounted) / count / work_and_losses(whole)[1]
    weights = [abs(window.speeds[0] - window.speeds[1]) for window in windows]
    overall = responses(case, integrator.model, whole)
    overall |= {name: float(np.average(series[name], weights=weights)) for name in _SHARES_OF_SPEED}
    duty = duty_at(table, middles)
    return Transient(
        window=whole,
        revolutions=float(np.abs(duty[:, SPEEDS]).max(axis=1).mean()) * duration / (2 * math.pi),
        times=middles - delay,
        duty=duty,
        series=series,
        responses=overall,
        peaks={
            name: _peak(name, values, middles - delay, np.array(moments) - delay)
            for name, values in series.items()
        },
        worst=worst,
        samples=samples,
        delay=delay,
    )


def mean_estimates_W(case: Case, transient: Transient) -> dict[str, float]:
    """The makers' formulas, averaged over the event."""
    parts, found = np.array_split(transient.duty, _ESTIMATED_MOMENTS), []
    for part in parts:
        duty = np.abs(part).mean(axis=0)
        # The formulas know only the speed between the rings.
        duty[SPEEDS] = np.abs(part[:, Duty.INNER_SPEED] - part[:, Duty.OUTER_SPEED]).mean(), 0
        found.append(estimates_W(under_duty(case, duty)))
    weights = list(map(len, parts))
    return {maker: float(np.average([each[maker] for each in found], weights=weights)) for maker in found[0]}


def _measure(integrator: Integrator, until: float) -> Window:
    work, began, energy = integrator.work, integrator.time, integrator.energy
    work.integrals[:], work.extremes[:], work.moments[:] = 0, 0, began
    tuned = integrator.follow(until)
    force, smearing = work.extremes[[Extreme.POCKET_FORCE, Extreme.SMEARING]].tolist()
    return Window(
        duration=until - began,
        means=work.integrals / (until - began),
        extremes=work.extremes.copy(),
        energy_gain=integrator.energy - energy,
        impact_force=force,
        max_impact_force=force,
        smearing=smearing,
        speeds=(tuned.inner_speed, tuned.outer_speed),
        standard_errors_pct={},
    )


def _shares_of_limits(case: Case, values: dict[str, float]) -> dict[str, float]:
    """How near the raceways are to smearing, and the cage to breaking."""
    return {
        "smearing_W_mm2": values["smearing_W_mm2"] / case.contact.smearing_limit_W_mm2,
        "cage_fatigue_safety": 1 / values["cage_fatigue_safety"],
    }


def _joined(windows: list[Window], revolutions: float) -> Window:
    """Equal stretches as one window. One moment is enough to smear a raceway, so that is the highest of all."""
    each = np.array([window.extremes for window in windows])
    extremes = each.max(axis=0)
    extremes[Extreme.WHIRL_ANGLE] = each[:, Extreme.WHIRL_ANGLE].sum()
    for ring in range(2):
        of_film = [Extreme.INNER_THIN_LOAD + ring, Extreme.INNER_THIN_SPEED + ring]
        extremes[of_film] = each[each[:, Extreme.INNER_THINNESS + ring].argmax(), of_film]
    blocks = min(max(round(revolutions / BLOCK_REVOLUTIONS), 1), len(windows))
    return Window(
        duration=sum(window.duration for window in windows),
        means=np.mean([window.means for window in windows], axis=0),
        extremes=extremes,
        energy_gain=sum(window.energy_gain for window in windows),
        impact_force=float(
            np.mean([block.max() for block in np.array_split(each[:, Extreme.POCKET_FORCE], blocks)])
        ),
        max_impact_force=float(extremes[Extreme.POCKET_FORCE]),
        smearing=float(extremes[Extreme.SMEARING]),
        speeds=max((window.speeds for window in windows), key=lambda speeds: abs(speeds[0] - speeds[1])),
        standard_errors_pct={},
    )


def _peak(name: str, values: Array, middles: Array, moments: Array) -> dict[str, Any]:
    """The worst of a response's stretches: the largest in size, unless a low value is the bad one."""
    at = int(values.argmin() if name in _LOWEST_IS_WORST else np.abs(values).argmax())
    time = moments[at, _TIMED_BY[name]] if name in _TIMED_BY else middles[at]
    return {"value": float(values[at]), "time_s": float(time)}
