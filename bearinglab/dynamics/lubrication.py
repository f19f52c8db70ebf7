"""The oil as the kernel needs it: how much reaches each contact, and what traction its film can carry."""

import math
from typing import Any

from bearinglab.bearing.film import line_film, thermal_factor
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.materials import MATERIALS, reduced_modulus
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.kernel.arrays import Parameters, Track
from bearinglab.thermal.parts import OIL_SPECIFIC_HEAT

# The model's three fitted constants, from `benchmarks/losses.py --fit`: the oil layers on the raceways and on the
# cage, over oil fraction times sqrt(viscosity / speed); and the micro-slip of a roller as long as it is thick.
FITTED = (0.285, 8.5, 0.0146)

# The assumed radius of a roller's corner, where it touches a flange.
CORNER_OVER_DIAMETER = 1 / 20
# Past the knee, ln(viscosity) rises at this share of its slope at 40 C and no pressure.
_HIGH_PRESSURE_SHARE = 0.42
# The slope of -ln(viscosity) against temperature under a contact's pressure, in 1/K.
_HOT_THINNING = 0.04
# The top of asinh(x) / sqrt(1 + x^2).
_HOTTEST = 0.6627
_CENTRAL_OVER_LEAST_FILM = 4 / 3
_DEFAULT_CURVE = Lubricant.model_construct()


def oil_parameters(case: Case, rollers: dict[str, Any], speeds: tuple[float, float]) -> dict[str, Any]:
    """The oil's fields of `Parameters`. `rollers` holds those of rollers and flanges, and `speeds` the rings'."""
    oil, radius, pitch = case.lubricant, rollers["roller_radius"], rollers["pitch_radius"]
    on_raceways, on_cage, slip_per_shape = FITTED
    # In one turn, a spinning surface flings off all but a layer of about this root.
    layer = oil.oil_fraction * math.sqrt(oil.kinematic_viscosity / max(map(abs, speeds)))
    entrainment = abs(speeds[0] - speeds[1]) * pitch * (1 - (radius / pitch) ** 2) / 2
    roughness, steel = case.bearing.roughness_um / 1e6, rollers["modulus"]

    def film(load_per_length: float, reduced_radius: float, modulus: float = steel) -> float:
        """The least film at the nominal speed."""
        isothermal = line_film(load_per_length, entrainment, reduced_radius, modulus, oil)
        return isothermal * thermal_factor(entrainment, oil)

    def log_ratio(thickness: float, roughness: float) -> float:
        return math.log(thickness / roughness / entrainment**0.7)

    inner, outer = (radius * (1 + side * radius / pitch) for side in (-1, 1))
    # A film hardly depends on the load, so a typical one serves, except for a raceway's asperities.
    typical, one_newton = 1e7 * radius, rollers["slices"] / rollers["contact_length"]
    central = _CENTRAL_OVER_LEAST_FILM / math.sqrt(entrainment)
    in_pocket = reduced_modulus(case.cage.properties, MATERIALS[case.bearing.roller_material])
    corner = CORNER_OVER_DIAMETER * 2 * radius
    curve = oil if oil.fixed_traction else _DEFAULT_CURVE
    return {
        "traction_b": curve.traction_b_s_m,
        "traction_c": curve.traction_c_s_m,
        "traction_d": curve.traction_d,
        "traction_factor": oil.traction_factor,
        **_pressure_law(oil),
        "film_roughness": roughness,
        "inner_film": central * film(typical, inner),
        "outer_film": central * film(typical, outer),
        "rolling_factor": oil.rolling_resistance_factor,
        "asperity_friction": case.contact.asperity_friction,
        # No roller is a true cylinder on a true track, and the slip that this forces grows along its length.
        "micro_slip": slip_per_shape * rollers["contact_length"] / (2 * radius),
        "inner_log_film_ratio": log_ratio(film(one_newton, inner), roughness),
        "outer_log_film_ratio": log_ratio(film(one_newton, outer), roughness),
        "pocket_log_film_ratio": log_ratio(
            film(typical / 10, radius, in_pocket), case.cage.roughness_um / 1e6
        ),
        "flange_log_film_ratio": log_ratio(film(1e7 * corner, corner), roughness),
        "face_log_film_ratio": log_ratio(_face_film(oil, rollers, entrainment), roughness),
        # A sharper grip would shorten the steps of a slow bearing, and lower its slip by under half a point.
        "slip_smoothing": min(max(0.15 * entrainment, 2e-3), 0.1),
        "viscosity": oil.viscosity,
        "inlet_heating": 0.29 * (oil.viscosity * oil.temperature_viscosity / oil.conductivity_W_mK) ** 0.78,
        "raceway_oil": on_raceways * layer,
        "cage_oil": on_cage * layer,
        "mist_density": oil.oil_fraction * oil.density,
        "mist_fluidity": oil.oil_fraction / oil.kinematic_viscosity,
    }


