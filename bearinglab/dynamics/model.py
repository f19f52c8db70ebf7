"""From a case to the kernel's constants, in SI."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bearinglab.bearing.kinematics import cage_speed, spin_speed
from bearinglab.bearing.line_contact import EXPONENT, line_stiffness, profile_drop, slice_positions
from bearinglab.case.materials import MATERIALS, reduced_modulus
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.cage_bars import bar_of
from bearinglab.dynamics.kernel.arrays import (
    BODY_STATES,
    PARAMETER_RECORD,
    Array,
    Body,
    Constants,
    Parameters,
    Part,
    Roller,
    roller_rows,
)
from bearinglab.dynamics.kernel.packs import LANES
from bearinglab.dynamics.lubrication import CORNER_OVER_DIAMETER, oil_parameters, tracks
from bearinglab.dynamics.mass_scaling import pocket_frequency, with_contact_lag, with_mass_scaling
from bearinglab.dynamics.scatter import draw_parts
from bearinglab.errors import InputError

RPM = math.pi / 30
# Oils stop flowing at about this viscosity, or sooner if they hold wax.
_POUR_POINT_CST = 1e5
_SIDES = {"outer": 1.0, "inner": -1.0}
# Error allowed in one step at tolerance 1, in m and m/s. An angle counts by the motion it gives at its lever.
_POSITION_LIMIT, _SPEED_LIMIT = 1e-9, 1e-4
# The cage's few states would be lost in an RMS over all rollers, and a thin land film turns their errors into force.
_CAGE_SHARE = 0.05
# A roller whose centrifugal force presses it in by less than this would bounce on its own errors.
_FIRM_SEAT, _LOOSE_SHARE = 5e-7, 0.2
# Long steps damp a roller's rattling in skew, which feeds the pocket impacts.
_SKEW_SHARE = 0.2
# Below this speed between the rings the limits shrink with it, or their noise would rival the small losses.
# Skew's begin sooner: its errors raise a slow bearing's impacts.
_SLOW, _SLOW_FOR_SKEW = 10.0, 50.0


@dataclass(frozen=True)
class Model:
    """The constants of the equations of motion."""

    p: Parameters
    slices: Array  # rows: axial position, profile drop
    parts: Array  # rows: `Part`

    @cached_property
    def pocket_angles(self) -> Array:
        return np.arctan2(self.parts[Part.SIN], self.parts[Part.COS]) % (2 * math.pi)

    @cached_property
    def constants(self) -> Constants:
        """The kernel's arguments."""
        return np.array([(*self.p, tracks(self.p))], PARAMETER_RECORD), self.slices, self.parts

    @property
    def states(self) -> int:
        return BODY_STATES + len(Roller) * self.p.rollers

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
        p, limits = self.p, np.empty(self.states)
        rollers = roller_rows(limits, p.rollers)
        for table, positions, speeds, lever in (
            (limits, [Body.RING_X, Body.RING_Y], [Body.RING_VX, Body.RING_VY], 1.0),
            (limits, [Body.CAGE_X, Body.CAGE_Y], [Body.CAGE_VX, Body.CAGE_VY], 1.0),
            (limits, [Body.CAGE_ANGLE], [Body.CAGE_SPEED], p.pitch_radius),
            (
                limits,
                [Body.CAGE_TILT_X, Body.CAGE_TILT_Y],
                [Body.CAGE_TILT_VX, Body.CAGE_TILT_VY],
                p.land_offset,
            ),
            (rollers, [Roller.RADIAL], [Roller.RADIAL_SPEED], 1.0),
            (rollers, [Roller.LEAD], [Roller.ORBIT_SPEED], p.pitch_radius),
            (rollers, [], [Roller.SPIN], p.roller_radius),
            (rollers, [Roller.TILT, Roller.SKEW], [Roller.TILT_RATE, Roller.SKEW_RATE], p.roller_length / 2),
        ):
            table[positions], table[speeds] = _POSITION_LIMIT / lever, _SPEED_LIMIT / lever
        limits[Body.CAGE_X : BODY_STATES] *= _CAGE_SHARE
        rollers[Roller.SKEW_RATE] *= _SKEW_SHARE
        orbit, _ = pure_rolling(p)
        seat = (p.roller_mass * p.pitch_radius * orbit**2 / (p.raceway_stiffness * p.slices)) ** (
            1 / EXPONENT
        )
        rollers[[Roller.RADIAL, Roller.RADIAL_SPEED]] *= min(max(seat / _FIRM_SEAT, _LOOSE_SHARE), 1.0)
        speed = abs(p.inner_speed - p.outer_speed) * p.pitch_radius
        rollers[[Roller.SKEW, Roller.SKEW_RATE]] *= min(max(speed, _SLOW) / _SLOW_FOR_SKEW, 1.0)
        return tolerance * min(speed / _SLOW, 1.0) * limits

    def kinetic_energy(self, y: Array) -> float:
        """Of all that moves freely: the rings' prescribed rotation is left out."""
        p, rollers = self.p, roller_rows(y, self.p.rollers)
        orbit = (p.pitch_radius + rollers[Roller.RADIAL]) * rollers[Roller.ORBIT_SPEED]
        pairs = (
            (p.ring_mass, y[[Body.RING_VX, Body.RING_VY]]),
            (p.cage_mass, y[[Body.CAGE_VX, Body.CAGE_VY]]),
            (p.cage_polar_inertia, y[Body.CAGE_SPEED]),
            (p.cage_transverse_inertia, y[[Body.CAGE_TILT_VX, Body.CAGE_TILT_VY]]),
            (p.roller_mass, [rollers[Roller.RADIAL_SPEED], orbit]),
            (p.added_mass, rollers[Roller.RADIAL_SPEED]),
            (
                p.added_tilt_inertia,
                rollers[Roller.TILT_RATE] + rollers[Roller.ORBIT_SPEED] * rollers[Roller.SKEW],
            ),
            (p.roller_polar_inertia, rollers[Roller.SPIN]),
            (p.roller_transverse_inertia, rollers[[Roller.TILT_RATE, Roller.SKEW_RATE]]),
        )
        return float(sum(inertia * np.square(speeds).sum() for inertia, speeds in pairs)) / 2


