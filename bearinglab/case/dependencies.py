"""What each computation reads from a case, what the defaults follow from, and when a key has no effect.

A new key must be entered here. tests/product/test_inputs_count.py changes each key in turn, and holds these
lists against what the commands do.
"""

from collections.abc import Callable, Collection
from typing import Any

from bearinglab.case.lubricant import CURVE_KEYS
from bearinglab.case.materials import POLYMERS, STEEL
from bearinglab.case.mounting import Mounting
from bearinglab.case.oils import OilData
from bearinglab.case.seats import Seats
from bearinglab.case.study import StudyPlan
from bearinglab.case.thermal import ROOM_C, Thermal


def keys(table: str, names: str) -> tuple[str, ...]:
    """Dotted keys, from names with spaces between them."""
    return tuple(f"{table}.{name}" for name in names.split())


_OIL_DATA = keys("lubricant", " ".join(OilData._fields))
OIL = (*_OIL_DATA, *keys("lubricant", "operating_viscosity_cSt density_15C_kg_m3"))
_ENVELOPE = keys("bearing", "bore_mm outer_diameter_mm width_mm")
_CAPACITIES = keys("bearing", "dynamic_capacity_N static_capacity_N")
_COUNT_AND_DIAMETER = keys("bearing", "rollers roller_diameter_mm balls ball_diameter_mm")
_INTERNALS = (*_COUNT_AND_DIAMETER, "bearing.effective_length_mm")
_SPEEDS = keys("operation", "inner_speed_rpm outer_speed_rpm")
_FREQUENCIES = ("bearing.pitch_diameter_mm", *_COUNT_AND_DIAMETER, *_SPEEDS)
# Those that act on the clearances.
_MOUNTING = keys(
    "mounting", " ".join(key for key in Mounting.model_fields if not key.endswith(("_fit", "smoothing_um")))
)
_PROFILE = keys("bearing", "profile crown_drop_um crown_flat_fraction")
_LOADS = (
    *_FREQUENCIES,
    *_PROFILE,
    *keys(
        "bearing", "roller_length_mm effective_length_mm roller_material inner_conformity outer_conformity"
    ),
    *keys("operation", "radial_load_N axial_load_N misalignment_mrad"),
    *keys("clearance", "radial_mm state"),
    "contact.law",
    "thermal.balance",
)
_FILM_AND_FRICTION = (
    *_OIL_DATA,
    *keys("lubricant", "temperature_C conductivity_W_mK"),
    *keys("bearing", "roughness_um series bore_mm outer_diameter_mm"),
)

READS: dict[str, tuple[str, ...]] = {
    "frequencies": _FREQUENCIES,
    "lamina_life": (*_LOADS, "bearing.dynamic_capacity_N"),
    "rating": (
        *_LOADS,
        *_FILM_AND_FRICTION,
        *_CAPACITIES,
        *keys("bearing", "design width_mm fatigue_limit_N reference_speed_rpm"),
        *keys("lubricant", "contamination_factor axial_load_factor"),
        "study.operating_points",
    ),
    "simulation": (
        *_LOADS,
        *_FILM_AND_FRICTION,
        *keys(
            "bearing",
            "design flanges flange_height_mm roller_scatter_um outer_lobes outer_lobe_um outer_lobe_angle_deg",
        ),
        *keys("cage", "guidance material mass_kg land_diameter_mm land_width_mm unbalance_g_mm roughness_um"),
        *keys("cage", "pocket_friction land_friction flexible pocket_scatter_um pocket_pitch_error_um"),
        *keys("cage", "youngs_modulus_GPa tensile_strength_MPa endurance_limit_MPa wear_mm3_Nm"),
        *keys("clearance", "guide_mm pocket_mm end_mm"),
        *keys("lubricant", "oil_fraction rolling_resistance_factor"),
        *keys("lubricant", "traction_law traction_b_s_m traction_c_s_m traction_d traction_factor"),
        *keys("contact", "damping_s_m asperity_friction flange_friction smearing_limit_W_mm2"),
        *keys("operation", "carried_mass_kg ring_damping_ratio run_up_s start_speed_pct"),
        *keys("operation", "speed_fluctuation_pct fluctuation_Hz"),
        *keys("operation", "rotor_unbalance_g_mm gravity_m_s2 gravity_angle_deg event"),
        *keys("simulation", "slices settle_revolutions revolutions precision_pct full_model tolerance seed"),
        "simulation.max_steps_per_revolution",
    ),
    "oil_warming": ("lubricant.flow_l_min",),
    # The mounting sets the bounds of the clearances.
    "study": (*keys("study", " ".join(StudyPlan.model_fields)), *_MOUNTING),
    # The same parts at other operating points. `reads` adds what that takes.
    "points": ("study.operating_points",),
}
_THERMAL = keys("thermal", " ".join(key for key in Thermal.model_fields if key != "balance"))
_CAGE_IN_SERVICE = (
    *keys("cage", "guidance material mass_kg land_diameter_mm land_width_mm youngs_modulus_GPa"),
    *keys("clearance", "guide_mm pocket_mm"),
)
_RING_TEMPERATURES = keys("mounting", "outer_temperature_C temperature_difference_C")
_OF_POLYMERS = keys("cage", "youngs_modulus_GPa tensile_strength_MPa endurance_limit_MPa")
FOUND_BY_A_BALANCE = (*_RING_TEMPERATURES, *_OF_POLYMERS, "clearance.radial_mm", "lubricant.oil_fraction")


