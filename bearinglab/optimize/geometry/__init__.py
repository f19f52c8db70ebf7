"""The inside of a roller or ball bearing that gives an envelope the most capacity and film."""

from bearinglab.optimize.geometry.compare import compare_algorithms
from bearinglab.optimize.geometry.problems import BallProblem, RollerProblem, geometry_problem
from bearinglab.optimize.geometry.results import AlgorithmScore, GeometryResult
from bearinglab.optimize.geometry.search import optimize_geometry

__all__ = [
    "AlgorithmScore",
    "BallProblem",
    "GeometryResult",
    "RollerProblem",
    "compare_algorithms",
    "geometry_problem",
    "optimize_geometry",
]
