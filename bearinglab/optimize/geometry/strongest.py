"""The design space of a problem, and its design of greatest capacity."""

import numpy as np

from bearinglab.optimize.geometry.balls import BallSpace
from bearinglab.optimize.geometry.conflict import infeasible
from bearinglab.optimize.geometry.front import best_of, feasible_counts
from bearinglab.optimize.geometry.problems import BallProblem, RollerProblem
from bearinglab.optimize.geometry.rollers import RollerSpace
from bearinglab.optimize.geometry.space import Array, GeometrySpace


def space_of(problem: RollerProblem | BallProblem) -> GeometrySpace:
    return RollerSpace(problem) if isinstance(problem, RollerProblem) else BallSpace(problem)


def strongest(space: GeometrySpace) -> Array:
    """The design of greatest capacity, by the gradient method alone."""
    designs = np.array([best_of(space, known, "capacity") for known in feasible_counts(space)])
    if not len(designs):
        raise infeasible(space)
    return designs[space.merit("capacity", designs).argmax()]
