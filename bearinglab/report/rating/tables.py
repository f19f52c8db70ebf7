"""A rating as tables, for the terminal and the page alike."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import astuple
from typing import Any

from bearinglab.bearing import BallCase, Case, Rating
from bearinglab.bearing.friction import estimates_W
from bearinglab.bearing.least_load import MAKERS
from bearinglab.bearing.results import load_cases
from bearinglab.report.heat.tables import TitledTable, service_tables, steps_table
from bearinglab.standards.load_ratings import groove_capacity

_LIVES = {
    "basic": "basic (ISO 281)",
    "modified": "modified (ISO 281)",
    "lamina": "lamina (ISO/TS 16281)",
    "reference": "ball by ball (ISO/TS 16281)",
    "lundberg_palmgren": "with conformity (Lundberg-Palmgren)",
    "zaretsky": "with conformity (Zaretsky)",
}
_FIGURE = ["figure", "value", "unit"]
_DUTY = ["point", "time, %", "r/min", "P, N", "kappa", "a_ISO", "damage, %", "modified damage, %"]
_ORIGINS = {"given": "given", "computed": "{}", "guessed": "{}, guessed internals"}


def input_rows(values: Mapping[str, Any], digits: int = 9) -> Iterator[list[str]]:
    """Keys and values as text. Each operating point has a row."""
    for key, value in values.items():
        if key == "study.operating_points":
            for number, point in enumerate(value, 1):
                given = point.model_dump(exclude_unset=True).items()
                yield [f"operating point {number}", ", ".join(f"{k} = {_exact(v)}" for k, v in given)]
        else:
            yield [key, _exact(value, digits)]


def _exact(value: Any, digits: int = 9) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(_exact(item, digits) for item in value)}]"
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)


def rating_tables(case: Case | BallCase, rating: Rating) -> Iterator[TitledTable]:
    """What holds for the whole duty first, and then the bearing under its heaviest load."""
    element = "ball" if rating.conformity else "roller"
    at = "" if rating.heaviest_point is None else f" ({rating.duty[rating.heaviest_point].name})"
    yield "Capacity", _FIGURE, _capacity(case, rating)
    yield _life(rating)
    if rating.duty:
        yield (
            "Duty cycle, by Miner's rule",
            _DUTY,
            [list(astuple(point))[: len(_DUTY)] for point in rating.duty],
        )
        losses = [[point.name, *estimates_W(point.case).values()] for point in load_cases(rating)]
        yield "Power loss at each point", ["point", "Palmgren, W", "SKF, W"], losses
        yield _load_limits(rating)
    yield from _in_service(rating, at)
    if factors := rating.conformity:
        names = ("inner race", "outer race", "bearing, Lundberg-Palmgren", "bearing, Zaretsky")
        values = (factors.inner, factors.outer, factors.lundberg_palmgren, factors.zaretsky)
        rows = [list(row) for row in zip(names, values, strict=True)]
        yield "Life over that with conformities of 0.52", ["part", "factor"], rows
    yield f"Load, oil and friction{at}", _FIGURE, _running(case, rating)
    loads = rating.roller_loads_N
    yield (
        f"Loads at rest{at}: {sum(load > 0 for load in loads)} of {len(loads)} {element}s carry load",
        [element, "angle, deg", "load, N"],
        [[index, 360 * index / len(loads), load] for index, load in enumerate(loads) if load > 0],
    )
    yield (
        f"Most heavily loaded contact{at}",
        ["raceway", "stress, MPa", "film, um", "isothermal film, um", "lambda"],
        [["inner", *astuple(rating.inner_raceway)], ["outer", *astuple(rating.outer_raceway)]],
    )
    yield f"Stiffness at rest{at}", _FIGURE, _stiffness(rating)
    labels = (
        "cage (FTF)",
        f"{element} spin (BSF)",
        "outer raceway defect (BPFO)",
        "inner raceway defect (BPFI)",
    )
    pairs = zip((*labels, f"{element} defect (2 BSF)"), astuple(rating.frequencies), strict=True)
    yield (
        f"Frequencies in pure rolling{at}",
        ["source", "Hz", "1/min"],
        [[name, f, 60 * f] for name, f in pairs],
    )


def _capacity(case: Case | BallCase, rating: Rating) -> list[list[Any]]:
    dynamic, static = (_ORIGINS[origin] for origin in rating.capacity_origin.values())
    limit = "given" if case.bearing.fatigue_limit_N else "from C0"
    reference = "given" if case.bearing.reference_speed_rpm else f"ISO 15312, series {case.bearing.series}"
    rows: list[list[Any]] = [
        [f"dynamic capacity C ({dynamic.format('ISO 281')})", rating.dynamic_capacity_N, "N"],
        [f"static capacity C0 ({static.format('ISO 76')})", rating.static_capacity_N, "N"],
        [f"fatigue limit Cu ({limit})", rating.fatigue_limit_N, "N"],
        ["static safety C0 / P0", rating.static_safety, ""],
        [f"reference speed ({reference})", rating.reference_speed_rpm, "r/min"],
    ]
    if rating.conformity and rating.groove_capacity_N:
        # The papers' formula has a lower constant than the standard's, so only its ratio compares with C.
        size = (case.bearing.pitch_diameter_mm, case.bearing.element_diameter_mm, len(rating.roller_loads_N))
        credit = 100 * (rating.groove_capacity_N / float(groove_capacity(*size)) - 1)
        if credit > 0.005:
            rows.append(["gain in C from tight grooves, which ISO 281 leaves out", credit, "%"])
    return rows


def _running(case: Case | BallCase, rating: Rating) -> list[list[Any]]:
    point = load_cases(rating)[rating.heaviest_point or 0]
    rows: list[list[Any]] = [
        ["equivalent load P", point.equivalent_load_N, "N"],
        ["minimum load (common rule)", rating.minimum_load_N, "N"],
        *([f"minimum load ({MAKERS[maker]})", least, "N"] for maker, least in point.least_loads_N.items()),
        [
            f"viscosity at {point.case.lubricant.temperature_C:.4g} C",
            1e6 * point.case.lubricant.kinematic_viscosity,
            "cSt",
        ],
        ["viscosity ratio kappa", rating.viscosity_ratio, ""],
        ["life modification factor a_ISO", point.life_modification_factor, ""],
        ["power loss in an oil bath (Palmgren)", rating.estimates_W["palmgren"], "W"],
        ["power loss without oil drag (SKF)", rating.estimates_W["skf"], "W"],
    ]
    if case.clearance.as_made:
        rows.insert(1, ["running clearance, middle of its range", point.case.clearance.radial_mm, "mm"])
    if limits := point.axial_load_limits_N:
        cause = min(limits, key=limits.__getitem__)
        rows.insert(1, [f"permissible axial load (Schaeffler, by {cause})", limits[cause], "N"])
    elif point.axial_load_N:
        rows[1:1] = [
            ["static equivalent load P0", point.static_load_N, "N"],
            ["mean contact angle", math.degrees(point.rest.contact_angle), "deg"],
        ]
    return rows


def _load_limits(rating: Rating) -> TitledTable:
    points = load_cases(rating)
    headings = ["point", "Fr, N", *(f"minimum by {name}, N" for name in MAKERS.values())]
    rows = [[p.name, p.case.operation.radial_load_N, *p.least_loads_N.values()] for p in points]
    if points[0].axial_load_limits_N:
        headings += ["Fa, N", "permissible, N"]
        for row, point in zip(rows, points, strict=True):
            row += [point.axial_load_N, point.permissible_axial_load_N]
    return "Loads and their limits at each point", headings, rows


def _in_service(rating: Rating, at: str) -> Iterator[TitledTable]:
    points = load_cases(rating)
    heaviest = points[rating.heaviest_point or 0]
    mounted = heaviest.mounted
    if rating.balances:
        fields = {point.name: point.balance.as_dict() for point in points if point.balance}
        yield from service_tables(fields, ball=heaviest.element == "ball")
    elif len({point.case.clearance.radial_mm for point in points}) > 1:
        yield from service_tables(
            {point.name: {"running_clearances_mm": point.clearances_mm} for point in points}
        )
    if mounted.clearance.as_made:
        group = f", group {mounted.clearance.group}" if mounted.clearance.from_group else ""
        differences = [end for point in points for end in point.mounted.mounting.temperature_difference_C]
        yield (
            "Radial clearance, with every tolerance at its worst" + (" (all points)" if at else ""),
            ["figure", "least", "most", "unit"],
            [
                [f"unmounted{group}", *mounted.made_clearance_mm(), "mm"],
                ["inner ring above outer ring", round(min(differences), 1), round(max(differences), 1), "K"],
                ["running", *(round(end, 4) for end in rating.running_clearance_mm.values()), "mm"],
                ["life there (ISO/TS 16281)", *rating.life_at_clearance_h.values(), "h"],
            ],
        )
        yield (
            "Interference, as gauged at 20 C" + (" (all points)" if at else ""),
            ["seat", "least, um", "most, um", "needed against creep, um", "allowed by stress, um"],
            [
                [seat, *(um and round(um, 1) for um in figures.values())]
                for seat, figures in rating.interference_um.items()
            ],
        )
    if heaviest.steps_mm:
        yield steps_table(heaviest.steps_mm, at)


def _life(rating: Rating) -> TitledTable:
    title, names = "Life", ["L10"]
    if rating.reliability_pct != 90:
        title += f", with a1 = {rating.reliability_factor:.3g} for {rating.reliability_pct:g} % reliability"
        names.append(f"L{100 - rating.reliability_pct:g}")
    headings = [f"{name}, {unit}" for name in names for unit in ("million rev", "h")]
    labels = dict(_LIVES)
    if load_cases(rating)[0].mounted.lubricant.guessed:
        labels["modified"] = "modified (ISO 281, guessed oil)"
    rows = [[labels[kind], *astuple(life)[: len(headings)]] for kind, life in rating.life.items()]
    return title, ["method", *headings], rows


def _stiffness(rating: Rating) -> list[list[Any]]:
    rows: list[list[Any]] = [
        ["along the load", rating.radial_stiffness_N_per_um, "N/um"],
        ["across the load", rating.cross_stiffness_N_per_um, "N/um"],
        ["displacement from the centre", rating.radial_displacement_um, "um"],
    ]
    if rating.tilting_moment_Nm:
        rows.append(["moment against the misalignment", rating.tilting_moment_Nm, "N m"])
    return rows
