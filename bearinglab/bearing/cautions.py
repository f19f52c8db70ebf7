"""The warnings of a rating: where the bearing is in trouble, and where a method leaves its range."""

import math
from collections.abc import Collection, Iterator, Sequence

from bearinglab.bearing.capacity import standard_capacities
from bearinglab.bearing.centrifugal import centrifugal_force
from bearinglab.bearing.duty import LoadCase
from bearinglab.bearing.grip import RINGS
from bearinglab.bearing.least_load import MAKERS
from bearinglab.bearing.points import at_points
from bearinglab.bearing.results import Rating
from bearinglab.case.ball_case import BallBearing, BallCase
from bearinglab.case.bearing import RollerBearing
from bearinglab.case.roller_case import Case
from bearinglab.standards.load_ratings import LONGEST_RATED_ROLLER


def cautions(case: Case | BallCase, points: Sequence[LoadCase], ratings: Sequence[Rating]) -> Iterator[str]:
    """Those of the bearing, then those of its points. One that holds at only some of them names them."""
    yield from _of_the_bearing(case.bearing)
    yield from at_points(
        {point.name: _of_a_point(point, each) for point, each in zip(points, ratings, strict=True)}
    )
    for seat in points[0].grips:
        yield from _of_a_seat(seat, points)


def _of_a_point(point: LoadCase, rating: Rating) -> Iterator[str]:
    yield from _of_the_load(point, rating)
    yield from _of_skidding(point, rating)
    yield from _of_the_thrust(point, rating)
    yield from _of_the_speed(point, rating)
    yield from _of_the_fit(point)
    if point.balance:
        yield from point.balance.warnings


def long_rollers(effective_length_mm: float, roller_diameter_mm: float) -> Iterator[str]:
    """For rollers beyond the range of ISO 281's formula."""
    if (slenderness := effective_length_mm / roller_diameter_mm) > LONGEST_RATED_ROLLER + 1e-6:
        yield (
            f"The rollers are {slenderness:.3g} diameters long. ISO 281 rates rollers longer than "
            f"{LONGEST_RATED_ROLLER} diameters lower than its formula does, so a computed capacity is too high."
        )


def _of_the_bearing(bearing: RollerBearing | BallBearing) -> Iterator[str]:
    given = {"dynamic_capacity_N": bearing.dynamic_capacity_N, "static_capacity_N": bearing.static_capacity_N}
    missing = [f"bearing.{key}" for key, value in given.items() if value is None]
    if bearing.guessed and missing:
        message = f"The internal sizes are guessed. Give {' and '.join(missing)} from the catalogue."
        if bearing.dynamic_capacity_N is None:
            message += " A capacity that is 20 % off halves or doubles the life."
        yield message
    for (key, value), computed in zip(given.items(), standard_capacities(bearing), strict=True):
        if value and not 0.75 < value / computed < 1.35:
            yield (
                f"bearing.{key} is {value:,.0f} N, but the internal sizes give {computed:,.0f} N. The rating uses "
                "the given value. Check it, the sizes and bearing.type: only single rows are covered."
            )
    if isinstance(bearing, BallBearing):
        return
    yield from long_rollers(bearing.effective_length_mm, bearing.roller_diameter_mm)
    if bearing.profile == "flat":
        yield (
            "The rollers are flat. Slices do not resolve the stress peak at their ends, so the contact stress "
            "leaves it out and the lamina life only estimates it. Set bearing.profile if they have one."
        )
    if bearing.roller_material != "steel":
        yield "Capacities and lives are those of steel rollers. Loads, stress and film use the ceramic's modulus."


def _of_the_load(point: LoadCase, rating: Rating) -> Iterator[str]:
    case, dented = point.case, point.static_load_N > rating.static_capacity_N
    if dented:
        yield "The load exceeds the static capacity: the raceways will dent, and the lives mean little."
    elif point.equivalent_load_N > rating.dynamic_capacity_N / 2:
        yield "The load exceeds half the dynamic capacity, beyond which ISO 281's life does not hold."
    stress = max(raceway.contact_stress_MPa for raceway in (rating.inner_raceway, rating.outer_raceway))
    dents = 4200 if isinstance(case, BallCase) else 4000
    # Preload, clearance and misalignment raise the stress without showing in the static safety.
    if stress > dents and not dented:
        yield (
            f"The contact stress, {stress:,.0f} MPa, exceeds the {dents:,} MPa at which raceways dent, though "
            "the load is within the static capacity. Check the clearance and the alignment."
        )
    if isinstance(case, Case) and abs(case.operation.misalignment_mrad) > 1.2:
        yield "The misalignment exceeds 4 minutes of arc (1.2 mrad): the lamina life may miss edge stress."


def _of_skidding(point: LoadCase, rating: Rating) -> Iterator[str]:
    load = point.case.operation.radial_load_N
    rules = {MAKERS[maker]: least for maker, least in point.least_loads_N.items()}
    if point.element == "ball":  # An axial load presses balls on their raceways, but not rollers.
        load, rules = point.equivalent_load_N, {"0.01 C": rating.minimum_load_N or 0.0} | rules
    missed = [f"{rule}, {least:,.0f} N" for rule, least in rules.items() if load < least]
    if not missed or not point.speed_rpm:
        return
    met = [f"{rule}, {least:,.0f} N" for rule, least in rules.items() if load >= least]
    message = f"The load, {load:,.0f} N, is below the minimum load of {', and of '.join(missed)}. "
    if met:
        message += f"It meets that of {', and of '.join(met)}. "
    message += f"The {point.element}s may skid, and no fatigue life covers that damage."
    if point.element == "roller":
        message += " `bearinglab sweep` over operation.radial_load_N shows where this bearing begins to slip."
    yield message


