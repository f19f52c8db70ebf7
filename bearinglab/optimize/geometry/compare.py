"""The algorithms side by side, unpolished, over repeated seeds."""

import time
from collections.abc import Callable
from typing import get_args

import numpy as np

from bearinglab.errors import InputError
from bearinglab.optimize.geometry.evolve import evolve
from bearinglab.optimize.geometry.problems import BallProblem, RollerProblem
from bearinglab.optimize.geometry.results import AlgorithmScore
from bearinglab.optimize.geometry.shared_tables import Algorithm
from bearinglab.optimize.geometry.strongest import space_of, strongest

MOST_SEEDS = 1000


def compare_algorithms(
    problem: RollerProblem | BallProblem,
    seeds: int = 10,
    progress: Callable[[float, float], None] | None = None,
) -> tuple[AlgorithmScore, ...]:
    """Run each algorithm for capacity alone, from `seeds` seeds in a row, on the problem's one budget.

    Parameters
    ----------
    problem : RollerProblem or BallProblem
        From `geometry_problem`.
    seeds : int
        Runs of each algorithm, from 1 to 1,000.
    progress : callable, optional
        Called with the number of steps done and their total.

    Returns
    -------
    tuple of AlgorithmScore
        For each algorithm, the capacities that it reached, in N, and its processor time, in s.
    """
    if not 1 <= seeds <= MOST_SEEDS:
        raise InputError(f"seeds: must be from 1 to {MOST_SEEDS}, not {seeds}.")
    space, search, names = space_of(problem), problem.search, get_args(Algorithm)
    optimum = float(space.capacity(space.parts(strongest(space))))
    scores = []
    for place, name in enumerate(names):
        capacities: list[float | None] = []
        started = time.process_time()
        for run in range(seeds):
            changes = {"algorithm": name, "maximize": ("capacity",), "seed": search.seed + run}
            designs = evolve(space, search.model_copy(update=changes))
            capacities.append(float(space.capacity(space.parts(designs)).max()) if len(designs) else None)
            if progress:
                progress(place * seeds + run + 1, len(names) * seeds)
        seconds = (time.process_time() - started) / seeds
        scores.append(_score(name, search.population * search.generations, capacities, optimum, seconds))
    return tuple(scores)


def _score(
    name: str, evaluations: int, capacities: list[float | None], optimum: float, seconds: float
) -> AlgorithmScore:
    found = [capacity for capacity in capacities if capacity is not None]
    return AlgorithmScore(
        algorithm=name,
        evaluations=evaluations,
        capacities_N=tuple(capacities),
        optimum_N=optimum,
        best_N=max(found, default=None),
        median_N=float(np.median(found)) if found else None,
        worst_N=min(found, default=None),
        std_N=float(np.std(found, ddof=1)) if len(found) > 1 else None,
        feasible_runs=len(found),
        runs_near_optimum=sum(capacity >= 0.999 * optimum for capacity in found),
        cpu_per_run_s=seconds,
    )
