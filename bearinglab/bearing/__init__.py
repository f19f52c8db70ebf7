"""Published formulas, one function each, and the rating that joins them.

The formulas take numbers, lists or arrays, in the units that their arguments' names end in.
"""

from bearinglab.bearing.capacity import (
    ball_capacity,
    ball_static_capacity,
    fatigue_limit,
    minimum_load,
    roller_capacity,
    roller_static_capacity,
)
from bearinglab.bearing.catalogue_method import (
    basic_life,
    equivalent_load,
    life_modification_factor,
    mean_load,
    reliability_factor,
    static_equivalent_load,
    viscosity_ratio,
)
from bearinglab.bearing.friction import palmgren_friction, reference_speed, skf_friction
from bearinglab.bearing.kinematics import defect_frequencies
from bearinglab.bearing.rating import rate
from bearinglab.bearing.results import Rating
from bearinglab.bearing.selection import Selection, select_fits
from bearinglab.bearing.statics import ball_loads, roller_loads
from bearinglab.bearing.stress_and_film import ball_film, ball_stress, roller_film, roller_stress
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case

__all__ = [
    "BallCase", "Case", "Rating", "Selection", "ball_capacity", "ball_film", "ball_loads", "ball_static_capacity",
    "ball_stress", "basic_life", "defect_frequencies", "equivalent_load", "fatigue_limit", "life_modification_factor",
    "mean_load", "minimum_load", "palmgren_friction", "rate", "reference_speed", "reliability_factor",
    "roller_capacity", "roller_film", "roller_loads", "roller_static_capacity", "roller_stress", "select_fits",
    "skf_friction", "static_equivalent_load", "viscosity_ratio",
]  # fmt: skip
