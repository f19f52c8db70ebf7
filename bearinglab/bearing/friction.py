"""The makers' estimates of a whole bearing's friction, and the reference speed that follows from them."""

import inspect
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bearinglab.bearing.arguments import formula
from bearinglab.bearing.capacity import capacities
from bearinglab.bearing.catalogue_method import static_equivalent_load
from bearinglab.bearing.centrifugal import loads_at_rest
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.errors import InputError, suggest

_WATTS_PER_NMM_RPM = math.pi / 30_000


class _Factors(NamedTuple):
    f0_bath: float
    f0_grease: float
    f1: float
    r1: float
    s1: float = 0.0
    s2: float = 0.0


# f0 and f1 from Schaeffler's catalogue HR 1; R1, S1 and S2 from SKF's.
_ROLLERS = {
    "2": _Factors(2, 1.3, 3e-4, 1.09e-6),
    "3": _Factors(2, 1.3, 3.5e-4, 1.09e-6),
    "10": _Factors(2, 1.3, 2e-4, 1.12e-6),
    "22": _Factors(3, 2, 4e-4, 1.40e-6),
    "23": _Factors(4, 2.7, 4e-4, 1.48e-6),
}
_BALLS = {
    "60": _Factors(1.7, 1.1, 7e-4, 0.41e-6, 3.73e-3, 14.6),
    "62": _Factors(2, 1.3, 9e-4, 0.39e-6, 3.23e-3, 36.5),
    "63": _Factors(2.3, 1.5, 9e-4, 0.37e-6, 2.84e-3, 92.8),
}
# For rollers that rub on flanges, as Harris tabulates them. Schaeffler's chart spans 0.0005 to 0.025.
_F2_OIL, _F2_GREASE = 0.002, 0.003


@formula
def palmgren_friction(
    series: str,
    bore_mm: Any,
    outer_diameter_mm: Any,
    speed_rpm: Any,
    viscosity_cSt: Any,
    radial_load_N: Any,
    *,
    axial_load_N: Any = 0.0,
    static_capacity_N: Any = None,
    grease: bool = False,
) -> Any:
    """The power that a bearing loses, in W, in an oil bath or else with grease or oil mist.

    Parameters
    ----------
    series : str
        Dimension series: "2", "3", "10", "22" or "23" for roller bearings, and "60", "62" or "63" for
        deep-groove ball bearings.
    bore_mm : float or array_like
        Bore diameter, in mm.
    outer_diameter_mm : float or array_like
        Outside diameter, in mm.
    speed_rpm : float or array_like
        Speed of one ring relative to the other, in r/min.
    viscosity_cSt : float or array_like
        Kinematic viscosity of the oil at its temperature in the bearing, in cSt (mm^2/s).
    radial_load_N : float or array_like
        Radial load Fr on the bearing, in N.
    axial_load_N : float or array_like, default 0.0
        Axial load Fa, in N. In a roller bearing, the flanges of an NJ, NF or NUP carry it.
    static_capacity_N : float or array_like, optional
        Basic static load rating C0, in N. A ball bearing needs it.
    grease : bool, default False
        True for grease, oil mist or oil-air lubrication.

    Returns
    -------
    float or ndarray
        The power loss, in W.

    Notes
    -----
    Range: 2 to 500 cSt, loads above about 0.02 C, below the limiting speed.

    Source: Palmgren's formula with the factors of Schaeffler's catalogue HR 1, which are means of test
    series. The flanges' f2 is one value for a good film, where that catalogue has a chart.
    """
    factors = _factors(series, static_capacity_N)
    mean, speed = (bore_mm + outer_diameter_mm) / 2, np.abs(speed_rpm)
    f0 = factors.f0_grease if grease else factors.f0_bath
    viscous = 1e-7 * f0 * np.maximum((viscosity_cSt * speed) ** (2 / 3), 160) * mean**3
    load, flanges = radial_load_N, 0.0
    if str(series) in _BALLS:
        static_load = static_equivalent_load(radial_load_N, axial_load_N)
        load = np.maximum(3.3 * axial_load_N - 0.1 * load, load) * np.sqrt(static_load / static_capacity_N)
    else:
        flanges = (_F2_GREASE if grease else _F2_OIL) * axial_load_N * mean
    return (viscous + factors.f1 * load * mean + flanges) * speed * _WATTS_PER_NMM_RPM


