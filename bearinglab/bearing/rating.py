"""Everything that closed forms say about a case: capacity, life, loads, stress, film, friction and frequencies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from bearinglab.bearing.capacity import minimum_load
from bearinglab.bearing.catalogue_method import mean_load, reliability_factor
from bearinglab.bearing.cautions import cautions
from bearinglab.bearing.conformity import conformity_factors
from bearinglab.bearing.duty import LoadCase, damages, heaviest_of, joined, points_of, revolution_shares
from bearinglab.bearing.film import thermal_factor
from bearinglab.bearing.friction import estimates_W
from bearinglab.bearing.grip import Grip
from bearinglab.bearing.kinematics import cage_speed, defect_frequencies
from bearinglab.bearing.raceways import entraining_speed
from bearinglab.bearing.results import DutyPoint, Frequencies, Life, Origin, Raceway, Rating, ratio
from bearinglab.bearing.statics import LAMINAE
from bearinglab.bearing.stress_and_film import ball_film, ball_stress, roller_film, roller_stress
from bearinglab.case.ball_case import BallBearing, BallCase
from bearinglab.case.materials import reduced_modulus
from bearinglab.case.roller_case import Case
from bearinglab.standards.load_ratings import groove_capacity


def rate(case: Case | BallCase, reliability_pct: float = 90.0) -> Rating:
    """Rate a roller or a ball bearing, over its operating points if it has any.

    Loads, stress and stiffness are those at rest, with roller 0 under the load, at the most heavily loaded
    point. With `thermal.balance`, each point runs at the temperatures that the makers' losses give.

    Parameters
    ----------
    case : Case or BallCase
        The bearing, its oil and how it runs. Each key ends in its unit.
    reliability_pct : float, default 90.0
        Share of the bearings that must reach the life, from 90 to 99.95 %.

    Returns
    -------
    Rating
        Capacities, lives, loads, stress, film, friction, stiffness and frequencies. Each field ends in its
        unit. `as_dict()` gives the JSON of `bearinglab rate`.

    Raises
    ------
    ComputationError
        If the heat has no balance: the bearing overheats, or runs away.

    Notes
    -----
    Source: ISO 281, ISO 76, ISO/TS 16281 and ISO 15312. Each formula of this package names its own.
    """
    points = points_of(case)
    each = [_at_one_point(point, reliability_pct) for point in points]
    heaviest = heaviest_of(points)
    rating = replace(each[heaviest], **_over_the_cycle(points, each[heaviest].reliability_factor))
    if case.study.operating_points:
        rating = replace(rating, duty=tuple(_duty(points)), heaviest_point=heaviest)
    balances = tuple(point.balance for point in points if point.balance)
    warnings = tuple(cautions(case, points, each))
    return replace(rating, balances=balances, warnings=warnings, _case=case, _points=points)


def _at_one_point(point: LoadCase, reliability_pct: float) -> Rating:
    """All but the lives."""
    case, rest, (dynamic, static) = point.case, point.rest, point.capacities
    b, speeds = case.bearing, (case.operation.inner_speed_rpm, case.operation.outer_speed_rpm)
    pitch, diameter = b.pitch_diameter_mm, b.element_diameter_mm
    inner, outer = _raceways(point)
    frequencies = defect_frequencies(
        pitch, diameter, len(rest.angles), *speeds, math.degrees(rest.contact_angle)
    )
    origin: Origin = "guessed" if b.guessed else "computed"
    rating = Rating(
        dynamic_capacity_N=dynamic,
        static_capacity_N=static,
        static_safety=ratio(static, point.static_load_N),
        reliability_pct=reliability_pct,
        reliability_factor=reliability_factor(reliability_pct),
        life={},
        roller_loads_N=tuple(rest.loads.tolist()),
        radial_displacement_um=1e6 * rest.displacement,
        radial_stiffness_N_per_um=1e-6 * rest.stiffness,
        cross_stiffness_N_per_um=1e-6 * rest.cross_stiffness,
        tilting_moment_Nm=round(rest.moment, 12),
        inner_raceway=inner,
        outer_raceway=outer,
        cage_speed_rpm=cage_speed(*speeds, diameter / pitch * math.cos(rest.contact_angle)),
        frequencies=Frequencies(*frequencies),
        capacity_origin={
            "dynamic": "given" if b.dynamic_capacity_N else origin,
            "static": "given" if b.static_capacity_N else origin,
        },
        fatigue_limit_N=point.fatigue_limit_N,
        minimum_load_N=minimum_load(point.element, dynamic),
        viscosity_ratio=point.viscosity_ratio,
        estimates_W=estimates_W(case),
        reference_speed_rpm=point.reference_speed_rpm,
        permissible_axial_load_N=point.permissible_axial_load_N,
        minimum_load_by_maker_N=point.least_loads_N,
    )
    if not isinstance(b, BallBearing):
        return rating
    grooves = (b.inner_conformity, b.outer_conformity)
    return replace(
        rating,
        conformity=conformity_factors(pitch, diameter, *grooves),
        groove_capacity_N=float(groove_capacity(pitch, diameter, b.balls, *grooves)),
    )


def _raceways(point: LoadCase) -> Iterator[Raceway]:
    b, oil = point.case.bearing, point.case.lubricant
    size, load = (b.pitch_diameter_mm, b.element_diameter_mm), float(point.rest.slice_loads.max())
    if not load:
        yield from [Raceway(0.0, None, None, None)] * 2
        return
    flow = (point.speed_rpm, 1e3 * oil.viscosity, 1e9 * oil.pressure_viscosity)
    if isinstance(b, BallBearing):
        grooves = (b.inner_conformity, b.outer_conformity)
        stresses, films = ball_stress(*size, load, *grooves), ball_film(*size, load, *flow, *grooves)
    else:
        lamina, modulus = (
            (*size, b.effective_length_mm / LAMINAE, load),
            1e-9 * reduced_modulus(b.element_material),
        )
        stresses, films = roller_stress(*lamina, modulus), roller_film(*lamina, *flow, modulus)
    left = thermal_factor(
        entraining_speed(1e-3 * size[0], 1e-3 * size[1], point.speed_rpm * math.pi / 30), oil
    )
    for stress, film in zip(stresses, films, strict=True):
        yield Raceway(stress, left * film, film, left * film / b.roughness_um)


def _over_the_cycle(points: Sequence[LoadCase], a1: float) -> dict[str, Any]:
    per_hour = 60 * sum(point.share * point.speed_rpm for point in points)
    lives = {kind: joined(points, [point.lives[kind] for point in points]) for kind in points[0].lives}
    ranges = [point.clearance_mm for point in points]
    loads = [point.equivalent_load_N for point in points]

    def at_clearance(end: int) -> float:
        if not points[0].mounted.clearance.as_made:
            return lives.get("lamina") or lives["reference"]
        return joined(
            points, [p.reference_life_at(ends[end]) for p, ends in zip(points, ranges, strict=True)]
        )

    return {
        "life": {
            kind: Life(*(ratio(share * l10, unit) for share in (1.0, a1) for unit in (1e6, per_hour)))
            for kind, l10 in lives.items()
        },
        "equivalent_load_N": mean_load(points[0].element, loads, revolution_shares(points))
        if loads[1:]
        else loads[0],
        "life_modification_factor": ratio(lives["modified"], lives["basic"]),
        "running_clearance_mm": {
            "min": min(ends.min for ends in ranges),
            "max": max(ends.max for ends in ranges),
        },
        "interference_um": {seat: _interference([p.grips[seat] for p in points]) for seat in points[0].grips},
        "life_at_clearance_h": {
            "min": ratio(at_clearance(0), per_hour),
            "max": ratio(at_clearance(1), per_hour),
        },
    }


def _interference(grips: Sequence[Grip]) -> dict[str, float | None]:
    return {
        "min": grips[0].least_um,
        "max": grips[0].most_um,
        "needed": max((grip.needed_um for grip in grips if grip.needed_um is not None), default=None),
        "allowed": min(grip.allowed_um for grip in grips),
    }


def _duty(points: Sequence[LoadCase]) -> Iterator[DutyPoint]:
    basic, modified = (
        damages(points, [point.lives[kind] for point in points]) for kind in ("basic", "modified")
    )
    for index, point in enumerate(points):
        yield DutyPoint(
            name=point.name,
            time_pct=100 * point.share,
            speed_rpm=point.speed_rpm,
            equivalent_load_N=point.equivalent_load_N,
            viscosity_ratio=point.viscosity_ratio,
            life_modification_factor=point.life_modification_factor,
            damage_pct=ratio(100 * basic[index], sum(basic)) or 0.0,
            modified_damage_pct=ratio(100 * modified[index], sum(modified)) or 0.0,
            running_clearances_mm=point.clearances_mm,
            permissible_axial_load_N=point.permissible_axial_load_N,
            minimum_load_by_maker_N=point.least_loads_N,
        )
