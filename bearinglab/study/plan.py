"""The [study] table with its defaults worked out, and checked against the case before anything runs."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from bearinglab.bearing.points import naming
from bearinglab.case.roller_case import Case
from bearinglab.case.study import OperatingPoint
from bearinglab.dynamics.simulator import DYNAMIC_MODEL, Simulator
from bearinglab.errors import InputError
from bearinglab.runs.runner import MOST_RUNS
from bearinglab.study.bounds import (
    GIVEN,
    Bound,
    bounds_of,
    check_bounds,
    clearance_bounds,
    levels_within_bounds,
)
from bearinglab.study.composite import Layout, region_runs
from bearinglab.study.estimates import Goal
from bearinglab.study.limits import SKIDDING, Limit, limits_of
from bearinglab.study.production import OrdinaryProduction, Scatter
from bearinglab.study.responses import check_responses, closed_forms
from bearinglab.study.uncertain import ranges_of
from bearinglab.study.variants import LOAD, SPEED, at_point, check_numeric, describe, variant

# The fewest runs that give a useful interval.
COMPARE_REPLICATES = 3
TRIAL_RUNS = 3
# The map's runs for each factor: ten is the usual rule for a Gaussian process, and two batches follow.
FIRST_BATCH, LATER_BATCH = 10, 4
# Three basins, and five moves among them.
_USUAL_REGIONS = 8
_MOST_COMPARED = 200


@dataclass(frozen=True)
class Plan:
    """What a study does. `assumed` holds the keys of the [study] table that were not given.

    A study of format version 1 has none of the fields that follow it, and one of version 2 no `scatter`.
    """

    factors: dict[str, tuple[float, float]]
    responses: dict[str, Goal]
    design: str
    replicates: int
    confirmations: int
    refinement_runs: int
    operating_points: tuple[OperatingPoint, ...]
    combine: Literal["mean", "worst"]
    compare: dict[str, tuple[float, ...]]
    assumed: dict[str, Any]
    bounds: dict[str, Bound] = field(default_factory=dict)
    limits: tuple[Limit, ...] = ()
    uncertain: dict[str, tuple[float, float]] = field(default_factory=dict)
    uncertain_samples: int = 0
    most_confirmations: int = 0
    simulator: str = ""  # the name of a user's own
    scatter: dict[str, Scatter] = field(default_factory=dict)
    life_weight: float = 0.0


def make_plan(case: Case, simulator: Simulator = DYNAMIC_MODEL) -> tuple[Plan, Layout]:
    """The plan and its design, or an InputError if any run that it needs would be impossible."""
    table, given = case.study, case.study.model_fields_set
    check_responses(table.minimize, simulator.responses, "study.minimize")
    check_responses(table.maximize, simulator.responses, "study.maximize")
    responses: dict[str, Goal] = dict.fromkeys(table.minimize, "minimize")
    responses.update(dict.fromkeys(table.maximize, "maximize"))
    points = table.operating_points or (OperatingPoint(),)
    _check_operating_points(case, points, responses)
    _check_factors(case, points)
    case = _without_default_bounds(case, points, tuple(responses))
    layout = _first_design(case, points, tuple(responses))
    count, uncertain = len(layout.levels), ranges_of(case, layout)
    usual_budget = TRIAL_RUNS + (FIRST_BATCH + 2 * LATER_BATCH) * count + _USUAL_REGIONS * region_runs(count)
    plan = Plan(
        factors=dict(layout.levels),
        responses=responses,
        design=table.design,
        replicates=table.replicates,
        confirmations=table.confirmations,
        refinement_runs=table.refinement_runs if "refinement_runs" in given else usual_budget,
        operating_points=points,
        combine=table.combine,
        compare=table.compare if "compare" in given else _usual_comparison(case, layout),
        assumed={},
        bounds=bounds_of(case, layout),
        limits=limits_of(case, points, simulator.responses),
        uncertain=uncertain,
        uncertain_samples=(table.uncertain_samples or max(24, 3 * len(uncertain))) if uncertain else 0,
        most_confirmations=table.most_confirmations,
        simulator=simulator.name,
        life_weight=table.life_weight,
    )
    _check_comparison(case, plan)
    _check_size(plan, len(layout.points))
    return replace(plan, assumed=_assumed(case, plan), scatter=production_of(case, plan).scatter), layout


def production_of(case: Case, plan: Plan) -> OrdinaryProduction:
    pocket = plan.bounds.get("clearance.pocket_mm") or clearance_bounds(case)["clearance.pocket_mm"]
    least = min(pocket.least, case.clearance.pocket_mm)
    return OrdinaryProduction(variant(case, {}), plan.operating_points, least)


def _first_design(case: Case, points: tuple[OperatingPoint, ...], responses: tuple[str, ...]) -> Layout:
    table = case.study
    levels = levels_within_bounds(case, table.factors or _usual_factors(case))
    check_bounds(case)
    layout = Layout(case, levels, table.design, points, responses, table.bounds)
    if not table.factors:
        layout = layout.narrowed() or layout
    layout.check()
    return layout


def _without_default_bounds(
    case: Case, points: tuple[OperatingPoint, ...], responses: tuple[str, ...]
) -> Case:
    """A bound of the user's also confines the first design. One that only repeats the default must not."""
    if not case.study.bounds:
        return case
    free = case.with_values({"study.bounds": {}})
    try:
        defaults = bounds_of(free, _first_design(free, points, responses))
    except InputError:  # It is the given bounds that make the design possible.
        return case
    usual = {key: (bound.least, bound.most) for key, bound in defaults.items()}
    own = {key: ends for key, ends in case.study.bounds.items() if ends != usual.get(key)}
    return case.with_values({"study.bounds": own})


