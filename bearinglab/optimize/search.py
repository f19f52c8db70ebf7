"""NSGA-II on response surfaces, or on any other vectorised functions of the factors."""

from collections.abc import Callable
from typing import Any

import moocore
import numpy as np
from numpy.typing import ArrayLike
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize

from bearinglab.doe import Region
from bearinglab.doe.factors import as_points, check_distinct, point_text
from bearinglab.errors import ComputationError, InputError, suggest
from bearinglab.optimize.basins import basin_optima
from bearinglab.optimize.choose import scaled
from bearinglab.optimize.goals import Front, Goals
from bearinglab.optimize.landscape import Landscape, Responses

Config.warnings["not_compiled"] = False  # pymoo would print it on standard output

MAX_EVALUATIONS = 2_000_000
Scores = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


def search_front(
    responses: Responses,
    goals: Goals,
    region: Region,
    *,
    baseline: ArrayLike | None = None,
    seed: int = 0,
    population: int = 100,
    generations: int = 100,
    size: int = 1000,
) -> Front:
    """The designs in `region` that best trade the objectives within the limits; at most `size` of them.

    Each response maps points in natural units, one in each row, to one value for each. The front is drawn from
    every design evaluated, not from the last generation alone. Given a `baseline` point, a second search fills
    in the part of the front that is no worse than it, which may be tiny.

    Parameters
    ----------
    responses : mapping
        For each response, a Surface or a vectorised function of the factors.
    goals : Goals
        The objectives, and the limits in the units of the responses.
    region : Region
        Where to search, in the units of the factors.
    baseline : array_like, optional
        A point to compare with, in the units of the factors.
    seed : int
        Seed of the random numbers.
    population : int
        Designs in each generation of NSGA-II (Deb et al., 2002).
    generations : int
        The number of generations.
    size : int
        The most designs to keep.

    Returns
    -------
    Front
        The designs that no other design dominates, with their responses, in natural units.
    """
    _check(responses, goals, region, seed, population, generations, size)
    land = Landscape(responses, goals, region, seed)
    start = np.vstack([land.sample, basin_optima(land)])
    if not len(_best(land.scores, start)):
        start = np.vstack([start, _feasible_point(land)])
    found = evolve(land.scores, start, seed, population, generations)
    found = _best(land.scores, np.vstack([found, _extremes(land, found)]))
    kept = np.empty((0, len(region.factors)))
    if baseline is not None:
        no_worse = _no_worse(land, as_points(region.factors, baseline), found, seed, population, generations)
        kept = _thinned(land, no_worse, size // 4 + 1)
    unit = _best(land.scores, np.vstack([kept, _thinned(land, found, max(size - len(kept), 1))]))
    unit = _best(land.scores, _centred(land, unit))
    x = land.to_natural(unit[np.argsort(land.scores(unit)[0][:, 0], kind="stable")])
    return Front(tuple(region.factors), goals, x, land.values(x), seed)


class _Archived(Problem):
    """A vectorised problem on the unit cube that remembers every point it is asked about."""

    def __init__(self, scores: Scores, example: np.ndarray) -> None:
        costs, violations = scores(example[None])
        super().__init__(n_var=len(example), n_obj=costs.size, n_ieq_constr=violations.size, xl=0.0, xu=1.0)
        self.scores = scores
        self.seen: list[np.ndarray] = []

    def _evaluate(self, x: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        self.seen.append(x.copy())
        out["F"], out["G"] = self.scores(x)


def evolve(scores: Scores, start: np.ndarray, seed: int, population: int, generations: int) -> np.ndarray:
    """The best of `start` and of all that NSGA-II breeds from it."""
    best = _best(scores, start)
    elite = best[spread_out(scores(best)[0], population // 2)] if len(best) else best
    nearest = np.argsort(np.maximum(scores(start)[1], 0).sum(axis=1), kind="stable")[
        : population - len(elite)
    ]
    problem = _Archived(scores, start[0])
    algorithm = NSGA2(
        pop_size=population,
        sampling=np.vstack([elite, start[nearest]]),
        crossover=SBX(prob=0.9, eta=15),
        mutation=PM(prob=1.0, prob_var=min(0.5, 1 / start.shape[1]), eta=20),
        eliminate_duplicates=False,
    )
    minimize(problem, algorithm, ("n_gen", generations), seed=seed)
    return _best(scores, np.vstack([best, *problem.seen]))


def _best(scores: Scores, unit: np.ndarray) -> np.ndarray:
    """The points that meet the limits and that no other dominates."""
    costs, violations = scores(unit)
    feasible = (violations <= 0).all(axis=1)
    unit, costs = unit[feasible], costs[feasible]
    if not len(unit):
        return unit
    return unit[[costs.argmin()]] if costs.shape[1] == 1 else unit[moocore.is_nondominated(costs.round(12))]


def spread_out(costs: np.ndarray, count: int) -> np.ndarray:
    """Up to `count` rows: the best in each objective, then each time the one that those taken cover worst."""
    points = scaled(costs)
    taken = list(dict.fromkeys(points.argmin(axis=0).tolist()))[:count]
    columns = np.ascontiguousarray(points.T)
    # By how much the nearest taken row loses to each row, in its worst objective.
    regret = np.min([(points[i, :, None] - columns).max(axis=0) for i in taken], axis=0)
    while len(taken) < count and regret.max() > 1e-9:
        taken.append(int(regret.argmax()))
        regret = np.minimum(regret, (points[taken[-1], :, None] - columns).max(axis=0))
    return np.array(taken)


def _thinned(land: Landscape, unit: np.ndarray, count: int) -> np.ndarray:
    return unit[spread_out(land.scores(unit)[0], count)] if len(unit) else unit


def _extremes(land: Landscape, unit: np.ndarray) -> np.ndarray:
    """Each objective's own optimum, refined from the best of `unit`: evolution is slow over the last digits."""
    best = _best(land.scores, unit)
    starts = best[land.scores(best)[0].argmin(axis=0)]
    return np.array([land.lowered(start, objective) for objective, start in enumerate(starts)])


def _centred(land: Landscape, unit: np.ndarray) -> np.ndarray:
    """Among equally good designs, one near the centre, where surfaces are surest."""
    centre = np.clip(land.to_unit(np.array([factor.centre for factor in land.region.factors])), 0, 1)

    def unless_worse(trial: np.ndarray, tolerance: float) -> np.ndarray:
        costs, violations = land.scores(trial)
        as_good = (costs <= land.scores(unit)[0] + tolerance).all(axis=1) & (violations <= 0).all(axis=1)
        return np.where(as_good[:, None], trial, unit)

    if len(land.goals.objectives) == 1 and land.goals.targets:  # a whole contour meets a target
        unit = unless_worse(land.polish(centre, lambda costs, _: costs)[None], 1e-7)
    for index, factor_centre in enumerate(centre):  # a factor may be in no model
        unit = unless_worse(np.where(np.arange(len(centre)) == index, factor_centre, unit), 0)
    return unit


def _no_worse(
    land: Landscape, baseline: np.ndarray, found: np.ndarray, seed: int, population: int, generations: int
) -> np.ndarray:
    """The part of the front that is no worse than the baseline in any objective."""
    reference = land.scores_at(baseline[None])[0]

    def scores(unit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        costs, violations = land.scores(unit)
        return costs, np.hstack([violations, costs - reference - 1e-13])

    own = np.clip(land.to_unit(baseline), 0, 1)
    start = np.vstack([own, land.polish(own, lambda costs, _: costs - reference), found, land.sample])
    return evolve(scores, start, seed, population, generations // 2 + 1)


def _feasible_point(land: Landscape) -> np.ndarray:
    """A point that meets every limit, or an error that names the limits missed and the closest design."""
    closest = _least_violating(land, slice(None))
    violations = land.scores(closest[None])[1][0]
    if (violations <= 0).all():
        return closest
    x = land.to_natural(closest[None])
    design = Front(tuple(land.region.factors), land.goals, x, land.values(x), 0).design(0)
    lines, unmet = ["No design in the region meets the limits."], []
    for index, (name, sign, value) in enumerate(land.goals.limits):
        if violations[index] > 0:
            alone = land.to_natural(_least_violating(land, slice(index, index + 1))[None])
            best = float(land.values(alone)[name][0])
            kind = "at most" if sign > 0 else "at least"
            reason = "is out of reach" if sign * (best - value) > 0 else "conflicts with the other limits"
            lines.append(f"{name} {kind} {value:.9g} {reason}: alone, the best is {best:.6g}.")
            unmet.append({"response": name, kind.replace(" ", "_"): value, "best_alone": best})
    lines.append(f"The closest design has {point_text(design)}.")
    raise ComputationError(
        "\n".join([*lines, "Relax a limit, or widen the region."]), closest=design, unmet=unmet
    )


def _least_violating(land: Landscape, limits: slice) -> np.ndarray:
    """The point whose worst violation of these limits is least."""
    order = np.argsort(land.scores(land.sample)[1][:, limits].max(axis=1), kind="stable")
    starts = land.sample[order[[0, 1, 4, 16, 64, 256]]]
    if not land.goals.limits:
        return starts[0]
    points = np.vstack([starts, *(land.polish(s, lambda _, v: v[:, limits], limited=False) for s in starts)])
    return points[land.scores(points)[1][:, limits].max(axis=1).argmin()]


def _check(
    responses: Responses,
    goals: Goals,
    region: Region,
    seed: int,
    population: int,
    generations: int,
    size: int,
) -> None:
    check_distinct([*(factor.name for factor in region.factors), *responses])
    for name in (*goals.objectives, *goals.at_most, *goals.at_least):
        if name not in responses:
            raise InputError(f"'{name}' is not one of the responses. {suggest(name, responses)}")
    for name, response in responses.items():
        own = [factor.name for factor in getattr(response, "factors", region.factors)]
        if own != [factor.name for factor in region.factors]:
            raise InputError(
                f"{name}: its factors, {', '.join(own)}, are not the region's in the same order."
            )
    for key, value, low, high in (
        ("seed", seed, 0, 2**32 - 1),
        ("population", population, 8, 2000),
        ("generations", generations, 1, MAX_EVALUATIONS // max(population, 100)),
        ("size", size, 2, 10_000),
    ):
        if not low <= value <= high:
            raise InputError(f"{key}: must be from {low} to {high}, not {value}.")
