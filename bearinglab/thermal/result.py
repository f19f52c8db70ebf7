"""What a heat balance gives, and what it warns of."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from bearinglab.case.seats import Temperatures
from bearinglab.case.service import closed
from bearinglab.thermal.balance import HOTTEST_OIL_C, HeatBalance
from bearinglab.thermal.network import NODES
from bearinglab.thermal.warm_up import WarmUp, start_C, warm_up

# Rings of ordinary bearing steel keep their size up to about this temperature.
STABLE_STEEL_C = 150.0
_MORE_COOLING = "Give more lubricant.flow_l_min or colder oil, raise thermal.housing_W_K, or lower the speed."


@dataclass(frozen=True)
class Balance:
    """A bearing in its steady state, and on its way there from a cold start.

    `losses_W` has the heat that arises in each part, and `heat_W` what each sink takes. `steps_mm` leads each
    clearance from as made to running.
    """

    temperatures_C: dict[str, float]
    heat_W: dict[str, float]
    running_clearances_mm: dict[str, float]
    oil_flow_needed_l_min: float | None
    warm_up: dict[str, float]
    warnings: tuple[str, ...]
    losses_W: dict[str, float] = field(repr=False, compare=False)
    steps_mm: dict[str, dict[str, float]] = field(repr=False, compare=False)
    cold_start: WarmUp = field(repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        """The fields that a balance adds to the JSON of `simulate` and `rate`."""
        names = ("temperatures_C", "heat_W", "running_clearances_mm", "oil_flow_needed_l_min", "warm_up")
        return {name: getattr(self, name) for name in names}


def conclude(
    balance: HeatBalance, near: Temperatures, radial_mm: float, flow_needed: float | None
) -> Balance:
    """From the losses at `near` and `radial_mm`, which are at or near the balance. So the heat closes exactly."""
    network, heating = balance.state(near.oil, radial_mm)
    found = network.steady(heating.losses)
    steps = balance.service.steps(found)
    running = {name: each["running"] for name, each in steps.items()}
    start = warm_up(balance, steps["radial"]["made"])
    least, time = min((start.least_radial_mm, start.time_s), (running["radial"], float(start.times_s[-1])))
    if least > start.least_radial_mm - 1e-4:  # The steady value is only approached.
        time = start.time_s
    return Balance(
        temperatures_C=found._asdict(),
        heat_W=network.heat_out(found)._asdict(),
        running_clearances_mm=running,
        oil_flow_needed_l_min=flow_needed,
        warm_up={"least_radial_mm": least, "time_s": time},
        warnings=(
            *closed(balance.case, running),
            *_about_preload(balance, steps["radial"], start),
            *_about_temperatures(balance, found),
            *_about_flow(balance, found, flow_needed),
        ),
        losses_W=dict(zip(NODES, heating.losses.tolist(), strict=True)),
        steps_mm=steps,
        cold_start=start,
    )


def why_unbalanced(balance: HeatBalance) -> tuple[str, dict[str, Any]]:
    """For a bearing without a steady state: the message, and the details of its error."""
    if balance.made_mm is None or balance.without_feedback.oil >= HOTTEST_OIL_C:
        message = f"The bearing overheats: its heat has no balance with the oil below {HOTTEST_OIL_C:g} C."
        if flow := balance.flow_needed():
            message += f" About {flow:.2g} l/min of oil would hold thermal.outlet_limit_C."
        return f"{message} {_MORE_COOLING}", {"status": "overheated"}
    needed = _free_of_preload_mm(balance, balance.made_mm)
    cooling = ""
    if "temperature_difference_C" not in balance.service.mounting.model_fields_set:
        cooling = " Cooling the inner ring helps too: see thermal.inner_ring_oil_share."
    return (
        "The bearing runs away: heat closes its radial clearance, and the preload makes more heat, with no "
        f"balance. {_cure(needed, balance.made_mm)}{cooling}",
        {"status": "runaway", "radial_needed_mm": needed},
    )


def _free_of_preload_mm(balance: HeatBalance, made_mm: float) -> float:
    """The least radial clearance as made that stays open, from the cold start on. Rounded up to a micrometre."""
    service = balance.service
    steady = made_mm + float(service.radial_change(service.temperatures(balance.without_feedback)))
    least = min(warm_up(balance, made_mm, feedback=False).least_radial_mm, steady)
    return math.ceil(1e3 * (made_mm - least)) / 1e3


def _cure(needed_mm: float, made_mm: float) -> str:
    return (
        f"An unmounted radial clearance of {needed_mm:g} mm would prevent it. This bearing has {made_mm:.3g}."
    )


def _about_preload(balance: HeatBalance, radial: dict[str, float], start: WarmUp) -> Iterator[str]:
    made, running = radial["made"], radial["running"]
    # A preload that was typed as a running clearance is meant.
    meant = running < 0 and balance.made_mm is None
    if not start.runs_away and (meant or min(start.least_radial_mm, running) >= 0):
        return
    cure, cold = _cure(_free_of_preload_mm(balance, made), made), start_C(balance.case)
    if start.runs_away:
        yield (
            f"After a start from {cold:g} C the bearing runs away: heat and preload feed each other, and it seizes "
            f"after about {start.times_s[-1]:.0f} s. The steady figures hold only if it is warmed slowly. {cure}"
        )
    elif running < 0:
        yield f"The radial clearance closes in service, to a preload of {-1e3 * running:.3g} um. {cure}"
    else:
        yield (
            f"A start from {cold:g} C closes the radial clearance: after {start.time_s:.0f} s the bearing has "
            f"{-1e3 * start.least_radial_mm:.3g} um of preload. {cure}"
        )


def _about_temperatures(balance: HeatBalance, found: Temperatures) -> Iterator[str]:
    if (hottest := max(found.inner_ring, found.outer_ring)) > STABLE_STEEL_C:
        yield (
            f"A ring runs at {hottest:.0f} C. Above about {STABLE_STEEL_C:g} C ordinary bearing steel changes its "
            "size and softens. Use a steel that is stabilized for this temperature, or cool it more."
        )
    for key in ("outer_temperature_C", "temperature_difference_C"):
        if key in balance.service.mounting.model_fields_set and balance.made_mm is not None:
            yield (
                f"mounting.{key} is given, so the running clearances rest on it, and not on the temperatures of "
                "the heat balance. Leave it out to use those."
            )


def _about_flow(balance: HeatBalance, found: Temperatures, needed: float | None) -> Iterator[str]:
    thermal = balance.case.thermal
    if thermal.outlet_limit_C is None or found.oil <= thermal.outlet_limit_C + 0.5:
        return
    over = f"The oil reaches {found.oil:.0f} C, above thermal.outlet_limit_C, {thermal.outlet_limit_C:g} C."
    if needed is None:
        yield f"{over} No flow at {thermal.oil_inlet_C:g} C holds that limit. Lower thermal.oil_inlet_C."
    elif needed:
        yield f"{over} Set lubricant.flow_l_min to at least {needed:.3g}."
    else:
        yield f"{over} It is the oil supply that heats the bearing. Lower thermal.oil_inlet_C or the flow."
