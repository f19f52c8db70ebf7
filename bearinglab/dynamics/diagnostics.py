"""What a run warns of: that it was too short, or that its answer is not that of a working bearing."""

from collections.abc import Iterator, Mapping

import numpy as np

from bearinglab.bearing.kinematics import cage_speed, spin_speed
from bearinglab.case.event import SLOWEST_SHARE, seconds
from bearinglab.case.lubricant import MOST_JET_OIL_FRACTION, parker_oil_fraction
from bearinglab.case.materials import POLYMERS
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.duty import RPM, event_rows
from bearinglab.dynamics.kernel.arrays import Duty
from bearinglab.dynamics.responses import RESPONSES, off_zero
from bearinglab.dynamics.schedule import Schedule
from bearinglab.dynamics.transient import Transient

# Shares of the speed of pure rolling, as seen from a ring.
_GROSS_SKID, _WITH_RING = 0.25, 0.9
_HARMFUL_SLIDING = 1.0  # m/s
_LARGE_SKEW_MRAD = 17.5  # one degree
_NEARLY_EQUAL = 0.02
_HOT_OIL_K = 60.0
_HARDLY_FLOWS_CST = 1e4
# Axial over radial load: Schaeffler's limit, and SKF's is 0.5.
_MOST_THRUST = 0.4
GROSS_SKIDDING, ROLLERS_SKID = "Gross skidding", "The rollers skid"
_MORE_GRIP = (
    "Raise operation.radial_load_N, lower clearance.radial_mm, add bearing.outer_lobes, or use thinner oil."
)
_CAUSES = {
    "traction": "sliding on the raceways: look at the slip of cage and rollers",
    "rolling": "the oil in the inlets, or from micro-slip if the film is thin: check the oil and the roughness",
    "flange": "the rollers' ends: check operation.axial_load_N, clearance.end_mm and operation.misalignment_mrad",
    "pocket_friction": "rollers that press on the cage: check clearance.pocket_mm and cage.pocket_friction",
    "land": "the cage's lands: check clearance.guide_mm, cage.unbalance_g_mm and the oil",
    "contact_damping": "vibration: check bearing.outer_lobe_um and contact.damping_s_m",
    "ring_damping": "vibration of the shaft: check operation.carried_mass_kg",
}


def unsettled(schedule: Schedule) -> tuple[str, ...]:
    """One warning if the responses are not those of steady running."""
    if schedule.ramp > schedule.settling:
        return (
            f"The run-up lasts {schedule.ramp:.4g} revolutions, so the responses include part of it. "
            "For steady values, raise simulation.settle_revolutions above that.",
        )
    needed = schedule.settling_needed(schedule.settling)
    if needed is None:
        return ()
    revolutions, slip = schedule.slip()
    first = np.interp(schedule.settling, revolutions, slip)
    return (
        f"The cage has not settled: its slip went from {first:.3g} to {slip[-1]:.3g} % while it was "
        f"measured. Raise simulation.settle_revolutions to about {needed:g}.",
    )


def unsettled_before_event(needed: float | None) -> tuple[str, ...]:
    """One warning if the cage needed that many revolutions, and did not get them."""
    if needed is None:
        return ()
    return (
        f"The cage had not settled when the event began. Raise simulation.settle_revolutions to about {needed:g}.",
    )


def imprecise(case: Case, revolutions: float, errors: Mapping[str, float]) -> Iterator[str]:
    """A run that chose its own length, and met the cap."""
    worst = max(errors, key=errors.__getitem__, default=None)
    if case.simulation.given_lengths[1] is None and (
        worst is None or errors[worst] > case.simulation.precision_pct
    ):
        reached = (
            f"{RESPONSES[worst].partition(' (')[0].lower()} is known to {errors[worst]:.2g} %"
            if worst
            else "its precision is unknown"
        )
        yield (
            f"The run met the cap on its length before simulation.precision_pct: after {revolutions:g} measured "
            f"revolutions, {reached}. For a longer run, set simulation.revolutions."
        )


