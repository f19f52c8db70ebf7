"""The figures of one run, from what the time loop accumulated over the measured window."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from bearinglab.bearing.film import line_film, thermal_factor
from bearinglab.bearing.line_contact import line_stress
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.cage_bars import bar_of, fatigue_safety
from bearinglab.dynamics.kernel.arrays import LOSSES, Array, Out, Parameters
from bearinglab.dynamics.kernel.monitor import Extreme
from bearinglab.dynamics.model import RPM, Model, pure_rolling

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
    standard_errors_pct: dict[str, float]


def power_by_source(means: Array) -> dict[str, float]:
    # The quadrature has a negative weight, so a loss of nearly nothing can come out just below zero.
    return {source.name.lower(): max(float(means[source]), 0.0) for source in LOSSES}


def cage_slip_pct(p: Parameters, means: Array) -> Any:
    """How far the cage lags pure rolling. The first axis of `means` is `Out`."""
    rolling, _ = pure_rolling(p)
    return (
        100
        * (rolling - means[Out.CAGE_SPEED] / means[Out.SPEED_SHARE])
        / off_zero(rolling, p.inner_speed - p.outer_speed)
    )


def off_zero(speed: float, between_rings: float) -> float:
    """A cage speed that can be divided by: counter-rotating rings can hold a cage still."""
    return math.copysign(max(abs(speed), 0.01 * abs(between_rings)), speed)


def responses(case: Case, model: Model, window: Window) -> dict[str, float]:
    """A value for each name in RESPONSES."""
    p, means, extremes = model.p, window.means, window.extremes
    loss = sum(power_by_source(means).values())
    supplied = means[Out.SHAFT_POWER] + means[Out.LOAD_POWER]
    gained = window.energy_gain / window.duration
    stresses, films = zip(
        *(_raceway_extremes(p, case.lubricant, extremes, ring) for ring in range(2)), strict=True
    )
    values = {
        "impact_force_N": window.impact_force,
        "max_impact_force_N": window.max_impact_force,
        "whirl_deviation_ratio": scatter(means[Out.CENTRE_SPEED], means[Out.CENTRE_SPEED_SQUARED]),
        "power_loss_W": loss,
        "shaft_power_W": means[Out.SHAFT_POWER],
        # A bearing that coasts takes no work in, and is then judged against its losses.
        "energy_residual_pct": 100 * (supplied - loss - gained) / max(abs(supplied), abs(loss), 1e-30),
        "cage_speed_rpm": means[Out.CAGE_SPEED] / RPM,
        "cage_slip_pct": cage_slip_pct(p, means),
        "roller_slip_pct": 100 * (1 - means[Out.ROLLER_SPIN] / means[Out.SPEED_SHARE] / pure_rolling(p)[1]),
        "whirl_speed_ratio": _whirl_speed_ratio(p, window),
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
    ratio = _whirl_speed_ratio(model.p, window)
    if scatter(means[Out.CENTRE_RADIUS], means[Out.CENTRE_RADIUS_SQUARED]) > 0.15 or abs(ratio) < 0.05:
        return "irregular"
    return "forward whirl" if ratio > 0 else "backward whirl"


def _whirl_speed_ratio(p: Parameters, window: Window) -> float:
    return (
        float(window.extremes[Extreme.WHIRL_ANGLE])
        / window.duration
        / off_zero(window.means[Out.CAGE_SPEED], p.inner_speed - p.outer_speed)
    )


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