def reads(case: Any, purposes: Collection[str]) -> set[str]:
    """The keys that these computations read from this case."""
    found = {key for purpose in purposes for key in READS[purpose]}
    if "thermal.balance" not in found:
        return found
    thermal = case.thermal
    if thermal.balance or case.clearance.state == "unmounted" or moves_clearances(case, purposes):
        found.update(_MOUNTING, _ENVELOPE[:2])
    if case.clearance.as_made and ("rating" in purposes or _mounted_by_smoothing(case)):
        found.add("mounting.smoothing_um")
    if thermal.balance:
        found.update(_THERMAL, _ENVELOPE, _CAGE_IN_SERVICE, ["lubricant.flow_l_min"])
    elif _takes_ring_difference(case, purposes):
        found.update(
            _THERMAL[:-2] if case.lubricant.flow_l_min else keys("thermal", "ambient_C housing_W_K shaft_W_K")
        )
        if thermal.inner_ring_oil_share:
            found.add("lubricant.flow_l_min")
    # `idle_in` says why one that was given is not used.
    return found | {f"thermal.{key}" for key in thermal.model_fields_set}


def _mounted_by_smoothing(case: Any) -> bool:
    """Any key of [mounting] mounts the bearing, even one that has no other effect."""
    return case.mounting.model_fields_set == {"smoothing_um"}


def moves_clearances(case: Any, purposes: Collection[str]) -> bool:
    """Whether clearances that hold in the case's own conditions are carried over to other operating points."""
    if "points" not in purposes or not any(point.changes() for point in case.study.operating_points):
        return False
    cage = case.bearing.type == "cylindrical_roller" and (case.thermal.balance or "rating" not in purposes)
    return case.clearance.state == "running" and (cage or not case.clearance.from_group)


def read_in_own_conditions(case: Any, purposes: Collection[str]) -> set[str]:
    """Where `moves_clearances` holds: the keys that say in which conditions the clearances were typed."""
    found = {*_SPEEDS, *_MOUNTING, "clearance.radial_mm"}
    if case.thermal.balance:
        found.update(keys("operation", "radial_load_N axial_load_N"), ["lubricant.temperature_C"])
        found.update(reads(case, purposes).intersection(_THERMAL))
    if "rating" not in purposes:
        found.add("cage.youngs_modulus_GPa")
    return found


def found_by_balance(case: Any) -> tuple[str, ...]:
    """The keys that are results of a heat balance if they are left out, and so no assumptions."""
    if not case.thermal.balance:
        return ()
    found = _RING_TEMPERATURES
    if case.clearance.from_group and case.clearance.state == "running":
        found += ("clearance.radial_mm",)
    if case.bearing.type == "cylindrical_roller" and case.cage.material in POLYMERS:
        found += _OF_POLYMERS
    if case.thermal.outlet_limit_C is not None:  # It follows the flow that is tried.
        found += ("lubricant.oil_fraction",)
    return found


