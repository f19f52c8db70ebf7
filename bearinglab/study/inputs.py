"""The given, assumed and unused inputs of a study and of a sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from bearinglab.case.roller_case import Case
from bearinglab.case.usage import REPLACED, Purpose, Usage, usage, usage_by_any_solver
from bearinglab.study.plan import Plan
from bearinglab.study.variants import POINT, variant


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
        return usage(
            case, "simulation", "lamina_life", "study", "points", changes=points + changes, vary=variant
        )

    designs = {**plan.compare, **plan.factors, **bounds}
    found, nominal = varying(plan.uncertain | designs), varying(designs)
    # Released programs read a default that follows an uncertain key among the assumed ones.
    kept = {key: value for key, value in nominal.assumed.items() if key not in found.assumed}
    found = replace(found, dormant=found.dormant | kept)
    # Beside a radial clearance that is left out, a key of [mounting] would choose a group for the baseline.
    inputs = case.inputs()
    assumed, dormant = (
        {key: value for key, value in values.items() if key in inputs or not key.startswith("mounting.")}
        for values in (found.assumed, found.dormant)
    )
    return replace(found, assumed=assumed, dormant=dormant)


def sweep_inputs(case: Case, grid: Mapping[str, Sequence[Any]], life: bool, simulator: str = "") -> Usage:
    """A swept key counts as unused only if no run can feel it. `grid` may have the operating points too."""
    points = [point.changes() for point in case.study.operating_points] if POINT in grid else []
    grid = {key: values for key, values in grid.items() if key != POINT}
    first, last = ({key: values[end] for key, values in grid.items()} for end in (0, -1))
    changes = [first, last]
    for key, values in grid.items():
        ends = values if isinstance(values[0], str) else (min(values), max(values))
        changes += [first | {key: value} for value in ends]
    purposes: list[Purpose] = ["simulation", "lamina_life"] if life else ["simulation"]
    if points:
        changes = [first | point for point in points] + [change | points[0] for change in changes]
        purposes.append("points")
    found = (
        usage_by_any_solver(case, changes)
        if simulator
        else usage(case, *purposes, changes=changes, vary=variant)
    )
    unused = {key: why for key, why in found.unused.items() if why != REPLACED or key not in grid}
    remarks = found.remarks
    if not case.clearance.as_made and not case.thermal.balance and "lubricant.temperature_C" in grid:
        remarks += (
            "The running clearances are held while the temperature is swept. To follow one set of parts, type the "
            "clearances as made, and set clearance.state to 'unmounted'.",
        )
    return replace(found, unused=unused, remarks=remarks)
