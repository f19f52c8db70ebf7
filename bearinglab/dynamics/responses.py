"""The figures of one run, from what the time loop accumulated over the measured window."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from bearinglab.bearing.film import line_film, thermal_factor
from bearinglab.bearing.line_contact import line_stress
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.cage_bars import bar_of, fatigue_safety
from bearinglab.dynamics.duty import RPM
from bearinglab.dynamics.kernel.arrays import LOSSES, Array, Out, Parameters
from bearinglab.dynamics.kernel.monitor import Extreme
from bearinglab.dynamics.model import Model
from bearinglab.dynamics.states import pure_rolling

RESPONSES: Mapping[str, str] = MappingProxyType(
    {
        "impact_force_N": "Impact force (N)",
        "max_impact_force_N": "Largest impact force (N)",
        "whirl_deviation_ratio": "Whirl deviation ratio",
        "power_loss_W": "Power loss (W)",
        "shaft_power_W": "Shaft power (W)",
        "energy_residual_pct": "Energy residual (%)",
        "cage_speed_rpm": "Cage speed (r/min)",
        "cage_slip_pct": "Cage slip (%)",
        "roller_slip_pct": "Roller slip (%)",
        "whirl_speed_ratio": "Whirl speed over cage speed",
        "whirl_radius_mm": "Mean offset of the cage (mm)",
        "land_force_N": "Mean land force (N)",
        "max_land_force_N": "Largest land force (N)",
        "max_roller_load_N": "Largest roller load (N)",
        "max_tilt_mrad": "Largest roller tilt (mrad)",
        "max_skew_mrad": "Largest roller skew (mrad)",
        "max_contact_stress_MPa": "Largest contact stress (MPa)",
        "min_film_um": "Least film (um)",
        "bar_stress_MPa": "Cage bar stress (MPa)",
        "cage_fatigue_safety": "Cage fatigue safety",
        "pocket_wear_mm3_h": "Pocket wear (mm3/h)",
        "land_wear_mm3_h": "Land wear (mm3/h)",
        "smearing_W_mm2": "Smearing intensity (W/mm2)",
        "max_flange_load_N": "Largest flange load (N)",
        "flange_heat_W": "Flange heat (W)",
    }
)


@dataclass(frozen=True)
class Window:
    """What was accumulated while measuring."""

    duration: float
    means: Array  # by `Out`
    extremes: Array  # by `Extreme`
    energy_gain: float
    impact_force: float
    max_impact_force: float
    smearing: float
    speeds: tuple[float, float]  # of the rings, against which slip is taken
    standard_errors_pct: dict[str, float]


def power_by_source(means: Array) -> dict[str, float]:
    # The quadrature has a negative weight, so a loss of nearly nothing can come out just below zero.
    return {source.name.lower(): max(float(means[source]), 0.0) for source in LOSSES}


def ring_speeds(means: Array) -> tuple[Any, Any]:
    return means[Out.INNER_SPEED], means[Out.OUTER_SPEED]


def cage_slip_pct(p: Parameters, means: Array, speeds: tuple[Any, Any] | None = None) -> Any:
    """How far the cage lags pure rolling, as a share of that at `speeds` or else at the rings' mean speeds.

    The first axis of `means` is `Out`.
    """
    inner, outer = speeds or ring_speeds(means)
    lag = pure_rolling(p, ring_speeds(means))[0] - means[Out.CAGE_SPEED]
    return 100 * lag / off_zero(pure_rolling(p, (inner, outer))[0], inner - outer)


def off_zero(speed: Any, between_rings: Any) -> Any:
    """A cage speed that can be divided by: counter-rotating rings can hold a cage still."""
    return np.copysign(np.maximum(abs(speed), 0.01 * abs(between_rings)), speed)


def work_and_losses(window: Window) -> tuple[float, float]:
    """The power that neither losses nor stored energy account for, and the power against which that is judged."""
    loss = sum(power_by_source(window.means).values())
    supplied = window.means[Out.SHAFT_POWER] + window.means[Out.LOAD_POWER]
    # A bearing that coasts takes no work in, and is then judged against its losses.
    return supplied - loss - window.energy_gain / window.duration, max(abs(supplied), abs(loss), 1e-30)


def responses(case: Case, model: Model, window: Window) -> dict[str, float]:
    """A value for each name in RESPONSES."""
    p, means, extremes = model.p, window.means, window.extremes
    sources, (unaccounted, power) = power_by_source(means), work_and_losses(window)
    spin_lag = pure_rolling(p, ring_speeds(means))[1] - means[Out.ROLLER_SPIN]
    stresses, films = zip(
        *(_raceway_extremes(p, case.lubricant, extremes, ring) for ring in range(2)), strict=True
    )
    values = {
        "impact_force_N": window.impact_force,
        "max_impact_force_N": window.max_impact_force,
        "whirl_deviation_ratio": scatter(means[Out.CENTRE_SPEED], means[Out.CENTRE_SPEED_SQUARED]),
        "power_loss_W": sum(sources.values()),
        "shaft_power_W": means[Out.SHAFT_POWER],
        "energy_residual_pct": 100 * unaccounted / power,
        "cage_speed_rpm": means[Out.CAGE_SPEED] / RPM,
        "cage_slip_pct": cage_slip_pct(p, means, window.speeds),
        "roller_slip_pct": 100 * spin_lag / pure_rolling(p, window.speeds)[1],
        "whirl_speed_ratio": _whirl_speed_ratio(window),
        "whirl_radius_mm": 1e3 * means[Out.CENTRE_RADIUS],
        "land_force_N": means[Out.LAND_FORCE],
        "max_land_force_N": extremes[Extreme.LAND_FORCE],
        "max_roller_load_N": extremes[Extreme.ROLLER_LOAD],
        "max_tilt_mrad": 1e3 * extremes[Extreme.TILT],
        "max_skew_mrad": 1e3 * extremes[Extreme.SKEW],
        "max_contact_stress_MPa": max(stresses) / 1e6,
        "min_film_um": 1e6 * min((film for film in films if film is not None), default=0.0),
        "bar_stress_MPa": max(bar_of(case).stresses(window.impact_force)) / 1e6,
        "cage_fatigue_safety": fatigue_safety(case, window.impact_force, means[Out.CAGE_SPEED]),
        "pocket_wear_mm3_h": 3600 * case.cage.wear_mm3_Nm * max(means[Out.POCKET_RUB], 0.0),
        "land_wear_mm3_h": 3600 * case.cage.wear_mm3_Nm * max(means[Out.LAND_RUB], 0.0),
        "smearing_W_mm2": window.smearing / 1e6,
        "max_flange_load_N": extremes[Extreme.FLANGE_LOAD],
        "flange_heat_W": sources["flange"],
    }
    return {name: float(value) for name, value in values.items()}


def orbit_type(model: Model, window: Window) -> str:
    """A name for the path of the cage's centre. docs/simulate.md defines each."""
    means = window.means
    wander = means[Out.CENTRE_RADIUS_SQUARED] - means[Out.CENTRE_X] ** 2 - means[Out.CENTRE_Y] ** 2
    if wander < (0.1 * model.cage_play) ** 2:
        return "stationary"
    turns = abs(window.extremes[Extreme.WHIRL_ANGLE]) / (2 * math.pi)
    if turns < 1:
        return "oscillating"
    ratio = _whirl_speed_ratio(window)
    if scatter(means[Out.CENTRE_RADIUS], means[Out.CENTRE_RADIUS_SQUARED]) > 0.15 or abs(ratio) < 0.05:
        return "irregular"
    return "forward whirl" if ratio > 0 else "backward whirl"