def _takes_ring_difference(case: Any, purposes: Collection[str]) -> bool:
    """Whether the network gives it, with the oil held at the case's temperature."""
    needed = "rating" in purposes and case.clearance.as_made
    return needed and "temperature_difference_C" not in case.mounting.model_fields_set


def follows(case: Any) -> dict[str, tuple[str, ...]]:
    """For a key that is left out, the keys from which its default follows, unless every computation reads them."""
    guess = (*_ENVELOPE, *_CAPACITIES)
    if case.bearing.dynamic_capacity_N or case.bearing.static_capacity_N:  # The sizes are fitted together.
        guess += (*_INTERNALS, "bearing.series")
    seated = ("clearance.group", *_MOUNTING, *_ENVELOPE[:2]) if case.clearance.group else ()
    cold_oil = ("lubricant.temperature_C",) if case.lubricant.temperature_C < ROOM_C else ()
    soft = case.bearing.type == "cylindrical_roller" and case.cage.material in POLYMERS
    return {
        **dict.fromkeys(_OIL_DATA[:2], keys("lubricant", "name operating_viscosity_cSt")),
        **dict.fromkeys(_OIL_DATA[2:], ("lubricant.name",)),
        "lubricant.density_40C_kg_m3": keys("lubricant", "name density_15C_kg_m3"),
        **dict.fromkeys(_INTERNALS, guess),
        "bearing.effective_length_mm": (
            ("bearing.roller_length_mm",) if "roller_length_mm" in case.bearing.model_fields_set else guess
        ),
        "bearing.roller_length_mm": ("bearing.effective_length_mm",),
        "bearing.pitch_diameter_mm": _ENVELOPE[:2],
        "bearing.series": _ENVELOPE,
        "bearing.profile": _CAPACITIES,
        "cage.land_width_mm": ("bearing.width_mm",),
        "clearance.radial_mm": seated,
        "lubricant.oil_fraction": ("lubricant.flow_l_min",),
        "mounting.shaft_interference_mm": ("mounting.shaft_fit",),
        "mounting.housing_interference_mm": ("mounting.housing_fit",),
        "mounting.outer_temperature_C": ("lubricant.temperature_C",),
        "cage.youngs_modulus_GPa": ("lubricant.temperature_C",) if soft else (),
        "thermal.ambient_C": cold_oil,
        "thermal.oil_inlet_C": ("lubricant.temperature_C",),
    }


def remarks(case: Any, used: Collection[str]) -> list[str]:
    """What the case chooses by giving a key, beyond that key's value."""
    found, oil = [], case.lubricant
    if "lubricant.traction_law" in used and oil.fixed_traction and not oil.if_given("traction_law"):
        given = ", ".join(f"lubricant.{key}" for key in CURVE_KEYS if key in oil.model_fields_set)
        found.append(
            f"The traction curve is fixed, and does not follow pressure or temperature, because the case "
            f"gives {given}. To choose the law yourself, set lubricant.traction_law to 'fixed' or 'pressure'."
        )
    overruled = oil.flow_l_min and "oil_fraction" in oil.model_fields_set and "lubricant.oil_fraction" in used
    if "lubricant.flow_l_min" in used and overruled and not case.thermal.balance:
        found.append(
            "lubricant.flow_l_min sets only the oil's temperature rise. It does not change drag or the oil supply, "
            "because lubricant.oil_fraction is given."
        )
    if (
        "lubricant.oil_fraction" in used
        and "lubricant.oil_fraction" in found_by_balance(case)
        and "oil_fraction" not in oil.model_fields_set
    ):
        found.append(
            "lubricant.oil_fraction is left out, so the flow that holds thermal.outlet_limit_C has its own, by "
            f"Parker's estimate. At {case.operation.inner_speed_rpm:g} r/min the case runs with {oil.oil_fraction:.3g}."
        )
    if case.thermal.balance and "thermal.balance" in used and not case.clearance.as_made:
        found.append(
            "The clearances are running ones, so the heat balance does not change them. To type those of a drawing, "
            "set clearance.state to 'unmounted'."
        )
    return found


