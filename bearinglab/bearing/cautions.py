"""The warnings of a rating: where the bearing is in trouble, and where a method leaves its range."""

import math
from collections.abc import Iterator, Sequence

from bearinglab.bearing.capacity import standard_capacities
from bearinglab.bearing.centrifugal import centrifugal_force
from bearinglab.bearing.duty import LoadCase
from bearinglab.bearing.points import at_points
from bearinglab.bearing.results import Rating
from bearinglab.case.ball_case import BallBearing, BallCase
from bearinglab.case.bearing import RollerBearing
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Seats
from bearinglab.standards.load_ratings import LONGEST_RATED_ROLLER


def cautions(case: Case | BallCase, points: Sequence[LoadCase], ratings: Sequence[Rating]) -> Iterator[str]:
    """Those of the bearing, then those of its points. One that holds at only some of them names them."""
    yield from _of_the_bearing(case.bearing)
    yield from at_points(
        {point.name: _of_a_point(point, each) for point, each in zip(points, ratings, strict=True)}
    )


def _of_a_point(point: LoadCase, rating: Rating) -> Iterator[str]:
    yield from _of_the_load(point, rating)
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
    least = rating.minimum_load_N or 0.0
    if point.equivalent_load_N < least and point.speed_rpm:
        yield (
            f"The load, {point.equivalent_load_N:,.0f} N, is below the minimum load of "
            f"{least / rating.dynamic_capacity_N:.2g} C, {least:,.0f} N. The {point.element}s may skid, "
            "and no fatigue life covers that damage."
        )
    if case.operation.axial_load_N > rating.static_capacity_N / 2 or point.rest.contact_angle > math.radians(
        35
    ):
        yield (
            f"The axial load is {case.operation.axial_load_N / rating.static_capacity_N:.2g} C0, at a contact angle "
            f"of {math.degrees(point.rest.contact_angle):.0f} degrees. Beyond 0.5 C0 or 35 degrees the balls may "
            "ride over the edges of the grooves."
        )
    if isinstance(case, Case) and abs(case.operation.misalignment_mrad) > 1.2:
        yield "The misalignment exceeds 4 minutes of arc (1.2 mrad): the lamina life may miss edge stress."


def _of_the_speed(point: LoadCase, rating: Rating) -> Iterator[str]:
    if not point.speed_rpm:
        return
    kappa, viscosity = point.viscosity_ratio, 1e6 * point.case.lubricant.kinematic_viscosity
    if kappa < 1:
        message = (
            f"The oil is too thin: the viscosity ratio is {kappa:.2g}, as it has {viscosity:.3g} cSt where this speed "
            f"needs {viscosity / kappa:.3g}. Use the modified life, or choose a thicker or cooler oil."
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
    for seat in Seats(case, case.mounting).loose():
        yield f"The turning ring has no grip left at the loosest {seat} fit, and may creep. Choose a tighter one."
