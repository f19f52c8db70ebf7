"""Deep-groove ball bearings, after Rana et al. 2019 and Panda et al."""

import math
from typing import Any

import numpy as np

from bearinglab.bearing.raceways import ball_films
from bearinglab.optimize.geometry.problems import BallProblem
from bearinglab.optimize.geometry.space import Constraint, GeometrySpace, Parts, cage_bar_constraint
from bearinglab.standards.load_ratings import BALL_LIFE_EXPONENT, groove_capacity


class BallSpace(GeometrySpace):
    count_name = "balls"
    dimensions = ("pitch_diameter_mm", "ball_diameter_mm", "inner_conformity", "outer_conformity")
    least_count = 4
    life_exponent = BALL_LIFE_EXPONENT
    problem: BallProblem

    def __init__(self, problem: BallProblem) -> None:
        limits = problem.limits

        def offset(p: Parts) -> Any:
            return 2 * limits.pitch_offset_ratio * p.mean_diameter

        # fmt: off
        rules = [
            Constraint(1, "assembly_angle", "count", "the balls can be fed in between the offset rings",
                lambda p: 1 + assembly_angle(p) / p.element_angle - p.count),
            Constraint(2, "smallest_ball", "mm", "the ball takes at least limits.min_diameter_ratio of the section",
                lambda p: p.diameter - limits.min_diameter_ratio * p.section),
            Constraint(3, "largest_ball", "mm", "the ball takes at most limits.max_diameter_ratio of the section",
                lambda p: limits.max_diameter_ratio * p.section - p.diameter),
            Constraint(4, "smallest_pitch", "mm",
                "the pitch diameter is within limits.pitch_offset_ratio below the mean",
                lambda p: p.pitch - p.mean_diameter + offset(p)),
            Constraint(5, "largest_pitch", "mm",
                "the pitch diameter is within limits.pitch_offset_ratio above the mean",
                lambda p: p.mean_diameter + offset(p) - p.pitch),
            Constraint(6, "inner_ring_thickness", "mm", "the inner ring is at least as thick as the outer",
                lambda p: p.inner_ring - p.outer_ring),
            Constraint(7, "outer_ring_thickness", "mm", "the outer ring is limits.outer_ring_ratio of a ball thick",
                lambda p: p.outer_ring - limits.outer_ring_ratio * p.diameter),
            Constraint(8, "ball_within_width", "mm", "the ball takes at most limits.width_ratio of the width",
                lambda p: limits.width_ratio * p.width - p.diameter),
            Constraint(None, "ball_gap", "mm", "the balls do not touch once they are spread", lambda p: p.gap),
            cage_bar_constraint(problem),
        ]
        # fmt: on
        super().__init__(problem, rules)

    def capacity(self, parts: Parts) -> Any:
        inner, outer = parts.others
        bm = self.problem.search.rating_factor_bm
        return groove_capacity(parts.safe_pitch, parts.diameter, parts.count, inner, outer, bm)

    def films(self, parts: Parts) -> tuple[Any, Any]:
        inner, outer = ball_films(
            1e-3 * parts.safe_pitch,
            1e-3 * parts.diameter,
            (parts.others[0], parts.others[1]),
            5 * self.problem.operation.radial_load_N / parts.count,
            self.problem.operation.inner_speed_rpm * math.pi / 30,
            self.problem.lubricant,
        )
        return 1e6 * inner, 1e6 * outer

    def _other_bounds(self, wide: bool) -> list[tuple[float, float]]:
        limits = self.problem.limits
        return [
            (limits.min_inner_conformity, limits.max_inner_conformity),
            (limits.min_outer_conformity, limits.max_outer_conformity),
        ]


def assembly_angle(p: Parts) -> Any:
    """The arc over which balls fit while the inner ring is pushed aside, in rad (Rana et al., eqs. 6 and 7)."""
    ring = (p.section - p.diameter) / 2
    # The paper's triangle has two equal sides, which shortens its law of cosines to this.
    return 2 * np.pi - 2 * np.arccos(np.clip((p.section - 3 * ring) / (p.bore + 2 * ring), -1, 1))