def idle_in(case: Any, purposes: Collection[str]) -> Callable[[str], str]:
    """From a key to the reason why it has no effect in this case, or to ""."""
    idle: dict[str, str] = {}

    def unless(condition: Any, reason: str, *which: str) -> None:
        idle.update({} if condition else dict.fromkeys(which, reason))

    if "thermal.balance" in reads(case, purposes):
        _of_heat(case, purposes, unless)
    in_service = case.clearance.as_made or case.thermal.balance or moves_clearances(case, purposes)
    if in_service:
        _of_seats(case, purposes, unless)
    unless(
        case.study.if_given("uncertain") != {},
        "study.uncertain is empty",
        "study.uncertain_samples",
    )
    unless(len(case.study.operating_points) > 1, "there is one operating point", "study.combine")
    flanged = case.bearing.type == "cylindrical_roller" and case.bearing.carries_thrust
    unless(flanged, "no flanges carry an axial load", "lubricant.axial_load_factor")
    if case.bearing.type == "cylindrical_roller":
        _of_rollers(case, purposes, unless)
    return lambda key: idle.get(key, "")


def _of_heat(case: Any, purposes: Collection[str], unless: Callable[..., None]) -> None:
    thermal, oil = case.thermal, case.lubricant
    fed = oil.flow_l_min or (thermal.balance and thermal.outlet_limit_C is not None)
    unless(fed, "lubricant.flow_l_min is not given", *keys("thermal", "oil_inlet_C inner_ring_oil_share"))
    grouped = case.clearance.from_group and (
        case.clearance.if_given("group") or case.mounting.model_fields_set
    )
    caged = case.bearing.type == "cylindrical_roller" and (thermal.balance or "simulation" in purposes)
    unless(caged or not grouped, "the group gives the clearance as made", "clearance.state")
    if thermal.balance:
        held = thermal.housing_C is not None or thermal.shaft_C is not None
        warmer = held or (oil.flow_l_min and thermal.oil_inlet_C != thermal.ambient_C)
        unless(warmer, "no sink is warmer than at the cold start", "thermal.warm_up_s")
        sets_inlet = fed and "oil_inlet_C" not in thermal.model_fields_set
        sets_ambient = oil.temperature_C < ROOM_C and "ambient_C" not in thermal.model_fields_set
        unless(
            sets_inlet or sets_ambient or oil.operating_viscosity_cSt,
            "the heat balance finds the oil's temperature",
            "lubricant.temperature_C",
        )
        return
    if not _takes_ring_difference(case, purposes):
        unless(False, "thermal.balance is false", *_THERMAL)
        return
    unless(False, "thermal.balance is false", *_THERMAL[-2:])
    unless(thermal.inner_ring_oil_share, "no oil is fed through the inner ring", "thermal.oil_inlet_C")
    unless(
        None in (thermal.housing_C, thermal.shaft_C), "housing and shaft have their own", "thermal.ambient_C"
    )


