"""The given, assumed and unused inputs of a rating."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bearinglab.bearing.duty import LoadCase, points_of
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage, usage


def rating_inputs(case: Case | BallCase) -> Usage:
    """Each assumed value is one that can be typed into the case without changing the rating."""
    inputs, taken = _defaults_taken(case, points_of(case))
    return replace(inputs, assumed={key: values[0] for key, values in taken.items() if len(values) == 1})


def varying_defaults(case: Case | BallCase, points: Sequence[LoadCase]) -> dict[str, list[Any]]:
    """The keys that were left out and follow the operating point, with the values that they take."""
    if len(points) == 1:
        return {}
    return {key: values for key, values in _defaults_taken(case, points)[1].items() if len(values) > 1}


def _defaults_taken(case: Case | BallCase, points: Sequence[LoadCase]) -> tuple[Usage, dict[str, list[Any]]]:
    changes = [point.changes() for point in case.study.operating_points]
    inputs = usage(case, "rating", changes=changes)
    taken: dict[str, list[Any]] = {key: [] for key in inputs.assumed}
    if case.clearance.from_group:
        # A group gives a range of running clearance. That is a result, which no one number replaces.
        taken.pop("clearance.radial_mm", None)
    for point, changed in zip(points, changes or [{}], strict=True):
        there = point.case.inputs()
        for key, values in taken.items():
            value = there.get(key, inputs.assumed[key])
            if key not in changed and value not in values:
                values.append(value)
    return inputs, taken
