"""The given, assumed and unused inputs of a study and of a sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from bearinglab.case.roller_case import Case
from bearinglab.case.usage import REPLACED, Purpose, Usage, usage, usage_by_any_solver
from bearinglab.study.plan import Plan
from bearinglab.study.variants import variant


def study_inputs(case: Case, plan: Plan) -> Usage:
    """A factor that no run can feel counts as unused. The defaults of [study] are in `plan.assumed`."""
    if plan.simulator:
        return usage_by_any_solver(case, [{}])
    points = [point.changes() for point in plan.operating_points]
    bounds = {key: (bound.least, bound.most) for key, bound in plan.bounds.items()}

    def varying(ranges: Mapping[str, Sequence[float]]) -> Usage:
        changes = [
            points[0] | {key: values[end]} for key, values in ranges.items() if values for end in (0, -1)
        ]
        if plan.compare:  # It starts from the case's own operating point.
            changes.append({})
        return usage(case, "simulation", "lamina_life", "study", changes=points + changes, vary=variant)

    designs = {**plan.compare, **plan.factors, **bounds}
    found, nominal = varying(plan.uncertain | designs), varying(designs)
    # Released programs read a default that follows an uncertain key among the assumed ones.
    kept = {key: value for key, value in nominal.assumed.items() if key not in found.assumed}
    return replace(found, dormant=found.dormant | kept)


def sweep_inputs(case: Case, grid: Mapping[str, Sequence[Any]], life: bool, simulator: str = "") -> Usage:
    """A swept key counts as unused only if no run can feel it."""
    first, last = ({key: values[end] for key, values in grid.items()} for end in (0, -1))
    changes = [first, last]
    for key, values in grid.items():
        ends = values if isinstance(values[0], str) else (min(values), max(values))
        changes += [first | {key: value} for value in ends]
    purposes: list[Purpose] = ["simulation", "lamina_life"] if life else ["simulation"]
    found = (
        usage_by_any_solver(case, changes)
        if simulator
        else usage(case, *purposes, changes=changes, vary=variant)
    )
    return replace(found, unused={key: why for key, why in found.unused.items() if why != REPLACED})