def _of_seats(case: Any, purposes: Collection[str], unless: Callable[..., None]) -> None:
    seats, thermal = Seats(case, case.mounting), case.thermal
    mounting, gripped = seats.mounting, seats.gripped()
    classes = mounting.shaft_fit or mounting.housing_fit
    unless(classes or _mounted_by_smoothing(case), "no fit is given as a class", "mounting.smoothing_um")
    rated = "rating" in purposes and case.clearance.as_made  # which gives the interference that a seat allows
    # A loose fit, or the seat's material, is never called unused: another one could grip.
    for seat, size in (("shaft", "mounting.shaft_bore_mm"), ("housing", "mounting.housing_diameter_mm")):
        # In a heat balance a seat also stores heat, and it may grip on the way to its temperature.
        unless(
            seat in gripped or thermal.balance or rated,
            f"the {seat} fit is loose, and does not change the clearance",
            size,
        )
    unless(
        case.clearance.as_made
        or thermal.balance
        or mounting.shaft_material != "steel"
        or "study" in purposes,
        "it is the same at every operating point, and the clearances are running ones",
        "mounting.temperature_difference_C",
    )
    materials = {mounting.shaft_material, mounting.housing_material}
    of_cage = case.clearance.state == "unmounted" or moves_clearances(case, purposes)
    if case.bearing.type == "cylindrical_roller" and (
        thermal.balance or (of_cage and "rating" not in purposes)
    ):
        materials.add(case.cage.material)
    unless(
        case.bearing.element_material != STEEL
        or materials != {"steel"}
        or (thermal.balance and case.clearance.as_made)  # which warns if it is given
        or "study" in purposes,  # whose bounds allow for the cage's growth
        "the bearing and its seats are all of steel, so only the temperature difference counts",
        "mounting.outer_temperature_C",
    )


def _of_rollers(case: Any, purposes: Collection[str], unless: Callable[..., None]) -> None:
    bearing, operation, simulation = case.bearing, case.operation, case.simulation
    sliced = simulation.slices > 1 or "rating" in purposes or "lamina_life" in purposes
    unless(bearing.profile == "crowned", "bearing.profile is not 'crowned'", *_PROFILE[1:])
    unless(sliced, "one slice has no profile", *_PROFILE)
    thrust = bearing.carries_thrust or "axial_load_N" in operation.model_fields_set
    unless(thrust, "the bearing takes none", "operation.axial_load_N")
    lobes = keys("bearing", "outer_lobe_um outer_lobe_angle_deg")
    unless(bearing.outer_lobes, "the raceway is round", *lobes)
    flanges = ("bearing.flange_height_mm", "clearance.end_mm", "contact.flange_friction")
    unless(bearing.flanges != "none", "the bearing has no flanges", *flanges)
    unless(
        case.cage.guidance != "roller",
        "the rollers guide the cage",
        "clearance.guide_mm",
        "cage.land_friction",
    )
    unless(operation.run_up_s, "operation.run_up_s is 0", "operation.start_speed_pct")
    unless(
        operation.speed_fluctuation_pct, "operation.speed_fluctuation_pct is 0", "operation.fluctuation_Hz"
    )
    unless(operation.gravity_m_s2, "operation.gravity_m_s2 is 0", "operation.gravity_angle_deg")
    turns = operation.inner_speed_rpm or (operation.event and "inner_speed_rpm" in operation.event.columns)
    unless(turns, "the inner ring stands still", "operation.rotor_unbalance_g_mm")
    for key in ("settle_revolutions", "revolutions"):
        unless(key in simulation.model_fields_set, "the run finds its own length", f"simulation.{key}")
    unless(None in simulation.given_lengths, "both lengths of the run are given", "simulation.precision_pct")
    unless(
        case.lubricant.fixed_traction,
        "lubricant.traction_law is 'pressure'",
        *keys("lubricant", " ".join(CURVE_KEYS)),
    )
    if operation.event and "simulation" in purposes:
        _of_event(case, purposes, unless)


def _of_event(case: Any, purposes: Collection[str], unless: Callable[..., None]) -> None:
    operation, simulation = case.operation, case.simulation
    speeds = operation.inner_speed_rpm, operation.outer_speed_rpm
    unless(False, "the event sets the length of the run", "simulation.revolutions")
    unless(False, "the event sets the speeds", *keys("operation", "run_up_s start_speed_pct"))
    settles = simulation.given_lengths[0] is None and not operation.event.starts_at_rest(*speeds)
    unless(settles, "the length of the run is fixed", "simulation.precision_pct")
    if "lamina_life" in purposes or "rating" in purposes:  # which know no event
        return
    for key, value in operation.event.conditions(*speeds).items():
        # An operating point sets these keys from its own event.
        agrees = key in operation.model_fields_set and getattr(operation, key) == value
        unless(agrees, "the event has a column for it", f"operation.{key}")
