"""What a run warns of: that it was too short, or that its answer is not that of a working bearing."""

from collections.abc import Iterator, Mapping

import numpy as np

from bearinglab.case.roller_case import Case
from bearinglab.dynamics.kernel.arrays import Parameters
from bearinglab.dynamics.model import RPM, pure_rolling
from bearinglab.dynamics.responses import RESPONSES
from bearinglab.dynamics.schedule import Schedule

# Shares of the speed by which a rolling cage outruns the outer ring.
_GROSS_SKID, _STALL = 0.25, 0.9
_LARGE_SKEW_MRAD = 17.5  # one degree
_NEARLY_EQUAL = 0.02
_HOT_OIL_K = 60.0
GROSS_SKIDDING = "Gross skidding"


def unsettled(case: Case, schedule: Schedule) -> tuple[str, ...]:
    """One warning if the responses are not those of steady running."""
    ramp = case.operation.run_up_s / schedule.integrator.model.period
    if ramp > schedule.settling:
        return (
            f"The run-up lasts {ramp:.4g} revolutions, so the responses include part of it. "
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
    p: Parameters, values: Mapping[str, float], estimates: Mapping[str, float], oil_rise: float | None
) -> Iterator[str]:
    """Results that an engineer should not take as they stand."""
    yield from _slipping(p, values)
    power, higher = values["power_loss_W"], max(estimates.values())
    if power > 2 * higher:
        yield (
            f"The power loss, {power:.4g} W, is {power / higher:.2g} times the higher of the makers' estimates, "
            f"{higher:.4g} W. Look at its sources, and check lubricant.oil_fraction and the oil's temperature."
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


def _slipping(p: Parameters, values: Mapping[str, float]) -> Iterator[str]:
    apart = abs(p.inner_speed - p.outer_speed)
    if apart < _NEARLY_EQUAL * max(abs(p.inner_speed), abs(p.outer_speed)):
        yield (
            f"The rings differ by only {apart / RPM:.3g} r/min, so the rollers hardly roll. Roller slip is a share of "
            "that speed, and means little here. Check operation.inner_speed_rpm and operation.outer_speed_rpm."
        )
        return
    rolling, _ = pure_rolling(p)
    # From the slip, which allows for a run-up. Its divisor is never below 1 % of the rings' relative speed.
    lost = abs(values["cage_slip_pct"]) / 100 * max(abs(rolling), 0.01 * apart) / abs(rolling - p.outer_speed)
    cure = "Raise operation.radial_load_N, lower clearance.radial_mm, add bearing.outer_lobes, or use thinner oil."
    if lost > _STALL:
        yield f"The cage has all but stalled: it loses {100 * lost:.1f} % of its speed, and the rollers slide. {cure}"
    elif lost > _GROSS_SKID:
        yield f"{GROSS_SKIDDING}: the cage loses {100 * lost:.0f} % of its speed, which can smear the raceways. {cure}"
