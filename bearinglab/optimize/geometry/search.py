"""The search for the best inside of a bearing."""

from collections.abc import Callable, Iterator

import numpy as np

from bearinglab.bearing.cautions import long_rollers
from bearinglab.errors import ComputationError
from bearinglab.optimize.geometry.catalogue import CATALOGUE
from bearinglab.optimize.geometry.compare import compare_algorithms
from bearinglab.optimize.geometry.conflict import infeasible
from bearinglab.optimize.geometry.describe import describe, margins, sensitivities
from bearinglab.optimize.geometry.evolve import evolve
from bearinglab.optimize.geometry.front import best_of, feasible_counts, knee, non_dominated, trace_front
from bearinglab.optimize.geometry.problems import BallProblem, RollerProblem
from bearinglab.optimize.geometry.results import Design, GeometryResult, LimitCost
from bearinglab.optimize.geometry.space import MOST_ELEMENTS, GeometrySpace
from bearinglab.optimize.geometry.strongest import space_of, strongest
from bearinglab.standards.load_ratings import LONGEST_RATED_ROLLER

_MAKING_LIMITS = ("min_cage_bar_mm", "min_flange_width_mm")


def optimize_geometry(
    problem: RollerProblem | BallProblem,
    *,
    compare: int = 0,
    progress: Callable[[float, float], None] | None = None,
) -> GeometryResult:
    """Find the best rollers or balls for an envelope, as `bearinglab geometry` does.

    Parameters
    ----------
    problem : RollerProblem or BallProblem
        From `geometry_problem`, or from `bearinglab.files.load_geometry_problem`.
    compare : int
        If above 0, also run `compare_algorithms` with this many seeds.
    progress : callable, optional
        Called with the runs done and their total during that comparison.

    Returns
    -------
    GeometryResult
        The front and the chosen design, with dimensions in mm and capacities in N, and `as_dict()`.

    Raises
    ------
    ComputationError
        If the envelope has no feasible design. The message names the constraints in conflict.
    """
    space, search = space_of(problem), problem.search
    first = "capacity" if "capacity" in search.maximize else "film"
    population = evolve(space, search)
    if search.polish:
        groups = feasible_counts(space, population)
        by_count = np.array([best_of(space, known, first) for known in groups])
    else:
        groups = [population[population[:, 0] == count] for count in np.unique(population[:, 0])]
        by_count = np.array([known[space.merit(first, known).argmax()] for known in groups])
    if not groups:
        raise _nothing_found(space)
    if len(search.maximize) == 1:
        front = by_count[[space.merit(first, by_count).argmax()]]
    else:
        front = trace_front(space, groups, by_count) if search.polish else non_dominated(space, population)
    merits = np.column_stack([space.merit(name, front) for name in ("capacity", "film")])
    chosen = {"knee": knee(merits), "capacity": 0, "film": -1}[search.choose]
    designs = tuple(describe(space, row) for row in front)
    return GeometryResult(
        problem=problem,
        front=designs,
        choice=designs[chosen],
        by_count=tuple(describe(space, row) for row in by_count),
        constraints=tuple(margins(space, front[chosen])),
        sensitivity=tuple(sensitivities(space, front[chosen])),
        limit_costs=tuple(_limit_costs(problem)),
        warnings=tuple(_warnings(problem, designs[chosen])),
        comparison=compare_algorithms(problem, compare, progress) if compare else (),
    )


def _nothing_found(space: GeometrySpace) -> ComputationError:
    if space.problem.search.polish or not feasible_counts(space):
        return infeasible(space)
    return ComputationError(
        f"{space.problem.search.algorithm} found no feasible design, though there is one. Set search.polish = true, "
        "or raise search.generations."
    )


def _limit_costs(problem: RollerProblem | BallProblem) -> Iterator[LimitCost]:
    given = tuple(key for key in _MAKING_LIMITS if getattr(problem.limits, key, None))

    def capacity(kept: tuple[str, ...]) -> float:
        limits = problem.limits.model_copy(update={key: None for key in given if key not in kept})
        space = space_of(problem.model_copy(update={"limits": limits}))
        return float(space.capacity(space.parts(strongest(space))))

    if given:
        unlimited = capacity(())
        for kept in dict.fromkeys([*((key,) for key in given), given]):
            limited = capacity(kept)
            yield LimitCost(kept, limited, unlimited, round(100 * (1 - limited / unlimited), 6) + 0.0)


def _warnings(problem: RollerProblem | BallProblem, choice: Design) -> Iterator[str]:
    if isinstance(problem, BallProblem):
        if choice["inner_conformity"] < 0.52 or choice["outer_conformity"] < 0.52:
            yield (
                "The capacity takes credit for grooves tighter than 0.52, as the papers do. ISO 281 and "
                "catalogues give none, so part of any gain over a catalogue is that credit."
            )
        bm, name = problem.search.rating_factor_bm, problem.envelope.designation
        quoted = CATALOGUE[name]["envelope"]["catalogue_capacity_N"] if name else None
        if bm != 1 and quoted and problem.envelope.catalogue_capacity_N == quoted:
            yield (
                f"Rana et al. compare this catalogue rating with capacities at bm = 1, so bm = {bm:g} alone "
                f"multiplies the life ratio by {bm**3:.3g}. Set search.rating_factor_bm = 1, or give a current "
                "envelope.catalogue_capacity_N."
            )
        if choice["balls"] == MOST_ELEMENTS:
            yield f"The search stops at {MOST_ELEMENTS} balls. More may fit, and carry more."
        return
    yield from long_rollers(choice["effective_length_mm"], choice["roller_diameter_mm"])
    at_limit = choice["effective_length_mm"] > 0.99 * LONGEST_RATED_ROLLER * choice["roller_diameter_mm"]
    if at_limit and problem.limits.max_length_ratio == LONGEST_RATED_ROLLER:
        yield (
            f"The rollers stop at {LONGEST_RATED_ROLLER} diameters, as ISO 281 rates longer ones lower than its "
            "formula does. Two rows may use this width better. limits.max_length_ratio lifts the limit."
        )
    missing = [f"limits.{key}" for key in _MAKING_LIMITS if not getattr(problem.limits, key)]
    if missing:
        yield (
            f"The design leaves {choice['gap_mm']:.2g} mm between rollers and {choice['flange_width_mm']:.2g} mm "
            "for each flange. Part of any gain over a catalogue is room that a real bearing gives to its cage "
            f"and flanges. Set {' and '.join(missing)} to keep that room."
        )
    if problem.envelope.designation == "NU2206" and problem.envelope.width_mm == 16:
        yield "Gaurav et al.'s NU2206 is 16 mm wide, as an NU206 is. Set envelope.width_mm = 20 for a true NU2206."