_AXIAL_CURES = {
    "heat": "the heat of the flanges sets at this speed. More or cooler oil raises it: see lubricant.axial_load_factor",
    "strength": "the strength of the flanges sets. Choose a larger bearing",
    "radial load": "is 0.4 of the radial load. Beyond it the rollers tilt, and their ends carry the load",
}


def _of_the_thrust(point: LoadCase, rating: Rating) -> Iterator[str]:
    thrust, limits = point.axial_load_N, point.axial_load_limits_N
    if point.element == "ball":
        angle = math.degrees(point.rest.contact_angle)
        if thrust > rating.static_capacity_N / 2 or angle > 35:
            yield (
                f"The axial load is {thrust / rating.static_capacity_N:.2g} C0, at a contact angle of {angle:.0f} "
                "degrees. Beyond 0.5 C0 or 35 degrees the balls may ride over the edges of the grooves."
            )
    elif thrust:
        cause = min(limits, key=limits.__getitem__)
        if thrust > limits[cause]:
            yield (
                f"The axial load, {thrust:,.0f} N, exceeds the permissible {limits[cause]:,.0f} N, which "
                f"{_AXIAL_CURES[cause]}."
            )
        if point.case.bearing.series == "10":
            yield "The permissible axial load is that of series 2. Series 10 has lower flanges: ask the maker."


def _of_the_speed(point: LoadCase, rating: Rating) -> Iterator[str]:
    if not point.speed_rpm:
        return
    kappa, viscosity = point.viscosity_ratio, 1e6 * point.case.lubricant.kinematic_viscosity
    if kappa < 1:
        message = (
            f"The oil is too thin: the viscosity ratio is {kappa:.2g}, as it has {viscosity:.3g} cSt where this speed "
            f"needs {viscosity / kappa:.3g}. Only the modified life allows for that. Check [lubricant], or choose a "
            "thicker or cooler oil."
        )
        if kappa < 0.1:
            message += " Below 0.1, ISO 281 gives no life at all: the one shown is for 0.1."
        yield message
    ratios = [
        r.lambda_ratio for r in (rating.inner_raceway, rating.outer_raceway) if r.lambda_ratio is not None
    ]
    if ratios and min(ratios) < 1:
        yield f"Lambda is {min(ratios):.2g}: the surfaces touch. Only the modified life allows for a thin film."
    if not 2 <= viscosity <= 500:
        yield f"The friction estimates hold from 2 to 500 cSt, and the oil has {viscosity:.3g}."
    if rating.reference_speed_rpm and point.speed_rpm > rating.reference_speed_rpm:
        yield (
            f"The speed exceeds the thermal reference speed, {rating.reference_speed_rpm:,.0f} r/min. Check the "
            "cooling and the maker's limiting speed, beyond which the friction estimates do not hold."
        )
    centrifugal, heaviest = centrifugal_force(point.case), max(rating.roller_loads_N)
    if centrifugal > 0.1 * heaviest > 0:
        yield (
            f"At this speed each {point.element} presses {centrifugal:.4g} N more on the outer raceway, beside a "
            f"largest load at rest of {heaviest:.4g} N. Only the life after ISO/TS 16281 includes that."
        )


def _of_the_fit(point: LoadCase) -> Iterator[str]:
    case = point.mounted
    if not case.clearance.as_made:
        return
    if (least := point.clearance_mm.min) < 0:
        which, cure = "the bearing", "a larger clearance.radial_mm"
        if case.clearance.from_group:
            which, cure = f"a bearing of group {case.clearance.group}", "a larger group"
        yield (
            f"With the tightest fits, {which} runs with {-1e3 * least:.3g} um of preload, which heats it and so "
            f"grows. Consider {cure}."
        )


def _of_a_seat(seat: str, points: Sequence[LoadCase]) -> Iterator[str]:
    """One warning for all points, since one fit must serve them all."""
    ring = RINGS[seat]
    if creeping := {p.name: p.grips[seat] for p in points if p.grips[seat].lacking_um}:
        effective = sorted(grip.effective_needed_um or 0.0 for grip in creeping.values())
        needs = " to ".join(dict.fromkeys(f"{um:.0f}" for um in (effective[0], effective[-1])))
        worst = max(creeping.values(), key=lambda grip: grip.lacking_um)
        yield (
            f"{_at(creeping, points)}The {ring} ring may creep. The loosest {seat} fit has {worst.least_um:g} um of "
            f"interference, and the load needs {needs} um. With what smoothing, speed and heat take, choose a fit "
            f"of at least {math.ceil(worst.needed_um or 0.0)} um. `rate --select` looks for one."
        )
    if stressed := {p.name: p.grips[seat] for p in points if p.grips[seat].excess_um}:
        worst = max(stressed.values(), key=lambda grip: grip.excess_um)
        yield (
            f"{_at(stressed, points)}The tightest {seat} fit overstresses the {ring} ring. It has {worst.most_um:g} um "
            f"of interference, and the rule of 1/1000 of the diameter allows {math.floor(worst.allowed_um)} um on "
            "this seat. Choose a looser or a finer class, or ask the maker."
        )


def _at(names: Collection[str], points: Sequence[LoadCase]) -> str:
    return "" if len(names) == len(points) else f"At {' and '.join(names)}: "