@formula
def skf_friction(
    series: str,
    bore_mm: Any,
    outer_diameter_mm: Any,
    speed_rpm: Any,
    viscosity_cSt: Any,
    radial_load_N: Any,
    *,
    axial_load_N: Any = 0.0,
    static_capacity_N: Any = None,
    grease: bool = False,
) -> Any:
    """The power that rolling and sliding cost, in W.

    Parameters
    ----------
    series : str
        Dimension series: "2", "3", "10", "22" or "23" for roller bearings, and "60", "62" or "63" for
        deep-groove ball bearings.
    bore_mm : float or array_like
        Bore diameter, in mm.
    outer_diameter_mm : float or array_like
        Outside diameter, in mm.
    speed_rpm : float or array_like
        Speed of one ring relative to the other, in r/min.
    viscosity_cSt : float or array_like
        Kinematic viscosity of the oil at its temperature in the bearing, in cSt (mm^2/s).
    radial_load_N : float or array_like
        Radial load Fr on the bearing, in N.
    axial_load_N : float or array_like, default 0.0
        Axial load Fa, in N. In a roller bearing, the flanges of an NJ, NF or NUP carry it.
    static_capacity_N : float or array_like, optional
        Basic static load rating C0, in N. A ball bearing needs it.
    grease : bool, default False
        True for grease, oil mist or oil-air lubrication.

    Returns
    -------
    float or ndarray
        The power loss, in W.

    Notes
    -----
    Range: as Palmgren's, with a low oil bath or a jet, or else grease or oil-air. Seals and the drag of a
    deep bath are left out.

    Source: the friction model in SKF's catalogue Rolling bearings.
    """
    factors = _factors(series, static_capacity_N)
    mean, speed = (bore_mm + outer_diameter_mm) / 2, np.abs(speed_rpm)
    flow = viscosity_cSt * speed
    if str(series) in _BALLS:
        sine = np.sin(np.radians(np.minimum(24.6 * (axial_load_N / static_capacity_N) ** 0.24, 90)))
        normal = axial_load_N / np.maximum(sine, 1e-30)
        rolling = factors.r1 * mean**1.96 * (radial_load_N + 1.7 * normal) ** 0.54
        radial = radial_load_N ** (5 / 3)
        thrust = factors.s2 * mean**1.5 * normal * (1.0 * axial_load_N) ** 3
        sliding = factors.s1 * np.where(
            axial_load_N > 0, mean**-0.145 * np.cbrt(radial**3 + thrust), mean**-0.26 * radial
        )
        kz, full_film = 3.1, 0.05
    else:
        rolling = factors.r1 * mean**2.41 * radial_load_N**0.31
        sliding = 0.16 * mean**0.9 * axial_load_N + 0.0015 * mean * radial_load_N
        kz, full_film = 5.1, 0.02
    inlet_heating = 1 / (1 + 1.84e-9 * (speed * mean) ** 1.28 * viscosity_cSt**0.64)
    starving = (6e-8 if grease else 3e-8) * flow * 2 * mean * np.sqrt(kz / 2 / (outer_diameter_mm - bore_mm))
    boundary = np.exp(-2.6e-8 * flow**1.4 * mean)
    moment = inlet_heating * np.exp(-starving) * rolling * flow**0.6
    return (moment + sliding * (0.15 * boundary + full_film * (1 - boundary))) * speed * _WATTS_PER_NMM_RPM


@formula
def reference_speed(
    series: str, bore_mm: Any, outer_diameter_mm: Any, width_mm: Any, static_capacity_N: Any
) -> Any:
    """The thermal reference speed in r/min: the ring runs 50 K above ambient, at 0.05 C0 in a bath of 12 cSt.

    It compares bearings, and is no limiting speed.

    Parameters
    ----------
    series : str
        Dimension series: "2", "3", "10", "22" or "23" for roller bearings, and "60", "62" or "63" for
        deep-groove ball bearings.
    bore_mm : float or array_like
        Bore diameter, in mm.
    outer_diameter_mm : float or array_like
        Outside diameter, in mm.
    width_mm : float or array_like
        Width of the rings, in mm.
    static_capacity_N : float or array_like
        Basic static load rating C0, in N.

    Returns
    -------
    float or ndarray
        The thermal reference speed, in r/min.

    Notes
    -----
    Range: the series of `palmgren_friction`.

    Source: ISO 15312's heat balance, with Palmgren's friction.
    """
    area = math.pi * width_mm * (bore_mm + outer_diameter_mm)
    heat = 0.016 * area * np.maximum(area / 50_000, 1) ** -0.34
    size, load = (series, bore_mm, outer_diameter_mm), 0.05 * static_capacity_N
    speed: Any = 1000.0
    # The loss goes as the speed to a power between 1 and 5/3, so each pass cuts the error to a quarter.
    for _ in range(20):
        loss = palmgren_friction(*size, speed, 12.0, load, static_capacity_N=static_capacity_N)
        speed = speed * (heat / loss) ** 0.75
    return speed


def estimates_W(case: Case | BallCase) -> dict[str, float]:
    """Both makers' estimates of the loss in oil, at the difference between the rings' speeds. Preload counts."""
    return loss_formulas(case)(1e6 * case.lubricant.kinematic_viscosity, load_with_preload(case))


def loss_formulas(case: Case | BallCase) -> Callable[[float, float], dict[str, float]]:
    """From a viscosity in cSt and a radial load in N to both estimates. A heat balance calls it very often."""
    bearing, operation = case.bearing, case.operation
    size = (bearing.series, bearing.bore_mm, bearing.outer_diameter_mm)
    speed = operation.inner_speed_rpm - operation.outer_speed_rpm
    others = {"axial_load_N": abs(operation.axial_load_N), "static_capacity_N": capacities(bearing).static}
    # A case is checked already.
    formulas = {"palmgren": inspect.unwrap(palmgren_friction), "skf": inspect.unwrap(skf_friction)}
    return lambda viscosity, load: {
        maker: float(loss(*size, speed, viscosity, load, **others)) for maker, loss in formulas.items()
    }


def load_with_preload(case: Case | BallCase) -> float:
    """The radial load that would press the rolling elements as hard, in all, in a bearing without clearance."""
    load = case.operation.radial_load_N
    if case.clearance.radial_mm >= 0:
        return load
    radial = case
    if case.operation.axial_load_N:  # It has its own term in the formulas.
        radial = case.model_copy(
            update={"operation": case.operation.model_copy(update={"axial_load_N": 0.0})}
        )
    return max(load, math.pi / 4 * float(loads_at_rest(radial).loads.sum()))


def _factors(series: str, static_capacity_N: Any) -> _Factors:
    series = str(series)
    if series in _BALLS:
        if static_capacity_N is None:
            raise InputError(f"static_capacity_N: the friction of series {series} depends on it. Give it.")
        return _BALLS[series]
    if series not in _ROLLERS:
        raise InputError(f"series: none is known as '{series}'. {suggest('', _ROLLERS | _BALLS)}")
    return _ROLLERS[series]