def _assumed(case: Case, plan: Plan) -> dict[str, Any]:
    values = {
        "factors": plan.factors,
        "minimize": case.study.minimize,
        "design": plan.design,
        "replicates": plan.replicates,
        "confirmations": plan.confirmations,
        "most_confirmations": plan.most_confirmations,
        "refinement_runs": plan.refinement_runs,
        "slip_limit_pct": case.study.slip_limit_pct,
        "life_loss_pct": case.study.life_loss_pct,
        "life_weight": plan.life_weight,
        "uncertain_samples": plan.uncertain_samples,
        "compare": plan.compare,
    } | ({"combine": plan.combine} if len(plan.operating_points) > 1 else {})
    given = case.study.model_fields_set - (set() if case.study.factors else {"factors"})
    values = {key: value for key, value in values.items() if key not in given}
    values["bounds"] = {key: (b.least, b.most) for key, b in plan.bounds.items() if b.why_least != GIVEN}
    values["uncertain"] = {
        key: ends for key, ends in plan.uncertain.items() if key not in case.study.uncertain
    }
    if not any(limit.why == SKIDDING for limit in plan.limits):
        values.pop("slip_limit_pct", None)
    return {f"study.{key}": value for key, value in values.items() if value}


def _usual_factors(case: Case) -> dict[str, tuple[float, float]]:
    levels = {}
    for name in ("radial_mm", "guide_mm", "pocket_mm"):
        if name == "guide_mm" and case.cage.guidance == "roller":
            continue  # it has no land
        value = getattr(case.clearance, name)
        # A radial clearance near zero still needs a range.
        least = 5e-5 * case.bearing.pitch_diameter_mm if name == "radial_mm" else 0.0
        half = float(f"{max(abs(value) / 4, least):.2g}")
        levels[f"clearance.{name}"] = (round(value - half, 12), round(value + half, 12))
    return levels


def _usual_comparison(case: Case, layout: Layout) -> dict[str, tuple[float, ...]]:
    """Chen et al.'s proportions: 24,000 to 30,000 r/min and 1,000 to 1,500 N, about 24,000 r/min and 1,300 N."""
    operation = case.operation
    faster = (
        SPEED
        if abs(operation.inner_speed_rpm) >= abs(operation.outer_speed_rpm)
        else "operation.outer_speed_rpm"
    )
    ranges = {faster: [case.value(faster) * (1 + step / 12) for step in range(4)]}
    if load := operation.radial_load_N:
        decade = 10.0 ** math.floor(math.log10(load / 5))
        step = min((decade * size for size in (1, 2, 2.5, 5, 10)), key=lambda size: abs(size - load / 5))
        ranges[LOAD] = [(round(load / step) + offset) * step for offset in (-1, 0, 1)]
    return {
        key: tuple(v for value in values if layout.is_possible({key: (v := float(f"{value:.4g}"))}))
        for key, values in ranges.items()
        if key not in layout.levels
    }


def _check_operating_points(
    case: Case, points: tuple[OperatingPoint, ...], responses: dict[str, Goal]
) -> None:
    closed_forms(variant(case, {}), () if case.study.operating_points else responses)
    for index, point in enumerate(case.study.operating_points):
        with naming(points, index):
            closed_forms(at_point(variant(case, {}), point), responses)


def _check_factors(case: Case, points: tuple[OperatingPoint, ...]) -> None:
    for key in case.study.factors:
        check_numeric(case, key, "study.factors")
        if any(key in point.changes() for point in points):
            raise InputError(f"study.factors: {key} is also set by an operating point. Keep one of the two.")


def _check_comparison(case: Case, plan: Plan) -> None:
    if (count := sum(map(len, plan.compare.values()))) > _MOST_COMPARED:
        raise InputError(
            f"study.compare: at most {_MOST_COMPARED} values, not {count}. Use `bearinglab sweep`."
        )
    for key, values in plan.compare.items():
        check_numeric(case, key, "study.compare")
        if key in plan.factors:
            raise InputError(f"study.compare: {key} is a factor, so the designs differ in it. Leave it out.")
        if len(set(values)) < len(values):
            raise InputError(f"study.compare: {key} has a value twice in {list(values)}. Keep one.")
        for value in values:
            try:
                closed_forms(variant(case, {key: value}), plan.responses)
            except InputError as error:
                raise InputError(f"study.compare: {describe({key: value})} is impossible.\n{error}") from None


def _check_size(plan: Plan, points: int) -> None:
    each = (
        points * plan.replicates
        + 4 * (plan.most_confirmations + plan.uncertain_samples)
        + plan.refinement_runs
    )
    if (runs := each * len(plan.operating_points)) > MOST_RUNS:
        raise InputError(
            f"study.replicates: the study would take up to {runs:,} runs, and the limit is {MOST_RUNS:,}. "
            "Use fewer replicates, factors or operating points."
        )
