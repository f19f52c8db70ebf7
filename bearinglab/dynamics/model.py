"""From a case to the kernel's constants, in SI."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from bearinglab.bearing.line_contact import EXPONENT, line_stiffness, profile_drop, slice_positions
from bearinglab.case.materials import MATERIALS, reduced_modulus
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.cage_bars import bar_of
from bearinglab.dynamics.duty import RPM, at_first_row, duty_table, typical_duty, under_duty
from bearinglab.dynamics.kernel.arrays import PARAMETER_RECORD, Array, Constants, Parameters, Part
from bearinglab.dynamics.kernel.packs import LANES
from bearinglab.dynamics.lubrication import CORNER_OVER_DIAMETER, oil_parameters, tracks
from bearinglab.dynamics.mass_scaling import pocket_frequency, with_contact_lag, with_mass_scaling
from bearinglab.dynamics.scatter import draw_parts
from bearinglab.dynamics.states import error_limits, kinetic_energy, state_count
from bearinglab.errors import InputError

# Oils stop flowing at about this viscosity, or sooner if they hold wax.
_POUR_POINT_CST = 1e5
_SIDES = {"outer": 1.0, "inner": -1.0}
# The assumed angle by which a flange opens. A roller's end is domed to meet it at half the flange's height.
_FLANGE_ANGLE = math.radians(0.25)


@dataclass(frozen=True)
class Model:
    """The constants of the equations of motion."""

    p: Parameters
    slices: Array  # rows: axial position, profile drop
    parts: Array  # rows: `Part`
    case: Case = field(repr=False)
    duty: Array | None = None  # the kernel's table, unless the duty is the nominal one of `p`

    @cached_property
    def pocket_angles(self) -> Array:
        return np.arctan2(self.parts[Part.SIN], self.parts[Part.COS]) % (2 * math.pi)

    @cached_property
    def constants(self) -> Constants:
        """The kernel's arguments."""
        record: Any = np.array([(*self.p, tracks(self.p))], PARAMETER_RECORD)
        return record, self.slices, self.parts, self.table

    @cached_property
    def table(self) -> Array:
        """Of speeds and loads."""
        return duty_table(self.p) if self.duty is None else self.duty

    @cached_property
    def states(self) -> int:
        return state_count(self.p)

    @property
    def period(self) -> float:
        """Of the faster ring, at its nominal speed."""
        return 2 * math.pi / max(abs(self.p.inner_speed), abs(self.p.outer_speed))

    @property
    def cage_play(self) -> float:
        """How far the cage's centre can move. Rollers give way around the ring, so only V-shaped walls stop it."""
        return self.p.land_gap if self.p.land_side else self.p.pocket_gap / self.p.wall_sin

    def error_limits(self, tolerance: float) -> Array:
        """The error allowed to each state in one step."""
        return error_limits(self.p, tolerance)

    def kinetic_energy(self, y: Array) -> float:
        return kinetic_energy(self.p, y)

    def tuned(self, began: float, until: float) -> Parameters:
        """The constants that steady running would have at the speeds and loads of that stretch of time."""
        return _parameters(under_duty(self.case, typical_duty(self.table, began, until)), bool(self.p.axial))


def check_runnable(case: Case) -> None:
    """Refuse a valid case that the dynamic model cannot run.

    Parameters
    ----------
    case : Case

    Returns
    -------
    None
        If the case can run. Otherwise an `InputError` names the key to change.
    """
    case = at_first_row(case)
    operation, roughness = case.operation, case.cage.roughness_um
    if operation.event is not None:
        _check_event(case)
    if case.bearing.rollers < LANES:
        raise InputError(f"bearing.rollers: a simulation needs at least {LANES}, not {case.bearing.rollers}.")
    if abs(operation.inner_speed_rpm - operation.outer_speed_rpm) < 1e-3:
        raise InputError(
            "operation.inner_speed_rpm: nothing rolls while it equals operation.outer_speed_rpm. "
            "Change one of them, or use `bearinglab rate` for a bearing at rest."
        )
    if (viscosity := 1e6 * case.lubricant.kinematic_viscosity) > _POUR_POINT_CST:
        raise InputError(
            f"lubricant.temperature_C: at {case.lubricant.temperature_C:g} C this oil has {viscosity:,.0f} mm2/s. "
            f"Above about {_POUR_POINT_CST:,.0f} an oil is below its pour point and does not flow, so it cannot be "
            "simulated. Warm the oil, or choose a thinner one."
        )
    if operation.misalignment_mrad and case.simulation.slices == 1:
        raise InputError(
            "simulation.slices: one slice cannot feel operation.misalignment_mrad. Use 8 or more."
        )
    if operation.has_thrust and case.simulation.slices == 1:
        raise InputError(
            "simulation.slices: an axial load tilts the rollers, and one slice cannot. Use 8 or more."
        )
    if case.cage.guidance != "roller" and case.clearance.guide_mm <= 4e-3 * roughness:
        raise InputError(
            f"clearance.guide_mm: {case.clearance.guide_mm:g} leaves no room for an oil film. "
            f"It must exceed four times cage.roughness_um, {4e-3 * roughness:g} mm."
        )
    if (
        scatter := case.cage.pocket_scatter_um + case.bearing.roller_scatter_um
    ) > 1e3 * case.clearance.pocket_mm:
        raise InputError(
            f"clearance.pocket_mm: {case.clearance.pocket_mm:g} can pinch a roller, as cage.pocket_scatter_um and "
            f"bearing.roller_scatter_um add up to {scatter / 1e3:g} mm. Widen the pockets, or lower the scatter."
        )


