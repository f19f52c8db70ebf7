"""The given, assumed and unused inputs of a rating."""

from dataclasses import replace
from typing import Any

from bearinglab.bearing.duty import points_of
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage, usage


def rating_inputs(case: Case | BallCase) -> Usage:
    """Each assumed value is one that can be typed into the case without changing the rating."""
    changes = [point.changes() for point in case.study.operating_points]
    inputs = usage(case, "rating", changes=changes)
    # The points share one mounting, so their own cases have the last word.
    taken: dict[str, list[Any]] = {key: [] for key in (*inputs.assumed, *inputs.following)}
    if case.clearance.from_group:
        # A group gives a range of running clearance. That is a result, which no one number replaces.
        taken.pop("clearance.radial_mm", None)
    for point, changed in zip(points_of(case), changes or [{}], strict=True):
        there = point.case.inputs()
        for key, values in taken.items():
            value = there.get(key, inputs.assumed.get(key))
            if key not in changed and value not in values:
                values.append(value)
    return replace(
        inputs,
        assumed={key: values[0] for key, values in taken.items() if len(values) == 1},
        following=tuple(key for key, values in taken.items() if len(values) > 1),
    )