def implausible_results(
    case: Case,
    values: Mapping[str, float],
    sources: Mapping[str, float],
    estimates: Mapping[str, float],
    oil_rise: float | None,
    transient: Transient | None = None,
) -> Iterator[str]:
    """Results that an engineer should not take as they stand. Those of an event are judged at their worst."""
    yield from _outside_the_model(case)
    yield from _too_much_thrust(case)
    if transient:
        values = {**values, "cage_fatigue_safety": transient.peaks["cage_fatigue_safety"]["value"]}
    if values["smearing_W_mm2"] > case.contact.smearing_limit_W_mm2:
        when = f" at {seconds(transient.peaks['smearing_W_mm2']['time_s'])} s" if transient else ""
        yield (
            f"Risk of smearing: the frictional power intensity reaches {values['smearing_W_mm2']:.4g} W/mm2{when}, "
            f"and contact.smearing_limit_W_mm2 is {case.contact.smearing_limit_W_mm2:g}. Rollers slide under load. "
            "Lower clearance.radial_mm towards a preload, so that they keep their speed, or lower the speed."
        )
    yield from _slipping_in_event(transient) if transient else _slipping(case, values)
    # At rest there is never a film, whatever the oil.
    if (
        values["min_film_um"] < case.bearing.roughness_um
        and values["max_roller_load_N"]
        and not _comes_to_rest(case)
    ):
        yield (
            f"Thin film: the least film, {values['min_film_um']:.2g} um, is thinner than the roughness, "
            f"{case.bearing.roughness_um:g} um. The asperities touch, which wears the raceways. "
            "Use thicker or cooler oil, or check bearing.roughness_um."
        )
    power, higher = values["power_loss_W"], max(estimates.values())
    if power > 2 * higher:
        yield (
            f"The power loss, {power:.4g} W, is {power / higher:.2g} times the higher of the makers' estimates, "
            f"{higher:.4g} W. {_largest_loss(sources)}"
        )
    if oil_rise is not None and oil_rise > _HOT_OIL_K:
        yield (
            f"The oil would warm by {oil_rise:.0f} K, while the model has one temperature. "
            "Raise lubricant.flow_l_min, or set lubricant.temperature_C to that of the oil as it leaves."
        )
    if values["max_skew_mrad"] > _LARGE_SKEW_MRAD:
        yield (
            f"A roller skews by {values['max_skew_mrad']:.0f} mrad. Above one degree real rollers wear or jam, "
            "and the model holds for small angles only. Lower clearance.end_mm, or check bearing.flanges."
        )
    if values["cage_fatigue_safety"] < 1:
        yield (
            f"The cage's safety against fatigue is {values['cage_fatigue_safety']:.2g}: its bars may break. "
            "Lower clearance.pocket_mm or bearing.rollers, or check cage.material and its strength."
        )
    if abs(values["energy_residual_pct"]) > 1:
        yield (
            f"Work and losses differ by {values['energy_residual_pct']:.2g} %: the steps are too coarse. "
            "Lower simulation.tolerance."
        )
    if values["max_contact_stress_MPa"] > 4000:
        yield (
            f"The contact stress reaches {values['max_contact_stress_MPa']:.0f} MPa. Above 4000 the raceways "
            "yield, and the elastic model does not hold. Check operation.radial_load_N and the misalignment."
        )


def _outside_the_model(case: Case) -> Iterator[str]:
    oil, operation, cage = case.lubricant, case.operation, case.cage
    if (viscosity := 1e6 * oil.kinematic_viscosity) > _HARDLY_FLOWS_CST:
        yield (
            f"The oil hardly flows: at {oil.temperature_C:g} C it has {viscosity:,.0f} mm2/s. A real bearing would "
            "warm it or push it aside, so drag, slip and cage forces are too high here. "
            "Check lubricant.temperature_C."
        )
    if oil.flow_l_min and oil.oil_fraction == MOST_JET_OIL_FRACTION:
        speed = max(abs(operation.inner_speed_rpm), abs(operation.outer_speed_rpm))
        share = parker_oil_fraction(oil.flow_l_min, case.bearing.pitch_diameter_mm, speed)
        if share > MOST_JET_OIL_FRACTION:
            yield (
                f"Parker's estimate of the oil fraction, {share:.2g}, is outside its range: it is for jets at high "
                f"speed. {MOST_JET_OIL_FRACTION:g} is used instead, whatever the flow. Give lubricant.oil_fraction "
                "if you know it."
            )
    if cage.material in POLYMERS:
        coldest, hottest = POLYMERS[cage.material].service_C
        if not coldest <= oil.temperature_C <= hottest:
            fate = "ages and creeps" if oil.temperature_C > hottest else "is brittle"
            yield (
                f"A {cage.material} cage serves from {coldest:g} to {hottest:g} C. At {oil.temperature_C:g} C "
                f"it {fate}, which the fatigue safety does not include. Choose another cage.material."
            )