def _check_event(case: Case) -> None:
    event, speeds = case.operation.event, (case.operation.inner_speed_rpm, case.operation.outer_speed_rpm)
    assert event is not None
    if np.abs(event.speeds_apart(*speeds)).max() < 1e-3:
        raise InputError(
            "operation.event: nothing rolls, as both rings have the same speed in every row. Change one."
        )
    if case.thermal.balance and event.starts_at_rest(*speeds):
        raise InputError(
            "thermal.balance: an event keeps the temperatures of its first row, and this one starts at rest. "
            "Set it to false, and give lubricant.temperature_C."
        )


def build_model(case: Case) -> Model:
    """Masses, stiffnesses and oil properties of a case."""
    case = at_first_row(case)
    check_runnable(case)
    operation = case.operation
    p = _parameters(case, operation.has_thrust)
    positions = slice_positions(p.contact_length, p.slices)
    slices = np.array([positions, profile_drop(case.bearing, positions)])
    steady = operation.event is None and not operation.run_up_s
    return Model(p, slices, draw_parts(case), case, None if steady else duty_table(p, operation))


def _parameters(case: Case, axial: bool) -> Parameters:
    rollers, flanges = _rollers(case), _flanges(case)
    operation = _operation(case, rollers)
    oil = oil_parameters(case, rollers | flanges, (operation["inner_speed"], operation["outer_speed"]))
    p = Parameters(
        **rollers, **flanges, **_cage(case), **oil, **operation, axial=int(axial), most_squeeze_damping=0.0
    )
    # A damper behind a spring gives at most half of sqrt(k m) at the frequency of the impact.
    p = p._replace(most_squeeze_damping=p.roller_mass * pocket_frequency(p) / 2)
    return with_contact_lag(p) if case.simulation.full_model else with_mass_scaling(p)


def _rollers(case: Case) -> dict[str, Any]:
    bearing, slices = case.bearing, case.simulation.slices
    material = MATERIALS[bearing.roller_material]
    radius, length = bearing.roller_diameter_mm / 2e3, bearing.roller_length_mm / 1e3
    contact_length, modulus = bearing.effective_length_mm / 1e3, reduced_modulus(material)
    mass = material.density * math.pi * radius**2 * length
    return {
        "rollers": bearing.rollers,
        "slices": slices,
        "pitch_radius": bearing.pitch_diameter_mm / 2e3,
        "roller_radius": radius,
        "roller_length": length,
        "contact_length": contact_length,
        "roller_mass": mass,
        "roller_polar_inertia": mass * radius**2 / 2,
        "roller_transverse_inertia": mass * (3 * radius**2 + length**2) / 12,
        "raceway_gap": case.clearance.radial_mm / 4e3,
        "raceway_stiffness": line_stiffness(contact_length, modulus, case.contact.law) / slices,
        "lobes": bearing.outer_lobes,
        "lobe_height": bearing.outer_lobe_um / 2e6,
        "lobe_angle": math.radians(bearing.outer_lobe_angle_deg),
        "modulus": modulus,
        "damping": case.contact.damping_s_m,
    }