def _face_film(oil: Lubricant, rollers: dict[str, Any], speed: float) -> float:
    """Hamrock and Dowson's least film between a roller's domed end and a flange, under a typical load."""
    radius, modulus = rollers["face_radius"], rollers["modulus"]
    speed_number = oil.viscosity * speed / (modulus * radius)
    load_number = 1e7 * rollers["roller_radius"] ** 2 / (modulus * radius**2)
    materials, side_leakage = oil.pressure_viscosity * modulus, 1 - math.exp(-0.68)
    isothermal = 3.63 * radius * speed_number**0.68 * materials**0.49 * load_number**-0.073 * side_leakage
    return float(isothermal * thermal_factor(speed, oil))


def _pressure_law(oil: Lubricant) -> dict[str, Any]:
    """A thermal Newtonian film gives the first slope and the top to which the default curve is scaled."""
    b, c, d = _DEFAULT_CURVE.traction_b_s_m, _DEFAULT_CURVE.traction_c_s_m, _DEFAULT_CURVE.traction_d
    top = d + b / c * math.exp(-1 - c * d / b)
    return {
        "follows_pressure": int(not oil.fixed_traction),
        "low_pressure_viscosity": oil.pressure_viscosity,
        "high_pressure_viscosity": _HIGH_PRESSURE_SHARE * 1e-9 * oil.pressure_viscosity_40C_per_GPa,
        "viscous_slope": oil.viscosity / (b + c * d),
        "hottest_shear": _HOTTEST
        * math.sqrt(8 * oil.conductivity_W_mK * oil.viscosity / _HOT_THINNING)
        / top,
    }


def tracks(p: Parameters) -> list[Track]:
    """Of the inner and the outer raceway."""
    result = []
    for side, film, ratio in (
        (-1, p.inner_film, p.inner_log_film_ratio),
        (1, p.outer_film, p.outer_log_film_ratio),
    ):
        radius = p.roller_radius * (1 + side * p.roller_radius / p.pitch_radius)
        scale, per_speed = p.modulus * radius * p.contact_length, 2 * p.viscosity / (p.modulus * radius)
        inlet = math.sqrt(2 * radius * p.raceway_oil)
        result.append(
            Track(
                pressure=p.slices * p.modulus / (2 * math.pi * radius * p.contact_length),
                film=film,
                elastic=1.47 * scale * per_speed**0.75,
                rigid=(1.42 / 1.47) ** 2 / (scale * math.sqrt(per_speed)) if per_speed else 0.0,
                dry_inlet=12 * p.viscosity * radius * p.contact_length / (inlet + 1e-30),
                log_film_ratio=ratio,
            )
        )
    return result


def temperature_rise(oil: Lubricant, power_W: float) -> float | None:
    """In kelvin, if the oil carries all the heat away. None if its flow is not known."""
    return (
        None if oil.flow_l_min is None else power_W / (oil.density * OIL_SPECIFIC_HEAT * oil.flow_l_min / 6e4)
    )
