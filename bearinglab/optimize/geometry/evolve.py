"""The population methods, from pymoo."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.config import Config
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair

from bearinglab.optimize.geometry.polish import INSIDE
from bearinglab.optimize.geometry.shared_tables import Search
from bearinglab.optimize.geometry.space import Array, GeometrySpace

# pymoo would print this advice into a command's JSON.
Config.warnings["not_compiled"] = False


class _Designs(Problem):
    """The number of rolling elements as it is, and each dimension from 0 to 1 across its range."""

    def __init__(self, space: GeometrySpace, objectives: tuple[str, ...]) -> None:
        self.space, self.objectives = space, objectives
        self.low, self.high = space.bounds()
        lower, upper = np.zeros_like(self.low), np.ones_like(self.low)
        # Half a step beyond each end gives the end counts their fair share of the rounding.
        lower[0], upper[0] = self.low[0] - 0.499, self.high[0] + 0.499
        super().__init__(len(lower), len(objectives), n_ieq_constr=len(space.active), xl=lower, xu=upper)

    def decode(self, genes: Array) -> Array:
        designs = self.low + genes * (self.high - self.low)
        designs[:, 0] = np.rint(genes[:, 0])
        return designs

    def _evaluate(self, genes: Array, out: dict[str, Array], *args: object, **kwargs: object) -> None:
        designs = self.decode(genes)
        out["F"] = -np.column_stack([self.space.merit(name, designs) for name in self.objectives])
        out["G"] = INSIDE - self.space.slack(designs)


class _WholeCounts(Repair):
    def _do(self, problem: Problem, genes: Array, **kwargs: object) -> Array:
        genes[:, 0] = np.rint(genes[:, 0])
        return genes


def evolve(space: GeometrySpace, search: Search) -> Array:
    """The feasible designs of the last generation, if any."""
    problem, algorithm = _Designs(space, search.maximize), _algorithm(search)
    algorithm.setup(problem, termination=("n_gen", search.generations), seed=search.seed)
    rates = np.random.default_rng([search.seed, 1])
    while algorithm.has_next():
        if search.algorithm == "de":
            # Rana et al. give these ranges, but not how they move through them.
            algorithm.mating.F, algorithm.mating.CR = rates.uniform(0.5, 0.8), rates.uniform(0.85, 0.95)
        algorithm.next()
    designs = problem.decode(algorithm.pop.get("X"))
    return designs[(space.slack(designs) > INSIDE / 2).all(axis=1)]


def _algorithm(search: Search) -> Algorithm:
    # Each ranks infeasible designs by their summed violation, behind all feasible ones.
    common = {"pop_size": search.population, "repair": _WholeCounts()}
    if search.algorithm == "de":
        return DE(variant="DE/rand/1/bin", prob_mut=0.0, **common)
    return {"nsga2": NSGA2, "ga": GA, "pso": PSO}[search.algorithm](**common)