def _flanges(case: Case) -> dict[str, Any]:
    bearing = case.bearing
    diameter, height = bearing.roller_diameter_mm / 1e3, bearing.flange_height_mm / 1e3
    hertz, offset = 2 / 3 * reduced_modulus(MATERIALS[bearing.roller_material]), (diameter - height) / 2
    return {
        "flange_side": _SIDES.get(bearing.flanges, 0.0),
        "flange_gap": case.clearance.end_mm / 2e3,
        "flange_offset": diameter / 2 - height,
        "flange_half_chord": math.sqrt(height * (diameter - height)),
        "flange_stiffness": hertz * math.sqrt(CORNER_OVER_DIAMETER * diameter),
        "flange_friction": case.contact.flange_friction,
        "both_ways": int(bearing.design == "NUP"),
        "face_offset": offset,
        "face_half_chord": math.sqrt(diameter**2 / 4 - offset**2),
        "face_radius": offset / _FLANGE_ANGLE,
        "face_stiffness": hertz * math.sqrt(offset / _FLANGE_ANGLE),
    }


def _cage(case: Case) -> dict[str, Any]:
    bearing, cage, law = case.bearing, case.cage, case.contact.law
    inner, outer = (diameter / 2e3 for diameter in cage.diameters_mm(bearing))
    polar_inertia = cage.mass_kg * (inner**2 + outer**2) / 2
    material = cage.properties
    pocket_modulus = reduced_modulus(material, MATERIALS[bearing.roller_material])
    # A roller-guided cage rides on V-shaped walls, which meet the roller at the cage's bore and outside.
    wall_sin = (outer - inner) / (bearing.roller_diameter_mm / 1e3) if cage.guidance == "roller" else 0.0
    wall_cos = math.sqrt(1 - wall_sin**2)
    pocket_stiffness = line_stiffness(bearing.effective_length_mm / 1e3, pocket_modulus, law)
    return {
        "cage_mass": cage.mass_kg,
        "cage_polar_inertia": polar_inertia,
        "cage_transverse_inertia": polar_inertia / 2
        + cage.mass_kg * (cage.width_mm(bearing) / 1e3) ** 2 / 12,
        "cage_unbalance": 1e-6 * cage.unbalance_g_mm / cage.mass_kg,
        "cage_inner_radius": inner,
        "cage_outer_radius": outer,
        "cage_roughness": cage.roughness_um / 1e6,
        "pocket_walls": 4 if cage.guidance == "roller" else 2,
        "wall_cos": wall_cos,
        "wall_sin": wall_sin,
        "pocket_gap": wall_cos * case.clearance.pocket_mm / 2e3,
        "pocket_stiffness": pocket_stiffness / case.simulation.slices,
        "bar_compliance": bar_of(case).compliance if cage.flexible else 0.0,
        "pocket_friction": cage.pocket_friction,
        "land_side": _SIDES.get(cage.guidance, 0.0),
        "land_radius": cage.land_diameter_mm / 2e3,
        "land_width": cage.land_width_mm / 1e3,
        "land_offset": (bearing.roller_length_mm + cage.land_width_mm) / 2e3,
        "land_gap": case.clearance.guide_mm / 2e3,
        "land_stiffness": line_stiffness(cage.land_width_mm / 1e3, reduced_modulus(material), law),
        "land_friction": cage.land_friction,
    }


def _operation(case: Case, rollers: dict[str, Any]) -> dict[str, Any]:
    operation = case.operation
    # A nominal stiffness: a quarter of the rollers, each two contacts in series, pressed by 1e-4 diameters.
    overlap = 2e-4 * rollers["roller_radius"]
    contact = EXPONENT * rollers["raceway_stiffness"] * rollers["slices"] * overlap ** (EXPONENT - 1)
    stiffness = rollers["rollers"] * contact / 8
    return {
        "ring_mass": operation.carried_mass_kg,
        "ring_damping": 2 * operation.ring_damping_ratio * math.sqrt(stiffness * operation.carried_mass_kg),
        "load": operation.radial_load_N,
        "axial_load": operation.axial_load_N,
        "rotor_unbalance": 1e-6 * operation.rotor_unbalance_g_mm,
        "gravity_x": operation.gravity_m_s2 * math.cos(math.radians(operation.gravity_angle_deg)),
        "gravity_y": operation.gravity_m_s2 * math.sin(math.radians(operation.gravity_angle_deg)),
        "misalignment": operation.misalignment_mrad / 1e3,
        "inner_speed": operation.inner_speed_rpm * RPM,
        "outer_speed": operation.outer_speed_rpm * RPM,
        "fluctuation": operation.speed_fluctuation_pct / 100,
        "fluctuation_frequency": 2 * math.pi * operation.fluctuation_Hz,
    }