def _whirl_speed_ratio(window: Window) -> float:
    cage = off_zero(window.means[Out.CAGE_SPEED], window.speeds[0] - window.speeds[1])
    return float(window.extremes[Extreme.WHIRL_ANGLE] / window.duration / cage)


def scatter(mean: float, mean_square: float) -> float:
    """Standard deviation over mean."""
    return math.sqrt(max(mean_square - mean**2, 0)) / mean if mean > 0 else 0.0


def _raceway_extremes(
    p: Parameters, oil: Lubricant, extremes: Array, ring: int
) -> tuple[float, float | None]:
    """The largest stress and least film on the inner (0) or outer (1) raceway. No film if nothing touched it."""
    radius = p.roller_radius * (1 + (2 * ring - 1) * p.roller_radius / p.pitch_radius)
    width = p.contact_length / p.slices
    stress = line_stress(extremes[Extreme.INNER_SLICE_LOAD + ring] / width, radius, p.modulus)
    load, speed = (
        float(extremes[Extreme.INNER_THIN_LOAD + ring]),
        float(extremes[Extreme.INNER_THIN_SPEED + ring]),
    )
    if load == 0:
        return stress, None
    return stress, line_film(load / width, speed, radius, p.modulus, oil) * thermal_factor(speed, oil)
