"""The given, assumed and unused inputs of a rating."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bearinglab.bearing.duty import LoadCase
from bearinglab.case.ball_case import BallCase
from bearinglab.case.dependencies import keys
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage, usage

_OF_THE_POINTS = keys("mounting", "shaft_interference_mm housing_interference_mm temperature_difference_C")


def rating_inputs(case: Case | BallCase, points: Sequence[LoadCase] = ()) -> Usage:
    """Each assumed value is one that can be typed into the case without changing the rating."""
    inputs = usage(
        case, "rating", "points", changes=[point.changes() for point in case.study.operating_points]
    )
    if case.lubricant.operating_viscosity_cSt:
        inputs = _with_one_oil(inputs, usage(case, "rating"))
    taken: dict[str, list[Any]] = {key: [value] for key, value in inputs.assumed.items()}
    taken |= {key: [] for key in inputs.following}
    if case.clearance.from_group:
        # A group gives a range of running clearance. That is a result, which no one number replaces.
        taken.pop("clearance.radial_mm", None)
    if case.clearance.as_made:
        # The points share one pair of fits, and the network gives each its difference.
        there = [point.mounted.inputs() for point in points]
        for key in taken.keys() & _OF_THE_POINTS:
            taken[key] = [
                each[key] for index, each in enumerate(there) if not index or each[key] != there[0][key]
            ]
    return replace(
        inputs,
        assumed={key: values[0] for key, values in taken.items() if len(values) == 1},
        following=tuple(key for key, values in taken.items() if len(values) != 1),
    )


def _with_one_oil(inputs: Usage, own: Usage) -> Usage:
    """An operating viscosity fixes the oil at the case's own temperature, whatever the points' may be."""
    fixed = keys("lubricant", "temperature_C viscosity_40C_cSt viscosity_100C_cSt")
    return replace(
        inputs,
        given=inputs.given | {key: own.given[key] for key in fixed if key in own.given},
        assumed=inputs.assumed | {key: own.assumed[key] for key in fixed if key in own.assumed},
        unused={key: why for key, why in inputs.unused.items() if key not in fixed or key in own.unused},
        following=tuple(key for key in inputs.following if key not in fixed),
    )