def _too_much_thrust(case: Case) -> Iterator[str]:
    operation, when = case.operation, ""
    radial, axial = operation.radial_load_N, abs(operation.axial_load_N)
    if operation.event:
        rows = event_rows(operation)
        loads = np.abs(rows[:, [Duty.RADIAL_LOAD, Duty.AXIAL_LOAD]])
        at = (loads @ [-_MOST_THRUST, 1]).argmax()
        (radial, axial), when = loads[at], f" at {seconds(rows[at, Duty.TIME])} s"
    if axial > _MOST_THRUST * radial * (1 + 1e-9):
        yield (
            f"The axial load, {axial:.4g} N{when}, is over {_MOST_THRUST:g} times the radial load, {radial:.4g} N. "
            "The makers allow 0.4 to 0.5, as the rollers then tilt onto their edges. Lower operation.axial_load_N."
        )


def _comes_to_rest(case: Case) -> bool:
    operation = case.operation
    if not operation.event:
        return False
    apart = operation.event.speeds_apart(operation.inner_speed_rpm, operation.outer_speed_rpm)
    slowest = SLOWEST_SHARE * np.abs(apart).max()
    return bool(apart.min() < slowest and apart.max() > -slowest)


def _slipping_in_event(transient: Transient) -> Iterator[str]:
    cage, rollers = transient.peaks["cage_slip_pct"], transient.peaks["roller_slip_pct"]
    for opening, whose, peak in ((GROSS_SKIDDING, "the cage's", cage), (ROLLERS_SKID, "their", rollers)):
        if abs(peak["value"]) > 100 * _GROSS_SKID:
            yield f"{opening}: {whose} slip reaches {peak['value']:.0f} % at {seconds(peak['time_s'])} s. {_MORE_GRIP}"
            return


def _largest_loss(sources: Mapping[str, float]) -> str:
    source = max(sources, key=sources.__getitem__)
    cause = _CAUSES.get(
        source, "the oil's supply and viscosity: check lubricant.oil_fraction and lubricant.temperature_C"
    )
    return (
        f"Its largest part is {source.replace('_', ' ')}, {sources[source]:.4g} W, which comes from {cause}."
    )


def _slipping(case: Case, values: Mapping[str, float]) -> Iterator[str]:
    inner, outer = case.operation.inner_speed_rpm, case.operation.outer_speed_rpm
    if abs(inner - outer) < _NEARLY_EQUAL * max(abs(inner), abs(outer)):
        yield (
            f"The rings differ by only {abs(inner - outer):.3g} r/min, so the rollers hardly roll. Roller slip is a "
            "share of that speed, and means little here. "
            "Check operation.inner_speed_rpm and operation.outer_speed_rpm."
        )
        return
    bearing = case.bearing
    rolling = cage_speed(inner, outer, bearing.roller_diameter_mm / bearing.pitch_diameter_mm)
    # From the slip, which allows for a run-up.
    cage = rolling - values["cage_slip_pct"] / 100 * off_zero(rolling, inner - outer)
    name, ring = ("inner", inner) if (cage - rolling) * (inner - rolling) > 0 else ("outer", outer)
    towards_ring = (cage - rolling) / (ring - rolling)
    speeds = f"it turns at {cage:.4g} r/min, where rolling would give {rolling:.4g}"
    if towards_ring > _WITH_RING and ring == 0:
        yield f"The cage has all but stalled: {speeds}, and the rollers slide. {_MORE_GRIP}"
    elif towards_ring > _WITH_RING:
        yield f"The cage turns with the {name} ring: {speeds}, and the rollers slide. {_MORE_GRIP}"
    elif abs(cage - rolling) > _GROSS_SKID * abs(rolling - outer):
        way = f"too fast, dragged by the {name} ring" if abs(cage) > abs(rolling) else "too slow"
        yield f"{GROSS_SKIDDING}, which can smear the raceways. The cage is {way}: {speeds}. {_MORE_GRIP}"
    elif abs(lost := values["roller_slip_pct"] / 100) > _GROSS_SKID:
        spin = spin_speed(inner, outer, bearing.roller_diameter_mm / bearing.pitch_diameter_mm)
        sliding = abs(lost * spin) * RPM * bearing.roller_diameter_mm / 2e3
        harm = (
            f"That can smear the raceways. {_MORE_GRIP}"
            if sliding > _HARMFUL_SLIDING
            else "At this speed it does little harm."
        )
        yield (
            f"{ROLLERS_SKID}: their spin is {100 * abs(lost):.0f} % too {'slow' if lost > 0 else 'fast'} on average, "
            f"or {sliding:.2g} m/s, so they slide as they enter the load zone. {harm}"
        )
