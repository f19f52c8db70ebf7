"""What each computation reads from a case, what the defaults follow from, and when a key has no effect.

A new key must be entered here. tests/product/test_inputs_count.py changes each key in turn, and holds these
lists against what the commands do.
"""

from collections.abc import Callable, Collection
from typing import Any

from bearinglab.case.lubricant import CURVE_KEYS
from bearinglab.case.materials import STEEL
from bearinglab.case.mounting import Mounting
from bearinglab.case.seats import Seats
from bearinglab.case.study import StudyPlan


def keys(table: str, names: str) -> tuple[str, ...]:
    """Dotted keys, from names with spaces between them."""
    return tuple(f"{table}.{name}" for name in names.split())


OIL = keys(
    "lubricant",
    "viscosity_40C_cSt viscosity_100C_cSt density_40C_kg_m3 density_100C_kg_m3 "
    "pressure_viscosity_40C_per_GPa pressure_viscosity_100C_per_GPa",
)
_ENVELOPE = keys("bearing", "bore_mm outer_diameter_mm width_mm")
_CAPACITIES = keys("bearing", "dynamic_capacity_N static_capacity_N")
_COUNT_AND_DIAMETER = keys("bearing", "rollers roller_diameter_mm balls ball_diameter_mm")
_INTERNALS = (*_COUNT_AND_DIAMETER, "bearing.effective_length_mm")
_SPEEDS = keys("operation", "inner_speed_rpm outer_speed_rpm")
_FREQUENCIES = ("bearing.pitch_diameter_mm", *_COUNT_AND_DIAMETER, *_SPEEDS)
_MOUNTING = keys("mounting", " ".join(key for key in Mounting.model_fields if not key.endswith("_fit")))
_PROFILE = keys("bearing", "profile crown_drop_um crown_flat_fraction")
_LOADS = (
    *_FREQUENCIES,
    *_PROFILE,
    *keys(
        "bearing", "roller_length_mm effective_length_mm roller_material inner_conformity outer_conformity"
    ),
    *keys("operation", "radial_load_N axial_load_N misalignment_mrad"),
    "clearance.radial_mm",
    "contact.law",
)
_FILM_AND_FRICTION = (
    *OIL,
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
        *keys("bearing", "width_mm fatigue_limit_N"),
        "lubricant.contamination_factor",
        "study.operating_points",
    ),
    "simulation": (
        *_LOADS,
        *_FILM_AND_FRICTION,
        *keys(
            "bearing",
            "flanges flange_height_mm roller_scatter_um outer_lobes outer_lobe_um outer_lobe_angle_deg",
        ),
        *keys("cage", "guidance material mass_kg land_diameter_mm land_width_mm unbalance_g_mm roughness_um"),
        *keys("cage", "pocket_friction land_friction flexible pocket_scatter_um pocket_pitch_error_um"),
        *keys("cage", "youngs_modulus_GPa tensile_strength_MPa endurance_limit_MPa wear_mm3_Nm"),
        *keys("clearance", "guide_mm pocket_mm end_mm"),
        *keys("lubricant", "oil_fraction rolling_resistance_factor"),
        *keys("lubricant", "traction_law traction_b_s_m traction_c_s_m traction_d traction_factor"),
        *keys("contact", "damping_s_m asperity_friction flange_friction"),
        *keys("operation", "carried_mass_kg ring_damping_ratio run_up_s start_speed_pct"),
        *keys("operation", "speed_fluctuation_pct fluctuation_Hz"),
        *keys("simulation", "slices settle_revolutions revolutions precision_pct full_model tolerance seed"),
        "simulation.max_steps_per_revolution",
    ),
    "oil_warming": ("lubricant.flow_l_min",),
    # The mounting sets the bounds of the clearances.
    "study": (*keys("study", " ".join(StudyPlan.model_fields)), *_MOUNTING),
}


def follows(case: Any) -> dict[str, tuple[str, ...]]:
    """For a key that is left out, the keys from which its default follows, unless every computation reads them."""
    guess = (*_ENVELOPE, *_CAPACITIES)
    if case.bearing.dynamic_capacity_N or case.bearing.static_capacity_N:  # The sizes are fitted together.
        guess += (*_INTERNALS, "bearing.series")
    seated = ("clearance.group", *_MOUNTING, *_ENVELOPE[:2]) if case.clearance.group else ()
    return {
        **dict.fromkeys(OIL, ("lubricant.name",)),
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
    if "lubricant.flow_l_min" in used and oil.flow_l_min and "oil_fraction" in oil.model_fields_set:
        found.append(
            "lubricant.flow_l_min sets only the oil's temperature rise. It does not change drag or the oil supply, "
            "because lubricant.oil_fraction is given."
        )
    return found


def idle_in(case: Any, purposes: Collection[str]) -> Callable[[str], str]:
    """From a key to the reason why it has no effect in this case, or to ""."""
    idle: dict[str, str] = {}

    def unless(condition: Any, reason: str, *which: str) -> None:
        idle.update({} if condition else dict.fromkeys(which, reason))

    if case.clearance.from_group:
        _of_seats(case, purposes, unless)
    unless(
        case.study.if_given("uncertain") != {},
        "study.uncertain is empty",
        "study.uncertain_samples",
    )
    unless(len(case.study.operating_points) > 1, "there is one operating point", "study.combine")
    if case.bearing.type == "cylindrical_roller":
        _of_rollers(case, purposes, unless)
    return lambda key: idle.get(key, "")


def _of_seats(case: Any, purposes: Collection[str], unless: Callable[..., None]) -> None:
    mounting = case.mounting
    gripped = Seats(case, mounting).gripped()
    # A loose fit, or the seat's material, is never called unused: another one could grip.
    for seat, size in (("shaft", "mounting.shaft_bore_mm"), ("housing", "mounting.housing_diameter_mm")):
        unless(seat in gripped, f"the {seat} fit is loose, and does not change the clearance", size)
    mixed = case.bearing.element_material != STEEL or {
        mounting.shaft_material,
        mounting.housing_material,
    } != {"steel"}
    unless(
        mixed or "study" in purposes,  # whose bounds allow for the cage's growth
        "the bearing and its seats are all of steel, so only the temperature difference counts",
        "mounting.outer_temperature_C",
    )


def _of_rollers(case: Any, purposes: Collection[str], unless: Callable[..., None]) -> None:
    bearing, operation, simulation = case.bearing, case.operation, case.simulation
    sliced = simulation.slices > 1 or "rating" in purposes or "lamina_life" in purposes
    unless(bearing.profile == "crowned", "bearing.profile is not 'crowned'", *_PROFILE[1:])
    unless(sliced, "one slice has no profile", *_PROFILE)
    unless("axial_load_N" in operation.model_fields_set, "it is always 0", "operation.axial_load_N")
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
    for key in ("settle_revolutions", "revolutions"):
        unless(key in simulation.model_fields_set, "the run finds its own length", f"simulation.{key}")
    unless(None in simulation.given_lengths, "both lengths of the run are given", "simulation.precision_pct")
    unless(
        case.lubricant.fixed_traction,
        "lubricant.traction_law is 'pressure'",
        *keys("lubricant", " ".join(CURVE_KEYS)),
    )
