"""Cylindrical roller bearings, after Gaurav et al. 2021, with the bounds of Koneru et al. as an option."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bearinglab.bearing.raceways import roller_films
from bearinglab.optimize.geometry.problems import RollerProblem
from bearinglab.optimize.geometry.space import (
    SMALLEST_MM,
    Constraint,
    GeometrySpace,
    Parts,
    cage_bar_constraint,
)
from bearinglab.standards.load_ratings import ROLLER_LIFE_EXPONENT, roller_capacity


class RollerSpace(GeometrySpace):
    count_name = "rollers"
    dimensions = ("pitch_diameter_mm", "roller_diameter_mm", "effective_length_mm")
    least_count = 3
    life_exponent = ROLLER_LIFE_EXPONENT
    problem: RollerProblem

    def __init__(self, problem: RollerProblem) -> None:
        self.problem = problem
        rules = [*self._paper_rules(), *self._variation_rules(), *self._making_rules()]
        super().__init__(problem, rules + (_KONERU_RULES if problem.limits.rules == "koneru" else []))

    def capacity(self, parts: Parts) -> Any:
        bm = self.problem.search.rating_factor_bm
        return roller_capacity(parts.safe_pitch, parts.diameter, parts.count, _length(parts), bm)

    def films(self, parts: Parts) -> tuple[Any, Any]:
        inner, outer = roller_films(
            1e-3 * parts.safe_pitch,
            1e-3 * parts.diameter,
            1e3 * self._load(parts) / _length(parts),
            self.problem.operation.inner_speed_rpm * math.pi / 30,
            self.problem.lubricant,
        )
        return 1e6 * inner, 1e6 * outer

    def _other_bounds(self, wide: bool) -> list[tuple[float, float]]:
        width = self.problem.envelope.width_mm
        shortest = max(0.06 * width, SMALLEST_MM)
        return [(shortest, max(shortest, width * (1.0 if wide else self.problem.limits.width_ratio)))]

    def _load(self, p: Parts) -> Any:
        """Stribeck's estimate of the largest roller load."""
        return 5 * self.problem.operation.radial_load_N / p.count

    def _half_width(self, p: Parts, side: int) -> Any:
        """Of the contact with the inner (side -1) or the outer raceway (+1), for steel."""
        curvature = 2 / p.diameter - side * 2 / (p.safe_pitch + side * p.diameter)
        return 3.35e-3 * np.sqrt(self._load(p) / (_length(p) * curvature))

    def _stress(self, p: Parts, side: int) -> Any:
        return 2 * self._load(p) / (np.pi * _length(p) * self._half_width(p, side))

    def _paper_rules(self) -> list[Constraint]:
        limits, envelope = self.problem.limits, self.problem.envelope
        outer, inner, safe = envelope.outer_chamfer_mm, envelope.inner_chamfer_mm, limits.safe_stress_MPa
        within_stress = (
            "the {} raceway's stress under operation.radial_load_N is within limits.safe_stress_MPa"
        )

        def smallest(p: Parts) -> Any:
            return 268.71 * np.sqrt(self._load(p)) / safe

        def largest(p: Parts) -> Any:
            return p.section - outer - inner

        def offset(p: Parts) -> Any:
            return 2 * limits.pitch_offset_ratio * p.mean_diameter

        # fmt: off
        return [
            Constraint(1, "pitch_above_bore", "mm", "the pitch circle clears the bore and its chamfer",
                lambda p: p.pitch - p.bore - 2 * inner),
            Constraint(2, "pitch_below_outside", "mm", "the pitch circle clears the outside and its chamfer",
                lambda p: p.outside - 2 * outer - p.pitch),
            Constraint(3, "roller_carries_load", "mm", "the roller is thick enough for operation.radial_load_N",
                lambda p: p.diameter - smallest(p)),
            Constraint(4, "roller_fits_section", "mm", "the roller fits between the chamfers",
                lambda p: largest(p) - p.diameter),
            Constraint(5, "fewest_rollers", "count", "at least as many rollers as the largest would put round the bore",
                lambda p: p.count - np.pi * (p.bore + 2 * inner) / largest(p)),
            Constraint(6, "most_rollers", "count",
                "at most as many rollers as the smallest would put round the outside",
                lambda p: np.pi * (p.outside - 2 * outer) / smallest(p) - p.count),
            Constraint(7, "smallest_roller", "mm", "the roller takes at least limits.min_diameter_ratio of the section",
                lambda p: p.diameter - limits.min_diameter_ratio * p.section),
            Constraint(8, "largest_roller", "mm", "the roller takes at most limits.max_diameter_ratio of the section",
                lambda p: limits.max_diameter_ratio * p.section - p.diameter),
            Constraint(9, "smallest_pitch", "mm",
                "the pitch diameter is within limits.pitch_offset_ratio below the mean",
                lambda p: p.pitch - p.mean_diameter + offset(p)),
            Constraint(10, "largest_pitch", "mm",
                "the pitch diameter is within limits.pitch_offset_ratio above the mean",
                lambda p: p.mean_diameter + offset(p) - p.pitch),
            Constraint(11, "outer_ring_thickness", "mm", "the outer ring is limits.outer_ring_ratio of a roller thick",
                lambda p: p.outer_ring - limits.outer_ring_ratio * p.diameter),
            Constraint(12, "outer_ring_chamfer", "mm", "the outer ring is twice envelope.outer_chamfer_mm thick",
                lambda p: p.outer_ring - 2 * outer),
            Constraint(13, "inner_ring_thickness", "mm", "the inner ring is at least as thick as the outer",
                lambda p: p.inner_ring - p.outer_ring),
            Constraint(14, "inner_contact_stress", "MPa", within_stress.format("inner"),
                lambda p: safe - self._stress(p, -1)),
            Constraint(15, "outer_contact_stress", "MPa", within_stress.format("outer"),
                lambda p: safe - self._stress(p, +1)),
            Constraint(16, "roller_gap", "deg", "the rollers are limits.min_roller_gap_deg apart",
                lambda p: 360 / p.count - np.degrees(p.element_angle) - limits.min_roller_gap_deg),
            Constraint(17, "roller_length", "mm", "the effective length is at most limits.width_ratio of the width",
                lambda p: limits.width_ratio * p.width - _length(p)),
            Constraint(18, "roller_within_chamfers", "mm", "the roller ends inside envelope.outer_chamfer_mm",
                lambda p: p.width - _length(p) - 2 * limits.roller_corner_mm - 2 * outer),
            Constraint(19, "shear_depth", "mm", "the outer ring is three times as thick as its peak shear is deep",
                lambda p: p.outer_ring - 3 * 0.626 * self._half_width(p, +1)),
        ]
        # fmt: on

    def _variation_rules(self) -> list[Constraint]:
        def rule(number: int, name: str, measure: Callable[[Parts], Any], end: str) -> Constraint:
            key = f"{end}_{name.split('_')[-1]}_variation_pct"
            limit, sign = getattr(self.problem.limits, key), 1 if end == "min" else -1

            def margin(p: Parts) -> Any:
                return sign * (100 * self.variation(measure, p) / measure(p) - limit)

            word = "least" if end == "min" else "most"
            meaning = f"the {name.replace('_', ' ')} varies by at {word} limits.{key}"
            return Constraint(number, f"{word}_{name}_variation", "pct", meaning, margin if limit else None)

        measures: dict[str, Callable[[Parts], Any]] = {
            "capacity": self.capacity,
            "inner_film": lambda p: self.films(p)[0],
            "outer_film": lambda p: self.films(p)[1],
        }
        pairs = [(name, end) for name in measures for end in ("min", "max")]
        return [rule(number, name, measures[name], end) for number, (name, end) in enumerate(pairs, start=20)]

    def _making_rules(self) -> list[Constraint]:
        least, corner = self.problem.limits.min_flange_width_mm, self.problem.limits.roller_corner_mm
        meaning = "each flange is limits.min_flange_width_mm wide"
        margin = (lambda p: (p.width - _length(p)) / 2 - corner - least) if least else None
        longest = self.problem.limits.max_length_ratio
        slender = "the effective length is at most limits.max_length_ratio diameters"
        return [
            cage_bar_constraint(self.problem),
            Constraint(None, "flange_width", "mm", meaning, margin),
            Constraint(
                None, "roller_slenderness", "mm", slender, lambda p: longest * p.diameter - _length(p)
            ),
        ]


def _length(parts: Parts) -> Any:
    return parts.others[0]


# The paper prints its bounds for one bearing only. They follow from the tight ends of the constants'
# ranges: e = 0.03, K_Dmax = 0.6, and K_Dmin = 0.5 under an outer ring of epsilon = 0.4.
# fmt: off
_KONERU_RULES = [
    Constraint(None, "koneru_smallest_pitch", "mm",
        "the pitch diameter is above the outside diameter less 0.9 sections",
        lambda p: p.pitch - p.outside + 0.9 * p.section),
    Constraint(None, "koneru_largest_pitch", "mm", "the pitch diameter is below 1.06 mean diameters",
        lambda p: 1.06 * p.mean_diameter - p.pitch),
    Constraint(None, "koneru_smallest_roller", "mm", "the roller fills the room that the largest pitch diameter leaves",
        lambda p: p.diameter - (p.outside - 1.06 * p.mean_diameter) / 1.6),
    Constraint(None, "koneru_largest_roller", "mm", "the roller takes at most 0.6 of the section",
        lambda p: 0.6 * p.section - p.diameter),
    Constraint(None, "koneru_full_complement", "count", "no further roller fits",
        lambda p: p.count + 1 - 2 * np.pi / p.element_angle),
]
# fmt: on
