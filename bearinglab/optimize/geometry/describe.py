"""A design in the terms that an engineer reads: its figures, margins and sensitivities."""

import math
from collections.abc import Iterator

import numpy as np

from bearinglab.bearing.capacity import ball_static_capacity
from bearinglab.bearing.conformity import conformity_factors
from bearinglab.optimize.geometry.balls import assembly_angle
from bearinglab.optimize.geometry.results import Design, Margin, Sensitivity
from bearinglab.optimize.geometry.rollers import RollerSpace
from bearinglab.optimize.geometry.space import Array, GeometrySpace
from bearinglab.standards.load_ratings import roller_static_capacity

_BINDING_SLACK = 1e-4


def describe(space: GeometrySpace, row: Array) -> Design:
    """The dimensions of a design and its nominal figures."""
    parts, catalogue = space.parts(row), space.problem.envelope.catalogue_capacity_N
    capacity, (inner, outer) = space.capacity(parts), space.films(parts)
    figures = {
        **dict(zip(space.dimensions, row[1:], strict=True)),
        "dynamic_capacity_N": capacity,
        "min_film_um": min(inner, outer),
        "inner_film_um": inner,
        "outer_film_um": outer,
        "capacity_variation_pct": 100 * space.variation(space.capacity, parts) / capacity,
        "film_variation_pct": 100 * space.variation(space.least_film, parts) / min(inner, outer),
        "gap_mm": parts.gap,
        "inner_ring_thickness_mm": parts.inner_ring,
        "outer_ring_thickness_mm": parts.outer_ring,
        **_own_figures(space, row),
    }
    return {
        space.count_name: int(row[0]),
        **{key: float(value) for key, value in figures.items()},
        "life_over_catalogue": float(capacity / catalogue) ** space.life_exponent if catalogue else None,
    }


def _own_figures(space: GeometrySpace, row: Array) -> dict[str, float]:
    count, pitch, diameter, *others = row.tolist()
    if isinstance(space, RollerSpace):
        length = others[0] + 2 * space.problem.limits.roller_corner_mm
        return {
            "roller_length_mm": length,
            "flange_width_mm": (space.problem.envelope.width_mm - length) / 2,
            "static_capacity_N": roller_static_capacity(pitch, diameter, count, others[0]),
        }
    factors = conformity_factors(pitch, diameter, *others)
    return {
        "assembly_angle_deg": math.degrees(assembly_angle(space.parts(row))),
        "static_capacity_N": ball_static_capacity(pitch, diameter, count, *others),
        "life_factor_lundberg_palmgren": factors.lundberg_palmgren,
        "life_factor_zaretsky": factors.zaretsky,
    }


def margins(space: GeometrySpace, row: Array) -> Iterator[Margin]:
    """Every constraint, whether on or off."""
    active = iter(zip(space.margins(row[None])[0].tolist(), space.slack(row[None])[0].tolist(), strict=True))
    for rule in space.rules:
        margin, slack = next(active) if rule.margin else (None, math.inf)
        yield Margin(rule.number, rule.name, rule.meaning, margin, rule.unit, slack < _BINDING_SLACK)


def sensitivities(space: GeometrySpace, row: Array) -> Iterator[Sensitivity]:
    """Slopes at the design, with the count and the other dimensions held."""
    parts, sizes = space.parts(row), row[1:]
    capacity, film = (
        1e4 * space.effects(measure, parts, 1e-4 * sizes) / measure(parts)
        for measure in (space.capacity, space.least_film)
    )
    share_pct = 100 * space.tolerances / sizes
    table = np.column_stack([capacity, film, space.tolerances, capacity * share_pct, film * share_pct])
    for name, figures in zip(space.dimensions, (table + 0.0).tolist(), strict=True):
        yield Sensitivity(name, *figures)