def pure_rolling(p: Parameters) -> tuple[float, float]:
    """The cage's speed, and a roller's spin as seen from the cage, at the rings' nominal speeds."""
    speeds = p.inner_speed, p.outer_speed, p.roller_radius / p.pitch_radius
    return cage_speed(*speeds), spin_speed(*speeds)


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
    operation, roughness = case.operation, case.cage.roughness_um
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


def build_model(case: Case) -> Model:
    """Masses, stiffnesses and oil properties of a case."""
    check_runnable(case)
    rollers = _rollers(case)
    operation = _operation(case, rollers)
    oil = oil_parameters(case, rollers, (operation["inner_speed"], operation["outer_speed"]))
    p = Parameters(**rollers, **_flanges(case), **_cage(case), **oil, **operation, most_squeeze_damping=0.0)
    # A damper behind a spring gives at most half of sqrt(k m) at the frequency of the impact.
    p = p._replace(most_squeeze_damping=p.roller_mass * pocket_frequency(p) / 2)
    positions = slice_positions(p.contact_length, p.slices)
    slices = np.array([positions, profile_drop(case.bearing, positions)])
    return Model(
        with_contact_lag(p) if case.simulation.full_model else with_mass_scaling(p), slices, draw_parts(case)
    )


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
    corner_radius = CORNER_OVER_DIAMETER * diameter
    return {
        "flange_side": _SIDES.get(bearing.flanges, 0.0),
        "flange_gap": case.clearance.end_mm / 2e3,
        "flange_offset": diameter / 2 - height,
        "flange_half_chord": math.sqrt(height * (diameter - height)),
        "flange_stiffness": 2
        / 3
        * reduced_modulus(MATERIALS[bearing.roller_material])
        * math.sqrt(corner_radius),
        "flange_friction": case.contact.flange_friction,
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
        "misalignment": operation.misalignment_mrad / 1e3,
        "inner_speed": operation.inner_speed_rpm * RPM,
        "outer_speed": operation.outer_speed_rpm * RPM,
        "run_up_time": operation.run_up_s,
        "start_share": operation.start_speed_pct / 100,
        "fluctuation": operation.speed_fluctuation_pct / 100,
        "fluctuation_frequency": 2 * math.pi * operation.fluctuation_Hz,
    }
